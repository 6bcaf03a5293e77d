import math

import mpmath
import pytest
import sympy
from sympy import Rational
from truth import covers, distance, level

import symodm as so


def taylor_about_infinity(power, count, radius):
    """The strong-coupling coefficients from the direct solver, by Cauchy's formula on a circle in g**(−1/α)."""
    s, points = so.models.oscillator(power, 0), 40
    with mpmath.workdps(70):
        values = []
        for j in range(points // 2 + 1):
            g = so.polar(radius**-s.alpha, -2 * sympy.pi * j * s.alpha / points)
            x = mpmath.mpf(radius.p) / radius.q * mpmath.expjpi(mpmath.mpf(2 * j) / points)
            values.append((x, so.reference.energy(power, g, digits=60) * mpmath.sqrt(x), 2 - (j in (0, points // 2))))
        return [sum(w * (e / x**n).real for x, e, w in values) / points for n in range(count)]


@pytest.mark.slow
def test_strong_coupling_of_the_quartic():
    results, truths = (
        so.strong_coupling(so.models.quartic(150), terms=23),
        taylor_about_infinity(4, 23, Rational(1, 4)),
    )
    assert all(covers(r, truth) for r, truth in zip(results, truths, strict=True))
    assert distance(results[22], truths[22]) < 1e-13 * abs(truths[22]) / 2


@pytest.mark.slow
def test_strong_coupling_of_the_cubic():
    results, truths = (
        so.strong_coupling(so.models.cubic(150), terms=21),
        taylor_about_infinity(3, 21, Rational(1, 30)),
    )
    assert distance(results[3], Rational(-1, 3)) < 1e-200 and results[5].value == 0 == results[5].error
    assert all(distance(r, truth) < r.error + 1e-31 for r, truth in zip(results, truths, strict=True))
    assert distance(results[20], truths[20]) < 1e-26 * abs(truths[20]) / 2


def test_the_plain_form_finds_the_exact_terms_too():
    s = so.models.cubic(60)
    with pytest.warns(so.ConvergenceWarning):  # ε_1 is zero, and so has no significant digit
        results = so.strong_coupling(so.Series(s.coefficients, alpha=s.alpha, beta=s.beta), terms=4)
    assert covers(results[3], Rational(-1, 3)) and distance(results[1], 0) < results[1].error < 1e-7


def test_strong_coupling_of_an_integral_and_with_a_leading_zero():
    s = so.models.integral(4, 40)
    truths = [
        sympy.gamma(Rational(2 * n + 1, 4)) / (-2) ** n / math.factorial(n) / sympy.sqrt(8 * sympy.pi) for n in range(5)
    ]
    for t in (s, so.Series([0, *s.coefficients], alpha=2, beta="3/4")):
        assert all(covers(r, truth) and r.error < 1e-10 for r, truth in zip(so.strong_coupling(t, 5), truths))


@pytest.mark.slow
def test_level_crossings():
    cubic, quartic = so.branch_points(so.models.cubic(55))[0], so.branch_points(so.models.quartic(55))[0]
    assert abs(complex(cubic) ** 2 + 1.3510415966) < 1e-8 / 2 and cubic.error < 1e-7
    assert abs(cubic.g.angle) == 5 * sympy.pi / 4 and float(cubic.g.modulus) == pytest.approx(1.3510415966**-1.25)
    assert abs(complex(quartic) - (-6.657058633 - 3.444247229j)) < min(1e-5 / 2, quartic.error)


@pytest.mark.slow
def test_two_levels_share_their_crossing_and_an_entire_function_has_none():
    other = so.branch_points(so.models.quartic(55, level=2))[0]
    assert abs(complex(other) - (-6.657058633 - 3.444247229j)) < other.error < 0.05
    assert so.branch_points(so.models.cubic_integral(40)) == []


def test_large_order_of_the_cubic():
    law = so.large_order(so.Series(so.models.cubic(60).coefficients))
    assert covers(law.action, Rational(24, 5)) and law.action.error < 1e-8
    assert covers(law.b, Rational(-1, 2)) and law.b.error < 1e-6 and covers(law.growth, 1)
    assert covers(law.amplitude, -6 / sympy.pi ** Rational(3, 2) / sympy.sqrt(Rational(24, 5)))


@pytest.mark.parametrize(
    ("term", "action", "b", "amplitude", "growth"),
    [
        (lambda k: 3 * sympy.factorial(k + 2) * 5**k + sympy.factorial(k) * 5**k, Rational(-1, 5), 2, 3, 1),
        (lambda k: sympy.factorial(2 * k) / (-7) ** k if k > 1 else 0, 7, 0, 1, 2),
        (lambda k: Rational(1, k * 2**k) if k else 0, -2, -1, 1, 0),
    ],
)
def test_large_order_of_closed_forms(term, action, b, amplitude, growth):
    law = so.large_order([term(k) for k in range(30)])
    assert all(covers(r, truth) for r, truth in zip(vars(law).values(), (action, b, amplitude, growth)))


def test_large_order_of_short_and_irregular_series():
    with pytest.warns(so.ConvergenceWarning):
        short = so.large_order(so.models.quartic(8).coefficients).action
        assert not so.large_order([math.factorial(k) * (-1) ** sympy.primepi(k) for k in range(20)]).action.converged
    assert distance(short, Rational(1, 3)) < min(short.error, 0.05)
    with pytest.raises(so.SymodmError, match="too few"):
        so.large_order([1, 2, 3])


def test_a_zero_and_its_slope():
    s = so.models.quartic(25)
    star = so.find_zero(s - "0.8037706512342737693540859647(0)", 1.3)
    step = Rational(1, 10**10)
    slope = distance(so.reference.energy(4, 1 + step), so.reference.energy(4, 1 - step)) * 5 * 10**9
    assert covers(star, 1) and star.error < 1e-5 and covers(star.slope, slope)
    assert covers(so.resum(s, star), level(4, "1"))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: so.find_zero(so.models.quartic(12), 1), "no zero"),
        (lambda: so.find_zero(so.models.quartic(12), 0), "near"),
        (lambda: so.strong_coupling([1, 2, 3]), "alpha"),
        (lambda: so.branch_points(so.models.quartic(5)), "too few"),
        (lambda: so.fit_rho(so.models.quartic(5)), "too few"),
        (lambda: so.fit_error(so.models.quartic(25), -1), "positive"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(so.SymodmError, match=message):
        call()


def test_a_wrong_alpha_is_named_beside_the_terms_that_rest_on_it():
    terms = so.models.integral(4, 16).coefficients
    wrong, right = (so.strong_coupling(so.Series(terms, alpha=a, beta="-1/4"), 2)[1] for a in ("3/2", 2))
    assert "check alpha" in " ".join(wrong.notes) and not right.notes
