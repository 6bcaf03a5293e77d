"""The limit from fits in the sizes: which form is believed, and the error at every level."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr, mpq

from ..._estimate.constants import limit_levels
from ..._numbers.precision import working
from ..._numbers.uncertainty import Uncertainty
from ..._series.data import SeriesData
from ..._sums.noise import term_source
from .forms import Form, multiples
from .free_power import FreeFit, free_fits
from .linear_fits import Samples, SizeFit, best_fit, needed_bits
from .sized_terms import FEWEST_TERMS, SizedTerms

#: So many samples serve to find the form, and so many to fit it.
_FOR_THE_FORM, _MOST_SAMPLES = 14, 40
_USUAL_FORMS = multiples(mpq(1)), multiples(mpq(2)), multiples(mpq(1, 2)), multiples(mpq(1), 1), multiples(mpq(1, 2), 1)
_LARGEST_DENOMINATOR = 8
#: A fitted power is a simple fraction if it may be off by no more than this.
_SHARP_POWER = 0.02
#: A form is believed too if its error is so many times below that of any fit with a free power, or
#: if there is none, below that of most other forms.
_CLEAR_GAIN = 300
#: A step h mostly enters through a Taylor series. So whole powers of it count as given, with this gain, if the
#: fitted power lies so near.
_GAIN_OF_A_TAYLOR_SERIES, _NEARLY_WHOLE = 10, 0.1
#: Free fits within this factor of the best one are its rivals, and the error reaches them.
_RIVALS = 5
#: Corrections with a smaller power cannot be told from a logarithm that grows.
_LEAST_POWER = 0.1


class Extrapolated(NamedTuple):
    """The chosen fit. Its `form` is None if it has a free power, or is one of several that the terms allow."""

    fit: SizeFit
    form: Form | None
    is_given: bool = False
    #: False if the corrections seem not to die out.
    settles: bool = True

    @property
    def kind(self) -> str:
        """What is known of the form. Each kind has its own levels."""
        return "given" if self.is_given else "found" if self.form else "open"

    def uncertainty(self, data: SeriesData) -> Uncertainty:
        """The truncation and the noise."""
        shares = limit_levels()[self.kind]
        with working(64):
            own = Uncertainty.of([self.fit.scale * share for share in shares], self.fit.value)
        moves = zip(self.fit.samples.places, self.fit.guesses[-1].weights)
        return Uncertainty.total([own, *(term_source(data, k).scaled(mpfr(weight, 1)) for k, weight in moves)])


def extrapolated(terms: SizedTerms, form: Form | None, digits: int | None = None) -> Extrapolated:
    """The limit by this form, or by the one that the terms show."""
    is_given = form is not None
    if form is None:
        found = _with_the_form_found(terms)
        if found.form is None:
            return found
        form, is_given = found.form, found.is_given
    with working(needed_bits(min(len(terms.sizes), _MOST_SAMPLES), digits)):
        samples = Samples.of(terms.data, terms.sizes, _MOST_SAMPLES)
        fit = best_fit(samples, form, is_given)
        return Extrapolated(fit, form, is_given, _settles(samples, fit, ()))


def _with_the_form_found(terms: SizedTerms) -> Extrapolated:
    with working(needed_bits(_FOR_THE_FORM, None)):
        samples = Samples.of(terms.data, terms.sizes, _FOR_THE_FORM)
        free = sorted(free_fits(samples), key=lambda x: x.fit.error)
        power = _simple_power(free)
        forms = [*_USUAL_FORMS, *((Form((power,), step) for step in {power, mpq(1), mpq(2)}) if power else ())]
        fits = {form: best_fit(samples, form) for form in forms}
        form, fit = min(fits.items(), key=lambda pair: pair[1].error)
        rival = free[0].fit.error if free else median(other.error for other in fits.values())
        gain = rival / fit.error if fit.error and len(fit.samples.sizes) > FEWEST_TERMS else 0
        is_whole = form in _USUAL_FORMS[:2] and free and abs(free[0].power - form.first[0]) < _NEARLY_WHOLE
        if terms.are_steps and is_whole and gain > _GAIN_OF_A_TAYLOR_SERIES:
            return Extrapolated(fit, form, is_given=True)
        if gain > (1 if power else _CLEAR_GAIN):
            return Extrapolated(fit, form)
        if not free:  # nothing tells the power
            plain = (abs(other.value - fit.value) for form, other in fits.items() if not form.logs)
            best = fit._replace(scale=max(fit.scale, *plain))
        else:
            best = _reaching(free[0].fit, [fit, *(x.fit for x in free)])
            if fit.error < best.error:  # its value is the likelier one, but it is no surer than the free power
                best = fit._replace(scale=max(best.scale + best.guesses[-1].noise, abs(best.value - fit.value)))
        return Extrapolated(best, None, settles=_settles(samples, best, free))


def _settles(samples: Samples, best: SizeFit, free: Sequence[FreeFit]) -> bool:
    """Whether the corrections die out: the slope against log n falls, or the fit is sharper than the last step."""
    steps, noise = abs(samples.values[:2] - samples.values[1:3]), 3 * (samples.sigma[:2] + samples.sigma[1:3])
    if steps[0] <= noise[0]:
        return True
    if free and free[0].power < (0 if free[0].is_exponential else _LEAST_POWER):
        return False
    widths = [gmpy2.log(a / b) for a, b in pairwise(samples.sizes[:3])]
    fall = (steps[0] - noise[0]) / widths[0] / ((steps[1] + noise[1]) / widths[1])
    return bool(fall < gmpy2.exp(-_LEAST_POWER * sum(widths) / 2) or best.error < steps[0])


def _simple_power(free: Sequence[FreeFit]) -> mpq | None:
    """The simple fraction that the best fit singles out as its leading power."""
    if not free or free[0].is_exponential or not free[0].doubt < _SHARP_POWER or free[0].power < _LEAST_POWER:
        return None
    nearest = (Fraction(free[0].power).limit_denominator(most) for most in range(1, _LARGEST_DENOMINATOR + 1))
    simple = (p for p in nearest if abs(p - free[0].power) <= free[0].doubt <= _SHARP_POWER / p.denominator**2)
    return next(map(mpq, simple), None)


def _reaching(fit: SizeFit, others: Sequence[SizeFit]) -> SizeFit:
    rivals = [other for other in others if other.error <= _RIVALS * fit.error and gmpy2.is_finite(other.error)]
    return fit._replace(scale=max([fit.scale, *(abs(other.value - fit.value) for other in rivals)]))
