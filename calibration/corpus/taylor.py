"""Arithmetic on lists of Taylor coefficients, kept apart from the package's own, which the corpus is to judge."""

from collections.abc import Sequence

import gmpy2
from gmpy2 import mpq


def padded(a: Sequence, order: int) -> list:
    return [*a, *[mpq(0)] * (order + 1)][: order + 1]


def product(a: Sequence, b: Sequence) -> list:
    return [sum(a[j] * b[k - j] for j in range(k + 1)) for k in range(min(len(a), len(b)))]


def power(a: Sequence, p: mpq | int) -> list:
    """a**p, from a f' = p a' f."""
    f = [mpq(1) if a[0] == 1 else a[0] ** p]
    for k in range(1, len(a)):
        f.append(sum((p * j - (k - j)) * a[j] * f[k - j] for j in range(1, k + 1)) / (k * a[0]))
    return f


def log(a: Sequence) -> list:
    f = [mpq(0) if a[0] == 1 else gmpy2.log(a[0])]
    for k in range(1, len(a)):
        f.append((k * a[k] - sum(j * f[j] * a[k - j] for j in range(1, k))) / (k * a[0]))
    return f


def exp(a: Sequence) -> list:
    f = [mpq(1) if a[0] == 0 else gmpy2.exp(a[0])]
    for k in range(1, len(a)):
        f.append(sum(j * a[j] * f[k - j] for j in range(1, k + 1)) / k)
    return f


def at_root(h: Sequence, f: Sequence) -> list:
    """h(u) as a series in ε = u f(u), by Lagrange's formula: [ε**k] h = [u**(k−1)] h' f**(−k) / k."""
    terms = [h[0]]
    for k in range(1, len(h)):
        inverse = power(f[:k], -k)
        terms.append(sum(j * h[j] * inverse[k - j] for j in range(1, k + 1)) / k)
    return terms


def hypergeometric(upper: Sequence, lower: Sequence, z: mpq, order: int) -> list:
    """The terms Π (upper)_k / Π (lower)_k · z**k / k!."""
    terms = [mpq(1)]
    for k in range(order):
        ratio = z / mpq(k + 1)
        for a in upper:
            ratio *= a + k
        for b in lower:
            ratio /= b + k
        terms.append(terms[-1] * ratio)
    return terms
