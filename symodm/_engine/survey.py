"""The rows of an ensemble at a block of couplings, each at the order and to the accuracy that is worth its cost."""

from typing import NamedTuple

import numpy as np

from .._numbers.arrays import Mask
from .._numbers.precision import starting_bits, working
from .._runtime.errors import SymodmError
from .block import Block
from .ensemble import Ensemble
from .followers import followers
from .precisions import beyond_doubles, in_doubles, in_enough_bits
from .rows import Rows
from .trial import Trial, tried, with_witnesses


class FirstLook(NamedTuple):
    """The rows in doubles, of the families that have passed the trial."""

    rows: Rows
    trial: Trial

    def where(self, some: Mask) -> "FirstLook":
        return FirstLook(self.rows.where(some), self.trial.where(some))


def first_look(ensemble: Ensemble, g: Block, with_all: bool) -> FirstLook:
    """The integrals of a long series take part only `with_all`."""
    trial = tried(ensemble, g)
    with working(starting_bits(ensemble.order)):
        return FirstLook(in_doubles(ensemble, trial.wanted, g.points(), with_all), trial)


def rough_survey(ensemble: Ensemble, g: Block, look: FirstLook) -> Rows:
    """The rows that doubles give at little cost. Only a named method gets its followers."""
    rows, dropped = look.rows, look.trial.dropped
    if ensemble.name:
        with working(starting_bits(ensemble.order)):
            rows = rows.overlaid(in_doubles(ensemble, followers(ensemble, rows, dropped), g.points(), with_all=True))
    return with_witnesses(ensemble, rows, dropped)


def full_survey(ensemble: Ensemble, g: Block, look: FirstLook) -> Rows:
    """All rows, each with the digits that it has."""
    wanted, dropped, expected = look.trial
    with working(starting_bits(ensemble.order)):
        rows = beyond_doubles(ensemble, look.rows, wanted, g.points(), expected)
        further = followers(ensemble, rows, dropped)
        rows = rows.overlaid(in_enough_bits(ensemble, further, g.points(), rows.most_digits()))
    rows = with_witnesses(ensemble, rows, dropped)
    if not has_a_value(ensemble, rows).all():
        raise SymodmError("no approximant has a value at this g: change rho or g a little, or use another method")
    return rows


def has_a_value(ensemble: Ensemble, rows: Rows) -> Mask:
    """The couplings at which some row may give the value of the sum."""
    return np.asarray((rows.cells.present & rows.which(ensemble.may_show)).any(axis=-1))
