"""Coefficients in JSON: a list, rows, records, columns, or an object keyed by order."""

import json
import re
from typing import Any

from ..._numbers.errors import MAX_ORDER, SymodmError, brief
from .cells import Cells
from .columns import from_rows, role
from .source import plain
from .values import Measured

_MAX_NESTING = 200
_KEYWORDS = ("alpha", "beta", "action", "growth")
_BRACKET_OR_STRING = re.compile(r'[\[\]{}]|"[^"\\]*(?:\\.[^"\\]*)*"?', re.S)


def parsed_json(text: str) -> Any:
    """The JSON in the text, with each number kept as its text, or None if the text is no JSON."""
    if not text.lstrip().startswith(("[", "{")):
        return None
    depth = 0
    for match in _BRACKET_OR_STRING.finditer(text):
        depth += (match[0] in "[{") - (match[0] in "]}")
        if depth > _MAX_NESTING:
            raise SymodmError(f"the nesting is past the limit of {_MAX_NESTING} levels: keep one plain list")
    try:
        return json.loads(text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_unique)
    except json.JSONDecodeError as error:
        if re.match(r'\s*(?:\[\s*)?\{\s*"[^"]*"\s*:', text):
            raise SymodmError(f"line {error.lineno}: the JSON is broken ({error.msg}): correct it") from None
        return None


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        raise SymodmError("a JSON object has the same key twice: keep one of them")
    return record


def read_records(content: Any, cells: Cells, column: int | str | None) -> tuple[list[Measured], dict[str, Any]]:
    """The coefficients, and the keywords of `Series` that stand beside them."""
    keywords: dict[str, Any] = {}
    while isinstance(content, dict) and content and not all(key.strip().isdigit() for key in content):
        keywords |= {name: content[name] for name in _KEYWORDS if isinstance(content.get(name), str)}
        nested = {name: value for name, value in content.items() if isinstance(value, (list, dict)) and value}
        if len(nested) != 1:
            return _from_columns(nested, cells, column), keywords
        [(name, content)] = nested.items()
        column = None if column == name else column
    if len(content) > MAX_ORDER + 1:
        raise SymodmError(f"the list is past the size limit of order {MAX_ORDER}: keep fewer terms")
    if isinstance(content, dict):
        return _table([[key, value] for key, value in content.items()], ["order", "value"], cells, column), keywords
    if content and all(isinstance(item, dict) for item in content):
        names = list(dict.fromkeys(name for item in content for name in item))[:50]
        return _table([[item.get(name) for name in names] for item in content], names, cells, column), keywords
    if content and all(isinstance(item, list) for item in content):
        return _table(content, None, cells, column), keywords
    return _table([[item] for item in content], ["value"], cells, column), keywords


def _from_columns(columns: dict[str, Any], cells: Cells, column: int | str | None) -> list[Measured]:
    wanted = column if column in columns else next((name for name in columns if name.lower().startswith("coef")), None)
    columns = {name: values for name, values in columns.items() if wanted in (None, name) or role(name)}
    if not columns:
        raise SymodmError('the JSON holds no list of coefficients: write it as {"coefficients": [...]}')
    keyed = [values if isinstance(values, dict) else dict(enumerate(values)) for values in columns.values()]
    keys = list(dict.fromkeys(key for values in keyed for key in values))[: MAX_ORDER + 2]
    names = list(columns)
    rows = [[values.get(key) for values in keyed] for key in keys]
    if all(isinstance(key, str) and key.isdigit() for key in keys) and "order" not in map(role, names):
        names, rows = ["order", *names], [[key, *row] for key, row in zip(keys, rows)]
    return _table(rows, names, cells, None if wanted else column)


def _table(rows: list[list[Any]], header: list[str] | None, cells: Cells, column: int | str | None) -> list[Measured]:
    if not rows or not all(rows):
        raise SymodmError("a list is empty: give the coefficients in it")
    texts = [(f"item {i}", [_text(value) for value in row]) for i, row in enumerate(rows, 1)]
    return from_rows(cells.rows(texts, None), header, column)


def _text(value: Any) -> str:
    return plain(value) if isinstance(value, str) else "" if value is None else f"?{brief(value)}"
