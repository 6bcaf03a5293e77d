"""Rough zeros of a polynomial of modest degree, in doubles. `roots.py` has the proved ones."""

from collections.abc import Sequence

import gmpy2
import numpy as np

from .._numbers.precision import Number, log2_abs
from .power_series import valuation


def quick_roots(terms: Sequence[Number]) -> list[complex]:
    """The zeros of Σ terms[k] z**k but 0, or none if doubles cannot hold them."""
    terms = terms[valuation(terms) : len(terms) - valuation(terms[::-1])]
    degree = len(terms) - 1
    if degree < 1 or not abs(log_unit := (log2_abs(terms[0]) - log2_abs(terms[-1])) / degree) < 500:
        return []
    unit = gmpy2.exp2(log_unit)
    scaled = np.array([complex(c * unit**k / terms[0]) for k, c in enumerate(terms)][::-1])
    if not np.isfinite(scaled).all():
        return []
    # Beside a huge zero, doubles lose a small one and give 0.
    return [float(unit) * complex(z) for z in np.roots(scaled if scaled.imag.any() else scaled.real) if z]
