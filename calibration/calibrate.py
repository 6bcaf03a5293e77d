"""Fit the constants of the error estimates, write them into the package, and report how often the errors hold.

    python calibration/calibrate.py [--tables FILE] [--also SERIES.json] [--dry-run]

Nearly all the time goes into the tables of approximants. With --tables they are kept in a file, and read from it if it
exists: that will do after a change to the estimate, but not after one to the approximants.
"""

import argparse
import json
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path

import coverage_report
import fit
import numpy as np
import predictions
import singularities
import zeros
from stack import Stack
from tables import all_cases

from symodm._estimate.constants import Constants

ROOT = Path(__file__).parent.parent
TARGET = ROOT / "symodm" / "_estimate"
_DECIMALS = 4


def write(constants: Constants) -> None:
    def plain(x: object) -> object:
        if isinstance(x, dict):
            return {name: plain(value) for name, value in x.items()}
        return list(map(plain, x)) if isinstance(x, tuple) else (np.round(x, _DECIMALS) + 0.0).tolist()

    lines = (f" {json.dumps(name)}: {json.dumps(plain(value))}" for name, value in vars(constants).items())
    (TARGET / "calibration.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def foretold_terms_and_singular_points(dry_run: bool) -> str:
    """Their fits and their report. They need no tables, and run beside the fit of the sums."""
    with redirect_stdout(StringIO()) as text:
        print("\nForetold terms:")
        predictions.calibrate(dry_run)
        levels = singularities.fitted_levels()
        print("\nThe errors of singular points at each level, over that at 99%:", levels)
    if not dry_run:
        (TARGET / "singular_points.json").write_text(json.dumps(levels) + "\n")
    return text.getvalue()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--tables", type=Path)
    parser.add_argument("--also", type=Path, help="further series to report on, in the form of corpus/series.json")
    parser.add_argument("--dry-run", action="store_true", help="report, but leave the constants and the plot alone")
    options = parser.parse_args()
    cases = all_cases(options.also, options.tables)
    with ProcessPoolExecutor(1) as pool:
        others = pool.submit(foretold_terms_and_singular_points, options.dry_run)
        stack = Stack(cases)
        if not options.dry_run:
            write(fit.fit(stack, stack.says > 0)[0])
        coverage_report.report(stack, None if options.dry_run else ROOT / "docs" / "coverage.png")
        print(others.result())
    with ProcessPoolExecutor() as pool:
        zeros.report(pool)


if __name__ == "__main__":
    main()
