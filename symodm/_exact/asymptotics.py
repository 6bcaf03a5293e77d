"""What is known of a series beyond its coefficients, and how arithmetic changes it."""

from dataclasses import dataclass, replace
from typing import Any

import gmpy2
import sympy
from gmpy2 import mpc, mpq

from .._numbers.convert import Scalar, measured, rational, rounded
from .._numbers.errors import SymodmError, brief
from .._numbers.precision import working

#: The largest α, |β| and power of k!.
MAX_PARAMETER = 1000


@dataclass(frozen=True)
class Form:
    """The equivalent series F = offset + g**power · E, which expands in powers of g**(−1/alpha)."""

    offset: mpq
    power: int
    alpha: mpq


@dataclass(frozen=True)
class Asymptotics:
    """E ~ g**beta · Σ ε_n g**(−n/alpha) at large g, and E_k ~ (−action)**(−k) Γ(growth·k + b + 1)."""

    alpha: mpq | None = None
    beta: mpq | None = None
    action: Scalar | None = None
    growth: mpq | None = None
    forms: tuple[Form, ...] = ()

    def updated(self, alpha: Any = None, beta: Any = None, action: Any = None, growth: Any = None) -> "Asymptotics":
        """With a user's values, checked, in place of these. New exponents void the equivalent forms."""
        new = Asymptotics(
            self.alpha if alpha is None else checked_alpha(alpha),
            self.beta if beta is None else checked_exponent(beta, "beta"),
            self.action if action is None else _checked_action(action),
            self.growth if growth is None else _checked_growth(growth),
        )
        return replace(new, forms=self.forms) if (new.alpha, new.beta) == (self.alpha, self.beta) else new

    def with_beta(self, beta: mpq | None) -> "Asymptotics":
        return replace(self, beta=beta, forms=())

    def plus(self, other: "Asymptotics | None") -> "Asymptotics":
        """For a sum with another series, or with a constant (None)."""
        other = other or replace(self, beta=mpq(0))
        if self.beta is None or other.beta is None:
            return self._joined(other, None)
        return self._joined(other, max(self.beta, other.beta), self.beta - other.beta)

    def times(self, other: "Asymptotics") -> "Asymptotics":
        return self._joined(other, None if self.beta is None or other.beta is None else self.beta + other.beta)

    def to_power(self, exponent: Scalar) -> "Asymptotics":
        return self.with_beta(self.beta * exponent if self.beta is not None and isinstance(exponent, mpq) else None)

    def _joined(self, other: "Asymptotics", beta: mpq | None, gap: Any = 0) -> "Asymptotics":
        """The powers of g at infinity now fall in steps that divide both 1/α and the gap between the β."""
        alpha = None
        if self.alpha is not None and other.alpha is not None:
            steps = [1 / self.alpha, 1 / other.alpha, mpq(gap)]
            alpha = mpq(gmpy2.lcm(*(s.denominator for s in steps)), gmpy2.gcd(*(s.numerator for s in steps)))
            alpha = alpha if alpha <= MAX_PARAMETER else None
        same = (self.action, self.growth) == (other.action, other.growth)
        return Asymptotics(alpha, beta, *((self.action, self.growth) if same else (None, None)))


def checked_exponent(value: Any, name: str) -> mpq:
    number = rational(value, name)
    if abs(number) > MAX_PARAMETER:
        raise SymodmError(f"{name} = {brief(value)} is past the limit: give at most {MAX_PARAMETER} in size")
    return number


def checked_alpha(value: Any) -> mpq:
    alpha = checked_exponent(value, "alpha")
    if alpha <= 1:
        raise SymodmError(f"alpha = {alpha} is not above 1: give alpha > 1, or leave it out if it is unknown")
    return alpha


def _checked_growth(value: Any) -> mpq:
    growth = checked_exponent(value, "growth")
    if growth < 0:
        raise SymodmError(f"growth = {growth} is negative: give the power of k!, or 0 for a convergent series")
    return growth


def _checked_action(value: Any) -> Scalar:
    try:
        action = measured(value)[0]
    except SymodmError as error:
        raise SymodmError(f"action: {error}") from None
    if isinstance(action, sympy.Basic) and action.free_symbols:
        return action
    with working(64):
        size = rounded(action)
    if not size or isinstance(size, mpc):
        raise SymodmError(f"action = {brief(value)} must be real and not zero: leave it out if it is unknown")
    return action
