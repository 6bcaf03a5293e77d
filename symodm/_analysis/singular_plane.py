"""What the calls for singular points share: the plane of Σ E_k t**k / (mk)!, and the Result for a point of it.

With m = 0 that is the plane of g itself.
"""

import math
from dataclasses import dataclass, field, replace

import gmpy2
from gmpy2 import mpfr, mpq

from .._display.table import TABLE_DIGITS
from .._estimate.constants import point_levels
from .._kernels.persistent_points import Estimate, PersistentPoint, biased_exponent, pade_poles, singular_points
from .._numbers.conversion import exact_bits
from .._numbers.coupling import Point, turn_of
from .._numbers.precision import Number, working
from .._numbers.uncertainty import CONFIDENCE, LEVELS, SIGMAS, Uncertainty
from .._readings.samples import SAMPLES
from .._readings.view import View
from .._result.result import Result
from .._runtime.errors import SymodmError
from .._series import operations
from .._sums.report import judged

METHOD = "differential"
LEAST_TERMS = 7
MOST_TERMS = 101
#: Exponents that differ by so much are different laws, so one with a larger error says nothing.
VAGUE_EXPONENT = 0.5
#: The error at CONFIDENCE, in standard deviations.
NORMAL_ERROR = SIGMAS[LEVELS.index(CONFIDENCE)]
#: With a wrong power of k! the error of a point is above the first share of its size, and never near the second.
_BLURRED, _SHARP = 0.03, 0.001
#: Other powers of k! are tried on so many terms.
_TRIAL_TERMS = 41


@dataclass(frozen=True, repr=False)
class SingularPoint(Result):
    """A Result whose value is a singular point z₀. `exponent` is the Result for e in (1 − z/z₀)**e."""

    exponent: Result = field(kw_only=True)

    def __repr__(self) -> str:
        return f"{super().__repr__()}\n  exponent {self.exponent}"

    def _cells(self, most_digits: int = TABLE_DIGITS) -> dict[str, str]:
        cells = list(super()._cells(most_digits).items())
        after = 1 + [name for name, _ in cells].index("error")
        return dict([*cells[:after], ("exponent", str(self.exponent)), *cells[after:]])

    def _record(self) -> dict[str, object]:
        return super()._record() | {"exponent": self.exponent.value, "exponent_error": self.exponent.error}


class SingularPlane:
    """The transform, as t**power times a series in u = ±t**stride, which has no needless zeros."""

    def __init__(self, view: View, name: str) -> None:
        """A refusal calls it `name`."""
        self.view = _upright(view.truncated(MOST_TERMS - 1))
        self.order = self.view.own_order(self.view.order)
        self.bits = 640 + 8 * (self.view.order + 1)
        with working(self.bits):
            # The second corner alternates, which like the first can leave an exact equation exact.
            corners = (1, *range(3, SAMPLES + 2)) if self.view.uncertain else ()
            self._samples = [self.view.numbers(j) for j in (0, *corners)]
            if sum(c != 0 for c in self._samples[0]) < LEAST_TERMS:
                raise SymodmError(f"too few coefficients: {name} needs {LEAST_TERMS} that are not zero")

    def transform(self, m: mpq) -> list[list[Number]]:
        """The coefficients in u, and the same moved within their errors."""
        with working(self.bits):
            factorials = [gmpy2.gamma(mpfr(m * self.view.own_order(j) + 1)) for j in range(self.view.order + 1)]
            return [[c / factorial for c, factorial in zip(terms, factorials)] for terms in self._samples]

    def points(self, m: mpq, size: int = MOST_TERMS) -> list[PersistentPoint]:
        """In u, sharpest first."""
        with working(self.bits):
            return singular_points([terms[:size] for terms in self.transform(m)]) if m >= 0 else []

    def guessed(self) -> tuple[mpq, list[PersistentPoint]]:
        """m and the points. They drift if m is wrong, so a neighbouring m wins if it alone has a sharp one."""
        growth, stride = self.view.growth, self.view.stride
        first = (m := mpq(growth, stride)), self.points(m)
        if blur(first[1]) < _BLURRED:
            return first
        for m in (mpq(2 * growth + step, 2 * stride) for step in (-1, 1, -2, 2)):
            if blur(points := self.points(m, _TRIAL_TERMS)) < _SHARP:
                return m, points if self.view.order < _TRIAL_TERMS else self.points(m)
        return first

    def exponent_at(self, u: Estimate) -> Estimate:
        """That of the series itself, at a known point."""
        with working(self.bits):
            return biased_exponent(self._samples, u.value, u.error)

    def poles(self, m: mpq) -> list[Number]:
        """The poles in t of the Padé approximant."""
        with working(self.bits):
            return [t for u in pade_poles(self.transform(m)[0]) for t in self._roots(u)]

    def in_u(self, t: Estimate) -> Estimate:
        with working(self.bits):
            u, stride = t.value**self.view.stride * (-1 if self.view.flipped else 1), self.view.stride
            u = u.real if abs(u.imag) <= abs(u) * gmpy2.exp2(-self.bits // 2) else u
            return Estimate(u, (abs(t.value) + t.error) ** stride - abs(t.value) ** stride)

    def results(self, points: list[PersistentPoint], notes: tuple[str, ...] = ()) -> list[SingularPoint]:
        """In t, nearest first. Of points at one distance the upper comes first, and then the right."""
        found = []
        with working(self.bits):
            for u, e, exact in points:
                exponent = self.exponent_result(e, exact)
                share = 1 - (1 - u.error / abs(u.value)) ** (1 / mpfr(self.view.stride))
                for t in self._roots(u.value):
                    point = self.result(Estimate(t, abs(t) * share, abs(t) * share * u.noise / u.error), notes=notes)
                    found.append(((mpfr(abs(t), 40), -t.imag, -t.real), point._as(SingularPoint, exponent=exponent)))
        return [result for _, result in sorted(found, key=lambda pair: pair[0])]

    def exponent_result(self, e: Estimate, exact: bool = False) -> Result:
        if e.error <= VAGUE_EXPONENT:
            return self.result(e, scale=1)
        if exact:
            cause = "the equation that the series obeys shows no plain power here"
        elif e.noisy:
            cause = "the uncertainty of the input is the limit, so supply more digits"
        else:
            cause = "the exponent drifts with the order, so the series is too short or the singularity is no power law"
        return replace(self.result(e), converged=False, reason=f"no digit can be trusted: {cause}", notes=())

    def result(self, x: Estimate, scale: float | None = None, notes: tuple[str, ...] = ()) -> Result:
        """The truncation has a long tail, and the input a normal one."""
        limit = "input" if x.noisy else "truncation"
        found = judged(x.value, x.error, METHOD, self.order, scale=scale, notes=notes, limited_by=limit)
        with working(64):
            if not gmpy2.is_finite(error := exact_bits(found.error)):
                return found
            share = x.noise / x.error
            ratios = [tail + share * (sigmas / NORMAL_ERROR - tail) for tail, sigmas in zip(point_levels(), SIGMAS)]
            return replace(found, _uncertainty=Uncertainty.of([error * ratio for ratio in ratios], x.value))

    def _roots(self, u: Number) -> list[Number]:
        u, stride = -u if self.view.flipped else u, self.view.stride
        turns = ((turn_of(u) + 2 * j) / stride for j in range(stride))
        return [u] if stride == 1 else [_on_axis(Point(abs(u) ** (1 / mpfr(stride)), turn)) for turn in turns]


def blur(points: list[PersistentPoint]) -> float:
    """The relative error of the sharpest."""
    with working(64):
        return min((float(x.point.error / abs(x.point.value)) for x in points), default=math.inf)


def _upright(view: View) -> View:
    """The same view for E(g) and E(−g), also where the signs follow no pattern."""
    with working(64):
        odd = next((c / view.coarse[0] for c in view.coarse[1::2] if c != 0 and view.coarse[0] != 0), 0)
        if view.trend.regular() or (odd.real, odd.imag) <= (0, 0):
            return view
    return replace(view, data=operations.mirrored(view.data), flipped=not view.flipped)


def _on_axis(t: Point) -> Number:
    """The number, with no rounding in its real part if it is imaginary."""
    value = t.power()
    return value - value.real if gmpy2.is_integer(t.turn + 0.5) else value
