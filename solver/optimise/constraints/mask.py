"""The return loss and each rejection, with a margin."""

from dataclasses import dataclass

import numpy as np

from ..problem import Constraint, Evaluation
from ..sqp import Rows


@dataclass(frozen=True)
class Mask(Constraint):
    """Each row is a sample's margin beyond ``margin_db``, in nepers.

    A stop-band's rows are divided by ``stopband_give``. Above 1, a shortfall is taken mostly from
    the stop-bands. That keeps the ripples in order on the way to the mask, where sharing it equally
    would let the pass-band fall apart.
    """

    margin_db: float
    weight: float
    reward: float = 0.0
    stopband_give: float = 1.0

    def rows(self, evaluation: Evaluation) -> Rows:
        samples, (ratio, by) = evaluation.samples, evaluation.ratio
        corrected = ratio + samples.offsets
        corrected[abs(corrected) < 1e-15] = 1e-15
        nepers = np.where(samples.passing, 1.0, self.stopband_give)
        values = np.log(samples.levels(self.margin_db) / abs(corrected)) / nepers
        jacobian = -(by[:, None] / corrected).real / nepers
        return Rows(
            values.ravel(),
            jacobian.reshape(len(by), -1).T,
            self.weight,
            self.reward,
            np.tile(nepers, len(corrected)),
        )
