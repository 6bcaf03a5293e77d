"""The roots of algebraic approximants, on the branch that belongs to the series."""

import math
from collections.abc import Callable, Sequence

import gmpy2
import numpy as np
from gmpy2 import mpfr

from .._kernels.divided_differences import Divided
from .._kernels.hermite_pade import CLEAR, Path, equations, follow, log_gaps, root_near, roots_near
from .._kernels.polynomials import Polynomial
from .._numbers.arrays import Array, Mask, cast, in_doubles, log_sizes, polynomial_at
from .._numbers.precision import DIGITS_PER_BIT, NOTHING, Number, current_bits, log_size
from .._runtime.cache import cached
from .family import Orders, recent_orders

#: Newton's iteration in doubles ends with a step of so many decades below the root.
_LAST_STEP = 8
#: The root of a lower order serves to show its distance from the last. A first step as small as this does so.
_FIRST_STEP = 12
#: Noise that moves a root by less than so many decades of its size has carried no branch point across the path.
_SLIGHT_NOISE = 4


class Branches:
    """The approximants of one degree to several series. Arrays have the couplings, and then the series, on their axes.

    `pade` has the last three Padé approximants at z, which pick out the root where they are trusted and near enough.
    Elsewhere it is followed along `paths(i, j)`, for the couplings that have any. Doubles cannot do that, and give NaN.
    For a sample of the noise, `undisplaced()` has the branches of the series itself, which mostly spare that work.
    """

    def __init__(
        self,
        series: tuple[Divided, ...],
        degree: int,
        z: Array,
        pade: Array,
        is_trusted: Mask,
        has_paths: Mask,
        paths: Callable[[int, int], Sequence[Path]],
        undisplaced: Callable[[], "Branches"] | None = None,
    ) -> None:
        self._series, self._degree, self._z, self._order = series, degree, z, len(series[0].terms) - 1
        self._tolerance = -_LAST_STEP if in_doubles(z) else -current_bits() // 3 * DIGITS_PER_BIT
        q = self._coefficients(self._order, (self._order,))
        self._root = roots_near(q, pade[..., 0], self._tolerance)
        rough = np.maximum(log_sizes(pade[..., 1:] - pade[..., :1]).max(-1), log_sizes(self._root - pade[..., 0]))
        is_clear = is_trusted[:, None] & (rough + math.log10(CLEAR) < log_gaps(q, self._root))
        #: The logarithm of how far off each root is, if the branch is the wrong one.
        self.error = np.where(is_clear, NOTHING, np.where(is_trusted[:, None], rough, math.inf))
        is_open = ~is_clear & has_paths[:, None]
        if in_doubles(z):
            self._root[is_open] = math.nan
            return
        if undisplaced and is_open.any():
            roots, is_same_branch = self._roots_beside(q, undisplaced()._root)
            self._root = np.where(is_open & is_same_branch, roots, self._root)
            is_open &= ~is_same_branch
        for i, j in np.argwhere(is_open).tolist():
            [equation] = self.equations(j, (self._order,))
            ends = [follow(equation, series[j].terms[0], path) for path in paths(i, j)]
            if gmpy2.is_finite(sum(ends)):
                self._root[i, j], self.error[i, j] = _at_the_end([c[i, j] for c in q], ends)

    def equations(self, j: int, orders: Orders) -> list[list[Polynomial]]:
        """Those of one series. One pass gives the recent orders along with those that are asked for."""
        terms, wanted = self._series[j].terms, frozenset(orders + recent_orders(self._order))
        key, size = ("equations", self._series[j], self._degree, wanted), len(wanted) * self._order
        found = cached(key, lambda: equations(terms, self._degree, wanted), size, current_bits())
        return [found[k] for k in orders]

    def roots(self, orders: Orders) -> Array:
        """With the orders on a further axis."""
        if not (lower := sorted(set(orders) - {self._order})):
            return np.stack([self._root] * len(orders), axis=-1)
        q = [np.stack(c, axis=-1) for c in zip(*(self._coefficients(k, orders) for k in lower))]
        roots = roots_near(q, np.broadcast_to(self._root[..., None], q[0].shape), self._tolerance, -_FIRST_STEP)
        return np.concatenate([roots, self._root[..., None]], axis=-1)[..., np.searchsorted(lower, orders)]

    def _roots_beside(self, q: Sequence[Array], known: Array) -> tuple[Array, Mask]:
        """The roots next to the `known` ones of a nearly equal equation, and where they clearly are on their branch."""
        roots = roots_near(q, known, self._tolerance)
        moved = log_sizes(roots - known)
        is_slight = moved < log_sizes(known) - _SLIGHT_NOISE
        return roots, is_slight & (moved + math.log10(CLEAR) < log_gaps(q, roots))

    def _coefficients(self, order: int, among: Orders) -> list[Array]:
        """Q_0(z) … Q_d(z)."""

        def prepare() -> Array:
            each = [self.equations(j, among)[among.index(order)] for j in range(len(self._series))]
            length = max(len(q) for equation in each for q in equation)
            filled = [[[*q, *[mpfr(0)] * (length - len(q))] for q in equation] for equation in each]
            return cast(filled, in_doubles(self._z)).T[:, :, None]

        key = ("polynomials", self._series, self._degree, order, in_doubles(self._z))
        return list(polynomial_at(cached(key, prepare, len(self._series) * order, current_bits()), self._z))


def _at_the_end(q: Sequence[Number], ends: Sequence[Number]) -> tuple[Number, float]:
    """The root to which the first path has led, and the logarithm of its distance from the end of the last one."""
    real = not any(c.imag for c in q) and abs(ends[0].imag) < 1e-6 * abs(ends[0])
    root, apart = root_near(q, ends[0].real if real else ends[0]), abs(ends[-1] - ends[0])
    return root, log_size(apart) if apart > 1e-6 * abs(root) else NOTHING
