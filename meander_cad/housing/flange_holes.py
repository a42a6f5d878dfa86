"""The blind holes in the port faces, as deep as the channel and each other allow."""

from dataclasses import dataclass, replace
from itertools import product
from math import floor, hypot, inf, sqrt

from shapely import Polygon

from meander_cad.standards.flanges import FlangePattern

from .ends import TOUCH_MM, PortEnd, bounds_within, to_port_frame
from .holes import DRILL_POINT, Hole
from .sizes import Sizes, flange_dowel_depth_mm

_THINNEST_MM = 0.3


@dataclass(frozen=True)
class Drilling:
    """One face's holes, and how they fall short of the pattern.

    ``fouled`` holes lie on the port itself. ``blocked`` ones have too little metal behind them.
    ``shortfall_mm`` is the extra lead that takes every hole clear of the channel at full depth.
    """

    holes: tuple[Hole, ...]
    fouled: int
    blocked: int
    shortened: int
    shortfall_mm: float


def drill_flanges(
    ends: tuple[PortEnd, PortEnd],
    openings: tuple[Polygon, Polygon],
    flange: FlangePattern,
    sizes: Sizes,
) -> list[Drilling]:
    """Both faces' holes. A hole that cannot keep half its depth is left out."""
    patterns = [_pattern(end, flange, sizes) for end in ends]
    depths: list[dict[Hole, float]] = []
    shortfalls = []
    for end, pattern, own, beyond in zip(ends, patterns, openings, openings[::-1], strict=True):
        _, low, _, high = to_port_frame(own, end.port).bounds
        outside = to_port_frame(beyond, end.port)
        room = {
            hole: _room_mm(end, hole, *at, sizes.wall_mm)
            for hole, at in pattern.items()
            if _rim_mm(end, hole, *at) >= _THINNEST_MM
        }
        shortfalls.append(max([0.0, *(hole.depth_mm - free for hole, free in room.items())]))
        for hole in room:
            b, half = pattern[hole][1], hole.radius_mm + _THINNEST_MM
            way_out = _free_depth_mm(end, outside, hole, b, half) - sizes.wall_mm
            on_face = low + half <= b <= high - half
            room[hole] = min(room[hole], way_out, hole.depth_mm) if on_face else 0.0
        depths.append({hole: floor(2 * free + 1e-6) / 2 for hole, free in room.items()})
    _back_off(depths[0], depths[1], sizes.wall_mm)
    drillings = []
    for pattern, fitted, shortfall in zip(patterns, depths, shortfalls, strict=True):
        kept = {hole: depth for hole, depth in fitted.items() if _usable(hole, depth)}
        drillings.append(
            Drilling(
                tuple(_cut_to(hole, depth) for hole, depth in kept.items()),
                len(pattern) - len(fitted),
                len(fitted) - len(kept),
                sum(depth < hole.depth_mm for hole, depth in kept.items()),
                shortfall,
            )
        )
    return drillings


def _pattern(end: PortEnd, flange: FlangePattern, sizes: Sizes) -> dict[Hole, tuple[float, float]]:
    """Each hole at full depth, with its z and its t in the port's frame."""
    (x, y), (c, s) = end.port.centre_mm, end.port.outward
    screw = flange.screw
    thread, drilled = sizes.flange_thread_mm(screw)
    axis = (-c, -s, 0.0)
    tapped = Hole("flange_screw", "both", (x, y, 0), axis, screw.tap_drill_mm, drilled)
    tapped = replace(tapped, thread=screw.name, thread_mm=screw.major_mm, thread_depth_mm=thread)
    depth = flange_dowel_depth_mm(flange)
    plain = Hole("flange_dowel", "both", (x, y, 0), axis, flange.dowel_hole_mm, depth)
    return {
        replace(
            hole,
            half="both" if abs(a) < hole.radius_mm else "top" if a > 0 else "bottom",
            position_mm=(x - s * b, y + c * b, a),
            port=end.number,
        ): (a, b)
        for hole, positions in ((tapped, flange.screws_mm), (plain, flange.dowels_mm))
        for a, b in positions
    }


def _rim_mm(end: PortEnd, hole: Hole, a: float, b: float) -> float:
    """The metal between the hole and the port's own guide."""
    gaps = abs(a) - end.port.width_mm / 2, abs(b) - end.port.height_mm / 2
    return hypot(*(max(gap, 0) for gap in gaps)) - hole.radius_mm


def _room_mm(end: PortEnd, hole: Hole, a: float, b: float, wall_mm: float) -> float:
    """The greatest depth that leaves a wall between the hole and every pocket."""
    reach = hole.radius_mm + min(wall_mm, _rim_mm(end, hole, a, b) - 1e-3)
    room = inf
    for plan, width in end.pockets:
        above = max(abs(a) - width / 2, 0)
        if above < reach:
            half = sqrt(reach**2 - above**2)
            room = min(room, _free_depth_mm(end, plan, hole, b, half) - wall_mm)
    return room


def _free_depth_mm(end: PortEnd, obstacle: Polygon, hole: Hole, b: float, half_mm: float) -> float:
    """The depth at which the drill's point meets an obstacle, within ``half_mm`` of its axis."""
    found = bounds_within(obstacle, -end.far_mm, b - half_mm, -TOUCH_MM, b + half_mm)
    return -found[2] - DRILL_POINT * hole.diameter_mm if found else inf


def _back_off(first: dict[Hole, float], second: dict[Hole, float], wall_mm: float) -> None:
    """Shorten holes from the two faces until no two of them meet."""
    for one, two in product(first, second):
        rise = one.position_mm[2] - two.position_mm[2]
        apart = one.radius_mm + two.radius_mm + wall_mm
        while abs(rise) < apart and _usable(one, first[one]) and _usable(two, second[two]):
            run = _cut_to(one, first[one]).track.distance(_cut_to(two, second[two]).track)
            if hypot(run, rise) >= apart:
                break
            first[one] -= 0.5
            second[two] -= 0.5


def _usable(hole: Hole, depth_mm: float) -> bool:
    if hole.thread:
        return depth_mm - (hole.depth_mm - hole.thread_depth_mm) >= hole.thread_mm
    return depth_mm >= hole.depth_mm / 2


def _cut_to(hole: Hole, depth_mm: float) -> Hole:
    thread = hole.thread_depth_mm - (hole.depth_mm - depth_mm) if hole.thread else 0.0
    return replace(hole, depth_mm=depth_mm, thread_depth_mm=thread)
