import pytest
import sympy
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational

import symodm as so
from symodm import lam, rho
from symodm._odm.mapping import ShiftedMapping, StandardMapping

fractions = st.fractions(-4, 4, max_denominator=7)
alphas = st.fractions("8/7", 5, max_denominator=7)
series = st.builds(so.Series, st.lists(fractions, min_size=1, max_size=5), alpha=alphas, beta=fractions)


def by_sympy(s, zeta):
    terms = ((1 - lam) ** (s.alpha * s.beta) * zeta**n for n in range(s.order + 1))
    slopes = (sympy.series(term, lam, 0, s.order + 1).coeff(lam, s.order) for term in terms)
    return sum(c * rho**n * slope for n, (c, slope) in enumerate(zip(s.coefficients, slopes)))


@settings(max_examples=12)
@given(series)
def test_polynomials_equal_sympys_expansion(s):
    assert so.polynomial(s, s.order).as_expr() == by_sympy(s, lam / (1 - lam) ** s.alpha)


def test_other_mappings_equal_sympys_expansion():
    s = so.models.quartic(3)
    shifted, own = (1 - lam) ** -s.alpha - 1, lam * (2 + lam) / (1 - lam) ** s.alpha
    assert so.polynomial(s, 3, mapping="shifted").as_expr() == by_sympy(s, shifted)
    assert so.polynomial(s, 3, mapping=rho * shifted) == so.polynomial(s, 3, mapping="shifted")
    assert so.polynomial(s, 3, mapping=rho * own).as_expr() == by_sympy(s, own)


@given(series, st.fractions("1/9", 9, max_denominator=9), st.sampled_from([StandardMapping, ShiftedMapping]))
def test_the_integer_kernel_equals_the_polynomials(s, at, kind):
    name = "standard" if kind is StandardMapping else "shifted"
    values = kind(s._data.known.alpha).transform(s._data.terms, mpq(str(s.alpha * s.beta)), mpq(str(at)))
    expected = [so.polynomial(s, k, mapping=name).eval(Rational(at)) for k in range(s.order + 1)]
    assert [Rational(int(top), int(bottom)) for top, bottom in values] == expected


def test_the_approximant_reproduces_the_series():
    s = so.models.cubic(3)
    difference = so.approximant(s) - s.as_expr(rho * lam / (1 - lam) ** s.alpha)
    assert sympy.series(difference, lam, 0, 4).removeO().expand() == 0


def test_parameters_and_constants_stay_symbolic():
    N = sympy.Symbol("N")
    s = so.Series([1, N + sympy.zeta(3), sympy.I], alpha=2, beta="1/2")
    assert so.polynomial(s, 2).gens == (rho,)
    assert so.polynomial(s, 2).as_expr().expand() == by_sympy(s, lam / (1 - lam) ** 2).expand()


@pytest.mark.parametrize(
    "mapping",
    [
        "other",
        rho * lam,
        rho**2 * lam / (1 - lam) ** 2,
        rho / (1 - lam) ** 2,
        -lam / (1 - lam) ** 2,
        lam / (1 - lam),
    ],
)
def test_bad_mappings(mapping):
    with pytest.raises(so.SymodmError):
        so.polynomial(so.models.quartic(3), 2, mapping=mapping)


def test_polynomials_need_the_exponents_and_the_order():
    for s, k, message in [
        (so.Series([1, 2]), 1, "alpha"),
        (so.Series([1, 2], alpha=2), 1, "beta"),
        (so.models.cubic(2), 3, "beyond"),
    ]:
        with pytest.raises(so.SymodmError, match=message):
            so.polynomial(s, k)


def test_sympy_prints_a_long_approximant_in_full():
    approximant = so.approximant(so.models.quartic(6))
    assert sympy.latex(approximant) == sympy.latex(sympy.Mul(*approximant.args))
