"""Series with negative or fractional powers of g, or with logarithms."""

import io
import pickle

import mpmath
import pytest
import sympy
from corpus.general import general_subjects
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import O, Rational, log, oo, sqrt
from truth import covers, honest

import symodm as so

pytestmark = pytest.mark.filterwarnings("ignore::symodm.ConvergenceWarning")

g, x, P = sympy.Symbol("g"), sympy.Symbol("x"), sympy.Symbol("p", positive=True)
HALF = Rational(1, 2)
HALVES = so.Series([1, 2, 3 + log(g), 4], lowest=-HALF, step=HALF)


def described(s):
    return s.coefficients, s.lowest, s.step


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        (1 / x + 1 + O(x), ((1, 1), -1, 1)),
        (x + 1 + O(1 / x, (x, oo)), ((1, 1), -1, 1)),
        (sqrt(x + x**2).series(x, 0, 3), ((1, HALF, Rational(-1, 8)), HALF, 1)),
        (1 + x ** Rational(2, 3) + O(x**2), ((1, 0, 1, 0, 0, 0), 0, Rational(1, 3))),
        (1 + x * log(4 * x) + O(x**2 * log(x)), ((1, log(g) + 2 * log(2)), 0, 1)),
        (log(x + 1).series(x, oo, 3), ((-log(g), 1, -HALF), 0, 1)),
    ],
)
def test_an_expression_shows_its_powers(expr, expected):
    assert described(so.Series(expr)) == expected


def test_a_function_is_expanded_to_so_many_steps():
    assert described(so.Series.from_expr(1 / sympy.sin(x), order=2)) == ((1, 0, Rational(1, 6)), -1, 1)
    assert described(so.Series.from_expr(sympy.exp(sqrt(x)), order=3)) == ((1, 1, HALF, Rational(1, 6)), 0, HALF)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("1/x + 2 + 3x", {}, ((1, 2, 3), -1, 1)),
        ("1 + 2 Sqrt[x] + (3 Log[x] + 1) x + O[x]^(3/2)", {}, ((1, 2, 3 * log(g) + 1), 0, HALF)),
        ("1 + x \\ln x + O(x^2)", {}, ((1, log(g)), 0, 1)),
        ("1 + x Log[x] + x^2", {"variable": "x"}, ((1, log(g), 1), 0, 1)),
        ("log(x) + 1/x + O(x**(-2), (x, oo))", {}, ((-log(g), 1), 0, 1)),
        ("SeriesData[y, 0, {3, 0, -5}, 1, 5, 2]", {}, ((3, -5), HALF, 1)),
        ("SeriesData[y, 0, {3, 1, -5}, -1, 2, 3]", {}, ((3, 1, -5), Rational(-1, 3), Rational(1, 3))),
        ("power,E\n1,3\n0,1\n0.5,2", {}, ((1, 2, 3), 0, HALF)),
        ('{"coefficients": [1, -1, 2], "exponents": [0, 0.5, 1]}', {}, ((1, -1, 2), 0, HALF)),
        ("1 2 3", {"lowest": -2, "step": 2}, ((1, 2, 3), -2, 2)),
        ("1 + 2 x^2 + 3 x^4 + O(x^6)", {"step": 2}, ((1, 2, 3), 0, 2)),
        ("SeriesData[x, Infinity, {1, Log[x], 3}, 0, 3, 1]", {}, ((1, -log(g), 3), 0, 1)),
        ("SeriesData[x, DirectedInfinity[1], {Log[x^(-1)], 3}, 0, 2, 1]", {}, ((log(g), 3), 0, 1)),
    ],
)
def test_a_file_shows_its_powers(text, options, expected):
    assert described(so.read_series(io.StringIO(text), **options)) == expected


def test_powers_that_an_expression_shows_stay():
    assert described(so.Series(x + 2 * x**2 + O(x**4), lowest=1)) == ((1, 2, 0), 1, 1)
    with pytest.raises(so.SymodmError, match="shows its own powers"):
        so.Series(1 + x + O(x**3), step=2)


@st.composite
def general(draw):
    factors = st.sampled_from([0, 1, -2, 3, log(g), 1 - log(g)])
    terms = [draw(st.integers(1, 3)), *draw(st.lists(factors, min_size=1, max_size=3))]
    lowest, step = (draw(st.sampled_from(some)) for some in (["-1", "-1/2", "0", "2/3"], ["1", "1/2", "1/3"]))
    return so.Series(terms, lowest=lowest, step=step)


def agrees(s, expr):
    """Whether the two differ by no more than the first unknown power, with room for its logarithms."""
    unknown = s.lowest + (s.order + 1) * s.step
    with mpmath.workdps(1500):
        return abs(sympy.lambdify(g, (s.as_expr() - expr) / g**unknown, "mpmath")(mpmath.mpf(10) ** -120)) < 1e14


@settings(max_examples=12)
@given(general(), general())
def test_arithmetic_is_that_of_the_expressions(a, b):
    u, v = a.as_expr(), b.as_expr()
    pairs = (a + b, u + v), (a * b, u * v), (a / b, u / v), (a**HALF, sqrt(u)), (a.log(), log(u)), (a - 3, u - 3)
    assert all(agrees(s, expr) for s, expr in pairs)
    assert agrees(g * a.derivative(), g * u.diff(g)) and agrees(a * (1 + sqrt(g)) + g, u * (1 + sqrt(g)) + g)
    assert agrees((a * g**2).exp(), sympy.exp(u * g**2))


def test_a_plain_series_stays_plain():
    s = so.models.quartic(3)
    assert described(g * s.derivative()) == (tuple(k * c for k, c in enumerate(s.coefficients)), 0, 1)
    assert (g * s / g).coefficients == s.coefficients and (g * s).beta == Rational(4, 3)
    assert so.pade(so.Series([1, 2, 3], lowest=1)) == so.pade([0, 1, 2, 3])


@pytest.mark.parametrize("name", ["K(1 - g)", "E_1", "1 / (2 + entropy)", "Bose function", "Planck", "K_1"])
@pytest.mark.parametrize("order", [4, 9])
def test_sums_hold(name, order):
    _, s, truth, couplings = general_subjects()[name]
    with mpmath.workdps(120):
        truths = [truth(mpmath.mpf(x)) for x in couplings[:3]]
    results = so.resum(s, couplings[:3], order=order)
    assert results[0].converged and all(map(honest, results, truths))


@pytest.mark.parametrize("order", [4, 10])
def test_the_cut_of_the_logarithm(order):
    s = general_subjects()["K_0"].series.truncate(order)
    with mpmath.workdps(120):
        above = mpmath.besselk(0, 2j * mpmath.sqrt(mpmath.mpf(1) / 4))
        sides = (None, above), (-1, above.conjugate()), (0, above.real)
    assert all(covers(so.resum(s, "-1/4", side=side), truth) for side, truth in sides)


def test_a_root_goes_round_the_origin():
    s = so.Series.from_expr(sqrt(g) / (1 + sqrt(g) / 3), order=8)
    assert (
        covers(so.resum(s, "4@2"), -6) and covers(so.resum(s, -9), (1 + sympy.I) * 3 / 2) and so.resum(s, 0).value == 0
    )


def test_what_is_known_is_that_of_the_whole():
    s = sqrt(g) * so.models.quartic(8)
    assert s.beta == Rational(5, 6) and covers(so.resum(s, oo), "0.66798625915578")
    told = so.resum(s.truncate(3).with_strong(["0.66798626", "0.14366878", "-0.00862757"]), 4)
    assert covers(told, 2 * so.reference.energy(4, 4)) and told.error < 1e-4 and told.history[-1].order == 3


@pytest.mark.parametrize("order", [4, 10])
def test_the_error_of_g_counts_once(order):
    r = so.resum(general_subjects()["K_0"].series.truncate(order), "0.250(1)").at_confidence(0.68)
    assert float(r.error) == pytest.approx(0.002 * mpmath.besselk(1, 1), rel=0.1)


def test_a_rounded_factor_of_a_logarithm():
    s = so.Series([1, "0.50(1)", 0.25 * log(g) + 1, "1/9"])
    assert so.resum(s, "1/100").limited_by == "input" and s.derivative().uncertainties[0] == Rational(1, 100)


def test_plots_and_tables_take_it():
    s = general_subjects()["K_1"].series.truncate(5)
    assert len(so.sweep(s, [1, 2], [4, 5])) == 4 and so.compare(s, 1, methods="pade")[0].method == "pade"
    [line] = so.plot.function(s, [0.1, 0.2]).get_lines()
    assert line.get_ydata() == pytest.approx(so.resum(s, [0.1, 0.2]).values)


def test_it_pickles_and_prints():
    assert pickle.loads(pickle.dumps(HALVES)) == HALVES != so.Series(HALVES.coefficients)
    assert repr(HALVES) == "Series(g**(-1/2) + 2 + (log(g) + 3)*g**(1/2) + 4*g + O(g**(3/2)))"


@pytest.mark.parametrize("call", [so.pade, so.predict, so.large_order, so.singularities, so.limit, so.Series.reverted])
@pytest.mark.parametrize("s", [HALVES, so.Series(range(1, 9), lowest=-1)])
def test_other_calls_say_that_they_cannot(call, s):
    with pytest.raises(so.SymodmError, match="only a plain power series"):
        call(s)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: so.Series([1, 2], step=0), "not positive"),
        (lambda: so.Series([1, 2], lowest=sympy.pi), "rational"),
        (lambda: so.Series([1, 2], step=0.3333), "simple fractions"),
        (lambda: 1 / so.Series([log(g), 1]), "leading term holds log"),
        (lambda: so.Series([log(g), 1]).exp(), "no polynomial in log"),
        (lambda: HALVES.exp(), "negative power"),
        (lambda: HALVES**P, "rational power"),
        (lambda: HALVES.with_value(1, 2), "logarithms"),
        (lambda: so.resum(HALVES, 0), "infinite at g = 0"),
        (lambda: so.resum(so.Series(HALVES, beta=0), oo), "logarithms"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(so.SymodmError, match=message):
        make()
