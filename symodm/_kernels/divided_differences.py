"""Known values. If φ(z₁) = v, then ψ = (φ − v) / (z₁ − z) is as regular as φ, and has as many known terms.

Any approximant to ψ gives one to φ that passes through v. Further values are taken out of ψ in the same way, and
so are further Taylor coefficients at one point.
"""

from collections.abc import Sequence
from itertools import accumulate

from gmpy2 import mpc

from .._numbers.arrays import Array, cast, in_doubles, is_real, real_where
from .._numbers.precision import ONE, ZERO, Number, conjugate
from .continued_fraction import times_z
from .power_series import quotient, valuation


class Divided:
    """The `terms` of ψ, and the way back to φ. `about_one` are known Taylor coefficients of φ in 1 − z."""

    def __init__(
        self, terms: Sequence[Number], points: Sequence[tuple[Number, Number]], about_one: Sequence[Number] = ()
    ) -> None:
        points = [*((ONE, v) for v in about_one), *points]
        self.terms, self.steps = list(terms), list(points)
        # Complex points of a real series come in conjugate pairs, and leave it real.
        self._real = (
            bool(points)
            and not any(isinstance(c, mpc) for c in terms)
            and all((conjugate(z), conjugate(v)) in points for z, v in points)
        )
        for i in range(len(points)):
            z, v = self.steps[i]
            self.terms = _divided(self.terms, z, v)
            later = max(i + 1, len(about_one))
            self.steps[later:] = [(other, (w - v) / (z - other)) for other, w in self.steps[later:]]
        if points and self._real:
            self.terms = [c.real for c in self.terms]

    def restore(self, z: Array, values: Array) -> Array:
        """φ(z) for the values of ψ(z), which have further axes behind that of z."""
        if not self.steps:
            return values
        z = z.reshape(-1, *[1] * (values.ndim - 1))
        real = self._real & is_real(z) & is_real(values).all(axis=-1, keepdims=True)
        for point, v in cast(self.steps[::-1], in_doubles(z))[..., None]:
            values = v + (point - z) * values
        return real_where(real, values)

    def restore_about_one(self, series: list[Number]) -> list[Number]:
        """The same for Taylor coefficients in 1 − z."""
        for point, v in reversed(self.steps):
            series = [point * a - b for a, b in zip(series, times_z(series, 1))]
            series[0] += v
        return [c.real for c in series] if self.steps and self._real else series


class Nested(Divided):
    """The Taylor coefficients in u = 1 − z are taken out as Thiele does it: φ = v + u**m / ψ, again and again.

    A diagonal Padé approximant to ψ then gives the diagonal two-point approximant to φ.
    """

    def __init__(
        self, terms: Sequence[Number], points: Sequence[tuple[Number, Number]], about_one: Sequence[Number]
    ) -> None:
        self._levels: list[tuple[Number, int]] = []
        while about_one and about_one[0] not in (terms[0], *(w for _, w in points)):
            v, *rest = about_one
            power = 1 + valuation(rest)
            self._levels.append((v, power))
            terms = quotient(times_z([ONE, *[ZERO] * len(terms)], power), [terms[0] - v, *terms[1:]])
            points = [(z, (1 - z) ** power / (w - v)) for z, w in points]
            about_one = quotient([ONE, *[ZERO] * len(rest)], rest[power - 1 :])
        super().__init__(terms, points, about_one)

    def restore(self, z: Array, values: Array) -> Array:
        values, u = super().restore(z, values), 1 - z.reshape(-1, *[1] * (values.ndim - 1))
        for v, power in reversed(self._levels):
            values = cast([v], in_doubles(z)) + u**power / values
        return values

    def restore_about_one(self, series: list[Number]) -> list[Number]:
        series = super().restore_about_one(series)
        for v, power in reversed(self._levels):
            inverse = quotient([ONE, *[ZERO] * len(series)], series)
            series = [v, *[ZERO] * (power - 1), *inverse][: len(series)]
        return series


def _divided(terms: Sequence[Number], z: Number, v: Number) -> list[Number]:
    return list(accumulate(terms, lambda before, c: (c + before) / z, initial=-v))[1:]
