"""A sum before it becomes a Result: one approximant, and every source of its error."""

from dataclasses import dataclass, replace
from functools import cached_property

import gmpy2
from gmpy2 import mpfr

from .._approximants.family import Approximant
from .._numbers.arrays import Array
from .._numbers.points import Points
from .._numbers.precision import Number, working
from .._numbers.uncertainty import CONFIDENCE, LEVELS, SIGMAS
from .rows import RowsAt

STATED = LEVELS.index(CONFIDENCE)
#: A distance that is known far better than it needs to be is rounded up by this factor.
_MARGIN = 1.01


@dataclass(frozen=True)
class Sum:
    """One approximant, with each source of its error. `doubt` explains an error that has been widened."""

    approximant: Approximant
    bits: int
    value: Number
    #: At each of LEVELS.
    truncation: tuple[mpfr, ...]
    #: One standard deviation.
    noise: mpfr
    rounding: mpfr
    rows: RowsAt
    #: Whether most of the truncation error is a discontinuity that the approximants cannot see.
    is_blind: bool
    #: The consensus, on which the noise was measured, and how far the value lies from it.
    sampled: Approximant
    aside: mpfr | int = 0
    #: What the error adds so as to reach both sides of a cut.
    spanned: mpfr | int = 0
    doubt: str | None = None
    #: How far apart the sums on the two sides of a singularity lie.
    ambiguity: mpfr | None = None

    @cached_property
    def errors(self) -> list[mpfr]:
        with working(64):
            bounds = self.rounding + self.spanned + self.aside
            return [size + sigmas * self.noise + bounds for size, sigmas in zip(self.truncation, SIGMAS)]

    @property
    def quiet(self) -> "Sum":
        """As it would be with exact input."""
        with working(64):
            return replace(self, noise=mpfr(0)) if self.noise else self

    @property
    def error(self) -> mpfr:
        return self.errors[STATED]

    @property
    def noise_matters(self) -> bool:
        with working(64):
            return bool(self.noise > self.truncation[0] / 3)

    def on(self, g: Points) -> Array:
        """What its approximant gives at other couplings."""
        return self.rows.quantity.of(self.approximant, g)

    def declined(self, doubt: str) -> "Sum":
        return replace(self, truncation=(gmpy2.inf(),) * len(LEVELS), doubt=doubt)

    def moved_to(self, approximant: Approximant, bits: int, value: Number) -> "Sum":
        """Another approximant, judged by this one."""
        return replace(
            self, approximant=approximant, bits=bits, value=value, aside=self.aside + _MARGIN * abs(value - self.value)
        )
