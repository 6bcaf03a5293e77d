"""`read_series`: one way in for every kind of file."""

import re
import warnings
from collections.abc import Iterable

from .._numbers.aliases import NumberLike
from .._runtime.errors import MAX_ORDER, SymodmError
from .._series import saved
from .._series.data import LOG, WHOLE
from .._series.from_objects import from_written
from .._series.general import checked_logs, on_powers, relabelled
from .._series.knowledge import Knowledge, symbols_of
from .._series.last_zeros import said_to_end
from .._series.series import Series, content, wrap
from .account import Account
from .calculator import Calculator, Measured
from .dialects import plain_lines
from .export import declared_parameters
from .pieces import read_lines
from .printed_rows import with_maxima_rows
from .programs import without_maxima_notation, without_reports
from .records import parsed_json, parsed_npy, read_tree
from .source import Source, as_text, plain, read_content, with_whole_records, without_comments, without_prompts

NPY = b"\x93NUMPY"
_EXPORTED = re.compile(r"order,coefficient(?:,uncertainty)?\n0,|\{[^\n]+(?:,\n [^\n,][^\n]*)+\}\n*\Z")


def read_series(
    path: Source,
    alpha: NumberLike | None = None,
    beta: NumberLike | None = None,
    action: NumberLike | Iterable[NumberLike] | None = None,
    exact: bool = False,
    *,
    growth: NumberLike | None = None,
    lowest: NumberLike | None = None,
    step: NumberLike | None = None,
    column: int | str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    missing: NumberLike | None = None,
    variable: str | None = None,
) -> Series:
    """Read a Series from a file, or from an open one.

    The file may hold a saved Series, numbers in a row or a column, a table, JSON, a .npy array, or a list or
    polynomial as a program prints it. Nothing in it is run. What has two readings is refused, and a line that is
    skipped although it looks like data gives a warning. `alpha`, `beta`, `action`, `growth`, `lowest`, `step` and
    `exact` are those of `Series`. The other options settle what is ambiguous:

    - `column`: a column by its name or number (from 1), a named series, a JSON key, or ``"all"`` for every number.
    - `decimal`: ``"."`` or ``","``.
    - `header`: True if the first row holds names, even numeric ones, and False if every line is data.
    - `missing`: the value, usually 0, of orders that a table leaves out or empty.
    - `variable`: that of a polynomial, such as ``"g"``, ``"1/N"`` or ``"x - 1"``. Other names are then parameters.

    >>> import symodm as so
    >>> import io
    >>> so.read_series(io.StringIO("Out[1]= 1/2 + (3*g)/4 - (21 g^2)/8 + O[g]^4")).coefficients
    (1/2, 3/4, -21/8, 0)
    """
    reading = Account(exact, column, decimal, header, missing, variable)
    series = interpreted(read_content(path), reading)
    for doubt in reading.doubts:
        warnings.warn(doubt, stacklevel=2)
    return Series(with_powers(series, reading, lowest, step), alpha=alpha, beta=beta, action=action, growth=growth)


def with_powers(series: Series, reading: Account, lowest: object, step: object) -> Series:
    """`lowest` and `step` give a bare list its powers. A polynomial, or a table of powers, keeps its own."""
    shows_its_own = reading.found_variable or reading.powers != WHOLE
    return wrap((on_powers if shows_its_own else relabelled)(content(series), lowest, step))


def interpreted(data: str | bytes, reading: Account) -> Series:
    if isinstance(data, bytes) and data.startswith(NPY):
        return _series(read_tree(parsed_npy(data), reading), reading)
    text = as_text(data)
    tree = parsed_json(text)
    if isinstance(tree, dict) and tree.get("format") == saved.FORMAT:
        reading.taken["the file"] = "a saved series"
        return Series(wrap(saved.load(tree)), exact=reading.exact)
    parameters = declared_parameters(text)
    reading.parameters, reading.exported = parameters or {}, parameters is None and bool(_EXPORTED.match(text))
    reading.calculator = Calculator(len(text), verbatim=parameters is not None or reading.exported)
    if tree is None:
        text = without_reports(plain(text), reading)
        text = without_maxima_notation(text, reading)
        text, comments = without_comments(with_whole_records(text))
        reading.taken |= dict.fromkeys((f"line {number}" for number in comments), "a comment")
        if (tree := parsed_json(text)) is None:
            lines = without_prompts(with_maxima_rows(text), reading)
            return _series(read_lines(plain_lines(lines, comments, reading), reading), reading)
    return _series(read_tree(tree, reading), reading)


def _series(values: list[Measured], reading: Account) -> Series:
    if not 0 < len(values) <= MAX_ORDER + 1:
        raise SymodmError(f"the file holds {len(values)} coefficients: give from 1 to the limit of {MAX_ORDER + 1}")
    terms, spreads = zip(*values)
    symbols = {symbol for x in terms for symbol in symbols_of(x)} - {LOG, *reading.parameters.values()}
    if symbols and not reading.variable:
        names = ", ".join(sorted(symbol.name for symbol in symbols))
        remedy = f"confirm it with variable={reading.found_variable or 'g'!r} (--variable)"
        reading.doubts.append(f"taken as a parameter: {names[:40]}: {remedy}")
    data = checked_logs(from_written(terms, spreads, reading.exact))
    data = data._replace(known=Knowledge().updated(**reading.known), powers=reading.powers)
    return wrap(said_to_end(data) if reading.exact else data)
