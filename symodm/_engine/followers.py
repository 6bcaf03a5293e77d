"""The families that are built on the best of the others: algebraic ones in λ, and those with foretold terms."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import compress
from statistics import median_high

import gmpy2
import numpy as np
from gmpy2 import mpfr

from .._approximants.borel_sum import BorelSum
from .._approximants.family import Family
from .._approximants.foretold import foretold
from .._approximants.odm_pade import PadeInLambda
from .._numbers.arrays import Mask
from .._numbers.coupling import Point
from .._numbers.points import Points, grouped
from .._numbers.precision import starting_bits, working
from .ensemble import Ensemble
from .evaluation import Wanted, everywhere, past_doubles
from .noisy_terms import is_mostly_noise
from .policy import Policy
from .precisions import in_doubles
from .rows import Rows
from .trial import keeps_up, low_order


def followers(ensemble: Ensemble, rows: Rows, dropped: Rows) -> Wanted:
    """The followers of the families that gave these rows, each with the couplings at which it is worth its cost."""
    cells, families = rows.cells, [family for family, _ in rows.approximants]
    wanted: dict[Family, Mask] = defaultdict(lambda: np.zeros(len(cells.bits), bool))
    may_lead, is_open = _mapping_keeps_up(ensemble, rows, dropped), ~_is_summed_exactly(ensemble, rows)
    for couplings in grouped(map(bytes, cells.present)).values():
        present = list(dict.fromkeys(compress(families, cells.present[couplings[0]])))
        pades = [f for f in present if isinstance(f, PadeInLambda) and (f in ensemble.own or not ensemble.own)]
        borels = [f for f in present if isinstance(f, BorelSum) and f.converges_fast]
        if may_lead[couplings].any():
            for family in _algebraic(ensemble, pades):
                wanted[family][couplings] = may_lead[couplings]
        if ensemble.foretells and is_open[couplings].any():
            for family in (*_foretold(pades, ensemble.policy), *_foretold(borels, ensemble.policy)):
                wanted[family][couplings] = is_open[couplings]
    return dict(wanted)


def _mapping_keeps_up(ensemble: Ensemble, rows: Rows, dropped: Rows) -> Mask:
    """The couplings at which approximants in λ may lead. That is in doubt only after a trial."""
    digits = rows.most_digits(rows.which(lambda family: isinstance(family, PadeInLambda)))
    had_no_trial = ~dropped.cells.present.any(axis=-1)
    return bool(ensemble.own) | had_no_trial | keeps_up(digits, rows.most_digits(), ensemble.order, ensemble.policy)


def _is_summed_exactly(ensemble: Ensemble, rows: Rows) -> Mask:
    """An approximant that converges slowly is never sharpened, so it only seems exact."""
    counts = rows.which(lambda family: ensemble.may_show(family) and family.converges_fast)
    return np.asarray((rows.cells.exact & counts).any(axis=-1))


def _algebraic(ensemble: Ensemble, pades: Sequence[PadeInLambda]) -> Sequence[Family]:
    if ensemble.algebraic is None or not any(map(ensemble.algebraic, pades)):
        return []
    if not ensemble.name and is_mostly_noise(ensemble.view, ensemble.policy):
        return []
    return ensemble.algebraic(pades[_place_of_the_best(tuple(pades), ensemble.policy)])


def _foretold(families: Sequence[Family], policy: Policy) -> list[Family]:
    plain = tuple(family for family in families if not (family.view.whole or family.view.is_second_guess))
    return [foretold(plain[_place_of_the_best(plain, policy)])] if plain else []


@lru_cache(maxsize=64)
def _place_of_the_best(families: tuple[Family, ...], policy: Policy) -> int:
    """The best family is that whose middling approximant has the most digits at a strong coupling, off the cut."""
    if len(families) == 1:
        return 0
    view = families[0].view
    order = min(view.order, low_order(view.order))
    places = {family.truncated(low_order(view.order)): i for i, family in enumerate(families)}
    with working(starting_bits(order)):
        unit = view.action if view.growth else gmpy2.exp2(view.trend.log_radius(view.order))
        g = Points([Point(gmpy2.root(policy.trial_coupling * unit, view.stride), mpfr(view.flipped) / view.stride)])
        rough = in_doubles(Ensemble(tuple(places), policy), everywhere(places, g), g, with_all=True)
        rows = past_doubles(rough, g)
    digits: dict[int, list[float]] = defaultdict(list)
    for slot in np.flatnonzero(rows.cells.present[0]).tolist():
        digits[places[rows.approximants[slot].family]].append(rows.cells.size[0, slot] - rows.doubts[0, slot])
    return max(digits, key=lambda i: median_high(digits[i]), default=0)
