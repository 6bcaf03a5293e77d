"""Algebraic approximants: the root φ of Σ_(j=0…d) Q_j(z) φ**j = O(z**(K+1)), with z = λ or z = g.

Degree 1 is Padé's. Higher ones have branch points of their own, as energy levels do. The root is the one that
the Padé approximant picks out. Where that is too rough, the root is followed from z = 0. So it is beyond a finite
radius of convergence, where Padé's own cut may cross the path and lead it to another sheet.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import gmpy2
import numpy as np
import sympy
from gmpy2 import mpfr, mpq

from .._kernels.hermite_pade import Path, about_one
from .._numbers.aliases import NumberLike
from .._numbers.arrays import Array, Mask, Reals, log_sizes
from .._numbers.coupling import Point, phase
from .._numbers.points import Points
from .._numbers.precision import Number, log2_abs
from .._numbers.way_in import as_option
from .._odm.mapping import StandardMapping, TwoFactorMapping
from .._odm.mapping_choice import checked_mapping
from .._pickles import Picklable
from .._readings.equations import without_algebraic_noise
from .._readings.view import View
from .._runtime.errors import whole_number
from .branches import Branches
from .family import Family, Orders, Parameters, recent_orders
from .odm_pade import InLambda, PadeInLambda, fixed_rho
from .pade import fraction_in_g, pade_in_g

#: Each degree, and the order from which it is tried.
_DEGREES = {2: 6, 3: 14, 4: 24}
#: From this order on, given exponents get the mapping with two factors, and the standard one only at this degree.
_TWO_FACTORS_FROM, _WITNESS = 36, 3
#: Their errors scatter in sign, so the median gains by many values of ρ. Above this order those cost too much.
_DENSE_UP_TO = 90
#: Above this order one degree is tried, since the cost grows like K³.
_ALL_DEGREES_UP_TO = 200
#: The paths beside the ray to g keep these angles, over π, from it. Branch points between them may be true
#: or spurious, so if the two paths end on different roots, it is unknown which is meant.
_DETOURS = (0.02, 0.0005)
#: The polynomials of a higher order cancel too far for doubles.
_DOUBLES_UP_TO = 20


@dataclass(frozen=True)
class ODMAlgebraic(Picklable):
    """The method ``"odm-algebraic"``, with options. For energy levels it gives up to half as many digits again as
    ``"odm-pade"``.

    `degree` is that of the equation for the sum, from 2 to 4; by default several are tried. `rho` and `mapping` are as
    for `ODMPade`. A convergent series is also tried in g itself, unless `rho` is given.

    >>> import symodm as so
    >>> f"{so.resum(so.models.cubic(30), so.oo, method=so.ODMAlgebraic(degree=3)):.14f}"
    '0.37254579045221'
    """

    degree: int | None = None
    rho: NumberLike = "auto"
    mapping: str | sympy.Expr = "standard"

    def __post_init__(self) -> None:
        object.__setattr__(self, "rho", as_option(self.rho, "rho"))
        checked_mapping(self.mapping)
        fixed_rho(self.rho)
        if self.degree is not None:
            whole_number(self.degree, "degree", min(_DEGREES), max(_DEGREES))


def degrees(order: int) -> list[int]:
    return [d for d, least in _DEGREES.items() if order >= least] if order <= _ALL_DEGREES_UP_TO else [3]


@dataclass(frozen=True, eq=False)
class AlgebraicInLambda(InLambda):
    degree: int
    fixed_rho: mpq | None = None

    name = "odm-algebraic"

    @property
    def kind(self) -> str:
        return f"{self.name}, degree {self.degree}"

    def takes_doubles(self, g: Points) -> bool:
        return self.view.order <= _DOUBLES_UP_TO

    @cached_property
    def _rhos(self) -> Parameters:
        if isinstance(self.mapping, TwoFactorMapping):
            return self.grid(12 if self.view.order <= _DENSE_UP_TO else 6, shift=0.2, width=0.17)
        return (self.fixed_rho,) if self.fixed_rho else self.grid(per_octave=4, shift=0.25, width=0.4)

    def window(self) -> Parameters:
        return self._rhos

    def approximants(self, parameters: Parameters, h: Points, orders: Orders, sample: int) -> Array:
        return self.across(parameters, sample).restored(h, self.branches(parameters, h, sample).roots(orders))

    def branches(self, parameters: Parameters, h: Points, sample: int) -> Branches:
        window = self.across(parameters, sample)

        def compute() -> Branches:
            lam, series = window.locate(h)[0], tuple(mapped.fraction()[0] for mapped in window.members)
            pade = window.pade(h, recent_orders(self.view.order)[:3])
            is_trusted, has_paths = _trusts_pade(self.view, h), h.turns == 0
            undisplaced = partial(self.branches, parameters, h, 0) if sample else None
            return Branches(series, self.degree, lam, pade, is_trusted, has_paths, _straight(lam), undisplaced)

        return h.shared((window, self.degree), compute)

    def _about_one(self, rho: mpq, h: Point, orders: Orders, size: int, sample: int) -> list[list[Number]]:
        branches, divided = self.branches((rho,), Points([h]), sample), self.at(rho, sample).divided()
        pairs = zip(branches.equations(0, orders), branches.roots(orders)[0, 0])
        return [divided.restore_about_one(about_one(equation, x, size)) for equation, x in pairs]

    def branch_error(self, parameters: Parameters, h: Points) -> Reals:
        own = self.branches(parameters, h, 0).error + log_sizes(self.across(parameters).locate(h)[1])
        return np.maximum(own, super().branch_error(parameters, h))


def _straight(lam: Array) -> Callable[[int, int], Sequence[Path]]:
    return lambda i, j: [Path(lambda t: t * lam[i, j])]


def _trusts_pade(view: View, h: Points) -> Mask:
    return h.shared(("trusts Pade", view), lambda: np.array([not view.beyond_radius(point) for point in h.each]))


def in_lambda(pade: PadeInLambda, chosen: Sequence[int]) -> list[AlgebraicInLambda]:
    """The algebraic approximants to the series in λ that this Padé family sums."""
    view, mapping = pade.view, pade.mapping
    plans = [(mapping, degree) for degree in chosen]
    is_usual = isinstance(mapping, StandardMapping) and not pade.fixed_rho and chosen == degrees(view.order)
    if is_usual and view.growth and not pade.guessed and view.order >= _TWO_FACTORS_FROM:
        higher = range(chosen[-1], chosen[-1] + min(len(chosen), 2))
        plans = [(mapping, _WITNESS), *((TwoFactorMapping(mapping.alpha), degree) for degree in higher)]
    return [
        AlgebraicInLambda(without_algebraic_noise(view, degree), mapping, pade.gamma, degree, pade.fixed_rho)
        for mapping, degree in plans
    ]


@dataclass(frozen=True, eq=False)
class AlgebraicInG(Family):
    degree: int

    name = "odm-algebraic"
    lineage = "algebraic in g"
    follows_the_path = True
    shows_early = False

    @property
    def kind(self) -> str:
        return f"algebraic in g, degree {self.degree}"

    def takes_doubles(self, g: Points) -> bool:
        return self.view.order <= _DOUBLES_UP_TO and bool(_trusts_pade(self.view, self.view.points(g)).any())

    def approximants(self, parameters: Parameters, h: Points, orders: Orders, sample: int) -> Array:
        return fraction_in_g(self.view, sample)[0].restore(h.power(), self._branches(h, sample).roots(orders))

    def branch_error(self, parameters: Parameters, h: Points) -> Reals:
        return self._branches(h, 0).error

    def sees_cut(self, parameters: Parameters, h: Points) -> bool:
        return True

    def obstacle(self, h: Point) -> str | None:
        return "algebraic approximants in g stay near the first sheet" if abs(h.turn) > 1 else super().obstacle(h)

    def _branches(self, h: Points, sample: int) -> Branches:
        def paths(i: int, j: int) -> list[Path]:
            return [_detour(h.each[i], angle, view.trend.log_radius(view.order)) for angle in _DETOURS]

        def compute() -> Branches:
            series, pade = fraction_in_g(view, sample)[:1], pade_in_g(view, h, recent_orders(view.order)[:3], sample)
            z, always = h.power()[:, None], np.ones(len(h), bool)
            undisplaced = partial(self._branches, h, 0) if sample else None
            return Branches(series, self.degree, z, pade, _trusts_pade(view, h), always, paths, undisplaced)

        view = self.view
        return h.shared((self, sample), compute)


def families_in_g(view: View, chosen: Sequence[int]) -> list[AlgebraicInG]:
    """The algebraic approximants of these degrees to the series itself."""
    return [AlgebraicInG(without_algebraic_noise(view, degree), degree) for degree in chosen]


def _detour(h: Point, angle: float, log_radius: float) -> Path:
    """Beside the ray, and then round the arc. Beyond the radius a root goes like a power, so |z| grows in ratios."""
    start, octaves = float(h.turn - h.arc) + h.way * angle, max(log2_abs(h.modulus) - log_radius, 0) + 1
    share, growth = 1 / (1 + 3 * abs(float(h.turn) - start)), mpfr(octaves * math.log(2))
    unit = h.modulus * phase(mpfr(start)) / gmpy2.expm1(growth)

    def path(t: float) -> Number:
        if t <= share:
            return unit * gmpy2.expm1(growth * (t / share))
        return h.modulus * phase(start + (h.turn - start) * (t - share) / (1 - share))

    return Path(path, max(float(growth), 1))
