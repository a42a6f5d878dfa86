"""The discrete choices of a design, and the first dimensions that follow from them."""

from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from ..geometry import Channel, Section
from ..requirement import Stopband
from ..routing import Site
from ..synthesis import (
    MachiningLimits,
    Prototype,
    Specification,
    reordered,
    seed,
)


class HousingRules(Protocol):
    """What the search must know of the metal round a channel. It is sent to other processes."""

    def site(self, port: Section) -> Site:
        """The layout that is asked for, and the room needed round ports of this size."""

    def fit(self, channel: Channel) -> tuple[Channel, list[str]]:
        """The channel with the leads that its housing needs, and how it misses the layout."""

    def volume_mm3(self, channel: Channel) -> float:
        """The volume within the housing's outline."""


@dataclass(frozen=True)
class Candidate:
    """A prototype, its junctions, and how many steps lead from each end to its port.

    With ``steps`` None the filter is bare: it ends in its own cross-section. ``widths_mm`` is the
    range in which the width is tuned, or None. ``start`` gives first dimensions in place of the
    paper's synthesis. With ``zeros_last`` the mask is met before any zeros are drawn in. With
    ``keeps_strain`` the tuning may miss the site by as much as the start does. ``factor`` is the
    k of ``constraints.Yield``, as far as it is known. ``off_axis`` marks a last resort, which gives
    up ports in line. With ``sketch`` the start is first tuned on the model of lines. ``each_run``
    is what every run of a cascade must reject by itself. Sections narrower than ``cut_off_mm`` keep
    at least their length.
    """

    limits: MachiningLimits
    prototype: Prototype
    angles_deg: tuple[float, ...]
    steps: int | None
    widths_mm: tuple[float, float] | None = None
    in_line: bool = False
    start: Channel | None = None
    zeros_last: bool = False
    keeps_strain: bool = False
    factor: float = 1.95
    off_axis: bool = False
    sketch: Literal["straight", "fold"] | None = None
    each_run: Stopband | None = None
    cut_off_mm: float = 0.0

    @property
    def order(self) -> int:
        return len(self.angles_deg) - 1

    def least_body_mm(self, coupled_bends: bool) -> float:
        """The shortest that the body could be.

        Each section along x takes a wall, or most of a line, and each run across takes a gap.
        """
        limits, headings = self.limits, np.radians(np.cumsum(self.angles_deg)[:-1])
        line = limits.min_wall_mm if coupled_bends else 0.65 * self.prototype.mapping.line_mm
        runs = np.count_nonzero(self.angles_deg) / 2
        return float(line * abs(np.cos(headings)).sum() + limits.min_gap_mm * runs)

    def first_channel(self, spec: Specification) -> Channel:
        if self.start:
            own = self.start.dimensions.angles_deg == self.angles_deg
            return self.start if own else reordered(self.start, self.angles_deg)
        return seed(spec, self.limits, self.prototype, self.angles_deg, self.steps)
