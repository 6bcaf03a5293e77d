"""`read_series`: one way in for every kind of file."""

import os
from typing import IO, Any

from ..._exact import saved
from ..._exact.algebra import Expansion
from ..._exact.asymptotics import Asymptotics
from ..._exact.series import Series, wrap
from ..._numbers.errors import MAX_ORDER, SymodmError, brief
from .cells import Cells
from .pasted import read_pasted
from .records import parsed_json, read_records
from .source import plain, read_text, without_comments, without_prompts
from .table import read_table


def read_series(
    path: str | os.PathLike[str] | IO[Any],
    alpha: Any = None,
    beta: Any = None,
    action: Any = None,
    exact: bool = False,
    *,
    growth: Any = None,
    column: int | str | None = None,
    decimal: str | None = None,
) -> Series:
    """Read a Series from a file, or from an open one.

    The file may hold a saved Series, a number on each line, a row, a table with orders, CSV, TSV or JSON,
    or a list or polynomial from Mathematica, Maple, PARI, sympy, Julia or Fortran. Nothing in it is run.
    `alpha`, `beta`, `action`, `growth` and `exact` are those of `Series`. Two options settle what is ambiguous:

    - `column`: the name or number (from 1) of the column to read, or ``"all"`` for every number in turn.
    - `decimal`: ``"."`` or ``","``.

    >>> import io
    >>> read_series(io.StringIO("Out[1]= 1/2 + (3*g)/4 - (21 g^2)/8 + O[g]^4")).coefficients
    (1/2, 3/4, -21/8, 0)
    """
    if decimal not in (None, ".", ","):
        raise SymodmError(f"decimal must be '.' or ',', not {brief(decimal)}")
    text = read_text(path)
    content = parsed_json(text)
    if isinstance(content, dict) and content.get("format") == saved.FORMAT:
        series = Series(wrap(saved.load(content)), exact=exact)
    else:
        series = _interpreted(text, content, Cells(len(text), exact, decimal), column)
    return Series(series, alpha=alpha, beta=beta, action=action, growth=growth)


def _interpreted(text: str, content: Any, cells: Cells, column: int | str | None) -> Series:
    if content is None:
        text, comments = without_comments(plain(text))
        content = parsed_json(text)
    keywords: dict[str, Any] = {}
    if content is not None:
        values, keywords = read_records(content, cells, column)
    else:
        lines = without_prompts(text)
        pasted = read_pasted(lines, cells, column)
        values = read_table(lines, comments, cells, column) if pasted is None else pasted
    if not 0 < len(values) <= MAX_ORDER + 1:
        raise SymodmError(f"the file holds {len(values)} coefficients: give from 1 to the limit of {MAX_ORDER + 1}")
    terms, sigma = zip(*values)
    return wrap(Expansion(terms, sigma, Asymptotics().updated(**keywords)))
