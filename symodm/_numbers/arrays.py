"""Arrays of numbers in either arithmetic: doubles, or gmpy2 numbers at the working precision as numpy's objects.

numpy's operators serve both, so a method is written once. The functions here are those that numpy lacks for objects.
Each works number by number, so that no entry depends on what else an array holds.
"""

import math
from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any, TypeAlias

import gmpy2
import numpy as np
from gmpy2 import mpc, mpq
from numpy.typing import NDArray

from . import precision
from .precision import NOTHING, ONE, Number, log_size

Array: TypeAlias = NDArray[Any]
Reals: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]

#: Doubles take numbers within so many decades of 1. That leaves room for their products.
DOUBLE_RANGE = 140


def in_doubles(x: Array) -> bool:
    return bool(x.dtype != object)


def cast(numbers: Any, to_doubles: bool) -> Array:
    """Nested lists of gmpy2 numbers as an array. In doubles, one that is out of their range is NaN."""
    exact = np.array(numbers, object)
    if not to_doubles:
        return exact
    try:
        rough = exact.astype(float)
    except TypeError:
        rough = exact.astype(complex)
    size = np.abs(rough)
    if size.size and not 10.0**-DOUBLE_RANGE < size.min() <= size.max() < 10.0**DOUBLE_RANGE:
        rough[((size > 10.0**DOUBLE_RANGE) | (size < 10.0**-DOUBLE_RANGE)) & (exact != 0)] = math.nan
    return rough


def like(array: Array, x: Number) -> Number | complex:
    """x in the arithmetic of the array. In doubles it may vanish."""
    return x if not in_doubles(array) else complex(x) if isinstance(x, mpc) else float(x)


def as_number(x: Number | complex) -> Number:
    """An entry of either kind of array as a gmpy2 number."""
    return (mpc(x) if x.imag else ONE * x.real) if isinstance(x, (float, complex)) else x


def _either(for_doubles: Callable[[Array], Array], for_one: Callable[[Number], object]) -> Callable[[Array], Array]:
    for_objects = np.frompyfunc(for_one, 1, 1)
    return lambda x: for_doubles(x) if in_doubles(x) else for_objects(x)


exp = _either(np.exp, gmpy2.exp)
log = _either(np.log, gmpy2.log)
sqrt = _either(np.sqrt, gmpy2.sqrt)
tanh = _either(np.tanh, gmpy2.tanh)
real_part = _either(np.real, attrgetter("real"))
imaginary_part = _either(np.imag, attrgetter("imag"))
conjugate = _either(np.conjugate, precision.conjugate)
as_numbers: Callable[[Array], Array] = np.frompyfunc(as_number, 1, 1)


def power(x: Array, exponent: mpq) -> Array:
    """The principal one. In mpfr a few roots are far quicker than a logarithm."""
    if exponent.denominator not in (1, 2, 4):
        return exp(log(x) * like(x, exponent))
    return x ** int(exponent) if exponent.denominator == 1 else power(sqrt(x), 2 * exponent)


def is_real(x: Array) -> Mask:
    return np.asarray(imaginary_part(x) == 0)


def real_where(condition: Mask | np.bool_, x: Array) -> Array:
    """The real part of those entries for which the condition holds."""
    if not condition.any():
        return x
    return real_part(x) if condition.all() else np.where(condition, real_part(x), x)


def turns_of(x: Array) -> Reals:
    """The principal arg x / π."""
    return np.asarray(np.angle(x if in_doubles(x) else (x / abs(x)).astype(complex)) / math.pi)


def log_sizes(x: Array) -> Reals:
    """`log_size` of each entry."""
    sizes = np.abs(x if in_doubles(x) else x.astype(complex))
    if sizes.size and 1e-300 < sizes.min() <= sizes.max() < 1e300:
        return np.asarray(np.log10(sizes))
    is_odd = ~((sizes > 1e-300) & (sizes < 1e300))
    logarithms = np.asarray(np.log10(np.where(is_odd, 1, sizes)))
    if in_doubles(x):
        logarithms[is_odd] = np.where(sizes[is_odd] < 1, NOTHING, math.inf)
    else:
        logarithms[is_odd] = [log_size(as_number(entry)) for entry in x[is_odd]]
    return logarithms


def multiply_add(a: Array, b: Array | Number, c: Array | Number) -> Array:
    """a · b + c. An array of objects `a` is overwritten, which takes 40% less time than making new ones."""
    return np.asarray(a * b + c if in_doubles(a) else np.frompyfunc(gmpy2.get_context().fma, 3, 1)(a, b, c, out=a))


def scaled(a: Array, b: Array) -> Array:
    """a · b, which overwrites `a` likewise."""
    return np.asarray(np.multiply(a, b, out=None if in_doubles(a) else a))


def filled(x: Any, shape: Array) -> Array:
    """A new array that repeats x, with the shape and the arithmetic of another."""
    return np.full(shape.shape, x, np.result_type(np.asarray(x), shape))


def weighted_sum(x: Array, weights: Array) -> Array:
    """Over the last axis. In doubles, the order of a matrix product would depend on the other axes."""
    return np.asarray((weights * x).sum(axis=-1) if in_doubles(x) else x @ weights)


def polynomial_at(terms: Array, z: Array) -> Array:
    """Σ terms[k] z**k, by Horner's rule. z and each of the terms are broadcast together."""
    value = np.full(np.broadcast(terms[-1], z).shape, terms[-1], np.result_type(terms, z))
    for term in terms[-2::-1]:
        value = multiply_add(value, z, term)
    return value


def powers_of(z: Array, order: int) -> Array:
    """z**0 … z**order, on a further axis."""
    factors = np.repeat(z[..., None], order + 1, axis=-1)
    factors[..., 0] = 1 if in_doubles(z) else ONE
    return np.cumprod(factors, axis=-1)


def partial_sums(terms: Array, z: Array, orders: Sequence[int]) -> Array:
    """Σ terms[k] z**k up to each of the orders. Those are on the last axis, as k is for the terms."""
    return np.cumsum(terms * powers_of(z, terms.shape[-1] - 1), axis=-1)[..., list(orders)]
