"""The differences from a release that do not fail `make releases`.

For each kind of case, a reason leads to the names of its cases as they are printed. `*` and `[12]` work as in a shell.
"""

INTENDED = {
    "examples": {
        "The side is given to resum, and no longer to Borel.": ["0.[123].0: help(Borel)"],
    },
    "sums": {
        "The values of rho follow the units of g, and no longer hit the exact one by luck.": [
            "0.2.0: sqrt(1-g) to order 19 at 1/2, 'odm-pade'",
        ],
        "Rounded terms that happened to be exact gave digits far below the stated error.": [
            "0.2.0: euler to order 11 in 6 digits at 1/10",
        ],
        "A sum whose first digit does not stand at 99% is declined. Its value and errors can still be read.": [
            "0.[12].0: zeeman to order 24 at 10000",
            "0.[12].0: eps-eta-N[01] to order 8 at 2",
            "0.2.0: mathieu-a1 to order 8 at 5",
            "0.2.0: eps-nu-N1 to order 7 at 2",
            "0.1.0: chord-diagrams to order 24 at 1000",
            "0.[23].0: cusp to order 8 at inf",
        ],
    },
    "stored": {},
}
