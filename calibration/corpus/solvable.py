"""The package's own models, summed by the direct solver, and special functions with a closed form."""

import csv
import inspect
import tempfile
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import groupby
from pathlib import Path

import mpmath
import sympy
from sympy import Rational, bernoulli, binomial, factorial, rf

import symodm as so

from .cache import stored
from .subject import Subject, number, point_from, point_record, polar

ORDERS = (5, 6, 8, 10, 12, 16, 20, 30, 50, 80, 150)
DIGITS = 110
TRUE_VALUES = Path(__file__).parents[2] / "tests" / "data" / "true_values.csv"

REAL = ("1/50@0", "1/8@0", "1/2@0", "2@0", "10@0", "200@0", "inf@0")
COMPLEX = ("1/3@1/2", "4@3/4", "1/4@1", "3@1", "50@1", "8@9/8")
RIGHT_HALF = ("1/8@0", "1/2@0", "2@0", "10@0", "50@0", "1@1/4", "5@1/3")
OFF_CUT = (*REAL[:-1], "1/3@1/2", "4@3/4", "1/4@1")

#: The levels of each power of x.
LEVELS = {
    3: (0, 1, 2, 3, 4, 7),
    4: (0, 1, 3, 4, 6, 10, 15),
    5: (0, 1, 2),
    6: (0, 1, 2, 3),
    7: (0, 1),
    8: (0, 1, 2),
    10: (0,),
    12: (0,),
}


def models() -> list[Subject]:
    """The parts "models" and "values"."""
    oscillators = [_oscillator(power, level) for power, levels in LEVELS.items() for level in levels]
    integrals = [_integral(power) for power in (3, 4, 5, 6, 7, 8, 10)]
    return [*oscillators, *integrals, *_special_functions(), *_convergent(), *values()]


def values() -> Iterator[Subject]:
    with open(TRUE_VALUES) as file:
        rows = sorted(csv.DictReader(file), key=_model_of)
    for (model, power, level), group in groupby(rows, _model_of):
        s = so.models.oscillator(power, 50, level) if model == "oscillator" else so.models.integral(power, 50)
        points = tuple(point_from({**row, "tolerance": "1e-66"}) for row in group)
        yield Subject(f"values: x^{power} {model} {level}", "values", model, s, points, (8, 20, 50))


def _model_of(row: dict) -> tuple[str, int, int]:
    return row["model"], int(row["power"]), int(row["level"])


def _subject(name: str, kind: str, s: so.Series, points: list[dict]) -> Subject:
    return Subject(name, "models", kind, s, tuple(map(point_from, points)), tuple(k for k in ORDERS if k <= s.order))


def _scaled(couplings: tuple[str, ...], unit: int) -> list[str]:
    parts = (g.split("@") for g in couplings)
    return [f"{r if r == 'inf' else Fraction(r) * unit}@{angle}" for r, angle in parts]


@stored()
def _energy(power: int, g: str, level: int, digits: int) -> dict:
    return point_record(g, so.reference.energy(power, g, level, digits + 2), digits)


@stored()
def _quadrature(power: int, g: str, digits: int) -> dict:
    return point_record(g, so.reference.integral(power, g, digits + 2), digits)


@stored(inspect.getmodule(so.models.oscillator))
def _saved_series(power: int, order: int, level: int) -> str:
    with tempfile.TemporaryDirectory() as folder:
        so.models.oscillator(power, order, level).save(Path(folder, "s.json"))
        return Path(folder, "s.json").read_text()


def _long_series(power: int, order: int, level: int) -> so.Series:
    """An oscillator's series by way of the saved format, which unlike a pickle outlasts changes to the package."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "s.json").write_text(_saved_series(power, order, level))
        return so.read_series(Path(folder, "s.json"))


def _oscillator(power: int, level: int) -> Subject:
    # Odd powers carry 1/N!², so their couplings are scaled up to be as strong as the others.
    couplings = _scaled(REAL + COMPLEX, {3: 3, 5: 100, 7: 30000}.get(power, 1))
    # The series of a higher power give fewer digits.
    digits = DIGITS if power < 5 else 70 if power < 7 else 45
    s = _long_series(power, 150 if power < 7 else 80, level)
    return _subject(f"x^{power} level {level}", "oscillator", s, [_energy(power, g, level, digits) for g in couplings])


def _integral(power: int) -> Subject:
    couplings = _scaled((*REAL, *COMPLEX, "5@7/4"), {5: 30, 7: 3000}.get(power, 1))
    points = [_quadrature(power, g, DIGITS) for g in couplings]
    return _subject(f"x^{power} integral", "integral", so.models.integral(power, 150), points)


def _closed(
    name: str, kind: str, term: Callable, f: Callable, couplings: tuple[str, ...], **known: str | int
) -> Subject:
    """`f` takes ln g, so that the side of the cut is never in doubt."""

    @stored(_closed, _tricomi, _stirling, _special_functions, _convergent)
    def closed_form(name: str, couplings: tuple[str, ...], digits: int) -> tuple[list, list[dict]]:
        with mpmath.workdps(digits + 40):
            half_turn = mpmath.pi * (1 - mpmath.mpf(10) ** (-digits - 10))
            logs = [mpmath.mpc(mpmath.log(r), half_turn * angle) for r, angle in map(polar, couplings)]
            points = [point_record(g, f(x), digits) for g, x in zip(couplings, logs)]
        return [str(term(k)) for k in range(151)], points

    coefficients, points = closed_form(name, couplings, DIGITS)
    return _subject(name, kind, so.Series(coefficients, **known), points)


def _tricomi(name: str, a: str, b: str, **known: str | int) -> Subject:
    """Σ (a)_k (b)_k (−g)**k / k! = g**(−a) U(a, 1 + a − b, 1/g). Bessel K and Euler's series are cases."""
    return _closed(
        name,
        "special function",
        lambda k: rf(Rational(a), k) * rf(Rational(b), k) * (-1) ** k / factorial(k),
        lambda x: mpmath.exp(-number(a) * x) * mpmath.hyperu(number(a), 1 + number(a) - number(b), mpmath.exp(-x)),
        REAL[:-1] + COMPLEX[:-1],
        **known,
    )


def _stirling(log_g: mpmath.mpc) -> mpmath.mpc:
    z = mpmath.exp(-log_g)
    return mpmath.loggamma(z) + (z - 0.5) * log_g + z - mpmath.log(2 * mpmath.pi) / 2


def _special_functions() -> list[Subject]:
    gamma_functions = {
        "Stirling": (lambda k: bernoulli(k + 1) / (k * (k + 1)) if k % 2 else 0, _stirling),
        "digamma": (
            lambda k: (abs(bernoulli(k)) if k == 1 else bernoulli(k)) / k if k else 0,
            lambda x: -x - mpmath.digamma(mpmath.exp(-x)),
        ),
        "trigamma": (
            lambda k: abs(bernoulli(k)) if k == 1 else bernoulli(k),
            lambda x: mpmath.exp(-x) * mpmath.psi(1, mpmath.exp(-x)),
        ),
    }
    return [
        _tricomi("Euler", "1", "1"),
        _tricomi("erfc", "1/2", "1"),
        _tricomi("Bessel K_0", "1/2", "1/2"),
        _tricomi("Bessel K_1", "-1/2", "3/2"),
        _tricomi("Bessel K_2", "-3/2", "5/2"),
        _tricomi("Bessel K_(1/6)", "1/3", "2/3", alpha=3, beta="-1/3", action=1),
        _tricomi("Bessel K_(1/4)", "1/4", "3/4", alpha=2, beta="-1/4", action=1),
        _tricomi("Tricomi U(1/5, 1/2)", "1/5", "7/10", alpha=2, beta="-1/5", action=1),
        _tricomi("Tricomi U(2, 18/7)", "2", "3/7"),
        _tricomi("Tricomi U(3/2, 1/6)", "3/2", "7/3"),
        *(_closed(name, "special function", *pair, RIGHT_HALF) for name, pair in gamma_functions.items()),
    ]


def _convergent() -> list[Subject]:
    third, half = Rational(1, 3), sympy.S.Half
    branched = {
        "ln(1+g)": (lambda k: Rational(-((-1) ** k), k) if k else 0, lambda x: mpmath.log(1 + mpmath.exp(x))),
        "(1+g)^(1/3) / (1+g/3)^(1/2)": (
            lambda k: sum(binomial(third, j) * binomial(-half, k - j) / 3 ** (k - j) for j in range(k + 1)),
            lambda x: mpmath.cbrt(1 + mpmath.exp(x)) / mpmath.sqrt(1 + mpmath.exp(x) / 3),
        ),
        "dilogarithm": (lambda k: Rational((-1) ** k, k * k) if k else 0, lambda x: mpmath.polylog(2, -mpmath.exp(x))),
        "(1+2g)^(-2/5)": (
            lambda k: binomial(Rational(-2, 5), k) * 2**k,
            lambda x: (1 + 2 * mpmath.exp(x)) ** number("-2/5"),
        ),
    }
    exponential = (lambda k: (-1) ** k / factorial(k), lambda x: mpmath.exp(-mpmath.exp(x)))
    return [
        *(_closed(name, "convergent", *pair, OFF_CUT) for name, pair in branched.items()),
        _closed("exp(-g)", "convergent", *exponential, ("1/8@0", "2@0", "10@0", "4@3/4", "3@1")),
    ]
