"""A level in exact numbers: rationals, algebraic numbers, or functions of symbols, in one of sympy's fields.

The denominators of the resolvent and of V go into the unit of g, so that the recurrence needs no common divisors.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial, reduce
from itertools import accumulate, chain
from typing import Any, NamedTuple

import gmpy2
import numpy as np
import sympy
from sympy.polys.domains.domain import Domain

from ..._kernels.exact_linear import inverse, null_space
from ..._numbers.arrays import Array
from ..._numbers.conversion import rounded, scalar
from ..._numbers.precision import Number, working
from ..._runtime.errors import SymodmError
from .choosing import DEFECTIVE, Eigenvalue, LevelName, assembled, chosen_level, reach_of
from .fields import Field, Root, exact_eigenvalues, field_for
from .fock_basis import Action, Cell, FockBasis
from .maps import Entries
from .rayleigh import Level, expectations, wave_of
from .splitting import Coefficients, Effective, split
from .terms import PerturbedSystem, of_matrices

#: Levels are ordered with so many bits, and are equal if they agree to the second number.
_BITS, _AGREEING = 256, 200
#: The most states that H0 may mix.
_LARGEST_CELL = 60
_TOO_HARD = "the levels of this H0 have no exact form that is short enough to compute with: give its entries as floats"

#: Gives an exact number rounded, with sample values for its symbols.
Rounding = Callable[[sympy.Expr], Number]


def exact_series(model: PerturbedSystem, name: LevelName, order: int) -> Coefficients:
    """The coefficients, as sympy expressions."""
    number, unit = _rounding(model), _common_factor(model)
    plain = model if unit == 1 else model.mapped(lambda c, m: sympy.expand(c / unit**m))

    def further(found: Effective) -> Effective:
        inner = of_matrices(found.hamiltonian, found.observable)
        return _step(inner, found.name, number, len(found.hamiltonian) - 1)

    with working(_BITS):
        terms, ends = split(partial(_step, plain, name, number), further, number, order)
    return Coefficients(terms if unit == 1 else [c * unit**k for k, c in enumerate(terms)], ends)


def _rounding(model: PerturbedSystem) -> Rounding:
    """To order the levels, symbols count as nearly 1 and as rising with their names, unless they are negative."""
    symbols = sorted({x for c in model.factors() for x in c.free_symbols}, key=str)
    sizes = (1 + sympy.log(sympy.prime(i + 1)) / 100 for i in range(len(symbols)))
    samples = {x: -size if x.is_negative else size for x, size in zip(symbols, sizes)}
    return cache(lambda c: rounded(scalar(sympy.sympify(c).xreplace(samples))))


def _common_factor(model: PerturbedSystem) -> sympy.Expr:
    """A positive root that V has in common with g, such as the √2 of (b + b†) / √2. Without it, V may be rational."""
    first = next(iter(model.hamiltonian[1].values()), sympy.S.One) if len(model.hamiltonian) > 1 else sympy.S.One
    unit = sympy.Mul(*(x for x in sympy.Mul.make_args(first) if x.is_Pow and x.is_number and x.is_positive))
    others = (c / unit**m for m, v in enumerate(model.hamiltonian) for c in v.values() if m)
    return unit if unit != 1 and not any(c.has(*unit.atoms(sympy.Pow)) for c in others) else sympy.S.One


def _step(model: PerturbedSystem, name: LevelName, number: Rounding, order: int) -> Effective:
    basis, unperturbed = FockBasis(model), Action(model.hamiltonian[0])
    size = max((abs(number(c)) for c in model.hamiltonian[0].values()), default=0)
    tolerance = size * gmpy2.exp2(-_AGREEING)
    chosen = chosen_level(basis, name, order, partial(_eigenvalues, unperturbed, number), lambda _: tolerance)
    reach, energy = reach_of(basis, chosen, order), chosen.members[0].exact
    field = field_for(set(model.factors()), energy, max(map(len, reach.cells)) == 1)
    model = model.mapped(lambda c, _: field.elements[c])
    reduced = partial(_in_a_cell, Action(model.hamiltonian[0]), field)
    level, place = assembled(model, chosen, reach, reduced, object)
    cleared = _without_denominators(level, field)
    wave, exported = wave_of(cleared.level), np.frompyfunc(field.exported, 1, 1)
    powers = list(accumulate([cleared.unit] * order, lambda a, b: a * b, initial=field.one))
    matrices = [cleared.in_the_field(w) * (cleared.of_energies / power) for w, power in zip(wave.effective, powers)]
    matrices = [np.diag([energy.value] * len(level.right)), *map(exported, matrices[1:])]
    found = expectations(cleared.level, wave, cleared.in_the_field) if model.observable else []
    observable = [exported(x * (cleared.of_the_observable / power)) for x, power in zip(found, powers)]
    is_closed = len(model.hamiltonian) <= order and not wave.states[1:].astype(bool).any()
    return Effective(matrices, observable, place, [0] * (order + 1), is_closed)


def _eigenvalues(unperturbed: Action, number: Rounding, cell: Cell) -> list[Eigenvalue]:
    entries = unperturbed.elements({state: i for i, state in enumerate(cell)})
    if len(cell) == 1:
        roots = [Root(entries.get((0, 0), sympy.S.Zero))]
    elif len(cell) <= _LARGEST_CELL:
        roots = exact_eigenvalues(sympy.SparseMatrix(len(cell), len(cell), entries))
    else:
        roots = []
    if not roots:
        raise SymodmError(_TOO_HARD)
    return [Eigenvalue(number(root.value), root, cell) for root in roots]


def _in_a_cell(unperturbed: Action, field: Field, cell: Cell, count: int) -> Sequence[Any]:
    """1/(E_0 − H0) in a cell, outside its `count` states of the level, and those right and left states."""
    entries, one = unperturbed.elements({state: i for i, state in enumerate(cell)}), field.one
    if len(cell) == 1:
        return ([[0]], [[one]], [[one]]) if count else ([[one / (field.energy - entries.get((0, 0), 0))]], [], [])
    gaps = np.full((len(cell), len(cell)), one - one, object)
    for place, c in entries.items():
        gaps[place] = -c
    gaps[np.diag_indices(len(cell))] += np.array([field.energy], object)
    if not count:
        return inverse(gaps, one), [], []
    right, left = null_space(gaps, one), null_space(gaps.T, one)
    if len(right) != count or (overlap := inverse(left @ right.T, one)) is None:
        raise SymodmError(DEFECTIVE)
    left = overlap @ left
    projector = right.T @ left
    return inverse(gaps + projector, one) - projector, right, left


class _Cleared(NamedTuple):
    """A level without denominators. Its order k has the factor unit**k too much, and lacks the two others."""

    level: Level
    unit: Any
    of_energies: Any
    of_the_observable: Any
    in_the_field: Callable[[Array], Array]


def _without_denominators(level: Level, numbers: Field) -> _Cleared:
    field, one = numbers[:2]
    if field is None or not field.has_assoc_Ring or field.is_EX:
        return _Cleared(level, one, one, one, np.frompyfunc(lambda x: x or one - one, 1, 1))
    ring = field.get_ring()
    lift = partial(_lifted, field, ring)

    def denominator(values: Iterable[Any]) -> Any:
        return lift(reduce(ring.lcm, {field.denom(c) for c in values if c}, ring.one))

    def whole(values: Array, factor: Any) -> Array:
        return np.asarray(np.frompyfunc(lambda c: ring.convert_from(c * factor, field) if c else 0, 1, 1)(values))

    def scaled(operators: Sequence[Any], factor: Any, unit: Any) -> list[Entries | None]:
        return [v and v.with_values(whole(v.values, factor * unit**m)) for m, v in enumerate(operators)]

    resolvent: Any = level.resolvent
    of_right, of_left, of_gaps = (denominator(x.flat) for x in (level.right, level.left, resolvent.values))
    norm, unit = of_right * of_left, field.one
    for m, v in enumerate(level.perturbations, 1):
        unit *= denominator(c * unit**m for c in v.values) if isinstance(v, Entries) else 1
    of_values = denominator(chain(*(x.values for x in level.observable if isinstance(x, Entries))))
    found = Level(
        whole(level.right, of_right),
        whole(level.left, of_left),
        ring.convert_from(norm, field),
        resolvent.with_values(whole(resolvent.values, of_gaps)),
        scaled(level.perturbations, unit, unit * of_gaps * norm),
        scaled(level.observable, of_values, unit * of_gaps * norm),
        level.sizes,
    )
    return _Cleared(found, unit * of_gaps * norm, of_gaps, field.one / of_values, np.frompyfunc(lift, 1, 1))


def _lifted(field: Domain, ring: Domain, x: Any) -> Any:
    """An element of the ring, or a plain 0, in the field."""
    return field.convert_from(x, ring) if x else field.zero
