"""A series with its true sums, and the plain record in which files and the cache hold one."""

import json
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import mpmath

import symodm as so

ORDERS = (4, 5, 6, 7, 8, 10, 12, 16, 20, 24, 30, 40, 50, 60, 80, 150)
#: No truth has more digits than this.
MOST_DIGITS = 130


@dataclass(frozen=True)
class Point:
    """The true sum at g, which is written as `resum` takes it: "1/2", "3@3/4" (angle in units of π) or "inf".

    `tolerance` is absolute. `side` is +1 where the truth is the lateral sum at g + i0 of a series with a singularity
    on the positive Borel axis.
    """

    g: str
    truth: mpmath.mpc
    tolerance: mpmath.mpf
    side: int | None = None


@dataclass(frozen=True)
class Subject:
    """A series to its highest order, with the asymptotics that a physicist would know, and the orders worth trying."""

    name: str
    part: str
    kind: str
    series: so.Series
    points: tuple[Point, ...]
    orders: tuple[int, ...]
    #: The first terms at g = ∞, if they are known.
    strong: tuple[str, ...] = ()


def bare(s: so.Series) -> so.Series:
    """The same coefficients and uncertainties, without asymptotics."""
    return so.Series(s.coefficients, uncertainties=s.uncertainties)


def rounded(s: so.Series, digits: int) -> so.Series:
    """The series as a table in a paper gives it, to `digits` significant digits. It keeps its asymptotics."""
    table = [f"{c.evalf(digits + 20):.{digits - 1}e}" if c else "0" for c in s.coefficients]
    last_place = [Fraction(10) ** (int(x.split("e")[1]) - digits + 1) / 2 if x != "0" else 0 for x in table]
    return so.Series(
        table,
        uncertainties=[max(new, Fraction(old.p, old.q)) for new, old in zip(last_place, s.uncertainties)],
        alpha=s.alpha,
        beta=s.beta,
        action=s.action,
        growth=s.growth,
    )


def polar(g: str) -> tuple[mpmath.mpf, mpmath.mpf]:
    """|g| and arg g / π. A negative g has the angle 1."""
    modulus, _, angle = g.partition("@")
    if modulus == "inf":
        return mpmath.inf, number(angle or 0)
    return abs(number(modulus)), number(angle or int(modulus.startswith("-")))


def number(x: str | int | Fraction) -> mpmath.mpf:
    exact = Fraction(x)
    return mpmath.mpf(exact.numerator) / exact.denominator


def orders_up_to(highest: int, lowest: int = 4) -> tuple[int, ...]:
    return tuple(sorted({k for k in ORDERS if lowest <= k < highest} | {highest}))


def point_record(g: str, truth: mpmath.mpc, digits: int, side: int | None = None) -> dict:
    """A point in the form of series.json, for a truth that is good to `digits` significant digits."""
    re, im = (mpmath.nstr(x, digits + 5) for x in (mpmath.re(truth), mpmath.im(truth)))
    return {
        "g": g,
        "re": re,
        "im": im,
        "tolerance": mpmath.nstr(abs(truth) / mpmath.mpf(10) ** digits, 2),
        "side": side,
    }


def point_from(record: dict) -> Point:
    with mpmath.workdps(MOST_DIGITS):
        truth = mpmath.mpc(record["re"], record["im"])
    return Point(record["g"], truth, mpmath.mpf(record["tolerance"]), record.get("side"))


def subject_from(record: dict, part: str) -> Subject:
    """The Subject of a record in the form of series.json."""
    series = so.Series(record["coefficients"], **record["known"])
    points = tuple(map(point_from, record["points"]))
    strong = tuple(record.get("strong", {}).get("terms", ()))
    return Subject(record["name"], part, record["kind"], series, points, orders_up_to(series.order), strong)


def from_file(path: str | Path) -> list[Subject]:
    """The series of a file in the form of series.json, but for those whose sum holds a hidden term."""
    records = json.loads(Path(path).read_text(encoding="utf-8"))
    return [subject_from(_with_sides(x), "physics") for x in records if x["kind"] != "hidden term"]


def _with_sides(record: dict) -> dict:
    """A real series has a complex sum at a positive g only as a lateral sum."""
    points = [{"side": 1, **p} if polar(p["g"])[1] == 0 and float(p["im"]) else p for p in record["points"]]
    return {**record, "points": points}
