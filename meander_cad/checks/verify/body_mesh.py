"""Tetrahedra for an air body, graded toward its inner edges.

The field varies slowly along the width, however small the gaps and arcs are in plan. The solid is
therefore meshed with z squashed, which gives elements that are long that way: a few of them line
an inner edge, and yet are very small across it. The edge of a step in width lies in plan, where
that does not help; the mesh is graded toward it afterwards.
"""

import os
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np

from meander_cad.checks.ports import PortPair
from meander_cad.solver import errors, guide

from .body import half_of, port_faces, xyz
from .grading import INSIDE, GradableMesh
from .optional import load_ngsolve
from .slabs import SAME_MM, SquashedBody, squashed

SQUASH = 40.0
ELEMENTS_PER_WAVELENGTH = 3
ELEMENTS_PER_INNER_EDGE = 6
ARC_TURN = np.pi / 8  # between the nodes on arcs that nearly coincide


@dataclass(frozen=True)
class BodyMesh:
    """The mesh of an air body, or of its upper half.

    The boundaries are ``wall``, ``port1``, ``port2`` and, if it is ``halved``, ``mirror``.
    """

    mesh: Any
    halved: bool


def mesh_body(
    solid: Any,
    ports: PortPair,
    highest_ghz: float,
    squash: float,
    *,
    halved: bool,
    all_modes: bool = False,
) -> BodyMesh:
    """Mesh an air body for frequencies up to ``highest_ghz``.

    Only a solid that is known to be symmetric may be ``halved`` at z = 0. For ``all_modes`` the
    field may vary as fast along the width as it does in plan.
    """
    from netgen.meshing import NgException

    _check_edges(solid, ports)
    size_mm = guide.LIGHT_MM_GHZ / highest_ghz / ELEMENTS_PER_WAVELENGTH
    depth_mm = min(port.width_mm for port in ports) / 2 / squash
    for thicker in (1, 1.7, 4):  # the mesher fails now and then, and seldom twice
        thin = squashed(
            half_of(solid, 1) if halved else solid,
            thicker * depth_mm,
            size_mm if all_modes else np.inf,
        )
        _name_faces(thin.shape, ports, halved=halved)
        _align_close_arcs(thin.shape)
        try:
            with _quiet():
                return BodyMesh(_graded(thin, size_mm, depth_mm), halved)
        except NgException:
            continue
    raise errors.InputError(
        "Netgen could not mesh the air body. Look for faces or edges far smaller than the rest, "
        "such as a length of a few micrometres."
    )


def _check_edges(solid: Any, ports: PortPair) -> None:
    """Refuse an edge so short that the mesher would crash on it."""
    least_mm = max(1e-4, 2e-5 * ports[0].width_mm)
    shortest = min((e for e in solid.edges if e.mass > 0), key=lambda edge: edge.mass)
    if shortest.mass < least_mm:
        x, y, _ = xyz(shortest.center)
        raise errors.InputError(
            f"The air body has an edge {shortest.mass:.1e} mm long at ({x:.3f}, {y:.3f}), but the "
            f"mesher needs {least_mm:.1e} mm. Change the length or the height of the section there "
            "by a tenth of the cutter's radius, and build the folder again."
        )


def _graded(thin: SquashedBody, size_mm: float, depth_mm: float) -> Any:
    """The mesh at its true width. A first, coarse one only finds the inner edges."""
    from netgen import occ

    edges = occ.OCCGeometry(thin.shape).edges
    vertical, horizontal = [], []
    for edge in (edges[n] for n in sorted(_inner_edges(_tetrahedra(thin.shape, size_mm)))):
        ends = np.array([xyz(edge.start), xyz(edge.end)])
        is_vertical = np.ptp(ends[:, 2]) > 0.9 * edge.mass
        ends[:, 2] = thin.true_z(ends[:, 2])
        if is_vertical:
            vertical.append((edge, ends))
        else:
            horizontal.append(ends)
    targets = [(ends, 10 * depth_mm) for ends in horizontal]
    for edge, ends in vertical:
        # Needles beside a step in width would all be cut up again, and a transformer needs few.
        if any(np.hypot(*(other - ends[0])[:, :2].T).min() < size_mm / 4 for other in horizontal):
            targets.append((ends, 3 * depth_mm))
        else:
            edge.maxh = edge.mass / ELEMENTS_PER_INNER_EDGE
            targets.append((ends, depth_mm / 2))
    gradable = GradableMesh(_tetrahedra(thin.shape, size_mm), thin.true_z)
    for (start, end), finest_mm in targets:
        gradable.grade_toward(start, end, finest_mm)
    return gradable.mesh()


@contextmanager
def _quiet() -> Iterator[None]:
    """Silence standard output and standard error.

    Netgen writes a failed attempt's complaints, by the thousand, straight to both streams.
    """
    saved = {stream: os.dup(stream) for stream in (1, 2)}
    sink = os.open(os.devnull, os.O_WRONLY)
    try:
        for stream in saved:
            os.dup2(sink, stream)
        yield
    finally:
        os.close(sink)
        for stream, copy in saved.items():
            os.dup2(copy, stream)
            os.close(copy)


def _name_faces(shape: Any, ports: PortPair, *, halved: bool) -> None:
    owners = Counter(face for solid in shape.solids for face in set(solid.faces))
    for face, count in owners.items():
        mirror = halved and abs(face.center.z) < SAME_MM
        face.name = INSIDE if count > 1 else "mirror" if mirror else "wall"
    for number, port in enumerate(ports, 1):
        for face in port_faces(shape, replace(port, width_mm=np.inf)):
            face.name = f"port{number}"


def _align_close_arcs(shape: Any) -> None:
    """Divide arcs that nearly coincide at the same headings, so that their chords cannot cross.

    Such are the top and bottom of a thin slab's corner, and the arc of a low riser beside them.
    """
    from netgen import occ

    along = np.linspace(0, 1, 65)
    edges = occ.OCCGeometry(shape).edges
    arcs = [edge for edge in edges if edge.mass > (edge.end - edge.start).Norm() * (1 + 1e-6)]
    centres = np.array([xyz(arc.center) for arc in arcs])
    for arc, centre in zip(arcs, centres, strict=True):
        if (np.linalg.norm(centres - centre, axis=1) < 0.4 * arc.mass).sum() > 1:
            first, last = arc.parameter_interval
            tangents = (arc.Tangent(first + t * (last - first)) for t in along)
            headings = np.unwrap([np.arctan2(t.y, t.x) for t in tangents]) / ARC_TURN + 0.5
            if (np.diff(headings) > 0).all() or (np.diff(headings) < 0).all():
                rising = np.argsort(headings)
                marks = np.arange(np.ceil(headings.min() + 0.02), headings.max() - 0.02)
                arc.partition = np.sort(np.interp(marks, headings[rising], along[rising]))


def _tetrahedra(shape: Any, size_mm: float) -> Any:
    """A mesh that is known to fill the shape: the mesher does not always say when it fails."""
    ngsolve = load_ngsolve()
    from netgen import meshing, occ

    made = occ.OCCGeometry(shape).GenerateMesh(
        maxh=size_mm, grading=0.7, curvaturesafety=0.7, segmentsperedge=0.3, closeedgefac=None
    )
    if made is None or not len(made.Elements3D()):
        raise meshing.NgException("The mesh is empty.")
    mesh = ngsolve.Mesh(made)
    mesh.Curve(2)
    if not abs(ngsolve.Integrate(1, mesh) / sum(solid.mass for solid in shape.solids) - 1) < 1e-2:
        raise meshing.NgException("The mesh does not fill the solid.")
    return mesh


def _inner_edges(mesh: Any) -> set[int]:
    """The edges round which the tetrahedra span well over 180°: there the field is singular."""
    points = mesh.ngmesh.Coordinates()
    corners = mesh.ngmesh.Elements3D().NumPy()["nodes"][:, :4] - 1
    spans: dict[tuple[int, int], float] = {}
    for a, b in combinations(range(4), 2):
        c, d = {0, 1, 2, 3} - {a, b}
        along, one, other = (points[corners[:, n]] - points[corners[:, a]] for n in (b, c, d))
        one, other = np.cross(along, one), np.cross(along, other)
        angles = np.arctan2(np.linalg.norm(np.cross(one, other), axis=1), (one * other).sum(1))
        for (i, j), angle in zip(np.sort(corners[:, [a, b]]).tolist(), angles, strict=True):
            spans[i, j] = spans.get((i, j), 0.0) + angle
    inner = set()
    for segment in mesh.Elements(load_ngsolve().BBND):
        i, j = sorted(vertex.nr for vertex in segment.vertices)
        if 190 < np.degrees(spans.get((i, j), 0.0)) < 359:
            inner.add(segment.index)
    return inner
