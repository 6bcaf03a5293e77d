import csv
import json
import os

import pytest
import sympy
from truth import DATA

import symodm as so

N = sympy.Symbol("N", positive=True)


def everything():
    terms = ["1/2", "-0.4955(2)", N * sympy.zeta(3) + sympy.I, sympy.sqrt(2) * sympy.pi**2, 0]
    return so.Series(terms, alpha="5/2", beta="1/5", action=sympy.pi**2 / 32, growth=2).with_form("1/3", 1, "5/4")


def everything_in_version_two():
    s = so.Series(everything(), action=["1/2+3i", -2, "1/2-3i"]).with_value(2, "0.75(1)").with_value("1+2i", N)
    return s.with_value(so.oo, sympy.sqrt(2)) - sympy.pi


def everything_in_version_three():
    """The first has its covariance from a diagonal matrix, whose factor is the same on every machine."""
    s = so.Series([1, -2, 5], covariance=[[1, 0, 0], [0, 4, 0], [0, 0, 0]], lowest="-1/2", step="1/3", alpha=1, beta=2)
    return s.with_strong([1, "0.25(1)", sympy.pi]), so.Series(["1.0(1)", sympy.log(sympy.Symbol("g"))]) ** 2


@pytest.mark.parametrize(("name", "s"), [*zip(("powers", "logs"), everything_in_version_three())])
def test_version_three_opens_and_is_what_is_written(name, s, tmp_path):
    fixture = DATA / f"saved_version_3_{name}.json"
    assert so.read_series(fixture) == s
    s.save(tmp_path / "s.json")
    assert json.loads((tmp_path / "s.json").read_text()) == json.loads(fixture.read_text())


def test_version_two_still_opens():
    assert so.read_series(DATA / "saved_version_2.json") == everything_in_version_two()


def test_version_one_still_opens():
    assert so.read_series(DATA / "saved_version_1.json") == everything()


@pytest.mark.parametrize(
    "s",
    [
        everything(),
        so.models.oscillator(5, 6),
        so.Series([sympy.Rational(7**9000, 3**9100), 0.1]),
        so.models.quartic(4, 1) - so.models.quartic(4),
        so.models.cubic(4).with_value(so.polar(2, 1), 1.5j) - 0.5,
    ],
    ids=["all", "quintic", "long", "bound on beta", "shifted"],
)
def test_a_saved_series_comes_back_whole(s, tmp_path):
    s.save(tmp_path / "s.json")
    assert so.read_series(tmp_path / "s.json") == s
    assert so.read_series(tmp_path / "s.json", alpha=7).alpha == 7


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "s.json"
    everything().save(path)
    with pytest.raises(so.SymodmError, match="cannot hold"):
        so.Series([sympy.Function("f")(N)]).save(path)

    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(so.SymodmError, match="No space"):
        so.models.cubic(3).save(path)
    assert so.read_series(path) == everything() and os.listdir(tmp_path) == ["s.json"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 4}, "upgrade"),
        ({"coefficients": ["1"]}, "damaged"),
        ({"uncertainties": None}, "damaged"),
        ({"alpha": "1/0"}, "damaged"),
        ({"action": {"function": "sympify", "arguments": ["1"]}}, "damaged"),
        ({"action": {"function": "Pow", "arguments": ["9", "999999999999"]}}, "limit"),
    ],
)
def test_damaged_files(change, message, tmp_path):
    record = json.loads((DATA / "saved_version_1.json").read_text()) | change
    (tmp_path / "s.json").write_text(json.dumps(record))
    with pytest.raises(so.SymodmError, match=message):
        so.read_series(tmp_path / "s.json")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"values": [{"g": "0", "value": "1", "uncertainty": "0"}]}, "first coefficient"),
        ({"values": [{"g": "1", "value": "1", "uncertainty": "-1"}]}, "negative"),
        ({"values": [{"g": "1"}]}, "damaged"),
        ({"values": None}, "list"),
        ({"beta": None}, "beta"),
        ({"actions": ["0"]}, "zero"),
        ({"actions": "12"}, "list"),
        ({"base": {"constant": "1"}}, "missing"),
        ({"base": {"constant": "1", "base": {}}}, "no base"),
    ],
)
def test_damaged_knowledge(change, message, tmp_path):
    record = json.loads((DATA / "saved_version_2.json").read_text()) | change
    (tmp_path / "s.json").write_text(json.dumps(record))
    with pytest.raises(so.SymodmError, match=f"(?=.*damaged).*{message}"):
        so.read_series(tmp_path / "s.json")


def test_exported_text_stays_text(tmp_path):
    s = so.Series([-N, sympy.Symbol("=cmd|\\input{x}")])
    so.export(s, "csv", tmp_path / "s.csv")
    with open(tmp_path / "s.csv") as file:
        assert [row[1][0] for row in csv.reader(file)] == ["c", "(", "("]
    assert r"\input" not in so.export(s, "latex") + s._repr_latex_()
    with pytest.raises(so.SymodmError, match="Mathematica"):
        so.export(s, "mathematica")
