"""The integrals, by their convergent expansion about g = ∞, or at weak coupling by quadrature."""

import math
from collections.abc import Callable
from contextlib import closing
from itertools import count

import gmpy2
import mpmath
from gmpy2 import mpfr, mpq

from .._numbers.conversion import from_mpmath, to_mpmath
from .._numbers.coupling import Coupling, Point, exact_coupling, locate, phase
from .._numbers.precision import Number, bits_for, current_bits, log2_abs, private_mpmath, working
from .._runtime.errors import SymodmError, checked_digits, checked_power
from .._runtime.memory import require
from .._runtime.progress import progress

#: The expansion about g = ∞ is used while its terms cancel by fewer bits than this.
_EASY_CANCELLATION = 2000
_MOST_CANCELLATION = 100_000
#: Above this precision MPFR's Γ takes seconds, then hours, and Ctrl-C cannot stop it.
_QUICK_GAMMA_BITS = 3000


def integral(power: int, g: object, digits: int = 30) -> mpmath.mpf | mpmath.mpc:
    """The integral of `models.integral(power, …)` at g on any sheet, as an mpmath number.

    At g = ∞ it is the limit of Z / g**beta. Two runs at different precisions must agree to `digits`.

    >>> import symodm as so
    >>> import mpmath
    >>> mpmath.nstr(so.reference.integral(3, "inf"), 20)
    '1.1212331717419689581'
    """
    power, digits, point = checked_power(power), checked_digits(digits), exact_coupling(g)
    with working(64):
        if not locate(point).modulus:
            return to_mpmath(1.0)
        solve, guard = _choose(power, point, digits)
    previous = None
    for attempt in progress(iter(range(1, 6)), "integral, run"):
        with working(bits_for(digits) + guard + 20 * 2**attempt):
            value = solve(power, point)
            if previous is not None and abs(value - previous) < abs(value) * mpfr(10) ** (-digits - 2):
                return to_mpmath(value if locate(point).turn else value.real)
            previous = value
    raise SymodmError(f"the integral does not converge at g = {point}: ask for fewer digits, or change g")


def _rays(power: int, g: Coupling) -> list[Point]:
    """The c of each half line, on which the integrand is exp(−x²/2 − c xᴺ). At g = ∞, c is that of g = 1."""
    point = locate(g)
    modulus, turn = (mpfr(1), mpfr(0)) if point.infinite else point[:2]
    if power % 2 == 0:
        return [Point(modulus, turn)]
    return [Point(gmpy2.sqrt(modulus) / gmpy2.fac(power), (turn + side) / 2) for side in (1, -1)]


def _choose(power: int, g: Coupling, digits: int) -> tuple[Callable[[int, Coupling], Number], int]:
    rays = _rays(power, g)
    largest_term = (power * rays[0].modulus) ** mpq(-2, power - 2) * (power - 2) / (2 * power * math.log(2))
    in_sector = all(abs(ray.turn) < 0.95 * (power + 2) / 4 for ray in rays)
    if largest_term > _EASY_CANCELLATION + 10 * digits and in_sector:
        require(_quadrature_bytes, digits, "the integral", "digits")
        return _by_quadrature, 0
    if largest_term > _MOST_CANCELLATION:
        raise SymodmError(f"g = {g} is too weak a coupling for its angle: raise |g| or reduce the angle")
    return _by_expansion, 2 * int(largest_term)


def _by_expansion(power: int, g: Coupling) -> Number:
    """Expand exp(−x²/2). On a half line, x**(2j) exp(−c xᴺ) integrates to Γ(a) c**(−a) / N, a = (2j+1)/N."""
    rays, total = _rays(power, g), mpfr(0)
    starts = [mpq(2 * j + 1, power) for j in range(1 if locate(g).infinite else power)]
    gammas = [_gamma(a) for a in progress(starts, "moments")]
    for c in rays:
        moments = [gamma * c.power(-a) / power for a, gamma in zip(starts, progress(gammas, "moments"))]
        weight, step = mpfr(1), c.power(-2)
        for j in progress(count(), "term"):
            if j >= len(moments) and (len(moments) == 1 or log2_abs(weight * moments[j % power]) <= -current_bits()):
                break
            total += weight * moments[j % power]
            moments[j % power] *= step * mpq(2 * j + 1, power) * mpq(2 * j + 1 + power, power)
            weight /= -2 * (j + 1)
    return 2 * total / len(rays) / gmpy2.sqrt(2 * gmpy2.const_pi())


def _gamma(a: mpq) -> mpfr:
    """For 0 < a < 2, Γ(a) = Lᵃ e**(−L) Σ_k L**k / (a (a+1) … (a+k)), but for a tail of about L e**(−L)."""
    if current_bits() <= _QUICK_GAMMA_BITS:
        return gmpy2.gamma(mpfr(a))
    reach, p, q = int(current_bits() * math.log(2)) + 30, a.numerator, a.denominator
    total = mpfr(1)
    for k in progress(range(int(math.e * reach) + 30, 0, -1), "gamma function"):
        total = 1 + total * (reach * q) / (p + k * q)
    return total * gmpy2.rootn(mpfr(reach) ** p, int(q)) * gmpy2.exp(-reach) / a


def _quadrature_bytes(digits: int) -> float:
    """mpmath keeps the nodes and weights of every piece, and their number grows with the digits."""
    return 30 * digits * (digits + 500)


def _by_quadrature(power: int, g: Coupling) -> Number:
    """Each half line turns until both terms of the exponent decay equally well."""
    rays, context = _rays(power, g), private_mpmath(current_bits())
    reach = math.sqrt(current_bits())
    total, pieces = mpfr(0), [*context.linspace(0, 4 * reach, 13), context.inf]
    for c in progress(rays, "half lines"):
        rotation = phase(-c.turn / (power + 2))
        a, b = (context.convert(to_mpmath(x)) for x in (rotation**2 / 2, c.power() * rotation**power))
        total += rotation * from_mpmath(_half_line(context, a, b, power, pieces))
    return 2 * total / len(rays) / gmpy2.sqrt(2 * gmpy2.const_pi())


def _half_line(
    context: mpmath.MPContext, a: mpmath.mpc, b: mpmath.mpc, power: int, pieces: list[mpmath.mpf]
) -> mpmath.mpc:
    """∫ exp(−a r² − b rᴺ) dr. The loop is mpmath's, so the integrand counts its own calls for the progress line."""
    with closing(progress(count(), "node")) as nodes:

        def integrand(r: mpmath.mpf) -> mpmath.mpc:
            next(nodes)
            return context.exp(-a * r**2 - b * r**power)

        return context.quad(integrand, pieces)
