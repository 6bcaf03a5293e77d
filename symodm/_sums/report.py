"""From a sum to a Result: the verdict, and what the user should know."""

from functools import lru_cache, partial
from typing import Any, NamedTuple

import gmpy2
from gmpy2 import mpc, mpfr

from .._approximants.family import Approximant
from .._engine.quantity import VALUE, LinearQuantity
from .._engine.sum import Sum
from .._estimate.traits import strength_at
from .._numbers.conversion import to_mpmath, to_sympy
from .._numbers.coupling import Coupling, Point, locate
from .._numbers.digits import exact_text
from .._numbers.points import Points
from .._numbers.precision import Number, working
from .._numbers.uncertainty import CONFIDENCE, Uncertainty
from .._readings.view import View
from .._readings.viewing import views
from .._result.history import Trace
from .._result.result import Result
from .._runtime.errors import SymodmError
from .._series.series import Series, content
from .noise import Noise, noise_of, with_sources

#: If the error is above this share of the value, not even the first digit stands.
NO_DIGIT = 0.5
#: Near a zero of E the error is held to this share of E at half the coupling, in place of the value.
_NEAR_A_ZERO = 0.2
#: On its way to a zero, E falls by less than this factor from a third of the coupling to a half.
_FALL = 4
#: A last term below this share of the first may be lost in rounding.
_FAR_BELOW = 1e-12
#: So many decades beyond the local radius of convergence, the exponents at large g are worth more than further orders.
_STRONG = 1.5

_A_PATTERN = "one method is exact for these terms, so the digits rest on their pattern going on"
_REMEDIES = {
    "truncation": "the approximants have not settled, so supply more orders",
    "input": "the uncertainty of the input is the limit, so supply more digits, or give exact=True if they are exact",
    "cut": "g lies on a cut or beyond it, where an exponential term that the series does not show takes part, "
    "so supply more orders, or a known value there",
    "precision": "rounding is the limit",
}


def judged(
    value: Number,
    error: mpfr | Uncertainty,
    method: str,
    order: int,
    digits: int | None = None,
    doubt: str | None = None,
    *,
    scale: mpfr | float | None = None,
    notes: tuple[str, ...] = (),
    remedy: str | None = None,
    **details: Any,
) -> Result:
    """A Result, converged if it has a digit, or all the `digits` that were asked for.

    `scale` is the size to which the error is held when the value itself is smaller. A `doubt` is always stated, and a
    `remedy` only if the Result is not converged.
    """
    uncertainty = error if isinstance(error, Uncertainty) else None
    with working(64):
        error = error.at(CONFIDENCE) if isinstance(error, Uncertainty) else error
        error = mpfr(error) if gmpy2.is_finite(error) and gmpy2.is_finite(value) else gmpy2.inf()
        cause = doubt or remedy or _REMEDIES[details.get("limited_by", "truncation")]
        reason = None
        size = abs(value) if error <= NO_DIGIT * abs(value) else max(abs(value), scale or 0)
        if not error <= NO_DIGIT * size:
            reason = f"no digit can be trusted: {cause}"
        elif digits and error > size * mpfr(10) ** -digits:
            reached = int(gmpy2.log10(max(abs(value) / error, 1)))
            reason = f"only {reached} of the {digits} digits asked for were reached: {cause}"
    notes += (doubt,) if doubt and not reason else ()
    if details.get("limited_by") == "input" and not reason:
        notes += ("the uncertainty of the input, not the truncation, limits the accuracy",)
    details |= {"reason": reason, "notes": notes, "_wanted": digits, "_uncertainty": uncertainty}
    return Result(to_mpmath(value), to_mpmath(error), not reason, method, order, **details)


def report(
    best: Sum,
    s: Series,
    order: int,
    g: Coupling,
    digits: int | None = None,
    *,
    shown: Coupling | None = None,
    carried: Uncertainty | None = None,
    notes: tuple[str, ...] = (),
    noise: Noise | None = None,
) -> Result:
    """`shown` is g as the user gave it, and `carried` the error that it brought along."""
    noise = noise_of([best], content(s), [g])[0] if noise is None else noise
    best = noise.of(best)
    with working(best.bits):
        origin = _origin(best.approximant, s, order, best.bits)
        value = best.value.real if isinstance(best.value, mpc) and not best.value.imag else best.value
        quiet = best.quiet.errors
        uncertainty = with_sources(quiet if noise.is_whole else best.errors, quiet, noise.sources, value)
        limit = _limit(best, origin.has_dropped_orders, carried.at(CONFIDENCE) if carried else mpfr(0))
        uncertainty = uncertainty + carried if carried else uncertainty
        error, size = uncertainty.at(CONFIDENCE), abs(value)
        scale = _size_nearby(best, locate(g)) if error > NO_DIGIT * size else None
        needs_one = limit == "truncation" and (scale is not None or not error * max(2, 10 ** (digits or 0)) < size)
        remedy = _remedy(best, origin.series, locate(g)) if needs_one else None
    return judged(
        value,
        uncertainty,
        best.approximant.family.name,
        origin.order,
        digits,
        best.doubt,
        scale=scale,
        remedy=remedy,
        notes=notes + (_remarks(best, g) or origin.notes),
        g=shown or g,
        limited_by=limit,
        ambiguity=best.ambiguity and to_mpmath(best.ambiguity),
        _trace=partial(history_of, best.approximant, g, best.bits, not isinstance(value, mpc), best.rows.quantity),
        **origin.details,
    )


class _Origin(NamedTuple):
    """What a Result says of its approximant, at any g."""

    series: Series
    order: int
    has_dropped_orders: bool
    notes: tuple[str, ...]
    details: dict[str, Any]


@lru_cache(maxsize=64)
def _origin(approximant: Approximant, s: Series, order: int, bits: int) -> _Origin:
    (family, parameter), view, short = approximant, approximant.family.view, s.truncate(order)
    used = order if view.own_order(view.order + 1) > order else view.own_order(view.order)
    alpha, beta = (None if x is None else to_sympy(x) for x in ((None, None) if view.whole else family.own_exponents()))
    if alpha and s.alpha and s.alpha <= 1 and (alpha / s.alpha).is_Integer:  # the mapping needed this multiple
        alpha = s.alpha
    known, rho = content(s).known.beta, family.rho(parameter)
    given_beta = None if known is None else to_sympy(known)
    chosen = [
        f"{name} = {x}"
        for name, x, given in (("alpha", alpha, s.alpha), ("beta", beta, given_beta))
        if x is not None and x != given and not (view.is_form or view.whole) and (given is None or view.stride == 1)
    ]
    notes = (f"{' and '.join(chosen)} chosen for stability",) if chosen else ()
    alpha = s.alpha if view.is_form and alpha else alpha
    details = {"rho": rho and to_mpmath(rho), "alpha": alpha, "beta": beta, "form": _form(view)}
    return _Origin(short, used, used < _highest_order(short), notes, details)


def _highest_order(s: Series) -> int:
    """Without the zeros at its end that say nothing."""
    view = views(s)[0]
    return view.own_order(view.order)


def _remarks(best: Sum, g: Coupling) -> tuple[str, ...]:
    """What the approximants that are exact have found out. At a tiny g all are exact, and that says nothing."""
    with working(best.bits):
        exact = list(best.rows.families(only_exact=True))
        if remark := next(filter(None, (family.remark() for family in exact)), None):
            return (remark,)
        if best.sampled.family.to_accuracy(None) not in exact:
            return ()
        view = best.sampled.family.view
        last = abs(view.coarse[-1]) * view.point(locate(g)).modulus ** view.order
        return (_A_PATTERN,) if last > _FAR_BELOW * abs(view.coarse[0]) else ()


def _remedy(best: Sum, s: Series, g: Point) -> str | None:
    """What would help more than further orders, if anything."""
    view, known = next(best.rows.families()).view, content(s).known
    strength = strength_at(view, view.points(Points([g])))[0]
    if strength > _STRONG and None in (known.alpha, known.beta):
        wanted = (
            "alpha, which sets the corrections to g**beta"
            if known.beta is not None
            else "beta, the power of g at large g"
        )
        return f"g is strong for these {s.order + 1} terms, so give {wanted}, or a known value, or more orders"
    if view.trend.has_growing_gaps:
        return "the gaps between the terms grow, and nothing foretells the next one, so supply more orders"
    if not view.trend.regular() and known.action is None and view.growth:
        return "the signs of the terms show no pattern yet, so supply more orders, or give the action"
    return None


def _limit(best: Sum, orders_dropped: bool, carried: mpfr) -> str:
    """The source of error that counts. The tail of the truncation is long, so it is weighed at a usual level."""
    if orders_dropped and best.noise and not best.aside:
        return "input"
    sources = {
        "precision": best.rounding,
        "truncation": (0 if best.is_blind else best.truncation[1]) + best.aside,
        "input": 3 * best.noise + carried / 10,
        "cut": (best.truncation[1] if best.is_blind else 0) + best.spanned,
    }
    return max(sources, key=sources.__getitem__)


def _size_nearby(best: Sum, g: Point) -> mpfr | None:
    if g.infinite:
        return None
    try:
        sizes = list(map(abs, best.on(Points(Point(g.modulus / divisor, g.turn) for divisor in (2, 3)))))
    except SymodmError:
        return None
    if not gmpy2.is_finite(sum(sizes)):
        return None
    # A sum that dies out has no zero. Its fall from g/3 to g/2 repeats three times on the way to g.
    return _NEAR_A_ZERO * min(sizes) * (min(1, _FALL * sizes[0] / sizes[1]) ** 3 if sizes[1] else 1)


def _form(view: View) -> str | None:
    if not view.is_form:
        return None
    shifted = f"E + {exact_text(-view.constant)}".replace("+ -", "- ") if view.constant else "E"
    if not (view.offset or view.power < 0):
        return shifted
    return f"{view.offset} + g**{-view.power}*{f'({shifted})' if view.constant else shifted}".replace("**1*", "*")


def history_of(approximant: Approximant, g: Coupling, bits: int, real: bool, quantity: LinearQuantity = VALUE) -> Trace:
    with working(bits):
        steps = quantity.history(approximant, locate(g))
        return [(k, value.real if real else value, rho) for k, value, rho in steps if k >= 0 and gmpy2.is_finite(value)]
