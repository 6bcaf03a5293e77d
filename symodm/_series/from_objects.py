"""Whatever Python object holds the coefficients, as a list that ascends from order 0.

The objects of numpy and pandas are known by their attributes, so that neither has to be imported.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence, Set, Sized
from itertools import chain, islice, repeat
from typing import Any, TypeAlias

import sympy
from gmpy2 import mpq
from sympy.polys.rings import PolyElement
from sympy.series.sequences import SeqBase

from .._numbers.conversion import Scalar, mantissa_bits
from .._numbers.foreign import covariance_of, has_own_error
from .._numbers.rounding import list_uncertainties
from .._numbers.way_in import as_written, rational
from .._numbers.written import Spread
from .._runtime.errors import MAX_ORDER, SymodmError, brief, warn
from .._runtime.progress import progress
from . import operations
from .data import SeriesData
from .from_labels import ByLabel, by_order, pandas_column
from .from_monomials import expansion, with_its_logs
from .from_sympy import taylor_coefficients
from .general import checked_logs
from .knowledge import Knowledge
from .sources import sources_of, with_sources

#: An object of a library that may not be installed.
_Foreign: TypeAlias = Any

_MISSING = ("NoneType", "MaskedConstant", "NAType")


def read(source: object, order: int | None, exact: bool) -> SeriesData:
    """The coefficients in `source` with their own uncertainties, up to `order` if it is given."""
    if hasattr(source, "coef") and hasattr(source, "window"):
        return _numpy_polynomial(source, order, exact)
    if isinstance(source, sympy.Expr) and source.has(sympy.Order):
        terms, powers = expansion(source, None, None)
        return _measured(terms, exact)._replace(powers=powers)
    entries = _ascending(source, order, "coefficients")
    data = checked_logs(_measured(list(map(with_its_logs, entries)), exact))
    if (covariance := covariance_of(entries)) is None:
        return data
    others = [u if covariance[k][k] == 0 else mpq(0) for k, u in enumerate(data.sigma)]
    data = correlated(data, covariance, len(entries))
    return with_sources(data, others, sources_of(data))


def correlated(data: SeriesData, covariance: object, size: int) -> SeriesData:
    """The series with this covariance, which may have `size` rows, as its only uncertainty."""
    from .covariance import with_covariance  # it needs numpy, which a Series otherwise does without

    return with_covariance(data, covariance, size)


def without_labels(source: _Foreign, order: int | None) -> object:
    """A dict or a pandas column as a list, and anything else as it is."""
    if isinstance(source, Mapping) and not isinstance(source, PolyElement):
        return by_order(list(source), list(source.values()), order)
    return pandas_column(source, order) if hasattr(source, "iloc") else source


def read_uncertainties(source: object, order: int | None, count: int, coefficients: object) -> tuple[mpq, ...]:
    """The uncertainties by order, for `coefficients` as `without_labels` gives them."""
    source = without_labels(source, order)
    sigma = tuple(rational(x, "an uncertainty") for x in _ascending(source, order, "uncertainties"))
    if len(sigma) != count or min(sigma) < 0:
        raise SymodmError(f"give {count} uncertainties, one for each coefficient, and none negative")
    if isinstance(coefficients, ByLabel) and not isinstance(source, ByLabel) and not is_rule(source):
        rows = coefficients.rows
        by_row = (j < count and k < count and sigma[j] == sigma[k] for j, k in enumerate(rows) if min(j, k) < count)
        if 0 in rows and not all(by_row):
            warn(
                "the coefficients are sorted by their labels, but the uncertainties have none, and are taken from "
                "order 0 up: give them the same labels, or sort the rows first"
            )
    return sigma


def warn_of_sorted_rows(coefficients: object) -> None:
    if isinstance(coefficients, ByLabel) and coefficients.rows != sorted(coefficients.rows):
        warn("the coefficients are sorted by their labels, but the covariance is taken from order 0 up: sort both")


def warn_of_overruled(stated: Sequence[Scalar], given: Sequence[mpq]) -> None:
    if lost := [k for k, (old, new) in enumerate(zip(stated, given)) if isinstance(old, mpq) and old > new]:
        warn(f"coefficient {lost[0]} states a larger uncertainty than uncertainties=, which is taken: give only one")


def _measured(entries: Sequence[object], exact: bool) -> SeriesData:
    bits = mantissa_bits(entries)
    terms, spreads = [], []
    for k, x in enumerate(entries):
        if type(x).__name__ in _MISSING:
            raise SymodmError(f"coefficient {k} is missing, and unknown is not zero: give it, or stop before it")
        if isinstance(x, (list, tuple)):
            raise SymodmError(f"coefficient {k} is the row {brief(x)}: give one column, or a dict of orders")
        value, spread = as_written(x, f"coefficient {k}", bits)
        terms.append(value)
        spreads.append(spread)
    return from_written(terms, spreads, exact)


def from_written(terms: Sequence[Scalar], spreads: Sequence[Spread], exact: bool) -> SeriesData:
    """A series of these terms. Their decimals are rounded, unless they are said to be `exact`."""
    sigma = tuple(spread.stated for spread in spreads) if exact else list_uncertainties(terms, spreads)
    return SeriesData(tuple(terms), sigma, Knowledge())


def _ascending(source: object, order: int | None, name: str) -> list[object]:
    entries = _entries(source, order, name)
    listed = list(islice(entries, MAX_ORDER + 2 if order is None else order + 1))
    if not listed:
        raise SymodmError(f"too few {name}: the list is empty")
    if len(listed) > MAX_ORDER + 1:
        remedy = (
            f"give fewer {name}, or order="
            if isinstance(entries, Sized)
            else "if it is endless, give Series(s, order=20)"
        )
        raise SymodmError(f"the series is past the limit of order {MAX_ORDER}: {remedy}")
    return listed


def _entries(source: _Foreign, order: int | None, name: str) -> Iterable[object]:
    if isinstance(source, PolyElement):
        source = sympy.Poly(source.as_expr(), *source.ring.symbols)
    if isinstance(source, sympy.Poly) or (isinstance(source, sympy.Expr) and source.has(sympy.Order)):
        return taylor_coefficients(source, None, None)
    if isinstance(source, SeqBase) and source.start != 0:
        raise SymodmError(f"the sequence starts at {source.start}: let it start at order 0")
    source = without_labels(source, order)
    if hasattr(source, "coeffs") and hasattr(source, "variable"):  # numpy.poly1d, which descends
        return list(source.coeffs[::-1])
    if hasattr(source, "coeffs") and hasattr(source, "prec"):  # a series of python-flint, which lists no last zeros
        return islice(chain(source.coeffs(), repeat(0)), source.prec)
    if len(shape := _shape(source)) != 1:
        return _only_line(source, shape)
    if isinstance(source, Iterable) and not isinstance(source, (str, bytes, bytearray, Set)):
        return source
    if is_rule(source):
        return _by_rule(source, order)
    raise SymodmError(
        f"{name} must be a list in ascending order, not {brief(source)}: "
        "use read_series for a file, and Series.from_expr for a sympy expression"
    )


def is_rule(source: object) -> bool:
    """Whether this is a function k → E_k. Symbols, polynomials and the numbers of gvar can be called too."""
    return callable(source) and not (isinstance(source, (sympy.Symbol, sympy.Poly, Iterable)) or has_own_error(source))


def _by_rule(rule: Callable[[int], object], order: int | None) -> Iterable[object]:
    if order is None:
        raise SymodmError("a rule k -> E_k has no end: give order=, as in Series(rule, order=20)")
    for k in progress(range(order + 1), "coefficients"):
        try:
            yield rule(k)
        except (ArithmeticError, LookupError, TypeError, ValueError) as error:
            raise SymodmError(f"the rule fails at k = {k} with {brief(error, 80)}: it must give E_k there") from error


def _shape(source: _Foreign) -> tuple[object, ...]:
    if isinstance(getattr(source, "rows", None), int):  # mpmath's matrix has no shape
        return source.rows, source.cols
    shape = getattr(source, "shape", None)
    return shape if isinstance(shape, tuple) else (None,)


def _only_line(array: _Foreign, shape: tuple[object, ...]) -> list[object]:
    match shape:
        case (int(rows), int(columns)) if min(rows, columns) <= 1:
            return [array[i, j] for i in range(rows) for j in range(columns)]
        case ():
            raise SymodmError(f"{brief(array)} is a single number: give a list in ascending order")
    size = " x ".join(map(str, shape))
    raise SymodmError(f"a {size} array is not one series: give one column or row of it, as in a[:, 1]")


def _numpy_polynomial(p: _Foreign, order: int | None, exact: bool) -> SeriesData:
    """Σ coef[j] · (offset + slope · g)**j, where the line takes the domain to the window."""
    if p.basis_name is not None:
        raise SymodmError(
            f"the coefficients of a {type(p).__name__} series are not those of powers: "
            "give p.convert(kind=numpy.polynomial.Polynomial)"
        )
    data = _measured(_ascending(p.coef, None, "coefficients"), exact)
    a, b, c, d = (rational(x, "the domain and window") for x in (*p.domain, *p.window))
    if a == b:
        raise SymodmError("the domain of the polynomial is a single point: give it two ends")
    if (a, b) != (c, d):
        data = operations.at_line(data, (b * c - a * d) / (b - a), (d - c) / (b - a))
    return data if order is None else operations.sliced(data, 0, order + 1)
