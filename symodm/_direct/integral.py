"""The integrals, by their convergent expansion about g = ∞, or at weak coupling by quadrature."""

import math
from collections.abc import Callable
from typing import Any

import gmpy2
from gmpy2 import mpfr, mpq

from .._numbers.convert import from_mpmath, to_mpmath
from .._numbers.coupling import Coupling, Point, coupling, locate, phase
from .._numbers.errors import SymodmError, checked_digits, checked_power
from .._numbers.precision import Number, bits_for, current_bits, log2_abs, private_mpmath, working

#: The expansion about g = ∞ is used while its terms cancel by fewer bits than this.
_EASY_CANCELLATION = 2000
_MOST_CANCELLATION = 100_000


def integral(power: int, g: Any, digits: int = 30) -> Any:
    """The integral of `models.integral(power, …)` at g on any sheet, as an mpmath number.

    At g = ∞ it is the limit of Z / g**beta. Two runs at different precisions must agree to `digits`.

    >>> import mpmath
    >>> mpmath.nstr(integral(3, "inf"), 20)
    '1.1212331717419689581'
    """
    power, digits, point = checked_power(power), checked_digits(digits), coupling(g)
    with working(64):
        if not locate(point).modulus:
            return to_mpmath(1.0)
        solve, guard = _choose(power, point, digits)
    previous = None
    for attempt in range(1, 6):
        with working(bits_for(digits) + guard + 20 * 2**attempt):
            value = solve(power, point)
            if previous is not None and abs(value - previous) < abs(value) * mpfr(10) ** (-digits - 2):
                return to_mpmath(value if locate(point).turn else value.real)
            previous = value
    raise SymodmError(f"the integral does not converge at g = {point}: ask for fewer digits, or change g")


def _rays(power: int, g: Coupling) -> list[Point]:
    """The c of each half line, on which the integrand is exp(−x²/2 − c xᴺ). At g = ∞, c is that of g = 1."""
    point = locate(g)
    modulus, turn = (mpfr(1), mpfr(0)) if point.infinite else point
    if power % 2 == 0:
        return [Point(modulus, turn)]
    return [Point(gmpy2.sqrt(modulus) / gmpy2.fac(power), (turn + side) / 2) for side in (1, -1)]


def _choose(power: int, g: Coupling, digits: int) -> tuple[Callable[[int, Coupling], Number], int]:
    rays = _rays(power, g)
    largest_term = (power * rays[0].modulus) ** mpq(-2, power - 2) * (power - 2) / (2 * power * math.log(2))
    in_sector = all(abs(ray.turn) < 0.95 * (power + 2) / 4 for ray in rays)
    if largest_term > _EASY_CANCELLATION + 10 * digits and in_sector:
        return _by_quadrature, 0
    if largest_term > _MOST_CANCELLATION:
        raise SymodmError(f"g = {g} is too weak a coupling for its angle: raise |g| or reduce the angle")
    return _by_expansion, 2 * int(largest_term)


def _by_expansion(power: int, g: Coupling) -> Number:
    """Expand exp(−x²/2). On a half line, x**(2j) exp(−c xᴺ) integrates to Γ(a) c**(−a) / N, a = (2j+1)/N."""
    rays, total = _rays(power, g), mpfr(0)
    for c in rays:
        starts = [mpq(2 * j + 1, power) for j in range(1 if locate(g).infinite else power)]
        moments = [gmpy2.gamma(mpfr(a)) * c.power(-a) / power for a in starts]
        weight, step, j = mpfr(1), c.power(-2), 0
        while j < len(moments) or (len(moments) > 1 and log2_abs(weight * moments[j % power]) > -current_bits()):
            total += weight * moments[j % power]
            moments[j % power] *= step * mpq(2 * j + 1, power) * mpq(2 * j + 1 + power, power)
            j += 1
            weight /= -2 * j
    return 2 * total / len(rays) / gmpy2.sqrt(2 * gmpy2.const_pi())


def _by_quadrature(power: int, g: Coupling) -> Number:
    """Each half line turns until both terms of the exponent decay equally well."""
    rays, context = _rays(power, g), private_mpmath(current_bits())
    reach = math.sqrt(current_bits())
    total = mpfr(0)
    for c in rays:
        rotation = phase(-c.turn / (power + 2))
        a, b = (context.convert(to_mpmath(x)) for x in (rotation**2 / 2, c.power() * rotation**power))
        pieces = [*context.linspace(0, 4 * reach, 13), context.inf]
        total += rotation * from_mpmath(context.quad(lambda r, a=a, b=b: context.exp(-a * r**2 - b * r**power), pieces))
    return 2 * total / len(rays) / gmpy2.sqrt(2 * gmpy2.const_pi())
