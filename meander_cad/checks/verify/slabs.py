"""Squash a milled body along z, so that an ordinary mesher makes elements that are long that way.

A milled channel is a stack of prisms. Each is rebuilt thinner on its own floor plan, and the mesh
is stretched back afterwards. A body of any other shape is left as it is.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from meander_cad.solver import arrays

from .body import xyz

SAME_MM = 1e-6


@dataclass(frozen=True)
class SquashedBody:
    """A shape, and the heights of its slabs' faces both as they are and as they were."""

    shape: Any
    squashed_mm: arrays.Real
    true_mm: arrays.Real

    def true_z(self, z: arrays.Real) -> arrays.Real:
        return np.interp(z, self.squashed_mm, self.true_mm)


def squashed(solid: Any, depth_mm: float, thickest_mm: float = np.inf) -> SquashedBody:
    """The solid with every slab ``depth_mm`` thick. One thicker than ``thickest_mm`` is divided."""
    from netgen import occ

    heights = np.sort([vertex.p.z for vertex in solid.vertices])
    true = heights[np.append(True, np.diff(heights) > SAME_MM)]
    counts = np.maximum(np.ceil(np.diff(true) / thickest_mm), 1)
    true = np.interp(np.arange(counts.sum() + 1), np.r_[0, np.cumsum(counts)], true)
    low, high = (xyz(corner) for corner in solid.bounding_box)
    prisms = []
    for n, (floor, roof) in enumerate(pairwise(true)):
        slab = solid * occ.Box((low[0] - 1, low[1] - 1, floor), (high[0] + 1, high[1] + 1, roof))
        for piece in slab.solids:
            floors, roofs = (
                [face for face in piece.faces if abs(face.center.z - z) < SAME_MM]
                for z in (floor, roof)
            )
            if not _is_prism(piece, floors, roofs, roof - floor):
                ends = np.array([low[2], high[2]])
                return SquashedBody(solid, ends, ends)
            plan = occ.Glue(floors).UnifySameDomain().Move((0, 0, n * depth_mm - floor))
            prisms += [occ.Prism(face, occ.Vec(0, 0, depth_mm)) for face in plan.faces]
    return SquashedBody(occ.Glue(prisms), np.arange(len(true), dtype=np.float64) * depth_mm, true)


def _is_prism(piece: Any, floors: list[Any], roofs: list[Any], thickness_mm: float) -> bool:
    """Whether the floor, the roof and the volume between have one area and one centre in plan."""

    def moments(shapes: list[Any]) -> arrays.Real:
        weights = [[1, *(xyz(shape.center) - xyz(piece.center))[:2]] for shape in shapes]
        return np.array([shape.mass for shape in shapes]) @ np.reshape(weights, (-1, 3))

    mean = moments([piece]) / thickness_mm
    return all(abs(moments(faces) - mean).max() < 1e-6 * mean[0] for faces in (floors, roofs))
