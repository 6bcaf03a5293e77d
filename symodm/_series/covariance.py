"""Correlated coefficients. A covariance C = L Lᵀ becomes independent sources, one for each column of L.

L is triangular, so a series that is cut keeps just the sources that its terms feel.
"""

from collections.abc import Sequence
from hashlib import blake2b
from typing import Any

import gmpy2
import numpy as np
from gmpy2 import mpfr, mpq

from .._numbers.arrays import Reals
from .._numbers.conversion import Scalar
from .._numbers.digits import exact_text
from .._numbers.precision import working
from .._numbers.way_in import rational
from .._runtime.errors import SymodmError, brief
from .data import SeriesData
from .sources import Source, with_sources

#: Larger matrices take minutes to read, and no sum gains by so many noisy terms.
_LARGEST = 300
#: The correlations may be asymmetric, or have negative eigenvalues, by this much. That is the rounding of a float32.
_TOLERANCE = 1e-6
#: An eigenvalue of the correlations, or an entry of L, below this is the rounding of doubles.
_ROUNDING = 1e-14


def with_covariance(data: SeriesData, covariance: Any, size: int) -> SeriesData:
    """The series with this covariance as its only uncertainty. The matrix may have `size` rows, if it was cut."""
    count = len(data.terms)
    matrix = _checked(covariance, count, size)
    with working(64):
        deviations = [mpq(gmpy2.sqrt(mpfr(row[k]))) for k, row in enumerate(matrix)]
    factor = _triangular_factor(_correlations(matrix, deviations))
    name = _name(data.terms, deviations)
    columns = (tuple(mpq(x) * size for x, size in zip(column, deviations)) for column in factor.T.tolist())
    sources = [Source(f"{name} {j}", column) for j, column in enumerate(columns)]
    return with_sources(data._replace(first_order=False), (mpq(0),) * count, sources)


def _checked(covariance: Any, count: int, size: int) -> list[list[mpq]]:
    """The first `count` rows and columns."""
    if count > _LARGEST:
        raise SymodmError(f"a covariance is limited to {_LARGEST} coefficients: keep fewer, by order=")
    table = np.array(covariance.tolist() if hasattr(covariance, "tolist") else covariance, object)
    if table.ndim != 2 or table.shape not in ((count, count), (size, size)):
        given = " x ".join(map(str, table.shape)) if table.ndim == 2 else brief(covariance)
        raise SymodmError(
            f"the covariance must be a {size} x {size} matrix, with a row for each coefficient, not {given}: "
            "for errors without correlations, give uncertainties="
        )
    matrix = [[rational(x, "an entry of the covariance") for x in row] for row in table[:count, :count]]
    if negative := [k for k, row in enumerate(matrix) if row[k] < 0]:
        raise SymodmError(f"the covariance is not positive, since variance {negative[0]} is negative: correct it")
    return matrix


def _correlations(matrix: list[list[mpq]], deviations: list[mpq]) -> Reals:
    """The covariance in units of the deviations. A term without variance can have no covariance either."""
    scaled = [
        [min(max(c / (a * b), -2), 2) if a * b else 2 * gmpy2.sign(c) for c, b in zip(row, deviations)]
        for row, a in zip(matrix, deviations)
    ]
    correlations = np.array(scaled, float)
    asymmetry = abs(correlations - correlations.T)
    if asymmetry.max() > _TOLERANCE:
        i, j = np.unravel_index(asymmetry.argmax(), asymmetry.shape)
        raise SymodmError(f"the covariance is not symmetric, since entry ({i}, {j}) is not ({j}, {i}): correct it")
    return np.asarray((correlations + correlations.T) / 2)


def _triangular_factor(correlations: Reals) -> Reals:
    """Cholesky's factor, by way of the eigenvectors, so that the matrix may be singular."""
    values, vectors = np.linalg.eigh(correlations)
    if values[0] < -_TOLERANCE * len(values):
        raise SymodmError(
            f"the covariance is not positive, since its correlations have the eigenvalue {values[0]:.2g}: "
            "correct it, or give it with more digits"
        )
    kept = values > _ROUNDING * max(values[-1], 1)
    factor = np.transpose(np.linalg.qr((vectors[:, kept] * np.sqrt(values[kept])).T, mode="r"))
    factor = factor * np.where(np.diagonal(factor) < 0, -1, 1)
    return np.where(abs(factor) > _ROUNDING, factor, 0)


def _name(terms: Sequence[Scalar], deviations: Sequence[mpq]) -> str:
    """The same data get the same name, in every process."""
    text = " ".join(map(exact_text, (*terms, *deviations)))
    return blake2b(text.encode(), digest_size=8).hexdigest()
