"""Correct decimals of each method, from the same coefficients.

python benchmarks/methods.py [ORDER]
"""

import sys

import mpmath

import symodm as so

METHODS = ["pade", "levin", "weniger", "borel", "odm", "odm-pade", "auto"]
CASES = [
    *(("cubic", 3, g) for g in ("1/8", "1", "-1", "1000", "inf")),
    *(("quartic", 4, g) for g in ("1", "inf")),
    *(("sextic", 6, g) for g in ("1", "inf")),
    *(("cubic integral", 3, g) for g in ("1", "2@2", "inf")),
]


def main(order: int) -> None:
    print("| series | g |", " | ".join(METHODS), "|\n|" + "---|" * (len(METHODS) + 2))
    for name, power, g in CASES:
        model, solver = (
            ("integral", so.reference.integral) if "integral" in name else ("oscillator", so.reference.energy)
        )
        truth = solver(power, g, digits=20 + order)
        results = so.compare(getattr(so.models, model)(power, order), g, methods=METHODS)
        decimals = [str(int(-mpmath.log10(2 * abs(r.value - truth)))) if r.converged else "–" for r in results]
        print(f"| {name} | {g} |", " | ".join(decimals), "|")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 55)
