"""A small network, fitted by Adam's method. The seed is fixed, so a fit can be repeated."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from symodm._estimate.constants import Network

#: From the cases of a batch, their outputs and the further parameters: the slopes of the summed loss in those two.
Slopes = Callable[[np.ndarray, np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]
_BEND = np.array([1, -2, 1])


class Design(NamedTuple):
    """The number of hidden units, the penalty on squared weights, and the number of fits whose mean is taken."""

    units: int
    penalty: float
    #: The weight of the squared bends.
    stiffness: float = 0
    fits: int = 1
    steps: int = 1500
    batch: int = 512


class Bends(NamedTuple):
    """Along a curve, `known` + outputs · `direction` should not bend. Each entry is three neighbouring couplings."""

    x: np.ndarray
    known: np.ndarray
    direction: np.ndarray

    def slopes(self, batch: np.ndarray, outputs: np.ndarray) -> np.ndarray:
        bend = (self.known[batch] + (outputs @ self.direction).reshape(-1, 3)) @ _BEND
        return np.outer(np.outer(bend.clip(-0.5, 0.5), _BEND), self.direction)


def fitted(
    x: np.ndarray, says: np.ndarray, slopes: Slopes, bends: Bends, further: np.ndarray, design: Design
) -> tuple[Network, np.ndarray]:
    """The network and the `further` parameters of the loss. Cases are drawn by their `says`."""
    mean = says @ x / says.sum()
    spread = np.maximum(np.sqrt(says @ (x - mean) ** 2 / says.sum()), 0.2)
    # The first feature is 1, so it can take up the shift.
    standard = np.diag(1 / spread)
    standard[0] = np.r_[1, -(mean / spread)[1:]]
    x, bends = x @ standard, bends._replace(x=bends.x @ standard)
    fits = [_descended(x, says, slopes, bends, further, design, seed) for seed in range(design.fits)]
    linear, inner, outer, further = zip(*fits)
    network = Network(standard @ np.mean(linear, axis=0), standard @ np.hstack(inner), np.vstack(outer) / design.fits)
    return network, np.mean(further, axis=0)


def _descended(
    x: np.ndarray, says: np.ndarray, slopes: Slopes, bends: Bends, further: np.ndarray, design: Design, seed: int
) -> Sequence[np.ndarray]:
    rng, size, outputs = np.random.default_rng(seed), x.shape[1], len(bends.direction)
    inner, outer = rng.normal(0, 0.5 / size**0.5, (size, design.units)), rng.normal(0, 0.1, (design.units, outputs))
    parameters = linear, inner, outer, further = np.zeros((size, outputs)), inner, outer, further.copy()
    means, squares = ([np.zeros_like(p) for p in parameters] for _ in range(2))
    penalty = design.penalty * (np.arange(size) > 0)[:, None]
    for step, batch in enumerate(rng.choice(len(x), (design.steps, design.batch), p=says / says.sum()), 1):
        curves = rng.integers(len(bends.x), size=design.batch // 4)
        features = np.vstack([x[batch], bends.x[curves].reshape(-1, size)])
        hidden = np.tanh(features @ inner)
        of_cases, of_curves = np.split(features @ linear + hidden @ outer, [design.batch])
        of_cases, of_further = (s / design.batch for s in slopes(batch, of_cases, further))
        of_outputs = np.vstack([of_cases, design.stiffness / len(curves) * bends.slopes(curves, of_curves)])
        gradients = (
            features.T @ of_outputs + penalty * linear,
            features.T @ (of_outputs @ outer.T * (1 - hidden**2)) + penalty * inner,
            hidden.T @ of_outputs + design.penalty * outer,
            of_further,
        )
        rate = 0.015 * min(1, 2 * (1 - step / design.steps))
        for p, gradient, mean, square in zip(parameters, gradients, means, squares):
            mean += 0.1 * (gradient - mean)
            square += 0.01 * (gradient**2 - square)
            p -= rate * mean / (1 - 0.9**step) / (np.sqrt(square / (1 - 0.99**step)) + 1e-8)
    return parameters


def quantile_slope(excess: np.ndarray, level: np.ndarray | float) -> np.ndarray:
    """Of the quantile loss in a prediction that lies `excess` above the truth. Its corner is rounded off."""
    return 0.5 - level + 0.5 * excess / np.hypot(excess, 0.05)


def quantile(values: np.ndarray, says: np.ndarray, level: float) -> float:
    order = np.argsort(values, kind="stable")
    return float(np.interp(level, np.cumsum(says[order]) / says.sum(), values[order]))
