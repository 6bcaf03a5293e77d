"""The rules by which answers are judged, and those by which the run fails."""

import pytest

from .case import Case, Content, TrueValue
from .listed import LIST, entries
from .report import Difference, report
from .rules import broken
from .trees import RELEASES, CannotCompare

RAISED = {"raised": "SymodmError: no"}


def series(*coefficients, **more):
    return {"series": {"coefficients": list(coefficients), "uncertainties": ["0"] * len(coefficients), **more}}


def near_one(miss, error, converged=True):
    """A sum whose true value is 1, with a miss of 10**-miss and an error of 10**-error."""
    return {"sum": {"re": "1", "im": f"1e-{miss}", "error": f"1e-{error}", "converged": converged}}


def judged(old, new, truth=None, job=None):
    return broken(Case("file", "case", job or {}, truth), old, new)


@pytest.mark.parametrize(
    ("new", "said"),
    [
        (RAISED, "read [1, 2], now SymodmError: no"),
        (series("1", "3", beta="1/3"), "coefficients from order 1 as [2], now as [3]"),
        (series("1", "2", "0", beta="1/3"), "now as [2, 0]"),
        (series("1", "2", beta="1/3", uncertainties=["0", "1/10"]), "uncertainties"),
        (series("1", "2", beta="None"), "beta = 1/3, now None"),
    ],
)
def test_input_that_is_refused_or_read_otherwise_is_a_break(new, said):
    assert said in judged(series("1", "2", beta="1/3"), new)


def test_equal_coefficients_may_be_written_otherwise():
    assert judged(series("1/2", "(N + 2)/3"), series("0.5", "N/3 + 2/3", growth="None")) is None
    assert judged(series("(N + 2)/3"), series("(N + 1)/3"))


def test_only_a_right_reading_is_a_promise():
    assert judged(series("1", "2"), RAISED, Content(["1", "2"]))
    assert judged(series("1", "2"), RAISED, Content(["1", "3"])) is None
    assert judged(series("1", "2"), RAISED, Content(None)) is None
    assert judged(RAISED, series("1")) is None


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (near_one(10, 5), near_one(7, 5), "with 10.0 true digits, now (1.0 + 1.0e-7j) ± 1e-05 with 7.0"),
        (near_one(20, 9), near_one(20, 5), "which held, now the wider"),
        (near_one(10, 9), near_one(10, 9, converged=False), "now declines"),
        (near_one(10, 9), {"sum": near_one(10, 9)["sum"] | {"re": "nan"}}, "true digits"),
        (near_one(10, 9), RAISED, "now SymodmError"),
        (near_one(0, 0, converged=False), RAISED, "now SymodmError"),
    ],
)
def test_a_worse_sum_is_a_break(old, new, said):
    assert said in judged(old, new, TrueValue("1"))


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
    assert judged(old, new, truth) is None


def test_an_example_breaks_at_the_first_step_that_ran_and_now_raises():
    job, old = {"steps": ["a()", "b()", "c()"]}, {"steps": ["ValueError", None, None]}
    assert judged(old, old, job=job) is None
    assert judged(old, {"steps": ["ValueError", "TypeError", "NameError"]}, job=job) == "ran `b()`, now TypeError"
    assert judged(old, RAISED, job=job) == "ran, now SymodmError: no"


def test_any_other_call_must_still_run():
    assert judged({"plain": 1}, {"plain": 2}) is None
    assert judged({"plain": 1}, RAISED) == "ran, now SymodmError: no"


ENTRY = '[[known]]\nreason = "Too wide."\nreleases = ["0.1.0"]\ncases = ["a"]'
FOUND = Difference("0.1.0", "sum", "a", "worse")


def test_a_listed_difference_passes_with_its_reason():
    assert report([FOUND], entries(ENTRY), complete=True) == (["Known (1): Too wide.", "", "Passed."], False)


@pytest.mark.parametrize("other", [FOUND._replace(name="b"), FOUND._replace(release="0.2.0")])
def test_an_entry_excuses_only_its_own_case_and_release(other):
    lines, failed = report([FOUND, other], entries(ENTRY), complete=True)
    assert failed
    assert lines[2:4] == [f"Breaks of {other.release} in sums (1):", f"  {other.name}: worse"]


def test_an_entry_that_matches_nothing_fails_a_complete_run():
    lines, failed = report([], entries(ENTRY), complete=True)
    assert failed
    assert "  a: no break of 0.1.0" in lines
    assert not report([], entries(ENTRY), complete=False)[1]


@pytest.mark.parametrize(
    "text", [ENTRY.replace("known", "other"), ENTRY.replace("reason", "why"), ENTRY.replace("Too wide.", "")]
)
def test_an_entry_needs_a_heading_and_a_reason(text):
    with pytest.raises(CannotCompare, match="reason"):
        entries(text)


def test_the_list_names_only_releases():
    assert {release for release, _ in entries(LIST.read_text(encoding="utf-8"))} <= set(RELEASES)
