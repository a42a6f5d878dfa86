"""Where a vertical hole, its boss and its screw's head have room."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import sqrt

import numpy as np
import shapely
from shapely import Polygon

from meander_cad.solver import arrays, geometry

from ..holes import Hole
from .body import LEAST_STEP_MM
from .model import Layer, Plate
from .plates import TIP_CLEARANCE_MM, reach_mm

# This covers the chords that stand for arcs, and the rounding of each site to 0.01 mm.
_SLACK_MM = 0.03


@dataclass(frozen=True)
class BossSpace:
    """The body without its bosses, and what they must keep away from.

    Bosses stay inside ``allowed``. ``flange_holes`` are at the depth of their drills, and
    ``blind`` holds those of them that have metal all round. ``drilled`` is the area that the user's
    mounting holes have taken.
    """

    outline: geometry.Outline
    channel: Polygon
    layers: tuple[Layer, ...]
    plates: tuple[Plate, Plate]
    flange_holes: tuple[Hole, ...]
    blind: frozenset[Hole]
    allowed: Polygon
    wall_mm: float
    drilled: Polygon = field(default_factory=Polygon)

    @cached_property
    def walls(self) -> tuple[shapely.LineString, shapely.LineString]:
        """The channel's left and right walls."""
        sides = self.outline.left_wall, self.outline.right_wall
        left, right = (shapely.LineString(geometry.polyline(side, 0.02)) for side in sides)
        return left, right

    def level_mm(self, height_mm: float) -> float:
        """The height of a boss that needs this much: that of any layer just above it."""
        levels = (layer.height_mm for layer in self.layers)
        return next((h for h in levels if 0 <= h - height_mm <= LEAST_STEP_MM), height_mm)

    def free(self, hole_mm: float, boss_mm: float, seat_mm: float, height_mm: float) -> Polygon:
        """The centres at which these three radii fit, for a boss of this height."""
        taken = [_grown(self.channel, hole_mm + self.wall_mm + 0.05)]
        above = [layer for layer in self.layers if layer.height_mm > height_mm]
        taken += [_grown(layer.plan, seat_mm) for layer in above[:1]]
        for hole in self.flange_holes:
            if hole in self.blind:
                taken.append(near_hole(hole, hole_mm, self.wall_mm, height_mm))
            else:
                taken.append(near_hole(hole, boss_mm, TIP_CLEARANCE_MM, height_mm))
        return self.allowed.buffer(-boss_mm - _SLACK_MM).difference(shapely.union_all(taken))

    def room_for_metal(self, height_mm: float) -> Polygon:
        """Where metal of this height is allowed, and stands behind no hole through a plate."""
        through = (hole for hole in self.flange_holes if hole not in self.blind)
        tips = [near_hole(hole, 0, TIP_CLEARANCE_MM, height_mm) for hole in through]
        return self.allowed.difference(shapely.union_all(tips))

    def in_plates(self, hole_mm: float, depth_mm: float) -> Polygon:
        """The centres at which a blind hole of this radius and depth fits inside a plate."""
        wall, rooms = self.wall_mm, []
        for plate in self.plates:
            inset, top = hole_mm + wall + 0.01, depth_mm + wall
            half = plate.half_width_at_mm(top) - inset
            if top <= plate.height_mm and half > 0 and plate.thickness_mm > 2 * inset:
                rooms.append(plate.end.strip(inset - plate.thickness_mm, -inset, half))
        taken = [near_hole(hole, hole_mm, wall, depth_mm) for hole in self.flange_holes]
        taken += [_grown(self.channel, hole_mm + wall + 0.05), _grown(self.drilled, hole_mm + wall)]
        return shapely.union_all(rooms).difference(shapely.union_all(taken))


def near_hole(hole: Hole, radius_mm: float, gap_mm: float, height_mm: float) -> Polygon:
    """The centres at which a vertical cylinder comes within ``gap_mm`` of a flange's hole."""
    reach, rise = hole.radius_mm + gap_mm, max(abs(hole.position_mm[2]) - height_mm, 0)
    if rise >= reach:
        return Polygon()
    start, axis = np.array(hole.position_mm[:2]), np.array(hole.axis[:2])
    track = shapely.LineString([start, start + (reach_mm(hole) + gap_mm) * axis])
    return _grown(track.buffer(sqrt(reach**2 - rise**2), cap_style="flat"), radius_mm)


def without_discs(free: Polygon, centres: Sequence[complex], radius_mm: float) -> Polygon:
    discs = [_grown(shapely.Point(z.real, z.imag), radius_mm) for z in centres]
    return free.difference(shapely.union_all(discs))


def points_on(lines: shapely.Geometry, step_mm: float) -> arrays.Complex:
    """The corners of some lines, with points between them at most ``step_mm`` apart."""
    xy = shapely.get_coordinates(shapely.segmentize(lines, step_mm))
    return xy @ np.array([1, 1j])


def distances_mm(shape: shapely.Geometry, points: arrays.Complex) -> arrays.Real:
    """The distance from each point to the nearest edge of a polygon or a line."""
    xy = shapely.get_coordinates(shape)
    tree = shapely.STRtree(shapely.linestrings(np.stack([xy[:-1], xy[1:]], axis=1)))
    found = shapely.points(points.real, points.imag)
    return tree.query_nearest(found, return_distance=True, all_matches=False)[1]


def _grown(shape: shapely.Geometry, distance_mm: float) -> Polygon:
    return shape.simplify(0.005).buffer(1.005 * distance_mm + _SLACK_MM / 2, quad_segs=8)
