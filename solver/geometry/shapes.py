"""Lines and arcs in the split plane, and the outline that they make."""

from dataclasses import dataclass
from math import atan2, ceil, dist, sin, sqrt, tan

import numpy as np

from ..arrays import Real

Point = tuple[float, float]


@dataclass(frozen=True)
class Edge:
    """A line, or an arc whose direction turns by ``sweep`` radians (anticlockwise is positive)."""

    start: Point
    end: Point
    sweep: float = 0.0

    @property
    def radius(self) -> float:
        """The radius, which only an arc has."""
        return dist(self.start, self.end) / (2 * sin(abs(self.sweep) / 2))

    @property
    def centre(self) -> Point:
        """The centre, which only an arc has."""
        return self._beside_chord(0.5 / tan(self.sweep / 2))

    @property
    def middle(self) -> Point:
        return self._beside_chord(-tan(self.sweep / 4) / 2)

    def reversed(self) -> "Edge":
        return Edge(self.end, self.start, -self.sweep)

    def points(self, sag_mm: float) -> Real:
        """A polyline (n, 2) from start to end that strays at most ``sag_mm`` from the edge."""
        if not self.sweep:
            return np.array([self.start, self.end])
        (cx, cy), radius = self.centre, self.radius
        pieces = max(2, ceil(abs(self.sweep) / sqrt(8 * sag_mm / radius)))
        first = atan2(self.start[1] - cy, self.start[0] - cx)
        angles = first + np.linspace(0, self.sweep, pieces + 1)
        points = np.column_stack([cx + radius * np.cos(angles), cy + radius * np.sin(angles)])
        points[[0, -1]] = self.start, self.end
        return points

    def _beside_chord(self, chords_to_left: float) -> Point:
        (x0, y0), (x1, y1) = self.start, self.end
        return (
            (x0 + x1) / 2 - (y1 - y0) * chords_to_left,
            (y0 + y1) / 2 + (x1 - x0) * chords_to_left,
        )


Contour = tuple[Edge, ...]


def polyline(edges: Contour, sag_mm: float = 1e-3) -> Real:
    """The points (n, 2) of a run of edges. A closed contour ends on its first point."""
    return np.vstack([edges[0].start, *(edge.points(sag_mm)[1:] for edge in edges)])


@dataclass(frozen=True)
class Pocket:
    """An anticlockwise closed contour, cut to half of ``width_mm`` in each half of the part."""

    contour: Contour
    width_mm: float


@dataclass(frozen=True)
class Port:
    """An end face of the channel. ``outward`` is a unit vector; the width runs along z."""

    centre_mm: Point
    outward: Point
    width_mm: float
    height_mm: float


@dataclass(frozen=True)
class Placement:
    """Where a section lies: the ends of its centre line, and its unit direction."""

    start_mm: Point
    end_mm: Point
    direction: Point


@dataclass(frozen=True)
class Outline:
    """The channel as milled. The air is the union of the pockets, each centred on z = 0.

    Both walls run from port 1 to port 2. The first pocket is the whole channel at its least
    width; each later one is deeper and lies inside it. ``placements`` has one entry for each of
    ``Channel.sections``.
    """

    left_wall: Contour
    right_wall: Contour
    pockets: tuple[Pocket, ...]
    ports: tuple[Port, Port]
    placements: tuple[Placement, ...]
