"""Plots against ρ: the polynomials, the approximant, and the law of ρ_k."""

import gmpy2
from gmpy2 import mpc, mpfr

from .._analysis.convergence import fit_rho
from .._approximants.odm import Truncation
from .._kernels.horner import Horner
from .._kernels.power_series import derivative as differentiate
from .._kernels.quick_roots import quick_roots
from .._numbers.conversion import exact_bits, rounded
from .._numbers.coupling import CouplingLike, exact_coupling, locate
from .._numbers.points import Points
from .._numbers.precision import starting_bits, working
from .._numbers.way_in import rational
from .._odm.polynomial import own_mapping, polynomial_terms
from .._readings.viewing import literal_view
from .._runtime.errors import MAX_ORDER, whole_number
from .._runtime.progress import progress
from .._series.from_objects import is_rule
from .._series.series import Series, SeriesLike, as_series
from .._sums.task import request
from .axes import DOTS, Axes, axes, checked_style, curve, tau_unit
from .double_range import as_floats, common_power, per_power, signed_plot

#: Up to this order the zeros of P_k scatter widely.
_LOW_ORDER = 10


def _family(s: Series, k: int) -> Truncation:
    return Truncation(literal_view(s.truncate(whole_number(k, "k", 1, MAX_ORDER))), *own_mapping(s, "standard"))


def polynomial(
    s: SeriesLike,
    k: int,
    derivative: bool = False,
    *,
    tau: tuple[float, float] | None = None,
    ax: Axes | None = None,
    **style: object,
) -> Axes:
    """P_k, or dP_k/dτ, against τ = kρ/A, on a signed logarithmic scale.

    `tau` sets the range. A is the series' action, or else a rough estimate of it from the last coefficients.
    """
    s, line = as_series(s, k if is_rule(s) else None), {"linewidth": 1} | checked_style(style)
    family, (unit, formula) = _family(s, k), tau_unit(s, k)
    terms = polynomial_terms(s, k, "standard")
    p = Horner(differentiate(terms) if derivative else terms)
    with working(64):
        ends = [] if tau is None else [float(rational(end, "tau")) for end in tau]
        low, high = ends or (0.0, _reach(p, family, unit))
        count = min(max(400, 12 * k), 2000)
        taus = [low + (high - low) * (j + 0.5) / count for j in range(count)]
        rhos = [mpc(t * unit) for t in taus]
        values = [p(rho, p.log2_largest_term(rho) - 8 * k - 64).real * (unit if derivative else 1) for rho in rhos]
    name = rf"$dP_{{{k}}}/d\tau$" if derivative else f"$P_{{{k}}}$"
    return signed_plot(ax, taus, values, (rf"$\tau = {formula}$", name, ""), line)


def _reach(p: Horner, family: Truncation, unit: mpfr) -> float:
    """The usual range of τ. At a low order the largest zero may lie beyond it, and the range then ends behind that."""
    found = quick_roots([rounded(c) * unit**j for j, c in enumerate(p.terms)]) if 0 < p.degree <= _LOW_ORDER else []
    return max([float(family.lattice(8)[-1] / unit * 0.8), *(1.1 * z.real for z in found)])


def approximant(s: SeriesLike, k: int, g: CouplingLike, *, ax: Axes | None = None, **style: object) -> Axes:
    """The real part of the k-th approximant against ρ. It is flat where ODM works, at the level of the true sum."""
    s, line = as_series(s, k if is_rule(s) else None), {"linewidth": 1.2} | checked_style(style)
    family, job = _family(s, k), request(s).at(exact_coupling(g))
    best, tried = job(), family.lattice(per_octave=min(60, 6000 // k + 8), shift=0.1)
    with working(starting_bits(k)):
        where = locate(job.g)
        found = (
            family.values((rho,), Points([where]), (k,)).item() if where.modulus else exact_bits(best.value)
            for rho in progress(tried, "approximants")
        )
        points = [(mpfr(rho), value.real) for rho, value in zip(tried, found) if gmpy2.is_finite(value)]
        level = exact_bits(best.value).real if best.converged else points[len(points) // 2][1]
        rhos, offsets = [rho for rho, _ in points], [value - level for _, value in points]
    power = common_power(rhos)
    reference = "sum" if best.converged else "middle value"
    labels = per_power(r"$\rho$", power), f"approximant $-$ {reference}", f"order {k}, $g$ = {job.g!r}"
    return signed_plot(ax, as_floats(rhos, power), offsets, labels, line)


def rho_law(s: SeriesLike, order: int | None = None, *, ax: Axes | None = None, **style: object) -> Axes:
    """k Re ρ_k / A against k for the stationary zeros, with the fit of `fit_rho`."""
    s, line = as_series(s, order), checked_style(style)
    fit = fit_rho(s)
    orders, taus = zip(*fit.points)
    ax = axes(ax, "order $k$", f"${tau_unit(s, 1)[1]}$".replace(r"\rho", r"\,\mathrm{Re}\,\rho_k"))
    curve(ax, orders, taus, DOTS | {"label": "zeros of $P'_k$"} | line)
    law = f"${float(fit.mu):.3f} {-float(fit.correction):+.2f}\\,k^{{-{fit.exponent:.2g}}}$"
    ax.plot(orders, [fit(k) for k in orders], label=law)
    ax.legend()
    return ax
