"""The wall loss across the pass-band, as a smooth function of the dimensions.

Attenuation α in a section acts as a change of −jα/β in each millimetre of its length, so the
lossless derivatives give the loss. That leaves out the corners' own currents, so it is scaled to
the full lossy solve of the channel at which it is made.
"""

import numpy as np

from ..arrays import Real
from ..field import Accuracy
from ..guide import Walls, phase_constant, wall_propagation
from ..requirement import NEPER_DB
from ..response import channel_response
from .problem import Evaluation


class Dissipation:
    """The power lost in the walls, in decibels, near the channel of one evaluation."""

    def __init__(self, start: Evaluation, walls: Walls, accuracy: Accuracy | None) -> None:
        channel, p = start.channel, start.channel.parameters
        self.walls, self.frequencies = walls, start.samples.passband_ghz
        # The wave's path through a section takes in half of the corner at each end.
        self.paths = np.eye(p.size)[p.lengths]
        for i in p.bends:
            share = abs(channel.angles_deg[i]) / 180
            self.paths[[i, i + 1], p.heights[[i + 1, i]]] += share
        self.scale = np.full(len(self.frequencies), NEPER_DB)
        if accuracy:
            s = channel_response(channel, self.frequencies, walls, accuracy)
            lost_db = -10 * np.log10((abs(s[:, :, 0]) ** 2).sum(axis=1))
            self.scale *= lost_db / np.maximum(self(start)[0], 1e-12)

    def __call__(self, evaluation: Evaluation) -> tuple[Real, Real]:
        """The loss at each of the pass-band's samples, and its Jacobian (samples, dimensions)."""
        p, vector, product = evaluation.channel.parameters, evaluation.vector, evaluation.product
        widths, heights = vector[p.widths, None], vector[p.heights, None]
        nudge, paths = 1e-6, (self.paths @ vector)[:, None]
        own, wider, taller = (
            self._per_radian(*sizes)
            for sizes in ((widths, heights), (widths + nudge, heights), (widths, heights + nudge))
        )
        weights = np.zeros(product.first.shape[1:])
        weights[p.lengths] = own * paths
        relative = product.first[1] / product.column[1]
        total, stored = (weights * relative).sum(axis=0), relative[p.lengths].imag
        jacobian = (product.second(weights)[1] / product.column[1] - total * relative).imag
        jacobian += self.paths.T @ (own * stored)
        jacobian[p.widths] += (wider - own) / nudge * paths * stored
        jacobian[p.heights] += (taller - own) / nudge * paths * stored
        return self.scale * total.imag, (self.scale * jacobian).T

    def _per_radian(self, widths_mm: Real, heights_mm: Real) -> Real:
        """α/β (sections, frequencies)."""
        alpha = wall_propagation(self.frequencies, widths_mm, heights_mm, self.walls).real
        return alpha / phase_constant(self.frequencies, widths_mm)
