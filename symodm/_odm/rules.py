"""The rules that give ρ_k for the k-th approximant of plain ODM."""

from collections.abc import Callable, Iterable
from functools import lru_cache

import sympy
from gmpy2 import mpc, mpfr, mpq

from .._kernels.horner import Horner
from .._kernels.power_series import derivative
from .._kernels.roots import Zero
from .._numbers.conversion import Scalar, rounded
from .._numbers.precision import Number, current_bits, log2_abs, starting_bits, working
from .._numbers.way_in import exact_number
from .._readings.view import View
from .._readings.viewing import literal_view
from .._runtime.errors import SymodmError, brief
from .._series.series import Series, exponents
from .in_lambda import Mapped
from .polynomial import own_mapping, polynomial_terms
from .saddle import balanced, balanced_mu, critical
from .zeros import isolated_zeros

#: The asymptotic law is fitted to the zeros in the upper half of the orders up to this one.
FIT_ORDER = 60
_FIT_POINTS = 8


def rho_by_rule(rule: object, s: Series, k: int, mapping: str | sympy.Expr) -> Number:
    """ρ_k at the working precision, or as an `mpq` if it is rational."""
    if isinstance(rule, str) and rule in NAMED_RULES:
        return NAMED_RULES[rule](s, k, mapping)
    value = checked_rho(rule)
    return value if isinstance(value, mpq) else rounded(value)


def checked_rho(rho: object) -> Scalar:
    try:
        value = exact_number(rho, "rho")
    except SymodmError:
        rules = ", ".join(map(repr, ("auto", *NAMED_RULES)))
        raise SymodmError(f"rho = {brief(rho)} is no rule: give {rules}, a number or a function of k") from None
    with working(64):
        if rounded(value).real <= 0:
            raise SymodmError(f"rho = {brief(rho)} is not positive: give a number with a positive real part")
    return value


def _suitable(s: Series, k: int, stationary: bool, mapping: str | sympy.Expr) -> list[Zero]:
    """The zeros with a positive real part, one of each conjugate pair, by falling real part."""
    if not any(polynomial_terms(s, k, mapping)[1 + stationary :]):
        return []
    zeros = isolated_zeros(s.truncate(k), stationary, mapping)
    real = literal_view(s).real
    with working(64):
        return [z for z in zeros if z.estimate.real > 1e-12 * abs(z.estimate) and (z.estimate.imag >= 0 or not real)]


def _no_zero(name: str, k: int) -> SymodmError:
    return SymodmError(f"{name}_{k} has no suitable zero, with a positive real part: use rho='auto' or another order")


def zero(s: Series, k: int, mapping: str | sympy.Expr) -> Number:
    """The zero of P_k with the largest real part."""
    if not (zeros := _suitable(s, k, False, mapping)):
        raise _no_zero("P", k)
    return zeros[0].to(current_bits())


def stationary(s: Series, k: int, mapping: str | sympy.Expr) -> Number:
    """The zero of P′_k with the largest real part. P′_1 has none, so there it is the zero of P_1."""
    if k == 1:
        return zero(s, k, mapping)
    if not (zeros := _suitable(s, k, True, mapping)):
        raise _no_zero("P'", k)
    return zeros[0].to(current_bits())


def mixed(s: Series, k: int, mapping: str | sympy.Expr) -> Number:
    """Among the larger zeros of P_k and of P′_k, the one where |P_k| + |ρ P′_k| / k is least."""
    zeros = _suitable(s, k, False, mapping) + _suitable(s, k, True, mapping)
    if not zeros:
        raise _no_zero("P", k)
    terms = polynomial_terms(s, k, mapping)
    p, slope = Horner(terms), Horner(derivative(terms))
    largest = max(z.estimate.real for z in zeros)

    def size(z: Zero) -> mpfr:
        rho = mpc(z.estimate)
        tolerance = p.log2_largest_term(rho) - 8 * k - 64
        return abs(p(rho, tolerance)) + abs(rho * slope(rho, tolerance - log2_abs(rho))) / k

    return min((z for z in zeros if z.estimate.real >= 0.9 * largest), key=size).to(current_bits())


def asymptotic(s: Series, k: int, mapping: str | sympy.Expr) -> mpq:
    """ρ_k = A (μ − c k**(−p)) / k**m, with μ from the saddle analysis and c fitted to the stationary zeros."""
    if not (isinstance(mapping, str) and mapping == "standard"):
        raise SymodmError("the asymptotic law is known for the standard mapping only: use rho='auto'")
    view = checked_for_law(s)
    mu, c, p = asymptotic_law(s.truncate(min(s.order, FIT_ORDER)), view.growth, view.action)
    with working(64):
        return mpq(mpfr(view.action * max(mu - c * k**-p, mu / 4) / k**view.growth, 40))


def checked_for_law(s: Series) -> View:
    view = literal_view(s)
    exponents(s, "the asymptotic law")
    if view.growth == 0 or view.trend.one_sign:
        raise SymodmError("the asymptotic law holds only for a divergent, alternating series: use rho='auto'")
    return view


@lru_cache(maxsize=32)
def asymptotic_law(s: Series, m: int, action: mpfr) -> tuple[float, float, float]:
    """μ, c and p of the law."""
    alpha = own_mapping(s, "standard")[0].alpha
    with working(128):
        if converges_geometrically(s, m, action):
            mu, p = float(balanced(alpha, 128)), 1.0
        else:
            mu, p = float(critical(alpha, mpq(m))[0]), float(1 / alpha)
    orders = sorted({s.order - j * s.order // (2 * _FIT_POINTS) for j in range(_FIT_POINTS)})
    points = [(k**-p, mu - tau) for k, tau in scaled_zeros(s, orders, m, action)]
    return mu, sum(x * y for x, y in points) / sum(x * x for x, _ in points), p


def scaled_zeros(s: Series, orders: Iterable[int], m: int, action: mpfr) -> list[tuple[int, float]]:
    """k and k**m Re ρ_k / A, at each of the orders where P′_k has a suitable zero."""
    found = [(k, zeros[0]) for k in orders if (zeros := _suitable(s, k, k > 1, "standard"))]
    if not found:
        raise _no_zero("P'", s.order)
    with working(64):
        return [(k, float(k**m * z.estimate.real / action)) for k, z in found]


def converges_geometrically(s: Series, m: int, action: mpfr) -> bool:
    """The paper's case (i): at the balanced μ the P_k fall like rate**k, since the mapping leaves no singularity."""
    mapping, gamma = own_mapping(s, "standard")
    if m != 1 or mapping.alpha < 2 or s.order < 8:
        return False
    k, saddle = s.order, balanced_mu(mapping.alpha, 10)
    with working(starting_bits(k)):
        terms = Mapped(literal_view(s), mapping, gamma, mpq(float(saddle.mu) * action / k)).terms()
        return bool(max(map(abs, terms[-2:])) < max(map(abs, terms[:2])) * float(saddle.rate) ** k)


NAMED_RULES: dict[str, Callable[[Series, int, str | sympy.Expr], Number]] = {
    "zero": zero,
    "stationary": stationary,
    "mixed": mixed,
    "asymptotic": asymptotic,
}
