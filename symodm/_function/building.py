"""From a request and an interval to the rays of a function, or to the reason why there is none."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import NamedTuple

from .._runtime.errors import SymodmError
from .._series import general
from .._series.series import content, wrap
from .._sums.general_sums import on_a_root
from .._sums.task import Request
from .blend import Smooth, smooth_sum
from .half_axis import HalfAxis, banded
from .nodes import Obstacle, nodes_at, nodes_between, refuse_declined

#: The digits that a function works for, which are those of a double.
DIGITS = 16
#: An interval is narrowed so many times at most.
_TRIES = 6


class Stretch(NamedTuple):
    """The couplings sign · r for r from `low` to `high`."""

    sign: int
    low: float
    high: float


class Built(NamedTuple):
    """The rays of as much of an interval as is free, and what keeps them from the rest."""

    rays: list[HalfAxis]
    trouble: str | None


def stretches(a: float, b: float) -> list[Stretch]:
    """An interval, cut at 0."""
    both = Stretch(-1, max(-b, 0.0), -a), Stretch(1, max(a, 0.0), b)
    return [stretch for stretch in both if stretch.low < stretch.high]


def interval_of(rays: Sequence[HalfAxis]) -> tuple[float, float]:
    ends = [ray.sign * r + 0.0 for ray in rays for r in (ray.pieces[0].low, ray.pieces[-1].high)]
    return min(ends), max(ends)


def rays_of(asked: Request, a: float, b: float) -> Built:
    data, asked = content(asked.series), replace(asked, effort=DIGITS)
    if general.has_logs(data):
        raise SymodmError("a function cannot take logarithms of g: make one for each power of log(g), or use resum")
    if a < 0 and not general.is_plain(data):
        raise SymodmError("a function with other powers of g needs g >= 0: take -g as the variable, or use resum")
    build = _plain_ray if general.is_plain(data) else _general_ray
    return _as_far_as_free(stretches(a, b), lambda stretch: build(asked, stretch))


def derivatives_of(asked: Request, rays: Sequence[HalfAxis], times: int) -> Built:
    """The rays, differentiated. `asked` is the request for that derivative, whose consensus gives the band."""

    def build(stretch: Stretch) -> HalfAxis:
        ray = next(ray for ray in rays if ray.sign == stretch.sign)
        pieces = ray.pieces
        for _ in range(times):
            pieces = [piece.derivative() for piece in pieces]
        pieces = [piece._replace(coefficients=ray.sign**times * piece.coefficients) for piece in pieces]
        inside = [r for r in (*ray.places, *ray.seams) if stretch.low < r < stretch.high]
        nodes = nodes_at(replace(asked, effort=DIGITS), ray.sign, sorted({*inside, *stretch[1:]} - {0}))
        refuse_declined(nodes, *stretch[1:])
        found = banded(asked, ray.sign, Smooth(pieces, ray.seams), nodes)
        ends = pieces[0]._replace(low=stretch.low), pieces[-1]._replace(high=stretch.high)
        return found if stretch in whole else found._replace(pieces=list(ends))  # only its ends are read then

    whole = stretches(*interval_of(rays))
    return _as_far_as_free(whole, build)


def _plain_ray(asked: Request, stretch: Stretch) -> HalfAxis:
    nodes = nodes_between(asked, *stretch)
    return banded(asked, stretch.sign, smooth_sum(asked, nodes, stretch.low), nodes)


def _general_ray(asked: Request, stretch: Stretch) -> HalfAxis:
    """That of g**lowest · F(x), from the ray of F in x = g**step."""
    data = on_a_root(content(asked.series))
    lowest, step = map(float, data.powers)
    series = wrap(general.in_x(data))
    inner = Request(series, asked.method, series.order, None, asked.side, asked.effort, asked.policy, 0)
    try:
        ray = _plain_ray(inner, Stretch(1, stretch.low**step, stretch.high**step))
    except Obstacle as error:
        free = error.free and (error.free[0] ** (1 / step), error.free[1] ** (1 / step))
        raise Obstacle(error.cause, error.place ** (1 / step), free) from None
    edges = [stretch.low, *(piece.low ** (1 / step) for piece in ray.pieces[1:]), stretch.high]
    pieces = [
        piece._replace(low=low, high=high, power=lowest + step * piece.power, root=step * piece.root)
        for piece, low, high in zip(ray.pieces, edges, edges[1:])
    ]
    places = [*(ray.places ** (1 / step)).tolist(), *[math.inf] * (stretch.high == math.inf)]
    return banded(asked, 1, Smooth(pieces, [x ** (1 / step) for x in ray.seams]), nodes_at(asked, 1, places))


def _as_far_as_free(wanted: Sequence[Stretch], build: Callable[[Stretch], HalfAxis]) -> Built:
    """Each stretch is narrowed until it can be built. The first obstacle is the one that is told."""
    rays, troubles = [], []
    for stretch in wanted:
        for _ in range(_TRIES):
            try:
                rays.append(build(stretch))
                break
            except Obstacle as error:
                place = f"{stretch.sign * error.place:.4g}".replace("inf", "oo")
                troubles.append(error.cause.replace("{g}", place))
                if error.free is None:
                    break
                stretch = _narrowed(stretch, *error.free)
    return Built(rays, next(iter(troubles), None))


def _narrowed(stretch: Stretch, low: float, high: float) -> Stretch:
    """The part between two r, with each new end rounded inwards to a short number if that leaves most of it."""
    digits = 2 + max(math.ceil(math.log10(high / (high - low))), 0) if high < math.inf else 2

    def rounded(r: float, old: float, way: str) -> float:
        return old if math.isclose(r, old) else float(Context(digits, way).create_decimal(f"{r:.10g}"))

    return Stretch(stretch.sign, rounded(low, stretch.low, ROUND_CEILING), rounded(high, stretch.high, ROUND_FLOOR))
