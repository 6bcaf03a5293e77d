import mpmath
import pytest
from truth import TRUE, distance

import symodm as so


@pytest.mark.parametrize("row", TRUE, ids=str)
@pytest.mark.slow
def test_every_true_value_to_sixty_digits(row):
    model, power, level, g = row
    value = so.reference.energy(power, g, level, 60) if model == "oscillator" else so.reference.integral(power, g, 60)
    assert distance(value, TRUE[row]) < 1e-60 * abs(value)


def test_the_quartic_returns_after_three_turns():
    """Symanzik's scaling: once g is past every crossing, E(g e^(3πi)) = −E(g)."""
    assert distance(so.reference.energy(4, "2@3", level=1), -so.reference.energy(4, 2, level=1)) < 1e-15


@pytest.mark.parametrize("power", [3, 4, 5, 10])
def test_weak_coupling_is_the_series(power):
    g = so.Series(["1e-20"]).coefficients[0]
    assert distance(so.reference.energy(power, g, 7, 45), so.models.oscillator(power, 4, 7).as_expr(g)) < 1e-43
    assert distance(so.reference.integral(power, g, 45), so.models.integral(power, 4).as_expr(g)) < 1e-44


def test_zero_coupling_and_real_values():
    assert (so.reference.energy(5, 0, level=2), so.reference.integral(5, 0)) == (2.5, 1)
    assert isinstance(so.reference.energy(3, 1), mpmath.mpf) and isinstance(so.reference.integral(3, 1), mpmath.mpf)


def test_refusals():
    with pytest.raises(so.SymodmError, match="too weak"):
        so.reference.integral(3, "1e-9@2")
    with pytest.raises(so.SymodmError, match="level"):
        so.reference.energy(3, 1, level=-1)


def test_many_digits_are_approached_in_stages():
    g = so.Series(["1e-20"]).coefficients[0]
    with mpmath.workdps(1100):
        assert abs(so.reference.energy(4, g, digits=1000) - so.models.quartic(60).as_expr(g)) < mpmath.mpf("1e-1000")


def test_an_integral_to_a_thousand_digits():
    """At g = ∞ it is Γ(1/4) / (2√(2π)), and Γ(1/4)² = (2π)**(3/2) / agm(√2, 1)."""
    with mpmath.workdps(1100):
        true = mpmath.sqrt(mpmath.sqrt(2 * mpmath.pi) / mpmath.agm(mpmath.sqrt(2), 1)) / 2
        assert abs(so.reference.integral(4, so.oo, 1000) - true) < mpmath.mpf("1e-1000")
