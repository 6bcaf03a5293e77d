"""What follows for the result of an operation from what is known of its operands. The rest is unknown.

At large g the expansions g**β Σ ε_n g**(−n/α) are added, multiplied and differentiated. At large k, a function
F of divergent series has the coefficients Σ ∂F/∂E · E_k: the fastest growth wins, and keeps its actions.
"""

from collections.abc import Sequence
from dataclasses import replace

import gmpy2
import sympy
from gmpy2 import mpq

from .._numbers.conversion import Scalar, tidy, to_sympy
from . import known_values, strong_terms
from .knowledge import MAX_PARAMETER, Knowledge, KnownValue, Shift, is_nonzero
from .strong_terms import attached, expansion_of

_ZERO = mpq(0)


def with_value(a: Knowledge, new: KnownValue) -> Knowledge:
    """One more known value, which the base learns too."""
    result = a.with_values([*a.values, new])
    if a.base is None or (new.g is None and a.base.known.beta != a.beta):
        return result
    if new.g is not None or a.beta == 0:
        new = known_values.plus(new, KnownValue(None, -a.base.constant, _ZERO))
    return replace(result, base=Shift(a.base.constant, with_value(a.base.known, new)))


def with_strong(a: Knowledge, terms: Sequence[KnownValue]) -> Knowledge:
    """These terms at g = ∞, which the base learns too."""
    result = with_value(a, terms[0]).with_strong(terms)
    if result.base is None:
        return result
    constant, core = result.base.constant, replace(result.base.known, corrections=())
    rest = strong_terms.plus(expansion_of(result), strong_terms.constant(-constant))
    return replace(result, base=Shift(constant, attached(core, rest, result)))


def plus_constant(a: Knowledge, constant: Scalar, sigma: Scalar) -> Knowledge:
    if constant == 0 and sigma == 0:
        return a
    core, earlier = _split(a)
    return shifted(_blurred(core, sigma), tidy(to_sympy(earlier) + to_sympy(constant)))


def _blurred(a: Knowledge, sigma: Scalar) -> Knowledge:
    """Of E + 0 ± sigma."""
    blurred = strong_terms.plus(expansion_of(a), strong_terms.constant(_ZERO, sigma))
    return attached(a.with_values(_moved(a, _ZERO, sigma)), blurred, a)


def shifted(core: Knowledge, constant: Scalar) -> Knowledge:
    """Of constant + F, where F has no base. F is remembered, since its expansion at large g is the simpler."""
    if constant == 0:
        return core
    moved = _moved(core, constant, _ZERO)
    result = replace(core, alpha=None, forms=(), values=(), corrections=())
    if core.beta is not None:
        alpha = _common_alpha(core.alpha, core.alpha, core.beta)
        may_cancel = core.beta == 0 or (core.beta > 0 and core.may_cancel)
        result = replace(result, alpha=alpha, beta=max(core.beta, _ZERO), may_cancel=may_cancel)
        if core.beta < 0 and core.limit is not None:
            moved.append(KnownValue(None, constant, _ZERO))
    base = None if core.alpha is None and core.beta is None else Shift(constant, core)
    result = replace(result, base=base).with_values(moved)
    return attached(result, strong_terms.plus(expansion_of(core), strong_terms.constant(constant)), core)


def times_constant(a: Knowledge, factor: Scalar, sigma: Scalar) -> Knowledge:
    if factor == 0:
        return Knowledge()
    forms = tuple(replace(f, offset=f.offset * factor) for f in a.forms) if isinstance(factor, mpq) else ()
    by = KnownValue(None, factor, sigma)
    values, corrections = (tuple(known_values.times(v, by) for v in some) for some in (a.values, a.corrections))
    result = replace(a, forms=forms, values=values, corrections=corrections)
    if a.base is None:
        return result
    # The base keeps the central value of the constant, so the doubt in it passes to the values of the base.
    core, constant = times_constant(a.base.known, factor, sigma), to_sympy(a.base.constant)
    core = _blurred(core, tidy(abs(constant) * to_sympy(sigma)))
    return replace(result, base=Shift(tidy(constant * to_sympy(factor)), core))


def in_other_powers(a: Knowledge, lowest: mpq | int, step: mpq | int = 1) -> Knowledge:
    """Of g**lowest · E(g**step), which has the same coefficients."""
    if (lowest, step) == (0, 1):
        return a
    beta = None if a.beta is None else a.beta * step + lowest
    result = _with_exponents(a, a.alpha and a.alpha / step, beta, a.may_cancel)
    known = list(a.strong[:1])
    for v in (v for v in a.finite_values if step == 1 or to_sympy(v.g).is_positive):
        g = tidy(to_sympy(v.g) ** to_sympy(1 / mpq(step)))
        factor = KnownValue(None, tidy(to_sympy(g) ** to_sympy(mpq(lowest))), _ZERO)
        known.append(known_values.times(replace(v, g=g), factor))
    return replace(result, corrections=a.corrections).with_values(known)


def plus(a: Knowledge, b: Knowledge, cancels: bool) -> Knowledge:
    """Of a sum. It `cancels` if its last coefficients are far smaller than those of its parts."""
    (x, c), (y, d) = _split(a), _split(b)
    result = _large_order(x, y, cancels)
    known = [known_values.plus(*pair) for pair in known_values.shared(x.finite_values, y.finite_values)]
    if x.beta is not None and y.beta is not None:
        top = x if x.beta > y.beta else y
        alpha = _common_alpha(x.alpha, y.alpha, x.beta - y.beta)
        result = _with_exponents(result, alpha, top.beta, top.may_cancel or x.beta == y.beta)
        if x.beta != y.beta and top.limit is not None:
            known.append(top.limit)
        elif x.limit is not None and y.limit is not None:
            known.append(known_values.plus(x.limit, y.limit))
    result = attached(result.with_values(known), strong_terms.plus(expansion_of(x), expansion_of(y)), x, y)
    return shifted(result, tidy(to_sympy(c) + to_sympy(d)))


def times(a: Knowledge, b: Knowledge, cancels: bool) -> Knowledge:
    beta = None if a.beta is None or b.beta is None else a.beta + b.beta
    result = _large_order(a, b, cancels)
    result = _with_exponents(result, _common_alpha(a.alpha, b.alpha), beta, a.may_cancel or b.may_cancel)
    result = result.with_values(known_values.times(*pair) for pair in known_values.shared(a.values, b.values))
    return attached(result, strong_terms.times(expansion_of(a), expansion_of(b)), a, b)


def power(a: Knowledge, exponent: Scalar, first_term: Scalar) -> Knowledge:
    if exponent in (0, 1):
        return a if exponent == 1 else Knowledge()
    whole = isinstance(exponent, mpq) and exponent.denominator == 1
    polynomial = whole and exponent > 0
    follows = a.beta is not None and isinstance(exponent, mpq) and (polynomial or _leads(a))
    result = _with_exponents(a, a.alpha, a.beta * exponent if follows else None, a.may_cancel)
    if whole:
        kept = [v for v in a.values if is_nonzero(v) or (polynomial and v.sigma == 0)]
    else:
        kept = [v for v in a.values if known_values.on_the_first_branch(v, first_term)]
    result = result.with_values(known_values.mapped(v, lambda x: x ** to_sympy(exponent)) for v in kept)
    if result.limit is not None and a.corrections and _leads(a):
        result = result.with_strong(strong_terms.raised(a.strong, exponent))
    return result if polynomial else _singular_at_zeros(result)


def derivative(a: Knowledge) -> Knowledge:
    """A leading constant drops out, and how fast the rest falls is not known."""
    core = _split(a)[0]
    result = _with_exponents(core, core.alpha, core.beta - 1 if core.beta else None, core.may_cancel)
    if core.limit is None:
        return result
    result = result.with_values([known_values.times(core.limit, KnownValue(None, core.beta, _ZERO))])
    return attached(result, strong_terms.derivative(expansion_of(core)), core)


def log(a: Knowledge, first_term: Scalar) -> Knowledge:
    """Unless E tends to a constant other than zero, log E holds log g, which is no power."""
    level = a.beta == 0 and _leads(a)
    result = _with_exponents(a, a.alpha, _ZERO, True) if level else _with_exponents(a, None, None, False)
    kept = [v for v in a.values if known_values.on_the_first_branch(v, first_term)]
    return _singular_at_zeros(result.with_values(known_values.mapped(v, sympy.log) for v in kept))


def exp(a: Knowledge) -> Knowledge:
    """Only a bounded E has an exponential that expands in powers."""
    known = [known_values.mapped(v, sympy.exp) for v in (a.values if a.beta == 0 else a.finite_values)]
    if a.beta is None or a.beta > 0:
        return _with_exponents(a, None, None, False).with_values(known)
    return _with_exponents(a, _common_alpha(a.alpha, a.alpha, a.beta), _ZERO, False).with_values(known)


def composed(a: Knowledge, t: Knowledge, slope: Scalar, cancels: bool) -> Knowledge:
    """The large orders of E(t), for t = slope · g + …. Two convergent series may have a new singularity."""
    outer = _rescaled(a, 1 / to_sympy(slope))
    return _singular_at_zeros(outer if t.growth == 0 else _large_order(outer, t, cancels))


def composed_values(a: Knowledge, t: Knowledge) -> list[KnownValue]:
    """Where t is known to be exactly a positive point at which E is known."""
    known = {v.g: v for v in a.finite_values if to_sympy(v.g).is_positive}
    hits = (v for v in t.finite_values if v.sigma == 0 and v.value in known and to_sympy(v.g).is_positive)
    return [replace(known[v.value], g=v.g) for v in hits]


def at_monomial(a: Knowledge, factor: KnownValue, n: int) -> Knowledge:
    """Of E(factor · g**n). Only a positive factor keeps the direction in which E is known at large g."""
    c = to_sympy(factor.value)
    result = _rescaled(a, 1 / c) if n == 1 else Knowledge(growth=None if a.growth is None else a.growth / n)
    if not c.is_positive:
        return result
    alpha = None if a.alpha is None else a.alpha / n
    result = _with_exponents(result, alpha, None if a.beta is None else a.beta * n, a.may_cancel)
    known = []
    if a.limit is not None:
        known.append(known_values.times(a.limit, known_values.mapped(factor, lambda x: x ** to_sympy(a.beta))))
    if factor.sigma == 0 and c.is_number:
        known += [replace(v, g=tidy(sympy.root(to_sympy(v.g) / c, n))) for v in a.finite_values]
    if n == 1 and isinstance(factor.value, mpq):
        result = replace(result, forms=tuple(replace(f, offset=f.offset / factor.value**f.power) for f in a.forms))
    base = None if a.base is None else Shift(a.base.constant, at_monomial(a.base.known, factor, n))
    result = replace(result, base=base).with_values(known)
    if factor.sigma != 0:
        return result
    return attached(result, strong_terms.stretched(expansion_of(a), factor.value, n), a)


def reverted(a: Knowledge, slope: Scalar) -> Knowledge:
    """Values and exponents do not follow: E may turn back before it reaches them."""
    return _singular_at_zeros(_rescaled(a, to_sympy(slope)))


def _rescaled(a: Knowledge, factor: sympy.Expr) -> Knowledge:
    """The large orders of E(g / factor)."""
    return Knowledge(growth=a.growth).with_actions(tidy(to_sympy(x) * factor) for x in a.actions)


def _split(a: Knowledge) -> tuple[Knowledge, Scalar]:
    return (a, _ZERO) if a.base is None else (a.base.known, a.base.constant)


def _moved(a: Knowledge, constant: Scalar, sigma: Scalar) -> list[KnownValue]:
    """The values of E + constant. The limit moves only if E itself tends to it."""
    step = KnownValue(None, constant, sigma)
    return [known_values.plus(v, step) if v.g is not None or a.beta == 0 else v for v in a.values]


def _leads(a: Knowledge) -> bool:
    """Whether ε_0 is not zero."""
    return not a.may_cancel and (a.limit is None or is_nonzero(a.limit))


def _with_exponents(a: Knowledge, alpha: mpq | None, beta: mpq | None, may_cancel: bool) -> Knowledge:
    """The large orders of `a`, these exponents, and nothing else."""
    beta = None if beta is None or abs(beta) > MAX_PARAMETER else beta
    return replace(a.at_large_orders, alpha=alpha, beta=beta, may_cancel=may_cancel and beta is not None)


def _common_alpha(first: mpq | None, second: mpq | None, gap: mpq = _ZERO) -> mpq | None:
    """The powers of g at infinity now fall in steps that divide both 1/α and the gap between the β."""
    if first is None or second is None:
        return None
    steps = [1 / first, 1 / second, gap]
    alpha = mpq(gmpy2.lcm(*(s.denominator for s in steps)), gmpy2.gcd(*(s.numerator for s in steps)))
    return alpha if alpha <= MAX_PARAMETER else None


def _large_order(a: Knowledge, b: Knowledge, cancels: bool) -> Knowledge:
    """The actions and the growth of a sum or a product."""
    if cancels or (a.growth is None) != (b.growth is None):
        return Knowledge()
    if a.growth != b.growth:
        faster = max(a, b, key=lambda known: known.growth or _ZERO)
        return Knowledge(growth=faster.growth).with_actions(faster.actions)
    comparable = a.actions == b.actions or (a.growth is not None and a.actions and b.actions)
    return Knowledge(growth=a.growth).with_actions(a.actions + b.actions if comparable else ())


def _singular_at_zeros(a: Knowledge) -> Knowledge:
    """The zeros of a convergent series become singularities, which may be nearer than those it had."""
    return a.with_actions(()) if a.growth == 0 else a
