"""Whether an evenly spaced sequence has a limit. The series of its steps has a sum at g = 1 even if it has none."""

import gmpy2
import numpy as np

from ..._approximants.pade import fraction_in_g
from ..._kernels.differential_fit import CONFIRMING
from ..._kernels.quick_roots import quick_roots
from ..._numbers.conversion import rounded
from ..._numbers.precision import starting_bits, working
from ..._numbers.uncertainty import CONFIDENCE
from ..._readings.view import View
from ..._series.data import SeriesData
from ..._series.knowledge import Knowledge
from .extrapolated import extrapolated
from .sized_terms import SizedTerms

#: Steps like n**(−e−1) do not die out unless e is above −1. This is e, with room for its error.
_LEAST_EXPONENT = -0.98
#: A singular point decides only if it is known to this share of its size.
_SHARP = 1e-8
#: Where no exponent is known, the steps must fall by this factor over a third of the sequence.
_LEAST_FALL = 0.85
_LASTING = "the steps of the sequence do not die out within these terms, so supply more if it has a limit"
_TWO_LIMITS = "the even and the odd terms tend to different limits: take either half of them alone"
#: So many pairs of terms tell whether the even and the odd ones meet, if the error is this share of their last gap.
_FEWEST_PAIRS, _CLOSED = 4, 0.2
#: Up to so many steps show no trend, and need only fall to this share of the largest.
_FEW_STEPS, _FALL_OF_A_FEW = 4, 0.2


def no_limit(terms: SizedTerms, steps: View) -> str | None:
    """The reason why there seems to be no limit, if there is one."""
    do_meet = _do_the_halves_meet(terms)
    if do_meet is False:
        return _TWO_LIMITS
    with working(64):
        points = steps.singular_points
        near = [(z, e, width) for z, e, width in points if abs(z) - width < 1]
        sharp = [(z, e, width) for z, e, width in near if width < _SHARP * abs(z)]
        lasting = any(abs(z) + width < 1 or e.real < _LEAST_EXPONENT for z, e, width in sharp) or _has_a_pole(steps)
        is_known = any(width < _SHARP * abs(z) for z, _, width in points) and len(sharp) == len(near)
        if not (do_meet or (is_known and all(gmpy2.is_finite(e) for _, e, _ in near))):
            lasting |= not _do_the_steps_fall(steps)
    return _LASTING if lasting else None


def _do_the_halves_meet(terms: SizedTerms) -> bool | None:
    """Whether the gap between the even and the odd terms closes. None if the terms do not zigzag, or cannot tell."""
    with working(256):
        bends = np.diff(np.array([rounded(a).real for a in terms.data.terms[-8:]], object), 2)
        if sum(n > 0 for n in terms.sizes) < 2 * _FEWEST_PAIRS or not all(bends[1:] * bends[:-1] < 0):
            return None
        # All the steps of an alternating sum are smooth in size. Otherwise only every second one is.
        fits = ((gaps, extrapolated(gaps, None)) for gaps in (_gaps(terms, 1), _gaps(terms, 2)))
        gaps, found = min(fits, key=lambda pair: pair[1].fit.error)
        error = found.uncertainty(gaps.data).at(CONFIDENCE)
        if found.settles and abs(found.fit.value) > error:
            return False
        return True if found.settles and error < _CLOSED * abs(rounded(gaps.data.terms[-1])) else None


def _gaps(terms: SizedTerms, stride: int) -> SizedTerms:
    """An even term less its odd neighbour. With a stride of 2 the pairs are apart, and each lies at its middle."""
    (a, sigma, *_), places = terms.data, range(len(terms.sizes) - 1, 0, -stride)[::-1]
    gaps = tuple((a[i] - a[i - 1]) * (-1) ** i for i in places)
    shift = (stride - 1) * (terms.sizes[1] - terms.sizes[0]) / 2
    data = SeriesData(gaps, tuple(sigma[i] + sigma[i - 1] for i in places), Knowledge())
    return SizedTerms(data, tuple(terms.sizes[i] - shift for i in places))


def _do_the_steps_fall(steps: View) -> bool:
    sizes = [max(abs(c) - 3 * abs(rounded(u)), 0) for c, u in zip(steps.coarse, steps.data.sigma)]
    if len(sizes) <= _FEW_STEPS and sizes[-1] <= _FALL_OF_A_FEW * max(sizes):
        return True
    third = max(len(sizes) // 3, 1)
    return bool(max(sizes[-third:]) <= _LEAST_FALL * max(sizes[-2 * third : -third], default=gmpy2.inf()))


def _has_a_pole(view: View) -> bool:
    """Whether the steps are those of a rational function with a pole in the unit disc, however small its residue."""
    with working(starting_bits(view.order)):
        fraction = fraction_in_g(view, 0)[1]
        poles = quick_roots(fraction.denominator(view.order)) if fraction.spare >= CONFIRMING else []
    return any(abs(z) < 1 + _SHARP for z in poles)
