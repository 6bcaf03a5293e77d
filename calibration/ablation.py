"""What each rule and each check earns: the misses, the digits and the time with it, and with it switched off.

Most rules act on few series. So each is tried on jobs that it may act on, evenly spread over the corpus.
"""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import fields, replace
from functools import partial
from itertools import islice
from random import Random

import numpy as np
from jobs import Job, in_guise
from results import Scored, excesses, results_of

import symodm as so
from symodm._engine.checks.listed import CHECKS
from symodm._engine.policy import Policy
from symodm._readings.broken_pattern import last_break
from symodm._readings.guesses import other_growths
from symodm._readings.viewing import views

#: Each rule is tried on so many jobs up to this order. The rules for long series get fewer jobs, between two orders.
_JOBS, _ORDERS = 70, range(25)
_LONG_JOBS, _LONG_ORDERS = 14, range(40, 101)
_FOR_LONG_SERIES = "algebraic_in_lambda", "low_order_trial", "short_of_idle_terms", "lower_orders"
#: The quick look acts only if digits are asked for.
_FEW_DIGITS = 4
_COLUMNS = "sums", "converged", "misses", "by ten errors", "true digits", "stated digits", "time"

_AT_A_SINGULAR_POINT = "on the circle", "at a critical point"
_NARROW = "avoided crossing", "weakly coupled level"
#: The series that a rule may act on. Any other rule is tried on all.
_DOMAINS: dict[str, Callable[[Job, so.Series], object]] = {
    "other_growth": lambda job, s: other_growths(s, None),
    "algebraic_in_lambda": lambda job, s: job.subject.kind == "oscillator" and job.guise == "known",
    "foretold_terms": lambda job, s: job.order >= 10,
    "doubted_exponents": lambda job, s: job.guise == "wrong",
    "lower_orders": lambda job, s: job.guise == "floats" and views(s)[0].growth,
    "second_choices": lambda job, s: job.order > 8 and job.subject.kind in ("spin chains", "vacuum forces"),
    "low_order_trial": lambda job, s: job.guise == "bare",
    "short_of_idle_terms": lambda job, s: job.guise == "floats" and job.order == _LONG_ORDERS[-1],
    "contradicted_by_guides": lambda job, s: job.subject.kind in (*_NARROW, "near a critical point") and job.order > 5,
    "behind_a_crossing": lambda job, s: job.subject.kind in _NARROW and job.order > 5,
    "past_the_guides": lambda job, s: job.subject.kind == "Rabi level" and job.order > 8,
    "past_a_hidden_crossing": lambda job, s: job.subject.kind in _NARROW and 4 <= job.order <= 10,
    "short_of_a_branch_point": lambda job, s: job.subject.kind in _AT_A_SINGULAR_POINT and job.order > 5,
    "ignored_terms": lambda job, s: last_break(views(s)[0]),
    "a_further_break": lambda job, s: job.subject.kind in ("erratic terms", "convergent") and _has_two_breaks(s),
    "round_the_other_side": lambda job, s: job.guise == "strong" and job.subject.kind in ("close pair", "convergent"),
    "short_of_the_next_strong_term": lambda job, s: job.guise == "strong" and job.subject.part == "random",
    "with_another_power": lambda job, s: s.beta is not None and views(s)[0].is_short,
}


def _has_two_breaks(s: so.Series) -> bool:
    return bool((found := last_break(views(s)[0])) and found.earlier)


def variants(policy: Policy) -> dict[str, Policy]:
    """The policy without each rule, and without each check."""
    rules = {field.name: replace(policy, **{field.name: False}) for field in fields(Policy) if field.default is True}
    checks = {check.__name__: replace(policy, skipped_checks=frozenset([check.__name__])) for check in CHECKS}
    return rules | checks


def report(jobs: Sequence[Job], policy: Policy, pool: Executor) -> None:
    shuffled = [job for job in jobs if job.guise not in ("curve", "coefficients")]
    Random(0).shuffle(shuffled)
    print(f"\nWith each rule, and without it:\n\n| rule | {' | '.join(_COLUMNS)} |\n{'|---' * (len(_COLUMNS) + 1)}|")
    for line in pool.map(partial(line_of, shuffled, policy), variants(policy)):
        print(line, flush=True)


def line_of(jobs: Sequence[Job], policy: Policy, rule: str) -> str:
    """The line of the table for one rule."""
    may_act = _DOMAINS.get(rule, lambda job, s: True)
    count, orders = (_LONG_JOBS, _LONG_ORDERS) if rule in _FOR_LONG_SERIES else (_JOBS, _ORDERS)
    sample = list(islice((job for job in jobs if job.order in orders and may_act(job, in_guise(job)[0])), count))
    digits = _FEW_DIGITS if rule == "quick_look" else None
    (on, seconds_on), (off, seconds_off) = (_timed(sample, each, digits) for each in (policy, variants(policy)[rule]))
    pairs = (f"{a} → {b}" for a, b in zip(_figures(on), _figures(off)))
    return f"| {rule.replace('_', ' ')} | {len(on)} | {' | '.join(pairs)} | 1 → {seconds_off / seconds_on:.2f} |"


def _timed(jobs: Sequence[Job], policy: Policy, digits: int | None) -> tuple[list[Scored], float]:
    """The Results, and the time of the processor. The caches cannot keep so many jobs for the second run."""
    start = time.process_time()
    results = [result for job in jobs for result in results_of(job, policy, digits)]
    return results, time.process_time() - start


def _figures(results: Sequence[Scored]) -> list[str]:
    excess = excesses(results)
    counts = sum(x.converged for x in results), np.sum(excess > 0), np.sum(excess > 1)
    digits = np.mean([(x.true_digits, x.stated_digits) for x in results], axis=0)
    return [*map(str, counts), *(f"{x:.2f}" for x in digits)]
