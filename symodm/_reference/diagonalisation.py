"""Levels of a user's own operators, by diagonalisation in doubles. Bosons and potentials get ever larger bases."""

import math
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import mpmath
import numpy as np
import sympy
from sympy.physics.quantum.boson import BosonOp

from .._numbers.arrays import Array
from .._numbers.conversion import to_mpmath
from .._numbers.coupling import CouplingLike, exact_coupling, roughly
from .._numbers.precision import working
from .._runtime.errors import SymodmError, brief, whole_number

#: The largest dense matrix, and the share of a value to which two bases must agree. Three modes get three digits less.
_LARGEST, _SETTLED = 3000, 1e-10


def hamiltonian(H0: Any, V: Any, g: CouplingLike, level: int = 0, *, observable: Any = None) -> mpmath.mpf | mpmath.mpc:
    """A level of the operators of `models.hamiltonian` at g, or its expectation value, to about ten digits.

    `level` counts from below at this g, by real parts. Behind a true crossing that is not the level of the series.

    >>> import symodm as so
    >>> round(float(so.reference.hamiltonian([[0, 0], [0, 3]], [[0, 1], [1, 0]], 2)), 10)
    -1.0
    """
    is_a_list = isinstance(V, (list, tuple)) and all(isinstance(v, sympy.Expr) or np.ndim(v) == 2 for v in V)
    terms, coupling = [_as_a_matrix(x) for x in (H0, *(V if is_a_list else [V]))], _number(g)
    observed = [] if observable is None else [_as_a_matrix(observable)]
    symbolic = [x for x in (*terms, *observed) if isinstance(x, sympy.MatrixBase)]
    if any(x.free_symbols - {b.name for b in x.atoms(BosonOp)} - x.atoms(BosonOp) for x in symbolic):
        raise SymodmError("a diagonalisation needs numbers: give the symbols values with subs")
    modes = sorted({b.name for x in symbolic for b in x.atoms(BosonOp)}, key=str)
    rows = max(x.shape[0] for x in (*terms, *observed))
    if any(x.shape not in ((rows, rows), (1, 1)) for x in (*terms, *observed)):
        raise SymodmError("the operators must be square matrices of one size")

    def at(size: int) -> complex:
        whole = sum(_cut_off(x, rows, modes, size) * coupling**m for m, x in enumerate(terms))
        return _level_of(whole, level, [_cut_off(x, rows, modes, size) for x in observed])

    return _settled(at, level, len(modes), rows) if modes else _exported(at(1))


def potential(
    V: sympy.Expr, x: sympy.Symbol | Sequence[sympy.Symbol], g: CouplingLike, level: int = 0, *, observable: Any = None
) -> mpmath.mpf | mpmath.mpc:
    """A level of p²/2 + V(√g x)/g at g > 0, or its expectation value, to about ten digits. `level` counts from below.

    >>> import sympy, symodm as so
    >>> x = sympy.Symbol("x")
    >>> round(float(so.reference.potential(x**2 / 2 + x**4, x, 1)), 8)
    0.80377065
    """
    variables, coupling = list(x) if isinstance(x, (tuple, list)) else [x], _number(g)
    given = [V, *[observable] * (observable is not None)]
    if not all(isinstance(e, sympy.Expr) and e.free_symbols <= set(variables) for e in given):
        raise SymodmError("a diagonalisation needs sympy expressions in the variables alone: give other symbols values")
    if not (isinstance(coupling, float) and coupling > 0):
        raise SymodmError(f"g = {brief(g)} is not positive, so the potential has no bound states to count: give g > 0")
    well, *observed = (sympy.lambdify(variables, e, "numpy") for e in given)

    def energy_at(*places: Array) -> Array:
        return np.asarray(well(*(math.sqrt(coupling) * p for p in places)) / coupling + 0 * sum(places))

    def at(size: int) -> complex:
        """On the grid of the zeros of a Hermite polynomial, which is scaled to the well along each axis."""
        raising = np.diag(np.sqrt(np.arange(1, size + 1) / 2), -1)
        points, turn = np.linalg.eigh((raising + raising.T)[:size, :size])
        kinetic = turn.T @ (-np.linalg.matrix_power(raising - raising.T, 2) / 2)[:size, :size] @ turn
        widths = [_width(energy_at, axis, points[-1]) for axis in np.eye(len(variables))]
        places = [p.ravel() for p in np.meshgrid(*(width * points for width in widths), indexing="ij")]
        whole = np.diag(energy_at(*places))
        for i, width in enumerate(widths):
            whole = whole + reduce(
                np.kron, [kinetic / width**2 if j == i else np.eye(size) for j in range(len(widths))]
            )
        return _level_of(whole, level, [np.diag(f(*places) + 0 * places[0]) for f in observed])

    return _settled(at, level, len(variables), 1)


def _width(energy_at: Callable[..., Array], axis: Array, edge: float) -> float:
    """The scale of a grid at whose edge the potential is about as large as the kinetic energy can be."""
    widths = np.geomspace(1e-4, 1e4, 400)
    heights = np.maximum(*(abs(energy_at(*np.outer(axis, way * edge * widths))) for way in (1, -1)))
    return float(widths[(heights >= (edge / widths) ** 2 / 2).argmax()])


def _number(g: CouplingLike) -> complex:
    if (point := roughly(exact_coupling(g))).infinite:
        raise SymodmError("a diagonalisation needs a finite g")
    with working(64):
        z = complex(point.power())
    return z if z.imag else z.real


def _as_a_matrix(x: Any) -> Any:
    if hasattr(x, "tocsr") or (isinstance(x, np.ndarray) and x.ndim == 2 and x.dtype.kind in "biufc"):
        return x
    entries = np.array(
        x.tolist() if isinstance(x, sympy.MatrixBase) else [[x]] if isinstance(x, sympy.Expr) else x, object
    )
    if entries.ndim != 2 or any(isinstance(c, (str, bytes, list, type(None))) for c in entries.flat):
        raise SymodmError(f"{brief(x)} is no matrix of numbers and no polynomial in BosonOp: give one")
    return sympy.Matrix(entries).expand()


def _cut_off(x: Any, rows: int, modes: Sequence[sympy.Symbol], size: int) -> Any:
    """The operator on the states with fewer than `size` quanta in each mode."""
    if not isinstance(x, sympy.MatrixBase):
        return np.kron(x.toarray() if hasattr(x, "tocsr") else x, np.eye(size ** len(modes))) if modes else x
    blocks: Any = [
        [sum(_monomial(term, modes, size) for term in sympy.Add.make_args(c)) for c in row] for row in x.tolist()
    ]
    return np.kron(np.eye(rows // x.rows), np.block(blocks))


def _monomial(term: sympy.Expr, modes: Sequence[sympy.Symbol], size: int) -> Array:
    """Its factors are multiplied in a larger basis, so that the cut does not show in the product."""
    numbers, operators = term.args_cnc()
    powers = [factor.as_base_exp() for factor in operators]
    if not all(isinstance(b, BosonOp) and n.is_Integer and n > 0 for b, n in powers):
        raise SymodmError(f"{brief(term)} is no polynomial in BosonOp: expand a function into its powers")
    lowering = np.diag(np.sqrt(np.arange(1, size + sum(int(n) for _, n in powers))), 1)
    by_mode = dict.fromkeys(modes, np.eye(len(lowering)))
    for b, n in powers:
        by_mode[b.name] = by_mode[b.name] @ np.linalg.matrix_power(
            lowering if b.is_annihilation else lowering.T, int(n)
        )
    c = complex(sympy.Mul(*numbers))
    return reduce(np.kron, (x[:size, :size] for x in by_mode.values()), np.array([[c if c.imag else c.real]]))


def _level_of(whole: Any, level: int, observed: Sequence[Any]) -> complex:
    level = whole_number(level, "level", 0, whole.shape[0] - 1)
    if not np.isfinite(abs(whole).max()):
        raise SymodmError("the Hamiltonian holds NaN or infinity: replace it by a number")
    is_hermitian = abs(whole - whole.conj().T).max() <= 1e-13 * abs(whole).max()
    if hasattr(whole, "tocsr") and whole.shape[0] > _LARGEST:
        if not is_hermitian:
            raise SymodmError(f"a sparse matrix that is not Hermitian is diagonalised up to the size {_LARGEST} only")
        from scipy.sparse.linalg import eigsh

        values, right = eigsh(
            whole.astype(np.result_type(whole.dtype, float)), level + 3, which="SA", ncv=4 * level + 60
        )
    else:
        dense = whole.toarray() if hasattr(whole, "tocsr") else np.asarray(whole)
        if not observed:
            return complex(np.sort_complex((np.linalg.eigvalsh if is_hermitian else np.linalg.eigvals)(dense))[level])
        values, right = np.linalg.eigh(dense) if is_hermitian else np.linalg.eig(dense)
    place = np.argsort(values)[level]
    if not observed:
        return complex(values[place])
    left = right[:, place].conj() if is_hermitian else np.linalg.inv(right)[place]
    return complex(left @ (observed[0] @ right[:, place]))


def _settled(at: Callable[[int], complex], level: int, axes: int, rows: int) -> mpmath.mpf | mpmath.mpc:
    whole_number(level, "level", 0, _LARGEST)
    size, before = 8 if axes > 2 else 16, complex(math.inf)
    while rows * size**axes <= _LARGEST and size < 300 + 4 * level:
        if rows * size**axes > 2 * level:
            value = at(size)
            if abs(value - before) <= _SETTLED * 1e3 ** (axes > 2) * max(abs(value), 1e-3):
                return _exported(value)
            before = value
        size += size // 4 if axes < 3 else 2
    raise SymodmError(
        "the level does not settle in the largest basis: H may have no lowest level, g may be too strong, "
        "or the modes too many"
    )


def _exported(value: complex) -> mpmath.mpf | mpmath.mpc:
    return to_mpmath(value if abs(value.imag) > 1e-14 * abs(value) else value.real)
