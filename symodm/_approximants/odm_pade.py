"""ODM with a Padé step: the series in λ is replaced by its near-diagonal Padé approximant."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import sympy
from gmpy2 import mpfr, mpq

from .._numbers.aliases import NumberLike
from .._numbers.arrays import Array, Mask, Reals
from .._numbers.coupling import Point
from .._numbers.points import Points
from .._numbers.precision import NOTHING, Number, current_bits, log_size
from .._numbers.way_in import as_option, rational
from .._odm.in_lambda import Mapped, Window, pades, power_of_two
from .._odm.inversion import sees_the_cut
from .._odm.mapping import Mapping, StandardMapping
from .._odm.mapping_choice import checked_mapping, mapping_for
from .._pickles import Picklable
from .._readings.view import View
from .._runtime.cache import cached
from .._runtime.errors import SymodmError, brief
from .family import Bundle, Bundled, Family, Orders, Parameter, Parameters

#: What is tried when α or β is unknown: each α with its values of γ = αβ. A Padé step makes up for a whole power of
#: 1−λ unless g is large, so these may be few.
_GUESSES = {
    mpq(alpha): tuple(map(mpq, gammas.split()))
    for alpha, gammas in (("3/2", "-1/2 0 1/2"), ("2", "-1 -1/2 0 1/2 1"), ("5/2", "-1/2 1/2"), ("3", "-1/2 1/2"))
}
_GAMMAS = _GUESSES[mpq(2)]
_SAFE_SHARE = 0.9
#: Below this order, guessed exponents give so many rough approximants that more of them add only time.
SHORT = 10


@dataclass(frozen=True)
class ODMPade(Picklable):
    """The method ``"odm-pade"``, with options. It gives about twice the digits of plain ODM.

    `rho` is ``"auto"`` or a positive number. `mapping` is as for `polynomial`.

    >>> import symodm as so
    >>> f"{so.resum(so.models.quartic(20), so.oo, method=so.ODMPade(rho='1/40')):.7f}"
    '0.6679863'
    """

    rho: NumberLike = "auto"
    mapping: str | sympy.Expr = "standard"

    def __post_init__(self) -> None:
        object.__setattr__(self, "rho", as_option(self.rho, "rho"))
        checked_mapping(self.mapping)
        fixed_rho(self.rho)


def fixed_rho(rho: object) -> mpq | None:
    """The user's ρ, or None for "auto"."""
    if isinstance(rho, str) and rho == "auto":
        return None
    if (value := rational(rho, "rho")) <= 0:
        raise SymodmError(f"rho = {brief(rho)} is not positive: give a positive number or 'auto'")
    return value


def pade_families(options: ODMPade, views: Sequence[View], doubted: bool = False) -> list["PadeInLambda"]:
    """One family for each form and each pair of exponents. If the given ones are `doubted`, others are tried too."""
    rho = fixed_rho(options.rho)
    pairs = [(view, choice) for view in views[: 1 if rho else None] for choice in mappings(view, options.mapping)]
    if doubted:
        pairs += [(views[0], choice) for choice in mappings(views[0], options.mapping, doubted)]
    families = [PadeInLambda(view, *choice, rho) for view, choice in dict.fromkeys(pairs)]
    two_point = (family for family in families if family.view.corrections and not family.guessed)
    return [*families, *(NestedPade(f.view, f.mapping, f.gamma, rho) for f in two_point)]


def mappings(view: View, choice: str | sympy.Expr, doubted: bool = False) -> list[tuple[Mapping, mpq]]:
    """Each mapping to try, with its γ = αβ: one if α and β are known."""
    alpha, beta = view.alpha, view.known.beta
    # Coefficients like (mk)! fix the function only in a sector wider than mπ, so α must grow with m.
    guesses = {a + mpq(max(view.growth - 2, 0), 2): gammas for a, gammas in _GUESSES.items()}
    tries = {mapping_for(choice, a): g for a, g in (guesses if alpha is None or doubted else {alpha: _GAMMAS}).items()}
    given = [] if beta is None else [(m, m.alpha * beta) for m in tries]
    return given + [(m, gamma) for m, gammas in tries.items() for gamma in gammas if beta is None or doubted]


@dataclass(frozen=True, eq=False)
class InLambda(Family):
    """Approximants built on the series in λ. Their parameter is ρ."""

    mapping: Mapping
    gamma: mpq

    lineage = "odm"
    smooth = True

    @cached_property
    def guessed(self) -> bool:
        return self.exponents() != (self.view.alpha, self.view.known.beta)

    def at(self, rho: Parameter, sample: int = 0) -> Mapped:
        return self.across((rho,), sample).members[0]

    def across(self, rhos: Parameters, sample: int = 0) -> Window:
        return _window(self, rhos, tuple(map(type, rhos)), sample)

    def _octaves(self) -> tuple[float, float]:
        """log₂ of the best ρ, which is a few times the local radius of convergence, and how far off that may be."""
        m, mapping = max(self.view.growth, 1), self.mapping
        centre = self.view.trend.log_radius(self.view.order) + 1.3 * math.log2(mapping.alpha) + (m - 1) / 2
        if self.view.corrections:  # each term at g = ∞ counts as an order, and ρ falls with the order
            centre -= min(math.log2(1 + len(self.view.corrections) / max(self.view.order, 1)), 1)
        width = 0.7 + 0.3 * min(m, 8) + (not isinstance(mapping, StandardMapping)) + (self.view.growth == 0)
        return centre - math.log2(mapping.slope), width

    def grid(self, per_octave: int, shift: float = 0, width: float | None = None) -> tuple[mpq, ...]:
        """Values of ρ round the best one. They follow the units of g, the more closely the cheaper their bits are."""
        centre, usual = self._octaves()
        gaps, bits = round(2 * per_octave * (width or usual)), max(10, 400 // (self.view.order + 10))
        return tuple(power_of_two(centre + shift + (j - gaps / 2) / per_octave, bits) for j in range(gaps + 1))

    def lattice(self, per_octave: int, shift: float = 0) -> tuple[mpq, ...]:
        """The same range in simple numbers, for a ρ that the user sees."""
        centre, width = self._octaves()
        low, high = (round(per_octave * (centre + shift + way * width)) for way in (-1, 1))
        return tuple(power_of_two(j / per_octave, bits=7) for j in range(low, high + 1))

    def obstacle(self, h: Point) -> str | None:
        if h.infinite and not (self.view.reaches_infinity and self.at(None).has_known_beta):
            return "these approximants do not grow like g**beta"
        # The exponents say how the sheets join, so beyond the cut the given ones stand.
        if abs(h.turn) > 1 and self.guessed and None not in (self.view.known.alpha, self.view.known.beta):
            return "these approximants have other sheets"
        return None

    def branch_error(self, parameters: Parameters, h: Points) -> Reals | float:
        """At the angle απ the mapping closes on itself, which is right only for the true exponents."""
        is_closed = self.guessed & (abs(h.turns[:, None]) > _SAFE_SHARE * float(self.mapping.alpha))
        return np.where(is_closed, math.inf, NOTHING)

    def sees_cut(self, parameters: Parameters, h: Points) -> Mask | bool:
        def compute() -> Mask:
            decades = np.subtract.outer(h.log_moduli, [log_size(mpfr(abs(rho))) for rho in parameters])  # type: ignore[arg-type]
            return sees_the_cut(self.mapping, decades * math.log(10))

        return h.infinite or h.shared(("sees the cut", self.mapping, parameters), compute)

    def about_one(self, rho: mpq, h: Point, orders: Orders, size: int, sample: int) -> list[list[Number]]:
        """For each order, so many Taylor coefficients of the approximant to φ in 1 − λ. h is infinite."""
        key = ("about one", self, rho, size, orders, sample, current_bits())
        return cached(key, lambda: self._about_one(rho, h, orders, size, sample), size * len(orders), current_bits())

    def _about_one(self, rho: mpq, h: Point, orders: Orders, size: int, sample: int) -> list[list[Number]]:
        divided, fraction = self.at(rho, sample).fraction()
        return list(map(divided.restore_about_one, map(fraction.about_one(size), orders)))

    def exponents(self) -> tuple[mpq, mpq]:
        return self.mapping.alpha, self.gamma / self.mapping.alpha

    def rho(self, parameter: Parameter) -> Number | None:
        return mpfr(parameter) if isinstance(parameter, mpq) else parameter


@lru_cache(maxsize=256)
def _window(family: InLambda, rhos: Parameters, types: tuple[type, ...], sample: int) -> Window:
    """The `types` keep a rounded ρ apart from the rational one that equals it."""
    is_nested = isinstance(family, NestedPade)
    return Window(tuple(Mapped(family.view, family.mapping, family.gamma, rho, sample, is_nested) for rho in rhos))


@dataclass(frozen=True, eq=False)
class PadeInLambda(Bundled, InLambda):
    fixed_rho: mpq | None = None

    name = "odm-pade"

    @cached_property
    def kind(self) -> str:
        if self.guessed:
            return f"{self.name}, guessed exponents"
        return f"{self.name}, two-point" if self.view.corrections else self.name

    @cached_property
    def _rhos(self) -> Parameters:
        if self.fixed_rho is not None:
            return (self.fixed_rho,)
        if self.guessed and self.view.order < SHORT and self.view.growth <= 1:
            return self.grid(per_octave=2, shift=-0.1, width=0.65)
        return self.grid(per_octave=2)

    def window(self) -> Parameters:
        return self._rhos

    @property
    def bundle(self) -> Hashable:
        return type(self), self.view

    @staticmethod
    def together(bundle: "Bundle[PadeInLambda]", h: Points, orders: Orders, sample: int) -> Array:
        windows = tuple(family.across(parameters, sample) for family, parameters in bundle)
        return np.concatenate([w.restored(h, x) for w, x in zip(windows, pades(windows, h, orders))], axis=1)


class NestedPade(PadeInLambda):
    """The terms at h = ∞ raise the degrees of the numerator and of the denominator alike."""
