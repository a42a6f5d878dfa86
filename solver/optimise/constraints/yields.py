"""The yield, as room under the mask for the scatter of made parts.

Errors spread the mask's ratio r by a standard deviation σ at each frequency, and all but a few
parts then stay under |r| + kσ. So the yield is one more minimax. The factor k is set from a
forecast with random parts, so that the rows reach 0 just where the yield reaches its aim.
"""

import numpy as np
from scipy.optimize import brentq

from ...arrays import Real
from ...requirement import NEPER_DB
from ...tolerance import ErrorModel, error_sources
from ..dissipation import Dissipation
from ..problem import Constraint, Evaluation
from ..sqp import Rows

# Room in a stop-band costs little length, so fewer of the failures are allowed to be there.
_STOPBAND_FACTOR = 1.5


class Yield(Constraint):
    """Each row is about the share by which the tolerance could grow at one sample.

    In the pass-band σ may outweigh r, and a step may then carry r through 0. So r is bounded there
    on both sides, and across as well unless the channel is ``symmetric``, which keeps r on one
    line. ``loss`` is the wall loss and its limit in decibels, where there is one.
    """

    def __init__(
        self,
        start: Evaluation,
        errors: tuple[float, ErrorModel],
        factor: float,
        weights: tuple[float, float],
        loss: tuple[Dissipation, float] | None,
        *,
        symmetric: bool,
    ) -> None:
        self.effects = errors[0] / 3**0.5 * error_sources(start.channel, errors[1]).effects
        self.factor, self.weights, self.loss = factor, weights, loss
        self.sides = np.array([1, -1] if symmetric else [1, -1, 1j, -1j])
        self.first = start.ratio[0][start.samples.passing]
        # The rows of each kind are divided by the most that the scatter now takes of their room.
        pairs = zip(self._parts(start, 0.0), self._parts(start, factor), strict=True)
        self.scales = [np.clip((a[0] - b[0]).max(initial=0), 0.15, 1.0) for a, b in pairs]

    def rows(self, evaluation: Evaluation) -> Rows:
        parts = list(zip(self._parts(evaluation, self.factor), self.scales, strict=True))
        values = np.concatenate([values / scale for (values, _), scale in parts])
        return Rows(values, np.vstack([by / scale for (_, by), scale in parts]), *self.weights)

    def factor_for(self, evaluation: Evaluation, overrun: float) -> float:
        """The k whose rows would just hold here, were the tolerance divided by ``overrun``."""

        def least(factor: float) -> float:
            return min(values.min(initial=1) for values, _ in self._parts(evaluation, factor))

        if not (least(0.0) > 0 > least(1e3) and np.isfinite(overrun)):
            return self.factor
        return float(brentq(least, 0.0, 1e3, rtol=1e-3) * overrun)

    def _parts(self, evaluation: Evaluation, factor: float) -> list[tuple[Real, Real]]:
        """The values and Jacobians of the stop-bands, the pass-band and any limit on loss."""
        samples, (ratio, by) = evaluation.samples, evaluation.ratio
        passing, levels = samples.passing, samples.levels()
        ratio, moved = ratio + samples.offsets[0], self.effects @ by
        size, unturn = abs(ratio), np.exp(-1j * np.angle(ratio))

        # In a stop-band only an error along the ratio counts, and it is a share of the ratio.
        sigma = _STOPBAND_FACTOR * np.linalg.norm((moved * unturn).real, axis=0)
        slopes = (by * unturn).real * (1 + factor * sigma * size / (size**2 + sigma**2 + 1e-60))
        parts = [((1 - (size + factor * sigma) / levels)[~passing], -(slopes / levels).T[~passing])]

        ratio, by, moved, unturn = (each[..., passing] for each in (ratio, by, moved, unturn))
        sigma = np.linalg.norm(moved, axis=0) + 1e-30
        by_sigma = evaluation.product.second(self.effects.T @ moved.conj())[0].real / sigma
        # Each row keeps to its own side when r changes sign.
        ways = np.outer(self.sides, unturn * np.copysign(1, (self.first * unturn).real))
        bound = (ratio * ways).real + factor * sigma
        slopes = ((by[:, None] * ways).real + factor * by_sigma[:, None]).transpose(1, 2, 0)
        parts.append((1 - bound.ravel() / levels[0], -slopes.reshape(-1, len(by)) / levels[0]))

        if self.loss:
            (lost, by_lost), limit = self.loss[0](evaluation), self.loss[1]
            bound = np.maximum(bound[:2], 0)
            by_power = (NEPER_DB * bound / (1 + bound**2))[..., None] * slopes[:2]
            values = 1 - (lost + 10 * np.log10(1 + bound**2)) / limit
            parts.append((values.ravel(), -(by_lost + by_power).reshape(-1, len(by)) / limit))
        return parts
