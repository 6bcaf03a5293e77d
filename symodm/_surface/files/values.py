"""What the grammar computes with: sparse polynomials with uncertain coefficients, of bounded size."""

from dataclasses import dataclass, field

import sympy
from gmpy2 import mpq

from ..._numbers.convert import Scalar, scalar, to_sympy
from ..._numbers.errors import MAX_EXPONENT, MAX_LITERAL_DIGITS, MAX_ORDER, SymodmError
from ..._numbers.precision import bits_for

#: A value and its uncertainty.
Measured = tuple[Scalar, Scalar]

ZERO: Measured = (mpq(0), mpq(0))
_MOST_BITS = 2 * bits_for(MAX_LITERAL_DIGITS)
_MOST_SYMBOLIC_TERMS = 200
_HIGHEST_SYMBOLIC_POWER = 100


@dataclass
class Polynomial:
    """Σ terms[k] x**k + O(x**cut). Absent powers below the cut are zero."""

    terms: dict[int, Measured] = field(default_factory=dict)
    cut: int | None = None

    @property
    def constant(self) -> Measured | None:
        return self.terms.get(0, ZERO) if self.cut is None and self.terms.keys() <= {0} else None

    def rational(self) -> mpq:
        """The value, where the grammar needs a plain number."""
        if self.constant is None or not isinstance(self.constant[0], mpq):
            raise SymodmError("a plain number is needed here")
        return self.constant[0]

    def listed(self) -> list[Measured]:
        size = max(self.terms, default=0) + 1 if self.cut is None else self.cut
        if min(self.terms, default=0) < 0:
            raise SymodmError("the series has a negative power: multiply it away first")
        if max(self.terms, default=-1) >= size:
            raise SymodmError("the series has a term at or beyond its O-term: remove one of them")
        return [self.terms.get(k, ZERO) for k in range(size)]


def number(value: Scalar, uncertainty: Scalar = ZERO[1]) -> Polynomial:
    return Polynomial({0: (value, uncertainty)})


class Calculator:
    """Arithmetic within a budget that grows with the length of the text, so that no short text runs long."""

    def __init__(self, length: int) -> None:
        self._budget = 200_000_000 + 2000 * length

    def charge(self, value: Scalar) -> Scalar:
        if isinstance(value, mpq):
            bits = value.numerator.bit_length() + value.denominator.bit_length()
            self._budget -= 500 + bits
        else:
            terms = sympy.Add.make_args(value)
            bits = max((max(abs(n.p), n.q).bit_length() for n in value.atoms(sympy.Rational)), default=0)
            self._budget -= len(terms) * (20_000 + bits) if len(terms) <= _MOST_SYMBOLIC_TERMS else self._budget + 1
        if bits > _MOST_BITS or self._budget < 0:
            raise SymodmError("the expression is past the size limit: expand it before you save it")
        return value

    def add(self, total: Polynomial, other: Polynomial, sign: int = 1) -> Polynomial:
        """total ± other, in place."""
        for k, (value, uncertainty) in other.terms.items():
            old, spread = total.terms.get(k, ZERO)
            total.terms[k] = self._sum(old, value if sign > 0 else -value), self._sum(spread, uncertainty)
        total.cut = min((cut for cut in (total.cut, other.cut) if cut is not None), default=None)
        return total

    def multiply(self, a: Polynomial, b: Polynomial) -> Polynomial:
        result = Polynomial()
        for i, (x, dx) in a.terms.items():
            for j, (y, dy) in b.terms.items():
                spread = self._sum(self._product(abs(x), dy), self._product(abs(y), dx)) if dx or dy else dx
                self.add(result, Polynomial({_bounded(i + j): (self._product(x, y), spread)}))
        cuts = [p.cut + min(q.terms, default=q.cut or 0) for p, q in ((a, b), (b, a)) if p.cut is not None]
        if cuts:
            cut = result.cut = _bounded(min(cuts))
            result.terms = {k: term for k, term in result.terms.items() if k < cut}
        return result

    def reciprocal(self, a: Polynomial) -> Polynomial:
        if len(a.terms) != 1 or a.cut is not None:
            raise SymodmError("this divides by a polynomial: expand it into a series before you save it")
        [(k, (x, dx))] = a.terms.items()
        if x == 0:
            raise SymodmError("this divides by zero: correct the denominator")
        return Polynomial({-k: (self.charge(1 / x), self._product(dx, 1 / abs(x) ** 2) if dx else dx)})

    def power(self, a: Polynomial, exponent: mpq) -> Polynomial:
        if abs(exponent) > MAX_EXPONENT or exponent.denominator > _HIGHEST_SYMBOLIC_POWER:
            raise SymodmError(f"an exponent is past the size limit of {MAX_EXPONENT}")
        if exponent.denominator != 1:
            return self._root(a, exponent)
        base, count = self.reciprocal(a) if exponent < 0 else a, int(abs(exponent))
        if count > _HIGHEST_SYMBOLIC_POWER and not all(isinstance(x, mpq) for x, _ in base.terms.values()):
            raise SymodmError(f"a power of a constant is past the size limit of {_HIGHEST_SYMBOLIC_POWER}")
        result = number(mpq(1))
        for bit in f"{count:b}":
            result = self.multiply(result, result)
            result = self.multiply(result, base) if bit == "1" else result
        return result

    def _root(self, a: Polynomial, exponent: mpq) -> Polynomial:
        if a.constant is None or a.constant[1] != 0:
            raise SymodmError("a fractional power is no term of a power series: change the variable")
        base = to_sympy(a.constant[0])
        if base == 0 or abs(exponent) > 100 or any(max(abs(n.p), n.q) > 10**12 for n in base.atoms(sympy.Rational)):
            raise SymodmError("a root is past the size limit: give its decimal value")
        return number(self.charge(scalar(base ** to_sympy(exponent))))

    def _sum(self, x: Scalar, y: Scalar) -> Scalar:
        return self.charge(x + y if isinstance(x, mpq) and isinstance(y, mpq) else scalar(to_sympy(x) + to_sympy(y)))

    def _product(self, x: Scalar, y: Scalar) -> Scalar:
        if isinstance(x, mpq) and isinstance(y, mpq):
            return self.charge(x * y)
        pairs = [(a, b) for a in sympy.Add.make_args(to_sympy(x)) for b in sympy.Add.make_args(to_sympy(y))]
        return self.charge(scalar(sympy.Add(*(self.charge(a * b) for a, b in pairs))))


def _bounded(power: int) -> int:
    if abs(power) > MAX_ORDER + 1:
        raise SymodmError(f"a power is past the size limit of order {MAX_ORDER}: keep fewer terms")
    return power
