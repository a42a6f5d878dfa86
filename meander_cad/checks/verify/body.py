"""Read a STEP air body, and find its ports and its symmetry."""

from collections.abc import Container
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from meander_cad.checks.ports import PortPair
from meander_cad.solver import arrays, errors, geometry

from .optional import load_ngsolve

PORT_TOLERANCE_MM = 1e-3


class WrongBodyError(errors.InputError):
    """The file holds a shape, but not one channel between the given ports."""


def read_body(path: Path, ports: PortPair, without_lead: Container[int] = ()) -> Any:
    """The file's one solid, once its port faces have been found where they should be.

    The ports numbered in ``without_lead`` have no length of their own, so their faces may be of any
    size.
    """
    load_ngsolve()
    from netgen import occ

    try:
        solids = occ.OCCGeometry(str(path)).shape.solids
    except Exception as error:  # OpenCascade's failures have no common class
        raise errors.InputError(
            f"{path} could not be read as a STEP file. Write it again with `meander-cad build`."
        ) from error
    if len(solids) != 1:
        raise WrongBodyError(f"{path.name} holds {len(solids)} solids, but a channel is one.")
    for number, port in enumerate(ports, 1):
        if number in without_lead:
            found = bool(port_faces(solids[0], replace(port, width_mm=np.inf, height_mm=np.inf)))
        else:
            area = sum(face.mass for face in port_faces(solids[0], port))
            slack = 2 * PORT_TOLERANCE_MM * (port.width_mm + port.height_mm)
            found = abs(area - port.width_mm * port.height_mm) <= slack
        if not found:
            x, y = port.centre_mm
            raise WrongBodyError(
                f"{path.name} has no {port.width_mm:g} × {port.height_mm:g} mm face for port "
                f"{number} at ({x:g}, {y:g}, 0)."
            )
    return solids[0]


def is_symmetric(solid: Any) -> bool:
    """Whether the parts above and below z = 0 have mirrored volume, area and moments."""
    moments = []
    for side in (1, -1):
        half = half_of(solid, side)
        length = half.mass ** (1 / 3)
        flip = np.array([1, 1, side])
        inertia = np.array([[half.inertia[i, j] for j in range(3)] for i in range(3)])
        moments.append(
            [
                np.log([half.mass, sum(face.mass for face in half.faces)]),
                xyz(half.center) * flip / length,
                (inertia * np.outer(flip, flip)).ravel() / np.trace(inertia),
            ]
        )
    return all(np.allclose(a, b, rtol=0, atol=1e-6) for a, b in zip(*moments, strict=True))


def xyz(point: Any) -> arrays.Real:
    return np.array([point.x, point.y, point.z])


def half_of(solid: Any, side: int) -> Any:
    """What lies above (``side`` +1) or below (−1) z = 0."""
    from netgen import occ

    low, high = (xyz(corner) for corner in solid.bounding_box)
    low, high = low - 1, high + 1
    (low if side > 0 else high)[2] = 0
    return (solid * occ.Box(tuple(low), tuple(high))).solids[0]


def port_faces(shape: Any, port: geometry.Port) -> list[Any]:
    """The faces that lie within the port's rectangle."""
    (out_x, out_y), centre = port.outward, np.array([*port.centre_mm, 0.0])
    frame = np.array([[out_x, out_y, 0], [-out_y, out_x, 0], [0, 0, 1]])
    reach = np.array([0, port.height_mm / 2, port.width_mm / 2]) + PORT_TOLERANCE_MM

    def within(face: Any) -> bool:
        points = np.array([xyz(face.center), *(xyz(vertex.p) for vertex in face.vertices)])
        return bool((abs((points - centre) @ frame.T) <= reach).all())

    return [face for face in shape.faces if within(face)]
