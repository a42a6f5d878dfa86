"""NGSolve in three dimensions on any air body, without the output folder that ``verify`` reads."""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from meander_cad.checks.ports import PortPair
from meander_cad.checks.verify.body import is_symmetric, read_body
from meander_cad.checks.verify.body_mesh import SQUASH, mesh_body
from meander_cad.checks.verify.feeds import with_feeds
from meander_cad.checks.verify.spatial import solve_body
from meander_cad.solver import arrays, guide


def solid_response(
    step_file: Path,
    ports: PortPair,
    frequencies_ghz: ArrayLike,
    *,
    order: int = 4,
    squash: float = SQUASH,
    walls: guide.Walls | None = None,
) -> arrays.Complex:
    """The TE10 scattering matrices (n, 2, 2) of the solid in a STEP file.

    ``order`` is the elements' degree. A greater ``squash`` grades the inner edges more finely.
    """
    frequencies = np.atleast_1d(np.asarray(frequencies_ghz, dtype=float))
    solid = read_body(step_file, ports)
    fed = with_feeds(solid, ports)
    body = mesh_body(fed.solid, fed.ports, frequencies.max(), squash, halved=is_symmetric(solid))
    return fed.at_faces(solve_body(body, fed.ports, frequencies, order, walls), frequencies, walls)
