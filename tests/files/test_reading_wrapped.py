"""A line break inside an expression means nothing, wherever it falls."""

import re
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from test_reading import outcome

import symodm as so

WHOLE = st.integers(-9, 9) | st.integers(-(10**40), 10**40)
COEFFICIENTS = st.lists(WHOLE.map(Fraction) | st.builds(Fraction, WHOLE, st.integers(1, 10**9)), min_size=3, max_size=7)
TOKEN = re.compile(r"\s*(?:\d+\.\d*(?:e[-+]\d+)?|\d+|[a-zA-Z]+|\*\*|:=|\S)")

#: How a program writes the term p/q x^k, without its sign.
TERMS = [
    "{p}/{q}*{x}^{k}",
    "{p}*{x}**{k}/{q}",
    "({p} {x}^{k})/{q}",
    "{p}/{q} {x}^{k}",
    "{p}0*10^-1/{q}*{x}^{k}",
    "0.{p}*10^{digits}/{q} {x}^{k}",
    "{p}.0e+00/{q}*pow({x},{k})",
]
FRAMES = ["{}", "F = {};", "f := {}:", "Out[1]= {} + O[{x}]^{cut}", "{} + O({x}^{cut})"]


@st.composite
def polynomials(draw):
    terms, x, term = draw(COEFFICIENTS), draw(st.sampled_from(["g", "x", "eps"])), draw(st.sampled_from(TERMS))
    terms[-1], space = terms[-1] or Fraction(1), draw(st.sampled_from(["", " "]))
    parts = []
    for k, c in enumerate(terms):
        p, q = abs(c.numerator), c.denominator
        written = term.format(p=p, q=q, x=x, k=k, digits=len(str(p))) if k else str(abs(c))
        parts += [f"{space}{'-' if c < 0 else '+'}{space}{written}"] * bool(c)
    body = "".join(draw(st.sampled_from([parts, parts[::-1]]))).lstrip(" +")
    return terms, draw(st.sampled_from(FRAMES)).format(body, x=x, cut=len(terms))


@st.composite
def lists(draw):
    terms, frame = draw(COEFFICIENTS), draw(st.sampled_from(["{{{}}}", "c = [{}];", "[{}]"]))
    return terms, frame.format(", ".join(map(str, terms)))


def wrapped(text, rng):
    """With breaks between tokens, and with a backslash inside long integers."""
    tokens, indent, chance = TOKEN.findall(text), rng.choice(["", " ", "      "]), rng.choice([0.05, 0.2, 0.6])
    label = len(TOKEN.findall("Out[1]=")) * text.startswith("Out")
    for j, token in enumerate(tokens):
        if re.search(r"\d{9}$", token) and rng.random() < chance:
            at = len(token) - rng.randint(1, 8)
            token = f"{token[:at]}\\\n{indent}{token[at:]}"
        tokens[j] = f"\n{indent}{token.lstrip()}" if j >= max(label, 1) and rng.random() < chance else token
    return "".join(tokens)


@settings(max_examples=300)
@given(polynomials() | lists(), st.randoms(use_true_random=True))
def test_a_break_at_any_token_changes_nothing(sample, rng):
    terms, text = sample
    text = wrapped(text, rng)
    series, messages = outcome(text, exact=True)
    if re.match(r"\w+ :?= [-+\d./ ]+\n *[a-z]", text):  # as in N = 3 above g + g^2, the first line may be a setting
        assert series == so.Series(terms, exact=True) or messages, text
    else:
        assert series == so.Series(terms, exact=True), text


@pytest.mark.parametrize("width", [30, 47, 72, 80])
@given(polynomials())
def test_a_terminal_may_cut_anywhere(width, sample):
    terms, text = sample
    text = "\n".join(text[at : at + width] for at in range(0, len(text), width))
    series, messages = outcome(text, exact=True)
    assert series == so.Series(terms, exact=True) or (series is None and messages), text
