"""λ(g): the inverse of a mapping, on the sheet of g.

Principal powers give the wrong sheet. So Newton's iteration solves ζ = g/ρ for u = ln(1−λ), in steps
along the arc from |g|/|ρ|, where u is real. That is done in doubles, and then refined if more digits are wanted.
"""

import math
from collections.abc import Callable
from functools import cached_property, lru_cache

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr, mpq

from .._numbers import arrays
from .._numbers.arrays import Array, Mask, Reals, log_sizes
from .._numbers.conversion import rounded
from .._numbers.precision import DIGITS_PER_BIT, Number, current_bits, working
from .._runtime.errors import SymodmError
from .mapping import Mapping, ShiftedMapping, StandardMapping, expm1

#: ln ζ, up to a multiple of 2πi, and its derivative in u, in doubles.
LogZeta = Callable[[Array], tuple[Array, Array]]

_LOG_TINY = math.log(1e-8)
#: The largest denominator of α that is solved for by powers.
_SIMPLE = 100
_SMALLEST_STEP = 1e-13
#: A step of this share of the bits leaves twice as many. An approximant counts on half of them only.
_LAST_STEP = 0.45
#: With a smaller slope the arc ends on the branch point, where Newton's iteration would settle only by chance.
_LEAST_SLOPE = 1e-4


class Inverse:
    """λ with ζ(λ) = x, for 0 < |x| < ∞ at the angles `turns` · π. It is NaN where the arc meets the branch point."""

    def __init__(self, mapping: Mapping, x: Array, turns: Reals) -> None:
        logs, alpha = log_sizes(x) * math.log(10), mapping.alpha
        is_tiny, self._root = logs < _LOG_TINY, 0
        self._start = _along_arc(mapping, np.where(is_tiny, math.nan, logs), turns * math.pi)
        if arrays.in_doubles(x):
            self.u = np.where(is_tiny, _near_zero(mapping, x), self._start) if is_tiny.any() else self._start
            self.lam = -_expm1(self.u)
        elif isinstance(mapping, StandardMapping) and alpha.denominator <= _SIMPLE:
            self._start, self._root = np.where(is_tiny, 0, self._start), math.lcm(alpha.denominator, 2)
            self._y, self.lam = _by_powers(int(alpha * self._root), self._root, x, self._start)
        else:
            starts = np.where(is_tiny, -x / mapping.slope, arrays.as_numbers(self._start))
            self.u = np.frompyfunc(lambda x, u: _refined(mapping, x, u), 2, 1)(x, starts)
            self.lam = -np.frompyfunc(expm1, 1, 1)(self.u)

    @cached_property
    def u(self) -> Array:
        """ln(1−λ), on the sheet that the arc has reached."""
        logs = arrays.log(self._y)
        turns = np.nan_to_num(np.round((self._start / self._root - logs.astype(complex)).imag / (2 * math.pi)))
        logs[turns != 0] += turns[turns != 0].astype(object) * mpc(0, 2 * gmpy2.const_pi())
        return np.asarray(logs * self._root)

    def power(self, exponent: mpq) -> Array:
        """(1−λ)**exponent."""
        if self._root and (exponent * self._root).denominator == 1:
            return self._y ** int(exponent * self._root)
        return arrays.exp(self.u * (float(exponent) if arrays.in_doubles(self.u) else exponent))


def _near_zero(mapping: Mapping, x: Array) -> Array:
    """One step of Newton's iteration from the linear term."""
    u = -x / _in_doubles(mapping)[1] + 0j
    value, slope = _log_zeta(mapping)(u)
    u -= _wrapped(value - np.log(x + 0j)) / slope
    return arrays.real_where(arrays.is_real(x), u)


def _refined(mapping: Mapping, x: Number, u: Number) -> Number:
    precision, bits = 40, current_bits()
    for _ in range(200 * gmpy2.is_finite(u)):
        precision = min(2 * precision, bits + 20)
        with working(precision):
            zeta, slope = mapping.zeta(u)
            step = (1 - x / zeta) / slope
            u -= step
            if precision > bits and abs(step) <= min(1, abs(u)) * gmpy2.exp2(-bits // 2 - 8):
                return u
    return gmpy2.nan()


def _by_powers(p: int, q: int, x: Array, u: Array) -> tuple[Array, Array]:
    """For α = p/q, y = exp(u/q) solves x yᵖ + y**q = 1. Newton's iteration on that needs no exponentials."""
    bits, is_open = current_bits(), np.isfinite(u)
    with working(53):
        y = arrays.exp(arrays.as_numbers(u / q))
    with working(bits + 10):
        one, excess, base = map(mpfr, (1, p - q, q))
        for _ in range(200):
            here = y[is_open]
            rest = _whole_power(here, q)
            lam = x[is_open] * (rest * _whole_power(here, p - q) if p > q else here**p)
            # The slope is that for rest = 1 − lam, which differs by as little as the step.
            step = (lam + rest - one) / arrays.multiply_add(lam, excess, base)
            y[is_open] = here - here * step
            is_open[is_open] = log_sizes(step) > -_LAST_STEP * bits * DIGITS_PER_BIT
            if not is_open.any():
                break
        y[is_open] = gmpy2.nan()
        return y, x * _whole_power(y, p)


def _whole_power(x: Array, n: int) -> Array:
    """For n > 0. A few products are quicker than one power."""
    return x if n == 1 else _whole_power(x, n - 1) * x if n < 5 else x**n


def sees_the_cut(mapping: Mapping, log_moduli: Reals) -> Mask:
    """Whether the arc with this ln|x| leaves the first sheet. A smaller arc closes, and λ(x) returns to itself."""
    angles = np.full(log_moduli.shape, math.pi)
    return np.asarray(abs(_along_arc(mapping, np.where(log_moduli < _LOG_TINY, math.nan, log_moduli), angles).imag) > 0)


def _along_arc(mapping: Mapping, logs: Reals, angles: Reals) -> Array:
    """u at x = exp(logs + i · angles). Each x has steps of its own."""
    log_zeta = _log_zeta(mapping)
    u: Array = _on_real_axis(mapping, log_zeta, logs)
    if not angles.any():
        return u
    u, done, step = u + 0j, np.zeros(u.shape), np.copysign(0.5, angles)
    slope = log_zeta(u)[1]
    while (on := (done != angles) & np.isfinite(u)).any():
        angle, so_far, stride = angles[on], done[on], step[on]
        target = np.where(abs(stride) >= abs(angle - so_far), angle, so_far + stride)
        trial, new_slope = _newton(log_zeta, u[on] + 1j * (target - so_far) / slope[on], logs[on] + 1j * target)
        is_taken = abs(new_slope / slope[on] - 1) < 0.5
        step[on] = np.where(is_taken, np.clip(1.5 * stride, -0.7, 0.7), stride / 2)
        on[on] = is_taken
        u[on], slope[on], done[on] = trial[is_taken], new_slope[is_taken], target[is_taken]
        u[abs(step) < _SMALLEST_STEP] = math.nan
    on_the_cut = abs(angles) == math.pi
    u = np.where(on_the_cut & (abs(slope) < _LEAST_SLOPE), math.nan, u)
    return np.where(on_the_cut & (abs(u.imag) < 1e-7 * abs(u)), u.real, u)


def _newton(log_zeta: LogZeta, u: Array, target: Array) -> tuple[Array, Array]:
    """u and the slope there, which is NaN unless the iteration has settled."""
    is_open, slopes, tolerance = np.ones(u.shape, bool), np.full(u.shape, math.nan + 0j), 1e-11 * (1 + abs(target))
    for _ in range(6):
        value, slope = log_zeta(u)
        miss = _wrapped(value - target)
        u = np.where(is_open, u - miss / slope, u)
        has_settled = is_open & (abs(miss) < tolerance)
        slopes[has_settled] = slope[has_settled]
        if not (is_open := is_open & ~has_settled).any():
            break
    return u, slopes


def _wrapped(logarithm: Array) -> Array:
    """With the least imaginary part."""
    return np.asarray(logarithm - 2j * math.pi * np.round(logarithm.imag / (2 * math.pi)))


def _on_real_axis(mapping: Mapping, log_zeta: LogZeta, logs: Reals) -> Reals:
    """ln ζ is nearly linear in ln(−u) at small x, and in u at large x."""
    alpha, initial, shift = _in_doubles(mapping)
    u = np.where(logs < -1, -np.minimum(np.exp(logs) / initial, 1), -np.maximum(0.5, (logs - shift) / alpha))
    u[~np.isfinite(logs)] = math.nan
    is_open, tolerance = np.isfinite(logs), 1e-10 * (1 + abs(logs))
    for _ in range(100):
        value, slope = log_zeta(u)
        miss = value.real - logs
        u = np.where(is_open, u * np.exp(np.minimum(np.maximum(-miss / (u * slope.real), -1), 1)), u)
        if not (is_open := is_open & ~(abs(miss) < tolerance)).any():
            return u
    raise SymodmError("the mapping cannot be inverted: it must rise steadily from lam = 0 to lam = 1")


@lru_cache(maxsize=32)
def _in_doubles(mapping: Mapping) -> tuple[float, float, float]:
    """α, ζ′(0) and the logarithm of the residue."""
    with working(53):
        return float(mapping.alpha), float(mapping.slope), float(gmpy2.log(rounded(mapping.residue)))


@lru_cache(maxsize=32)
def _log_zeta(mapping: Mapping) -> LogZeta:
    alpha = float(mapping.alpha)

    def standard(u: Array) -> tuple[Array, Array]:
        lam = -_expm1(u)
        return np.log(lam) - alpha * u, (lam - 1) / lam - alpha

    def shifted(u: Array) -> tuple[Array, Array]:
        rest = -_expm1(alpha * u)
        return np.log(rest) - alpha * u, -alpha / rest

    def at_one(u: complex) -> tuple[Number, Number]:
        zeta, slope = mapping.zeta(mpc(u))
        return gmpy2.log(mpc(zeta)), slope

    def general(u: Array) -> tuple[Array, Array]:
        found, is_finite = np.full((2, *u.shape), math.nan + 0j), np.isfinite(u)
        with working(64):
            found[:, is_finite] = np.frompyfunc(at_one, 1, 2)(u[is_finite])
        return tuple(found if np.iscomplexobj(u) else found.real)

    return {StandardMapping: standard, ShiftedMapping: shifted}.get(type(mapping), general)


def _expm1(u: Array) -> Array:
    if not np.iscomplexobj(u):
        return np.asarray(np.expm1(u))
    return np.asarray(
        np.expm1(u.real) * np.cos(u.imag) - 2 * np.sin(u.imag / 2) ** 2 + 1j * np.exp(u.real) * np.sin(u.imag)
    )
