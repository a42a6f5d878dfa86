"""Clamping screws along both walls of the channel, and two dowels of unlike size."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt

import numpy as np
import shapely
from shapely import Polygon

from meander_cad.solver import arrays
from meander_cad.standards.screws import SCREW_LENGTHS_MM

from .ends import PortEnd
from .fasteners import DOWN, dowel_holes, dowel_pins_mm, dowel_reach_mm, screw_to_buy, tapped_hole
from .holes import Hole
from .sizes import Sizes

# A site that is 1 mm further from the channel must be this many mm better placed to be taken.
_NEARNESS = 2.5


@dataclass(frozen=True)
class _HoleSites:
    """Points where a hole may go, and how much further from the channel they are than need be."""

    points: arrays.Real
    extra_mm: arrays.Real

    def where(self, keep: np.typing.NDArray[np.bool_]) -> "_HoleSites":
        return _HoleSites(self.points[keep], self.extra_mm[keep])

    def distance_mm(self, others: Sequence[arrays.Real]) -> arrays.Real:
        """The distance from each site to the nearest of ``others``."""
        offsets = self.points[:, None] - np.reshape(others, (1, -1, 2))
        return np.hypot(offsets[..., 0], offsets[..., 1]).min(axis=1, initial=np.inf)


def clamp(
    plan: Polygon,
    channel: Polygon,
    ends: tuple[PortEnd, PortEnd],
    flange_holes: Sequence[Hole],
    half_mm: float,
    sizes: Sizes,
) -> tuple[Hole, ...]:
    """The holes that hold the halves together, each half being ``half_mm`` thick."""
    screw, wall = sizes.screw, sizes.wall_mm
    pins = dowel_pins_mm(screw)
    sites = _beside(channel, plan, sizes)
    bore_floor = half_mm - sizes.counterbore_depth_mm
    screw_sites = _clear(sites, plan, sizes.screw_edge_mm)
    for radius, low in ((screw.clearance_mm / 2, -half_mm), (screw.counterbore_mm / 2, bore_floor)):
        screw_sites = _avoiding(screw_sites, flange_holes, radius, low, half_mm, wall)
    pin_reach = dowel_reach_mm(pins[0])
    dowel_sites = _clear(sites, plan, pins[0] / 2 + wall)
    dowel_sites = _avoiding(dowel_sites, flange_holes, pins[0] / 2, -pin_reach, pin_reach, wall)

    mouths = [end.strip(-1e-3, 1e-3, end.port.height_mm / 2) for end in ends]
    banks = shapely.get_parts(plan.difference(shapely.union_all([channel, *mouths])))
    sides = [screw_sites.where(shapely.contains_xy(bank, *screw_sites.points.T)) for bank in banks]
    to_dowel = screw.counterbore_mm / 2 + pins[0] / 2 + wall
    screws = _corner_screws(sides, ends, sizes)
    dowels = _dowels(dowel_sites.where(dowel_sites.distance_mm(screws) >= to_dowel), plan, pins[0])
    dowels = dowels or _dowels(dowel_sites, plan, pins[0])
    sides = [side.where(side.distance_mm(dowels) >= to_dowel) for side in sides]
    screws = _fill_in(sides, _corner_screws(sides, ends, sizes), sizes)

    holes = [
        hole for x, y in sorted(map(tuple, screws)) for hole in _screw_holes(x, y, half_mm, sizes)
    ]
    for (x, y), pin in zip(dowels, pins, strict=False):
        holes += dowel_holes(float(x), float(y), pin)
    return tuple(holes)


def _beside(channel: Polygon, plan: Polygon, sizes: Sizes) -> _HoleSites:
    """Sites on curves parallel to the channel, on a 0.1 mm grid."""
    step = sizes.screw.major_mm / 2
    # The allowance covers the grid, the simplified channel and the chords of the curve.
    curve = channel.simplify(0.02).buffer(sizes.screw_offset_mm + 0.12, quad_segs=12)
    left, bottom, right, top = plan.bounds
    points, extras = [], []
    for extra in step * np.array([0, 1, 2, 3, 4.5, 6, 8, 11]):
        ring = curve.simplify(0.02).buffer(extra, quad_segs=4).boundary if extra else curve.boundary
        ring = shapely.segmentize(shapely.clip_by_rect(ring, left, bottom, right, top), step)
        found = shapely.get_coordinates(ring).round(1)
        _, spread = np.unique((found // (step / 2)) @ [1, 1e6], return_index=True)
        points.append(found[spread])
        extras.append(np.full(len(spread), extra))
    return _HoleSites(np.vstack(points), np.concatenate(extras))


def _clear(sites: _HoleSites, plan: Polygon, edge_mm: float) -> _HoleSites:
    inner = plan.buffer(-edge_mm, join_style="mitre")
    return sites.where(shapely.contains_xy(inner, *sites.points.T))


def _avoiding(
    sites: _HoleSites,
    holes: Sequence[Hole],
    radius_mm: float,
    low: float,
    high: float,
    wall_mm: float,
) -> _HoleSites:
    """The sites where a bore from z = ``low`` to ``high`` leaves a wall to every flange hole."""
    for hole in holes:
        z, reach = hole.position_mm[2], hole.radius_mm + wall_mm
        rise = max(low - z, z - high, 0)
        if rise < reach:
            apart = sqrt(reach**2 - rise**2) + radius_mm
            offsets, axis = sites.points - hole.position_mm[:2], np.array(hole.axis[:2])
            along = np.clip(offsets @ axis, 0, hole.depth_mm)
            sites = sites.where(np.hypot(*(offsets - along[:, None] * axis).T) >= apart)
    return sites


def _corner_screws(
    sides: list[_HoleSites], ends: tuple[PortEnd, PortEnd], sizes: Sizes
) -> list[arrays.Real]:
    """A screw on each side of each port."""
    screws: list[arrays.Real] = []
    for end in ends:
        for side in sides:
            free = side.where(side.distance_mm(screws) >= _spacing_mm(sizes))
            if len(free.points):
                to_port = free.distance_mm([np.array(end.port.centre_mm)])
                screws.append(free.points[(to_port + _NEARNESS * free.extra_mm).argmin()])
    return screws


def _fill_in(
    sides: list[_HoleSites], corners: list[arrays.Real], sizes: Sizes
) -> list[arrays.Real]:
    """Halve the longest gap along each side until none is much longer than the pitch."""
    screws = list(corners)
    for side in sides:
        own = [screw for screw in screws if (side.distance_mm([screw]) == 0).any()]
        gap = side.distance_mm(own).clip(max=1e9) - _NEARNESS * side.extra_mm
        gap[side.distance_mm(screws) < _spacing_mm(sizes)] = 0
        while gap.max(initial=0) > 0.55 * sizes.pitch_mm:
            screws.append(side.points[gap.argmax()])
            distance = side.distance_mm(screws[-1:])
            gap = np.minimum(gap, distance - _NEARNESS * side.extra_mm)
    return screws


def _spacing_mm(sizes: Sizes) -> float:
    return sizes.screw.counterbore_mm + sizes.wall_mm


def _dowels(sites: _HoleSites, plan: Polygon, pin_mm: float) -> list[arrays.Real]:
    """Two sites far apart, which a half turn of the block does not exchange."""
    if not len(sites.points):
        return []
    centre = np.reshape(plan.bounds, (2, 2)).mean(axis=0)
    first = sites.points[(sites.distance_mm([centre]) - sites.extra_mm).argmax()]
    sites = sites.where(sites.distance_mm([2 * centre - first]) >= 1.5 * pin_mm)
    sites = sites.where(sites.distance_mm([first]) >= 3 * pin_mm)
    if not len(sites.points):
        return []
    return [first, sites.points[(sites.distance_mm([first]) - sites.extra_mm).argmax()]]


def _screw_holes(x: float, y: float, half_mm: float, sizes: Sizes) -> tuple[Hole, Hole]:
    """A counterbored hole in the top half and the thread below it, for a stock length of screw."""
    screw = sizes.screw
    grip = half_mm - sizes.counterbore_depth_mm
    fitting = [length for length in SCREW_LENGTHS_MM if length <= grip + half_mm]
    length = next((n for n in fitting if n >= grip + 1.5 * screw.major_mm), fitting[-1])
    engaged = max(length - grip, 1.5 * screw.major_mm)
    return (
        Hole(
            "clearance",
            "top",
            (float(x), float(y), half_mm),
            DOWN,
            screw.clearance_mm,
            half_mm,
            through=True,
            counterbore_mm=screw.counterbore_mm,
            counterbore_depth_mm=sizes.counterbore_depth_mm,
            fastener=screw_to_buy(screw, length),
        ),
        tapped_hole(float(x), float(y), screw, engaged, half_mm, sizes.wall_mm),
    )
