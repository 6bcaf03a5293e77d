"""The order basis in exact arithmetic, where its relations must hold to the letter."""

from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from symodm._kernels.order_basis import cleared, relations

ORDER = 6
SERIES = st.lists(st.lists(st.integers(-2, 2).map(mpq), min_size=ORDER + 1, max_size=ORDER + 1), min_size=2, max_size=4)


@given(SERIES, st.lists(st.integers(0, 3), min_size=4, max_size=4), st.booleans())
def test_each_relation_holds_and_has_no_needless_degree(series, shifts, values):
    def residual(solution, n):
        if values:
            return sum(c * n**j * f[n] for q, f in zip(solution, series) for j, c in enumerate(q))
        return sum(c * f[n - j] for q, f in zip(solution, series) for j, c in enumerate(q[: n + 1]))

    shifts = shifts[: len(series)]
    for order, least in enumerate(relations(series, mpq(1), cleared, shifts, values=values)):
        for solution in least:
            assert not any(residual(solution, n) for n in range(order + 1))
            degree = max(j + shift for q, shift in zip(solution, shifts) for j, c in enumerate(q) if c)
            # With more unknowns than conditions, a lower degree would have had a solution.
            assert sum(max(degree - shift, 0) for shift in shifts) <= order + 1
