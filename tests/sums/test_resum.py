import math

import mpmath
import numpy as np
import pytest
import sympy
from sympy import Rational
from truth import TRUE, covers, distance, level

import symodm as so
from symodm import lam, rho

METHODS = ["auto", "odm", "odm-pade", "pade", "borel", "weniger", "levin", "odm-algebraic", "meijer-g"]
QUARTIC = so.models.quartic(20)
EULER = so.Series([(-1) ** k * math.factorial(k) for k in range(25)])


@pytest.mark.parametrize(
    ("power", "order", "g", "decimals"),
    [
        (3, 55, "1/8", 57),
        (3, 55, "1", 36),
        (3, 55, "1@1", 24),
        (3, 55, "inf", 30),
        (4, 55, "inf", 23),
        (6, 55, "inf", 8),
        (3, 150, "inf", 59),
        (4, 150, "inf", 46),
    ],
)
@pytest.mark.slow
def test_the_digits_of_the_default_method(power, order, g, decimals):
    r = so.resum(so.models.oscillator(power, order), g)
    assert covers(r, level(power, g)) and distance(r, level(power, g)) < 10.0**-decimals / 2


@pytest.mark.parametrize(
    "method", METHODS + [so.ODM(rule) for rule in ("zero", "stationary", "mixed", "asymptotic")], ids=str
)
@pytest.mark.parametrize("g", ["1/8@0", "2@1/2"])
def test_every_method_on_the_same_problems(method, g):
    r = so.resum(so.models.cubic(20), g, method)
    assert covers(r, level(3, g)) and r.error < 1e-4
    assert distance(r.history[-1].value, r) == 0 and r.history[-1].order == r.order == 20
    assert isinstance(r.value, mpmath.mpf if g == "1/8@0" else mpmath.mpc)


@pytest.mark.parametrize("kind", [so.ODM, so.ODMPade])
@pytest.mark.parametrize("mapping", ["shifted", rho * lam * (3 - lam) / (1 - lam) ** Rational(3, 2)], ids=str)
@pytest.mark.parametrize("g", ["1", "inf", "20@1"])
def test_other_mappings(kind, mapping, g):
    r = so.resum(QUARTIC, g, kind(mapping=mapping))
    assert covers(r, level(4, g)) and r.error < 1e-2


@pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")
@pytest.mark.parametrize("at", [Rational(1, 7), Rational(1, 7) + sympy.I / 20], ids=["real", "complex"])
@pytest.mark.parametrize("point", [Rational(3, 5), Rational(1, 2) + sympy.I / 3], ids=["real", "complex"])
def test_an_explicit_rho_gives_exactly_the_approximant(at, point):
    s = so.models.quartic(6)
    g = (Rational(1, 7) * point / (1 - point) ** s.alpha).evalf(70)

    def approximant(value):
        root = sympy.nsolve(value * lam - g * (1 - lam) ** s.alpha, lam, point, prec=60)
        return so.approximant(s).subs({rho: value, lam: root}).evalf(60)

    expected = (approximant(at) + approximant(at.conjugate())) / 2
    assert distance(so.resum(s, g, so.ODM(rho=at)), expected) < 1e-50


def test_the_rules_pick_their_zeros():
    assert distance(so.resum(QUARTIC, 1, so.ODM("zero")).rho, so.zeros(QUARTIC, 20)[0]) < 1e-30
    assert distance(so.resum(QUARTIC, 1, so.ODM("stationary")).rho, so.zeros(QUARTIC, 20, True)[0]) < 1e-30
    mixed = so.resum(QUARTIC, 1, so.ODM("mixed")).rho
    assert min(distance(mixed, z) for z in so.zeros(QUARTIC, 20) + so.zeros(QUARTIC, 20, True)) < 1e-30


def test_pade_against_mpmath_and_the_exact_one():
    with mpmath.workdps(80):
        top, bottom = mpmath.pade([mpmath.mpf(int(c)) for c in EULER.coefficients], 12, 12)
        expected = sum(top) / sum(bottom)
    assert distance(so.resum(EULER, 1, "pade"), expected) < 1e-50
    assert distance(so.pade(EULER).as_expr().subs("g", 1), expected) < 1e-50
    assert all(isinstance(pole, mpmath.mpf) and pole < 0 for pole in so.pade(EULER).poles())


def test_degenerate_pade_blocks():
    g = sympy.Symbol("g")
    cosine = so.Series.from_expr(sympy.cos(g), order=6)
    assert so.pade(cosine, 3, 3) == so.pade(cosine, 2, 2) == so.pade(cosine, 2, 3)
    assert sympy.cancel(so.pade(cosine, 3, 3).as_expr() - (12 - 5 * g**2) / (12 + g**2)) == 0
    for f in (1 / (1 - g), (1 + g**3) / (1 + g + 3 * g**4), g**2 + g**5):
        r = so.resum(so.Series.from_expr(f, g, 30), 3, "pade")
        assert covers(r, f.subs(g, 3)) and r.error < 1e-40


@pytest.mark.parametrize("method", ["levin", "weniger"])
def test_sequence_transformations(method):
    """Both are exact on a series whose remainder is what they model, such as the geometric one."""
    assert distance(so.resum([1, 1, 1, 1, 1, 1], "-3", method), "0.25") < 1e-40
    with mpmath.workdps(60):
        truth = mpmath.e * mpmath.e1(1)
    assert covers(r := so.resum(EULER, 1, method), truth) and r.error < 1e-9


@pytest.mark.parametrize("conformal", [True, False])
def test_lateral_borel_sums(conformal):
    one_sign = so.Series([math.factorial(k) for k in range(12)])
    with mpmath.workdps(60):
        upper = 2 * mpmath.exp(-2) * (mpmath.ei(2) + 1j * mpmath.pi)
        sides = {1: upper, -1: upper.conjugate()}
    for side, truth in sides.items():
        r = so.resum(one_sign, "1/2", so.Borel(conformal=conformal), digits=30, side=side)
        assert covers(r, truth) and r.error < 1e-30


def test_digits_that_are_asked_for():
    r = so.resum(EULER, 1, digits=120)
    with mpmath.workdps(200):
        assert covers(r, mpmath.e * mpmath.e1(1)) and r.error < 1e-120
    with pytest.warns(so.ConvergenceWarning, match=r"only \d+ of the 40 digits") as caught:
        r = so.resum(QUARTIC, 1, digits=40)
    assert not r.converged and distance(r, level(4, "1")) < r.error
    assert caught[0].filename == __file__


@pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")
def test_extreme_couplings():
    assert not so.resum(QUARTIC.coefficients[:7], "1e80", "levin").converged
    tiny = so.resum(QUARTIC, "1e-400")
    assert tiny.error < mpmath.mpf("1e-2000") and distance(tiny, "0.5") < 1e-240
    with mpmath.workdps(60):
        for n in (10, 30, 200):
            assert covers(so.resum(QUARTIC, f"1e{3 * n}"), level(4, "inf") * mpmath.mpf(10) ** n)


@pytest.mark.parametrize("method", METHODS)
def test_zero_coupling_and_zero_coefficients(method):
    r = so.resum(QUARTIC, 0, method)
    assert (r.value, r.error, r.converged) == (0.5, 0, True)
    shifted = so.Series([0, 0, *QUARTIC.coefficients], alpha="3/2", beta="7/3")
    assert covers(so.resum(shifted, "1/8", method), mpmath.ldexp(level(4, "1/8").real, -6))
    even = so.Series([x for c in QUARTIC.coefficients for x in (c, 0)], alpha=3, beta="2/3")
    assert covers(so.resum(even, sympy.sqrt(2) / 4, method), level(4, "1/8"))


def test_complex_and_irrational_coefficients():
    turned = so.Series(
        [c * (1 + sympy.I) * sympy.zeta(3) * sympy.pi**k for k, c in enumerate(QUARTIC.coefficients)],
        alpha="3/2",
        beta="1/3",
    )
    r = so.resum(turned, 1 / sympy.pi)
    with mpmath.workdps(60):
        assert covers(r, level(4, "1") * (1 + 1j) * mpmath.zeta(3)) and r.error < 1e-8


def test_conjugate_couplings_give_conjugate_sums():
    upper, lower = so.resum(so.models.cubic(20), ["5@9/8", "5@-9/8"])
    assert covers(upper, level(3, "5@9/8")) and distance(upper.value.real, lower.value.real) < 1e-40
    assert float(upper.value.imag) == -float(lower.value.imag)


def test_many_couplings():
    grid = so.resum(QUARTIC, np.array([[0.125, 1], [5, 1000]]), "odm-pade")
    assert [[r.value for r in row] for row in grid] == [
        [so.resum(QUARTIC, g, "odm-pade").value for g in row] for row in (["1/8", 1], [5, 1000])
    ]
    assert so.resum(QUARTIC, []) == []


def test_the_default_works_from_the_series_alone():
    s = so.models.cubic(30)
    rebuilt = so.Series(s.coefficients, alpha="5/2", beta="1/5", action="24/5").with_form("1/3", 1, "5/4")
    assert so.resum(rebuilt, 1000) == so.resum(s, 1000)
    assert so.resum(s, 1000).form == "1/3 + g*E"


def test_compare():
    rows = so.compare(so.models.cubic_integral(20), 1)
    assert [r.method for r in rows] == [*METHODS[1:], "differential"]
    assert all(covers(r, TRUE["integral", 3, 0, "1@0"]) for r in rows)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1], 1), "too few"),
        ((QUARTIC, float("nan")), "NaN"),
        ((QUARTIC, "one"), "not a number"),
        ((QUARTIC, sympy.Symbol("g")), "symbol"),
        ((QUARTIC, 1, "magic"), "unknown method"),
        ((QUARTIC, 1, "auto", 21), "beyond"),
        ((QUARTIC, 1, "auto", -1), "negative"),
        ((QUARTIC, 1, "auto", None, 10**6), "limit"),
        ((QUARTIC, 1, "auto", None, 0), "digits"),
        ((EULER, so.oo), "beta"),
        ((QUARTIC, so.oo, "pade"), "cannot reach"),
        ((so.Series([1, 1, 1], alpha=2, beta=-1), 1, so.ODM("zero")), "no suitable zero"),
        ((so.Series([1, 0, 0], alpha=2, beta=-1), 1, so.ODM("stationary")), "no suitable zero"),
        ((QUARTIC, 1, so.ODM(lambda k: -1)), "not positive"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_bad_input(arguments, message):
    with pytest.raises(so.SymodmError, match=message):
        so.resum(*arguments)


@pytest.mark.parametrize(
    "make", [lambda: so.ODM("best"), lambda: so.ODM(0), lambda: so.ODMPade(-1), lambda: so.Borel(b=-1)]
)
def test_bad_options(make):
    with pytest.raises(so.SymodmError):
        make()
