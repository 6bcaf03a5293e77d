"""The jobs of the calibration: which subject is summed in what guise, at what order and at which couplings."""

import math
import random
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import replace
from fractions import Fraction
from itertools import product
from pathlib import Path
from typing import NamedTuple

import corpus
import expansions
import mpmath
from corpus.draw import random_subject

import symodm as so
from symodm._engine.policy import Policy
from symodm._engine.strong_sums import coefficient_sum
from symodm._engine.sum import Sum
from symodm._numbers.coupling import Coupling, coupling
from symodm._sums.task import Task, request

#: The number of random subjects of each kind, and their seed.
COUNT, SEED = 20, 1
#: A curve has so many couplings, each larger than the last by this factor.
CURVE, CURVE_STEP = 14, Fraction(103, 100)
_SHORT = 2, 3, 4, 5


class Job(NamedTuple):
    """One series in one guise and at one order, with the points at which to sum it."""

    subject: corpus.Subject
    guise: str
    order: int
    points: tuple[corpus.Point, ...]


class Label(NamedTuple):
    """What one sum is."""

    part: str
    kind: str
    name: str
    guise: str
    order: int
    g: str
    #: Whether the truth lies on one side of a cut.
    is_ambiguous: bool


def label(job: Job, point: corpus.Point) -> Label:
    subject = job.subject
    return Label(subject.part, subject.kind, subject.name, job.guise, job.order, point.g, bool(point.side))


def all_jobs(pool: Executor, further: Path | None) -> list[Job]:
    """The jobs of the whole corpus, and of the series in the `further` file."""
    fixed = [pool.submit(part) for part in (corpus.models, corpus.physics)]
    drawn = pool.map(random_subject, *zip(*product(corpus.KINDS, [SEED], range(COUNT))))
    strong = pool.map(expansions.subject, *zip(*expansions.MODELS))
    others = [replace(subject, part="further") for subject in corpus.from_file(further)] if further else []
    named = pool.map(corpus.with_strong_terms, [subject for part in fixed for subject in part.result()])
    subjects = [*named, *strong, *drawn, *others]
    return [job for subject in subjects for job in jobs(subject)]


def sums(job: Job, policy: Policy, digits: int | None = None) -> Iterator[tuple[corpus.Point, Task, Sum, Coupling]]:
    """Each sum of a job, as `resum` or `strong_coupling` finds it, with its task and the g that it was taken at."""
    s, points = in_guise(job)
    for n, point in enumerate(points, 1):
        try:
            asked = replace(request(s, digits=digits, side=point.side), policy=policy).at(point.g)
            if job.guise != "coefficients":
                yield point, asked, *asked.summed()
            else:
                yield point, asked, coefficient_sum(s, n, len(points) + 1, policy), coupling(point.g)
        except so.SymodmError:
            continue  # no method can reach this g


def jobs(subject: corpus.Subject) -> Iterator[Job]:
    """A seeded choice. Users mostly bring short series without asymptotics, so those come most often."""
    rng, top = random.Random(subject.name), subject.series.order
    lowest = min(subject.orders) if subject.part == "random" and min(subject.orders) > 4 else 0
    short = list(range(min(max(5, lowest), top), min(top, 24) + 1))

    def job(guise: str, order: int, most_points: int = 5) -> Job:
        points = [p for p in subject.points if not p.g.startswith("inf") or guise in ("known", "valued")]
        return Job(subject, guise, order, tuple(rng.sample(points, min(most_points, len(points)))))

    if subject.part == "values":
        yield from (job("known", k, 99) for k in (8, 20, 50))
    elif subject.part == "strong":
        yield from (Job(subject, "coefficients", k, subject.points) for k in rng.sample(range(5, top + 1), 6))
    elif subject.part in ("physics", "further"):
        yield from (job("bare", k) for k in (3, 4, 5, 6, 7, 8, 10, 12, 16, 20) if k <= top)
        yield from (job("known", k) for k in sorted({rng.choice(short[:4]), rng.choice(short), min(top, 50)}))
        yield job(rng.choice(("rounded", "valued")), rng.choice(short))
        yield from (job("floats", rng.randint(25, min(top, 50)), 2) for _ in range(top > 25))
    elif subject.part == "models":
        middle = rng.sample(range(5, min(top, 60) + 1), 8 if subject.kind == "oscillator" else 2)
        yield from (job("known", k, 2) for k in (*middle, *rng.sample(short, 3), rng.choice(subject.orders[-2:])))
        yield from (job(guise, rng.choice(short[:12])) for guise in ("bare", "rounded", "wrong"))
        yield job(rng.choice(("bare", "floats")), middle[0], 2)
        if subject.kind == "convergent":
            yield Job(subject, "floats", 100, subject.points[:1])
        if subject.series.alpha and (limits := [p for p in subject.points if p.g == "inf@0"]):
            yield from (Job(subject, "known", k, (_near(limits[0], subject.series),)) for k in rng.sample(short, 2))
    else:
        yield from (job("bare", rng.choice(orders)) for orders in (short[:5], short[5:16] or short))
        guise = rng.choices(("known", "rounded", "valued", "shortest"), (4, 2, 1, 2))[0]
        is_shortest = guise == "shortest" and not lowest
        yield job(guise.replace("shortest", "bare"), rng.choice((1, 2, 2, 3, 3, 4, 4, 4) if is_shortest else short))
        if top > 24:
            yield job(rng.choice(("known", "bare")), rng.randint(25, top), 2)
        yield job("floats", rng.choice(short), 2)
    if subject.part == "physics" or (subject.part == "random" and subject.name.endswith(("0", "5"))):
        yield _curve(job("curve", rng.choice(short[:16]), 1))
    if subject.part not in ("strong", "values"):
        yield from (job(guise, k, 4) for guise, k in _shortest(subject, rng) if lowest <= k <= top)
        if subject.part == "physics" and rng.random() < 0.4:
            yield _curve(job("curve", rng.choice(_SHORT[:3]), 1))


def _shortest(subject: corpus.Subject, rng: random.Random) -> Iterator[tuple[str, int]]:
    """The guises and orders of the series that have only three to six terms, with all that is known beside them."""
    s, count = subject.series, 2 if subject.part == "random" else len(_SHORT)
    yield from (("bare", k) for k in ([2] if subject.part in ("physics", "further") else rng.sample(_SHORT, 2)))
    if (s.beta, s.action) != (None, None):
        yield from (("known", k) for k in rng.sample(_SHORT, count if s.alpha else count // 2))
    if subject.kind == "elementary":
        yield from (("bare", k) for k in _SHORT)
    if subject.strong:
        yield from (("strong", k) for k in (*_SHORT, 6, 10))
        yield "other strong", rng.choice((*_SHORT, 6, 8, 12))


def _near(limit: corpus.Point, s: so.Series) -> corpus.Point:
    """A finite g at which the leading term alone has 60 digits."""
    with mpmath.workdps(130):
        decades = 60 * math.ceil(s.alpha)
        factor = mpmath.mpf(10) ** (mpmath.mpf(s.beta.p) / s.beta.q * decades)
        return corpus.Point(f"1e{decades}", limit.truth * factor, (limit.tolerance + 1e-55 * abs(limit.truth)) * factor)


def _curve(job: Job) -> Job:
    """Couplings that lead up to one point. They have no truths, and show how smooth the error is."""
    [point] = job.points
    modulus, at, angle = point.g.partition("@")
    couplings = (f"{Fraction(modulus) / CURVE_STEP**j}{at}{angle}" for j in range(CURVE))
    return job._replace(points=tuple(corpus.Point(g, point.truth, point.tolerance, point.side) for g in couplings))


def is_within_doubles(s: so.Series) -> bool:
    """Whether doubles hold the coefficients, and lose no uncertainty of theirs."""
    pairs = [(abs(c), u) for c, u in zip(s.coefficients, s.uncertainties) if c]
    return all(1e-300 < size < 1e300 and u < 1e-17 * size for size, u in pairs)


def in_guise(job: Job) -> tuple[so.Series, tuple[corpus.Point, ...]]:
    s, rng = job.subject.series.truncate(job.order), random.Random(job.order)
    if job.guise == "floats" and is_within_doubles(s):
        return so.Series([float(c) for c in s.coefficients]), job.points
    if job.guise in ("rounded", "floats"):
        digits = 16 if job.guise == "floats" else rng.choice((6, 8, 8, 12, 16))
        return corpus.rounded(corpus.bare(s), digits), job.points
    if job.guise == "wrong":
        beta = (s.beta or 0) + rng.choice((0, 1, -1, 10, -25)) * so.Series(["1/100"]).coefficients[0]
        return so.Series(s.coefficients, alpha=rng.choice(("3/2", 2, "5/2", 3)), beta=beta), job.points
    if job.guise in ("strong", "other strong"):
        count = 3 if job.guise == "strong" else rng.choice((1, 2, 2, 6))
        return s.with_strong(job.subject.strong[:count]), job.points
    if job.guise == "valued":
        real = [p for p in job.points if "@" not in p.g.removesuffix("@0") and not p.g.startswith("-") and not p.side]
        if len(real) > 1 and not real[0].truth.imag:
            value, sigma = (mpmath.nstr(x, 60) for x in (real[0].truth.real, real[0].tolerance))
            return s.with_value(real[0].g, value, uncertainty=sigma), tuple(p for p in job.points if p != real[0])
    return corpus.bare(s) if job.guise in ("bare", "curve") else s, job.points
