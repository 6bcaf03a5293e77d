"""Which level of H0 is meant, and which states take part in its series."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from itertools import accumulate, chain, count
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..._numbers.arrays import Array
from ..._runtime.errors import SymodmError, brief, whole_number
from .fock_basis import Action, Cell, FockBasis, State
from .maps import Entries
from .rayleigh import Level
from .terms import Operator, PerturbedSystem

#: The place of a level from below, or the state that it continues.
LevelName: TypeAlias = int | State
#: Levels are sought among so many states at most.
_MOST_STATES = 30_000

DEFECTIVE = (
    "this level has no power series: it starts at an exceptional point, where states merge and the levels part like "
    "a root of g. Move H0 away from that point, or choose another level"
)


class Eigenvalue(NamedTuple):
    """One of H0: as a rounded number, exactly if it is known so, and its cell."""

    number: Any
    exact: Any
    cell: Cell


class Chosen(NamedTuple):
    """The eigenvalues of a level, and the place among them of the one that is meant, or the state that it continues."""

    members: Sequence[Eigenvalue]
    name: LevelName


class Reach(NamedTuple):
    """The cells that take part, those of the level first, and how many states each order needs."""

    cells: list[Cell]
    sizes: list[int]

    @property
    def places(self) -> dict[State, int]:
        return {state: i for i, state in enumerate(chain(*self.cells))}


def ranked(numbers: Sequence[Any] | Array, level: int, tolerance: Callable[[Any], Any]) -> tuple[list[int], int]:
    """The places of the numbers that equal the one at this level, and which of those it is.

    They count by their real parts, and where those agree within the tolerance, by their imaginary ones.
    """
    rising = sorted(range(len(numbers)), key=lambda i: numbers[i].real)
    centre = numbers[rising[level]]
    tied = [i for i in rising if abs(numbers[i].real - centre.real) <= tolerance(centre)]
    place = level - rising.index(tied[0])
    tied.sort(key=lambda i: numbers[i].imag)
    equal = [i for i in tied if abs(numbers[i] - numbers[tied[place]]) <= 2 * tolerance(centre)]
    return sorted(equal), place - tied.index(equal[0])


def chosen_level(
    basis: FockBasis,
    name: LevelName,
    order: int,
    eigenvalues: Callable[[Cell], list[Eigenvalue]],
    tolerance: Callable[[Any], Any],
) -> Chosen:
    eigenvalues = cache(eigenvalues)
    if isinstance(name, int):
        found = _lowest(basis, name, eigenvalues, tolerance)
        places, rank = ranked([x.number for x in found], name, tolerance)
        return Chosen([found[i] for i in places], rank)
    if len(cell := basis.cell_of(name)) > 1:
        raise SymodmError("H0 mixes this state with others, so it names no level: count the level from below")
    [own] = eigenvalues(cell)
    # An equal level matters only if V leads there.
    others = (x for near in chain(*basis.reached([cell], order, order)) for x in eigenvalues(near))
    return Chosen([x for x in others if abs(x.number - own.number) <= tolerance(own.number)], name)


def _lowest(
    basis: FockBasis, level: int, eigenvalues: Callable[[Cell], list[Eigenvalue]], tolerance: Callable[[Any], Any]
) -> list[Eigenvalue]:
    """The eigenvalues of so many quanta that two further shells lie above the level, and rise."""
    found: dict[Cell, list[Eigenvalue]] = {}
    least = []
    for total in count():
        new = {cell: eigenvalues(cell) for cell in basis.shell(total) if cell not in found}
        found |= new
        every = list(chain(*found.values()))
        if not basis.model.modes:
            return every
        least += [min(x.number.real for x in chain(*new.values()))] if new else []
        if len(every) > level and len(least) > 1 and least[-1] > least[-2]:
            wanted = sorted(x.number.real for x in every)[level]
            if least[-2] > wanted + tolerance(wanted):
                return every
        if total > level + 50 or len(every) > _MOST_STATES:
            break
    raise SymodmError(
        "the levels of H0 cannot be counted this far, or do not rise with the quanta of every mode: "
        "name the state instead, as in level=(1, 0)"
    )


def reach_of(basis: FockBasis, chosen: Chosen, order: int) -> Reach:
    """The energy needs only the states that can find their way back. An observable needs all that are reached."""
    depths = [k if basis.model.observable else min(k, order - k) for k in range(order + 1)]
    layers = basis.reached(sorted({x.cell for x in chosen.members}), max(depths), order)
    counts = list(accumulate(sum(map(len, layer)) for layer in layers))
    return Reach(list(chain(*layers)), [counts[depth] for depth in depths])


def assembled(
    model: PerturbedSystem, chosen: Chosen, reach: Reach, reduced: Callable[[Cell, int], Any], kind: type
) -> tuple[Level, LevelName]:
    """The level on the states in reach, in exact objects or in doubles, and the name of what is meant within it.

    For a cell with so many states of the level, `reduced` gives its resolvent, and those right and left states.
    """
    places, counts = reach.places, Counter(x.cell for x in chosen.members)
    both: Array = np.zeros((2, len(chosen.members), reach.sizes[0]), kind)
    right, left = both
    resolvent, done = dict[tuple[int, int], Any](), 0
    for cell in reach.cells:
        start, (inverse, *states) = places[cell[0]], reduced(cell, counts[cell])
        resolvent |= {(start + i, start + j): c for i, row in enumerate(inverse) for j, c in enumerate(row) if c}
        for own_right, own_left in zip(*states):
            right[done, start : start + len(cell)], left[done, start : start + len(cell)] = own_right, own_left
            done += 1

    def as_a_map(operator: Operator) -> Entries | None:
        return Entries.of(Action(operator).elements(places, kind is not object), kind) if operator else None

    perturbations, observable = list(map(as_a_map, model.hamiltonian[1:])), list(map(as_a_map, model.observable))
    level = Level(right, left, 1, Entries.of(resolvent, kind), perturbations, observable, reach.sizes)
    if isinstance(chosen.name, int):
        return level, chosen.name
    return level, (int(right[:, places[chosen.name]].astype(bool).argmax()),)


def checked_name(level: object, model: PerturbedSystem) -> LevelName:
    """A whole number, or a tuple with the quanta of each mode, behind the row if there are several."""
    if not isinstance(level, (tuple, list)):
        found = whole_number(level, "level", 0, 10**9)
        if not model.modes and found >= model.rows:
            raise SymodmError(f"level {found} does not exist: these matrices have the levels 0 to {model.rows - 1}")
        return found
    state = (0,) * (model.rows == 1 and model.modes > 0) + tuple(whole_number(n, "level", 0, 10**9) for n in level)
    if len(state) != 1 + model.modes or state[0] >= model.rows:
        row = f"a row from 0 to {model.rows - 1}, and " * (model.rows > 1)
        raise SymodmError(f"the level {brief(level)} does not exist: give {row}the quanta of {model.modes} modes")
    return state
