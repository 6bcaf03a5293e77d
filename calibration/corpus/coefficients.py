"""Series without their sums, for the calibration of `predict`: the corpus, and short, erratic ones of further kinds."""

import json
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import gmpy2
from gmpy2 import mpq

import symodm as so

from . import computed, draw, fields, taylor
from .function import Dice, Function, binomial, tricomi
from .numeric import text, working
from .published import HERE

ONE = mpq(1)
_DIGITS = 110
#: Some kinds cannot be made shorter.
_LEAST_ORDER = 16


class Specimen(NamedTuple):
    """A series with the asymptotics that a physicist would know. No order below `lowest` can tell how it goes on."""

    name: str
    kind: str
    series: so.Series
    lowest: int = 0


def _regular(dice: Dice, order: int) -> Function:
    action = dice.sign() * dice.size(0.5, 2)
    if dice.chance(0.3):
        return binomial(dice.exponent(-3, 1), action, order)
    return tricomi(dice.exponent(-1, 2), dice.between(0.5, 6), action, order)


def scheme_change(dice: Dice, order: int) -> Function:
    """A regular series in another coupling, which differs from its own by constants of order 1 in each loop."""
    f, reach = _regular(dice, order), dice.size(0.3, 3)
    change = [ONE, *(dice.between(-1, 1) * reach**k for k in range(1, order + 1))]
    return Function(taylor.at_root(f.terms, change), None, actions=f.actions, growth=f.growth)


def flavours(dice: Dice, order: int) -> Function:
    """As in a gauge theory, a polynomial in the number of flavours at each order, whose parts cancel."""
    f, n, spread = _regular(dice, order), dice.size(0.03, 0.7), dice.size(0.05, 0.6)

    def polynomial(k: int) -> mpq:
        return sum(math.comb(k, j) * (-n) ** j * mpq(dice.lognormvariate(0, float(spread))) for j in range(k + 1))

    return Function([c * polynomial(k) for k, c in enumerate(f.terms)], None)


def slow_start(dice: Dice, order: int) -> Function:
    """The law of large orders, with erratic corrections that die out."""
    f, size, fall = _regular(dice, order), dice.size(0.2, 3), dice.between(0.3, 0.85)
    terms = [c * (1 + size * fall**k * mpq(dice.gauss(0, 1))) for k, c in enumerate(f.terms)]
    return Function(terms, None, actions=f.actions, growth=f.growth)


def virial(dice: Dice, order: int) -> Function:
    """The pressure against the density, from cluster coefficients like those of a hard-core gas."""
    p, c, weight, fall = dice.between(1.5, 2.5), dice.between(0, 1), dice.between(-0.5, 1), dice.between(-0.5, 0.8)
    clusters = [(-1) ** k * (1 + weight * fall**k) / gmpy2.mpfr(k + 1 + c) ** p for k in range(order + 1)]
    density = [(k + 1) * b for k, b in enumerate(clusters)]
    return Function(taylor.at_root([0, *clusters], density)[1:], None)


def counts(dice: Dice, order: int) -> Function:
    """Whole numbers that begin as on a tree, until the first loop closes, and so obey a recurrence for a while."""
    z, loop, share = dice.randint(2, 6), dice.randint(3, 6), dice.size(0.02, 0.3)
    fall, wave = dice.between(0.3, 1.2), dice.between(0, 0.8) * dice.sign()
    terms = [1, z + dice.randint(0, 1)]
    for k in range(2, order + 1):
        lost = z * terms[-1] * share * (1 + wave * (-1) ** k * loop / k) * (1.3 - (loop / k) ** float(fall))
        terms.append(z * terms[-1] - (math.ceil(lost) if k >= loop else 0))
    return Function([mpq(c) for c in terms], None)


def erratic(dice: Dice, order: int) -> Function:
    """Only the size of the terms follows a law."""
    mean = dice.choice((0, 0, 1, 3))
    return Function([c * mpq(dice.gauss(mean, 1)) for c in _regular(dice, order).terms], None)


KINDS = draw.KINDS | {
    "scheme change": scheme_change,
    "flavours": flavours,
    "slow start": slow_start,
    "virial": virial,
    "counts": counts,
    "erratic": erratic,
}


def random_specimen(kind: str, seed: int, index: int, order: int) -> Specimen:
    name = f"{kind} {seed}.{index}"
    dice = Dice(name)
    with working(_DIGITS + 30):
        f = KINDS[kind](dice, max(order, _LEAST_ORDER))
        f = f if kind == "counts" else draw.dressed(f, dice)
        return _specimen(name, kind, replace(f, terms=f.terms[: order + 1]))


def _specimen(name: str, kind: str, f: Function) -> Specimen:
    known = {key: x for key, x in draw.asymptotics(f, ONE).items() if key in ("action", "growth")}
    series = so.Series([text(c, _DIGITS) for c in f.terms], exact=True, **known)
    return Specimen(name, kind, series, f.lowest_order if kind == "odd coefficient" else 0)


def physical_specimens(order: int) -> Iterator[Specimen]:
    for record in json.loads((HERE / "series.json").read_text(encoding="utf-8")):
        kind = "loops" if record["kind"] == "epsilon" else "published"
        yield Specimen(record["name"], kind, so.Series(record["coefficients"][: order + 1], **record["known"]))
    for theory in json.loads((HERE / "phi4_d3.json").read_text(encoding="utf-8")):
        for name in ("beta", "eta", "nu"):
            yield Specimen(f"{name}, N = {theory['N']}", "loops", so.Series(theory[name], action=theory["action"]))
    for make in computed.SERIES:
        if make is fields.blasius:  # it integrates its equation at once, which takes long
            continue
        with working(_DIGITS + 30):
            found = _specimen(make.__name__, "computed", make(order))
        yield found
    for power, level in ((3, 0), (3, 2), (4, 0), (4, 1), (4, 6), (5, 0), (6, 0), (6, 2), (8, 0), (10, 1)):
        yield Specimen(f"x^{power}, level {level}", "oscillators", so.models.oscillator(power, order, level))
