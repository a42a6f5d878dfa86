"""Clamping screws close to both walls of the channel, as symmetric as the channel is."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from meander_cad.solver import arrays
from meander_cad.standards.screws import SCREW_LENGTHS_MM, Screw

from ..fasteners import DOWN, screw_to_buy, tapped_hole
from ..holes import Hole
from .sites import BossSpace, distances_mm, points_on
from .sizes import ENGAGEMENT, RELIEF_MM, LightSizes
from .symmetry import Symmetry

# A site that is 1 mm further from the channel must be this many mm better placed to be taken.
_NEARNESS = 1.5
# A screw is close to the channel while it is within this many heads' widths of the wall.
_CLOSE_HEADS = 1.0


@dataclass(frozen=True)
class Clamping:
    """Screws on bosses ``height_mm`` high. ``sides`` counts those by the left and right walls."""

    screw: Screw
    height_mm: float
    centres: tuple[complex, ...]
    sides: tuple[int, int]


@dataclass(frozen=True)
class _ScrewSites:
    """Each site with its images (n, k), its side of the channel, and its needless distance."""

    orbits: arrays.Complex
    side: arrays.Indices
    extra_mm: arrays.Real


def place_screws(
    space: BossSpace,
    sizes: LightSizes,
    screw: Screw,
    height_mm: float,
    group: Sequence[Symmetry],
    anywhere: bool = False,
) -> Clamping:
    """One screw on each side of each port, then more wherever a wall is far from every screw."""
    spacing = sizes.screw_spacing_mm(screw)
    sites = _sites(space, sizes, screw, height_mm, group, anywhere)
    points, cost = sites.orbits[:, 0], _NEARNESS * sites.extra_mm
    is_open = np.ones(len(points), bool)
    placed: tuple[list[complex], list[complex]] = [], []

    def take(index: int) -> None:
        orbit = np.unique(sites.orbits[index].round(6))
        for centre, side in zip(orbit.tolist(), _sides(space, orbit)[0].tolist(), strict=True):
            placed[side].append(centre)
            is_open[abs(points - centre) < spacing] = False

    def best_for(target: complex, side: int) -> tuple[int, float]:
        costs = np.where(is_open & (sites.side == side), abs(points - target) + cost, np.inf)
        return (int(costs.argmin()), float(costs.min())) if len(costs) else (0, np.inf)

    for number, port in enumerate(space.outline.ports):
        for side in (0, 1):
            centre = complex(*port.centre_mm)
            index, found = best_for(centre, side)
            nearest = min((abs(each - centre) for each in placed[side]), default=np.inf)
            lone = number == 1 and len(placed[side]) < 2
            if found < np.inf and (lone or abs(points[index] - centre) < nearest - spacing / 2):
                take(index)

    reach = 0.6 * sizes.pitch_mm + sizes.wall_mm
    for side, wall in enumerate(space.walls):
        samples = points_on(wall, screw.major_mm)
        gaps, counted = np.full(len(samples), np.inf), 0
        while placed[side]:
            for centre in placed[side][counted:]:
                gaps = np.minimum(gaps, abs(samples - centre))
            counted, worst = len(placed[side]), int(gaps.argmax())
            if gaps[worst] <= reach:
                break
            index, found = best_for(samples[worst], side)
            if found < 0.7 * gaps[worst]:
                take(index)
            gaps[abs(samples - samples[worst]) < screw.major_mm] = 0
    centres = sorted((*placed[0], *placed[1]), key=lambda z: (round(z.real, 3), z.imag))
    return Clamping(screw, height_mm, tuple(centres), (len(placed[0]), len(placed[1])))


def _sites(
    space: BossSpace,
    sizes: LightSizes,
    screw: Screw,
    height_mm: float,
    group: Sequence[Symmetry],
    anywhere: bool,
) -> _ScrewSites:
    """Points on the edge of the free space whose images are free too, and not too near them."""
    radii = screw.clearance_mm / 2, sizes.boss_radius_mm(screw), sizes.seat_radius_mm(screw)
    own = space.free(*radii, height_mm)
    edge = shapely.intersection_all([own, *(each.image(own) for each in group)])
    edge = shapely.union_all([part.boundary for part in shapely.get_parts(edge) if part.area])
    found = [points_on(edge, screw.major_mm / 4).round(2)]
    far = space.plates[0].end.far_mm
    for each in group:
        if each.axis is not None:
            ends = each.centre + each.axis * np.array([-far, far])
            mirror = shapely.linestrings(ends.real, ends.imag)
            found.append(shapely.get_coordinates(edge.intersection(mirror)) @ np.array([1, 1j]))
    points = np.concatenate(found)
    orbits = np.column_stack([points, *(each(points) for each in group)])
    apart = abs(orbits - points[:, None])
    orbits = orbits[((apart < 1e-7) | (apart >= sizes.screw_spacing_mm(screw))).all(axis=1)]
    side, distance = _sides(space, orbits[:, 0])
    extra = distance - radii[0] - sizes.wall_mm
    keep = np.ones(len(extra), bool) if anywhere else extra < _CLOSE_HEADS * screw.head_mm
    return _ScrewSites(orbits[keep], side[keep], extra[keep])


def _sides(space: BossSpace, points: arrays.Complex) -> tuple[arrays.Indices, arrays.Real]:
    """Which wall is nearer to each point, 0 for the left, and how near it is."""
    both = np.array([distances_mm(wall, points) for wall in space.walls])
    return both.argmin(axis=0), both.min(axis=0)


def screw_holes(centre: complex, screw: Screw, height_mm: float, wall_mm: float) -> list[Hole]:
    """A clearance hole in the top half and the thread below it, for a stock length of screw."""
    x, y = centre.real + 0.0, centre.imag + 0.0
    enough = height_mm + RELIEF_MM + ENGAGEMENT * screw.major_mm
    length = next((n for n in SCREW_LENGTHS_MM if n >= enough - 1e-6), SCREW_LENGTHS_MM[-1])
    name = screw_to_buy(screw, length)
    top = (x, y, height_mm)
    return [
        Hole("clearance", "top", top, DOWN, screw.clearance_mm, height_mm, True, fastener=name),
        tapped_hole(x, y, screw, length - height_mm, height_mm, wall_mm),
    ]
