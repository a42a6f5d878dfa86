"""The block's outer profile: a few rectangles along the route, trimmed to the space allowed."""

from collections.abc import Sequence
from math import atan2, cos, degrees, radians, sin

import numpy as np
import shapely
from shapely import Polygon

from meander_cad.solver import arrays, geometry

from .ends import TOUCH_MM, Bounds, PortEnd

_GRID_MM = 0.5


def follow_route(
    outline: geometry.Outline, ends: tuple[PortEnd, PortEnd], margin_mm: float
) -> Polygon:
    """Cover both pads, and the channel with a margin, by rectangles square to its sections.

    Dynamic programming splits the route into runs, one rectangle each, for the least sum of
    areas plus a cost for every rectangle. A straight filter stays one bar; an L becomes two.
    """
    points, owners = _points_in_order(outline, ends)
    count = len(outline.placements) + 2
    margins = np.where((owners == 0) | (owners == count - 1), 0.0, margin_mm)[:, None]
    frames = _frames(outline)
    low = np.full((count, len(frames), 2), np.inf)
    high = -low
    turned = np.einsum("fij,pj->pfi", frames, points)
    np.minimum.at(low, owners, turned - margins[:, None])
    np.maximum.at(high, owners, turned + margins[:, None])

    cost_per_rectangle = 0.5 * (margin_mm + ends[0].face.half_b_mm) ** 2
    cost = np.zeros(count + 1)
    last_runs = []
    for stop in range(1, count + 1):
        run_low = np.minimum.accumulate(low[stop - 1 :: -1])[::-1]
        run_high = np.maximum.accumulate(high[stop - 1 :: -1])[::-1]
        totals = cost[:stop, None] + (run_high - run_low).prod(axis=2) + cost_per_rectangle
        start, frame = np.unravel_index(totals.argmin(), totals.shape)
        cost[stop] = totals[start, frame]
        last_runs.append((int(start), frames[frame], run_low[start, frame], run_high[start, frame]))

    boxes, stop = [], count
    while stop:
        stop, axes, corner, opposite = last_runs[stop - 1]
        # Strictly outward, so that every port face is made by its opening alone.
        corner = np.floor(corner / _GRID_MM - 1e-3) * _GRID_MM
        opposite = np.ceil(opposite / _GRID_MM + 1e-3) * _GRID_MM
        boxes.append(Polygon(shapely.get_coordinates(shapely.box(*corner, *opposite)) @ axes))
    body = shapely.union_all(boxes)
    closed = _offset(_offset(body, margin_mm / 2), -margin_mm / 2)
    if closed.buffer(TOUCH_MM).covers(body):
        body = closed
    filled = shapely.union_all([Polygon(piece.exterior) for piece in shapely.get_parts(body)])
    pieces = shapely.get_parts(filled.simplify(TOUCH_MM))
    return shapely.union_all([_blunt(piece, ends, margin_mm) for piece in pieces])


def _blunt(body: Polygon, ends: tuple[PortEnd, PortEnd], margin_mm: float) -> Polygon:
    """Drop each small tip that one rectangle pokes through the side of another."""
    ring = shapely.get_coordinates(shapely.geometry.polygon.orient(body))[:-1]
    before, after = np.roll(ring, 1, axis=0), np.roll(ring, -1, axis=0)
    (ax, ay), (bx, by) = (ring - before).T, (after - ring).T
    turn = ax * by - ay * bx
    tips = (turn > 0) & (np.roll(turn, 1) < 0) & (np.roll(turn, -1) < 0)
    # A rectangle's corner is √2 margins from the channel, so this much of it is spare.
    tips &= turn < 0.4 * margin_mm * np.hypot(*(after - before).T)
    for i in np.flatnonzero(tips):
        tips[i] = not any(Polygon([before[i], ring[i], after[i]]).intersects(e.pad) for e in ends)
    return Polygon(ring[~tips]).simplify(TOUCH_MM)


def trim(
    body: Polygon,
    core: Polygon,
    keep_outs: Sequence[Polygon],
    max_size_mm: tuple[float, float] | None,
    sliver_mm: float,
) -> Polygon:
    """Cut ``body`` to the size and out of the keep-outs, but never into ``core``."""
    if max_size_mm is not None:
        body = body.intersection(shapely.box(*window(body.bounds, core.bounds, max_size_mm)))
    for keep_out in keep_outs:
        if body.intersection(keep_out).area > 0:
            # A keep-out that reaches the core gives way to a rectangle round what it reached.
            reached = keep_out.intersection(core)
            cut = keep_out.difference(reached.envelope) if reached.area > 1e-6 else keep_out
            body = body.difference(cut)
            without_slivers = body.intersection(_offset(_offset(body, -sliver_mm), sliver_mm))
            if without_slivers.intersection(core).area > body.intersection(core).area - 1e-9:
                body = without_slivers
    main = max(shapely.get_parts(body), key=lambda piece: piece.intersection(core).area)
    return shapely.geometry.polygon.orient(main.simplify(1e-9))


def window(usual: Bounds, least: Bounds, size_mm: tuple[float, float]) -> Bounds:
    """Bounds of the given size between the usual and the least, with the slack shared evenly."""
    spans = []
    for axis, size in enumerate(size_mm):
        low, high = least[axis], least[axis + 2]
        below, above = low - usual[axis], usual[axis + 2] - high
        slack = max(size - (high - low), 0)
        share = min(below, max(slack / 2, slack - above))
        # A side that keeps all its margin is left uncut, since it may be a port face.
        start = low - share if share < below - TOUCH_MM else usual[axis] - 1
        stop = high + slack - share if slack - share < above - TOUCH_MM else usual[axis + 2] + 1
        spans.append((start, stop))
    return spans[0][0], spans[1][0], spans[0][1], spans[1][1]


def _offset(shape: Polygon, distance_mm: float) -> Polygon:
    return shape.buffer(distance_mm, join_style="mitre", mitre_limit=10)


def _frames(outline: geometry.Outline) -> arrays.Real:
    """The rotations (n, 2, 2) that make some section level, without repeats."""
    directions = (placement.direction for placement in outline.placements)
    angles = sorted({round(degrees(atan2(y, x)), 9) % 90 for x, y in directions})
    return np.array([[[cos(t), sin(t)], [-sin(t), cos(t)]] for t in map(radians, angles)])


def _points_in_order(
    outline: geometry.Outline, ends: tuple[PortEnd, PortEnd]
) -> tuple[arrays.Real, np.typing.NDArray[np.intp]]:
    """Points to cover, each with its place along the route: pad, every section, pad."""
    axes = np.array([(p.start_mm, p.end_mm) for p in outline.placements])
    edges = np.array([(e.start, e.middle, e.end) for e in outline.left_wall + outline.right_wall])
    tree = shapely.STRtree(shapely.linestrings(axes + np.array([[0, 0], [TOUCH_MM, 0]])))
    nearest = tree.nearest(shapely.points(edges[:, 1]))
    pads = [shapely.get_coordinates(end.pad) for end in ends]
    points = np.vstack([pads[0], axes.reshape(-1, 2), edges.reshape(-1, 2), pads[1]])
    owners = [
        np.zeros(len(pads[0]), dtype=np.intp),
        np.repeat(np.arange(len(axes)) + 1, 2),
        np.repeat(nearest + 1, 3),
        np.full(len(pads[1]), len(axes) + 1),
    ]
    return points, np.concatenate(owners)
