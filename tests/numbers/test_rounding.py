"""How well the decimals of a list are known."""

import io
import math
import random
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from everyday import drawn

import symodm as so

LOG = [Fraction((-1) ** k, k + 1) for k in range(12)]
EULER = [(-1) ** k * math.factorial(k) for k in range(19)]
QUARTIC = so.models.quartic(7).coefficients


def from_a_column(rows):
    return so.read_series(io.StringIO("\n".join(rows)))


def from_a_polynomial(rows):
    return so.read_series(io.StringIO(" + ".join(f"({row})*g^{k}" for k, row in enumerate(rows))))


def of_kind(kind):
    return lambda rows: so.Series([int(row) if row.lstrip("-").isdecimal() else kind(row) for row in rows])


WAYS_IN = {
    "text": so.Series,
    "float": of_kind(float),
    "Decimal": of_kind(Decimal),
    "mpmath": of_kind(mpmath.mpf),
    "sympy": of_kind(sympy.Float),
    "sympy, 40 digits": of_kind(lambda row: sympy.Float(row, 40)),
    "column": from_a_column,
    "polynomial": from_a_polynomial,
    "JSON": lambda rows: from_a_column([f"[{', '.join(rows)}]"]),
}


def sigma(terms):
    return [float(u) for u in so.Series(terms).uncertainties]


def holds_the_truth(terms, exact):
    s = so.Series(terms)
    return all(abs(c - sympy.Rational(x)) <= u for c, u, x in zip(s.coefficients, s.uncertainties, exact, strict=True))


@pytest.mark.parametrize("read", WAYS_IN.values(), ids=WAYS_IN)
@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("1 0.3", "0 0.05"),
        ("1 0.5", "0 0.05"),
        ("1 -0.5 0.3333 -0.25 0.2", "0 5e-5 5e-5 5e-5 5e-5"),
        ("0.1667 0.04167 0.008333 0.0002", "5e-5 5e-6 5e-7 5e-7"),
        ("0.1667 0.0417 0.0083 0.0002", "5e-5 5e-5 5e-5 5e-5"),
        ("1 1.40923 -12.7671 -79.98", "0 5e-6 5e-5 5e-3"),
        ("0.75 -2.625 20.81 -241.3 3581 -63980", "5e-4 5e-4 5e-3 0.05 0.5 5"),
        ("4.2875 -13.506 52.0 -237.0", "5e-5 5e-4 0.5 0.5"),
        ("0.195 -0.149 0.12 -0.11 0.094", "5e-4 5e-4 5e-3 5e-3 5e-4"),
        ("2.5 -62.5 1094 -16410.0 225600.0 -2933000.0", "0 0 0.5 5 50 500"),
        ("1.0 -4.0 46.0 -110.0 130.0 -170.0", "0 0 0.5 5 5 5"),
        ("1 -1 2.3 -6 24 -120", "0 0 0.05 0 0 0"),
    ],
)
def test_one_rule_for_every_way_in(read, rows, expected):
    assert read(rows.split()).uncertainties == tuple(map(sympy.Rational, expected.split()))


@pytest.mark.parametrize("read", WAYS_IN.values(), ids=WAYS_IN)
def test_binary_fractions_are_exact(read):
    s = read(["0.5", "0.75", "-2.625", "20.8125", "-241.2890625", "3580.98046875"])
    assert s == so.Series(QUARTIC[:6])


@pytest.mark.parametrize("order", range(2, 15))
def test_exact_floats_that_end_in_zeros_or_fill_24_bits(order):
    root = [sympy.binomial(sympy.S.Half, k) for k in range(order + 1)]
    assert not any(sigma(np.array(EULER[: order + 1], float)))
    assert max(sigma([float(c) for c in root])) < 1e-17


@pytest.mark.parametrize("exact", [LOG, EULER, QUARTIC, [Fraction(1, math.factorial(k)) for k in range(14)]])
@pytest.mark.parametrize(
    "cut",
    [
        lambda x: float(f"{x:.4g}"),
        lambda x: f"{x:.6g}",
        lambda x: f"{x:.5e}",
        lambda x: f"{x:.8f}",
        lambda x: f"{x:.18e}",
        lambda x: round(x, 8),
        lambda x: float(np.float32(x)),
        lambda x: f"{np.float32(x):.9g}",
        lambda x: np.float32(x),
        float,
    ],
)
def test_the_uncertainties_reach_the_true_coefficients(exact, cut):
    assert holds_the_truth([cut(float(x)) for x in exact], exact)


def test_a_power_of_ten_shows_the_last_place():
    assert sigma(["1.2e3", "-4.9e3", "3.0e4", "-2.4e5"]) == [50, 50, 500, 5000]
    assert sigma(["2.5", "-62.5", "1094", "-1.641e+04"]) == [5e-4, 5e-3, 0.5, 5]


@pytest.mark.parametrize("kind", [float, np.float32])
@pytest.mark.parametrize(
    "rule", [math.factorial, lambda k: math.comb(4 * k, 2 * k), lambda k: Fraction(math.perm(2 * k, k), 4**k)]
)
def test_whole_numbers_that_outgrow_their_floats(rule, kind):
    exact = [(-1) ** k * rule(k) for k in range(25)]
    terms = [kind(x) for x in exact]
    assert holds_the_truth(terms, exact)
    assert max(u / abs(c) for c, u in zip(terms, sigma(terms))) < 100 * np.finfo(kind).eps


@pytest.mark.parametrize("show", [str, lambda a: "\n".join(f"{x:f}" for x in a)], ids=["numpy", "%f"])
def test_zeros_that_a_format_has_added_do_not_count(show):
    exact = [Fraction(c, 3**k) for k, c in enumerate(EULER[:16])]
    s = from_a_column([show(np.round(np.array(exact, float), 3))])
    assert all(abs(c - sympy.Rational(x)) <= u for c, u, x in zip(s.coefficients, s.uncertainties, exact))


def test_a_widened_float32_is_known_to_24_bits():
    assert sigma([float(np.float32(x)) for x in LOG[:5]]) == [0, 0, 2**-25, 0, 2**-26]


@pytest.mark.parametrize("order", range(3, 26))
def test_short_entries_among_computed_floats_lose_nothing(order):
    for rule in (lambda k: 1 / (k + 1), lambda k: (-3) ** k / (k + 1), lambda k: (k * k + 1) / (k + 1)):
        terms = [rule(k) for k in range(order + 1)] + [1 / 7, rule(9)]
        assert max(u / abs(c) for c, u in zip(terms, sigma(terms))) < 1e-13


def test_a_typed_entry_keeps_its_own_place_behind_a_computed_one():
    assert sigma([1, 308 / 729, -0.3510695978, 0.749689])[2:] == [5e-11, 5e-7]


def test_zeros_that_are_written_count():
    assert sigma(["1", "-0.200000"]) == [0, 5e-7]


def test_a_stated_uncertainty_stands_and_shows_the_precision():
    assert sigma([1, 0.5, "0.4955(2)", "0.50(5)"]) == [0, 5e-5, 2e-4, 0.05]


def test_both_parts_of_a_complex_number_share_the_precision():
    assert sigma([0.5 + 0j, 0.3333 + 0.25j]) == [5e-5, 1e-4]


def test_a_term_that_faded_to_zero_is_rounded_and_a_symmetry_is_exact():
    s = so.Series([f"{(k % 2 == 0) / math.factorial(k):.6f}" for k in range(14)])
    assert s.uncertainties == (sympy.Rational(1, 2 * 10**6), 0) * 7
    assert sigma([0.0, 1.0, 0.0, -0.1667, 0.0, 0.008333])[::2] == [0, 0, 0]


def test_exact_says_that_no_decimal_is_rounded():
    assert so.Series([1, 0.3, "0.1234", "1.5(2)"], exact=True).uncertainties == (0, 0, 0, sympy.Rational(1, 5))


@pytest.mark.parametrize("form", ["csv", "mathematica", "latex"])
@pytest.mark.parametrize(
    "s",
    [
        so.Series([1, -0.5, 0.3333, 3581, 2]),
        so.Series([1, 0.3, 0.12], exact=True),
        so.Series(["1.23456", "0.00012", 123456], uncertainties=["0.000005", 0, 0]),
        so.Series([0.3 + 0.1j, sympy.pi * 0.3], exact=True),
    ],
    ids=str,
)
def test_an_export_keeps_the_uncertainties(s, form):
    assert so.read_series(io.StringIO(so.export(s, form))) == s


def test_a_stated_uncertainty_is_not_overruled_in_silence():
    with pytest.warns(UserWarning, match="coefficient 0 states a larger uncertainty"):
        so.Series(["1.0(5)", -1], uncertainties=[0, "0.1"])


@pytest.mark.parametrize(
    ("terms", "g", "truth", "within"),
    [
        ([1, -0.5, 0.3333, -0.25, 0.2, -0.1667], 0.3, math.log(1.3) / 0.3, 1e-3),
        ([1, -0.25, 0.111111, -0.0625, 0.04, -0.0277778, 0.0204082, -0.015625], 0.3, 0.933581112531943, 1e-5),
        ([float(np.float32(x)) for x in LOG], 0.5, 2 * math.log(1.5), 1e-6),
    ],
)
def test_sums_and_bounds_of_rounded_lists(terms, g, truth, within):
    r, enclosure = so.resum(terms, g), so.bounds(terms, g)
    assert abs(r.value - truth) <= r.error <= within
    assert enclosure.lower <= truth <= enclosure.upper


@pytest.mark.parametrize(
    ("sequence", "truth"),
    [
        ([1, 1.5, 1.4167, 1.4142, 1.4142, 1.4142, 1.4142], math.sqrt(2)),
        ([round(sum(1 / k**2 for k in range(1, n)), 2) for n in range(2, 41)], math.pi**2 / 6),
    ],
)
def test_a_rounded_sequence_that_comes_to_rest(sequence, truth):
    r = so.limit(sequence)
    assert r.converged
    assert abs(r.value - truth) <= r.error


CUTS = {
    "4 digits": lambda x: float(f"{x:.4g}"),
    "6 digits": lambda x: f"{x:.6g}",
    "8 decimals": lambda x: round(x, 8),
    "float32": lambda x: float(np.float32(x)),
}


@pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")
@pytest.mark.parametrize("count", [10, pytest.param(150, marks=pytest.mark.slow)])
@pytest.mark.parametrize("cut", CUTS)
@pytest.mark.slow
def test_a_batch_of_everyday_functions(cut, count):
    chance, converged = random.Random(f"{cut} {count}"), 0
    for _ in range(count):
        terms, g, truth = drawn(chance)
        r = so.resum([CUTS[cut](float(c)) for c in terms], g)
        converged += r.converged
        assert not r.converged or abs(r.value - truth) <= 10 * r.error, (terms, g)
    assert converged >= 0.8 * count


def test_a_whole_number_among_long_decimals_has_only_lost_its_zeros():
    with mpmath.workdps(40):
        terms = [str(x) for x in (mpmath.mpf(4), mpmath.pi, mpmath.e, mpmath.sqrt(2))]
    assert max(so.Series(terms).uncertainties) < 1e-38
