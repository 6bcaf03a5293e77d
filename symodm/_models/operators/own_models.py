"""The Series of a user's own operators, with what follows from them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import sympy
from gmpy2 import mpq

from ..._kernels.growth import Growth
from ..._numbers.conversion import rounded, scalar
from ..._numbers.precision import working
from ..._runtime.errors import SymodmError, checked_order
from ..._series.data import Powers, SeriesData
from ..._series.knowledge import Knowledge, KnownValue
from ..._series.operations import rearranged
from ..._series.progression import seems_to_end
from ..._series.series import Series, wrap
from ..perturbation import exact_expression
from .choosing import LevelName, checked_name
from .exact_step import exact_series
from .far_side import level_at_infinity
from .float_step import EPSILON, Matrices, boson_step, matrix_step
from .given import read_operators
from .measuring import float_series
from .normal_modes import in_bosons
from .scaling import of_a_potential, of_bosons
from .splitting import Effective
from .terms import PerturbedSystem

#: A matrix up to this size gets its terms at g = ∞, as many as its series has, up to the second number.
_LARGEST_WITH_TERMS, _STRONG_TERMS = 400, 12
#: A larger matrix than this may be an oscillator that has been cut off. Its first terms then diverge as that does.
_SURELY_SMALL = 16


def hamiltonian(H0: object, V: object, order: int, level: object = 0, *, observable: object = None) -> Series:
    """A level of H0 + g V in powers of g, or with ``V = [V1, V2, …]`` of H0 + g V1 + g² V2 + ….

    The operators are sympy, numpy or scipy.sparse matrices, or polynomials in sympy's `BosonOp`, alone or as the
    entries of a matrix. Exact entries give exact coefficients, and floats give coefficients with their rounding as
    their uncertainty. `level` counts from below at small positive g, also within a degenerate level of H0. A tuple
    names a state instead: the row, if there is a matrix, and the quanta of each mode in alphabetical order. With an
    `observable`, the answer is the series of its expectation value.

    >>> import sympy, symodm as so
    >>> from sympy.physics.quantum import Dagger
    >>> from sympy.physics.quantum.boson import BosonOp
    >>> so.models.hamiltonian([[0, 0], [0, 1]], [[0, 1], [1, 0]], 6).coefficients
    (0, 0, -1, 0, 1, 0, -2)
    >>> a = BosonOp("a")
    >>> so.models.hamiltonian(Dagger(a) * a, (a + Dagger(a)) ** 4 / 4, 3).coefficients
    (0, 3/4, -21/8, 333/16)
    """
    order, given = checked_order(order), read_operators(H0, V, observable)
    model = given if isinstance(given, PerturbedSystem) else PerturbedSystem((), (), given.hamiltonian[0].shape[0], 0)
    name = checked_name(level, model)
    data = _of_matrices(given, name, order) if isinstance(given, Matrices) else _of_a_model(given, name, order)
    if model.modes:
        return wrap(data._replace(known=of_bosons(model), ends=data.ends or seems_to_end(data)))
    return wrap(data if data.ends else data._replace(known=_of_a_matrix(given, model.rows, name, data)))


def potential_in_bosons(
    V: object, variables: Sequence[object], order: int, level: object, observable: object
) -> Series:
    """`models.potential` for several variables, or with an observable."""
    model, parts = in_bosons(V, variables, observable, 2 * order + (observable is not None))
    name = checked_name(level, model)
    if name in (0, ground := (0,) * (1 + model.modes)):  # with symbols, counting may not find the ground state
        name = ground if any(c.free_symbols for c in model.hamiltonian[0].values()) else 0
    known = Knowledge() if parts is None else of_a_potential(parts)
    known = known if observable is None else known.at_large_orders
    if not any(model.hamiltonian[1::2]):  # an even potential has whole powers of g alone
        data = _of_a_model(model._replace(hamiltonian=model.hamiltonian[::2]), name, order)
    else:
        data = _in_powers_of_g(_of_a_model(model, name, 2 * order + (observable is not None)), order)
        known = known if data.powers.step == 1 else Knowledge()
    return wrap(data._replace(known=known, ends=parts == {} and order > 0))


def _in_powers_of_g(data: SeriesData, order: int) -> SeriesData:
    """A series in √g, with as few of its powers as it needs: the whole ones, the others, or both."""
    has_whole, has_halves = (
        any(abs(c) > u if u else c != 0 for c, u in zip(data.terms[i::2], data.sigma[i::2])) for i in (0, 1)
    )
    if has_whole and has_halves:
        return rearranged(data, lambda row: row[: 2 * order + 1], data.known)._replace(powers=Powers(mpq(0), mpq(1, 2)))
    start = int(has_halves and len(data.terms) > 2 * order + 1)
    return rearranged(data, lambda row: row[start::2], data.known)._replace(powers=Powers(mpq(start, 2), mpq(1)))


def _of_a_model(model: PerturbedSystem, name: LevelName, order: int) -> SeriesData:
    """Floats beside symbols count as the decimals that they print."""
    has_floats = any(not c.is_Rational and c.has(sympy.Float) for c in model.factors())
    if has_floats and all(c.is_number for c in model.factors()):
        numbers = model.mapped(lambda c, _: z if (z := complex(c)).imag else z.real)
        return _in_doubles(partial(_boson_step, numbers, name), order, EPSILON)
    terms, ends = exact_series(model.mapped(lambda c, _: exact_expression(c)) if has_floats else model, name, order)
    return SeriesData(tuple(map(scalar, terms)), (mpq(0),) * len(terms), Knowledge(), ends=ends)


def _boson_step(model: PerturbedSystem, name: LevelName, factor: Callable[[int], float], order: int) -> Effective:
    return boson_step(model.mapped(lambda c, m: c * factor(m)), name, order)


def _of_matrices(given: Matrices, name: LevelName, order: int) -> SeriesData:
    def scaled(matrix: Any, factor: float) -> Any:
        """The product, rounded as coarsely as the entries were."""
        if factor == 1 or given.rounding == EPSILON or np.frexp(factor)[0] == 0.5:
            return matrix if factor == 1 else matrix * factor
        mantissa, exponent = np.frexp(factor)
        coarse = np.complex64 if matrix.dtype.kind == "c" else np.float32
        return (matrix * mantissa).astype(coarse).astype(matrix.dtype) * 2.0**exponent

    def first(factor: Callable[[int], float], order: int) -> Effective:
        terms, observable = ([scaled(x, factor(m)) for m, x in enumerate(some)] for some in given[:2])
        return matrix_step(Matrices(terms, observable, given.rounding), name, order)

    return _in_doubles(first, order, given.rounding)


def _in_doubles(first: Callable[[Callable[[int], float], int], Effective], order: int, rounding: float) -> SeriesData:
    terms, sigma, ends = float_series(first, order, rounding)
    return SeriesData(tuple(terms), tuple(sigma), Knowledge(), ends=ends)


def _of_a_matrix(given: Matrices | PerturbedSystem, size: int, name: LevelName, data: SeriesData) -> Knowledge:
    """Its levels converge. At large g those of a Hermitian one are the perturbed levels of its last term."""
    if (matrices := _dense(given, size)) is None:
        return Knowledge(growth=mpq(0)) if size <= _SURELY_SMALL else Knowledge()
    with working(64):
        if size > _SURELY_SMALL and Growth(list(map(rounded, data.terms))).power() > 0.25:
            return Knowledge()
    known = Knowledge(growth=mpq(0))
    while len(matrices) > 2 and not matrices[-1].any():
        matrices.pop()
    if given.observable or not isinstance(name, int) or (place := level_at_infinity(matrices, name)) is None:
        return known
    rounding = given.rounding if isinstance(given, Matrices) else EPSILON
    try:
        far = _of_matrices(
            Matrices(matrices[::-1], (), rounding), place, min(max(len(data.terms), 3), _STRONG_TERMS) - 1
        )
    except SymodmError:
        return known
    terms = [KnownValue(None, *term) for term in zip(far.terms, far.sigma)]
    return replace(known, alpha=mpq(1), beta=mpq(len(matrices) - 1), may_cancel=True).with_strong(terms)


def _dense(given: Matrices | PerturbedSystem, size: int) -> list[np.ndarray] | None:
    """The terms of H as arrays of doubles, unless they are large or hold symbols."""
    if size > _LARGEST_WITH_TERMS:
        return None
    if isinstance(given, Matrices):
        return [x if isinstance(x, np.ndarray) else x.toarray() for x in given.hamiltonian]
    if any(c.free_symbols for c in given.factors()):
        return None
    found = np.zeros((len(given.hamiltonian), size, size), complex)
    for matrix, operator in zip(found, given.hamiltonian):
        for term, c in operator.items():
            matrix[term.row, term.column] = c.p / c.q if c.is_Rational else complex(c)
    return list(found if found.imag.any() else found.real)
