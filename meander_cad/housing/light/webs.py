"""Straight webs from a boss to its neighbours, so that the outside does not ripple between them."""

from collections.abc import Iterator, Sequence

import shapely

from ..ends import to_port_frame
from ..offset import Footprint
from .body import Extrusion
from .sites import BossSpace

# A gap narrower than this many corner radii would be cut as a ripple, so a web spans it.
_RIPPLE_RADII = 2.5


def webs(
    bosses: Sequence[tuple[complex, float]], space: BossSpace, height_mm: float, radius_mm: float
) -> Iterator[Extrusion]:
    """Between bosses (a centre and a radius), and from each to a plate, where there is room."""
    if not bosses:
        return
    gap, room = _RIPPLE_RADII * radius_mm, space.room_for_metal(height_mm)
    centres = shapely.points([(at.real, at.imag) for at, _ in bosses])
    radii = [radius for _, radius in bosses]
    near = shapely.STRtree(centres).query(centres, "dwithin", 2 * max(radii) + gap)
    for i, j in near.T.tolist():
        line, half = shapely.shortest_line(centres[i], centres[j]), min(radii[i], radii[j])
        if i < j and line.length < radii[i] + radii[j] + gap and room.covers(line.buffer(half)):
            yield Extrusion(Footprint.round(line.coords[:], half), height_mm)
    for plate in space.plates:
        back = -plate.thickness_mm
        local = to_port_frame(shapely.multipoints(centres), plate.end.port).geoms
        for centre, half in zip(local, radii, strict=True):
            beside = abs(centre.y) + half < plate.half_width_at_mm(height_mm) - 0.1
            if beside and 0.1 < back - centre.x < half + gap / 2:
                web = shapely.box(centre.x, centre.y - half, back + 0.1, centre.y + half)
                if room.covers(web := plate.end.to_world(web)):
                    yield Extrusion(Footprint.of(web), height_mm)
