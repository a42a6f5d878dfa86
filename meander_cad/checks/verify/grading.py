"""Grade a curved mesh toward a line, leaving the tetrahedra long in its direction.

Netgen's own layers are prisms and pyramids, which lack the lean edge elements used here. So the
mesh edges that pass near the line are split one by one, which keeps the mesh conforming.
Each element is the quadratic map Σλᵢxᵢ + Σλᵢλⱼbᵢⱼ, and its pieces inherit that map exactly.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

from meander_cad.solver import arrays

from .optional import load_ngsolve

SPREAD = 5.0  # the longest edge at a distance from the line, over that distance
INSIDE = "inside"  # the name of faces that bound nothing
MOST_PASSES = 30
Pair = frozenset[int]
_EDGE_SHAPE = -0.5  # NGSolve's quadratic shape function on an edge, over λᵢλⱼ


class GradableMesh:
    """A copy of a mesh, with its vertices moved to ``true_z``, whose edges can be split."""

    def __init__(self, mesh: Any, true_z: Callable[[arrays.Real], arrays.Real]) -> None:
        ngsolve = load_ngsolve()
        mesh.Curve(2)
        position = ngsolve.GridFunction(ngsolve.VectorH1(mesh, order=2))
        position.Set(ngsolve.CF((ngsolve.x, ngsolve.y, ngsolve.z)), dual=True)
        values = position.vec.FV().NumPy().reshape(3, -1).T.copy()
        values[: mesh.nv, 2] = true_z(values[: mesh.nv, 2])
        self._points: list[arrays.Real] = list(values[: mesh.nv])
        self._bulges = dict(zip(_pairs(mesh), _EDGE_SHAPE * values[mesh.nv :], strict=True))
        # Tetrahedra have no name, and boundary triangles that of their face.
        self._cells = [([v.nr for v in cell.vertices], "") for cell in mesh.Elements(ngsolve.VOL)]
        faces = (face for face in mesh.Elements(ngsolve.BND) if face.mat != INSIDE)
        self._cells += [([v.nr for v in face.vertices], face.mat) for face in faces]
        self._cells_at: dict[int, set[int]] = defaultdict(set)
        for number, (corners, _) in enumerate(self._cells):
            for corner in corners:
                self._cells_at[corner].add(number)

    def grade_toward(self, start: arrays.Real, end: arrays.Real, finest_mm: float) -> None:
        """Split until no edge, seen along this line, is much longer than its distance from it."""
        length = np.linalg.norm(end - start)
        direction = (end - start) / length
        for _ in range(MOST_PASSES):
            pairs = np.array([sorted(pair) for pair in self._bulges])
            offsets = np.array(self._points)[pairs] - start
            along = offsets @ direction
            seen = offsets - along[..., None] * direction
            chord = seen[:, 1] - seen[:, 0]
            size = np.linalg.norm(chord, axis=1)
            t = np.clip(-(seen[:, 0] * chord).sum(axis=1) / np.maximum(size**2, 1e-30), 0, 1)
            beyond = np.maximum(along.min(axis=1) - length, -along.max(axis=1)).clip(min=0)
            distance = np.hypot(np.linalg.norm(seen[:, 0] + t[:, None] * chord, axis=1), beyond)
            excess = size / (SPREAD * distance + finest_mm)
            if excess.max() <= 1:
                return
            longest = np.flatnonzero((excess > 1) & (size > size[excess > 1].max() / 2))
            for n in longest[np.argsort(-size[longest], kind="stable")]:
                self._split(int(pairs[n, 0]), int(pairs[n, 1]), float(np.clip(t[n], 0.2, 0.8)))

    def mesh(self) -> Any:
        ngsolve = load_ngsolve()
        from netgen import meshing

        straight = meshing.Mesh(dim=3)
        straight.AddPoints(np.array(self._points))
        for name in sorted({name for _, name in self._cells}):
            corners = np.array([c for c, own in self._cells if own == name], dtype=np.int32)
            dim = corners.shape[1] - 1
            straight.AddElements(dim, straight.AddRegion(name or "air", dim), corners, base=0)
        mesh = ngsolve.Mesh(straight)
        bulge = ngsolve.GridFunction(ngsolve.VectorH1(mesh, order=2))
        on_edges = np.array([self._bulges[pair] for pair in _pairs(mesh)]) / _EDGE_SHAPE
        bulge.vec.FV().NumPy().reshape(3, -1)[:, mesh.nv :] = on_edges.T
        mesh.SetDeformation(bulge)
        return mesh

    def _split(self, a: int, b: int, t: float) -> None:
        new, bulges = len(self._points), self._bulges
        bulge = bulges.pop(Pair((a, b)))
        self._points.append((1 - t) * self._points[a] + t * self._points[b] + t * (1 - t) * bulge)
        bulges[Pair((a, new))], bulges[Pair((b, new))] = t**2 * bulge, (1 - t) ** 2 * bulge
        for number in sorted(self._cells_at[a] & self._cells_at[b]):
            corners, name = self._cells[number]
            for c in set(corners) - {a, b}:
                mean = (1 - t) * bulges[Pair((a, c))] + t * bulges[Pair((b, c))]
                bulges[Pair((c, new))] = mean - t * (1 - t) * bulge
            near, far = ([new if c == gone else c for c in corners] for gone in (b, a))
            self._cells[number] = near, name
            self._cells_at[b].remove(number)
            self._cells_at[new].add(number)
            for corner in far:
                self._cells_at[corner].add(len(self._cells))
            self._cells.append((far, name))


def _pairs(mesh: Any) -> list[Pair]:
    return [Pair(vertex.nr for vertex in edge.vertices) for edge in mesh.edges]
