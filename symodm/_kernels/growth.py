"""A quick look at how coefficients grow, which steers the methods. `large_order` is the careful one."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from statistics import linear_regression

from .._numbers.precision import Number, log2_abs

_REGULAR_RUN = 4
#: More terms than this show a trend even if they are erratic.
_MANY = 10
#: A rise and a fall of the ratios by more than this natural logarithm are no trend.
_ZIGZAG = 1


class Growth:
    """The trend of the last terms of a series. Logarithms are to base 2."""

    def __init__(self, terms: Sequence[Number]) -> None:
        self._points = [(k, log2_abs(c)) for k, c in enumerate(terms) if c != 0]
        self._radii: dict[int, float] = {}
        self._signs = [(b / a).real > 0 if a != 0 and b != 0 else None for a, b in pairwise(terms)]

    def regular(self, order: int | None = None) -> bool:
        """Whether the signs up to `order` end in a plain pattern: all equal, or alternating."""
        last = set(self._signs[:order][-_REGULAR_RUN + 1 :])
        return last in ({True}, {False})

    @property
    def one_sign(self) -> bool:
        """Whether the last terms share a sign, which puts the nearest singularity on the positive axis."""
        return len(self._signs) > 1 and self.regular() and bool(self._signs[-1])

    @property
    def is_long(self) -> bool:
        """Whether even erratic terms show a trend."""
        return len(self._points) > _MANY

    def has_turned(self) -> bool:
        """Whether the pattern of signs has changed within the last two thirds of the terms."""
        return len(set(self._signs[max(len(self._signs) // 3, 1) :]) - {None}) > 1

    def is_steady(self, order: int | None = None) -> bool:
        """Whether the last ratios show the trend. Terms whose signs keep turning are small before each turn."""
        return self.regular(order) and not (self.is_long and self.has_turned()) and not self._zigzags

    @cached_property
    def _zigzags(self) -> bool:
        """Whether the last terms are large and small in turn, as if the even and the odd ones were two series."""
        return len(self._points) > 3 and min(rises := self._last_rises()) < -_ZIGZAG < _ZIGZAG < max(rises)

    @cached_property
    def gaps(self) -> list[int]:
        """From the order of each term that is not zero to that of the next."""
        return [k - j for (j, _), (k, _) in pairwise(self._points)]

    @cached_property
    def has_growing_gaps(self) -> bool:
        """Whether one of the last two gaps between terms is the widest so far, as in Σ g**(n²)."""
        return len(self.gaps) > 2 and max(self.gaps[-2:]) > max(2, *self.gaps[:-2])

    def bends(self) -> list[float]:
        """How far each term, but the first and the last, lies above the line through its neighbours."""
        triples = zip(self._points, self._points[1:], self._points[2:])
        return [b - a - (c - a) * (j - i) / (k - i) for (i, a), (j, b), (k, c) in triples]

    def log_radius(self, order: int) -> float:
        """The local radius of convergence at `order`: about |E_(k−1) / E_k|."""
        if order not in self._radii:
            self._radii[order] = self._log_radius(order)
        return self._radii[order]

    def _log_radius(self, order: int) -> float:
        count = 3 if self.is_steady(order) else max(5, order // 3)
        points = [point for point in self._points if point[0] <= order][-count:]
        return -linear_regression(*zip(*points)).slope if len(points) > 1 else 0.0

    @cached_property
    def log_outline(self) -> float:
        """The radius from the terms that lie highest above the trend, early and late. No dip misleads it."""
        if len(self._points) < 2:
            return 0.0
        trend, quarter = linear_regression(*zip(*self._points)).slope, len(self._points) // 4 + 1
        ends = self._points[:quarter], self._points[-quarter:]
        (j, early), (k, late) = (max(some, key=lambda x: x[1] - trend * x[0]) for some in ends)
        return (early - late) / (k - j)

    def power(self) -> float:
        """m in E_k ~ (k!)**m: 0 for a finite radius of convergence, and below 0 for an entire function."""
        if len(self._points) < 4:
            return 1.0
        # The ratio r_k grows like (k + c)**m, so 1 / Δ ln r_k is (k + c) / m.
        before, last = self._last_rises()
        plain = last * (self._points[-1][0] - 0.5)
        if self.is_steady() and (before == last or max(abs(before), abs(last)) < 1e-6):
            return plain
        if not self.is_steady() or before * last <= 0:
            return self._fitted_power()
        refined = 1 / (1 / last - 1 / before)
        return min(max(refined, 0.7 * plain), 2 * plain) if plain > 0 else plain

    def shows_power(self, least: float) -> bool:
        """Whether the terms bear out so high a power. For a few erratic ones `power` only assumes it."""
        is_steady = self.is_steady() and self.power() > least
        return is_steady and (len(self._points) < 4 or min(self._last_rises()) > 0 or self._overall_power() > least)

    def _last_rises(self) -> list[float]:
        """Two of them, in the natural logarithm of the ratios."""
        ratios = [(b - a) * math.log(2) for (_, a), (_, b) in pairwise(self._points[-4:])]
        return [b - a for a, b in pairwise(ratios)]

    def _fitted_power(self) -> float:
        """The power from most of the terms, for erratic ones. A few of those cannot show that a series converges."""
        return self._overall_power() if self.is_long else min(max(self._overall_power(), 1.0), 1.4)

    def _overall_power(self) -> float:
        orders, sizes = zip(*self._points[len(self._points) // 4 :])
        factorials = [math.lgamma(k + 1) / math.log(2) for k in orders]
        return linear_regression(_detrended(orders, factorials), _detrended(orders, sizes)).slope

    def levels_off(self) -> bool:
        """Whether the growth, over most of the terms or over the last third, is well below that of k!."""
        order = self._points[-1][0]
        recent = (self.log_radius(2 * order // 3) - self.log_radius(order)) / math.log2(1.5)
        return min(self._fitted_power(), 1.5 * recent) < 0.6

    def crude_log_action(self, m: int) -> float:
        """|A| in E_k ~ A**(−k) Γ(mk + 1), from the last ratios."""
        order = self._points[-1][0] if self._points else 0
        return self.log_radius(order) + m * math.log2(max(1, m * order))

    def log_action(self, m: int) -> float:
        """|A| in E_k ~ A**(−k) Γ(mk + b + 1), from the slope of the m-th root of the ratios."""
        crude = self.crude_log_action(m)
        if not self.is_steady() or len(self._points) < 4:
            return crude
        before, last = ((b - a) / m for (_, a), (_, b) in pairwise(self._points[-3:]))
        if last <= before:
            return crude
        return m * (math.log2(m) - last - math.log2(1 - 2 ** (before - last)))


def _detrended(x: Sequence[float], y: Sequence[float]) -> list[float]:
    slope, intercept = linear_regression(x, y)
    return [b - slope * a - intercept for a, b in zip(x, y)]
