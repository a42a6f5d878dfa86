"""Unseen geometries against NGSolve, which shares nothing with our solver but the outline."""

import numpy as np
import pytest
from meander_cad.solver.guide import Walls
from meander_cad.solver.response import channel_response

from meander_cad.solver import geometry
from tests.references import changed, random_channel, reference_channel

pytestmark = pytest.mark.slow
FREQUENCIES = np.array([8.6, 10.5, 12.5, 14.5, 16.5])


def difference(channel, frequencies=FREQUENCIES):
    from benchmarks.peer import planar_response

    outline = geometry.outline(channel)
    expected = planar_response(outline, frequencies, order=6, grading=5, elements_per_wavelength=8)
    return abs(channel_response(channel, frequencies) - expected).max()


@pytest.mark.parametrize("seed", range(10))
def test_random_right_angled_bends(seed):
    assert difference(random_channel(seed)) < 2e-3


@pytest.mark.parametrize("seed", range(100, 110))
def test_random_steps_and_oblique_bends(seed):
    assert difference(random_channel(seed, (90, -90, 0, 0, 45, -30, 10, -70, 3))) < 2e-3


@pytest.mark.parametrize("angles", [(90.0, 90.0), (90.0, -90.0)])
@pytest.mark.parametrize("flats", [(0.0, 0.0), (0.0, 2.0)])
def test_arcs_of_two_bends_that_share_a_short_section(angles, flats):
    alike = angles[0] == angles[1]
    length = 0.1 if alike and flats[1] else 1.0 if alike else 0.5
    d = geometry.Dimensions(19.05, (5, 5, 5), (3, length, 3), (flats[0], 0), (0, flats[1]), angles)
    assert difference(geometry.Channel.of(d, 1.1)) < 2e-3


def test_sections_and_ports_that_carry_a_second_mode():
    d = geometry.Dimensions(
        19.05, (6, 25, 4, 16), (2, 30, 6, 1), (1, 5, 2), (9, 2, 3), (90, -90, 90)
    )
    assert difference(geometry.Channel.of(d, 0.5)) < 2e-3


def test_a_section_of_half_a_metre():
    channel = changed(reference_channel("table1_zero_13ghz"), lengths_mm=(0.003, 500.0, 0.003))
    assert difference(channel) < 2e-3


def test_wall_loss_against_impedance_walls_in_3d(tmp_path):
    """The requirement is 5% of the power lost, for a filter."""
    from benchmarks.peer.spatial import solid_response
    from meander_cad.export.workshop.step import write_step
    from meander_cad.housing.solids import build_air

    d = geometry.Dimensions(
        19.05,
        (6, 3.3, 9, 3.3, 6),
        (9, 0.5, 0.8, 0.5, 9),
        (2, 1, 1.5, 1),
        (1, 1.5, 1, 2),
        (90, -90, -90, 90),
    )
    channel, walls, frequencies = geometry.Channel.of(d, 1.0), Walls(3.5e7), [10.0, 11.5]
    outline = geometry.outline(channel)
    write_step(tmp_path / "air.step", build_air(outline), "air")
    theirs = solid_response(tmp_path / "air.step", outline.ports, frequencies, walls=walls)
    ours = channel_response(channel, frequencies, walls)
    lost = [1 - (abs(s[:, :, 0]) ** 2).sum(axis=1) for s in (ours, theirs)]
    assert lost[0] == pytest.approx(lost[1], rel=0.05)
