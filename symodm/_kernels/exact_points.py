"""The singular points of a series that obeys a linear differential equation exactly, P + Σ A_i f⁽ⁱ⁾ = 0.

Let A_i vanish like a_i (z − z₀)**v_i, and let w be the least of the v_i − i. By Fuchs, f goes like a power at z₀ only
if the highest derivative attains w. The exponents are then v_P − w, which P forces, and the roots of

    Σ_(v_i − i = w) a_i · e (e − 1) … (e − i + 1) = 0.
"""

import math
from collections.abc import Sequence
from itertools import islice, pairwise

import gmpy2
from gmpy2 import mpc, mpfr

from .._numbers.precision import Number, current_bits, log2_abs, working
from .differential_equation import Equation, Equations, Singularity, singularities
from .differential_fit import CONFIRMING
from .polynomials import Polynomial, about, with_roots
from .roots import rounded_zeros

#: The zeros are found to so many bits, and trusted to a third of them.
_BITS = 384
#: What is below this share of its neighbours counts as zero.
_NOTHING = 2.0 ** (-_BITS // 2)
#: Exponents that differ by less are equal.
_SAME = 1e-9
#: The series is continued by so many terms, to see whether it is singular where its equation is.
_FURTHER_TERMS = 1500
_WINDOW = 50

#: A value and its error.
_Bounded = tuple[Number, mpfr]


def is_exact(fit: Equations, terms: Sequence[Number]) -> bool:
    """Whether the last terms were all foretold to the rounding, and the one before them was plainly missed.

    A fit that only converges fast comes to the rounding by degrees. Zeros, as in a gap of the series, prove nothing.
    """
    foretold = 0
    for k in range(len(terms) - 1, 0, -1):
        size = next((c for c in terms[k::-1] if c != 0), 1)
        miss = log2_abs(next(fit[k - 1].terms(terms[:k])) - terms[k]) - log2_abs(size)
        if not miss < -current_bits() / 2:
            return foretold >= CONFIRMING and not miss < -current_bits() / 4
        foretold += terms[k] != 0
    return foretold >= CONFIRMING


def is_polynomial(terms: Sequence[Number]) -> bool:
    """Whether the series ends in a run of zeros that is far longer than any before."""
    *gaps, last = (b - a - 1 for a, b in pairwise([*(k for k, c in enumerate(terms) if c != 0), len(terms)]))
    return last >= CONFIRMING + 2 * max(gaps, default=0)


def exact_points(equation: Equation, terms: Sequence[Number]) -> list[tuple[_Bounded, _Bounded]]:
    """Each point and its exponent, nearest first."""
    equation = _of_least_rank(equation, terms)
    points = sorted(singularities(equation, _BITS), key=lambda x: abs(x.point))
    if len(points) > 1:
        sizes = [log2_abs(c) for c in (*terms, *islice(equation.terms(terms), _FURTHER_TERMS))]
        while len(points) > 1 and _dies_out(sizes, len(terms), points[0]):
            del points[0]
    return [
        (_tidy(x.point, x.width + abs(x.point) * gmpy2.exp2(-_BITS // 3)), _tidy(*_exponent(equation, x)))
        for x in points
    ]


def _tidy(value: Number, error: mpfr) -> _Bounded:
    """Without a part that is mere rounding."""
    real, imaginary = (mpfr(0) if abs(part) < error * 1e-3 < math.inf else part for part in (value.real, value.imag))
    return mpc(real, imaginary) if imaginary else real, error


def _of_least_rank(equation: Equation, terms: Sequence[Number]) -> Equation:
    """A higher rank needs fewer terms, but has further solutions, with singular points that are none of f."""
    longer = [*terms, *islice(equation.terms(terms), len(terms) + _WINDOW)]
    with working(3 * current_bits() // 4):  # the terms that are foretold have lost some bits
        fits = (Equations(longer, rank) for rank in range(len(equation.factors) - 1))
        return next((fit[len(longer) - 1] for fit in fits if is_exact(fit, longer)), equation)


def _dies_out(sizes: Sequence[float], known: int, x: Singularity) -> bool:
    """Whether the terms fall far below what this point would make them. Then only another solution is singular there.

    Rounding mixes that solution in, so the terms may rise again later.
    """
    power = float(x.exponent.real) + 1 if gmpy2.is_finite(x.exponent) else math.inf
    amplitudes = [size + k * log2_abs(x.point) + power * math.log2(k) for k, size in enumerate(sizes) if k]
    envelope = [max(amplitudes[k : k + _WINDOW]) for k in range(known, len(amplitudes) - _WINDOW, _WINDOW)]
    return math.isfinite(power) and min(envelope) < max(amplitudes[:known]) - _BITS // 3


def _exponent(equation: Equation, x: Singularity) -> _Bounded:
    rank, unknown = len(equation.factors) - 1, (gmpy2.nan(), gmpy2.inf())
    local = [_leading([0] * i + q, x.point) for i, q in enumerate(equation.factors)]
    multiplicity, w = local[-1][0], min(v - i for i, (v, _) in enumerate(local))
    if multiplicity == 0 or multiplicity - rank > w:  # several points that are too close to part, or no power
        return unknown
    if multiplicity == 1 and w == 1 - rank and rank:
        return x.exponent, gmpy2.exp2(-_BITS // 3)
    indicial = [mpfr(0)] * (rank + 1)
    for i, (v, a) in enumerate(local):
        for j, c in enumerate(with_roots(range(i)) if v - i == w else ()):
            indicial[j] += a * c / local[-1][1]
    exponents = rounded_zeros(indicial, _BITS) if rank else []
    exponents += [mpfr(_leading(equation.free, x.point)[0] - w)] if equation.free else []
    if (found := _most_singular(exponents, rank - multiplicity + bool(equation.free))) is None:
        return unknown
    # A root of multiplicity n keeps an n-th of the bits.
    error = gmpy2.exp2(-_BITS // max(3, 1 + sum(abs(e - found) < _SAME for e in exponents)))
    return found, error


def _most_singular(exponents: Sequence[Number], trivial: float) -> Number | None:
    """A whole exponent that comes twice has a logarithm. The least one has none, nor have the first `trivial` ones.

    Of any other the exponents do not tell, so none must lie below the answer.
    """
    whole = [n for e in exponents if (n := int(gmpy2.rint(e.real))) >= 0 and abs(e - n) < _SAME]
    plain = [n for n in whole if whole.count(n) == 1]
    singular = [e for e in exponents if all(abs(e - n) >= _SAME for n in plain)]
    found = min(singular, key=lambda e: e.real, default=None)
    return None if found is None or any(max(trivial - 1, min(whole)) < n < found.real for n in plain) else found


def _leading(p: Polynomial, point: Number) -> tuple[float, Number]:
    """The order to which p vanishes at the point, and its first Taylor coefficient there that is not zero."""
    taylor = about(p, point, len(p))
    sizes = [abs(c * point**j) for j, c in enumerate(taylor)]
    return next(((j, taylor[j]) for j, size in enumerate(sizes) if size > _NOTHING * max(sizes)), (math.inf, mpfr(0)))
