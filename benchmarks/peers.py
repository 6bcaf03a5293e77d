"""The jobs of the peers that live in an environment of their own. Each prints its seconds and what it computed."""

import json
import sys
import time
from functools import partial

import problems
import sympy


def timed(work):
    start = time.perf_counter()
    outcome = work()
    return time.perf_counter() - start, outcome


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
        return float(sum(term.diagonal()).real if kind == "chain" else term.trace())
    from pymablock.number_ordered_form import NumberOperator

    lower = sympy.sympify(term[1, 1]).as_expr()
    return float(
        lower.xreplace(dict.fromkeys(lower.atoms(NumberOperator), 0)).subs(dict.fromkeys(lower.free_symbols, 1))
    )


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
