"""Rigorous bounds at g > 0, on the premise that a series is that of a Stieltjes function f.

With v leading zeros there are two premises:

    the weak one:      E = E_v g**v ± g**(v+1) f(g)
    the strong one:    E = ± g**v f(g)

The strong one implies the weak one, and tightens one of the two bounds. The coefficients cannot tell them apart: those
of an oscillator's level minus a large constant allow both, and the strong one is false. So the weak one is taken,
unless beta says that E / g**v falls to zero, for then the strong one follows from it.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, overload

import gmpy2
import mpmath
import numpy as np
from gmpy2 import mpc, mpfr, mpq

from .._display.text import significant
from .._kernels.power_series import valuation
from .._kernels.stieltjes import Interval, Refuted, enclosure, outward, partial_numerators
from .._numbers.conversion import Scalar, exact_bits, rounded, scalar, to_mpmath
from .._numbers.coupling import Coupling, CouplingLike, Couplings, coupling, oo, split_error
from .._numbers.digits import decimal_text, exact_text, to_digits
from .._numbers.precision import log2_abs, working
from .._numbers.several import shaped
from .._pickles import Picklable
from .._runtime.errors import SymodmError
from .._runtime.progress import progress
from .._series.data import SeriesData
from .._series.last_zeros import without_open_zeros
from .._series.parameters import require_numbers
from .._series.series import SeriesLike, as_series, content

#: The recurrence loses some bits at each order. Its last result must keep the spare ones.
_BITS_PER_ORDER, _SPARE_BITS = (2, 8, 32), 128
_MOST_DIGITS_SHOWN = 40


@dataclass(frozen=True, repr=False)
class Bounds(Picklable):
    """lower ≤ E(g) ≤ upper, if the `premise` holds. The two mpmath numbers are rounded outward, as is the print."""

    lower: mpmath.mpf
    upper: mpmath.mpf
    g: Coupling
    order: int
    premise: str

    def _where(self) -> str:
        """g in full, since the bounds may have more digits than its usual print."""
        g, error = split_error(self.g)
        exact, usual = scalar(g.modulus), repr(g)
        if error:
            with working(64):
                centre, radius = rounded(exact), mpfr(error.radius) * (1 + mpfr(1e-17))
                digits = 12 + int(gmpy2.log10(centre / radius))
                return f"{significant(exact, digits)} +/- {to_digits(radius, 2, math.floor)}"
        if isinstance(exact, mpq) and "exp" not in usual and mpq(usual) == exact:
            return usual
        return decimal_text(g.modulus) or exact_text(exact)

    def __repr__(self) -> str:
        low, high = exact_bits(self.lower), exact_bits(self.upper)
        digits = int(min(_shared_bits(Interval(low, high)) * math.log10(2) + 3, _MOST_DIGITS_SHOWN))
        ends = to_digits(low, digits, math.floor), to_digits(high, digits, math.ceil)
        return (
            f"{ends[0]} <= E({self._where()}) <= {ends[1]}\n"
            f"if {self.premise}, which the coefficients up to order {self.order} allow but cannot prove"
        )


class _Premise(NamedTuple):
    """E = (its terms below g**start) + sign · g**start · f(g)."""

    start: int
    leading_zeros: int

    def function(self) -> str:
        v = self.leading_zeros
        top = "E" if self.start == v else f"(E - E_{v}{f'*{_power(v)}' * (v > 0)})"
        return f"{top}/{_power(self.start)}" if self.start else top


@overload
def bounds(s: SeriesLike, g: Couplings, *, order: int | None = None) -> list[Bounds]: ...
@overload
def bounds(s: SeriesLike, g: CouplingLike, *, order: int | None = None) -> Bounds: ...
def bounds(s: SeriesLike, g: "CouplingLike | Couplings", *, order: int | None = None) -> Bounds | list[Bounds]:
    """A rigorous enclosure of E at g > 0, if E or (E − E_0)/g is a Stieltjes function up to its sign.

    That is one of the form ∫ dμ(t) / (1 + g t) with μ ≥ 0 on t ≥ 0. Leading zeros are divided out first. The
    coefficients can refute the premise, and the series is then refused, but they cannot prove it. The bounds hold for
    all coefficients within their uncertainties, and for all g within a stated one. Several couplings give a list.

    The answer has `lower`, `upper` and the `premise`.

    >>> import symodm as so
    >>> so.bounds(so.models.quartic(20), 0.1)
    0.5591463232 <= E(0.1) <= 0.5591463342
    if (E - E_0)/g is a Stieltjes function, which the coefficients up to order 20 allow but cannot prove
    """
    data = without_open_zeros(content(as_series(s, order)))  # a Stieltjes series has no zeros, so these are padding
    couplings, shape = shaped(g)
    points = [_positive(x) for x in couplings]
    premise = _premise(data)
    fractions, bits = _fractions(data, premise)
    sign = "minus " if set(fractions) == {-1} else "plus or minus " * (len(fractions) > 1)
    text = f"{premise.function()} is {sign}a Stieltjes function"
    found = []
    for point in progress(points, "couplings"):
        ends = _at(point, data, premise, fractions, bits)
        low, high = outward(ends, int(min(_shared_bits(ends) + _SPARE_BITS, bits)))
        found.append(Bounds(to_mpmath(low), to_mpmath(high), point, len(data.terms) - 1, text))
    return np.array(found, object).reshape(shape).tolist()


def _positive(g: object) -> Coupling:
    point = coupling(g)
    if point.angle != 0 or point.modulus in (0, oo):
        raise SymodmError(f"bounds hold only at a finite g > 0, not at g = {point}: use resum there")
    if (error := split_error(point)[1]) and error.reason:
        raise SymodmError(f"g is a Result that did not converge ({error.reason}): type the number")
    return point


def _premise(data: SeriesData) -> _Premise:
    require_numbers(data)
    if data.first_order:
        raise SymodmError(
            "the uncertainties of this series went through an operation that is not linear, so they hold only to first "
            "order and bound nothing: take the bounds before that operation, give exact=True if the decimals are "
            "exact, or state limits that you trust, as in "
            "Series(s, uncertainties=[2 * u for u in s.uncertainties])"
        )
    v, beta = min(valuation(data.terms), valuation(data.sigma)), data.known.beta
    premise = _Premise(v if beta is not None and beta < v else v + 1, v)
    if premise.start >= len(data.terms):
        raise SymodmError("too few coefficients for bounds: give one more after the first that is not zero")
    if beta is not None and (beta < v - 1 or (beta > v + 1 and not data.known.may_cancel)):
        raise SymodmError(
            f"with beta = {beta}, {premise.function()} is no Stieltjes function: at large g those lie between 1/g "
            "and a constant. Use resum for this series"
        )
    return premise


def _fractions(data: SeriesData, premise: _Premise) -> tuple[dict[int, list[Interval]], int]:
    """The fraction of f for each sign that the coefficients allow, and the precision that it needs."""
    rational = not any(data.sigma[premise.start :]) and all(isinstance(c, mpq) for c in data.terms[premise.start :])
    for bits in (2 * _SPARE_BITS + rate * len(data.terms) for rate in _BITS_PER_ORDER):
        terms = [_interval(c, u, bits) for c, u in zip(data.terms[premise.start :], data.sigma[premise.start :])]
        fractions = _allowed(terms, premise, bits)
        if all(_shared_bits(numerators[-1]) > _SPARE_BITS for numerators in fractions.values()):
            return fractions, bits
    # A determinant is zero or nearly so, and only exact arithmetic can tell which.
    return _allowed(terms, premise, None) if rational else fractions, bits


def _allowed(terms: list[Interval], premise: _Premise, bits: int | None) -> dict[int, list[Interval]]:
    fractions, last = {}, 0
    for sign in (1, -1):
        try:
            fractions[sign] = partial_numerators([_signed(c, sign * (-1) ** k) for k, c in enumerate(terms)], bits)
        except Refuted as refuted:
            last = max(last, refuted.last)
    if not fractions:
        raise SymodmError(
            f"{premise.function()} is no Stieltjes function of either sign: the Hankel determinants of the "
            f"coefficients up to order {premise.start + last} refute it. Use resum for this series"
        )
    return fractions


def _at(g: Coupling, data: SeriesData, premise: _Premise, fractions: dict[int, list[Interval]], bits: int) -> Interval:
    error = split_error(g)[1]
    x = _interval(scalar(g.modulus), mpq(error.radius if error else 0), bits)
    if x.low <= 0:
        raise SymodmError(f"g cannot be told from zero: {'give it more digits' if error else 'simplify it'}")
    signed = [_signed(_rational(enclosure(numerators, x, bits)), sign) for sign, numerators in fractions.items()]
    total = Interval(min(f.low for f in signed), max(f.high for f in signed))
    v = premise.leading_zeros
    if premise.start > v:
        head, rest = _interval(data.terms[v], data.sigma[v], bits), _times(total, x)
        total = Interval(head.low + rest.low, head.high + rest.high)
    return _times(total, Interval(x.low**v, x.high**v))


def _interval(value: Scalar, sigma: Scalar, bits: int) -> Interval:
    """value ± sigma with rational ends. An irrational value is worked out twice, and gets the difference too."""
    radius = sigma if isinstance(sigma, mpq) else _interval(abs(sigma), mpq(0), bits).high
    if isinstance(value, mpq):
        return Interval(value - radius, value + radius)
    coarse, fine = (_real(value, precision) for precision in (bits, bits + _SPARE_BITS))
    radius += 2 * abs(fine - coarse) + abs(fine) / 2**bits
    return Interval(fine - radius, fine + radius)


def _real(value: Scalar, bits: int) -> mpq:
    with working(bits):
        number = rounded(value)
    if isinstance(number, mpc):
        raise SymodmError("a series with complex coefficients is no Stieltjes series: use resum for it")
    return mpq(number)


def _rational(x: Interval) -> Interval:
    return Interval(mpq(x.low), mpq(x.high))


def _signed(x: Interval, sign: int) -> Interval:
    return x if sign > 0 else Interval(-x.high, -x.low)


def _times(x: Interval, y: Interval) -> Interval:
    corners = [a * b for a in x for b in y]
    return Interval(min(corners), max(corners))


def _shared_bits(x: Interval) -> float:
    """How many leading bits the two ends have in common."""
    low, high = _rational(x)
    return max(0.0, log2_abs(max(-low, high)) - log2_abs(high - low)) if high > low else math.inf


def _power(n: int) -> str:
    return "g" if n == 1 else f"g**{n}"
