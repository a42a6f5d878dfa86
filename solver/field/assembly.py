"""Join a mesh's patches into one set of unknowns."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from math import prod

import numpy as np
from numpy.typing import NDArray

from ..arrays import Real
from .mesh import Mesh
from .patches import Numbers
from .spaces import Space


@dataclass(frozen=True)
class Gather:
    """A patch's coefficients are ``mix`` times the junction's unknowns at ``index``."""

    index: slice | NDArray[np.intp]
    mix: Real | None = None

    def local(self, unknowns: Numbers) -> Numbers:
        return unknowns[self.index] if self.mix is None else self.mix @ unknowns[self.index]

    def add(self, matrix: Real, total: Real) -> None:
        """Add a matrix over the patch's coefficients to one over the junction's unknowns."""
        rows = self.index if isinstance(self.index, slice) else self.index[:, None]
        total[rows, self.index] += matrix if self.mix is None else self.mix.T @ matrix @ self.mix


def number_unknowns(mesh: Mesh) -> list[Gather]:
    """How each patch reads the unknowns."""
    rung = mesh.patches[0].across
    gathers, start = [], 0
    for patch in mesh.chain:
        gathers.append(Gather(slice(start, start + patch.along.size * rung.size)))
        start += (patch.along.size - 1) * rung.size
    if not mesh.lanes:
        return gathers
    spaces = rung, mesh.lanes[0][0].along, mesh.lanes[1][0].along
    return gathers + _number_lanes(spaces, mesh.aperture, _lane_shares(mesh), start, mesh.size)


def _lane_shares(mesh: Mesh) -> tuple[tuple[float, ...], ...]:
    """Where the patches of each side lane begin and end on the last rung, as shares of it."""
    found = []
    for lane, wall in zip(mesh.lanes[1:], (1, 0), strict=False):
        spans = [np.hypot(*np.real(np.subtract(p.right[:2], p.right[2:4]))) for p in lane]
        ends = np.interp(np.cumsum([0, *spans]), [0, sum(spans)], [mesh.aperture[wall], wall])
        found.append(tuple(ends.tolist()))
    return tuple(found)


@lru_cache(maxsize=16)  # a junction's derivatives and its wall loss ask again
def _number_lanes(
    spaces: tuple[Space, Space, Space],
    aperture: tuple[float, float],
    sides: tuple[tuple[float, ...], ...],
    start: int,
    size: int,
) -> list[Gather]:
    """The lanes' gathers, from the spaces on a rung, into the lanes, and along a side lane.

    Each coefficient is written as a row over all the unknowns, and shared by copying the row.
    """
    rung, into, side_space = spaces
    n, deep = rung.size, into.size
    own = (side_space.size - 1) * (deep - 1)

    def fresh(first: int, *shape: int) -> Real:
        return np.eye(prod(shape), size, first).reshape(*shape, size)

    last_rung = fresh(size - n, n)
    to_modes = (rung.table[0].T * rung.weights) @ side_space.at(rung.nodes)[0]
    opening = to_modes @ side_space.fit(rung, *aperture) @ last_rung
    rows = [np.concatenate([fresh(start, deep - 1, n), opening[None]])]
    start += (deep - 1) * n
    for shares, wall in zip(sides, (1, 0), strict=False):
        edge = rung.ends[wall] @ rows[0]
        for span in pairwise(shares):
            on_rung = side_space.fit(rung, *span) @ last_rung
            new = [fresh(start, side_space.size - 1, deep - 1), on_rung[1:, None]]
            rows.append(np.concatenate([edge[None], np.concatenate(new, axis=1)]))
            edge, start = rows[-1][-1], start + own
    gathers = []
    for block in rows:
        flat = block.reshape(-1, size)
        used = np.flatnonzero(flat.any(axis=0))
        gathers.append(Gather(used, flat[:, used]))
    return gathers
