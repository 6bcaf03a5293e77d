"""Many couplings at once, and the doubles in which they are first tried."""

import math
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from truth import covers, distance

import symodm as so
from symodm._engine import consensus
from symodm._engine.evaluation import Job, evaluated
from symodm._engine.families import ensemble_for
from symodm._engine.policy import DEFAULT
from symodm._numbers.arrays import log_sizes
from symodm._numbers.coupling import coupling, locate
from symodm._numbers.points import Points
from symodm._numbers.precision import starting_bits, working
from symodm._runtime import memory

pytestmark = pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")

QUARTIC = so.models.quartic(30)
SHORT = so.Series(QUARTIC.coefficients[:9])
SERIES = {
    "short": SHORT,
    "known": so.models.cubic(12),
    "one sign": so.Series([math.factorial(k) + k for k in range(7)]),
    "uncertain": so.Series([1, "-0.500(1)", "0.7500(2)", "-1.875(1)", "6.56(1)", "-29.5(1)"]),
    "valued": SHORT.truncate(6).with_value(1, "0.80377065"),
    "convergent": so.Series([Fraction((-1) ** k, k * k + k + 3) for k in range(7)]),
}
MODULI = st.floats(-2.5, 1.5).map(lambda x: round(10**x, 4))
COUPLINGS = st.builds("{}@{}".format, MODULI, st.sampled_from([0, 0, 0, 1, 0.1, -0.35, 0.8, -0.99]))


@given(st.sampled_from(list(SERIES)), st.lists(COUPLINGS, min_size=2, max_size=4), st.sampled_from([None, 3, 8]))
@pytest.mark.slow
def test_a_coupling_alone_and_in_a_curve(name, couplings, digits):
    curve = so.resum(SERIES[name], couplings, digits=digits)
    for g, r in zip(couplings, curve):
        alone = so.resum(SERIES[name], g, digits=digits)
        assert alone.converged == r.converged and distance(alone, r) <= r.error / 100
        assert alone.error == r.error or abs(alone.error / r.error - 1) < 1e-3


@pytest.mark.parametrize("method", ["auto", "odm", "borel", "levin"])
def test_blocks_of_any_size_give_the_same_bits(method):
    class Counting(ThreadPoolExecutor):
        def submit(self, *job):
            blocks.append(job)
            return super().submit(*job)

    couplings, blocks = [0, *np.linspace(-1, 4, 29), *(0.3 + 0.4j * k for k in range(-5, 5))], []
    with Counting(1) as pool:
        assert so.resum(SHORT, couplings, method, executor=pool) == so.resum(SHORT, couplings, method)
    assert 2 < len(blocks) < len(couplings) / 2


@pytest.mark.parametrize(("in_doubles", "accuracy"), [(True, 36), (False, 64)])
@pytest.mark.parametrize(
    "s", [SHORT, SERIES["valued"], so.Series([1, -1 - 0.25j, 2 + 1j, -5 - 5j, 12 + 25j, -20 - 130j, -70 + 800j])]
)
def test_a_row_does_not_depend_on_its_bundle(s, in_doubles, accuracy):
    families = [f.to_accuracy(accuracy) for f in ensemble_for("auto", s, None, True, DEFAULT).families if f.view.growth]
    jobs = [Job(family, family.window(), np.ones(2, bool)) for family in families[::3]]
    assert len({job.family.bundle for job in jobs}) < len(jobs)

    def cells(jobs):
        with working(starting_bits(s.order)):
            return evaluated(jobs, Points(locate(coupling(g)) for g in (0.3, "2@0.6")), in_doubles=in_doubles).cells

    for together, *alone in zip(cells(jobs), *(cells([job]) for job in jobs)):
        assert (together == np.concatenate(alone, axis=1)).all()


def test_few_digits_need_no_more_than_the_first_look(monkeypatch):
    couplings = ["1/1000", "1/20", 1, 10, "1+2i"]
    sharp = so.resum(QUARTIC, couplings)
    monkeypatch.setattr(consensus, "full_survey", None)
    for r, truth in zip(so.resum(QUARTIC, couplings, digits=10), sharp):
        assert r.converged and covers(r, truth.value) and r.error > 1e-15
    assert covers(r, so.reference.energy(4, "1+2i", digits=20))
    so.plot.function(QUARTIC, np.linspace(0, 5, 20))


def test_digits_that_the_first_look_misses_are_still_reached():
    r = so.resum(QUARTIC, 1e6, digits=11)
    assert r.converged and covers(r, so.reference.energy(4, 1e6, digits=20))


@pytest.mark.parametrize(("s", "g"), [(QUARTIC, 3), (so.models.cubic(16), "2@0.9"), (so.models.cubic(18), 100)])
def test_the_rounding_of_doubles_is_measured(s, g):
    """Some of these rows cancel to half their digits."""
    plan = ensemble_for("auto", s, None, False, DEFAULT)
    families = [family for family in (*plan.families, *plan.algebraic(plan.families[0])) if not family.integral]
    jobs = [Job(family, family.window(), np.ones(1, bool)) for family in families]
    with working(starting_bits(s.order)):
        points = Points([locate(coupling(g))])
        rough, sharp = (evaluated(jobs, points, in_doubles=in_doubles).cells for in_doubles in (True, False))
        some = rough.present & rough.in_doubles
        true, stated = log_sizes(rough.value[some] - sharp.value[some]), rough.rounding[some]
    assert (true < stated).all() and (true - rough.size[some]).max() > -13 and np.median(stated - true) < 3.5


@pytest.mark.parametrize("digits", [None, 6])
def test_a_sum_that_cancels_beyond_doubles(digits):
    """The terms of exp(−25) reach 1e10."""
    r = so.resum(so.Series(lambda k: Fraction((-1) ** k, math.factorial(k)), order=100), 25, digits=digits)
    with mpmath.workdps(200):
        assert r.converged and covers(r, mpmath.exp(-25))


@pytest.mark.parametrize("digits", [None, 4])
@pytest.mark.parametrize(("e", "g"), [(400, 0), (-400, 0), (0, 400), (0, -400), (-300, 35), (130, -18)])
def test_units_beyond_the_range_of_doubles(e, g, digits):
    unit, step = Fraction(10) ** e, Fraction(10) ** g
    scaled = so.Series([unit * Fraction(c.p, c.q) / step**k for k, c in enumerate(SHORT.coefficients)])
    couplings = [Fraction(1, 50), Fraction(1, 3), Fraction(-1, 100)]
    plain, found = (
        so.resum(SHORT, couplings, digits=digits),
        so.resum(scaled, [step * x for x in couplings], digits=digits),
    )
    for r, value, error in zip(plain, found.values / mpmath.mpf(10) ** e, found.errors / mpmath.mpf(10) ** e):
        assert abs(value - r.value) < r.error / 10 and 0.8 < error / r.error < 1.25


def test_values_and_errors_as_arrays():
    table = so.resum(SHORT, [0, 0.5, 2])
    assert table.values.dtype == table.errors.dtype == float and isinstance(table, list)
    assert table.values.tolist() == list(map(float, table)) and table.errors.tolist() == [float(r.error) for r in table]
    assert (table.at_confidence(0.68).errors[1:] < table.errors[1:]).all()
    table.reverse()
    assert table.values[-1] == 0.5
    assert so.resum(SHORT, [1, 1j]).values.dtype == complex and so.resum(SHORT, []).values.shape == (0,)
    assert 0 < so.resum(so.Series([1, -1, 1, -1, 1, -1, 1]), [2], digits=400).errors[0] < 1e-320


@pytest.mark.slow
def test_the_error_state_of_numpy_does_not_matter():
    couplings = ["1e-200", -0.2, 3, 1e200, "2@1.1"]
    with np.errstate(all="raise"):
        found = so.resum(so.models.quartic(7), couplings), so.resum(SERIES["convergent"], [0.1, -1, 5])
        assert np.geterr()["under"] == "raise"
    assert found == (so.resum(so.models.quartic(7), couplings), so.resum(SERIES["convergent"], [0.1, -1, 5]))


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize("kind", [np.array, np.matrix, pd.DataFrame])
def test_couplings_in_rows_and_columns(kind):
    g, flat = kind([[0.1, 0.2], [0.3, 0.4]]), so.resum(SHORT, [0.1, 0.2, 0.3, 0.4])
    assert so.resum(SHORT, g) == [flat[:2], flat[2:]] and so.sweep(SHORT, g) == flat
    assert list(so.plot.function(SHORT, g).lines[0].get_xdata()) == [0.1, 0.2, 0.3, 0.4]


@pytest.mark.slow
def test_a_flat_curve_has_its_true_bands():
    s, g = [10**12, 1, -1, 3, -13, 71, -461], [0.1, 0.2, 0.4]
    band = so.plot.function(s, g).collections[0].get_paths()[0].vertices
    assert np.ptp(band[band[:, 0] == 0.1, 1]) < 2 * so.resum(s, g).errors[0] + 3e-4


@pytest.mark.parametrize(("start", "step", "label"), [(1, 1j, "Im $g$"), (1j, 1, "Re $g$")])
def test_a_line_of_complex_couplings(start, step, label):
    ax = so.plot.function(SHORT, [start + step * x for x in (-0.5, 0, 0.5, 1)])
    assert ax.get_xlabel() == label and list(ax.lines[0].get_xdata()) == pytest.approx([-0.5, 0, 0.5, 1])


def test_a_sum_that_dies_out_is_not_near_a_zero():
    """The last term is a little off, so that no equation is confirmed."""
    terms = [Fraction((-1) ** k, math.factorial(k)) * (1 + Fraction(k == 31, 10**60)) for k in range(32)]
    r = so.resum(terms, 45)
    assert abs(r.value) / 2 < r.error < 1e-11 and not r.converged


def test_more_couplings_than_the_memory_holds(monkeypatch):
    monkeypatch.setattr(memory, "at_hand", lambda: 2e7)
    with pytest.raises(so.SymodmError, match=r"\d+ couplings would fit"):
        so.resum(SHORT, range(6000))
