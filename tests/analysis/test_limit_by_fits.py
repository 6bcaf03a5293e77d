"""`limit` at any sizes or steps, against closed forms."""

import math
import random
import warnings
from fractions import Fraction
from itertools import accumulate

import pytest
import sympy
from truth import covers, distance

import symodm as so

UNEVEN = 16, 24, 32, 48, 64
ZETA_PRIME = "0.93754825431584375370"


@pytest.mark.parametrize(
    ("sequence", "options", "truth", "most"),
    [
        (lambda n: n * (2 ** (1 / n) - 1), {"order": 20}, sympy.log(2), 1e-7),
        (lambda n: n * math.log(1 + 1 / n), {"order": 25}, 1, 1e-6),
        (lambda n: (1 + 1 / n) ** n, {"sizes": (10, 20, 30, 50, 70, 100)}, sympy.E, 1e-5),
        (lambda h: (math.exp(h) - 1) / h, {"sizes": (0.5, 0.4, 0.3, 0.2, 0.1), "to": 0}, 1, 1e-4),
        (lambda n: n * math.sin(math.pi / n), {"sizes": (6, 12, 24, 48, 96), "powers": 2}, sympy.pi, 1e-9),
        (lambda n: -2 / n / math.sin(math.pi / 2 / n), {"sizes": UNEVEN}, -4 / sympy.pi, 1e-11),
        (lambda n: 1 + 2 * math.exp(-n / 5), {"sizes": (4, 6, 8, 12, 16, 24)}, 1, 1e-9),
        (lambda n: 2 + n**-0.83 - n**-1.83, {"sizes": (4, 6, 8, 12, 16, 24)}, 2, 1e-6),
        (lambda n: 1j + (2 + 1j) / (n + 1), {"sizes": UNEVEN, "powers": 1}, sympy.I, 1e-5),
        ([4.0, 5.2, 5.16, 5.028], {}, 5, 2),
        (list(accumulate((-1) ** k * math.log(k) / k**0.5 for k in range(1, 21))), {}, "0.1932888316392827", 1e-6),
    ],
)
def test_limits(sequence, options, truth, most):
    r = so.limit(sequence, **options)
    assert r.converged and distance(r.value, truth) < r.error + 1e-16 < most


def test_a_given_form_has_ten_digits_from_twenty_terms():
    root = so.limit(lambda n: (1 + 1 / sympy.sqrt(n)) ** sympy.sqrt(n), 20, powers="1/2")
    sums = list(accumulate(sympy.log(k).evalf(60) / k**2 for k in range(1, 21)))
    for r, truth in ((root, sympy.E), (so.limit(sums, logs=1), ZETA_PRIME)):
        assert covers(r, truth) and distance(r.value, truth) < 1e-10


def test_a_wrong_form_shows_in_the_error():
    assert covers(so.limit({n: 1 + Fraction(1, n) for n in UNEVEN}, powers=2), 1)


def test_the_order_of_the_sizes_does_not_matter():
    values = [1 + 1 / (n + 1) for n in UNEVEN]
    assert so.limit(values, UNEVEN).value == so.limit(values[::-1], sizes=UNEVEN[::-1]).value


def test_an_error_that_all_terms_share_is_that_of_the_limit():
    shifted = so.Series([1 + Fraction(1, n) for n in UNEVEN], covariance=[["1/10000"] * 5] * 5)
    assert float(so.limit(shifted, UNEVEN, powers=1).at_confidence(0.68).error) == pytest.approx(0.01, rel=0.3)


def test_noisy_sizes_are_covered():
    rng = random.Random(1)
    for _ in range(10):
        a, b, sizes = rng.gauss(0, 1), rng.gauss(0, 1), sorted(rng.sample(range(4, 100), 7))
        r = so.limit({n: f"{2 + a / n + b / n**2 + rng.gauss(0, 1e-5)} +/- 1e-5" for n in sizes}, powers=1)
        assert covers(r, 2) and r.error < 2e-3


def test_rounded_steps_with_half_powers_are_not_taken_for_a_taylor_series():
    with warnings.catch_warnings(action="ignore"):
        r = so.limit({1 / n: round(1 - 1.2 / (n + 2.8) ** 0.5, 4) for n in range(4, 17, 2)}, to=0)
    assert abs(r.value - 1) < r.error


@pytest.mark.parametrize("powers", [None, 1])
def test_a_logarithm_has_no_limit(powers):
    with pytest.warns(so.ConvergenceWarning):
        assert not so.limit(math.log, sizes=UNEVEN, powers=powers).converged


@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 50))])
def test_two_points_of_accumulation_are_no_limit(seed):
    rng = random.Random(seed)
    middle, gap, a, b, p = (
        rng.uniform(1, 5),
        rng.uniform(0.1, 2),
        rng.uniform(-1, 3),
        rng.gauss(0, 1),
        rng.choice((1, 2)),
    )
    terms = [middle + b / n + (-1) ** n * (gap + a / n**p) for n in range(1, rng.randint(10, 25))]
    with warnings.catch_warnings(action="ignore"):
        assert not so.limit(terms).converged


@pytest.mark.parametrize(
    ("options", "message"),
    [({"to": 0}, "needs the steps"), ({"to": 1}, "oo or 0"), ({"powers": -1}, "above 0"), ({"sizes": 3}, "a list")],
)
def test_refusals(options, message):
    with pytest.raises(so.SymodmError, match=message):
        so.limit([1, 2, 3], **options)
