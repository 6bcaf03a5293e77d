"""Plots of sums: the error against the order, and the function with its error band."""

import math
from collections.abc import Iterable
from dataclasses import replace
from operator import mul

from .._display.text import level_text
from .._engine.methods import MethodLike, listed, name_of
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
from .._sums.batches import run_tasks
from .._sums.compare import compare
from .._sums.general_sums import any_request
from .._sums.task import Task
from .axes import Axes, axes, checked_style, curve, once
from .double_range import LogScale, as_floats, common_power, log10, parts_as_floats, per_power, shared_power

_ORDERS_SHOWN = 16
#: A curve is summed to so many digits. A band below the second share of its height cannot be seen.
_DIGITS_SHOWN, _THINNEST = 7, 1e-5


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

    A cross on the axis marks each g at which the sum does not converge, unless its error is small on the scale of the
    plot. Real couplings are drawn against g. Others are drawn against the part of g that varies: its real or imaginary
    part, its angle, or else its modulus. `side` is as for `resum`.
    """
    asked, level, look = any_request(s, method, side=side), checked_confidence(confidence), checked_style(style)
    jobs = [asked.at(g) for g in flattened(couplings)] if is_many(couplings) else []
    points = [job.rough for job in jobs]
    if not points or any(point.infinite for point in points):
        raise SymodmError("the plot needs a list of finite couplings, such as [0.1, 0.2, 0.5, 1]")
    results = _as_sharp_as_drawn(jobs)
    x, x_label, x_scale = _abscissa(points)
    trusted = [exact_bits(r.value) for r in results if r.converged]
    # Near a zero of E no digit stands, yet the error may be small on the scale of the plot.
    scale = max(map(log10, filter(None, trusted)), default=-math.inf) - 1
    shown = [r.converged or log10(exact_bits(r.error)) < scale for r in results]
    values = [exact_bits(r.value) if keep else complex(math.nan, math.nan) for r, keep in zip(results, shown)]
    power = shared_power(trusted, ax, "$E(g)$")
    levels = [level, USUAL][: 1 + (level > USUAL)]
    spreads = {p: as_floats([exact_bits(r.at_confidence(p).error) for r in results], power) for p in levels}
    ax = axes(ax, x_label, per_power("$E(g)$", power))
    is_complex = any(r.value.imag for r in results if r.converged)
    given = look.pop("label", None)
    for name, part in zip(("Re", "Im")[: 1 + is_complex], parts_as_floats(values, power)):
        look["label"] = f"{name} {given or '$E$'}" if is_complex else given or "sum"
        dashed = {"linestyle": "--"} if name == "Im" and "color" in look else {}
        has_part = [name == "Re" or bool(r.value.imag) or r.limited_by == "cut" for r in results]
        _bands(ax, x, part, {p: list(map(mul, spread, has_part)) for p, spread in spreads.items()}, look | dashed)
    if declined := [place for place, keep in zip(x, shown) if not keep]:
        label, at_the_foot = once(ax, "not converged"), ax.get_xaxis_transform()
        ax.scatter(declined, [0.03] * len(declined), marker="x", color="grey", transform=at_the_foot, label=label)
        ax.update_datalim([(place, 0) for place in declined], updatey=False)
        ax.autoscale_view(scaley=False)
    if x_scale == "log":
        ax.set_xscale("log")
    ax.legend()
    return ax


def _as_sharp_as_drawn(jobs: list[Task]) -> list[Result]:
    """A few digits will do, unless the curve is so flat that their error would show."""
    results = run_tasks([replace(job, effort=_DIGITS_SHOWN) for job in jobs], None, "couplings")
    sharp = {i: r for i, r in enumerate(results) if r.digits >= _DIGITS_SHOWN and r.error}
    values = [exact_bits(r.value) for r in results if r.converged]
    with working(max(map(bits_of, values), default=64)):
        height = max((abs(value - values[0]) for value in values), default=0)
        again = [i for i, r in sharp.items() if exact_bits(r.error) > _THINNEST * height]
    for i, result in zip(again, run_tasks([jobs[i] for i in again], None, "couplings")):
        results[i] = result
    return results


def _bands(ax: Axes, x: list[float], y: list[float], spreads: dict[float, list[float]], look: ByName) -> None:
    ascending = sorted(range(len(x)), key=x.__getitem__)
    x, y = ([values[i] for i in ascending] for values in (x, y))
    line = curve(ax, x, y, {"marker": "." if len(x) < 15 else ""} | look)
    for (level, spread), alpha in zip(spreads.items(), (0.2, 0.4)):
        low, high = ([middle + side * spread[i] for middle, i in zip(y, ascending)] for side in (-1, 1))
        label = once(ax, f"error ({level_text(level)})")
        ax.fill_between(x, low, high, color=line.get_color(), alpha=alpha, linewidth=0, label=label)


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
