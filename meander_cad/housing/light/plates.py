"""The flange plates: their outlines, their holes and their feet."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import pi, sqrt

import shapely
from shapely import Polygon

from meander_cad.solver import geometry
from meander_cad.standards.flanges import FlangePattern

from ..ends import PortEnd, bounds_within, to_port_frame
from ..holes import DRILL_POINT, Hole
from ..offset import Footprint
from ..sizes import round_up
from .body import Extrusion
from .model import Foot, Layer, Plate
from .sizes import LightSizes

# The air kept round the tip of a screw that passes through a plate.
TIP_CLEARANCE_MM = 0.1


def plate_for(
    end: PortEnd,
    flange: FlangePattern | None,
    thickness_mm: float,
    height_mm: float,
    radius_mm: float,
) -> Plate:
    """A disc for a round flange; else a rectangle, rounded only where that thins no rim."""
    wide, high = end.face.half_b_mm, max(end.face.half_a_mm, height_mm)
    if flange and flange.shape == "round" and max(wide, high) <= flange.outer_mm[0] / 2:
        return Plate(end, thickness_mm, high, wide)
    holes = [(*at, flange.screw.major_mm / 2) for at in flange.screws_mm] if flange else []
    holes += [(*at, flange.dowel_hole_mm / 2) for at in flange.dowels_mm] if flange else []
    openings = [(end.port.width_mm / 2, end.port.height_mm / 2, 0.0), *holes]
    # A corner's arc leaves the least rim unchanged while its centre lies beyond every opening.
    room = min(max(high - abs(a), wide - abs(b)) for a, b, _ in openings)
    return Plate(end, thickness_mm, high, min(2 * radius_mm, int(2 * room) / 2, wide / 2, high / 2))


def with_shoulders(plate: Plate, layers: Sequence[Layer], radius_mm: float) -> Plate:
    """The plate, kept at its full width up to wherever the body meets it outside its outline."""
    back, wide, far = -plate.thickness_mm, plate.half_width_mm, plate.end.far_mm
    shoulders = [0.0, 0.0]
    for layer in layers:
        plan = to_port_frame(layer.plan, plate.end.port)
        chord = plate.half_width_at_mm(layer.height_mm)
        for i, side in enumerate((-1, 1)):
            low, high = sorted((side * (chord - 0.05), side * (wide + 1e-3)))
            if chord < wide and bounds_within(plan, back - 1e-4, low, back - 1e-5, high):
                shoulders[i] = max(shoulders[i], layer.height_mm)
            # The cutter that makes the outline must pass over what lies beside the plate.
            low, high = sorted((side * (wide + 1e-3), side * (wide + 2 * radius_mm)))
            if bounds_within(plan, back + 1e-3, low, far, high):
                shoulders[i] = max(shoulders[i], layer.height_mm + radius_mm)
    return replace(plate, shoulders_mm=(shoulders[0], shoulders[1]))


def reach_mm(hole: Hole) -> float:
    """How far behind the face the drill's point goes."""
    return hole.depth_mm + DRILL_POINT * hole.diameter_mm


def stays_in_plate(hole: Hole, plate: Plate, wall_mm: float) -> bool:
    return reach_mm(hole) + wall_mm <= plate.thickness_mm


def comes_out_clear(hole: Hole, plate: Plate, layers: Sequence[Layer]) -> bool:
    """Whether a hole through the plate would end in free air, with room for its drill."""
    z, t, radius = abs(hole.position_mm[2]), _across_mm(hole, plate), hole.radius_mm
    radius += TIP_CLEARANCE_MM
    back = -plate.thickness_mm
    for layer in layers:
        rise = max(z - layer.height_mm, 0)
        if rise < radius:
            half = sqrt(radius**2 - rise**2)
            tip = shapely.box(min(-reach_mm(hole), back - 0.5), t - half, back - 1e-5, t + half)
            if layer.plan.intersects(plate.end.to_world(tip)):
                return False
    return True


def drilled_through(hole: Hole, plate: Plate) -> Hole:
    depth = plate.thickness_mm
    return replace(hole, depth_mm=depth, through=True, thread_depth_mm=depth * bool(hole.thread))


def boss_behind(hole: Hole, plate: Plate, wall_mm: float, lid_mm: float) -> Extrusion:
    """The metal that keeps a blind hole's wall behind the plate; level with a lid just above."""
    low, high = _sides_mm(hole, plate, wall_mm)
    back = min(-reach_mm(hole), -wall_mm - 0.1)
    core = shapely.box(back, low + wall_mm, -wall_mm - 0.05, high - wall_mm)
    height = round_up(abs(hole.position_mm[2]) + hole.radius_mm + wall_mm, 0.1)
    height = lid_mm if 0 < lid_mm - height < 2 * wall_mm else height
    return Extrusion(Footprint.of(plate.end.to_world(core), wall_mm), min(height, plate.height_mm))


def pad_round(hole: Hole, plate: Plate, wall_mm: float) -> Footprint:
    """The land that closes a hole lying in the split plane, as far as the plate's back."""
    low, high = _sides_mm(hole, plate, wall_mm)
    return Footprint.of(plate.end.to_world(shapely.box(-plate.thickness_mm, low, 0, high)))


def _sides_mm(hole: Hole, plate: Plate, wall_mm: float) -> tuple[float, float]:
    """The least and the greatest t of a hole with its wall.

    A side near the plate's own is made flush with it.
    """
    t, half, wide = _across_mm(hole, plate), hole.radius_mm + wall_mm, plate.half_width_mm
    near = wide - max(wall_mm, 0.5)
    low, high = (side * (wide if side * t + half > near else side * t + half) for side in (-1, 1))
    least = 2 * wall_mm + 0.1
    return (min(low, high - least), high) if t > 0 else (low, max(high, low + least))


def _across_mm(hole: Hole, plate: Plate) -> float:
    return to_port_frame(shapely.Point(hole.position_mm[:2]), plate.end.port).y


def feet_of(plate: Plate, sizes: LightSizes) -> Iterator[tuple[Foot, Hole]]:
    """A foot on each side of the plate, as wide as the plate is thick, and its hole."""
    screw, back, wide = sizes.mounting_screw, -plate.thickness_mm, plate.half_width_mm
    out = wide + round_up(sizes.seat_radius_mm(screw) + 0.25, 0.5)
    base = -plate.height_mm
    thickness = min(round_up(max(screw.major_mm, 2 * sizes.wall_mm), 0.5), plate.height_mm - 0.5)
    for side in (-1, 1):
        corners = [(0, wide), (0, out), (back, out), (back, wide), (back / 2, out)]
        *ring, centre = plate.end.to_world(
            shapely.LineString([(s, side * t) for s, t in corners])
        ).coords
        a, b, c, d = ring[::side]
        edges = (a, b, 0), (b, c, pi), (c, d, 0), (d, a, 0)
        foot = Foot(tuple(geometry.Edge(*edge) for edge in edges), base, base + thickness)
        at = centre[0], centre[1], foot.top_mm
        hole = Hole("mounting", "bottom", at, (0, 0, -1), screw.clearance_mm, thickness, True)
        yield foot, replace(hole, for_screw=screw.name)


def foot_gap_mm(foot: Foot, height_mm: float, radius_mm: float) -> float:
    """The gap that a foot needs to metal of this height.

    It is a cutter's width if the two stand side by side.
    """
    return 2 * radius_mm if height_mm > -foot.top_mm - 0.2 else 0.0


def foot_is_reachable(
    foot: Foot, plate: Plate, layers: Sequence[Layer], others: Polygon, radius_mm: float
) -> bool:
    """Whether a cutter and a key reach the foot from the split side, and nothing else is there."""
    own = plate.plan.buffer(1e-3, join_style="mitre")
    for layer in layers:
        gap = foot_gap_mm(foot, layer.height_mm, radius_mm)
        rest = layer.plan.difference(own)
        if rest.intersects(foot.plan.buffer(gap - 0.005)):
            return False
    return bool(others.intersection(foot.plan).area < 1e-6)
