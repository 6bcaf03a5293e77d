"""Where coefficients come from: anharmonic oscillators, their integrals, hydrogen, any potential, and any Hamiltonian.

=====================  ==========================================  =========  ==========
model                  definition                                  alpha      beta
=====================  ==========================================  =========  ==========
oscillator, odd N      p²/2 + x²/2 + i √g xᴺ / N!                  (N+2)/2    1/(N+2)
oscillator, even N     p²/2 + x²/2 + g xᴺ                          (N+2)/4    2/(N+2)
integral, odd N        ∫ exp(−x²/2 − i √g xᴺ / N!) dx / √(2π)      N          −1/(2N)
integral, even N       ∫ exp(−x²/2 − g xᴺ) dx / √(2π)              N/2        −1/N
zeeman                 p²/2 − 1/r + g (x² + y²)/8                             1/2
stark                  p²/2 − 1/r + √g z
coulomb                p²/2 − 1/r + V(r, g)                        from V     from V
potential              p²/2 + V(√g x)/g                            from V     from V
hamiltonian            H0 + g V                                    from V     from V
=====================  ==========================================  =========  ==========
"""

from ._models.builders import (
    coulomb,
    cubic,
    cubic_integral,
    integral,
    oscillator,
    potential,
    quartic,
    stark,
    wavefunction,
    zeeman,
)
from ._models.operators.own_models import hamiltonian

__all__ = [
    "coulomb",
    "cubic",
    "cubic_integral",
    "hamiltonian",
    "integral",
    "oscillator",
    "potential",
    "quartic",
    "stark",
    "wavefunction",
    "zeeman",
]
