"""Up to 0.3.0, `Borel` had a `side`. One that was pickled with a side keeps it, and still sums on that side."""

from dataclasses import dataclass

from .._approximants.borel import Borel
from .._pickles import State


@dataclass(frozen=True, repr=False)
class SidedBorel(Borel):
    side: int | None = None

    def __repr__(self) -> str:
        return f"Borel(b={self.b!r}, conformal={self.conformal!r}, side={self.side!r})"


def restore(borel: Borel, state: State) -> None:
    """Fill a Borel with an old state."""
    vars(borel).update(state)
    if state.get("side") is None:
        vars(borel).pop("side", None)
    elif type(borel) is Borel:
        object.__setattr__(borel, "__class__", SidedBorel)
