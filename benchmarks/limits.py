"""What the costly calls need, against what they say they need. For Linux.

    python benchmarks/limits.py memory [WORD]    each estimate beside the measured peak: within a factor of two?
    python benchmarks/limits.py limits [WORD]    each stated limit under `ulimit -v 4000000`, on a terminal

A call at a limit must finish, be refused, or show progress and then stop on Ctrl-C. WORD picks the calls that hold it.
Times are processor times, so other work on the machine does not change the verdicts.
"""

import json
import os
import pty
import resource
import select
import signal
import subprocess
import sys
from pathlib import Path

CAP_BYTES = 4_000_000 * 1024
SILENT_SECONDS = 8

SETUP = """
import sys, json, math, time, sympy, symodm as so
from symodm.models import *
from symodm import reference
x, r, g, n, l, d, a = sympy.symbols("x r g n l d a")
yukawa, hulthen = (1 - sympy.exp(-g * r)) / r, 1 / r - g / (sympy.exp(g * r) - 1)
potential(1 - sympy.cos(x), x, 2, n)
so.resum(cubic(3), 1)
def erratic(order):
    return so.Series([(-1) ** k * math.factorial(k) * (k**3 + 7) // (k + 2) + k * k for k in range(order + 1)])
euler = so.Series([(-1) ** k * math.factorial(k) for k in range(11)])
"""
MEASURE = """
def held(field):
    return 1024 * next(int(line.split()[1]) for line in open("/proc/self/status") if line.startswith(field))
needs = [0]
for name, module in list(sys.modules.items()):
    if name.startswith("symodm") and hasattr(module, "require"):
        module.require = lambda bytes_at, size, *names: needs.append(bytes_at(size))
before, start = held("VmRSS"), time.process_time()
{call}
print(json.dumps([max(needs), held("VmHWM") - before, time.process_time() - start]))
"""
ATTEMPT = """
print(flush=True)
try:
    {call}
    print("finishes")
except so.SymodmError as error:
    print("refused:", error)
except KeyboardInterrupt:
    print("shows progress, and stops on Ctrl-C")
"""

MODERATE = [
    "cubic(400)",
    "cubic(250, 1000000)",
    "quartic(500)",
    "oscillator(8, 200, 30)",
    "oscillator(99, 20)",
    "oscillator(100, 30, 1000000)",
    "integral(100, 1000)",
    "integral(3, 5000)",
    "zeeman(60)",
    "stark(150)",
    "cubic(50, n)",
    "oscillator(30, 12, n)",
    "potential(x**2 / 2 + x**3 + x**4, x, 150)",
    "potential(1 - sympy.cos(x), x, 150)",
    "potential(x**2 / 2 + x**4, x, 30, n, dimension=d, l=l)",
    "potential(x**2 / 2 + x**4 + a * x**6, x, 36, n)",
    "coulomb(yukawa, r, g, 200)",
    "coulomb(g * r, r, g, 250, 3, 2)",
    "coulomb(hulthen, r, g, 32, n, l)",
    "wavefunction(x**2 / 2 + x**4, x, 130)",
    "so.resum(erratic(150), 1)",
    "so.resum(erratic(600), 1)",
    "so.resum(integral(4, 200), 1)",
    "so.resum(euler, 1, digits=1000)",
    "so.resum(quartic(8), range(1, 20001))",
    "reference.energy(3, 1, digits=900)",
    "reference.energy(4, 1, digits=3000)",
    "reference.energy(10, -1, 5, 300)",
    "reference.integral(4, '1e-9', 500)",
]
AT_THE_LIMITS = [
    *(f"{model}(5000)" for model in ("cubic", "quartic", "zeeman", "stark", "cubic_integral")),
    "cubic(1500)",
    "zeeman(150)",
    "cubic(5000, 1000000)",
    "cubic(5000, n)",
    "cubic(150, n)",
    "oscillator(99, 500)",
    "oscillator(100, 5000)",
    "oscillator(100, 100, 1000000)",
    "oscillator(99, 5000, n)",
    "oscillator(99, 15, n)",
    "oscillator(99, 3, n)",
    "oscillator(100, 7, n, dimension=d, l=l)",
    "oscillator(100, 5000, 1000000, dimension=1000000, l=1000000)",
    "integral(100, 5000)",
    "integral(99, 5000)",
    "potential(1 - sympy.cos(x), x, 5000)",
    "potential(1 - sympy.cos(x), x, 600)",
    "potential(x**2 / 2, x, 5000)",
    "potential(x**2 / 2 + x**100, x, 5000)",
    "potential(x**2 / 2 + a * x**4 + x**6, x, 5000, n, dimension=d, l=l)",
    "coulomb(yukawa, r, g, 5000)",
    "coulomb(hulthen, r, g, 600)",
    "coulomb(hulthen, r, g, 5000, n, l)",
    "coulomb(g * r**100, r, g, 5000, 1000000, 1000000)",
    "coulomb(g / r**2, r, g, 5000)",
    "wavefunction(x**2 / 2 + x**4, x, 5000)",
    "wavefunction(x**2 / 2 + x**4, x, 5000, 1000)",
    "so.resum(erratic(5000), 1)",
    "so.resum(erratic(1500), 1)",
    "so.resum(euler, 1, digits=100000)",
    "so.resum(euler, 1, digits=5000)",
    "so.resum(quartic(8), range(1, 100001))",
    "reference.energy(3, 1, digits=100000)",
    "reference.energy(4, '1e-20', digits=100000)",
    "reference.energy(100, 1, 500)",
    "reference.energy(99, 1, 500, 100000)",
    "reference.energy(4, '1@1000')",
    "reference.integral(99, 1, 100000)",
    "reference.integral(3, so.oo, 100000)",
    "reference.integral(4, '1e-9', 100000)",
    "reference.integral(4, '1e-9', 1000)",
]


def memory(call: str) -> tuple[bool, str]:
    output = subprocess.run([sys.executable, "-c", SETUP + MEASURE.format(call=call)], capture_output=True, text=True)
    if output.returncode:
        return False, output.stderr[-300:]
    estimate, peak, seconds = json.loads(output.stdout)
    ratio = estimate / peak
    return 0.5 <= ratio <= 2, f"{seconds:.1f} s, {peak / 1e6:.0f} MB, estimate {ratio:.2f} times that"


def limits(call: str) -> tuple[bool, str]:
    screen, terminal = pty.openpty()
    command = [sys.executable, "-c", SETUP + ATTEMPT.format(call=call)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, bufsize=0, preexec_fn=confine) as process:
        process.stdout.readline()
        start, shown = seconds_used(process.pid), b""
        while not select.select([process.stdout], [], [], 0.05)[0]:
            if (seconds := seconds_used(process.pid) - start) > SILENT_SECONDS:
                process.kill()
            elif not shown and select.select([screen], [], [], 0)[0]:
                shown = os.read(screen, 1000)
                process.send_signal(signal.SIGINT)
        seconds, outcome = seconds_used(process.pid) - start, process.stdout.read().decode().strip()
    os.close(screen), os.close(terminal)
    return process.returncode == 0, f"{seconds:.1f} s, {outcome or f'silent or aborted ({process.returncode})'}"


def confine() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES))
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def seconds_used(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def main(kind: str, word: str = "") -> int:
    check, calls = {"memory": (memory, MODERATE), "limits": (limits, AT_THE_LIMITS)}[kind]
    failures = 0
    for call in (call for call in calls if word in call):
        passed, outcome = check(call)
        failures += not passed
        print(f"| `{call}` | {outcome} | {'' if passed else 'FAILED'} |", flush=True)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 1 else __doc__)
