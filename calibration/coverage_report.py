"""How often the errors hold on kinds that the fit has not seen: the tables and the plot of docs/error-bar.md.

The kinds fall into four groups. Each is left out of one fit, and is then summed with it, as `resum` would.
"""

import math
import zlib
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from itertools import groupby
from pathlib import Path

import numpy as np
from jobs import CURVE, Job
from results import Scored, excesses, results_of

from symodm._engine.policy import Policy
from symodm._estimate.constants import Fits
from symodm._numbers.uncertainty import CONFIDENCE, LEVELS

GROUPS = 4
SHOWN = (0.68, 0.95, 0.99)
#: Longer series are left out, since they are few and take most of the time.
_HIGHEST_ORDER = 30
_HEAD = (
    "| series | sums | declined | 68% covers | 95% covers | 99% covers | misses by ten errors | width at 68% | at 99% |"
)

LEVEL_KINDS = "avoided crossing", "weakly coupled level", "Rabi level"

_LINES: dict[str, Callable[[Scored], bool]] = {
    "regular ones": lambda x: x.is_regular and not x.is_short,
    "other longer ones": lambda x: not (x.is_regular or x.is_short),
    "short ones": lambda x: x.is_short,
    "random ones": lambda x: x.label.part == "random",
    "from physics": lambda x: x.label.part == "physics",
    "models and special functions": lambda x: x.label.part in ("models", "values"),
    "with three strong terms, to order 6": lambda x: _has_strong_terms(x) and x.label.part != "random",
    "random ones with those": lambda x: _has_strong_terms(x) and x.label.part == "random",
    "in floats": lambda x: x.label.guise == "floats",
    "avoided crossings and the Rabi model": lambda x: x.label.kind in LEVEL_KINDS,
    "the ε expansion": lambda x: x.label.kind == "epsilon",
    "coefficients of `strong_coupling`": lambda x: x.label.part == "strong",
    "further series": lambda x: x.label.part == "further",
}


def _has_strong_terms(result: Scored) -> bool:
    return result.label.guise == "strong" and result.label.order <= 6


def group_of(kind: str) -> int:
    """The group of a kind, by lot."""
    return zlib.crc32(kind.encode()) % GROUPS


def unseen_results(jobs: Sequence[Job], fits: Sequence[Fits], pool: Executor) -> list[Scored]:
    """The Results of each job, with the one of the `fits` that has not seen its kind."""
    policies = [Policy(fit=fit) for fit in fits]
    short = [job for job in jobs if job.order <= _HIGHEST_ORDER and (job.guise != "curve" or job.order % 3 == 0)]
    blind = [policies[group_of(job.subject.kind)] for job in short]
    return [result for some in pool.map(results_of, short, blind, chunksize=8) for result in some]


def report(results: Sequence[Scored], picture: Path | None) -> None:
    single = [x for x in results if x.label.guise != "curve"]
    lines = {name: chosen for name, belongs in _LINES.items() if (chosen := list(filter(belongs, single)))}
    print(table_of(lines))
    print(f"\nThe mean of the true digits, up to 16, is {np.mean([x.true_digits for x in single]):.2f}.")
    factors = seams([x for x in results if x.label.guise == "curve"])
    print(f"Of {len(factors)} steps of 3% in g, {np.sum(factors > 1.5)} change the error 1.5-fold", end=" ")
    print(f"beyond its trend, and {np.sum(factors > 3)} threefold.")
    by_kind = {kind: excesses([x for x in single if x.label.kind == kind]) for kind in {x.label.kind for x in single}}
    held = sorted((np.mean(excess <= 0), kind) for kind, excess in by_kind.items() if len(excess))
    print("The kinds that hold least at 99%:", ", ".join(f"{kind} {share:.0%}" for share, kind in held[:8]))
    for x in lines.get("the ε expansion", []):
        if (x.label.guise, x.label.g, x.label.order) == ("bare", "1", 7):
            stated, true = (10 ** (size - x.size) for size in (x.errors[LEVELS.index(CONFIDENCE)], x.miss))
            print(f"{x.label.name} at order 7: the error is {stated:.1%} of the truth, and the true one {true:.1%}.")
    if picture:
        _draw(dict(list(lines.items())[:6]), picture)


def table_of(lines: dict[str, list[Scored]]) -> str:
    """A Markdown table with a line for each set of Results."""
    return "\n".join([_HEAD, "|---" * 9 + "|", *(_line(name, chosen) for name, chosen in lines.items())])


def _line(name: str, results: Sequence[Scored]) -> str:
    """A width is the median of the stated error over the true one, where no true ambiguity is part of the truth."""
    covered = [f"{np.mean(excesses(results, level) <= 0):.1%}" for level in SHOWN]
    declined, far = np.mean([not x.converged for x in results]), np.mean(excesses(results) > 1)
    plain = [x for x in results if not x.label.is_ambiguous]
    widths = [f"{float(f'{10 ** -np.median(excesses(plain, level)):.2g}'):g}" for level in (0.68, 0.99)]
    return f"| {name} | {len(results)} | {declined:.0%} | {' | '.join(covered)} | {far:.2%} | {' | '.join(widths)} |"


def seams(results: Sequence[Scored]) -> np.ndarray:
    """The factor by which the stated error changes at each step of a curve, beyond the trend of the steps around it."""
    factors = []
    for _, group in groupby(results, key=lambda x: x.label.name):
        if len(curve := list(group)) == CURVE and all(x.converged and not x.is_exact for x in curve):
            steps = np.diff([x.errors[LEVELS.index(CONFIDENCE)] for x in curve])
            trends = [np.median(steps[max(j - 3, 0) : j + 4]) for j in range(len(steps))]
            factors += list(10 ** abs(steps - trends))
    return np.array(factors)


def _draw(groups: dict[str, list[Scored]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6, 4.2), layout="constrained")
    ax, ticks = figure.subplots(), (0.5, 0.68, 0.9, 0.95, 0.99, 0.999)
    ax.plot([0.25, 0.9995], [0.25, 0.9995], color="grey", linewidth=1, label="as stated")
    for label, group in groups.items():
        shares = [np.mean(excesses(group, level) <= 0) for level in LEVELS]
        ax.plot(LEVELS, [share if share < 1 else math.nan for share in shares], "o-", markersize=4, label=label)
    ax.set(xscale="logit", yscale="logit", xlim=(0.45, 0.9993), xlabel="stated confidence", ylabel="share covered")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_ticks(ticks, [f"{100 * p:g}%" for p in ticks])
        axis.set_ticks([], minor=True)
    ax.legend(fontsize="small")
    figure.savefig(path, dpi=110, metadata={"Software": None})
