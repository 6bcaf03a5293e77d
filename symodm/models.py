"""Where coefficients come from: anharmonic oscillators, their integrals, and any potential.

=====================  ==========================================  =========  ==========
model                  definition                                  alpha      beta
=====================  ==========================================  =========  ==========
oscillator, odd N      p²/2 + x²/2 + i √g xᴺ / N!                  (N+2)/2    1/(N+2)
oscillator, even N     p²/2 + x²/2 + g xᴺ                          (N+2)/4    2/(N+2)
integral, odd N        ∫ exp(−x²/2 − i √g xᴺ / N!) dx / √(2π)      N          −1/(2N)
integral, even N       ∫ exp(−x²/2 − g xᴺ) dx / √(2π)              N/2        −1/N
=====================  ==========================================  =========  ==========
"""

from ._exact.models import cubic, cubic_integral, integral, oscillator, potential, quartic

__all__ = ["cubic", "cubic_integral", "integral", "oscillator", "potential", "quartic"]
