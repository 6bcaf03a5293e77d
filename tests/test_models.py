import random

import pytest
import sympy
from gmpy2 import mpz
from sympy import Rational
from truth import distance

import symodm as so
from symodm._exact.convolution import OnlineProduct, SharedFactor

n, x, N = sympy.symbols("n x N")


def rayleigh_schroedinger(power, order, level):
    """The levels of p²/2 + x²/2 + c xᴺ in powers of c, by matrix perturbation theory in the states (a†)ʲ|0>."""

    def times_x(state):  # up to 1/√2
        result = {}
        for j, c in state.items():
            result[j + 1] = result.get(j + 1, 0) + c
            result[j - 1] = result.get(j - 1, 0) + j * c
        return result

    states, energies = [{level: Rational(1)}], [level + Rational(1, 2)]
    for k in range(1, order + 1):
        source = states[-1]
        for _ in range(power):
            source = times_x(source)
        energies.append(source.get(level, 0))
        lower = lambda j, k=k: sum(energies[i] * states[k - i].get(j, 0) for i in range(1, k))  # noqa: E731
        states.append({j: (lower(j) - c) / (j - level) for j, c in source.items() if j != level and j >= 0})
    return [e / sympy.sqrt(2) ** (power * k) for k, e in enumerate(energies)]


@pytest.mark.parametrize("power", [3, 4, 5, 6, 7, 8, 11])
@pytest.mark.parametrize("level", [0, 3])
def test_oscillators_against_matrix_perturbation_theory(power, level):
    if power % 2:
        c = sympy.I / sympy.factorial(power)
        expected = [e * c**k for k, e in enumerate(rayleigh_schroedinger(power, 12, level))][::2]
    else:
        expected = rayleigh_schroedinger(power, 6, level)
    assert list(so.models.oscillator(power, 6, level).coefficients) == expected


def test_the_blocked_recurrence_equals_the_plain_one_at_high_order():
    assert so.models.quartic(45, 2).coefficients == so.models.potential(x**2 / 2 + x**4, x, 45, 2).coefficients
    plain = so.models.potential(x**2 / 2 + x**3 / 6, x, 50, 1).coefficients
    assert so.models.cubic(50, 1).coefficients == tuple(c * (-1) ** k for k, c in enumerate(plain))


@pytest.mark.parametrize("block", [2, 3, 7])
def test_online_product(block):
    rng = random.Random(block)
    e, y = ([mpz(rng.randint(-(10**30), 10**30)) for _ in range(40)] for _ in range(2))
    shared = SharedFactor(block)
    product = OnlineProduct(shared)
    for k in range(40):
        shared.terms.append(e[k])
        assert product.push(y[k]) == sum(e[i] * y[k - i] for i in range(k + 1))


@pytest.mark.parametrize("power", [3, 4, 5, 6])
def test_integrals_are_gaussian_moments(power):
    c = sympy.I / sympy.factorial(power) if power % 2 else 1
    orders = range(0, 10, 2) if power % 2 else range(5)
    expected = [(-c) ** j * sympy.factorial2(power * j - 1) / sympy.factorial(j) for j in orders]
    assert list(so.models.integral(power, 4).coefficients) == expected


@pytest.mark.parametrize("model", [so.models.oscillator, so.models.integral])
@pytest.mark.parametrize("power", [3, 4, 5, 6, 8])
def test_the_stated_asymptotics_are_those_of_the_coefficients(model, power):
    s = model(power, 40)
    law = so.large_order(s.coefficients)
    assert distance(law.action, s.action) < 1e-4 * s.action
    assert distance(law.growth, s.growth) < 1e-2


def test_a_symbolic_level():
    s = so.models.cubic(5, level=n)
    assert s.coefficients[1] == (30 * n**2 + 30 * n + 11) / 288
    assert s.subs(n, 4) == so.models.cubic(5, level=4)


def test_potentials():
    expected = tuple(map(Rational, ["1/2", "-5/8", "135/32", "6661/128"]))
    assert so.models.potential(x**2 / 2 + x**3 + x**4, x, 3).coefficients == expected
    morse = so.models.potential((1 - sympy.exp(-x)) ** 2 / 2, x, 4, level=n)
    assert morse.coefficients == (n + Rational(1, 2), sympy.expand(-((n + Rational(1, 2)) ** 2) / 2), 0, 0, 0)
    assert so.models.potential(x**2 + N * x**4, x, 1).coefficients == (sympy.sqrt(2) / 2, 3 * N / 8)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: so.models.cubic(5, level=-1), "level -1 is negative"),
        (lambda: so.models.cubic(5, level=0.5), "integer"),
        (lambda: so.models.cubic(10**6), "limit"),
        (lambda: so.models.oscillator(2, 5), "power"),
        (lambda: so.models.potential(x + x**2, x, 2), "slope"),
        (lambda: so.models.potential(x**4, x, 2), "harmonic"),
        (lambda: so.models.potential(-(x**2), x, 2), "harmonic"),
        (lambda: so.models.potential(sympy.cosh(x), x, 2), "subtract"),
        (lambda: so.models.potential(x**2 + abs(x) ** 3, x, 2), "analytic"),
        (lambda: so.models.potential("x**2", x, 2), "sympy"),
    ],
)
def test_bad_models(make, message):
    with pytest.raises(so.SymodmError, match=message):
        make()
