"""Second guesses about a series. Each is a further view, whose approximants join those of the first guess.

A few irregular terms do not say whether a series converges. The estimate weighs the rows of all guesses, so none has to
be right.
"""

from dataclasses import replace
from functools import lru_cache

from gmpy2 import mpq

from .._numbers.precision import working
from .._numbers.side import Side
from .._series.series import Series, content
from .view import View
from .viewing import is_clearly_divergent, views

#: So many terms show whether a series converges, and with fewer than the second even regular ones do not.
_TELLING, _FEW = 40, 6
#: A singular point is beyond doubt if the order times its relative width is below this.
_SHARP = 0.03


@lru_cache(maxsize=32)
def other_growths(s: Series, side: Side | None) -> tuple[View, ...]:
    """The series taken for convergent, or for one that grows like k!, where the first guess may be wrong."""
    view, known = views(s, side)[0], content(s).known
    if known.growth is not None or known.action is not None or view.order < 3:
        return ()
    if view.growth == 0:
        growths = [] if _clearly_converges(view) else [1]
    elif is_clearly_divergent(view) and view.order >= _FEW:
        growths = []
    else:
        growths = [0] * (view.order <= _TELLING or view.may_converge) + [1] * (view.growth > 1)
    datas = (view.data._replace(known=replace(view.known, growth=mpq(growth))) for growth in growths)
    return tuple(replace(view, data=data, is_second_guess=True) for data in datas)


def _clearly_converges(view: View) -> bool:
    with working(64):
        is_sharp = any(view.order * width < _SHARP * abs(point) for point, _, width in view.singular_points[:1])
    return is_sharp or view.order > _TELLING or (view.entire and view.trend.is_steady())
