"""A quick look at how coefficients grow, which steers the methods. `large_order` is the careful one."""

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import linear_regression

from .._numbers.precision import Number, log2_abs

_REGULAR_RUN = 4


class Growth:
    """The trend of the last terms of a series. Logarithms are to base 2."""

    def __init__(self, terms: Sequence[Number]) -> None:
        self._points = [(k, log2_abs(c)) for k, c in enumerate(terms) if c]
        self._signs = [(b / a).real > 0 if a and b else None for a, b in pairwise(terms)]
        ratio = terms[-1] / terms[-2] if self._signs and self._signs[-1] is not None else 1
        self._last_ratio = complex(ratio / abs(ratio))

    def regular(self, order: int | None = None) -> bool:
        """Whether the signs up to `order` end in a plain pattern: all equal, or alternating."""
        last = set(self._signs[:order][-_REGULAR_RUN + 1 :])
        return last in ({True}, {False})

    @property
    def one_sign(self) -> bool:
        """Whether the last terms share a sign, which puts the nearest singularity on the positive axis."""
        return len(self._signs) > 1 and self.regular() and bool(self._signs[-1])

    def singular_turns(self) -> tuple[float, float]:
        """The angles over π, below and above the positive axis, at which the nearest singularities seem to lie."""
        if self._last_ratio.imag:
            turn = -cmath.phase(self._last_ratio) / math.pi
            return (turn - 2, turn) if turn > 0 else (turn, turn + 2)
        known = [same for same in self._signs[len(self._signs) // 2 :] if same is not None]
        turn = (
            1.0
            if not known or (self.regular() and (len(known) < 6 or not any(known)))
            else known.count(False) / len(known)
        )
        return -turn, turn

    def log_radius(self, order: int) -> float:
        """The local radius of convergence at `order`: about |E_(k−1) / E_k|."""
        count = 3 if self.regular(order) else max(5, order // 3)
        points = [point for point in self._points if point[0] <= order][-count:]
        return -linear_regression(*zip(*points)).slope if len(points) > 1 else 0.0

    def power(self) -> float:
        """m in E_k ~ (k!)**m: 0 for a finite radius of convergence, and below 0 for an entire function."""
        if len(self._points) < 4:
            return 1.0
        # The ratio r_k grows like (k + c)**m, so 1 / Δ ln r_k is (k + c) / m.
        ratios = [(b - a) * math.log(2) for (_, a), (_, b) in pairwise(self._points[-4:])]
        before, last = (b - a for a, b in pairwise(ratios))
        plain = last * (self._points[-1][0] - 0.5)
        if self.regular() and (before == last or max(abs(before), abs(last)) < 1e-6):
            return plain
        if not self.regular() or before * last <= 0:
            return self._fitted_power()
        refined = 1 / (1 / last - 1 / before)
        return min(max(refined, 0.7 * plain), 2 * plain) if plain > 0 else plain

    def _fitted_power(self) -> float:
        """For erratic terms. A few of those cannot show that a series converges."""
        orders, sizes = zip(*self._points[len(self._points) // 4 :])
        factorials = [math.lgamma(k + 1) / math.log(2) for k in orders]
        slope = linear_regression(_detrended(orders, factorials), _detrended(orders, sizes)).slope
        return slope if len(self._points) > 10 else min(max(slope, 1.0), 1.4)

    def log_action(self, m: int) -> float:
        """|A| in E_k ~ A**(−k) Γ(mk + b + 1), from the slope of the m-th root of the ratios."""
        order = self._points[-1][0] if self._points else 0
        crude = self.log_radius(order) + m * math.log2(max(1, m * order))
        if not self.regular() or len(self._points) < 4:
            return crude
        before, last = ((b - a) / m for (_, a), (_, b) in pairwise(self._points[-3:]))
        if last <= before:
            return crude
        return m * (math.log2(m) - last - math.log2(1 - 2 ** (before - last)))


def _detrended(x: Sequence[float], y: Sequence[float]) -> list[float]:
    slope, intercept = linear_regression(x, y)
    return [b - slope * a - intercept for a, b in zip(x, y)]
