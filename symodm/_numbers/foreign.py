"""Numbers of other libraries that have an error of their own: those of gvar, uncertainties and python-flint.

None of these is imported. Their numbers are known by their attributes.
"""

import sys
from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq

from .floats import from_float, not_finite

#: The names of the value and of its standard deviation, in gvar and in uncertainties.
_NORMAL = (("mean", "sdev"), ("nominal_value", "std_dev"))


def has_own_error(x: object) -> bool:
    return is_ball(x) or any(hasattr(type(x), sigma) for _, sigma in _NORMAL)


def value_and_error(x: Any) -> tuple[mpq, mpq, mpq]:
    """The real part, the imaginary part and the error. The radius of a ball counts as its standard deviation."""
    if is_ball(x):
        real, imaginary = (_exactly(part.mid()) for part in (x.real, x.imag))
        return real, imaginary, _exactly(x.real.rad()) + _exactly(x.imag.rad())
    names = next(names for names in _NORMAL if hasattr(x, names[1]))
    value, sigma = (from_float(getattr(x, name))[0] for name in names)
    return value, mpq(0), sigma


def covariance_of(entries: Sequence[object]) -> list[list[float]] | None:
    """The covariance of numbers of gvar or of uncertainties, with zeros for other entries. None if there are none."""
    for module, kind, name in (("gvar", "GVar", "evalcov"), ("uncertainties", "UFloat", "covariance_matrix")):
        library = sys.modules.get(module)
        if places := [k for k, x in enumerate(entries) if isinstance(x, getattr(library, kind, ()))]:
            rows = dict(zip(places, getattr(library, name)([entries[k] for k in places])))
            by_place = [dict(zip(places, rows.get(k, ()))) for k in range(len(entries))]
            return [[float(row.get(k, 0)) for k in range(len(entries))] for row in by_place]
    return None


def is_ball(x: object) -> bool:
    """Whether x is an `arb` or an `acb`."""
    return hasattr(type(x), "mid") and hasattr(type(x), "rad")


def _exactly(point: Any) -> mpq:
    """The value of a ball without a radius."""
    if not point.is_finite():
        raise not_finite(point.is_nan())
    mantissa, exponent = point.man_exp()
    return int(mantissa) * mpq(2) ** int(exponent)
