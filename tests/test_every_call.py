"""Every public call, over every kind of input, under settings of the process in which any stray operation shows.

They are a narrow gmpy2 context with all its traps, odd print options of numpy, and a locale with a decimal comma.

`CALLS` has an entry for each public name. An entry takes `s` if the call takes a series, and `x` if it takes a number.
The first test holds the table to the signatures, so a new call cannot stay out of it.
"""

import decimal
import inspect
import io
import locale
import math
import operator
import re
import warnings
from contextlib import contextmanager, suppress
from decimal import Decimal
from fractions import Fraction
from functools import cache

import gmpy2
import mpmath
import numpy as np
import pandas as pd
import pytest
import sympy
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import symodm as so
from symodm._result.ufuncs import METHODS

K = 9
#: A Stieltjes series that no other test sums, so that no cache holds it.
TERMS = [(-1) ** k * math.factorial(k) * (k + 3) for k in range(K + 1)]
#: One that is singular at 5/4, and one with two actions of one modulus.
CONVERGENT = [Fraction(4, 5) ** k * (1 + Fraction(1, k + 1) ** 7) for k in range(K + 1)]
PAIR = [math.factorial(k) * (k + 2 + (-1) ** k) for k in range(14)]
N, t, r = sympy.symbols("N t r")
POLYNOMIAL = sum(c * t**k for k, c in enumerate(TERMS))


def odd_context():
    traps = ("inexact", "overflow", "underflow", "invalid", "erange", "divzero")
    settings = {"precision": 3, "round": gmpy2.RoundUp, "emin": -9, "emax": 9, "allow_complex": True}
    return gmpy2.context(**settings, rational_division=True, **{f"trap_{name}": True for name in traps})


@contextmanager
def odd_settings():
    printing = np.printoptions(legacy="1.13", precision=2, suppress=True, floatmode="fixed", sign="+")
    before = locale.setlocale(locale.LC_NUMERIC)
    try:
        locale.setlocale(locale.LC_NUMERIC, comma_locale() or before)
        with odd_context(), printing, decimal.localcontext(decimal.Context(prec=2)):
            yield
    finally:
        locale.setlocale(locale.LC_NUMERIC, before)


@cache
def comma_locale():
    """The name of a locale with a decimal comma, if one is installed."""
    before = locale.setlocale(locale.LC_NUMERIC)
    for name in ("de_DE.UTF-8", "de_DE", "fr_FR.UTF-8", "German"):
        with suppress(locale.Error):
            locale.setlocale(locale.LC_NUMERIC, name)
            locale.setlocale(locale.LC_NUMERIC, before)
            return name
    return None


def estimate(value, error):
    return so.Result(value, error, True, "borel", 7)


#: Each gives a new object, since a generator can be read only once.
SERIES = {
    "list": lambda: list(TERMS),
    "generator": lambda: (c for c in TERMS),
    "rule": lambda: TERMS.__getitem__,
    "dict": lambda: dict(reversed(list(enumerate(TERMS)))),
    "array": lambda: np.array(TERMS),
    "column": lambda: np.array(TERMS)[:, None],
    "pandas": lambda: pd.Series(TERMS),
    "frame": lambda: pd.DataFrame({"k": range(K + 1), "c": TERMS})[::-1].set_index("k"),
    "Poly": lambda: sympy.Poly(POLYNOMIAL),
    "O-term": lambda: POLYNOMIAL + sympy.O(t ** (K + 1)),
    "Matrix": lambda: sympy.Matrix(TERMS),
    "floats": lambda: np.array(TERMS) / 3,
    "text": lambda: [str(c) for c in TERMS],
    "uncertain text": lambda: ["3.00(1)", *TERMS[1:]],
    "Results": lambda: [estimate(3.0, 0.03), *TERMS[1:]],
}
EXACT_NUMBERS = ["5/4", Fraction(5, 4), Decimal("1.25"), sympy.Rational(5, 4), gmpy2.mpq(5, 4)]
EXACT_NUMBERS += [estimate(1.25, 0.0)]
FLOATS = [1.25, mpmath.mpf(1.25), gmpy2.mpfr(1.25), np.float64(1.25), np.array(1.25)]
UNCERTAIN_NUMBERS = ["1.25(2)", "1.25 ± 0.02", estimate(1.25, 0.02)]


@cache
def model():
    return so.models.quartic(21, level=3)


def plain():
    return so.Series(TERMS)


def result():
    return so.resum(plain(), "1/3+1/7i")


def known():
    return so.Series(TERMS, alpha=2, beta=-1)


def ax():
    return Figure().subplots()


def saved(s, folder):
    s.save(folder / "s.json")
    return so.read_series(folder / "s.json")


def arithmetic(name, thing):
    """An operator, with the Series or the Result on its left or, for a name such as __radd__, on its right."""
    if hasattr(operator, name):
        return lambda x: getattr(operator, name)(thing(), x)
    return lambda x: getattr(thing(), name)(x)


def in_numpy(ufunc):
    """numpy calls the method of the same name on each Result of a list."""
    return lambda: list(ufunc(*[[estimate(0.7, 0.01)]] * ufunc.nin))


def on_a_result(name):
    """As with any Python number, text is no operand."""
    numbers = {"5/4": Fraction(5, 4), "1.25(2)": estimate(1.25, 0.05), "1.25 ± 0.02": estimate(1.25, 0.06)}
    call = arithmetic(name, result)
    return lambda x: str(call(numbers[x] if isinstance(x, str) else x))[:25]


def read(**options):
    return so.read_series(io.StringIO("0 1\n2 0.50000\n3 1.5(1)"), **options)


OPERATORS = [f"__{side}{name}__" for name in ("add", "sub", "mul", "truediv") for side in ("", "r")] + ["__pow__"]
CALLS = {
    "Series": [
        lambda s: so.Series(s, order=K),
        lambda x: so.Series([1, x], exact=True),
        lambda x: so.Series(TERMS, alpha=x),
        lambda x: so.Series(TERMS, beta=x),
        lambda x: so.Series(TERMS, growth=x),
        lambda x: so.Series([1], uncertainties=[x]),
        lambda x: so.Series([1], covariance=[[x]]),
        lambda x: so.Series(TERMS, lowest=x, step=x),
        lambda guess: so.Series(TERMS, action=guess),
        lambda guess: so.Series(TERMS, action=[guess, 3]),
    ],
    "Series.from_expr": lambda x: so.Series.from_expr(sympy.exp(t / 3), t, 4, beta=x),
    "Series.with_value": [lambda x: plain().with_value(x, 1), lambda x: plain().with_value(1, x)],
    "Series.with_strong": [lambda x: known().with_strong([1, 0.0625, x]), lambda x: known().with_strong([1], [x])],
    "Series.with_form": lambda x: known().with_form(x, 2, "3/2").forms,
    "Series.truncate": lambda: plain().truncate(np.int64(3)),
    "Series.as_expr": lambda: plain().as_expr(),
    "Series.subs": lambda x: so.Series([1, N, N**2]).subs(N, x),
    "Series.derivative": lambda: (plain() * "2.0(1)").derivative(),
    "Series.log": lambda: (plain() * 0.3).log(),
    "Series.exp": lambda: so.Series(["1.0(1)", 0.1]).exp(),
    "Series.compose": lambda s: so.Series([0, 1, 2] + [0] * (K - 2)).compose(s),
    "Series.reverted": lambda: so.Series([0, "1.0(1)", 0.3]).reverted(),
    "Series.save": lambda folder: saved(known().with_value(2, "0.5(1)") * "2.0(1)", folder),
    **{f"Series.{name}": arithmetic(name, plain) for name in OPERATORS},
    "Result": lambda: (r := estimate(1.2, 0.01), round(r), round(r, 1), f"{r:.3f}", float(r), r.digits, r._sympy_()),
    "Result.at_confidence": lambda: (r := result().at_confidence(0.7), r.history.at_confidence(0.9), complex(r)),
    "Result.conjugate": lambda: (r := result(), r.conjugate(), r.real, r.imag, abs(r), -r, r.real < 0.1, round(r, 2)),
    **{f"Result.{name}": on_a_result(name) for name in [*OPERATORS, "__rpow__"]},
    **{f"Result.{name}": in_numpy(getattr(np, name)) for name in METHODS},
    "polar": [lambda x: so.resum(TERMS, so.polar(x, 1)), lambda x: so.resum(TERMS, so.polar(1, x))],
    "ODM": lambda x: so.resum(known(), 1, so.ODM(x)),
    "ODMPade": lambda x: so.resum(known(), 1, so.ODMPade(x)),
    "ODMAlgebraic": lambda x: so.resum(known(), 1, so.ODMAlgebraic(2, x)),
    "Borel": lambda x: so.resum(known(), 1, so.Borel(x)),
    "resum": [
        lambda s: so.resum(s, [0, 1], order=K),
        lambda x: so.resum(TERMS, x),
        lambda x: so.resum(TERMS, [0, x], derivative=np.int64(2)),
        lambda x: so.resum(TERMS, (g for g in [x, -1]), side=np.int64(0)).rows(numeric=True),
        lambda: so.resum(known().with_value(2, "1.0(1)") ** "1.00(1)", [2, 3]).to_latex(),
    ],
    "compare": [
        lambda s: so.compare(s, 1, K, iter(["pade", "levin"])),
        lambda x: so.compare(TERMS, x, methods=so.Borel()),
        lambda: so.compare(known(), 1),
    ],
    "sweep": [
        lambda s: so.sweep(s, iter([1, 2]), iter([K - 1, K])),
        lambda s: so.sweep({"one": s}, [1, 2], K),
        lambda s: so.sweep(iter([s, plain()]), 1, [K - 1, K]),
        lambda x: so.sweep([TERMS, TERMS[:-1]], x),
    ],
    "function": [
        lambda s: (f := so.function(s, iter([1, 2]), order=K), f(1.5), f.error([1, 2]).tolist()),
        lambda x: so.function(TERMS, (0, x))(1),
        lambda: ((f := so.function(so.models.quartic(8), (0, so.oo))).derivative()(2), f.integral(1, 2), f.as_expr(2)),
    ],
    "bounds": [lambda s: so.bounds(s, [1, 2], order=K), lambda x: so.bounds(TERMS, x)],
    "find_zero": [lambda s: so.find_zero(s, 1, order=K), lambda guess: so.find_zero([0, -1, 1, "-1/3", "1/9"], guess)],
    "pade": lambda s: (p := so.pade(s, 4, 5), p.as_expr(), p.poles()),
    "algebraic": [
        lambda s: (a := so.algebraic(s, 2, K), a.as_expr(), a.branch_points()),
        lambda x: so.algebraic(known(), rho=x),
    ],
    "differential": lambda s: (equation := so.differential(s, 2, K), equation.as_expr()),
    "limit": [
        lambda s: (found := so.limit(s, K), found.history),
        lambda x: so.limit({n: 1 + Fraction(1, n) for n in (2, 3, 5, 8)}, powers=x),
    ],
    "polynomial": lambda s: so.polynomial(s, K),
    "approximant": lambda s: so.approximant(s, K),
    "zeros": lambda s: so.zeros(s, K),
    "saddles": [lambda x: so.saddles(x, 4), lambda x: so.saddles(3, x)],
    "critical_mu": lambda x: so.critical_mu(x),
    "balanced_mu": lambda x: so.balanced_mu(x, 10),
    "strong_coupling": lambda s: so.strong_coupling(s, 2, K),
    "branch_points": lambda s: so.branch_points(s, order_of(s)),
    "borel_singularities": lambda s: so.borel_singularities(s, K),
    "singularities": [
        lambda s: so.singularities(s, K),
        lambda s: so.singularities(s, K, at=1),
        lambda x: so.singularities(CONVERGENT, at=x).at_confidence(0.7),
        lambda: (so.singularities(CONVERGENT), so.singularities([k + (-2) ** k for k in range(14)], at=1)),
        lambda: (so.large_order(PAIR), so.plot.ratios(PAIR, ax=ax())),
    ],
    "large_order": [lambda s: so.large_order(s, K).at_confidence(0.7), lambda x: so.large_order(TERMS, b=x)],
    "predict": lambda s: so.predict(s, 2, K).at_confidence(0.7),
    "fit_rho": [lambda s: (fit := so.fit_rho(s, order_of(s)), fit(9)), lambda x: so.fit_rho(model(), mu=x)],
    "fit_error": [
        lambda s: (fit := so.fit_error(s, order=order_of(s)).at_confidence(0.7), fit(9)),
        lambda x: so.fit_error(model(), x),
    ],
    "convergence_domain": lambda s: (domain := so.convergence_domain(s, order_of(s)), -3 in domain),
    "read_series": [lambda x: read(missing=x), lambda x: read(missing=0, beta=x)],
    "export": lambda s: [so.export(s, "csv"), so.export(so.Series(["1.0(1)", 0.1]), "latex")],
    "models.oscillator": lambda: so.models.oscillator(5, 3, np.int64(2)),
    "models.cubic": lambda: so.models.cubic(4, N),
    "models.quartic": lambda: so.models.quartic(40, 11),
    "models.integral": lambda: so.models.integral(6, 3),
    "models.cubic_integral": lambda: so.models.cubic_integral(3),
    "models.potential": [
        lambda: so.models.potential(t**2 / 2 + 0.1 * t**3 + t**4, t, 8),
        lambda: so.models.potential(t**2 / 2 + 0.7 * r**2 + t**2 * r**2, (t, r), 3, observable=t**2),
    ],
    "models.hamiltonian": lambda: [
        so.models.hamiltonian(np.diag([0, 0, one]), np.ones((3, 3), int), 5, np.int64(1)) for one in (1, 1.0)
    ],
    "reference.hamiltonian": lambda x: so.reference.hamiltonian(np.diag([0, 1]), np.ones((2, 2)), x),
    "reference.potential": lambda x: so.reference.potential(t**2 + t**4, t, x),
    "models.wavefunction": lambda: so.models.wavefunction(t**2 / 2 + t**4, t, 4),
    "models.coulomb": lambda: so.models.coulomb(t * r, r, t, 8),
    "models.zeeman": lambda: so.models.zeeman(4),
    "models.stark": lambda: so.models.stark(4),
    "reference.energy": lambda x: so.reference.energy(4, x, digits=5),
    "reference.integral": lambda x: so.reference.integral(4, x, digits=5),
    "plot.function": [
        lambda s: so.plot.function(s, iter([-1, 1]), side=-1, ax=ax()),
        lambda x: so.plot.function(TERMS, [x, 2], ax=ax()),
    ],
    "plot.errors": [
        lambda s: so.plot.errors(s, 1, so.Borel(), orders=iter([K - 1, K]), side=1, ax=ax()),
        lambda x: so.plot.errors(TERMS, x, "pade", orders=[K], ax=ax()),
        lambda x: so.plot.errors(["5/4", 1, -2, 6], "1/100", "pade", truth=x, ax=ax()),
    ],
    "plot.polynomial": [
        lambda s: so.plot.polynomial(s, K, ax=ax()),
        lambda x: so.plot.polynomial(known(), 3, tau=(0, x), ax=ax()),
    ],
    "plot.zeros": lambda s: so.plot.zeros(s, K, ax=ax()),
    "plot.approximant": [
        lambda s: so.plot.approximant(s, K, 1, ax=ax()),
        lambda x: so.plot.approximant(known(), 2, x, ax=ax()),
    ],
    "plot.approximants": [
        lambda s: so.plot.approximants(s, -1, K, side=-1, ax=ax()),
        lambda x: so.plot.approximants(TERMS, x, ax=ax()),
    ],
    "plot.rho_law": lambda s: so.plot.rho_law(s, order_of(s), ax=ax()),
    "plot.cut": [lambda s: so.plot.cut(s, ax=ax()), lambda x: so.plot.cut(x, mapping="shifted", ax=ax())],
    "plot.borel_plane": lambda s: so.plot.borel_plane(s, K, ax=ax()),
    "plot.ratios": lambda s: so.plot.ratios(s, K, confidence=0.7, ax=ax()),
    "plot.domain": lambda s: so.plot.domain(s, order_of(s), ax=ax()),
}
ENTRIES = [(name, call) for name, calls in CALLS.items() for call in (calls if isinstance(calls, list) else [calls])]


def order_of(s):
    """The fits need all of the model."""
    return None if s is model() else K


def taking(*parameters):
    chosen = [(name, call) for name, call in ENTRIES if set(inspect.signature(call).parameters) & set(parameters)]
    return pytest.mark.parametrize("call", [call for _, call in chosen], ids=[name for name, _ in chosen])


def public_calls():
    for module, prefix in ((so, ""), (so.models, "models."), (so.plot, "plot."), (so.reference, "reference.")):
        for name in module.__all__:
            thing = getattr(module, name)
            if inspect.isfunction(thing) or (inspect.isclass(thing) and not issubclass(thing, Exception)):
                yield prefix + name, thing
                for member, method in inspect.getmembers(thing, inspect.isroutine) if inspect.isclass(thing) else ():
                    if callable(method) and (member in [*OPERATORS, "__rpow__"] or not member.startswith("_")):
                        yield f"{name}.{member}", method


def test_no_public_call_is_left_out():
    assert set(CALLS) == set(dict(public_calls()))
    for name, thing in public_calls():
        wanted = {p.name: str(p.annotation) for p in inspect.signature(thing).parameters.values()}
        taken = {p for other, call in ENTRIES if other == name for p in inspect.signature(call).parameters}
        if wanted.keys() & {"s", "series", "sequence", "coefficients", "inner"}:
            assert "s" in taken, name
        if any(re.search("NumberLike|CouplingLike|SupportsFloat", text) for text in wanted.values()):
            assert taken & {"x", "guess"} or name == "Result", name


def seen(thing):
    """All that a user can see of an answer."""
    if isinstance(thing, Axes):
        thing.figure.canvas.draw_idle()
        bands = [path.vertices.tolist() for band in thing.collections for path in band.get_paths()]
        return repr([thing.get_title(), [line.get_xydata().tolist() for line in thing.lines], bands])
    if type(thing) in (list, tuple):
        return [seen(item) for item in thing]
    shown = [getattr(thing, name)() for name in ("_repr_html_", "_repr_latex_") if hasattr(thing, name)]
    return repr(thing), str(thing), shown


def outcome(call, *arguments):
    """The answer or the refusal, and whether a warning tells of an uncertainty that is left out."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            answer = seen(call(*arguments))
        except so.SymodmError as error:
            answer = f"refused: {error}"
    return answer, any("uncertainty cannot be carried" in str(warning.message) for warning in caught)


def is_refusal(found):
    return str(found[0]).startswith("refused")


def oddly(call, *arguments):
    with odd_settings():
        return outcome(call, *arguments)


@pytest.mark.skipif(not comma_locale(), reason="no locale with a decimal comma is installed")
def test_the_odd_settings_show_in_the_libraries():
    with odd_settings():
        assert str(np.float64(1 / 3)) == "0.333333333333"
        assert locale.str(0.5) == "0,5"


@pytest.mark.parametrize("kind", [np.float64, np.float32, np.complex128, gmpy2.mpfr])
def test_floats_give_the_same_under_any_settings(kind):
    terms, g = [kind((-1) ** k / (k + 3)) for k in range(12)], kind(1 / 3)
    calls = [lambda: so.Series(terms), lambda: so.resum(terms, [g]) * g, lambda: so.bounds(terms, g)]
    for call in calls:
        assert oddly(call) == outcome(call)


@taking("s")
@pytest.mark.slow
def test_every_kind_of_series_gives_what_its_series_gives(call):
    found = {kind: oddly(call, make()) for kind, make in SERIES.items()}
    expected = cache(lambda s: outcome(call, s))
    for kind, make in SERIES.items():
        if not (kind == "rule" and "give order=" in str(found[kind])):
            assert found[kind] == expected(so.Series(make(), order=K)), kind


@taking("s")
def test_a_model_gives_the_same_in_any_context(call):
    assert oddly(call, model()) == outcome(call, model())


@taking("x", "guess")
@pytest.mark.slow
def test_every_kind_of_number_gives_the_same(call):
    found = [[oddly(call, x) for x in numbers] for numbers in (EXACT_NUMBERS, FLOATS)]
    exact, rounded = outcome(call, Fraction(5, 4)), outcome(call, 1.25)
    assert not is_refusal(exact) and not exact[1]
    assert found == [[exact] * len(EXACT_NUMBERS), [rounded] * len(FLOATS)]
    # A float is rounded where it enters a coefficient, and exact anywhere else.
    assert rounded == exact or isinstance(call(1.25), so.Series)


@taking("x")
@pytest.mark.slow
def test_a_stated_uncertainty_is_never_dropped_in_silence(call):
    central = outcome(call, Fraction(5, 4))
    for x in UNCERTAIN_NUMBERS:
        found = oddly(call, x)
        assert found == outcome(call, x) != central, x
        assert not is_refusal(found) or "needs an exact g" in found[0], x


@taking("guess")
def test_a_guess_needs_no_uncertainty(call):
    assert [oddly(call, x) for x in UNCERTAIN_NUMBERS] == [outcome(call, "5/4")] * len(UNCERTAIN_NUMBERS)


@pytest.mark.slow
def test_calls_without_such_input_give_the_same_in_any_context(tmp_path):
    for name, call in ENTRIES:
        if not set(parameters := inspect.signature(call).parameters) - {"folder"}:
            arguments = [tmp_path] * len(parameters)
            found = oddly(call, *arguments)
            assert found == outcome(call, *arguments) and not is_refusal(found), name
