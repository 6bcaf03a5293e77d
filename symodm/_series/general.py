"""Series with a negative or fractional leading power, with other steps than 1, or with powers of log g.

Such a series is g**lowest times a power series in x = g**step, in whose terms log g stands as a symbol. So each
operation brings its operands to the same steps, and leaves the rest to `operations.py`. Plain series pass through.
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import reduce

import gmpy2
import sympy
from gmpy2 import mpq

from .._kernels.power_series import valuation
from .._numbers.conversion import Scalar, tidy, to_sympy
from .._numbers.way_in import Measured
from .._runtime.errors import MAX_ORDER, SymodmError, brief
from . import inference, operations
from .data import LOG, WHOLE, Powers, SeriesData
from .knowledge import MAX_PARAMETER, Knowledge, KnownValue, checked_exponent, symbols_of
from .sources import Source, own_sigma, sources_of, with_sources
from .term_lists import term_sum

_ZERO = mpq(0)
_HIGHEST_POWER_OF_A_LOG = 100


def has_logs(a: SeriesData) -> bool:
    return any(LOG in symbols_of(c) for c in a.terms)


def is_plain(a: SeriesData) -> bool:
    return a.powers == WHOLE and not has_logs(a)


def as_plain(a: SeriesData) -> SeriesData | None:
    """The same series with a term for each whole power from 0 on, or None if it is no plain power series."""
    if has_logs(a) or a.powers.lowest < 0 or any(x.denominator != 1 for x in a.powers):
        return None
    return regridded(a, WHOLE)


def checked_plain(a: SeriesData) -> SeriesData:
    """`as_plain`, for a call that cannot do without."""
    if (plain := as_plain(a)) is not None:
        return plain
    if has_logs(a):
        fault = "logarithms of g: take the series that multiplies each power of log(g) apart"
    else:
        first = f"g**({a.powers.lowest}), g**({a.powers.of(1)}), ..."
        fault = f"the powers {first}: give Series(s, lowest=0, step=1), which is E / g**lowest in powers of g**step"
    raise SymodmError(f"this call takes only a plain power series, and this one has {fault}")


def relabelled(a: SeriesData, lowest: object, step: object) -> SeriesData:
    """The same terms at the powers that a user gives. What was known of the function moves with them."""
    powers = _given_powers(a, lowest, step)
    return a if powers == a.powers else _in_g(in_x(a), powers)


def on_powers(a: SeriesData, lowest: object, step: object) -> SeriesData:
    """The series with a term for each power that a user gives, where its source has shown its own powers."""
    if (powers := _given_powers(a, lowest, step)) == a.powers:
        return a
    places = {a.powers.of(k): k for k, term in enumerate(zip(a.terms, a.sigma)) if any(x != 0 for x in term)}
    count = checked_count(math.ceil((a.powers.of(len(a.terms)) - powers.lowest) / powers.step))
    wanted = [powers.of(k) for k in range(count)]
    if not wanted or places.keys() - wanted:
        raise SymodmError("this input shows its own powers of g, and lowest= and step= do not fit them: drop those")

    def picked(row: tuple[Scalar, ...]) -> tuple[Scalar, ...]:
        return tuple(row[places[p]] if p in places else _ZERO for p in wanted)

    return operations.rearranged(a, picked, a.known)._replace(powers=powers)


def _given_powers(a: SeriesData, lowest: object, step: object) -> Powers:
    given = zip(a.powers, (lowest, step), Powers._fields)
    powers = Powers(*(old if new is None else checked_exponent(new, name) for old, new, name in given))
    if powers.step <= 0:
        raise SymodmError(f"step = {powers.step} is not positive: for falling powers, take 1/g as the variable")
    if max(x.denominator for x in powers) > MAX_PARAMETER:
        raise SymodmError("lowest and step must be simple fractions: write them as text, such as '1/3'")
    return powers


def powers_for(present: Iterable[mpq]) -> Powers:
    """The coarsest steps of at most 1 that hold all these powers. They are WHOLE if that will do."""
    powers = sorted(map(mpq, present)) or [_ZERO]
    found = Powers(powers[0], common_step(mpq(1), *(power - powers[0] for power in powers)))
    return WHOLE if found.step == 1 and found.lowest >= 0 and found.lowest.denominator == 1 else found


def common_step(*steps: mpq) -> mpq:
    return mpq(gmpy2.gcd(*(x.numerator for x in steps)), gmpy2.lcm(*(x.denominator for x in steps)))


def checked_count(count: mpq | int) -> int:
    if count > MAX_ORDER + 1:
        raise SymodmError(f"these powers need over {MAX_ORDER} terms, which is the limit: give simpler fractions")
    return int(count)


def checked_logs(a: SeriesData) -> SeriesData:
    """The series, if log g enters its terms in whole powers alone."""
    for c in (c for c in a.terms if LOG in symbols_of(c) and not c.is_polynomial(LOG)):
        raise SymodmError(f"a term would be {brief(c)}, which is no polynomial in log(g): take that factor out first")
    return a


def regridded(a: SeriesData, powers: Powers) -> SeriesData:
    """The same series on finer steps, or from a lower power, with zeros for the new terms."""
    if powers == a.powers:
        return a
    n, start = int(a.powers.step / powers.step), int((a.powers.lowest - powers.lowest) / powers.step)
    checked_count(start + n * len(a.terms))
    known = a.known
    if n > 1:
        known = replace(known.with_actions(()), growth=known.growth and known.growth / n)

    def spread(row: tuple[Scalar, ...]) -> tuple[Scalar, ...]:
        return (_ZERO,) * start + tuple(x for c in row for x in (c, *(_ZERO,) * (n - 1)))

    return operations.rearranged(a, spread, known)._replace(powers=powers)


def in_x(a: SeriesData) -> SeriesData:
    """E / g**lowest as a power series in x = g**step, with what is known of that."""
    lowest, step = a.powers
    return a._replace(known=inference.in_other_powers(a.known.closed, -lowest / step, 1 / step), powers=WHOLE)


def _in_g(a: SeriesData, powers: Powers) -> SeriesData:
    return a._replace(known=inference.in_other_powers(a.known, *powers), powers=powers)


def _without_leading_zeros(a: SeriesData) -> SeriesData:
    zeros = valuation(a.terms)
    if zeros == len(a.terms) or any(a.sigma[:zeros]):
        raise SymodmError("the leading term of this series is not known, since all before it are or may be zero")
    return operations.sliced(a, zeros)._replace(powers=Powers(a.powers.of(zeros), a.powers.step))


def _with_a_plain_leading_term(a: SeriesData) -> SeriesData:
    """The series from its leading term on, for an operation that divides by that."""
    a = a if a.terms[0] != 0 else _without_leading_zeros(a)
    if LOG in symbols_of(a.terms[0]):
        raise SymodmError("the leading term holds log(g), so the result is no series in its powers: sum first")
    return a


def add(a: SeriesData, b: SeriesData) -> SeriesData:
    (p, q), (r, s) = a.powers, b.powers
    powers = Powers(min(p, r), common_step(q, s, p - r))
    return operations.add(regridded(a, powers), regridded(b, powers))._replace(powers=powers)


def multiply(a: SeriesData, b: SeriesData) -> SeriesData:
    step = common_step(a.powers.step, b.powers.step)
    product = operations.multiply(*(regridded(x, Powers(x.powers.lowest, step)) for x in (a, b)))
    return product._replace(powers=Powers(a.powers.lowest + b.powers.lowest, step))


def divide(a: SeriesData, b: SeriesData) -> SeriesData:
    if is_plain(b) and a.powers == WHOLE and valuation(a.terms) >= valuation(b.terms):
        return operations.divide(a, b)
    return multiply(a if a.terms[0] != 0 or not any(a.terms) else _without_leading_zeros(a), power(b, mpq(-1)))


def power(a: SeriesData, exponent: Scalar) -> SeriesData:
    is_natural = isinstance(exponent, mpq) and exponent.denominator == 1 and exponent >= 0
    if is_natural and LOG in symbols_of(a.terms[0]) and 0 < exponent <= _HIGHEST_POWER_OF_A_LOG:
        return reduce(multiply, [a] * int(exponent))
    a = a if is_natural and a.terms[0] == 0 else _with_a_plain_leading_term(a)
    if a.powers.lowest and not isinstance(exponent, mpq):
        raise SymodmError("only a rational power of a series with a leading power of g is a series: divide out g first")
    powers = a.powers._replace(lowest=a.powers.lowest and a.powers.lowest * exponent)
    return _in_g(operations.power(in_x(a), exponent), powers)


def log(a: SeriesData) -> SeriesData:
    a = _with_a_plain_leading_term(a)
    found = _in_g(operations.log(in_x(a)), a.powers._replace(lowest=_ZERO))
    if a.powers.lowest:
        first = term_sum(found.terms[:1], [to_sympy(a.powers.lowest) * LOG])
        found = found._replace(terms=first + found.terms[1:], known=found.known.at_large_orders)
    return found


def exp(a: SeriesData) -> SeriesData:
    a = _without_leading_zeros(a) if a.powers.lowest < 0 else a
    if a.powers.lowest < 0:
        raise SymodmError("the exponential of a negative power of g is no series: take that term out first")
    powers = Powers(_ZERO, common_step(*a.powers))
    return checked_logs(operations.exp(regridded(a, powers))._replace(powers=powers))


def derivative(a: SeriesData) -> SeriesData:
    if is_plain(a):
        return operations.derivative(a)

    def slopes(row: Iterable[Scalar], size: bool = False) -> tuple[Scalar, ...]:
        factors = (abs(a.powers.of(k)) if size else a.powers.of(k) for k in range(len(a.terms)))
        return tuple(tidy(to_sympy(p) * c + c.diff(LOG)) for p, c in zip(factors, map(to_sympy, row)))

    own = [tidy(to_sympy(u).xreplace({LOG: abs(LOG)})) for u in slopes(map(by_size_of_log, own_sigma(a)), size=True)]
    powers = a.powers._replace(lowest=a.powers.lowest - 1)
    found = a._replace(terms=slopes(a.terms), known=inference.derivative(a.known), powers=powers)
    found = with_sources(found, own, (Source(origin, slopes(change)) for origin, change in sources_of(a)))
    has_lost_its_constant = a.powers.lowest == 0 == found.terms[0] == found.sigma[0] and len(a.terms) > 1
    return (
        operations.sliced(found, 1)._replace(powers=Powers(powers.of(1), powers.step))
        if has_lost_its_constant
        else found
    )


def by_size_of_log(sigma: Scalar) -> Scalar:
    """A bound on an uncertainty, as a polynomial in LOG, which here stands for |log g|."""
    if LOG not in symbols_of(sigma):
        return sigma

    def bound(x: sympy.Expr) -> sympy.Expr:
        return sum(abs(c) * LOG**j for (j,), c in sympy.Poly(x, LOG).terms())

    in_parts = sigma.replace(lambda x: x.is_Pow and x.exp == sympy.S.Half and x.has(LOG), _as_a_sum_of_roots)
    return tidy(in_parts.replace(lambda x: isinstance(x, sympy.Abs) and x.has(LOG), lambda x: bound(x.args[0])))


def _as_a_sum_of_roots(root: sympy.Expr) -> sympy.Expr:
    return sympy.Add(*map(sympy.sqrt, sympy.Add.make_args(root.base)))


def times_monomials(a: SeriesData, monomials: dict[mpq, Measured]) -> SeriesData:
    """a · Σ c g**p, for the factor c of each power p. A plain series stays plain where it can."""

    def part(p: mpq, c: Measured) -> SeriesData:
        known = inference.in_other_powers(a.known, p, mpq(1))
        scaled = operations.scale(a._replace(known=known), c.value, c.sigma, bool(c.stated))
        known = scaled.known.at_large_orders if LOG in symbols_of(c.value) else scaled.known
        return scaled._replace(known=known, powers=a.powers._replace(lowest=a.powers.lowest + p))

    return _plain_like(a, reduce(add, (part(*monomial) for monomial in monomials.items())))


def plus_monomials(a: SeriesData, monomials: dict[mpq, Measured]) -> SeriesData:
    """a + Σ c g**p, to the order of a."""
    lowest = min(a.powers.lowest, *monomials)
    powers = Powers(lowest, common_step(a.powers.step, *(p - lowest for p in (a.powers.lowest, *monomials))))
    a = regridded(a, powers)
    parts = [monomials.get(powers.of(k), Measured(_ZERO, _ZERO, _ZERO)) for k in range(len(a.terms))]
    terms, sigma, _ = zip(*parts)
    ends = max(monomials) < powers.of(len(a.terms))
    other = SeriesData(terms, sigma, _known_of(monomials, a.known), ends=ends)
    return operations.add(a, other)._replace(powers=powers)


def _known_of(monomials: dict[mpq, Measured], beside: Knowledge) -> Knowledge:
    """What is known of a sum of monomials, as far as it matters `beside` the knowledge of a series."""
    known, beta = beside.at_large_orders, max(monomials)
    if any(LOG in symbols_of(c.value) for c in monomials.values()) or beside.beta is None:
        return known
    if beside.alpha is None:
        return replace(known, beta=beta)
    step = common_step(1 / beside.alpha, *(beta - p for p in monomials))
    count = max(int((beta - beside.beta + len(beside.strong) / beside.alpha) / step) + 1, 1)
    strong = [monomials.get(beta - n * step, (_ZERO, _ZERO)) for n in range(checked_count(count))]
    return replace(known, alpha=1 / step, beta=beta).with_strong([KnownValue(None, *c[:2]) for c in strong])


def _plain_like(a: SeriesData, result: SeriesData) -> SeriesData:
    """The result with whole powers from 0 on, if the operand had those and the result can."""
    if a.powers != WHOLE or result.powers.step != 1 or result.powers.lowest.denominator != 1:
        return result
    if (zeros := -int(result.powers.lowest)) <= 0:
        return regridded(result, WHOLE)
    is_plain_again = zeros < len(result.terms) and not any(result.terms[:zeros] + result.sigma[:zeros])
    return operations.sliced(result, zeros)._replace(powers=WHOLE) if is_plain_again else result
