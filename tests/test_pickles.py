"""Every public object pickles whole, as plain data, through one loader."""

import copy
import dataclasses
import io
import pickle
import warnings

import mpmath
import pytest
from data.record_pickles import described, histories, things

import symodm as so
from symodm import _pickles


class Mine(so.Series):
    pass


def modules_named(data):
    found = set()

    class Spy(pickle.Unpickler):
        def find_class(self, module, name):
            found.add(module)
            return super().find_class(module, name)

    Spy(io.BytesIO(data)).load()
    return found


@pytest.fixture(scope="module")
def everything():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", so.ConvergenceWarning)
        return dict(things())


def test_every_public_object_comes_back_whole_and_names_one_module(everything):
    for name, thing in everything.items():
        data = pickle.dumps(thing)
        assert {module for module in modules_named(data) if module.startswith("symodm")} == {"symodm._pickles"}, name
        with mpmath.workdps(5):
            back = pickle.loads(data)
        # Exceptions compare by identity, and the row of a method that fails holds NaN.
        assert type(back) is type(thing) and (back == thing or isinstance(thing, Exception) or name == "compare"), name
        assert (repr(back), described(back), histories(back)) == (repr(thing), described(thing), histories(thing)), name
        assert described(copy.copy(thing)) == described(copy.deepcopy(thing)) == described(thing), name
    # A new kind of object needs a case in record_pickles.py.
    seen = b"".join(map(pickle.dumps, everything.values()))
    assert [kind for kind in _pickles._KINDS if kind.encode() not in seen] == []


def test_shared_errors_stay_shared():
    s = so.Series(["1.00(1)", -1, 2, -6, 24, -120])
    a, b = (pickle.loads(pickle.dumps(so.resum(s, g))) for g in ("0.01", "0.02"))
    assert (a - b).error < a.error / 10


def test_a_subclass_of_the_user_keeps_its_type():
    assert type(pickle.loads(pickle.dumps(Mine([1, 2])))) is Mine


def test_a_pickle_of_a_later_release_says_so(monkeypatch):
    monkeypatch.setattr(_pickles, "VERSION", _pickles.VERSION + 1)
    data = pickle.dumps(so.Series([1, 2]))
    monkeypatch.undo()
    with pytest.raises(so.SymodmError, match="upgrade symodm"):
        pickle.loads(data)


def test_a_copy_leaves_the_history_for_later():
    r = dataclasses.replace(so.resum([1, -1, 2, -6], "0.1"), _trace=pytest.fail)
    assert copy.copy(r) == copy.deepcopy(r) == r
