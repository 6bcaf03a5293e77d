"""The Hamiltonians that symodm and its peers are timed on: H0, V, and the degeneracy of the lowest level."""

import numpy as np
import sympy
from sympy.physics.quantum import Dagger
from sympy.physics.quantum.boson import BosonOp


def _symmetric():
    entries = np.random.default_rng(6).integers(-5, 6, (6, 6))
    return sympy.Matrix(entries + entries.T) / 7


def exact():
    return sympy.diag(0, 1, sympy.Rational(5, 2), 4, 7, 9), _symmetric(), 1


def degenerate():
    return sympy.diag(0, 0, 2, 3, 7, 9), _symmetric(), 2


def chain(size=2000):
    """Each state is coupled to its neighbours, and to four others."""
    import scipy.sparse

    random, offsets = np.random.default_rng(0), (1, 7, 100)
    upper = scipy.sparse.diags_array([random.normal(size=size - n) for n in offsets], offsets=offsets)
    return scipy.sparse.diags_array(np.sqrt(np.arange(size))).tocsr(), (upper + upper.T).tocsr(), 1


def scattered():
    """Each of 2000 states is coupled to about ten others, anywhere."""
    import scipy.sparse

    upper = scipy.sparse.random_array((2000, 2000), density=5 / 2000, rng=0)
    return chain()[0], (upper + upper.T).tocsr(), 1


def rabi():
    a = BosonOp("a")
    half = sympy.Rational(1, 5)
    return sympy.diag(Dagger(a) * a + half, Dagger(a) * a - half), sympy.Matrix([[0, 1], [1, 0]]) * (a + Dagger(a)), 1
