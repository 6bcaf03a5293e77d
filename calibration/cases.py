"""The cases of the calibration: which subject is summed in what guise, at what order and coupling, and its table.

A table depends on no fitted constant, so the fit can be repeated on the same tables and gives the same constants.
"""

import math
import random
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import corpus
import gmpy2
import mpmath
import numpy as np

import symodm as so
from symodm._analysis.strong import plan_for_coefficient
from symodm._engine.block import Block
from symodm._engine.doubts import hidden_on_the_way, with_doubts
from symodm._engine.exponents import doubted
from symodm._engine.plan import plan_for
from symodm._engine.reach import able
from symodm._engine.rows import Row, RowsAt
from symodm._engine.sides import on_its_side, where_to_sum
from symodm._engine.sum import Sum
from symodm._engine.survey import surveyed
from symodm._engine.tabulate import in_unit, table_of
from symodm._estimate.value_table import RANGE, ValueTable
from symodm._numbers.conversion import exact_bits
from symodm._numbers.coupling import Coupling, coupling, roughly
from symodm._numbers.precision import working
from symodm._numbers.side import Side
from symodm._numbers.uncertainty import LEVELS

#: A curve has so many couplings, each larger than the last by this factor.
CURVE, CURVE_STEP = 14, Fraction(103, 100)
#: A row that is so many decades behind is never chosen.
_IN_THE_RUNNING = 4


class Job(NamedTuple):
    """One series in one guise and at one order, with the points at which to sum it."""

    subject: corpus.Subject
    guise: str
    order: int
    points: tuple[corpus.Point, ...]


class Case(NamedTuple):
    part: str
    kind: str
    name: str
    guise: str
    order: int
    g: str
    #: Whether the truth lies on one side of a cut.
    is_ambiguous: bool
    table: ValueTable
    #: The logarithm of the table's unit. All that follows is in that unit.
    unit: float
    #: |truth|, and how well it is known.
    size: float
    tolerance: float
    #: For each row: its value less the truth; and if it is chosen, what is shown less the truth, and the ambiguity.
    misses: np.ndarray
    shown: np.ndarray
    spanned: np.ndarray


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
    if job.guise == "valued":
        real = [p for p in job.points if "@" not in p.g.removesuffix("@0") and not p.g.startswith("-") and not p.side]
        if len(real) > 1 and not real[0].truth.imag:
            value, sigma = (mpmath.nstr(x, 60) for x in (real[0].truth.real, real[0].tolerance))
            return s.with_value(real[0].g, value, uncertainty=sigma), tuple(p for p in job.points if p != real[0])
    return corpus.bare(s) if job.guise in ("bare", "curve") else s, job.points


def run(job: Job) -> list[Case]:
    s, points = in_guise(job)
    cases = []
    for n, point in enumerate(points, 1):
        g, side = Block([coupling(point.g)]), point.side and Side(point.side)
        if job.guise == "coefficients":
            plan = plan_for_coefficient(s, n, len(points) + 1)
        else:
            plan = plan_for("auto", s, side, doubted(s))
        if not plan.families:
            continue
        try:
            [plan] = able(plan, [roughly(g.couplings[0])])
            rows = with_doubts(surveyed(plan, g), g)
        except so.SymodmError:
            continue  # no method can reach this g
        label = job.subject.part, job.subject.kind, job.subject.name, job.guise, job.order, point.g
        table, [unit], _ = table_of(rows, plan.view, g, hidden_on_the_way(rows, g))
        outcomes = _outcomes(RowsAt(rows, 0, rows.doubts[0]), g.couplings[0], side, point, float(unit))
        cases.append(Case(*label, bool(side), table.at(0), float(unit), *outcomes))
    return cases


def _outcomes(rows: RowsAt, g: Coupling, side: Side | None, point: corpus.Point, unit: float) -> tuple:
    least, turn = min(row.doubt for row in rows), roughly(g).turn

    def as_the_sum(row: Row) -> Sum:
        with working(64):
            errors, zero = (gmpy2.exp10(gmpy2.mpfr(row.doubt + 1)),) * len(LEVELS), gmpy2.mpfr(0)
        best = Sum(row.approximant, row.bits, row.value, errors, zero, zero, rows, False, row.approximant, spanned=zero)
        if not row.doubt < least + _IN_THE_RUNNING:
            return best
        return on_its_side(best, where_to_sum(g, turn, side)[0], turn, side, lambda: best)

    sums = list(map(as_the_sum, rows))
    with working(max(600, *(row.bits for row in rows))):
        truth = exact_bits(point.truth)
        size, tolerance = (abs(in_unit(x, unit)) for x in (truth, exact_bits(point.tolerance)))
        misses, shown = (np.array([in_unit(x.value - truth, unit) for x in some]) for some in (rows, sums))
        spanned = [abs(in_unit(x.spanned, unit)) if x.truncation[0] < math.inf else 10**RANGE for x in sums]
    return size, tolerance, misses, shown, np.array(spanned)
