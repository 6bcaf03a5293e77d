"""Tables of Results as arrays: arithmetic, shapes, and the rest of numpy."""

import operator
import pickle

import numpy as np
import pandas as pd
import pytest
import sympy
from matplotlib.figure import Figure

import symodm as so
from symodm._result.results import Results

S, G = so.models.quartic(6), np.array([0.1, 0.2, 0.3])
OPERATORS = [operator.add, operator.sub, operator.mul, operator.truediv, operator.pow]


@pytest.fixture(scope="module")
def table():
    return so.sweep({"ground": S}, G)


@pytest.fixture(scope="module")
def resonances():
    return so.resum(S, 0.1 + 1j * G)


def numbers(results):
    return [(r.value, r.error) for r in results]


@pytest.mark.parametrize("op", OPERATORS)
def test_arithmetic_goes_entry_by_entry_and_keeps_couplings_and_labels(op, table):
    single = [2, np.float32(0.1), sympy.pi, so.resum(S, 1)]
    several = [G, [1, 2, 3], (1, 2, 3), 2 * table]
    for other, entries in [*((x, [x] * 3) for x in single), *((x, x) for x in several)]:
        for found, pairs in ((op(table, other), zip(table, entries)), (op(other, table), zip(entries, table))):
            assert numbers(found) == numbers(op(*pair) for pair in pairs)
            assert [(row["series"], row["g"]) for row in found.rows()] == [("ground", str(g)) for g in (0.1, 0.2, 0.3)]


def test_augmented_assignment_neither_joins_nor_repeats(table):
    changed = table.copy()
    changed += table
    changed *= 2
    assert changed.values == pytest.approx(4 * table.values)


def test_couplings_and_labels_that_differ_are_left_out():
    levels = so.sweep({"low": S, "high": S + 1}, [0.1, 0.2])
    assert (levels[2:] - levels[:2]).rows()[1].keys() == so.resum(S, [0.2]).rows()[0].keys()
    assert [r.g for r in levels[1:] - levels[:-1]] == [None] * 3
    assert [r.g for r in levels - levels[:1]] == [r.g for r in levels]


def test_bad_operands_are_refused(table):
    with pytest.raises(ValueError, match="use extend"):
        table + table[:2]
    with pytest.raises(TypeError, match="not a number"):
        table * "2"
    with pytest.raises(TypeError, match="masked"):
        table * np.ma.array(G, mask=[0, 1, 0])


@pytest.mark.parametrize("part", [np.real, np.imag, np.abs, np.angle, np.conj, operator.neg, abs])
def test_the_parts_of_complex_results(part, resonances):
    for z in (resonances, resonances[0], np.diff(resonances), G * resonances[0], np.exp(resonances)):
        assert part(z).values == pytest.approx(part(z.values), rel=1e-12)
        assert np.all(part(z).errors > 0)


def test_the_angle_has_the_relative_error(resonances):
    relative = resonances.errors / abs(resonances.values)
    assert np.angle(resonances, deg=True).errors == pytest.approx(np.degrees(relative), rel=1e-2)


CARRIED = [np.sum, np.mean, np.std, np.diff, np.cumsum, np.prod, np.max, np.sort, np.linalg.norm]
CARRIED += [lambda x: np.dot(G, x), lambda x: G @ x, lambda x: x @ G, lambda x: np.multiply.outer(x, G)]
CARRIED += [lambda x: np.concatenate([x, x]), lambda x: (G * x[0]).mean(), lambda x: x[x > 0.6]]


@pytest.mark.parametrize("function", CARRIED)
def test_numpy_carries_the_error_further(function, table):
    found = function(table)
    assert found.values == pytest.approx(function(table.values), rel=1e-12)
    assert np.all(found.errors > 0)


PLAIN = [np.isfinite, np.isnan, np.sign, np.iscomplex, np.argmax, np.shape, lambda x: np.round(x, 2)]
PLAIN += [lambda x: np.array(x, float), lambda x: x > 3 * G, lambda x: np.isclose(x, 0.6, atol=0.01)]


@pytest.mark.parametrize("function", PLAIN)
def test_plain_answers_are_those_of_the_values(function, table):
    assert np.array_equal(function(table), function(table.values))


@pytest.mark.parametrize("function", [np.floor, np.rint, np.spacing, lambda x: np.mod(x, 2), np.gradient])
def test_what_cannot_carry_the_error_is_refused(function, table):
    with pytest.raises(TypeError, match="cannot carry the error"):
        function(table)


def test_the_norm_of_complex_results_is_refused(resonances):
    with pytest.raises(TypeError, match="real Results only"):
        np.linalg.norm(resonances)


def test_arrays_change_in_place_only_if_they_can_hold_the_error(table):
    objects, floats = np.ones(3, object), np.ones(3)
    objects *= table
    assert numbers(objects) == numbers(table)
    with pytest.raises(TypeError):
        floats *= table


def test_an_array_of_results_becomes_plain_floats_on_request(table):
    floats = (G * table[0]).astype(float)
    assert np.gradient(np.floor(100 * floats)).tolist() == [6, 5.5, 5]


def test_matplotlib_and_pandas(table):
    [line] = Figure().subplots().plot(G, 2 * table)
    assert line.get_xydata()[:, 1] == pytest.approx(2 * table.values)
    frame = pd.DataFrame({"g": G, "E": table})
    assert numbers(np.log(frame.E * frame.g)) == numbers(np.log(table * G))
    assert numbers((frame[["g"]] * table[0]).g) == numbers(G * table[0])


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize(
    "couplings",
    [
        lambda: np.array(0.1),
        lambda: [[0.1, 0.2, 0.3], (0.4, 0.5, 0.6)],
        lambda: np.arange(1, 9).reshape(2, 1, 4) / 10,
        lambda: np.zeros((0, 3)),
        lambda: np.zeros((2, 0, 3)),
        lambda: [[], []],
        lambda: pd.DataFrame({"a": G, "b": 2 * G}),
        lambda: np.matrix([[0.1, 0.2]]),
        lambda: sympy.Matrix([[1, 2], [3, 4]]) / 10,
        lambda: np.add(*np.meshgrid(G, 1j * G[:2])),
    ],
)
def test_values_and_errors_have_the_shape_of_the_couplings(couplings):
    g = np.array(couplings(), complex)
    out, flat = so.resum(S, couplings()), so.resum(S, g.ravel())
    for same in (out, pickle.loads(pickle.dumps(out)), 1 * out, out.at_confidence(0.68).at_confidence(0.99)):
        assert np.array_equal(same.values, flat.values.reshape(g.shape))
        assert np.array_equal(same.errors, flat.errors.reshape(g.shape))


def test_a_table_with_two_axes():
    out = so.resum(S, [[0.1, 0.2, 0.3], [0.4, 0.5, 0.6]])
    assert out[1, -1] is out[1][2] is out[:, 2][1] is out[..., 2][1]
    assert [type(row) for row in out] == [Results, Results]
    assert [(row["index"], row["g"]) for row in out.rows(numeric=True)][2:4] == [((0, 2), 0.3), ((1, 0), 0.4)]
    assert repr(out).splitlines()[-1].startswith(f"(1, 2)  0.6  {out[1, 2]}")
    assert f"$0.6$ & ${out[1, 2]}$" in out.to_latex()
    assert out._repr_html_().count("<tr>") == 7
    assert (out - out[0] * [[1], [2]]).values == pytest.approx(out.values - out.values[0] * [[1], [2]])
    assert np.sum(out, axis=1).values == pytest.approx(out.values.sum(axis=1))


def test_the_couplings_of_an_array_give_one_warning():
    with pytest.warns(so.ConvergenceWarning, match="in all, 4 results") as caught:
        so.resum(S, [[1, 2], [3, 4]], digits=30)
    assert len(caught) == 1


def test_ragged_couplings_are_refused():
    with pytest.raises(so.SymodmError, match="differ in length"):
        so.resum(S, [[1, 2], [3]])
