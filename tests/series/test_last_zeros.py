"""Zeros at the end of a series: padding, a gap, or its true end."""

import io
import math
import pickle
import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from everyday import drawn

import symodm as so

pytestmark = pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")

x, r = sympy.symbols("x r")
EULER = [1, -1, 2, -6, 24, -120]
LINE = so.Series([1, 2, 0, 0, 0], exact=True)
MORSE = (1 - sympy.exp(-x)) ** 2 / 2


def euler(g):
    return mpmath.exp(1 / g) * mpmath.e1(1 / g) / g


def is_exactly(result, value):
    with mpmath.workdps(80):
        return result.converged and abs(result.value - sympy.N(value, 80)) <= result.error < 1e-60


@pytest.mark.parametrize("method", ["auto", "odm", "pade", "borel", "levin"])
@pytest.mark.parametrize("g", [0.01, 0.1, 1])
def test_the_error_reaches_padding_a_gap_and_the_end(g, method):
    found = so.resum([*EULER, 0, 0, 0], g, method)
    polynomial = np.polyval(EULER[::-1], g)
    for truth in (euler(g), polynomial, polynomial + 720 * g**9, polynomial - 720 * g**9 * (g < 1)):
        assert abs(found.value - truth) <= found.error or not found.converged
    assert found.converged == (g < 1)
    assert "zeros at the end" in repr(found)


@pytest.mark.parametrize(
    "s",
    [
        sympy.sin(x**2).series(n=6),
        so.Series.from_expr(sympy.sin(x**2), x, 5),
        so.models.potential(x**2 / 2 + x**12, x, 4),
        so.models.potential(MORSE + x**30, x, 6),
        [0, 0, 0, 0],
        so.Series([*EULER, 0.0, 0.0], beta=-1) * 3,
        so.read_series(io.StringIO("1 - g + 2 g^2 - 6 g^3 + O(g^9)")),
    ],
    ids=str,
)
def test_a_declined_sum_names_the_zeros(s):
    assert "zeros at the end" in so.resum(s, 1).reason


def test_no_other_call_takes_padding_for_the_end():
    padded = so.Series([*EULER, 0, 0, 0], alpha=2, beta=-1)
    geometric = [*range(1, 10), 0, 0, 0]
    answers = [
        so.resum(padded, so.oo),
        *so.predict(padded),
        *so.strong_coupling(padded, 2),
        *so.singularities(geometric),
    ]
    for answer in answers:
        assert "zeros at the end" in answer.reason
    with pytest.raises(so.SymodmError, match="zeros at the end"):
        so.find_zero([0, -1, 1, 0, 0, 0], 2)
    assert so.bounds([*EULER, 0, 0], 1) == so.bounds(EULER, 1)


def test_a_padded_sequence_does_not_tend_to_zero():
    found = so.limit([*((1 + Fraction(1, n)) ** n for n in range(1, 12)), 0, 0, 0, 0, 0])
    assert "zeros at the end" in found.reason
    assert abs(found.value - math.e) < 1e-5


@pytest.mark.parametrize(
    ("terms", "g", "truth"),
    [
        ([1, 0, "-1/2", 0, "1/24", 0, "-1/720", 0], 0.5, math.cos(0.5)),
        ([1, -1, 0] * 4, 2, 1 / 7),
        ([sympy.bernoulli(k) / math.factorial(k) for k in range(12)], 0.5, 0.5 / (1 - math.exp(-0.5))),
    ],
)
@pytest.mark.parametrize("exact", [False, True])
def test_zeros_that_continue_a_pattern_raise_no_doubt(terms, g, truth, exact):
    found = so.resum(so.Series(terms, exact=exact), g)
    assert abs(found.value - truth) <= found.error + 1e-15 < 1e-4
    assert "zeros at the end" not in repr(found)
    assert "the series ends" not in repr(found)


def test_a_measured_zero_is_a_term():
    assert so.resum([1, -1, 2, "0.0(1)"], 0.01).order == 3


@pytest.mark.parametrize(
    ("s", "value"),
    [
        (LINE, 7),
        (so.Series([1, 2, 0], exact=True), 7),
        (so.Series(so.Series([1, 2, 0]), exact=True), 7),
        (so.read_series(io.StringIO("1 2 0 0"), exact=True), 7),
        (so.Series.from_expr((1 + x) ** 2, order=3), 16),
        (so.Series.from_expr(1 + sympy.pi / x, 1 / x, 4), 1 + 3 * sympy.pi),
        (so.models.potential(MORSE, x, 6), Fraction(1, 8)),
        (so.models.potential(x**2 / 2, x, 6), Fraction(1, 2)),
        (so.models.coulomb(x / r, r, x, 6), -2),
        (LINE.truncate(1), 7),
        (LINE**3 / 7 - LINE * LINE + 1, 1),
        (LINE.derivative(), 2),
        (LINE.compose(x**2), 19),
        (so.Series([1, x, 0], exact=True).subs(x, 2), 7),
        (so.models.quartic(5) * 0, 0),
        (pickle.loads(pickle.dumps(LINE)), 7),
    ],
    ids=str,
)
def test_a_series_that_ends_has_its_exact_sum(s, value):
    assert is_exactly(so.resum(s, 3), value)


@pytest.mark.parametrize(
    ("s", "truth"),
    [(LINE**5, 1.2**5), (1 / LINE, 1 / 1.2), (LINE.log(), math.log(1.2)), ((LINE**3).truncate(2), 1.2**3)],
    ids=str,
)
def test_what_reaches_beyond_the_order_does_not_end(s, truth):
    found = so.resum(s, 0.1)
    assert abs(found.value - truth) <= found.error + 1e-15
    assert "the series ends" not in found.notes


def test_the_end_is_saved_and_shown(tmp_path):
    LINE.save(tmp_path / "line.json")
    assert so.read_series(tmp_path / "line.json") == LINE
    assert so.Series([1, 2, 0, 0, 0]) != LINE
    assert repr(LINE) == "Series(1 + 2*g, order=4)"


def test_a_polynomial_carries_the_errors_of_its_input():
    s = so.Series([1, "2.0(1)", 1, 0], exact=True)
    assert float(so.resum(s, 3).at_confidence(0.68).error) == pytest.approx(0.3, rel=0.01)
    assert float(so.resum(LINE, "3.00(1)").at_confidence(0.68).error) == pytest.approx(0.02, rel=0.01)
    assert so.resum(LINE, -0.5).converged
    assert complex(so.resum(LINE, 1j)) == pytest.approx(1 + 2j)


@pytest.mark.parametrize("count", [10, pytest.param(200, marks=pytest.mark.slow)])
def test_a_batch_of_padded_functions(count):
    chance = random.Random(count)
    for _ in range(count):
        terms, g, truth = drawn(chance)
        padded = [*terms, *[0] * chance.randint(1, 6)]
        found = so.resum(chance.choice([padded, np.array(padded, float)]), g)
        assert not found.converged or abs(found.value - truth) <= 10 * found.error, (padded, g)
