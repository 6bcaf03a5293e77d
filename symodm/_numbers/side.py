"""Which side of a cut is meant, where a real g lies on one. None stands for no choice."""

from enum import Enum
from typing import Any

from .._runtime.errors import SymodmError, brief


class Side(Enum):
    """The sum at g + i0, that at g − i0, or their mean, the principal value."""

    ABOVE, BELOW, MEAN = 1, -1, 0


def checked_side(side: Any) -> Side | None:
    if isinstance(side, bool) or not (side is None or (hasattr(side, "__int__") and side in (1, -1, 0))):
        raise SymodmError(f"side must be +1, -1 or 0 for the principal value, not {brief(side)}")
    return None if side is None else Side(int(side))
