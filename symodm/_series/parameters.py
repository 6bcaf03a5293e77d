"""Values for the symbols in a series: in its coefficients, and in all that is known of it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, count

import sympy
from gmpy2 import mpq

from .._numbers.conversion import Scalar, to_sympy
from .._numbers.way_in import Measured, measured
from .._runtime.errors import SymodmError, brief
from .data import LOG, SeriesData
from .knowledge import Knowledge, KnownValue, Shift, symbols_of
from .operations import rearranged
from .uncertain_constants import between_ends


def parameters(a: SeriesData) -> dict[str, sympy.Symbol]:
    """Every symbol that the series holds, by name."""
    return {x.name: x for value in (*a.terms, *a.sigma, *_scalars(a.known)) for x in symbols_of(value) - {LOG}}


def substituted(a: SeriesData, substitution: Sequence[object]) -> SeriesData:
    numbers = _values_of_symbols(parameters(a), substitution)
    centre = {symbol: to_sympy(number.value) for symbol, number in numbers.items()}

    def moved(symbol: sympy.Symbol, step: Scalar) -> SeriesData:
        try:
            return _at(a, centre | {symbol: (end := centre[symbol] + to_sympy(step))})
        except SymodmError as error:
            place = f"{symbol.name} = {end}, which is within its uncertainty"
            raise SymodmError(f"the series has no value at {place}: give a sharper {symbol.name}") from error

    uncertain = {symbol: number.stated for symbol, number in numbers.items() if number.stated}
    return between_ends(_at(a, centre), [(moved(x, sigma), moved(x, -sigma)) for x, sigma in uncertain.items()])


def _at(a: SeriesData, values: Mapping[sympy.Symbol, sympy.Expr]) -> SeriesData:
    def put(x: Scalar) -> Scalar:
        return x if isinstance(x, mpq) else measured(sympy.expand(x.xreplace(values))).value

    return rearranged(a, lambda row: tuple(map(put, row)), _known_with(a.known, put))


def variable(a: SeriesData) -> sympy.Symbol:
    """g, or g0, g1, … if a parameter has that name."""
    taken = {x.name for value in a.terms for x in symbols_of(value)}
    return sympy.Symbol(next(name for name in chain("g", (f"g{n}" for n in count())) if name not in taken))


def require_numbers(a: SeriesData) -> None:
    if names := sorted(parameters(a)):
        raise SymodmError(f"the series holds the parameters {', '.join(names)}: give them values with subs")


def require_free_names(a: SeriesData, *symbols: sympy.Symbol) -> None:
    """An answer in these symbols could not tell them from parameters of the same names."""
    if clash := {x.name for x in parameters(a).values()} & {x.name for x in symbols}:
        raise SymodmError(f"the answer needs the name {min(clash)}: rename that parameter with subs")


def _scalars(known: Knowledge) -> Iterator[Scalar]:
    yield from (*known.actions, *(x for x in (known.open_alpha, known.open_beta) if x is not None))
    yield from (x for v in known.facts for x in (v.value, v.sigma))
    if known.base is not None:
        yield from (known.base.constant, *_scalars(known.base.known))


def _known_with(known: Knowledge, put: Callable[[Scalar], Scalar]) -> Knowledge:
    if known.base is not None:
        base = Shift(put(known.base.constant), _known_with(known.base.known, put))
        if base.constant == 0:
            return base.known
        known = replace(known, base=base)
    facts, count = [KnownValue(v.g, put(v.value), put(v.sigma)) for v in known.facts], len(known.values)
    known = replace(known, corrections=tuple(facts[count:])).with_values(facts[:count])
    alpha, beta = (x if x is None else to_sympy(put(x)) for x in (known.open_alpha, known.open_beta))
    return known.updated(alpha, beta, action=[put(action) for action in known.actions] or None)


def _values_of_symbols(
    present: Mapping[str, sympy.Symbol], substitution: Sequence[object]
) -> dict[sympy.Symbol, Measured]:
    """Symbols are matched by name, and values read as numbers: sympy's own subs would evaluate text."""
    pairs = [substitution] if len(substitution) == 2 else substitution[0] if len(substitution) == 1 else None
    pairs = list(pairs.items()) if isinstance(pairs, Mapping) else pairs
    if not isinstance(pairs, (list, tuple)) or not all(isinstance(p, (list, tuple)) and len(p) == 2 for p in pairs):
        raise SymodmError("subs takes a symbol and its value, or a dict of them: s.subs(N, 3)")
    values = {}
    for symbol, value in pairs:
        name = getattr(symbol, "name", symbol)
        if isinstance(name, str) and name in present:
            values[present[name]] = measured(value, name)
        elif present and not isinstance(symbol, sympy.Symbol):
            raise SymodmError(f"the series has no parameter {brief(symbol)}: it has {', '.join(sorted(present))}")
    return values
