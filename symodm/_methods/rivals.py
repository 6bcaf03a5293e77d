"""What other approximants say about the best one: their disagreement widens its error."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median_low

import gmpy2
from gmpy2 import mpfr

from .family import Candidate

_SCATTER_CAUTION = 1.7
#: Only so many of the best rivals count in the scatter.
_WITNESSES = 8
#: A rival that disagrees by this many times its own error is no mere underestimate: one of the two is wrong.
_DISSENT = 300


def best_first(candidates: Sequence[Candidate]) -> list[Candidate]:
    pairs = zip(_standings(candidates), candidates)
    return [candidate for _, candidate in sorted(pairs, key=lambda pair: (pair[0], pair[1].truncation))]


def _standings(candidates: Sequence[Candidate]) -> list[mpfr]:
    """The errors, but a value far below the typical one gains nothing from being small."""
    sizes = [abs(c.value) + c.error for c in candidates]
    typical = median_low([abs(c.value) for c in candidates if gmpy2.is_finite(c.error)] or [0])
    return [c.error * typical / size if size and size < typical else c.error for c, size in zip(candidates, sizes)]


def witnessed(winner: Candidate, rivals: Sequence[Candidate]) -> Candidate:
    """The winner, with an error that also covers the scatter of all, each weighted by its inverse squared error."""
    rivals = [rival for rival in rivals if gmpy2.is_finite(rival.error) and rival.error]
    if not (rivals and winner.error and gmpy2.is_finite(winner.error)):
        return winner
    own, *standings = _standings([winner, *rivals])
    nearest = sorted(zip(standings, (abs(rival.value - winner.value) for rival in rivals)))[:_WITNESSES]
    # The winner's estimate is the least of many, and so too low: rivals weigh somewhat more than theirs would say.
    weights = [(own / standing) ** 2 * min(gmpy2.sqrt(standing / own), 4) for standing, _ in nearest]
    distances = [apart for _, apart in nearest]
    scatter = _SCATTER_CAUTION * gmpy2.sqrt(sum(w * d * d for w, d in zip(weights, distances)) / (1 + sum(weights)))
    # The best of many estimates may be a fluke, if it is alone so far ahead.
    fluke = winner.truncation * min(max(min(standings) / own, 1), winner.family.fluke)
    verdict = replace(winner, truncation=max(fluke, scatter - (winner.error - winner.truncation)))
    for rival, apart in _dissenters(winner, rivals):
        verdict = verdict.widened(
            apart + rival.error, f"{winner.family.name} and {rival.family.name} disagree beyond their errors"
        )
    return verdict


def _dissenters(winner: Candidate, rivals: Sequence[Candidate]) -> list[tuple[Candidate, mpfr]]:
    """The rivals that contradict the winner, unless a better one of another method agrees with it."""
    pairs = [(rival, abs(rival.value - winner.value)) for rival in rivals]
    allies = (r for r, apart in pairs if r.family.name != winner.family.name and apart <= r.error + winner.error)
    support = min((ally.error for ally in allies), default=gmpy2.inf())
    return [
        (rival, apart)
        for rival, apart in pairs
        if rival.error < min(support, abs(rival.value) / _DISSENT) and apart > _DISSENT * rival.error + winner.error
    ]
