"""Every numerical claim of the paper, by section, each computed afresh."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from statistics import fmean, linear_regression

import sympy

from .._analysis.branch_points import branch_points
from .._analysis.convergence import convergence_domain, fit_error, fit_rho
from .._analysis.large_order import large_order
from .._approximants.odm import ODM
from .._numbers.coupling import oo
from .._odm.polynomial import polynomial
from .._odm.saddle import balanced_mu, critical_mu, saddles
from .._reference.integral import integral
from .._reference.spectrum import energy
from .._series.series import Series
from .._sums.task import request
from .claim import Claim
from .study import CUBIC, INTEGRAL, deltas, exact, instanton, odm, on_the_cut, taus

#: α, the printed μ_c, its correction, and −λ_c.
_TABLE_I = [
    ("3/2", "4.031233504", "4.0312335030", "0.2429640300"),
    ("2", "4.466846120", "4.4668461275", "0.2136524524"),
    ("5/2", "4.895690188", "4.8956901865", "0.1896450439"),
    ("3", "5.3168634291", "5.3168634292", "0.1699396648"),
    ("4", "6.1359656420", None, "0.14003129119"),
]
#: k, the printed Re τ and Im τ, their corrections, and the printed δ_k**(1/k).
_TABLE_II = [
    (5, "3.3612", "0.7187", "4.13851", "0", "0.4910"),
    (10, "4.3300", "0", None, None, "0.6149"),
    (15, "4.3450", "0", "4.35518", "0.71749", "0.6480"),
    (20, "4.4210", "0.4544", None, None, "0.6526"),
    (25, "4.4954", "0.2984", None, None, "0.4972"),
    (30, "4.5365", "0.2260", None, None, "0.6819"),
    (35, "4.54721", "0.1800", None, None, "0.7008"),
    (40, "4.5509", "0.4522", None, None, "0.7064"),
    (45, "4.5580", "0.3706", None, None, "0.7004"),
    (50, "4.5698", "0.5774", None, "0.57702", "0.7019"),
    (55, "4.5840", "0", "4.58149", "0.25466", "0.7232"),
    (60, "4.5884", "0.4390", None, "0.44115", "0.7323"),
]
_WITH_THE_ZEROS = {10: "0.6153", 30: "0.6989", 60: "0.7324"}


def _table_one() -> Iterator[Claim]:
    for alpha, mu, right, lam in _TABLE_I:
        critical = critical_mu(alpha)
        yield Claim(f"μ_c at α = {alpha}", mu, critical.mu, right)
        yield Claim(f"−λ_c at α = {alpha}", lam, -exact(critical.lam))
    yield Claim(
        "μλ at the real saddle, which tends to −1 for μ → ∞ (printed: μ → 0)",
        "-1.000",
        1e6 * float(saddles(3, 1e6)[0].lam),
    )


def _table_two() -> Iterator[Claim]:
    for k, real, imaginary, right_real, right_imaginary, delta in _TABLE_II:
        yield Claim(f"k Re ρ_k / A at k = {k}", real, taus(k)[0].real, right_real)
        yield Claim(f"k Im ρ_k / A at k = {k}", imaginary, taus(k)[0].imag, right_imaginary)
        yield Claim(f"δ_k^(1/k) at k = {k}", delta, deltas("stationary")[k] ** (1 / k), comparable=False)
    late = [row for row in _TABLE_II if row[0] >= 30]
    printed, ours = (
        fmean(float(row[-1]) for row in late),
        fmean(deltas("stationary")[k] ** (1 / k) for k, *_ in late),
    )
    yield Claim("the trend of δ_k^(1/k): its mean from k = 30", f"{printed:.4f}", ours, within=0.02)
    for k, value in _WITH_THE_ZEROS.items():
        yield Claim(
            f"δ_k^(1/k) at k = {k}, with the zeros themselves (errata)",
            value,
            deltas("stationary")[k] ** (1 / k),
        )


def _integral() -> Iterator[Claim]:
    for k, printed in ((1, "-5/24"), (2, "385/1152")):
        yield Claim(f"coefficient of g^{k}", printed, INTEGRAL.coefficients[k])
    for k, row in ((1, ("1/2", "-5/24")), (2, ("3/8", "-35/48", "385/1152"))):
        for n, printed in enumerate(row):
            yield Claim(f"coefficient of ρ^{n} in P_{k}", printed, polynomial(INTEGRAL, k).nth(n))
    yield Claim("A, from the coefficients", "2/3", large_order(Series(INTEGRAL.coefficients)).action, within=1e-9)
    yield Claim("z_0", "1.1212331717419689582", integral(3, oo))
    first = [
        ("2.4", "", "1.15709373"),
        ("1.0909", "", "1.26825944"),
        ("0.7058", "0.1866", "1.18358984"),
        ("0.5894", "0.2633", "1.08048484"),
    ]
    for k, (real, imaginary, value) in enumerate(first, 1):
        result = request(INTEGRAL, ODM(rho="stationary"), k).at(oo)()
        yield Claim(f"Re ρ_{k}", real, result.rho.real)
        if imaginary:
            yield Claim(f"Im ρ_{k}", imaginary, result.rho.imag)
        yield Claim(f"approximant {k} to z_0", value, result)
    balance = balanced_mu(3)
    real_saddle, upper, _ = saddles(3, balance.mu)
    yield Claim("balanced μ", "4.62987613", balance.mu)
    yield Claim("real saddle", "-0.1897168", real_saddle.lam)
    yield Claim("complex saddle, real part", "0.8448584", upper.lam.real)
    yield Claim("complex saddle, imaginary part", "1.386261", upper.lam.imag)
    yield Claim("predicted rate", "0.775", balance.rate)
    yield Claim("fitted limit of k Re ρ_k / A", "4.65 ± 0.03", fit_rho(INTEGRAL, 60).mu)
    yield Claim("fitted rate", "0.78 ± 0.02", fit_error(INTEGRAL, order=60).rate)
    yield Claim("power of k in ln λ^k, which is 1 − 1/α", "3/5", 1 - 1 / sympy.Rational(INTEGRAL.alpha), "2/3")


def _strong_coupling() -> Iterator[Claim]:
    s = CUBIC.truncate(55)
    yield Claim("coefficient of g", "11/216", s.coefficients[1], "11/288")
    yield Claim("coefficient of g^2", "-155/384", s.coefficients[2], "-155/13824")
    yield Claim("A, from the coefficients", "24/5", large_order(Series(s.coefficients)).action, within=1e-7)
    free = fit_rho(s)
    yield Claim("μ of the free fit", "5.5 ± 0.2", free.mu)
    yield Claim("correction of the free fit", "6.0 ± 0.5", free.correction)
    by_free_fit = request(s, ODM(rho=lambda k: free(k) * 4.8 / k)).at(oo)()
    yield Claim("ε_0 with the free fit", "0.3727 ± 0.0003", by_free_fit)
    limit = energy(3, oo)
    points = [
        (step.order, math.log(abs(float(step.value) / float(limit) - 1)))
        for step in by_free_fit.history
        if step.order > 9
    ]
    yield Claim("rate with the free fit", "0.94", math.exp(linear_regression(*zip(*points)).slope), within=0.03)
    yield Claim("rate of divergence at μ = 5.5", "1.2", saddles("5/2", 5.5)[0].rate)
    yield Claim("correction with μ = μ_c", "3.02", fit_rho(s, mu=critical_mu("5/2").mu).correction, within=0.6)
    yield Claim("ε_0 at order 55", "0.37255 ± 0.00004", odm(oo))
    yield Claim("ε_0 from the Schrödinger equation", "0.372545791", limit, "0.37254579045220709825")
    error = fit_error(s)
    yield Claim("amplitude of the error", "0.00092", error.amplitude, within=0.0004)
    yield Claim("C, the coefficient of k^(3/5) in the error", "-0.292", error.C, within=0.05)
    yield Claim("frequency of the error", "4.02", error.frequency, within=0.05)
    yield Claim("shift of its phase", "1.20", (math.pi - error.phase) / error.frequency, within=0.1)


def _finite_coupling() -> Iterator[Claim]:
    s, g = CUBIC.truncate(55), sympy.Rational(288, 49)
    root = (4.8 * float(critical_mu("5/2").mu)) ** 0.4
    yield Claim("R^(2/5)", "3.535", root)
    yield Claim(
        "E_0(5), mean of orders 54 and 55",
        "0.60168393320519(6)",
        (exact(odm(5, 54).value) + exact(odm(5).value)) / 2,
    )
    rates = {x: -float(fit_error(s, x).C) for x in (1, 5, oo)}
    yield Claim("coefficient of k^(3/5) at g = 5", "2.10", rates[5], within=0.3)
    yield Claim("its change from g = ∞", "1.81", rates[5] - rates[oo], within=0.3)
    yield Claim("the change in theory", "1.86", root / 5**0.4)
    yield Claim("E_0(1) from the Schrödinger equation", "0.53078175930417667113556", energy(3, 1))
    yield Claim("E_0(1) at order 55", "0.53078175930417667113565", odm(1))
    yield Claim("coefficient of k^(3/5) at g = 1", "3.85", rates[1], within=0.5)
    yield Claim("the same in theory, with the printed C", "3.82", root + 0.292)
    yield Claim("λ² of Bender and Weniger at g = 288/49, which is g/288", "1/7", g / 288, "1/49")
    truth = 49 * (exact(energy(3, g, digits=40)) - sympy.S.Half)
    for k, value, shift in (
        (54, "0.6127381063888", "5.524167213054"),
        (55, "0.6127381063891", "5.524167213068"),
    ):
        yield Claim(f"E_0(288/49) at order {k}", value, odm(g, k))
        yield Claim(f"ΔE_0 at order {k}", shift, 49 * (exact(odm(g, k).value) - sympy.S.Half))
    # Their order counts the terms of ΔE_0, which starts one power of g later.
    for k, shift in ((54, "5.5241683"), (192, "5.52416721306031")):
        yield Claim(
            f"ΔE_0 by Padé at order {k}",
            shift,
            49 * (exact(request(CUBIC, "pade", k + 1).at(g)().value) - sympy.S.Half),
        )
    miss = abs(49 * (exact(odm(g, 192).value) - sympy.S.Half) - truth)
    yield Claim("error of ΔE_0 by ODM at order 192, in units of 1e-22 (printed: a few)", "3 ± 2", miss * 10**22)
    yield Claim("ΔE_0 from the Schrödinger equation", "5.5241672130602221133", truth)


def _negative_axis() -> Iterator[Claim]:
    limit = exact(energy(3, oo)) * sympy.exp(sympy.I * sympy.pi / 5).evalf(30)
    solved = exact(energy(3, "-21.6"))
    for what, value, real, imaginary in [
        ("E_0 / |g|^(1/5) at g = −∞", limit.expand(), ("0.301396", None), ("0.218977", None)),
        ("E_0(−21.6), solved", solved, ("0.554053519", "0.5540535185"), ("0.351401778", "0.3514017776")),
        ("E_0(−21.6) at order 55", exact(odm("-21.6").value), ("0.5540544", None), ("0.351399", None)),
        ("E_0(−5) at order 55", exact(odm(-5).value), ("0.4338906", None), ("0.1838582", None)),
        ("E_0(−1) at order 55", exact(odm(-1).value), ("0.4425200442", None), ("0.015517927", None)),
    ]:
        yield Claim(f"Re {what}", real[0], sympy.re(value), real[1])
        yield Claim(f"Im {what}", imaginary[0], sympy.im(value), imaginary[1])
    weak = {g: float(request(CUBIC, "odm-pade", 100).at(g)().value.imag) for g in (-0.1, -0.2)}
    for g, width in weak.items():
        yield Claim(
            f"Im E_0({g}) over the instanton formula, which neglects O(g²)",
            "1",
            width / instanton(g),
            within=g * g / 5,
        )
    slopes = [(weak[g] / instanton(g) * (1 + 169 / 576 * g) - 1) / g for g in (-0.1, -0.2)]
    yield Claim("its first correction, extrapolated to g = 0", "169/576", 2 * slopes[0] - slopes[1], within=0.002)
    results = list(on_the_cut().values())
    yield Claim(
        f"couplings out of {len(results)} where Im E_0 is not positive",
        "0",
        sum(r.value.imag <= r.error for r in results),
    )
    yield Claim(
        "steps in which it fails to fall towards g = 0",
        "0",
        sum(a.value.imag >= b.value.imag for a, b in pairwise(results)),
    )


def _singularities() -> Iterator[Claim]:
    s = CUBIC.truncate(55)
    bound = convergence_domain(s).bound
    yield Claim("bound on Re g^(−2/5), from our fit of C", "-0.0826", bound, within=0.015)
    printed = 0.292 / (4.8 * float(critical_mu("5/2").mu)) ** 0.4
    yield Claim("the bound from the printed C", "-0.0826", -printed)
    yield Claim("the factor of the domain near g = ∞, from the printed bound", "510.0", 0.0826**-2.5)
    crossing = exact(branch_points(s)[0].value)
    yield Claim("radius of the strong-coupling series in g^(−2/5)", "0.0826", abs(crossing), "1.16234")
    yield Claim("the nearest level crossing, as g^(−4/5) (errata)", "-1.3510415966", sympy.re((crossing**2).expand()))


SECTIONS: dict[str, Callable[[], Iterator[Claim]]] = {
    "Table I: the critical μ": _table_one,
    "Table II: zeros and errors for the integral": _table_two,
    "The integral": _integral,
    "The oscillator at strong coupling": _strong_coupling,
    "Finite coupling, and the comparison with Padé": _finite_coupling,
    "The negative axis": _negative_axis,
    "Convergence and singularities": _singularities,
}
