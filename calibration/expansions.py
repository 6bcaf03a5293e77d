"""Coefficients of the expansion about g = ∞, by Cauchy's integral over the direct solver."""

import corpus
import mpmath
from corpus.cache import stored

import symodm as so

#: ε_1 … ε_5, from so many points on a circle of this radius in x = g**(−1/α).
_TERMS, _POINTS, _RADIUS = 5, 24, mpmath.mpf(1) / 16
_DIGITS, _ORDER = 40, 30
MODELS = [("oscillator", 3, 0), ("oscillator", 4, 0), ("oscillator", 4, 3), ("integral", 3, 0), ("integral", 4, 0)]


def subject(model: str, power: int, level: int) -> corpus.Subject:
    """Its points are the coefficients, in their order."""
    points = tuple(corpus.Point("inf", value, mpmath.mpf(10) ** -22) for value in _coefficients(model, power, level))
    name, series = f"{model} {power} level {level}", _series(model, power, level)
    return corpus.Subject(name, "strong", "expansion about infinity", series, points, (_ORDER,))


def _series(model: str, power: int, level: int) -> so.Series:
    return so.models.oscillator(power, _ORDER, level) if model == "oscillator" else so.models.integral(power, _ORDER)


@stored(_series)
def _coefficients(model: str, power: int, level: int) -> list[mpmath.mpc]:
    s = _series(model, power, level)
    with mpmath.workdps(_DIGITS + 20):
        alpha, beta = (mpmath.mpf(x.p) / x.q for x in (s.alpha, s.beta))

        def scaled(j: int) -> mpmath.mpc:
            """E / g**β at x = radius · exp(2πi j / points)."""
            modulus, turn = _RADIUS**-alpha, -2 * j * s.alpha / _POINTS
            g = f"{mpmath.nstr(modulus, _DIGITS + 15)}@{turn}"
            solver, more = (so.reference.energy, (level,)) if model == "oscillator" else (so.reference.integral, ())
            return solver(power, g, *more, digits=_DIGITS) / (modulus**beta * mpmath.expjpi(beta * turn.p / turn.q))

        half = [scaled(j) for j in range(_POINTS // 2 + 1)]
        values = half + [x.conjugate() for x in half[-2:0:-1]]
        waves = (
            (x * mpmath.expjpi(-2 * mpmath.mpf(n * j) / _POINTS) for j, x in enumerate(values))
            for n in range(1, _TERMS + 1)
        )
        return [mpmath.mpc(sum(wave).real / _POINTS / _RADIUS**n) for n, wave in enumerate(waves, 1)]
