"""What holds for every sum, whichever approximants take part."""

import math
from dataclasses import replace
from fractions import Fraction

import mpmath
import pytest
from everyday import FUNCTIONS
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

import symodm as so
from symodm._engine.policy import DEFAULT
from symodm._sums.task import request

pytestmark = pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")

functions = st.sampled_from(FUNCTIONS)
kinds = st.sampled_from([Fraction, float])
#: In units of the moderate coupling of a function.
strengths = st.sampled_from([Fraction(1, 10), Fraction(1, 3), Fraction(7, 10)])


def coupling(function, strength):
    return Fraction(str(function[2])) * strength


def true_sum(function, g):
    with mpmath.workdps(80):
        return function[1](mpmath.mpf(g.numerator) / g.denominator)


@settings(max_examples=30)
@given(functions, kinds, st.integers(9, 16), st.integers(0, 6), st.sampled_from([-2, Fraction(1, 2)]), strengths)
@example(FUNCTIONS[0], Fraction, 11, 0, -2, Fraction(1))
@pytest.mark.slow
def test_every_given_term_counts(function, kind, order, back, change, strength):
    terms, k, g = [Fraction(function[0](j)) for j in range(order + 1)], order - back, coupling(function, strength)
    assume(terms[k])
    excess, terms[k] = change * terms[k], (1 + change) * terms[k]
    found = so.resum(list(map(kind, terms)), g)
    with mpmath.workdps(80):
        truth = true_sum(function, g) + mpmath.mpf((excess * g**k).numerator) / (excess * g**k).denominator
        assert abs(found.value - truth) <= found.error


@pytest.mark.parametrize("function", FUNCTIONS[:4])
@pytest.mark.parametrize(("order", "k"), [(11, 7), (16, 12), (17, 12)])
def test_the_equation_that_is_solved_is_that_which_the_terms_behind_an_odd_one_confirmed(function, order, k):
    terms, g = [Fraction(function[0](j)) for j in range(order + 1)], coupling(function, Fraction(1, 2))
    found = so.resum([c * (1 + (j == k)) for j, c in enumerate(terms)], g)
    with mpmath.workdps(80):
        truth = true_sum(function, g) + mpmath.mpf((terms[k] * g**k).numerator) / (terms[k] * g**k).denominator
        assert abs(found.value - truth) <= max(found.error, 1e-70)


def test_a_pattern_that_the_last_two_terms_break():
    found = so.resum([1, 2, 2, 2, 2, 3, 3], 0.4)
    assert found.error > 0.4**5


def test_the_rounding_of_late_floats_breaks_no_pattern():
    terms = [(-1) ** k * math.perm(2 * k, k) / 4**k for k in range(20)]
    found = so.resum(terms, 3)
    assert abs(found.value - 0.5915700707058601) < found.error < 1e-14


def test_a_regular_term_that_is_small_stays_as_it_is():
    terms = ["1", "9/8", "105/128", "-72765/1024", "-51216165/32768", "-3360942585/262144", "2512806541245/4194304"]
    found = so.resum(terms, "0.1")
    assert abs(found.value - 1.062534963378072) < found.error < 10


@settings(max_examples=30)
@given(functions, kinds, st.integers(6, 22), strengths)
@pytest.mark.slow
def test_one_more_term_never_hurts(function, kind, order, strength):
    terms, g = [kind(function[0](k)) for k in range(order + 2)], coupling(function, strength)
    shorter, longer = so.resum(terms[:-1], g), so.resum(terms, g)
    # The digits of a sum that is exact are only where the work stopped.
    assert longer.error <= 10 * shorter.error or longer.digits > 40


@settings(max_examples=15)
@given(
    st.integers(0, 3), st.integers(5, 16), st.sampled_from([0.1, 1, 10]), st.sampled_from(["beta", "alpha", "action"])
)
@pytest.mark.slow
def test_a_true_fact_never_hurts(level, order, g, fact):
    model = so.models.quartic(order, level)
    bare = so.Series(model.coefficients)
    assert so.resum(so.Series(bare, **{fact: getattr(model, fact)}), g).error <= 10 * so.resum(bare, g).error


def moves_little(s, g, rule, digits=None):
    asked = request(s, digits=digits)
    quick, slow = asked.at(g)(), replace(asked, policy=replace(DEFAULT, **{rule: False})).at(g)()
    with mpmath.workdps(80):
        return abs(quick.value - slow.value) <= quick.error / 10


@settings(max_examples=15)
@given(st.integers(0, 3), st.integers(8, 24), st.sampled_from([0.05, 1, "2@0.5"]), st.integers(3, 10))
def test_the_quick_look_moves_no_value_by_much(level, order, g, digits):
    assert moves_little(so.models.quartic(order, level), g, "quick_look", digits)


@settings(max_examples=6)
@given(st.integers(0, 3), st.integers(27, 36), st.sampled_from([0.1, 1, 30]))
@pytest.mark.slow
def test_the_trial_at_a_low_order_moves_no_value_by_much(level, order, g):
    assert moves_little(so.models.quartic(order, level).coefficients, g, "low_order_trial")


@settings(max_examples=8)
@given(functions, st.integers(24, 32))
@pytest.mark.slow
def test_leaving_out_idle_terms_moves_no_value_by_much(function, order):
    terms = [float(function[0](k)) for k in range(order + 1)]
    assert moves_little(terms, coupling(function, Fraction(1, 30)), "short_of_idle_terms")
