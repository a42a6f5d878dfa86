"""A pass-band that the spec's [prototype] asks for, beyond what the mask does."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Real
from ...synthesis import Prototype
from ...tolerance import ratios
from ..problem import Constraint, Evaluation
from ..sqp import Rows


class PrototypeBand(Constraint):
    """An equal ripple with the prototype's own return loss, at frequencies across its own band."""

    def __init__(self, frequencies_ghz: Real, return_loss_db: float, weight: float) -> None:
        self.frequencies_ghz = frequencies_ghz
        self.return_loss_db, self.weight = return_loss_db, weight

    def rows(self, evaluation: Evaluation) -> Rows:
        passing = np.ones(len(self.frequencies_ghz), bool)
        ratio, by = ratios(*evaluation.at(self.frequencies_ghz), passing)
        ratio[abs(ratio) < 1e-15] = 1e-15
        values = -np.log(abs(ratio)) - np.log(10 ** (self.return_loss_db / 10) - 1) / 2
        return Rows(values, -(by / ratio).real.T, self.weight, nepers=1.0 * passing)


@dataclass(frozen=True)
class PrototypeShape(Constraint):
    """|S11| follows the prototype's, to ``within`` of the most that the mask allows.

    With ``mirrored``, S11/S21 is real but for a fixed phase, and its sign tells a true null from
    one that should not be.
    """

    prototype: Prototype
    mirrored: bool
    margin_db: float
    within: float
    weight: float

    def rows(self, evaluation: Evaluation) -> Rows:
        frequencies, p = evaluation.samples.passband_ghz, evaluation.channel.parameters
        (s, by), wanted = evaluation.at(frequencies), self.prototype.response(frequencies)
        reflection = np.where(abs(s[:, 0, 0]) < 1e-15, 1e-15, s[:, 0, 0])
        size, aim, sign = abs(reflection), abs(wanted[:, 0, 0]), np.ones(len(s))
        if self.mirrored:
            # The two leads may differ, and S11's derivative in a lead's length gives its phase.
            uneven = evaluation.vector[p.lengths[0]] - evaluation.vector[p.lengths[-1]]
            ratio = (
                reflection / s[:, 1, 0] * np.exp(-by[p.lengths[0], :, 1, 0] / s[:, 1, 0] * uneven)
            )
            sign = np.sign(ratio.imag * (wanted[:, 0, 0] / wanted[:, 1, 0]).imag)
            sign *= 1 if sign @ (size * aim) >= 0 else -1
        # Where the prototype breaks the mask, it is followed only as far as the mask allows.
        scale, most = (evaluation.samples.levels(margin)[0] for margin in (0, self.margin_db))
        error = (sign * size - np.minimum(aim, most)) / scale
        jacobian = ((by[..., 0, 0] / reflection).real * sign * size / scale).T
        values = self.within - np.r_[error, -error]
        return Rows(values, np.vstack([-jacobian, jacobian]), self.weight)
