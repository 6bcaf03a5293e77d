"""What the releases pickled opens whole. Each made its file with its own record_pickles.py."""

import copy
import math
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from data.record_pickles import described, histories

import symodm as so

SAVED = {
    (path.stem.removeprefix("pickles_"), name): record
    for path in sorted((Path(__file__).parents[1] / "data").glob("pickles_*.pickle"))
    for name, record in pickle.loads(path.read_bytes()).items()
}
RELEASES = ("0.1.0", "0.2.0", "0.3.0", "format_2")
#: These pickles hold an approximant in place of its history, which today's engine computes in another way.
COMPUTED_OTHERWISE = {("0.2.0", "conformal"), ("0.2.0", "odd coefficient")}
SPELLINGS = {"πi": "pi*i", "·": "*", "≤": "<=", "→": "->", "…": "...", "–": "-", "ρ": "rho"}


def loaded(release, name):
    return pickle.loads(SAVED[release, name][0])


def in_ascii(text):
    """The words of a print, with the signs that the releases had spelt as they are today."""
    for sign, letters in SPELLINGS.items():
        text = text.replace(sign, letters)
    return text.split()


def holds(new, old):
    """Whether all that was said is still said. A later release may have more to say."""
    if isinstance(old, dict):
        return all(holds(new[name], part) for name, part in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return in_ascii(new) == in_ascii(old) if isinstance(old, str) else new == old


@pytest.mark.parametrize(("release", "name"), SAVED)
def test_every_field_and_the_history_come_back(release, name):
    _, text, description, steps = SAVED[release, name]
    if name == "derived":  # its `args` were never stored: they were those of the sympy number that it posed as
        description = {field: part for field, part in description.items() if field != "args"}
    # The second is saved anew before its history is read.
    for thing in loaded(release, name), pickle.loads(pickle.dumps(loaded(release, name))):
        assert in_ascii(repr(thing)) == in_ascii(text)
        assert holds(described(thing), description)
        if (release, name) in COMPUTED_OTHERWISE:
            assert [step[0] for step in histories(thing)[0]] == [step[0] for step in steps[0]]
            assert histories(thing)[0][-1][1] == pytest.approx(steps[0][-1][1], abs=float(thing.error))
        else:
            assert histories(thing) == [[pytest.approx(step, rel=1e-11, abs=1e-14) for step in r] for r in steps]


@pytest.mark.parametrize("release", RELEASES)
def test_an_old_result_does_what_a_new_one_does(release):
    r, star = loaded(release, "odm-pade"), loaded(release, "zero")
    assert r.confidence == 0.99 and r.ambiguity is None and r.at_confidence(0.68).error < r.error
    assert (r - r).error == 0 and float(2 * r) == 2 * float(r)
    assert float(so.resum([1, -1, 1, -1, 1], star)) == pytest.approx(1 / 3)
    assert star.at_confidence(0.68).slope.error < star.slope.error
    assert loaded(release, "law").at_confidence(0.68).b.confidence == 0.68
    rows = loaded(release, "sweep").at_confidence(0.68).rows(numeric=True)
    assert [(row["series"], row["g"], row["confidence"]) for row in rows] == [("ground", 1, 0.68), ("ground", 2, 0.68)]


@pytest.mark.parametrize("release", RELEASES)
def test_old_input_equals_new_input(release):
    assert loaded(release, "series") == so.models.cubic(8) and loaded(release, "ODM") == so.ODM("mixed", "shifted")
    g, method = loaded(release, "coupling"), loaded(release, "ODMPade")
    assert so.resum(loaded(release, "series"), g, method) == so.resum(so.models.cubic(8), g, so.ODMPade("1/40"))


@pytest.mark.parametrize("release", RELEASES[:3])
def test_a_borel_that_was_pickled_with_a_side_sums_on_that_side(release):
    method, terms = loaded(release, "Borel"), [math.factorial(k) for k in range(12)]
    below = so.resum(terms, 1, so.Borel(2, True), side=-1)
    assert below.value.imag < 0
    for same in method, copy.deepcopy(method), pickle.loads(pickle.dumps(method)):
        assert so.resum(terms, 1, same) == below
    assert method != so.Borel(2, True)
    with pytest.raises(so.SymodmError, match=r"side=1 contradicts the pickled Borel\(b=2, conformal=True, side=-1\)"):
        so.resum(terms, 1, method, side=1)


@pytest.mark.parametrize(
    "data",
    [
        b"csymodm\nBorel\n)\x81(Vb\nI2\nVconformal\nNVside\nNdb.",
        b"csymodm._approximants.borel\nBorel\n)\x81(Vb\nI2\nVconformal\nNVside\nNdb.",
        b"csymodm._pickles\nload\n(I1\nVBorel\n(Vb\nI2\nVconformal\nNVside\nNdtR.",
    ],
    ids=RELEASES[:3],
)
def test_a_borel_that_was_pickled_without_a_side_is_todays(data):
    method = pickle.loads(data)
    assert method == so.Borel(2)
    assert not hasattr(method, "side")


@pytest.mark.parametrize("release", RELEASES)
def test_a_history_that_was_read_changes_its_confidence(release):
    expected = [float(step.error) for step in loaded(release, "history read").at_confidence(0.68).history]
    for history in loaded(release, "history"), loaded(release, "history read").history:
        assert [float(step.error) for step in history.at_confidence(0.68)] == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.slow
def test_a_fresh_process_needs_no_import_first(release):
    """Each is opened in a fork, so that none finds what another has imported."""
    script = """if True:
        import os, pickle, sys, sympy
        for data, text in pickle.load(sys.stdin.buffer):
            if not os.fork():
                os._exit(repr(pickle.loads(data)) != text)
            assert os.wait()[1] == 0, text
    """
    names = ("strong coefficient", "by hand", "step", "zero", "series", "saddle", "Borel", "bounds", "singularities")
    records = [(SAVED[release, name][0], repr(loaded(release, name))) for name in names if (release, name) in SAVED]
    subprocess.run([sys.executable, "-c", script], input=pickle.dumps(records), check=True)


def test_old_pickles_find_their_classes():
    for name in ("Series", "Result", "SymodmError", "ConvergenceWarning", "ODM", "Borel"):
        assert pickle.loads(f"csymodm\n{name}\n.".encode()) is getattr(so, name)


@pytest.mark.parametrize(
    ("path", "function"),
    [
        ("_methods.resum resum", so.resum),
        ("_exact.models integral", so.models.integral),
        ("_direct.integral integral", so.reference.integral),
        ("_numeric.zeros zeros", so.zeros),
        ("_surface.plots.planes zeros", so.plot.zeros),
        ("_surface.files.read read_series", so.read_series),
    ],
)
def test_old_pickles_find_their_functions(path, function):
    assert pickle.loads("csymodm.{}\n{}\n.".format(*path.split()).encode()) is function


def test_a_path_that_never_was_is_still_missing():
    with pytest.raises(ModuleNotFoundError):
        pickle.loads(b"csymodm._exact.nothing\nSeries\n.")
