"""The mode-matching model. tests/verify compares it with finite elements."""

from dataclasses import replace

import numpy as np
import pytest
from meander_cad.solver.response.part import attach
from meander_cad.solver.transformer import least_lead_mm, transformer_gradient, transformer_response
from meander_cad.solver.transformer.fillets import staircase

from meander_cad.solver import field, geometry, guide

Section = geometry.Section
START, WR22 = Section(4.65, 1.4, 0), Section(5.69, 2.845, 2.0)
RUNS = {
    "rising": (Section(5.0, 1.75, 2.6), Section(5.4, 2.4, 2.3), WR22),
    "wider but lower": (Section(4.9, 3.1, 1.1), Section(5.3, 2.0, 0.5), WR22),
}
BAND = np.linspace(32.3, 50, 7)  # the start cuts off at 32.24 GHz
every_run = pytest.mark.parametrize("sections", RUNS.values(), ids=RUNS)


def test_a_uniform_guide_is_the_closed_form():
    """A lossy line between perfect ones, which it mismatches by about 1e-4."""
    walls = guide.Walls(3e7, 0.4)
    gamma = 1j * guide.phase_constant(BAND, 5.69) + guide.wall_propagation(BAND, 5.69, 2.845, walls)
    s = transformer_response(WR22, (replace(WR22, length_mm=900), WR22), 0.2, BAND, walls=walls)
    y = guide.wall_admittance(BAND, 5.69, 2.845, walls)
    cosh, sinh = np.cosh(902 * gamma), np.sinh(902 * gamma)
    back, through = np.array([(1 / y - y) * sinh, 2 + 0 * y]) / (2 * cosh + (1 / y + y) * sinh)
    np.testing.assert_allclose(s.T, [[back, through], [through, back]], rtol=0, atol=1e-8)


def test_a_step_in_height_has_the_static_capacitance():
    """By conformal mapping. Terms in (b/λg)² are under 1e-3 of it here, and the basis leaves 1%."""
    ratio, beta = 0.4, guide.phase_constant(9.0, 19.05)
    s = transformer_response(Section(19.05, 2, 0), (Section(19.05, 2 * ratio, 0),), 0, [9.0])[0]
    spread = (ratio + 1 / ratio) / 2 * np.log((1 + ratio) / (1 - ratio))
    susceptance = 2 * beta / np.pi * (np.log((1 - ratio**2) / (4 * ratio)) + spread)
    admittance = (1 - s[0, 0]) / (1 + s[0, 0])
    assert admittance.real == pytest.approx(1 / ratio, rel=1e-6)
    assert admittance.imag == pytest.approx(susceptance, rel=0.01)


@every_run
def test_power_reciprocity_and_reversal(sections):
    """Galerkin's method keeps all three exactly."""
    s = transformer_response(START, (*sections[:-1], replace(WR22, length_mm=0)), 0.2, BAND)
    assert abs(s.conj().mT @ s - np.eye(2)).max() < 1e-7
    assert abs(s - s.mT).max() < 1e-7
    back = transformer_response(WR22, (*sections[-2::-1], START), 0.2, BAND)
    assert abs(back[:, ::-1, ::-1] - s).max() < 1e-6


def test_a_wide_sweep_is_as_good_as_a_narrow_one():
    """Up to where TE30 and TE12 carry power away. The two bases are each good to 1e-3."""
    frequencies = np.linspace(34, 125, 8)
    wide = transformer_response(START, RUNS["rising"], 0.2, frequencies)
    for n in (0, 3, 7):
        alone = transformer_response(START, RUNS["rising"], 0.2, frequencies[n])[0]
        assert abs(wide[n] - alone).max() < 2e-3
    assert 0.1 < (abs(wide[-1, :, 0]) ** 2).sum() < 0.99


def test_solving_a_few_frequencies_at_a_time_changes_nothing(monkeypatch):
    def solved():
        run = START, RUNS["rising"], 0.2, BAND
        return np.vstack([transformer_response(*run)[None], transformer_gradient(*run)[1]])

    together = solved()
    monkeypatch.setattr("meander_cad.solver.transformer.cascade._BATCH_ENTRIES", 1)
    np.testing.assert_allclose(solved(), together, rtol=0, atol=1e-6)


@every_run
def test_the_quick_model_is_near_the_fine_one(sections):
    quick, _ = transformer_gradient(START, sections, 0.2, BAND[1:])
    assert abs(quick - transformer_response(START, sections, 0.2, BAND[1:])).max() < 3e-3


@every_run
def test_derivatives_against_central_differences(sections):
    """With steps of 1e-5 mm the differences are good to 1e-6; the model's own nudge leaves 1e-4."""
    _, slopes = transformer_gradient(START, sections, 0.2, BAND[1:])
    keys = ("width_mm", "height_mm", "length_mm")
    parameters = [(0, keys[0]), (0, keys[1]), *((n, key) for n in (1, 2) for key in keys)]

    def moved(n, key, by):
        run = [START, *sections]
        run[n] = replace(run[n], **{key: getattr(run[n], key) + by})
        return transformer_response(run[0], tuple(run[1:]), 0.2, BAND[1:], fine=False)

    for (n, key), slope in zip(parameters, slopes, strict=True):
        assert abs((moved(n, key, 1e-5) - moved(n, key, -1e-5)) / 2e-5 - slope).max() < 1e-3


@pytest.mark.parametrize("height", [1.45, 1.75, 2.8])
def test_the_staircase_has_the_area_that_is_cut(height):
    """Against the outline itself, as a polygon that strays 1e-8 mm from its arcs."""
    lead = geometry.Dimensions(4.65, (1.4, 1.4), (1.0, 1.0), (0.0,), (0.0,), (0.0,))
    channel = geometry.Channel.of(lead, 0.3, (), (Section(4.65, height, 2.0),))
    x, y = geometry.polyline(geometry.outline(channel).pockets[0].contour, 1e-8).T
    stairs = staircase(np.array([[4.65, 1.4]]), np.array([[4.65, height]]), 0.3, 12)
    modelled = stairs.sizes_mm[0, :, 1] @ np.diff([-2, *stairs.planes_mm[0], 2])
    assert modelled == pytest.approx((x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2, abs=1e-7)


def test_a_bend_and_a_step_are_independent_at_the_least_lead_and_not_at_half_of_it():
    """Evidence: the planar solver on the two together, against the two joined by TE10 alone."""
    ghz, least = np.array([15.0]), least_lead_mm(Section(19.05, 7.0, 0), 15.0, 0.0)

    def solved(heights, lengths, angles):
        flats = tuple(2.0 * bool(angle) for angle in angles)
        return field.sweep(
            geometry.Dimensions(19.05, heights, lengths, flats, flats, angles), 0, ghz
        )

    def error(lead_mm):
        whole = solved((7.0, 7.0, 3.0), (5.0, lead_mm, 5.0), (90.0, 0.0))
        bend = solved((7.0, 7.0), (5.0, lead_mm / 2), (90.0,))
        step = solved((7.0, 3.0), (lead_mm / 2, 5.0), (0.0,))
        return abs(whole - attach(bend, step, 1)[0]).max()

    assert error(least) < 2e-4 < error(least / 2)
