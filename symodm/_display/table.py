"""A list that shows as a table: in a terminal, in a notebook, in a paper, and as rows for pandas."""

import html
import math
import numbers
import sys
from typing import Any, SupportsComplex, SupportsFloat, TypeVar

from .._numbers.aliases import ByName
from .latex import latex_cell

T = TypeVar("T")

#: A table shows at most so many digits of a value. Printing the Result itself shows all.
TABLE_DIGITS = 40

#: A column that only a notebook has room for.
USUAL_ERROR = "68% error"

_ROWS_SHOWN = 30


class Table(list[T]):
    """A list of records. A subclass says how one record looks as data and as text."""

    #: Columns in which None is a missing number.
    _OPTIONAL_NUMBERS: tuple[str, ...] = ()

    def _record(self, index: int) -> dict[str, object]:
        raise NotImplementedError

    def _cells(self, index: int) -> dict[str, str]:
        raise NotImplementedError

    def _flat(self) -> "Table[T]":
        """A table of these records along one axis."""
        return self

    def rows(self, numeric: bool = False) -> list[ByName]:
        """One dict for each row, as `pandas.DataFrame` takes them.

        The numbers are mpmath's, with all their digits. With `numeric=True` they are floats and complex numbers,
        wherever a float can hold them.
        """
        flat = self._flat()
        return [flat._numeric_record(i) if numeric else flat._record(i) for i in range(len(flat))]

    def _numeric_record(self, index: int) -> dict[str, object]:
        record = self._record(index)
        missing = {name: math.nan for name in self._OPTIONAL_NUMBERS if record[name] is None}
        return {name: _machine_number(x) for name, x in (record | missing).items()}

    def to_latex(self) -> str:
        """The whole table as a LaTeX `tabular`, with trusted digits only."""
        flat = self._flat()
        names, *rows = flat._grid(list(range(len(flat))))
        head, *body = (" & ".join(map(latex_cell, row)) + r" \\" for row in (names, *rows))
        lines = [
            rf"\begin{{tabular}}{{{'l' * max(len(names), 1)}}}",
            r"\hline",
            head,
            r"\hline",
            *body,
            r"\hline",
        ]
        return "\n".join([*lines, r"\end{tabular}"])

    def __repr__(self) -> str:
        flat = self._flat()
        grid = flat._abridged()
        widths = [max(map(len, column)) for column in zip(*grid)]
        lines = ("  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip() for row in grid)
        return "\n".join(lines) if flat else "[]"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_html_(self) -> str | None:
        flat = self._flat()
        return html_table(*flat._abridged(left_out=None)) if flat else None

    def _abridged(self, left_out: str | None = USUAL_ERROR) -> list[list[str]]:
        indices = list(range(len(self)))
        if len(self) <= _ROWS_SHOWN:
            return self._grid(indices, left_out)
        grid = self._grid(indices[: _ROWS_SHOWN // 3] + indices[-_ROWS_SHOWN // 3 :], left_out)
        grid.insert(_ROWS_SHOWN // 3 + 1, ["..."] * len(grid[0]))
        return grid

    def _grid(self, indices: list[int], left_out: str | None = USUAL_ERROR) -> list[list[str]]:
        """The header and the rows, without the columns that are empty."""
        rows = [{name: cell for name, cell in self._cells(i).items() if name != left_out} for i in indices]
        names = [name for name in dict.fromkeys(name for row in rows for name in row) if any(r.get(name) for r in rows)]
        return [names, *([row.get(name, "") for name in names] for row in rows)]


def html_table(names: list[str], *rows: list[str]) -> str:
    """Every cell is escaped, and marked so that a notebook does not typeset it as mathematics."""

    def row(tag: str, cells: list[str]) -> str:
        return f"<tr>{''.join(cell(tag, text) for text in cells)}</tr>"

    def cell(tag: str, text: str) -> str:
        wrapping = "normal" if " " in text else "nowrap"
        return f'<{tag} style="text-align:left;white-space:{wrapping}">{html.escape(text)}</{tag}>'

    if USUAL_ERROR in names and "confidence" not in names:
        names = ["99% error" if name == "error" else name for name in names]
    body = "".join(row("td", cells) for cells in rows)
    style = 'class="tex2jax_ignore mathjax_ignore" style="table-layout:auto;font-variant-numeric:tabular-nums"'
    return f"<table {style}><thead>{row('th', names)}</thead><tbody>{body}</tbody></table>"


def _machine_number(x: object) -> object:
    """A float or a complex number for a number of mpmath, sympy or gmpy2. One of mpmath stays if it is out of range."""
    if isinstance(x, numbers.Integral) or not isinstance(x, (SupportsFloat, SupportsComplex)):
        return x
    if not getattr(x, "is_number", True):
        return x
    number = complex(x)
    if not sys.float_info.min <= abs(number) < math.inf and hasattr(x, "context") and 0 < abs(x) < math.inf:  # type: ignore[arg-type]
        return x
    return number if number.imag else number.real
