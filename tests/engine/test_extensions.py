"""A new method, a new check and a new quantity each need their own code and one line in a list."""

from dataclasses import replace

import mpmath
import numpy as np
import pytest

import symodm as so
from symodm._approximants.family import Family, values_of
from symodm._engine import methods
from symodm._engine.checks import listed
from symodm._engine.consensus import settled
from symodm._engine.families import ensemble_for
from symodm._engine.policy import DEFAULT
from symodm._engine.quantity import LinearQuantity
from symodm._numbers.arrays import powers_of
from symodm._numbers.conversion import to_mpmath
from symodm._numbers.coupling import Point, coupling
from symodm._numbers.points import Points
from symodm._numbers.precision import NOTHING


class PartialSums(Family):
    name, lineage = "partial sums", "sequence"

    def approximants(self, parameters, h, orders, sample):
        terms = h.cast(self.view.numbers(sample)) * powers_of(h.power(), self.view.order)
        return np.cumsum(terms, axis=-1)[:, None, list(orders)]


def test_a_toy_method(monkeypatch):
    monkeypatch.setitem(methods.PLAIN_FAMILIES, PartialSums.name, PartialSums)
    monkeypatch.setitem(methods.METHODS, PartialSums.name, PartialSums.name)
    s = so.models.quartic(7, level=5)
    found, truth = so.resum(s, "1/1000", "partial sums"), so.reference.energy(4, "1/1000", 5, digits=30)
    assert float(found) == pytest.approx(float(s.as_expr().subs("g", 0.001)), abs=1e-14)
    assert abs(found.value - truth) < found.error < 2 * abs(found.value - truth)


def test_a_toy_check(monkeypatch):
    def beyond_two(rows, g, ensemble):
        return np.where((g.points().log_moduli > np.log10(2))[:, None], rows.cells.size - 2, NOTHING)

    monkeypatch.setattr(listed, "CHECKS", (*listed.CHECKS, beyond_two))
    near, far = so.resum(so.models.quartic(12), [1, 3])
    assert near.error < 1e-6
    assert far.value / 101 < far.error < far.value / 5


class Rise(LinearQuantity):
    """E(g) − E(g/2)."""

    def values(self, bundle, g, orders, sample=0):
        half = Points(Point(point.modulus / 2, point.turn) for point in g.each)
        return values_of(bundle, g, orders, sample) - values_of(bundle, self.like(g, half), orders, sample)

    @staticmethod
    def like(g, others):
        return others.as_doubles() if g.in_doubles else others

    def log_gain(self, view, g):
        return np.full(len(g), np.log10(2))


@pytest.mark.parametrize("kind", [lambda c: c, float], ids=["exact", "floats"])
def test_a_table_of_another_quantity(kind):
    s = so.Series([kind(c / 3) for c in so.models.quartic(10).coefficients])
    ensemble = replace(ensemble_for("auto", s, None, True, DEFAULT), quantity=Rise())
    [found] = settled(ensemble, [coupling(2)], None)
    with mpmath.workdps(30):
        truth = (so.reference.energy(4, 2, digits=20) - so.reference.energy(4, 1, digits=20)) / 3
        assert abs(to_mpmath(found.value) - truth) < to_mpmath(found.error) < 1e-3
