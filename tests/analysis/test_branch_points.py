"""Level crossings from approximants of degree 2 to 4, and the analyses at other confidences."""

import mpmath
import pytest
import sympy
from gmpy2 import mpc, mpfr

import symodm as so
from symodm._analysis import branch_points
from symodm._kernels.hermite_pade import double_root
from symodm._numbers.precision import working

#: x² = g**(−4/5) where the two lowest levels of the cubic oscillator meet.
CUBIC = -1.3510415966


def test_a_level_of_a_cubic_equation_crosses_where_its_discriminant_vanishes():
    """E = g (2 + E²) / (1 + E − E²) tends to a constant, and expands in powers of 1/g."""
    g, e = sympy.symbols("g e")
    s = so.Series(so.Series.from_expr(e * (1 + e - e**2) / (2 + e**2), e, 24).reverted(), alpha=2, beta=0)
    crossings = sympy.Poly(sympy.discriminant(e * (1 + e - e**2) - g * (2 + e**2), e)).nroots(40)
    found = so.branch_points(s)
    assert found
    for r in found:
        x = sympy.Float(r.value.real, 40) + sympy.I * sympy.Float(r.value.imag, 40)
        assert min(abs((x**2 - 1 / c).n(40)) for c in crossings) < 2 * abs(x) * r.error < 1e-15


def test_newton_finds_where_two_roots_meet():
    # φ³ − 3φ + z has a double root at z = 2, and φ − z has none.
    with working(200):
        assert abs(double_root([[0, 1], [-3], [], [1]], mpc(2.1, 0.1), mpfr(0.9)) - 2) < 1e-25
        assert double_root([[0, -1], [1]], mpfr(1), mpfr(1)) is None


def test_higher_degrees_add_digits_that_are_right(monkeypatch):
    sharp = so.branch_points(so.models.cubic(28, level=1))[0]
    monkeypatch.setattr(branch_points, "degrees", lambda order: [2])
    rough = so.branch_points(so.models.cubic(28, level=1))[0]
    assert abs(complex(sharp) + 1j * (-CUBIC) ** 0.5) < sharp.error < rough.error / 10
    assert sharp.g.angle == rough.g.angle == 5 * sympy.pi / 4


def test_a_refinement_that_wanders_off_is_not_taken(monkeypatch):
    monkeypatch.setattr(branch_points._Fits, "refined", lambda self, y, degree: [2 * y] * 4)
    assert complex(so.branch_points(so.models.cubic(14))[0]) ** 2 == pytest.approx(CUBIC, rel=1e-2)


def test_uncertain_coefficients_widen_the_error():
    s = so.models.cubic(24)
    rounded = so.Series(
        [mpmath.nstr(mpmath.mpf(c), 13, strip_zeros=False) for c in s.coefficients], alpha="5/2", beta="1/5"
    )
    first = so.branch_points(rounded.with_form("1/3", 1, "5/4"))[0]
    assert so.branch_points(s)[0].error < first.error
    assert abs(complex(first) + 1j * (-CUBIC) ** 0.5) < first.error


def test_a_constant_or_a_known_value_moves_no_crossing():
    s = so.models.cubic(16)
    plain = so.branch_points(s)
    assert so.branch_points(s.with_value(1, "0.53078(1)")) == plain
    shifted = so.branch_points(s - sympy.S.Half)[0]
    assert abs(shifted.g.angle) == 5 * sympy.pi / 4
    assert float(shifted.g.modulus) == pytest.approx((-CUBIC) ** -1.25, rel=1e-3)


def test_the_analyses_change_their_confidence():
    s = so.models.cubic_integral(26)
    for whole, names in [
        (so.large_order(s.coefficients), ("action", "b", "amplitude", "growth")),
        (so.fit_rho(s, 20), ("mu", "correction")),
        (so.fit_error(s), ("C", "rate")),
    ]:
        low = whole.at_confidence("68%")
        assert vars(low) == vars(whole) | {name: getattr(whole, name).at_confidence(0.68) for name in names}
        assert all(getattr(low, name).error < getattr(whole, name).error for name in names)
        assert low.at_confidence(0.99) == whole
