"""From the channel, the plates and the bosses to the layers of a half, and to its land."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import tan

import shapely
from shapely import Polygon

from meander_cad.solver import geometry

from ..ends import TOUCH_MM, PortEnd, to_port_frame
from ..offset import Footprint, Region, rounded
from ..sizes import round_up
from .model import Layer, Plate

# A step in height smaller than this is not worth a pass of the cutter.
LEAST_STEP_MM = 0.6
# A lid at least this share as high as another is made level with it.
_LEVEL_LIDS = 0.83


@dataclass(frozen=True)
class Extrusion:
    """Metal that stands on the split plane, ``height_mm`` high in each half."""

    shape: Footprint
    height_mm: float


def walls(
    outline: geometry.Outline,
    ends: Sequence[PortEnd],
    wall_mm: float,
    lid_mm: float,
    least_mm: float,
) -> list[Extrusion]:
    """A wall round each pocket and a lid over it, at least ``least_mm`` high in all."""
    heights = [max(round_up(p.width_mm / 2 + lid_mm, 0.1), least_mm) for p in outline.pockets]
    return [
        Extrusion(shape, max(h for h in heights if _LEVEL_LIDS * h <= height))
        for pocket, height in zip(outline.pockets, heights, strict=True)
        for shape in _walled(_squared(pocket), ends, wall_mm)
    ]


def open_width_mm(outline: geometry.Outline, buried_mm: float) -> float:
    """The width of the widest pocket that reaches more than ``buried_mm`` behind its port."""

    def is_buried(pocket: geometry.Pocket, port: geometry.Port) -> bool:
        corners = shapely.multipoints([edge.start for edge in pocket.contour])
        back, low, front, high = to_port_frame(corners, port).bounds
        return bool(back >= -buried_mm and front < TOUCH_MM and max(-low, high) < port.height_mm)

    return max(
        (p.width_mm for p in outline.pockets if not any(is_buried(p, q) for q in outline.ports)),
        default=outline.pockets[0].width_mm,
    )


def _walled(pocket: Polygon, ends: Sequence[PortEnd], wall_mm: float) -> Iterator[Footprint]:
    """The pocket with its wall, stopped just short of each face, which its plate makes."""
    back = -wall_mm - 0.05
    for end in ends:
        mouth = end.strip(back, TOUCH_MM, end.face.half_b_mm - wall_mm)
        cut = to_port_frame(pocket.intersection(mouth), end.port)
        pocket = pocket.difference(mouth)
        for part in shapely.get_parts(cut):
            if part.area > TOUCH_MM:
                # What was cut off still needs its wall on the side away from the face.
                bar = shapely.LineString([(back, t) for t in part.bounds[1::2]])
                yield Footprint.round(end.to_world(bar).coords[:], wall_mm)
    for part in shapely.get_parts(pocket):
        if part.area > TOUCH_MM:
            yield Footprint.of(part, wall_mm)


def _squared(pocket: geometry.Pocket) -> Polygon:
    """The pocket with the corners that its arcs cut off."""
    points = []
    for edge in pocket.contour:
        start, end = complex(*edge.start), complex(*edge.end)
        corner = (start + end) / 2 - 0.5j * (end - start) * tan(edge.sweep / 2)
        points += [edge.start, (corner.real, corner.imag)][: 2 if edge.sweep else 1]
    return Polygon(points).buffer(0).simplify(TOUCH_MM)


def layers_of(
    extrusions: Sequence[Extrusion], radius_mm: float, wall_mm: float
) -> tuple[Layer, ...]:
    """A layer for each height, the lowest first. Metal just under a layer rises to it."""
    heights: list[float] = []
    for height in sorted({extrusion.height_mm for extrusion in extrusions}, reverse=True):
        if not heights or height < heights[-1] - LEAST_STEP_MM:
            heights.append(height)
    layers, left = [], list(extrusions)
    shapes: tuple[Footprint, ...] = ()
    for height in heights:
        shapes += tuple(
            extrusion.shape for extrusion in left if extrusion.height_mm >= height - LEAST_STEP_MM
        )
        left = [extrusion for extrusion in left if extrusion.height_mm < height - LEAST_STEP_MM]
        layer, shapes = _layer(shapes, height, radius_mm, wall_mm)
        layers.append(layer)
    return tuple(reversed(layers))


@lru_cache(maxsize=32)
def _layer(
    shapes: tuple[Footprint, ...], height_mm: float, radius_mm: float, wall_mm: float
) -> tuple[Layer, tuple[Footprint, ...]]:
    """The upper layers are the same before and after the bosses are added, so they are kept."""
    region, shapes = rounded(shapes, radius_mm, wall_mm)
    return Layer(region, height_mm), shapes


def land_of(
    channel_walls: Sequence[Extrusion],
    plates: Sequence[Plate],
    pads: Sequence[Footprint],
    radius_mm: float,
    wall_mm: float,
) -> Region:
    """The walls' own foot, a strip that closes each face, and the given pads."""
    faces = [Footprint.of(plate.end.strip(-wall_mm - 0.5, 0)) for plate in plates]
    return rounded(
        [*(extrusion.shape for extrusion in channel_walls), *faces, *pads], radius_mm, wall_mm
    )[0]


def bosses(
    discs: Sequence[tuple[complex, float]], body: Polygon, height_mm: float, wall_mm: float
) -> Iterator[Extrusion]:
    """A boss of the given radius at each centre, with a rib if it misses the body."""
    for at, radius in discs:
        x, y = at.real, at.imag
        yield Extrusion(Footprint.round([(x, y)], radius), height_mm)
        centre = shapely.Point(x, y)
        if body.distance(centre) > radius - 0.02:
            # The rib's round end stays within the body.
            half = max(wall_mm, 0.6 * radius)
            if (core := body.buffer(-half)).is_empty or core.distance(centre) > 4 * radius:
                half, core = 0.95 * wall_mm, body.buffer(-0.95 * wall_mm)
            yield Extrusion(
                Footprint.round(shapely.shortest_line(centre, core).coords[:], half), height_mm
            )
