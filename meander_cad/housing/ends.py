"""Each end of the channel, seen from its port.

In a port's frame s runs outward from the face and t runs along it::

                 t ^
        +----------+ . . . . . . .
        |   pad    |
     ===+==========+--> s   opening: no metal here
        |          |
        +----------+ . . . . . . .
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import dist

import numpy as np
import shapely
from shapely import Polygon, affinity

from meander_cad.solver import errors, geometry
from meander_cad.standards.flanges import FlangePattern

from .sizes import Face, Sizes

TOUCH_MM = 1e-6
Bounds = tuple[float, float, float, float]


@dataclass(frozen=True)
class PortEnd:
    """A port with its face, and the pockets (plan, width) in the port's frame."""

    number: int
    port: geometry.Port
    face: Face
    lead_mm: float
    pockets: tuple[tuple[Polygon, float], ...]
    far_mm: float

    def to_world(self, shape: Polygon) -> Polygon:
        return to_world(shape, self.port)

    def strip(self, start_mm: float, end_mm: float, half_mm: float | None = None) -> Polygon:
        """A world rectangle on the port's axis, as wide as the face unless ``half_mm`` is given."""
        half = self.face.half_b_mm if half_mm is None else half_mm
        return self.to_world(shapely.box(start_mm, -half, end_mm, half))

    @cached_property
    def pad(self) -> Polygon:
        return self.strip(-self.face.depth_mm, 0)

    @cached_property
    def ahead_mm(self) -> float | None:
        """The distance to any of the channel that the port looks straight at."""
        half = self.port.height_mm / 2 + TOUCH_MM
        found = bounds_within(self.pockets[0][0], TOUCH_MM, -half, self.far_mm, half)
        return found[0] if found else None


def to_world(shape: Polygon, port: geometry.Port) -> Polygon:
    (x, y), (c, s) = port.centre_mm, port.outward
    return affinity.affine_transform(shape, [c, -s, s, c, x, y])


def to_port_frame(shape: Polygon, port: geometry.Port) -> Polygon:
    (x, y), (c, s) = port.centre_mm, port.outward
    return affinity.affine_transform(shape, [c, s, -s, c, -c * x - s * y, s * x - c * y])


def bounds_within(shape: Polygon, *window: float) -> Bounds | None:
    """The bounds of what lies of ``shape`` in the window (smin, tmin, smax, tmax), if any does."""
    if window[0] >= window[2] or window[1] >= window[3]:
        return None
    inside = shapely.intersection(shape, shapely.box(*window))
    return inside.bounds if inside.area > 0 else None


@lru_cache(maxsize=16)
def pocket_plan(pocket: geometry.Pocket) -> Polygon:
    plan = Polygon(geometry.polyline(pocket.contour, 2e-3))
    if not plan.is_valid:
        raise errors.InputError(
            f"The outline crosses itself ({shapely.is_valid_reason(plan)}). "
            "Choose other turns, or lengthen the sections between them."
        )
    return plan


def find_ends(
    outline: geometry.Outline, flange: FlangePattern | None, plain_face_mm: float, sizes: Sizes
) -> tuple[PortEnd, PortEnd]:
    plans = [(pocket_plan(pocket), pocket.width_mm) for pocket in outline.pockets]
    span = float(np.abs(plans[0][0].bounds).max())

    def end(number: int, port: geometry.Port, lead: geometry.Placement) -> PortEnd:
        face = sizes.face(flange, port.width_mm, port.height_mm, plain_face_mm)
        local = tuple((to_port_frame(plan, port), width) for plan, width in plans)
        far = 4 * (span + face.half_b_mm + face.depth_mm + 4 * sizes.usual_margin_mm)
        return PortEnd(number, port, face, dist(lead.start_mm, lead.end_mm), local, far)

    first, last = outline.ports
    return end(1, first, outline.placements[0]), end(2, last, outline.placements[-1])


def opening(end: PortEnd, other: PortEnd, sizes: Sizes) -> Polygon:
    """The space before a port that holds no metal: all of it, unless the part lies there too."""
    far, least, mouth = end.far_mm, sizes.least_margin_mm, end.port.height_mm / 2
    reach = far if end.ahead_mm is None else max(end.ahead_mm - least, end.ahead_mm / 2)
    limit = far if end.ahead_mm is None else (reach + end.ahead_mm) / 2
    neighbours = [_without_parallel_lead(end, other)]
    if to_port_frame(other.strip(-TOUCH_MM, 0), end.port).bounds[2] > 2 * TOUCH_MM:
        neighbours.append(to_port_frame(other.pad, end.port))
    extents = []
    for side in (-1, 1):
        extent = far
        for shape in neighbours:
            near = _nearest_beside(shape, side, end.face.half_b_mm, -least, limit, far)
            if near is not None:
                extent = min(extent, max(end.face.half_b_mm, near - sizes.usual_margin_mm))
        near = _nearest_beside(end.pockets[0][0], side, mouth, TOUCH_MM, limit, far)
        if near is not None:
            extent = min(extent, max(near - least, (near + mouth) / 2))
        # A ledge too fine to mesh is left flush with the port's wall.
        extents.append(side * (extent if extent > mouth + 1e-3 else mouth))
    return end.to_world(shapely.box(0, extents[0], reach, extents[1]))


def intrusion_mm(end: PortEnd, sizes: Sizes) -> float:
    """How far the channel's wall reaches sideways into the path of the mating flange."""
    half = end.face.half_b_mm + sizes.least_margin_mm
    found = [
        _nearest_beside(end.pockets[0][0], side, 0, TOUCH_MM, end.far_mm, half) for side in (-1, 1)
    ]
    return max((half - near for near in found if near is not None), default=0.0)


def face_shortfall_mm(end: PortEnd, other: PortEnd, sizes: Sizes) -> float:
    """The extra lead that puts the rest of the channel a whole wall behind the port's face."""
    least, mouth = sizes.least_margin_mm, end.port.height_mm / 2 + TOUCH_MM
    half = end.face.half_b_mm + least - 1e-3
    channel = _without_parallel_lead(end, other)
    found = [
        bounds_within(channel, -least, low, end.far_mm, high)
        for low, high in ((-half, -mouth), (mouth, half))
    ]
    return max((bounds[2] + least for bounds in found if bounds), default=0.0)


def flange_overlap_mm(first: PortEnd, second: PortEnd, sizes: Sizes) -> float:
    """How far one flange, or its face, reaches into the room that the other needs."""
    overlap = 0.0
    for end, other in ((first, second), (second, first)):
        half = end.face.half_b_mm
        # A mating flange with its screws stands about half its size proud of the face.
        for shape, reach in (
            (other.strip(-sizes.least_margin_mm, 0), end.far_mm),
            (other.strip(0, other.face.half_b_mm), half),
        ):
            found = bounds_within(to_port_frame(shape, end.port), TOUCH_MM, -half, reach, half)
            if found:
                overlap = max(overlap, min(found[2], found[3] + half, half - found[1]))
                if _parallel(end, other):
                    return found[3] - found[1]
    return overlap


def _parallel(end: PortEnd, other: PortEnd) -> bool:
    return dist(end.port.outward, other.port.outward) < 1e-9


def _without_parallel_lead(end: PortEnd, other: PortEnd) -> Polygon:
    """The channel in the port's frame, less the other lead if that ends beside or behind it."""
    channel = end.pockets[0][0]
    lead = other.strip(-other.lead_mm, TOUCH_MM, other.port.height_mm / 2 + TOUCH_MM)
    lead = to_port_frame(lead, end.port)
    if _parallel(end, other) and lead.bounds[2] < 2 * TOUCH_MM:
        return channel.difference(lead)
    return channel


def _nearest_beside(
    shape: Polygon, side: int, beyond_mm: float, start_mm: float, end_mm: float, far_mm: float
) -> float | None:
    """The least |t| of ``shape`` on one side, from ``beyond_mm`` out, between two values of s."""
    low, high = sorted((side * beyond_mm, side * far_mm))
    found = bounds_within(shape, start_mm, low, end_mm, high)
    return min(abs(found[1]), abs(found[3])) if found else None
