"""Screws, walls and margins in proportion to the guide."""

from dataclasses import dataclass
from math import ceil, inf

from meander_cad.standards.flanges import FlangePattern
from meander_cad.standards.screws import Screw, screw_named

from .holes import DRILL_POINT

# Each clamping screw, and the guide width in mm below which it is used.
_CLAMPING_SCREWS = {
    "M1.6": 0,
    "M2": 3.2,
    "M2.5": 8,
    "M3": 24,
    "M4": 42,
    "M5": 75,
    "M6": 115,
    "M8": inf,
}


@dataclass(frozen=True)
class Face:
    """The flat that a port needs: half-sizes along a and b, and the metal behind it.

    A face is ``reserved`` when a flange will be mounted on it.
    """

    half_a_mm: float
    half_b_mm: float
    depth_mm: float
    reserved: bool


@dataclass(frozen=True)
class Sizes:
    """The clamping screw of a housing, its pitch, and the least walls.

    ``wall_mm`` is the metal round a hole, ``least_margin_mm`` that outside the channel.
    """

    screw: Screw
    wall_mm: float
    least_margin_mm: float
    pitch_mm: float

    @property
    def screw_offset_mm(self) -> float:
        """The distance from the channel to a clamping screw's axis."""
        return self.screw.clearance_mm / 2 + self.wall_mm

    @property
    def screw_edge_mm(self) -> float:
        """The distance from a clamping screw's axis to the outside of the block."""
        return self.screw.counterbore_mm / 2 + 0.6 * self.wall_mm

    @property
    def usual_margin_mm(self) -> float:
        return max(self.screw_offset_mm + self.screw_edge_mm + 0.2, self.least_margin_mm)

    @property
    def counterbore_depth_mm(self) -> float:
        return round_up(self.screw.head_height_mm + 0.2, 0.5)

    def flange_thread_mm(self, screw: Screw) -> tuple[float, float]:
        """The depths of a flange screw's thread and of its drilling."""
        thread = round_up(2 * screw.major_mm, 0.5)
        return thread, thread + round_up(2 * screw.pitch_mm, 0.5)

    def face(
        self, flange: FlangePattern | None, width_mm: float, height_mm: float, plain_face_mm: float
    ) -> Face:
        """The face of a port of this size, with a wall round and behind each of its holes."""
        least = self.least_margin_mm
        rim = max(least, plain_face_mm if flange is None else 0)
        half_a, half_b = width_mm / 2 + rim, height_mm / 2 + rim
        if flange is None:
            return Face(half_a, half_b, max(least, plain_face_mm / 2), plain_face_mm > 0)
        return self._face_for_flange(Face(half_a, half_b, least, True), flange, self.wall_mm)

    def _face_for_flange(self, least: Face, flange: FlangePattern, rim_mm: float) -> Face:
        """A face grown to cover the flange, with a rim beside each hole and a wall behind it."""
        half_a = max(least.half_a_mm, flange.outer_mm[0] / 2)
        half_b = max(least.half_b_mm, flange.outer_mm[1] / 2)
        depth = least.depth_mm
        for positions, diameter, drilled in (
            (flange.screws_mm, flange.screw.major_mm, self.flange_thread_mm(flange.screw)[1]),
            (flange.dowels_mm, flange.dowel_hole_mm, flange_dowel_depth_mm(flange)),
        ):
            for a, b in positions:
                half_a = max(half_a, abs(a) + diameter / 2 + rim_mm)
                half_b = max(half_b, abs(b) + diameter / 2 + rim_mm)
                depth = max(depth, drilled + DRILL_POINT * diameter + self.wall_mm)
        return Face(half_a, half_b, depth, True)

    def least_length_mm(self, flange: FlangePattern | None, plain_face_mm: float) -> float:
        """The least length between ports in line: two screws fit, and no flange holes meet."""
        length = 2 * self.screw_edge_mm + self.screw.counterbore_mm + self.wall_mm
        if flange is not None:
            drilled = self.flange_thread_mm(flange.screw)[1]
            length = max(length, 2 * drilled + flange.screw.major_mm + self.wall_mm)
        return round_up(length, 0.01)


def round_up(value: float, step: float) -> float:
    return round(ceil(value / step - 1e-6) * step, 9)


def size_choices(width_mm: float, min_wall_mm: float) -> list[Sizes]:
    """The sizes for a guide of this width, then those with up to three smaller screws."""
    names = list(_CLAMPING_SCREWS)
    usual = next(i for i, name in enumerate(names) if width_mm < _CLAMPING_SCREWS[name])
    least = max(1.5, 0.06 * width_mm, min_wall_mm)
    return [
        Sizes(
            screw,
            max(0.8, screw.major_mm / 3, min_wall_mm),
            least,
            max(6 * screw.major_mm, 0.4 * width_mm),
        )
        for screw in map(screw_named, names[usual::-1][:4])
    ]


def usual_plain_face_mm(width_mm: float) -> float:
    """A rim round the port about as wide as that of a flange for a guide of this width."""
    return round_up(10 + 0.13 * width_mm, 0.5)


def flange_dowel_depth_mm(flange: FlangePattern) -> float:
    return round_up(3 * flange.dowel_hole_mm, 0.5)
