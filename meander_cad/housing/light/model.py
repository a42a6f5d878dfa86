"""The plan of a light housing, from which its solids, its drawing and its mass all follow."""

from dataclasses import dataclass
from functools import cached_property
from math import atan2, pi, sqrt

import shapely
from shapely import Polygon

from meander_cad.solver import geometry

from ..block import Block
from ..ends import PortEnd
from ..holes import Half
from ..offset import Region, polygon_of
from .sizes import RELIEF_MM


@dataclass(frozen=True)
class Layer:
    """In each half, the metal that reaches ``height_mm`` from the split plane.

    It includes each plate's whole rectangle, of which the plate's outline leaves only a part.
    """

    region: Region
    height_mm: float

    @cached_property
    def plan(self) -> Polygon:
        return polygon_of(self.region)


@dataclass(frozen=True)
class Plate:
    """The flange plate behind a port's face, ``height_mm`` high in each half. Nothing is higher.

    A round plate has the ``corner_mm`` of its own half-width. ``shoulders_mm`` gives, for the
    port's −t and +t sides, the height up to which the body needs the plate's full width.
    """

    end: PortEnd
    thickness_mm: float
    height_mm: float
    corner_mm: float
    shoulders_mm: tuple[float, float] = (0.0, 0.0)
    on_feet: bool = False

    @property
    def half_width_mm(self) -> float:
        return self.end.face.half_b_mm

    @cached_property
    def plan(self) -> Polygon:
        return self.end.strip(-self.thickness_mm, 0)

    def half_width_at_mm(self, height_mm: float) -> float:
        """Half the width of the flange's outline at this height, without the shoulders."""
        rise = min(max(height_mm - self.height_mm + self.corner_mm, 0), self.corner_mm)
        return self.half_width_mm - self.corner_mm + sqrt(self.corner_mm**2 - rise**2)

    def outline(self, half: Half) -> geometry.Contour:
        """One half's plate above the relief, anticlockwise, as (t, distance from z = 0)."""
        square = (self.height_mm, self.height_mm)
        shoulders = square if self.on_feet and half == "bottom" else self.shoulders_mm
        left = [
            geometry.Edge((-e.end[0], e.end[1]), (-e.start[0], e.start[1]), e.sweep)
            for e in reversed(self._side(shoulders[0]))
        ]
        right = self._side(shoulders[1])
        top, base = (right[-1].end, left[0].start), (left[-1].end, right[0].start)
        edges = (*right, geometry.Edge(*top), *left, geometry.Edge(*base))
        return tuple(edge for edge in edges if edge.start != edge.end)

    def _side(self, shoulder_mm: float) -> list[geometry.Edge]:
        """The plate's outline from the split plane up the +t side to the top."""
        wide, high, radius = self.half_width_mm, self.height_mm, self.corner_mm
        foot, top, level = (wide, RELIEF_MM), (wide - radius, high), high - radius
        # Nearer the top than this, a shoulder would leave only a sliver of the corner's arc.
        if shoulder_mm > high - 0.2 * radius or not radius:
            return [geometry.Edge(foot, (wide, high))]
        if shoulder_mm <= max(level, RELIEF_MM):
            start = wide, max(level, RELIEF_MM)
            sweep = pi / 2 - (start[1] - level) / radius
            return [geometry.Edge(foot, start), geometry.Edge(start, top, sweep)]
        # The tangent from the shoulder touches the arc at twice the shoulder's own angle.
        rise = shoulder_mm - level
        scale = radius / (radius**2 + rise**2)
        touch = top[0] + scale * (radius**2 - rise**2), level + scale * 2 * radius * rise
        return [
            geometry.Edge(foot, (wide, shoulder_mm)),
            geometry.Edge((wide, shoulder_mm), touch),
            geometry.Edge(touch, top, pi / 2 - 2 * atan2(rise, radius)),
        ]


@dataclass(frozen=True)
class Foot:
    """A lug beside a plate of the bottom half, from z = ``base_mm`` up to ``top_mm``."""

    contour: geometry.Contour
    base_mm: float
    top_mm: float

    @cached_property
    def plan(self) -> Polygon:
        return polygon_of((self.contour,))


@dataclass(frozen=True, kw_only=True)
class LightHousing(Block):
    """Both halves of a light housing.

    ``layers`` rise from the split plane, and ``land`` is where the halves touch. ``plan`` and
    ``thickness_mm`` are the envelope of it all. Every inside corner of the layers has
    ``corner_radius_mm``, and those of the land ``land_radius_mm``. ``screws_are_ideal`` is false if
    the clamping screws had no room close to the channel, or none that keeps its symmetry.
    """

    layers: tuple[Layer, ...]
    land: Region
    plates: tuple[Plate, Plate]
    feet: tuple[Foot, ...]
    feet_wanted: int
    wall_mm: float
    corner_radius_mm: float
    land_radius_mm: float
    screws_are_ideal: bool

    def levels(self) -> list[tuple[Polygon, float]]:
        """Each layer that has metal besides the plates: that metal's plan, and its height."""
        plates = shapely.union_all([plate.plan for plate in self.plates]).buffer(1e-6, 1)
        rests = ((layer.plan.difference(plates), layer.height_mm) for layer in self.layers)
        return [(plan, height) for plan, height in rests if plan.area > 1e-6]

    @property
    def well_clamped(self) -> bool:
        return super().well_clamped and self.screws_are_ideal

    @property
    def lacks_feet(self) -> bool:
        return len(self.feet) < self.feet_wanted
