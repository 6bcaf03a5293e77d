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


def test_version_one_still_opens():
    assert so.read_series(DATA / "saved_version_1.json") == everything()


@pytest.mark.parametrize(
    "s",
    [everything(), so.models.oscillator(5, 6), so.Series([sympy.Rational(7**9000, 3**9100), 0.1])],
    ids=["all", "quintic", "long"],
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
        ({"version": 2}, "upgrade"),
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


def test_exported_text_stays_text(tmp_path):
    s = so.Series([-N, sympy.Symbol("=cmd|\\input{x}")])
    so.export(s, "csv", tmp_path / "s.csv")
    with open(tmp_path / "s.csv") as file:
        assert [row[1][0] for row in csv.reader(file)] == ["c", "(", "("]
    assert r"\input" not in so.export(s, "latex") + s._repr_latex_()
    with pytest.raises(so.SymodmError, match="Mathematica"):
        so.export(s, "mathematica")
