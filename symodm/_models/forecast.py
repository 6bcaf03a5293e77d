"""The memory that a recurrence will need, extrapolated from its first orders.

How its table grows depends on the potential and on the symbols in it, so it is run to the orders 1, 2, 4, …
while that is cheap. The last runs fit log(bytes) = p log k + a/k + b, once for the digits of the numbers
and once for the objects that hold them.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from gmpy2 import mpq

from .._numbers.conversion import Scalar
from .._runtime.memory import guarded, require
from .._runtime.progress import progress
from .ring import Element, exported

#: Bytes for a rational number, for a polynomial, for each of its terms, and for a term of a sympy expression.
_RATIONAL, _POLYNOMIAL, _TERM, _EXPRESSION = 150, 300, 150, 700
_LARGEST_TRIAL_BYTES = 5e5
_MARGIN = 1.35


class Recurrence(NamedTuple):
    """The `results` of a recurrence, and the `rows` that it held. Orders beyond the `filled` share cost nothing."""

    results: Sequence[Element]
    rows: Sequence[Sequence[Element]]
    filled: float = 1


class _Size(NamedTuple):
    order: float
    objects: float
    digits: float


def within_budget(run: Callable[[int], Recurrence], order: int, what: str) -> Recurrence:
    """`run(order)`, unless its table cannot fit in memory."""
    if (bytes_at := forecast(run, order)) is not None:
        require(bytes_at, order, what)
    return run(order)


def forecast(run: Callable[[int], Recurrence], order: int) -> Callable[[int], float] | None:
    """The bytes at any order, or None if `order` is so low that a trial would cost as much as the run."""
    sizes: list[_Size] = []
    trial = 1
    while 2 * trial <= order and not (len(sizes) > 1 and sum(sizes[-1][1:]) > _LARGEST_TRIAL_BYTES):
        size = _weigh(run(trial), trial)
        if size.digits and size.order > (sizes[-1].order if sizes else 0):
            sizes.append(size)
        trial *= 2
    if len(sizes) < 2:
        return None
    orders, objects, digits = zip(*sizes[-3:])
    return lambda k: _MARGIN * (_extrapolated(orders, objects, k) + _extrapolated(orders, digits, k))


def steps(count: int, cost: Callable[[int], float]) -> Iterator[int]:
    """The orders of a recurrence, with progress, and with a watch on the memory in case the forecast fell short."""
    return guarded(progress(range(count), "coefficients", cost=cost), "the model")


def expressions(elements: Sequence[Element]) -> list[Scalar]:
    """The elements as exact values, with progress: sympy is slow to build a long sum."""
    sizes = [1 if isinstance(element, mpq) else len(element) for element in elements]
    return [exported(element) for element in progress(elements, "expressions", cost=sizes.__getitem__)]


def _weigh(table: Recurrence, order: int) -> _Size:
    objects = digits = 0
    for element in (element for row in (*table.rows, table.results) for element in row):
        numbers = list(_rationals(element))
        objects += len(numbers) * _RATIONAL + (0 if isinstance(element, mpq) else _POLYNOMIAL + len(element) * _TERM)
        digits += sum(int(x.numerator).bit_length() + int(x.denominator).bit_length() for x in numbers) // 8
    objects += sum(len(element) * _EXPRESSION for element in table.results if not isinstance(element, mpq))
    return _Size(order * table.filled, objects, digits)


def _rationals(element: Element) -> Iterable[mpq]:
    if isinstance(element, mpq):
        return [element]
    return element.values() if element.ring.domain.is_QQ else [part for c in element.values() for part in (c.x, c.y)]


def _extrapolated(orders: Sequence[float], values: Sequence[float], k: int) -> float:
    """The slope of log(value) against log k is p − a/k. It is never taken to fall, and two runs leave a = 1."""
    if k <= orders[-1]:
        return values[-1]
    spans = [math.log(high / low) for low, high in pairwise(orders)]
    slopes = [math.log(high / low) / span for (low, high), span in zip(pairwise(values), spans)]
    inverses = [(1 / low - 1 / high) / span for (low, high), span in zip(pairwise(orders), spans)]
    a = max(0, (slopes[1] - slopes[0]) / (inverses[0] - inverses[1])) if len(orders) > 2 else 1
    p = max(0, slopes[-1] + a * inverses[-1])
    return values[-1] * math.exp(min(p * math.log(k / orders[-1]) + a * (1 / k - 1 / orders[-1]), 500))
