import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import I, Rational
from truth import distance

import symodm as so

x = so.rho


def series_with(expr):
    """A series whose last polynomial is `expr`."""
    wanted = sympy.Poly(expr, x).all_coeffs()[::-1]
    weights = so.polynomial(so.Series([1] * len(wanted), alpha=2, beta="-1/3"), len(wanted) - 1).all_coeffs()[::-1]
    return so.Series([c / w for c, w in zip(wanted, weights)], alpha=2, beta="-1/3")


def assert_rebuilds(p, zeros, digits):
    with mpmath.workdps(digits + 20):
        rebuilt, size = [mpmath.mpf(1)], [mpmath.mpf(1)]
        for z in zeros:
            rebuilt = [a - z * b for a, b in zip([*rebuilt, 0], [0, *rebuilt])]
            size = [a + abs(z) * b for a, b in zip([*size, 0], [0, *size])]
    assert len(zeros) == p.degree()
    for ours, scale, c in zip(rebuilt, size, p.monic().all_coeffs()):
        assert distance(ours, c, digits + 20) <= len(zeros) * scale * mpmath.mpf(10) ** -digits


@pytest.mark.parametrize(
    ("s", "derivative", "digits"),
    [
        (so.models.cubic(60), True, 30),
        (so.models.cubic_integral(100), False, 30),
        (so.models.oscillator(8, 25), True, 400),
    ],
    ids=["cubic", "integral", "octic"],
)
def test_zeros_rebuild_their_polynomial(s, derivative, digits):
    p, zeros = so.polynomial(s, s.order), so.zeros(s, s.order, derivative, digits)
    assert_rebuilds(p.diff() if derivative else p, zeros, digits)
    assert [z.real for z in zeros] == sorted((z.real for z in zeros), reverse=True)


@given(st.lists(st.fractions(-9, 9, max_denominator=5), min_size=1, max_size=8))
def test_real_zeros_are_exactly_real(tail):
    p = sympy.Poly([1, *map(Rational, tail)], x)
    zeros = so.zeros(series_with(p.as_expr()), p.degree())
    assert_rebuilds(p, zeros, 30)
    assert sum(isinstance(z, mpmath.mpf) for z in zeros) == len(p.real_roots())


@pytest.mark.parametrize(
    "expected",
    [
        [1, 1, 1],
        [Rational(1, 10**20), Rational(-1, 10**20)],
        [2, 2, 1 + I, 1 + I, 1 - I, 1 - I, 0, 0],
        [1 + Rational(1, 10**40), 1],
        [1 + I / 10**40, 1 - I / 10**40],
        [10**400, 1, Rational(1, 10**400)],
        list(range(25, 0, -1)),
        [sympy.pi, sympy.sqrt(2), sympy.sqrt(2), 1 + I],
    ],
    ids=["triple", "tiny", "mixed", "close", "nearly real", "wide", "Wilkinson", "irrational"],
)
@pytest.mark.slow
def test_hard_polynomials(expected):
    expected = list(map(sympy.sympify, expected))
    zeros = so.zeros(series_with(sympy.prod(x - z for z in expected)), len(expected), digits=50)
    assert len(zeros) == len(expected)
    assert all(distance(z, e) <= 1e-50 * distance(e, 0) for z, e in zip(zeros, expected))


def test_degenerate_polynomials():
    assert so.zeros(so.models.cubic(1), 1, derivative=True) == []
    with pytest.raises(so.SymodmError, match="zero everywhere"):
        so.zeros(so.Series([0, 0], alpha=2, beta=1), 1)
    with pytest.raises(so.SymodmError, match="limit"):
        so.zeros(so.models.cubic(3), 3, digits=10**7)
    with pytest.raises(so.SymodmError, match="subs"):
        so.zeros(so.Series([1, sympy.Symbol("N")], alpha=2, beta=1), 1)
