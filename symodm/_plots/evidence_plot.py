"""The plot of all approximants behind one sum."""

import math
from collections import Counter
from statistics import median

import gmpy2

from .._display.text import level_text
from .._numbers.conversion import exact_bits
from .._numbers.coupling import CouplingLike
from .._numbers.precision import log_size, working
from .._numbers.uncertainty import CONFIDENCE, USUAL
from .._runtime.errors import SymodmError
from .._series.series import SeriesLike
from .._sums.task import request
from .axes import DOTS, Axes, axes, checked_style, curve
from .double_range import as_floats, common_power, per_power

#: The axis reaches most approximants, within these multiples of the error. What lies beyond is drawn at its end.
_REACH, _FARTHEST = 300, 1e150
#: The area of the disc of the approximant with the most weight, and the height that one kind takes up.
_AREA, _HEIGHT = 160, 0.55


def approximants(
    s: SeriesLike,
    g: CouplingLike,
    order: int | None = None,
    *,
    side: int | None = None,
    ax: Axes | None = None,
    **style: object,
) -> Axes:
    """Every approximant that `resum` weighs at g, by method, about the value and its 68% and 99% errors.

    The area of a disc is the weight of its approximant. The axis is linear within the error, and logarithmic outside.
    `order` and `side` are as for `resum`.
    """
    job, look = request(s, order=order, side=side).at(g), checked_style(style)
    if (result := job()).order < 1 or "this is a known value" in result.notes:
        raise SymodmError("the value at this g needs no approximant: give another g")
    best = job.summed()[0]
    names = [row.family.kind.replace("foretold,", "foretold terms,") for row in best.rows]
    counts, least = Counter(names), min(row.scale for row in best.rows)
    weights = [10 ** (least - row.scale) / math.sqrt(counts[name]) for name, row in zip(names, best.rows)]
    totals = {name: sum(w for w, other in zip(weights, names) if other == name) for name in counts}
    kinds, seen = sorted(totals, key=totals.__getitem__), Counter[str]()
    heights = []
    for name in names:
        seen[name] += 1
        heights.append(kinds.index(name) + _HEIGHT * (seen[name] / (counts[name] + 1) - 0.5))
    errors = [exact_bits(result.at_confidence(level).error) for level in (CONFIDENCE, USUAL)]
    with working(best.bits):
        offsets = [row.value - best.value for row in best.rows]
        unit = errors[0] if gmpy2.is_regular(errors[0]) else gmpy2.exp10(max(least, log_size(best.value) - 999)) or 1
        power = common_power([unit])
        [unit], bands = as_floats([unit], power), as_floats(errors, power)
        parts = [as_floats([getattr(z, part) for z in offsets], power) for part in ("real", "imag")]
    reach = min(max(_REACH, 10 * median(map(abs, parts[0])) / unit), _FARTHEST)
    x, imaginary = ([min(max(x, -reach * unit), reach * unit) for x in part] for part in parts)
    title = f"$g$ = {job.g!r}:  {result._number(8 if result.value.imag else 20)}"
    ax = axes(ax, per_power("approximant − value", power), "method", title)
    ax.set_xscale("symlog", linthresh=unit, linscale=0.6 * math.log10(reach))
    is_complex = bool(result.value.imag)
    label = "real part" if is_complex else "approximant"
    dots = curve(ax, x, heights, DOTS | {"markersize": 2, "label": label} | look)
    areas = [_AREA * w / max(weights) for w in weights]
    ax.scatter(x, heights, areas, color=dots.get_color(), alpha=0.35, linewidths=0, label="its weight")
    if is_complex:
        ax.plot(imaginary, heights, "x", markersize=3, color="C3", label="imaginary part")
    for level, band, alpha in zip((CONFIDENCE, USUAL), bands, (0.15, 0.4)):
        if math.isfinite(band):
            ax.axvspan(
                -band, band, color="grey", alpha=alpha, linewidth=0, zorder=0, label=f"{level_text(level)} error"
            )
    ticks = [way * unit * factor for factor in (1, reach) for way in (-1, 1)]
    signs = ("", "", "≤ ", "≥ ")
    labels = [f"{sign}{tick:.1g}".replace("-", "−") for sign, tick in zip(signs, ticks)]
    ax.set_xticks([0, *ticks], ["0", *labels], fontsize="small")
    ax.set_xticks([], minor=True)
    ax.set_yticks(range(len(kinds)), kinds, fontsize="small")
    ax.set(xlim=(-(reach**1.08) * unit, reach**1.08 * unit), ylim=(-0.7, len(kinds) - 0.3))
    ax.legend(loc="upper center", bbox_to_anchor=(0.4, -0.17), ncols=3, fontsize="small", frameon=False)
    return ax
