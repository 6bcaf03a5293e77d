"""The timed jobs. Each runs in a process of its own, so that no cache is warm and its peak memory is its own.

python benchmarks/jobs.py NAME [ARGUMENT ...]     prints JSON: seconds, and what was computed
"""

import gc
import io
import json
import math
import sys
import time
from fractions import Fraction
from itertools import product

import mpmath
import numpy as np
import problems
import sympy
from gmpy2 import mpq

import symodm as so

MODULUS = 2**61 - 1


def timed(work):
    gc.collect()  # or the work may pay for a full collection that the imports have made due
    start = time.perf_counter()
    outcome = work()
    return time.perf_counter() - start, outcome


def loaded(path):
    so.resum(so.models.quartic(3), "1/100")  # loads the modules, which is no part of any job
    return so.read_series(path)


def coefficients(order, path):
    so.models.cubic(1)
    seconds, s = timed(lambda: so.models.cubic(int(order)))
    s.save(path)
    return seconds, int(s.coefficients[-1].p) % MODULUS


def zeros(path, order):
    s = loaded(path)
    seconds, found = timed(lambda: so.zeros(s, int(order), derivative=True, digits=30))
    return seconds, mpmath.nstr(found[0].real, 25)


def polyroots(path, order):
    terms = so.polynomial(loaded(path), int(order)).diff().all_coeffs()
    with mpmath.workdps(30):
        with mpmath.workdps(100):
            values = [mpmath.mpf(c.p) / c.q for c in terms]
        seconds, found = timed(lambda: mpmath.polyroots(values, maxsteps=500, extraprec=200))
    return seconds, mpmath.nstr(max(z.real for z in found), 25)


def stationary(path):
    s = loaded(path)
    seconds, r = timed(lambda: so.resum(s, 1, so.ODM(rho="stationary")))
    return seconds, mpmath.nstr(r.rho.real, 25)


def pade(path):
    with mpmath.workdps(300):
        values = [mpmath.mpf(c.p) / c.q for c in loaded(path).coefficients[:151]]
        return timed(lambda: mpmath.pade(values, 75, 75))[0], None


def first_sum(path, method, g):
    s = loaded(path).truncate(150)
    return timed(lambda: so.resum(s, g, method))[0], None


def further_sums(path, phase):
    s = loaded(path).truncate(150)
    so.resum(s, 1, "odm-pade")
    couplings = [so.polar(f"{k}/3", phase) for k in range(4, 44)]
    return timed(lambda: so.resum(s, couplings, "odm-pade"))[0] / len(couplings), None


def strong_limit(path):
    s = loaded(path)
    seconds, r = timed(lambda: so.resum(s, so.oo))
    truth = so.reference.energy(3, so.oo, digits=r.digits + 20)
    return seconds, f"{r.digits} digits claimed, {int(-mpmath.log10(abs(r.value - truth)))} decimals correct"


def zeeman(order):
    so.models.zeeman(1)
    return timed(lambda: so.models.zeeman(int(order)))[0], None


def saved_quartic(order, path):
    so.models.quartic(int(order)).save(path)
    return 0, None


def exact_operation(operation, path, order):
    s = loaded(path).truncate(int(order))
    shifted = s - s[0]
    other = shifted + 1
    so.algebraic([1, 2, 3]), so.differential([1, 2, 3]), so.pade([1, 2, 3])
    work = {
        "quotient": lambda: other / s,
        "exp": shifted.exp,
        "log": s.log,
        "compose": lambda: s.compose(shifted),
        "reverted": shifted.reverted,
        "algebraic": lambda: so.algebraic(s, 2),
        "differential": lambda: so.differential(s, 2, s.order),
        "pade": lambda: so.pade(s),
    }[operation]
    seconds, found = timed(work)
    if operation == "pade":
        return seconds, int(found.denominator.LC().p) % MODULUS
    return seconds, int(found[-1].p) % MODULUS if isinstance(found, so.Series) else None


def symbolic_polynomial(order):
    s = so.Series(so.models.quartic(int(order)), alpha=sympy.Symbol("alpha"), beta=sympy.Symbol("beta"))
    so.polynomial(s, 1)
    return timed(lambda: so.polynomial(s, s.order))[0], None


def hamiltonian(kind, order, *size):
    """The coefficients of the lowest level from order 1 on, as floats. A degenerate one gives their sums."""
    so.models.hamiltonian([[0, 0], [0, 1]], [[0, 1], [1, 0]], 2)
    *operators, states = getattr(problems, kind)(*map(int, size))
    seconds, levels = timed(lambda: [so.models.hamiltonian(*operators, int(order), n) for n in range(states)])
    return seconds, [float(sum(s[k] for s in levels)) for k in range(1, int(order) + 1)]


def two_oscillators(order):
    x, y = sympy.symbols("x y")
    so.models.potential(x**2 + y**2 + x**4, (x, y), 1)
    seconds, s = timed(lambda: so.models.potential((x**2 + y**2) / 2 + x**2 * y**2, (x, y), int(order)))
    return seconds, int(s.coefficients[-1].p) % MODULUS


def bender_wu(order):
    """The same by the plain recurrence for the polynomials of the wave function, in x² and y²."""

    def work():
        states, energies = [{(0, 0): mpq(1)}], [mpq(1)]
        for k in range(1, int(order) + 1):
            new = {}
            for i, j in product(range(2 * k, -1, -1), repeat=2):
                total = (i + 1) * (2 * i + 1) * new.get((i + 1, j), 0) + (j + 1) * (2 * j + 1) * new.get((i, j + 1), 0)
                if (i, j) == (0, 0):
                    energies.append(-total)
                    continue
                total += sum(energies[m] * states[k - m][i, j] for m in range(1, k) if (i, j) in states[k - m])
                if total := total - states[-1].get((i - 1, j - 1), 0):
                    new[i, j] = total / (2 * (i + j))
            states.append(new)
        return energies[-1]

    seconds, last = timed(work)
    return seconds, int(last.numerator) % MODULUS


def curve(order, knowledge, count, digits=None):
    """The quartic oscillator at g = 1/20, 2/20, … A bare series has its coefficients and nothing else."""
    so.resum(so.models.cubic(3), "1/100")
    s = so.models.quartic(int(order))
    s = so.Series(s.coefficients) if knowledge == "bare" else s
    couplings = [f"{k + 1}/20" for k in range(int(count))]
    seconds, results = timed(lambda: so.resum(s, couplings, digits=digits and int(digits)))
    return seconds, [float(r) for r in results]


def function_curve(count):
    """The bare quartic at order 8 as a function, with its set-up, at so many couplings from 1/20 to 10."""
    so.function(so.models.cubic(3), (1, 2))
    s, couplings = so.Series(so.models.quartic(8).coefficients), np.linspace(0.05, 10, int(count))
    seconds, values = timed(lambda: so.function(s, (0.05, 10))(couplings))
    return seconds, values.tolist() if len(values) < 1000 else None


def polynomial_values(count):
    couplings = np.linspace(0.05, 10, int(count))
    return timed(lambda: np.polyval(np.ones(20), couplings))[0], None


def long_curve(count):
    """The time for each coupling, of the bare quartic at order 8 from g = 0 to 10."""
    so.resum(so.models.cubic(3), "1/100")
    s, couplings = so.Series(so.models.quartic(8).coefficients), [10 * (k + 1) / int(count) for k in range(int(count))]
    return timed(lambda: so.resum(s, couplings))[0] / len(couplings), None


def new_series(kind, release=None):
    """The time for one sum, as a mean over ten series of one kind that differ in their level or in the unit of g."""
    assert so.__version__ == (release or so.__version__)
    so.resum(so.models.cubic(3), "1/100")

    def bare(terms, unit=1):
        return so.Series([c / unit**k for k, c in enumerate(terms)])

    quartic = so.models.quartic
    make = {
        "units": lambda n: bare(quartic(8).coefficients, n),
        "levels": lambda n: bare(quartic(8, n).coefficients),
        "models": lambda n: quartic(8, n),
        "convergent": lambda n: bare([Fraction((-4) ** k * (k + 2), k**3 + n) for k in range(9)]),
        "longer": lambda n: bare(quartic(12).coefficients, Fraction(1, n)),
    }[kind]
    series = list(map(make, range(1, 11)))
    return timed(lambda: [so.resum(s, "1/10") for s in series])[0] / len(series), None


def beyond_the_radius(kind, order):
    """The time for one sum at 2.5 radii, as a mean over five convergent series that obey no simple equation."""
    so.resum([1, "1/2", "1/5", "1/7", "1/11", "1/13", "1/17"], "1/100")
    g, one = (so.Series(c + [0] * (int(order) + 1 - len(c))) for c in ([0, 1], [1]))
    half, root = Fraction(1, 2), (one + g + g * g) ** Fraction(1, 2)
    series = (
        root * (g / (g + 3)).exp(),
        (one + (one + g).log() / 3) ** half,
        (root + (one + g / 2).log()) ** half,
        1 / (one + (one + g) ** Fraction(1, 3) + g * g / 7),
        ((one + g).log() / (g + 2)).exp() + root,
    )
    number = {"floats": float, "fractions": Fraction}[kind]
    lists = [[number(Fraction(c.p, c.q)) for c in s.coefficients] for s in series]
    return timed(lambda: [so.resum(terms, "5/2") for terms in lists])[0] / len(lists), None


def correlated(noise):
    """The time for one sum of 30 coefficients with this relative noise, as a mean over three series."""
    so.resum(so.models.cubic(3), "1/100")
    rng, orders = np.random.default_rng(0), np.arange(30)
    correlations = 0.7 ** abs(orders[:, None] - orders)

    def measured(terms):
        exact = np.array(terms, float)
        covariance = float(noise) ** 2 * np.outer(exact, exact) * correlations
        values = exact * (1 + float(noise) * np.linalg.cholesky(correlations) @ rng.normal(size=30))
        return so.Series(values, covariance=covariance) if float(noise) else so.Series(terms)

    lists = *(so.models.quartic(29, n).coefficients for n in (0, 1)), [Fraction((-3) ** k, k**3 + 2) for k in range(30)]
    return timed(lambda: [so.resum(measured(terms), "1/4") for terms in lists])[0] / len(lists), None


def borel_pade_curve(order, count):
    """The same by the textbook: one Padé approximant to the Borel transform, and one integral for each g."""
    terms, half = so.models.quartic(int(order)).coefficients, int(order) // 2

    def work():
        with mpmath.workdps(30 + 2 * half):
            transform = [mpmath.mpf(c.p) / c.q / math.factorial(k) for k, c in enumerate(terms)]
            top, bottom = (p[::-1] for p in mpmath.pade(transform, int(order) - half, half))

        def integral(g):
            return mpmath.quad(
                lambda t: mpmath.exp(-t) * mpmath.polyval(top, g * t) / mpmath.polyval(bottom, g * t), [0, mpmath.inf]
            )

        with mpmath.workdps(30):
            return [float(integral(mpmath.mpf(k + 1) / 20)) for k in range(int(count))]

    return timed(work)


def euler(digits):
    so.resum(so.models.cubic(3), "1/100")
    s = so.Series([(-1) ** k * math.factorial(k) for k in range(11)])
    seconds, r = timed(lambda: so.resum(s, 1, digits=int(digits)))
    return seconds, decimals(r.value, int(digits))


def euler_integral(digits):
    with mpmath.workdps(int(digits)):
        seconds, value = timed(lambda: mpmath.quad(lambda t: mpmath.exp(-t) / (1 + t), [0, mpmath.inf]))
    return seconds, decimals(value, int(digits))


def decimals(x, digits):
    """All but the last three, as an integer."""
    with mpmath.workdps(digits + 10):
        return int(x * 10 ** (digits - 3))


def reading(rows):
    text = "k,E\n" + "".join(f"{k},{(-1) ** k * (k + 7) ** 300}/{k + 3}\n" for k in range(int(rows)))
    so.read_series(io.StringIO("1 2"))
    return timed(lambda: so.read_series(io.StringIO(text)))[0], None


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
