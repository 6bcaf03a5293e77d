"""Exact Padé approximants, against their defining equations."""

import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symodm as so


@settings(max_examples=40)
@given(st.lists(st.integers(-1, 1), min_size=8, max_size=8), st.integers(0, 4), st.integers(0, 4))
def test_degenerate_blocks_give_the_reduced_solution(tail, top, bottom):
    """Any solution of the linear equations is the same quotient."""
    terms, found = [1, *tail], so.pade(so.Series([1, *tail], exact=True), top, bottom)
    rows = [terms[k - j] if k >= j else 0 for k in range(top + 1, top + bottom + 1) for j in range(bottom + 1)]
    q = list(sympy.Matrix(bottom, bottom + 1, rows).nullspace()[0])
    p = [sum(q[j] * terms[k - j] for j in range(min(k, bottom) + 1)) for k in range(top + 1)]
    p, q = (sympy.Poly(x[::-1], found.numerator.gen) for x in (p, q))
    assert (found.numerator * q - found.denominator * p).is_zero and found.denominator.eval(0) != 0
