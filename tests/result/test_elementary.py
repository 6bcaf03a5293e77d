"""numpy's elementary functions, against mpmath's and their derivatives."""

import cmath
import itertools

import gmpy2
import mpmath
import numpy as np
import pytest
from by_hand import FINE, fine, made

from symodm._result.results import Results

ANALYTIC = {
    **{name: getattr(FINE, name) for name in ("sqrt", "exp", "expm1", "log", "log10", "log1p")},
    **{name: getattr(FINE, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{f"arc{name}": getattr(FINE, f"a{name}") for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **dict.fromkeys(("degrees", "rad2deg"), FINE.degrees),
    **dict.fromkeys(("radians", "deg2rad"), FINE.radians),
    "log2": lambda x: FINE.log(x, 2),
    "exp2": lambda x: 2**x,
    "square": lambda x: x * x,
    "reciprocal": lambda x: 1 / x,
    "negative": lambda x: -x,
}
OF_REALS = {"cbrt": lambda x: FINE.sign(x) * FINE.cbrt(abs(x)), "fabs": abs, "absolute": abs}
OF_TWO = {
    "arctan2": FINE.atan2,
    "hypot": FINE.hypot,
    "logaddexp": lambda x, y: FINE.log(FINE.exp(x) + FINE.exp(y)),
    "logaddexp2": lambda x, y: FINE.log(2**x + 2**y, 2),
    "maximum": max,
    "minimum": min,
}
FUNCTIONS = ANALYTIC | OF_REALS
REALS, COMPLEX = ["0.3", "-0.6", "1.7", "-2.5"], ["0.3+0.4j", "-2-0.5j", "1.5-3j"]
#: mpmath takes some real numbers on a cut from below.
ABOVE = FINE.mpc(0, "1e-110")


def from_above(name):
    return (lambda x: ANALYTIC[name](x + ABOVE)) if name in ANALYTIC else OF_REALS[name]


@pytest.mark.parametrize("holder", [None, Results, list, np.array], ids=["Result", "table", "list", "array"])
@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_error_is_the_derivative_times_that_of_the_argument(name, holder):
    xs = [made(x, "1e-40") for x in REALS + COMPLEX * (name in ANALYTIC)]
    ufunc, f = getattr(np, name), from_above(name)
    with mpmath.workprec(10), gmpy2.context(precision=10):
        found = [ufunc(x) for x in xs] if holder is None else ufunc(holder(xs))
    for x, r in zip(xs, found, strict=True):
        assert abs(fine(r.value) - f(fine(x.value))) < 1e-48
        assert float(r.error / x.error) == pytest.approx(float(abs(FINE.diff(f, fine(x.value)))), rel=1e-9)
        assert r.converged


@pytest.mark.parametrize("name", FUNCTIONS)
@pytest.mark.parametrize("value", ["0.3", "1.7", "-2.6"])
def test_the_error_keeps_its_source_and_its_sign(name, value):
    x = made(value, "1e-20")
    slope = FINE.diff(from_above(name), fine(x.value))
    assert (getattr(np, name)(x) - x * slope).error < 1e-32


@pytest.mark.parametrize("name", [*OF_TWO, "power", "float_power"])
def test_functions_of_two_numbers(name):
    f, ufunc = OF_TWO.get(name, FINE.power), getattr(np, name)
    x, y = made("0.7", "3e-30"), made("-1.3", "1e-30")
    point = fine(x.value), fine(y.value)
    parts = [abs(FINE.diff(f, point, orders)) * r.error for orders, r in (((1, 0), x), ((0, 1), y))]
    assert abs(fine(ufunc(x, y).value) - f(*point)) < 1e-38
    assert abs(ufunc(Results([x]), y)[0].error - FINE.hypot(*parts)) < 1e-38
    assert abs(ufunc(x, -1.3).error - parts[0]) < 1e-38
    assert abs(ufunc(np.float64(0.7), y).error - parts[1]) < 1e-38


CENTRES = [0, 0.05, 0.95, 1, -1, -1.05, 1.5, -4, 30, 1j, 0.05 + 1j, 0.05 - 2j, -3 + 0.05j, 2 - 0.05j, 1 + 0.05j, 3 + 4j]


def shifts(x):
    if not x.value.imag:
        return [-0.999, -0.5, 0.5, 0.999]
    return [cmath.rect(radius, j * cmath.pi / 4 + 0.1) for j in range(8) for radius in (0.6, 0.999)]


@pytest.mark.parametrize("name", [*FUNCTIONS, "angle"])
def test_the_error_covers_every_point_within_that_of_the_argument(name):
    f = FINE.arg if name == "angle" else from_above(name)
    centres = [x for x in CENTRES if name not in OF_REALS or not x.imag]
    for centre, error, level in itertools.product(centres, (0.01, 0.1, 0.6), (0.68, 0.99, 0.999)):
        x = made(centre, error).at_confidence(level)
        r = getattr(np, name)(x)
        if r.error == mpmath.inf:
            assert level > 0.99 or not r.converged
            continue
        with FINE.workdps(60):
            distance = max(abs(f(fine(x.value) + fine(x.error) * shift) - fine(r.value)) for shift in shifts(x))
        assert distance <= r.error, (centre, error, level)


@pytest.mark.parametrize("name", OF_TWO)
def test_the_error_covers_the_corners_for_two_numbers(name):
    for a, b, error in itertools.product((0, 0.05, -2), (0.03, -1, 3), (0.01, 0.1, 0.6)):
        x, y = made(a, error), made(b, error)
        r = getattr(np, name)(x, y)
        for shift in (cmath.rect(0.999 * error, j * cmath.pi / 6) for j in range(12)):
            truth = OF_TWO[name](fine(a + shift.real), fine(b + shift.imag))
            assert r.error == mpmath.inf or abs(truth - fine(r.value)) <= r.error, (a, b, error)


@pytest.mark.parametrize(
    ("function", "value", "cause"),
    [
        (np.log, "0.005", "singular point"),
        (np.tan, "1.57", "singular point"),
        (np.arctanh, "0.995", "singular point"),
        (np.arctan, "1.001j", "singular point"),
        (np.angle, "0.001+0.001j", "singular point"),
        (np.log, "-1e9+0.001j", "branch cut"),
        (np.angle, "-1e9+0.001j", "branch cut"),
        (np.arcsin, "2+0.001j", "branch cut"),
        (np.arcsinh, "0.001+2j", "branch cut"),
        (lambda y: np.arctan2(y, -1), "0.001", "branch cut"),
        (np.exp, "-1e10", "too small"),
        (np.exp, "1e10", "too large"),
    ],
)
def test_no_digit_is_trusted_at_a_singular_point_or_a_cut(function, value, cause):
    r = function(made(value, 0.01))
    assert not r.converged
    assert cause in r.reason


def test_a_zero_of_the_function_is_converged_but_a_lost_phase_is_not():
    assert str(np.log(made(1, "0.001"))) == "0.000(2)"
    assert np.sin(made(FINE.pi, "0.001")).converged
    assert not np.sin(made(1000, 3)).converged


def test_errors_that_need_not_be_wide():
    assert np.arccos(made(1, "1e-20")).error < 3e-10
    assert np.tanh(made(50, 2)).error < 1e-39
    assert abs(np.log1p(made("1e-60", "1e-70")).error / mpmath.mpf("1e-70") - 1) < 1e-9


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_declined_sum_stays_declined(name):
    for value in (mpmath.nan, 0.5):
        assert str(getattr(np, name)(made(value, mpmath.inf, False, reason="why"))) == "? (not converged)"


@pytest.mark.parametrize("function", [np.cbrt, np.fabs, lambda z: np.hypot(z, 1), lambda z: np.arctan2(z.real, 1j)])
def test_a_function_of_real_numbers_refuses_a_complex_one(function):
    with pytest.raises(TypeError, match="real numbers only"):
        function(made(1 + 1j, 0.01))
