"""What each rule and each check earns: the misses, the digits and the time with that one switched off."""

import time
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import fields, replace
from functools import partial

import numpy as np
from jobs import Job
from results import Scored, excesses, results_of

from symodm._engine.checks.listed import CHECKS
from symodm._engine.policy import Policy

#: One job in so many is summed, and one in so many of those is timed.
_SUMMED, _TIMED = 5, 8
_HEAD = "| switched off | sums that change | converged | misses | by ten errors | true digits | stated digits | time |"


def variants(policy: Policy) -> dict[str, Policy]:
    """The policy itself, and the same without each rule. The quick look is left out, since it needs `digits`."""
    rules = [field.name for field in fields(Policy) if field.default is True and field.name != "quick_look"]
    without_rules = {rule: replace(policy, **{rule: False}) for rule in rules}
    without_checks = {check.__name__: replace(policy, skipped_checks=frozenset([check.__name__])) for check in CHECKS}
    return {"nothing": policy, **without_rules, **without_checks}


def report(jobs: Sequence[Job], policy: Policy, pool: Executor) -> None:
    policies = variants(policy)
    sample = [job for job in jobs if job.guise != "curve" and job.order <= 50][::_SUMMED]
    by_job = list(pool.map(partial(_under_each, list(policies.values())), sample, chunksize=4))
    seconds = list(pool.map(partial(_seconds, sample[::_TIMED]), policies.values()))
    usual = {result.label: result for each in by_job for result in each[0]}
    print(f"\nOf {len(usual)} sums:\n\n{_HEAD}\n{'|---' * 8}|")
    for j, name in enumerate(policies):
        results = [result for each in by_job for result in each[j]]
        print(_line(name, results, sum(usual.get(x.label) != x for x in results), seconds[j] / seconds[0]))


def _under_each(policies: Sequence[Policy], job: Job) -> list[list[Scored]]:
    """The policies take turns on one job, so that they share its approximants."""
    return [results_of(job, policy) for policy in policies]


def _seconds(jobs: Sequence[Job], policy: Policy) -> float:
    """The time of the processor. There are too many jobs for the caches to hold one until the next policy comes."""
    start = time.process_time()
    for job in jobs:
        results_of(job, policy)
    return time.process_time() - start


def _line(name: str, results: Sequence[Scored], changed: int, time_ratio: float) -> str:
    excess = excesses(results)
    counts = changed, sum(x.converged for x in results), np.sum(excess > 0), np.sum(excess > 1)
    digits = np.mean([(x.true_digits, x.stated_digits) for x in results], axis=0)
    cells = [name.replace("_", " "), *map(str, counts), *(f"{x:.2f}" for x in (*digits, time_ratio))]
    return f"| {' | '.join(cells)} |"
