"""How many functions describe the field, for a wanted accuracy."""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from math import ceil, log, pi, sqrt

from .spaces import Rung, Shifts, rung_space


class Accuracy(Enum):
    """The degree across, the corner functions' shifts, those added where a junction's mesh ends
    near another corner, and the error aimed at in one patch."""

    DRAFT = (3, (0.0,), (0.03,), 3e-4)
    NORMAL = (4, (0.0,), (0.1, 0.015), 1e-4)
    FINE = (5, (0.0, 0.1), (0.015, 0.002), 1e-6)
    FINEST = (8, (0.0, 0.05), (0.008, 0.001), 1e-8)

    @property
    def error(self) -> float:
        return self.value[3]


@dataclass(frozen=True)
class Resolution:
    """A choice of spaces that serves every phase constant up to ``beta``."""

    degree: int
    shifts: Shifts
    error: float
    beta: float

    @cached_property
    def rung(self) -> Rung:
        return rung_space(self.degree, self.shifts)

    def shifts_for(self, distance: float, length: float) -> Shifts:
        """The corner functions for a patch of this length, this far from a corner."""
        if length * self.beta < 10 * self.error:
            return ()
        return tuple(s for s in self.shifts if s > 0 and 3 * s * length > distance)

    def degree_along(self, angle: float, length: float) -> int:
        """The degree along a patch of this length that subtends ``angle`` (or that range of τ).

        The corner's singularity lies π/2 from the range, which fixes the rate of convergence.
        """
        ratio = pi / max(angle, 1e-9)
        for_corner = log(min(1.0, self.error / max(angle, 1e-9))) / log(ratio + sqrt(1 + ratio**2))
        return max(1, ceil(-for_corner / 2), wave_degree(self.beta * length, self.error))


def wave_degree(phase: float, error: float) -> int:
    """The least degree whose energy error, for a wave of ``phase`` radians, is below ``error``."""
    degree, misfit = 1, (phase / 4) ** 3
    while misfit > error:
        degree += 1
        misfit *= (phase / 4 / degree) ** 2
    return degree
