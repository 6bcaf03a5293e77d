"""The large-order law where several actions have one modulus."""

from math import factorial

import pytest
import sympy
from sympy import I, Rational
from truth import covers

import symodm as so

PAIR = 1 + 2 * I


@pytest.mark.parametrize(
    ("term", "law", "rival"),
    [
        (lambda k: 3 * factorial(k + 1) * 2**k + factorial(k) * (-2) ** k, (Rational(-1, 2), 1, 3, 1), "A = 0.5"),
        (lambda k: factorial(k) * (3 + (-1) ** k), (-1, 0, 3, 1), "A = 1.0"),
        (lambda k: factorial(k) * (1 + 3 * (-1) ** k), (1, 0, 3, 1), "A = -1.0"),
        (
            lambda k: factorial(k) * sympy.re(sympy.expand((2 + I) * PAIR**k)) if k > 1 else 0,
            (-1 / PAIR, 0, 1 + I / 2, 1),
            "- 0.4",
        ),
        (
            lambda k: factorial(2 * k) * sympy.chebyshevu(k, Rational(1, 2)),
            ((sympy.sqrt(3) * I - 1) / 2, 0, (1 - I / sympy.sqrt(3)) / 2, 2),
            "- 0.866",
        ),
    ],
    ids=["a weaker one", "a smaller one", "the same mirrored", "a pair after leading zeros", "a pair with zeros"],
)
def test_the_strongest_action_gives_the_law(term, law, rival):
    found = so.large_order([term(k) for k in range(20)])
    assert all(covers(r, truth) and r.error < 0.02 for r, truth in zip(vars(found).values(), law))
    assert rival in found.action.notes[0]


def test_a_convergent_series_with_no_exact_equation():
    """By Stirling's formula k**k / k! goes like e**k / √(2πk). The second part is weaker by a power of k."""
    law = so.large_order([Rational(k**k, factorial(k)) * (1 + Rational((-1) ** k, k + 1)) for k in range(25)])
    truths = (-sympy.exp(-1), Rational(-1, 2), 1 / sympy.sqrt(2 * sympy.pi), 0)
    assert all(covers(r, truth) and r.error < 1e-3 for r, truth in zip(vars(law).values(), truths))


def test_one_action_is_left_to_the_ratios():
    assert so.large_order(so.models.quartic(24).coefficients).action.method == "richardson"
