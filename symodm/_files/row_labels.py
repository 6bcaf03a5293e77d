"""Orders that are written into labels: E_2 = a, n=2 a or MP 2 energy a down the rows, and n=1, n=2 across them."""

import re
from collections import Counter

from .._runtime.errors import SymodmError, brief
from .account import Account, Line
from .cells import LABELLED, is_data, is_number
from .columns import role

_WORDS = r"[^\W\d_]{1,20}(?:[ .]{1,9}[^\W\d_]{1,20}){0,4}"
#: Words, an order, more words, and the values. The first words may be left out before 2nd or 2-loop.
_WORDED = re.compile(
    rf"\s*(?:({_WORDS})(?:[ =:#^(\[]{{0,20}}|,(?=\d+,[^\W\d]))|(?=\d+(?:st|nd|rd|th|-[a-z]{{4}})))"
    rf"(\d+)(?:st|nd|rd|th|[)\]])?(?:[,;:]\s*|\s+|-(?=[^\W\d]))"
    rf"(?:({_WORDS})(?: *[=:,]\s*|\s+)|[-=]> *)?([-+]?\.?\d.*)"
)
_HEADING = re.compile(r"([^\W\d_]+)(?:( ?= ?| )|_|_?[\[(])?(\d+)[\])]?")


def with_worded_rows(lines: list[Line], reading: Account) -> list[Line]:
    """Rows with words around their order, as labelled rows. Beside other data, such lines are prose."""
    rows = {line.number: match for line in lines if (match := _WORDED.fullmatch(line.text))}
    kinds = Counter((match[1], match[3]) for match in rows.values())
    words = {word for kind, count in kinds.items() if count > 1 for word in kind if word}
    rows = {number: match for number, match in rows.items() if words & {match[1], match[3]}}  # others are titles
    others = (line.text for line in lines if line.number not in rows)
    if len({match[2] for match in rows.values()}) < 2:
        return lines
    if all(LABELLED.fullmatch(match[0]) and not match[3] for match in rows.values()):
        return lines
    if not all(is_number(re.split(r"[\s,;]", match[4])[0], reading) for match in rows.values()):
        return lines
    if any(
        re.search(r"[\[{^*+]", text) or (is_data(text, reading) and not text.strip()[0].isalpha()) for text in others
    ):
        return lines
    # The label is the part that tells the series apart, or else the last.
    parts = [j for j in (1, 3) if len({match[j] for match in rows.values()}) > 1] or [3]
    return [_labelled(line, rows[line.number], parts) if line.number in rows else line for line in lines]


def _labelled(line: Line, row: re.Match[str], parts: list[int]) -> Line:
    """The row as label_order and its values."""
    words = [word for j in parts for word in re.split(r"[ .]+", row[j] or row[1] or row[3])[-2:]]
    return line._replace(text=f"{'_'.join(words)}_{row[2]} {row[4]}")


def without_labels(data: list[Line], reading: Account) -> list[Line]:
    """Labelled rows as orders and values. Each name is a series of its own."""
    rows = [(line, match) for line in data if (match := LABELLED.fullmatch(line.text))]
    if odd := min(set(data) - {line for line, _ in rows}, key=lambda line: line.number, default=None):
        raise SymodmError(f"{odd.place}: {brief(odd.text.strip())} is not a number with a label: correct it")
    if named := [(line, match) for line, match in rows if reading.column and match[1] == reading.column]:
        rows, reading.column = named, None
    for line, match in rows:
        if match[1] != rows[0][1][1]:
            remedy = f"pick one with column={brief(rows[0][1][1] or match[1])} (--column)"
            raise SymodmError(f"{line.place}: {brief(line.text.strip())} belongs to another series: {remedy}")
    between = "|" if re.search("[=:>]", data[0].text) else ""
    return [line._replace(text=match[3] + between + match[4].rstrip(" \t,;:")) for line, match in rows]


def orders_across(header: list[str], rows: list[list[str]]) -> dict[int, str]:
    """The order in each heading such as n=1 or a_1, by column. Beside a column of orders, they name several series."""
    headings = {j: match for j, name in enumerate(header) if (match := _HEADING.fullmatch(name))}
    orders = [int(match[3][:9]) for match in headings.values()]
    if len(orders) < 2 or len({match[1] for match in headings.values()}) > 1 or len(set(orders)) < len(orders):
        return {}
    first = next(iter(headings.values()))
    if first[2]:
        counted = len(rows) > 2 and [row[0] for row in rows] == [str(k) for k in range(len(rows))]
        plausible = role(first[1]) == "order" and not counted and (len(headings) < len(header) or len(rows) == 1)
    else:  # a1, a2, a3 may as well number three series
        plausible = len(rows) == 1 and 0 not in headings and len(orders) > 2
    has_orders = len(rows) > 1 and any(role(name) == "order" for name in header)
    return {j: match[3] for j, match in headings.items()} if plausible and not has_orders else {}
