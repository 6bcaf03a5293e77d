"""What the grammar computes with: sparse polynomials with uncertain coefficients, of bounded size."""

import math
from dataclasses import dataclass, field
from functools import reduce
from itertools import cycle, product
from typing import TypeAlias

import sympy
from gmpy2 import mpq

from .._numbers.conversion import Scalar, scalar, to_sympy
from .._numbers.digits import exact_text
from .._numbers.precision import bits_for
from .._numbers.written import Spread
from .._runtime.errors import MAX_EXPONENT, MAX_LITERAL_DIGITS, MAX_ORDER, SymodmError
from .._series.data import LOG, Powers
from .._series.general import checked_count, powers_for

#: A value, and what its text says of its uncertainty.
Measured = tuple[Scalar, Spread]
#: An exponent of the variable.
Power: TypeAlias = int | mpq
#: What the grammar, JSON and numpy give. A string may turn out to be a number.
Tree: TypeAlias = "Sparse | str | list[Tree] | dict[str, Tree]"

EXACT = Spread()
ZERO: Measured = (mpq(0), EXACT)
ONE: Measured = (mpq(1), EXACT)
_MOST_BITS = 2 * bits_for(MAX_LITERAL_DIGITS)


@dataclass
class Sparse:
    """Σ terms[k] x**k + O(x**cut). Absent powers below the cut are zero, and a term may hold LOG for log x."""

    terms: dict[Power, Measured] = field(default_factory=dict)
    cut: Power | None = None
    repeated: Power = 0  # a power that was written with two plain terms, which no program prints

    @property
    def constant(self) -> Measured | None:
        return self.terms.get(0, ZERO) if self.cut is None and self.terms.keys() <= {0} else None

    @property
    def powers(self) -> Powers:
        return powers_for(k for k, (x, _) in self.terms.items() if x != 0)

    def listed(self) -> list[Measured]:
        """A term for each of its `powers`."""
        lowest, step = powers = self.powers
        last = max(self.terms, default=0)
        size = (last - lowest) // step + 1 if self.cut is None else math.ceil((self.cut - lowest) / step)
        return [self.terms.get(powers.of(k), ZERO) for k in range(checked_count(size))]


def number(value: Scalar, spread: Spread = EXACT) -> Sparse:
    return Sparse({0: (value, spread)})


class Calculator:
    """Arithmetic within a budget that grows with the length of the text, so that no short text runs long.

    Products of constants are expanded, unless `verbatim`. Those with parameters keep the form that they have.
    """

    def __init__(self, length: int = 0, verbatim: bool = False) -> None:
        self._budget, self._verbatim = 200_000_000 + (100_000 if verbatim else 2000) * length, verbatim

    def charge(self, value: Scalar) -> Scalar:
        if isinstance(value, mpq):
            cost = 500 + (bits := value.numerator.bit_length() + value.denominator.bit_length())
        else:
            cost = max(len(value.args), 1) * (20_000 + (bits := _height(value).bit_length()))
        self._budget -= cost
        if bits > _MOST_BITS or self._budget < 0:
            raise SymodmError("the expression is past the size limit: expand it before you save it")
        return value

    def add(self, *parts: Sparse) -> Sparse:
        by_power: dict[Power, list[Measured]] = {}
        for part in parts:
            for k, term in part.terms.items():
                by_power.setdefault(k, []).append(term)
        terms = {k: (self._sum(*(x for x, _ in t)), Spread.together([dx for _, dx in t])) for k, t in by_power.items()}
        return Sparse(terms, min((part.cut for part in parts if part.cut is not None), default=None))

    def multiply(self, a: Sparse, b: Sparse) -> Sparse:
        cuts = [p.cut + min(q.terms, default=q.cut or 0) for p, q in ((a, b), (b, a)) if p.cut is not None]
        parts = [Sparse(cut=min(cuts))] if cuts else []
        for (i, (x, dx)), (j, (y, dy)) in product(a.terms.items(), b.terms.items()):
            spread = self._scaled(dx, y) + self._scaled(dy, x) if dx or dy else EXACT
            value = self._product(x, y)
            parts += [Sparse({i + j: (value, spread)})] if not cuts or i + j < min(cuts) else []
        if any(abs(k) > MAX_ORDER + 1 for part in parts for k in (*part.terms, part.cut or 0)):
            raise SymodmError(f"a power is past the size limit of order {MAX_ORDER}: keep fewer terms")
        return parts[0] if len(parts) == 1 else self.add(*parts)

    def reciprocal(self, a: Sparse) -> Sparse:
        if len(a.terms) != 1 or a.cut is not None:
            raise SymodmError("this divides by a polynomial: expand it into a series before you save it")
        [(k, (x, dx))] = a.terms.items()
        if x == 0:
            raise SymodmError("this divides by zero: correct the denominator")
        return Sparse({-k: (self.charge(1 / x), self._scaled(dx, 1 / x**2) if dx else EXACT)})

    def power(self, a: Sparse, b: Sparse) -> Sparse:
        exponent = b.constant[0] if b.constant else None
        if isinstance(exponent, mpq) and a.cut is not None and not a.terms:  # O[x]^(3/2)
            return Sparse(cut=a.cut * exponent)
        if isinstance(exponent, mpq) and exponent.denominator != 1 and (monomial := _monomial(a)):
            return self.multiply(self.power(number(*monomial[1]), b), Sparse({monomial[0] * exponent: ONE}))
        if not isinstance(exponent, mpq) or exponent.denominator != 1 or (a.constant and self._kept(a.constant[0])):
            return self.function("Pow", [a, b])
        base, count = self.reciprocal(a) if exponent < 0 else a, int(abs(exponent))
        most = MAX_EXPONENT if all(isinstance(x, mpq) for x, _ in base.terms.values()) else 100
        if count > most:
            raise SymodmError(f"an exponent is past the size limit of {most}")
        if base.cut is None and list(base.terms.values()) == [ONE]:  # x**k, the usual case
            return self.multiply(number(mpq(1)), Sparse({k * count: one for k, one in base.terms.items()}))
        result = number(mpq(1))
        for bit in f"{count:b}":
            result = self.multiply(result, result)
            result = self.multiply(result, base) if bit == "1" else result
        return result

    def function(self, name: str, arguments: list[Sparse]) -> Sparse:
        """One of sympy's functions, of exact constants small enough for sympy to work on them at once."""
        if name == "log" and (monomial := _monomial(arguments[0])):
            return self.add(self.function(name, [number(*monomial[1])]), number(to_sympy(mpq(monomial[0])) * LOG))
        values = [to_sympy(x.constant[0]) for x in arguments if x.constant and not x.constant[1].alone]
        if len(values) < len(arguments):
            kind = {"log": "a logarithm", "Pow": "a fractional power"}.get(name, f"the function {name}")
            if all(x.constant for x in arguments):
                raise SymodmError(f"{kind} of a rounded number is not worked out: give its value, or exact=True")
            raise SymodmError(f"{kind} of this expression is no term of a series: expand it before you save it")
        most = {"Pow": [10**30, 1000], "log": [10**30], "Abs": [10**30]}.get(name, [1000 // len(values) ** 3])
        if any(_height(x) > limit for x, limit in zip(values, cycle(most))):
            raise SymodmError(f"an argument of {name} is past the size limit: give the decimal value")
        value = getattr(sympy, name)(*values)
        if value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
            raise SymodmError(f"{name} has no finite value for these arguments: correct them")
        return number(self.charge(scalar(value)))

    def _scaled(self, spread: Spread, factor: Scalar) -> Spread:
        scaled = spread.times(factor)
        for size in (scaled.stated, *(weight for _, weight in scaled.decimals)):
            self.charge(size)
        return scaled

    def _kept(self, x: Scalar) -> bool:
        return not isinstance(x, mpq) and (self._verbatim or bool(x.free_symbols))

    def _sum(self, *values: Scalar) -> Scalar:
        total = reduce(lambda a, b: self.charge(a + b), (x for x in values if isinstance(x, mpq)), mpq(0))
        others = [x for x in values if not isinstance(x, mpq)]
        return self.charge(scalar(sympy.Add(to_sympy(total), *others))) if others else total

    def _product(self, x: Scalar, y: Scalar) -> Scalar:
        if isinstance(x, mpq) and isinstance(y, mpq):
            return self.charge(x * y)
        if self._kept(x) or self._kept(y):  # sympy alone would turn 2 (N + 8) into 2 N + 16
            (a, u), (b, v) = to_sympy(x).as_coeff_Mul(), to_sympy(y).as_coeff_Mul()
            apart = (u * v).is_Add and a * b not in (0, 1)
            return self.charge(sympy.Mul(a * b, u * v, evaluate=False) if apart else scalar(a * b * (u * v)))
        pairs = product(sympy.Add.make_args(to_sympy(x)), sympy.Add.make_args(to_sympy(y)))
        return self._sum(*(self.charge(scalar(a * b)) for a, b in pairs))


def with_the_log_of_the_inverse(term: Measured) -> Measured:
    """The term, with LOG standing for log(1/x)."""
    x, spread = term
    return (x if isinstance(x, mpq) else x.xreplace({LOG: -LOG})), spread


def _monomial(a: Sparse) -> tuple[Power, Measured] | None:
    """k and c, if the polynomial is c x**k with k ≠ 0."""
    return next(iter(a.terms.items())) if len(a.terms) == 1 and a.cut is None and not a.constant else None


def _height(x: sympy.Expr) -> int:
    return int(max((max(abs(n.p), n.q) for n in x.atoms(sympy.Rational)), default=0))


def sample(values: list[Measured]) -> str:
    """The first coefficients, for a message."""
    return "[" + ", ".join([exact_text(x)[:20] for x, _ in values[:4]] + ["..."] * (len(values) > 4)) + "]"
