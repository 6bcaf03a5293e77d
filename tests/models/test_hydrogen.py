"""Hydrogen in a field or under a radial perturbation, and the models by name."""

import pytest
import sympy
from sympy import Rational
from truth import distance

import symodm as so
from symodm._cli.main import main
from symodm._models.named import named_model

r, g, n, m, a = sympy.symbols("r g n m a")
HULTHEN = 1 / r - g / (sympy.exp(g * r) - 1)
PRIME = 2**61 - 1


@pytest.mark.parametrize(
    ("model", "order", "fifth", "residue"),
    [
        (so.models.zeeman, 40, "31283298283/265420800", 1940295228887325687),
        (so.models.stark, 30, "-25497693122265/131072", 1487530787572918217),
    ],
)
def test_fields_against_an_independent_computation(model, order, fifth, residue):
    """The last coefficient, which depends on all the others, is compared modulo a prime."""
    s = model(order)
    last = s.coefficients[-1]
    assert (s.coefficients[5], int(last.p) * pow(int(last.q), -1, PRIME) % PRIME) == (Rational(fifth), residue)
    assert model(0).coefficients == (Rational(-1, 2),)


@pytest.mark.parametrize(
    "make",
    [
        so.models.zeeman,
        so.models.stark,
        lambda order: so.models.coulomb(g * r, r, g, order),
        lambda order: so.models.coulomb(-3 * g * r**2 - 1 / r, r, g, order, l=1),
        lambda order: so.models.coulomb(g * r**3 + 1 / r**2, r, g, order),
    ],
)
def test_the_stated_growth_is_that_of_the_coefficients(make):
    s = make(40)
    law = so.large_order(s.coefficients)
    assert distance(law.action, s.action) < 1e-3 * abs(s.action) and distance(law.growth, s.growth) < 0.05


def test_zeeman_knows_the_landau_level():
    assert so.models.zeeman(3) == so.models.zeeman(3).with_value(so.oo, "1/2")


def test_cornell_tends_to_the_linear_potential():
    first_zero_of_airy = 2.338107410459767
    limit = so.resum(so.models.coulomb(g * r, r, g, 40), so.oo)
    assert distance(limit.value, first_zero_of_airy / 2 ** (1 / 3)) < 1e-3


def test_hulthen_in_closed_form():
    for level in (0, 3, n):
        closed = so.Series.from_expr(-((1 / sympy.S(level + 1) - (level + 1) * g / 2) ** 2) / 2, g, 12)
        found = so.models.coulomb(HULTHEN, r, g, 12, level)
        assert [sympy.cancel(p - q) for p, q in zip(found.coefficients, closed.coefficients)] == [0] * 13


@pytest.mark.parametrize("momentum", [0, 1, 4])
def test_a_nodeless_state_in_closed_form(momentum):
    """ψ = rˡ exp(−r/N − g r²/2) with N = l + 1 has E = −1/(2N²) + (l + 3/2) g."""
    N = sympy.S(momentum + 1)
    s = so.models.coulomb(g * r / N + g**2 * r**2 / 2, r, g, 9, l=momentum)
    assert s.coefficients == (-1 / (2 * N**2), N + Rational(1, 2), *[0] * 8)


def test_terms_in_inverse_powers_move_the_charge_and_the_barrier():
    """Kratzer's potential −Z/r + b/r² has E = −Z² / (2 (n + 1/2 + √((l + 1/2)² + 2b))²)."""
    for Z, b, level, momentum in [(1, g, 0, 0), (2 + g, 1 - g**2, 1, 0), (1 - 3 * g, g**9, 2, 3)]:
        root = sympy.sqrt((momentum + Rational(1, 2)) ** 2 + 2 * b)
        closed = so.Series.from_expr(5 - Z**2 / (2 * (level + Rational(1, 2) + root) ** 2), g, 10)
        assert so.models.coulomb(5 + (1 - Z) / r + b / r**2, r, g, 10, level, momentum) == closed


def test_a_moving_barrier_beside_other_terms():
    """The nodeless state above, with l = g."""
    s = so.models.coulomb(g * (g + 1) / (2 * r**2) + g * r / (1 + g) + g**2 * r**2 / 2, r, g, 6)
    assert s == so.Series.from_expr(-1 / (2 * (1 + g) ** 2) + (g + Rational(3, 2)) * g, g, 6)


@pytest.mark.parametrize("V", [(1 - sympy.exp(-g * r)) / r, g * r - a / r, g * r + a * g / r**2], ids=str)
def test_symbols_stand_for_any_level(V):
    general = so.models.coulomb(V, r, g, 4, n, m).subs({n: 2, m: 1, a: 3})
    assert general.coefficients == so.models.coulomb(V.subs(a, 3), r, g, 4, 2, 1).coefficients


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((g * r, r, g, 3, 0, -1), "l -1 is negative"),
        ((g * r, r, g, 3, 0.5), "level must be an integer"),
        ((g * r + 1 / r, r, g, 3), "no bound state at g = 0, where the charge is 0"),
        ((g * r - 1 / r**2, r, g, 3), "into the centre"),
        ((g * r + r**2, r, g, 3), r"keeps the term r\*\*2"),
        ((g * sympy.exp(-r), r, g, 3), "whole powers of r"),
        ((g / r**3, r, g, 3), "whole powers of r"),
        ((r / g, r, g, 3), "pole at g = 0"),
        ((sympy.sqrt(g) * r, r, g, 3), "no Taylor series"),
        ((r, r, g, 3), "does not depend on g"),
        ((g * r, r, r, 3), "two different symbols"),
        ((g * r, "r", g, 3), "r must be a sympy Symbol"),
        (("g*r", r, g, 3), "no sympy expression"),
    ],
)
def test_bad_perturbations(arguments, message):
    with pytest.raises(so.SymodmError, match=message):
        so.models.coulomb(*arguments)


def test_models_by_name(capsys):
    def model(name, order, **state):
        return named_model(name).build(order, **state)

    assert model("hulthen", 4, level=1, l=2) == so.models.coulomb(HULTHEN, r, g, 4, 1, 2)
    assert model("yukawa", 3).coefficients == tuple(map(Rational, ["-1/2", "1", "-3/4", "1/2"]))
    assert model("sextic", 4, dimension=3) == model("oscillator-6", 4, level=1)
    assert model("cubic-integral", 4) == model("integral-3", 4) == so.models.cubic_integral(4)
    assert [bool(named_model(name)) for name in ("zeeman", "stark", "cornell", "cubic.txt")] == [1, 1, 1, 0]
    for name, option in [("zeeman", "level"), ("cubic", "dimension"), ("yukawa", "dimension"), ("integral-4", "l")]:
        assert main(["coefficients", name, f"--{option}", "1"]) == 2
        assert f"leave out --{option}" in capsys.readouterr().err
