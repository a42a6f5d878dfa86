"""A junction as a small model that holds at every frequency up to the resolution's.

The rungs' modes are extended inward as static fields. A few Krylov vectors, K⁻¹M applied to the
low ones and then again, carry what changes with frequency. Projecting K − β²M on both leaves about
thirty unknowns of several hundred (the method of Craig and Bampton, with Krylov vectors).
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import ceil, log10, pi

import numpy as np

from ..arrays import Real
from ..geometry.junction import STEP, Junction, outer_wall
from .assembly import Gather, number_unknowns
from .cholesky import Cholesky
from .clamped import clamp
from .forms import Form, stiffness_and_mass
from .mesh import Mesh, Room, mesh_junction
from .patches import wall_matrices
from .resolution import Resolution

# Krylov vectors turn toward the lowest mode, so they are made orthogonal after this many steps.
_STEPS_UNCHECKED = 3
# An inner mode whose eigenvalue is over 1/this times the lowest is rounding error.
_MASSLESS = 1e-10


@dataclass(frozen=True, eq=False)
class Condensed:
    """``basis`` has a column for each inner vector, then the modes of the low and high rungs.

    ``pencil`` holds K and M in that basis. The inner vectors are modes of the junction with its
    rungs held at zero: K is diagonal among them, M is the identity, and only M joins them to the
    rungs.
    """

    junction: Junction
    rooms: tuple[Room, Room]
    resolution: Resolution
    mesh: Mesh
    gathers: list[Gather]
    basis: Real
    pencil: Real

    @cached_property
    def walls(self) -> Real:
        """∫ψ² ds and ∫(∂ψ/∂s)² ds on the metal, in the basis."""
        blocks = zip(self.gathers, map(wall_matrices, self.mesh.patches), strict=True)
        return Form.of_blocks(list(blocks)).on(self.basis)

    @cached_property
    def derivatives(self) -> tuple[Real, Real]:
        """Of the pencil (2, 4, n, n) and the mesh's depths (4, 2), in the junction's four lengths.

        The basis is held fixed, which is right to first order because the solution is stationary.
        """
        forms, depths = _nudged(self.junction, self.rooms, self.resolution)
        pencil = np.zeros((2, 4, *self.pencil.shape[1:]))
        pencil[:, : len(forms[0].along)] = [form.on(self.basis) for form in forms]
        return pencil, depths


@lru_cache(maxsize=256)
def condense(junction: Junction, rooms: tuple[Room, Room], resolution: Resolution) -> Condensed:
    """Mesh a junction and reduce it."""
    mesh, gathers, size, (stiffness, mass) = _assembled(junction, rooms, resolution)
    reduced = _reduced(stiffness.full(size), mass, resolution.rung.space.size, junction, resolution)
    return Condensed(junction, rooms, resolution, mesh, gathers, *reduced)


@lru_cache(maxsize=256)
def condense_clamped(
    junction: Junction, rooms: tuple[Room, Room], resolution: Resolution
) -> Condensed:
    """The same for a field that is zero on the metal. Its rungs are those of ``clamped_rung``."""
    mesh, gathers, size, forms = _assembled(junction, rooms, resolution)
    kept, (stiffness, mass) = clamp(mesh, gathers, size, forms, resolution.rung)
    n = resolution.rung.space.size - 2
    basis, pencil = _reduced(stiffness.full(kept.shape[1]), mass, n, junction, resolution)
    return Condensed(junction, rooms, resolution, mesh, gathers, kept @ basis, pencil)


@lru_cache(maxsize=1)  # for the clamped field, which is asked for next
def _nudged(
    junction: Junction, rooms: tuple[Room, Room], resolution: Resolution
) -> tuple[tuple[Form, Form], Real]:
    """The derivatives of K and M, and of the mesh's depths. A step has none in its flats."""
    count = 2 if outer_wall(junction).stepped else 4
    meshes = [mesh_junction(junction.nudged(i), rooms, resolution) for i in range(count)]
    depths = np.zeros((4, 2))
    depths[:count] = np.imag([mesh.depths for mesh in meshes]) / STEP
    return stiffness_and_mass(meshes, number_unknowns(meshes[0])[0]), depths


@lru_cache(maxsize=1)
def _assembled(
    junction: Junction, rooms: tuple[Room, Room], resolution: Resolution
) -> tuple[Mesh, list[Gather], int, tuple[Form, Form]]:
    """The mesh, how its patches read the unknowns, how many there are, and K and M."""
    mesh = mesh_junction(junction, rooms, resolution)
    gathers, size = number_unknowns(mesh)
    return mesh, gathers, size, stiffness_and_mass([mesh], gathers)


def _reduced(
    stiffness: Real, mass: Form, n: int, junction: Junction, resolution: Resolution
) -> tuple[Real, Real]:
    """The basis and the pencil, for K and M whose first and last ``n`` unknowns are the rungs'."""
    size, inside = len(stiffness), slice(n, len(stiffness) - n)
    loads = np.concatenate([stiffness[:, :n], stiffness[:, -n:]], axis=1)
    factor = Cholesky(stiffness[inside, inside])
    coupling = factor.forward(loads[inside])
    identity = np.eye(2 * n)
    static = np.concatenate([identity[:n], -factor.backward(coupling), identity[n:]])
    inertia = mass.times(static)

    half_waves = resolution.beta * junction.high.real / pi
    digits = -log10(resolution.error)
    low_modes = min(n, ceil(digits / 4 + half_waves))
    steps = ceil(digits / 4 * (0.25 + 1.5 * half_waves))
    drive = np.concatenate([inertia[inside, :low_modes], inertia[inside, n : n + low_modes]], 1)
    krylov = _krylov(factor, mass, drive, steps, n)
    # K is the identity on these vectors, so M's eigenvalues are the modes' reciprocals.
    reciprocals, modes = np.linalg.eigh(krylov.T @ mass.times(krylov))
    keep = reciprocals > _MASSLESS * reciprocals.max(initial=0.0)
    count = int(keep.sum())
    basis = np.empty((size, count + 2 * n))
    basis[:, :count] = krylov @ (modes[:, keep] / np.sqrt(reciprocals[keep]))
    basis[:, count:] = static
    pencil = np.zeros((2, count + 2 * n, count + 2 * n))
    pencil[:, range(count), range(count)] = 1 / reciprocals[keep], np.ones(count)
    pencil[0, count:, count:] = np.concatenate([loads[:n], loads[-n:]]) - coupling.T @ coupling
    pencil[1, :, count:] = basis.T @ inertia
    pencil[1, count:, :count] = pencil[1, :count, count:].T
    return basis, pencil


def _krylov(factor: Cholesky, mass: Form, drive: Real, steps: int, n: int) -> Real:
    """Vectors that span K⁻¹·drive, K⁻¹M times that, and so on for this many steps.

    They are orthonormal under K, and zero on the two rungs of ``n`` unknowns each.
    """

    def field(scaled: Real) -> Real:
        found = np.zeros((len(scaled) + 2 * n, scaled.shape[1]))
        found[n:-n] = factor.backward(scaled)
        return found

    span = factor.forward(drive)
    for step in range(1, steps):
        if step % _STEPS_UNCHECKED == 0:
            span = np.linalg.qr(span)[0]
        pushed = mass.times(field(span[:, -drive.shape[1] :]))
        span = np.concatenate([span, factor.forward(pushed[n:-n])], axis=1)
    return field(np.linalg.qr(span)[0])
