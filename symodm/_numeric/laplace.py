"""A quadrature rule for the Borel–Leroy integral ∫ tᵇ e⁻ᵗ B(g tᵐ) dt, where B has a cut below −A.

The ray of t turns away from the cut, and t = t₀ exp(v − e⁻ᵛ) makes the trapezoid rule in v converge
geometrically, at a rate that the angle between the ray and the nearest obstacle sets.
"""

import math

import gmpy2
from gmpy2 import mpfr, mpq

from .._numbers.coupling import Point, phase
from .._numbers.precision import Number

#: The narrowest free angle, over π, at which the rule is still affordable.
_NARROWEST = 0.1


def ray(turn: float, m: float) -> tuple[float, float] | None:
    """arg t / π and the free angle / π on both its sides, or None if g lies too far round."""
    low, high = max(-0.5, (-1 - turn) / m), min(0.5, (1 - turn) / m)
    return ((low + high) / 2, (high - low) / 2) if high - low >= 2 * _NARROWEST / max(m, 1) else None


def laplace_rule(g: Point, m: int, b: mpq, distance: mpfr, bits: int) -> list[tuple[Number, Number]]:
    """Nodes s and weights w such that Σ w B(s) is the integral, to about `bits` bits.

    `distance` is that from s = 0 to the nearest singularity of B.
    """
    found = ray(float(g.turn), m)
    assert found is not None
    direction, free = mpfr(found[0]), found[1] * math.pi
    nats = bits * math.log(2) + 5
    step = mpfr(2 * math.pi * 0.8 * free / nats)
    t0 = min(mpfr(1), (distance / g.modulus) ** (1 / mpfr(m))) / 2
    first = -math.ceil(math.log(nats / float(b + 1)) / step)
    last = math.ceil((gmpy2.log((nats + 10 * float(b + 2)) / math.cos(found[0] * math.pi) / t0) + 0.1) / step)
    rotation, weight, log_t0 = phase(direction), step * phase(direction * (b + 1)), gmpy2.log(t0)
    scale, squeeze, ratio = g.modulus * phase(g.turn + m * direction), gmpy2.exp(-first * step), gmpy2.exp(-step)
    rule = []
    for j in range(first, last + 1):
        log_t = log_t0 + j * step - squeeze
        t = gmpy2.exp(log_t)
        rule.append((scale * t**m, weight * (1 + squeeze) * gmpy2.exp((b + 1) * log_t - t * rotation)))
        squeeze *= ratio
    return rule
