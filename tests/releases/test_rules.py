"""The rules by which answers are judged, and those by which the run fails."""

import pytest

from . import examples, stored, sums
from .__main__ import faults
from .case import Case, TrueValue


def near_one(miss, error, converged=True):
    """A sum whose true value is 1, with a miss of 10**-miss and an error of 10**-error."""
    return {"re": "1", "im": f"1e-{miss}", "error": f"1e-{error}", "converged": converged}


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (near_one(10, 5), near_one(7, 5), "had 10.0 true digits, now 7.0"),
        (near_one(20, 9), near_one(20, 5), "had the error 1e-09, which held, now 1e-05"),
        (near_one(10, 9), near_one(10, 9, converged=False), "had 10.0 true digits, and is now declined"),
        (near_one(10, 9), near_one(10, 9) | {"re": "nan"}, "had 10.0 true digits, now -inf"),
    ],
)
def test_a_worse_sum_is_a_break(old, new, said):
    assert sums.broken(Case("sum", {}, TrueValue("1")), old, new) == said


@pytest.mark.parametrize(
    ("old", "new", "truth"),
    [
        pytest.param(near_one(10, 5), near_one(8, 5), TrueValue("1"), id="two digits"),
        pytest.param(near_one(20, 9), near_one(20, 7), TrueValue("1"), id="a hundredfold"),
        pytest.param(near_one(5, 20), near_one(5, 4), TrueValue("1"), id="the error did not hold"),
        pytest.param(near_one(9, 0, converged=False), near_one(1, 0), TrueValue("1"), id="it was declined"),
        pytest.param(near_one(20, 9), near_one(10, 9), TrueValue("1", tolerance="1e-10"), id="beyond the truth"),
        pytest.param(near_one(20, 19), near_one(9, 8), TrueValue("1", asked=8), id="beyond what was asked"),
        pytest.param(near_one(70, 69), near_one(45, 44), TrueValue("1"), id="beyond forty digits"),
    ],
)
def test_a_sum_may_change_so_far(old, new, truth):
    assert sums.broken(Case("sum", {}, truth), old, new) is None


def test_an_example_breaks_at_the_first_step_that_ran_and_now_raises():
    case, old = Case("page", {"steps": ["a()", "b()", "c()"]}), {"steps": ["ValueError", None, None]}
    new = {"steps": ["ValueError", "TypeError", "NameError"]}
    assert examples.broken(case, old, old) is None
    assert examples.broken(case, old, new) == "ran `b()`, which now raises TypeError"


def test_stored_data_may_gain_a_part_but_not_change_one():
    case, old = Case("file", {}), {"coefficients": "(1, 2)", "beta": "1/3"}
    assert stored.broken(case, old, old | {"values": "()"}) is None
    assert stored.broken(case, old, old | {"beta": "1/4"}) == "opened with beta = 1/3, now 1/4"


def test_an_intended_difference_excuses_only_its_own_cases():
    found = [("0.1.0: a", "worse"), ("0.3.0: a", "worse"), ("0.1.0: b", "worse")]
    assert faults(found, ["0.[12].0: a"]) == ["0.3.0: a: worse", "0.1.0: b: worse"]


def test_an_intended_difference_that_is_gone_fails_the_run():
    assert faults([], ["*: a"]) == ["*: a: no longer differs, so take it out of intended.py"]
