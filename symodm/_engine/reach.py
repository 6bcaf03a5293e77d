"""Which families of a plan can reach a coupling."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import gmpy2

from .._approximants.family import Family
from .._estimate.cut import behind_other_singularities
from .._numbers.coupling import Point
from .._numbers.precision import log2_abs, working
from .._runtime.errors import SymodmError
from .block import in_groups
from .plan import Plan

#: A series that only may converge is followed to so many times its radius.
_FARTHEST = 10


def able(plan: Plan, points: Sequence[Point]) -> list[Plan]:
    """For each g, the plan without the families that cannot reach it. Equal plans are one object."""

    @cache
    def with_only(families: tuple[Family, ...]) -> Plan:
        return replace(plan, families=families)

    def along_a_ray(_: object, ray: list[Point]) -> list[Plan]:
        ranked = sorted(ray)
        at = cache(lambda i: with_only(_reaching(plan, ranked[i])))

        def between(low: int, high: int) -> list[Plan]:
            """A family reaches one stretch of a ray, which starts at 0 or ends at ∞."""
            if at(low) is at(high):
                return [at(low)] * (high - low + 1)
            return between(low, (low + high) // 2) + between((low + high) // 2 + 1, high)

        plans = dict(zip(ranked, between(0, len(ranked) - 1)))
        return [plans[g] for g in ray]

    with working(64):
        return in_groups(((g.turn, g.infinite) for g in points), points, along_a_ray)


def _reaching(plan: Plan, g: Point) -> tuple[Family, ...]:
    h = {view: view.point(g) for view in {family.view for family in plan.families}}
    families = [family for family in plan.families if not family.view.is_second_guess or _may_help(family, plan, g)]
    obstacles = {family: family.obstacle(h[family.view]) for family in families}
    if not g.infinite and plan.view.reaches_infinity and plan.view.is_like_infinity(h[plan.view]):
        # Those that grow with another power are off by many decades here, and would only blur the others.
        for family in set(families) - plan.own:
            if not family.is_confirmed:
                obstacles[family] = family.obstacle(h[family.view]._replace(modulus=gmpy2.inf()))
    reasons = [reason for family, reason in obstacles.items() if family in plan.own or not plan.own]
    if all(reasons):
        raise SymodmError(reasons[0])
    return tuple(family for family, reason in obstacles.items() if not reason)


def _may_help(guess: Family, plan: Plan, g: Point) -> bool:
    """A second guess cannot say how the sheets join, or what lies behind a singularity of the Borel transform.

    Nor does it help far out, or near a cut of its own.
    """
    view, h = guess.view, guess.view.point(g)
    is_far = log2_abs(h.modulus) - view.trend.log_radius(view.order) > math.log2(_FARTHEST)
    is_near_its_cut = view.flipped != plan.view.flipped and abs(h.turn) > 3 / 4
    diverges = not view.growth and plan.view.trend.is_long and not plan.view.may_converge
    is_behind = diverges and behind_other_singularities(plan.view, plan.view.point(g)) > 0
    return abs(g.turn) <= 1 and not (is_near_its_cut or is_behind) and not (guess.follows_the_path and is_far)
