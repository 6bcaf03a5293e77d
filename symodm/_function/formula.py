"""The search for a short formula.

With x = g**step and B = 1 + c x, the forms are g**lowest times one of

    B**γ P(x) / Q(x),        (P(x) / Q(x))**γ,        B**β P(y) / Q(y)  with  y = B**(−1/α).

Their degrees rise until some fit. Then each coefficient is cut to the fewest digits with which the others still do.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
import sympy
from gmpy2 import mpq
from sympy import Rational

from .._engine.derivative import falling
from .._kernels.minimax import Problem
from .._numbers.arrays import Reals
from .._numbers.conversion import to_sympy
from .._numbers.uncertainty import CONFIDENCE
from .._readings.viewing import views
from .._runtime.errors import SymodmError
from .._series.general import common_step, is_plain
from .._series.series import content
from .._sums.task import Request
from .half_axis import HalfAxis
from .nodes import unit_of

G = sympy.Symbol("g")
#: The most coefficients beside the first, and how many of the best fits of one size are shortened.
_LARGEST, _SHORTENED = 24, 4
#: A formula is fitted at about so many points, and checked at so many times more.
_POINTS, _DENSER = 300, 8
#: The fit keeps within this share of what is allowed, which leaves room for the couplings between its points.
_MARGIN = 0.9
#: The values of c, in the unit of 1/x.
_SCALES = 0.3, 0.6, 1, 2, 3, 5, 10, 20
#: Near a zero, digits count from this share of the largest value within this factor of g.
_NEAR_A_ZERO, _NEARBY = 0.2, 1.5


class _Samples(NamedTuple):
    """Ascending couplings, the function there, and how far a formula may be from it."""

    g: Reals
    values: Reals
    tolerances: Reals


class _Powers(NamedTuple):
    """The leading power of g, the step from there, and the α and β of what remains, in x."""

    lowest: Rational
    step: Rational
    alpha: Rational | None
    beta: Rational | None


@dataclass(frozen=True)
class _Form:
    """B**gamma · (P(y) / Q(y))**outer, with y = B**inner, or y = x if that is 0. P and Q have the degrees m and n."""

    m: int
    n: int
    c: float = 0
    gamma: Rational = sympy.S.Zero
    inner: Rational = sympy.S.Zero
    outer: Rational = sympy.S.One

    def problem(self, samples: _Samples, powers: _Powers, unit: float) -> Problem | None:
        """The fit of P / Q, or None if the form cannot hold the function."""
        x = samples.g ** float(powers.step)
        base, outer = 1 + self.c * x, float(self.outer)
        with np.errstate(all="ignore"):
            factor = samples.g ** float(powers.lowest) * base ** float(self.gamma)
            rest = samples.values / factor
            target = rest ** (1 / outer)
            tolerances = samples.tolerances / abs(factor) * abs(rest) ** (1 / outer - 1) / abs(outer)
            y = base ** float(self.inner) if self.inner else x
            is_fit = np.isfinite([target, 1 / tolerances, y ** max(self.m, self.n)]).all()
        if not is_fit or base.min() <= 0 or (outer != 1 and rest.min() <= 0):
            return None
        return Problem(y, target, tolerances, self.m, self.n, 1 if self.inner else unit)

    def leading(self) -> tuple[int, ...]:
        """The places of the coefficients that give the power at large g."""
        return (0,) if self.inner else (self.m, self.m + self.n)

    def expr(self, coefficients: Sequence[float], powers: _Powers) -> sympy.Expr:
        x, numbers = G**powers.step, list(map(_number, coefficients))
        base = 1 + _number(self.c) * x
        y, factor = base**self.inner if self.inner else x, base**self.gamma
        top, bottom = numbers[: self.m + 1], [sympy.S.One, *numbers[self.m + 1 :]]
        p, q = (sympy.Add(*(c * y**j for j, c in enumerate(some))) for some in (top, bottom))
        ways = [factor * (p / q) ** self.outer, factor * (q / p) ** -self.outer]
        if self.inner:
            ways.append(sympy.Add(*(c * base ** (self.gamma + j * self.inner) for j, c in enumerate(top))) / q)
        return min((G**powers.lowest * way for way in ways), key=_length)


def shortest_formula(asked: Request, rays: Sequence[HalfAxis], digits: int) -> sympy.Expr:
    powers, found, last = _powers(asked, rays), list[sympy.Expr](), _LARGEST
    fine = _samples(rays, digits, bool(powers.lowest > 0))
    if not fine.values.any():
        return sympy.S.Zero
    coarse = _Samples(*(x[np.linspace(0, len(x) - 1, _POINTS).astype(int)] for x in fine))
    unit = (rays[-1].sign * unit_of(asked)) ** float(powers.step)
    for size in range(_LARGEST + 1):
        problems = (
            (form, form.problem(coarse, powers, abs(unit))) for form in dict.fromkeys(_forms(size, powers, unit))
        )
        fits = [(problem.solved({}).miss, form, problem) for form, problem in problems if problem]
        for _, form, problem in sorted((fit for fit in fits if fit[0] < 1), key=_promise)[:_SHORTENED]:
            coefficients = problem.shortened(form.leading() if powers.beta is not None else ())
            check = form.problem(fine, powers, abs(unit))
            if check and check.miss(coefficients) <= 1 / _MARGIN and not check.has_a_pole(coefficients):
                found.append(form.expr(coefficients.tolist(), powers))
                last = min(last, size + 1)
        if size == last and found:
            return min(found, key=_length)
    raise SymodmError(f"no formula of up to {_LARGEST + 1} coefficients has {digits} digits: ask for fewer digits")


def _promise(fit: tuple[float, _Form, Problem]) -> float:
    """A fit with much room can do with short coefficients, and a form without B is short itself."""
    miss, form, _ = fit
    return math.log10(miss + 1e-6) + (form.m + form.n) * bool(form.inner) / 4 + bool(form.c) / 2


def _forms(size: int, powers: _Powers, unit: float) -> Iterator[_Form]:
    """The forms of a formula with so many coefficients beside the first."""
    alpha, beta = powers.alpha, powers.beta
    scales = [float(f"{c / unit:.1g}") for c in _SCALES]
    shifts = {0, 1, -1, *(() if beta is None else (math.floor(beta), math.ceil(beta)))}
    for n in {0, size, *(n for shift in shifts if 0 <= (n := (size - shift) // 2) <= size)}:
        m = size - n
        if beta is None or beta == m - n:
            yield from (_Form(m, n, outer=Rational(1, k)) for k in ((1, 2, 3) if beta is None else (1,)))
        if beta is not None:
            yield from (_Form(m, n, c, beta - m + n) for c in scales if beta != m - n)
            yield from (_Form(m, n, outer=beta / (m - n)) for _ in range(m != n and beta != 0))
            yield from (_Form(m, n, outer=Rational(1, k)) for k in (2, 3) if beta == 0 and m == n)
    if alpha is not None and beta is not None and size:
        yield from (_Form(size - n, n, c, beta, -1 / alpha) for n, c in product({0, size // 2}, scales))


def _powers(asked: Request, rays: Sequence[HalfAxis]) -> _Powers:
    data, last = content(asked.series), rays[-1].pieces[-1]
    present = (data.powers.of(k) for k, c in enumerate(data.terms) if c != 0)
    first, *later = [p - asked.derivative for p in present if falling(p, asked.derivative)] or [mpq(0)]
    coarsest = mpq(views(asked.series)[0].stride) if is_plain(data) else data.powers.step
    lowest, step, known = to_sympy(first), to_sympy(common_step(coarsest, *(p - first for p in later))), data.known
    alpha = None if known.alpha is None else to_sympy(known.alpha)
    if last.root < 0:
        beta, alpha = _simple(last.power), alpha or -1 / _simple(last.root)
    elif known.beta is not None and falling(known.beta, asked.derivative):
        beta = to_sympy(known.beta) - asked.derivative
    else:
        return _Powers(lowest, step, None, None)
    return _Powers(lowest, step, alpha and alpha * step, (beta - lowest) / step)


def _simple(x: float) -> Rational:
    return Rational(x).limit_denominator(10**6)


def _samples(rays: Sequence[HalfAxis], digits: int, starts_at_zero: bool) -> _Samples:
    """The function at many couplings, which crowd towards the ends of each piece. It must have the digits.

    If it `starts_at_zero`, its leading power speaks for the weakest couplings, at which rounding would take those.
    """
    count = max(_POINTS * _DENSER // sum(len(ray.pieces) for ray in rays), 16)
    places = np.clip(np.cos(np.linspace(0, math.pi, count)), -1 + 1e-7, 1)
    columns = []
    for ray in rays:
        r = np.unique([piece.points(places) for piece in ray.pieces])[:: ray.sign]
        found = np.array([ray.sign * r, ray.values(r), ray.error(r, CONFIDENCE)])
        is_blurred = (r < ray.places[0]) & (found[2] > abs(found[1]) * 10.0**-digits / 2)
        columns.append(found[:, ~(is_blurred & starts_at_zero)])
    g, values, errors = np.concatenate(columns, axis=-1)
    sizes = _sizes(g, abs(values), errors)
    allowed = sizes * 10.0**-digits
    if values.any() and not (errors < 0.9 * allowed).all():
        worst = np.argmax(errors / sizes)
        has = max(math.floor(math.log10(0.9 * sizes[worst] / errors[worst])), 0)
        remedy = f"{'ask for that many, ' * bool(has)}narrow the interval, or supply more orders"
        raise SymodmError(f"the sum has only {has} of the {digits} digits at g = {g[worst]:.3g}: {remedy}")
    return _Samples(g, values, _MARGIN * np.minimum(allowed - errors, allowed / 2))


def _sizes(g: Reals, sizes: Reals, errors: Reals) -> Reals:
    """The sizes, raised near each zero but one at g = 0."""
    is_a_dip = np.r_[False, (sizes[1:-1] < sizes[:-2]) & (sizes[1:-1] <= sizes[2:]) & (g[:-2] * g[2:] > 0), False]
    is_an_end = np.isin(g, g[[0, -1]]) & (sizes <= errors) & (abs(g) > 1e-6 * abs(g).max())
    raised = sizes.copy()
    for zero in g[is_a_dip | is_an_end]:
        is_near = (g / zero > 1 / _NEARBY) & (g / zero < _NEARBY)
        raised[is_near] = np.maximum(raised[is_near], _NEAR_A_ZERO * sizes[is_near].max())
    return raised


def _number(x: float) -> sympy.Expr:
    """A Float keeps the bits of a double, so that it is the decimal that it prints."""
    return sympy.Integer(int(x)) if x == int(x) and abs(x) < 1e7 else sympy.Float(repr(x), 15)


def _length(expr: sympy.Expr) -> int:
    return len(str(expr))
