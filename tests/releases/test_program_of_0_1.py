"""A program in the style of release 0.1.0, which passes there too: every name, argument and flag of its manual.

Arguments go by position and by keyword. Values are checked against known ones, and the size of an error never.
"""

import inspect
import io
import json
import math
import runpy
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import mpmath
import pytest
import sympy
from matplotlib.figure import Figure
from pytest import approx
from sympy import Rational

import symodm as so

pytestmark = pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")

g, x, N = sympy.symbols("g x N")
QUARTIC, CUBIC, INTEGRAL = so.models.quartic(12), so.models.cubic(12), so.models.cubic_integral(26)
#: The quartic ground state at g = 1/10 and 1, and its ε_0 and ε_1. Then ε_0 of the cubic.
WEAK, AT_ONE, LIMIT, SECOND = 0.5591463271835196, 0.8037706512342738, 0.6679862591557771, 0.1436687833808649
CUBIC_LIMIT = 0.3725457904522071
#: g (g − 2) / (g + 2)
BETA_FUNCTION = [0, -1, 1, "-1/2", "1/4", "-1/8", "1/16", "-1/32", "1/64"]


def exact(text):
    return tuple(map(Rational, text.split()))


def test_a_series_and_its_content():
    terms = ["1/2", Fraction(3, 4), Rational(-21, 8)]
    s = so.Series(terms, alpha="3/2", beta="1/3", action="1/3", growth=1, uncertainties=[0, 0, "1/8"], exact=True)
    assert (s.coefficients, s.uncertainties, s.order) == (exact("1/2 3/4 -21/8"), exact("0 0 1/8"), 2)
    assert (s.alpha, s.beta, s.action, s.growth, s.forms) == (*exact("3/2 1/3 1/3 1"), ())
    assert so.Series(s, beta="1/4").beta == Rational(1, 4) and so.Series(coefficients=[1, 2]).alpha is None
    assert [any(so.Series(["0.123456"], exact=flag).uncertainties) for flag in (False, True)] == [True, False]
    plain = so.Series(CUBIC.coefficients, alpha="5/2", beta="1/5", action="24/5", growth=1)
    assert plain.with_form("1/3", 1, "5/4").forms == CUBIC.forms
    assert plain.with_form(offset="1/3", power=1, alpha="5/4").forms == CUBIC.forms


def test_arithmetic_and_sympy():
    s = so.Series([1, 2, 3])
    made = [s + s, 1 + s, s - 1, 1 - s, -s, s * s, 2 * s, s / 2, 1 / s, s**2, s.derivative(), s.log(), (s - 1).exp()]
    expected = "2 4 6,2 2 3,0 2 3,0 -2 -3,-1 -2 -3,1 4 10,2 4 6,1/2 1 3/2,1 -2 1,1 4 10,2 6,0 2 1,1 2 5"
    assert [t.coefficients for t in made] == [exact(text) for text in expected.split(",")]
    assert s.truncate(1) == s.truncate(order=1) == so.Series([1, 2])
    assert so.Series([1, N]).subs(N, 3) == so.Series([1, N]).subs({N: 3}) == so.Series([1, 3])
    assert s.as_expr(x) == s.as_expr(g=x) == s.as_expr().subs(g, x) == 1 + 2 * x + 3 * x**2
    assert so.Series.from_expr((1 - g) ** -2, g, 2).coefficients == s.coefficients
    assert so.Series.from_expr(expr=(1 - g) ** -2, g=g, order=2, alpha=2, beta=-2).beta == -2


def test_files(tmp_path):
    QUARTIC.save(tmp_path / "a.json")
    QUARTIC.save(path=str(tmp_path / "b.json"))
    assert so.read_series(tmp_path / "a.json") == so.read_series(path=str(tmp_path / "b.json")) == QUARTIC
    s = so.read_series(io.StringIO("0.5\n0.750001"), "3/2", "1/3", "1/4", True)
    assert (s.alpha, s.beta, s.action, *s.uncertainties) == exact("3/2 1/3 1/4 0 0")
    table = io.StringIO("k;ground;excited\n0;0,5;1,5\n1;0,75;3,75")
    s = so.read_series(table, alpha=2, beta=1, action=3, exact=True, growth=1, column="excited", decimal=",")
    assert (*s.coefficients, s.alpha, s.beta, s.action, s.growth) == exact("3/2 15/4 2 1 3 1")
    for name in ("csv", "latex", "mathematica"):
        so.export(s=QUARTIC, format=name, path=tmp_path / name)
        for source in (tmp_path / name, io.StringIO(so.export(QUARTIC, name, None))):
            assert so.read_series(source).coefficients == QUARTIC.coefficients


def test_models_and_true_values():
    m = so.models
    assert m.quartic(2).coefficients == exact("1/2 3/4 -21/8") and m.cubic(1, 0).coefficients == exact("1/2 11/288")
    assert m.oscillator(4, 2, 1) == m.quartic(order=2, level=1) == m.quartic(2, N).subs(N, 1)
    assert m.oscillator(power=3, order=2, level=1) == m.cubic(order=2, level=1)
    assert m.integral(3, 2) == m.integral(power=3, order=2) == m.cubic_integral(order=2)
    assert m.integral(4, 2).coefficients == exact("1 -3 105/2")
    for s in (m.potential(x**2 / 2 + x**4, x, 2, 1), m.potential(V=x**2 / 2 + x**4, x=x, order=2, level=1)):
        assert s.coefficients == exact("3/2 15/4 -165/8")
    exponents = [(s.alpha, s.beta) for s in (CUBIC, QUARTIC, INTEGRAL, m.integral(4, 2))]
    assert exponents == [exact(text) for text in ("5/2 1/5", "3/2 1/3", "3 -1/6", "2 -1/4")]
    assert float(so.reference.energy(4, 1, 0, 8)) == approx(AT_ONE)
    assert float(so.reference.energy(power=4, g=1, level=1, digits=8)) == approx(2.737892268)
    assert float(so.reference.integral(3, so.oo, 8)) == approx(1.121233171742)
    assert float(so.reference.integral(power=4, g=1, digits=8)) == approx(0.6202825596)


def test_a_result():
    r = so.resum(QUARTIC, 1, "odm-pade", 10, None)
    assert isinstance(r, so.Result) and isinstance(r.value, mpmath.mpf) and abs(r.value - AT_ONE) < r.error
    assert (r.converged, r.reason, r.limited_by, r.notes, r.form) == (True, None, "truncation", (), None)
    assert (r.method, r.order, r.alpha, r.beta, r.g.modulus, r.g.angle) == ("odm-pade", 10, *exact("3/2 1/3 1 0"))
    assert r.rho > 0 and r.digits >= 1 and (f"{r:.3f}", mpmath.nstr(r.value, 3)) == ("0.804", "0.804")
    assert [float(r), complex(r), float(mpmath.mpf(r))] == approx([AT_ONE] * 3, rel=1e-4)
    assert abs(sympy.sympify(r) - AT_ONE) < 10 * r.error
    assert str(r).startswith("0.80") and repr(r) == f"{r}  [odm-pade, order 10]"
    before, last = r.history[-2:]
    assert (last.order, last.rho) == (10, r.rho) and abs(before.value - AT_ONE) < before.error
    assert [float(last.value), float(last.average)] == approx([float(r), float(before.value + last.value) / 2])
    assert list(r.history.rows()[0]) == ["order", "value", "error", "rho", "average"]
    assert r.history.to_latex().startswith(r"\begin{tabular}")


def test_couplings():
    assert float(so.resum(s=CUBIC, g=so.oo, method="auto", order=12, digits=3)) == approx(CUBIC_LIMIT, rel=1e-4)
    angle = 9 * sympy.pi / 8
    ways = [so.polar(5, angle), so.polar(modulus=5, angle=angle), 5 * sympy.exp_polar(sympy.I * angle), "5@9/8"]
    found = so.resum(CUBIC, ways, "odm-pade")
    assert [complex(r) for r in found] == approx([0.382763425433 + 0.204539477631j] * 4, rel=1e-3)
    assert (found[0].g.modulus, found[0].g.angle) == (5, angle)


@pytest.mark.parametrize(
    "method",
    [
        *("auto", "odm", "odm-pade", "pade", "borel", "weniger", "levin"),
        *(so.ODM(rule) for rule in ("zero", "stationary", "mixed", "asymptotic", 0.1, lambda k: 1.2 / k)),
        so.ODM("auto", "shifted"),
        so.ODM(rho="1/10", mapping=so.lam / (1 - so.lam) ** Rational(3, 2)),
        so.ODMPade("1/10", "standard"),
        so.ODMPade(rho="auto", mapping="shifted"),
        so.Borel(1, True, None),
        so.Borel(b=0, conformal=False),
    ],
)
def test_methods(method):
    assert float(so.resum(QUARTIC, 0.1, method=method)) == approx(WEAK, rel=1e-4)


def test_a_lateral_sum():
    r = so.resum([math.factorial(k) for k in range(8)], 1, so.Borel(side=-1), digits=8)
    assert r.converged and complex(r) == approx(complex(mpmath.ei(1), -math.pi) / math.e)


def test_tables():
    with ThreadPoolExecutor(1) as pool:
        table = so.resum(QUARTIC, ["1/10", 1], order=8, executor=pool)
        swept = so.sweep(series={"ground": QUARTIC}, g=[1], orders=[6, 8], method="odm-pade", digits=1, executor=pool)
    assert isinstance(table, list) and [float(row["value"]) for row in table.rows()] == approx([WEAK, AT_ONE], rel=1e-3)
    assert list(table.rows()[0]) == ["g", "value", "error", "converged", "method", "order", "rho", "reason"]
    assert table.to_latex().splitlines()[2].startswith("g & value & error & method & order")
    assert [(row["series"], row["order"]) for row in swept.rows()] == [("ground", 6), ("ground", 8)]
    assert swept == so.sweep([QUARTIC], 1, [6, 8], "odm-pade", 1)
    compared = {r.method: float(r) for r in so.compare(QUARTIC, "1/10", 8)}
    for name in ("odm", "odm-pade", "pade", "borel", "weniger", "levin"):
        assert compared[name] == approx(WEAK, rel=1e-3)
    chosen = so.compare(s=QUARTIC, g=so.oo, order=12, methods=["odm-pade", "pade"])
    assert [r.converged for r in chosen] == [True, False] and "g = oo" in chosen[1].reason


def test_bad_input_and_a_sum_that_falls_short():
    with pytest.raises(so.SymodmError, match="unknown method"):
        so.resum(QUARTIC, 1, "best")
    with pytest.warns(so.ConvergenceWarning, match="30 digits"):
        assert not so.resum(QUARTIC, 1, order=6, digits=30).converged


def test_exact_objects():
    rho, lam = so.rho, so.lam
    for p in (so.pade([1, -1, 2], 1, 1), so.pade(s=so.Series([1, -1, 2]), m=1, n=1)):
        assert (p.numerator.as_expr(), p.denominator.as_expr()) == (1 + g, 1 + 2 * g)
        assert p.as_expr() == (1 + g) / (1 + 2 * g) and p.poles(10) == p.poles(digits=10) == [-0.5]
    for p in (so.polynomial(INTEGRAL, 2), so.polynomial(s=INTEGRAL, k=2, mapping="standard")):
        assert p.as_expr() == 385 * rho**2 / 1152 - 35 * rho / 48 + Rational(3, 8)
    for e in (so.approximant(INTEGRAL, 1), so.approximant(s=INTEGRAL, k=1, mapping="standard")):
        assert sympy.simplify(e - sympy.sqrt(1 - lam) * (1 + lam * (12 - 5 * rho) / 24)) == 0
    for found in (so.zeros(INTEGRAL, 2, True, 10), so.zeros(INTEGRAL, k=2, derivative=True, digits=10)):
        assert list(map(float, found)) == approx([12 / 11])
    assert list(map(float, so.zeros(s=INTEGRAL, k=1, mapping="standard"))) == approx([2.4])


def test_saddles():
    for saddle in (so.saddles(3, "4.62987613", 15)[0], so.saddles(alpha=3, mu="4.62987613", digits=15)[0]):
        assert list(map(float, (saddle.mu, saddle.lam, saddle.rate))) == approx([4.62988, -0.189717, 0.775], rel=1e-3)
        assert math.exp(saddle.sigma) == approx(float(saddle.rate))
    assert float(so.critical_mu(2, 10).mu) == float(so.critical_mu(alpha=2, digits=10).mu) == approx(4.4668461275)
    assert float(so.balanced_mu(3, 10).mu) == float(so.balanced_mu(alpha=3, digits=10).mu) == approx(4.62987613)


def test_analysis():
    for terms in (so.strong_coupling(QUARTIC, 2, 12), so.strong_coupling(s=QUARTIC, terms=2, order=12)):
        assert list(map(float, terms)) == approx([LIMIT, SECOND], rel=1e-3)
    for first, *_ in (so.branch_points(so.models.cubic(20), 14), so.branch_points(s=so.models.cubic(20), order=14)):
        assert complex(first) ** 2 == approx(-1.3510415966, rel=1e-2) and abs(first.g.angle) == 5 * sympy.pi / 4
        assert float(first.g.modulus) == approx(1.3510415966**-1.25, rel=1e-2)
    for law in (so.large_order(INTEGRAL, 20), so.large_order(s=INTEGRAL, order=20)):
        parts = law.action, law.b, law.amplitude, law.growth
        assert list(map(float, parts)) == approx([2 / 3, -1, 0.5 / math.pi, 1], rel=1e-3)
    s = so.Series(BETA_FUNCTION)
    for star in (so.find_zero(s, 1.5, "pade", 8), so.find_zero(s=s, near=1.5, method="auto", order=8)):
        assert [float(star), float(star.slope), float(so.resum([1, -1, 1, -1, 1], star))] == approx([2, 1 / 2, 1 / 3])


def test_fits():
    fit = so.fit_rho(INTEGRAL, 20, "4.63")
    assert fit == so.fit_rho(s=INTEGRAL, order=20, mu="4.63") and (float(fit.mu), fit.exponent) == (4.63, 1)
    assert fit.points[-1] == approx((20, 4.4210), rel=1e-4) and fit(20) == approx(4.63 - float(fit.correction) / 20)
    law = so.fit_error(INTEGRAL, so.oo, "asymptotic", 26)
    assert law == so.fit_error(s=INTEGRAL, g=so.oo, rho="asymptotic", order=26) and abs(law.points[-1][1]) < 0.01
    assert (float(law.rate), law.exponent) == (approx(0.775, rel=0.15), 1)
    assert law(2) == approx(law.amplitude * math.exp(2 * float(law.C)) * math.cos(2 * law.frequency + law.phase))
    domain = so.convergence_domain(s=so.models.cubic(21), order=20)
    assert domain.crossing == approx(0, abs=0.01) and -0.5 < domain.bound < 0.1
    assert -5 in domain and so.polar(5, 6) not in domain


@pytest.mark.parametrize(
    ("name", "arguments", "keywords"),
    [
        ("function", {"s": QUARTIC, "couplings": [0.1, 1], "method": "odm-pade"}, {}),
        ("errors", {"s": QUARTIC, "g": 1, "methods": ["pade"]}, {"truth": AT_ONE, "orders": [4, 6]}),
        ("polynomial", {"s": CUBIC, "k": 4, "derivative": True}, {"tau": (0, 5)}),
        ("zeros", {"s": CUBIC, "k": 4, "derivative": True}, {}),
        ("approximant", {"s": CUBIC, "k": 4, "g": 1}, {}),
        ("rho_law", {"s": INTEGRAL, "order": 20}, {}),
        ("cut", {"s": CUBIC}, {"mapping": "shifted"}),
        ("domain", {"s": so.models.cubic(20), "order": 20}, {}),
    ],
)
def test_plots(name, arguments, keywords):
    draw, ax = getattr(so.plot, name), Figure().subplots()
    assert list(inspect.signature(draw).parameters)[: len(arguments)] == list(arguments)
    assert draw(*arguments.values(), **keywords, ax=ax) is ax and ax.has_data()


@pytest.fixture
def symodm(capsys, monkeypatch):
    """Runs a command, checks its exit status, and gives what it printed."""

    def run(command, *paths, text="", status=0):
        monkeypatch.setattr(sys, "argv", ["symodm", *command.split(), *map(str, paths)])
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
        with pytest.raises(SystemExit) as stop:
            runpy.run_module("symodm", run_name="__main__")
        out, err = capsys.readouterr()
        assert stop.value.code == status, err
        return json.loads(out) if "--json" in command else err if status else out

    return run


def test_sums_on_the_command_line(symodm):
    found = symodm("sum cubic --order 12 --method odm-pade --g 288/49 --g inf --g -1 --g 5@9/8 --json")
    truths = [0.612738106389, CUBIC_LIMIT, 0.4425200 + 0.0155179j, 0.382763425433 + 0.204539477631j]
    assert [complex(float(r["re"]), float(r["im"])) for r in found] == approx(truths, rel=2e-3)
    first = found[0]
    assert [first[key] for key in ("g", "converged", "reason", "method")] == ["288/49", True, None, "odm-pade"]
    assert (first["order"], first["notes"], first["text"][:4]) == (12, [], "0.61") and float(first["rho"]) > 0
    assert abs(float(first["re"]) - truths[0]) < float(first["error"])
    lines = symodm("sum quartic --order 12 --g 1 --g -1+2i --rho stationary --digits 2 --jobs 1").splitlines()
    assert lines[0].startswith("g = 1: 0.80") and lines[0].endswith("  [odm, order 12]")
    assert lines[1].startswith("g = -1+2i: 0.")
    terms = symodm("strong quartic --order 12 --terms 2 --json")
    assert {r["n"]: float(r["re"]) for r in terms} == approx({0: LIMIT, 1: SECOND}, rel=1e-3)
    assert symodm("strong quartic --order 12 --terms 1").startswith("eps_0 = 0.66")


def test_exact_output_on_the_command_line(symodm, tmp_path):
    for power, name in {3: "cubic", 4: "quartic", 5: "quintic", 6: "sextic", 8: "octic"}.items():
        for sources, s in [
            ((f"{name} --level 1", f"oscillator-{power} --level 1"), so.models.oscillator(power, 1, 1)),
            ((f"{name}-integral", f"integral-{power}"), so.models.integral(power, 1)),
        ]:
            for source in sources:
                assert symodm(f"coefficients {source} --order 1 --json") == list(map(str, s.coefficients))
    assert len(symodm("coefficients cubic-integral --json")) == 41
    for name in ("csv", "latex", "mathematica"):
        assert symodm(f"coefficients quartic --order 12 --format {name}").strip() == so.export(QUARTIC, name).strip()
    options = "--alpha 3/2 --beta -1/3 --action 1/3 --growth 1 --exact --column b --decimal ,"
    text = symodm(f"coefficients - {options} --save", tmp_path / "s.json", text="k;a;b\n0;1;0,5\n1;2;0,03125000")
    assert text == "0\t1/2\n1\t1/32\n" == symodm("coefficients", tmp_path / "s.json")
    known = {"alpha": "3/2", "beta": "-1/3", "action": "1/3", "growth": 1}
    assert so.read_series(tmp_path / "s.json") == so.Series(["1/2", "1/32"], **known)
    assert symodm("polynomial cubic-integral --order 2") == "385*rho**2/1152 - 35*rho/48 + 3/8\n"
    assert symodm("polynomial cubic-integral --order 2 --json") == ["3/8", "-35/48", "385/1152"]
    zeros = symodm("zeros cubic-integral --order 3 --derivative --digits 6")
    assert zeros == "0.705882+0.186666i\n0.705882-0.186666i\n"
    assert [float(z["re"]) for z in symodm("zeros cubic-integral --order 1 --json")] == [2.4]


def test_help_and_bad_input_on_the_command_line(symodm):
    assert symodm("--version") == f"symodm {so.__version__}\n" and "--out DIR" in symodm("reproduce --help")
    assert len(symodm("sum cubic --order 4 --g one", status=2).splitlines()) == 1
