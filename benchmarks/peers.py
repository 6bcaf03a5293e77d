"""The jobs of the peers that live in an environment of their own. Each prints its seconds and what it computed."""

import json
import sys
import time
from functools import partial
from pathlib import Path

import problems
import sympy

MODULUS = 2**61 - 1


def timed(work):
    start = time.perf_counter()
    outcome = work()
    return time.perf_counter() - start, outcome


def flint(operation, path, order):
    """An exact operation on the series in a file, and a remainder of the last number that it gives."""
    import flint

    order = int(order)
    flint.ctx.cap = order + 1
    terms = [flint.fmpq(c) for c in json.loads(Path(path).read_text())["coefficients"][: order + 1]]
    s, shifted = (flint.fmpq_series([first, *terms[1:]], prec=order + 1) for first in (terms[0], 0))

    def relation(series):
        """The null vector of the linear equations for polynomials of equal degrees."""
        size = (order + 2) // len(series)
        rows = [[f[k - j] if k >= j else 0 for f in series for j in range(size)] for k in range(order + 1)]
        return flint.fmpq_mat(rows).numer_denom()[0].nullspace()

    one = flint.fmpq_series([1], prec=order + 1)
    theta = [flint.fmpq_series([c * k**i for k, c in enumerate(terms)], prec=order + 1) for i in range(3)]
    work = {
        "quotient": lambda: (shifted + 1) / s,
        "exp": shifted.exp,
        "log": lambda: (s / terms[0]).log(),
        "compose": lambda: s(shifted),
        "reverted": shifted.reversion,
        "algebraic": lambda: relation([one, s, s * s]),
        "differential": lambda: relation([one, *theta]),
    }[operation]
    seconds, found = min((timed(work) for _ in range(3)), key=lambda run: run[0])
    return seconds, None if isinstance(found, tuple) else int(found[order].p) % MODULUS


def pymablock(kind, order):
    """The coefficients of one level, as floats. A degenerate one gives the sums over its states."""
    from pymablock import block_diagonalize

    unperturbed, perturbation, states = getattr(problems, kind)()
    if kind == "rabi":
        g = sympy.Symbol("g", real=True)
        start = partial(block_diagonalize, unperturbed + g * perturbation, symbols=[g])
    else:
        indices = [int(i >= states) for i in range(unperturbed.shape[0])]
        start = partial(block_diagonalize, [unperturbed, perturbation], subspace_indices=indices)

    def work():
        effective = start()[0]
        return [effective[0, 0, k] for k in range(1, int(order) + 1)]

    seconds, terms = timed(work)
    return seconds, [_number(term, kind) for term in terms]


def _number(term, kind):
    if not hasattr(term, "shape"):  # pymablock's zero
        return 0.0
    if kind != "rabi":
        return float(sum(term.diagonal()).real if kind in ("chain", "scattered") else term.trace())
    from pymablock.number_ordered_form import NumberOperator

    lower = sympy.sympify(term[1, 1]).as_expr()
    return float(
        lower.xreplace(dict.fromkeys(lower.atoms(NumberOperator), 0)).subs(dict.fromkeys(lower.free_symbols, 1))
    )


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
