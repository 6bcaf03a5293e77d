"""The way of a sum, from a checked series and its couplings to a `Sum` for each. One coupling is a block of one.

1. `plan.py` lists the families of approximants, under each guess about the series, and `reach.py` those that reach g.
2. `survey.py` computes their rows, and `doubts.py` adds what no single row shows.
3. `tabulate.py` makes a table of numbers.
4. `verdict.py` lets `_estimate` read that table, and measures the rounding and the noise of the chosen row.
5. `sides.py` settles what a cut or a singular point on the path to a real g means.

`consensus.py` takes each coupling through steps 2 to 4 as often as it needs.
"""

from collections.abc import Sequence

from .._approximants.odm import ODM
from .._approximants.odm_pade import ODMPade
from .._numbers.coupling import Coupling
from .._numbers.side import Side
from .._series.last_zeros import has_open_zeros
from .._series.series import Series, content
from .._sums.ending import with_open_zeros
from .consensus import settled
from .exponents import doubted, drift, refutation, rests_on_beta
from .methods import MethodLike
from .plain_odm import plain_odm
from .plan import plan_for
from .sum import Sum

#: Above this order plain ODM is judged from fewer orders. Its Padé form has twice the digits, and costs far more.
_FULL_JUDGE_UP_TO = 90


def summed(
    method: MethodLike,
    s: Series,
    order: int,
    couplings: Sequence[Coupling],
    digits: int | None = None,
    side: Side | None = None,
) -> list[Sum]:
    """The series up to this order, summed at each g."""
    short, judge = s.truncate(order), method
    if isinstance(method, ODM):
        short = s.truncate(min(order, max(_FULL_JUDGE_UP_TO, 3 * order // 5)))
        judge = ODMPade(mapping=method.mapping)
    sums = settled(plan_for(judge, short, side, doubted(short)), couplings, digits)
    for i, g in enumerate(couplings if doubted(short) else ()):
        if rests_on_beta(short, g) and (evidence := refutation(short) or drift(short, sums[i])):
            sums[i] = sums[i].declined(f"{evidence}: correct beta")
    if has_open_zeros(data := content(short)):
        sums = [with_open_zeros(best, data, g) for best, g in zip(sums, couplings)]
    return plain_odm(method, s, order, side, couplings, sums) if isinstance(method, ODM) else sums
