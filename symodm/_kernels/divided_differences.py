"""Known values. If φ(z₁) = v, then ψ = (φ − v) / (z₁ − z) is as regular as φ, and has as many known terms.

Any approximant to ψ gives one to φ that passes through v. Further values are taken out of ψ in the same way, and
so are further Taylor coefficients at one point.
"""

from collections.abc import Sequence
from itertools import accumulate

from gmpy2 import mpc

from .._numbers.arrays import Array, cast, in_doubles, is_real, real_where
from .._numbers.precision import ONE, Number, conjugate
from .continued_fraction import times_z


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


def _divided(terms: Sequence[Number], z: Number, v: Number) -> list[Number]:
    return list(accumulate(terms, lambda before, c: (c + before) / z, initial=-v))[1:]
