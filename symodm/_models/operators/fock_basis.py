"""The states that a perturbation reaches from a level, and its matrix elements between them.

A state is a row of the matrix, followed by the quanta of each mode. Exact states are not normalised, which spares all
roots: b† |n⟩ = |n+1⟩ and b |n⟩ = n |n−1⟩.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import combinations_with_replacement
from operator import add, sub
from typing import Any, TypeAlias

from ..._runtime.errors import SymodmError
from ..._runtime.memory import require
from ..._runtime.progress import progress
from .terms import Operator, PerturbedSystem, Quanta, Term

State: TypeAlias = tuple[int, ...]
#: The states that H0 mixes.
Cell: TypeAlias = tuple[State, ...]

#: H0 may mix so many states of bosons at most.
_LARGEST_CELL = 300
#: A state takes so many bytes in the basis, and so many for each element and for each order.
_STATE_BYTES, _ELEMENT_BYTES, _ORDER_BYTES = 200, 200, 30


class Action:
    """An operator, sorted by what its terms do to a state."""

    def __init__(self, operator: Operator) -> None:
        self._terms: dict[int, dict[tuple[int, Quanta], list[tuple[Term, Any]]]] = defaultdict(dict)
        #: For each row, the row and the change of quanta by which the operator leads away from it, or to it.
        self.moves: dict[int, dict[tuple[int, Quanta], None]] = defaultdict(dict)
        for term, c in operator.items():
            shift, back = tuple(map(sub, term.ups, term.downs)), tuple(map(sub, term.downs, term.ups))
            self._terms[term.column].setdefault((term.row, shift), []).append((term, c))
            self.moves[term.column][term.row, shift] = self.moves[term.row][term.column, back] = None

    def neighbours(self, state: State) -> Iterator[State]:
        moved = ((row, *map(add, state[1:], shift)) for row, shift in self.moves[state[0]])
        return (other for other in moved if min(other) >= 0)

    def elements(self, places: dict[State, int], normalised: bool = False) -> dict[tuple[int, int], Any]:
        """The matrix on the states that have these places."""
        found = {}
        for (column, *quanta), j in places.items():
            for (row, shift), terms in self._terms[column].items():
                if (i := places.get((row, *map(add, quanta, shift)))) is None:
                    continue
                parts = [c * x for term, c in terms if (x := _factor(term, quanta, normalised))]
                if parts and (total := sum(parts[1:], parts[0])):
                    found[i, j] = total
        return found


def _factor(term: Term, quanta: Sequence[int], normalised: bool) -> float:
    down = math.prod(map(math.perm, quanta, term.downs))
    if not (normalised and down):
        return down
    return math.sqrt(down) * math.sqrt(math.prod(math.perm(n - q + p, p) for n, p, q in zip(quanta, *term[2:])))


class FockBasis:
    """The states of a model, in the cells of its H0."""

    def __init__(self, model: PerturbedSystem) -> None:
        self.model, self._cells = model, dict[State, Cell]()

    @cached_property
    def _actions(self) -> list[Action]:
        return list(map(Action, self.model.hamiltonian))

    def cell_of(self, state: State) -> Cell:
        if state not in self._cells:
            members, known = [state], {state}
            for member in members:
                new = set(self._actions[0].neighbours(member)) - known
                members += new
                known |= new
                if self.model.modes and len(members) > _LARGEST_CELL:
                    raise SymodmError(
                        "H0 mixes infinitely many states, as a + Dagger(a) or a**2 does: move such terms into V, "
                        "or take them out by a shift or by Bogoliubov's transformation"
                    )
            self._cells |= dict.fromkeys(members, tuple(sorted(members)))
        return self._cells[state]

    def shell(self, total: int) -> list[Cell]:
        """The cells of the states with so many quanta in all."""
        modes = range(self.model.modes)
        shares = (tuple(map(some.count, modes)) for some in combinations_with_replacement(modes, total))
        states = ((row, *quanta) for quanta in shares for row in range(self.model.rows))
        return list(dict.fromkeys(map(self.cell_of, states)))

    def reached(self, start: Iterable[Cell], depth: int, order: int) -> list[list[Cell]]:
        """For each order up to the depth, the cells that V first reaches then. The series has the given `order`."""
        layers = [list(start)]
        known, counts = set(layers[0]), [sum(map(len, layers[0]))]
        for k in progress(range(1, depth + 1), "states"):
            sources = ((v, cell) for v, layer in zip(self._actions[1:], layers[::-1]) for cell in layer)
            near = {other for v, cell in sources for state in cell for other in v.neighbours(state)}
            layers.append(sorted({self.cell_of(state) for state in near} - known))
            known.update(layers[-1])
            counts.append(counts[-1] + sum(map(len, layers[-1])))
            if k > 1 and self.model.modes:
                require(self._forecast(counts, depth / order), order, "this Hamiltonian")
        return layers

    def _forecast(self, counts: Sequence[int], share: float) -> Callable[[int], float]:
        """The bytes at any order, whose `share` is the depth. The number of states rises like a power of that."""
        k, half = len(counts) - 1, (len(counts) - 1) // 2
        power = min(math.log(counts[k] / counts[half]) / math.log((k + 1) / (half + 1)), self.model.modes)
        each = _STATE_BYTES + _ELEMENT_BYTES * sum(len(v.moves[0]) for v in self._actions)
        return lambda order: counts[k] * ((share * order + 1) / (k + 1)) ** power * (each + _ORDER_BYTES * order)
