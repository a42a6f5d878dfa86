"""Each junction as a small model that holds at every frequency up to the resolution's.

A junction's matrices are so small that calling NumPy costs more than the arithmetic. So junctions
made of fans and rectangles alone are reduced in batches, each padded to its batch's size with
unknowns that nothing drives.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..arrays import Real
from ..geometry.junction import STEP, Junction
from .assembly import Gather, number_unknowns
from .clamped import clamp
from .forms import Form, is_separable, stiffness_and_mass
from .mesh import JunctionSite, Mesh, mesh_junction
from .patches import wall_integrals
from .reduction import KrylovSize, reduced
from .resolution import Resolution

# The most entries in a batch's stiffness matrices, so that they stay in the processor's cache.
_BATCH_ENTRIES = 300_000


class _Batch:
    """Junctions that are reduced together. ``basis`` and ``pencil`` have an axis for them."""

    def __init__(
        self,
        sites: tuple[JunctionSite, ...],
        resolution: Resolution,
        krylov: KrylovSize,
        clamped: bool,
    ) -> None:
        self.sites, self.resolution = sites, resolution
        size, forms = _assembled(sites, resolution)
        n, kept = resolution.rung.space.size, None
        if clamped:
            kept, forms = clamp(_mesh(sites[0], resolution), size, forms, resolution.rung)
            n, size = n - 2, kept.shape[1]
        stiffness = forms[0].full(size)
        diagonal = stiffness.reshape(len(sites), -1)[:, :: size + 1]
        diagonal[diagonal == 0] = 1  # the padding
        basis, self.pencil = reduced(stiffness, forms[1], n, krylov)
        self.basis = basis if kept is None else kept @ basis

    @cached_property
    def derivatives(self) -> tuple[Real, Real]:
        """``Condensed.derivatives``, with an axis for the junctions."""
        forms, depths = _nudged(self.sites, self.resolution)
        pencil = np.zeros((len(self.sites), 2, 4, *self.pencil.shape[2:]))
        for i, form in enumerate(forms):
            pencil[:, i, : form.along.shape[1]] = form.on(self.basis)
        return pencil, depths


@dataclass(frozen=True, eq=False)
class Condensed:
    """``basis`` has a column for each inner vector, then the modes of the low and high rungs.

    ``pencil`` holds K and M in that basis. The inner vectors are modes of the junction with its
    rungs held at zero: K is diagonal among them, M is the identity, and only M joins them to the
    rungs.
    """

    junction: Junction
    resolution: Resolution
    mesh: Mesh
    pencil: Real
    _batch: _Batch
    _place: int

    @cached_property
    def gathers(self) -> list[Gather]:
        """How each patch reads the rows of ``basis``."""
        return number_unknowns(self.mesh)

    @cached_property
    def basis(self) -> Real:
        padded, n = self._batch.basis[self._place], self.resolution.rung.space.size
        return np.concatenate([padded[: self.mesh.size - n], padded[-n:]])

    @cached_property
    def walls(self) -> Real:
        """∫ψ² ds and ∫(∂ψ/∂s)² ds on the metal, in the basis."""
        bases = [gather.local(self.basis) for gather in self.gathers]
        return wall_integrals(self.mesh.patches, bases)

    @property
    def derivatives(self) -> tuple[Real, Real]:
        """The derivatives in the junction's four lengths: the pencil's (2, 4, n, n), and those of
        the mesh's depths (4, 2).

        The basis is held fixed, which is right to first order because the solution is stationary.
        """
        pencil, depths = self._batch.derivatives
        return pencil[self._place], depths[self._place]


def condense(
    sites: list[JunctionSite], resolution: Resolution, *, clamped: bool = False
) -> list[Condensed]:
    """Mesh these junctions and reduce them.

    A ``clamped`` field is zero on the metal, and its rungs are those of ``clamped_rung``.
    """
    meshes = {site: _mesh(site, resolution) for site in sites}
    batches: list[tuple[JunctionSite, ...]] = [
        (site,) for site, mesh in meshes.items() if not is_separable(mesh)
    ]
    sizes = {site: mesh.size for site, mesh in meshes.items() if is_separable(mesh)}
    waiting = sorted(sizes, key=lambda site: -sizes[site])
    while waiting:
        count = max(1, _BATCH_ENTRIES // sizes[waiting[0]] ** 2)
        batches.append(tuple(waiting[:count]))
        del waiting[:count]
    krylov = KrylovSize.for_height(max(site.junction.high.real for site in meshes), resolution)
    found: dict[JunctionSite, Condensed] = {}
    for batch in batches:
        found.update(zip(batch, _condensed(batch, resolution, krylov, clamped), strict=True))
    return [found[site] for site in sites]


@lru_cache(maxsize=64)
def _condensed(
    sites: tuple[JunctionSite, ...], resolution: Resolution, krylov: KrylovSize, clamped: bool
) -> list[Condensed]:
    batch = _Batch(sites, resolution, krylov, clamped)
    return [
        Condensed(site.junction, resolution, _mesh(site, resolution), batch.pencil[i], batch, i)
        for i, site in enumerate(sites)
    ]


_mesh = lru_cache(maxsize=512)(mesh_junction)


@lru_cache(maxsize=8)  # for the clamped field, which is asked for next
def _assembled(
    sites: tuple[JunctionSite, ...], resolution: Resolution
) -> tuple[int, tuple[Form, Form]]:
    """The number of unknowns, padding included, and K and M."""
    meshes = [_mesh(site, resolution) for site in sites]
    return max(mesh.size for mesh in meshes), stiffness_and_mass([[mesh] for mesh in meshes])


@lru_cache(maxsize=8)
def _nudged(
    sites: tuple[JunctionSite, ...], resolution: Resolution
) -> tuple[tuple[Form, Form], Real]:
    """The derivatives of K and M, and of the meshes' depths. A step has none in its flats."""
    count = 2 if _mesh(sites[0], resolution).lanes else 4
    meshes = [
        [mesh_junction(JunctionSite(junction.nudged(i), rooms), resolution) for i in range(count)]
        for junction, rooms in sites
    ]
    depths = np.zeros((len(sites), 4, 2))
    depths[:, :count] = np.imag([[mesh.depths for mesh in own] for own in meshes]) / STEP
    return stiffness_and_mass(meshes), depths
