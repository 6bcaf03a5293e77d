"""The method "borel": which Borel–Leroy sums are tried. `borel_sum.py` computes one."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from gmpy2 import mpc, mpfr, mpq

from .._numbers.aliases import NumberLike
from .._numbers.precision import working
from .._numbers.way_in import as_option, rational
from .._pickles import Picklable, State, restore_old_borel
from .._readings.view import View
from .._runtime.errors import SymodmError, brief
from .borel_plane import plane_of
from .borel_sum import BorelSum
from .conformal import Cuts, Disc, Identity, Pair


def _rationals(text: str) -> tuple[mpq, ...]:
    return tuple(map(mpq, text.split()))


#: Leroy's b: for the usual map, for other maps and exponents, and for the truncated series.
_B_MANY, _B_FEW, _B_LARGE = _rationals("-1/2 0 1/2 1 2 4"), _rationals("0 2"), _rationals("2 8")
_HEADS = 0, 2, 4
#: What is tried when β is unknown, with a Padé step and without.
_BETAS_PADE, _BETAS_TRUNCATED = _rationals("-1/4 1/4"), _rationals("-1 -1/2 0 1/2 1")


@dataclass(frozen=True)
class Borel(Picklable):
    """The method ``"borel"``, with options.

    - `b`: Leroy's parameter, above −1. By default several are tried.
    - `conformal`: whether the cut Borel plane is first mapped onto a disc. That uses the series' `action`,
      or the singularities that the coefficients show. By default both ways are tried.

    >>> import math, symodm as so
    >>> euler = so.Series([math.factorial(k) for k in range(8)])
    >>> print(so.resum(euler, 1, method=so.Borel(b=0), digits=8, side=+1))
    0.697174883(2) + 1.155727350(2)i
    """

    b: NumberLike | None = None
    conformal: bool | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "b", as_option(self.b, "b"))
        if self.b is not None and not -1 < rational(self.b, "b") <= 100:
            raise SymodmError(f"b = {brief(self.b)} is out of range: give a number above -1 and up to 100")

    def __setstate__(self, state: State) -> None:
        restore_old_borel(self, state)  # a pickle of 0.1.0 or 0.2.0 does not pass through `load`


def borel_families(options: Borel, view: View, doubted: bool = False) -> list[BorelSum]:
    """The sums to try. Where β is unknown or `doubted` they assume several, so as not to be wrong together."""

    def sums(variant: str, disc: Disc, leroy: Sequence[mpq], beta: mpq) -> list[BorelSum]:
        chosen = leroy if options.b is None else [rational(options.b, "b")]
        return [BorelSum(view, variant, disc, b, beta) for b in chosen]

    beta, radius = view.known.beta or mpq(0), _simple(view.action)
    cut, families = Cuts(1 / radius, mpq(0)), []
    if options.conformal is not True:
        first, *others = sums("plain", Identity(radius), _B_FEW, mpq(0))
        families += [*(replace(first, head=head) for head in _HEADS), *others]
    if options.conformal is not False:
        families += sums("conformal", cut, _B_MANY, beta)
        for disc in _fitted_discs(view, radius):
            families += sums("fitted", disc, _B_FEW, beta if isinstance(disc, Pair) else mpq(0))
        if view.known.beta is None or doubted:
            families += [f for other in _BETAS_PADE if other != beta for f in sums("conformal", cut, _B_FEW, other)]
            families += [f for other in _BETAS_TRUNCATED for f in sums("truncated", cut, _B_LARGE, other)]
    return families


def _simple(x: mpfr) -> mpq:
    """x, exactly if it is a simple fraction. A coefficient in w that vanishes by chance then does so exactly."""
    rounded_off = mpq(x)
    simple = mpq(Fraction(int(rounded_off.numerator), int(rounded_off.denominator)).limit_denominator(10**4))
    return simple if abs(simple - rounded_off) < rounded_off / 10**12 else rounded_off


def _fitted_discs(view: View, radius: mpq) -> list[Disc]:
    """Maps for two opposite cuts and for a complex pair, if the plane has them."""
    plane, discs = plane_of(view), list[Disc]()
    with working(64):
        if plane.positive:
            discs.append(Cuts(1 / radius, -1 / (radius * _simple(mpfr(plane.positive)))))
        if (s := plane.off_axis) and not view.flipped:
            pair = Pair(radius * mpq(abs(s)), mpq(abs(cmath.phase(s)) / math.pi))
            discs.append(pair if view.real else Cuts(-1 / (radius * mpc(s)), mpq(0)))
    return discs
