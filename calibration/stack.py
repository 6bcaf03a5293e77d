"""Many cases of short series, or of longer ones, as arrays, so that the estimate reads them all at once."""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from cases import Case

from symodm._estimate import error, scales
from symodm._estimate.constants import Constants
from symodm._estimate.traits import TRAITS
from symodm._estimate.value_table import RANGE, Motion, ValueTable, is_held_back, steps

#: The say of each part in the fits.
SHARES = {"random": 0.45, "physics": 0.38, "models": 0.15, "strong": 0.02, "values": 0.0, "further": 0.0}
_BLOCK = 200


class Block(NamedTuple):
    """Cases of about one length, filled up with empty rows."""

    places: np.ndarray
    table: ValueTable
    evidence: scales.Evidence
    misses: np.ndarray
    shown: np.ndarray
    spanned: np.ndarray


class Judged(NamedTuple):
    """For each case, its consensus and how the chosen row fares."""

    base: np.ndarray
    features: np.ndarray
    miss: np.ndarray
    noise: np.ndarray
    spanned: np.ndarray
    is_exact: np.ndarray
    size: np.ndarray


class Stack:
    def __init__(self, cases: Sequence[Case]) -> None:
        self.cases, self.kinds = cases, tuple(sorted({kind for case in cases for kind in case.table.kinds}))
        self.size, self.tolerance = (np.array(x) for x in zip(*((case.size, case.tolerance) for case in cases)))
        self.says = _says(cases)
        self.unit = np.array([case.unit for case in cases])
        self.classes = np.array([error.classes_of(case.table.regular, case.table.traits) for case in cases])
        self.remainder = np.array([case.table.remainder for case in cases])
        self.is_simple = np.array([case.table.traits[TRAITS.index("simple")] for case in cases])
        self.is_short = cases[0].table.is_short
        #: The middle ones of three neighbouring couplings that have the same rows, and are far from a singular point.
        self.middles = np.array([i for i in range(1, len(cases) - 1) if _is_a_stretch(cases[i - 1 : i + 2])])
        by_length = np.argsort([len(case.misses) for case in cases], kind="stable")
        self.blocks = [self._block(places) for places in np.array_split(by_length, len(cases) // _BLOCK + 1)]

    def where(self, condition) -> np.ndarray:
        return np.array([bool(condition(case)) for case in self.cases])

    def curves_of(self, says: np.ndarray) -> np.ndarray:
        """Three neighbouring couplings in each line, of the series that have a say."""
        names = {self.cases[i].label.name for i in np.flatnonzero(says)}
        return np.array([i for i in self.middles if self.cases[i].label.name in names])[:, None] + [-1, 0, 1]

    @cache  # noqa: B019 (a stack lives as long as the run)
    def evidence(self, i: int) -> scales.Evidence:
        return scales.evidence_of(self.cases[i].table)

    def judged(self, constants: Constants) -> Judged:
        """Only the constants of the scales are used."""
        parts = []
        for _, table, evidence, _, shown, spanned in self.blocks:
            found = error.consensus_of(table, evidence, constants)
            own = (
                abs(shown),
                10**table.noise,
                spanned,
                is_held_back(steps(table.motion), table.motion.rounding),
                table.motion.size,
            )
            parts.append((found.base, found.features, *(x[np.arange(len(x)), found.chosen] for x in own)))
        order = np.argsort(np.concatenate([block.places for block in self.blocks]))
        return Judged(*(np.concatenate(column)[order] for column in zip(*parts)))

    def _block(self, places: np.ndarray) -> Block:
        cases = [self.cases[i] for i in places]
        tables, length = [case.table for case in cases], max(len(case.misses) for case in cases)

        def filled(arrays: Sequence[np.ndarray], empty: float = 0) -> np.ndarray:
            whole = np.full((len(arrays), length, *arrays[0].shape[1:]), empty, arrays[0].dtype)
            for target, array in zip(whole, arrays):
                target[: len(array)] = array
            return whole

        def column(name: str, empty: float = 0) -> np.ndarray:
            return filled([getattr(table, name) for table in tables], empty)

        table = ValueTable(
            values=filled([table.values + 0j for table in tables]),
            motion=Motion(*map(filled, zip(*(table.motion for table in tables)))),
            blind=column("blind", -RANGE),
            noise=column("noise", -RANGE),
            kind=filled([np.array([self.kinds.index(kind) for kind in t.kinds])[t.kind] for t in tables], -1),
            lineage=column("lineage", -1),
            group=column("group", -1),
            marks=column("marks"),
            hidden=np.array([table.hidden for table in tables]),
            traits=np.array([table.traits for table in tables]),
            regular=np.array([table.regular for table in tables]),
            remainder=np.array([table.remainder for table in tables]),
            kinds=self.kinds,
            is_short=self.is_short,
        )
        outcomes = (filled(x) for x in zip(*((case.misses, case.shown, case.spanned) for case in cases)))
        return Block(places, table, scales.evidence_of(table), *outcomes)


def _is_smooth(case: Case) -> bool:
    """At a singular point the true error has a seam too."""
    return case.table.traits[TRAITS.index("nearness")] < 1.3


def _is_a_stretch(cases: Sequence[Case]) -> bool:
    is_alike = len({(case.label.name, len(case.misses)) for case in cases}) == 1
    return is_alike and all(case.label.guise == "curve" and _is_smooth(case) for case in cases)


def _says(cases: Sequence[Case]) -> np.ndarray:
    """Within a part, the say of a kind grows like the root of the number of its series. Curves have none."""
    labels = [case.label for case in cases]
    told = [label for label in labels if label.guise != "curve"]
    members = Counter(label[:2] for label in told)
    series = Counter((part, kind) for part, kind, _ in {label[:3] for label in told})
    whole = Counter()
    for (part, _), count in sorted(series.items()):
        whole[part] += count**0.5
    says = [
        SHARES[c.part] * series[c[:2]] ** 0.5 / whole[c.part] / members[c[:2]] * (c.guise != "curve") for c in labels
    ]
    return np.array(says)
