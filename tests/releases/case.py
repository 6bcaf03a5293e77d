"""One thing that a user of a release did."""

from typing import NamedTuple


class TrueValue(NamedTuple):
    """A sum that is known without the series, to within `tolerance`. `asked` is the `digits=` of the call."""

    re: str
    im: str = "0"
    tolerance: str = "0"
    asked: int | None = None


class Case(NamedTuple):
    """`job` goes to worker.py. Only a sum has a `truth`."""

    name: str
    job: dict
    truth: TrueValue | None = None
