"""The error of a foretold term at every level, from a quantile regression on how the recurrences scatter.

    log₁₀(error / size) = scatter + usual·x + share(level) · gap,    with gap = (rare − usual)·x

x holds the `features`. `calibration/predictions.py` fits the constants, and writes them to prediction.json.
"""

import math
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from .constants import recorded
from .next_terms import Foresight

#: The limits of the gap between the usual error and the rare one, in decades.
LEAST_GAP, MOST_GAP = 0.5, 2.5
#: The say of the last miss of the median, and of the one before.
_MISS_SHARES = (0.7, 0.3)


class TermConstants(NamedTuple):
    """The slopes of two quantiles, and where each of LEVELS lies, from 0 at the first to 1 at the second."""

    usual: Mapping[str, float]
    rare: Mapping[str, float]
    shares: tuple[float, ...]


@cache
def term_constants() -> TermConstants:
    record = recorded("prediction")
    return TermConstants(record["usual"], record["rare"], tuple(record["shares"].values()))


def features(term: Foresight, first: Foresight, known: int, ahead: int) -> dict[str, float]:
    """Of the term that is `ahead` of so many `known` ones, where `first` is 1 ahead."""
    few, digits = 4 / known, math.log10(1 + _within(-term.scatter, 0, 20))
    vague = math.log10(1 + 10 ** min(term.scatter, 3))
    misses = (10 ** (_within(miss - first.scatter, -1, 4) / 2) for miss in term.misses)
    return {
        "1": 1.0,
        "few": few,
        "digits": digits,
        "few × digits": few * digits,
        "vague": vague,
        "misses": 2 * math.log10(sum(share * miss for share, miss in zip(_MISS_SHARES, misses))),
        "core": _within(term.core - term.scatter, -3, 1),
        "ahead": math.log10(ahead),
        "ahead × vague": math.log10(ahead) * vague,
        "rise": _within(term.scatter - first.scatter, 0, 4),
    }


def log_errors(scatter: float, x: Mapping[str, float], constants: TermConstants) -> list[float]:
    """log₁₀(error / size) at each of LEVELS."""
    usual, rare = (sum(slopes[name] * x[name] for name in x) for slopes in (constants.usual, constants.rare))
    return [scatter + usual + share * _within(rare - usual, LEAST_GAP, MOST_GAP) for share in constants.shares]


def _within(x: float, low: float, high: float) -> float:
    """What could not be measured counts as 0."""
    return 0.0 if math.isnan(x) else min(max(x, low), high)
