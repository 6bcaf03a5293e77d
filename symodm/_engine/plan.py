"""Step 1 of a sum: the families of approximants to try. Nothing here depends on g.

"auto" takes all that the Series allows, under each guess about it. A method chosen by name has its `own` families
among them, and the others judge it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from .._approximants.algebraic import AlgebraicInG, AlgebraicInLambda, ODMAlgebraic, degrees, in_lambda
from .._approximants.borel import Borel, borel_families
from .._approximants.differential import solved_families
from .._approximants.family import Family
from .._approximants.foretold import Foretold
from .._approximants.levin import Levin, Weniger
from .._approximants.meijer import HIGHEST_ORDER, MeijerG
from .._approximants.odm_pade import SHORT, ODMPade, PadeInLambda, pade_families
from .._approximants.pade import PadeInG
from .._numbers.side import Side
from .._readings.equations import TRIAL_ORDER, without_noisy_end
from .._readings.guesses import other_growths, other_orientation
from .._readings.odd_coefficient import with_and_without_oddity
from .._readings.view import View
from .._readings.viewing import views
from .._readings.without_values import without_values
from .._runtime.cache import Keyed
from .._runtime.errors import SymodmError
from .._series.series import Series
from .methods import MethodLike, name_of

#: Below this order, foretold terms gain too little for their time.
FORETELLING_FROM = 10
_WITHOUT_OPTIONS: dict[str, type[Family]] = {"pade": PadeInG, "weniger": Weniger, "levin": Levin}


@dataclass(frozen=True, eq=False)
class Plan(Keyed):
    """For a method with a `name`, the value must come from the families that are its `own`."""

    families: tuple[Family, ...]
    own: frozenset[Family] = frozenset()
    #: Gives the algebraic families for the best of the Padé families in λ.
    algebraic: Callable[[PadeInLambda], Sequence[Family]] | None = None
    name: str | None = None
    #: Whether the best families are tried again with further terms, which differential equations foretell.
    foretells: bool = False

    @property
    def view(self) -> View:
        """The series in its own form, under the first guess."""
        return self.families[0].view

    @property
    def order(self) -> int:
        return max(family.view.order for family in self.families)

    def owns(self, family: Family) -> bool:
        follows = isinstance(family, (AlgebraicInLambda, Foretold))
        return family.name == self.name and (follows or family.to_accuracy(None) in self.own)

    def truncated(self, order: int) -> "Plan":
        families, own = ([family.truncated(order) for family in some] for some in (self.families, self.own))
        return replace(self, families=tuple(families), own=frozenset(own))


@lru_cache(maxsize=32)
def plan_for(method: MethodLike, s: Series, side: Side | None, doubted: bool) -> Plan:
    """If the given exponents are `doubted`, others are tried beside them."""
    forms = views(s, side)
    families, view = _usual_families(forms, doubted), forms[0]
    families += [family for guess in other_growths(s, side) for family in _by_growth(guess)]
    families += [family for guess in other_orientation(view) for family in _by_orientation(guess)]
    if method == "auto":
        foretells = FORETELLING_FROM <= view.order <= TRIAL_ORDER and without_noisy_end(view, view.growth) is view
        return Plan(tuple(dict.fromkeys(families)), algebraic=partial(_algebraic, ODMAlgebraic()), foretells=foretells)
    if method == "differential":
        if view.order < 3:
            raise SymodmError("too few coefficients: differential needs 4 that are not zero by symmetry")
        return Plan(tuple(dict.fromkeys(families)), frozenset(families), name=method, foretells=True)
    own = _own_families(method, forms, doubted)
    algebraic = partial(_algebraic, method, least=2) if isinstance(method, ODMAlgebraic) else None
    return Plan(tuple(dict.fromkeys([*families, *own])), frozenset(own), algebraic, name_of(method))


def _usual_families(forms: Sequence[View], doubted: bool) -> list[Family]:
    view, (regular, *as_given) = forms[0], with_and_without_oddity(forms[0])
    # The way to a known limit may be slow, as with a logarithm, and approximants that ignore it are then better.
    # Known values are taken out in λ, which keeps the exponents, and for variety in g.
    others = [*as_given, *(form.without_limit for form in forms if form.values), *without_values(view)]
    families: list[Family] = [*pade_families(ODMPade(), [regular] if as_given else forms, doubted)]
    families += [*pade_families(ODMPade(), others), PadeInG(regular), Weniger(view), Levin(view)]
    # Borel's integral only blurs a convergent series, and a divergent one has no algebraic equation in g.
    families += borel_families(Borel(), regular, doubted) if view.growth else _algebraic_in_g(ODMAlgebraic(), regular)
    return [*families, *solved_families(view)]


def _by_growth(guess: View) -> list[Family]:
    """The families for which it matters whether the series converges."""
    if guess.growth:
        return [family for family in borel_families(Borel(), guess) if family.converges_fast and not family.beta]
    in_g = _algebraic_in_g(ODMAlgebraic(), with_and_without_oddity(guess)[0])
    return [PadeInG(guess), Weniger(guess), Levin(guess), *in_g, *solved_families(guess)[:2]]


def _by_orientation(guess: View) -> list[Family]:
    in_lambda = [family for family in pade_families(ODMPade(), [guess]) if family.mapping.alpha == 2]
    return [*in_lambda, PadeInG(guess)]


def _own_families(method: MethodLike, forms: Sequence[View], doubted: bool) -> Sequence[Family]:
    """Those of a named method. The algebraic ones in λ follow from the best of its Padé families."""
    view = forms[0]
    if isinstance(method, ODMAlgebraic):
        if view.order < (least := 2 * (method.degree or 2)):
            raise SymodmError(f"too few coefficients: odm-algebraic needs {least + 1} that are not zero by symmetry")
        sources = pade_families(ODMPade(method.rho, method.mapping), forms)
        in_g = view.may_converge and sources[0].fixed_rho is None
        return [*sources, *(_algebraic_in_g(method, view, 2) if in_g else [])]
    if isinstance(method, ODMPade):
        return pade_families(method, forms)
    if isinstance(method, Borel):
        return borel_families(method, view, doubted)
    return [MeijerG(view.truncated(HIGHEST_ORDER)) if method == "meijer-g" else _WITHOUT_OPTIONS[name_of(method)](view)]


def _degrees(options: ODMAlgebraic, order: int, least: int | None) -> list[int]:
    return [options.degree] if options.degree else degrees(order) or ([least] if least else [])


def _algebraic(options: ODMAlgebraic, pade: PadeInLambda, least: int | None = None) -> Sequence[Family]:
    if pade.guessed and pade.view.order < SHORT and not least:
        return []
    return in_lambda(pade, _degrees(options, pade.view.order, least))


def _algebraic_in_g(options: ODMAlgebraic, view: View, least: int | None = None) -> Sequence[Family]:
    return [AlgebraicInG(view, degree) for degree in _degrees(options, view.order, least)]
