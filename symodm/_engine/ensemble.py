"""The ensemble of a sum: its families of approximants, and which of them reach a coupling."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import gmpy2

from .._approximants.algebraic import AlgebraicInLambda
from .._approximants.family import Family
from .._approximants.foretold import Foretold
from .._approximants.odm_pade import PadeInLambda
from .._estimate.cut import behind_other_singularities
from .._numbers.coupling import Point
from .._numbers.precision import log2_abs, working
from .._readings.view import View
from .._runtime.cache import Keyed
from .._runtime.errors import SymodmError
from .block import in_groups
from .policy import Policy
from .quantity import VALUE, LinearQuantity


@dataclass(frozen=True, eq=False)
class Ensemble(Keyed):
    """All of a sum that does not depend on g. Its families keep their own work, in the cache.

    For a method with a `name`, the value must come from the families that are its `own`, and the others judge it.
    """

    families: tuple[Family, ...]
    policy: Policy
    own: frozenset[Family] = frozenset()
    name: str | None = None
    #: Gives the algebraic families for the best of the Padé families in λ.
    algebraic: Callable[[PadeInLambda], Sequence[Family]] | None = None
    #: Whether the best families are tried again with further terms, which differential equations foretell.
    foretells: bool = False
    quantity: LinearQuantity = VALUE

    @property
    def view(self) -> View:
        """The series in its own form, under the first guess."""
        return self.families[0].view

    @property
    def order(self) -> int:
        return max(family.view.order for family in self.families)

    def owns(self, family: Family) -> bool:
        """Whether the family belongs to the method that was asked for by name."""
        is_a_follower = isinstance(family, (AlgebraicInLambda, Foretold))
        return family.name == self.name and (is_a_follower or family.to_accuracy(None) in self.own)

    def may_show(self, family: Family) -> bool:
        """Whether the value of the sum may come from this family."""
        return not self.name or self.owns(family)

    def truncated(self, order: int) -> "Ensemble":
        families = tuple(family.truncated(order) for family in self.families)
        own = frozenset(family.truncated(order) for family in self.own)
        return replace(self, families=families, own=own)

    def reaching(self, points: Sequence[Point]) -> list["Ensemble"]:
        """For each g, the ensemble without the families that cannot reach it. Equal ones are one object."""

        @cache
        def with_only(families: tuple[Family, ...]) -> Ensemble:
            return replace(self, families=families)

        def along_a_ray(_: object, ray: list[Point]) -> list[Ensemble]:
            ranked = sorted(ray)
            at = cache(lambda i: with_only(self._families_at(ranked[i])))

            def between(low: int, high: int) -> list[Ensemble]:
                """A family reaches one stretch of a ray, which starts at 0 or ends at ∞, so bisection finds them."""
                if at(low) is at(high):
                    return [at(low)] * (high - low + 1)
                middle = (low + high) // 2
                return between(low, middle) + between(middle + 1, high)

            found = dict(zip(ranked, between(0, len(ranked) - 1)))
            return [found[g] for g in ray]

        with working(64):
            return in_groups(((g.turn, g.infinite) for g in points), points, along_a_ray)

    def _families_at(self, g: Point) -> tuple[Family, ...]:
        """The families that reach g. If none that may give the value does, the error says why."""
        h = {view: view.point(g) for view in {family.view for family in self.families}}
        families = [family for family in self.families if not family.view.is_second_guess or self._may_help(family, g)]
        obstacles = {family: family.obstacle(h[family.view]) for family in families}
        if not g.infinite and self.view.reaches_infinity and self.view.is_like_infinity(h[self.view]):
            # Those that grow with another power are off by many decades here, and would only blur the others.
            for family in set(families) - self.own:
                if not family.is_confirmed:
                    obstacles[family] = family.obstacle(h[family.view]._replace(modulus=gmpy2.inf()))
        reasons = [reason for family, reason in obstacles.items() if family in self.own or not self.own]
        if all(reasons):
            raise SymodmError(reasons[0])
        return tuple(family for family, reason in obstacles.items() if not reason)

    def _may_help(self, guess: Family, g: Point) -> bool:
        """Whether a family of a second guess is of use at g.

        It cannot say how the sheets join, or what lies behind a singularity of the Borel transform. Nor does it help
        far out.
        """
        first, view, h = self.view, guess.view, guess.view.point(g)
        if abs(g.turn) > 1:
            return False
        is_wrongly_convergent = not view.growth and first.trend.is_long and not first.may_converge
        if is_wrongly_convergent and behind_other_singularities(first, first.point(g)) > 0:
            return False
        octaves_out = log2_abs(h.modulus) - view.trend.log_radius(view.order)
        return not (guess.follows_the_path and octaves_out > math.log2(self.policy.farthest_guess))
