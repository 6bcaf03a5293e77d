"""Each job beside its peer, as a ratio from the same run, with peak memory.

    python benchmarks/speed.py [--full] [--flint-python PATH]

The peers are gp (PARI/GP), mpsolve, python-flint in an environment of its own, and mpmath. A missing one is
skipped. --full adds orders 500 and 1000, which take a few minutes.
"""

import argparse
import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

HERE = Path(__file__).parent
MODULUS = 2**61 - 1
REPEATS = 3

# These run in other processes, so that this one stays small: a child inherits its parent's peak memory.
WRITE_POLYNOMIAL = """
import sys, gmpy2, symodm as so
terms = so.polynomial(so.read_series(sys.argv[1]), int(sys.argv[2])).diff().clear_denoms()[1].all_coeffs()[::-1]
print(f"Degree={len(terms) - 1};", "Monomial;", "Real;", "Integer;", *(gmpy2.mpz(int(c)) for c in terms), sep="\\n")
"""
FLINT = """
import sys, time, json, flint
p = flint.fmpz_poly([flint.fmpz(line.strip()) for line in open(sys.argv[1]) if ";" not in line])
flint.ctx.dps = 30
start = time.perf_counter()
roots = p.complex_roots()
print(json.dumps([time.perf_counter() - start, max(float(z.real) for z, _ in roots)]))
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float
    outcome: Any


def execute(command: list[Any], text: str = "") -> Run:
    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    with process.stdin:
        process.stdin.write(text)
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command[0]} failed")
    return Run(time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), output)


def self_timed(command: list[Any], text: str = "", repeats: int = REPEATS) -> Run:
    """The fastest run of a command that prints its own time and its outcome."""
    runs = [execute(command, text) for _ in range(repeats)]
    return min(
        (Run(seconds, run.megabytes, outcome) for run in runs for seconds, outcome in [json.loads(run.outcome)]),
        key=lambda r: r.seconds,
    )


def ours(*arguments: Any, repeats: int = REPEATS) -> Run:
    return self_timed([sys.executable, HERE / "jobs.py", *arguments], repeats=repeats)


def present(program: str | None, name: str) -> bool:
    if not (program and shutil.which(program)):
        print(f"{name} is not installed: skipped", file=sys.stderr)
    return bool(program and shutil.which(program))


def gp(order: int, repeats: int) -> Run | None:
    script = f'gettime(); e = cubic({order}); printf("[%f, %d]", gettime() / 1000., numerator(e[#e]) % {MODULUS})'
    return (
        self_timed(["gp", "-q", "-s", "4G", HERE / "hypervirial.gp"], script, repeats)
        if present("gp", "PARI/GP")
        else None
    )


def mpsolve(polynomial: Path) -> Run | None:
    if not present("mpsolve", "MPSolve"):
        return None
    run = min(
        (execute(["mpsolve", "-Ga", "-o30", "-j1", "-Ob", polynomial]) for _ in range(REPEATS)),
        key=lambda r: r.seconds,
    )
    return run._replace(outcome=max(float(line.split()[0]) for line in run.outcome.splitlines() if line.strip()))


def row(job: str, mine: Run, peer_name: str = "", peer: Run | None = None, target: str = "") -> None:
    if peer and peer.outcome is not None and mine.outcome is not None:
        same = mine.outcome == peer.outcome or math.isclose(float(mine.outcome), float(peer.outcome), rel_tol=1e-14)
        assert same and (mine.outcome == peer.outcome or not isinstance(mine.outcome, int)), (
            f"{job}: the results differ"
        )
    theirs = (
        f"{peer_name} {peer.seconds:.3g} s, {peer.megabytes:.0f} MB | {mine.seconds / peer.seconds:.2g}"
        if peer
        else " | "
    )
    print(f"| {job} | {mine.seconds:.3g} s, {mine.megabytes:.0f} MB | {theirs} | {target} |", flush=True)


def coefficient_rows(folder: Path, full: bool) -> None:
    row(
        "cubic coefficients, order 300",
        ours("coefficients", 300, folder / "300"),
        "GP",
        gp(300, REPEATS),
        "≤ 0.5",
    )
    if full:
        half = ours("coefficients", 500, folder / "500", repeats=1)
        row("order 500", half, "GP", gp(500, 1), "≤ 0.33")
        whole = ours("coefficients", 1000, folder / "1000", repeats=1)
        row(
            f"order 1000; time grows like K^{math.log2(whole.seconds / half.seconds):.1f}",
            whole,
            target="< 4 GB",
        )
        limit = ours("strong_limit", folder / "1000", repeats=1)
        row(f"g = ∞ from order 1000: {limit.outcome}", limit)


def zero_rows(folder: Path, flint: str | None) -> None:
    series = folder / "300"
    for order in (60, 300):
        (folder / f"{order}.pol").write_text(execute([sys.executable, "-c", WRITE_POLYNOMIAL, series, order]).outcome)
    small, large, solver = ours("zeros", series, 60), ours("zeros", series, 300), mpsolve(folder / "300.pol")
    row(
        "all zeros of P′₆₀, 30 digits",
        small,
        "`polyroots`",
        ours("polyroots", series, 60, repeats=1),
        "≤ 0.1",
    )
    row("the same", small, "MPSolve", mpsolve(folder / "60.pol"))
    row("all zeros of P′₃₀₀", large, "MPSolve", solver, "≤ 5")
    if present(flint, "python-flint"):
        row("the same", large, "python-flint", self_timed([flint, "-c", FLINT, folder / "300.pol"], repeats=1))
    row('ρ₃₀₀ by `"stationary"`, and its sum', ours("stationary", series), "MPSolve", solver, "≤ 1")


def sum_rows(series: Path) -> None:
    peer = "`mpmath.pade`", ours("pade", series)
    for method, target in (("odm-pade", "≤ 2"), ("auto", "≤ 6")):
        for g in ("1", "-1"):
            row(f'`"{method}"` at order 150, g = {g}', ours("first_sum", series, method, g), *peer, target)
    for kind, phase in (("real", 0), ("complex", 2)):
        row(f'`"odm-pade"`, each further {kind} g', ours("further_sums", series, phase), *peer, "≤ 0.05")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--full", action="store_true")
    parser.add_argument("--flint-python", help="a Python that has python-flint")
    options = parser.parse_args()
    print("| job | symodm | peer | ratio of times | target |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        coefficient_rows(Path(name), options.full)
        zero_rows(Path(name), options.flint_python)
        sum_rows(Path(name) / "300")
    row("reading 5000 rows, 5 MB", ours("reading", 5000), "500 rows", ours("reading", 500), "about 10")


if __name__ == "__main__":
    main()
