"""Whether the index of a pandas column gives the orders."""

import math
import warnings

import pandas as pd
import pytest

import symodm as so

VALUES = (5, 6, 7)


def column(index, name=None):
    return pd.Series(VALUES, index=index).rename_axis(name)


def test_a_sorted_frame_is_summed_in_its_sorted_order():
    frame = pd.DataFrame({"k": range(10), "c": [(-1) ** k * math.factorial(k) for k in range(10)]})
    shuffled = frame.sample(frac=1, random_state=1).reset_index(drop=True)
    with pytest.warns(UserWarning, match="by position") as caught:
        r = so.resum(shuffled.sort_values("k")["c"], 0.1)
    assert float(r) == pytest.approx(0.9156333394, abs=1e-10) and caught[0].filename == __file__


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "source",
    [
        column([0, 1, 2]),
        column([0, 0, 1]),
        column(["c0", "c1", "c2"]),
        column(["LO", "NLO", "N2LO"]),
        column(["LO", "NLO", "N2LO"], "accuracy"),
        column([0.5, 0.25, -1]),
        column(pd.date_range("2020-01-01", periods=3)),
        pd.Series(VALUES, index=pd.MultiIndex.from_tuples([("a", 2), ("a", 0), ("b", 1)])),
        pd.Series([7, 5, 6], index=pd.MultiIndex.from_tuples([(3, 2), (3, 0), (3, 1)], names=["d", "k"])),
        pd.Series([7, 5, 6], index=[2, 0, 1]).rename_axis("k"),
    ],
)
def test_an_index_with_one_reading_gives_no_warning(source):
    assert so.Series(source).coefficients == VALUES


@pytest.mark.parametrize(
    ("index", "taken", "other"),
    [
        ([2, 0, 1], VALUES, (6, 7, 5)),
        ([3, 2, 1], VALUES, (0, 7, 6, 5)),
        ([1, 2, 3], (0, *VALUES), VALUES),
        (["c1", "c2", "c3"], (0, *VALUES), VALUES),
        (["c2", "c0", "c1"], (6, 7, 5), VALUES),
        ([0, 2, 4], VALUES, None),
        ([10, 11, 12], VALUES, None),
    ],
)
def test_a_warning_says_which_reading_is_taken_and_its_remedies_work(index, taken, other):
    by_position = taken == VALUES
    with pytest.warns(UserWarning, match="is read by position" if by_position else "is taken as the orders") as caught:
        assert so.Series(column(index)).coefficients == taken
    assert "column.to_numpy()" in str(caught[0].message) and "column.rename_axis('order')" in str(caught[0].message)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert so.Series(column(index).to_numpy()).coefficients == VALUES
        if other:
            assert so.Series(column(index, "order")).coefficients == (other if by_position else taken)


def test_only_the_orders_that_are_used_count():
    with pytest.warns(UserWarning, match="taken as the orders, with no constant term"):
        assert so.Series(column([1, 2, 7]), order=2).coefficients == (0, 5, 6)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert so.Series(column([0, 1, 7]), order=1).coefficients == (5, 6)


@pytest.mark.parametrize(
    "index",
    [
        pd.Index(["g^2", "g", "1"], name="term"),
        pd.MultiIndex.from_arrays([["a"] * 3, [0, 2, 4]], names=["level", "k"]),
        pd.Index([-1, 0, 1]),
        pd.Index([0, 0.5, 1]),
    ],
)
def test_labels_that_look_like_powers_are_not_ignored_in_silence(index):
    with pytest.warns(UserWarning, match="read by position"):
        assert so.Series(pd.Series([1, 2, 3], index=index)) == so.Series([1, 2, 3])
