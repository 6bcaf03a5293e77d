"""Rough zeros of a polynomial of modest degree, in doubles. `roots.py` has the proved ones."""

import cmath
from collections.abc import Sequence

import gmpy2
import numpy as np

from .._numbers.precision import Number, log2_abs
from .polynomials import powers
from .power_series import valuation


def quick_roots(terms: Sequence[Number]) -> list[complex]:
    """The zeros of Σ terms[k] z**k but 0, or none if doubles cannot hold them."""
    terms = terms[valuation(terms) : len(terms) - valuation(terms[::-1])]
    degree = len(terms) - 1
    if degree < 1 or not abs(log_unit := (log2_abs(terms[0]) - log2_abs(terms[-1])) / degree) < 500:
        return []
    unit = gmpy2.exp2(log_unit)
    scaled = [complex(c * power / terms[0]) for c, power in zip(terms, powers(unit, degree))]
    if not all(map(cmath.isfinite, scaled)):
        return []
    row = [-c / scaled[-1] for c in scaled[-2::-1]]
    if degree > 1:
        is_real = not any(c.imag for c in row)
        companion = np.eye(degree, k=-1, dtype=float if is_real else complex)
        companion[0] = np.real(row) if is_real else row
        row = np.linalg.eigvals(companion).tolist()
    # Beside a huge zero, doubles lose a small one and give 0.
    return [float(unit) * complex(z) for z in row if z]
