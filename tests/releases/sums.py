"""Sums whose true values are known without the series, and how much worse than a release's they may be."""

import csv
import json
from collections.abc import Iterator
from fractions import Fraction
from functools import cache

import mpmath

from .case import Case, TrueValue
from .functions import FUNCTIONS, coefficients, true_value
from .trees import folder_of

#: A sum may lose this many true digits, and an error that held must grow by less than this factor.
_DIGITS_LOST, _ERROR_GROWTH = 2, 1000
#: Digits beyond these are set by the working precision, unless `digits=` has asked for them.
_MOST_DIGITS = 40
#: The true values are those of a release, so that these cases stay the same when the corpus moves or grows.
_RELEASE, _CORPUS, _MODELS = "0.2.0", "benchmarks/corpus/series.json", "tests/data/true_values.csv"

_METHODS = (
    *(repr(name) for name in ("odm", "odm-pade", "odm-algebraic", "pade", "borel", "meijer-g", "weniger", "levin")),
    "so.ODM('zero')",
    "so.Borel(b=1, conformal=False)",
)
_WITH_EACH_METHOD = (("euler", "1"), ("euler", "1+2i"), ("log(1+g)", "1"), ("g^n/n^2", "1"), ("sqrt(1-g)", "1/2"))
_ROUNDED = (("euler", "1/10"), ("erfc", "3"), ("log(1+g)", "10"), ("g^n/n^2", "1"), ("elliptic K", "1/2"))


def cases(release: str) -> list[Case]:
    """Every release is asked for the same sums."""
    return _all_cases()


@mpmath.workdps(130)
def broken(case: Case, old: dict, new: dict) -> str | None:
    """How a sum has become worse. One that was declined, or had no true digit, promised only not to raise."""
    true, tolerance = mpmath.mpc(case.truth.re, case.truth.im), mpmath.mpf(case.truth.tolerance)
    size = abs(true) or 1
    least = size / mpmath.mpf(10) ** (case.truth.asked or _MOST_DIGITS)
    miss, error = _miss_and_error(old, true)
    new_miss, new_error = _miss_and_error(new, true)
    had, has = (float(mpmath.log10(size / max(x, tolerance, least))) for x in (miss, new_miss))
    if not old["converged"] or had < 1:
        return None
    if has < had - _DIGITS_LOST:
        return f"had {had:.1f} true digits, now {has:.1f}"
    if miss > error + tolerance:  # an error that did not hold is no promise
        return None
    if not new["converged"]:
        return f"had {had:.1f} true digits, and is now declined"
    if new_error >= _ERROR_GROWTH * max(error, least):
        return f"had the error {float(error):.1g}, which held, now {float(new_error):.1g}"
    return None


def _miss_and_error(result: dict, true: mpmath.mpc) -> tuple[mpmath.mpf, mpmath.mpf]:
    pair = abs(mpmath.mpc(result["re"], result["im"]) - true), mpmath.mpf(result["error"])
    return tuple(mpmath.inf if mpmath.isnan(x) else x for x in pair)


@cache
def _all_cases() -> list[Case]:
    folder = folder_of(_RELEASE)
    models = csv.DictReader((folder / _MODELS).read_text(encoding="utf-8").splitlines())
    corpus = json.loads((folder / _CORPUS).read_text(encoding="utf-8"))
    return [*_closed_forms(), *_models(list(models)), *_corpus(corpus)]


def _case(name: str, series: str, g: str, truth: TrueValue, option: str = "") -> Case:
    code = f"so.resum({series}, {g!r}, {option})"
    return Case(f"{name} at {g}" + (f", {option}" if option else ""), {"code": code}, truth)


def _closed_forms() -> Iterator[Case]:
    for name, function in FUNCTIONS.items():
        truths = {g: true_value(function, g) for g in function.couplings.split()}
        for order in function.orders:
            series = str(coefficients(function, order))
            yield from (_case(f"{name} to order {order}", series, g, truth) for g, truth in truths.items())
        terms = coefficients(function, 19)
        for g, truth in truths.items():
            if (name, g) in _WITH_EACH_METHOD:
                yield from (_case(f"{name} to order 19", str(terms), g, truth, method) for method in _METHODS)
            if (name, g) in _ROUNDED:
                floats = [float(Fraction(c)) for c in terms]
                yield _case(f"{name} to order 19 in floats", str(floats), g, truth)
                yield _case(f"{name} to order 11 in 6 digits", str([f"{c:.5e}" for c in floats[:12]]), g, truth)
    euler = FUNCTIONS["euler"]
    for asked in (8, 60):
        truth = true_value(euler, "1")._replace(asked=asked)
        yield _case("euler to order 29", str(coefficients(euler, 29)), "1", truth, f"digits={asked}")


def _models(rows: list[dict]) -> Iterator[Case]:
    """The values are those of `so.reference`, and g is modulus@angle."""
    for row in rows:
        model, power, level, g = row["model"], int(row["power"]), int(row["level"]), row["g"].removesuffix("@0")
        truth = TrueValue(row["re"], row["im"], "1e-65")
        ground = model == "oscillator" and power <= 4 and level == 0
        for order in (6, 25, 55) if ground else (16,):
            name = f"{model}({power}, {order}{f', {level}' if level else ''})"
            yield _case(name, f"so.models.{name}", g, truth)
            if ground and order == 25 and g in ("1", "1@1", "inf"):
                yield from (_case(name, f"so.models.{name}", g, truth, method) for method in _METHODS)


def _corpus(corpus: list[dict]) -> Iterator[Case]:
    for entry in corpus:
        if entry["kind"] == "hidden term":  # the series does not determine the true value
            continue
        for order in sorted({min(order, len(entry["coefficients"]) - 1) for order in (8, 24)}):
            series = f"so.Series({entry['coefficients'][: order + 1]}, **{entry['known']})"
            for point in entry["points"]:
                truth = TrueValue(point["re"], point["im"], point["tolerance"])
                yield _case(f"{entry['name']} to order {order}", series, point["g"], truth)
