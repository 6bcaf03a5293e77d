"""Coefficients with labels: a dict, whose keys are the orders, or a pandas column, whose index may be."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from numbers import Real
from typing import Any

from .._numbers.way_in import rational
from .._runtime.errors import SymodmError, brief, warn

_NUMBERED = re.compile(r"(\D*)(\d{1,9})(\D*)", re.ASCII)
_BY_POSITION = "give column.to_numpy()"
_BY_LABEL = "name the index, as in column.rename_axis('order')"


class ByLabel(list[object]):
    """Values that their labels have put in order. `rows` holds the orders in the sequence in which they were given."""

    rows: list[int]


def pandas_column(table: Any, order: int | None) -> list[object]:
    """A named index gives the orders. An unnamed one is mostly what sorting or filtering left of the row numbers."""
    if table.ndim == 2:
        if table.shape[1] != 1:
            raise SymodmError(
                f"the DataFrame has the columns {brief(list(table.columns), 60)}: give one of them, indexed by the "
                "orders, as in df.set_index('order')['value']"
            )
        table = table.iloc[:, 0]
    index, values = table.index, list(table.to_numpy())  # plain iteration would pass float32 for a double
    levels = [(name, list(index.get_level_values(i))) for i, name in enumerate(index.names)]
    named = [labels for name, labels in levels if name is not None and _are_numbers(labels)]
    if len(levels) == 1 and named:
        return by_order(named[0], values, order)
    for labels in named:
        with suppress(SymodmError):
            return by_order(labels, values, order)
    if len(levels) == 1 and _are_orders(levels[0][1]):
        return _unnamed(levels[0][1], values, order)
    if named or (len(levels) == 1 and _look_like_powers(levels[0][1])):
        warn(
            f"the column is read by position, since its index {brief(list(index), 60)} gives no orders from 0 or 1 on: "
            f"label the rows by their orders, with 0 in any gap; to confirm the positions, {_BY_POSITION}"
        )
    return values


def _are_numbers(labels: Sequence[object]) -> bool:
    """Words such as LO, NLO and N3LO are not."""
    return _are_orders(labels) or all(isinstance(label, Real) for label in labels)


def _look_like_powers(labels: Sequence[Any]) -> bool:
    """As g^2 does, or numbers in even steps."""
    if all(isinstance(label, Real) for label in labels):
        return len({b - a for a, b in pairwise(labels)}) == 1
    return any(re.search(r"\^|\*\*", str(label)) for label in labels)


def _are_orders(labels: Sequence[object]) -> bool:
    try:
        return bool(_orders(labels))
    except SymodmError:
        return False


def _unnamed(labels: Sequence[object], values: list[object], order: int | None) -> list[object]:
    orders = _orders(labels)
    used = orders if order is None else orders[: order + (orders[:1] != [1])]
    if used == list(range(len(used))) or len(set(orders)) < len(orders):
        return values
    shown = ", ".join([*map(str, labels[:4]), *["..."] * (len(labels) > 4)])
    # Labels such as c2, c0, c1 cannot be row numbers.
    spelt = isinstance(labels[0], str) and not labels[0].isdecimal() and set(orders) >= set(range(1, max(orders)))
    if spelt or used == list(range(1, len(used) + 1)):
        constant = ", with no constant term" * (0 not in orders)
        warn(
            f"the unnamed index {shown} is taken as the orders{constant}: to read by position, {_BY_POSITION}; "
            f"to confirm the orders, {_BY_LABEL}"
        )
        return by_order(labels, values, order)
    warn(
        f"the column is read by position, and its unnamed index {shown} is ignored: if that holds the orders, "
        f"{_BY_LABEL}; to confirm the positions, {_BY_POSITION}"
    )
    return values


def by_order(labels: Sequence[object], values: Sequence[object], order: int | None) -> list[object]:
    """As in a file, a table that starts at order 1 has no constant term, and any other gap is an error."""
    found: dict[int, object] = {}
    for k, value in zip(_orders(labels), values):
        if k in found:
            raise SymodmError(f"order {k} is there twice: keep one series, with each order once")
        found[k] = value
    last = max(found, default=-1)
    wanted = range(1 + (last if order is None else min(last, order)))
    if (gap := next((k for k in wanted if k and k not in found), None)) is not None:
        raise SymodmError(
            f"order {gap} is missing, and unknown is not zero: add it, as 0 if it is zero. "
            "If the labels are not the orders, give a plain list"
        )
    ordered = ByLabel(found.get(k, 0) for k in wanted)
    ordered.rows = list(found)
    return ordered


def _orders(labels: Sequence[object]) -> list[int]:
    """Whole numbers, or text such as c0, c1, c2 that differs in one number alone."""
    numbered = [match for x in labels if isinstance(x, str) and (match := _NUMBERED.fullmatch(x))]
    if len(numbered) == len(labels) and len({match.group(1, 3) for match in numbered}) == 1:
        before = numbered[0][1]
        if not before.rstrip("({ ").endswith(("-", "−", "/", ".")):
            return [int(match[2]) for match in numbered]
    return [_order(label) for label in labels]


def _order(label: object) -> int:
    try:
        k = rational(label, "an order")
    except SymodmError:
        raise SymodmError(f"the label {brief(label)} is no order: label by 0, 1, 2, or give a plain list") from None
    if k < 0 or k.denominator != 1:
        kind = "negative" if k < 0 else "fractional"
        raise SymodmError(f"the order {k} is {kind}: label by 0, 1, 2, ..., and give the powers by lowest= and step=")
    return int(k)
