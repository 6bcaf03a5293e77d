"""At a release, this writes pickles_<version>.pickle beside itself. An argument stands in for the version.

For an object of each public type, the file holds its own pickle and what that release said about it, in plain types.
"""

import math
import pickle
import sys
import warnings
from pathlib import Path

import mpmath
import sympy

import symodm as so

_FIELDS = """value error converged digits method order rho alpha beta form g reason limited_by notes confidence
ambiguity slope exponent action b amplitude growth mu correction points C rate frequency phase bound crossing lam sigma
lower upper premise numerator denominator polynomials prefactor coefficients uncertainties forms values modulus angle
mapping conformal side degree uncertainty average args spare interval"""


def things():
    quartic, cubic, N = so.models.quartic(8), so.models.cubic(8), sympy.Symbol("N", positive=True)
    for method in ("odm", "odm-pade", "pade", "weniger", "levin"):
        yield method, so.resum(quartic, "1/2", method)
    yield "conformal", so.resum(quartic, 1, so.Borel(conformal=True))
    yield "plain borel", so.resum(quartic, "1+i", so.Borel(conformal=False))
    yield "lower side", so.resum([math.factorial(k) for k in range(6)], 1, "borel", digits=8, side=-1)
    yield "one sign", so.resum([abs(c) for c in quartic.coefficients], "1/5", "odm-pade")
    yield "named rule", so.resum(cubic, so.oo, so.ODM("stationary"), order=6)
    yield "own rule", so.resum(cubic, 1, so.ODM(lambda k: 16 / k, "shifted"))
    yield "own mapping", so.resum(quartic, 1, so.ODMPade(mapping=so.lam * (1 + so.lam / 4) / (1 - so.lam) ** 2))
    yield "form", so.resum(cubic, so.polar(5, "3.5"))
    yield "uncertain", so.resum(["0", "-1", "1", "-0.42250(5)", "0.35107(5)", "-0.37653(5)"], 1)
    yield "even", so.resum([c for x in quartic.coefficients for c in (x, 0)], "1/2+i", "odm-pade")
    yield "convergent", so.resum([sympy.Rational((-1) ** k, k + 1) for k in range(9)], 2, "pade")
    yield "not converged", so.resum(quartic, 1, digits=30)
    yield "at zero", so.resum(quartic, 0)
    yield "by hand", so.Result(mpmath.mpf(1) / 3, mpmath.mpf("0.01"), True, "borel", 7)
    read = so.resum(quartic, 2)
    yield "history", read.history
    yield "history read", read
    yield "step", read.history[3]
    yield "table", so.resum(quartic.truncate(4), [1, "1+i"])
    yield "sweep", so.sweep({"ground": quartic.truncate(4)}, [1, 2])
    yield "compare", so.compare(quartic, so.oo, 4, ["odm-pade", "pade"])
    yield "strong", so.strong_coupling(cubic, 4)
    yield "strong coefficient", so.strong_coupling(quartic, 2)[1]
    yield "zero", so.find_zero([0, -1, 1, "-1/2", "1/4", "-1/8", "1/16"], 1.5)
    yield "law", so.large_order(so.models.quartic(12))
    yield "crossings", so.branch_points(so.models.cubic(20))
    yield "rho fit", so.fit_rho(so.models.cubic_integral(24))
    yield "error fit", so.fit_error(so.models.cubic(30))
    yield "domain", so.convergence_domain(so.models.cubic(30))
    yield "series", cubic
    yield "symbolic series", so.Series([1, N, sympy.besselj(0, 2), "0.25(3)"], beta="1/3", action=N)
    yield "coupling", so.polar(sympy.sqrt(2), 9 * sympy.pi / 8)
    yield "saddle", so.critical_mu("5/2", 50)
    yield "pade approximant", so.pade(quartic, 2, 2)
    yield "ODM", so.ODM("mixed", "shifted")
    yield "ODMPade", so.ODMPade("1/40")
    yield "Borel", so.Borel(2, True)
    yield "error", so.SymodmError("a message")
    yield "warning", so.ConvergenceWarning("a reason")
    euler = [(-1) ** k * math.factorial(k) for k in range(9)]
    valued = so.Series(quartic.coefficients).with_value(2, "0.95156847(1)")
    yield "algebraic", so.resum(so.models.quartic(14), so.oo, "odm-algebraic")
    yield "algebraic in g", so.resum([math.comb(2 * k, k) // (k + 1) for k in range(12)], -1, "odm-algebraic")
    yield "meijer-g", so.resum(quartic, 1, "meijer-g")
    yield "borel", so.resum(quartic.coefficients, 1, "borel")
    yield "two cuts", so.resum([c * (1 + sympy.Rational(-1, 2) ** k) for k, c in enumerate(euler)], 1, "borel", side=1)
    pair = [math.perm(2 * k, k) * int(((-1 + 1j) ** k).real) for k in range(8)]
    yield "pair", so.resum(pair, 1, "borel")
    yield "principal value", so.resum(list(map(abs, euler)), "1/5", side=0)
    yield "valued", so.resum(valued.truncate(3), 1)
    yield "valued in g", so.resum(valued.truncate(4), 1, "pade")
    yield "odd coefficient", so.resum([c * (9 if k == 5 else 1) for k, c in enumerate([*euler, -362880])], "1/10")
    yield "shifted", so.resum(quartic + 3, 100)
    yield "68%", so.resum(quartic, 1).at_confidence(0.68)
    yield "derived", so.resum(quartic, 1) / so.resum(quartic, "1+i")
    yield "algebraic coefficient", so.strong_coupling(so.models.quartic(16), 2)[1]
    yield "singularities", so.borel_singularities(so.models.quartic(12))
    yield "bounds", so.bounds(quartic, "1/10")
    yield "algebraic approximant", so.algebraic([1, 1, 2, 5, 14, 42, 132])
    yield "shifted series", so.Series(so.models.cubic(4), action=[1, "1+i"]).with_value(so.oo, "0.37(1)") + 2
    yield "bounded beta", quartic + so.models.quartic(8, 1)
    yield "known value", valued.values[0]
    yield "uncertain coupling", so.polar("2.0(1)", 1)
    yield "series that ends", so.Series([1, 2, 0], exact=True)
    yield "below the cut", so.resum(quartic, complex(-1, -0.0))
    yield "ODMAlgebraic", so.ODMAlgebraic(3)
    yield "differential equation", so.differential([1, -1, 2, -6, 24, -120, 720])
    yield "limit", so.limit([1 + sympy.Rational(1, n) for n in range(1, 9)])
    yield "prediction", so.predict(quartic, 2)
    yield "function", so.function(quartic, (0, so.oo))
    try:
        quartic[9]
    except IndexError as error:
        yield "beyond the series", error


def described(x):
    """All that a user can read of an object but the history of a Result, in plain types and with every bit."""
    if isinstance(x, (mpmath.mpf, mpmath.mpc)):
        return [tuple(map(int, part)) for part in getattr(x, "_mpc_", None) or [x._mpf_]]
    if not type(x).__module__.startswith("symodm") or isinstance(x, sympy.Basic):
        return list(map(described, x)) if isinstance(x, (list, tuple)) else str(x)
    record = {name: described(getattr(x, name)) for name in _FIELDS.split() if hasattr(x, name)}
    if hasattr(x, "at_confidence") and hasattr(x, "error"):
        record["one sigma"] = described(x.at_confidence(0.68).error)
    if isinstance(x, list):
        record["items"] = list(map(described, x))
        record["labels"] = [str(row.get("series", row.get("n"))) for row in x.rows()]
    return record


def histories(thing):
    parts = thing if isinstance(thing, list) else [thing, *getattr(thing, "__dict__", {}).values()]
    results = [part for part in parts if isinstance(part, so.Result)]
    return [[(step.order, complex(step.value), complex(step.rho or 0)) for step in r.history] for r in results]


if __name__ == "__main__":
    warnings.simplefilter("ignore", so.ConvergenceWarning)
    [version] = sys.argv[1:] or [so.__version__]
    saved = {
        name: (pickle.dumps(thing, 4), repr(thing), described(thing), histories(thing)) for name, thing in things()
    }
    Path(__file__).with_name(f"pickles_{version}.pickle").write_bytes(pickle.dumps(saved, 4))
