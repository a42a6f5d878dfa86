"""Cover one junction with patches, in the frame of ``geometry.junction``.

A mitred bend is a chain: a fan about the inner corner, and a patch in the straight guide wherever
a cutter's arc reaches into it. A step opens too suddenly for a chain, so its taller side is cut
into lanes: one that carries on the lower guide, and one behind each riser::

              +-----+  side lane
        ------+-----+
              |     |  middle lane          The last rung is the right-hand edge of all three.
        ------+-----+
              +-----+  side lane

The unknowns are the modes of the first rung, those inside, and the modes of the last rung.
"""

from cmath import asin, asinh, cos, sin
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import hypot, inf
from operator import attrgetter
from typing import NamedTuple

from ..geometry.junction import Curve, Junction, Move, OuterWall, outer_wall, trace
from .patches import CORNER, Patch
from .resolution import Resolution
from .spaces import Space, nodal

# A patch is never thinner than this share of the height. Dropping it would lose its derivative.
THINNEST = 1e-6
# The highest degree into the guide behind a step. The unknowns go as this times the degree across.
_DEEPEST = 14


class Room(NamedTuple):
    """How a junction's mesh shares a straight section with the next junction's.

    It takes ``depth`` of the section, or what its own arc needs when that is None. Where the two
    junctions' arcs overlap, the other's begins ``inner`` or ``outer`` from our plane on that wall.
    ``corner`` is the distance along our outer wall to the other's sharp corner, if that is near.
    """

    depth: float | None = None
    inner: float | None = None
    outer: float | None = None
    corner: float = inf


class JunctionSite(NamedTuple):
    """A junction, with its share of the lower and of the taller guide."""

    junction: Junction
    rooms: tuple[Room, Room]


@dataclass(frozen=True)
class Mesh:
    """``chain`` runs from the first rung; ``lanes`` are the middle one, then those at the sides.

    ``depths`` is how far the mesh reaches into the lower and the taller guide.
    """

    chain: list[Patch]
    depths: tuple[complex, complex]
    lanes: tuple[tuple[Patch, ...], ...] = ()
    aperture: tuple[float, float] = (0.0, 1.0)

    @property
    def patches(self) -> list[Patch]:
        return [*self.chain, *(patch for lane in self.lanes for patch in lane)]

    @cached_property
    def size(self) -> int:
        """The number of unknowns. Neighbouring patches share those on their common edge."""
        first, *sides = self.lanes or [()]
        count = 1 + sum(patch.along.size - 1 for patch in (*self.chain, *first))
        beside = sum((p.along.size - 1) * (p.across.size - 1) for lane in sides for p in lane)
        return count * self.patches[0].across.size + beside


def mesh_junction(site: JunctionSite, resolution: Resolution) -> Mesh:
    """The patches of a junction."""
    junction, rooms = site
    low, high, _, _, angle, radius = junction
    shape = outer_wall(junction)
    if shape.stepped:
        return _stepped(junction, shape, rooms, resolution)
    entry, exit_ = _clear_of_zero(shape.entry, low), _clear_of_zero(shape.exit, high)
    moves, x, y = list(shape.moves), entry, -low
    if exit_.real < 0:
        moves[-1] = _shortened(moves[-1], asin(-exit_ / radius), radius)
    if entry.real < 0:
        cut = asin(-entry / radius)
        moves[:1] = Move(0, cut), _shortened(moves[0], cut, radius)
        x, y = 0.0, y + radius * (1 - cos(cut))
    before, low_depth = _approach(low, entry, radius, rooms[0], resolution)
    after, high_depth = _approach(high, exit_, radius, rooms[1], resolution, leaving=True)
    fan = [_fan(curve, resolution) for curve in trace(x, y, moves)]
    chain = [*before, *fan, *(_to_output(patch, angle) for patch in reversed(after))]
    near, far = rooms[0].corner - low_depth.real, rooms[1].corner - high_depth.real
    return Mesh(_graded(chain, near, far, resolution), (low_depth, high_depth))


def _graded(chain: list[Patch], near: float, far: float, resolution: Resolution) -> list[Patch]:
    """Add corner functions to the fans that lie close to a neighbour's corner on the outer wall."""
    if near == far == inf:
        return chain
    lengths = [
        hypot((x1 - x0).real, (y1 - y0).real) for x0, y0, x1, y1, _ in (p.right for p in chain)
    ]
    graded, before, after = [], max(near, 0.0), max(far, 0.0) + sum(lengths)
    for patch, length in zip(chain, lengths, strict=True):
        after -= length
        shifts = resolution.shifts_for(before, length), resolution.shifts_for(after, length)
        if any(shifts) and patch.left == CORNER:
            patch = patch._replace(along=nodal(max(2, patch.along.degree), *shifts))
        graded.append(patch)
        before += length
    return graded


def _clear_of_zero(value: complex, height: complex) -> complex:
    least = THINNEST * height.real
    return value + (least - value.real) if abs(value.real) < least else value


def _shortened(arc: Move, turn: complex, radius: float) -> Move:
    return Move(arc.length - radius * turn, arc.turn - turn)


def _fan(wall: Curve, resolution: Resolution) -> Patch:
    across = resolution.rung.space
    x0, y0, x1, y1, sweep = wall
    dx, dy = x1 - x0, y1 - y0
    length = hypot(dx.real, dy.real)
    if sweep:
        angle = length / hypot(x0.real, y0.real) + min(abs(sweep), length * resolution.beta)
        along = nodal(1 + resolution.degree_along(angle, length))
        return Patch(CORNER, wall, across, along, (False, True, False))
    area = x0 * dy - y0 * dx
    warp = asinh((x0 * dx + y0 * dy) / area), asinh((x1 * dx + y1 * dy) / area)
    angle = abs(warp[1] - warp[0])
    along = nodal(resolution.degree_along(angle, length * (1 + angle / 4)))
    return Patch(CORNER, wall, across, along, (False, True, False), warp)


def _approach(
    height: complex,
    entry: complex,
    radius: float,
    room: Room,
    resolution: Resolution,
    *,
    leaving: bool = False,
) -> tuple[list[Patch], complex]:
    """The patches over a guide's outer wall, from inside its section to where the wall is shaped.

    The guide arrives along +x. With ``leaving``, each patch is swept the other way.
    """
    own = entry if entry.real < 0 else 0.0
    start, end = own if room.depth is None else -room.depth, entry - own
    inner = None if room.inner is None else -room.inner
    outer = None if room.outer is None else -room.outer
    least, stations = THINNEST * height.real / 2, [start]
    for x in sorted([own, 0.0, end, inner or 0.0, outer or 0.0], key=attrgetter("real")):
        if stations[-1].real + least < x.real <= end.real:
            stations.append(x)
    patches = []
    for x0, x1 in pairwise(stations):
        middle = (x0 + x1).real / 2
        inner_arc = inner if inner is not None and middle < inner else None
        outer_arc = outer if outer is not None and middle < outer else None
        on_own_arc = own.real < middle < 0
        ends = (x1, x0) if leaving else (x0, x1)
        wall = _wall(*ends, -height, own if on_own_arc else outer_arc, radius)
        if middle > 0:
            patches.append(_fan(wall, resolution))
            continue
        length = (x1 - x0).real
        degree = resolution.degree_along(4 * length / height.real, length)
        to_corner = resolution.shifts_for(-x1.real, length)
        to_other = resolution.shifts_for(room.corner + x0.real, length)
        along = nodal(max(degree, 2), *(to_other, to_corner)[:: -1 if leaving else 1])
        across = resolution.rung.space
        inner_wall = _wall(*ends, 0.0, inner_arc, -radius)
        patches.append(Patch(inner_wall, wall, across, along, (True, True, False)))
    return patches, -start


def _wall(x0: complex, x1: complex, y: complex, tangent: complex | None, radius: float) -> Curve:
    """Part of the line at ``y``, or of the circle that touches it at x = ``tangent``."""
    if tangent is None:
        return Curve(x0, y, x1, y)
    first, last = asin((x0 - tangent) / radius), asin((x1 - tangent) / radius)
    y0, y1 = y + radius * (1 - cos(first)), y + radius * (1 - cos(last))
    return Curve(x0, y0, x1, y1, last - first)


def _to_output(patch: Patch, angle: float) -> Patch:
    """Reflect a patch from the arriving guide's frame into the leaving guide's."""
    c, s = cos(angle).real, sin(angle).real

    def reflect(curve: Curve) -> Curve:
        x0, y0, x1, y1, sweep = curve
        return Curve(-c * x0 - s * y0, c * y0 - s * x0, -c * x1 - s * y1, c * y1 - s * x1, -sweep)

    return patch._replace(left=reflect(patch.left), right=reflect(patch.right))


def _stepped(
    junction: Junction, shape: OuterWall, rooms: tuple[Room, Room], resolution: Resolution
) -> Mesh:
    low, high, _, _, angle, radius = junction
    shifts, size = resolution.shifts, high.real
    chain, low_depth = _approach(low, shape.entry, radius, rooms[0], resolution)
    if angle:  # the riser's corner is as sharp as the inner one
        chain[-1] = chain[-1]._replace(along=nodal(chain[-1].along.degree + 1, (), shifts))
    opening = low / cos(angle)
    rise = _clear_of_zero((high - opening) / (1 if angle else 2), high)
    high = opening + (1 if angle else 2) * rise
    shape = outer_wall(Junction(opening, opening + 2 * rise, 0, 0, 0.0, radius))
    depth = max(rooms[1].depth or 0.0, -shape.exit.real, THINNEST * size)
    # The last rung is divided at fixed shares of its height, whatever the derivative.
    share = rise.real / size
    aperture = (0.0 if angle else share, 1 - share)
    top = 0.0 if angle else rise
    degree = resolution.degree_along(depth / low.real, depth)
    into = nodal(max(2, min(degree + 1, resolution.degree + 2, _DEEPEST)), shifts)
    middle = Patch(
        Curve(0.0, 0.0, -depth, top - aperture[0] * high),
        Curve(0.0, -opening, -depth, top - aperture[1] * high),
        resolution.rung.space,
        into,
        (bool(angle), False, False),
    )
    walls = trace(0.0, -opening, shape.moves)
    lane = _side_lane(walls, middle.right, top - high, into, resolution)
    lanes = [[_to_output(patch, angle) for patch in group] for group in ([middle], lane)]
    if not angle:
        lanes.append([_mirrored(patch, low) for patch in lanes[1]])
    return Mesh(chain, (low_depth, depth), tuple(map(tuple, lanes)), aperture)


def _side_lane(
    walls: list[Curve], edge: Curve, floor: complex, across: Space, resolution: Resolution
) -> list[Patch]:
    """Rungs from the riser and its arc to the last rung, from the middle lane's edge outward."""
    share = ((walls[0].y1 - edge.y0) / (floor - edge.y0)).real
    heights = [edge.y1, edge.y1 + share * (floor - edge.y1), floor]
    patches = []
    for i, (x0, y0, x1, y1, sweep) in enumerate(walls):
        wall = Curve(-x0, y0, -x1, y1, -sweep)
        rung = Curve(edge.x1, heights[i], edge.x1, heights[i + 1])
        along = nodal(resolution.degree, resolution.shifts, resolution.shifts)
        patches.append(Patch(wall, rung, across, along, (True, False, i + 1 == len(walls))))
    return patches


def _mirrored(patch: Patch, height: complex) -> Patch:
    def flip(c: Curve) -> Curve:
        return Curve(c.x0, -height - c.y0, c.x1, -height - c.y1, -c.sweep)

    return patch._replace(left=flip(patch.left), right=flip(patch.right))
