"""One numerical statement of the paper, beside the value that we compute."""

from dataclasses import dataclass

from gmpy2 import mpq

from .._display.text import significant
from .._numbers.aliases import NumberLike
from .._numbers.conversion import rounded
from .._numbers.digits import exact_text
from .._numbers.literal import parse_real
from .._numbers.precision import working
from .._numbers.way_in import measured
from .._result.result import Result


@dataclass(frozen=True)
class Claim:
    """`right` is the corrected value where `printed` is a misprint.

    A decimal must agree to one unit in its last place, since the paper sometimes cuts and sometimes rounds.
    A value with ± must agree within that, and a fraction exactly. `within` widens this for a figure that
    rests on a fit which the paper does not specify.
    """

    what: str
    printed: str
    ours: NumberLike | None
    right: str | None = None
    within: float | None = None
    #: False where the paper used an input that it does not give, so that the two values only stand side by side.
    comparable: bool = True

    @property
    def agrees(self) -> bool:
        expected = self.right or self.printed
        value, spread = parse_real(expected)
        if self.within is not None:
            tolerance = mpq(self.within)
        elif "±" in expected or "(" in expected:
            tolerance = spread.stated
        else:
            tolerance = mpq(1, 10 ** len(expected.partition(".")[2])) if "." in expected else mpq(0)
        return not self.comparable or bool(abs(self._exact() - value) <= tolerance)

    @property
    def verdict(self) -> str:
        if not self.agrees:
            return "**DISAGREES**"
        if not self.comparable:
            return "not comparable: the paper's fit of ρ_k is not given, and ours are the zeros"
        if self.right:
            return f"**misprint**, for {self.right}"
        return "agrees" if self.within is None else f"agrees within {self.within:g}"

    @property
    def shown(self) -> str:
        expected = (self.right or self.printed).split(" ±")[0]
        if "." not in expected and self.within is None:
            return exact_text(self._exact())
        return significant(
            self._exact(), max(len(expected.lstrip("-0.").replace(".", "")) + 2, 5 if self.within else 0)
        )

    def _exact(self) -> mpq:
        value = measured(self.ours.value if isinstance(self.ours, Result) else self.ours).value
        with working(200):
            return value if isinstance(value, mpq) else mpq(rounded(value))
