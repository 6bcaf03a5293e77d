"""The way of a sum, from a checked series and its couplings to a `Sum` for each. One coupling is a block of one.

1. Readings: `_readings` gives the views of the series under each guess.
2. Ensemble: `families.py` lists the families of approximants, and `ensemble.py` those that reach g.
3. Table: `survey.py` computes their rows, and `ladder.py` raises the precision of the leaders.
4. Checks: `checks/listed.py` adds the doubts that no single row shows.
5. Estimate: `verdict.py` lets `_estimate` read the table, and measures the rounding and the noise of the chosen row.

`consensus.py` takes each coupling through steps 3 to 5 as often as it needs. Then `sides.py` settles what a cut on the
path means, and `_sums/report.py` makes the Result.
"""

from collections.abc import Sequence
from dataclasses import replace

from .._approximants.odm import ODM
from .._approximants.odm_pade import ODMPade
from .._numbers.coupling import Coupling
from .._numbers.side import Side
from .._series.last_zeros import has_open_zeros
from .._series.operations import derivative_of_terms
from .._series.series import Series, content
from .consensus import settled
from .derivative import Derivative
from .ending import with_open_zeros
from .exponents import doubted, drift, refutation, rests_on_beta
from .families import ensemble_for
from .methods import MethodLike
from .plain_odm import plain_odm
from .policy import DEFAULT, Policy
from .sum import Sum


def summed(
    method: MethodLike,
    s: Series,
    order: int,
    couplings: Sequence[Coupling],
    digits: int | None = None,
    side: Side | None = None,
    policy: Policy = DEFAULT,
    derivative: int = 0,
) -> list[Sum]:
    """The series up to this order, summed at each g, or that `derivative` of its sum."""
    short, judge = s.truncate(order), method
    if isinstance(method, ODM):
        short = s.truncate(min(order, max(policy.full_judge_up_to, 3 * order // 5)))
        judge = ODMPade(mapping=method.mapping)
    is_doubted = doubted(short, policy)
    ensemble = ensemble_for(judge, short, side, is_doubted, policy)
    if short.order < order:  # at such orders Borel's integrals cost most, and have too few digits to judge
        ensemble = replace(ensemble, families=tuple(family for family in ensemble.families if not family.integral))
    sums = settled(replace(ensemble, quantity=Derivative(derivative)) if derivative else ensemble, couplings, digits)
    if is_doubted:
        sums = [_unless_beta_is_wrong(best, short, g, policy) for best, g in zip(sums, couplings)]
    if has_open_zeros(content(short)):
        data = derivative_of_terms(content(short), derivative)
        sums = [with_open_zeros(best, data, g) for best, g in zip(sums, couplings)]
    return plain_odm(method, s, order, side, couplings, sums) if isinstance(method, ODM) else sums


def _unless_beta_is_wrong(best: Sum, s: Series, g: Coupling, policy: Policy) -> Sum:
    """The sum, declined if it rests on a given β that the series speaks against."""
    evidence = rests_on_beta(s, g) and (refutation(s, policy) or drift(s, best, policy))
    return best.declined(f"{evidence}: correct beta") if evidence else best
