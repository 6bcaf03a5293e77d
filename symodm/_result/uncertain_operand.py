"""Another library's uncertain number beside a Result. A ball of python-flint is carried, and the others are refused."""

import sys
import uuid
from typing import Any

from .._numbers.conversion import exact_bits
from .._numbers.uncertainty import LEVELS, Uncertainty
from .propagation import Quantity

#: The attribute that holds the standard deviation in each library, and the function that makes such a number.
_CORRELATED = {"sdev": "gvar", "std_dev": "ufloat"}
_DEFERRED_TO: list[type] = []


def ball(x: Any) -> Quantity:
    """The midpoint, with the radius as a bound. Two equal balls may hold different numbers, so it never cancels."""
    value, radius = exact_bits(x.mid()), exact_bits(x.rad())
    return Quantity(value, Uncertainty.bound([radius] * len(LEVELS), uuid.uuid4().int), abs(value))


def refuse_correlated(x: object) -> None:
    """Raises a TypeError for a number of gvar or uncertainties, whose correlations a Result cannot keep."""
    for attribute, maker in _CORRELATED.items():
        if hasattr(type(x), attribute):
            raise TypeError(
                f"a Result cannot keep the correlations of a {maker}: turn the Result r into one, "
                f"by {maker}(float(r), float(r.at_confidence(0.68).error))"
            )


def make_gvar_defer_to(kind: type) -> None:
    """Has `gvar * x` leave the operation to an x of this type, of which gvar would take the bare float."""
    _DEFERRED_TO.append(kind)
    _tell_gvar()


def _tell_gvar() -> None:
    """Adds the types to gvar's list of those that it defers to, if gvar has been imported."""
    known = getattr(sys.modules.get("gvar._gvarcore"), "_ARRAY_TYPES", [])
    known.extend([kind for kind in _DEFERRED_TO if kind not in known])


class _GvarWatcher:
    """An import finder that finds nothing. It notices a gvar that is imported after the first Result was made."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> None:
        if name.startswith("gvar."):
            _tell_gvar()


sys.meta_path.insert(0, _GvarWatcher)
