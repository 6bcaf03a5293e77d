"""The numerical value of a sympy expression, found without mpmath's global precision.

sympy's `evalf` sets that precision and puts it back, which other threads see. Here each node gets a value and a radius
in this thread's own context, and the precision rises until the radius is small enough:

    sum: Σ r_i        product: |x| r_y + |y| r_x + r_x r_y        function: 2 Σ |f(…, x_i + r_i, …) − f(x)|
"""

import threading
from collections.abc import Callable
from typing import NamedTuple

import mpmath
import sympy

from .._runtime.errors import SymodmError, brief
from .aliases import MpNumber

_GUARD_BITS = 32
#: What still cancels with so many more bits than the longest integer calls for is zero.
_DEEPEST_BITS = 1024
_CONSTANTS = {
    sympy.I: "j",
    sympy.pi: "pi",
    sympy.E: "e",
    sympy.EulerGamma: "euler",
    sympy.Catalan: "catalan",
    sympy.GoldenRatio: "phi",
}
#: The functions that sympy and mpmath define alike, each under the same name or as `_NAMES` says.
_ALIKE = """Pow Abs re im arg sign conjugate exp log LambertW sin cos tan cot sec csc asin acos atan atan2 sinh cosh
tanh coth sech csch asinh acosh atanh gamma loggamma uppergamma factorial binomial beta zeta polylog erf erfc erfi Ei
expint Si Ci besselj bessely besseli besselk airyai airybi elliptic_k elliptic_e"""
_NAMES = {"Pow": "power", "Abs": "fabs", "conjugate": "conj", "LambertW": "lambertw", "uppergamma": "gammainc"}
_NAMES |= {"Ei": "ei", "Si": "si", "Ci": "ci", "elliptic_k": "ellipk", "elliptic_e": "ellipe"}
_FUNCTIONS = {getattr(sympy, name): _NAMES.get(name, name) for name in _ALIKE.split()}

_local = threading.local()
_evalf_lock = threading.RLock()


class _Ball(NamedTuple):
    value: MpNumber
    radius: mpmath.mpf


def evaluated(x: sympy.Expr, bits: int) -> MpNumber:
    """x as a number of a private mpmath context. Its real and imaginary parts each have so many good bits."""
    if not hasattr(_local, "context"):
        _local.context = mpmath.MPContext()
    ctx, extra = _local.context, _GUARD_BITS
    while True:
        ctx.prec = bits + extra
        value, radius = _ball(x, ctx, {})
        parts = [part for part in (value.real, value.imag) if part] or [ctx.zero]
        if ctx.isfinite(value) and all(ctx.ldexp(radius, bits + 2) <= abs(part) for part in parts):
            return value
        if extra > _DEEPEST_BITS + 4 * max(
            (max(abs(q.p), q.q).bit_length() for q in x.atoms(sympy.Rational)), default=0
        ):
            break
        extra *= 4
    if not (radius < abs(value) or radius < 1):
        raise _no_value(x)
    return ctx.mpc(*(part if abs(part) > radius else 0 for part in (value.real, value.imag)))


def _ball(x: sympy.Expr, ctx: mpmath.MPContext, known: dict[sympy.Expr, _Ball]) -> _Ball:
    if x not in known:
        value, radius = _node(x, ctx, known)
        exact = x is sympy.I or (x.is_Integer and x.p.bit_length() <= ctx.prec)
        known[x] = _Ball(value, radius if exact else radius + ctx.ldexp(abs(value), 4 - ctx.prec))
    return known[x]


def _node(x: sympy.Expr, ctx: mpmath.MPContext, known: dict[sympy.Expr, _Ball]) -> _Ball:
    """The value, and the radius that comes from the arguments."""
    if x.is_Rational:
        return _Ball(ctx.mpf(int(x.p)) / int(x.q), ctx.zero)
    if x in _CONSTANTS:
        return _Ball(+getattr(ctx, _CONSTANTS[x]), ctx.zero)
    if x.is_Add:
        values, radii = zip(*(_ball(term, ctx, known) for term in x.args))
        return _Ball(ctx.fsum(values), ctx.fsum(radii))
    if x.is_Mul:
        value, radius = ctx.one, ctx.zero
        for y, r in (_ball(factor, ctx, known) for factor in x.args):
            value, radius = value * y, abs(value) * r + radius * (abs(y) + r)
        return _Ball(value, radius)
    if isinstance(x, sympy.CRootOf):
        return _ball(x.eval_rational(n=ctx.dps + 3), ctx, known)
    if function := _function(x, ctx):
        arguments = [*x.ap, *x.bq, x.argument] if isinstance(x, sympy.hyper) else x.args
        balls = [_ball(argument, ctx, known) for argument in arguments]
        try:
            return _applied(function, balls)
        except ZeroDivisionError:
            return _Ball(ctx.nan, ctx.inf)
        except (TypeError, ValueError, NotImplementedError, mpmath.libmp.NoConvergence):
            pass
    return _by_sympy(x, ctx)


def _function(x: sympy.Expr, ctx: mpmath.MPContext) -> Callable[..., MpNumber] | None:
    """mpmath's function for one of sympy's own."""
    if isinstance(x, sympy.hyper):
        return lambda *a: ctx.hyper(a[: len(x.ap)], a[len(x.ap) : -1], a[-1])
    if isinstance(x, sympy.polygamma) and x.args[0].is_Integer and x.args[0].p >= 0:
        return lambda _, z: ctx.psi(x.args[0].p, z)
    return getattr(ctx, _FUNCTIONS[type(x)]) if type(x) in _FUNCTIONS and not x.has(sympy.exp_polar) else None


def _applied(function: Callable[..., MpNumber], balls: list[_Ball]) -> _Ball:
    centre = [ball.value for ball in balls]
    value = centre[0].context.convert(function(*centre))
    moved = (function(*centre[:i], x + r, *centre[i + 1 :]) for i, (x, r) in enumerate(balls) if r)
    return _Ball(value, 2 * value.context.fsum(abs(other - value) for other in moved))


def _by_sympy(x: sympy.Expr, ctx: mpmath.MPContext) -> _Ball:
    """What only sympy can evaluate, such as a `Sum`. Two threads must not borrow the global precision at once."""
    with _evalf_lock:
        parts = x.evalf(ctx.dps + 5).as_real_imag()
    if not all(part.is_Number and part.is_finite for part in parts):
        raise _no_value(x)
    real, imaginary = (ctx.make_mpf(part._as_mpf_val(ctx.prec)) for part in parts)
    return _Ball(ctx.mpc(real, imaginary) if imaginary else real, ctx.zero)


def _no_value(x: sympy.Expr) -> SymodmError:
    remedy = "give its symbols values with subs" if x.free_symbols else "replace it by a finite number"
    return SymodmError(f"{brief(x)} has no numerical value: {remedy}")
