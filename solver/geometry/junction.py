"""The milled shape of one junction, for the outline and for the field solver's mesh alike.

A junction is described once, from its lower guide to its taller one and turning left; the other
cases are its reverse and its mirror image. The inner corner I is the origin, the lower guide
arrives along +x, and its outer wall is y = −b. The two planes through I, square to each guide,
bound the junction. Its outer wall has one of two forms:

* **Mitred**, where the two outer walls meet between the planes: flat, arc, chamfer, arc, flat.
  A chamfer that the cutter cannot touch gives way to a single arc.
* **Stepped**, where the lower guide's wall reaches the taller guide's plane first, as it does
  at small angles when the heights differ: it rises along that plane and has no chamfer.
  An in-line step is this form on both walls.

Lengths may carry an imaginary part, which the arithmetic turns into a derivative (the complex
step). Choices are therefore made on real parts alone.
"""

from cmath import acos, atan, cos, sin, sqrt, tan
from collections.abc import Iterable
from functools import lru_cache
from math import pi, radians
from typing import NamedTuple

from .dimensions import Dimensions

# A derivative is the imaginary part over this.
STEP = 1e-30
# A radius or a chamfer's leg below this share of the height is none.
_NEGLIGIBLE = 1e-5


class Move(NamedTuple):
    """Go ``length`` while turning left by ``turn``: a line, an arc, or a sharp corner."""

    length: complex
    turn: complex


class Curve(NamedTuple):
    """A line or an arc, like an ``Edge``, in numbers that may carry a derivative."""

    x0: complex
    y0: complex
    x1: complex
    y1: complex
    sweep: complex = 0.0


class Junction(NamedTuple):
    """``low_flat`` lies on the lower guide's outer wall. ``angle`` is in radians, from 0 to π/2."""

    low: complex
    high: complex
    low_flat: complex
    high_flat: complex
    angle: float
    radius: float

    def nudged(self, index: int) -> "Junction":
        """The same junction with the complex step in one of its four lengths."""
        a, b, c, d = (1j * STEP * (i == index) for i in range(4))
        low, high, low_flat, high_flat, angle, radius = self
        return Junction(low + a, high + b, low_flat + c, high_flat + d, angle, radius)


class OuterWall(NamedTuple):
    """The shaped part of the outer wall.

    It leaves the lower guide's wall ``entry`` past that guide's plane, and joins the taller
    guide's wall ``exit`` short of its plane. A negative value reaches into the straight section.
    """

    entry: complex
    moves: tuple[Move, ...]
    exit: complex
    stepped: bool = False


def junction_at(dimensions: Dimensions, index: int, radius: float) -> tuple[Junction, bool]:
    """Junction ``index`` (from 0), and whether the wave meets it from the taller side."""
    before, after = dimensions.heights_mm[index : index + 2]
    flat_in, flat_out = dimensions.flats_in_mm[index], dimensions.flats_out_mm[index]
    angle = radians(abs(dimensions.angles_deg[index]))
    if before > after:
        return Junction(after, before, flat_in, flat_out, angle, radius), True
    return Junction(before, after, flat_out, flat_in, angle, radius), False


@lru_cache(maxsize=128)
def outer_wall(junction: Junction) -> OuterWall:
    """The outer wall as the cutter leaves it."""
    if junction.radius < _NEGLIGIBLE * junction.low.real:
        junction = junction._replace(radius=0.0)
    low, high, _, _, angle, radius = junction
    if angle == 0:
        return _stepped((high - low) / 2, 0, angle, radius)
    if ((high - radius * (1 - cos(angle))) * cos(angle) - low).real > 0:
        return _stepped(high - low / cos(angle), low * tan(angle), angle, radius)
    return _mitred(junction)


def full_flats(low: complex, high: complex, angle: float) -> tuple[complex, complex]:
    """The flats of a bend with no chamfer, from each plane to where the outer walls meet."""
    return (high - low * cos(angle)) / sin(angle), (low - high * cos(angle)) / sin(angle)


def throat(junction: Junction) -> complex:
    """The least gap in the junction: the lower guide, or from the inner corner to the chamfer."""
    low, high, low_flat, high_flat, angle, _ = junction
    if angle == 0:
        return low
    low_full, high_full = full_flats(low, high, angle)
    low_leg, high_leg = low_full - low_flat, high_full - high_flat
    if min(low_leg.real, high_leg.real) <= 0:
        return low
    dx, dy = low_leg + high_leg * cos(angle), high_leg * sin(angle)
    if (low * dy - low_flat * dx).real <= 0:  # the nearest point of the chamfer is its start
        return low
    gap = (low_flat * dy + low * dx) / sqrt(dx * dx + dy * dy)
    return gap if gap.real < low.real else low


def trace(x: complex, y: complex, moves: Iterable[Move]) -> list[Curve]:
    """Follow the moves from (x, y), setting out along +x."""
    curves = []
    heading: complex = 0.0
    for length, turn in moves:
        if length.real > 0:
            chord = length * sin(turn / 2) / (turn / 2) if turn else length
            x1, y1 = x + chord * cos(heading + turn / 2), y + chord * sin(heading + turn / 2)
            curves.append(Curve(x, y, x1, y1, turn))
            x, y = x1, y1
        heading += turn
    return curves


def _mitred(junction: Junction) -> OuterWall:
    low, high, low_flat, high_flat, angle, radius = junction
    low_full, high_full = full_flats(low, high, angle)
    low_leg, high_leg = low_full - low_flat, high_full - high_flat
    if min(low_leg.real, high_leg.real) > _NEGLIGIBLE * low.real:
        dx, dy = low_leg + high_leg * cos(angle), high_leg * sin(angle)
        first = atan(dy / dx) if dy.real < dx.real else pi / 2 - atan(dx / dy)
        second = angle - first
        lead, trail = radius * tan(first / 2), radius * tan(second / 2)
        chamfer = sqrt(dx * dx + dy * dy) - lead - trail
        if chamfer.real > 1e-6 * low.real:
            moves = (Move(radius * first, first), Move(chamfer, 0), Move(radius * second, second))
            return OuterWall(low_flat - lead, moves, high_flat - trail)
    tangent = radius * tan(angle / 2)
    return OuterWall(low_full - tangent, (Move(radius * angle, angle),), high_full - tangent)


def _stepped(rise: complex, entry: complex, angle: float, radius: float) -> OuterWall:
    """A riser lower than the cutter's radius is all arc, which passes through the sharp corner."""
    if rise.real <= 0:
        return OuterWall(entry, (), 0, stepped=True)
    if rise.real > radius * (1 + 1e-6):
        sweep: complex = pi / 2
        riser = rise - radius
    else:
        sweep, riser = acos(1 - rise / radius), 0
    moves = (Move(0, angle - sweep), Move(riser, 0), Move(radius * sweep, sweep))
    return OuterWall(entry, moves, -radius * sin(sweep), stepped=True)
