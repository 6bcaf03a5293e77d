"""A user's H0, V and observable, checked: as matrices of doubles, or as a model with exact terms."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy
from sympy.physics.quantum.boson import BosonOp

from ..._numbers.conversion import to_sympy
from ..._numbers.way_in import measured
from ..._runtime.errors import SymodmError, brief
from .float_step import EPSILON, Matrices
from .terms import Operator, PerturbedSystem, in_a_matrix, normal_ordered


def read_operators(H0: object, V: object, observable: object) -> Matrices | PerturbedSystem:
    """A PerturbedSystem keeps the Floats of its sympy expressions."""
    terms = list(V) if isinstance(V, (list, tuple)) and not _is_a_table(V) else [V]
    if not terms:
        raise SymodmError("V is an empty list: give the perturbation, or [V1, V2] for g V1 + g**2 V2")
    names = ["H0", *(["V"] if len(terms) == 1 else (f"V[{m}]" for m in range(len(terms)))), "the observable"]
    given = [_checked(x, name) for x, name in zip([H0, *terms, *[observable] * (observable is not None)], names)]
    sizes = {name: x.shape[0] for name, x in zip(names, given) if hasattr(x, "shape")}
    if len(set(sizes.values())) > 1:
        listed = ", ".join(f"{name} is {size} x {size}" for name, size in sizes.items())
        raise SymodmError(f"the matrices differ in size: {listed}")
    rows, count = next(iter(sizes.values()), 1), 1 + len(terms)
    if any(map(_holds_floats, given)) and all(map(_is_a_matrix_of_numbers, given)):
        rounding = max(np.finfo(x.dtype).eps if _is_inexact_array(x) else EPSILON for x in given)
        matrices = list(map(_in_doubles, given))
        return Matrices(matrices[:count], matrices[count:], max(float(rounding), EPSILON))
    entries = [_entries(x, rows) for x in given]
    modes = sorted({b.name for some in entries for c in some.values() for b in c.atoms(BosonOp)}, key=str)
    operators = [_operator(some, modes) for some in entries]
    return PerturbedSystem(operators[:count], operators[count:], rows, len(modes))


def _is_a_table(x: Sequence[object]) -> bool:
    """Whether a list holds the rows of one matrix."""
    is_a_row = (isinstance(row, (list, tuple, np.ndarray)) and len(row) > 0 for row in x)
    return len(x) > 0 and all(is_a_row) and not isinstance(x[0][0], (list, tuple, np.ndarray))  # type: ignore[index]


def _is_sparse(x: object) -> bool:
    return hasattr(x, "tocsr")


def _checked(x: Any, name: str) -> Any:
    """A square array or sparse matrix, or a sympy expression."""
    if isinstance(x, sympy.MatrixExpr):
        x = x.as_explicit()
    if isinstance(x, sympy.Expr) and not x.is_Matrix:
        return x
    if isinstance(x, (str, bytes)) or not (hasattr(x, "shape") or isinstance(x, (list, tuple))):
        raise SymodmError(f"{name} must be a matrix or a polynomial in sympy's BosonOp, not {brief(x)}")
    if isinstance(x, (list, tuple)) and not (_is_a_table(x) and {len(row) for row in x} == {len(x)}):
        raise SymodmError(f"{name} must be a square matrix, with rows of one length: for a diagonal, use numpy.diag")
    x = (
        x.tocsr()
        if _is_sparse(x)
        else np.array(x.tolist(), object)
        if isinstance(x, sympy.MatrixBase)
        else np.asarray(x)
    )
    if len(x.shape) != 2 or x.shape[0] != x.shape[1] or not x.shape[0]:
        shape = " x ".join(map(str, x.shape)) or "()"
        raise SymodmError(f"{name} must be a square matrix, and has the shape {shape}: for a diagonal, use numpy.diag")
    if _is_inexact_array(x) and not np.isfinite(x.data if _is_sparse(x) else x).all():
        raise SymodmError(f"{name} holds NaN or infinity: replace it by a number")
    if x.dtype.kind in "OUS":
        return np.frompyfunc(lambda c: _entry(c, name), 1, 1)(x)
    return x


def _entry(c: object, name: str) -> sympy.Expr:
    if isinstance(c, (float, complex, np.inexact)) and np.isfinite(c):
        return sympy.Float(c.real) + sympy.I * sympy.Float(c.imag) if c.imag else sympy.Float(c.real)
    return c if isinstance(c, sympy.Expr) else to_sympy(measured(c, f"an entry of {name}").value)


def _is_inexact_array(x: Any) -> bool:
    return hasattr(x, "dtype") and x.dtype.kind in "fc"


def _holds_floats(x: Any) -> bool:
    is_symbolic = isinstance(x, np.ndarray) and x.dtype.hasobject
    return _is_inexact_array(x) or (is_symbolic and any(c.has(sympy.Float) for c in x.flat))


def _is_a_matrix_of_numbers(x: Any) -> bool:
    if isinstance(x, sympy.Expr):
        return False
    return not x.dtype.hasobject or all(c.is_number and c.is_finite and c.is_commutative for c in x.flat)


def _in_doubles(x: Any) -> Any:
    if x.dtype.hasobject:
        x = x.astype(complex)
    values = x.data if _is_sparse(x) else x
    return (
        x.astype(complex, copy=False)
        if np.iscomplexobj(values) and values.imag.any()
        else x.real.astype(float, copy=False)
    )


def _entries(x: Any, rows: int) -> dict[tuple[int, int], sympy.Expr]:
    """The entries that are not zero. An expression stands for its multiple of the unit matrix."""
    if isinstance(x, sympy.Expr):
        found = {(i, i): x for i in range(rows)}
    else:
        places = (x != 0).nonzero()
        values = np.asarray(x[places]).ravel().tolist() if len(places[0]) else []
        found = {(int(i), int(j)): _entry(+c if x.dtype == bool else c, "a matrix") for i, j, c in zip(*places, values)}
    if any(not c.is_Rational and c.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo) for c in found.values()):
        raise SymodmError("an operator holds NaN or infinity: replace it by a number")
    return found


def _operator(entries: dict[tuple[int, int], sympy.Expr], modes: Sequence[sympy.Symbol]) -> Operator:
    return in_a_matrix({place: normal_ordered(c, modes) for place, c in entries.items()})
