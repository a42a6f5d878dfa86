"""Choose the screws' size and their bosses' height, and place every vertical hole."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from meander_cad.solver import geometry
from meander_cad.standards.screws import Screw

from ..block import ENOUGH_SCREWS
from ..holes import Hole
from .dowels import Dowel, place_dowels
from .mounting import USUAL_HOLES, check_mounting, mounting_holes, place_mounting, spacing_mm
from .screws import Clamping, place_screws, screw_holes
from .sites import BossSpace
from .sizes import LightSizes, boss_height_mm
from .symmetry import symmetries

# Beside a lid this many times higher than a screw needs, the boss is a low ear with a short screw.
_EARS_FROM = 3.5


@dataclass(frozen=True)
class Fastening:
    """The vertical holes' places.

    ``close`` is false if the screws had to leave the channel's side, and ``balanced`` is false if
    they had to give up its symmetry.
    """

    clamping: Clamping
    dowels: Sequence[Dowel]
    close: bool
    balanced: bool
    mounting: Sequence[complex] = ()
    faults: Sequence[str] = ()

    def holes(self, sizes: LightSizes) -> Iterator[tuple[Hole, float]]:
        """Each hole, with the radius of its boss or 0."""
        screw, height_mm, wall = self.clamping.screw, self.clamping.height_mm, sizes.wall_mm
        for centre in self.clamping.centres:
            for hole in screw_holes(centre, screw, height_mm, wall):
                yield hole, sizes.boss_radius_mm(screw)
        for dowel in self.dowels:
            for hole in dowel.holes(height_mm, wall):
                yield hole, dowel.boss_mm
        for centre in self.mounting:
            for hole in mounting_holes(centre, sizes, height_mm):
                yield hole, sizes.boss_radius_mm(sizes.mounting_screw)

    def bosses(self, space: BossSpace, sizes: LightSizes) -> list[tuple[complex, float]]:
        """The centre and radius of each boss.

        A dowel's boss is repeated without its hole, so that a symmetric channel has a symmetric
        outside.
        """
        own = [
            (complex(*hole.position_mm[:2]), radius)
            for hole, radius in self.holes(sizes)
            if radius and hole.half == "top"
        ]
        if not any(dowel.boss_mm for dowel in self.dowels):
            return own
        room = space.room_for_metal(self.clamping.height_mm)
        for each in symmetries(space.channel, space.outline.ports):
            for dowel in self.dowels:
                image = complex(each(np.array(dowel.centre)))
                is_new = all(abs(image - centre) > 0.1 for centre, _ in own)
                disc = shapely.Point(image.real, image.imag).buffer(dowel.boss_mm)
                if dowel.boss_mm and is_new and room.covers(disc):
                    own.append((image, dowel.boss_mm))
        return own


def fasten(
    space: BossSpace, sizes: LightSizes, lid_mm: float, mounting: Sequence[geometry.Point] | None
) -> Fastening:
    """The first way that has two screws on each side and both dowels, or else the best.

    ``mounting`` is None for no mounting holes, and empty to have them placed.
    """
    group = symmetries(space.channel, space.outline.ports)
    attempts: list[Fastening] = []
    for screw, least, symmetric, anywhere in _screw_options(sizes, lid_mm, bool(group)):
        height = space.level_mm(least)
        if anywhere and any(min(_merit(each)[:2]) for each in attempts):
            break
        given, faults = check_mounting(space, sizes, mounting, height) if mounting else ([], [])
        # The user's holes keep their places, and the screws and dowels make way.
        room = spacing_mm(sizes) - min(sizes.boss_radius_mm(screw), 0.5 + sizes.wall_mm)
        discs = shapely.union_all([shapely.Point(z.real, z.imag).buffer(room) for z in given])
        left = replace(space, allowed=space.allowed.difference(discs), drilled=discs)
        left = left if given else space
        clamping = place_screws(left, sizes, screw, height, group * symmetric, anywhere)
        dowels = place_dowels(left, sizes, clamping)
        attempts.append(
            Fastening(clamping, dowels, not anywhere, symmetric or not group, given, faults)
        )
        if min(_merit(attempts[-1])) and min(clamping.sides) >= 2:
            break
    best = max(attempts, key=lambda each: (*_merit(each), len(each.clamping.centres) > 1))
    if mounting is None or mounting:
        return best
    centres = place_mounting(space, sizes, best.clamping, best.dowels, group)
    if len(centres) < USUAL_HOLES:
        centres = place_mounting(space, sizes, best.clamping, best.dowels, [])
    fault = (
        f"housing.mounting asks for holes, but only {len(centres)} of {USUAL_HOLES} have room. "
        "Allow the part more space, or use a smaller mounting_screw."
    )
    return replace(best, mounting=centres, faults=[fault] * (len(centres) < USUAL_HOLES))


def _merit(fastening: Fastening) -> tuple[bool, bool, int]:
    """Whether it has both dowels and enough screws; and up to two for the poorer side."""
    sides = fastening.clamping.sides
    return len(fastening.dowels) == 2, sum(sides) >= ENOUGH_SCREWS, min(*sides, 2)


def _screw_options(
    sizes: LightSizes, lid_mm: float, has_symmetry: bool
) -> Iterator[tuple[Screw, float, bool, bool]]:
    """Each screw with its boss's height, whether to keep symmetry, and whether to go anywhere."""
    screws = sizes.screw, sizes.smaller
    for symmetric in (True, False)[not has_symmetry :]:
        for screw in screws:
            if lid_mm > _EARS_FROM * boss_height_mm(screw):
                yield screw, boss_height_mm(screw), symmetric, False
            yield screw, boss_height_mm(screw, lid_mm), symmetric, False
    for screw in screws:
        yield screw, boss_height_mm(screw), has_symmetry, True
