"""How often the errors hold on kinds that the fit has not seen: the tables and the plot of docs/error-bar.md."""

import math
import zlib
from itertools import groupby
from pathlib import Path

import fit
import numpy as np
from cases import CURVE, Case
from fit import STATED, Outcome
from stack import Stack, is_regular

from symodm._estimate.value_table import LINEAGES
from symodm._numbers.uncertainty import LEVELS

SHOWN = (0.68, 0.95, 0.99)
#: A third of the kinds, drawn by lot. The form of the estimate was chosen without them.
PUT_ASIDE = {
    "random": (
        *("both axes", "one sign", "tilted integral", "fast growth", "near a critical point", "matrix level"),
        *("many poles", "Borel logs and poles", "odd coefficient"),
    ),
    "physics": (
        *("vacuum forces", "classical mechanics", "disordered systems", "anharmonic wells", "convergent"),
        *("pseudo-epsilon", "epsilon", "synchrotron radiation", "quantum gases", "on the cut"),
    ),
}
_GROUPS = 4
HEAD = f"| cases | count | declined | {' | '.join(f'{p:.0%} holds | its size' for p in SHOWN)} |\n{'|---' * 9}|"


def is_put_aside(case: Case) -> bool:
    return case.kind in PUT_ASIDE.get(case.part, ())


def is_usual(case: Case) -> bool:
    """As most users bring a series: short, and without asymptotics."""
    return case.guise == "bare" and 5 <= case.order <= 20 and case.part in PUT_ASIDE


def without(stack: Stack, out: np.ndarray) -> Outcome:
    """All cases, as a fit without those that are `out` gives them."""
    constants, judged = fit.fit(stack, ~out)
    return fit.outcome(stack, judged, judged.features @ constants.error, constants.shares)


def each_kind_left_out(stack: Stack) -> Outcome:
    kinds = sorted({case.kind for case in stack.cases}, key=lambda kind: zlib.adler32(kind.encode()))
    groups = np.array([kinds.index(case.kind) % _GROUPS for case in stack.cases])
    outcomes = [without(stack, groups == group) for group in range(_GROUPS)]
    return Outcome(*(np.array(column)[groups, np.arange(len(groups))] for column in zip(*outcomes)))


def ratios(stack: Stack, outcome: Outcome, among: np.ndarray, level: float) -> np.ndarray:
    """Stated over true error, for the converged results whose truth is known well enough to tell."""
    true = np.maximum(outcome.miss - stack.tolerance, stack.tolerance) + 1e-150
    return (outcome.errors[:, LEVELS.index(level)] / true)[among & outcome.converged & outcome.told]


def line(label: str, stack: Stack, outcome: Outcome, among: np.ndarray) -> str:
    """The size is the median and the 90th percentile of the ratios, where no true ambiguity is part of the truth."""
    cells, plain = [], among & stack.where(lambda case: not case.is_ambiguous)
    for level in SHOWN:
        sizes = np.quantile(ratios(stack, outcome, plain if plain.any() else among, level), (0.5, 0.9))
        cells += [f"{np.mean(ratios(stack, outcome, among, level) >= 1):.1%}", " and ".join(map(_rough, sizes))]
    return f"| {label} | {among.sum()} | {np.mean(~outcome.converged[among]):.0%} | {' | '.join(cells)} |"


def _rough(x: float) -> str:
    return f"{float(f'{x:.2g}'):g}"


def seams(stack: Stack, outcome: Outcome, among: np.ndarray) -> np.ndarray:
    """The factor by which the stated error changes at each step of a curve, beyond the trend of the steps around it."""
    places, factors = np.flatnonzero(among & stack.where(lambda case: case.guise == "curve")), []
    for _, group in groupby(places, key=lambda i: stack.cases[i].name):
        if len(curve := list(group)) == CURVE:
            steps = np.diff(np.log10(outcome.errors[curve, STATED]) + [stack.cases[i].unit for i in curve])
            shown = outcome.converged[curve] & ~outcome.is_exact[curve] & [is_regular(stack.cases[i]) for i in curve]
            trends = [np.median(steps[max(j - 3, 0) : j + 4]) for j in range(len(steps))]
            factors += list(10 ** abs(steps - trends)[shown[1:] & shown[:-1]])
    return np.array(factors)


def report(stack: Stack, picture: Path | None) -> None:
    aside, usual, epsilon = map(stack.where, (is_put_aside, is_usual, lambda case: case.kind == "epsilon"))
    blind, in_turn, told = without(stack, aside), each_kind_left_out(stack), stack.where(lambda c: c.guise != "curve")
    without_epsilon = without(stack, epsilon)

    def part(name: str) -> np.ndarray:
        return told & stack.where(lambda case: case.part == name)

    groups = {
        "the kinds put aside, bare, orders 5 to 20": (blind, aside & usual),
        "random series": (in_turn, part("random")),
        "series from physics": (in_turn, part("physics")),
        "models and special functions": (in_turn, part("models") | part("values")),
        "the ε expansion": (without_epsilon, epsilon & told),
        "coefficients of `strong_coupling`": (in_turn, part("strong")),
        "further series": (in_turn, part("further")),
    }
    print(HEAD, *(line(label, stack, *group) for label, group in groups.items() if group[1].any()), sep="\n")
    factors = seams(stack, blind, aside)
    print(f"\nOf {len(factors)} steps of 3% in g, {np.mean(factors > 1.5):.1%} change the error 1.5-fold", end=" ")
    print(f"beyond its trend, and {np.sum(factors > 3)} threefold.")
    kinds = {
        kind: told & stack.where(lambda case, kind=kind: case.kind == kind) for kind in {c.kind for c in stack.cases}
    }
    held = sorted((np.mean(ratios(stack, in_turn, among, 0.99) >= 1), kind) for kind, among in kinds.items())
    print("The kinds that hold least at 99%:", ", ".join(f"{kind} {share:.0%}" for share, kind in held[:8]))
    leaders = np.bincount(in_turn.lineage[told], minlength=len(LINEAGES)) / told.sum()
    print("The value comes from:", ", ".join(f"{name} {share:.0%}" for name, share in zip(LINEAGES, leaders) if share))
    for i in np.flatnonzero(epsilon & stack.where(lambda c: c.guise == "bare" and c.g == "1" and c.order == 7)):
        sizes = without_epsilon.errors[i, STATED] / stack.size[i], without_epsilon.miss[i] / stack.size[i]
        print(
            "{} at order 7: the error is {:.1%} of the truth, and the true one {:.1%}.".format(
                stack.cases[i].name, *sizes
            )
        )
    if picture:
        draw(stack, dict(list(groups.items())[:4]), picture)


def draw(stack: Stack, groups: dict[str, tuple[Outcome, np.ndarray]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6, 4.2), layout="constrained")
    ax, ticks = figure.subplots(), (0.5, 0.68, 0.9, 0.95, 0.99, 0.999)
    ax.plot([0.25, 0.9995], [0.25, 0.9995], color="grey", linewidth=1, label="as stated")
    for label, group in groups.items():
        shares = [np.mean(ratios(stack, *group, level) >= 1) for level in LEVELS]
        ax.plot(LEVELS, [share if share < 1 else math.nan for share in shares], "o-", markersize=4, label=label)
    ax.set(xscale="logit", yscale="logit", xlim=(0.45, 0.9993), xlabel="stated confidence", ylabel="share covered")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_ticks(ticks, [f"{100 * p:g}%" for p in ticks])
        axis.set_ticks([], minor=True)
    ax.legend(fontsize="small")
    figure.savefig(path, dpi=110, metadata={"Software": None})
