"""Fit the error of `predict`, write its constants into the package, and report how often the errors hold.

    python calibration/predictions.py [--dry-run] [--only SERIES.json ...]

With --only nothing is fitted: the package as it stands foretells the series of those files, in the form of
corpus/series.json, from each of the orders in `REPORTED`, and from all their terms but the last.
"""

import argparse
import json
import math
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from random import Random
from typing import NamedTuple

import corpus
import gmpy2
import numpy as np
import sympy
from corpus.coefficients import KINDS, Specimen, physical_specimens, random_specimen
from network import quantile

import symodm as so
from symodm._estimate.next_terms import Jury, candidates, jury_bits
from symodm._estimate.term_error import LEAST_GAP, MOST_GAP, TermConstants, features, log_errors
from symodm._kernels.term_guesses import Guesser, rounding
from symodm._numbers.conversion import exact_bits, rounded
from symodm._numbers.precision import working
from symodm._numbers.uncertainty import CONFIDENCE, LEVELS
from symodm._runtime.progress import progress
from symodm._series.progression import present_orders, progression
from symodm._series.series import content
from symodm._sums.report import NO_DIGIT

TARGET = Path(__file__).parent.parent / "symodm" / "_estimate" / "prediction.json"
SEED = 1
#: The order of each random series of a kind. Most are short, as most that users bring are.
ORDERS = (44, 24, 24, 18, 18, *[14] * 5, *[9] * 14)
#: From so many terms the next ones are foretold, and so many of those.
KNOWN, AHEAD = (3, 4, 5, 6, 7, 8, 10, 13, 17, 21, 28, 38), (1, 1, 3, 16)
ROUGH = ("loops", "flavours", "slow start", "scheme change", "erratic", "counts")
USUAL, RARE = 0.68, 0.95
SHOWN = (0.68, 0.95, 0.99)
REPORTED = (4, 5, 7, 12, 20)
#: In a mean, a term counts as right to no more digits than this.
MOST_DIGITS = 30


class Trial(NamedTuple):
    """One foretold term. `miss`, `scatter` and `modulus` are logarithms, in units of the size of the terms there."""

    kind: str
    known: int
    ahead: int
    miss: float
    scatter: float
    modulus: float
    features: dict[str, float]


def specimens() -> Iterator[Specimen]:
    yield from physical_specimens(24)
    for kind in KINDS:
        for index, order in enumerate(ORDERS):
            one = random_specimen(kind, SEED, index, order)
            if index % 12 == 7:
                other = random_specimen(kind, SEED, -index, order)
                mixed = corpus.bare(one.series + other.series * sympy.I)
                one = one._replace(series=mixed, lowest=max(one.lowest, other.lowest))
            yield one


def trials(specimen: Specimen) -> Iterator[Trial]:
    """Some series lose their asymptotics, and some their last digits. A term that is hit exactly teaches nothing."""
    dice = Random(specimen.name)
    data = content(specimen.series if dice.random() < 0.4 else corpus.bare(specimen.series))
    start, stride = pattern = progression(present_orders(data))
    bits = dice.choice((14, 20, 33, 53)) if dice.random() < 0.15 else None
    with working(jury_bits(len(data.terms))):
        truth = [rounded(c) for c in data.terms[start::stride]]
        terms = [c if bits is None else +type(c)(c, bits) for c in truth]
        guesser = Guesser(terms)
        for known in KNOWN:
            if known >= len(terms) or start + stride * (known - 1) < specimen.lowest:
                continue
            jury = Jury(guesser, candidates(terms[:known], pattern.growth(data.known), pattern.actions(data.known)))
            if sum(c != 0 for c in terms[:known]) < 3 or jury.confirmed(known):
                continue
            found = jury.foresights(known, min(dice.choice(AHEAD), len(terms) - known))
            for ahead, (term, true) in enumerate(zip(found, truth[known:]), 1):
                if math.isfinite(term.scatter) and abs(term.value - true) > rounding() * term.size:
                    miss, modulus = (float(gmpy2.log10(abs(x) / term.size)) for x in (term.value - true, term.value))
                    x = features(term, found[0], known, ahead)
                    yield Trial(specimen.kind, known, ahead, miss, term.scatter, modulus, x)


def say(trial: Trial) -> float:
    """The very next term counts most. Among short series so do the rough ones, since loop expansions are like them."""
    rough = 1 + 6 * min(1, 4 / trial.known) ** 4 if trial.kind in ROUGH else 1
    return rough * (1 if trial.ahead == 1 else 0.5 / trial.ahead)


def fitted(table: Sequence[Trial]) -> TermConstants:
    """A kind has no more say for having more series."""
    names = list(table[0].features)
    x = np.array([list(trial.features.values()) for trial in table])
    y = np.array([trial.miss - trial.scatter for trial in table]).clip(-4, 6)
    members = Counter(trial.kind for trial in table if trial.ahead == 1)
    says = np.array([say(trial) / members[trial.kind] for trial in table])
    says /= says.sum()
    usual, rare = (_quantile_regression(x, y, says, level) for level in (USUAL, RARE))
    residuals = (y - x @ usual) / (x @ (rare - usual)).clip(LEAST_GAP, MOST_GAP)
    shares = tuple(quantile(residuals, says, level) for level in LEVELS)
    return TermConstants(dict(zip(names, usual.tolist())), dict(zip(names, rare.tolist())), shares)


def _quantile_regression(x: np.ndarray, y: np.ndarray, says: np.ndarray, level: float) -> np.ndarray:
    """By iteratively reweighted least squares, with the corner of the loss rounded off."""
    weights = says
    for _ in range(60):
        solution = np.linalg.solve((x.T * weights) @ x + 1e-3 * np.eye(x.shape[1]), (x.T * weights) @ y)
        residuals = y - x @ solution
        weights = says * np.where(residuals > 0, level, 1 - level) / np.hypot(residuals, 0.02)
    return solution


def write(constants: TermConstants) -> None:
    parts = constants._asdict() | {"shares": dict(zip(LEVELS, constants.shares))}
    record = {part: {str(name): round(x, 3) for name, x in values.items()} for part, values in parts.items()}
    TARGET.write_text(json.dumps(record, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


def line(title: str, excesses: Sequence[Sequence[float]]) -> str:
    """Each row holds log₁₀(error / true error) at the levels that are shown."""
    table = np.array(excesses).reshape(-1, len(SHOWN))
    cells = (f"{100 * np.mean(x >= 0):5.1f}% {10 ** np.median(x):6.1f}" for x in table.T if len(x))
    return f"{title:32}{len(table):6}   {'   '.join(cells)}"


def report(table: Sequence[Trial]) -> None:
    """Each kind is judged by a fit that has not seen it."""
    kinds = list(dict.fromkeys(trial.kind for trial in table))
    without = {kind: fitted([trial for trial in table if trial.kind != kind]) for kind in kinds}
    groups: dict[str, list[list[float]]] = {}
    for trial in table:
        errors = dict(zip(LEVELS, log_errors(trial.scatter, trial.features, without[trial.kind])))
        if trial.ahead == 1:
            length = "3 to 5" if trial.known < 6 else "6 to 8" if trial.known < 9 else "10 or more"
            verdict = "converged" if errors[CONFIDENCE] <= trial.modulus + math.log10(NO_DIGIT) else "declined"
            titles = ["next term", f"next term, from {length}", f"next term, {verdict}", f"of kind {trial.kind}"]
        else:
            titles = ["terms ahead: 2 to 4" if trial.ahead < 5 else "terms ahead: 5 to 16"]
        for title in titles:
            groups.setdefault(title, []).append([errors[level] - trial.miss for level in SHOWN])
    print(*(line(title, groups[title]) for title in sorted(groups)), sep="\n")


def judge(records: Sequence[dict]) -> None:
    """Coverage counts the terms that are not exact, and whose true value is known to within the least error."""
    for order in (*REPORTED, None):
        digits, excesses = [], []
        for record in records:
            s = so.Series(record["coefficients"], uncertainties=record.get("uncertainties"), **record.get("known", {}))
            k = s.order if order is None else order + 1
            if k > s.order or s[k] == 0 or sum(c != 0 for c in s[:k]) < 3:
                continue
            with warnings.catch_warnings(), working(1000):
                warnings.simplefilter("ignore", so.ConvergenceWarning)
                [result], true = so.predict(s, order=k - 1), rounded(content(s).terms[k])
                miss = max(abs(exact_bits(result.value) - true), abs(true) * rounding())
                digits.append(max(float(gmpy2.log10(abs(true) / miss)), 0))
                errors = [exact_bits(result.at_confidence(level).error) for level in SHOWN]
                if digits[-1] < MOST_DIGITS and rounded(content(s).sigma[k]) < errors[0]:
                    excesses.append([float(gmpy2.log10(error / miss)) for error in errors])
        if digits:
            figures = f"mean {np.minimum(digits, MOST_DIGITS).mean():.2f}, median {np.median(digits):.2f}"
            title = "last term" if order is None else f"from order {order}"
            print(f"{line(title, excesses)}   digits of {len(digits)}: {figures}")


def calibrate(dry_run: bool) -> None:
    table = [trial for specimen in progress(list(specimens()), "series") for trial in trials(specimen)]
    if not dry_run:
        write(fitted(table))
    report(table)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--dry-run", action="store_true", help="report, but leave the constants alone")
    parser.add_argument("--only", type=Path, nargs="+", help="series to judge the package on, in place of a fit")
    options = parser.parse_args()
    print(f"terms, then at each of {SHOWN} the share covered and the median of error / true error")
    if options.only:
        judge([record for path in options.only for record in json.loads(path.read_text(encoding="utf-8"))])
        return
    calibrate(options.dry_run)


if __name__ == "__main__":
    main()
