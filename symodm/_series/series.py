"""`Series`: exact coefficients, their uncertainties, and what is known of the asymptotics."""

import operator
import os
from collections.abc import Callable, Iterable, Mapping, Sized
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple, NoReturn, SupportsIndex, TypeAlias, TypeGuard, overload

import sympy
from gmpy2 import mpq

from .._numbers.aliases import NumberLike
from .._numbers.conversion import Scalar, scalar, to_sympy
from .._numbers.coupling import CouplingLike
from .._numbers.digits import exact_text
from .._numbers.rounding import is_rounding, value_uncertainty
from .._numbers.several import is_many
from .._numbers.way_in import Measured, as_written, measured, rational, warn_of_lost_uncertainty
from .._pickles import Picklable, State, reduced
from .._runtime.errors import SymodmError, brief, checked_order, whole_number
from . import composition, general, inference, operations, printing, saved
from .data import LOG, WHOLE, Powers, SeriesData
from .from_monomials import expansion, monomials
from .from_objects import (
    correlated,
    is_rule,
    read,
    read_uncertainties,
    warn_of_overruled,
    warn_of_sorted_rows,
    without_labels,
)
from .from_sympy import polynomial_degree
from .general import checked_plain, is_plain
from .knowledge import MAX_PARAMETER, EquivalentForm, KnownValue, checked_alpha, checked_point, symbols_of
from .last_zeros import said_to_end
from .parameters import substituted, variable
from .uncertain_constants import between_ends, has_coarse_terms, is_coarse

#: Numbers by ascending order: a list, an array or a column, a dict of orders, or a rule k → E_k.
Coefficients: TypeAlias = Iterable[NumberLike] | Mapping[int, NumberLike] | Callable[[int], NumberLike]
#: What a function takes in place of a Series.
SeriesLike: TypeAlias = "Series | Coefficients"


class BeyondTheSeries(SymodmError, IndexError):
    """An order that the series does not reach."""


class Value(NamedTuple):
    """E(g) = value ± uncertainty. At g = oo it is the limit of E / g**beta."""

    g: sympy.Expr
    value: sympy.Expr
    uncertainty: sympy.Expr

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(Value, self._asdict())

    @classmethod
    def _from_state(cls, state: State) -> "Value":
        return cls(**state)


class Series(Picklable):
    """The truncated series E(g) = Σ E_k g**k. It is immutable, and its arithmetic is exact.

    `coefficients` ascend from E_0. They may be ints, Fractions, floats, strings, or sympy, gmpy2,
    mpmath or numpy numbers, and sympy expressions with parameters or constants. In place of a
    list, give a dict or a pandas column whose labels are the orders, a polynomial object, or a rule k → E_k.
    The keywords are optional:

    - `order`: where to stop. A rule or an endless generator needs it.
    - `alpha`, `beta`: at large g, E = g**beta · Σ ε_n g**(−n/alpha), with alpha > 0. For `polynomial` they may be
      symbols.
    - `action`, `growth`: at large k, E_k ~ (−action)**(−k) Γ(growth·k + b + 1). The action may be complex,
      or a list: each A puts a singularity of the Borel transform at t = −A.
    - `uncertainties`: one for each coefficient. By default ``"0.4955(2)"`` and ``"1.5 ± 0.1"`` state
      theirs, and any other decimal or float is rounded in its last place, which it shares with the rest of the list.
      A list of binary fractions, such as 0.5, 0.75, −2.625, is exact.
    - `covariance`: their matrix of covariances, in place of that. Numbers of gvar or uncertainties bring theirs along.
    - `lowest`, `step`: coefficient k belongs to g**(lowest + k·step). It may hold powers of ``sympy.log(g)``.
    - `exact=True`: floats and decimals are exact, unless they state an uncertainty, and zeros at the end are the end
      of the series, and no padding. Of a Series, it drops all uncertainties.

    >>> import symodm as so
    >>> s = so.Series([1, "-5/24", "385/1152"], alpha=3, beta="-1/6", action="2/3")
    >>> s
    Series(1 - 5/24*g + 385/1152*g**2 + O(g**3), alpha=3, beta=-1/6, action=2/3)
    >>> (s * s).coefficients, s.log().coefficients
    ((1, -5/12, 205/288), (0, -5/24, 5/16))
    >>> so.Series(lambda k: (-2) ** k, order=3)[3]
    -8
    """

    __iter__ = None  # a Series is one argument, never a list of them, although it has s[k]
    _op_priority = 100.0  # so that sympy leaves g * s to the Series
    __array_ufunc__ = None  # numpy scalars then leave arithmetic with a Series to the Series

    _data: SeriesData
    #: The rule k → E_k that it was made from, if any. Only `polynomial` asks for it, and no pickle holds it.
    _rule: Callable[[Any], Any] | None = None

    def __init__(
        self,
        coefficients: SeriesLike,
        *,
        order: int | None = None,
        alpha: NumberLike | None = None,
        beta: NumberLike | None = None,
        action: NumberLike | Iterable[NumberLike] | None = None,
        growth: NumberLike | None = None,
        uncertainties: Coefficients | None = None,
        covariance: Iterable[Iterable[NumberLike]] | None = None,
        lowest: NumberLike | None = None,
        step: NumberLike | None = None,
        exact: bool = False,
    ) -> None:
        order = None if order is None else checked_order(order)
        if uncertainties is not None and covariance is not None:
            raise SymodmError("the covariance holds the uncertainties on its diagonal: give only one of the two")
        source = without_labels(coefficients, order)
        if isinstance(source, Series):
            data = source._data
            data = _with_sigma(data, (mpq(0),) * len(data.terms)) if exact else data
        else:
            data = read(source, order, exact or uncertainties is not None or covariance is not None)
        if isinstance(source, (sympy.Expr, sympy.Poly)):
            data = general.on_powers(data, lowest, step)
        given = len(source) if isinstance(source, Sized) else len(data.terms)
        if order is not None:
            data = wrap(data).truncate(order)._data
        if uncertainties is not None:
            sigma = read_uncertainties(uncertainties, order, len(data.terms), source)
            if not isinstance(source, Series):
                warn_of_overruled(data.sigma, sigma)
            data = _with_sigma(data, sigma)
        if covariance is not None:
            data = correlated(data, covariance, given)
            warn_of_sorted_rows(source)
        if exact:
            data = said_to_end(data)
        data = general.relabelled(data, lowest, step)
        if rule := rule_of(source):
            self.__dict__["_rule"] = rule
        self.__dict__["_data"] = data._replace(known=data.known.updated(alpha, beta, action, growth))

    @classmethod
    def from_expr(
        cls,
        expr: sympy.Expr,
        g: sympy.Expr | None = None,
        order: int | None = None,
        *,
        alpha: NumberLike | None = None,
        beta: NumberLike | None = None,
        action: NumberLike | Iterable[NumberLike] | None = None,
        growth: NumberLike | None = None,
        uncertainties: Coefficients | None = None,
        exact: bool = False,
    ) -> "Series":
        """The series of a sympy expression in g: a symbol x, or x − a, or 1/x. The keywords are `Series`'s.

        A polynomial needs no `order`, and with one above its degree it is a series that ends. An O-term gives the
        order and the variable: about a that is x − a, and about infinity 1/x. Negative and fractional powers and
        logarithms of g are kept, and `order` then counts the steps from the lowest power.

        >>> import symodm as so
        >>> x = sympy.Symbol("x")
        >>> so.Series.from_expr(1 / (1 + x), order=3).coefficients
        (1, -1, 1, -1)
        >>> so.Series.from_expr(sympy.log(x).series(x, 1, 4)).coefficients
        (0, 1, -1/2, 1/3)
        """
        terms, powers = expansion(expr, g, order)
        series = cls(
            terms, alpha=alpha, beta=beta, action=action, growth=growth, uncertainties=uncertainties, exact=exact
        )
        # Without zeros behind it, a polynomial is mostly a series whose O-term was removed.
        ends = terms[-1] == 0 and polynomial_degree(expr, g) < len(terms)
        return wrap(series._data._replace(ends=ends, powers=powers))

    @cached_property
    def coefficients(self) -> tuple[sympy.Expr, ...]:
        """E_0 … E_order, as sympy numbers or expressions."""
        return tuple(map(self._shown, self._data.terms))

    @property
    def uncertainties(self) -> tuple[sympy.Expr, ...]:
        """The absolute uncertainty of each coefficient; 0 for an exact one."""
        return tuple(map(self._shown, self._data.sigma))

    @property
    def order(self) -> int:
        """The place of the last coefficient, which for a plain power series is its power of g."""
        return len(self._data.terms) - 1

    @property
    def lowest(self) -> sympy.Rational:
        """The power of g to which the first coefficient belongs."""
        return to_sympy(self._data.powers.lowest)

    @property
    def step(self) -> sympy.Rational:
        """By how much the power of g rises from one coefficient to the next."""
        return to_sympy(self._data.powers.step)

    @property
    def alpha(self) -> sympy.Expr | None:
        """The strong-coupling expansion runs in powers of g**(−1/alpha)."""
        known = self._data.known
        return _public(known.alpha) if known.open_alpha is None else known.open_alpha

    @property
    def beta(self) -> sympy.Expr | None:
        """E grows like g**beta. None if that is unknown, as after a sum whose leading powers may cancel."""
        known = self._data.known
        return known.open_beta if known.may_cancel or known.beta is None else _public(known.beta)

    @property
    def action(self) -> sympy.Expr | tuple[sympy.Expr, ...] | None:
        """A in E_k ~ (−A)**(−k) Γ(growth·k + b + 1): positive for an alternating series. Several are a tuple."""
        actions = self._data.known.actions
        return tuple(map(to_sympy, actions)) if len(actions) > 1 else _public(self._data.known.action)

    @property
    def growth(self) -> sympy.Rational | None:
        """The power of k! with which the coefficients grow."""
        return _public(self._data.known.growth)

    @property
    def forms(self) -> tuple["Series", ...]:
        """The equivalent forms that `with_form` has attached, each as a Series."""
        return tuple(wrap(operations.in_form(self._data, form)) for form in self._data.known.forms)

    @property
    def values(self) -> tuple[Value, ...]:
        """What `with_value` has attached, each as (g, value, uncertainty)."""
        return tuple(
            Value(sympy.oo if v.g is None else to_sympy(v.g), to_sympy(v.value), to_sympy(v.sigma))
            for v in self._data.known.values
        )

    def with_value(self, g: CouplingLike, value: NumberLike, uncertainty: NumberLike | None = None) -> "Series":
        """This series, with the knowledge that E(g) = value. At g = oo the value is the limit of E / g**beta.

        A decimal is rounded in its last place, unless it is a binary fraction such as 0.5, or `uncertainty` says how
        much. A series may know several values, and a new one at the same g replaces the old. On a cut, g is g + i0.

        >>> import symodm as so
        >>> so.Series([1, -1, 2], beta=-1).with_value(2, "0.46(1)").with_value(sympy.oo, 3)
        Series(1 - g + 2*g**2 + O(g**3), beta=-1, E(2)=0.46(1), E/g**beta->3)
        """
        self._refuse_logs("a known value")
        point = checked_point(g, self._data.known.beta)
        number = self._constant(value, "the known value").value
        sigma = value_uncertainty(as_written(value)[1])
        if uncertainty is not None and (sigma := rational(uncertainty, "uncertainty")) < 0:
            raise SymodmError(f"uncertainty = {brief(uncertainty)} is negative: drop its sign")
        return wrap(self._data._replace(known=inference.with_value(self._data.known, KnownValue(point, number, sigma))))

    def with_strong(self, terms: Coefficients, uncertainties: Coefficients | None = None) -> "Series":
        """This series, with the first ε_n of E = g**beta · Σ ε_n g**(−n/alpha) at large g, in place of any before.

        The series needs its `alpha` and `beta`. The `terms` and their `uncertainties` are read as coefficients are.

        >>> import symodm as so
        >>> s = so.models.quartic(2).with_strong(["0.66798626", "0.14366878", "-0.00862757"])
        >>> f"{so.resum(s, 1):.3f}"
        '0.804'
        """
        exponents(self, "with_strong")
        self._refuse_logs("terms at strong coupling")
        if not holds_terms(terms):
            raise SymodmError(f"with_strong takes a list of terms, not {brief(terms)}: write [eps_0, eps_1]")
        given = Series(terms, uncertainties=uncertainties)._data
        if len(given.terms) > MAX_PARAMETER:
            raise SymodmError(f"there are more than {MAX_PARAMETER} terms at strong coupling: give fewer")
        known = [KnownValue(None, value, sigma) for value, sigma in zip(given.terms, given.sigma)]
        return wrap(self._data._replace(known=inference.with_strong(self._data.known, known)))

    def with_form(self, offset: NumberLike, power: int, alpha: NumberLike) -> "Series":
        """This series, with the knowledge that offset + g**power · E expands in powers of g**(−1/alpha).

        `resum` then tries that form too, and maps its sum back. For the cubic oscillator,
        1/3 + g·E has alpha = 5/4, half that of E, and gives many more digits at strong coupling.
        """
        data = as_series(self)._data
        known = data.known
        form = EquivalentForm(rational(offset, "offset"), whole_number(power, "power", 0, 100), checked_alpha(alpha))
        if known.beta is None or known.beta + form.power <= 0:
            raise SymodmError("an equivalent form needs beta + power > 0: give the Series its beta first")
        return wrap(data._replace(known=replace(known, forms=(*known.forms, form))))

    def truncate(self, order: int) -> "Series":
        """The series up to and including g**order."""
        if checked_order(order) > self.order:
            raise self._beyond(int(order))
        return self if order == self.order else wrap(operations.sliced(self._data, 0, order + 1))

    def as_expr(self, g: sympy.Expr | None = None) -> sympy.Expr:
        """The sum of the terms as a sympy expression. If a parameter is called g, the variable is g0."""
        g = variable(self._data) if g is None else g
        terms = (to_sympy(c) * g ** to_sympy(self._data.powers.of(k)) for k, c in enumerate(self._data.terms))
        return sympy.Add(*terms).xreplace({LOG: sympy.log(g)})

    def subs(self, *substitution: object) -> "Series":
        """The series with values for its parameters: ``s.subs(N, 3)`` or ``s.subs({N: 3})``.

        A value that states an uncertainty, such as ``"1.0(1)"`` or a Result, makes the coefficients uncertain.
        """
        found = wrap(substituted(self._data, substitution))
        if self._rule and found._data.terms == self._data.terms:  # only exponents have changed
            found.__dict__["_rule"] = self._rule
        return found

    def derivative(self) -> "Series":
        """dE/dg, which is known to one order less."""
        return _outcome(general.derivative(self._data), self)

    def log(self) -> "Series":
        """log E. A leading power of g gives a term with log g."""
        return _outcome(general.log(self._data), self, linear=not has_coarse_terms(self._data))

    def exp(self) -> "Series":
        """exp E."""
        return _outcome(general.exp(self._data), self, linear=not has_coarse_terms(self._data))

    def compose(self, inner: "SeriesLike | sympy.Expr") -> "Series":
        """E(t(g)), for a Series or a sympy expression t that is zero at g = 0, as far as both are known.

        >>> import symodm as so
        >>> so.Series([1, 1, 1, 1]).compose(so.Series([0, 1, -1, 0])).coefficients
        (1, 1, 0, -1)
        """
        data = as_series(self)._data
        if isinstance(inner, sympy.Expr):
            return _outcome(composition.composed_with_expression(data, inner), self)
        t = as_series(inner, self.order if is_rule(inner) else None)
        return _outcome(composition.composed(data, t._data), self, t, linear=not has_coarse_terms(t._data))

    def reverted(self) -> "Series":
        """The inverse series, g as a function of E, for E_0 = 0 and E_1 ≠ 0.

        >>> import symodm as so
        >>> so.Series([0, 1, -1, 0, 0, 0]).reverted().coefficients
        (0, 1, 1, 2, 5, 14)
        """
        return _outcome(composition.reverted(as_series(self)._data), self, linear=not has_coarse_terms(self._data))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the whole series to a versioned JSON file, atomically. `read_series` opens it."""
        saved.save(self._data, path)

    @overload
    def __getitem__(self, k: SupportsIndex) -> sympy.Expr: ...
    @overload
    def __getitem__(self, k: slice) -> tuple[sympy.Expr, ...]: ...
    def __getitem__(self, k: SupportsIndex | slice) -> sympy.Expr | tuple[sympy.Expr, ...]:
        """E_k: short for ``s.coefficients[k]``."""
        if isinstance(k, slice):
            return self.coefficients[k]
        if not isinstance(k, SupportsIndex):
            raise SymodmError(f"the order in s[k] must be an integer, not {brief(k)}")
        if not -self.order - 1 <= operator.index(k) <= self.order:
            raise self._beyond(operator.index(k))
        return self._shown(self._data.terms[k])

    def _shown(self, x: Scalar) -> sympy.Expr:
        """A term as the user sees it, with log(g) for the symbol that stands for it."""
        return x.xreplace({LOG: sympy.log(variable(self._data))}) if LOG in symbols_of(x) else to_sympy(x)

    def _refuse_logs(self, knowledge: str) -> None:
        if general.has_logs(self._data):
            raise SymodmError(f"the sum of a series with logarithms cannot use {knowledge}: leave that out")

    def _monomials(self, x: object) -> dict[mpq, Measured] | None:
        """The factor of each power of g in an operand, or None if it does not depend on g."""
        name = variable(self._data).name
        symbols = [g for g in symbols_of(x) if g.name == name] if not holds_terms(x) else []
        found = monomials(x, symbols[0]) if len(symbols) == 1 else None
        return {power: measured(c) for power, c in found.items()} if found else None

    def _beyond(self, order: int) -> BeyondTheSeries:
        return BeyondTheSeries(
            f"order {brief(order)} is beyond the series, which ends at order {self.order}: "
            "ask for less, or supply more coefficients"
        )

    def _constant(self, x: object, name: str = "") -> Measured:
        if holds_terms(x):
            raise SymodmError(f"{brief(x)} is not a number: if it is a series, give it as Series(...)")
        number, g = measured(x, name), variable(self._data)
        if any(symbol.name == g.name for symbol in symbols_of(number.value)):
            raise SymodmError(f"{brief(x)} depends on {g}: make it a Series with Series.from_expr first")
        return number

    def __add__(self, other: "Series | NumberLike") -> "Series":
        if isinstance(other, Series):
            return _outcome(general.add(self._data, other._data), self, other)
        if terms := self._monomials(other):
            return _outcome(general.plus_monomials(self._data, terms), self)
        if self._data.powers != WHOLE:
            return _outcome(general.plus_monomials(self._data, {mpq(0): self._constant(other)}), self)
        value, sigma, _ = self._constant(other)
        return _outcome(operations.add_constant(self._data, value, sigma), self)

    def __mul__(self, other: "Series | NumberLike") -> "Series":
        if isinstance(other, Series):
            both = has_coarse_terms(self._data) and has_coarse_terms(other._data)
            return _outcome(general.multiply(self._data, other._data), self, other, linear=not both)
        if terms := self._monomials(other):
            return _outcome(general.times_monomials(self._data, terms), self)
        value, sigma, stated = self._constant(other)
        both = is_coarse(value, sigma) and has_coarse_terms(self._data)
        return _outcome(operations.scale(self._data, value, sigma, bool(stated)), self, linear=not both)

    def __truediv__(self, other: "Series | NumberLike") -> "Series":
        if isinstance(other, Series):
            data = general.divide(self._data, other._data)
            return _outcome(data, self, other, linear=not has_coarse_terms(other._data))
        if self._monomials(other):
            inverse = sympy.Pow(other, -1)
            return self * inverse if self._monomials(inverse) else self / (self * 0 + other)
        value, sigma, stated = map(to_sympy, self._constant(other))
        if value == 0:
            raise SymodmError("a series cannot be divided by zero")
        inverse, spread = scalar(1 / value), scalar(sigma / abs(value) ** 2)
        data = operations.scale(self._data, inverse, spread, bool(stated))
        return _outcome(data, self, linear=not is_coarse(inverse, spread))

    def __pow__(self, exponent: NumberLike) -> "Series":
        p, _, stated = self._constant(exponent, "the exponent")
        data = general.power(self._data, p)
        if stated:
            up, down = (general.power(self._data, scalar(to_sympy(p) + to_sympy(step))) for step in (stated, -stated))
            if up.powers != down.powers:
                raise SymodmError("a leading power of g cannot have an uncertain exponent: divide out g first")
            data = between_ends(data, [(up, down)])
        return _outcome(data, self, linear=not stated and (p in (0, 1) or not has_coarse_terms(self._data)))

    def __neg__(self) -> "Series":
        return self * -1

    def __sub__(self, other: "Series | NumberLike") -> "Series":
        return -(-self + other)

    def __rsub__(self, other: NumberLike) -> "Series":
        return -self + other

    def __rtruediv__(self, other: NumberLike) -> "Series":
        return self**-1 * other

    __radd__ = __add__
    __rmul__ = __mul__

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Series):
            return NotImplemented
        return self._identity == other._identity

    @cached_property
    def _identity(self) -> SeriesData:
        """The content without its history."""
        return self._data._replace(first_order=False, mixed=False)

    @cached_property
    def _hash(self) -> int:
        return hash(self._identity)

    def __hash__(self) -> int:
        return self._hash

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a Series is immutable: make a new one, as in Series(s, {name}=...)")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Series is immutable")

    def _state(self) -> State:
        return self._data._asdict() | {"powers": tuple(self._data.powers)}

    @classmethod
    def _from_state(cls, state: State) -> object:
        data = SeriesData(**state)
        return super()._from_state({"_data": data._replace(powers=Powers(*data.powers))})

    def __repr__(self) -> str:
        return printing.series_text(self._data)

    def _repr_latex_(self) -> str:
        return printing.series_latex(self._data)


def wrap(data: SeriesData) -> Series:
    """A Series around data that needs no checks."""
    series = Series.__new__(Series)
    series.__dict__["_data"] = data
    return series


def _with_sigma(data: SeriesData, sigma: tuple[Scalar, ...]) -> SeriesData:
    return data._replace(sigma=sigma, joint=(), origins=(), first_order=False, mixed=False)


def _outcome(data: SeriesData, *operands: Series, linear: bool = True) -> Series:
    """The result of an operation, which is `linear` in whatever is uncertain, or not.

    Exponents that hold symbols do not follow an operation.
    """
    first_order = not linear or any(s._data.first_order for s in operands)
    return wrap(data._replace(known=data.known.closed, first_order=first_order))


def content(s: Series) -> SeriesData:
    """What a Series holds, for the layers that compute with it."""
    return s._data


def rule_of(s: Any) -> Callable[[Any], Any] | None:
    """The rule k → E_k that this is, or that this Series was made from."""
    return s._rule if isinstance(s, Series) else s if is_rule(s) else None


def length(s: Series, k: int) -> int:
    """About the bytes in the longest of E_(k−1) and E_k."""
    rationals = [c for c in s._data.terms[max(k - 1, 0) : k + 1] if isinstance(c, mpq)]
    return max((int(c.numerator.bit_length() + c.denominator.bit_length()) // 8 for c in rationals), default=100)


def as_series(s: SeriesLike, order: int | None = None, *, whole: bool = False, general: bool = False) -> Series:
    """The one way in for a series: anything that makes one is read once, up to `order`. A Series may stay `whole`.

    It gets a term for each whole power of g from 0 on, unless the caller can take `general` ones.
    """
    series = s if isinstance(s, Series) else Series(s, order=order)
    if not (general or is_plain(series._data)):
        series = wrap(checked_plain(series._data))
    return series if order is None or whole else series.truncate(order)


def taken_as_exact(s: Series) -> Series:
    """s, for a call that cannot carry an uncertainty. One that is more than rounding gives a warning."""
    for k, (value, sigma) in enumerate(zip(s._data.terms, s._data.sigma)):
        if sigma != 0 and not _is_rounded(value, sigma):
            warn_of_lost_uncertainty(f"coefficient {k}", exact_text(value))
            break
    return s


def _is_rounded(value: Scalar, sigma: Scalar) -> bool:
    if isinstance(value, mpq) and isinstance(sigma, mpq):
        return is_rounding(value, sigma) or not is_coarse(value, sigma)
    factors = (scalar(term.as_coeff_Mul()[0]) for term in sympy.Add.make_args(to_sympy(sigma)))
    if symbols_of(value) and all(is_rounding(mpq(0), factor) for factor in factors):
        return True
    anywhere = dict.fromkeys({*symbols_of(value), *symbols_of(sigma)}, sympy.EulerGamma)  # no pole, and no zero
    return not is_coarse(*(scalar(to_sympy(x).xreplace(anywhere)) for x in (value, sigma)))


def holds_terms(x: object) -> "TypeGuard[SeriesLike]":
    """Whether x stands for a whole series, and not for a number."""
    listed = isinstance(x, (Series, Mapping, sympy.Poly)) or is_many(x) or is_rule(x)
    return listed or (isinstance(x, sympy.Expr) and bool(x.has(sympy.Order)))


def exponents(s: Series, purpose: str) -> tuple[mpq, mpq]:
    """α and β, for a `purpose` that cannot do without them."""
    alpha, beta = s._data.known.alpha, s._data.known.beta
    if alpha is None or beta is None:
        raise SymodmError(
            f"{purpose} needs alpha and beta: give them, as in Series(s, alpha='3/2', beta='1/3') or --alpha and --beta"
        )
    return alpha, beta


def _public(value: Scalar | None) -> sympy.Expr | None:
    return None if value is None else to_sympy(value)
