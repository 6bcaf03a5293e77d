"""Results with a chosen value and error, and arithmetic that is far finer than theirs."""

import mpmath

import symodm as so

FINE = mpmath.MPContext()
FINE.dps = 120


def made(value, error, converged=True, method="odm", order=10, **fields):
    with mpmath.workdps(60):
        return so.Result(mpmath.mpmathify(value), mpmath.mpf(error), converged, method, order, **fields)


def fine(x):
    return FINE.convert(x)
