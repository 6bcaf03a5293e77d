"""What follows for a series of bosons from its degree in them, and from rescaling the coordinates."""

import math
from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np
import sympy
from gmpy2 import mpq

from ..._series.knowledge import Knowledge
from .terms import Operator, PerturbedSystem

#: A form is sampled in so many directions.
_DIRECTIONS = 400


def of_bosons(model: PerturbedSystem) -> Knowledge:
    """For harmonic modes. A V of degree 2 or less is bounded by H0, and one in the coordinates alone is a potential."""
    unperturbed, *perturbations = model.hamiltonian
    frequencies = [term for term in unperturbed if term.degree]
    is_harmonic = all(term.degree == 2 and term.ups == term.downs and term.row == term.column for term in frequencies)
    if not is_harmonic or len(frequencies) != model.modes * model.rows:
        return Knowledge()
    degree = max((term.degree for v in perturbations for term in v), default=0)
    if degree <= 2:
        return Knowledge(growth=mpq(0))
    if model.rows > 1 or len(perturbations) > 1 or (form := _in_the_coordinates(perturbations[0])) is None:
        return Knowledge()
    growth = mpq(degree - 2, 2)
    if model.observable or not (form.is_homogeneous and _confines(form)):
        return Knowledge(growth=growth)
    # H0 is p²/2 + x²/2 plus a constant. Unless that vanishes, it adds a term g**0 to the expansion.
    zero_point = sum(unperturbed[term] for term in frequencies) / 2
    has_a_constant = not sympy.Add(*(c for term, c in unperturbed.items() if not term.degree), -zero_point).is_zero
    return Knowledge(mpq(degree + 2, 2 if has_a_constant else 4), mpq(2, degree + 2), growth=growth)


def _in_the_coordinates(operator: Operator) -> sympy.Poly | None:
    """The operator as a polynomial in the b + b†, if it is one with numbers for its factors."""
    if not all(c.is_number for c in operator.values()):
        return None
    by_powers: dict[tuple[int, ...], list[complex]] = {}
    for (_, _, ups, downs), c in operator.items():
        powers = tuple(p + q for p, q in zip(ups, downs))
        by_powers.setdefault(powers, []).append(complex(c) / math.prod(map(math.comb, powers, ups)))
    if any(
        len(c) != math.prod(n + 1 for n in powers) or not np.allclose(c, c[0], 1e-12, 0)
        for powers, c in by_powers.items()
    ):
        return None
    # In normal order, a power of b + b† is Hermite's polynomial in it.
    x, found = sympy.symbols(f"x:{len(next(iter(by_powers)))}"), dict[tuple[int, ...], list[complex]]()
    for powers, (c, *_) in by_powers.items():
        for terms in product(*(sympy.hermite_prob_poly(n, polys=True).terms() for n in powers)):
            found.setdefault(tuple(n for (n,), _ in terms), []).append(c * math.prod(int(a) for _, a in terms))
    kept = {powers: sum(parts) for powers, parts in found.items() if abs(sum(parts)) > 1e-12 * max(map(abs, parts))}
    return sympy.Poly(kept, *x)


def of_a_potential(parts: Mapping[int, sympy.Poly]) -> Knowledge:
    """For a polynomial with these homogeneous parts beyond the harmonic one, by their degrees, as for one variable."""
    if not parts or not all(c.is_number for part in parts.values() for c in part.coeffs()):
        return Knowledge()
    degree = max(parts)
    is_lowest = all(n % 2 == 0 and (_sampled(part).real >= 0).all() for n, part in parts.items())
    if not (_confines(parts[degree]) and (len(parts) == 1 or is_lowest)):
        return Knowledge(growth=mpq(1))
    gap = math.gcd(degree - 2, *(degree - n for n in parts))
    return Knowledge(mpq(degree + 2, 2 * gap), mpq(degree - 2, degree + 2), growth=mpq(1))


def _confines(form: sympy.Poly) -> bool:
    """Whether a form changes along every direction, so that it rules all coordinates at strong coupling."""
    slopes: Sequence[np.ndarray] = [_sampled(form.diff(x)) for x in form.gens]
    return bool(np.linalg.matrix_rank(np.array(slopes), 1e-9 * np.abs(slopes).max()) == len(slopes))


def _sampled(form: sympy.Poly) -> np.ndarray:
    points = np.random.default_rng(0).normal(size=(_DIRECTIONS, len(form.gens)))
    return np.asarray(sum(complex(c) * (points**powers).prod(axis=1) for powers, c in form.terms()))
