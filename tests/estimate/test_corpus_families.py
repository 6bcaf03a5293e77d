"""The series by physical family, and the random kinds near a singularity, checked without any summation."""

import math

import corpus
import gmpy2
import mpmath
import pytest
from corpus import draw, families, implicit, published, singular
from corpus.families import ENTRIES, WORKING_DIGITS
from corpus.function import Dice
from corpus.numeric import to_mpmath, working
from gmpy2 import mpq

PI = math.pi
HARD_KINDS = [kind for kind, make in corpus.KINDS.items() if make.__module__ in (implicit.__name__, singular.__name__)]

#: The first terms, as they are known in the field.
FIRST_TERMS = {
    "weiss-magnetisation": [0, 3, -12 / 5],
    "xxz-chain": [-1 / 4, -1 / 4, 1 / 16, 0],
    "bcs-gap": [0, 8 * PI**2 / (7 * 1.2020569031595943)],
    "vapour-pressure": [1, -4, 24 / 5, -816 / 875],
    "lieb-liniger": [PI**2 / 3 * c for c in (1, -4, 12, 32 * (PI**2 / 15 - 1))],
    "gamow-peak": [1, 5 / 12, -35 / 288],
    "pendulum": [1, -1 / 16, 1 / 3072],
    "lagrange-point": [0, 1, -1 / 3, -1 / 9],
    "synchrotron-spectrum": [1, 55 / 72, -10151 / 10368],
    "quantum-synchrotron-power": [1, -55 * 3**0.5 / 16, 48],
    "spin-glass-overlap": [0, 1, 1 / 3],
    "sigma-model-eta": [0, 1, -1],
    "vector-singlet": [0, -6, 13 / 2],
    "cubic-singlet": [0, 40, -104 / 3],
    "vector-omega": [0, 0, -9, 33 / 4],
    "vector-central-charge": [0, 0, -5 / 12, -7 / 36],
    "gross-neveu-fermion": [0, 0, 1 / 4, -1 / 8],
    "gross-neveu-yukawa-scalar": [0, -3, 7 / 4, 11 / 16],
}
VALUES = [
    ("transverse-ising-chain", "1", -4 / PI),
    ("sigma-model-eta", "1", 8 / (3 * PI**2)),
    ("vector-singlet", "1", -32 / (3 * PI**2)),
    ("cubic-singlet", "3", -32 / (3 * PI**2)),
    ("vector-omega", "1", -64 / (3 * PI**2)),
    ("vector-central-charge", "1", -40 / (9 * PI**2)),
    ("gross-neveu-fermion", "1", 4 / (3 * PI**2)),
    ("gross-neveu-yukawa-scalar", "1", -32 / (3 * PI**2)),
    ("ball-eigenvalue", "1", PI**2 / 4),
    ("ball-eigenvalue", "3", PI**2),
    ("spherical-critical-point", "1/3", 6**0.5 / (32 * PI**3) * math.prod(math.gamma(n / 24) for n in (1, 5, 7, 11))),
]


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SYMODM_CORPUS_CACHE", str(tmp_path / "cache"))


@pytest.mark.parametrize("name", ENTRIES)
def test_a_series_gives_its_function_at_weak_coupling(name):
    g = mpq(ENTRIES[name].couplings[0]) / 300
    with working(WORKING_DIGITS):
        f = ENTRIES[name].make(10)
        terms = [c * g**k for k, c in enumerate(f.terms)]
        assert abs(f.at(g) - sum(terms)) < abs(terms[-1]) + abs(terms[-2]) + 1e-22 * abs(sum(terms))


@pytest.mark.parametrize("name", FIRST_TERMS)
def test_the_first_terms(name):
    with working(30):
        terms = [float(c) for c in ENTRIES[name].make(3).terms]
    assert terms[: len(FIRST_TERMS[name])] == pytest.approx(FIRST_TERMS[name], rel=1e-13)


@pytest.mark.parametrize(("name", "g", "value"), VALUES)
def test_a_value_in_closed_form(name, g, value):
    with working(20):
        assert float(ENTRIES[name].make(2).at(mpq(g)).real) == pytest.approx(value, rel=1e-13)


def test_the_hard_series_are_published_ones():
    subjects = {x.name: x for x in published.published_subjects()}
    assert {"gaussian-well", "hard-hexagons", "eps-nu-N3"} < subjects.keys()
    assert [p.side for p in subjects["landau-damping"].points] == [1] * 4


@pytest.mark.slow
@pytest.mark.parametrize("name", ENTRIES)
def test_a_higher_precision_confirms_the_terms_and_the_sums(name):
    record = families._family(name)
    with working(100):
        f = ENTRIES[name].make(families.ORDER + 2)
        assert all(abs(gmpy2.mpfr(mpq(a)) - b) <= 1e-48 * abs(b) for a, b in zip(record["coefficients"], f.terms))
    with working(52), mpmath.workdps(52):
        for p in corpus.subject.subject_from(record, "physics").points:
            assert abs(to_mpmath(f.at(mpq(p.g)).real) - p.truth) < p.tolerance


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, x in ENTRIES.items() if "action" in x.known])
def test_a_series_grows_as_its_action_says(name):
    known = ENTRIES[name].known
    action = known["action"][0] if isinstance(known["action"], list) else known["action"]
    size = abs(complex(action.replace("i", "j")) if "i" in str(action) else mpq(action))
    with working(60):
        terms = ENTRIES[name].make(60).terms
        reduced = [abs(c) * size**k / gmpy2.gamma(known.get("growth", 1) * k + 1) for k, c in enumerate(terms)]
        assert abs(gmpy2.log(max(reduced[54:]) / max(reduced[34:41]))) / 20 < 0.15


@pytest.mark.slow
@pytest.mark.parametrize("kind", HARD_KINDS)
def test_a_higher_precision_confirms_a_random_sum(kind):
    for i in range(6):
        dice = Dice(f"test {i}")
        with working(120):
            f = draw.dressed(corpus.KINDS[kind](dice, 24), dice)
        for g, turn in draw._couplings(f, dice):
            with working(40 + draw.GUARD):
                truth = draw.value(f, g, turn)
            with working(75):
                assert abs(draw.value(f, g, turn) / truth - 1) < 1e-40


@pytest.mark.parametrize("kind", ["near a critical point", "at a critical point", "close pair"])
def test_a_random_series_gives_its_function_well_inside_its_radius(kind):
    g = mpq(1, 4)
    with working(40):
        for i in range(3):
            f = corpus.KINDS[kind](Dice(f"test {i}"), 60)
            assert abs(f.at(g) / sum(c * g**k for k, c in enumerate(f.terms)) - 1) < 1e-15


def test_a_random_sum_at_a_critical_point_is_the_limit_from_below():
    with working(150):
        for i in range(5):
            f = singular.at_critical(Dice(f"test {i}"), 4)
            assert abs(f.at(mpq(1)) - f.at(1 - mpq(1, 10**140))) < 1e-9
