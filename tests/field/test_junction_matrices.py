"""The shortcuts that build and reduce a junction's matrices, each against the plain way."""

import numpy as np
import pytest
from meander_cad.solver.field import Accuracy, condensed
from meander_cad.solver.field.assembly import number_unknowns
from meander_cad.solver.field.cholesky import Cholesky
from meander_cad.solver.field.forms import Form, stiffness_and_mass
from meander_cad.solver.field.mesh import mesh_junction
from meander_cad.solver.field.patches import matrices, metrics
from meander_cad.solver.field.sharing import choose_resolution, share_sections, sites_of

from tests.references import random_channel


def sites_and_resolution(seed, angles=(90, -90)):
    channel = random_channel(seed, angles)
    d, radius = channel.dimensions, channel.cutter_radius_mm
    rooms = share_sections(d, radius, lossy=True)
    return sites_of(d, radius, rooms), choose_resolution(d, rooms, 0.25, Accuracy.DRAFT)


@pytest.mark.parametrize("seed", range(3))
def test_kronecker_products_equal_the_quadrature_of_each_patch(seed):
    """Both use the same nodes, so they differ by rounding alone."""
    sites, resolution = sites_and_resolution(seed, (90, -90, 0, 40))
    for mesh in (mesh_junction(site, resolution) for site in sites):
        local = [
            matrices(*pair) for pair in zip(mesh.patches, metrics([mesh.patches]), strict=True)
        ]
        for i, form in enumerate(stiffness_and_mass([[mesh]])):
            blocks = [*zip(number_unknowns(mesh), (both[i] for both in local), strict=True)]
            plain, identity = Form.of_blocks(blocks).full(mesh.size), np.eye(mesh.size)[None]
            for found in (form.full(mesh.size), form.times(identity), form.on(identity)[0]):
                assert abs(found - plain).max() < 1e-8 * abs(plain).max()


@pytest.mark.parametrize(("size", "reach"), [(5, 5), (100, 9), (100, 70)])
def test_cholesky_by_blocks_solves_as_lapack_does(size, reach):
    rng = np.random.default_rng(0)
    lower = np.triu(np.tril(rng.normal(size=(2, size, size))), -reach) + size * np.eye(size)
    matrix, loads = lower @ lower.mT, rng.normal(size=(2, size, 3))
    factor = Cholesky(matrix.copy())
    assert factor.forward(loads) == pytest.approx(np.linalg.solve(lower, loads))
    assert factor.backward(loads) == pytest.approx(np.linalg.solve(lower.mT, loads))


@pytest.mark.parametrize("clamped", [False, True])
def test_a_junction_is_reduced_the_same_in_a_padded_batch_as_alone(monkeypatch, clamped):
    """The inner modes' signs are arbitrary, so the rungs' admittance at one β is compared."""
    sites, resolution = sites_and_resolution(1)
    together = condensed.condense(sites, resolution, clamped=clamped)
    assert any(each.mesh.size < len(each._batch.basis[0]) for each in together)
    monkeypatch.setattr(condensed, "_BATCH_ENTRIES", 0)
    alone = condensed.condense(sites, resolution, clamped=clamped)
    rungs = 2 * (resolution.rung.space.size - 2 * clamped)

    def on_rungs(each):
        system = each.pencil[0] - 0.04 * each.pencil[1]
        field = np.linalg.inv(system)[:, -rungs:]
        both = [system, *each.walls, *each.derivatives[0].reshape(-1, *system.shape)]
        return field.T @ np.array(both) @ field

    for first, second in zip(map(on_rungs, together), map(on_rungs, alone), strict=True):
        assert abs(first - second).max() < 1e-6 * abs(second).max()
