"""The factor 1 + c_1/k + c_2/k² + … of the law at large order, and the series of the instanton that it stands for.

With x = 1/k, let T be the logarithm of E_k / E_(k−1) over that of the leading law. Its divided differences in x tend to
its Taylor coefficients t_n, and those give the corrections. An exact A makes t_0 vanish, and an exact b then t_1, so
that each spares one difference.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import gmpy2
from gmpy2 import mpfr, mpq

from .._kernels import power_series
from .._numbers.precision import ONE, ZERO, Number
from .richardson import Estimate, Extrapolation


@dataclass(frozen=True)
class Leading:
    """The law (−action)**(−k) Γ(mk + b + 1) for the terms of a view, whose term j has k = j + shift."""

    action: Number
    b: Number
    m: mpq
    shift: int
    #: How many of A and b, in this order, are exact.
    exact: int

    def size(self, j: int) -> Number:
        """The law without its power of the action."""
        k = j + self.shift
        if self.m > 0:
            return gmpy2.gamma(self.m * k + self.b.real + 1)
        return mpfr(k) ** self.b if self.m == 0 else 1 / gmpy2.gamma(-self.m * k - self.b.real)


def corrections_of(limit: Extrapolation, law: Leading, count: int) -> tuple[list[Estimate], list[Estimate]]:
    """The c_n, and the α_n of Σ α_n Γ(mk + b + 1 − n), for n from 1 to the count."""
    known: dict[tuple[int, int], list[Number]] = {}
    logs: dict[tuple[int, int], Number] = {}

    def log_ratio(c: Sequence[Number], j: int) -> Number:
        if (key := (id(c), j)) not in logs:
            ratio = -law.action * c[j] / c[j - 1] * law.size(j - 1) / law.size(j)
            logs[key] = gmpy2.log(ratio if ratio.imag else abs(ratio)) * (j + law.shift) ** law.exact
        return logs[key]

    def factor(c: Sequence[Number], j: int, n: int) -> list[Number]:
        """1, c_1 … c_n as the terms up to j suggest them."""
        if len(known.get(key := (id(c), j), ())) <= n:
            places = range(j, j - n - 2 + law.exact, -1)
            t = _divided_differences([ONE / (i + law.shift) for i in places], [log_ratio(c, i) for i in places])
            known[key] = _from_the_ratios([*[ZERO] * law.exact, *t])
        return known[key][: n + 1]

    def correction(n: int, c: Sequence[Number], j: int) -> Number:
        return factor(c, j, n)[n]

    def of_gammas(n: int, c: Sequence[Number], j: int) -> Number:
        return _in_gammas(factor(c, j, n), law)[n]

    orders = range(1, count + 1)
    reaches = [n + 2 - law.exact for n in orders]
    found = [limit(partial(correction, n), reach) for n, reach in zip(orders, reaches)]
    return found, [limit(partial(of_gammas, n), reach) for n, reach in zip(orders, reaches) if law.m > 0]


def _divided_differences(x: Sequence[mpfr], y: Sequence[Number]) -> list[Number]:
    found = []
    for n in range(1, len(x) + 1):
        found.append(y[0])
        y = [(b - a) / (far - near) for (a, b), near, far in zip(pairwise(y), x, x[n:])]
    return found


def _from_the_ratios(t: Sequence[Number]) -> list[Number]:
    """The series f(x), where log f(x) − log f(x/(1−x)) has the terms t from the second on."""
    logarithm = [ZERO]
    for n in range(2, len(t)):
        earlier = sum(d * math.comb(n - 1, j - 1) for j, d in enumerate(logarithm) if j)
        logarithm.append(-(t[n] + earlier) / (n - 1))
    return power_series.unit_exp(logarithm)


def _in_gammas(factor: Sequence[Number], law: Leading) -> list[Number]:
    """The α_n, for which the factor is Σ α_n / ((mk + b) (mk + b − 1) … (mk + b − n + 1))."""
    rest, shape, found = list(factor), [ONE, *[ZERO] * len(factor)], []
    for n in range(len(factor)):
        found.append(rest[n] / shape[n])
        rest = [c - found[n] * x for c, x in zip(rest, shape)]
        shape = power_series.quotient([ZERO, *shape], [ONE * law.m, law.b - n, *[ZERO] * len(shape)])
    return found
