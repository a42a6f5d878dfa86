"""What a design may be asked to make least. Each is a logarithm, so a step of 0.01 is 1%."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Real
from ..geometry import Channel, body_length_mm
from ..requirement import NEPER_DB
from ..routing import lay_out
from .dissipation import Dissipation
from .problem import Evaluation


@dataclass(frozen=True)
class Size:
    """A size in millimetres that is linear in the dimensions: ``offset + slopes·vector``."""

    slopes: Real
    offset: float = 0.0

    def __call__(self, evaluation: Evaluation) -> tuple[float, Real]:
        size = max(self.offset + float(self.slopes @ evaluation.vector), 1e-6)
        return float(np.log(size)), self.slopes / size


def length(channel: Channel) -> Size:
    """The length from flange to flange, along port 1's axis."""
    return Size(_along_x(channel))


def body(channel: Channel) -> Size:
    """The length along x from the first bend to the last, which is the paper's measure."""
    p, inner = channel.parameters, channel.body[1:-1]
    slopes = np.zeros(p.size)
    own = np.r_[p.heights[inner], p.lengths[inner]]
    slopes[own] = _along_x(channel)[own]
    return Size(slopes, body_length_mm(channel) - float(slopes @ channel.vector()))


def path(channel: Channel) -> Size:
    """The length of the path that the wave travels, corners included."""
    p = channel.parameters
    slopes = np.zeros(p.size)
    slopes[np.r_[p.heights[1:-1], p.lengths]] = 1
    return Size(slopes)


def extents(channel: Channel, margin_mm: float) -> tuple[Size, Size]:
    """The block's sizes along x and y, with this much metal round the channel.

    Each side is set by the sections that now lie near it, the nearest counting most.
    """
    p, vector = channel.parameters, channel.vector()
    batch = vector + np.vstack([np.zeros(p.size), 1e-3 * np.eye(p.size)])
    boxes = lay_out(batch[:, p.heights], batch[:, p.lengths], np.array([channel.angles_deg]))[0]
    found = []
    for axis in (1, 1j):
        size = np.full(len(batch), 2.0 * margin_mm)
        for reach in (boxes.reach(axis), boxes.reach(-axis)):
            near = np.exp((reach[0] - reach[0].max()) / (0.1 * margin_mm))
            size += reach @ near / near.sum()
        slopes = (size[1:] - size[0]) / 1e-3
        found.append(Size(slopes, float(size[0] - slopes @ vector)))
    return found[0], found[1]


@dataclass(frozen=True)
class WorstLoss:
    """The greatest insertion loss across the pass-band, mismatch included, as a soft maximum."""

    dissipation: Dissipation

    def __call__(self, evaluation: Evaluation) -> tuple[float, Real]:
        lost, jacobian = insertion_loss(evaluation, self.dissipation)
        weights = (np.maximum(lost, 0) / lost.max()) ** 20
        worst = lost.max() * weights.sum() ** (1 / 20)
        return float(np.log(worst)), weights / weights.sum() / np.maximum(lost, 1e-12) @ jacobian


def insertion_loss(evaluation: Evaluation, dissipation: Dissipation) -> tuple[Real, Real]:
    """The loss in decibels at the pass-band's samples, and its Jacobian (samples, dimensions)."""
    passing, (ratio, by) = evaluation.samples.passing, evaluation.ratio
    ratio = (ratio + evaluation.samples.offsets[0])[passing]
    lost, jacobian = dissipation(evaluation)
    power = 1 + abs(ratio) ** 2
    slopes = NEPER_DB * (by[:, passing] * ratio.conj()).real / power
    return lost + 10 * np.log10(power), jacobian + slopes.T


def _along_x(channel: Channel) -> Real:
    """How port 2's x grows with each dimension."""
    p, angles = channel.parameters, np.array(channel.angles_deg)
    headings, sides = np.radians(np.r_[0, np.cumsum(angles)]), np.r_[0, np.sign(angles), 0]
    slopes = np.zeros(p.size)
    slopes[p.lengths] = np.cos(headings)
    slopes[p.heights] = np.sin(headings) * (sides[:-1] - sides[1:]) / 2
    return slopes.round(12)
