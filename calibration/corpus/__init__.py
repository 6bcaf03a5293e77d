"""The corpus on which the error estimate is fitted and judged: series whose sums are known without summing them.

| function | part | holds |
|---|---|---|
| `random_subjects` | "random" | seeded random series of many kinds |
| `physics` | "physics" | series from physics, published or computed here, many by physical family |
| `models` | "models", "values" | the package's oscillators and integrals, and special functions |
"""

from .computed import computed_subjects
from .draw import KINDS, random_subjects
from .families import family_subjects
from .published import published_subjects
from .solvable import models
from .strong_terms import with_strong_terms
from .subject import Point, Subject, bare, from_file, rounded

__all__ = [
    "KINDS",
    "Point",
    "Subject",
    "bare",
    "from_file",
    "models",
    "physics",
    "random_subjects",
    "rounded",
    "with_strong_terms",
]


def physics() -> list[Subject]:
    return [*published_subjects(), *computed_subjects(), *family_subjects()]
