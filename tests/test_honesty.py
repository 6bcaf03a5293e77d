"""The error bar covers the truth, or the result is declined: a slice of the corpus, and the known traps."""

import math
from statistics import mean, median

import corpus
import mpmath
import pytest
import sympy
from calibrate import blinded
from truth import ISING, TRUE, covers, distance, honest, level, series

import symodm as so

pytestmark = pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")
METHODS = ["auto", "odm", "odm-pade", "pade", "borel", "weniger", "levin"]


def ratios(pairs):
    """Error over true error. The true values have about 70 digits, and neither can be told below that."""
    return [float(max(r.error, 1e-68) / max(distance(r, truth), 1e-68)) for r, truth in pairs if r.converged]


@pytest.mark.parametrize(("order", "digits"), [(8, 4.9), (20, 9.6), (50, 17.7)])
def test_every_true_value(order, digits):
    pairs = [(so.resum(series(*row[:3], order), row[3]), truth) for row, truth in TRUE.items()]
    found = ratios(pairs)
    assert len(found) >= 0.9 * len(pairs)
    assert mean(x >= 1 for x in found) >= 0.98 and min(found) >= 0.1 and median(found) <= 100
    # Capped, so that the integrals that Borel sums exactly do not carry the mean.
    assert mean(min(-math.log10(distance(r, t) / abs(t) + 1e-99), 3 * digits) for r, t in pairs) >= digits


def test_short_rounded_series_without_asymptotics():
    rows = [(row, truth) for row, truth in TRUE.items() if not row[3].startswith("inf")]
    found = ratios(
        (so.resum(blinded(series(*row[:3], 5 + i % 8)), row[3]), truth) for i, (row, truth) in enumerate(rows)
    )
    assert len(found) >= 0.8 * len(rows) and mean(x >= 1 for x in found) >= 0.95 and median(found) <= 30


def test_a_slice_of_the_corpus():
    cases = [
        (x, x.couplings[(3 * i + j) % len(x.couplings)], k)
        for i, x in enumerate(corpus.tuning[::2])
        for j, k in enumerate((7, 18))
    ]
    found = ratios((so.resum(x.series(k), g), x.truth(g, 30 if x.name.startswith("x^") else 70)) for x, g, k in cases)
    assert len(found) >= 0.85 * len(cases) and mean(x >= 1 for x in found) >= 0.95 and min(found) >= 0.1


@pytest.mark.parametrize("method", ["odm", so.ODM("stationary")], ids=str)
@pytest.mark.parametrize(("power", "g"), [(6, "inf"), (6, "1"), (8, "5")])
def test_plain_odm_stalls(method, power, g):
    assert honest(so.resum(so.models.oscillator(power, 55), g, method), level(power, g))


@pytest.mark.parametrize("method", ["auto", "odm", "pade", "weniger", so.ODM(rho="1/10")], ids=str)
@pytest.mark.parametrize("g", ["1/100@1", "1/100@5/4", "1/100@2", "1/20@3/2", "1/20@4"])
def test_weak_coupling_taken_round_the_origin(method, g):
    r = so.resum(so.models.cubic_integral(30), g, method)
    assert honest(r, so.reference.integral(3, g, 60)) and (r.converged or r.reason)


@pytest.mark.parametrize("g", ["1/50@3/2", "1/30@2", "1/16@3/2", "1/2@2"])
def test_past_the_level_crossings(g):
    assert honest(so.resum(so.models.quartic(40), g), so.reference.energy(4, g))


@pytest.mark.parametrize("order", [8, 40])
def test_a_logarithm_at_infinity(order):
    s = so.Series([(-1) ** k * math.factorial(k) for k in range(order + 1)], alpha=2, beta=-1)
    assert not so.resum(s, so.oo).converged and not so.resum(s, so.oo, "odm").converged
    with mpmath.workdps(150):
        truth = mpmath.exp(mpmath.mpf(1) / 1000) * mpmath.e1(mpmath.mpf(1) / 1000) / 1000
    assert all(honest(so.resum(s, 1000, method), truth) for method in METHODS)


@pytest.mark.parametrize(("alpha", "beta"), [(2, "1/3"), (3, "1/3"), ("3/2", "1/2"), ("3/2", "0.33"), (2, 0)])
def test_wrong_exponents(alpha, beta):
    s = so.Series(so.models.quartic(30).coefficients, alpha=alpha, beta=beta)
    assert covers(so.resum(s, 5), level(4, "5")) and honest(so.resum(s, 1000), level(4, "1000"))
    limit = so.resum(s, so.oo)
    assert covers(limit, level(4, "inf")) if beta == "1/3" else "beta" in limit.reason


def test_a_wrong_equivalent_form():
    s = so.models.quartic(30).with_form(1, 1, "5/4")
    assert covers(so.resum(s, so.oo), level(4, "inf"))
    assert all(r.method != "exact" for r in so.strong_coupling(s, 4))


@pytest.mark.parametrize("method", METHODS)
def test_a_series_of_one_sign_on_its_cut(method):
    s = so.Series([c * (-1) ** k for k, c in enumerate(so.models.cubic(30).coefficients)], alpha="5/2", beta="1/5")
    r, truth = so.resum(s, 1, method), level(3, "1@1")
    assert honest(r, truth) and honest(r, truth.conjugate())
    assert covers(so.resum(s, "-1/8", method), level(3, "1/8"))
    if method == "auto":
        assert r.limited_by == "cut" and "ambiguous" in repr(r)


@pytest.mark.parametrize("n", [0, 3])
def test_fifty_floats(n):
    r = so.resum(so.Series([float(c) for c in so.models.quartic(50, n).coefficients]), 10)
    assert covers(r, so.reference.energy(4, 10, n)) and r.error < 1e-5
    assert r.limited_by == "input" and (r.alpha, r.beta) == (sympy.Rational(3, 2), sympy.Rational(1, 3))


def test_stated_uncertainties_reach_the_error():
    exact = so.models.quartic(12)
    spread = [abs(c) / 1000 for c in exact.coefficients]
    r = so.resum(so.Series(exact, uncertainties=spread), 1)
    for signs in ([1] * 13, [1, -1] * 7, [1, 1, -1] * 5):
        moved = so.Series(
            [c + u * sign for c, u, sign in zip(exact.coefficients, spread, signs)], alpha="3/2", beta="1/3"
        )
        assert covers(so.resum(so.Series(moved, uncertainties=spread), 1), level(4, "1"))
    assert r.limited_by == "input" and 5e-4 < r.error < 5e-2


@pytest.mark.parametrize("action", [None, "6.76707965"])
def test_the_ising_exponents_against_the_conformal_bootstrap(action):
    beta, eta, nu = (so.read_series(ISING / f"ising3d_{name}.txt", action=action) for name in ("beta", "eta", "nu"))
    star = so.find_zero(beta, 1.4)
    assert distance(star, "1.411") < 0.015 and distance(so.resum(nu, star), "0.62997") < 0.004
    for r, truth in (
        (so.resum(nu, star), "0.62997"),
        (so.resum(eta, star), "0.036298"),
        (star.slope, "0.8297"),
    ):
        assert r.converged and distance(r, truth) < 2 * r.error
    assert so.resum(eta, star).error > so.resum(eta, star.value).error


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("order", [1, 2, 3, 4, 7])
def test_approximants_that_stand_still_by_chance(method, order):
    assert honest(so.resum(so.models.quartic(order), 1, method), level(4, "1"))
    with mpmath.workdps(80):
        truth = mpmath.e * mpmath.e1(1)
    assert honest(so.resum([(-1) ** k * math.factorial(k) for k in range(order + 1)], 1, method), truth)
    assert honest(so.resum([1, 0, 0, 0, 1], 2, method), 17)


@pytest.mark.parametrize("known", [True, False])
def test_approximants_that_cannot_feel_the_correction(known):
    """The coefficients of x⁷ grow like (5k)!, so ρ is tiny, and with β = 0 every approximant stays near E_0."""
    s = so.models.oscillator(7, 30)
    assert honest(so.resum(s if known else so.Series(s.coefficients), 6 * 10**6), so.reference.energy(7, 6 * 10**6))
