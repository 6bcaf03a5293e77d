"""`limit`, against closed forms."""

import math
from fractions import Fraction
from itertools import accumulate

import mpmath
import pytest
import sympy
from truth import covers, distance

import symodm as so

BASEL = list(accumulate(Fraction(1, k * k) for k in range(1, 21)))
LEIBNIZ = list(accumulate((-1) ** k / (2 * k + 1) for k in range(15)))


@pytest.mark.parametrize(
    ("sequence", "order", "truth", "most"),
    [
        (BASEL, None, sympy.pi**2 / 6, 1e-40),
        (LEIBNIZ, None, sympy.pi / 4, 1e-12),
        (lambda n: (1 + Fraction(1, n)) ** n, 14, sympy.E, 1e-8),
        (lambda n: sympy.fibonacci(n + 1) / sympy.fibonacci(n), 15, sympy.GoldenRatio.rewrite(sympy.sqrt), 1e-18),
        (lambda n: Fraction(1, n), 12, 0, 1e-40),
        ({n: 3 + Fraction(1, n) for n in range(40, 8, -4)}, None, 3, 1e-5),
    ],
    ids=["partial sums", "floats", "undefined at 0", "geometric", "zero", "a dict of even sizes"],
)
def test_limits(sequence, order, truth, most):
    r = so.limit(sequence, order)
    assert covers(r, truth) and r.error < most


def test_a_root_is_covered():
    assert covers(so.limit(lambda n: 2 + n**-0.5, 10), 2)


def test_a_root_is_sharp():
    assert so.limit(lambda n: 2 + n**-0.5, 10).error < 1e-5


def test_a_shift_and_a_factor_carry_over():
    plain, moved = so.limit(BASEL[:8]), so.limit([1000 - 3 * a for a in BASEL[:8]])
    assert distance(1000 - 3 * plain, moved) < plain.error / 100 and 0.8 < moved.error / plain.error / 3 < 1.25


def test_the_history_is_that_of_the_sequence():
    r = so.limit(lambda n: 5 + Fraction(1, 2**n) + Fraction(1, 3**n), order=9)
    assert r.order == r.history[-1].order == 9 and distance(r.history[-1].value, 5) < 1e-20


def test_digits():
    r = so.limit(BASEL, digits=70)
    assert covers(r, sympy.pi**2 / 6) and r.error < 1e-70 and "spare" in r.notes[0]


def test_the_errors_of_the_terms_do_not_pile_up():
    """Each moves two steps, in opposite ways. As errors of the steps, twenty of them would add."""
    r = so.limit(["1.000(1)"] * 20)
    assert covers(r, 1) and 0.002 < r.error < 0.02


@pytest.mark.slow
def test_a_long_sequence_is_thinned_out():
    r = so.limit(list(accumulate((-1) ** k / (2 * k + 1) for k in range(4000))))
    assert covers(r, mpmath.pi / 4) and r.error < 1e-6 and "one term in" in r.notes[0]


@pytest.mark.parametrize("order", [5, 12])
@pytest.mark.parametrize(
    "rule",
    [lambda n: n, lambda n: 2**n, lambda n: (-1) ** n, lambda n: (-1) ** n * (1 + Fraction(1, n)), sympy.harmonic],
    ids=["linear", "geometric", "oscillating", "two limits", "logarithmic"],
)
def test_no_limit_is_declined(rule, order):
    with pytest.warns(so.ConvergenceWarning):
        assert not so.limit(rule, order).converged


def test_constant_sequences():
    assert so.limit([0] * 9).value == 0 and so.limit([3] * 4).value == 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2],), "too few"),
        ((math.sqrt,), "order="),
        (([1, 2, 3], [1, 2]), "one size for each"),
        (([1, 2, 3], [1, 2, 2]), "twice"),
        (({-1: 1, 2: 2, 3: 3},), "negative"),
        (([1] * 6000,), "past the limit"),
        (([sympy.Symbol("N"), 1, 1],), "subs"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(so.SymodmError, match=message):
        so.limit(*arguments)


@pytest.mark.parametrize(
    ("rule", "order"),
    [
        (lambda n: (-1) ** n * Fraction(n + 1, n), 15),
        (lambda n: 1 + Fraction(1, 2**n) + Fraction(11, 10) ** n / 1000, 8),
        (lambda n: math.cos(math.log(n)), 30),
        (lambda n: math.sqrt(n) + 30 / n, 15),
    ],
    ids=["two limits, with an equation", "a small part that grows", "past a turn", "before a turn"],
)
def test_a_sum_of_the_steps_or_a_turning_point_is_no_limit(rule, order):
    with pytest.warns(so.ConvergenceWarning):
        assert not so.limit(rule, order).converged


def test_a_named_index_holds_the_sizes():
    pandas = pytest.importorskip("pandas")
    column = pandas.Series({n: 1 + Fraction(1, n) for n in range(2, 16, 2)}).rename_axis("L")
    assert covers(so.limit(column), 1)
