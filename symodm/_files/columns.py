"""Which column of a table holds the orders, and which the coefficients."""

import re
from collections.abc import Sequence
from itertools import pairwise

import sympy
from gmpy2 import mpq

from .._runtime.errors import MAX_ORDER, SymodmError, brief
from .._series.general import checked_count, powers_for
from .account import Account
from .calculator import ZERO, Measured, Tree, number, sample
from .cells import SCALED, CellRow, decimal_mark, read_cell, whole
from .grammar import with_uncertainty

#: The place and the cells of each row.
Cells = Sequence[tuple[str, Sequence[Tree]]]
#: The name of a first column that the header leaves out: the index of pandas, or the row numbers of R.
INDEX = "(index)"
#: The roles of the columns that may hold coefficients.
VALUES = (None, "numerator", "real")

_ROLES = {
    "order": "(?:order|power|exponent|degree|n?loop|[kn])s?|exps|ordnung|ordre|orden|[iljm]|index|indices|idx|term",
    "numerator": "numerators?|numer|num|zähler",
    "denominator": "denominators?|denom|den|nenner",
    "uncertainty": r"(?!rel|.*%)(.*[ _.])?(uncertaint(y|ies)|unc|err(or)?s?|sigmas?|σ|std|stderr|±|fehler)(_.*)?",
    "real": "re|real|real part",
    "imaginary": "im|imag|imaginary|imaginary part",
}

#: A power with a larger denominator is taken for a rounded one.
_FINEST_STEPS = 12


def role(name: str) -> str | None:
    """What a column's name says that it holds."""
    words = name.strip().lower()[:100]
    bare = re.sub(r"(?<=\w\w)[ _(]+(?:of )?[a-z](?:_[kn])?\)?$", "", words)
    return next((r for r, names in _ROLES.items() if re.fullmatch(names, words) or re.fullmatch(names, bare)), None)


def mentions(name: str, other: str) -> bool:
    """Whether a name such as eta_err holds the other."""
    return f"_{other}_" in "_" + re.sub(r"\W", "_", name) + "_"


def from_rows(table: Cells, header: list[str], reading: Account, likely: str = ".") -> list[Measured]:
    """The coefficients in a table, or in its rows with the name that `column` gives. `likely` is a decimal mark."""
    texts = ((place, cell.strip()) for place, row in table for cell in row if isinstance(cell, str))
    reading.decimal = reading.decimal or decimal_mark(texts, likely)
    rows = [CellRow(place, [read_cell(cell, reading, reading.exported) for cell in row]) for place, row in table]
    named = [row for row in rows if reading.column and reading.column in (getattr(c, "text", "") for c in row.cells)]
    if named and reading.column not in header:
        rows, reading.column = named, None
    if picked := _picked_row(rows, header, reading):
        rows, header = picked, []
        reading.column = "all" if len(picked) == 1 else None
    if reading.column == "all" or (not header and reading.column is None and len(rows) == 1):
        reading.taken |= {row.place: "data, each number in turn" for row in rows}
        return [row.number(j, reading.filler) for row in rows for j in range(len(row.cells))]
    if odd := next((row for row in rows if len(row.cells) != len(rows[0].cells)), None):
        a, b = (len([row.number(j) for j in range(len(row.cells))]) for row in (odd, rows[0]))
        fronts = [whole(row.cells[0]) if row.cells else None for row in rows]
        has_orders = header or (len(rows) > 2 and _is_run(fronts)) or fronts[:2] == [0, 1]
        remedy = "correct it" + ", or read every number in turn with column='all' (--column all)" * (not has_orders)
        raise SymodmError(f"{odd.place} has {a} values and {rows[0].place} has {b}: {remedy}")
    if not header and len(rows) < len(rows[0].cells) and _is_run(top := [whole(c) for c in rows[0].cells]):
        reading.taken |= {row.place: "data, with the orders across" for row in rows}
        if top != list(range(len(top))):
            reading.doubts.append(f"{rows[0].place} is taken as the orders: put k before it, or give column='all'")
        rows = [CellRow(f"column {j}", list(cells)) for j, cells in enumerate(zip(*(row.cells for row in rows)), 1)]
    return _Table(rows, header, reading).read()


def _picked_row(rows: list[CellRow], header: list[str], reading: Account) -> list[CellRow]:
    """The row whose line `column` names, below its orders if the table has them. No row if they run down."""
    row = next((row for row in rows if row.place == reading.asked), None)
    if row is None or len(row.cells) < 3 or any(role(name) or re.search(r"\d", name) for name in header):
        return []
    fronts = [whole(other.cells[0]) for other in rows if other.cells]
    if _is_run(fronts) and (0 in fronts or len(rows) >= len(row.cells)):
        return []
    has_orders = row is not rows[0] and _is_run([whole(cell) for cell in rows[0].cells])
    return [rows[0], row] if has_orders else [row]


def _is_run(orders: list[int | None]) -> bool:
    return set(orders) in (set(range(len(orders))), set(range(1, len(orders) + 1)))


class _Table:
    def __init__(self, rows: list[CellRow], header: list[str], reading: Account) -> None:
        self.rows, self.reading, self.names = rows, reading, header or [""] * len(rows[0].cells)
        self.roles = [role(name) if len(self.names) > 1 else None for name in self.names]
        self.wholes = [[whole(row.cells[j]) for row in rows] for j in range(len(self.names))]
        self.numbers = [[c for row in rows if isinstance(c := row.cells[j], tuple)] for j in range(len(self.names))]
        self.numeric = [j for j, numbers in enumerate(self.numbers) if numbers]
        # A data frame saves its index as a first column without a name.
        self.index = 0 if any(header[1:]) and header[0] in ("", INDEX) and _is_run(self.wholes[0]) else None

    def read(self) -> list[Measured]:
        chosen = self._chosen()
        if chosen is None and "numerator" in self.roles and "denominator" not in self.roles:
            raise SymodmError("the table has numerators but no denominators: add them, or pick the column with column=")
        if chosen is None and list(map(role, self.names)) == ["order"] and _is_run(self.wholes[0]):
            raise SymodmError("the table has orders but no coefficients: add them, or rename the column")
        order = self._named_orders(chosen)
        order = self._unnamed_orders(chosen) if order is None else order
        others = [j for j in self.numeric if j not in (order, self.index)]
        free = [j for j in others if self.roles[j] in VALUES]
        chosen = self._only(free or others, order) if chosen is None else chosen
        beside, used = self._beside(chosen, free), {*self.numeric, chosen}
        scaled = [name for j, name in enumerate(self.names) if (j == chosen or j not in free) and SCALED.search(name)]
        if scaled and not self.reading.header:
            remedy = "correct the series for it, and confirm it with header=True (--header)"
            self.reading.doubts.append(f"the numbers are taken as they stand, despite {brief(scaled[0])}: {remedy}")
        rows = [row for row in self.rows if order is None or not all(row.is_empty(j) for j in used)]  # no remark alone
        return self._in_order(rows, order, [self._value(row, chosen, beside) for row in rows])

    def _chosen(self) -> int | None:
        column, names = self.reading.column, self.names
        named = [j for j, name in enumerate(names) if name == str(column)]
        named = named or [j for j, name in enumerate(names) if name.lower() == str(column).strip().lower()]
        counted = [j for j in range(len(names)) if str(column) == str(j + 1)]
        matches = counted or named if isinstance(column, int) else named or counted
        if column is not None and len(matches) != 1:
            known = "".join(f"{brief(name)}, " for name in names[:20] if name) + f"a number from 1 to {len(names)}"
            raise SymodmError(f"there is no {'single ' * bool(matches)}column {brief(column)}: give {known}, or 'all'")
        return None if column is None else matches[0]

    def _named_orders(self, chosen: int | None) -> int | None:
        """Of several, one that varies goes before one that does not, and any goes before an index."""
        named = [j for j, role in enumerate(self.roles) if role == "order" and j != chosen]
        ranks = {j: (len(set(self.wholes[j])), not re.match("(?i)i", self.names[j])) for j in named}
        best = [j for j in named if ranks[j] == max(ranks.values())]
        self._refuse_rivals(best, "rename the one that does not hold the orders")
        return best[0] if best else None

    def _unnamed_orders(self, chosen: int | None) -> int | None:
        """The first column if it can hold orders, else one that counts up."""
        values, wholes = [j for j in self.numeric if self.roles[j] in VALUES], self.wholes
        from_zero = [j for j in values if wholes[j] == list(range(len(self.rows)))]
        titled = values[1:] and 0 in from_zero and self.rows[2:] and "line" in self.rows[0].place  # "Coefficient list"
        free = [j for j in values if j != chosen and not self.roles[j]]
        free = [j for j in free if not re.match("(?i)coef|val", self.names[j]) or (titled and not j)]
        # Beside a column that is spoilt throughout, the orders are the only numbers.
        beside = "".join(getattr(cell, "text", "") for cell in self.rows[-1].cells[1:])
        spoilt = beside and (wholes[0][0] == 0 or re.search(r"\d", beside))
        if not free or not (values[1:] or chosen is not None or (spoilt and (_is_run(wholes[0]) or self._is_even(0)))):
            return None
        first, runs = free[0], [j for j in free if _is_run(wholes[j])]
        counts = first == self.numeric[0] and (None not in map(whole, self.numbers[first]) or self._is_even(first))
        orders = [first] if counts and (first in runs or not set(from_zero) & set(runs)) else runs
        # With gaps or a third column, one that rises from 0 may hold the orders too, as in Sage's [value, power].
        gaps = self.reading.filler or chosen is not None or ("item" in self.rows[0].place and wholes[first][0] != 0)
        rising = [j for j in free if gaps and self._is_even(j)]
        rivals = runs * (orders[0] in runs) + [j for j in rising if wholes[j][0] == 0] if orders else []
        remedy = "name that of the coefficients with column= (--column), or that of the orders k in a header"
        self._refuse_rivals(orders[:1] + rivals if set(orders[:1]) & {*runs, *rising} else [], remedy)
        if orders[:1] == [self.index] and wholes[0][0] == 1 and not self.reading.filler:
            if self.reading.header:
                return None
            doubt = f"{self.rows[0].place}: 1, 2, ... may be orders or row numbers"  # as from pandas, or from R
            remedy = "give missing=0 for orders with no constant term, or header=True for row numbers"
            self.reading.doubts.append(f"{doubt}, and are taken as orders: {remedy}")
        return orders[0] if orders else None

    def _is_even(self, j: int) -> bool:
        """Whether a column rises in equal steps, as negative or fractional orders would."""
        steps = {b - a for a, b in pairwise(x for x, _ in self.numbers[j] if isinstance(x, mpq))}
        return len(self.numbers[j]) > 2 and len(steps) == 1 and min(steps) > 0 and min(steps).denominator <= 4

    def _refuse_rivals(self, columns: list[int], remedy: str) -> None:
        if len(self.rows) > 1 and (others := [j for j in columns if self.wholes[j] != self.wholes[columns[0]]]):
            a, b = (f"column {j + 1} {sample(self.numbers[j])}" for j in (columns[0], others[0]))
            raise SymodmError(f"{self.rows[0].place}: {a} and {b} may both hold the orders: {remedy}")

    def _only(self, candidates: list[int], order: int | None) -> int:
        if len(candidates) > 1:
            named = [j for j in candidates[:10] if self.names[j] and self.names.count(self.names[j]) == 1]
            labels = [brief(self.names[j]) if j in named else str(j + 1) for j in candidates[:10]]
            shown, remedy = f"{', '.join(labels[:-1])} and {labels[-1]}", f"pick one with column={labels[0]} (--column)"
            remedy += ", or head the second one 'error' if it holds uncertainties" * (len(candidates) == 2)
            raise SymodmError(f"{self.rows[0].place}: the columns {shown} could each hold the coefficients: {remedy}")
        # If the column that should hold the values has none, its first cell will say so.
        return next(iter(candidates + [j for j in range(len(self.names)) if j != order]), 0)

    def _beside(self, chosen: int, free: list[int]) -> list[int]:
        """The denominators, imaginary parts and uncertainties of a column: those with its name, or right after it."""
        parts = [j for j, role in enumerate(self.roles) if role not in (*VALUES, "order") and chosen in free]
        owners = {j: [i for i in free if mentions(self.names[j], self.names[i])] for j in parts}
        return [j for j in parts if chosen in (owners[j] or [i for i in free if i < j][-1:] or free[:1])]

    def _value(self, row: CellRow, chosen: int, beside: list[int]) -> Measured:
        calculator, value = self.reading.calculator, number(*row.number(chosen, self.reading.filler))
        spreads = [j for j in beside if self.roles[j] == "uncertainty"]
        for j in (j for j in beside if j not in spreads):
            if self.roles[j] == "imaginary":
                value = calculator.add(value, calculator.multiply(number(*row.number(j)), number(sympy.I)))
            elif row.number(j)[0] == 0:
                raise SymodmError(f"{row.place}: this divides by zero: correct the denominator")
            else:
                value = calculator.multiply(value, calculator.reciprocal(number(*row.number(j))))
        stated = [row.number(j)[0] for j in spreads if not row.is_empty(j)]
        total = calculator.add(*(number(abs(u) if isinstance(u, mpq) else u) for u in stated))
        return (with_uncertainty(value, total) if stated else value).terms[0]

    def _in_order(self, rows: list[CellRow], j: int | None, values: list[Measured]) -> list[Measured]:
        """A table may start at order 1, with no constant term. Other gaps need `missing`, or a list of powers."""
        places, by_order, self.reading.ordered = dict[mpq, str](), dict[mpq, Measured](), j is not None
        for i, (row, value) in enumerate(zip(rows, values)):
            k = mpq(i) if j is None else self._order(row, j)
            if k in places:
                remedy = "keep one of them, or pick one of two series with column= and its name or 'line N' (--column)"
                raise SymodmError(f"{row.place}: order {k} is also in {places[k]}: {remedy}")
            places[k], by_order[k], self.reading.taken[row.place] = row.place, value, f"order {k}"
        self.reading.powers = lowest, step = powers = powers_for(places)
        count = checked_count((max(places) - lowest) / step + 1) if places else 0
        gap = next((k for k in map(powers.of, range(1, count)) if k not in places), None)
        sparse = "item" in self.rows[0].place and re.match("(?i)pow|exp|deg", self.names[j or 0])
        if gap is not None and not (self.reading.filler or sparse):
            place, remedy = places[min(k for k in places if k > gap)], "add it, or give missing=0 (--missing)"
            raise SymodmError(f"{place}: order {gap} is missing, and unknown is not zero: {remedy}")
        return [by_order.get(k, self.reading.filler or ZERO) for k in map(powers.of, range(count))]

    def _order(self, row: CellRow, j: int) -> mpq:
        """The power of a row. Negative and fractional ones could as well be data, unless their column is named."""
        k = (cell := row.number(j))[0]
        if not isinstance(k, mpq) or k.denominator > _FINEST_STEPS:
            fault = "no simple fraction: write it like 1/3"
        elif abs(k) > MAX_ORDER:
            fault = f"past the size limit of {MAX_ORDER}"
        elif whole(cell) is None and self.roles[j] != "order":
            fault = f"{'negative' if k < 0 else 'fractional'}: if the column holds the powers of g, head it 'power'"
        else:
            return k
        raise SymodmError(f"{row.place}: the order {sample([cell])[1:-1]} is {fault}")
