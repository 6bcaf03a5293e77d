"""Bytes become the text that was saved, however short it is, and a CSV cell may hold anything between its quotes."""

import csv

import pytest
from test_reading import listed, read, short
from test_reading_programs import written

import symodm as so

SHORT_FILES = [
    ("7", "7"),
    ("½", "1/2"),
    ("–1", "-1"),
    ("1\n–2\n3", "1, -2, 3"),
    ("½ ¼ ¾", "1/2, 1/4, 3/4"),
    ("256±1", "256"),
    ("12×10² –5×10³", "1200, -5000"),
    ("1 – 2·x + 3·x²", "1, -2, 3"),
    ("Größe\n–3 ± 1\n4 ± 2", "-3, 4"),
    ("{1, –2, …}", "1, -2"),
]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize(("text", "coefficients"), SHORT_FILES, ids=short)
def test_short_files_keep_their_signs(text, coefficients, encoding):
    for end in ("\n", "\r\n", "\r"):
        for whole in (text, text + "\n"):
            assert read(whole.replace("\n", end).encode(encoding)).coefficients == listed(coefficients)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_either_byte_order_with_its_mark(encoding):
    assert read("\ufeff−1 + 2ε − 3×10⁻¹ ε²".encode(encoding)).coefficients == listed("-1, 2, -3/10")


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("text", [text for text, _ in SHORT_FILES], ids=short)
def test_wide_characters_without_a_mark_are_refused(text, encoding):
    with pytest.raises(so.SymodmError, match="with a BOM: save it as"):
        read(text.encode(encoding))


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize(
    "remark", ["lowest\norder", "a\n\nb", "see\n7,8;9\n", 'the "first"\r\n# 2', "x = [1,\n2 + g^2", "\nx"], ids=short
)
def test_a_quoted_cell_may_span_lines(remark, separator):
    rows = [("k", "the\nvalue", "remark"), (0, 2, remark), (1, -3, ""), (2, 7, remark)]
    assert read(written(rows, delimiter=separator)).coefficients == (2, -3, 7)


def test_lines_keep_their_numbers_below_a_quoted_line_break():
    with pytest.raises(so.SymodmError, match="line 5: 'x' is not a number"):
        read('k,value,remark\n0,2,"a\nb\nc"\n1,x,\n2,7,')


def test_a_quote_that_is_never_closed_swallows_no_row():
    assert read('k,value,remark\n0,2,"open\n1,-3,\n2,7,"shut"').coefficients == (2, -3, 7)


def test_a_cell_may_be_longer_than_the_limit_of_the_csv_module():
    limit = csv.field_size_limit()
    assert read(f'k,value\n0,2\n1,"1{"0" * limit}"').coefficients == (2, 10**limit)
    assert csv.field_size_limit() == limit
