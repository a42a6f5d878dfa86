"""The light housing's walls, screws, plates and corner radius, in proportion to the guide."""

from dataclasses import dataclass, replace
from math import floor, inf

from meander_cad.solver import errors
from meander_cad.standards.cutters import CORNER_RADII_MM
from meander_cad.standards.flanges import FlangePattern
from meander_cad.standards.screws import SCREW_LENGTHS_MM, Screw, screw_named

from ..sizes import Face, Sizes, round_up

# Each half's split face is cut back by this much, except for the land.
RELIEF_MM = 0.1
# The depth of engraved lettering. The lids are that much thicker for it.
ENGRAVING_MM = 0.1
# The thinnest wall that workshops' design guides call possible.
THINNEST_WALL_MM = 0.5
# A screw engages this many diameters of thread.
ENGAGEMENT = 1.5
# The radius of the inside corners is made as small as this where the space demands it.
LEAST_CORNER_MM = 1.0

# Each clamping screw, and the guide width in mm below which it is used.
_SCREWS = {"M1.6": 0, "M2": 8, "M2.5": 24, "M3": 42, "M4": 75, "M5": 115, "M6": inf, "M8": 0}
# The least metal between a flange's hole and the plate's rim, whatever the pattern says.
_RIM_MM = 0.5


@dataclass(frozen=True)
class LightSizes(Sizes):
    """The screws and walls of a light housing.

    ``wall_mm`` is kept outside the channel and round every hole. ``smaller`` is the clamping screw
    to try where ``screw`` has no room. ``foot_mm`` is the width that a foot needs, or 0 without
    feet. ``given_plate_mm`` is the user's own thickness of the plates.
    """

    smaller: Screw
    mounting_screw: Screw
    foot_mm: float
    given_plate_mm: float | None = None

    @property
    def usual_margin_mm(self) -> float:
        """The metal beside the channel where a boss stands clear of the wall."""
        return (
            self.wall_mm + self.seat_radius_mm(self.screw) + self.boss_radius_mm(self.screw) + 0.2
        )

    def seat_radius_mm(self, screw: Screw) -> float:
        """The room that a screw's head needs, all the way up for its key."""
        return screw.head_mm / 2 + 0.25

    def boss_radius_mm(self, screw: Screw) -> float:
        return round_up(max(screw.clearance_mm / 2 + self.wall_mm, screw.head_mm / 2 + 0.3), 0.05)

    def flange_thread_mm(self, screw: Screw) -> tuple[float, float]:
        thread = round(2 * ENGAGEMENT * screw.major_mm + 1e-6) / 2
        thread = min(thread, floor(2 * self.given_plate_mm) / 2) if self.given_plate_mm else thread
        return thread, thread + round_up(2 * screw.pitch_mm, 0.5)

    def plate_mm(self, flange: FlangePattern | None, plain_face_mm: float) -> float:
        """A plate's thickness: its screws' thread, or enough of a plain face to tap later."""
        own = self.flange_thread_mm(flange.screw)[0] if flange else 0.4 * plain_face_mm
        usual = round_up(max(own, self.wall_mm + _RIM_MM, self.foot_mm), 0.1)
        return self.given_plate_mm or usual

    def with_plates(self, plate_mm: float, flange: FlangePattern | None) -> "LightSizes":
        """These sizes with plates of this thickness. Raises ``InputError`` if it is too little."""
        needs = {
            f"a wall of {self.wall_mm:g} mm needs": self.wall_mm + _RIM_MM,
            f"feet for {self.mounting_screw.name} screws need": self.foot_mm,
        }
        if flange:
            why = f"the threads of {flange.name}'s {flange.screw.name} screws need"
            needs[why] = round_up(flange.screw.major_mm, 0.5)
        why = max(needs, key=needs.__getitem__)
        if plate_mm < needs[why] - 1e-9:
            raise errors.InputError(
                f"housing.plate_mm is {plate_mm:g}, but {why} plates {needs[why]:g} mm thick. "
                "Raise it, or leave it out."
            )
        return replace(self, given_plate_mm=plate_mm)

    def face(
        self, flange: FlangePattern | None, width_mm: float, height_mm: float, plain_face_mm: float
    ) -> Face:
        """The flange's own outline. The depth is that of a blind hole with a wall behind it."""
        # Without a flange, the plate must still reach past the lid to carry any feet.
        plain = max(plain_face_mm, self.wall_mm + self.foot_mm) if flange is None else 0
        rim = max(self.wall_mm + _RIM_MM, plain)
        half_a, half_b = width_mm / 2 + rim, height_mm / 2 + rim
        depth = self.plate_mm(flange, plain_face_mm)
        if flange is None:
            return Face(half_a, half_b, depth, plain_face_mm > 0)
        return self._face_for_flange(Face(half_a, half_b, depth, True), flange, _RIM_MM)

    def screw_spacing_mm(self, screw: Screw) -> float:
        return max(screw.head_mm + 0.4, screw.clearance_mm + self.wall_mm)

    def least_length_mm(self, flange: FlangePattern | None, plain_face_mm: float) -> float:
        """The least length between ports in line: both plates, and two of the smaller screws.

        The two flanges' holes must not meet, either.
        """
        screw = self.smaller
        between = 2 * self.seat_radius_mm(screw) + self.screw_spacing_mm(screw) + 0.1
        length = 2 * self.plate_mm(flange, plain_face_mm) + between
        if flange is not None:
            drilled = self.flange_thread_mm(flange.screw)[1]
            length = max(length, 2 * drilled + flange.screw.major_mm + self.wall_mm + 0.01)
        return round_up(length, 0.01)


def light_sizes(
    width_mm: float,
    min_wall_mm: float = 0.0,
    wall_mm: float | None = None,
    mounting_screw: str | None = None,
    feet: bool = False,
    open_width_mm: float = inf,
) -> LightSizes:
    """The sizes for ports of this width. Raises ``InputError`` if ``wall_mm`` is too thin.

    The usual wall is a tenth as thick as the channel is deep in one half. ``open_width_mm`` is
    the channel's greatest width between the plates, and counts where it is under the port's.
    """
    names = list(_SCREWS)
    usual = next(i for i, name in enumerate(names) if width_mm < _SCREWS[name])
    screw, smaller = map(screw_named, names[usual::-1][:2])
    needed = max(THINNEST_WALL_MM, round_up(screw.major_mm / 4, 0.05))
    stiff = round_up(min(width_mm, open_width_mm) / 20, 0.1)
    wall = max(1.0, stiff, needed, min_wall_mm) if wall_mm is None else wall_mm
    if wall < needed:
        raise errors.InputError(
            f"housing.wall_mm is {wall:g}, but the threads of the {screw.name} screws that clamp a "
            f"guide {width_mm:g} mm wide need a wall of {needed:g} mm. Raise it, or leave it out."
        )
    mounting = screw_named(mounting_screw or names[usual + 1])
    pitch = max(6 * screw.major_mm, 0.4 * width_mm)
    sizes = LightSizes(screw, wall, wall, pitch, smaller, mounting, 0.0)
    return replace(sizes, foot_mm=2 * sizes.boss_radius_mm(mounting)) if feet else sizes


def corner_radii_mm(depth_mm: float) -> list[float]:
    """The stock radius for inside corners this deep, and then the smaller ones to fall back on."""
    usual = next((r for r in CORNER_RADII_MM if r >= max(depth_mm / 10, 2)), CORNER_RADII_MM[-1])
    return [radius for radius in CORNER_RADII_MM[::-1] if LEAST_CORNER_MM <= radius <= usual]


def boss_height_mm(screw: Screw, at_least_mm: float = 0.0) -> float:
    """The least height at which a stock screw engages fully and stays inside the bottom half."""
    thread = ENGAGEMENT * screw.major_mm + RELIEF_MM
    heights = ((max(at_least_mm, length / 2), length) for length in SCREW_LENGTHS_MM)
    return next((height for height, length in heights if length - height >= thread), at_least_mm)
