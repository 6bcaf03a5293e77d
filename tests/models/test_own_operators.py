"""Series of a user's own operators, against exact identities, other recurrences and diagonalisation."""

import numpy as np
import pytest
import scipy.sparse
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Matrix, Rational, diag, eye, sqrt
from sympy.physics.quantum import Dagger
from sympy.physics.quantum.boson import BosonOp
from truth import covers, honest, subject

import symodm as so
from symodm.models import hamiltonian, potential

pytestmark = pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")

a, b = BosonOp("a"), BosonOp("b")
NUMBER, X = Dagger(a) * a, (a + Dagger(a)) / sqrt(2)
FLIP, SPIN = Matrix([[0, 1], [1, 0]]), diag(1, -1)
g, x, y, z = sympy.symbols("g x y z")
WELL = (x**2 + y**2) / 2


def symmetric(seed, size):
    entries = np.random.default_rng(seed).integers(-3, 4, (size, size))
    return entries + entries.T


def assert_within_rounding(floats, exact):
    for c, sigma, truth in zip(floats.coefficients, floats.uncertainties, exact.coefficients, strict=True):
        assert abs(sympy.N(c - truth, 30)) <= 3 * sigma + 1e-25 and sigma <= 1e-9 * abs(truth) + 1e-11


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.lists(st.integers(0, 3), min_size=2, max_size=4), st.data())
def test_a_level_solves_the_characteristic_equation(seed, energies, data):
    H0, V, W = diag(*energies), Matrix(symmetric(seed, len(energies))), Matrix(symmetric(seed + 1, len(energies)))
    level = data.draw(st.integers(0, len(energies) - 1))
    s = hamiltonian(H0, [V, W], 6, level)
    truth = np.linalg.eigvalsh(np.array((H0 + g * V + g**2 * W).subs(g, 1e-4), float))[level]
    assert float(s.as_expr().subs(g, Rational(1, 10**4)).evalf(30)) == pytest.approx(truth, abs=1e-13)
    tiny = Rational(1, 10**12)
    energy = s.as_expr().subs(g, tiny).evalf(150)
    assert abs((H0 + tiny * V + tiny**2 * W).charpoly(x).as_expr().subs(x, energy)) < 1e-70
    assert_within_rounding(hamiltonian(np.array(H0, float), [np.array(V, float), np.array(W, float)], 6, level), s)


def test_symbols_stay_symbols():
    s = hamiltonian(Matrix([[x, 1], [1, -x]]), z * SPIN, 3)
    assert sympy.simplify(s.as_expr() - (-sqrt((x + g * z) ** 2 + 1)).series(g, 0, 4).removeO()) == 0
    omega, delta = sympy.symbols("omega Delta", positive=True)
    rabi = hamiltonian(omega * NUMBER * eye(2) + delta * SPIN / 2, FLIP * (a + Dagger(a)), 4)
    assert rabi.coefficients == (-delta / 2, 0, -1 / (delta + omega), 0, -delta / (omega * (delta + omega) ** 3))


def test_a_perturbation_that_is_not_hermitian():
    s = hamiltonian(SPIN, sympy.I * FLIP, 8, 1, observable=SPIN)
    assert s.coefficients == so.Series.from_expr(1 / sqrt(1 - g**2), g, 8).coefficients
    assert_within_rounding(hamiltonian(np.diag([1.0, -1]), 1j * np.array(FLIP, float), 8, 1, observable=SPIN), s)


@pytest.mark.parametrize("level", [0, 3])
def test_the_oscillators_as_bosons(level):
    H0 = NUMBER + Rational(1, 2)
    quartic = hamiltonian(H0, X**4, 20, level)
    assert quartic.coefficients == so.models.quartic(20, level).coefficients
    assert (quartic.alpha, quartic.beta, quartic.growth) == (Rational(3, 2), Rational(1, 3), 1)
    assert hamiltonian(H0, sympy.I * X**3 / 6, 20, level).coefficients[::2] == so.models.cubic(10, level).coefficients


def test_floats_do_not_overflow():
    assert_within_rounding(hamiltonian(NUMBER + 0.5, X**4, 200), so.models.quartic(200))
    for unit in (1e-40, 1e40):
        s, plain = (hamiltonian(np.diag([0.0, 1, 3]), symmetric(1, 3) * c, 40) for c in (unit, 1.0))
        assert float(s[40] / plain[40] / Rational(unit) ** 40) == pytest.approx(1, rel=1e-12)


def test_a_resonance_that_rounding_hides():
    H0, V = (0.1 + 0.2) * NUMBER + 0.3 * Dagger(b) * b, Dagger(a) * b + Dagger(b) * a
    assert [float(c) for c in hamiltonian(H0, V, 4, 1).coefficients] == pytest.approx([0.3, -1, 0, 0, 0], abs=1e-14)


def test_a_symbol_in_the_hessian():
    k = sympy.Symbol("k", positive=True)
    s = potential(WELL + k * x * y + x**4, (x, y), 1).subs(k, Rational(3, 5))
    assert sympy.simplify(s.as_expr() - potential(WELL + 3 * x * y / 5 + x**4, (x, y), 1).as_expr()) == 0


def test_single_precision_is_as_uncertain_as_that():
    V = symmetric(2, 4) / 7
    s, sharp = hamiltonian(np.diag([0, 1, 2, 5]), V.astype(np.float32), 8), hamiltonian(np.diag([0, 1, 2, 5]), V, 8)
    assert all(abs(s[k] - sharp[k]) <= 3 * s.uncertainties[k] <= 1e-4 * abs(s[k]) for k in range(1, 9))


@pytest.mark.parametrize(("splitting", "level"), [(Rational(2, 5), 0), (Rational(2, 5), 3), (1, 1), (1, 2)])
def test_the_rabi_model(splitting, level):
    H0, V = NUMBER * eye(2) + splitting * SPIN / 2, FLIP * (a + Dagger(a))
    for observable in (None, SPIN):
        r = so.resum(hamiltonian(H0, V, 24, level, observable=observable), "1/10")
        assert abs(r.value - so.reference.hamiltonian(H0, V, "1/10", level, observable=observable)) < r.error + 1e-10
        assert r.error < 1e-8


def test_jaynes_and_cummings():
    H0, V = NUMBER * eye(2) + SPIN / 2, Matrix([[0, a], [Dagger(a), 0]])
    assert so.resum(hamiltonian(H0, V, 6, 3), 5).error < 1e-40
    assert hamiltonian(H0, V, 3, 3).coefficients == (Rational(3, 2), -sqrt(2), 0, 0)
    rest = Matrix([[0, Dagger(a)], [a, 0]])
    r = so.resum(hamiltonian(H0 + V / 5, rest, 14, 1), "1/5")
    assert abs(r.value - so.reference.hamiltonian(H0 + V / 5, rest, "1/5", 1)) < r.error + 1e-10 < 1e-7


@pytest.mark.parametrize("level", [0, 1, 2])
def test_hellmann_and_feynman(level):
    H0, V = diag(0, 0, 0, 1, 2), Matrix(symmetric(3, 5))
    V[:3, :3] = diag(1, 1, 2)  # two states part only at the second order
    assert (
        hamiltonian(H0, V, 5, level, observable=V).coefficients
        == hamiltonian(H0, V, 6, level).derivative().coefficients
    )
    in_floats = hamiltonian(np.array(H0, float), V, 5, level, observable=V)
    assert_within_rounding(in_floats, hamiltonian(H0, V, 5, level, observable=V))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_a_matrix_level_passes_its_avoided_crossings(seed):
    H0, V, level = np.diag([0, 1, 3, 4, 7]), symmetric(seed, 5), seed + 1
    for coupling, r in zip([0.1, 1, 30], sums := so.resum(hamiltonian(H0, V, 12, level), [0.1, 1, 30])):
        assert honest(r, so.reference.hamiltonian(H0, V, coupling, level))
    assert sums[-1].converged


def test_a_level_keeps_its_symmetry_at_strong_coupling():
    turn = Matrix([[3, 0, 4], [0, 5, 0], [-4, 0, 3]]) / 5
    H0, V = (turn * m * turn.T for m in (diag(0, 2, 1), Matrix([[0, 1, 0], [1, 0, 0], [0, 0, -3]])))
    assert float(hamiltonian(H0, V, 6).values[0].value) == pytest.approx(-1)


def ising_chain(sites):
    def on(site, matrix):
        return scipy.sparse.kron(
            scipy.sparse.kron(scipy.sparse.eye(2**site), matrix), scipy.sparse.eye(2 ** (sites - site - 1))
        )

    flips, spins = ([on(i, np.array(m, float)) for i in range(sites)] for m in (FLIP, SPIN))
    return -sum(flips), -sum(spins[i] @ spins[i - 1] for i in range(sites))


@pytest.mark.parametrize("cheap", [1e9, 0], ids=["factored", "iterated"])
def test_a_large_sparse_matrix_that_is_not_diagonal(cheap, monkeypatch):
    monkeypatch.setattr("symodm._models.operators.large_sparse._CHEAP", cheap)
    ground, excited = (hamiltonian(*ising_chain(9), 6, level) for level in (0, 1))
    exact = [-9, 0, Rational(-9, 4), 0, Rational(-9, 64), 0, Rational(-9, 256)]
    assert [float(c) for c in ground.coefficients] == pytest.approx(exact, abs=1e-10)
    assert [float(c) for c in (excited - ground).coefficients] == pytest.approx([2, -2, 0, 0, 0, 0, 0], abs=1e-9)


def test_a_sparse_matrix_is_never_made_dense():
    size = 200_000
    H0, V = (
        scipy.sparse.diags(np.arange(size, dtype=float)),
        scipy.sparse.diags([np.sqrt(np.arange(1, size))] * 2, [1, -1]),
    )
    assert [float(c) for c in hamiltonian(H0, V, 4, 5).coefficients] == pytest.approx([5, 0, -1, 0, 0], abs=1e-10)


def test_henon_and_heiles():
    s, published = potential(WELL + x**2 * y - y**3 / 3, (x, y), 12), subject("henon-heiles").series
    assert s.coefficients == published.truncate(12).coefficients and (s.alpha, s.beta) == (
        published.alpha,
        published.beta,
    )


def test_separate_wells_add_up():
    one, other = x**2 / 2 + x**4, y**2 + y**3
    parts = potential(one, x, 4, 2) + potential(other, y, 4, 1)
    assert potential(one + other, (x, y), 4, (2, 1)).coefficients == parts.coefficients
    turned = (one + other).subs({x: (3 * x + 4 * y) / 5, y: (4 * x - 3 * y) / 5}, simultaneous=True)
    assert potential(turned, (x, y), 4, (2, 1)).coefficients == parts.coefficients
    named = [potential(WELL + x**4, (x, y), 3, level)[1] for level in ((1, 0), (0, 1), 1, 2)]
    assert named == [Rational(15, 4), Rational(3, 4), Rational(3, 4), Rational(15, 4)]


@pytest.mark.parametrize(
    ("V", "level"),
    [
        (WELL + x**2 * y**2, 3),
        (x**2 / 2 + 2 * y**2 + x**2 * y + x**4 + y**4, 2),
        (WELL + 0.31234567 * x * y + x**4 + y**4, 1),
        (sympy.cosh(x) + sympy.cosh(x - y) - 2, 0),
    ],
    ids=["degenerate", "resonant", "decimals", "no polynomial"],
)
@pytest.mark.slow
def test_potentials_against_diagonalisation(V, level):
    r = so.resum(potential(V, (x, y), 7 if V.is_polynomial() else 4, level), "1/50")
    assert abs(r.value - so.reference.potential(V, (x, y), "1/50", level)) < r.error + 1e-9 < 1e-3


@pytest.mark.parametrize("observable", [x**2, x, x + x**2])
def test_an_expectation_value_in_one_dimension(observable):
    V = x**2 / 2 + x**3 / 2 + x**4
    r = so.resum(potential(V, x, 12, 1, observable=observable), "1/10")
    assert covers(r, so.reference.potential(V, x, "1/10", 1, observable=observable)) and r.error < 1e-2


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: hamiltonian(np.eye(2), np.eye(3), 4), "differ in size"),
        (lambda: hamiltonian(np.ones((2, 3)), np.eye(2), 4), "square"),
        (lambda: hamiltonian([0, 1], FLIP, 4), "numpy.diag"),
        (lambda: hamiltonian("a", FLIP, 4), "must be a matrix"),
        (lambda: hamiltonian(SPIN, [], 4), "empty"),
        (lambda: hamiltonian(SPIN, FLIP, 4, 2), "does not exist"),
        (lambda: hamiltonian(SPIN, FLIP, 4, -1), "negative"),
        (lambda: hamiltonian(np.diag([0, np.nan]), FLIP, 4), "NaN"),
        (lambda: hamiltonian(SPIN, FLIP * sympy.nan, 4), "NaN"),
        (lambda: hamiltonian(NUMBER, sympy.cos(X), 4), "no polynomial"),
        (lambda: hamiltonian(NUMBER, 1 / a, 4), "no polynomial"),
        (lambda: hamiltonian(NUMBER + X, X**4, 4), "infinitely many"),
        (lambda: hamiltonian(NUMBER, X * (b + Dagger(b)), 4), "do not rise"),
        (lambda: hamiltonian([[0, 1], [0, 0]], FLIP, 4), "exceptional point"),
        (lambda: hamiltonian([[1.0, 1j], [1j, -1]], FLIP, 4), "exceptional point"),
        (lambda: hamiltonian(sympy.zeros(2), [Matrix([[0, 1], [0, 0]]), FLIP], 4), "exceptional point"),
        (lambda: hamiltonian(eye(2), eye(2), 2, observable=SPIN), "stays degenerate"),
        (lambda: hamiltonian(symmetric(0, 12), symmetric(1, 12), 4), "as floats"),
        (lambda: potential(WELL + x**2 * y**2, (x, y), 4, (1,)), "does not exist"),
        (lambda: potential(x**2 + x**2 * y**2, (x, y), 4), "no harmonic minimum"),
        (lambda: potential(WELL + x * y * 2, (x, y), 4), "no harmonic minimum"),
        (lambda: potential(WELL + y, (x, y), 4), "slope"),
        (lambda: potential(WELL, (x, x), 4), "different symbols"),
        (lambda: potential(WELL + x**4, (x, y), 4, observable=sympy.exp(x)), "no polynomial"),
        (lambda: potential(WELL + z**2 + (x * y * z) ** 2, (x, y, z), 5000), "memory"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(so.SymodmError, match=words):
        call()
