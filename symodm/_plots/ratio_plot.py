"""The plot of Domb and Sykes: the ratios of successive coefficients against 1/k."""

from collections.abc import Sequence
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr, mpq

from .._analysis.large_order import LargeOrder, fitted_law
from .._display.text import with_error
from .._numbers.conversion import exact_bits, rounded
from .._numbers.precision import Number, working
from .._numbers.uncertainty import CONFIDENCE, Uncertainty
from .._numbers.way_in import checked_confidence
from .._readings.view import View
from .._readings.viewing import views
from .._result.result import Result
from .._runtime.errors import SymodmError
from .._series.series import SeriesLike, as_series
from .axes import DOTS, Axes, axes, checked_style, curve, legend_below, once
from .double_range import as_floats, common_power, parts_as_floats, per_power

#: The axes open on the ratios beyond this share of the order, since the first ones would crowd them into a corner.
_EARLY = 0.1
#: And on those within so many times the median size, since a coefficient near zero makes one huge.
_OUTLIER = 5
#: The title shows no error below this share of the value.
_FINEST = 1e-6


class _Ratio(NamedTuple):
    k: int
    value: Number
    error: mpfr


def ratios(
    s: SeriesLike,
    order: int | None = None,
    *,
    confidence: float | str = CONFIDENCE,
    ax: Axes | None = None,
    **style: object,
) -> Axes:
    """E_k / E_(k−1) against 1/k, with the line that `large_order` fits: it meets the axis at 1/g_c.

    If the coefficients grow like (mk)!, the ratios are divided by (mk)**m, and the line meets the axis at −1/A.
    A series in g**d has the ratios E_k / E_(k−d). One whose divisor may be zero is left out. Bars show the uncertainty
    of the coefficients, and the title the law, both at `confidence`. Without a law that is converged, there is no line.
    """
    level, line = checked_confidence(confidence), checked_style(style)
    s = as_series(s, order)
    view = views(s)[0]
    with working(64):
        if not _ratios(view, mpq(0), level):
            raise SymodmError("too few coefficients: a ratio needs two in a row, of which the first is not zero")
    try:
        law: LargeOrder | None = fitted_law(s).at_confidence(level)
    except SymodmError:
        law = None
    with working(64):
        law = law if law and law.action.converged else None
        m = mpq(int(gmpy2.rint(2 * exact_bits(law.growth.value).real)), 2) if law else mpq(view.growth)
        found, ends = _ratios(view, m, level), _line(view, law, m) if law else []
        shown = _typical(found)
    power = common_power([ratio.value for ratio in shown])
    ax = axes(
        ax, "$1/k$", per_power(_formula(view.stride, m), power), _title(view, law, m) if law else "no law fits yet"
    )

    x, widest = [1 / ratio.k for ratio in found], 1.05 / shown[0].k
    errors, colors = as_floats([ratio.error for ratio in found], power), []
    parts = parts_as_floats([ratio.value for ratio in found], power)[: 1 if view.real else 2]
    given = line.pop("label", "ratios")
    for y, name, look in zip(parts, ("Re", "Im"), ({}, {"fillstyle": "none"})):
        label = given if view.real else f"{name} {given}"
        colors.append(curve(ax, x, y, DOTS | look | line | {"label": label}).get_color())
        if any(errors):
            ax.errorbar(x, y, errors, fmt="none", color=colors[-1], linewidth=0.8)
    if ends:
        with working(64):
            ends = [ends[0], ends[0] + ends[1] * widest]
        for y, color in zip(parts_as_floats(ends, power), colors):
            ax.plot([0, widest], y, "--", color=color, linewidth=1, label=once(ax, "fitted law"))
    _frame(ax, widest, parts_as_floats([*(ratio.value for ratio in shown), *ends], power)[: len(parts)], errors)
    legend_below(ax)
    return ax


def _ratios(view: View, m: mpq, level: float) -> list[_Ratio]:
    """In the user's own signs and powers of g."""
    errors = [Uncertainty.normal(abs(rounded(sigma)), None).at(level) for sigma in view.data.sigma]
    found = []
    for j, (before, c) in enumerate(zip(view.coarse, view.coarse[1:]), 1):
        if abs(before) > errors[j - 1]:
            k = view.own_order(j)
            divisor = before * (-1 if view.flipped else 1) * (mpfr(abs(m) * k / view.stride) ** m if m else 1)
            found.append(_Ratio(k, c / divisor, gmpy2.hypot(errors[j], errors[j - 1] * abs(c / before)) / abs(divisor)))
    return found


def _line(view: View, law: LargeOrder, m: mpq) -> list[Number]:
    """Its intercept and its slope. The ratios of a real series follow no line if its action is complex."""
    action, b = exact_bits(law.action.value), exact_bits(law.b.value)
    if not law.b.converged or (view.real and action.imag):
        return []
    b = b if view.stride == 1 else b * view.stride - m * view.power
    return [-1 / action, -(b - (view.stride * (m - 1) / 2 if m else 0)) / action]


def _typical(found: Sequence[_Ratio]) -> list[_Ratio]:
    late = [ratio for ratio in found if ratio.k >= _EARLY * found[-1].k]
    middle = sorted(abs(ratio.value) for ratio in late)[len(late) // 2]
    return [ratio for ratio in late if abs(ratio.value) <= _OUTLIER * middle or not middle]


def _frame(ax: Axes, widest: float, heights: Sequence[Sequence[float]], errors: Sequence[float]) -> None:
    """Limits that an earlier plot has set are only widened."""
    low, high = min(map(min, heights)), max(map(max, heights))
    margin = max(0.08 * (high - low), 1.2 * sorted(errors)[len(errors) // 2], 0.01 * max(abs(low), abs(high))) or 1
    x, y = [0, widest], [low - margin, high + margin]
    x, y = (
        x + list(ax.get_xlim()) * (not ax.get_autoscalex_on()),
        y + list(ax.get_ylim()) * (not ax.get_autoscaley_on()),
    )
    ax.set(xlim=(min(x), max(x)), ylim=(min(y), max(y)))


def _formula(stride: int, m: mpq) -> str:
    ratio = f"E_k / E_{{k-{stride}}}"
    rate = abs(m) / stride
    base = "k" if rate == 1 else f"({rate}\\,k)" if rate.denominator == 1 else f"({float(rate):.3g}\\,k)"
    return f"${ratio}$" if not m else f"$({ratio})\\, /\\, {base}{f'^{{{m}}}' * (m != 1)}$"


def _title(view: View, law: LargeOrder, m: mpq) -> str:
    def text(result: Result, scale: int = 0) -> str:
        with working(64):
            value = exact_bits(result.value)
            return with_error(value, max(exact_bits(result.error), _FINEST * max(abs(value), scale))).replace("-", "−")

    if m:
        first, second = f"$A$ = {text(law.action)}", f"$b$ = {text(law.b, 100)}"
    else:
        first = f"$g_c{f'^{{{view.stride}}}' * (view.stride > 1)}$ = {text(-law.action)}"
        second = f"exponent {text(-law.b - 1, 100)}"
    return first + ("\n" if law.action.value.imag else ",  ") + second if law.b.converged else first
