"""The singular points of the Borel transform B(t) = Σ E_k t**k / (mk)!, from differential approximants."""

from .._numbers.conversion import scalar
from .._numbers.precision import Number
from .._readings.viewing import views
from .._result.results import Results
from .._runtime.errors import SymodmError
from .._series.series import Series, SeriesLike, as_series
from .singular_plane import SingularPlane, SingularPoint


def borel_singularities(s: SeriesLike, order: int | None = None) -> Results:
    """The singular points t₀ of B(t) = Σ E_k t**k / (mk)!, nearest first. m is the series' `growth`, or estimated.

    Each is a Result with an `exponent`, itself a Result: B ~ (1 − t/t₀)**exponent. So −1 is a simple pole, and
    at 0, 1, 2, … a factor log(1 − t/t₀) is understood. Terms like (−A)**(−k) Γ(mk + b + 1) give t₀ = −A and the
    exponent −b − 1. Points that move from one approximant to the next are spurious and left out, so a short
    series may give an empty list.

    >>> import symodm as so
    >>> first = so.borel_singularities(so.models.quartic(30))[0]
    >>> f"{first:.6f} {first.exponent:.3f}"
    '-0.333333 -0.500'
    """
    return Results(BorelPlane(as_series(s, order)).singularities())


class BorelPlane:
    """The plane of B, for the m that is given or fits best."""

    def __init__(self, s: Series) -> None:
        self._plane, self._estimated = SingularPlane(views(s)[0], "the Borel plane"), s.growth is None
        m = None if s.growth is None else scalar(s.growth)
        self.growth, self._points = self._plane.guessed() if m is None else (m, self._plane.points(m) if m else [])
        if self.growth <= 0:
            raise SymodmError(
                "the series converges, so its Borel transform has no singular point: singularities(s) has those of the "
                "series itself, and if it does grow like (mk)!, give m as in Series(s, growth=1)"
            )

    def singularities(self) -> list[SingularPoint]:
        notes = (f"growth = {self.growth} estimated",) if self._estimated and self.growth != 1 else ()
        return self._plane.results(self._points, notes)

    def poles(self) -> list[Number]:
        """The poles in t of the Padé approximant to B."""
        return self._plane.poles(self.growth)
