"""Each job beside its peer, as a ratio from the same run, with peak memory.

    python benchmarks/speed.py [--full] [--only GROUP] [--peers-python PATH]

The peers are gp (PARI/GP), mpsolve, python-flint and pymablock in an environment of their own, and mpmath.
A missing one is skipped. --full adds orders 500 and 1000 of the cubic and 100 of `zeeman`, which take a few minutes.
"""

import argparse
import io
import json
import math
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent
MODULUS = 2**61 - 1
REPEATS = 3
COUPLINGS = 200
DIGITS = 1000
RELEASE = "0.3.0", "c282ed8"
NEW_SERIES = {
    "units": "one sum of a new series: the bare quartic at order 8",
    "models": "its excited levels, as models",
    "levels": "those levels bare, which might converge",
    "convergent": "a convergent series of order 8",
    "longer": "the bare quartic at order 12",
}
HAMILTONIANS = (
    ("exact", 60, "an exact 6 × 6 matrix"),
    ("degenerate", 16, "both states of a degenerate level of one"),
    ("scattered", 15, "a sparse matrix of size 2000"),
    ("chain", 15, "a banded one"),
    ("rabi", 6, "the Rabi model"),
)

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


#: What a job computed, for the comparison with its peer.
Outcome = int | float | str | list[float] | None


class Run(NamedTuple):
    seconds: float
    megabytes: float
    outcome: Outcome


def execute(command: list[object], text: str = "") -> Run:
    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    with process.stdin:
        process.stdin.write(text)
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command[0]} failed")
    return Run(time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), output)


def self_timed(command: list[object], text: str = "", repeats: int = REPEATS) -> Run:
    """The fastest run of a command that prints its own time and its outcome."""
    runs = [execute(command, text) for _ in range(repeats)]
    return min(
        (Run(seconds, run.megabytes, outcome) for run in runs for seconds, outcome in [json.loads(run.outcome)]),
        key=lambda r: r.seconds,
    )


def ours(*arguments: object, repeats: int = REPEATS) -> Run:
    return self_timed([sys.executable, HERE / "jobs.py", *arguments], repeats=repeats)


def present(program: str | None, name: str) -> bool:
    if not (program and shutil.which(program)):
        print(f"{name} is not installed: skipped", file=sys.stderr)
    return bool(program and shutil.which(program))


def peer(options: argparse.Namespace, *job: object) -> Run | None:
    """A job of peers.py."""
    has_them = present(options.peers_python, "the environment of the peers")
    return self_timed([options.peers_python, HERE / "peers.py", *job], repeats=1) if has_them else None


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


def agree(mine: Outcome, theirs: Outcome, tolerance: float) -> bool:
    if isinstance(mine, list):
        return all(agree(a, b, tolerance) for a, b in zip(mine, theirs, strict=True))
    if mine is None or theirs is None:
        return True
    return (
        mine == theirs
        if isinstance(mine, int)
        else math.isclose(float(mine), float(theirs), rel_tol=tolerance, abs_tol=1e-300)
    )


def row(job: str, mine: Run, peer_name: str = "", peer: Run | None = None, tolerance: float = 1e-14) -> None:
    if peer and not agree(mine.outcome, peer.outcome, tolerance):
        sys.exit(f"{job}: the results differ")
    theirs = (
        f"{peer_name} {peer.seconds:.3g} s, {peer.megabytes:.0f} MB | {mine.seconds / peer.seconds:.2g}"
        if peer
        else " | "
    )
    print(f"| {job} | {mine.seconds:.3g} s, {mine.megabytes:.0f} MB | {theirs} |", flush=True)


def saved_cubic(folder: Path) -> Path:
    """The cubic oscillator to order 300, unless an earlier row has left it."""
    if not (folder / "300").exists():
        ours("coefficients", 300, folder / "300", repeats=1)
    return folder / "300"


def coefficient_rows(folder: Path, options: argparse.Namespace) -> None:
    row("cubic coefficients, order 300", ours("coefficients", 300, folder / "300"), "GP", gp(300, REPEATS))
    if options.full:
        half = ours("coefficients", 500, folder / "500", repeats=1)
        row("order 500", half, "GP", gp(500, 1))
        whole = ours("coefficients", 1000, folder / "1000", repeats=1)
        row(f"order 1000; time grows like K^{math.log2(whole.seconds / half.seconds):.1f}", whole)
        limit = ours("strong_limit", folder / "1000", repeats=1)
        row(f"g = ∞ from order 1000: {limit.outcome}", limit)


def zeeman_rows(folder: Path, options: argparse.Namespace) -> None:
    for order in (60, 100) if options.full else (60,):
        row(f"`zeeman` coefficients, order {order}", ours("zeeman", order, repeats=1))


def hamiltonian_rows(folder: Path, options: argparse.Namespace) -> None:
    for kind, order, job in HAMILTONIANS:
        theirs = peer(options, "pymablock", kind, order)
        row(f"{job}, order {order}", ours("hamiltonian", kind, order), "pymablock", theirs, 1e-9)
    plain = ours("bender_wu", 44, repeats=1)
    row("two oscillators with g x²y², order 44", ours("two_oscillators", 44), "Bender and Wu in `mpq`", plain)
    row("the same, order 100", ours("two_oscillators", 100, repeats=1))
    large, small = (ours("hamiltonian", "chain", 30, size, repeats=1)._replace(outcome=None) for size in (10**6, 10**5))
    row("a sparse matrix of size 10⁶, order 30", large, "of size 10⁵", small)


def exact_rows(folder: Path, options: argparse.Namespace) -> None:
    ours("saved_quartic", 200, series := folder / "quartic", repeats=1)
    terms = ",".join(json.loads(series.read_text())["coefficients"])
    for half in (45, 75):
        script = (
            f"s = Ser([{terms}][1..{2 * half + 1}], x, {2 * half + 1}); gettime(); "
            f"q = denominator(bestapprPade(s, {half})); "
            f'printf("[%f, %d]", gettime() / 1000., numerator(pollead(q) / polcoef(q, 0)) % {MODULUS})'
        )
        theirs = self_timed(["gp", "-q", "-s", "4G"], script, 1) if present("gp", "PARI/GP") else None
        row(
            f"exact Padé [{half}/{half}] of the quartic",
            ours("exact_operation", "pade", series, 2 * half),
            "GP",
            theirs,
        )
    orders = dict.fromkeys(("quotient", "exp", "log", "compose", "reverted"), 200) | {
        "algebraic": 61,
        "differential": 62,
    }
    for name, order in orders.items():
        mine, theirs = ours("exact_operation", name, series, order), peer(options, "flint", name, series, order)
        row(f"{name}, order {order}", mine, "python-flint", theirs)
    row("P₃₀ with symbolic α and β", ours("symbolic_polynomial", 30))


def zero_rows(folder: Path, options: argparse.Namespace) -> None:
    series, flint = saved_cubic(folder), options.peers_python
    for order in (60, 300):
        (folder / f"{order}.pol").write_text(execute([sys.executable, "-c", WRITE_POLYNOMIAL, series, order]).outcome)
    small, large, solver = ours("zeros", series, 60), ours("zeros", series, 300), mpsolve(folder / "300.pol")
    row("all zeros of P′₆₀, 30 digits", small, "`polyroots`", ours("polyroots", series, 60, repeats=1))
    row("the same", small, "MPSolve", mpsolve(folder / "60.pol"))
    row("all zeros of P′₃₀₀", large, "MPSolve", solver)
    if present(flint, "python-flint"):
        row("the same", large, "python-flint", self_timed([flint, "-c", FLINT, folder / "300.pol"], repeats=1))
    row('ρ₃₀₀ by `"stationary"`, and its sum', ours("stationary", series), "MPSolve", solver)


def sum_rows(folder: Path, options: argparse.Namespace) -> None:
    series = saved_cubic(folder)
    peer = "`mpmath.pade`", ours("pade", series)
    for method in ("odm-pade", "auto"):
        for g in ("1", "-1"):
            row(f'`"{method}"` at order 150, g = {g}', ours("first_sum", series, method, g), *peer)
    for kind, phase in (("real", 0), ("complex", 2)):
        row(f'`"odm-pade"`, each further {kind} g', ours("further_sums", series, phase), *peer)


def curve_rows(folder: Path, options: argparse.Namespace) -> None:
    """The tolerances are just above what Borel–Padé misses by at g = 10, the strongest coupling."""
    short, long = (("Borel–Padé in mpmath", ours("borel_pade_curve", order, COUPLINGS)) for order in (8, 30))
    row(f"{COUPLINGS} couplings, bare quartic at order 8", ours("curve", 8, "bare", COUPLINGS), *short, 0.12)
    row("the same through `function`", ours("function_curve", COUPLINGS), *short, 0.12)
    many = short[1]._replace(seconds=50 * short[1].seconds, outcome=None)
    row(
        f"{50 * COUPLINGS} couplings through `function`", ours("function_curve", 50 * COUPLINGS), "50 times that:", many
    )
    million = (ours(job, 10**6) for job in ("function_curve", "polynomial_values"))
    row("a million", next(million), "`np.polyval` of degree 19", next(million))
    row("200 couplings, quartic at order 30, `digits=10`", ours("curve", 30, "all", COUPLINGS, 10), *long, 2e-3)
    row("the same with all its digits", ours("curve", 30, "all", COUPLINGS), *long, 2e-3)


def long_curve_rows(folder: Path, options: argparse.Namespace) -> None:
    many, fewer = (ours("long_curve", count, repeats=1) for count in (100_000, 10_000))
    row("each of 100 000 couplings at order 8", many, "each of 10 000", fewer)


def new_series_rows(folder: Path, options: argparse.Namespace) -> None:
    archive = subprocess.run(["git", "archive", RELEASE[1], "symodm"], cwd=HERE.parent, capture_output=True)
    if not archive.returncode:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder)
    shutil.copy(HERE / "problems.py", folder)
    old = [sys.executable, shutil.copy(HERE / "jobs.py", folder), "new_series"]
    for kind, job in NEW_SERIES.items():
        # The times are close and short, so the two take turns: a change of load then meets both.
        mine, peers = [], []
        for _ in range(2 * REPEATS):
            mine.append(ours("new_series", kind, repeats=1))
            peers += [] if archive.returncode else [self_timed([*old, kind, RELEASE[0]], repeats=1)]
        row(job, min(mine), f"symodm {RELEASE[0]}", min(peers, default=None))


def float_rows(folder: Path, options: argparse.Namespace) -> None:
    for order in (30, 50):
        floats, fractions = (ours("beyond_the_radius", kind, order) for kind in ("floats", "fractions"))
        row(f"floats to order {order}, beyond their radius", floats, "the same as fractions", fractions)


def covariance_rows(folder: Path, options: argparse.Namespace) -> None:
    noisy, exact = (ours("correlated", noise) for noise in (1e-4, 0))
    row("30 coefficients with a covariance", noisy, "the same, exact", exact)


def digit_rows(folder: Path, options: argparse.Namespace) -> None:
    mine, peer = ours("euler", DIGITS, repeats=1), ours("euler_integral", DIGITS, repeats=1)
    row(f"{DIGITS} digits of Euler's series at g = 1", mine, "`mpmath.quad`", peer)


def reading_rows(folder: Path, options: argparse.Namespace) -> None:
    row("reading 5000 rows, 5 MB", ours("reading", 5000), "500 rows", ours("reading", 500))


GROUPS = {
    "coefficients": coefficient_rows,
    "zeeman": zeeman_rows,
    "hamiltonians": hamiltonian_rows,
    "exact": exact_rows,
    "zeros": zero_rows,
    "sums": sum_rows,
    "curves": curve_rows,
    "long-curves": long_curve_rows,
    "new-series": new_series_rows,
    "floats": float_rows,
    "covariance": covariance_rows,
    "digits": digit_rows,
    "reading": reading_rows,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--full", action="store_true")
    parser.add_argument("--only", action="append", choices=GROUPS, help="this group of rows alone; may repeat")
    parser.add_argument("--peers-python", help="a Python that has python-flint and pymablock")
    options = parser.parse_args()
    print("| job | symodm | peer | ratio of times |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        for group in options.only or GROUPS:
            GROUPS[group](Path(name), options)


if __name__ == "__main__":
    main()
