"""The terms at g = ∞ are an order too. Rows that take them may agree among themselves on a next term that is wrong."""

import math
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from ..._approximants.family import Family
from ..._approximants.foretold import Foretold
from ..._approximants.odm_pade import InLambda
from ..._estimate.value_table import ramp
from ..._numbers.arrays import Reals, log_sizes
from ..._numbers.conversion import rounded
from ..._numbers.precision import NOTHING, log_size, working
from ..._readings.view import View
from ..block import Block
from ..ensemble import Ensemble
from ..quantity import VALUE
from ..rows import Rows


def short_of_the_next_strong_term(rows: Rows, g: Block, ensemble: Ensemble) -> Reals:
    """A row may be off by what its last term at g = ∞ has moved it, less what such terms fall from one to the next."""
    cells, doubts = rows.cells, np.full(rows.cells.step.shape, NOTHING)
    if not ensemble.view.corrections or g.couplings[0]._is_infinite:
        return doubts
    with working(int(cells.bits.max())):
        fall = np.minimum(_log_ratios(ensemble.view, g) + ensemble.policy.surprising_term, 0)[:, None]
        for family, slots in rows.slots.items():
            if _takes_the_terms(family):
                bundle = [(_with_one_term_less(family), tuple(rows.approximants[j].parameter for j in slots))]
                others = VALUE.values(bundle, g.points(), (family.view.order,))[..., 0]
                doubts[:, slots] = log_sizes(others - cells.value[:, slots]) + fall
    return np.where(cells.present & ~cells.exact & (doubts < math.inf), doubts, NOTHING)


def behind_a_crossing_from_infinity(rows: Rows, g: Block, ensemble: Ensemble) -> Reals:
    """Terms at g = ∞ with a steady positive ratio show a narrow crossing. Below it they lead to the other level."""
    known, policy = ensemble.view.whole_knowledge, ensemble.policy
    doubts, count = np.full(rows.cells.step.shape, NOTHING), len(known.strong)
    if count < policy.steady_terms + 2 or g.couplings[0]._is_infinite or known.alpha is None or known.beta is None:
        return doubts
    with working(64), np.errstate(all="ignore"):
        terms = [rounded(term.value) for term in known.strong[-policy.steady_terms :]]
        ratios = np.array([complex(b / a) if a != 0 else 0 for a, b in pairwise(terms)])
        if not np.all(abs(ratios - abs(ratios[-1])) < policy.steady_ratio * abs(ratios[-1])):
            return doubts
        points = g.points()
        last = log_size(count * terms[-1]) + points.log_moduli * float(known.beta - (count - 1) / known.alpha)
        growth = np.log10(abs(ratios[-1])) - points.log_moduli / float(known.alpha)
    share = (ramp(growth, *policy.reaching_the_crossing) * ramp(abs(points.turns), *policy.nearing_the_axis))[:, None]
    jump, least = np.minimum(last[:, None], rows.cells.size), rows.cells.step - policy.unfelt
    return np.where((share > 0) & rows.which(_takes_the_terms), least + share * (jump - least), doubts)


def most_doubt(rows: Rows, g: Block, ensemble: Ensemble) -> Reals:
    """Where the terms at g = ∞ fall, they tell the level. No row that takes them is further off than their last two."""
    view, limits = ensemble.view, np.full(rows.cells.step.shape, math.inf)
    known = view.whole_knowledge
    if len(view.corrections) < 2 or g.couplings[0]._is_infinite or None in (known.alpha, known.beta):
        return limits
    with working(64), np.errstate(all="ignore"):
        powers = [float(known.beta - n / known.alpha) for n in range(len(known.strong))]  # type: ignore[operator]
        terms = np.outer(g.points().log_moduli, powers) + [log_size(rounded(term.value)) for term in known.strong]
        first, last = terms[:, :2].max(axis=-1), terms[:, -2:].max(axis=-1)
        fall = 10 ** np.minimum((last - first) / (len(powers) - 2), 0)
        is_on_the_axis = abs(g.points().turns) < ensemble.policy.leaving_the_axis[0]
        remainder = np.where(is_on_the_axis & (last > NOTHING / 2), last - 2 * np.log10(1 - fall), math.inf)
    return np.where(rows.which(_takes_the_terms), remainder[:, None], limits)


def _log_ratios(view: View, g: Block) -> Reals:
    """For each g, the logarithm of the largest ratio of one known term to the one before."""
    known = view.whole_knowledge
    sizes = [(n, log_size(rounded(term.value))) for n, term in enumerate(known.strong) if term.value != 0]
    largest = max(((b - a) / (n - m) for (m, a), (n, b) in pairwise(sizes)), default=math.inf)
    return np.asarray(largest - g.points().log_moduli / float(known.alpha or 1))


def _takes_the_terms(family: Family) -> bool:
    inner = family.inner if isinstance(family, Foretold) else family
    return isinstance(inner, InLambda) and bool(inner.view.corrections) and not inner.guessed


def _with_one_term_less(family: Family) -> Family:
    shorter = replace(family, view=_shorter(family.view))
    return replace(shorter, inner=_with_one_term_less(shorter.inner)) if isinstance(shorter, Foretold) else shorter


@lru_cache(maxsize=32)
def _shorter(view: View) -> View:
    return replace(view, whole_knowledge=replace(view.whole_knowledge, corrections=view.corrections[:-1]))
