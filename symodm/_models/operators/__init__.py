"""Perturbation theory for a user's own operators: matrices, polynomials in bosons, and potentials in several variables.

`given.py` reads them. A step, in `exact_step.py` or `float_step.py`, finds a level of H0 and runs the recurrence of
`rayleigh.py`, which gives an effective Hamiltonian. `splitting.py` repeats such steps while that is degenerate.
"""
