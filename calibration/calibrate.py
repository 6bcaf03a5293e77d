"""Fit the constants of the error estimates, write them into the package, and report how often the errors hold.

    python calibration/calibrate.py [--tables FILE] [--also SERIES.json] [--dry-run] [--only sums]

The corpus is summed three times, by the code that `resum` runs: for the tables to fit on, with fits that have not seen
the kind of each series, and with each rule switched off. With --tables the tables are kept in a file, and read from it
if it exists: that will do after a change to the estimate, but not after one to the approximants or the checks.
"""

import argparse
import json
import pickle
from collections.abc import Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from pathlib import Path

import ablation
import coverage_report
import derivatives
import finite_sizes
import fit
import general_report
import laws
import numpy as np
import predictions
import singularities
import zeros
from cases import Case, cases_of
from coverage_report import GROUPS, group_of
from jobs import Job, all_jobs
from stack import Stack

from symodm._engine.policy import Policy
from symodm._estimate.constants import Constants, Fits
from symodm._runtime.progress import progress

ROOT = Path(__file__).parent.parent
TARGET = ROOT / "symodm" / "_estimate"
_DECIMALS = 4


def write(fits: Fits) -> None:
    def plain(x: object) -> object:
        if isinstance(x, dict):
            return {name: plain(value) for name, value in x.items()}
        return list(map(plain, x)) if isinstance(x, tuple) else (np.round(x, _DECIMALS) + 0.0).tolist()

    for length, constants in fits._asdict().items():
        lines = (f" {json.dumps(name)}: {json.dumps(plain(value))}" for name, value in vars(constants).items())
        (TARGET / f"{length}_series.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def calibrate_terms_and_points(dry_run: bool) -> None:
    """Fit and report the errors of foretold terms and of singular points, which need no tables."""
    print("\nForetold terms:")
    predictions.calibrate(dry_run)
    levels = singularities.fitted_levels()
    print("\nThe errors of singular points at each level, over that at 99%:", levels)
    if not dry_run:
        (TARGET / "singular_points.json").write_text(json.dumps(levels) + "\n")


def all_cases(work: Sequence[Job], pool: Executor, kept: Path | None) -> list[Case]:
    """The cases of all jobs. They are read from the file `kept` if it exists, and otherwise written to it."""
    if kept and kept.exists():
        return pickle.loads(kept.read_bytes())
    cases = [case for some in progress(pool.map(cases_of, work, chunksize=4), "series", len(work)) for case in some]
    if kept:
        kept.write_bytes(pickle.dumps(cases))
    return cases


def fitted(cases: Sequence[Case]) -> list[Constants]:
    """The fit on all kinds, and then one without each group of kinds."""
    stack, groups = Stack(cases), (None, *range(GROUPS))
    return [fit.fit(stack, stack.where(lambda case, out=out: group_of(case.label.kind) != out)) for out in groups]


def calibrate_sums(options: argparse.Namespace, pool: Executor) -> None:
    work = all_jobs(pool, options.also)
    cases = all_cases(work, pool, options.tables)
    by_length = ([case for case in cases if case.table.is_short == is_short] for is_short in (False, True))
    whole, *blind = map(Fits, *pool.map(fitted, by_length))
    if not options.dry_run:
        write(whole)
    picture = None if options.dry_run else ROOT / "docs" / "coverage.png"
    coverage_report.report(coverage_report.unseen_results(work, blind, pool), picture)
    ablation.report(work, Policy(fit=whole), pool)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--tables", type=Path)
    parser.add_argument("--also", type=Path, help="further series to report on, in the form of corpus/series.json")
    parser.add_argument("--dry-run", action="store_true", help="report, but leave the constants and the plot alone")
    parser.add_argument("--only", choices=["sums"], help="leave out the reports that need no tables")
    options = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        calibrate_sums(options, pool)
    if not options.only:
        calibrate_terms_and_points(options.dry_run)
        with ProcessPoolExecutor() as pool:  # new processes, which read the new constants
            general_report.report(pool)
            derivatives.report(pool)
            zeros.report(pool)
            laws.calibrate(pool, None if options.dry_run else TARGET / "laws.json")
            finite_sizes.calibrate(pool, None if options.dry_run else TARGET / "limits.json")


if __name__ == "__main__":
    main()
