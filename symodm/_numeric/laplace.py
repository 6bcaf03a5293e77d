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


class LaplaceRule:
    """Nodes s and weights w such that Σ w B(s) is the integral over Γ(b+1), to about `bits` bits.

    It serves every b from `lowest` to `highest`. `distance` is that from s = 0 to the nearest singularity of B.
    """

    def __init__(self, g: Point, m: int, lowest: float, highest: float, distance: mpfr, bits: int) -> None:
        found = ray(float(g.turn), m)
        assert found is not None
        self._direction, free = mpfr(found[0]), found[1] * math.pi
        nats = bits * math.log(2) + 5
        step = mpfr(2 * math.pi * 0.8 * free / (nats + 2 * highest))
        log_t0 = gmpy2.log(min(mpfr(1), (distance / g.modulus) ** (1 / mpfr(m))) / 2)
        first = -math.ceil(math.log(nats / (lowest + 1)) / step)
        last = math.ceil((math.log((nats + 8 * (highest + 2)) / math.cos(found[0] * math.pi)) - log_t0) / step)
        rotation, scale = phase(self._direction), g.modulus * phase(g.turn + m * self._direction)
        squeezes = [gmpy2.exp(-j * step) for j in range(first, last + 1)]
        self._logs = [log_t0 + j * step - squeeze for j, squeeze in enumerate(squeezes, first)]
        radii = [gmpy2.exp(log_t) for log_t in self._logs]
        self._weights = [step * (1 + squeeze) * gmpy2.exp(-t * rotation) for t, squeeze in zip(radii, squeezes)]
        self.nodes: list[Number] = [scale * t**m for t in radii]

    def weights(self, b: mpq) -> list[Number]:
        exponent = mpfr(b + 1)
        common = phase(self._direction * exponent) / gmpy2.gamma(exponent)
        return [common * weight * gmpy2.exp(exponent * log_t) for weight, log_t in zip(self._weights, self._logs)]
