"""Mounting holes through both halves, each on a boss of its own."""

from collections.abc import Sequence

import numpy as np
import shapely

from meander_cad.solver import geometry

from ..holes import Hole
from .dowels import Dowel
from .screws import Clamping
from .sites import BossSpace, distances_mm, points_on, without_discs
from .sizes import LightSizes
from .symmetry import Symmetry

USUAL_HOLES = 4


def place_mounting(
    space: BossSpace,
    sizes: LightSizes,
    clamping: Clamping,
    dowels: Sequence[Dowel],
    group: Sequence[Symmetry],
) -> list[complex]:
    """Up to four centres, toward the corners of the part and each touching its body."""
    screw, seat = sizes.mounting_screw, sizes.seat_radius_mm(sizes.mounting_screw)
    boss = sizes.boss_radius_mm(screw)
    free = space.free(screw.clearance_mm / 2, boss, seat, clamping.height_mm)
    others = [*clamping.centres, *(dowel.centre for dowel in dowels)]
    free = without_discs(free, others, spacing_mm(sizes))
    free = shapely.intersection_all([free, *(each.image(free) for each in group)])
    parts = [part.boundary for part in shapely.get_parts(free) if part.area]
    points = points_on(shapely.union_all(parts), screw.major_mm / 4).round(2)
    for each in group:
        points = points[abs(each(points) - points) >= 2 * boss]
    # Measured from the channel, so that a boss stands on the body and not on a plate's rim.
    cost = 2 * distances_mm(space.channel.exterior, points)
    first, second = (complex(*port.centre_mm) for port in space.outline.ports)
    along = np.exp(1j * np.angle(second - first))
    centres: list[complex] = []
    for corner in along * np.array([-1 + 1j, -1 - 1j, 1 + 1j, 1 - 1j]) / np.sqrt(2):
        gain = (points / corner).real - cost
        for centre in centres:
            gain[abs(points - centre) < 2 * boss] = -np.inf
        if len(centres) < USUAL_HOLES and gain.max(initial=-np.inf) > -np.inf:
            best = points[[gain.argmax()]]
            for centre in np.concatenate([best, *(each(best) for each in group)]).tolist():
                if all(abs(centre - other) >= 2 * boss - 0.02 for other in centres):
                    centres.append(centre)
    return centres[:USUAL_HOLES]


def check_mounting(
    space: BossSpace, sizes: LightSizes, given_mm: Sequence[geometry.Point], height_mm: float
) -> tuple[list[complex], list[str]]:
    """Those of the user's own centres that have room, and why each of the others has none."""
    screw, wall = sizes.mounting_screw, sizes.wall_mm
    hole, boss = screw.clearance_mm / 2, sizes.boss_radius_mm(screw)
    free = space.free(hole, boss, sizes.seat_radius_mm(screw), height_mm)
    centres: list[complex] = []
    faults = []
    for x, y in given_mm:
        point, centre = shapely.Point(x, y), complex(x, y)
        if any(abs(centre - other) < sizes.screw_spacing_mm(screw) for other in centres):
            why = f"is within {sizes.screw_spacing_mm(screw):g} mm of another"
        elif free.covers(point):
            centres.append(centre)
            continue
        elif space.channel.distance(point) < hole + wall + 0.1:
            why = f"leaves less than the {wall:g} mm wall to the channel"
        elif not space.allowed.covers(point.buffer(boss + 0.05)):
            why = "puts its boss in a keep-out, beyond max_size_mm or before a port's face"
        else:
            why = "leaves its screw no room beside the plates, the walls and the flanges' holes"
        near = None if free.is_empty else shapely.shortest_line(point, free.buffer(-0.02))
        remedy = "Remove it."
        if near and near.length > 0.01:
            remedy = "The nearest free place is [{:.2f}, {:.2f}].".format(*near.coords[1])
        faults.append(
            f"housing.mounting_holes_mm has [{x:g}, {y:g}], which {why}, so it is left out. "
            + remedy
        )
    return centres, faults


def spacing_mm(sizes: LightSizes) -> float:
    """The least distance from a mounting hole to a clamping screw or a dowel."""
    return (sizes.screw_spacing_mm(sizes.mounting_screw) + sizes.screw_spacing_mm(sizes.screw)) / 2


def mounting_holes(centre: complex, sizes: LightSizes, height_mm: float) -> list[Hole]:
    screw, at = sizes.mounting_screw, (centre.real + 0.0, centre.imag + 0.0, 0.0)
    size, name = screw.clearance_mm, screw.name
    return [
        Hole("mounting", "top", at, (0, 0, 1), size, height_mm, True, for_screw=name),
        Hole("mounting", "bottom", at, (0, 0, -1), size, height_mm, True, for_screw=name),
    ]
