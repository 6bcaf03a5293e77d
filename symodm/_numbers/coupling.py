"""The coupling g as a point on the Riemann surface of the logarithm."""

import math
import numbers
import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol, SupportsFloat, TypeAlias

import gmpy2
import sympy
from gmpy2 import mpc, mpfr, mpq

from .._pickles import Picklable
from .._runtime.errors import SymodmError, brief
from .aliases import Many, NumberLike
from .conversion import Scalar, exact_bits, rounded, scalar, to_sympy
from .digits import exact_text, to_digits
from .precision import ONE, ZERO, Number, working
from .side import Side
from .uncertainty import Uncertainty
from .way_in import Estimated, measured, unwrapped, warn_of_lost_uncertainty


class _Infinity(SupportsFloat, Protocol):
    def __neg__(self) -> "_Infinity": ...


#: sympy's infinity, with a type that tells it from a list of couplings.
oo: _Infinity = sympy.oo

#: The largest |arg g| / π.
MAX_TURN = 1000

_ZERO = mpq(0)
_MINUS_ZERO = re.compile(r"[-−]\s*\.?0[0.]*(?:[eE][-+]?\d+)?[ *]*[ijI][ )]*$")
_INFINITIES = {"inf": 0, "+inf": 0, "infinity": 0, "oo": 0, "∞": 0, "-inf": 1, "-infinity": 1, "-oo": 1}


class Point(NamedTuple):
    """A coupling at the working precision: g = modulus · exp(iπ · turn). The modulus may be infinite."""

    modulus: mpfr
    turn: mpfr
    #: The path from 0 is a ray, and then an arc over this part of the turn. `View.point` sets it, and `way`.
    arc: mpfr | int = 0
    #: 1 if a singular point on the ray is passed at larger angles, and −1 if at smaller ones.
    way: int = 1

    @property
    def infinite(self) -> bool:
        return bool(gmpy2.is_infinite(self.modulus))

    def power(self, exponent: mpq | mpfr | int = 1) -> Number:
        """g**exponent on g's own sheet: an `mpfr` when it is real."""
        return self.modulus**exponent * phase(self.turn * exponent)


def turn_of(z: Number) -> mpfr:
    """The principal arg z / π."""
    return gmpy2.phase(mpc(z)) / gmpy2.const_pi()


def phase(turn: mpfr) -> Number:
    """exp(iπ · turn), exactly ±1 at the integers."""
    if gmpy2.is_integer(turn):
        return -ONE if int(turn) % 2 else +ONE
    sine, cosine = gmpy2.sin_cos(turn * gmpy2.const_pi())
    return mpc(cosine, sine)


@dataclass(frozen=True)
class StatedError(Picklable):
    """The stated uncertainty of a coupling: its sources, its size as the user sees it, and why it has no digit."""

    sources: Uncertainty
    radius: mpfr | mpq
    reason: str | None = None


@dataclass(frozen=True, repr=False)
class Coupling(Picklable):
    """An exact coupling on a definite sheet, as `polar` makes it."""

    # g = (real + i·imaginary) · exp(iπ·turn + i·radians), so that every way to write g stays exact.
    _real: Scalar
    _imaginary: Scalar = _ZERO
    _turn: Scalar = _ZERO
    _radians: Scalar = _ZERO
    _error: StatedError | None = field(default=None, compare=False)
    #: Whether g is real, and was given with −0.0 as its imaginary part. A negative g then has the turn −2.
    _is_below: bool = False

    @property
    def modulus(self) -> sympy.Expr:
        """|g|, exactly."""
        real, imaginary = to_sympy(self._real), to_sympy(self._imaginary)
        return sympy.sqrt(real**2 + imaginary**2) if imaginary else abs(real)

    @property
    def angle(self) -> sympy.Expr:
        """arg g in radians, continued from the positive axis, exactly."""
        real, imaginary = to_sympy(self._real), to_sympy(self._imaginary)
        principal = sympy.atan2(imaginary, real) if imaginary else sympy.pi * int(bool(real < 0))
        return principal + sympy.pi * to_sympy(self._turn) + to_sympy(self._radians)

    @property
    def _is_infinite(self) -> bool:
        return self._real is sympy.oo

    def __repr__(self) -> str:
        with working(64):
            if self._is_below:
                return f"{_short(self._real)}-0i"
            point = locate(self)
            if self._turn == 0 and self._radians == 0:
                imaginary = f"{'+' if point.turn > 0 else ''}{_short(self._imaginary)}i"
                return (_short(self._real) + (imaginary if self._imaginary else "")).removeprefix("0+")
            turn = self._turn if self._radians == 0 and self._imaginary == 0 else point.turn
            return f"{_short(self._real if self._imaginary == 0 else point.modulus)}*exp({_short(turn)}*pi*i)"


#: One coupling: a number, `oo`, or what `polar` makes.
CouplingLike: TypeAlias = NumberLike | Coupling
Couplings: TypeAlias = "Many[CouplingLike]"


def _short(x: Scalar | mpfr) -> str:
    if x is sympy.oo:
        return "inf"
    if isinstance(x, mpq) and abs(x.numerator) < 10**12 and x.denominator < 1000 and 1000 % x.denominator:
        return str(x)
    return to_digits(rounded(x), 12)


def locate(g: Coupling) -> Point:
    """The coupling at the working precision."""
    if type(g._real) is mpq and g._real > 0 == g._imaginary == g._turn == g._radians:  # the usual case, quickly
        return Point(ONE * g._real, +ZERO)
    real = gmpy2.inf() if g._real is sympy.oo else rounded(g._real)
    imaginary = rounded(g._imaginary)
    angle = rounded(g._radians) + (gmpy2.atan2(imaginary, real) if imaginary or real < 0 else 0)
    return Point(gmpy2.hypot(real, imaginary), rounded(g._turn) + angle / gmpy2.const_pi())


def roughly(g: Coupling) -> Point:
    """The coupling to compare with, whatever the working precision."""
    with working(64):
        return locate(g)


def machine_coupling(g: Coupling) -> float | complex:
    """g as a float or a complex number, which knows nothing of its sheet."""
    with working(64):
        plain = g._imaginary and not (g._turn or g._radians)
        value = mpc(rounded(g._real), rounded(g._imaginary)) if plain else locate(g).power()
        return complex(value) if isinstance(value, mpc) else float(value)


def polar(modulus: NumberLike, angle: NumberLike) -> Coupling:
    """The coupling modulus · exp(i · angle), reached along the arc from the positive axis.

    An angle beyond ±π lies on a higher sheet. Write it with `sympy.pi` to keep it exact. If the modulus or the
    angle states an uncertainty, a sum at this coupling includes it.

    >>> import symodm as so
    >>> so.polar(5, 9 * sympy.pi / 8)
    5*exp(1.125*pi*i)
    """
    return _polar(modulus, angle, sympy.S.One)


def _polar(modulus: object, angle: object, unit: sympy.Expr) -> Coupling:
    size, of_size = (sympy.oo, None) if _infinite_turn(modulus) == 0 else _real_number(modulus, "the modulus")
    if size is not sympy.oo and _coarse(size) < 0:
        raise SymodmError(f"the modulus {brief(modulus)} is negative: put its sign into the angle")
    units, of_angle = _real_number(angle, "the angle")
    radians, turn = scalar(to_sympy(units) * unit), scalar(to_sympy(units) * unit / sympy.pi)
    g = Coupling(size, _turn=turn) if isinstance(turn, mpq) else Coupling(size, _radians=radians)
    with working(64):
        point = locate(g)
        if abs(point.turn) > MAX_TURN:
            raise SymodmError(f"the angle is past the limit: give at most {MAX_TURN}*pi, in radians")
        if point.infinite:
            return g
        slopes = phase(point.turn), mpc(0, 1) * point.power() * rounded(scalar(unit))
        return replace(g, _error=_combined([(slope, d) for slope, d in zip(slopes, (of_size, of_angle)) if d]))


def _combined(parts: list[tuple[Number, StatedError]]) -> StatedError | None:
    if not parts:
        return None
    sources = sum((error.sources.scaled(slope) for slope, error in parts), Uncertainty())
    radius = sum(mpq(abs(slope)) * mpq(error.radius) for slope, error in parts if not error.reason)
    return StatedError(sources, radius, next((error.reason for _, error in parts if error.reason), None))


def coupling(g: object) -> Coupling:
    """Whatever a user gives as g. A float is its shortest decimal, and a negative number without −0.0j is g + i0."""
    if isinstance(g := unwrapped(g), Coupling):
        return g
    if (turn := _infinite_turn(g)) is not None:
        return Coupling(sympy.oo, _turn=mpq(turn))
    if isinstance(g, str) and "@" in g:
        modulus, _, turns = g.partition("@")
        return _polar(modulus, turns, sympy.pi)
    value, error = _number(g, "g")
    if isinstance(value, mpq) and _has_minus_zero(g):
        return Coupling(value, _turn=mpq(-2 if value < 0 else 0), _error=error, _is_below=True)
    if isinstance(value, mpq):
        return Coupling(value, _error=error)
    winding = [factor for factor in sympy.Mul.make_args(value) if isinstance(factor, sympy.exp_polar)]
    growth, angle = _parts(sympy.Add(*(factor.args[0] for factor in winding)))
    rest = value.xreplace(dict.fromkeys(winding, sympy.S.One)) * sympy.exp(growth)
    if rest.has(sympy.exp_polar):
        raise SymodmError(f"the sheet of g = {brief(g)} is unclear: write it as polar(modulus, angle)")
    real, imaginary = map(scalar, _parts(rest))
    return replace(polar(1, angle), _real=real, _imaginary=imaginary, _error=error)


def _has_minus_zero(g: object) -> bool:
    """Whether a number that is real was written with −0.0 as its imaginary part, which means g − i0 as in cmath."""
    if isinstance(g, str):
        return bool(_MINUS_ZERO.search(g))
    if isinstance(g, numbers.Real) or not isinstance(g, (numbers.Complex, mpc)):
        return False
    with working(64):
        return math.copysign(1, g.imag) < 0


def with_its_side(g: Coupling, side: Side | None) -> tuple[Coupling, Side | None]:
    """The coupling and the side of a cut to sum on. A `side` that is given overrules an imaginary part of −0.0."""
    if not g._is_below:
        return g, side
    return (g, Side.BELOW) if side is None else (Coupling(g._real, _error=g._error), side)


def split_error(g: Coupling) -> tuple[Coupling, StatedError | None]:
    """The central value, and the uncertainty if there is one."""
    return (replace(g, _error=None) if g._error else g), g._error


def exact_coupling(g: object) -> Coupling:
    """`coupling`, for a use that cannot carry an uncertainty."""
    point, error = split_error(coupling(g))
    if error:
        warn_of_lost_uncertainty("g", repr(point))
    return point


def _parts(x: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
    """Re x and Im x. Where the form a + b·i shows them, sympy is not asked, since it borrows the global precision."""
    terms = [sympy.Mul.make_args(term) for term in sympy.Add.make_args(x)]
    real = sympy.Add(*(sympy.Mul(*term) for term in terms if sympy.I not in term))
    imaginary = sympy.Add(*(sympy.Mul(*(set(term) - {sympy.I})) for term in terms if sympy.I in term))
    return x.as_real_imag() if _coarse(real).imag or _coarse(imaginary).imag else (real, imaginary)


def _coarse(x: Scalar) -> Number:
    with working(64):
        return rounded(x)


def _infinite_turn(g: object) -> int | None:
    """0 for +∞, 1 for −∞ and None for anything else."""
    if isinstance(g, str):
        return _INFINITIES.get(g.strip().lower().replace("−", "-"))
    x: mpfr = g
    if isinstance(x, (float, mpfr)) or hasattr(x, "_mpf_") or x is sympy.oo or x is -sympy.oo:
        with working(64):
            return {float("inf"): 0, float("-inf"): 1}.get(float(x)) if x == 2 * x else None
    return None


def _number(x: object, name: str) -> tuple[Scalar, StatedError | None]:
    """A Result keeps all its bits and its own sources. The same text is the same source."""
    if isinstance(x, Estimated):
        error = StatedError(x._sources(), exact_bits(x.error), None if x.converged else str(x.reason))
        return measured(x.value, name).value, error if error.radius or error.reason else None
    value, _, stated = measured(x, name)
    if getattr(value, "free_symbols", None):
        raise SymodmError(f"{name} = {brief(x)} holds a symbol: give a number")
    return value, StatedError(Uncertainty.normal(stated, f"{name} {exact_text(value)}"), stated) if stated else None


def _real_number(x: object, name: str) -> tuple[Scalar, StatedError | None]:
    value, error = _number(x, name)
    if _coarse(value).imag:
        raise SymodmError(f"{name} must be real, not {brief(x)}")
    return value, error
