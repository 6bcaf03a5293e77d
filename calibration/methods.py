"""Correct decimals of each method, from the same coefficients: the tables of docs/choosing.md."""

from pathlib import Path

import corpus
import mpmath

import symodm as so

METHODS = ["pade", "levin", "weniger", "meijer-g", "borel", "odm", "odm-pade", "odm-algebraic", "differential", "auto"]
ORDER = 55
MODELS = [
    *(("cubic", 3, g) for g in ("1/8", "1", "-1", "inf")),
    *(("quartic", 4, g) for g in ("1", "inf")),
    ("sextic", 6, "inf"),
    *(("cubic integral", 3, g) for g in ("1", "2@2")),
]
REAL = [
    ("euler-heisenberg-magnetic", "10"),
    ("zeeman", "1"),
    ("stark", "0.01"),
    ("adler", "0.15"),
    ("tilted-quartic-integral", "0.1"),
    ("painleve-1", "1000"),
    ("chord-diagrams", "10"),
    ("mathieu-a1", "10"),
    ("cusp", "9"),
    ("lambert-w", "10"),
    ("eps-nu-N1", "1"),
]


def row(name: str, s: so.Series, g: str, truth: mpmath.mpc, side: int | None = None) -> None:
    results = so.compare(s, g, methods=METHODS, side=side)
    decimals = [str(max(int(-mpmath.log10(2 * abs(r.value - truth))), 0)) if r.converged else "–" for r in results]
    print(f"| {name} | {s.order} | {g} |", " | ".join(decimals), "|", flush=True)


def main() -> None:
    print("| series | order | g |", " | ".join(METHODS), "|\n|" + "---|" * (len(METHODS) + 3))
    for name, power, g in MODELS:
        integral = "integral" in name
        model, solver = (
            (so.models.integral, so.reference.integral) if integral else (so.models.oscillator, so.reference.energy)
        )
        row(name, model(power, ORDER), g, solver(power, g, digits=20 + ORDER))
    subjects = {s.name: s for s in corpus.from_file(Path(corpus.__file__).parent / "series.json")}
    for name, g in REAL:
        [point] = (point for point in subjects[name].points if point.g == g)
        row(name, subjects[name].series, g, point.truth, point.side)


if __name__ == "__main__":
    main()
