"""Coefficients in nested lists and objects, from JSON, from the grammar or from a .npy file."""

import io
import json
import re
from collections.abc import Iterator
from functools import partial
from itertools import accumulate, islice

from gmpy2 import mpq

from .._numbers.way_in import as_written
from .._runtime.errors import MAX_ORDER, SymodmError, brief
from .account import Account, Found
from .calculator import Measured, Sparse, Tree, number, sample
from .cells import SCALED, read_cell, whole
from .columns import VALUES, from_rows, mentions, role
from .source import plain

_MAX_NESTING = 200
_BRACKET_OR_STRING = re.compile(r'[\[\]{}]|"[^"\\]*(?:\\.[^"\\]*)*"?', re.S)
_ORDER = re.compile(r"\s*-?\d[\d./]*\s*")
_ABOUT = ("columns", "action")  # lists that describe the coefficients
#: Settings that change what a list means, unless the first kind is 0 and the second 1.
_START = "offset|valuation|descending|(?:start|first|lowest|leading|min)_?(?:order|power|index)?"
_SETTING = re.compile(f"({_START})|step|scale|(?:pre)?factor", re.I)


def parsed_json(text: str) -> "Tree | None":
    """The JSON in the text, or a list of its lines of JSON, with each number as its text. None if it is no JSON."""
    if not text.lstrip().startswith(("[", "{")):
        return None
    depths = accumulate((match[0] in "[{") - (match[0] in "]}") for match in _BRACKET_OR_STRING.finditer(text))
    if max(depths) > _MAX_NESTING:
        raise SymodmError(f"the nesting is past the limit of {_MAX_NESTING} levels: keep one plain list")
    if re.match(r'\{"[^\[{\n]*\}\s*\n\{', text):
        text = "[" + re.sub(r"\}(?=\s*\{)", "},", text) + "]"
    try:
        return json.loads(text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_unique)
    except json.JSONDecodeError:
        return None


def _unique(pairs: list[tuple[str, Tree]]) -> dict[str, Tree]:
    if len(record := dict(pairs)) < len(pairs):
        raise SymodmError("a JSON object has the same key twice: keep one of them")
    return record


def parsed_npy(data: bytes) -> Tree:
    def tree(x: object) -> Tree:
        if isinstance(x, numpy.ndarray):
            return {name: tree(x[name]) for name in x.dtype.names} if x.dtype.names else [tree(item) for item in x]
        finite = isinstance(x, numpy.number) and numpy.isfinite(x)
        return number(*as_written(x)) if finite else str(x)

    try:
        import numpy

        array = numpy.load(io.BytesIO(data), allow_pickle=False)
        if array.ndim not in (1, 2) or max(array.shape) > MAX_ORDER + 1 or array.size > 100 * MAX_ORDER:
            raise ValueError(f"the shape {array.shape} is no list or table within the size limit")
    except Exception as error:  # numpy has many kinds of error for a damaged header
        raise SymodmError(f"the .npy file cannot be read ({str(error)[:100]}): save plain numbers, or text") from None
    return tree(array)


def read_tree(tree: Tree, reading: Account, place: str = "") -> list[Measured]:
    """The coefficients in the only list of numbers, with the orders and uncertainties that stand beside it."""
    if _is_table(tree):
        if isinstance(tree, list) and _is_flat(tree) and str(reading.column)[:1].isalpha():
            reading.column = None  # a list without a name is the one that is asked for
        return _read(tree, "", {}, {}, reading, place)
    if found := _found(tree, [], {}, reading):
        return reading.pick(found)
    raise SymodmError(f"{place}there is no list of coefficients: write one, as [1, 2, 3]")


def _found(tree: Tree, path: list[str], outer: dict[str, Tree], reading: Account) -> list[Found]:
    """Every list of numbers in the tree. `outer` holds what stands in the objects around it."""
    items = _items(tree)
    outer = outer | {key: x for key, x in items.items() if not _items(x) or key in _ABOUT}
    labels = [x for x in outer.values() if isinstance(x, str) and x[:1].isalpha()]
    lists = {key: x for key, x in items.items() if key not in _ABOUT and _is_table(x) and any(_numbers(x, reading))}
    lists = {key: x for key, x in lists.items() if not _are_critical_exponents(key, lists, reading)}
    _name_column(lists, reading)
    runs = {key: [whole(x) for x in _numbers(lists[key], reading)] for key in lists if len(lists) > 1}
    called = [key for key in lists if key == "coefficients"] or [key for key in lists if re.match("(?i)coef", key)]
    flat = [key for key, x in lists.items() if _is_flat(x)]
    called = called or [key for key in flat if len(flat) == 1 and re.fullmatch("(?i)c|values|series", key)]
    counting = [key for key, run in runs.items() if all(set(run) == set(range(len(x))) for x in runs.values())]
    if counting and (key := counting[0]) not in (*called, "values", reading.column) and not any(map(role, lists)):
        lists["orders"] = lists.pop(key)
        doubt = f"{brief(key)} is taken as the orders: rename it 'orders', or pick the series with column= (--column)"
        reading.doubts += [doubt] * (reading.column is None)
    own = [key for key in lists if role(key) in VALUES or reading.column == key] or list(lists)
    parts, found = [key for key in lists if key not in own], []
    for key in own:
        beside = {name: lists[name] for name in parts if mentions(name, key) or not any(mentions(name, o) for o in own)}
        shown = sample(list(islice(_numbers(lists[key], reading), 5)))
        read = partial(_read, lists[key], key, beside, outer, reading)
        found.append(Found([".".join([*path, key]), *path, key, *labels], shown, read))
    for key in (key for key, x in items.items() if _items(x) and not _is_table(x)):
        found += _found(items[key], [*path, key], outer, reading)
    if len(called) == 1 < len(found) and reading.column is None and called[0] in own:
        chosen = found.pop(own.index(called[0]))
        remedy = f"rename it 'powers' if it holds them, or confirm it with column={chosen.names[0]!r}"
        reading.doubts.append(f"{brief(found[0].names[0])} is left out: {remedy}")
        return [chosen]
    return found


def _are_critical_exponents(key: str, lists: dict[str, Tree], reading: Account) -> bool:
    """Whether a list of exponents holds no powers. Those are whole, or simple fractions that rise term by term."""
    if len(lists) < 2 or key == reading.column or not re.fullmatch("(?i)exps|exponents?", key):
        return False
    numbers = list(_numbers(lists[key], reading))
    if None not in map(whole, numbers):
        return False
    values = [value for value, _ in numbers if isinstance(value, mpq)]
    one_for_each = any(len(_items(x)) == len(values) for name, x in lists.items() if name != key)
    if not one_for_each or values != sorted(values):
        return True
    if values[:1] == [0] or all(12 % value.denominator == 0 for value in values):
        return False
    reading.doubts.append(f"{brief(key)} is left out: if it holds the powers, give a whole one for each coefficient")
    return True


def _name_column(lists: dict[str, Tree], reading: Account) -> None:
    """Lists side by side are columns, which `column` may give by their number."""
    numbered = {str(j): key for j, key in enumerate(lists, 1) if not key.isdigit()}
    if all(map(_is_flat, lists.values())) and len(lists) > 1 and str(reading.column) not in lists:
        reading.column = numbered.get(str(reading.column), reading.column)


def _items(tree: Tree) -> dict[str, Tree]:
    if isinstance(tree, (list, dict)) and len(tree) > MAX_ORDER + 1:
        raise SymodmError(f"the list is past the size limit of order {MAX_ORDER}: keep fewer terms")
    return {str(i): x for i, x in enumerate(tree)} if isinstance(tree, list) else tree if isinstance(tree, dict) else {}


def _is_flat(tree: Tree) -> bool:
    return not any(map(_items, _items(tree).values()))


def _is_table(tree: Tree) -> bool:
    """Whether the tree is a list, or keyed by order, and holds numbers, rows or records."""
    items = _items(tree).values()
    if any(_items(x) for item in items for x in _items(item).values()) or not items:
        return False
    keyed = [isinstance(x, list) or all(map(_ORDER.fullmatch, _items(x) or "?")) for x in (tree, *items)]
    return isinstance(tree, list) or (keyed[0] and not any(keyed[1:]))


def _numbers(table: Tree, reading: Account) -> Iterator[Measured]:
    cells = (read_cell(_cell(x), reading) for item in _items(table).values() for x in _items(item).values() or [item])
    return (cell for cell in cells if isinstance(cell, tuple))


def _cell(x: "Tree | bool | None") -> Tree:
    return plain(x) if isinstance(x, str) else "" if x is None else str(x) if isinstance(x, bool) else x


def _read(
    table: Tree, name: str, beside: dict[str, Tree], outer: dict[str, Tree], reading: Account, place: str = ""
) -> list[Measured]:
    items = _items(table)
    name = name if role(name) in VALUES[1:] or SCALED.search(name) else "value"
    header, rows = _rows(list(items.values()), name, outer.get("columns", []))
    keys: dict[str, Tree] = {"index": dict(zip(items, items))} if isinstance(table, dict) else {}
    for key, other in (beside | keys).items():
        if list(_items(other)) != list(items):
            raise SymodmError(f"{brief(key)} does not have one item for each coefficient: correct it, or remove it")
        header = [*(header or [""] * len(rows[0])), key]
        rows = [[*row, cell] for row, cell in zip(rows, _items(other).values())]
    values = from_rows([(f"{place}item {i}", list(map(_cell, row))) for i, row in enumerate(rows, 1)], header, reading)
    for key, x in outer.items():
        setting = _SETTING.fullmatch("descending" if x == "descending" else key)
        if key in ("alpha", "beta", "action", "growth") and x not in (None, [], {}):
            reading.known[key] = list(map(_keyword, x)) if isinstance(x, list) else _keyword(x)
        elif setting and not (setting[1] and reading.ordered):
            doubt = f"{brief(key)} is left out, and the list is taken as it stands: apply it, or give the 'orders'"
            reading.doubts += [doubt] * (whole(read_cell(_cell(x), reading)) != (0 if setting[1] else 1))
    return values


def _keyword(x: Tree) -> object:
    return x.constant[0] if isinstance(x, Sparse) and x.constant else x


def _rows(items: list[Tree], name: str, columns: Tree) -> tuple[list[str], list[list[Tree]]]:
    if all(isinstance(item, dict) for item in items):
        names = list(dict.fromkeys(key for item in items for key in _items(item)))[:50]
        return names, [[_items(item).get(key, "") for key in names] for item in items]
    if not all(isinstance(item, list) and item for item in items):
        return [name], [[item] for item in items]
    names, rows = [str(x) for x in _items(columns).values()], [list(_items(item).values()) for item in items]
    return names if len(names) == len(rows[0]) else [], rows
