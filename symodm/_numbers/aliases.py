"""What a user may give, and what comes back, as types for the public signatures.

sympy, mpmath and gmpy2 ship no types, and a union that names one of them would accept anything. So these are protocols.
A numpy array is both a `NumberLike` and a `Many`: put the overload for many first.
"""

from collections.abc import Iterator
from typing import Any, Protocol, SupportsComplex, SupportsFloat, TypeAlias, TypeVar

import mpmath
import sympy

T_co = TypeVar("T_co", covariant=True)
_Unchecked: TypeAlias = Any

#: A number of Python, numpy, sympy, mpmath or gmpy2, a Result, or a number as text, such as "5/2".
NumberLike: TypeAlias = SupportsFloat | SupportsComplex | complex | str


class _Collection(Protocol[T_co]):
    """A list, tuple, range, array or column. Text is none, since its `__contains__` takes text alone."""

    def __iter__(self) -> Iterator[T_co]: ...
    def __contains__(self, item: object, /) -> bool: ...


#: Several of a kind.
Many: TypeAlias = _Collection[T_co] | Iterator[T_co]

#: A number that the package gives back.
MpNumber: TypeAlias = mpmath.mpf | mpmath.mpc
#: The same, or None where it does not apply. As in typeshed, that case does not force a check on every reader.
MaybeMpNumber: TypeAlias = MpNumber | _Unchecked
MaybeExact: TypeAlias = sympy.Expr | _Unchecked
#: Values of several types under their names: a row of a table, or keywords to pass on.
ByName: TypeAlias = dict[str, _Unchecked]
