"""The error bar covers the truth as often as it says, or the result is declined: the corpus, and the known traps."""

import json
import math
import operator
import random
from pathlib import Path
from statistics import mean, median

import corpus
import jobs
import mpmath
import pytest
import sympy
from truth import ISING, TRUE, covers, distance, honest, level, series, subject, truth_of

import symodm as so
from symodm._approximants.odm_pade import pade_families
from symodm._readings.viewing import views
from symodm._sums.task import request

pytestmark = pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")
METHODS = ["auto", "odm", "odm-pade", "odm-algebraic", "pade", "borel", "meijer-g", "weniger", "levin", "differential"]
DATA = Path(corpus.__file__).parent


def ratios(pairs):
    """Error over true error. The true values have about 70 digits, and neither can be told below that."""
    return [float(max(r.error, 1e-68) / max(distance(r, truth), 1e-68)) for r, truth in pairs if r.converged]


def has_a_likely_digit(r):
    """At the 90% level. A converged result has it at 99%."""
    return r.at_confidence(0.9).error < abs(r.value) / 2


def table(s, g, sigma=None):
    """The rows that the estimate read."""
    return request(so.Series(s, uncertainties=sigma and [sigma] * len(s))).at(g).summed()[0].rows


def real(name, g, order=None, bare=False, **options):
    """The sum of a series from physics, and its true value."""
    s = subject(name).series.truncate(order or subject(name).series.order)
    return so.resum(corpus.bare(s) if bare else s, g, **options), truth_of(name, g)


@pytest.mark.parametrize(("order", "digits"), [(8, 4.9), (20, 9.6), (50, 17.7)])
@pytest.mark.slow
def test_every_true_value(order, digits):
    rows = list(TRUE.items())[:: 1 + order // 50]  # `make calibrate` reports on them all
    pairs = [(so.resum(series(*row[:3], order), row[3]), truth) for row, truth in rows]
    found = ratios(pairs)
    assert len(found) >= 0.9 * len(pairs)
    assert mean(x >= 1 for x in found) >= 0.98 and min(found) >= 0.1
    assert median(ratios(pair for pair in pairs if pair[0].limited_by != "precision")) <= 100
    # Capped, so that the integrals that Borel sums exactly do not carry the mean.
    assert mean(min(-math.log10(distance(r, t) / abs(t) + 1e-99), 3 * digits) for r, t in pairs) >= digits


@pytest.mark.slow
def test_short_rounded_series_without_asymptotics():
    rows = [(row, truth) for row, truth in TRUE.items() if not row[3].startswith("inf")]
    blinded = (corpus.rounded(corpus.bare(series(*row[:3], 5 + i % 8)), 8) for i, (row, _) in enumerate(rows))
    pairs = [(so.resum(s, row[3]), truth) for s, (row, truth) in zip(blinded, rows)]
    found, usual = ratios(pairs), ratios((r.at_confidence(0.68), truth) for r, truth in pairs)
    assert mean(has_a_likely_digit(r) for r, _ in pairs) >= 0.8
    assert mean(x >= 1 for x in found) >= 0.95 and median(usual) <= 15


@pytest.fixture(scope="module")
def fresh_sums():
    work = [next(jobs.jobs(subject)) for subject in corpus.random_subjects(5, 77)]
    bare = [(corpus.bare(job.subject.series.truncate(job.order)), point) for job in work for point in job.points]
    return [(so.resum(s, point.g, side=point.side), point.truth) for s, point in bare]


def ratios_at(p, pairs):
    return ratios((r.at_confidence(p), truth) for r, truth in pairs if r.error > 1e-38 * abs(truth))


@pytest.mark.slow
def test_fresh_random_series_at_each_level(fresh_sums):
    assert mean(has_a_likely_digit(r) for r, _ in fresh_sums) > 0.6
    for p, low, high in (0.68, 0.58, 0.82), (0.95, 0.9, 1), (0.99, 0.97, 1):
        assert low <= mean(x >= 1 for x in ratios_at(p, fresh_sums)) <= high


@pytest.mark.slow
@pytest.mark.xfail(reason="at orders 5 to 9 the errors are wider than they need to be")
def test_fresh_random_series_have_narrow_errors(fresh_sums):
    assert all(median(ratios_at(p, fresh_sums)) <= most for p, most in ((0.68, 3), (0.95, 15), (0.99, 40)))


@pytest.mark.parametrize("operation", [operator.sub, operator.truediv])
@pytest.mark.slow
def test_differences_and_ratios_of_levels(operation):
    rows = [(row, truth) for row, truth in TRUE.items() if row[0] == "oscillator" and row[3].endswith("@0")]
    pairs = [(so.resum(series(*row[:3], 10 + i % 5), row[3]), truth) for i, (row, truth) in enumerate(rows)]
    rng = random.Random(0)
    with mpmath.workdps(70):
        combined = [[operation(*sides) for sides in zip(*rng.sample(pairs, 2))] for _ in range(150)]
    for p, low, high in ((0.68, 0.55, 0.9), (0.99, 0.97, 1)):
        assert low <= mean(x >= 1 for x in ratios((r.at_confidence(p), truth) for r, truth in combined)) <= high


@pytest.mark.parametrize("method", ["auto", "levin", "weniger"])
@pytest.mark.parametrize(("k", "small"), [(5, "1/100"), (3, "-1/100000"), (6, "1e-9"), (8, "2"), (7, "0"), (9, "-1e8")])
def test_one_small_term(method, k, small):
    terms = [(-1) ** j * math.factorial(j) for j in range(13)]
    with mpmath.workdps(150):
        truth = 4 * mpmath.exp(4) * mpmath.e1(4) + (mpmath.mpf(sympy.Rational(small)) - terms[k]) / 4**k
    r = so.resum([*terms[:k], sympy.Rational(small), *terms[k + 1 :]], "1/4", method)
    assert distance(r, truth) <= r.error
    assert k > 6 or distance(r, truth) < 1e-3


@pytest.mark.parametrize(
    ("terms", "truth"),
    [
        ([0, *(math.cos(k * math.pi / 8) / k**2 for k in range(1, 9))], "1.0666369340"),
        ([1 / (n * math.log(n) ** 2) for n in range(2, 22)], "2.1097428012"),
    ],
    ids=["a term that is zero by rounding", "logarithmic convergence"],
)
def test_slow_sums_on_the_circle(terms, truth):
    assert honest(so.resum(terms, 1), truth)


@pytest.mark.parametrize("bare", [False, True])
def test_the_epsilon_expansion(bare):
    nu, omega = (subject(name).series for name in ("eps-nu-N1", "eps-omega-N1"))
    for s, truth in ((1 / nu, "1.587375"), (omega, "0.82968")):
        assert covers(so.resum(corpus.bare(s) if bare else s, 1), truth)


@pytest.mark.parametrize("bare", [False, True])
@pytest.mark.parametrize("order", [10, 12, 16])
def test_a_drift_with_the_logarithm_of_g(order, bare):
    assert honest(*real("chord-diagrams", "1000", order, bare))


def test_branch_points_to_the_right():
    assert honest(*real("mathieu-a1", "inf"))


def test_series_arithmetic_keeps_what_follows():
    assert honest(so.resum(so.models.quartic(30).log(), 1000), mpmath.log(level(4, "1000")))
    shifted = so.resum(so.models.cubic(30) - sympy.S.Half, so.oo)
    assert covers(shifted, level(3, "inf")) and shifted.error < 1e-15 and shifted.form == "1/3 + g*(E + 1/2)"
    with mpmath.workdps(70):
        spacing = level(4, "inf", 2) - level(4, "inf")
    assert covers(so.resum(so.models.quartic(20, 2) - so.models.quartic(20), so.oo), spacing)


@pytest.mark.parametrize("record", json.loads((DATA / "phi4_d3.json").read_text()), ids=["N=0", "N=1"])
def test_ten_loops_in_three_dimensions(record):
    beta, eta, nu = (so.Series(record[name], action=record["action"]) for name in ("beta", "eta", "nu"))
    star = so.find_zero(beta, 1.4)
    for name, r in (("nu", so.resum(nu, star)), ("eta", so.resum(eta, star)), ("omega", star.slope)):
        published = so.Series([record["resummed"][name]]).uncertainties[0]
        assert has_a_likely_digit(r) and distance(r, record["true"][name].split("(")[0]) < r.error
        assert r.at_confidence(0.68).error < 3 * published


def test_a_term_beyond_the_trial_order():
    """Every approximant of order 20 is exact, and wrong."""
    with mpmath.workdps(200):
        truth = 20 * mpmath.exp(20) * mpmath.e1(20) + mpmath.mpf(10) ** 20 / 20**25
    terms = [(-1) ** k * math.factorial(k) + 10**20 * (k == 25) for k in range(41)]
    assert covers(so.resum(terms, "1/20"), truth)
    # Several late terms leave no approximant of the full order exact.
    terms = [term + 10**30 * (k in (30, 33, 37)) for k, term in enumerate(terms)]
    assert min(table(terms, "1/2"), key=lambda row: row.doubt).family.view.order == 40


def test_a_pole_beside_the_ray():
    """B = 1/(1 + t) + 1/((t − 5)² + 1) is its own Padé approximant, so only the quadrature can be wrong."""
    t = sympy.Symbol("t")
    transform = so.Series.from_expr(1 / (1 + t) + 1 / ((t - 5) ** 2 + 1), t, 12).coefficients
    with mpmath.workdps(70):
        pole = mpmath.mpc(-5, -1)
        truth = mpmath.e * mpmath.e1(1) + (mpmath.exp(pole) * mpmath.e1(pole)).imag
    assert covers(so.resum([c * math.factorial(k) for k, c in enumerate(transform)], 1), truth)


def test_noise_counts_against_each_approximant():
    assert all(row.noise > -8 for row in table(so.models.quartic(8).coefficients, "1/50", sigma="1/1000"))


def test_guesses_of_alpha_rise_with_the_growth():
    """Coefficients like (5k)! fix no function in the sector that a smaller α maps."""
    s = so.Series(so.models.oscillator(12, 16).coefficients)
    assert so.resum(s, "1e-6", "odm-pade").alpha >= 3
    assert min(family.mapping.alpha for family in pade_families(so.ODMPade(), views(s))) >= 3


def test_given_exponents_stand_beyond_the_cut():
    assert not any("guessed" in row.family.kind for row in table(so.models.cubic_integral(8), "5@9/8"))
    assert any("guessed" in row.family.kind for row in table(so.models.cubic_integral(8), 5))


@pytest.mark.parametrize("bare", [False, True])
@pytest.mark.parametrize("g", ["2@2", "3@5/2"])
def test_guessed_exponents_have_other_sheets(g, bare):
    s = so.models.cubic_integral(20)
    assert honest(so.resum(corpus.bare(s) if bare else s, g), TRUE["integral", 3, 0, g])


@pytest.mark.parametrize("g", ["1/100@3/5", "1/60@1/2", "1/100@9/10"])
@pytest.mark.slow
def test_behind_a_complex_singularity(g):
    """B = Re 1/(1 − t/t₀) with t₀ at the angle π/3. Beyond that angle its residue adds an exponential term."""
    with mpmath.workdps(120):
        modulus, turn = (mpmath.mpf(sympy.Rational(x)) for x in g.split("@"))
        near, far = (mpmath.expjpi(1 - turn + side / mpmath.mpf(3)) / modulus for side in (1, -1))
        truth = (
            near * mpmath.exp(near) * (mpmath.e1(near) + 2j * mpmath.pi) + far * mpmath.exp(far) * mpmath.e1(far)
        ) / 2
    s = so.Series([math.factorial(k) * sympy.cos(k * sympy.pi / 3) for k in range(24)])
    for method in ("auto", "pade"):
        r = so.resum(s, g, method)
        assert honest(r, truth) and (r.converged or g.endswith("9/10"))


@pytest.mark.parametrize("method", ["odm", so.ODM("stationary")], ids=str)
@pytest.mark.parametrize(("power", "g"), [(6, "inf"), (6, "1"), (8, "5")])
def test_plain_odm_stalls(method, power, g):
    assert honest(so.resum(so.models.oscillator(power, 55), g, method), level(power, g))


@pytest.mark.parametrize("method", ["auto", "odm", "pade", "weniger", so.ODM(rho="1/10")], ids=str)
@pytest.mark.parametrize("g", ["1/100@1", "1/100@5/4", "1/100@2", "1/20@3/2", "1/20@4"])
@pytest.mark.slow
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
@pytest.mark.slow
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
        assert has_a_likely_digit(r) and distance(r, truth) < 2 * r.error
    assert so.resum(eta, star).error > so.resum(eta, star.value).error


@pytest.mark.parametrize("method", [method for method in METHODS if method not in ("odm-algebraic", "differential")])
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
