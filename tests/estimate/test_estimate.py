"""The estimate by itself, on made-up tables. Each safeguard has a case that it alone decides."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symodm._estimate import error, scales
from symodm._estimate.constants import Fits, Network, calibrated
from symodm._estimate.traits import TRAITS
from symodm._estimate.value_table import LINEAGES, RANGE, Motion, ValueTable, is_exact, steps
from symodm._numbers.uncertainty import LEVELS

#: With these, a scale is just the step.
LONG = calibrated().long
PLAIN = Fits(*[replace(LONG, rows=Network(*(0 * x for x in LONG.rows)), offsets={"any": 0})] * 2)
USUAL, STATED = LEVELS.index(0.68), LEVELS.index(0.99)


def log(x):
    return math.log10(abs(x)) if x else -RANGE


def row(value, distances, kind="a", *, order=12, start=0, correction=0, blind=-RANGE):
    """`distances` are those to the orders K − 1 … K − 4, K/2 and 0."""
    motion = order, list(map(log, distances)), log(value), log(value - start), correction, -40
    return value, motion, [blind, *[-RANGE] * 3], "abcd".index(kind)


def table(*rows, hidden=-RANGE, strength=0):
    """Each kind is a lineage too, and each row a group."""
    values, motions, blind, kinds = zip(*rows)
    motion, count = Motion(*(np.array(column, float) for column in zip(*motions))), len(rows)
    labels = np.array(kinds), np.array(kinds), np.arange(count), np.zeros((count, 3))
    traits = np.array([{"log order": 1.1, "roughness": -2, "strength": strength}.get(name, 0) for name in TRAITS])
    values, noise = np.array(values, complex), np.full(count, -RANGE)
    of_the_sum = np.array(hidden), traits, np.zeros(()), np.array(RANGE)
    return ValueTable(values, motion, np.array(blind, float), noise, *labels, *of_the_sum, LINEAGES[:4], False)


def falling(step):
    return [step / 2, step, 3 * step, 9 * step, 100 * step, 1]


def chosen(*rows, **keywords):
    return rows[error.judge(table(*rows, **keywords), PLAIN)[0].chosen][0]


def step(*arguments, **keywords):
    return steps(table(row(*arguments, **keywords)).motion)[0]


def errors(*rows, constants=None, **keywords):
    return error.judge(table(*rows, **keywords), constants or calibrated())[1]


def test_the_value_is_the_weighted_median():
    assert chosen(*(row(v, falling(1e-3), k) for v, k in ((1.001, "a"), (1.002, "b"), (1.009, "c")))) == 1.002
    assert chosen(row(1.001, falling(1e-3)), row(1.002, falling(1e-3), "b"), row(1.003, falling(1e-5), "c")) == 1.003
    corners = (1 + 1j, 1.01 + 1j, 1 + 1.01j, 1.003 + 1.003j)
    assert chosen(*(row(v, falling(1e-2), kind) for kind, v in zip("abcd", corners))) == corners[3]


def test_numbers_alone_give_a_kind_little_say():
    assert chosen(*[row(1.001, falling(1e-3))] * 16, row(1.002, falling(2e-4), "b")) == 1.002


def test_what_an_approximant_cannot_see_counts_against_it():
    assert chosen(row(1.001, falling(1e-3)), row(1.002, falling(1e-9), "b", blind=-1)) == 1.001


def test_what_no_approximant_can_see_enters_the_error():
    assert errors(row(1, falling(1e-9), blind=-3))[STATED] > errors(row(1, falling(1e-9)))[STATED] + 3
    assert errors(row(1, falling(1e-9)), hidden=-3)[STATED] > errors(row(1, falling(1e-9)))[STATED] + 3
    assert errors(row(1, falling(1e-9), blind=RANGE))[0] > 0


def test_a_value_gains_nothing_from_staying_small():
    right = [row(1e6 + j, falling(100), start=-1e7) for j in range(3)]
    assert chosen(*right, row(5, falling(1), "b", start=-1e7), strength=2) > 1e5


def test_a_value_gains_nothing_from_staying_near_the_first_term():
    right = [row(1.5 + j * 1e-3, falling(1e-3), start=1) for j in range(3)]
    assert chosen(*right, row(1.0001, falling(1e-5), "b", start=1), strength=2) > 1.4


def test_near_a_zero_the_larger_values_are_not_preferred():
    right = [row(j * 1e-5, falling(1e-5), start=1) for j in (-1, 1, 2)]
    assert abs(chosen(*right, row(0.01, falling(1e-3), "b", start=1))) < 1e-4


def test_two_orders_that_agree_by_chance():
    assert step(1, [0, 0, 1e-3, 3e-3, 0.1, 1]) > -5.1
    assert is_exact(table(row(1, [0, 0, 0, 1e-3, 0.1, 1])).motion)[0]


def test_too_few_orders_to_agree():
    assert step(1, [0] * 6, order=1) >= 0 and step(1, [0] * 6, order=2) > -2


def test_an_approximant_that_never_leaves_its_first_order():
    assert step(1, [1e-6, 2e-6, 2e-6, 2e-6, 3e-6, 3e-6], correction=-1) == pytest.approx(-1)


def test_an_order_without_a_value_is_no_agreement():
    assert step(2, [math.inf, 1e-9, 1e-8, 1e-7, 1e-3, 1]) == pytest.approx(math.log10(2))


def test_a_feature_is_not_followed_far():
    features = scales.evidence_of(table(row(1, [0, 1e-29, 1e-20, 1e-10, 0.1, 1]), row(9, falling(1), "b"))).features
    assert abs(features).max() == scales.CLIP


def test_no_scale_lies_below_the_rounding():
    trusting = Fits(*[replace(PLAIN.long, offsets={"any": -2})] * 2)
    assert error.judge(table(row(1, [0, 0, 0, 0, 0.1, 1])), trusting)[0].scales[0] == pytest.approx(-40)


ROWS = st.lists(
    st.builds(row, st.floats(0.5, 2), st.floats(-9, 0).map(lambda x: falling(10**x)), st.sampled_from("abcd")),
    min_size=1,
    max_size=6,
)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(ROWS)
def test_errors_rise_with_the_level_and_have_a_bounded_tail(rows):
    found = errors(*rows)
    assert len(found) == len(LEVELS) and list(found) == sorted(set(found)) and 0.5 < found[STATED] - found[USUAL] < 2.2


@settings(max_examples=20, deadline=None, derandomize=True)
@given(ROWS)
def test_many_couplings_at_once_give_what_each_gives_alone(rows):
    tables = [table(*rows), table(*rows[::-1], hidden=-2)]
    fields = [np.stack(x) if isinstance(x[0], np.ndarray) else x[0] for x in zip(*tables)]
    both = ValueTable(*fields)._replace(motion=Motion(*map(np.stack, zip(*(t.motion for t in tables)))))
    assert error.judge(both, calibrated())[1] == pytest.approx(
        np.array([error.judge(t, calibrated())[1] for t in tables])
    )


def test_the_error_does_not_jump_where_the_choice_does():
    found, picks = [], set()
    for x in np.linspace(-1, 1, 101):
        rows = row(1, falling(10 ** (x - 4))), row(1.001, falling(1e-4), "b"), row(1.0003, falling(1e-2), "c")
        found.append(errors(*rows)[STATED])
        picks.add(chosen(*rows))
    assert len(picks) > 1 and abs(np.diff(found)).max() < 0.1


def test_two_lineages_that_contradict_the_leader_widen_its_error():
    def stated(offset):
        rivals = [row(1 + offset, falling(1e-6), kind) for kind in "bc"]
        return errors(row(1, falling(1e-8)), *rivals)[STATED]

    assert stated(1e-3) > stated(1e-6) + 1


def test_a_row_that_has_run_wild_is_no_contradiction():
    leaders = [row(1, falling(1e-20), kind) for kind in "ab"]
    assert errors(*leaders, row(1e30, falling(1e8), "c"))[STATED] < errors(*leaders)[STATED] + 1.5


def test_a_kind_that_was_never_fitted_is_trusted_least():
    assert LONG.offset("new") == max(LONG.offsets.values())
