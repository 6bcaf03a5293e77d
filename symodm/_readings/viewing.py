"""From a Series to its views: each equivalent form, without needless zeros, turned, and with its singular points."""

import math
from dataclasses import replace
from functools import lru_cache

from gmpy2 import mpq

from .._numbers.conversion import rounded
from .._numbers.precision import log2_abs, working
from .._numbers.side import Side
from .._series import operations
from .._series.data import SeriesData
from .._series.knowledge import Knowledge
from .._series.last_zeros import without_open_zeros
from .._series.parameters import require_numbers
from .._series.series import Series, content
from .equations import steady_points
from .view import View

_ZERO = mpq(0)
#: Coefficients that grow regularly like this power of k! need no second look.
_CLEARLY_DIVERGENT = 0.8
#: A divergent series fakes a singular point that moves by 1/K of its size at each order. A true one moves far less.
_STEADY = 0.3


@lru_cache(maxsize=32)
def literal_view(s: Series) -> View:
    """The series exactly as it is given."""
    require_numbers(data := content(s))
    return View(data, whole_knowledge=data.known, values=data.known.values)


def views(s: Series, side: Side | None = None) -> tuple[View, ...]:
    """The series in its own form, then in each equivalent one. Zeros that may be padding are left out."""
    return _views(s, side)


@lru_cache(maxsize=32)
def _views(s: Series, side: Side | None) -> tuple[View, ...]:
    literal = literal_view(s)
    given = without_open_zeros(literal.data)
    found = _with_forms(given)
    base = literal.known.base
    if base is not None and base.known.beta is not None and not getattr(base.constant, "free_symbols", None):
        data = operations.add_constant(given, -base.constant, _ZERO)._replace(known=base.known)
        found += [replace(view, constant=base.constant, is_form=True) for view in _with_forms(data)]
    found = [replace(view, side=side, whole_knowledge=literal.known, values=literal.values) for view in found]
    return tuple(_with_radius(_oriented(view)) for view in found)


def _with_forms(data: SeriesData) -> list[View]:
    forms = (View(operations.in_form(data, f), -f.power, offset=f.offset, is_form=True) for f in data.known.forms)
    return [_reduced(data), *forms]


def _reduced(data: SeriesData) -> View:
    """Divide out the leading zeros, and write a series in g**d as one in h."""
    present = [k for k, (c, u) in enumerate(zip(data.terms, data.sigma)) if c != 0 or u != 0]
    power = present[0] if present else 0
    stride = math.gcd(*(k - power for k in present)) or 1
    data = operations.times_power(data, -power)
    if stride > 1:
        alpha, growth = (x and x * stride for x in (data.known.alpha, data.known.growth))
        known = Knowledge(alpha, data.known.beta and data.known.beta / stride, None, growth)
        data = operations.rearranged(data, lambda row: row[::stride], known)
    return View(data, power, stride)


def _oriented(view: View) -> View:
    """The view, turned so that its nearest cut lies on the negative axis."""
    return replace(view, data=operations.mirrored(view.data), flipped=True) if _has_a_cut_ahead(view) else view


def _has_a_cut_ahead(view: View) -> bool:
    """Whether the nearest cut lies at positive g. The signs of a long series decide that, if they show a pattern.

    A few signs yield to a list of actions, and to real terms at g = ∞, which say that no cut lies on the way there.
    """
    with working(64):
        actions = [rounded(action) for action in view.known.actions]
        strong = [rounded(term.value) for term in view.whole_knowledge.strong]
        says_so = bool(actions) and not actions[0].imag and actions[0].real < 0
    is_told = len(actions) > 1 or (strong and not any(term.imag for term in strong))
    if is_told and not view.trend.is_long:
        return says_so
    return view.trend.one_sign or (says_so and not view.trend.regular())


def is_clearly_divergent(view: View) -> bool:
    return view.trend.shows_power(_CLEARLY_DIVERGENT) and not view.may_converge


def _with_radius(view: View) -> View:
    """The ratios of the last terms are a rough guide. A singular point that stays put shows that a series converges."""
    given = view.known.growth is not None or view.known.action is not None
    if view.growth and (given or is_clearly_divergent(view)):
        return view
    if not (points := steady_points(view)):
        return view
    nearest = points[0]
    radii = view.trend.log_radius(view.order), view.trend.log_outline
    fits = any(abs(log2_abs(nearest.point) - radius) < 1 for radius in radii)
    with working(64):
        if view.growth and not (fits and view.order * nearest.width < _STEADY * abs(nearest.point)):
            return view
    data = view.data._replace(known=replace(view.known, growth=_ZERO)) if view.growth else view.data
    return replace(view, data=data, singular_points=points if fits else ())
