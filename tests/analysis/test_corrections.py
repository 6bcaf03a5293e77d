"""The corrections of the law at large order, against Bender and Wu's and Zinn-Justin and Jentschura's."""

import math

import pytest
import sympy
from sympy import Rational
from truth import covers

import symodm as so


def test_the_instanton_of_the_cubic():
    law = so.large_order(so.models.cubic(60), corrections=2)
    assert abs(abs(law.instanton[1]) - Rational(169, 576)) < 1e-10


def test_the_corrections_of_the_quartic():
    law = so.large_order(so.models.quartic(60), corrections=2)
    for found, truth in zip(law.corrections, (Rational(-95, 72), Rational(-20099, 10368)), strict=True):
        assert covers(found, truth) and found.error < 5e-6
    assert "95/(72*k)" in repr(law) and r"\Gamma" in sympy.latex(law)


def test_a_known_b_sharpens_the_rest():
    s = so.models.quartic(40).coefficients
    bare = so.large_order(s, corrections=1).corrections[0]
    told = so.large_order(so.Series(s, action="1/3", growth=1), corrections=1, b="-1/2").corrections[0]
    assert covers(bare, Rational(-95, 72)) and covers(told, Rational(-95, 72)) and told.error < bare.error / 10


def test_a_wrong_b_is_not_used():
    assert covers(so.large_order(so.models.quartic(30), b="1/2").b, Rational(-1, 2))


def test_a_true_b_stands_against_rounded_terms_that_are_far_from_their_law():
    terms = [f"{(-3) ** k * math.factorial(k) * (k + 37 / 3) / (k + 5):.9e}" for k in range(17)]
    assert so.large_order(terms, b=0).b.value == 0


def test_a_law_with_no_simple_fraction_names_none():
    terms = [(-1) ** k * math.factorial(k) * (1 + math.pi / (k + 1)) for k in range(20)]
    (first,) = so.large_order(terms, corrections=1).corrections
    assert covers(first, sympy.pi) and not first.notes


def test_a_convergent_series_has_no_instanton():
    with pytest.raises(so.SymodmError, match="diverges"):
        _ = so.large_order([Rational(1, k + 1) for k in range(20)]).instanton
