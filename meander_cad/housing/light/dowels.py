"""Two dowels of unlike size, far apart: in the plates where they fit, or else on bosses."""

from dataclasses import dataclass

import numpy as np
import shapely

from ..fasteners import dowel_holes, dowel_pins_mm, dowel_reach_mm
from ..holes import Hole
from .screws import Clamping
from .sites import BossSpace, distances_mm, points_on, without_discs
from .sizes import LightSizes

# A boss is worth its metal only if it moves a dowel outward by this many of its diameters.
_BOSS_COST = 4.0


@dataclass(frozen=True)
class Dowel:
    """A pin that locates the two halves on each other.

    ``boss_mm`` is the radius of its boss, or 0 in a plate.
    """

    centre: complex
    pin_mm: float
    boss_mm: float

    def holes(self, boss_height_mm: float, wall_mm: float) -> list[Hole]:
        """The pin's holes: blind, unless the boss is too low to keep a wall beyond the pin."""
        through = self.boss_mm and dowel_reach_mm(self.pin_mm) + wall_mm > boss_height_mm
        x, y = self.centre.real, self.centre.imag
        return dowel_holes(x, y, self.pin_mm, boss_height_mm if through else None)


def place_dowels(space: BossSpace, sizes: LightSizes, clamping: Clamping) -> list[Dowel]:
    """Both dowels, or none if there is no room for two."""
    screw, wall = clamping.screw, sizes.wall_mm
    pins = dowel_pins_mm(screw)
    radius = pins[0] / 2
    boss = radius + wall + 0.05
    to_screw = radius + max(screw.clearance_mm / 2 + wall, sizes.seat_radius_mm(screw))
    on_bosses = space.free(radius, boss, radius + 0.3, clamping.height_mm)
    found = []
    for free in (space.in_plates(radius, dowel_reach_mm(pins[0])), on_bosses):
        parts = shapely.get_parts(without_discs(free, clamping.centres, to_screw))
        found.append(points_on(shapely.boundary(parts), radius).round(2))
    points = np.concatenate(found)
    needs_boss = np.arange(len(points)) >= len(found[0])
    # A boss stays near the channel, so that it needs no rib.
    extra = distances_mm(space.channel.exterior, points) - radius - wall
    cost = np.where(needs_boss, _BOSS_COST * pins[0] + 3 * extra, extra)
    if not len(points):
        return []
    first = int((abs(points - complex(*space.channel.centroid.coords[0])) - cost).argmax())
    apart = abs(points - points[first])
    second = int(np.where(apart >= 2 * (pins[0] + wall), apart - cost, -np.inf).argmax())
    if apart[second] < 2 * (pins[0] + wall):
        return []
    return [
        Dowel(complex(points[i]), pin, boss * bool(needs_boss[i]))
        for i, pin in zip((first, second), pins, strict=True)
    ]
