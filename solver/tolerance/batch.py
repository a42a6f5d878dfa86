"""A batch of parts with random errors, and their full solves.

A part's errors follow from the seed and its number alone, so the work may be shared in any way.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from threadpoolctl import threadpool_limits

from ..arrays import Complex, Indices, Real
from ..errors import InputError
from ..field import Accuracy
from ..geometry import Channel
from ..guide import Walls, cutoff_ghz
from ..requirement import Requirement
from ..response import channel_response
from .machining import Sources, as_made, clipped

BLOCK = 1000
# No tolerance is studied beyond this share of the narrowest gap.
LARGEST_SHARE = 0.25


def largest_tolerance_mm(
    gap_mm: float, width_mm: float, requirement: Requirement
) -> tuple[float, str]:
    """The greatest tolerance at which every part still carries the pass-band, and the reason."""
    spare = width_mm * (1 - cutoff_ghz(width_mm) / requirement.passband_ghz[0])
    return min(
        (LARGEST_SHARE * gap_mm, "a quarter of the narrowest gap"),
        (spare / 2.1, "beyond which errors in the width could cut off the pass-band"),
    )


def check_tolerance(
    gap_mm: float, width_mm: float, requirement: Requirement, tolerance_mm: float
) -> None:
    """Raise ``InputError`` if a channel with this least gap and width cannot take the errors."""
    most, why = largest_tolerance_mm(gap_mm, width_mm, requirement)
    if not 0 <= tolerance_mm <= most:
        raise InputError(
            f"tolerance_mm is {tolerance_mm:g}, but must lie between 0 and {most:.4g} mm, {why}. "
            "Give the half-range of the errors, in millimetres."
        )


@dataclass(frozen=True)
class Batch:
    channel: Channel
    sources: Sources
    tolerance_mm: float
    seed: int
    walls: Walls | None
    accuracy: Accuracy

    def errors(self, numbers: Indices) -> Real:
        """Each source's error (parts, sources), for part numbers in rising order."""
        blocks, shape = numbers // BLOCK, (BLOCK, len(self.sources.names))
        draws = [
            np.random.default_rng([self.seed, block]).uniform(-1, 1, shape)[
                numbers[blocks == block] % BLOCK
            ]
            for block in np.unique(blocks).tolist()
        ]
        return self.tolerance_mm * np.vstack(draws)

    def changes(self, numbers: Indices) -> Real:
        """The change (parts, dimensions) in each part's vector."""
        return clipped(self.channel, self.errors(numbers) @ self.sources.effects)

    def parts(self, numbers: Indices) -> list[Channel]:
        radii = (self.errors(numbers) @ self.sources.on_radius).tolist()
        pairs = zip(self.changes(numbers), radii, strict=True)
        return [as_made(self.channel, change, radius) for change, radius in pairs]

    def nominal(self, frequencies_ghz: Real) -> Complex:
        """S (frequencies, 2, 2) of the part without errors, on the fine model."""
        return _fine(self.channel, self.walls, tuple(frequencies_ghz.tolist()))

    def solve(self, numbers: Indices, frequencies_ghz: Real) -> Complex:
        """S (parts, frequencies, 2, 2), each corrected by the nominal part's fine model."""
        with threadpool_limits(1):
            correction = _correction(
                self.channel, self.walls, self.accuracy, tuple(frequencies_ghz.tolist())
            )
            found = [
                _response(part, frequencies_ghz, self.walls, self.accuracy)
                for part in self.parts(numbers)
            ]
        return np.array(found) * correction[0] + correction[1]


def _response(part: Channel, frequencies: Real, walls: Walls | None, accuracy: Accuracy) -> Complex:
    return channel_response(part, frequencies, walls, accuracy, fine_steps=False)


@lru_cache(maxsize=4)
def _fine(channel: Channel, walls: Walls | None, frequencies: tuple[float, ...]) -> Complex:
    return channel_response(channel, frequencies, walls)


@lru_cache(maxsize=4)
def _correction(
    channel: Channel, walls: Walls | None, accuracy: Accuracy, frequencies: tuple[float, ...]
) -> tuple[Complex, Complex]:
    """A factor and a term that turn the nominal part's S into the fine model's.

    A reflection takes the term. A transmission takes the factor, except beside a zero.
    """
    own = _response(channel, np.array(frequencies), walls, accuracy)
    fine = _fine(channel, walls, frequencies)
    near = abs(fine - own) < 0.05 * abs(own) * (1 - np.eye(2))
    return np.where(near, fine / np.where(near, own, 1), 1), np.where(near, 0, fine - own)
