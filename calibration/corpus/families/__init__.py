"""Series from physics whose kind is their physical family, so that whole families can be held out of a fit."""

import inspect

import mpmath
from gmpy2 import mpq

from .. import formula, function, numeric, taylor
from ..cache import stored
from ..numeric import text, to_mpmath, working
from ..subject import Subject, point_record, subject_from
from . import condensed, dimension, entry, fluctuations, gases, mechanics, radiation, wells
from .entry import ENTRIES

__all__ = ["ENTRIES", "condensed", "dimension", "fluctuations", "gases", "mechanics", "radiation", "wells"]

ORDER = 24
#: Digits that a truth is computed with.
WORKING_DIGITS = 38


def family_subjects() -> list[Subject]:
    shared = (inspect.getmodule(_family), entry, formula, function, numeric, taylor, point_record)
    records = (stored(inspect.getmodule(x.make), *shared)(_family)(name) for name, x in ENTRIES.items())
    return [subject_from(record, "physics") for record in records]


def _family(name: str) -> dict:
    make, kind, couplings, digits, known = ENTRIES[name]
    with working(80):
        f = make(ORDER)
        coefficients = [text(c, 50) for c in f.terms]
    with working(WORKING_DIGITS), mpmath.workdps(WORKING_DIGITS):
        points = [point_record(g, to_mpmath(f.at(mpq(g)).real), digits) for g in couplings]
    return {"name": name, "kind": kind, "coefficients": coefficients, "known": known, "points": points}
