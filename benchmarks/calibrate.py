"""How often the error bars hold on the corpus, and how generous they are.

python benchmarks/calibrate.py [--part held_out] [--method odm] [--misses 10]
"""

import argparse
import itertools
import math
import warnings
from concurrent.futures import ProcessPoolExecutor
from statistics import mean, median
from typing import NamedTuple

import corpus
import mpmath

import symodm as so

SHORT_ORDERS = range(5, 13)
ROUNDED_DIGITS = 8
#: The truth is computed to this many digits. A sum that claims nearly as many is held to what can be checked.
TRUTH_DIGITS = 110


class Case(NamedTuple):
    name: str
    g: str
    order: int
    method: str
    converged: bool
    ratio: float
    digits: float


def blinded(s: so.Series) -> so.Series:
    """The series without its asymptotics, and rounded as a table in a paper would be."""
    return so.Series([f"{c.evalf(30):.{ROUNDED_DIGITS - 1}e}" if c else 0 for c in s.coefficients])


def truth_of(subject: corpus.Subject, g: str):
    return subject.truth(g, TRUTH_DIGITS)


def run(part: str, index: int, blind: bool, method: str, highest: int) -> list[Case]:
    subject = getattr(corpus, part)[index]
    orders = [k for k in (SHORT_ORDERS if blind else corpus.ORDERS) if k <= min(highest, subject.highest_order)]
    s = subject.series(max(orders))
    s = blinded(s) if blind else s
    cases = []
    warnings.simplefilter("ignore", so.ConvergenceWarning)
    for g in subject.couplings:
        if g.startswith("inf") and s.beta is None:
            continue
        truth = truth_of(subject, g)
        for order in orders:
            try:
                r = so.resum(s, g, method, order)
            except so.SymodmError:
                continue  # the method says that it cannot reach this g
            floor = abs(truth) * mpmath.mpf(10) ** (5 - TRUTH_DIGITS)
            miss = max(abs(r.value - truth), floor)
            ratio = float(max(r.error, floor) / miss) if r.converged else math.nan
            cases.append(
                Case(
                    subject.name,
                    g,
                    order,
                    r.method,
                    r.converged,
                    ratio,
                    -float(mpmath.log10(miss / abs(truth))),
                )
            )
    return cases


def summary(label: str, cases: list[Case]) -> str:
    ratios = [case.ratio for case in cases if case.converged]
    return (
        f"| {label} | {len(cases)} | {1 - len(ratios) / len(cases):.1%} | {mean(r >= 1 for r in ratios):.1%} "
        f"| {min(ratios):.2f} | {median(ratios):.0f} | {mean(c.digits for c in cases if c.converged):.1f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--part", nargs="+", default=["tuning", "held_out"], choices=["tuning", "held_out"])
    parser.add_argument("--mode", nargs="+", default=["known", "blind"], choices=["known", "blind"])
    parser.add_argument("--method", nargs="+", default=["auto"])
    parser.add_argument("--highest", type=int, default=150, help="the highest order")
    parser.add_argument("--misses", type=int, default=0, help="list so many of the worst cases")
    options = parser.parse_args()
    print("| method, part, asymptotics | cases | declined | covered | least error/true | median | mean digits |")
    print("|---|---|---|---|---|---|---|")
    with ProcessPoolExecutor() as pool:
        for method, part, mode in itertools.product(options.method, options.part, options.mode):
            indices = range(len(getattr(corpus, part)))
            jobs = [pool.submit(run, part, i, mode == "blind", method, options.highest) for i in indices]
            cases = [case for job in jobs for case in job.result()]
            print(summary(f"{method}, {part}, {mode}", cases), flush=True)
            for case in sorted((c for c in cases if c.converged), key=lambda c: c.ratio)[: options.misses]:
                print("   ", case)


if __name__ == "__main__":
    main()
