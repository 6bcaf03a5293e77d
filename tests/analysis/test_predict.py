"""`predict`, against exact identities and against terms that it was not shown."""

import math
import pickle
import warnings
from fractions import Fraction
from functools import cache

import mpmath
import predictions
import pytest
import sympy
from corpus.coefficients import KINDS, random_specimen
from hypothesis import given, settings
from hypothesis import strategies as st

import symodm as so
from symodm._estimate.term_error import term_constants


@cache
def quartic():
    return so.models.quartic(70)


def euler(k):
    return (-1) ** k * math.factorial(k)


def quietly(*arguments, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", so.ConvergenceWarning)
        return so.predict(*arguments, **options)


def miss(result, true):
    with mpmath.workdps(200):
        return abs(result.value - mpmath.mpmathify(sympy.N(true, 200)))


def holds(result, true, digits=0):
    """The error covers the truth, and leaves so many digits."""
    return result.converged and miss(result, true) <= result.error and result.digits >= digits


def says(result, words):
    return any(words in note for note in result.notes)


@pytest.mark.parametrize(("order", "digits"), [(5, 1), (12, 4), (20, 10), (69, 30)])
def test_the_next_term_of_an_oscillator(order, digits):
    [r] = so.predict(quartic(), order=order)
    assert holds(r, quartic()[order + 1], digits)
    assert (r.order, r.limited_by, r.notes) == (order, "truncation", ())


@pytest.mark.parametrize(
    ("rule", "digits"),
    [
        (lambda k: Fraction((-k - 1) ** k, math.factorial(k + 1)), 8),  # Lambert's W
        (lambda k: sympy.cos(k) / sympy.sqrt(k + 1), 4),
        (lambda k: sympy.I**k * quartic()[k] + math.factorial(k), 3),
        (lambda k: sympy.factorial(5 * k) / sympy.sqrt(k + 1), 8),
        (lambda k: 1 / sympy.factorial(k) ** 2 / sympy.sqrt(k + 1), 8),
    ],
    ids=["convergent", "irregular signs", "complex", "fast growth", "entire"],
)
def test_series_of_other_kinds(rule, digits):
    [r] = so.predict(rule, order=15)
    assert holds(r, rule(16), digits)


def test_errors_grow_with_the_distance_and_with_the_level():
    table = so.predict(quartic(), 12, 14)
    assert [row["k"] for row in table.rows()] == list(range(15, 27))
    assert all(holds(r, quartic()[k]) for k, r in enumerate(table, 15))
    shares = [r.error / abs(r.value) for r in table]
    assert shares == sorted(shares)
    errors = [table.at_confidence(level)[0].error for level in (0.5, 0.68, 0.95, 0.99, 0.999)]
    assert errors == sorted(set(errors))
    assert pickle.loads(pickle.dumps(table)).at_confidence(0.68)[0].error == errors[1]


def test_a_given_action_sharpens_a_short_series():
    def term(k):
        return sympy.rf(sympy.Rational(1, 3), k) * sympy.rf(sympy.Rational(3, 4), k) / sympy.factorial(k) / (-5) ** k

    plain, told = (quietly(so.Series(term, order=3, **known))[0] for known in ({}, {"action": 5}))
    assert miss(told, term(4)) < miss(plain, term(4)) / 10


def test_a_real_series_goes_on_real_though_its_action_is_complex():
    [r] = so.predict(so.Series(lambda k: euler(k) * sympy.cos(k) / sympy.sqrt(k + 1), order=9, action="0.54+0.84i"))
    assert isinstance(r.value, mpmath.mpf)


@pytest.mark.parametrize(
    ("rule", "order"),
    [
        (euler, 7),
        (sympy.catalan, 9),
        (sympy.subfactorial, 12),
        (lambda k: sum(math.comb(k, j) ** 2 * math.comb(k + j, j) ** 2 for j in range(k + 1)), 24),  # Apéry's numbers
        (lambda k: Fraction(1, k + 1), 3000),
    ],
)
def test_an_exact_recurrence_gives_many_digits_and_says_so(rule, order):
    for k, r in enumerate(so.predict(rule, 3, order), order + 1):
        assert holds(r, rule(k), 35) and says(r, "exact recurrence")


def test_a_recurrence_that_magnifies_rounding_has_the_error_of_that():
    """The remainders of the sum for e fall like 1/k!, but their recurrence has a constant solution too."""

    def remainder(k):
        return sum(Fraction(1, math.factorial(j)) for j in range(k + 1, 400))

    table = quietly(remainder, 100, 13)
    assert says(table[0], "exact recurrence") and not table[-1].converged
    assert all(miss(table[k - 14], remainder(k)) <= table[k - 14].error for k in range(14, 114, 9))


def test_a_long_smooth_series_is_not_taken_for_an_exact_one():
    with mpmath.workdps(700):
        terms = so.Series([0] + [1] * 2950 + [mpmath.sqrt(k) for k in range(2951, 3001)], exact=True)
    [r] = so.predict(terms)
    assert r.digits > 100 and not r.notes


@pytest.mark.parametrize("unit", [1, 0.1])
@pytest.mark.parametrize(("terms", "true"), [([1, 3, 6, 12, 24, 48], 90), ([1, 2, 4, 8, 16], 31)])
def test_a_pattern_in_a_few_small_numbers_is_not_trusted(terms, true, unit):
    """Walks on the honeycomb lattice, and the regions into which chords cut a circle."""
    [r] = so.predict([c * unit**k for k, c in enumerate(terms)])
    assert holds(r, true * unit ** len(terms)) and says(r, "needs more")


def test_a_short_series_comes_with_a_caution():
    assert says(so.predict(quartic(), order=4)[0], "by chance")


def test_terms_that_vanish_by_symmetry():
    spread = [0, 0, 0, *(x for c in quartic()[:10] for x in (c, 0))]
    term, zero = so.predict(spread, 2)
    assert term.value == so.predict(quartic()[:10])[0].value
    assert (zero.value, zero.error, zero.converged) == (0, 0, True) and says(zero, "3, 5, 7")


def test_the_first_terms_may_break_the_symmetry():
    term, zero = so.predict(sympy.bernoulli, 2, 13)
    assert holds(term, sympy.bernoulli(14)) and zero.error == 0


def test_one_zero_is_no_symmetry():
    assert quietly([1, 2, 0, 5, 0, 30])[0].error > 0


def test_polynomials():
    for r in so.predict(so.Series([1, 5, 2, 7, 0, 0, 0], exact=True), 2):
        assert (r.value, r.error) == (0, 0) and says(r, "ends")
    assert [(r.value, r.error) for r in so.predict([math.comb(9, k) for k in range(10)], 2)] == [(0, 0)] * 2


@pytest.mark.parametrize(
    "terms", [[1, 5, 2, 7, 0], [1, 2, 0, 0, 2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0], [3, -1, -4, 1, 5, -9, 2, 6]]
)
def test_a_series_that_says_nothing_is_declined(terms):
    with pytest.warns(so.ConvergenceWarning, match="no digit can be trusted"):
        [r] = so.predict(terms)
    assert not r.converged


def test_floats_of_a_simple_series_keep_their_digits():
    [r] = so.predict([1 / math.factorial(k) for k in range(12)])
    assert holds(r, Fraction(1, math.factorial(12)), 12) and r.limited_by == "input"


def test_stated_uncertainties_enter_even_if_the_values_obey_a_recurrence():
    terms = [euler(k) for k in range(10)]
    [r] = so.predict(so.Series(terms, uncertainties=[0] * 9 + [10]))
    # The next term is ten times the last, so its standard deviation is at least 100.
    assert r.limited_by == "input" and 100 < r.at_confidence(0.69).error < 10_000


def test_an_uncertain_factor_moves_the_next_term_as_it_does_the_others():
    [r] = so.predict(quartic().truncate(12) * "1.00(1)")
    assert r.at_confidence(0.68).error / abs(r.value) == pytest.approx(0.01, rel=0.05)


units = st.fractions(Fraction(1, 1000), 1000, max_denominator=1000) | st.integers(-1000, -1)


@settings(max_examples=10)
@given(st.sampled_from(sorted(KINDS)), st.integers(0, 99), st.integers(5, 10), units, units)
def test_the_units_of_e_and_g_do_not_matter(kind, index, order, size, unit):
    terms = random_specimen(kind, 2, index, order).series.coefficients
    size, unit = sympy.Rational(size), sympy.Rational(unit)
    plain, scaled = quietly(terms, 2), quietly([size * c * unit**k for k, c in enumerate(terms)], 2)
    for k, (a, b) in enumerate(zip(plain, scaled), order + 1):
        with mpmath.workdps(100):
            factor = mpmath.mpmathify(size * unit**k)
            assert abs(b.value / factor - a.value) <= a.error / 100
            assert b.error == a.error or b.error / abs(factor) == pytest.approx(a.error, rel=0.01, abs=0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2],), "needs 3 that are not zero"),
        (([0] * 30,), "and there are 0"),
        (([1, 0, 0, 0],), "and there are 1"),
        (([1, sympy.Symbol("N"), 3, 4],), "give them values with subs"),
        (([1, 2, 7], 0), "give at least 1"),
        (([1, 2, 7], 10**9), "give at most 100"),
        ((euler,), "give order="),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(so.SymodmError, match=message):
        so.predict(*arguments)


def test_the_constants_are_those_of_the_present_features():
    trial = next(predictions.trials(random_specimen("erratic", 2, 0, 8)))
    assert list(trial.features) == list(term_constants().usual) == list(term_constants().rare)


@pytest.mark.slow
def test_the_errors_hold_on_fresh_series():
    covered = []
    for kind in KINDS:
        for index, order in enumerate((4, 5, 6, 7, 9, 12)):
            one = random_specimen(kind, 3, index, order + 1)
            if order >= one.lowest and sum(c != 0 for c in one.series[: order + 1]) > 2:
                [r] = quietly(one.series, order=order)
                covered.append([miss(r, one.series[order + 1]) <= r.at_confidence(p).error for p in (0.68, 0.95)])
    usual, rare = (sum(column) / len(covered) for column in zip(*covered))
    assert 0.55 < usual < 0.85 and rare >= 0.9
