"""The saddle-point analysis of P_k(ρ) at ρ = μA/k, where P_k ~ exp(kσ) with

    σ(λ) = (1−λ)**α / (λμ) − ln λ.

Saddles are found in u = ln(1−λ), so α may be any number above 1.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import count

import gmpy2
from gmpy2 import mpc, mpfr, mpq

from .._numbers.aliases import MpNumber, NumberLike
from .._numbers.conversion import rounded, to_mpmath
from .._numbers.precision import Number, bits_for, current_bits, working
from .._numbers.way_in import exact_number
from .._pickles import Picklable
from .._runtime.errors import SymodmError, brief, checked_digits
from .._runtime.progress import progress
from .._series.knowledge import checked_alpha

_GUARD_BITS = 40


@dataclass(frozen=True)
class Saddle(Picklable):
    """A saddle `lam` at `mu`. It adds about exp(k·sigma) to P_k, and `rate` is |exp(sigma)|.

    On the negative axis ln λ stands for ln|λ|, so that `sigma` is real there.
    """

    mu: MpNumber
    lam: MpNumber
    sigma: MpNumber
    rate: MpNumber


def saddles(alpha: NumberLike, mu: NumberLike, digits: int = 30) -> list[Saddle]:
    """The saddles on the principal sheet of (1−λ)**α: the one on the negative axis, then conjugate pairs.

    Each has `mu`, `lam`, `sigma` and `rate`. It adds about exp(k·sigma) to P_k, and `rate` is the size of exp(sigma).

    >>> import symodm as so
    >>> [complex(round(s.lam.real, 6), round(s.lam.imag, 6)) for s in so.saddles(3, "4.62987613")]
    [(-0.189717+0j), (0.844858+1.386261j), (0.844858-1.386261j)]
    """
    exponent = checked_alpha(alpha)
    with working(bits_for(checked_digits(digits)) + _GUARD_BITS):
        value = rounded(exact_number(mu, "mu"))
        if isinstance(value, mpc) or value <= 0:
            raise SymodmError(f"mu must be a positive number, not {brief(mu)}")
        points = [_real_saddle(exponent, value)]
        for branch in range(int(exponent // 2)):
            u = _complex_saddle(exponent, value, branch)
            points += [u] if exponent == 2 * branch + 2 else [u.conjugate(), u]
        return [_saddle(exponent, value, u) for u in points]


def critical_mu(alpha: NumberLike, digits: int = 30) -> Saddle:
    """μ_c and λ_c: the largest μ at which the saddle on the negative axis does not make P_k grow.

    >>> import symodm as so
    >>> c = so.critical_mu("5/2")
    >>> round(float(c.mu), 10), round(float(c.lam), 10)
    (4.8956901865, -0.1896450439)
    """
    exponent = checked_alpha(alpha)
    with working(bits_for(checked_digits(digits)) + _GUARD_BITS):
        mu, lam = critical(exponent, mpq(1))
        return Saddle(*map(to_mpmath, (mu, lam, 0.0, 1.0)))


def balanced_mu(alpha: NumberLike, digits: int = 30) -> Saddle:
    """The μ at which the saddle on the negative axis and the next ones are equal in size.

    If the mapping removes every singularity of the function, the zeros of P_k gather there and ODM
    converges like rate**k at every g. For α < 2 the next saddles lie beyond the principal sheet.

    >>> import symodm as so
    >>> b = so.balanced_mu(3)
    >>> round(float(b.mu), 8), round(float(b.rate), 3)
    (4.62987613, 0.775)
    """
    exponent = checked_alpha(alpha)
    with working(bits_for(checked_digits(digits)) + _GUARD_BITS):
        mu = balanced(exponent, current_bits())
        return _saddle(exponent, mu, _real_saddle(exponent, mu))


def critical(alpha: mpq, growth: mpq) -> tuple[mpfr, mpfr]:
    """μ_c and λ_c for coefficients that grow like (k!)**growth, where ρ = μA/k**growth."""
    # With λ = −exp(−y), the two conditions σ = σ′ = 0 leave one equation in y.
    y = _root(lambda y: y * (1 - (alpha - 1) * gmpy2.exp(-y)) - growth * (1 + gmpy2.exp(-y)), mpfr(growth) / 2)
    lam = -gmpy2.exp(-y)
    return (1 - lam) ** alpha / (-lam * y**growth), lam


@lru_cache(maxsize=64)
def balanced(alpha: mpq, bits: int) -> mpfr:
    def excess(mu: mpfr) -> mpfr:
        pair = _real_saddle(alpha, mu), _complex_saddle(alpha, mu, 0)
        return _sigma(alpha, mu, pair[0]).real - _sigma(alpha, mu, pair[1]).real

    with working(bits):
        return _root(excess, mpfr(alpha))


def _saddle(alpha: mpq, mu: mpfr, u: Number) -> Saddle:
    lam, sigma = 1 - gmpy2.exp(u), _sigma(alpha, mu, u)
    if abs(lam.imag) < abs(lam) * gmpy2.exp2(_GUARD_BITS - current_bits()):
        lam, sigma = lam.real, sigma.real
    return Saddle(*map(to_mpmath, (mu, lam, sigma, gmpy2.exp(sigma.real))))


def _sigma(alpha: mpq, mu: mpfr, u: Number) -> Number:
    lam = 1 - gmpy2.exp(u)
    return gmpy2.exp(alpha * u) / (lam * mu) - gmpy2.log(lam if isinstance(lam, mpc) else abs(lam))


def _real_saddle(alpha: mpq, mu: mpfr) -> mpfr:
    """σ′ = 0 is (1−λ)**(α−1) (1 + (α−1)λ) + λμ = 0."""
    y = _root(lambda y: y * mu - (1 + y) ** (alpha - 1) * (1 - (alpha - 1) * y), min(1 / mu, 1 / mpfr(alpha)))
    return gmpy2.log1p(y)


def _complex_saddle(alpha: mpq, mu: mpfr, branch: int) -> mpc:
    """The logarithm of σ′ = 0 has one solution on each branch."""
    target = mpc(gmpy2.log(mu), (2 * branch + 1) * gmpy2.const_pi())
    u = (target - gmpy2.log(mpfr(alpha - 1 if alpha < 2 else alpha))) / (alpha - 1)  # exp(u) is large, or small
    for _ in range(300):
        w = gmpy2.exp(u)
        miss = (alpha - 1) * u - gmpy2.log((w - 1) / ((alpha - 1) * w - alpha)) - target
        step = miss / (alpha - 1 + w / ((w - 1) * ((alpha - 1) * w - alpha)))
        u -= step / max(1, 2 * abs(step) / abs(u))
        if abs(miss) < abs(target) * gmpy2.exp2(_GUARD_BITS // 2 - current_bits()):
            return u
    raise SymodmError(f"no complex saddle is found for alpha = {alpha} at this mu: try a larger alpha or mu")


def _root(f: Callable[[mpfr], mpfr], start: mpfr) -> mpfr:
    """Where f rises through zero on the positive axis: a bracket by doubling, then the Illinois rule."""
    a = b = start
    while f(a) > 0:
        a, b = a / 2, a
    while f(b) < 0:
        a, b = b, 2 * b
    fa, fb = f(a), f(b)
    for _ in progress(count(), "saddle"):
        if not fb or abs(b - a) <= abs(b) * gmpy2.exp2(_GUARD_BITS // 2 - current_bits()):
            break
        c = (a * fb - b * fa) / (fb - fa)
        fc = f(c)
        a, fa = (b, fb) if fc * fb < 0 else (a, fa / 2)
        b, fb = c, fc
    return b
