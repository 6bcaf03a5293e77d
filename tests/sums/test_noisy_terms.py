"""An uncertainty that the user states reaches the answer, at its true size, and counts once."""

import math
import pickle

import mpmath
import pytest
import sympy
from pytest import approx
from sympy import Rational

import symodm as so

N, x = sympy.symbols("N x")
EULER = [(-1) ** k * math.factorial(k) for k in range(11)]
QUARTIC = so.models.quartic(12)
#: The 99% level of a normal distribution.
Z = 2.5758


def euler(g):
    return mpmath.exp(1 / mpmath.mpmathify(g)) * mpmath.e1(1 / mpmath.mpmathify(g)) / g


def reach(truth, centre, sigma):
    """How far the truth moves when its parameter moves to the 99% level."""
    return max(abs(truth(centre + side * Z * sigma) - truth(centre)) for side in (1, -1))


@pytest.mark.parametrize(
    ("summed", "truth", "centre", "sigma"),
    [
        (lambda: so.resum(EULER, "1.0(1)"), euler, 1, 0.1),
        (lambda: so.resum(EULER, "0.30 ± 0.01"), euler, 0.3, 0.01),
        (lambda: so.resum(EULER, "1.0(1)@1/4"), lambda r: euler(r * mpmath.expjpi(0.25)), 1, 0.1),
        (lambda: so.resum(EULER, "1@0.25(1)"), lambda turn: euler(mpmath.expjpi(turn)), 0.25, 0.01),
        (lambda: so.resum(EULER, so.polar(1, "0.5(1)")), lambda angle: euler(mpmath.expj(angle)), 0.5, 0.1),
        (lambda: so.resum(so.Series(lambda k: EULER[k] * N**k, order=10).subs(N, "1.0(1)"), 1), euler, 1, 0.1),
        (lambda: so.resum(so.Series(EULER) ** "0.5(1)", 1), lambda p: euler(1) ** p, 0.5, 0.1),
        (lambda: so.resum(so.Series(EULER) * "2.0(1)", 3), lambda c: c * euler(3), 2, 0.1),
        (lambda: so.resum(so.Series(EULER) / "2.0(1)", 3), lambda c: euler(3) / c, 2, 0.1),
        (lambda: so.resum((so.Series(EULER) * "2.0(1)").log(), 1), lambda c: mpmath.log(c * euler(1)), 2, 0.1),
        (lambda: so.resum((so.Series(EULER) * "2.0(1)") ** 2, 1), lambda c: (c * euler(1)) ** 2, 2, 0.1),
    ],
)
def test_the_error_is_what_the_parameter_does_to_the_truth(summed, truth, centre, sigma):
    r = summed()
    assert abs(r.value - truth(centre)) < r.error / 10 and r.limited_by == "input"
    assert 0.85 < r.error / reach(truth, centre, sigma) < 1.5


def test_a_long_decimal_is_an_exact_coupling_parameter_and_exponent():
    assert so.resum(EULER, "0.123456") == so.resum(EULER, "123456/1000000")
    assert not any(so.Series([1, N]).subs(N, 0.123456).uncertainties + (so.Series([1, 1]) ** "0.12345").uncertainties)


def test_a_parameter_at_an_extremum_keeps_its_uncertainty():
    assert so.Series([1, N, N**2]).subs(N, "0.0(1)").uncertainties == (0, Rational(1, 10), Rational(1, 100))


def test_what_is_known_follows_an_uncertain_constant():
    s = so.Series([1, N], beta=1).with_value(2, 3 * N).subs(N, "1.0(1)")
    assert s.beta == 1 and s.values == ((2, 3, Rational(3, 10)),)
    root = QUARTIC ** "0.5(1)"
    assert root.beta is None and root.action == QUARTIC.action and repr(root).startswith("Series(0.71(6) + ")


def test_joint_uncertainties_are_saved_and_pickled(tmp_path):
    s = 1 / (QUARTIC * "2.0(1)")
    s.save(tmp_path / "s.json")
    for back in so.read_series(tmp_path / "s.json"), pickle.loads(pickle.dumps(s)):
        assert back == s != so.Series(s, uncertainties=s.uncertainties)
        with pytest.raises(so.SymodmError, match="first order"):
            so.bounds(back, 1)


def test_a_result_is_a_number():
    r = so.resum(QUARTIC.truncate(4), 1)
    for s in so.Series([r, 1]), so.Series([N, 1]).subs(N, r), so.Series([0, 1]) + r, so.Series([1, 1]) * r:
        at_zero = so.resum(s, 0)
        assert abs(at_zero.value - r.value) < r.error / 1000 and float(at_zero.error) == approx(
            float(r.error), rel=0.01
        )
    assert float(so.resum(QUARTIC.truncate(2).with_value(1, r), 1).error) == approx(float(r.error), rel=0.01)
    law = so.large_order(so.models.quartic(30).coefficients)
    with pytest.warns(UserWarning, match="growth is taken as exactly 1,"):
        s = so.Series(QUARTIC.coefficients, action=law.action, growth=law.growth)
    assert s.growth == 1 and float(s.action) == approx(1 / 3, rel=1e-5)


def test_a_result_without_a_digit_is_no_number():
    failed = so.compare(QUARTIC, so.oo, methods="pade")[0]
    unsettled = so.Result(1.0, 3.0, False, "pade", 3, reason="no digit")
    for call in (lambda r: QUARTIC.with_value(1, r), lambda r: so.Series([N]).subs(N, r), lambda r: QUARTIC * r):
        for r in failed, unsettled:
            with pytest.raises(so.SymodmError, match="did not converge"):
                call(r)
    with pytest.raises(so.SymodmError, match="did not converge"):
        so.bounds(QUARTIC, unsettled)


@pytest.mark.parametrize("sign", [1, -1])
def test_an_uncertain_coefficient_is_one_source_for_all_sums(sign):
    s = so.Series(["1.00(1)", *(c * sign**k for k, c in enumerate(EULER[1:], 1))])
    sums = so.resum(s, [sign * k / 100 for k in range(1, 21)])
    assert float((sum(sums) / 20).error) == approx(Z / 100, rel=0.02)
    others = so.resum(s, 0), so.resum(s, sign * 0.1, order=8), so.resum(s.truncate(9), sign * 0.05, "borel")
    for other, truth in zip(others, (1, euler(0.1), euler(0.05))):
        assert abs((sums[2] - other).value - (euler(0.03) - truth)) <= (sums[2] - other).error < 1e-4


def test_each_coefficient_counts_with_its_own_weight_and_sign():
    s = so.Series([1, "1.00(1)", *map(abs, EULER[2:])])  # summed in −g
    a, b = so.resum(s, ["-0.01", "-0.02"])
    assert (2 * a - b).error < a.error / 50 and float((a + b).error) == approx(0.03 * Z / 100, rel=0.02)
    t = so.Series(["1.000(1)", "-1.00(1)", *EULER[2:]])
    a, b = so.resum(t, ["0.01", "0.11"])
    assert 1 <= (a - b).error / (0.1 * Z / 100) < 2


def test_two_series_that_begin_alike_are_independent():
    a, b = (so.resum(["1.00(1)", *(c * factor for c in EULER[1:])], "0.01") for factor in (1, 2))
    assert float((a - b).error) == approx(math.sqrt(2) * Z / 100, rel=0.02)


def test_other_inputs_are_shared_too():
    a, b = so.resum(so.Series(EULER) * "2.000(1)", [1, 2])
    assert (
        abs((a / b).value - euler(1) / euler(2)) <= (a / b).error < a.error / 4
    )  # independent, it would be 1.5 a.error
    a, b = so.resum(EULER, "1.0(1)"), so.resum(EULER, "1.0(1)", order=9)
    assert (a - b).error < a.error / 3
    known = QUARTIC.truncate(2).with_value(5, "1.2246(5)")
    a, b = so.resum(known, 5), so.resum(known, 5, "borel")
    assert (a - b).error < a.error / 3


def test_a_zero_moves_with_the_coefficients():
    s = so.Series(["-1.00(1)", 1, 0, 0, 0, 0], exact=True)
    star = so.find_zero(s, 1.1)
    assert float(star.error) == approx(Z / 100, rel=0.05) and (star + so.resum(s, 0)).error < star.error / 10


@pytest.mark.slow
@pytest.mark.parametrize("method", ["auto", "borel", "odm-pade"])
def test_a_known_value_on_the_cut_is_that_above_it(method):
    stark = so.models.stark(10).with_value("0.01", "-0.52741817-0.00726905i")
    quartic = QUARTIC.with_value(-1, complex(so.reference.energy(4, -1)))
    for s, g in (stark, "0.01"), (stark, "0.0101"), (quartic, -1), (quartic, "-1.1"):
        above, below, mean = (so.resum(s, g, method, side=side) for side in (1, -1, 0))
        assert complex(below) == approx(complex(above).conjugate(), abs=float(above.error))
        assert complex(mean) == approx(complex(above).real, abs=float(above.error)) and below.error < 3 * above.error
    above, below = so.resum(stark, ["0.01+0.001i", "0.01-0.001i"], method)
    assert abs(below.value - above.value.conjugate()) < above.error and below.error < 3 * above.error


def test_bounds_print_their_coupling_in_full():
    for g, text in ("1/3000", "1/3000"), ("0.0001234567890123456",) * 2, (sympy.pi / 1000, "pi/1000"), (0.1, "0.1"):
        assert f" E({text}) " in repr(so.bounds(QUARTIC, g))


def test_bounds_hold_for_every_coupling_within_its_uncertainty():
    for g in "0.100(1)", so.Result(0.1, 0.001, True, "borel", 7):
        found = so.bounds(EULER, g)
        assert found.lower < euler(0.101) < euler(0.099) < found.upper < found.lower + 0.002
        assert "+/- 0.001) " in repr(found)


ROUGH = so.Series(["1.0(1)", 1, 0, 0])


@pytest.mark.parametrize(
    "s",
    [
        1 / ROUGH,
        2 * (1 / ROUGH).truncate(2) + 1,
        so.Series([1, 0, 0]) / ROUGH,
        ROUGH * ROUGH,
        ROUGH * "1.0(1)",
        ROUGH.log(),
        ROUGH.exp(),
        so.Series(EULER) / "1.0(1)",
        so.Series(EULER) ** "1.0(1)",
        so.Series([1 / N, -1]).subs(N, "1.0(1)"),
        so.Series(EULER).compose([0, "1.0(1)", 0]),
        so.Series([0, "1.0(1)", 1]).reverted(),
    ],
)
def test_bounds_refuse_uncertainties_that_hold_to_first_order_only(s):
    with pytest.raises(so.SymodmError, match=r"only to first order.*uncertainties="):
        so.bounds(s, "0.001")


def test_bounds_take_linear_operations_and_floats():
    found = so.bounds(so.Series(EULER) * "2.0(1)" + "1.0(1)", "0.001")
    assert found.lower <= 1.9 * euler(0.001) + 0.9 and 2.1 * euler(0.001) + 1.1 <= found.upper
    found = so.bounds(1 / so.Series([1.0, 1 / 3, 0.0, 0.0]), 1)
    assert found.lower <= 3 / 4 <= found.upper
    vouched = so.Series(1 / ROUGH, uncertainties=[2 * u for u in (1 / ROUGH).uncertainties])
    assert so.bounds(vouched, "0.001").upper > 1.1099


def test_a_parameter_does_not_pass_for_the_variable():
    g, g0 = sympy.symbols("g g0")
    s = so.models.potential(x**2 / 2 + g * x**4, x, 1)
    assert repr(s) == "Series(1/2 + 3*g/4*g0 + O(g0**2))" and "g_{0}" in s._repr_latex_()
    assert s.as_expr() == so.pade(s, 1, 0).as_expr() == Rational(1, 2) + 3 * g * g0 / 4
    for call, name in (so.polynomial, so.rho), (so.approximant, so.lam):
        with pytest.raises(so.SymodmError, match=f"needs the name {name}"):
            call(so.Series([1, name], alpha=2, beta=1), 1)
