"""Plots of sums: the error against the order, and the function with its error band."""

import math
from collections.abc import Iterable
from operator import mul

import numpy as np

from .._display.text import level_text
from .._engine.methods import MethodLike, listed, name_of
from .._function.function import Function
from .._numbers.aliases import ByName, NumberLike
from .._numbers.conversion import exact_bits, rounded
from .._numbers.coupling import CouplingLike, Point, exact_coupling
from .._numbers.precision import bits_of, working
from .._numbers.several import flattened, is_many, several
from .._numbers.uncertainty import CONFIDENCE, USUAL
from .._numbers.way_in import Measured, checked_confidence, measured
from .._result.result import Result
from .._runtime.errors import SymodmError, checked_order
from .._runtime.progress import progress
from .._series.from_objects import is_rule
from .._series.series import SeriesLike, as_series
from .._sums.compare import compare
from .._sums.general_sums import any_request
from .axes import Axes, axes, checked_style, curve, once
from .curves import drawn_sums
from .double_range import LogScale, as_floats, common_power, log10, parts_as_floats, per_power, shared_power

_ORDERS_SHOWN = 16


def errors(
    s: SeriesLike,
    g: CouplingLike,
    methods: MethodLike | Iterable[MethodLike] = ("pade", "weniger", "borel", "odm", "odm-pade"),
    *,
    truth: NumberLike | None = None,
    orders: Iterable[int] | None = None,
    side: int | None = None,
    confidence: float | str = CONFIDENCE,
    ax: Axes | None = None,
    **style: object,
) -> Axes:
    """The true error of each method against the order (solid), and its own estimate at `confidence` (dotted).

    Without `truth`, the best sum of the whole series stands in for it, and errors below that sum's own are left out.
    `side` is as for `resum`.
    """
    given_orders = [] if orders is None else sorted(map(checked_order, several(orders)))
    s = as_series(s, max(given_orders, default=None) if is_rule(s) else None, general=True)
    methods = listed(methods)
    point, known = exact_coupling(g), None if truth is None or isinstance(truth, Result) else measured(truth, "truth")
    level, look = checked_confidence(confidence), checked_style(style)
    job = any_request(s, side=side).at(point)
    step = max(1, s.order // _ORDERS_SHOWN)
    orders = given_orders or sorted(range(s.order, 1, -step))
    rows = [compare(s, point, order, methods, side=side).at_confidence(level) for order in progress(orders, "orders")]
    judge = known or (truth if isinstance(truth, Result) else job())
    curves = {
        i: ([_log_distance(r, judge) for r in results], [log10(exact_bits(r.error)) for r in results])
        for i, results in enumerate(zip(*rows))
    }
    scale = LogScale.of([size for actual, estimates in curves.values() for size in actual + estimates])
    ax = axes(ax, "order", scale.label("absolute error"), f"$g$ = {job.g!r}")
    given = look.pop("label", None)
    for i, (actual, estimates) in curves.items():
        if not all(map(math.isnan, estimates + actual)):
            name = name_of(methods[i])
            label = name if given is None else given if len(methods) == 1 else f"{given}, {name}"
            line = curve(ax, orders, scale.places(actual), {"marker": "o", "markersize": 3, "label": label} | look)
            ax.plot(orders, scale.places(estimates), ":", color=line.get_color(), alpha=line.get_alpha())
    ax.plot([], [], ":", color="grey", label=once(ax, f"its estimate ({level_text(level)})"))
    if scale.name == "log":
        ax.set_yscale("log")
    ax.legend(fontsize="small", ncols=2, loc="lower left")
    return ax


def _log_distance(result: Result, truth: Result | Measured) -> float:
    """NaN where the uncertainty of the truth hides it."""
    value = exact_bits(result.value)
    with working(bits_of(value) + 64):
        if isinstance(truth, Result):
            distance, blur = abs(value - exact_bits(truth.value)), exact_bits(truth.error)
        else:
            distance, blur = abs(value - rounded(truth.value)), rounded(truth.stated)
        return log10(distance) if distance > blur else math.nan


def function(
    s: SeriesLike,
    couplings: Iterable[CouplingLike],
    method: MethodLike = "auto",
    *,
    side: int | None = None,
    confidence: float | str = CONFIDENCE,
    ax: Axes | None = None,
    **style: object,
) -> Axes:
    """E(g) with its error bands at `confidence` and, darker, at 68%, and its imaginary part if it has one.

    Where the sum does not converge, the curve is faint and crosses mark the axis, unless the error is small on the
    scale of the plot. Real couplings are drawn against g, and many of them as the smooth `symodm.function`. Others
    are drawn against the part of g that varies: its real or imaginary part, its angle, or else its modulus. `side` is
    as for `resum`.
    """
    if isinstance(s, Function):
        raise SymodmError(
            "this plot takes a series: a function draws itself in a notebook, or plot f(g) and f.error(g)"
        )
    asked, level, look = any_request(s, method, side=side), checked_confidence(confidence), checked_style(style)
    jobs = [asked.at(g) for g in flattened(couplings)] if is_many(couplings) else []
    points = [job.rough for job in jobs]
    if not points or any(point.infinite for point in points):
        raise SymodmError("the plot needs a list of finite couplings, such as [0.1, 0.2, 0.5, 1]")
    levels = [level, USUAL][: 1 + (level > USUAL)]
    sums = drawn_sums(asked, jobs, levels)
    x, x_label, x_scale = _abscissa(points)
    trusted = [point.value for point in sums if point.converged]
    # Near a zero of E no digit stands, yet the error may be small on the scale of the plot.
    scale = max(map(log10, filter(None, trusted)), default=-math.inf) - 1
    shown = [point.converged or log10(point.errors[0]) < scale for point in sums]
    power = shared_power(trusted, ax, "$E(g)$")
    spreads = {p: as_floats([point.errors[i] for point in sums], power) for i, p in enumerate(levels)}
    ax = axes(ax, x_label, per_power("$E(g)$", power))
    is_complex = any(value.imag for value in trusted)
    given = look.pop("label", None)
    for name, part in zip(("Re", "Im")[: 1 + is_complex], parts_as_floats([point.value for point in sums], power)):
        look["label"] = f"{name} {given or '$E$'}" if is_complex else given or "sum"
        dashed = {"linestyle": "--"} if name == "Im" and "color" in look else {}
        has_part = [name == "Re" or point.is_complex for point in sums]
        widths = {p: list(map(mul, spread, has_part)) for p, spread in spreads.items()}
        _bands(ax, x, part, shown, widths, look | dashed)
    if declined := [place for place, keep in zip(x, shown) if not keep]:
        label, at_the_foot = once(ax, "not converged"), ax.get_xaxis_transform()
        ax.scatter(declined, [0.03] * len(declined), marker="x", color="grey", transform=at_the_foot, label=label)
        ax.update_datalim([(place, 0) for place in declined], updatey=False)
        ax.autoscale_view(scaley=False)
    if x_scale == "log":
        ax.set_xscale("log")
    ax.legend()
    return ax


def _bands(
    ax: Axes, x: list[float], y: list[float], shown: list[bool], spreads: dict[float, list[float]], look: ByName
) -> None:
    """The curve and its bands where it is `shown`. The rest is faint, and does not move the limits of the axes."""
    ascending = np.argsort(x, kind="stable")
    places, values, is_shown = (np.array(column)[ascending] for column in (x, y, shown))
    sure = np.where(is_shown, values, math.nan)
    line = curve(ax, places, sure, {"marker": "." if len(x) < 15 else ""} | look)
    for (level, spread), alpha in zip(spreads.items(), (0.2, 0.4)):
        low, high = (sure + side * np.array(spread)[ascending] for side in (-1, 1))
        label = once(ax, f"error ({level_text(level)})")
        ax.fill_between(places, low, high, color=line.get_color(), alpha=alpha, linewidth=0, label=label)
    if not is_shown.all():
        is_faint = np.convolve(~is_shown, [1, 1, 1])[1:-1] > 0  # with the neighbours, so that the curve is joined
        faint = np.where(is_faint, values, math.nan)
        ax.add_artist(type(line)(places, faint, color=line.get_color(), linestyle=":", alpha=0.4))


def _abscissa(points: list[Point]) -> tuple[list[float], str, str]:
    """The x of each point, the label, and the scale of the axis."""
    with working(64):
        turns, moduli = {point.turn for point in points if point.modulus}, [point.modulus for point in points]
        if len(turns) > 2 and max(moduli) - min(moduli) < 1e-9 * max(moduli):
            return [float(point.turn) for point in points], r"arg $g$ / $\pi$", "linear"
        if len(turns) == 1 and max(moduli) > 300 * min(moduli) > 0:
            scale = LogScale.of(sizes := [log10(modulus) for modulus in moduli])
            return scale.places(sizes), scale.label("$g$" if turns == {0} else "$|g|$"), scale.name
        numbers = [point.power() for point in points]
        real, imaginary = ([getattr(g, part) for g in numbers] for part in ("real", "imag"))
        values, label = (real, "$g$") if turns <= {0, 1} else (moduli, "$|g|$")
        for fixed, free, name in (real, imaginary, "Im $g$"), (imaginary, real, "Re $g$"):
            if len(turns) > 1 and turns - {0, 1} and max(fixed) - min(fixed) < 1e-9 * max(moduli):
                values, label = free, name
    power = common_power(values)
    return as_floats(values, power), per_power(label, power), "linear"
