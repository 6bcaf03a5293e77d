"""What is known of a series beyond its coefficients. `inference.py` says how arithmetic changes it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import sympy
from gmpy2 import mpq

from .._numbers.conversion import Scalar, rounded, tidy, to_sympy
from .._numbers.coupling import Coupling, coupling, split_error
from .._numbers.precision import working
from .._numbers.way_in import measured, rational
from .._pickles import Picklable
from .._runtime.errors import SymodmError, brief

#: The largest α, |β| and power of k!, and the most actions.
MAX_PARAMETER = 1000


@dataclass(frozen=True)
class EquivalentForm(Picklable):
    """The equivalent series F = offset + g**power · E, which expands in powers of g**(−1/alpha)."""

    offset: mpq
    power: int
    alpha: mpq


@dataclass(frozen=True)
class KnownValue(Picklable):
    """E(g) = value ± sigma on the first sheet. For g = None it is the limit of E / g**beta at infinity."""

    g: Scalar | None
    value: Scalar
    sigma: Scalar


@dataclass(frozen=True)
class Shift(Picklable):
    """E − constant has these asymptotics, with their own alpha, beta, forms and values, and no further base."""

    constant: Scalar
    known: "Knowledge"


@dataclass(frozen=True)
class Knowledge(Picklable):
    """E ~ g**beta · Σ ε_n g**(−n/alpha) at large g, and E_k ~ (−action)**(−k) Γ(growth·k + b + 1)."""

    alpha: mpq | None = None
    beta: mpq | None = None
    #: The action of least modulus. Read them all as `actions`, and set several by `with_actions`.
    action: Scalar | None = None
    growth: mpq | None = None
    forms: tuple[EquivalentForm, ...] = ()
    #: At most one for each g, with the limit at infinity last.
    values: tuple[KnownValue, ...] = ()
    base: Shift | None = None
    further_actions: tuple[Scalar, ...] = ()
    #: After a sum of terms with equal beta, ε_0 may be zero. The expansion still holds with this beta, so the
    #: methods may use it, but it is only a bound on the growth of E, and `Series.beta` is None.
    may_cancel: bool = False
    #: ε_1, ε_2, …, behind the known limit ε_0. Read them all as `strong`, and set them by `with_strong`.
    corrections: tuple[KnownValue, ...] = ()
    #: Exponents that hold symbols. `alpha` or `beta` is then None, until those get values.
    open_alpha: sympy.Expr | None = None
    open_beta: sympy.Expr | None = None

    @property
    def closed(self) -> "Knowledge":
        """Without the exponents that hold symbols."""
        return self if self.open_alpha is self.open_beta is None else replace(self, open_alpha=None, open_beta=None)

    @property
    def actions(self) -> tuple[Scalar, ...]:
        """Every known A, real or complex, by rising modulus. Each puts a Borel singularity at t = −A."""
        return () if self.action is None else (self.action, *self.further_actions)

    @property
    def limit(self) -> KnownValue | None:
        """The known limit of E / g**beta."""
        return next((known for known in self.values if known.g is None), None)

    @property
    def strong(self) -> tuple[KnownValue, ...]:
        """The known ε_n."""
        return () if self.limit is None else (self.limit, *self.corrections)

    @property
    def facts(self) -> tuple[KnownValue, ...]:
        """All known values and terms at g = ∞."""
        return self.values + self.corrections

    @property
    def at_large_orders(self) -> "Knowledge":
        """The actions and the growth, and nothing else."""
        return Knowledge(action=self.action, further_actions=self.further_actions, growth=self.growth)

    @property
    def finite_values(self) -> tuple[KnownValue, ...]:
        return tuple(known for known in self.values if known.g is not None)

    def updated(
        self, alpha: object = None, beta: object = None, action: object = None, growth: object = None
    ) -> "Knowledge":
        """With a user's values, checked, in place of these. New exponents void what was said with the old ones."""
        new = self
        if alpha is not None:
            new = replace(new, open_alpha=_with_symbols(alpha, "alpha"))
            if new.open_alpha is not None:
                new, alpha = replace(new, alpha=None, forms=(), base=None, corrections=()), None
        if beta is not None:
            new = replace(new, open_beta=_with_symbols(beta, "beta"))
            if new.open_beta is not None:
                new, beta = new.with_beta(None), None
        if alpha is not None and (checked := checked_alpha(alpha, above=0)) != self.alpha:
            new = replace(new, alpha=checked, forms=(), base=None, corrections=())
        if beta is not None:
            checked = checked_exponent(beta, "beta")
            new = replace(new, may_cancel=False) if checked == self.beta else new.with_beta(checked)
        if action is not None:
            new = new.with_actions(_checked_actions(action))
        if growth is not None:
            new = replace(new, growth=_checked_growth(growth))
        if new.base is None:
            return new
        base = replace(new.base.known, action=new.action, further_actions=new.further_actions, growth=new.growth)
        return replace(new, base=Shift(new.base.constant, base))

    def with_beta(self, beta: mpq | None) -> "Knowledge":
        """With this beta, and without the forms and the base. The limit stays only if beta does."""
        if beta == self.beta:
            return replace(self, forms=(), base=None)
        return replace(self, beta=beta, forms=(), base=None, may_cancel=False).with_values(self.finite_values)

    def with_actions(self, actions: Iterable[Scalar]) -> "Knowledge":
        ordered = list(dict.fromkeys(actions))
        if len(ordered) > 1 and not any(map(symbols_of, ordered)):
            ordered.sort(key=_nearest_first)
        return replace(self, action=ordered[0] if ordered else None, further_actions=tuple(ordered[1:]))

    def with_values(self, values: Iterable[KnownValue]) -> "Knowledge":
        """With just these values. Of two at one g, the later counts."""
        by_g = {known.g: known for known in values}
        limit = by_g.pop(None, None)
        ordered = [by_g[g] for g in sorted(by_g, key=_nearest_first)]
        if limit is None or self.beta is None:
            return replace(self, values=tuple(ordered), corrections=())
        return replace(self, values=(*ordered, limit), may_cancel=self.may_cancel and not is_nonzero(limit))

    def with_strong(self, terms: Sequence[KnownValue]) -> "Knowledge":
        """With just these ε_n."""
        return replace(self, corrections=tuple(terms[1:])).with_values([*self.finite_values, *terms[:1]])


def symbols_of(x: Scalar | None) -> set[sympy.Symbol]:
    return set(x.free_symbols) if isinstance(x, sympy.Basic) else set()


def _with_symbols(exponent: object, name: str) -> sympy.Expr | None:
    return measured(exponent, name).value if isinstance(exponent, sympy.Expr) and exponent.free_symbols else None


def is_nonzero(known: KnownValue) -> bool:
    """Whether the error bar leaves out zero. A value with parameters is taken as generic."""
    if symbols_of(known.value) or symbols_of(known.sigma):
        return bool(known.value != 0)
    with working(64):
        return bool(abs(rounded(known.value)) > abs(rounded(known.sigma)))


def _nearest_first(x: Scalar) -> tuple[object, ...]:
    with working(64):
        z = rounded(x)
        return abs(z), -z.real, -z.imag


def checked_exponent(value: object, name: str) -> mpq:
    number = rational(value, name)
    if abs(number) > MAX_PARAMETER:
        raise SymodmError(f"{name} = {brief(value)} is past the limit: give at most {MAX_PARAMETER} in size")
    return number


def checked_alpha(value: object, above: int = 1) -> mpq:
    """The α of a mapping, which is above 1, or that of a series, which is above 0."""
    alpha = checked_exponent(value, "alpha")
    if alpha <= above:
        remedy = "a whole multiple of it that is" if alpha > 0 else "a positive one, or leave it out if it is unknown"
        raise SymodmError(f"alpha = {alpha} is not above {above}: give {remedy}")
    return alpha


def checked_point(g: object, beta: mpq | None) -> Scalar | None:
    """The g of a known value: a number on the first sheet, or None for +∞."""
    point, error = split_error(coupling(g))
    if error:
        raise SymodmError("a known value needs an exact g: give that, and add what its error does to that of the value")
    modulus, angle = point.modulus, point.angle
    if modulus == 0:
        raise SymodmError("the value at g = 0 is the first coefficient: give a known value at another g")
    if modulus is sympy.oo:
        if angle != 0:
            raise SymodmError("a known limit must be that along the positive axis: give g = oo")
        if beta is None:
            raise SymodmError("the value at g = oo is the limit of E / g**beta: give the Series its beta first")
        return None
    if not -sympy.pi < angle <= sympy.pi:
        raise SymodmError(f"g = {point} is not on the first sheet: give a known value with -pi < arg g <= pi")
    wound = isinstance(g, Coupling) or (isinstance(g, str) and "@" in g)
    if wound or (isinstance(g, sympy.Expr) and g.has(sympy.exp_polar)):
        return tidy(modulus * (sympy.cos(angle) + sympy.I * sympy.sin(angle)))
    return tidy(to_sympy(measured(g).value))


def _checked_growth(value: object) -> mpq:
    growth = checked_exponent(value, "growth")
    if growth < 0:
        raise SymodmError(f"growth = {growth} is negative: give the power of k!, or 0 for a convergent series")
    return growth


def _checked_actions(value: object) -> list[Scalar]:
    if isinstance(value, (str, bytes, Mapping)) or not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0:
        return [_checked_action(value)]
    several = list(islice(value, MAX_PARAMETER + 1))
    if not 0 < len(several) <= MAX_PARAMETER:
        raise SymodmError(f"action must hold 1 to {MAX_PARAMETER} values: leave it out if it is unknown")
    return [_checked_action(x) for x in several]


def _checked_action(value: object) -> Scalar:
    """An action only places the mappings. The error of a sum comes from how that converges, so needs no uncertainty."""
    action = measured(value, "action").value
    if symbols_of(action):
        return action
    with working(64):
        if not rounded(action):
            raise SymodmError(f"action = {brief(value)} must not be zero: leave it out if it is unknown")
    return action
