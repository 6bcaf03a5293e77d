"""The series of the JSON files here, which hold their own credits, and those that follow from them."""

import json
from dataclasses import replace
from pathlib import Path

import mpmath
from gmpy2 import mpq

import symodm as so

from . import taylor
from .subject import Point, Subject, from_file

HERE = Path(__file__).parent


def published_subjects() -> list[Subject]:
    listed = from_file(HERE / "series.json")
    inverses = [_inverse(x) for x in listed if x.name.startswith("eps-nu")]
    theories = json.loads((HERE / "phi4_d3.json").read_text(encoding="utf-8"))
    pseudo = [_pseudo_epsilon(x, exponent) for x in theories for exponent in x["true"]]
    return [*listed, *inverses, *pseudo, *from_file(HERE / "hard_series.json"), *from_file(HERE / "two_sided.json")]


def _inverse(nu: Subject) -> Subject:
    """1/ν, which is what the field sums."""
    with mpmath.workdps(40):
        points = tuple(Point(p.g, 1 / p.truth, p.tolerance / abs(p.truth) ** 2) for p in nu.points)
    s = so.Series(1 / nu.series, action=nu.series.action)
    return replace(nu, name=nu.name.replace("nu", "inverse-nu"), series=s, points=points)


def _pseudo_epsilon(theory: dict, exponent: str) -> Subject:
    """An exponent in d = 3 as a series in τ, at the zero of β(u) + (1 − τ) u. Its true value is that at τ = 1."""
    beta, h = so.Series(theory["beta"]), so.Series(theory.get(exponent, [0]))
    values, errors = (
        [mpq(x.p, x.q) for s in (beta, h) for x in getattr(s, a)] for a in ("coefficients", "uncertainties")
    )

    def terms(inputs: list[mpq]) -> list[mpq]:
        f = inputs[2 : beta.order + 1]  # τ = u f(u), and ω = u dτ/du
        omega = [0, *((k + 1) * c for k, c in enumerate(f))]
        return taylor.at_root(omega if exponent == "omega" else inputs[beta.order + 1 :], f)

    central = terms(values)
    moved = [terms([*values[:i], values[i] + error, *values[i + 1 :]]) for i, error in enumerate(errors) if error]
    spread = [float(sum(abs(x[k] - c) for x in moved)) for k, c in enumerate(central)]
    decimals = [f"{float(c):.15g}" for c in central]
    s = so.Series(decimals, uncertainties=spread, action=theory["action"])
    true = so.Series([theory["true"][exponent]])
    point = Point("1", mpmath.mpc(true.coefficients[0]), mpmath.mpf(true.uncertainties[0]))
    orders = tuple(range(4, s.order + 1))
    return Subject(f"tau-{exponent}-N{theory['N']}", "physics", "pseudo-epsilon", s, (point,), orders)
