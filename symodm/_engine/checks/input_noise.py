"""The noise of each row: it is trusted no further than one displaced series moves it."""

import numpy as np

from ..._readings.samples import SAMPLES
from ..block import Block
from ..evaluation import distances_to
from ..policy import Policy
from ..rows import Rows


def with_noise(rows: Rows, g: Block, policy: Policy) -> Rows:
    """The rows with their noise, at the couplings where that of the leader is in sight."""
    is_uncertain = rows.which(lambda family: family.view.uncertain)
    if not is_uncertain.any():
        return rows
    is_leader = (np.arange(len(is_uncertain)) == rows.leaders[:, None]) & is_uncertain
    of_leaders = distances_to(rows, g, is_leader, sample=SAMPLES)
    is_in_sight = (is_leader & (of_leaders >= rows.cells.step - policy.noise_in_sight)).any(axis=-1, keepdims=True)
    return rows.changed(noise=distances_to(rows, g, rows.cells.present & is_in_sight, sample=SAMPLES))
