"""Exact offsets of lines and arcs: grow a region, or round its inside corners for a cutter.

Shapely offsets to polygons, and a workshop wants true arcs. So every edge and corner is moved
outward, the results are cut where they cross, and the stretches that are too near any shape are
dropped. What remains is the path of a cutter's centre round all the shapes; moving it back by the
cutter's radius gives the metal that the cutter leaves.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import pairwise
from math import dist, pi

import numpy as np
import shapely
from shapely import Polygon

from meander_cad.solver import arrays, geometry

from .curves import Curves

# Closed contours: anticlockwise round metal, and clockwise round a window in it.
Region = tuple[geometry.Contour, ...]

_ON_CURVE_MM = 1e-7
_TOO_NEAR_MM = 1e-8
# The CAD kernel cannot mesh a face much narrower than this.
_SHORTEST_MM = 1e-3


@dataclass(frozen=True)
class Footprint:
    """All that lies in an anticlockwise contour, or within ``radius_mm`` of it."""

    contour: geometry.Contour
    radius_mm: float = 0.0

    @classmethod
    def round(cls, points: Sequence[geometry.Point], radius_mm: float) -> "Footprint":
        """A disc round one point, a bar between two, or a polygon through more."""
        return cls(tuple(geometry.Edge(a, b) for a, b in pairwise([*points, points[0]])), radius_mm)

    @classmethod
    def of(cls, polygon: Polygon, radius_mm: float = 0.0) -> "Footprint":
        ring = shapely.geometry.polygon.orient(polygon).exterior
        return cls.round(list(ring.coords)[:-1], radius_mm)


def polygon_of(region: Region, sag_mm: float = 2e-3) -> Polygon:
    """The region with its arcs as chords. It has several parts if the region has."""
    rings = (Polygon(geometry.polyline(contour, sag_mm)).buffer(0) for contour in region)
    return reduce(shapely.symmetric_difference, rings)


def signed_area_mm2(contour: geometry.Contour) -> float:
    """The area inside a contour, positive if the contour runs anticlockwise."""
    curves = Curves.of(contour)
    sweep, bent = curves.curvature * curves.length, curves.curvature != 0
    segments = (sweep - np.sin(sweep))[bent] / curves.curvature[bent] ** 2
    return float((curves.start.conj() * curves.end).imag.sum() + segments.sum()) / 2


def grown(contour: geometry.Contour, distance_mm: float) -> Region:
    """All that lies within a distance of the region inside an anticlockwise contour."""
    shortest = min(_SHORTEST_MM, distance_mm / 50)
    loops = _paths([Footprint(contour)], distance_mm, shortest)
    return tuple(_contour(loop, 0, shortest) for loop in loops)


def rounded(
    shapes: Sequence[Footprint], radius_mm: float, least_mm: float
) -> tuple[Region, tuple[Footprint, ...]]:
    """The union of the shapes, with every inside corner of this radius; and the shapes used.

    Gaps and windows too small for that radius are filled. Where two fillets would leave a web
    thinner than ``least_mm`` between them, a bar is added to the shapes.
    """
    shapes = tuple(shapes)
    for tries_left in (2, 1, 0):
        loops = _paths(shapes, radius_mm, _SHORTEST_MM)
        loops = [loop for loop in loops if not -(radius_mm**2) < _rough_area_mm2(loop) <= 0]
        region = tuple(_contour(loop, radius_mm, _SHORTEST_MM) for loop in loops)
        bars = tuple(_bars_in_thin_webs(region, least_mm))
        if not (bars and tries_left):
            break
        shapes += bars
    return region, shapes


def _paths(shapes: Sequence[Footprint], distance_mm: float, shortest_mm: float) -> list[Curves]:
    """The closed paths that keep ``distance_mm`` from the nearest shape, which is on their left."""
    own = [Curves.of(shape.contour) for shape in shapes]
    reaches = [shape.radius_mm + distance_mm for shape in shapes]
    moved = Curves.joined([_moved_out(*each) for each in zip(own, reaches, strict=True)])
    tree = shapely.STRtree(moved.boxes(_ON_CURVE_MM))
    which, low, high = _cut_at_crossings(moved, tree)

    middles = moved[which].at((low + high) / 2)
    points, keep = shapely.points(middles.real, middles.imag), np.ones(len(which), bool)
    edges, reach = Curves.joined(own), np.repeat(reaches, [len(each) for each in own])
    i, j = shapely.STRtree(edges.boxes(reach)).query(points)
    keep[i[edges[j].nearest(middles[i])[1] < reach[j] - _TOO_NEAR_MM]] = False
    for shape in shapes:
        if len(shape.contour) > 2:
            inside = Polygon(geometry.polyline(shape.contour, distance_mm / 4))
            keep[keep] = ~shapely.contains_xy(inside, middles[keep].real, middles[keep].imag)
    # Of curves that lie on each other, the first is kept.
    i, j = tree.query(np.where(keep, points, None))
    keep[i[(j < which[i]) & (moved[j].nearest(middles[i])[1] <= _TOO_NEAR_MM)]] = False

    which, low, high = which[keep], low[keep], high[keep]
    starts = np.r_[True, (which[1:] != which[:-1]) | (low[1:] - high[:-1] > shortest_mm)]
    kept = moved[which[starts]].between(low[starts], high[np.roll(starts, -1)])
    return list(_loops(kept[kept.length > shortest_mm]))


def _moved_out(edges: Curves, distance_mm: float) -> Curves:
    """Each edge moved outward, and an arc round each outside corner."""
    corner, heading = edges.end, edges.end_heading
    turn = np.angle(np.roll(edges.heading, -1) / heading)
    if len(edges) <= 2:  # A point or a bar has a half circle at each end.
        corner, heading = edges.end[[0, -1]], edges.heading[0] * np.array([1, -1])
        turn = np.full(2, pi)
    start, curvature = corner - 1j * heading * distance_mm, np.full(len(turn), 1 / distance_mm)
    arcs = Curves(start, heading, curvature, turn * distance_mm)
    both = Curves.joined([edges.moved_right(distance_mm), arcs])
    return both[both.length > _ON_CURVE_MM]


def _cut_at_crossings(
    curves: Curves, tree: shapely.STRtree
) -> tuple[arrays.Indices, arrays.Real, arrays.Real]:
    """Stretches that no other curve crosses: the curve of each, and its two distances along it."""
    i, j = tree.query(tree.geometries)
    i, j = i[i < j], j[i < j]
    one, two, every = curves[i], curves[j], np.arange(len(curves))
    owners, places = [every, every], [np.zeros(len(curves)), curves.length]
    for points in one.crossings(two):
        (along_one, off_one), (along_two, off_two) = one.nearest(points), two.nearest(points)
        met = np.maximum(off_one, off_two) < _ON_CURVE_MM
        owners += [i[met], j[met]]
        places += [along_one[met], along_two[met]]
    for index, cut, cutting in ((i, one, two), (j, two, one)):
        for points in (cutting.start, cutting.end):
            along, off = cut.nearest(points)
            owners.append(index[off < _ON_CURVE_MM])
            places.append(along[off < _ON_CURVE_MM])
    owner, place = np.concatenate(owners), np.concatenate(places)
    # Where two curves are tangent, rounding moves their crossing by its square root.
    whole = curves.length[owner]
    place = np.where(place < _ON_CURVE_MM, 0, np.where(place > whole - _ON_CURVE_MM, whole, place))
    order = np.lexsort((place, owner))
    owner, place = owner[order], place[order]
    real = (owner[1:] == owner[:-1]) & (np.diff(place) > _ON_CURVE_MM)
    return owner[1:][real], place[:-1][real], place[1:][real]


def _loops(curves: Curves) -> Iterator[Curves]:
    """Join each curve to the one that starts nearest its end."""
    starts, ends = (shapely.points(z.real, z.imag) for z in (curves.start, curves.end))
    following = shapely.STRtree(starts).nearest(ends).tolist()
    seen: set[int] = set()
    for index in range(len(curves)):
        path = []
        while index not in seen:
            seen.add(index)
            path.append(index)
            index = following[index]
        if index in path[:-1]:
            yield curves[np.array(path[path.index(index) :])]


def _rough_area_mm2(loop: Curves) -> float:
    points = np.column_stack([loop.start, loop.at(loop.length / 2)]).ravel()
    return float((points.conj() * np.roll(points, -1)).imag.sum()) / 2


def _contour(path: Curves, radius_mm: float, shortest_mm: float) -> geometry.Contour:
    """What a cutter leaves on its left as its centre follows the path."""
    walls = path.moved_right(-radius_mm)
    turns = np.angle(np.roll(path.heading, -1) / path.end_heading)
    turns = np.where(turns > pi / 2, -pi, np.minimum(turns, 0))
    starts, ends = ([(z.real, z.imag) for z in each.tolist()] for each in (walls.start, walls.end))
    sweeps = (path.curvature * path.length).tolist()
    edges = []
    for i, (start, end, sweep) in enumerate(zip(starts, ends, sweeps, strict=True)):
        edges.append(geometry.Edge(start, end, sweep))
        if radius_mm:
            edges.append(geometry.Edge(end, starts[(i + 1) % len(starts)], float(turns[i])))
    return _closed([edge for edge in edges if dist(edge.start, edge.end) > 2 * shortest_mm])


def _closed(edges: list[geometry.Edge]) -> geometry.Contour:
    """Close the gaps that dropped slivers leave, moving arcs rather than lines; fuse lines."""
    for i, edge in enumerate(edges):
        if edges[i - 1].sweep and not edge.sweep:
            edges[i - 1] = replace(edges[i - 1], end=edge.start)
        else:
            edges[i] = replace(edge, start=edges[i - 1].end)
    curves = Curves.of(edges)
    straight = curves.curvature == 0
    in_line = abs(np.angle(curves.heading / np.roll(curves.heading, 1))) < 1e-7
    firsts = np.flatnonzero(~(straight & np.roll(straight, 1) & in_line)).tolist()
    return tuple(replace(edges[i], end=edges[j].start) for i, j in pairwise([*firsts, firsts[0]]))


def _bars_in_thin_webs(region: Region, least_mm: float) -> Iterator[Footprint]:
    """A bar between each two fillets that face each other across less than ``least_mm``."""
    fillets = [edge for contour in region for edge in contour if edge.sweep < -0.05]
    if not fillets:
        return
    centres = np.array([complex(*edge.centre) for edge in fillets])
    middles = np.array([complex(*edge.middle) for edge in fillets]) - centres
    half_sweeps = np.array([-edge.sweep / 2 for edge in fillets])
    across = centres[None, :] - centres[:, None]
    facing = abs(np.angle(across / middles[:, None])) < half_sweeps[:, None]
    thin = abs(across) < 2 * abs(middles)[:, None] + least_mm - _SHORTEST_MM
    for i, j in np.argwhere(np.triu(facing & facing.T & thin, 1)).tolist():
        one, two = fillets[i], fillets[j]
        ends = np.add([one.start, one.end], [two.end, two.start]) / 2
        yield Footprint.round([(x, y) for x, y in ends.tolist()], 0.55 * least_mm)
