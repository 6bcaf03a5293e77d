"""The checks of a table. Each finds a doubt that no single row shows.

A check takes the rows of the value of E, the couplings and the ensemble. It gives an array in the shape of
`rows.cells.step`: for each coupling and row, the logarithm to base 10 of an absolute error in E, or NOTHING. The
estimate weighs a row down by that doubt, and the 99% error is no less than it. `branch_point.py` is a short example.
"""

from collections.abc import Callable

import numpy as np

from ..._estimate.value_table import Blind
from ..._numbers.arrays import Reals
from ..._numbers.precision import working
from ..block import Block
from ..ensemble import Ensemble
from ..evaluation import as_values
from ..rows import Rows
from .branch_point import short_of_a_branch_point
from .crossing import behind_a_crossing, past_the_guides
from .guides import contradicted_by_guides
from .hidden_crossing import past_a_hidden_crossing
from .ignored_terms import a_further_break, ignored_terms
from .input_noise import with_noise
from .next_strong_term import behind_a_crossing_from_infinity, most_doubt, short_of_the_next_strong_term
from .other_side import round_the_other_side
from .wrong_power import with_another_power

CHECKS: tuple[Callable[[Rows, Block, Ensemble], Reals], ...] = (
    contradicted_by_guides,
    behind_a_crossing,
    past_the_guides,
    past_a_hidden_crossing,
    short_of_a_branch_point,
    ignored_terms,
    a_further_break,
    with_another_power,
    round_the_other_side,
    short_of_the_next_strong_term,
    behind_a_crossing_from_infinity,
)


def with_doubts(rows: Rows, g: Block, ensemble: Ensemble) -> Rows:
    """The rows with the noise of the input, and with the largest doubt that any check has of each."""
    rows = with_noise(rows, g, ensemble.policy)
    with working(64):
        gain = rows.quantity.log_gain(ensemble.view, g.points())[:, None]
    values, blind = as_values(rows, g, gain), rows.cells.blind.copy()
    for check in CHECKS:
        if check.__name__ not in ensemble.policy.skipped_checks:
            blind[..., Blind.CHECK] = np.maximum(blind[..., Blind.CHECK], check(values, g, ensemble) + gain)
    blind[..., Blind.CHECK] = np.minimum(blind[..., Blind.CHECK], most_doubt(values, g, ensemble) + gain)
    return rows.changed(blind=blind)
