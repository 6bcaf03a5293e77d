"""What lies on the path to a real g.

On a cut the sums at g + i0 and g − i0 differ. `side` picks one of them, or with 0 their mean, the principal value. A
negative g without it is g + i0. At positive g the series itself does not say which is meant, so without `side` the
error reaches both. On a free path a real series has a real sum, and at a singular point it may have none.
"""

from collections.abc import Callable
from dataclasses import replace

import gmpy2
from gmpy2 import mpc, mpfr

from .._approximants.borel_plane import plane_of
from .._display.text import significant
from .._estimate.value_table import ramp
from .._numbers.coupling import Coupling, Point, locate
from .._numbers.precision import log_size, working
from .._numbers.side import Side
from .._readings.equations import LEAST_EXPONENT, is_at
from .._readings.view import View
from .sum import Sum

_AMBIGUOUS = (
    "a singularity lies on the path, so the sum is ambiguous by {size}: this is {which}, and the error reaches "
    "both sides. Give side=+1 or -1 for one of them, or side=0 for the principal value"
)
_INFINITE = "as far as the series can tell, the sum is infinite at this g, or very nearly so: stay short of it"
#: g is taken for a singular point that is known to this share of its size: without a sum of so many digits, and with.
_SHARP, _SURE_DIGITS = (0.02, 1e-6), 2.5


def where_to_sum(g: Coupling, turn: mpfr, side: Side | None) -> tuple[Coupling, Side | None]:
    """The point and the side of the sum that is taken first. `turn` is that of g."""
    if turn not in (0, 1) or (turn == 1 and side in (None, Side.ABOVE)):
        return g, None
    if side is Side.BELOW:
        return replace(g, _turn=g._turn - 2) if turn == 1 else g, side
    return g, side and Side.ABOVE


def on_its_side(best: Sum, g: Coupling, turn: mpfr, side: Side | None, below: Callable[[], Sum]) -> Sum:
    """What is shown of that sum, which was taken at g. `below` gives that on the other side, which few series need."""
    is_lateral = turn not in (0, 1) or side in (Side.ABOVE, Side.BELOW) or (turn == 1 and side is None)
    view = best.sampled.family.view
    if not view.growth or next(best.rows.families()).view.singular_points:
        with working(best.bits):
            h = view.point(locate(g))
            best = best.declined(_INFINITE) if _is_infinite(best, h) else best
            if turn in (-1, 0, 1) and _is_free(best, view, h):
                return replace(best, value=best.value.real)
    if is_lateral or not (turn or view.flipped or plane_of(view).positive or (view.real and _is_complex(best))):
        return best
    return _between_the_sides(best, None if view.real else below(), side)


def _is_complex(best: Sum) -> bool:
    with working(64):
        return bool(best.value.imag)


def _is_infinite(best: Sum, h: Point) -> bool:
    """Some methods give a finite part there. One that follows the path has digits only where the sum is finite."""
    points = [point for point in next(best.rows.families()).view.singular_points if is_at(point, h)]
    if not points:
        return False
    followers = [row for row in best.rows if row.family.follows_the_path]
    if any(row.exact and row.family.lineage == "differential" for row in followers):
        return False
    sharp = _SHARP[any(row.digits > _SURE_DIGITS for row in followers)]
    return any(width < sharp * abs(z) and not e.real > LEAST_EXPONENT for z, e, width in points)


def _is_free(best: Sum, view: View, h: Point) -> bool:
    """Beyond the radius too, a real series has a real sum, unless a singular point or the sum itself says otherwise."""
    if view.growth or not view.real or h.infinite:
        return False
    is_blocked = any(not z.imag and abs(z) < h.modulus and (z / h.power()).real > 0 for z, _, _ in view.singular_points)
    return view.is_real_at(h) or bool(view.singular_points and not is_blocked and abs(best.value.imag) < best.error)


def _between_the_sides(best: Sum, other: Sum | None, side: Side | None) -> Sum:
    """The `other` side of a real series is the conjugate."""
    with working(best.bits):
        if other is None:
            mean, gap = best.value.real, 2 * abs(_imaginary_part(best))
        else:
            mean, gap = (best.value + other.value) / 2, abs(best.value - other.value)
            best = replace(best, aside=best.aside + other.error)
        if not gap:
            return best
        best = replace(best, ambiguity=gap)
        return replace(best, value=mean) if side is Side.MEAN else _spanning(best, mean, gap)


def _imaginary_part(best: Sum) -> mpfr:
    """That of the value or, if the approximant is real on any cut, what stands of that of the best one that is not."""
    family = best.approximant.family
    if best.value.imag or family.follows_the_path:
        return best.value.imag
    sided = [row for row in best.rows if row.value.imag and row.family.view.growth == family.view.growth]
    if not sided:
        return best.value.imag
    # One that is far off in its real part has settled on something else, as many do behind a pole.
    row = min(sided, key=lambda row: max(row.scale, log_size(row.value.real - best.value.real)))
    return row.value.imag * gmpy2.mpfr(float(ramp(log_size(row.value.imag) - row.scale, -0.5, 0.5)))


def _spanning(best: Sum, mean: mpfr | mpc, gap: mpfr) -> Sum:
    """A series of one sign gives its value at g + i0, unless it may converge and the gap is lost in the error."""
    may_converge = len({bool(family.view.growth) for family in best.rows.families()}) > 1
    one_sign = best.sampled.family.view.flipped and not (may_converge and gap < best.truncation[1])
    reach = (gap if one_sign else gap / 2) * mpfr("1.001")
    which = "its value at g + i0" if one_sign else "its principal value"
    doubt = _AMBIGUOUS.format(size=significant(gap, 2), which=which) if reach > best.truncation[1] else None
    if doubt and may_converge:
        doubt = f"so few terms leave open whether the series converges. If it does not, {doubt}"
    return replace(best, value=best.value if one_sign else mean, spanned=reach, doubt=best.doubt or doubt)
