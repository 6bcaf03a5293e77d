"""The errors of `large_order`, on random series whose law is known.

The Borel transform of such a series is (1 + t/A)**(−b−1) h(t), where h has further singular points. The Taylor
coefficients of h about t = −A give the corrections.
"""

import json
import math
import warnings
from concurrent.futures import Executor
from pathlib import Path
from random import Random

import mpmath
import numpy as np
import sympy
from sympy import Rational

import symodm as so
from symodm._estimate.constants import law_levels
from symodm._numbers.uncertainty import CONFIDENCE, HEAVY_TAIL, LEVELS

_FITTED, _TESTED = range(240), range(1000, 1240)
_CORRECTIONS = 3
#: No error is widened by more than this.
_WIDEST = 3
_NAMES = "action", "b", "amplitude", "corrections"


def case(seed: int) -> tuple[so.Series, list[sympy.Expr]]:
    """A series, and its A, b, amplitude and corrections."""
    rng, (t, x) = Random(seed), sympy.symbols("t x")
    action = Rational(rng.randint(1, 30), rng.randint(1, 9)) * rng.choice((1, 1, -1))
    b = Rational(2 * rng.randint(-5, 9) + 1, rng.choice((2, 4, 6)))
    far = [action * Rational(rng.randint(15, 40), 10) * rng.choice((1, 1, -1)) for _ in range(rng.randint(0, 2))]
    others = sympy.Mul(*((1 + t / z) ** Rational(rng.randint(-7, 7), 3) for z in far))
    h = others * sympy.exp(Rational(rng.randint(-9, 9), 5) * t / action)
    order = rng.choice((12, 16, 20, 30, 45, 60))
    transform = so.Series.from_expr((1 + t / action) ** (-b - 1) * h, t, order)
    terms = [c * math.factorial(k) for k, c in enumerate(transform.coefficients)]
    terms = [float(c) for c in terms] if seed % 4 == 0 else terms
    near = so.Series.from_expr(h.subs(t, action * (x - 1)), x, _CORRECTIONS).coefficients
    shapes = (sympy.prod((b - j) * x / (1 + (b - j) * x) for j in range(n)) for n in range(len(near)))
    factor = so.Series.from_expr(sum(c * shape for c, shape in zip(near, shapes)) / near[0], x, _CORRECTIONS)
    known = {"action": action, "growth": 1} if seed % 3 == 0 else {}
    return so.Series(terms, **known), [action, b, near[0] / sympy.gamma(b + 1), *factor.coefficients[1:]]


def relative_misses(seed: int) -> list[tuple[str, float]]:
    """For each converged part that was estimated, its true error over the stated one."""
    s, truths = case(seed)
    with warnings.catch_warnings(action="ignore"), mpmath.workdps(150):
        law = so.large_order(s, corrections=_CORRECTIONS)
        parts = zip(
            [*_NAMES, *_NAMES[-1:] * _CORRECTIONS], [law.action, law.b, law.amplitude, *law.corrections], truths
        )
        told = ((name, r, truth) for name, r, truth in parts if r.converged and r.method != "given")
        return [(name, float(abs(r.value - mpmath.mpmathify(truth.evalf(150))) / r.error)) for name, r, truth in told]


def calibrate(pool: Executor, target: Path | None) -> None:
    """Fit the levels, and report on other seeds. So few series cannot tell the last level, which keeps a heavy tail."""
    stated = law_levels()[LEVELS.index(CONFIDENCE)]
    misses = [miss * stated for some in pool.map(relative_misses, _FITTED) for _, miss in some]
    shares = np.minimum(np.quantile(misses, LEVELS[:-1]), _WIDEST).round(3).tolist()
    shares = [*shares[:-1], *(max(shares[-1], 1) * tail for tail in HEAVY_TAIL[-2:])]
    if target:
        target.write_text(json.dumps(dict(zip(LEVELS, shares))) + "\n")
    usual, new = (shares[LEVELS.index(level)] for level in (0.68, CONFIDENCE))
    tested = [(name, miss * stated / new) for some in pool.map(relative_misses, _TESTED) for name, miss in some]
    print("\n| large order | converged | 68% covers | 99% covers | width at 99% |\n|---|---|---|---|---|")
    for name in _NAMES:
        own = np.array([miss for kind, miss in tested if kind == name])
        covered = f"{np.mean(own <= usual / new):.0%} | {np.mean(own <= 1):.1%}"
        print(f"| {name} | {len(own)} | {covered} | {1 / np.median(own):.0f} |")
