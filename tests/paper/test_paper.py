"""The values of Zinn-Justin and Jentschura, with the corrections of docs/errata.md."""

import math

import pytest
import sympy
from sympy import Rational
from truth import TRUE, distance, level

import symodm as so
from symodm import rho

INTEGRAL, CUBIC = so.models.cubic_integral(60), so.models.cubic(55)
LAW = so.ODM(rho=lambda k: (4.895690188 - 3.02 * k**-0.4) * 4.8 / k)


def agrees(value, printed):
    """To one unit in the last printed place."""
    return distance(value, printed) <= 10.0 ** -len(printed.partition(".")[2])


def test_series_and_polynomials():
    assert CUBIC.coefficients[:4] == tuple(map(Rational, ["1/2", "11/288", "-155/13824", "39709/5971968"]))
    assert so.polynomial(INTEGRAL, 1).as_expr() == Rational(1, 2) - 5 * rho / 24
    assert so.polynomial(INTEGRAL, 2).as_expr() == Rational(3, 8) - 35 * rho / 48 + 385 * rho**2 / 1152


@pytest.mark.parametrize(
    ("alpha", "mu", "lam"),
    [
        ("3/2", "4.0312335030", "-0.2429640300"),
        (2, "4.4668461275", "-0.2136524524"),
        (2.5, "4.8956901865", "-0.1896450439"),
        (3, "5.3168634292", "-0.1699396648"),
        (4, "6.1359656420", "-0.14003129119"),
    ],
)
def test_table_one(alpha, mu, lam):
    critical = so.critical_mu(alpha)
    assert agrees(critical.mu, mu) and agrees(critical.lam, lam)
    assert abs(so.saddles(alpha, critical.mu)[0].sigma) < 1e-28


@pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")
@pytest.mark.parametrize(
    ("k", "real", "imaginary", "value"),
    [
        (1, "2.4", "0.0", "1.15709373"),
        (2, "1.0909", "0.0", "1.26825944"),
        (3, "0.7058", "0.1866", "1.18358984"),
        (4, "0.5894", "0.2633", "1.08048484"),
    ],
)
def test_first_approximants_of_the_integral(k, real, imaginary, value):
    r = so.resum(INTEGRAL, so.oo, so.ODM(rho="stationary"), order=k)
    assert agrees(r.rho.real, real) and agrees(r.rho.imag, imaginary) and agrees(r.value, value)


@pytest.mark.parametrize(
    ("k", "real", "imaginary"),
    [
        *[
            (5, "4.13851", "0.00000"),
            (10, "4.3300", "0.00000"),
            (15, "4.35518", "0.71749"),
            (20, "4.4210", "0.4544"),
        ],
        *[
            (25, "4.4954", "0.2984"),
            (30, "4.5365", "0.2260"),
            (35, "4.54721", "0.1800"),
            (40, "4.5509", "0.4522"),
        ],
        *[
            (45, "4.5580", "0.3706"),
            (50, "4.5698", "0.57702"),
            (55, "4.58149", "0.25466"),
            (60, "4.5884", "0.44115"),
        ],
    ],
)
def test_table_two(k, real, imaginary):
    tau = 1.5 * k * so.zeros(INTEGRAL, k, derivative=True)[0]
    assert agrees(tau.real, real) and agrees(tau.imag, imaginary)


def test_the_other_zeros_in_the_errata():
    taus = [7.5 * complex(z) for z in so.zeros(INTEGRAL, 5, derivative=True)]
    assert taus == pytest.approx([4.13851, 3.30959 + 2.24558j, 3.30959 - 2.24558j, 1.65611], abs=1e-5)
    for k, tau in ((15, "4.3450"), (55, "4.57629")):
        assert agrees(1.5 * k * next(z for z in so.zeros(INTEGRAL, k, derivative=True) if not z.imag), tau)


@pytest.mark.parametrize(("k", "root"), [(10, "0.6153"), (30, "0.6989"), (60, "0.7324")])
def test_errors_with_the_zeros(k, root):
    limit = TRUE["integral", 3, 0, "inf@0"]
    assert agrees((distance(so.resum(INTEGRAL, so.oo, so.ODM("stationary"), k), limit) / abs(limit)) ** (1 / k), root)


def test_saddles():
    balance = so.balanced_mu(3)
    real, upper, lower = so.saddles(3, balance.mu)
    assert agrees(balance.mu, "4.62987613") and agrees(balance.rate, "0.775") and agrees(real.lam, "-0.1897168")
    assert agrees(upper.lam.real, "0.8448584") and agrees(upper.lam.imag, "1.386261") and lower.lam.imag < 0
    assert distance(upper.rate, real.rate) < 1e-28
    assert agrees(1e9 * so.saddles(3, 1e9)[0].lam, "-1.0000000")
    quartic = so.balanced_mu(2)  # there the two saddles have the product −1, and σ = −2/μ
    assert distance(quartic.sigma, -2 / quartic.mu) < 1e-15


def test_the_balance_below_alpha_two():
    """At α = 3/2 the saddles are the real zeros of a cubic in y = √(1−λ), and the next one has y < −1."""
    balance, y = so.balanced_mu("3/2"), sympy.Symbol("y")
    mu = Rational(float(balance.mu))
    far = float(min(sympy.real_roots(y * (3 - y**2) / 2 + mu * (1 - y**2))))
    assert far**3 / ((1 - far**2) * mu) - math.log(far**2 - 1) == pytest.approx(float(balance.sigma))


@pytest.mark.parametrize("alpha", ["11/10", "5/4", "2.37", 4, "13/2", 30])
def test_saddles_for_any_alpha(alpha):
    a = float(Rational(alpha))
    for saddle in so.saddles(alpha, so.balanced_mu(alpha).mu):
        z, mu = complex(saddle.lam), float(saddle.mu)
        assert abs((1 - z) ** (a - 1) * (1 + (a - 1) * z) / (z * mu) + 1) < 1e-10


@pytest.mark.parametrize(
    ("g", "k", "real", "imaginary"),
    [
        (1, 55, "0.53078175930417667113565", "0.0"),
        ("288/49", 55, "0.6127381063891", "0.0"),
        ("288/49", 54, "0.6127381063888", "0.0"),
        (-21.6, 55, "0.5540544", "0.351399"),
        (-5, 55, "0.4338906", "0.1838582"),
        (-1, 55, "0.4425200442", "0.015517927"),
        (so.oo, 54, "0.3725485", "0.0"),
        (so.oo, 55, "0.3725777", "0.0"),
    ],
)
def test_the_oscillator_with_the_papers_law(g, k, real, imaginary):
    value = so.resum(CUBIC, g, LAW, order=k).value
    assert agrees(value.real, real) and agrees(value.imag, imaginary)


def test_the_odd_even_average_at_five():
    assert distance(so.resum(CUBIC, 5, LAW).history[-1].average, "0.60168393320519") < 6e-14


@pytest.mark.slow
def test_corrected_true_values():
    assert agrees(so.resum(CUBIC, so.oo).value, "0.37254579045220709825")
    value = so.resum(CUBIC, -21.6).value
    assert agrees(value.real, "0.5540535185") and agrees(value.imag, "0.3514017776")
    assert agrees(abs(so.branch_points(CUBIC)[0].value), "1.16234")


def test_the_instanton_formula():
    def excess(k):
        leading = (
            (-1) ** (k + 1)
            * 6
            * sympy.pi ** Rational(-3, 2)
            * sympy.gamma(k + Rational(1, 2))
            * Rational(5, 24) ** (k + Rational(1, 2))
        )
        return float(CUBIC.coefficients[k] / leading - 1 + Rational(169, 576) * Rational(24, 5) / (k - Rational(1, 2)))

    assert all(abs(excess(k)) < 3 / k**2 for k in (35, 45, 55))


@pytest.mark.slow
def test_the_papers_fits():
    assert distance(so.fit_rho(INTEGRAL).mu, "4.65") < 0.03
    assert distance(so.fit_error(INTEGRAL).rate, "0.78") < 0.02
    free, law = so.fit_rho(CUBIC), so.fit_error(CUBIC)
    assert distance(free.mu, "5.5") < 0.2 and distance(free.correction, "6.0") < 0.5
    assert distance(law.C, "-0.292") < law.C.error < 0.1 and law.frequency == pytest.approx(4.02, abs=0.02)
    assert all(
        abs(law(k) - error) < 0.3 * law.amplitude * math.exp(float(law.C) * k**0.6) for k, error in law.points[-20:]
    )


@pytest.mark.slow
def test_the_domain_of_convergence():
    domain = so.convergence_domain(CUBIC)
    assert domain.bound == pytest.approx(-0.083, abs=0.01)
    assert all(g in domain for g in (0, 1, -1, so.oo, "1/10@6/5"))
    assert not any(g in domain for g in ("1@3/2", "100@5/2", "0.6865@13/10"))
    assert "1@7" in so.convergence_domain(INTEGRAL)


def test_plain_odm_reaches_its_digits():
    assert distance(so.resum(CUBIC, 1, "odm"), level(3, "1")) < 1e-19 / 2
    assert distance(so.resum(so.models.quartic(55), so.oo, "odm"), level(4, "inf")) < 1e-11 / 2
    r = so.resum(so.models.cubic_integral(200), so.polar(2, 2 * sympy.pi), so.ODM("asymptotic"))
    assert distance(r, TRUE["integral", 3, 0, "2@2"]) < min(1e-14 / 2, r.error)
