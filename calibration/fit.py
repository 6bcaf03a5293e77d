"""The two fits of the error estimate, on tables of approximants whose true errors are known."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from network import Bends, Design, fitted, quantile, quantile_slope
from stack import Judged, Stack

from symodm._estimate import error
from symodm._estimate.constants import Constants
from symodm._estimate.scales import CONTENDERS, doubts_of, logarithm
from symodm._estimate.value_table import is_exact, log_sum
from symodm._numbers.uncertainty import CONFIDENCE, LEVELS, SIGMAS
from symodm._sums.report import NO_DIGIT

ROWS = Design(units=24, penalty=1.5e-3, stiffness=2, fits=4, steps=3000, batch=1024)
#: Hidden units gain nothing here on kinds that the fit has not seen.
ERROR = Design(units=0, penalty=1, stiffness=50, fits=2, steps=2000, batch=1024)
#: The scales are fitted at this level.
_ROW_LEVEL = 0.7
#: The levels at which the error is fitted, their t_p, and their weights in the loss.
_FITTED = np.array([[0.5, 0.68, 0.9, 0.95, 0.99], [-0.25, 0, 0.4, 0.65, 1.2], [0.5, 1, 1, 1.5, 2]])
#: The share of the corpus that each level must cover. A few kinds are built to hide their sums, and fill the tail.
_COVERED = [{0.98: 0.975, 0.99: 0.985, 0.999: 0.997}.get(level, level) for level in LEVELS]
STATED = LEVELS.index(CONFIDENCE)


class Outcome(NamedTuple):
    """For each case, in its own unit: the error at each of LEVELS, and the true one."""

    errors: np.ndarray
    miss: np.ndarray
    converged: np.ndarray
    #: Whether the truth is known well enough to judge the error.
    told: np.ndarray
    is_exact: np.ndarray
    lineage: np.ndarray


def fit(stack: Stack, used: np.ndarray) -> tuple[Constants, Judged]:
    """The constants from the cases that are `used`, and the consensus that they give for all."""
    constants = fit_scales(stack, stack.says * used)
    judged = stack.judged(constants)
    says = stack.says * used * _is_telling(stack, judged)
    slopes = fit_error(stack, judged, says)
    return replace(constants, error=slopes, shares=_shares(stack, judged, says, judged.features @ slopes)), judged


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
    return Constants(network, dict(zip(stack.kinds, offsets.tolist())), np.zeros(0), np.zeros(0))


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
    levels, shares, weights = _FITTED
    target, formula = (logarithm(x) - judged.base for x in (judged.miss, judged.spanned + judged.noise))

    def slopes(batch: np.ndarray, outputs: np.ndarray, further: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        own = error.errors_of(np.zeros(len(batch)), outputs, shares)
        share = 1 / (1 + 10 ** np.minimum(formula[batch, None] - own, 30))
        each = weights * quantile_slope(own - np.log10(share) - target[batch, None], levels) * share
        return each.sum(1, keepdims=True) * (1 - np.tanh(outputs / error.REACH) ** 2), further

    curves = stack.curves_of(says)
    curves = curves[_is_telling(stack, judged)[curves].all(axis=1)]
    bends = Bends(judged.features[curves], (judged.base + stack.unit)[curves], np.ones(1))
    return fitted(judged.features, says, slopes, bends, np.zeros(0), ERROR)[0].linear


def _shares(stack: Stack, judged: Judged, says: np.ndarray, outputs: np.ndarray) -> np.ndarray:
    """The t_p at which each level holds, among the converged results."""
    usual = error.errors_of(judged.base, outputs, np.zeros(1))[:, 0]
    residuals = logarithm(np.maximum(judged.miss - judged.spanned, 0)) - usual
    shares = np.interp(LEVELS, *_FITTED[:2])
    for _ in range(3):
        among = says * outcome(stack, judged, outputs, shares).converged
        shares = np.array([quantile(residuals, among, share) for share in _COVERED])
    return shares


def outcome(stack: Stack, judged: Judged, outputs: np.ndarray, shares: np.ndarray) -> Outcome:
    errors = (
        10 ** error.errors_of(judged.base, outputs, shares) + judged.spanned[:, None] + np.outer(judged.noise, SIGMAS)
    )
    converged = errors[:, STATED] <= NO_DIGIT * 10**judged.size
    told = np.maximum(errors[:, 0], judged.miss) > 3 * stack.tolerance
    # A sum that is limited by rounding would be repeated with more bits.
    told &= ~judged.is_exact | (judged.miss > 1e4 * errors[:, STATED])
    return Outcome(errors, judged.miss, converged, told, judged.is_exact, judged.lineage)
