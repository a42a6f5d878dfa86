"""The paper's equations against the paper's own figures, and the stage without refinement."""

from dataclasses import replace

import numpy as np
import pytest
from meander_cad.solver.errors import InputError
from meander_cad.solver.field import sweep
from meander_cad.solver.prototype import Shape, impedances
from meander_cad.solver.response import transmission_zero_near
from meander_cad.solver.search import synthesise_part
from meander_cad.solver.synthesis.bends import fixed_flats, joined, matched_flats, synthesise
from meander_cad.solver.synthesis.mapping import bandpass_mapping, lowpass_mapping, tallest_mm
from meander_cad.solver.synthesis.pairs import assign_zeros

from meander_cad.designing.specification import specification_for
from meander_cad.solver import geometry
from meander_cad.spec import read_spec
from tests.references import EXAMPLES, reference_channel

Q_BAND = bandpass_mapping(4.65, (37, 43))


def test_equations_5_6_8_and_12():
    assert Q_BAND.cutoff_rad == pytest.approx(0.69382, abs=1e-5)
    assert Q_BAND.reference_ghz == pytest.approx(39.781, abs=1e-3)
    assert tallest_mm(Q_BAND, 50) == pytest.approx(3.389, abs=1e-3)
    assert lowpass_mapping(19.05, 11.85, 17).cutoff_rad == pytest.approx(0.92360, abs=1e-5)


def test_the_synthesis_alone_gives_table_2():
    table = reference_channel("table2_bandpass").dimensions
    z = impedances(Shape("chebyshev", 13, 25, Q_BAND.cutoff_rad))
    found = joined(synthesise(z, Q_BAND, 1.4, table.angles_deg, fixed_flats(0.5)), 4.65)
    assert found.heights_mm == pytest.approx(table.heights_mm, abs=0.02)
    assert found.lengths_mm[1:-1] == pytest.approx(table.lengths_mm[1:-1], abs=0.02)


@pytest.mark.parametrize("angle", [90.0, 55.0, 20.0, 0.0])
def test_each_bend_stands_for_its_step(angle):
    """Equations 7, 9 and 10: S11 = Γ·exp(−jπ) and S21 has the phase −π, at any angle."""
    z = (1.0, 0.5, 2.0)
    for i, bend in enumerate(synthesise(z, Q_BAND, 1.4, (angle, -angle), matched_flats, 0.2)):
        flats = bend.flats_mm[:1], bend.flats_mm[1:]
        alone = geometry.Dimensions(
            4.65, bend.heights_mm, bend.lengths_mm, *flats, (bend.angle_deg,)
        )
        s = sweep(alone, 0.2, [Q_BAND.reference_ghz])[0]
        reflection = (z[i + 1] - z[i]) / (z[i + 1] + z[i])
        assert s[:, 0] == pytest.approx([-reflection, -np.sqrt(1 - reflection**2)], abs=2e-3)


def test_zeros_go_to_the_pairs_that_the_paper_chose():
    angles = geometry.right_angles("+--++--++--+")
    assert assign_zeros((13.75, 15, 15), angles) == {6: 13.75, 4: 15, 8: 15}
    assert assign_zeros((15, 15), angles) == {4: 15, 8: 15}
    assert len(set(assign_zeros((13, 14, 15, 16), angles).values())) == 4
    with pytest.raises(InputError, match=r"6 zeros.*5 pairs"):
        assign_zeros((13, 14, 15, 16, 17, 18), angles)


def test_the_unrefined_low_pass_can_be_cut_and_has_its_zeros_near():
    """Neighbouring pairs pull each other's zeros, which is why the paper refines this filter."""
    channel = synthesise_part(specification_for(read_spec(EXAMPLES / "ku_band_paper.toml")))[0]
    geometry.outline(channel)
    assert not geometry.thin_walls(channel, 0.608 - 1e-4)
    for zero in (13.75, 15):
        assert transmission_zero_near(channel, zero, 0.5) is not None


@pytest.mark.parametrize("half_waves", [1, 2, 3])
def test_the_bands_edges_map_to_the_prototypes(half_waves):
    mapping = bandpass_mapping(4.65, (39, 41), half_waves)
    edges = half_waves * np.pi + mapping.cutoff_rad * np.array([-1, 1])
    assert mapping.angle([39, 41]) == pytest.approx(edges)


@pytest.mark.parametrize(
    ("radius_mm", "tolerance_mm", "gap_mm"), [(0.3, 0.01, 0.6), (0.1, 0.2, 0.8)]
)
def test_the_least_gap_admits_the_cutter_and_four_tolerances(radius_mm, tolerance_mm, gap_mm):
    spec = specification_for(read_spec(EXAMPLES / "ku_band.toml"))
    spec = replace(spec, min_gap_mm=0.5, cutter_radius_mm=radius_mm, tolerance_mm=tolerance_mm)
    assert spec.machining().min_gap_mm == pytest.approx(gap_mm)
