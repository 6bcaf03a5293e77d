"""A user's script, for `mypy --strict` alone. An error that it expects and does not get is an error too."""

from fractions import Fraction
from typing import TYPE_CHECKING

import symodm as so

if TYPE_CHECKING:
    import numpy as np
    from matplotlib.axes import Axes
    from typing_extensions import assert_type

    from symodm._result.results import Results

    s = assert_type(so.models.quartic(12), so.Series)
    r = assert_type(so.resum(s, 1), so.Result)
    assert_type(so.resum(s, "1/2"), so.Result)
    assert_type(so.resum(s, so.oo), so.Result)
    assert_type(so.resum(s, so.polar(Fraction(1, 2), 4)), so.Result)
    assert_type(so.resum(s, r), so.Result)
    table = assert_type(so.resum(s, [1, 2]), Results)
    assert_type(so.resum(s, (g / 2 for g in range(3))), Results)

    assert_type(table.at_confidence(0.68)[0], so.Result)
    assert_type(abs(2 * r - table[0]).at_confidence("68%") / Fraction(1, 3), so.Result)
    assert_type(round(r, 3), float)
    assert_type(2 * table, Results)
    assert_type(table * 0.5, Results)
    assert_type(1 + table, Results)
    assert_type(table + table, Results)
    assert_type(table / r - table**0.5, Results)
    assert_type(table * [1, 2], Results)
    assert_type([1, 2] - table, Results)
    assert_type(r * table, Results)
    assert_type(1 / table, Results)
    assert_type(abs(-table).real.conjugate() * np.array([1.0, 2.0]), Results)
    assert_type(r - table, Results)
    assert_type(table[table > 0], Results)
    table += 1
    table *= r
    assert_type(table[1:], Results)
    grid = assert_type(so.resum(s, [[1, 2], [3, 4]]), Results)
    print(grid[0, 1].error, grid.values.shape, np.log(table), np.imag(table))
    assert_type(so.plot.function(s, [1, 2], label="quartic"), Axes)

    so.resumm(s, 1)  # type: ignore[attr-defined]
    print(r.eror)  # type: ignore[attr-defined]
    print(r + "1")  # type: ignore[arg-type]
    print(table + None)  # type: ignore[arg-type]
