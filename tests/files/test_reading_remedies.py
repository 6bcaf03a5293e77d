"""An option that a message recommends gives a series that the file holds, and drops no line in silence."""

import ast
import re

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import REFUSED
from test_reading import outcome

OPTION = re.compile(r"\b(column|decimal|header|missing|variable)=('[^']*'|\d+|True|False)")

#: All that the recommended options give without a warning, for each refused sample that has any.
SETTLED = {
    "1+3e+5*e^2": ["1, 3, 5"],
    "1+0.5e+3e^2": ["1, 1/2, 3"],
    "3-4e+7e/2+O[e]^2": ["3, -1/2"],
    "1 + (x-1)/2": ["1/2, 1/2", "1, 1/2"],
    "1/x + 2": ["2, 1"],
    "1 + x Log[x] + x^2": ["1, log(g), 1"],
    "n a_n\n2 4\n4 10": ["0, 0, 4, 0, 10"],
    'E\n1\n""\n3': ["1, 0, 3"],
    "D,B2,B3,B4\n3,4,10,18": ["0, 0, 4, 10, 18"],
    "a = 1 + 2*x;\nb = 4 + 5*x;": ["1, 2"],
    "# first\n1 + 2*x\n\n# second\n-x^2 + x^3": ["1, 2"],
    "eta = e^2/54\nbeta = -g + g^2": ["0, 0, 1/54"],
    "d = 4 - e\nnu = 1 - e + 2*e^2\neta = e^2/54 + e^3 + e^4": ["1, -1, 2"],
    "a0 = 1\na1 = 2\nb0 = 3": ["1, 2"],
    "[1] 1 2 3\n[1] 4 5 6": ["1, 2, 3"],
    "D n=1 n=2 n=3\n3 1 1 0.625\n4 1 2 3": ["0, 1, 1, 5/8"],
    "k,E,E\n0,1,2\n1,3,4": ["1, 3"],
    "value,weight\n0,3\n1,5": ["0, 1"],
    '{"a": [1, 2], "b": [3, 4, 5]}': ["1, 2"],
    '{"values": [0, 1, 2], "other": [5, 6, 8]}': ["0, 1, 2"],
    "1 000\n2 000\n3 000": ["1, 0, 2, 0, 3, 0"],
    "c = [0 0.5\n     1 0.75\n     2 -2.625];": ["0, 1/2, 1, 3/4, 2, -21/8"],
    "[0.5 0\n 0.75 1]": ["1/2, 0, 3/4, 1"],
    "0.123 456 789": ["123/1000, 456, 789"],
}


def followed(text, **options):
    """Each series that comes without a warning, at once or after the options that the refusals recommend."""
    series, messages = outcome(text, **options)
    if series is not None:
        return set() if messages else {series.coefficients}
    advice = [(name, ast.literal_eval(value)) for name, value in OPTION.findall(messages[0]) if name not in options]
    return {terms for name, value in advice for terms in followed(text, **options, **{name: value})}


@pytest.mark.parametrize("text", [text for text, _ in REFUSED], ids=lambda text: ascii(text)[:30])
def test_the_remedy_for_a_refused_sample(text):
    assert followed(text) == {tuple(sympy.sympify(f"[{terms}]")) for terms in SETTLED.get(text, [])}


def halves(terms, at):
    parts = [f"{'-' if c < 0 else '+'} {abs(c)}{f'*g^{k}' * bool(k)}" for k, c in enumerate(terms)]
    return " ".join(parts[:at]).lstrip("+ "), " ".join(parts[at:])


#: One polynomial in two parts, with something between them that may hide that they belong together.
SPLIT = [
    "{}\n\n{}",
    "{}\n# page 2\n{}",
    "F = {}\n\n{}",
    "F = {}\n> {}",
    "F = {}\n_ = _ {}",
    "F = {};\nF = F {};",
    "F = {};\nF += 0 {};",
    "F = {};\nF -= -(0 {});",
    "F = {};\nG = 1 + g;\nF = F {};",
    "F := {}:\nF := F {}:",
    "F = {}\n... {}",
    "F = {}\nPage 2\n{}",
    "F = {}\n  0.01 sec out of 0.01 sec\n{}",
    "Out[1]= {}\n \n>   {}",
    "      F = {}\n     1 {}",
    "      F = {}\n     x {}",
]
TERMS = st.lists(st.integers(-99, 99).filter(bool), min_size=4, max_size=7)


@pytest.mark.parametrize("layout", SPLIT)
@settings(max_examples=12)
@given(TERMS, st.integers(2, 3))
def test_no_remedy_gives_a_part_of_a_polynomial(layout, terms, at):
    text = layout.format(*halves(terms, at))
    assert followed(text) <= {tuple(terms)}, text


@settings(max_examples=100)
@given(
    TERMS, st.sampled_from(["{} {}", "{},{}", "{};{}", "n={} {}"]), st.sampled_from(["{} 7", "{},7", "{} x"]), st.data()
)
def test_no_remedy_takes_the_orders_for_coefficients(terms, row, spoilt, data):
    rows, at = [row.format(k, c) for k, c in enumerate(terms)], data.draw(st.integers(0, len(terms) - 1))
    text = "\n".join([*rows[:at], spoilt.format(rows[at]), *rows[at + 1 :]])
    for series in followed(text):  # the spoilt row may have a decimal comma
        assert [*series[:at], *series[at + 1 :]] == [*terms[:at], *terms[at + 1 :]], text
