"""One thing that a user might do, and what is known of its right outcome."""

from typing import NamedTuple


class Content(NamedTuple):
    """What a file or an object truly holds. Without coefficients it holds no series, and any reading is wrong."""

    coefficients: list[str] | None
    uncertainties: list[str] | None = None


class TrueValue(NamedTuple):
    """A sum that is known without the series, to within `tolerance`. `asked` is the `digits=` of the call."""

    re: str
    im: str = "0"
    tolerance: str = "0"
    asked: int | None = None


class Case(NamedTuple):
    """`job` goes to worker.py. A case with a `release` holds the candidate to that release alone."""

    kind: str
    name: str
    job: dict
    truth: Content | TrueValue | None = None
    release: str | None = None
