import dataclasses
import pickle

import gmpy2
import mpmath
import pytest
from gmpy2 import mpc, mpfr
from hypothesis import given
from hypothesis import strategies as st

import symodm as so
from symodm._numbers.uncertainty import HEAVY_TAIL, LEVELS, NORM, Uncertainty

SIZES = [mpfr(n) for n in range(1, 9)]


def made(value, error, **fields):
    return so.Result(mpmath.mpmathify(value), mpmath.mpf(error), True, "odm", 10, **fields)


def test_a_shared_source_counts_once_and_others_combine():
    u, v = Uncertainty.of(SIZES, 1), Uncertainty.of(SIZES, 2)
    assert [u.at(p) for p in LEVELS] == SIZES
    assert (u + pickle.loads(pickle.dumps(u))).at(0.99) == 14 and u + u.scaled(-1) == Uncertainty()
    assert (u.scaled(3) + u.scaled(mpc(4j))).at(0.5) == 5
    assert float((u.scaled(3) + v.scaled(4)).at(0.5)) == pytest.approx((3**NORM + 4**NORM) ** (1 / NORM))
    assert u + v == v + u != u and hash(u + v) == hash(v + u)
    assert (u + Uncertainty.bound(SIZES, 2)).at(0.5) == 2


@given(st.lists(st.sampled_from(["0", "1e-9000", "1", "3", "1e9000", "inf"]), min_size=8, max_size=8))
def test_the_error_rises_with_the_level(sizes):
    u = Uncertainty.of(list(map(mpfr, sizes)), 0) + Uncertainty.of(list(map(mpfr, sizes)), 1)
    errors = [u.at(n / 1000) for n in range(500, 1000)]
    assert errors == sorted(errors) and not any(map(gmpy2.is_nan, errors))


@pytest.mark.parametrize("error", ["0", "1e-9000", "0.25", "1e9000", "inf"])
def test_a_change_of_level_goes_back(error):
    r = made(3, error)
    low = r.at_confidence(0.68)
    assert (r.confidence, low.confidence, low.converged, low.value) == (0.99, 0.68, True, 3)
    assert low.error == r.error or mpmath.almosteq(low.error / r.error, HEAVY_TAIL[1])
    assert pickle.loads(pickle.dumps(low)).at_confidence(0.99) == r


def test_the_level_is_shown():
    r = made(3, 7, _uncertainty=Uncertainty.of(SIZES, 3))
    assert repr(r) == "3(7)  [odm, order 10]"
    assert {repr(r.at_confidence(p)) for p in (0.68, 68, "68%", "0.68")} == {"3(2)  [odm, order 10, 68% confidence]"}
    assert dataclasses.replace(r, error=mpmath.mpf(14)).at_confidence(99.9).error == 16


@pytest.mark.parametrize("level", [0.4, 1, 0.9999, 2, 100, "0.68%", "high", None, float("nan")])
def test_bad_levels(level):
    with pytest.raises(so.SymodmError, match="confidence"):
        made(3, 1).at_confidence(level)


def test_tables_histories_and_fixed_points_change_level():
    table = so.sweep({"a": so.models.quartic(8), "b": so.models.quartic(8, 1)}, 0.05, method="pade")
    table.reverse()
    low = table.at_confidence(0.68)
    assert low == [r.at_confidence(0.68) for r in table] and repr(low).count("68%") == 2
    assert [(row["series"], row["confidence"]) for row in low.rows()] == [("b", 0.68), ("a", 0.68)]
    assert low[0].history == table[0].history.at_confidence(0.68) != table[0].history
    star = so.find_zero(so.Series([0, -1, 1, "-1/2", "1/4", "-1/8", "1/16"]), 1.5)
    assert star.at_confidence(0.68).slope == star.slope.at_confidence(0.68) != star.slope
