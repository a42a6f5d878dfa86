"""The field and the walls on a square grid, for looking up many electrons at once."""

from math import pi, sqrt

import numpy as np
import shapely
from numpy.typing import NDArray

from ..arrays import Complex, Real
from ..field import FieldSamples
from ..geometry import Channel, least_gap_mm, outline, polyline, thin_walls
from .driven import DrivenRun

_MOST_AIR_CELLS = 150_000
_MOST_CELLS = 6_000_000


class Raster:
    """Points are complex numbers x + jy.

    Each node near the air has the phasors Ex, Ey and V for 1 W, and the nearest wall as a line:
    its inward normal, its offset, and whether it is a port. Fields are interpolated; walls are
    not, so that a flat wall is exact.
    """

    def __init__(self, driven: DrivenRun) -> None:
        part = Channel.of(driven.solved, driven.radius)
        shape, gap = outline(part), least_gap_mm(part)
        right, left = (
            polyline(wall, gap / 500) @ [1, 1j] * driven.heading + driven.origin
            for wall in (shape.right_wall, shape.left_wall)
        )
        ring = np.r_[right, left[::-1], right[0]]  # anticlockwise, so the air lies to the left
        self.starts, self.spans = ring[:-1], np.diff(ring)
        self.is_port = np.isin(np.arange(len(self.spans)), [len(right) - 1, len(self.spans) - 1])
        air = shapely.Polygon(_xy(ring))
        walls = [wall.thickness_mm / 2 for wall in thin_walls(part, gap / 8)]
        self.cell = max(
            min(gap / 16, 0.1 / sqrt(abs(driven.square[0])), *walls),
            sqrt(air.area / _MOST_AIR_CELLS),
            sqrt(air.envelope.area / _MOST_CELLS),
        )
        x0, y0, x1, y1 = air.bounds
        # Off the round numbers on which walls tend to lie.
        self.corner = complex(x0, y0) - pi * self.cell * (1 + 1j)
        self.shape = int((x1 - x0) / self.cell) + 8, int((y1 - y0) / self.cell) + 8
        columns, rows = np.indices(self.shape).reshape(2, -1)
        nodes = self.corner + self.cell * (columns + 1j * rows)
        near = shapely.contains_xy(air.buffer(2 * self.cell, 2), nodes.real, nodes.imag)
        self.number = np.where(near, np.cumsum(near), 0).astype(np.int32)  # 0 is far in the metal
        nodes = nodes[near]
        self.table = np.pad(_interpolated(driven.samples(21), nodes), ((1, 0), (0, 0)))
        inside = shapely.contains_xy(air, nodes.real, nodes.imag)
        normal, offset, port = self._nearest_walls(nodes, inside)
        self.normal, self.offset, self.open = (
            np.r_[1, normal],
            np.r_[np.inf, offset],
            np.r_[True, port],
        )

    def fields(self, points: Complex) -> Complex:
        """The phasors Ex, Ey and V (3, points), interpolated at these points."""
        scaled = (points - self.corner) / self.cell
        column, row = self._within(scaled)
        u, v = (scaled.real - column)[:, None], (scaled.imag - row)[:, None]
        first = column * self.shape[1] + row
        a, b, c, d = (
            self.table.take(self.number.take(first + step), axis=0).view(float)
            for step in (0, 1, self.shape[1], self.shape[1] + 1)
        )
        near, far = a + v * (b - a), c + v * (d - c)
        return (near + u * (far - near)).view(complex).T

    def node(self, points: Complex) -> NDArray[np.int32]:
        """The number of the nearest node, which indexes ``normal``, ``offset`` and ``open``."""
        column, row = self._within((points - self.corner) / self.cell + (0.5 + 0.5j))
        return self.number.take(column * self.shape[1] + row)

    def on_walls(self, count: int, random: np.random.Generator) -> tuple[Complex, Complex]:
        """Points spread evenly over the metal, and the inward normals there."""
        lengths = abs(self.spans) * ~self.is_port
        i = random.choice(len(lengths), count, p=lengths / lengths.sum())
        return self.starts[i] + random.random(count) * self.spans[i], 1j * np.sign(self.spans[i])

    def _within(self, scaled: Complex) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        return (
            scaled.real.clip(0, self.shape[0] - 2).astype(np.intp),
            scaled.imag.clip(0, self.shape[1] - 2).astype(np.intp),
        )

    def _nearest_walls(
        self, nodes: Complex, inside: NDArray[np.bool_]
    ) -> tuple[Complex, Real, NDArray[np.bool_]]:
        lines = shapely.linestrings(np.stack([_xy(self.starts), _xy(self.starts + self.spans)], 1))
        i = shapely.STRtree(lines).nearest(shapely.points(_xy(nodes)))
        along = ((nodes - self.starts[i]) / self.spans[i]).real
        foot = self.starts[i] + along.clip(0, 1) * self.spans[i]
        at_corner = np.where(inside, 1, -1) * np.sign(nodes - foot)
        normal = np.where(abs(along - 0.5) > 0.5, at_corner, 1j * np.sign(self.spans[i]))
        return normal, (foot * normal.conj()).real, self.is_port[i]


def _xy(points: Complex) -> Real:
    return np.column_stack([points.real, points.imag])


def _interpolated(samples: FieldSamples, nodes: Complex) -> Complex:
    """Ex, Ey and V (nodes, 3), linear in each node's triangle, or at the edge of the nearest."""
    corners = samples.points_mm[samples.triangles]
    tree, points = shapely.STRtree(shapely.polygons(corners)), shapely.points(_xy(nodes))
    which = np.full(len(nodes), -1)
    node, triangle = tree.query(points, predicate="intersects")
    which[node] = triangle
    which[which < 0] = tree.nearest(points[which < 0])
    arms = corners[which] @ [1, 1j] - nodes[:, None]
    areas = np.maximum((np.roll(arms, -1, 1).conj() * np.roll(arms, -2, 1)).imag, 1e-300)
    values = np.column_stack([samples.electric_v_per_mm[0], samples.potential_v[0]])
    weights = areas / areas.sum(axis=1, keepdims=True)
    return np.einsum("nk,nkc->nc", weights, values[samples.triangles[which]])
