"""The outline of a channel: its walls, its pockets and its ports."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby
from math import dist, pi, sqrt

from .channel import Channel
from .checks import check_sizes, check_walls
from .dimensions import Dimensions
from .elements import Section
from .shapes import Contour, Edge, Outline, Placement, Pocket, Port, polyline
from .walls import (
    SHORTEST_EDGE_MM,
    Stretch,
    cutter_does_not_fit,
    in_plan,
    placements,
    point,
    wall,
)

# Meshers fail on the sliver of an arc that turns less than this, as beside a chamfer that is all
# but parallel to its flat. Without it the wall moves by under 1e-5 of the cutter's radius.
_LEAST_SWEEP = 4e-3


def outline(channel: Channel) -> Outline:
    """The channel as milled. Raises ``InputError`` if it cannot be cut."""
    check_sizes(channel)
    check_walls(channel, allow_touching=False)
    plan, sections = in_plan(channel), channel.sections
    first = -len(channel.transformer_in)
    left, right = (wall(plan, channel.cutter_radius_mm, side, first) for side in (1, -1))
    placed = placements(plan)
    pockets = []
    for width in sorted({section.width_mm for section in sections}):
        for deep, group in groupby(range(len(sections)), lambda i: sections[i].width_mm >= width):  # noqa: B023
            if deep:
                run = list(group)
                contour = _pocket(channel, left, right, placed, run[0], run[-1])
                pockets.append(Pocket(contour, width))
    return Outline(_edges(left), _edges(right), tuple(pockets), ports(channel), placed)


def ports(channel: Channel) -> tuple[Port, Port]:
    """The two end faces. Port 1's centre is the origin."""
    first, *_, last = channel.sections
    end = placements(in_plan(channel))[-1]
    return (
        Port((0.0, 0.0), (-1.0, 0.0), first.width_mm, first.height_mm),
        Port(end.end_mm, end.direction, last.width_mm, last.height_mm),
    )


def length_mm(channel: Channel) -> float:
    """The length from flange to flange: the distance between the two ports' centres."""
    return dist(*(port.centre_mm for port in ports(channel)))


def body_length_mm(channel: Channel) -> float:
    """The extent along x of the filter between its first and last planes, without leads."""
    d = channel.dimensions
    body: Dimensions = replace(d, lengths_mm=(0.0, *d.lengths_mm[1:-1], 0.0))
    xs = [0.0]
    for side in (1, -1):
        for stretch in wall(body, 0.0, side):
            xs += [stretch.start.real, stretch.end.real]
            if stretch.junction:
                xs += polyline(stretch.junction)[:, 0].tolist()
    return max(xs) - min(xs)


def _edges(stretches: list[Stretch]) -> Contour:
    return _joined(
        edge for s in stretches for edge in (Edge(point(s.start), point(s.end)), *s.junction)
    )


def _joined(edges: Iterable[Edge]) -> Contour:
    """Drop edges of no length and arcs of no turn, and fuse lines that run on, leaving no gap."""
    kept: list[Edge] = []
    for edge in edges:
        if dist(edge.start, edge.end) <= SHORTEST_EDGE_MM:
            continue
        if kept and 0 < abs(edge.sweep) < _LEAST_SWEEP:
            continue
        if kept and not (edge.sweep or kept[-1].sweep) and _runs_on(kept[-1], edge):
            kept[-1] = Edge(kept[-1].start, edge.end)
        else:
            kept.append(replace(edge, start=kept[-1].end) if kept else edge)
    return tuple(kept)


def _runs_on(a: Edge, b: Edge) -> bool:
    turn = (complex(*b.end) - complex(*b.start)) / (complex(*a.end) - complex(*a.start))
    return abs(turn.imag) < 1e-9 * turn.real


def _pocket(
    channel: Channel,
    left: list[Stretch],
    right: list[Stretch],
    placed: tuple[Placement, ...],
    first: int,
    last: int,
) -> Contour:
    """The contour round sections ``first`` to ``last``; an inner end has round corners."""
    sections, radius = channel.sections, channel.cutter_radius_mm
    back, front = (
        _end_wall(placed[i], sections[i], forward, radius, sections[i + forward])
        if 0 <= i + forward < len(sections)
        else _end_wall(placed[i], sections[i], forward, 0.0, sections[i])
        for i, forward in ((first, -1), (last, 1))
    )
    sides = []
    for stretches, start, end in (
        (right, back[-1].end, front[0].start),
        (left, back[0].start, front[-1].end),
    ):
        run = stretches[first : last + 1]
        run[0] = replace(run[0], start=complex(*start))
        run[-1] = replace(run[-1], end=complex(*end), junction=())
        for i, stretch in ((first, run[0]), (last, run[-1])):
            shortfall = ((stretch.start - stretch.end) / complex(*placed[i].direction)).real
            if shortfall > SHORTEST_EDGE_MM:
                raise cutter_does_not_fit(-1, sections[i].length_mm, shortfall, radius)
        sides.append(_edges(run))
    edges = _joined((*sides[0], *front, *(e.reversed() for e in reversed(sides[1])), *back))
    return (*edges[:-1], replace(edges[-1], end=edges[0].start))


def _end_wall(
    placement: Placement, section: Section, forward: int, radius: float, beyond: Section
) -> Contour:
    """Anticlockwise across the far (``forward`` +1) or near (−1) end of a section."""
    centre = complex(*(placement.end_mm if forward > 0 else placement.start_mm))
    out, half = forward * complex(*placement.direction), section.height_mm / 2
    # Beside a riser just lower than the radius, this pocket's arcs would lie within a hair of the
    # riser's, and meshers fail on the sliver. So they are made the same arcs.
    short = radius - (half - beyond.height_mm / 2)
    if 0 < short < 0.1 * radius:
        centre += out * (radius - sqrt(radius**2 - short**2))
    a, b, c, d = (
        point(centre + out * complex(x, y))
        for x, y in ((-radius, -half), (0, radius - half), (0, half - radius), (-radius, half))
    )
    return Edge(a, b, pi / 2), Edge(b, c), Edge(c, d, pi / 2)
