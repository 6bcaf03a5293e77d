"""The two fits of the error estimate, on tables of approximants whose true errors are known."""

from dataclasses import replace

import numpy as np
from network import Bends, Design, fitted, quantile, quantile_slope
from stack import Judged, Stack

from symodm._estimate import error
from symodm._estimate.constants import Constants
from symodm._estimate.scales import CONTENDERS, doubts_of, logarithm
from symodm._estimate.value_table import RANGE, is_exact, log_sum
from symodm._numbers.uncertainty import CONFIDENCE, LEVELS, SIGMAS
from symodm._sums.report import NO_DIGIT

ROWS = Design(units=24, penalty=1.5e-3, stiffness=2, fits=4, steps=3000, batch=1024)
#: Hidden units gain nothing here on kinds that the fit has not seen. The second design is for short series.
ERROR = [Design(units=0, penalty=penalty, stiffness=50, fits=2, steps=2000, batch=1024) for penalty in (1, 0.1)]
#: The scales are fitted at this level.
_ROW_LEVEL = 0.7
#: The levels at which the error is fitted, and their weights in the loss.
_FITTED, _WEIGHTS = np.array([0.5, 0.68, 0.9, 0.95, 0.99]), np.array([0.5, 1, 1, 1.5, 2])
#: The t_p that the fit assumes at those levels, for any series, for a regular one and for a familiar one.
_ASSUMED = np.array([[-0.25, 0, 0.45, 0.75, 1.4], [-0.25, 0, 0.35, 0.55, 0.9], [-0.25, 0, 0.35, 0.55, 0.9]])
#: The share of the corpus that each level must cover. A few kinds are built to hide their sums, and fill the tail.
_COVERED = [{0.999: 0.997}.get(level, level) for level in LEVELS]
#: A short series shows no sign of being such a kind. So these shares do for a familiar one, and for the remainder.
_IF_FAMILIAR = [{0.98: 0.975, 0.99: 0.985, 0.999: 0.997}.get(level, level) for level in LEVELS]
_BY_ANY_REMAINDER = [{0.95: 0.94, 0.98: 0.96, 0.99: 0.97, 0.999: 0.995}.get(level, level) for level in LEVELS]
STATED = LEVELS.index(CONFIDENCE)


def fit(stack: Stack, used: np.ndarray) -> Constants:
    """The constants from the cases that are `used`."""
    constants = fit_scales(stack, stack.says * used)
    return with_errors(constants, stack, used)


def with_errors(constants: Constants, stack: Stack, used: np.ndarray) -> Constants:
    """The constants of the scales, with those of the error fitted to them."""
    judged = stack.judged(constants)
    says = stack.says * used * _is_telling(stack, judged)
    slopes = fit_error(stack, judged, says)
    shares = fit_shares(stack, judged, says, judged.features @ slopes)
    return replace(constants, error=slopes, shares=shares, of_the_remainder=fit_remainder(stack, judged, says))


def fit_scales(stack: Stack, says: np.ndarray) -> Constants:
    """Each contender's scale should be its true error."""
    parts = []
    for places, table, evidence, misses, _, _ in stack.blocks:
        step, doubt = evidence.step, doubts_of(table, evidence)
        least, tolerance = doubt.min(-1), logarithm(stack.tolerance[places])
        size = np.take_along_axis(table.motion.size, doubt.argmin(-1)[:, None], -1)[:, 0]
        is_told = (least > tolerance + 1.5) & (least < size + 0.5)
        say = evidence.say * (doubt < least[:, None] + CONTENDERS) * ~is_exact(table.motion)
        say *= (says[places] * is_told / (say.sum(-1) + 1e-9))[:, None]
        columns = say, evidence.features, table.kind, log_sum(evidence.blind, table.noise) - step
        parts.append([x[say > 0] for x in (*columns, logarithm(abs(misses)) - step)])
    say, x, kind, floor, target = (np.concatenate(column) for column in zip(*parts))

    def slopes(batch: np.ndarray, outputs: np.ndarray, offsets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        scale = log_sum(own := outputs[:, 0] + offsets[kind[batch]], floor[batch])
        each = quantile_slope(scale - target[batch], _ROW_LEVEL) * 100 ** (own - scale)
        return each[:, None], np.bincount(kind[batch], each, len(offsets)) + offsets

    network, offsets = fitted(
        x, say, slopes, _bends_of_rows(stack, stack.curves_of(says)), np.zeros(len(stack.kinds)), ROWS
    )
    return Constants(network, dict(zip(stack.kinds, offsets.tolist())), *[np.zeros(0)] * 3)


def _bends_of_rows(stack: Stack, curves: np.ndarray) -> Bends:
    """The scales of the rows that lead."""
    x, known = [], []
    for places in curves:
        evidence = [stack.evidence(i) for i in places]
        step = np.array([found.step for found in evidence])
        doubt = log_sum(step, np.array([found.blind for found in evidence]))
        leading = (doubt < doubt.min(axis=1, keepdims=True) + 1).any(axis=0) & ~is_exact(
            stack.cases[places[1]].table.motion
        )
        x.append(np.stack([found.features[leading] for found in evidence], axis=1))
        known.append(step.T[leading] + stack.unit[places])
    return Bends(np.concatenate(x), np.concatenate(known), np.ones(1))


def _is_telling(stack: Stack, judged: Judged) -> np.ndarray:
    """Truncation limits the sum, the truth is sharper than that, and a digit is in reach."""
    scale = 10**judged.base
    return ~judged.is_exact & (np.maximum(30 * stack.tolerance, judged.noise) < scale) & (scale < 10**judged.size)


def fit_error(stack: Stack, judged: Judged, says: np.ndarray) -> np.ndarray:
    """By the quantile loss of the whole error, with the ambiguity that a formula adds."""
    shares = stack.classes @ _ASSUMED
    target, formula = (logarithm(x) - judged.base for x in (judged.miss, judged.spanned + judged.noise))

    def slopes(batch: np.ndarray, outputs: np.ndarray, further: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        own = error.errors_of(np.zeros(len(batch)), outputs, shares[batch])
        share = 1 / (1 + 10 ** np.minimum(formula[batch, None] - own, 30))
        each = _WEIGHTS * quantile_slope(own - np.log10(share) - target[batch, None], _FITTED) * share
        return each.sum(1, keepdims=True) * (1 - np.tanh(outputs / error.REACH) ** 2), further

    curves = stack.curves_of(says)
    curves = curves[_is_telling(stack, judged)[curves].all(axis=1)]
    bends = Bends(judged.features[curves], (judged.base + stack.unit)[curves], np.ones(1))
    return fitted(judged.features, says, slopes, bends, np.zeros(0), ERROR[stack.is_short])[0].linear


def fit_shares(stack: Stack, judged: Judged, says: np.ndarray, outputs: np.ndarray) -> np.ndarray:
    """The t_p at which each level holds among the converged results, for each class of series."""
    usual = error.errors_of(judged.base, outputs, np.zeros(1))[:, 0]
    residuals = logarithm(np.maximum(judged.miss - judged.spanned, 0)) - usual
    formula = judged.spanned + judged.noise * SIGMAS[STATED]
    found = []
    for members, stated, covered in zip(stack.classes.T, _ASSUMED[:, -1], (_COVERED, _COVERED, _IF_FAMILIAR)):
        members = members if members.any() else 1  # no longer series counts as familiar
        for _ in range(3):  # which results are converged depends on the stated error itself
            is_converged = 10 ** (usual + stated) + formula <= NO_DIGIT * 10**judged.size
            shares = [quantile(residuals, says * members * is_converged, share) for share in covered]
            stated = shares[STATED]
        found.append(shares)
    return np.array(found)


def fit_remainder(stack: Stack, judged: Judged, says: np.ndarray) -> np.ndarray:
    """The logarithm of the true error over the remainder of the terms, by level: for any series, and a simple one."""
    says = says * (stack.remainder < RANGE)
    if not says.any():
        return np.zeros((2, len(LEVELS)))
    excess = logarithm(np.maximum(judged.miss - judged.spanned, 0)) - stack.remainder
    kinds = (1 - stack.is_simple, _BY_ANY_REMAINDER), (stack.is_simple, _IF_FAMILIAR)
    return np.array([[quantile(excess, says * members, share) for share in covered] for members, covered in kinds])
