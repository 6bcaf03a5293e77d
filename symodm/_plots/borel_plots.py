"""The Borel plane: the singular points among the poles of a Padé approximant."""

from collections.abc import Sequence

from gmpy2 import mpq

from .._analysis.borel_singularities import BorelPlane
from .._numbers.conversion import exact_bits
from .._numbers.precision import Number, working
from .._result.result import Result
from .._series.series import SeriesLike, as_series
from .axes import DOTS, Axes, axes, checked_style, curve, legend_below, once
from .double_range import as_floats, common_power, parts_as_floats, per_power

#: The plot reaches no farther than so many times the nearest singular point.
_WIDEST = 20


def borel_plane(s: SeriesLike, order: int | None = None, *, ax: Axes | None = None, **style: object) -> Axes:
    """The singular points of Σ E_k t**k / (mk)!, with their errors and exponents, among its Padé poles.

    A row of poles stands for a cut. A lone pole with no cross on it is most likely spurious.
    """
    line = checked_style(style)
    plane = BorelPlane(as_series(s, order))
    results, poles = plane.singularities(), plane.poles()
    points = [exact_bits(r.value) for r in results]
    power = common_power([reach := _reach(points, poles)])
    ax = axes(ax, per_power("Re $t$", power), per_power("Im $t$", power), _formula(plane.growth))

    (xs, ys), [edge, *errors] = (
        parts_as_floats(points, power),
        as_floats([reach, *(exact_bits(r.error) for r in results)], power),
    )
    ax.plot([0, 9 * edge], [0, 0], color="C1", linewidth=1, label=once(ax, "$g > 0$"))
    curve(ax, *parts_as_floats(poles, power), DOTS | {"color": "C0", "label": once(ax, "Padé poles")})
    crosses = {"marker": "x", "markersize": 8, "color": "C3", "label": once(ax, "singular points and exponents")}
    color = curve(ax, xs, ys, DOTS | crosses | line).get_color()
    ax.errorbar(xs, ys, errors, errors, fmt="none", color=color, linewidth=0.8)
    for i, (result, x, y) in enumerate(zip(results, xs, ys)):
        if result.exponent.converged:
            offset, align = ((-8, -3), "right") if y else ((0, -16 if i % 2 else 9), "center")
            ax.annotate(_short(result.exponent), (x, y), offset, textcoords="offset points", ha=align, color=color)
    height = max([0.6 * edge, *(1.25 * abs(y) for y in ys if abs(y) < edge)])
    ax.set(xlim=(-edge, edge), ylim=(-height, height))
    legend_below(ax)
    return ax


def _reach(points: Sequence[Number], poles: Sequence[Number]) -> Number:
    """Far enough for the singular points, or without any for the nearer half of the poles."""
    with working(64):
        sizes = sorted(map(abs, points)) or sorted(map(abs, poles))[: len(poles) // 2 + 1] or [1]
        return max(2.5 * sizes[0], 1.25 * max(size for size in sizes if size <= _WIDEST * sizes[0]))


def _formula(m: mpq) -> str:
    top = "k" if m.numerator == 1 else f"{m.numerator}k"
    factorial = "k" if m == 1 else f"({top})" if m.denominator == 1 else f"({top}/{m.denominator})"
    return rf"$B(t) = \Sigma\, E_k t^k / {factorial}!$"


def _short(exponent: Result) -> str:
    """At most two decimals, and the error where that shows."""
    if exponent.error > 0.005:
        return str(exponent).replace("-", "−")
    return (f"{exponent:.2f}" if exponent.value.imag else f"{round(float(exponent), 2) + 0:g}").replace("-", "−")
