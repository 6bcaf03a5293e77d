"""The models as Series: their coefficients, with their asymptotics attached."""

# ruff: noqa: E741

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, SupportsIndex, TypeAlias

import gmpy2
import sympy
from gmpy2 import mpq

from .._numbers.conversion import Scalar
from .._runtime.errors import MAX_LEVEL, SymodmError, checked_order, checked_power, whole_number
from .._runtime.memory import require
from .._runtime.progress import progress
from .._series.data import SeriesData
from .._series.knowledge import EquivalentForm, Knowledge
from .._series.progression import seems_to_end
from .._series.series import Series, wrap
from . import instanton
from .coulomb import coulomb_levels, unperturbed
from .forecast import Recurrence, expressions, within_budget
from .hydrogen import stark_coefficients, zeeman_coefficients
from .oscillator import growth, level_coefficients
from .perturbation import Perturbation, Well
from .potential import potential_levels
from .ring import times
from .wavefunction import polynomials, state_table

#: A whole number, or a sympy expression with symbols.
Quantum: TypeAlias = SupportsIndex | sympy.Expr

_MAX_STATE_LEVEL = 1000
#: Shifting x turns the cubic's levels into −1/(3g) + g**(1/5) e(g**(−4/5)).
_CUBIC_FORM = EquivalentForm(offset=mpq(1, 3), power=1, alpha=mpq(5, 4))


class _State(NamedTuple):
    """A level of energy ω · quanta at g = 0, behind the centrifugal term barrier/(2x²)."""

    quanta: sympy.Expr
    barrier: sympy.Expr
    radial: bool


def oscillator(power: int, order: int, level: Quantum = 0, *, dimension: Quantum = 1, l: Quantum = 0) -> Series:
    """A level of p²/2 + x²/2 + g xᴺ, or for odd N of p²/2 + x²/2 + i √g xᴺ / N!, up to g**order.

    The level may be a sympy symbol. For even N, `dimension` and `l` are as in `potential`.

    >>> import symodm as so
    >>> so.models.oscillator(6, 2).coefficients
    (1/2, 15/8, -3495/64)
    >>> so.models.oscillator(4, 1, level=sympy.Symbol("n")).coefficients
    (n + 1/2, 3*n**2/2 + 3*n/2 + 3/4)
    """
    power, order, state = checked_power(power), checked_order(order), _state(level, dimension, l)
    if state.radial and power % 2:
        raise SymodmError(f"the power {power} is odd, and a radial potential must be even: leave out the dimension")
    if state.quanta.is_Rational and not state.radial:
        terms = level_coefficients(power, order, int(state.quanta))
    else:
        terms = expressions(within_budget(lambda k: _any_level(power, k, state), order, "this oscillator").results)
    alpha = mpq(power + 2, 2 if power % 2 else 4)
    forms = (_CUBIC_FORM,) if power == 3 else ()
    return _exact(terms, Knowledge(alpha, 1 / (2 * alpha), instanton.bounce(power), mpq(growth(power)), forms))


def cubic(order: int, level: Quantum = 0) -> Series:
    """A level of the PT-symmetric oscillator p²/2 + x²/2 + i √g x³/6.

    >>> import symodm as so
    >>> so.models.cubic(3).coefficients
    (1/2, 11/288, -155/13824, 39709/5971968)
    """
    return oscillator(3, order, level)


def quartic(order: int, level: Quantum = 0) -> Series:
    """A level of p²/2 + x²/2 + g x⁴.

    >>> import symodm as so
    >>> so.models.quartic(4).coefficients
    (1/2, 3/4, -21/8, 333/16, -30885/128)
    """
    return oscillator(4, order, level)


def integral(power: int, order: int) -> Series:
    """∫ exp(−x²/2 − g xᴺ) dx / √(2π), or for odd N with i √g xᴺ / N! in place of g xᴺ.

    >>> import symodm as so
    >>> so.models.integral(4, 2).coefficients
    (1, -3, 105/2)
    """
    power, order = checked_power(power), checked_order(order)
    vertices = 1 + power % 2
    require(lambda k: integral_bytes(power, k), order, "this integral")
    unit = -1 / mpq(gmpy2.fac(power)) ** 2 if power % 2 else mpq(-1)
    terms = [mpq(1)]
    for k in progress(range(order), "coefficients", cost=lambda k: k**1.4):
        legs, done = power * vertices * k, vertices * k
        pairings = math.prod(range(legs + 1, legs + power * vertices, 2))
        terms.append(terms[-1] * (unit * pairings / math.prod(range(done + 1, done + vertices + 1))))
    # At the saddle of x²/2 − c xᴺ, x**(N−2) = 1/(cN) and the exponent is x² (N−2)/(2N).
    action = mpq(power - 2, 2 * power) ** growth(power) / (-unit * power**vertices)
    alpha = mpq(power * vertices, 2)
    return _exact(terms, Knowledge(alpha, -1 / (2 * alpha), action, mpq(growth(power))))


def cubic_integral(order: int) -> Series:
    """∫ exp(−x²/2 − i √g x³/6) dx / √(2π), which counts the diagrams of the cubic oscillator.

    >>> import symodm as so
    >>> so.models.cubic_integral(2).coefficients
    (1, -5/24, 385/1152)
    """
    return integral(3, order)


def potential(
    V: sympy.Expr,
    x: sympy.Symbol | Sequence[sympy.Symbol],
    order: int,
    level: Quantum | Sequence[int] = 0,
    *,
    dimension: Quantum = 1,
    l: Quantum = 0,
    observable: sympy.Expr | None = None,
) -> Series:
    """A level of p²/2 + V(√g x)/g, in powers of g.

    V is a sympy expression in x, analytic at a harmonic minimum V(0) = V′(0) = 0, and may hold parameters.
    In more than one dimension x is the radius, V is even, `l` is the angular momentum, and `level` counts the
    radial nodes. The level, the dimension and l may be symbols; a symbolic dimension is radial.

    With a tuple of variables for x, `level` counts from below, or is a tuple with the quanta of each normal mode. With
    an `observable`, a polynomial in x, the answer is the series of its expectation value.

    >>> import symodm as so
    >>> x, d = sympy.symbols("x d")
    >>> so.models.potential(x**2 / 2 + x**3 + x**4, x, 3).coefficients
    (1/2, -5/8, 135/32, 6661/128)
    >>> so.models.potential(x**2 / 2 + x**4, x, 1, dimension=d).coefficients
    (d/2, d**2/4 + d/2)
    >>> y = sympy.Symbol("y")
    >>> so.models.potential((x**2 + y**2) / 2 + x**2 * y**2, (x, y), 2, level=(0, 0)).coefficients
    (1, 1/4, -3/16)
    """
    if isinstance(x, (tuple, list, sympy.Tuple)) or observable is not None:
        if dimension != 1 or l != 0:
            raise SymodmError("a radial potential takes no further variables and no observable: write it in x, y, ...")
        from .operators.own_models import potential_in_bosons  # it needs numpy, which other models do without

        variables = list(x) if isinstance(x, (tuple, list, sympy.Tuple)) else [x]
        return potential_in_bosons(V, variables, checked_order(order), level, observable)
    order, (quanta, barrier, radial) = checked_order(order), _state(level, dimension, l)
    well = Well(V, x, 2 * order + 2)
    if radial and (odd := well.odd_term(2 * order + 2)) is not None:
        raise SymodmError(f"a radial V must be even in {x}: its term {odd} gives the levels half powers of g")
    terms = within_budget(
        lambda k: potential_levels(well.up_to(2 * k + 2), quanta, barrier, k), order, "this potential"
    )
    levels = [times(e, well.frequency ** (1 - k)) for k, e in enumerate(expressions(terms.results))]
    return _exact(levels, instanton.of_well(well), may_end=lambda: well.is_in_sight(2 * order + 2))


def wavefunction(V: sympy.Expr, x: sympy.Symbol, order: int, level: int = 0, *, half_orders: bool = False) -> Series:
    """ψ / exp(−ωx²/2) for a level of p²/2 + V(√g x)/g, where ω² = V″(0): a Series of polynomials in x.

    At every g, ψ(0) = 1 for an even level and ψ′(0) = 1 for an odd one. Sum it at a point with `subs`.
    If V is not even, ψ has half powers of g: `half_orders=True` gives the series in √g, up to √g**order.

    >>> import symodm as so
    >>> x = sympy.Symbol("x")
    >>> so.models.wavefunction(x**2 / 2 + x**4, x, 1).coefficients
    (1, -x**4/4 - 3*x**2/4)
    >>> so.models.wavefunction(x**2 / 2 + x**3, x, 1, half_orders=True).coefficients
    (1, -x**3/3 - x)
    """
    order, stride = checked_order(order), 1 if half_orders else 2
    well = Well(V, x, stride * order + 2)
    level = whole_number(level, "the wave function's level", 0, _MAX_STATE_LEVEL)
    if not half_orders and (odd := well.odd_term(2 * order + 2)) is not None:
        raise SymodmError(
            f"the term {odd} of V gives the wave function half powers of g: "
            "ask for its series in sqrt(g) with half_orders=True"
        )
    states = within_budget(
        lambda k: state_table(well.up_to(stride * k + 2), level, k, stride), order, "this wave function"
    )
    terms = polynomials(states, x, well.frequency, level, stride)
    return _exact(terms, Knowledge(), may_end=lambda: well.is_in_sight(stride * order + 2))


def coulomb(V: sympy.Expr, r: sympy.Symbol, g: sympy.Symbol, order: int, level: Quantum = 0, l: Quantum = 0) -> Series:
    """A level of p²/2 − 1/r + V(r, g) in three dimensions, in powers of g.

    `level` counts the radial nodes, so the principal quantum number is level + l + 1. Both may be symbols.
    Each order of V in g must be a sum of whole powers of r, from 1/r² up.

    >>> import symodm as so
    >>> r, g = sympy.symbols("r g")
    >>> so.models.coulomb((1 - sympy.exp(-g * r)) / r, r, g, 4).coefficients  # Yukawa
    (-1/2, 1, -3/4, 1/2, -11/16)
    >>> so.models.coulomb(g * r, r, g, 3, l=1).coefficients  # Cornell
    (-1/8, 5, -60, 3120)
    """
    order, perturbation = checked_order(order), Perturbation(V, r, g)
    atom = unperturbed(perturbation, _quantum(level, "level"), _quantum(l, "l"))
    levels = coulomb_levels(perturbation, atom, order)
    return _exact(levels, instanton.of_atom(perturbation, atom), may_end=lambda: perturbation.is_in_sight(order))


def zeeman(order: int) -> Series:
    """Hydrogen's ground state in a magnetic field B, without spin, in powers of g = B² and in atomic units.

    The series knows that E/B tends to 1/2, the lowest Landau level.

    >>> import symodm as so
    >>> so.models.zeeman(3).coefficients
    (-1/2, 1/4, -53/192, 5581/4608)
    """
    known = Knowledge(beta=mpq(1, 2), action=sympy.pi**2, growth=mpq(2))
    return _exact(zeeman_coefficients(checked_order(order)), known).with_value(sympy.oo, mpq(1, 2))


def stark(order: int) -> Series:
    """Hydrogen's ground state in an electric field F, in powers of g = F² and in atomic units.

    Its sum at g > 0 is the resonance E − iΓ/2, where Γ is the rate of ionisation.

    >>> import symodm as so
    >>> so.models.stark(3).coefficients
    (-1/2, -9/4, -3555/64, -2512779/512)
    """
    return _exact(stark_coefficients(checked_order(order)), Knowledge(action=mpq(-4, 9), growth=mpq(2)))


def integral_bytes(power: int, order: int) -> float:
    """Order k has the length of (mk)!, and some bits for each of its legs."""
    bits = math.lgamma(growth(power) * order + 1) / math.log(2) + power * (1 + power % 2) * order
    return (order + 1) * (200 + bits / 8)


def _any_level(power: int, order: int, state: _State) -> Recurrence:
    """xᴺ alone comes with g**m in V(√g x)/g, and for odd N its coupling enters squared."""
    m, taylor = growth(power), [sympy.S.Half if n == 2 else sympy.Integer(n == power) for n in range(power + 1)]
    levels, moments, _ = potential_levels(taylor, state.quanta, state.barrier, m * order)
    square = -(math.factorial(power) ** 2) if power % 2 else 1
    return Recurrence([e / square**k for k, e in enumerate(levels[::m])], moments)


def _exact(terms: Sequence[Scalar], known: Knowledge, may_end: Callable[[], bool] = lambda: False) -> Series:
    """The series of a model. Enough zeros are its end, as for Morse's potential, if it `may_end` at all."""
    data = SeriesData(tuple(terms), (mpq(0),) * len(terms), known)
    return wrap(data._replace(ends=seems_to_end(data) and may_end()))


def _state(level: Quantum, dimension: Quantum, l: Quantum) -> _State:
    nodes, d, momentum = _quantum(level, "level"), _quantum(dimension, "dimension", 1), _quantum(l, "l")
    if d != 1:
        return _State(2 * nodes + momentum + d / 2, (momentum + d / 2 - 1) ** 2 - sympy.Rational(1, 4), True)
    if momentum != 0:
        raise SymodmError("one dimension has no angular momentum: leave out l, or give the dimension")
    return _State(nodes + sympy.S.Half, sympy.S.Zero, False)


def _quantum(value: object, name: str, lowest: int = 0) -> sympy.Expr:
    if not (isinstance(value, sympy.Expr) and value.free_symbols):
        return sympy.Integer(whole_number(value, name, lowest, MAX_LEVEL))
    if value.is_negative:
        raise SymodmError(f"{name} {value} is negative: give at least {lowest}")
    return value
