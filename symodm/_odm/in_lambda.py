"""The series in λ at several ρ, which plain ODM, its Padé form and the algebraic approximants share."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, repeat
from operator import mul

import numpy as np
from gmpy2 import mpc, mpfr, mpq

from .._kernels import power_series
from .._kernels.continued_fraction import ContinuedFraction, Fractions
from .._kernels.divided_differences import Divided, Nested
from .._kernels.polynomials import powers
from .._numbers.arrays import Array, partial_sums
from .._numbers.conversion import rounded
from .._numbers.coupling import Point, phase, turn_of
from .._numbers.points import Points
from .._numbers.precision import ONE, ZERO, Number, current_bits
from .._readings.at_infinity import terms_at_infinity
from .._readings.view import View
from .._runtime.cache import Keyed, cached
from .inversion import Inverse
from .mapping import Mapping, StandardMapping, TwoFactorMapping


@dataclass(frozen=True, eq=False)
class Mapped(Keyed):
    """φ(λ) = (1−λ)**γ F(ρ ζ(λ)) = Σ P_k(ρ) λ**k. At a rational ρ the P_k are exact, and rounded once."""

    view: View
    mapping: Mapping
    gamma: mpq
    rho: mpq | Number
    sample: int = 0
    #: Whether terms at h = ∞ are taken out as levels of a continued fraction, and not as a polynomial.
    is_nested: bool = False

    def terms(self) -> list[Number]:
        rho, parts = self.rho, self.view.parts(self.sample)
        if not isinstance(rho, mpq):
            scaled = list(map(mul, self.view.numbers(self.sample), powers(rho, self.view.order)))
            rho, parts = mpq(1), [[mpq(c.real) for c in scaled], [mpq(c.imag) for c in scaled]]
            parts = parts if any(parts[1]) else parts[:1]
        exact = (self.mapping.transform(part, self.gamma, rho) for part in parts)
        real, *imaginary = ([ONE * top / bottom for top, bottom in part] for part in exact)
        return list(map(mpc, real, *imaginary)) if imaginary else real

    def divided(self) -> Divided:
        """φ, less its known values. The limit at h = ∞ is the value at λ = 1."""

        def compute() -> Divided:
            if not self.view.values:
                return Divided(self.terms(), ())
            about_one = self._about_one()
            takes_the_limit = self.has_known_beta and not about_one
            known = [(h, v) for h, v in self.view.known_points(self.sample) if not h.infinite or takes_the_limit]
            located = ((Window((self,)).locate(Points([h])), value) for h, value in known)
            points = [(lam.item(), value / factor.item()) for (lam, factor), value in located]
            return (Nested if self.is_nested else Divided)(self.terms(), points, about_one)

        return cached(("divided", self, current_bits()), compute, self.view.order, current_bits())

    def _about_one(self) -> list[Number]:
        """The Taylor coefficients of φ in u = 1 − λ that the terms at h = ∞ fix, if more than the limit is known.

        With D = u (1 − cλ), φ = Σ f_j (ρλ)**(β − j/α) D**j.
        """
        view, mapping = self.view, self.mapping
        is_regular = isinstance(mapping, (StandardMapping, TwoFactorMapping))
        if not (view.corrections and view.reaches_infinity and self.has_known_beta and is_regular):
            return []
        known, c = terms_at_infinity(view, mapping.alpha, self.sample), mapping.second_slope
        found = [ZERO] * len(known)
        for j, term in enumerate(known):
            power, size = (self.gamma - j) / mapping.alpha, len(known) - j
            of_lambda = power_series.unit_power([ONE, -ONE, *[ZERO] * size][:size], power)
            of_d = power_series.unit_power([ONE, ONE * c / (1 - c), *[ZERO] * size][:size], mpq(j))
            factor = term * _polar(self.rho).power(power) * (1 - c) ** j
            found[j:] = [x + factor * y for x, y in zip(found[j:], power_series.product(of_lambda, of_d))]
        return found

    @property
    def has_known_beta(self) -> bool:
        return bool(self.gamma / self.mapping.alpha == self.view.known.beta)

    def fraction(self) -> tuple[Divided, ContinuedFraction]:
        def compute() -> tuple[Divided, ContinuedFraction]:
            divided = self.divided()
            return divided, ContinuedFraction(divided.terms)

        return cached(("fraction", self, current_bits()), compute, self.view.order, current_bits())


@dataclass(frozen=True, eq=False)
class Window(Keyed):
    """Series in λ that differ in ρ alone. Arrays have the couplings, then the ρ, and then the orders on their axes."""

    members: tuple[Mapped, ...]

    def truncated(self, h: Points, orders: Sequence[int]) -> Array:
        """The paper's approximants to F(h)."""
        terms = h.cast([mapped.divided().terms for mapped in self.members])
        return self.restored(h, partial_sums(terms, self.locate(h)[0], orders))

    def pade(self, h: Points, orders: tuple[int, ...]) -> Array:
        """The Padé approximants in λ to φ, less its known values."""
        return h.shared((self, orders), lambda: pades((self,), h, orders)[0])

    def restored(self, h: Points, values: Array) -> Array:
        """The approximants to F(h), from those to φ less its known values."""
        lam, factor = self.locate(h)
        if self.members[0].view.values:
            each = [mapped.divided().restore(lam[:, j], values[:, j]) for j, mapped in enumerate(self.members)]
            values = np.stack(each, axis=1)
        return values * factor[..., None] if self.members[0].gamma else values

    def locate(self, h: Points) -> tuple[Array, Array]:
        """λ at h, and the factor that turns φ(λ) into F(h), or at h = ∞ into the limit of F / h**β."""
        mapping, gamma, rhos = self.members[0].mapping, self.members[0].gamma, tuple(m.rho for m in self.members)

        def compute() -> tuple[Array, Array]:
            if h.infinite:
                limits = [_polar(rho)._replace(modulus=abs(rho) * rounded(mapping.residue)) for rho in rhos]
                lam = h.cast([[mpfr(1)] * len(rhos)] * len(h))
                factor = h.cast([[limit.power(-gamma / mapping.alpha) for limit in limits]] * len(h))
            else:
                inverse = h.shared((mapping, rhos), lambda: _inverse(mapping, rhos, h))
                lam, factor = inverse.lam, inverse.power(-gamma)
            if mapping.second_slope:
                further = 1 - lam * h.cast([mpfr(mapping.second_slope)])
                factor = factor / further ** (float(gamma) if h.in_doubles else gamma)
            return h.nudged(lam), factor

        return h.shared((mapping, gamma, rhos), compute)


def pades(windows: tuple[Window, ...], h: Points, orders: tuple[int, ...]) -> list[Array]:
    """`pade` of each window."""

    def prepare() -> Fractions:
        fractions = [mapped.fraction()[1] for window in windows for mapped in window.members]
        return Fractions(fractions, repeat(orders), h.in_doubles)

    counts = [len(window.members) for window in windows]
    key = ("fractions", windows, orders, h.in_doubles, current_bits())
    fractions = cached(key, prepare, sum(counts) * max(orders), current_bits())
    values = fractions.at(np.concatenate([window.locate(h)[0] for window in windows], axis=1))
    return [values[:, end - count : end] for count, end in zip(counts, accumulate(counts))]


def _inverse(mapping: Mapping, rhos: Sequence[mpq | Number], h: Points) -> Inverse:
    units = list(map(_polar, rhos))
    x, turns = h.moduli([unit.modulus for unit in units]), np.subtract.outer(h.turns, [float(u.turn) for u in units])
    if any(unit.turn for unit in units):
        x = x * h.cast([[phase(point.turn - unit.turn) for unit in units] for point in h.each])
    elif turns.any():
        x = x * h.phases(1)[:, None]
    return Inverse(mapping, x, turns)


def _polar(rho: mpq | Number) -> Point:
    return Point(ONE * abs(rho), ZERO if isinstance(rho, mpq) else turn_of(rho))


def power_of_two(exponent: float, bits: int = 10) -> mpq:
    """Few bits keep the exact arithmetic quick."""
    octave, rest = divmod(exponent, 1)
    return round(2 ** (bits - 1 + rest)) * mpq(2) ** (int(octave) - bits + 1)
