"""The families of approximants that a method takes, under each reading of the series.

"auto" takes all that the Series allows. A method chosen by name has its own families beside them.
"""

from collections.abc import Sequence
from functools import lru_cache, partial

from .._approximants.algebraic import ODMAlgebraic, degrees, families_in_g, in_lambda
from .._approximants.borel import Borel, borel_families
from .._approximants.differential import solved_families
from .._approximants.family import Family
from .._approximants.meijer import HIGHEST_ORDER, MeijerG
from .._approximants.odm_pade import SHORT, ODMPade, PadeInLambda, pade_families
from .._approximants.paper_rules import paper_families
from .._approximants.slow_sums import levin_before_the_noise
from .._numbers.side import Side
from .._readings.equations import TRIAL_ORDER, without_noisy_end
from .._readings.guesses import other_growths
from .._readings.view import View
from .._readings.viewing import views
from .._readings.without_values import without_values
from .._runtime.errors import SymodmError
from .._series.series import Series
from .ensemble import Ensemble
from .methods import PLAIN_FAMILIES, MethodLike, name_of
from .policy import Policy


@lru_cache(maxsize=32)
def ensemble_for(method: MethodLike, s: Series, side: Side | None, doubted: bool, policy: Policy) -> Ensemble:
    """The ensemble of a method for a series. If the given exponents are `doubted`, others are tried beside them."""
    forms = views(s, side)
    view = forms[0]
    families = _usual_families(forms, doubted)
    for guess in other_growths(s, side) if policy.other_growth else ():
        families += _by_growth(guess)
    if method == "auto":
        algebraic = partial(_algebraic, ODMAlgebraic()) if policy.algebraic_in_lambda else None
        return Ensemble(_once(families), policy, algebraic=algebraic, foretells=_is_worth_foretelling(view, policy))
    if method == "differential":
        if view.order < 3:
            raise SymodmError("too few coefficients: differential needs 4 that are not zero by symmetry")
        return Ensemble(_once(families), policy, frozenset(families), method, foretells=True)
    own = _own_families(method, forms, doubted)
    algebraic = partial(_algebraic, method, least=2) if isinstance(method, ODMAlgebraic) else None
    return Ensemble(_once([*families, *own]), policy, frozenset(own), name_of(method), algebraic)


def _once(families: Sequence[Family]) -> tuple[Family, ...]:
    return tuple(dict.fromkeys(families))


def _is_worth_foretelling(view: View, policy: Policy) -> bool:
    """Whether foretold terms gain enough for their time. They do not if the last given ones are mere noise."""
    has_the_order = policy.foretelling_from <= view.order <= TRIAL_ORDER
    return policy.foretold_terms and has_the_order and without_noisy_end(view, view.growth) is view


def _usual_families(forms: Sequence[View], doubted: bool) -> list[Family]:
    view = forms[0]
    # The way to a known limit may be slow, as with a logarithm, and approximants that ignore it are then better.
    without_limit = [form.without_limit for form in forms if form.values]
    # Known values are taken out in λ, which keeps the exponents, and for variety in g.
    divided = without_values(view)
    families: list[Family] = [*pade_families(ODMPade(), forms, doubted)]
    families += pade_families(ODMPade(), [*without_limit, *divided])
    families += [family for form in forms if form.is_short for family in paper_families(form)]
    families += [family(view) for family in PLAIN_FAMILIES.values()]
    # Borel's integral only blurs a convergent series, and a divergent one has no algebraic equation in g.
    families += borel_families(Borel(), view, doubted) if view.growth else _algebraic_in_g(ODMAlgebraic(), view)
    return [*families, *solved_families(view), *levin_before_the_noise(view)]


def _by_growth(guess: View) -> list[Family]:
    """The families for which it matters whether the series converges."""
    if guess.growth:
        return [family for family in borel_families(Borel(), guess) if family.converges_fast and not family.beta]
    plain = [family(guess) for family in PLAIN_FAMILIES.values()]
    return [*plain, *_algebraic_in_g(ODMAlgebraic(), guess), *solved_families(guess)[:2]]


def _own_families(method: MethodLike, forms: Sequence[View], doubted: bool) -> Sequence[Family]:
    """The families of a named method. The algebraic ones in λ follow from the best of its Padé families."""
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
    if method == "meijer-g":
        return [MeijerG(view.truncated(HIGHEST_ORDER))]
    return [PLAIN_FAMILIES[name_of(method)](view)]


def _degrees(options: ODMAlgebraic, order: int, least: int | None) -> list[int]:
    """The degrees of the algebraic approximants. A method that is asked for by name has at `least` one."""
    if options.degree:
        return [options.degree]
    return degrees(order) or ([least] if least else [])


def _algebraic(options: ODMAlgebraic, pade: PadeInLambda, least: int | None = None) -> Sequence[Family]:
    if pade.guessed and pade.view.order < SHORT and not least:
        return []
    return in_lambda(pade, _degrees(options, pade.view.order, least))


def _algebraic_in_g(options: ODMAlgebraic, view: View, least: int | None = None) -> Sequence[Family]:
    return families_in_g(view, _degrees(options, view.order, least))
