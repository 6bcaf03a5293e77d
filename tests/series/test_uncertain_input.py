"""A stated uncertainty stays with its coefficient, or a warning says that it does not."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
import sympy

import symodm as so

pytestmark = pytest.mark.filterwarnings("error")

N = sympy.Symbol("N")
EULER = [(-1) ** k * math.factorial(k) for k in range(13)]
EXACT_CALLS = {
    "pade": lambda s: so.pade(s, 2, 2),
    "algebraic": lambda s: so.algebraic(s, 2, 4),
    "differential": lambda s: so.differential(s, 1, 4),
    "polynomial": lambda s: so.polynomial(s, 4),
    "approximant": lambda s: so.approximant(s, 4),
    "zeros": lambda s: so.zeros(s, 4),
}


def euler(k, value):
    return so.Series([*EULER[:k], value, *EULER[k + 1 : 6]], alpha=2, beta=-1)


@pytest.mark.parametrize("call", EXACT_CALLS.values(), ids=EXACT_CALLS)
def test_an_exact_call_warns_of_a_stated_uncertainty(call):
    for stated in ("2.0(5)", "2.000000(1)", "2 ± 1"):
        with pytest.warns(UserWarning, match="coefficient 2 is taken as exactly 2, since") as caught:
            assert call(euler(2, stated)) == call(euler(2, 2))
        assert [warning.filename for warning in caught] == [__file__]
    for rounded in (2.0, np.float32(2), "2.00000"):
        assert call(euler(2, rounded)) == call(euler(2, 2))
    call(euler(5, "-120(5)"))  # beyond the order that is used


def test_a_float_beside_a_parameter_is_only_rounded():
    assert so.pade([1, 0.5 * N], 1, 0).as_expr() == 1 + N * sympy.Symbol("g") / 2
    with pytest.warns(UserWarning, match="coefficient 0"):
        so.pade(so.Series([N, 1]) * "1.0(1)", 1, 0)


def test_exact_keeps_what_text_states_and_nothing_of_a_series():
    assert so.Series(["1.00(1)", 2], exact=True).uncertainties == (sympy.Rational(1, 100), 0)
    assert so.Series(so.Series(["1.00(1)", 2]), exact=True).uncertainties == (0, 0)


def test_uncertainties_beside_shuffled_labels():
    column = pd.Series([1, 2, 3], index=pd.Index([2, 0, 1], name="k"))
    for values in (column, column.to_dict()):
        for errors in (np.array([4, 5, 6]), pd.Series([4, 5, 6])):
            with pytest.warns(UserWarning, match="the uncertainties have none"):
                assert so.Series(values, uncertainties=errors).uncertainties == (4, 5, 6)
    s = so.Series(column, uncertainties=pd.Series([4, 5, 6], index=column.index))
    assert (s.coefficients, s.uncertainties) == ((2, 3, 1), (5, 6, 4))
    so.Series(column, uncertainties=[1, 1, 1])
    so.Series(column.sort_index(), uncertainties=[4, 5, 6])


@pytest.mark.parametrize("terms", [EULER, [1, N, 2, 1 / N, 3], [1, sympy.sqrt(2), 2, 5, 3], [1, sympy.I, 2, 5, 3]])
@pytest.mark.parametrize("name", ["pade", "algebraic", "differential"])
def test_an_exact_approximant_equals_its_pickle(name, terms):
    made = EXACT_CALLS[name](terms)
    loaded = pickle.loads(pickle.dumps(made))
    assert loaded == made and hash(loaded) == hash(made)
    assert loaded != EXACT_CALLS[name]([7, *terms[1:]])


def test_a_pickled_pade_approximant_keeps_its_field():
    made = so.pade(EULER, 2, 2)
    assert pickle.loads(pickle.dumps(made)).numerator == made.numerator


def test_a_pole_at_the_end_of_an_uncertainty():
    with pytest.raises(so.SymodmError, match="no value at N = 0"):
        so.Series([1 / sympy.Symbol("N"), 1]).subs("N", "0.1(1)")
