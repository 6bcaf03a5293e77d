"""Every rule and threshold that steers a sum, in one place.

`make calibrate` switches each rule off in turn, and docs/error-bar.md has what that costs. Sizes in decades are
logarithms to base 10.
"""

from dataclasses import dataclass

from .._estimate.constants import Fits, calibrated
from .._runtime.cache import Keyed


@dataclass(frozen=True, eq=False)
class Policy(Keyed):
    """A field that is `True` is a rule. Users always get the defaults."""

    #: The fitted constants of the estimate, if not those that ship.
    fit: Fits | None = None
    #: The names of the checks in `checks/listed.py` that are left out.
    skipped_checks: frozenset[str] = frozenset()

    # Which approximants take part.
    #: A series whose growth is in doubt is read both as a convergent and as a divergent one.
    other_growth: bool = True
    #: A reading that only may converge is followed to so many times its radius.
    farthest_guess: float = 10
    #: Algebraic approximants are built on the best series in λ.
    algebraic_in_lambda: bool = True
    #: The best families are tried again with foretold terms, from this order on.
    foretold_terms: bool = True
    foretelling_from: int = 10
    #: The best families are picked once, at so many times the action or the radius, so that a curve has no seams.
    trial_coupling: int = 3

    # Given exponents.
    #: Other exponents are tried beside the given ones, until those give so many digits at g = ∞ from so many orders.
    doubted_exponents: bool = True
    proving_digits: float = 6
    proving_order: int = 30
    #: Beyond this power of k!, sums are too poor to tell right exponents from wrong ones, and the user's stand.
    fastest_growth: int = 2
    #: A series longer than that of the proof gives its limit to this share of the value, if there is a limit.
    settled_limit: float = 0.1
    #: A wrong β must move the limit by no more than so many decades above its step.
    drift_of_a_wrong_beta: float = 0.3
    #: So many decades beyond the radius of a short series, its given β comes to rule out other powers.
    growing_strong: tuple[float, float] = 0.5, 1.5
    #: So many decades beyond the radius, and at these angles of g over π, a ray comes to pass singular points on
    #: another side than the terms at g = ∞ do.
    passing_the_radius: tuple[float, float] = -0.7, 0
    leaving_the_axis: tuple[float, float] = 0.4, 0.6
    #: The next term at g = ∞ may be so many decades larger than the known ones suggest.
    surprising_term: float = 1
    #: So many last terms at g = ∞ show a narrow crossing if their ratios agree to this share.
    steady_terms: int = 4
    steady_ratio: float = 0.05
    #: As they come to grow by so many decades from one to the next, g reaches that crossing.
    reaching_the_crossing: tuple[float, float] = -0.15, -0.05

    # Uncertain coefficients.
    #: Where noise limits a sum, lower orders are tried, down to the least one.
    lower_orders: bool = True
    least_order: int = 8
    #: One of them wins if its error is so many times smaller.
    gain_of_a_lower_order: float = 1.3
    #: But the sum of a convergent series that keeps this share of the digits of its terms has little left to gain:
    #: up to its radius, and beyond.
    kept_digits: tuple[float, float] = 0.85, 0.6
    #: Algebraic approximants in λ are slow and of no use unless the terms have so many digits for each order.
    digits_for_each_order: float = 0.45
    #: Noise is followed through every row if it is within so many decades of the leader's step.
    noise_in_sight: float = 2
    #: A row gives way to another if a probe of the noise moves it by so many decades more than was thought.
    second_choices: bool = True
    surprising_noise: float = 1
    #: A pole beside the ray spoils an integral at any accuracy. So many rows are tried before one is taken as it is.
    retries: int = 4

    # Guides, which are the rows that followed the path. A pair gives the ends of a ramp, so that curves have no seams.
    #: With so many digits a guide comes to be believed, and to tell the sheet.
    guiding_digits: tuple[float, float] = 1, 2
    #: At so many decades above its step, a distance from it comes to contradict it.
    contradicting: tuple[float, float] = 1, 2
    #: At so many decades nearer to a sharper guide than to a row, a guide comes to leave the verdict to that one.
    deferring: tuple[float, float] = 0.3, 0.8
    #: Two guides that agree to more digits than these are in truth one approximant, and tell the sheet but no more.
    most_agreement: float = 4

    # Avoided crossings.
    #: With so many decades of evidence, a guide comes to have found the right level.
    convincing: tuple[float, float] = 1.2, 1.8
    #: At so many decades nearer to a guide than Padé's value, another guide comes to confirm it.
    confirming: tuple[float, float] = 0.3, 1.3
    #: That is worth so many decades of evidence.
    confirmation: float = 2
    #: Padé's value counts as good to at least so many digits.
    least_digits_of_pade: float = 4
    #: The doubt sets in so many decades below the step of its row.
    unfelt: float = 2
    #: Beyond so many radii a level may have met others, which leave no trace in Padé's poles.
    far_radii: float = 3
    #: An exponent within this distance of 1/2 is that of two levels that meet.
    square_root: float = 0.01

    #: A level comes to be straight as it bends by so many decades less than its slope adds.
    straight: tuple[float, float] = -0.6, -0.9
    #: With steps of so many decades less than its bend, the approximants come to overlook a crossing.
    overlooking: tuple[float, float] = -5, -3.5
    #: It may lie at this share of the radius that the terms show, or anywhere beyond.
    share_of_the_radius: float = 0.7
    #: So many decades below the jump to another level, a guide's distance from the leader comes to be that jump.
    parting: tuple[float, float] = -1.5, -1
    #: At these angles from the real axis, over π, a ray comes to meet such a crossing.
    nearing_the_axis: tuple[float, float] = 0.05, 0.02

    # Ignored terms.
    #: A row has ignored a term if it has since moved by no more than so many decades above its step. For so many
    #: orders it has also done so if it has moved by that many decades less than the term adds.
    standing_still: float = 1
    orders_to_take_in: int = 4
    #: Two breaks announce a third, until so many times the orders between them have passed without one.
    lasting: int = 2

    # Rules that save time.
    #: A table with more approximants × orders than `most_work` is first tried at a low order. A family goes on if it
    #: has this share of the leader's digits. The others stay at the low order, if they are so many decades behind.
    low_order_trial: bool = True
    most_work: int = 1500
    qualifying_share: float = 0.75
    witness_behind: float = 0.5
    #: Late terms that lie far below the noise of the first ones are left out.
    short_of_idle_terms: bool = True
    #: Up to so many digits, the look in doubles may settle a sum. Its error is then stated so many times wider.
    quick_look: bool = True
    quick_digits: int = 11
    quick_caution: int = 10
    #: Above this order plain ODM is judged from fewer orders. Its Padé form has twice the digits, and costs far more.
    full_judge_up_to: int = 90

    # The ladder of precisions.
    #: Up to this order integrals are first done in doubles, which will do unless they have so many digits.
    integrals_in_doubles_up_to: int = 40
    digits_in_doubles: int = 9
    #: Otherwise an integral gets about so many more bits than the leader has.
    spare_bits: int = 32
    #: At tiny g a series gives thousands of digits. Beyond these, for an integral and otherwise, the user must ask.
    unasked_digits_of_integrals: int = 100
    unasked_digits: int = 3000
    #: A row is near the lead if its scale is within so many decades of the least.
    near_the_lead: float = 2

    @property
    def constants(self) -> Fits:
        return self.fit or calibrated()


DEFAULT = Policy()
