"""The first terms at g = ∞ of the subjects that have exponents. They are input to a sum, and no truth."""

import warnings
from dataclasses import replace

import mpmath
from gmpy2 import mpq

import symodm as so

from .cache import stored
from .function import Function
from .numeric import to_mpmath
from .subject import Subject

TERMS = 3
#: A subject that has to find its terms from its whole series takes them if they have so many digits.
_DIGITS = 5
_HIGHEST_ORDER = 60


def interpolated(f: Function, unit: mpq) -> list[str]:
    """The terms of f(g / unit), from a polynomial in g**(−1/α) through its values at very large g."""
    alpha, beta = int(f.tail.denominator), to_mpmath(f.tail.beta)
    nodes = [mpq(j, 10**7) for j in range(1, TERMS + 4)]
    values = [to_mpmath(f.at(x**-alpha).real) * to_mpmath(x) ** (alpha * beta) for x in nodes]
    powers = mpmath.matrix([[j**n for n in range(len(nodes))] for j in range(1, len(nodes) + 1)])
    terms = [c * 10 ** (7 * n) for n, c in enumerate(mpmath.lu_solve(powers, values)[:TERMS])]
    scales = (to_mpmath(unit) ** (mpmath.mpf(n) / alpha - beta) for n in range(TERMS))
    return [mpmath.nstr(c * x, 16) if abs(c) > 1e-18 * abs(terms[0]) else "0" for c, x in zip(terms, scales)]


def with_strong_terms(subject: Subject) -> Subject:
    """The subject with the terms that `strong_coupling` finds at its full order, unless it has its own."""
    s = subject.series
    if subject.strong or None in (s.alpha, s.beta):
        return subject
    return replace(subject, strong=_from_the_series(subject.name, s.truncate(min(s.order, _HIGHEST_ORDER))))


def _from_the_series(name: str, s: so.Series) -> tuple[str, ...]:
    @stored(_from_the_series)
    def strong_terms(name: str, digits: int) -> tuple[str, ...]:
        with warnings.catch_warnings(action="ignore"):
            terms = so.strong_coupling(s, TERMS)
        size = max(abs(r.value) for r in terms)
        if any(r.error + abs(r.value.imag) > size / 10**digits for r in terms):
            return ()
        return tuple(f"{mpmath.nstr(r.value.real, 40)} +- {mpmath.nstr(r.error / 3, 2)}" for r in terms)

    return strong_terms(name, _DIGITS)
