"""Which column of a table holds the orders, and which the coefficients."""

import re

import sympy

from ..._numbers.errors import MAX_ORDER, SymodmError, brief
from .cells import Row, is_empty, whole
from .values import ZERO, Calculator, Measured, Polynomial, number

_ROLES = {
    "order": "k|n|i|l|j|m|order|orders|power|exponent|degree|index|idx|loop|loops|term|ordnung|ordre|orden",
    "numerator": "numerator|numer|num|zähler",
    "denominator": "denominator|denom|den|nenner",
    "uncertainty": "uncertainty|uncertainties|unc|error|errors|err|sigma|σ|std|stderr|±|fehler",
    "real": "re|real|real part",
    "imaginary": "im|imag|imaginary|imaginary part",
}


def role(name: str) -> str | None:
    """What a column's name says that it holds."""
    words = name.strip().lower()
    bare = re.sub(r"[ _(]+[a-z]\)?$", "", words)
    return next(
        (r for r, names in _ROLES.items() if words in names.split("|") or (len(bare) > 1 and bare in names.split("|"))),
        None,
    )


def from_rows(rows: list[Row], header: list[str] | None, column: int | str | None) -> list[Measured]:
    """The coefficients in a table."""
    if column == "all":
        return [_cell(row, j) for row in rows for j in range(len(row.cells))]
    if header is None and column is None and len(rows) == 1:
        return [_cell(rows[0], j) for j in range(len(rows[0].cells))]
    if header is None and len(rows) < len(rows[0].cells) and _is_run([whole(c) for c in rows[0].cells]):
        _check_widths(rows)
        rows = [Row(f"column {j}", list(cells)) for j, cells in enumerate(zip(*(row.cells for row in rows)), 1)]
    _check_widths(rows)
    names = header or [""] * len(rows[0].cells)
    numeric = [j for j in range(len(names)) if not all(isinstance(row.cells[j], SymodmError) for row in rows)]
    roles = {role(names[j]): j for j in reversed(range(len(names))) if len(names) > 1}
    chosen = _chosen(column, names)
    if chosen is None and "numerator" in roles and "denominator" not in roles:
        raise SymodmError("the table has numerators but no denominators: add them, or pick the column with column=")
    if chosen is None and list(map(role, names)) == ["order"] and _is_run([whole(row.cells[0]) for row in rows]):
        raise SymodmError("the table has orders but no coefficients: add them, or read the column with column=1")
    order = roles["order"] if roles.get("order", chosen) != chosen else _order_column(rows, numeric, roles, chosen)
    free = [j for j in numeric if j != order and j not in (roles.get("uncertainty"), roles.get("denominator"))]
    # A data frame saves its row numbers as a first column without a name.
    free = [j for j in free if j or names[j] or not header or not _is_run([whole(row.cells[j]) for row in rows])]
    if chosen is None:
        chosen = _only_candidate(rows, [j for j in free if j != roles.get("imaginary")], names, order)
    if order is not None:  # a row with a remark alone
        rows = [row for row in rows if not all(is_empty(row.cells[j]) for j in {*numeric, order, chosen})]
    values = [_value(row, chosen, roles if column is None or len(free) == 1 else {}) for row in rows]
    return values if order is None else _in_order(rows, order, values)


def _check_widths(rows: list[Row]) -> None:
    for row in rows:
        if len(row.cells) != len(rows[0].cells):
            for j in range(len(row.cells)):
                _cell(row, j)
            raise SymodmError(
                f"{row.place} has {len(row.cells)} values and {rows[0].place} has {len(rows[0].cells)}: correct it, "
                "or read every number in turn with column='all' (--column all)"
            )


def _cell(row: Row, j: int) -> Measured:
    cell = row.cells[j]
    if isinstance(cell, SymodmError):
        raise SymodmError(f"{row.place}: {cell}")
    return cell


def _is_run(orders: list[int | None]) -> bool:
    return set(orders) in (set(range(len(orders))), set(range(1, len(orders) + 1)))


def _chosen(column: int | str | None, names: list[str]) -> int | None:
    if column is None:
        return None
    for j, name in enumerate(names):
        if name.strip().lower() == str(column).strip().lower():
            return j
    if str(column) in map(str, range(1, len(names) + 1)):
        return int(column) - 1
    known = "".join(f"{brief(name)}, " for name in names[:20] if name)
    raise SymodmError(f"there is no column {brief(column)}: give {known}a number from 1 to {len(names)}, or 'all'")


def _order_column(rows: list[Row], numeric: list[int], roles: dict[str | None, int], chosen: int | None) -> int | None:
    """The first column if it can hold orders, else one that counts up from 0 or 1."""
    named = {j for name, j in roles.items() if name}
    free = [j for j in numeric if j != chosen and j not in named]
    if not free or (len(free) == 1 and chosen is None and not named & {roles.get("numerator"), roles.get("real")}):
        return None
    orders = {j: [whole(row.cells[j]) for row in rows] for j in free}
    first = [k for k, row in zip(orders[free[0]], rows) if not isinstance(row.cells[free[0]], SymodmError)]
    if None not in first and free[0] == numeric[0]:
        return free[0]
    return next((j for j in free if _is_run(orders[j])), None)


def _only_candidate(rows: list[Row], candidates: list[int], names: list[str], order: int | None) -> int:
    if not candidates:  # the column that should hold the values has none, and its first cell will say so
        return next((j for j in range(len(names)) if j != order), 0)
    if len(candidates) > 1:
        labels = [brief(names[j]) if names[j] else str(j + 1) for j in candidates[:10]]
        raise SymodmError(
            f"{rows[0].place}: the columns {', '.join(labels[:-1])} and {labels[-1]} could each hold the "
            f"coefficients: pick one with column={labels[0]} (--column)"
        )
    return candidates[0]


def _value(row: Row, j: int, roles: dict[str | None, int]) -> Measured:
    calculator, value = Calculator(0), number(*_cell(row, j))
    try:
        if roles.get("denominator", j) != j:
            value = calculator.multiply(value, calculator.reciprocal(number(*_cell(row, roles["denominator"]))))
        if roles.get("imaginary", j) != j:
            calculator.add(value, calculator.multiply(number(*_cell(row, roles["imaginary"])), number(sympy.I)))
        if roles.get("uncertainty", j) != j and not is_empty(row.cells[roles["uncertainty"]]):
            value = number(value.terms[0][0], abs(number(*_cell(row, roles["uncertainty"])).rational()))
    except SymodmError as error:
        raise SymodmError(f"{row.place}: {str(error).removeprefix(f'{row.place}: ')}") from None
    return value.terms[0]


def _in_order(rows: list[Row], j: int, values: list[Measured]) -> list[Measured]:
    """A table that starts at order 1 has no constant term. Any other gap is an error."""
    by_order: dict[int, tuple[Row, Measured]] = {}
    for row, value in zip(rows, values):
        k = whole(_cell(row, j))
        if k is None or k > MAX_ORDER:
            raise SymodmError(f"{row.place}: the order must be a whole number from 0 to the limit of {MAX_ORDER}")
        if k in by_order:
            raise SymodmError(f"{row.place}: order {k} is also in {by_order[k][0].place}: keep one of them")
        by_order[k] = row, value
    if not by_order:
        raise SymodmError("the table has no values: give the coefficients in it")
    for k in range(1, max(by_order)):
        if k not in by_order:
            after = by_order[min(order for order in by_order if order > k)][0]
            raise SymodmError(
                f"{after.place}: order {k} is missing, and unknown is not zero: add it, as 0 if it is zero"
            )
    return Polynomial({0: ZERO} | {k: value for k, (_, value) in by_order.items()}).listed()
