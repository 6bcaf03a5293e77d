"""The way in for a sequence: its terms, with the size or the step of each."""

from collections.abc import Callable, Iterable, Mapping
from itertools import islice, pairwise
from typing import Any, NamedTuple

from gmpy2 import mpq

from ..._numbers.several import is_many
from ..._numbers.way_in import exact_number, measured
from ..._runtime.errors import SymodmError, brief, checked_order
from ..._series import operations
from ..._series.data import SeriesData
from ..._series.from_objects import is_rule
from ..._series.parameters import require_numbers
from ..._series.series import as_series, content

FEWEST_TERMS = 3
#: A rule may be undefined below this n, as 1/n and 1/log n are.
_LATEST_START = 3
_MOST_SIZES = 10**5


class SizedTerms(NamedTuple):
    """The terms in the order in which they near the limit. A step h has the size 1/h."""

    data: SeriesData
    sizes: tuple[mpq, ...]
    #: The number of the first term, from which `Result.order` counts.
    start: int = 0
    are_steps: bool = False

    @property
    def is_evenly_spaced(self) -> bool:
        return len({b - a for a, b in pairwise(self.sizes)}) == 1

    def first(self, count: int) -> "SizedTerms":
        return self._replace(data=_picked(self.data, range(count)), sizes=self.sizes[:count])


def sized_terms(sequence: Any, order: int | None, sizes: Any, to_zero: bool) -> SizedTerms:
    if isinstance(sequence, Mapping) or (sizes is None and _has_named_index(sequence)):
        if sizes is not None:
            raise SymodmError("the keys of a dict are its sizes: leave out sizes=")
        sizes, sequence = [n for n, _ in sequence.items()], [a for _, a in sequence.items()]
    if sizes is None and to_zero:
        raise SymodmError("to=0 needs the steps: give sizes= or --sizes, or a dict with the steps as its keys")
    found = _numbered(sequence, order) if sizes is None else _at_sizes(sequence, order, sizes, to_zero)
    require_numbers(found.data)
    if len(found.sizes) < FEWEST_TERMS:
        raise SymodmError(f"too few terms: a limit needs at least {FEWEST_TERMS}")
    present = (n for n, (a, u) in enumerate(zip(found.data.terms, found.data.sigma)) if a != 0 or u != 0)
    zeros = min(next(present, 0), len(found.sizes) - FEWEST_TERMS)  # they may only fill a table that starts later
    return SizedTerms(operations.sliced(found.data, zeros), found.sizes[zeros:], found.start + zeros, to_zero)


def _numbered(sequence: Any, order: int | None) -> SizedTerms:
    """A rule has its own n as the size, and a list counts from 1."""
    if not is_rule(sequence):
        data = content(as_series(sequence, order))
        return SizedTerms(data, tuple(map(mpq, range(1, len(data.terms) + 1))))
    if order is None:
        raise SymodmError("a rule n -> a_n has no end: give order= or sizes=, as in limit(rule, order=20)")
    order = checked_order(order)
    start = next((n for n in range(min(order, _LATEST_START) + 1) if _is_defined(sequence, n)), 0)
    data = content(as_series(lambda n: sequence(n) if n >= start else 0, order))
    return SizedTerms(operations.sliced(data, start), tuple(map(mpq, range(start, order + 1))), start)


def _at_sizes(sequence: Any, order: int | None, sizes: Any, to_zero: bool) -> SizedTerms:
    if not is_many(sizes):
        raise SymodmError(f"sizes must be a list, with one size for each term, not {brief(sizes)}")
    if len(given := list(islice(sizes, _MOST_SIZES + 1))) > _MOST_SIZES:
        raise SymodmError(f"there are more than {_MOST_SIZES} sizes: a few dozen, far apart, do as well")
    exact = [_size(n, to_zero) for n in given]
    if len(set(exact)) < len(exact):
        raise SymodmError("a size is given twice: give the mean of its values, with its error")
    values = map(sequence, given) if is_rule(sequence) else getattr(sequence, "array", sequence)
    data = content(as_series(values))
    if len(data.terms) != len(exact):
        raise SymodmError(f"there are {len(data.terms)} terms and {len(exact)} sizes: give one size for each term")
    places = sorted(
        (i for i, n in enumerate(exact) if order is None or n <= checked_order(order)), key=exact.__getitem__
    )
    found = SizedTerms(_picked(data, places), tuple(exact[i] for i in places))
    if places and found.sizes[0] < 0 and not found.is_evenly_spaced:
        raise SymodmError("a size is negative: give sizes that grow towards the limit, from 0 on")
    return found


def _size(given: object, to_zero: bool) -> mpq:
    size = exact_number(given, "each size")
    if not isinstance(size, mpq):
        if not (size.is_number and size.is_real):
            raise SymodmError(f"each size must be a real number, not {brief(given)}")
        size = mpq(str(size.evalf(100)))
    if to_zero and size <= 0:
        raise SymodmError("a step is not positive: with to=0, give steps above 0")
    return 1 / size if to_zero else size


def _picked(data: SeriesData, places: Iterable[int]) -> SeriesData:
    return operations.rearranged(data, lambda row: tuple(row[i] for i in places), data.known)


def _has_named_index(sequence: Any) -> bool:
    """A column of pandas whose index holds the sizes, such as those of a lattice."""
    is_a_column = hasattr(sequence, "iloc") and sequence.ndim == 1 and sequence.index.name is not None
    return bool(is_a_column and sequence.index.is_unique and sequence.index.dtype.kind in "iuf")


def _is_defined(rule: Callable[[int], object], n: int) -> bool:
    try:
        measured(rule(n))
    except (ArithmeticError, LookupError, TypeError, ValueError):
        return False
    return True
