"""The models as Series: their coefficients, with their asymptotics attached."""

import math
from typing import Any

import gmpy2
import sympy
from gmpy2 import mpq

from .._numbers.convert import measured, scalar, to_sympy
from .._numbers.errors import MAX_LEVEL, SymodmError, brief, checked_order, checked_power, whole_number
from .algebra import Expansion
from .asymptotics import Asymptotics, Form
from .expression import taylor_coefficients
from .oscillator import growth, level_coefficients
from .potential import potential_levels
from .series import Series, wrap

#: Shifting x turns the cubic's levels into −1/(3g) + g**(1/5) e(g**(−4/5)).
_CUBIC_FORM = Form(offset=mpq(1, 3), power=1, alpha=mpq(5, 4))


def oscillator(power: int, order: int, level: Any = 0) -> Series:
    """A level of p²/2 + x²/2 + g xᴺ, or for odd N of p²/2 + x²/2 + i √g xᴺ / N!, up to g**order.

    The level may be a sympy symbol.

    >>> oscillator(6, 2).coefficients
    (1/2, 15/8, -3495/64)
    >>> oscillator(4, 1, level=sympy.Symbol("n")).coefficients
    (n + 1/2, 3*n**2/2 + 3*n/2 + 3/4)
    """
    power, order, level = checked_power(power), checked_order(order), _checked_level(level)
    if level.is_Integer:
        terms = level_coefficients(power, order, int(level))
    else:
        # xᴺ alone comes with g**m in V(√g x)/g, and for odd N its coupling enters squared.
        m, square = growth(power), -1 / sympy.factorial(power) ** 2 if power % 2 else sympy.S.One
        taylor = [sympy.S.Half if n == 2 else sympy.Integer(n == power) for n in range(power + 1)]
        levels = potential_levels(taylor, level, m * order)[::m]
        terms = [scalar(sympy.expand(to_sympy(e) * square**k)) for k, e in enumerate(levels)]
    alpha = mpq(power + 2, 2 if power % 2 else 4)
    forms = (_CUBIC_FORM,) if power == 3 else ()
    return _exact(terms, Asymptotics(alpha, 1 / (2 * alpha), _bounce(power), mpq(growth(power)), forms))


def cubic(order: int, level: Any = 0) -> Series:
    """A level of the PT-symmetric oscillator p²/2 + x²/2 + i √g x³/6.

    >>> cubic(3).coefficients
    (1/2, 11/288, -155/13824, 39709/5971968)
    """
    return oscillator(3, order, level)


def quartic(order: int, level: Any = 0) -> Series:
    """A level of p²/2 + x²/2 + g x⁴.

    >>> quartic(4).coefficients
    (1/2, 3/4, -21/8, 333/16, -30885/128)
    """
    return oscillator(4, order, level)


def integral(power: int, order: int) -> Series:
    """∫ exp(−x²/2 − g xᴺ) dx / √(2π), or for odd N with i √g xᴺ / N! in place of g xᴺ.

    >>> integral(4, 2).coefficients
    (1, -3, 105/2)
    """
    power, order = checked_power(power), checked_order(order)
    vertices = 1 + power % 2
    unit = -1 / mpq(gmpy2.fac(power)) ** 2 if power % 2 else mpq(-1)
    terms = [mpq(1)]
    for k in range(order):
        legs, done = power * vertices * k, vertices * k
        pairings = math.prod(range(legs + 1, legs + power * vertices, 2))
        terms.append(terms[-1] * unit * pairings / math.prod(range(done + 1, done + vertices + 1)))
    # At the saddle of x²/2 − c xᴺ, x**(N−2) = 1/(cN) and the exponent is x² (N−2)/(2N).
    action = mpq(power - 2, 2 * power) ** growth(power) / (-unit * power**vertices)
    alpha = mpq(power * vertices, 2)
    return _exact(terms, Asymptotics(alpha, -1 / (2 * alpha), action, mpq(growth(power))))


def cubic_integral(order: int) -> Series:
    """∫ exp(−x²/2 − i √g x³/6) dx / √(2π), which counts the diagrams of the cubic oscillator.

    >>> cubic_integral(2).coefficients
    (1, -5/24, 385/1152)
    """
    return integral(3, order)


def potential(V: Any, x: Any, order: int, level: Any = 0) -> Series:
    """A level of p²/2 + V(√g x)/g, in powers of g.

    V is a sympy expression in x, analytic at a harmonic minimum V(0) = V′(0) = 0. It may hold
    parameters, and the level may be a symbol.

    >>> x = sympy.Symbol("x")
    >>> potential(x**2 / 2 + x**3 + x**4, x, 3).coefficients
    (1/2, -5/8, 135/32, 6661/128)
    """
    order, level = checked_order(order), _checked_level(level)
    if not isinstance(x, sympy.Symbol):
        raise SymodmError(f"x must be a sympy Symbol, not {brief(x)}")
    exact = to_sympy(measured(V)[0]) if isinstance(V, sympy.Expr) else V
    taylor = [sympy.expand(v) for v in taylor_coefficients(exact, x, 2 * order + 2)]
    if sympy.simplify(taylor[1]) != 0:
        raise SymodmError(f"V has the slope {taylor[1]} at {x} = 0: shift {x} so that the minimum lies there")
    if taylor[2].is_positive is False:
        raise SymodmError(f"V has no harmonic minimum at {x} = 0: its second derivative there must be positive")
    if sympy.simplify(taylor[0]) != 0:
        raise SymodmError(f"V(0) = {taylor[0]} adds V(0)/g to every level, which is no power series: subtract it")
    return _exact(potential_levels(taylor, level, order), Asymptotics())


def _exact(terms: list[Any], known: Asymptotics) -> Series:
    return wrap(Expansion(tuple(terms), (mpq(0),) * len(terms), known))


def _checked_level(level: Any) -> sympy.Expr:
    if isinstance(level, sympy.Expr) and level.free_symbols:
        return level
    return sympy.Integer(whole_number(level, "level", 0, MAX_LEVEL))


def _bounce(power: int) -> Any:
    """A = S**m, where S is the action of the bounce in x²/2 − c xᴺ at the model's c for g = −1."""
    p = sympy.Rational(2, power - 2)
    action = (sympy.sqrt(sympy.pi) * sympy.gamma(1 + p) / (2 * sympy.gamma(p + sympy.Rational(3, 2)))) ** growth(power)
    return scalar(action * (sympy.factorial(power) ** 2 / 4 if power % 2 else sympy.S.Half))
