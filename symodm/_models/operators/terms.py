"""An operator as a sum of terms c |row⟩⟨column| b†^ups b^downs, in normal order. A matrix has no modes."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple, TypeAlias

import sympy
from sympy.physics.quantum.boson import BosonOp

from ..._numbers.arrays import Array
from ..._runtime.errors import SymodmError, brief

#: A number of quanta for each mode.
Quanta: TypeAlias = tuple[int, ...]
#: The highest power of one operator.
_HIGHEST_POWER = 100


class Term(NamedTuple):
    row: int
    column: int
    ups: Quanta
    downs: Quanta

    @property
    def degree(self) -> int:
        return sum(self.ups) + sum(self.downs)


#: The factor of each term, which is not zero: a sympy expression, or a Python number.
Operator: TypeAlias = dict[Term, Any]
#: A polynomial in bosons, as the factor of each pair (ups, downs).
Polynomial: TypeAlias = dict[tuple[Quanta, Quanta], sympy.Expr]


class PerturbedSystem(NamedTuple):
    """H = Σ g**m hamiltonian[m], and likewise an observable, if there is one. They have so many rows and modes."""

    hamiltonian: Sequence[Operator]
    observable: Sequence[Operator]
    rows: int
    modes: int

    def factors(self) -> Iterator[Any]:
        return (c for operator in (*self.hamiltonian, *self.observable) for c in operator.values())

    def mapped(self, change: Callable[[Any, int], Any]) -> "PerturbedSystem":
        """With `change(c, m)` for each factor c of the order m."""

        def changed(series: Sequence[Operator]) -> list[Operator]:
            return [{term: change(c, m) for term, c in operator.items()} for m, operator in enumerate(series)]

        return self._replace(hamiltonian=changed(self.hamiltonian), observable=changed(self.observable))


def of_matrices(hamiltonian: Sequence[Array], observable: Sequence[Array]) -> PerturbedSystem:
    """The model of two series of square arrays."""

    def operator(matrix: Array) -> Operator:
        return {Term(i, j, (), ()): c for i, row in enumerate(matrix) for j, c in enumerate(row) if c != 0}

    return PerturbedSystem(list(map(operator, hamiltonian)), list(map(operator, observable)), len(hamiltonian[0]), 0)


def normal_ordered(expr: sympy.Expr, modes: Sequence[sympy.Symbol]) -> Polynomial:
    """A polynomial in the BosonOps that have these names."""
    none = (0,) * len(modes)
    if expr.is_commutative and not expr.has(BosonOp):
        return {(none, none): expr} if expr != 0 else {}
    if isinstance(expr, BosonOp):
        one = tuple(int(name == expr.name) for name in modes)
        return {(none, one) if expr.is_annihilation else (one, none): sympy.S.One}
    if expr.is_Add:
        return collected([item for part in expr.args for item in normal_ordered(part, modes).items()])
    if expr.is_Mul:
        factors = [normal_ordered(part, modes) for part in expr.args]
    elif expr.is_Pow and expr.exp.is_Integer and 0 <= expr.exp <= _HIGHEST_POWER:
        factors = [normal_ordered(expr.base, modes)] * int(expr.exp)
    else:
        raise SymodmError(
            f"{brief(expr)} is no polynomial in BosonOp: expand a function into powers, and write a spin as a matrix"
        )
    found = {(none, none): sympy.S.One}
    for factor in factors:
        found = collected([term for a, b in product(found.items(), factor.items()) for term in _product(*a, *b)])
    return found


def _product(
    first: tuple[Quanta, Quanta], x: sympy.Expr, second: tuple[Quanta, Quanta], y: sympy.Expr
) -> Iterator[tuple[tuple[Quanta, Quanta], sympy.Expr]]:
    """By Wick's theorem: so many b of the first term are contracted with as many b† of the second."""
    for pairs in product(*(range(min(down, up) + 1) for down, up in zip(first[1], second[0]))):
        ways = math.prod(math.comb(down, n) * math.perm(up, n) for down, up, n in zip(first[1], second[0], pairs))
        ups, downs = (tuple(a + b - n for a, b, n in zip(*sides, pairs)) for sides in zip(first, second))
        yield (ups, downs), ways * x * y


def collected(terms: Sequence[tuple[tuple[Quanta, Quanta], sympy.Expr]]) -> Polynomial:
    parts: dict[tuple[Quanta, Quanta], list[sympy.Expr]] = {}
    for powers, c in terms:
        parts.setdefault(powers, []).append(c)
    return {powers: total for powers, some in parts.items() if (total := sympy.Add(*some).expand()) != 0}


def in_a_matrix(entries: Mapping[tuple[int, int], Polynomial]) -> Operator:
    return {Term(*place, *powers): c for place, entry in entries.items() for powers, c in entry.items()}
