"""Oscillator levels by inverse iteration in a complex-scaled basis.

Scaling x by s turns H into s⁻² (p²/2 + Z x²/2 + C xᴺ). The phase of s takes the phase of g out of C and
into Z, where it does no harm, so one basis serves every sheet. The level keeps its name by being followed
from the harmonic oscillator to |g|, and then along the arc to g.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count, takewhile
from typing import NamedTuple

import gmpy2
import mpmath
from gmpy2 import mpc, mpfr, mpq

from .._numbers.conversion import to_mpmath
from .._numbers.coupling import Coupling, exact_coupling, locate, phase, roughly
from .._numbers.precision import Number, bits_for, log2_abs, working
from .._runtime.errors import SymodmError, checked_digits, checked_power, whole_number
from .._runtime.memory import require
from .._runtime.progress import progress
from .banded import Band, Basis, dot, inverse_iteration, rayleigh_quotient, solver_bytes

MAX_DIRECT_LEVEL = 500
_LARGEST_FOLLOWED_BASIS = 1500
_SMALLEST_STEP = 1e-9
_MILESTONES = 20
#: More digits than these are approached in stages, so that the small bases stay cheap.
_FIRST_DIGITS = 200


class _Scaled(NamedTuple):
    """E = unit · (an eigenvalue of p²/2 + stiffness · exp(iπ·turn) x²/2 + strength · xᴺ)."""

    stiffness: mpfr
    turn: mpfr
    strength: Number
    unit: Number


def energy(power: int, g: object, level: int = 0, digits: int = 30) -> mpmath.mpf | mpmath.mpc:
    """A level of `models.oscillator(power, …)` at g on any sheet, as an mpmath number.

    At g = ∞ it is the limit of E / g**beta. The basis grows until two sizes agree to `digits`
    significant digits; if they never do, a `SymodmError` says so.

    >>> import symodm as so
    >>> import mpmath
    >>> mpmath.nstr(so.reference.energy(4, 1), 25)
    '0.803770651234273769354086'
    """
    power, digits, point = checked_power(power), checked_digits(digits), exact_coupling(g)
    level = whole_number(level, "level", 0, MAX_DIRECT_LEVEL)
    if not roughly(point).modulus:
        return to_mpmath(level + 0.5)
    sizes = ((20 + 4 * power + 3 * level) * 2**n for n in count())
    for size in progress(takewhile(lambda size: size <= _LARGEST_FOLLOWED_BASIS + 6 * level, sizes), "direct solution"):
        _require(partial(_bytes, power, point, level), size, 0, min(digits, _FIRST_DIGITS))
        with working(_guard_bits(power, level, size)):
            guess = _follow_level(power, point, level, size)
        if guess is not None and (value := _refine(power, point, level, size, guess, digits)) is not None:
            return to_mpmath(value)
    raise SymodmError(
        f"the direct solver does not converge at g = {point}, which is too weak a coupling for its angle, "
        "or whose arc meets a level crossing: change |g| or reduce the angle"
    )


def _guard_bits(power: int, level: int, size: int) -> int:
    """Excited levels of a non-Hermitian H are exponentially ill-conditioned."""
    return 80 + 6 * level + power * size.bit_length()


def _scaled(power: int, g: Coupling, size: int) -> _Scaled:
    point = locate(g)
    modulus, turn = (mpfr(1), mpfr(0)) if point.infinite else point[:2]
    if power % 2:
        modulus, turn = gmpy2.sqrt(modulus) / gmpy2.fac(power), turn / 2
    # The frequency s⁻² at which the top of the basis has about equal kinetic and potential energy.
    states = size * (2 - power % 2)
    strong = (modulus * mpfr(states) ** mpq(power - 2, 2)) ** mpq(2, power + 2)
    frequency = strong if point.infinite else gmpy2.hypot(1, strong)
    strength = modulus / frequency ** mpq(power + 2, 2) * (mpc(0, 1) if power % 2 else 1)
    stiffness = mpfr(0) if point.infinite else frequency**-2
    return _Scaled(stiffness, -4 * turn / (power + 2), strength, frequency * phase(2 * turn / (power + 2)))


def _follow_level(power: int, g: Coupling, level: int, size: int) -> Number | None:
    """E to a few digits, or None if the basis is too small to follow it."""
    basis, (stiffness, turn, strength, unit) = Basis(power, level, size), _scaled(power, g, size)
    vector: list[Number] | None = [mpfr(i == basis.index) for i in range(size)]
    paths = [lambda t: basis.hamiltonian(1 + t * (stiffness - 1), t * strength)]
    if turn:
        paths.append(lambda t: basis.hamiltonian(stiffness * phase(turn * t), strength))
    for path in paths:
        vector = vector and _follow(path, vector)
    return vector and unit * rayleigh_quotient(paths[-1](1), vector)


def _follow(hamiltonian: Callable[[float], Band], vector: list[Number]) -> list[Number] | None:
    """Carry an eigenvector from t = 0 to 1, in steps so small that it hardly turns."""
    t, step = 0.0, 0.05
    for _ in _until_one(lambda: t):  # noqa: B023 (it is meant to see each new t)
        target = min(t + step, 1.0)
        band = hamiltonian(target)
        # The offset keeps the shift off the diagonal element that a pure oscillator state would give.
        trial = inverse_iteration(band, rayleigh_quotient(band, vector) + 1e-5, vector, 2)
        trial = inverse_iteration(band, rayleigh_quotient(band, trial), trial, 2)
        change = abs(dot(vector, trial) ** 2 / (dot(vector, vector) * dot(trial, trial)) - 1)
        if change < 0.03:
            t, vector, step = target, trial, min(0.1, step * (2 if change < 0.005 else 1))
            if max(abs(x) for x in vector[-6:]) ** 2 > 1e-8 * abs(dot(vector, vector)):
                return None
        elif (step := step / 2) < _SMALLEST_STEP:
            return None
    return vector


def _until_one(position: Callable[[], float]) -> Iterator[None]:
    """Steps for as long as the position is below 1, which progress counts in equal parts of the way."""
    for milestone in progress(range(1, _MILESTONES + 1), "following the level"):
        while position() < milestone / _MILESTONES:
            yield


def _bytes(power: int, g: Coupling, level: int, size: int, digits: int) -> float:
    complex_ = bool(power % 2 or roughly(g).turn)
    return solver_bytes(power, size, bits_for(digits) + _guard_bits(power, level, size), complex_)


def _require(need: Callable[[int, int], float], size: int, per_digit: float, digits: int, held: float = 0) -> None:
    """Room for `size` states and `per_digit` more for each digit. The bytes `held` by the last basis serve again."""
    require(lambda d: need(size + int(per_digit * d), d) - held, digits, "the direct solution", "digits")


def _refine(power: int, g: Coupling, level: int, size: int, guess: Number, digits: int) -> Number | None:
    """The eigenvalue nearest to `guess` in ever larger bases, or None if it drifts away or never settles."""
    value, goal = guess, min(digits, _FIRST_DIGITS)
    need, held = partial(_bytes, power, g, level), 0.0
    for _ in progress(iter(range(8 + 2 * digits.bit_length())), "larger basis"):
        smaller, size = size, size + size // 2
        _require(need, size, 0, goal, held)
        held = need(size, goal)
        with working(bits_for(goal) + _guard_bits(power, level, size)):
            stiffness, turn, strength, unit = _scaled(power, g, size)
            band = Basis(power, level, size).hamiltonian(stiffness * phase(turn), strength)
            vector = inverse_iteration(band, value / unit, [1 / mpfr(i + 1) for i in range(size)], 4)
            previous, value = value, unit * rayleigh_quotient(band, vector)
            del band, vector
            if abs(value - guess) > 1e-4 * abs(value) / (level + 1):
                return None
            if previous is guess:
                continue
            agreed = min((log2_abs(value) - log2_abs(value - previous)) / math.log2(10), goal + 3)
            if goal == digits and agreed > digits + 2:
                return value if turn else value.real
        if _FIRST_DIGITS / 4 < agreed < min(goal, digits / 2):
            # The digits grow in step with the basis, and the last basis is half as large again as is needed.
            _require(need, 0, 1.5 * smaller / agreed, digits, held)
        goal = min(digits, max(goal, int(4 * agreed)))
    return None
