"""Axes, their labels and their legend."""

from __future__ import annotations

from collections.abc import Sequence
from types import ModuleType
from typing import TYPE_CHECKING, NewType

from .._numbers.aliases import ByName
from .._numbers.arrays import Reals
from .._numbers.precision import Number, working
from .._readings.viewing import literal_view
from .._runtime.errors import SymodmError
from .._series.series import Series

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D
    from matplotlib.text import Text
else:
    Axes = NewType("Axes", object)  # matplotlib loads only when a plot is drawn

FIGURE_SIZE = (6.0, 3.8)
LOGARITHM = r"$\log_{10}$ "
DOTS: ByName = {"marker": "o", "linestyle": "none", "markersize": 3.5}


def require_matplotlib() -> ModuleType:
    try:
        import matplotlib.figure
    except ImportError:
        raise SymodmError(
            "plots need matplotlib: pip install matplotlib, or install symodm with the extra [plot]"
        ) from None
    return matplotlib


def axes(ax: Axes | None, x: str, y: str, title: str = "") -> Axes:
    """The user's axes or new ones, labelled. What the user wrote on them stays."""
    if ax is None:
        require_matplotlib()
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=FIGURE_SIZE, layout="constrained")[1]
    _write(ax.xaxis.label, x)
    _write(ax.yaxis.label, y)
    if not (ax.get_title("left") or ax.get_title("right")):
        _write(ax.title, title)
    ax.grid(alpha=0.25)
    return ax


def _write(place: Text, text: str) -> None:
    """The artist's own label records what was written here, so that it can be told from the user's text.

    That text stays, but must say so if the numbers on its axis are scaled.
    """
    if place.get_text() in ("", place.get_label()):
        place.set_text(text)
        place.set_label(text)
    elif (unit := text.partition(" / $10^")[2]) and unit not in place.get_text():
        place.set_text(f"{place.get_text()} / $10^{unit}")
    elif text.startswith(LOGARITHM) and not place.get_text().startswith(LOGARITHM):
        place.set_text(LOGARITHM + place.get_text())


def checked_style(style: ByName) -> ByName:
    """The user's keywords for a line, under their full names. A bad one is refused before any long computation."""
    require_matplotlib()
    from matplotlib.cbook import normalize_kwargs
    from matplotlib.lines import Line2D

    try:
        Line2D([], []).update(style := normalize_kwargs(style, Line2D))
    except (AttributeError, TypeError, ValueError) as error:
        raise SymodmError(f"{error}: give an option of this plot, or of a matplotlib line, such as color=") from None
    return style


def curve(ax: Axes, x: Sequence[float] | Reals, y: Sequence[float] | Reals, look: ByName) -> Line2D:
    return ax.plot(x, y, **look)[0]


def once(ax: Axes, label: str) -> str | None:
    """The label, unless the legend has it already."""
    return None if label in ax.get_legend_handles_labels()[1] else label


def legend_below(ax: Axes) -> None:
    """For a plot that has no free corner."""
    ax.legend(
        loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=5, fontsize="small", columnspacing=0.8, frameon=False
    )


def tau_unit(s: Series, k: int) -> tuple[Number, str]:
    """The ρ at which τ = kᵐρ/A is 1, and the formula of τ. A is estimated if the series does not give it."""
    view = literal_view(s)
    if view.growth == 0:
        return 1, r"\rho"
    with working(64):
        return view.action / max(k, 1) ** view.growth, rf"k{f'^{view.growth}' * (view.growth > 1)}\rho/A"
