"""The corpus's coefficients, asymptotics and true sums agree with one another."""

import json

import corpus
import gmpy2
import mpmath
import pytest
from corpus import cache, computed, draw, published
from corpus.function import Dice
from corpus.numeric import working
from gmpy2 import mpq
from sympy import Rational

import symodm as so


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SYMODM_CORPUS_CACHE", str(tmp_path / "cache"))


def functions(kind, count, order):
    for i in range(count):
        dice = Dice(f"test {i}")
        yield draw.dressed(corpus.KINDS[kind](dice, order), dice)


@pytest.mark.parametrize("kind", corpus.KINDS)
def test_a_random_function_has_its_series_at_weak_coupling(kind):
    g = mpq(1, 10**7)
    with working(40):
        for f in functions(kind, 5, 16):
            if f.couplings != (1,):
                partial_sum = sum(c * g**k for k, c in enumerate(f.terms))
                assert abs(draw.value(f, g, mpq(0)) / partial_sum - 1) < 1e-20


@pytest.mark.parametrize("kind", ["several actions", "complex pair", "composite", "matrix level", "branch points"])
def test_a_random_function_has_its_limit_at_strong_coupling(kind):
    g = mpq(10) ** (30 if kind == "matrix level" else 300)
    with working(40):
        known = [f for f in functions(kind, 5, 4) if f.tail]
        assert known
        assert all(abs(f.at(g) / g**f.tail.beta / f.tail.limit - 1) < 1e-5 for f in known)


@pytest.mark.parametrize("kind", ["several actions", "composite", "tilted integral", "fast growth", "one sign"])
def test_a_random_series_grows_as_its_action_says(kind):
    with working(60):
        for f in functions(kind, 2, 150):
            action, m = min(f.actions, key=abs), f.growth
            if not action.imag:
                ratio = f.terms[150] / f.terms[149] * gmpy2.gamma(149 * m) / gmpy2.gamma(150 * m)
                assert abs(ratio * action + 1) < 0.08


def test_a_random_subject_depends_on_its_kind_seed_and_index_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(draw, "KINDS", {kind: corpus.KINDS[kind] for kind in ("entire", "one sign")})
    few = corpus.random_subjects(1, 5)
    monkeypatch.setenv("SYMODM_CORPUS_CACHE", str(tmp_path / "other"))
    assert corpus.random_subjects(2, 5)[::2] == few == corpus.random_subjects(1, 5) != corpus.random_subjects(1, 6)
    assert all(p.side == (None if "@" in p.g else 1) for p in few[1].points)


def test_the_cache_keeps_a_result_until_its_code_changes():
    calls = []

    def slow(x):
        calls.append(x)
        return x * x

    assert [cache.stored(functions)(slow)(x) for x in (2, 2, 3)] == [4, 4, 9]
    assert cache.stored(draw)(slow)(2) == 4
    assert calls == [2, 3, 2]


def test_a_file_marks_lateral_sums_and_leaves_out_hidden_terms(tmp_path):
    points = [{"g": g, "re": "0.1", "im": im, "tolerance": "1e-9"} for g, im in [("1", "0"), ("1", "2"), ("-1", "2")]]
    record = {"name": "a", "kind": "one sign", "coefficients": [1] * 10, "known": {"action": "-1"}, "points": points}
    (tmp_path / "a.json").write_text(json.dumps([record, {**record, "kind": "hidden term"}]))
    (subject,) = corpus.from_file(tmp_path / "a.json")
    assert (subject.series, subject.orders) == (so.Series([1] * 10, action=-1), (4, 5, 6, 7, 8, 9))
    assert [p.side for p in subject.points] == [None, 1, None]
    with mpmath.workdps(100):
        assert abs(subject.points[0].truth * 10 - 1) < 1e-90


def test_bare_and_rounded():
    s = so.Series([0, "1/3", "-2000/3", "0.12(3)"], beta=1, action=2)
    assert corpus.bare(s) == so.Series([0, "1/3", "-2000/3", "0.12(3)"])
    table = corpus.rounded(s, 3)
    assert table.coefficients == (0, Rational("0.333"), -667, Rational("0.12"))
    assert table.uncertainties == (0, Rational("0.0005"), Rational("0.5"), Rational("0.03"))
    assert (table.beta, table.action) == (1, 2)


@pytest.mark.parametrize("make", computed.SERIES, ids=lambda make: make.__name__)
def test_a_series_from_physics_gives_its_function_at_weak_coupling(make):
    g = mpq(1, 1000 if computed.SERIES[make][0] == "convergent" else 10**5)
    with working(24):
        f = make(12)
        assert abs(f.at(g) / sum(c * g**k for k, c in enumerate(f.terms)) - 1) < 1e-12


def test_the_series_that_follow_from_published_ones():
    subjects = {x.name: x for x in published.published_subjects()}
    assert "bjorken" not in subjects
    assert {x.name for x in subjects.values() if any(p.side for p in x.points)} == {
        "stark",
        "adler",
        "henon-heiles",
        "landau-damping",
    }
    assert abs(subjects["eps-inverse-nu-N1"].points[0].truth - 1.587375) < 1e-6
    # By hand: u = τ + (308/729) τ² + …, and ν = 1/2 + u/12 − (11/5832) u² + …
    expected = [Rational(1, 2), Rational(1, 12), Rational(308, 729 * 12) - Rational(11, 5832)]
    assert all(abs(a - b) < 1e-10 for a, b in zip(subjects["tau-nu-N1"].series.coefficients, expected))
