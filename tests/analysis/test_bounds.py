import math
import pickle
from fractions import Fraction

import gmpy2
import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational

import symodm as so
from symodm._analysis.bounds import bounds

EULER = so.Series(lambda k: (-1) ** k * math.factorial(k), order=30)
couplings = st.builds(lambda m, e: m * Rational(10) ** e, st.integers(1, 9), st.integers(-2, 2))


def exact(x):
    sign, mantissa, exponent, _ = x._mpf_
    return (-1) ** sign * int(mantissa) * Rational(2) ** int(exponent)


def ends(b):
    return exact(b.lower), exact(b.upper)


def encloses(b, value, slack=0):
    return exact(b.lower) - slack <= value <= exact(b.upper) + slack


@given(st.sampled_from([3, 4, 6]), st.integers(0, 4), st.integers(1, 40), couplings)
def test_the_direct_solver_lies_between(power, level, order, g):
    s, true = so.models.oscillator(power, order, level), exact(so.reference.energy(power, g, level, 20))
    slack = true / 10**19
    assert encloses(bounds(s, g), true, slack)
    assert encloses(bounds(s - s[0], g), true - s[0], slack)
    assert encloses(bounds([float(c) for c in s.coefficients], g), true, slack)
    assert encloses(bounds([0, 0, *(7 - s).coefficients], g), g**2 * (7 - true), slack * g**2)


@given(
    st.lists(st.tuples(st.fractions(0, 3, max_denominator=7), st.fractions(0, 3, max_denominator=7)), max_size=4),
    st.integers(1, 12),
    couplings,
    st.sampled_from([0, Fraction(1, 10**9), Fraction(1, 10)]),
    st.randoms(),
)
def test_any_measure_with_any_noise_within_the_uncertainties(atoms, order, g, noise, random):
    atoms = [(1, Fraction(1, 3)), *atoms]
    moved = [sum(w * (-t) ** k for w, t in atoms) + noise * random.choice((-1, 1)) for k in range(order + 1)]
    b = bounds(so.Series(moved, uncertainties=[noise] * (order + 1)), g)
    assert encloses(b, sum(w / (1 + g * t) for w, t in atoms))
    if not noise and order > 2 * len(atoms):
        assert exact(b.upper) - exact(b.lower) < 1e-60


def test_the_bounds_are_neighbouring_pade_approximants():
    def pade(m, n):
        return so.pade(EULER, m, n).as_expr().subs("g", 3)

    for s, low in [(EULER, pade(6, 5)), (so.Series(EULER, beta=-1), pade(5, 6))]:
        lower, upper = ends(bounds(s, 3, order=11))
        assert 0 <= low - lower < 1e-35 and 0 <= upper - pade(5, 5) < 1e-35


def test_the_strong_premise_would_be_false_for_a_lowered_level():
    s, true = so.models.quartic(5) - 10, exact(so.reference.energy(4, 10**5, digits=10)) - 10
    assert encloses(bounds(s, 10**5), true) and encloses(bounds(s.coefficients, 10**5), true)
    assert not encloses(bounds(so.Series(s, beta=-1), 10**5), true)


def test_irrational_numbers_and_a_high_order():
    g = sympy.sqrt(2) / 20
    with mpmath.workdps(150):
        true = exact(mpmath.pi * mpmath.exp(x := 20 / mpmath.sqrt(2)) * mpmath.e1(x) * x)
    b = bounds(so.Series(lambda k: sympy.pi * (-1) ** k * math.factorial(k), order=150), g)
    assert encloses(b, true) and exact(b.upper) - exact(b.lower) < 1e-48
    lower, upper = ends(bounds([(-sympy.sqrt(2)) ** k for k in range(6)], sympy.sqrt(2)))
    assert lower < Rational(1, 3) < upper < lower + Rational(1, 10**70)


@pytest.mark.parametrize(
    ("s", "g", "enclosure", "premise"),
    [
        ([1, -1, 2], 1, "0 <= E(1) <= 0.667", "(E - E_0)/g is minus"),
        ([-1, 1, -2], 1, "-0.667 <= E(1) <= 0", "(E - E_0)/g is"),
        (so.models.integral(4, 2), "2/3", "0.333 <= E(2/3) <= 0.843", "E is"),
        ([0, 0, 1, 1], 1e20, "1e+40 <= E(1e+20) <= 1.01e+60", "(E - E_2*g**2)/g**3 is"),
        ([1, "0.0(1)"], 1, "0.899 <= E(1) <= 1.11", "(E - E_0)/g is plus or minus"),
    ],
)
def test_the_print_is_rounded_outward_and_states_the_premise(s, g, enclosure, premise):
    b = bounds(s, g)
    assert repr(b) == (
        f"{enclosure}\nif {premise} a Stieltjes function, "
        f"which the coefficients up to order {b.order} allow but cannot prove"
    )


def test_several_couplings():
    assert bounds(EULER, (0.5, 2)) == [bounds(EULER, 0.5), bounds(EULER, 2)]


def test_global_precision_plays_no_part():
    b = bounds(EULER, sympy.pi)
    with mpmath.workdps(3), gmpy2.context(precision=5, round=gmpy2.RoundUp):
        again = pickle.loads(pickle.dumps(bounds(EULER, sympy.pi)))
        assert again == b and repr(again) == repr(b)


@pytest.mark.parametrize(
    ("s", "g", "message"),
    [
        ([1, 1, 2, 6], 1, "order 2 refute"),
        ([1, -1, 2, -6, 24, -100, 720], 1, "order 5 refute"),
        ([1, -1, 2, -6, 20, -67], 1, "order 5 refute"),
        ([0, 0, 1, 0, 1], 1, "order 4 refute"),
        ([1, -1, 1, -1, 1, -2], 1, "order 5 refute"),
        ([Rational(-1, 3) ** k for k in range(7)] + [-1], 1, "order 7 refute"),
        ([*map(float, so.models.quartic(59).coefficients), -1.0], 1, "order 60 refute"),
        (so.models.quartic(3) ** 4, 1, "beta = 4/3"),
        (so.Series([1, -1], beta=-2), 1, "beta = -2"),
        ([1, 1j], 1, "complex"),
        ([1j, 1], 1, "complex"),
        ([1, sympy.Symbol("N")], 1, "subs"),
        ([1], 1, "too few"),
        ([0, 0], 1, "too few"),
        *((EULER, g, "finite g > 0") for g in (0, -1, 1j, so.oo, so.polar(1, 2 * sympy.pi))),
    ],
)
def test_refusals(s, g, message):
    with pytest.raises(so.SymodmError, match=message):
        bounds(s, g)


def test_an_array_of_couplings_gives_nested_lists():
    s = so.models.quartic(6)
    assert bounds(s, [[1, 2], [3, 4]]) == [bounds(s, [1, 2]), bounds(s, [3, 4])]
