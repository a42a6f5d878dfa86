"""Higher modes and resonances, against closed forms, the paper's equation 8 and NGSolve."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from meander_cad.solver import field, geometry, guide, requirement, spurious
from tests.housing.sample_channels import ported, q_band, random_route, reference


def line(heights, lengths, angles=None, radius=0.0, flat=0.0):
    angles = angles or (0.0,) * (len(heights) - 1)
    flats = (flat,) * len(angles)
    return geometry.Channel.of(
        geometry.Dimensions(19.05, heights, lengths, flats, flats, angles), radius
    )


def frequencies(channel, top):
    return [r.frequency_ghz for r in spurious.spurious_modes(channel, None, (1.0, top)).resonances]


def ku(*stopband):
    stopbands = (requirement.Stopband(stopband, 60.0),)
    return requirement.Requirement("lowpass", (10.7, 11.7), 20.0, stopbands)


def test_a_cavity_behind_thin_slots_is_a_rectangle():
    """Closed form. A slot of width w shifts it by about (w/b)²·b/l, here under 2e-4."""
    exact = guide.LIGHT_MM_GHZ / 2 * np.hypot(1 / 9, np.arange(1, 4) / 20)
    found = frequencies(line((0.1, 9.0, 0.1), (1.0, 20.0, 1.0)), 29.0)
    np.testing.assert_allclose(found, exact, rtol=3e-4)


def test_the_bound_state_of_a_square_bend():
    """An endless L traps one state, at the well-known k² = 0.929·(π/b)², given to three digits."""
    (found,) = frequencies(line((9.0, 9.0), (1.0, 1.0), (90.0,), flat=9.0), 17.5)
    assert (found / guide.cutoff_ghz(9.0)) ** 2 == pytest.approx(0.929, abs=1e-3)


def test_a_plain_guide_has_no_resonance_and_passes_every_mode():
    found = spurious.spurious_modes(line((9.0, 9.0001), (30.0, 30.0)), None, (10.0, 25.0))
    assert (found.resonances, found.lowest_resonance_ghz, found.warnings) == ((), None, ())
    for mode in found.modes:
        cutoff = mode.half_waves * guide.LIGHT_MM_GHZ / (2 * 19.05)
        np.testing.assert_allclose(mode.passes_ghz, [(cutoff, 25.0)], rtol=1e-5)


def test_table_2_resonates_where_equation_8_says():
    """The equation takes the cavity for a rectangle half a guide wavelength long: good to 2%."""
    channel = reference("table2_bandpass")
    beta = guide.phase_constant(39.781, 4.65)
    estimate = guide.LIGHT_MM_GHZ / (2 * np.pi) * np.hypot(np.pi / 3.322, beta)
    first, second, *_ = spurious.spurious_modes(channel, None, (34.0, 55.0)).resonances
    assert first.frequency_ghz == pytest.approx(estimate, rel=0.02)
    assert {first.section, second.section} <= {6, 8}


def test_te20_is_the_response_of_half_the_width():
    """A dense direct sweep, whose own grid may miss a peak by a little."""
    channel = reference("table4_lowpass_milled")
    found = spurious.spurious_modes(channel, ku(19.0, 20.5), (10.0, 21.0))
    grid = np.linspace(19.0, 20.5, 301)
    half = replace(channel.dimensions, width_mm=19.05 / 2)
    (band,) = found.modes[0].bands
    direct = requirement.loss_db(field.sweep(half, 1.0, grid)[:, 1, 0])
    assert band.rejection_db == pytest.approx(direct.min(), abs=0.1)
    edge = brentq(
        lambda f: requirement.loss_db(field.sweep(half, 1.0, [f])[0, 1, 0]) - 10, 17.9, 18.8
    )
    assert found.modes[0].passes_ghz[0][1] == pytest.approx(edge, abs=0.005)


def test_only_what_falls_in_a_band_warns():
    channel = reference("table4_lowpass_milled")
    assert not spurious.spurious_modes(channel, ku(13.75, 14.5), (10.0, 27.0)).warnings
    found = spurious.spurious_modes(channel, ku(13.75, 26.0), (10.0, 15.0))
    assert [sentence[:4] for sentence in found.warnings] == ["TE20", "TE30", "2 re"]
    assert found.resonances[0].band_ghz == (13.75, 26.0)


@pytest.mark.parametrize(
    ("required_db", "rejection_db", "leaks"),
    [(60, 59, True), (60, 61, False), (5, 6, False), (None, 9, True), (None, 11, False)],
)
def test_a_mode_leaks_under_a_stop_bands_own_level(required_db, rejection_db, leaks):
    assert spurious.BandRejection((19, 20), required_db, rejection_db, 19.5).leaks == leaks


def test_a_resonances_energy_lies_in_its_cavity_whatever_the_transformers():
    channel = ported(line((3.0, 9.0, 3.0), (9.0, 20.0, 9.0)), (19.05, 4.0, 8.0), (19.05, 5.0, 3.0))
    ((_, shares),) = spurious.trapped_resonances(channel, 19.0)
    assert len(shares) == 7 and shares[3] > 0.95


def test_a_step_in_width_alone_changes_no_resonance():
    bare = line((4.0, 9.0, 4.0), (20.0, 12.0, 20.0))
    wider = frequencies(ported(bare, (21.0, 4.0, 5.0)), 21.0)
    np.testing.assert_allclose(wider, frequencies(bare, 21.0), rtol=1e-4)


def test_transformers_move_the_place_but_not_the_frequency():
    bare, ported = (
        spurious.spurious_modes(channel, None, (34.0, 51.0)).resonances[0]
        for channel in (reference("table2_bandpass_milled"), q_band())
    )
    assert ported.frequency_ghz == pytest.approx(bare.frequency_ghz, rel=1e-4)
    assert ported.section in (6, 8)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("channel", "top"),
    [
        (reference("table2_bandpass_milled"), 55.0),
        (line((4, 9, 3, 10, 4), (20, 12, 6, 14, 20), radius=1.0), 24.0),
        (line((4, 9, 3, 10, 4), (20, 12, 6, 14, 20), (30, -75, 45, 10), 0.5, 0.5), 24.0),
        (line((4, 9, 8, 10, 4), (20, 3, 0.6, 4, 20), (90, -90, -90, 90), 1.0, 2.0), 22.0),
    ],
)
def test_resonances_match_ngsolve(channel, top):
    """None missed and none extra. The elements aim at 1e-4, and the reduction adds as much."""
    from benchmarks.peer import planar_resonances_ghz

    found = frequencies(channel, top)
    *exact, following = planar_resonances_ghz(geometry.outline(channel), len(found) + 1)
    assert found and following > top
    np.testing.assert_allclose(found, exact, rtol=3e-4)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_any_route_has_its_resonances_above_the_least_that_steering_assumes(seed):
    channel = random_route(seed)[1]
    cutoff = guide.cutoff_ghz(max(s.height_mm for s in channel.sections))
    found = spurious.spurious_modes(channel, None, (0.1 * cutoff, 1.4 * cutoff))
    assert (found.lowest_resonance_ghz or np.inf) > 0.75 * cutoff
