import random

import mpmath
import pytest
import sympy
from gmpy2 import mpz
from sympy import Rational
from truth import distance

import symodm as so
from symodm._models.convolution import OnlineProduct, SharedFactor
from symodm._series.series import content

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
        (lambda: so.models.potential(x**2 + 1 / x**2, x, 2), "pole"),
        (lambda: so.models.potential(x**2, x, 2, dimension=3, l=-1), "l -1 is negative"),
        (lambda: so.models.potential(x**2, x, 2, dimension=0), "dimension 0 is too small"),
        (lambda: so.models.potential(x**2, x, 2, l=1), "no angular momentum"),
        (lambda: so.models.potential(x**2 + x**3, x, 2, dimension=3), "must be even"),
        (lambda: so.models.oscillator(3, 2, dimension=3), "must be even"),
        (lambda: so.models.wavefunction(x**2 + x**3, x, 2), "half_orders=True"),
        (lambda: so.models.wavefunction(x**2 + x**4, x, 2, n), "must be an integer"),
    ],
)
def test_bad_models(make, message):
    with pytest.raises(so.SymodmError, match=message):
        make()


@pytest.mark.parametrize(
    "V",
    [sympy.log(sympy.cosh(x)), sympy.tanh(x) ** 2, sympy.sin(x) ** 3 / x, x * sympy.atan(x), x / sympy.sin(x) - 1],
    ids=str,
)
def test_a_potential_is_its_taylor_polynomial(V):
    polynomial = V.series(x, 0, 9).removeO()
    assert so.models.potential(V, x, 3).coefficients == so.models.potential(polynomial, x, 3).coefficients


def test_three_dimensions_without_angular_momentum_are_the_odd_levels_of_one():
    V = x**2 + N * x**4 + x**6 / 7
    assert so.models.potential(V, x, 5, n, dimension=3) == so.models.potential(V, x, 5, 2 * n + 1)
    assert so.models.oscillator(6, 25, 2, dimension=3) == so.models.oscillator(6, 25, 5)


def test_a_symbolic_dimension_and_angular_momentum():
    d, m = sympy.symbols("d m")
    s = so.models.potential(x**2 / 2 + x**4, x, 6, n, dimension=d, l=m)
    assert s.subs({n: 2, d: 5, m: 3}) == so.models.oscillator(4, 6, 2, dimension=5, l=3)
    assert s.subs({n: 2, d: 1, m: 0}) == so.models.quartic(6, 4)
    assert s.subs({n: 0, m: 0}).coefficients[2] == sympy.expand(-d * (d + 2) * (2 * d + 5) / 8)


def test_a_radial_level_that_is_known_in_closed_form():
    """ψ = xˡ exp(−x²/2 − g x⁴/4) has E = l + d/2 in V = (x + g x³)²/2 − g (l + d/2 + 1) x²."""
    g, quanta = sympy.Symbol("g"), 2 + Rational(7, 2)
    square = sympy.Symbol("square", positive=True)
    s = so.models.potential(square * x**2 / 2 + x**4 + x**6 / 2, x, 6, dimension=7, l=2)
    energy = so.Series([0] * 7)
    for k, e in enumerate(s.coefficients):
        energy += so.Series.from_expr(g**k * e.subs(square, 1 - 2 * (quanta + 1) * g), g, 6)
    assert energy.coefficients == (quanta, 0, 0, 0, 0, 0, 0)


def test_a_potential_with_one_power_is_the_oscillator_with_all_that_is_known_of_it():
    assert so.models.potential(x**2 / 2 + x**4, x, 8) == so.models.quartic(8)
    assert so.models.potential(x**2 / 2 + sympy.I * x**3 / 6, x, 8) == so.models.cubic(8)


def extrapolated_action(E):
    """The limit of −k E_(k−1) / E_k, by Richardson's rule."""
    ratios = [(Rational(1, k), -k * E[k - 1] / E[k]) for k in range(len(E) - 7, len(E))]
    return sympy.interpolate(ratios, 0).evalf()


@pytest.mark.parametrize(
    "V",
    [
        x**2 * (1 - x) ** 2 / 2,
        x**2 * (1 - x) * (1 - x / 3),
        x**2 * (1 + x) * (1 - x / 3),
        3 * x**2 - x**4,
        2 * x**2 + x**3,
        x**2 / 2 + sympy.I * x**3 + x**4 / 3,
    ],
    ids=str,
)
def test_the_action_of_a_potential_is_that_of_its_coefficients(V):
    s = so.models.potential(V, x, 34)
    assert distance(extrapolated_action(s.coefficients), s.action) < 1e-3 * abs(s.action)


@pytest.mark.parametrize("V", [x**2 / 2 + x**3 + x**4, x**2 - x**3 + 2 * x**4], ids=str)
def test_a_complex_pair_of_actions(V):
    """With t_k = E_k / Γ(k + 1/2) ~ Re C (−A)**(−k), t_(k−1) + 2 Re A t_k + |A|² t_(k+1) tends to zero."""
    s = so.models.potential(V, x, 60)
    A, other = map(complex, content(s).known.actions)
    a, b, c = (complex(s.coefficients[k] / sympy.gamma(k + Rational(1, 2))) for k in (58, 59, 60))
    assert other == A.conjugate() != A
    assert abs(a + 2 * A.real * b + abs(A) ** 2 * c) < 3e-3 * (abs(a) + abs(A * b))


@pytest.mark.parametrize(
    ("V", "alpha", "beta", "growth"),
    [
        (x**2 / 2 + x**3 + x**4, "3/2", "1/3", 1),
        (x**2 / 2 + x**4 + x**6, "2", "1/2", 1),
        (x**2 / 2 + x**6, None, "1/2", 1),
        (N * x**2 + x**4, "3/2", "1/3", 1),
        (x**2 / 2 + 2 * x**3 + x**4 + x**6, None, None, 1),  # a deeper well takes the true level away
        (x**2 / 2 + x**4 - x**6, None, None, 1),
        (x**2 / 2 + x**4 + N * x**6, None, None, None),  # N may be 0
        (1 - sympy.cos(x), None, None, None),
    ],
    ids=str,
)
def test_a_potential_states_only_what_follows(V, alpha, beta, growth):
    s = so.models.potential(V, x, 2)
    assert (s.alpha, s.beta, s.growth) == (alpha and Rational(alpha), beta and Rational(beta), growth)
    assert s.action is None or V.has(x**3)


@pytest.mark.parametrize("level", [0, 1, 2, 5])
@pytest.mark.parametrize(
    ("V", "half_orders"),
    [(x**2 / 2 + x**4, False), (x**2 + N * x**6, False), (1 - sympy.cos(x), False), (2 * x**2 + x**3 + x**4, True)],
    ids=str,
)
def test_wave_functions_solve_their_equation_order_by_order(V, half_orders, level):
    stride, omega = (1 if half_orders else 2), sympy.sqrt(V.diff(x, 2).subs(x, 0))
    P = so.models.wavefunction(V, x, 4, level, half_orders=half_orders).coefficients
    E = so.models.potential(V, x, 4, level).coefficients

    def force(h):  # order √g**h of V − E, without the harmonic term
        term = V.diff(x, h + 2).subs(x, 0) * x ** (h + 2) / sympy.factorial(h + 2) if h else 0
        return term - (0 if h % 2 else E[h // 2])

    for k, p in enumerate(P):
        free = -p.diff(x, 2) / 2 + omega * x * p.diff(x) + omega * p / 2
        assert sympy.expand(free + sum(force(stride * i) * P[k - i] for i in range(k + 1))) == 0
        assert p.diff(x, level % 2).subs(x, 0) == int(k == 0)


def test_a_wave_function_sums_to_the_solution_of_its_equation():
    g, energy = Rational(1, 10), so.reference.energy(4, "1/10")
    true = mpmath.odefun(lambda t, y: [y[1], (t**2 + t**4 / 5 - 2 * energy) * y[0]], 0, [1, 0])(1)[0]
    r = so.resum(so.models.wavefunction(x**2 / 2 + x**4, x, 20).subs(x, 1), g)
    assert distance(r.value * mpmath.exp(-0.5), true) < 1e-8
