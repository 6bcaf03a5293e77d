"""Python objects: as a series, as a number, and as the arguments of the calls that take them."""

import math
from collections.abc import Iterator

from ..case import Case, Content
from .functions import FUNCTIONS, true_value

#: Ten of Euler's coefficients, and a sequence in which a file might hold them.
C = [(-1) ** k * math.factorial(k) for k in range(10)]
MIXED = [3, 0, 7, 1, 9, 4, 2, 8, 6, 5]
_FRAME = f"pandas.DataFrame({{'k': {MIXED}, 'c': {[C[k] for k in MIXED]}}})"
_POLYNOMIAL = f"sum(c * x**k for k, c in enumerate({C}))"

#: Each of these holds C, so a release that read anything else misread it.
_HOLDERS = {
    "list": f"{C}",
    "tuple": f"tuple({C})",
    "generator": f"(c for c in {C})",
    "map": f"map(Fraction, {C})",
    "deque": f"collections.deque({C})",
    "array.array": f"array.array('q', {C})",
    "list of text": f"{list(map(str, C))}",
    "list of floats": f"{list(map(float, C))}",
    "dict": f"dict(enumerate({C}))",
    "dict, shuffled": f"{ {k: C[k] for k in MIXED} }",
    "dict with text keys": f"{ {f'c{k}': C[k] for k in MIXED} }",
    "values of a dict": f"dict(enumerate({C})).values()",
    **{f"numpy {t}": f"numpy.array({C}, dtype='{t}')" for t in ("int32", "float32", "float64", "complex128", "O", "U")},
    "numpy column": f"numpy.array({C})[:, None]",
    "numpy row": f"numpy.array([{C}])",
    "numpy masked array": f"numpy.ma.array({C})",
    "numpy.poly1d": f"numpy.poly1d({C[::-1]})",
    "numpy Polynomial": f"numpy.polynomial.Polynomial({C})",
    "mpmath.matrix": f"mpmath.matrix({C})",
    "sympy.Matrix": f"sympy.Matrix({C})",
    "sympy.Array": f"sympy.Array({C})",
    "sympy.Tuple": f"sympy.Tuple(*{C})",
    "sympy.Poly": f"sympy.Poly({_POLYNOMIAL}, x)",
    "sympy polynomial": _POLYNOMIAL,
    "sympy series": f"{_POLYNOMIAL} + sympy.O(x**10)",
    "sympy ring element": f"sympy.ring([x], sympy.QQ)[0]({_POLYNOMIAL})",
    "sympy sequence": "sympy.sequence((-1) ** N * sympy.factorial(N), (N, 0, 9))",
    "pandas.Index": f"pandas.Index({C})",
    "pandas.array": f"pandas.array({C})",
    **{f"pandas {t}": f"pandas.Series({C}, dtype='{t}')" for t in ("Int64", "float32", "float64", "object")},
    "pandas frame": f"pandas.DataFrame({{'c': {C}}})",
    "pandas row": f"pandas.DataFrame([{C}], columns={[f'c{k}' for k in range(10)]}).iloc[0]",
    "Series": f"so.Series({C})",
}
#: The labels of C. Whether they are the orders is a matter of the rules, so no content is stated.
_INDEXES = {
    "from 0": "range(10)",
    "from 1": "range(1, 11)",
    "from 5": "range(5, 15)",
    "from -1": "range(-1, 9)",
    "shuffled": f"{MIXED}",
    "shuffled from 1": f"{[k + 1 for k in MIXED]}",
    "falling": "range(9, -1, -1)",
    "with gaps": "range(0, 20, 2)",
    "with repeats": "[0, 1, 2, 3, 4] * 2",
    "of floats": "numpy.arange(10.0)",
    "of halves": "numpy.arange(10) / 2",
    "of words": "list('abcdefghij')",
    "LO, NLO, N3LO": f"{['LO', 'NLO', 'NNLO', *(f'N{k}LO' for k in range(3, 10))]}",
    "c0, c1": f"{[f'c{k}' for k in range(10)]}",
    "c1, c2": f"{[f'c{k}' for k in range(1, 11)]}",
    "of dates": "pandas.date_range('2024-01-01', periods=10)",
}
_NAMED = ("from 0", "from 1", "shuffled", "falling", "with gaps", "of floats", "of words", "LO, NLO, N3LO", "c0, c1")
_COLUMNS = {
    **{f"unnamed index {name}": f"pandas.Series({C}, index={index})" for name, index in _INDEXES.items()},
    **{f"named index {name}": f"pandas.Series({C}, index={_INDEXES[name]}).rename_axis('k')" for name in _NAMED},
    "two levels": f"pandas.Series({C}, index=pandas.MultiIndex.from_product([['nu'], range(10)]))",
    "two named levels": f"{_FRAME}.assign(name='nu').set_index(['name', 'k']).sort_index()['c']",
    "df.sort_values('k')['c']": f"{_FRAME}.sort_values('k')['c']",
    "df[df.name == 'nu']['c']": (
        f"pandas.DataFrame({{'name': ['eta', 'nu'] * 10, 'c': numpy.repeat({C}, 2)}}).query('name == \"nu\"')['c']"
    ),
    "df.groupby('k')['c'].sum()": f"{_FRAME}.groupby('k')['c'].sum()",
    "concat": f"pandas.concat([pandas.Series({C[:5]}), pandas.Series({C[5:]})])",
    "frame with a named index": f"{_FRAME}.set_index('k')",
}
_OTHERS = {
    "range": "range(1, 6)",
    "dict from 1": "{1: 2, 2: -3}",
    "text": "'1, -1, 2, -6'",
    "mpmath.taylor": "mpmath.taylor(mpmath.exp, 0, 6)",
    "parameters": "[1, N, (N + 2) / (N + 8), sympy.zeta(3)]",
    "sympy series about 1": "sympy.log(x).series(x, 1, 4)",
    "sympy series about oo": "(x / (x + 2)).series(x, sympy.oo, 3)",
    "rule": "lambda k: k + 1, order=5",
    "endless generator": "itertools.count(1), order=5",
}
#: One half, then other numbers, then three, in every type.
_HALVES = (
    *("0.5", "'0.5'", "'1/2'", "'5e-1'", "' 0.5 '", "0.5 + 0j", "Fraction(1, 2)", "Decimal('0.5')"),
    *("sympy.S.Half", "sympy.Float(0.5)", "sympy.QQ(1, 2)", "mpmath.mpf(0.5)", "mpmath.mpc(0.5)"),
    *("gmpy2.mpq(1, 2)", "gmpy2.mpfr(0.5)", "gmpy2.mpc(0.5)", "numpy.array(0.5)"),
    *(f"numpy.{name}(0.5)" for name in ("float16", "float32", "float64", "longdouble", "complex128")),
)
_COEFFICIENTS = (
    *("1 / 3", "1e-300", "10**40", "True", "1 + 2j", "'1+2i'", "'0.123456'", "'0.49(2)'", "'0.49 +/- 0.02'"),
    *("'-2.625D+00'", "'−3'", "Decimal('0.123456')", "numpy.float32(0.1)", "mpmath.mpf(1) / 3", "mpmath.pi"),
    *("sympy.Float('0.1', 30)", "sympy.pi", "sympy.sqrt(2) + sympy.I", "gmpy2.mpfr('0.1', 100)"),
)
_THREES = ("3", "3.0", "'3'", "Fraction(3)", "sympy.Integer(3)", "gmpy2.mpz(3)", "numpy.int64(3)", "numpy.uint8(3)")
_TAKING_A_NUMBER = (
    "so.Series([1, {0}], alpha=2, beta={0}, action={0}, growth={0})",
    "so.Series([1, 2], uncertainties=[0, {0}])",
    "so.Series([1, N]).subs(N, {0})",
    "so.Series([1, 2, 3]) * ({0})",
    "so.Series([1, 2, 3]) + ({0})",
    "so.Series([1, 2, 3]) ** ({0})",
    "so.Series([1, 2, 3]).with_value({0}, {0})",
)
_TAKING_AN_ORDER = (
    "so.models.quartic({0}, {0})",
    f"so.Series({C}).truncate({{0}})",
    f"so.resum({C}, 1, order={{0}}).order",
)
_TAKING_A_SERIES = (
    "len(so.compare({}, 0.1, methods=['pade', 'levin']))",
    "len(so.sweep([{}], [0.1], method='pade'))",
    "so.pade({}, 2, 2).as_expr()",
    "so.export({}, 'csv')",
    "so.bounds({}, 1).lower",
    "so.large_order({}).action.digits",
)
_COUPLINGS = (
    "[0.5, 1]",
    "(0.5, 1)",
    "(g for g in [0.5, 1])",
    "numpy.array([0.5, 1])",
    "pandas.Series([0.5, 1], [7, 3])",
)


def cases() -> Iterator[Case]:
    at_a_tenth, at_a_half = (true_value(FUNCTIONS["euler"], g) for g in ("1/10", "1/2"))
    for name, code in _HOLDERS.items():
        yield _case(f"Series({name})", f"so.Series({code})", Content(list(map(str, C))))
        yield _case(f"resum({name}, 0.1)", f"so.resum({code}, 0.1)", at_a_tenth)
    for name, code in _COLUMNS.items():
        yield _case(f"Series(pandas {name})", f"so.Series({code})")
    for name in ("df.sort_values('k')['c']", "df[df.name == 'nu']['c']", "df.groupby('k')['c'].sum()"):
        yield _case(f"resum(pandas {name}, 0.1)", f"so.resum({_COLUMNS[name]}, 0.1)", at_a_tenth)
    for name, code in _OTHERS.items():
        yield _case(f"Series({name})", f"so.Series({code})")
    for name in ("list", "generator", "dict", "numpy float64", "pandas float64", "sympy.Poly"):
        yield from (_case(call.format(name), call.format(_HOLDERS[name])) for call in _TAKING_A_SERIES)
    for half in _HALVES:
        yield _case(f"resum(list, {half})", f"so.resum({C}, {half})", at_a_half)
        yield from (_case(call.format(half)) for call in _TAKING_A_NUMBER)
    for couplings in _COUPLINGS:
        yield _case(f"resum(list, {couplings})[0]", f"so.resum({C}, {couplings})[0]", at_a_half)
    for number in _COEFFICIENTS:
        yield from (_case(f"so.Series([1, {number}]{option})") for option in ("", ", exact=True"))
    for three in _THREES:
        yield from (_case(call.format(three)) for call in _TAKING_AN_ORDER)


def _case(name: str, code: str | None = None, truth=None) -> Case:
    return Case("object", name, {"code": code or name}, truth)
