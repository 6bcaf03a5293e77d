"""Linear and logarithmic axes for numbers of any size. They hold the numbers, so that a user can draw on top.

Numbers that a double cannot hold are divided by a power of ten. Only a range too wide for that is drawn as logarithms.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import gmpy2

from .._numbers.aliases import ByName
from .._numbers.precision import Number, log2_abs, working
from .axes import LOGARITHM, Axes, axes

#: matplotlib overflows beyond this, with its margins and ticks.
_DECADES = 230


def log10(x: Number) -> float:
    """log₁₀|x|, or NaN for zero and infinity, which matplotlib leaves out."""
    size = log2_abs(x) * math.log10(2)
    return size if math.isfinite(size) else math.nan


def common_power(values: Sequence[Number]) -> int:
    """The power of ten to divide by, so that the values fit a double: 0 for ordinary ones."""
    largest = max((size for size in map(log10, values) if not math.isnan(size)), default=0)
    return round(largest) if abs(largest) > 100 else 0


def shared_power(values: Sequence[Number], ax: Axes | None, label: str) -> int:
    """The same, or the power by which an earlier curve on this y axis was divided, if these values can bear it."""
    own, text = common_power(values), "" if ax is None else ax.get_ylabel()
    match = re.search(r" / \$10\^\{(-?\d+)\}\$$", text)
    earlier = int(match[1]) if match else 0 if text == label else own
    return earlier if abs(own - earlier) < _DECADES else own


def as_floats(values: Sequence[Number], power: int) -> list[float]:
    with working(64):
        return [float(value / gmpy2.exp10(power)) for value in values]


def parts_as_floats(values: Sequence[Number], power: int) -> tuple[list[float], list[float]]:
    """The real parts and the imaginary ones."""
    with working(64):
        return as_floats([z.real for z in values], power), as_floats([z.imag for z in values], power)


def per_power(label: str, power: int) -> str:
    return f"{label} / $10^{{{power}}}$" if power else label


class LogScale(NamedTuple):
    """The power of ten to divide by, or None if the axis must hold logarithms."""

    power: int | None

    @classmethod
    def of(cls, sizes: Sequence[float]) -> LogScale:
        """For numbers with these values of `log10`."""
        known = [size for size in sizes if not math.isnan(size)] or [0]
        low, high = min(known), max(known)
        return cls(None if high - low > _DECADES else 0 if max(high, -low) < _DECADES else round((low + high) / 2))

    @property
    def name(self) -> str:
        return "linear" if self.power is None else "log"

    def label(self, text: str) -> str:
        return LOGARITHM + text if self.power is None else per_power(text, self.power)

    def places(self, sizes: Sequence[float]) -> list[float]:
        return [size if self.power is None else 10 ** (size - self.power) for size in sizes]


def signed_plot(
    ax: Axes | None, x: Sequence[float], values: Sequence[Number], labels: tuple[str, str, str], style: ByName
) -> Axes:
    """A curve on a scale that is linear near zero and logarithmic on both sides."""
    sizes = [log10(value) for value in values]
    known = sorted(size for size in sizes if not math.isnan(size)) or [0]
    floor, top = math.floor(known[len(known) // 20]) - 1, math.ceil(known[-1])
    power, step = LogScale.of([floor, top]).power, max(1, math.ceil((top - floor) / 4))
    ax = axes(ax, labels[0], per_power(labels[1], power or 0), labels[2])
    exponents = range(floor + step, top + 1, step)
    if power is None:
        heights = [0 if math.isnan(size) else max(size - floor, 0) for size in sizes]
        ax.plot(x, [-height if value < 0 else height for height, value in zip(heights, values)], **style)
        ticks = {side * (e - floor): f"${'-' * (side < 0)}10^{{{e}}}$" for e in exponents for side in (1, -1)}
        low, high = ax.get_ylim()
        ax.set_yticks(
            [0, *(t for t in ticks if low <= t <= high)], ["0", *(ticks[t] for t in ticks if low <= t <= high)]
        )
    else:
        from matplotlib.ticker import FixedLocator, NullLocator

        ax.set_yscale("symlog", linthresh=10.0 ** (floor - power), linscale=0.5)
        ax.plot(x, as_floats(values, power), **style)
        ax.yaxis.set_major_locator(
            FixedLocator([0, *(side * 10.0 ** (e - power) for e in exponents for side in (1, -1))])
        )
        ax.yaxis.set_minor_locator(NullLocator())
    ax.axhline(0, color="black", linewidth=0.6)
    if style.get("label"):
        ax.legend()
    return ax
