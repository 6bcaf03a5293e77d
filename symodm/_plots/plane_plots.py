"""Plots of complex planes: the zeros in τ, the cut in λ, and the domain of convergence in g**(−1/α)."""

import cmath
import math
from bisect import bisect

import numpy as np
import sympy

from .._analysis.branch_points import branch_points
from .._analysis.convergence import convergence_domain
from .._numbers.aliases import ByName, NumberLike
from .._numbers.precision import Number, working
from .._odm.inversion import Inverse, sees_the_cut
from .._odm.mapping_choice import mapping_for
from .._odm.rules import rho_by_rule
from .._odm.zeros import isolated_zeros
from .._runtime.errors import checked_order
from .._series.from_objects import is_rule
from .._series.knowledge import checked_alpha
from .._series.series import SeriesLike, as_series, content, holds_terms
from .axes import DOTS, Axes, axes, checked_style, curve, legend_below, once, tau_unit
from .double_range import common_power, parts_as_floats, per_power


def zeros(s: SeriesLike, k: int, derivative: bool = False, *, ax: Axes | None = None, **style: object) -> Axes:
    """The zeros of P_k, or of P′_k, in the plane of τ = kρ/A. A ring marks the one that its rule chooses."""
    s, line = as_series(s, k if is_rule(s) else None), checked_style(style)
    unit, formula = tau_unit(s, checked_order(k))
    with working(64):
        chosen = rho_by_rule("stationary" if derivative else "zero", s, k, "standard") / unit
        taus = [zero.estimate / unit for zero in isolated_zeros(s.truncate(k), bool(derivative), "standard")]
    power = common_power(taus)
    x_label, y_label = (per_power(rf"{part} $\tau$", power) for part in ("Re", "Im"))
    name = f"P{chr(39) * bool(derivative)}_{{{k}}}"
    ax = axes(ax, x_label, y_label, rf"zeros of ${name}$,  $\tau = {formula}$")

    def draw(points: list[Number], look: ByName) -> None:
        ax.plot(*parts_as_floats(points, power), **DOTS | look)

    draw(taus, {"label": "zeros"} | line)
    draw([chosen], {"markersize": 11, "fillstyle": "none", "color": "C3", "label": once(ax, r"chosen $\rho_k$")})
    legend_below(ax)
    return ax


def cut(
    s: "SeriesLike | NumberLike", *, mapping: str | sympy.Expr = "standard", ax: Axes | None = None, **style: object
) -> Axes:
    """The image of the cut, g < 0, in the plane of λ. `s` is a Series, or just α."""
    line = checked_style(style)
    alpha = content(as_series(s)).known.alpha if holds_terms(s) else checked_alpha(s)
    chosen = mapping_for(mapping, alpha)
    with np.errstate(all="ignore"):
        # The points crowd round the corner where λ leaves the real axis, and stay just above the cut.
        logarithms = np.arange(-12000, 12000)[:, None] / 1000
        corner = logarithms[bisect(logarithms[:-1], False, key=lambda e: sees_the_cut(chosen, e)[0])]
        steps, turns = np.arange(-200, 200) / 200, np.full(400, 1 - 1e-6)
        exponents = corner + 8 * steps**3 * np.where(steps > 0, float(chosen.alpha), 1)
        upper = Inverse(chosen, np.exp(exponents + 1j * np.pi * turns), turns).lam.tolist()
    ax = axes(ax, r"Re $\lambda$", r"Im $\lambda$", rf"$\alpha = {chosen.alpha}$")
    curve = [1, *reversed(upper), 0, *(z.conjugate() for z in upper), 1]
    x, y = [z.real for z in curve], [z.imag for z in curve]
    line = {"color": "C0", "label": "$g < 0$"} | line
    ax.fill(x, y, color=line["color"], linewidth=0, alpha=0.12, label=once(ax, "first sheet"))
    ax.plot(x, y, **line)
    ax.plot([0, 1], [0, 0], color="C1", label=once(ax, "$g > 0$"))
    circle = [cmath.rect(1, 2 * math.pi * j / 200) for j in range(201)]
    ax.plot(*parts_as_floats(circle, 0), ":", color="grey", label=once(ax, r"$|\lambda| = 1$"))
    ax.set_aspect("equal", adjustable="datalim")
    legend_below(ax)
    return ax


def domain(s: SeriesLike, order: int | None = None, *, ax: Axes | None = None, **style: object) -> Axes:
    """Where plain ODM converges, in the plane of x = g**(−1/α), with the first sheet and the branch points."""
    s, line = as_series(s, order), checked_style(style)
    region, points = convergence_domain(s), [complex(r) for r in branch_points(s)]
    bound, alpha = max(region.bound, region.crossing), region.alpha
    reach = 1.5 * max([abs(x) for x in points] + [abs(bound) if math.isfinite(bound) else 1])
    wide = 2 * reach
    ax = axes(ax, "Re $x$", "Im $x$", f"$x = g^{{{-1 / alpha}}}$")
    label = "converges" if math.isfinite(bound) else "converges everywhere"
    ax.axvspan(max(bound, -3 * wide), 3 * wide, alpha=0.12, facecolor=line.get("color"), label=line.pop("label", label))
    if math.isfinite(region.bound):
        ax.axvline(region.bound, linestyle=":", color="grey", label="fitted bound")
    edge = 6 * wide * complex(math.cos(math.pi / alpha), math.sin(math.pi / alpha))
    ax.plot([edge.real, 0, edge.real], [edge.imag, 0, -edge.imag], "--", color="C0", label="$g < 0$")
    ax.plot([0, 3 * wide], [0, 0], color="C1", label="$g > 0$")
    if points:
        crosses = DOTS | {"marker": "x", "color": "C3", "markersize": 8, "label": "branch points"}
        curve(ax, [x.real for x in points], [x.imag for x in points], crosses | line)
    ax.set(xlim=(-wide, wide), ylim=(-reach, reach))
    legend_below(ax)
    return ax
