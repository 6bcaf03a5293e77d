"""Beyond the cut, an approximant in λ can settle smoothly on a wrong value. So the way there is checked too.

The approximants are read at steps along the arc from the cut to g. The error on the cut may hide part of the
discontinuity. That part grows on the way, and so does the share of it that the approximants miss, about as fast:

    hidden = relative error on the cut · |E| · amplification².

The error at any later step may be the whole discontinuity, which the approximants have lost there. It grows with
the amplification that is still to come.
"""

import math
from collections.abc import Callable
from itertools import chain

import gmpy2
from gmpy2 import mpfr

from .._numbers.coupling import Point
from .._readings.view import View
from .._runtime.progress import progress
from .cut import amplification, unseen_term

_STEPS_PER_HALF_TURN = 24
#: So many steps are computed together.
_BATCH = 8
#: Beyond this many steps they grow with the angle, since the approximants then vary slowly or are lost.
_EVEN_STEPS = 48
#: The approximants have lost the function if their relative error reaches this anywhere on the arc,
_LOST = 0.3
#: or if it falls again by this factor, as it does behind a cut of their own.
_RECOVERY = 1000


def hidden_on_the_arc(
    view: View, g: Point, size: mpfr, relative_errors: Callable[[list[Point]], list[mpfr | None]]
) -> mpfr:
    """What the arc adds to the error of a value of this size: infinity if the approximants lose the function."""
    h, errors, on_the_cut = view.point(g), list[mpfr](), mpfr(0)
    angles = _angles_left(float(abs(h.turn)) - 1)
    steps = [Point(g.modulus, g.turn - math.copysign(left / view.stride, g.turn)) for left in angles]
    batches = (relative_errors(steps[i : i + _BATCH]) for i in progress(range(0, len(steps), _BATCH), "arc"))
    for step, error in zip(steps, chain.from_iterable(batches)):
        if error is not None:
            errors.append(error)
            on_the_cut = max(on_the_cut, error / amplification(view, view.point(step)))
            if not max(errors) < min(_LOST, _RECOVERY * error):
                return gmpy2.inf()
    if not errors:
        return mpfr(0)
    gain = amplification(view, h)
    hidden = max(errors[0] * gain**2, on_the_cut * gain - errors[-1])
    return min(hidden * size, unseen_term(view, h) * abs(view.line(g)[0]))


def _angles_left(excess: float) -> list[float]:
    done = [0.0]
    while done[-1] < excess:
        done.append(done[-1] + max(1 / _STEPS_PER_HALF_TURN, done[-1] / _EVEN_STEPS))
    return [excess * (1 - angle / done[-1]) for angle in done]
