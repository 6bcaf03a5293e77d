"""Algebraic approximants, the Borel plane, sides of a cut, known values and levels of confidence."""

import math

import mpmath
import pytest
import sympy
from sympy import Rational
from truth import covers, distance, honest, level, subject, tilted_integral, truth_of

import symodm as so

METHODS = ["auto", "odm", "odm-pade", "odm-algebraic", "pade", "borel", "meijer-g", "weniger", "levin"]
G = sympy.Symbol("g")
QUARTIC = so.models.quartic(12)


def text(x, digits=60):
    return mpmath.nstr(x.real, digits)


@pytest.mark.parametrize("degree", [2, 3, 4])
def test_each_degree(degree):
    r = so.resum(so.models.cubic(40), "5@9/8", so.ODMAlgebraic(degree))
    assert r.method == "odm-algebraic" and covers(r, level(3, "5@9/8")) and r.error < 1e-18


@pytest.mark.parametrize("g", [Rational(1, 3), Rational(3), Rational(40), 2 + sympy.I / 2])
def test_the_root_is_followed_through_an_avoided_crossing(g):
    root = sympy.sqrt((1 - G) ** 2 + G**2 / 25)
    r = so.resum(so.Series.from_expr(root + G, G, 16), g)
    # The branch points are at g = 1/(1 ± i/5). The ray to the last g passes above both, where the root is near 1 − g.
    expected = root.subs(G, g) if g.is_real else (1 - g) * sympy.sqrt(1 + g**2 / 25 / (g - 1) ** 2)
    assert covers(r, expected + g) and r.error < 1e-30


@pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")
def test_a_crossing_too_narrow_to_tell_from_a_spurious_one():
    root = sympy.sqrt((1 - G) ** 2 + G**2 / 2500)
    assert honest(so.resum(so.Series.from_expr(root + 1 / (2 + G), G, 24), 2), root.subs(G, 2) + Rational(1, 4))


@pytest.mark.parametrize(("g", "decimals"), [("5", 20), ("10", 10)])
def test_branch_points_in_the_right_half_plane(g, decimals):
    r = so.resum(subject("mathieu-a1").series, g)
    assert covers(r, truth_of("mathieu-a1", g)) and r.error < 10.0**-decimals / 2


@pytest.mark.parametrize(
    ("name", "g", "most"), [("adler", "0.15", 1e-10), ("adler", "0.25", 1e-6), ("stark", "0.01", 1e-5)]
)
def test_each_side_of_a_singularity_on_the_path(name, g, most):
    s, truth = subject(name).series, truth_of(name, g)
    with mpmath.workdps(50):
        sides = {1: truth, -1: truth.conjugate(), 0: truth.real}
    for side, expected in sides.items():
        r = so.resum(s, g, side=side)
        assert covers(r, expected) and r.error < most and isinstance(r.value, mpmath.mpc if side else mpmath.mpf)
    assert so.resum(s, g, "borel", side=1).value.imag * truth.imag > 0
    unsided = so.resum(s, g)
    assert all(covers(unsided, expected) for expected in sides.values()) and "side=+1" in repr(unsided)
    assert float(unsided.ambiguity / abs(truth.imag)) == pytest.approx(2, rel=1e-3)


def test_sides_of_the_negative_axis_and_of_a_complex_series():
    truth = level(4, "1@1")
    assert covers(so.resum(QUARTIC, -1, side=-1), truth.conjugate()) and covers(
        so.resum(QUARTIC, -1, side=0), truth.real
    )
    turned = so.Series([sympy.I * math.factorial(k) for k in range(9)])
    with mpmath.workdps(80):
        principal = 1j * mpmath.ei(1) / mpmath.e
    assert covers(r := so.resum(turned, 1, side=0), principal) and r.error < 1e-30
    assert so.resum(QUARTIC, 1, side=1).value == so.resum(QUARTIC, 1, side=-1).value


@pytest.mark.parametrize("action", [None, "-0.1015625+0.1446895i", "0.1015625+0.1446895i"])
def test_a_complex_pair_of_singularities(action):
    r = so.resum(so.Series(subject("tilted-quartic-integral").series, action=action), "0.1")
    assert covers(r, tilted_integral()) and r.error < 1e-5


def test_poles_that_mimic_growth_are_no_ambiguity():
    beta = ["0", "-1", "1", "-0.4224965706", "0.3510695981", "-0.376526827", "0.49554766", "-0.7496908", "1.270847"]
    assert so.resum(so.Series([*beta, "-2.36642", "4.78115", "-10.3872"]), 1.4).ambiguity is None


def test_meijer_g_is_exact_for_a_hypergeometric_series():
    r = so.resum(so.models.cubic_integral(10), 10, "meijer-g")
    assert r.method == "meijer-g" and covers(r, so.reference.integral(3, 10, 100)) and r.error < 1e-15


@pytest.mark.parametrize("method", METHODS)
def test_every_method_passes_through_known_values(method):
    s = so.Series(QUARTIC.coefficients[:8]).with_value(1, text(level(4, "1"))).with_value(5, text(level(4, "5")))
    at, beside = so.resum(s, [5, "5.000000000000000001"], method)
    assert distance(at, level(4, "5")) < at.error < 1e-55 and "known value" in repr(at)
    assert distance(beside, level(4, "5")) < 1e-9


@pytest.mark.parametrize("method", ["auto", "odm-pade", "borel"])
def test_a_known_limit(method):
    s = so.models.quartic(6)
    pinned, truth = s.with_value(so.oo, text(level(4, "inf"))), level(4, "1000")
    assert distance(so.resum(pinned, so.oo, method), level(4, "inf")) < 1e-55
    r, plain = so.resum(pinned, 1000, method), so.resum(s, 1000, method)
    assert covers(r, truth) and r.error < plain.error
    assert distance(r, truth) < (1e-2 if method == "borel" else distance(plain, truth) / 3)


def test_a_complex_known_value_leaves_a_real_series_real():
    known = level(4, "2@1/2")
    s = so.models.quartic(5).with_value("2i", f"{text(known)}+{mpmath.nstr(known.imag, 60)}i")
    for method in ("auto", "borel", "pade"):
        r = so.resum(s, 1, method)
        assert isinstance(r.value, mpmath.mpf) and covers(r, level(4, "1"))
    assert covers(so.resum(s, -1, "borel"), level(4, "1@1"))


def test_the_uncertainty_of_a_known_value_and_one_that_adds_nothing():
    short = so.Series(QUARTIC.coefficients[:4])
    assert 1e-5 < so.resum(short.with_value(1, "0.80377(1)"), "1.0001").error < 1e-4
    assert so.resum(QUARTIC.with_value(1, "0.80(1)"), [1, 5]) == so.resum(QUARTIC, [1, 5])
    assert "contradicts the series" in repr(so.resum(QUARTIC.with_value(1, "9/10"), 1))
    for rounded in "0.8038", "0.9":
        assert covers(so.resum(QUARTIC.with_value(1, rounded), "1.01"), so.reference.energy(4, "1.01"))


def test_exponents_with_their_values_in_two_dimensions():
    nu = subject("eps-nu-N1").series.with_value(2, 1)
    assert distance(so.resum(nu, 1, "odm-pade"), "0.629971") < 3e-4
    assert covers(so.resum(nu, 1), "0.629971")
    lee_yang = so.Series(["0", "-1/9", "-43/729", "0.04368994", "-0.078955"]).with_value(4, "-4/5")
    assert covers(r := so.resum(lee_yang, 5), -1) and distance(r, -1) < 0.1


@pytest.mark.slow
def test_hydrogen_in_a_magnetic_field():
    results = so.resum(so.models.zeeman(60), [1, 100, 10000])
    assert all(covers(r, truth_of("zeeman", g)) for r, g in zip(results[1:], ("100", "10000")))
    assert distance(results[0], truth_of("zeeman", "1")) < 5e-11


def test_a_sum_near_a_zero_is_converged():
    r = so.resum(QUARTIC - Rational(text(level(4, "1"))), 1)
    assert covers(r, 0) and r.error < 1e-5


def test_levels_of_confidence():
    star = so.find_zero(QUARTIC - Rational(text(level(4, "1"))), 1.3)
    for r in (so.resum(QUARTIC, 1), so.resum(QUARTIC, 1, "pade"), star, star.slope, so.strong_coupling(QUARTIC, 2)[1]):
        errors = [r.at_confidence(p).error for p in (0.5, 0.68, 0.95, 0.99, 0.999)]
        assert errors == sorted(set(errors)) and errors[3] == r.error and r.confidence == 0.99


def test_the_error_of_a_fixed_point_counts_once():
    star = so.find_zero(QUARTIC.truncate(6) - 1, 2)
    a, b = (so.resum(so.Series([0, factor, 0], exact=True), star) for factor in (1, 3))
    assert float(a.error / star.error) == pytest.approx(1) and (3 * a - b).error < 1e-20 * star.error


def test_a_rule_for_the_coefficients():
    def rule(k):
        return (-1) ** k * math.factorial(k)

    assert so.resum(rule, [1, 2], order=8) == so.resum([rule(k) for k in range(9)], [1, 2])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: so.resum(QUARTIC, 1, side=2), "side must be"),
        (lambda: so.resum(QUARTIC, 1, side="up"), "side must be"),
        (lambda: so.resum([1, 0, 0, 0, 1], 1, "odm-algebraic"), "too few"),
        (lambda: so.ODMAlgebraic(5), "at most 4"),
        (lambda: so.resum(QUARTIC, so.oo, "meijer-g"), "cannot reach"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(so.SymodmError, match=message):
        call()


def test_differential_by_name_at_weak_coupling():
    """Other methods are exact to rounding there, which ends the search for the default method."""
    assert covers(
        so.resum(so.models.quartic(30), "1/1000", "differential"), so.reference.energy(4, "1/1000", digits=80)
    )
