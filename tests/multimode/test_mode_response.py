"""The multimode solver against closed forms, conservation, and the solvers that it extends."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from meander_cad.solver.errors import InputError
from meander_cad.solver.field import Accuracy, sweep
from meander_cad.solver.geometry import Bend, Channel
from meander_cad.solver.guide import cutoff_ghz, wavenumber
from meander_cad.solver.multimode import MOST_MODES, propagating_modes, te10_response
from meander_cad.solver.response import channel_response, channel_sensitivity, face_fields
from meander_cad.solver.transformer import transformer_response

from tests.mixed_channels import (
    ALUMINIUM,
    CUT_OFF,
    IRISES,
    PORT,
    TALL,
    TWO_RUNS,
    chain,
    mode_response,
)
from tests.references import reference_channel, short_lead_channel


def test_wr75_carries_the_modes_that_its_cutoffs_give():
    names = [mode.name for mode in propagating_modes(19.05, 9.525, 24)]
    assert names == ["TE10", "TE20", "TE01", "TE11", "TM11", "TE21", "TM21", "TE30"]


@pytest.mark.parametrize("pieces", [1, 2])
def test_plain_guide_attenuates_each_mode_as_the_textbook_says(pieces):
    """The power-loss formulas for TEmn and TMmn.

    Two pieces make a planar run, which leaves out what the walls pass between its two families.
    That moves loss between a TE mode and its TM partner, and keeps their sum.
    """
    ours, textbook = Counter(), Counter()
    a, b, length, f = 19.05, 9.525, 100.0, 28.0
    found = mode_response(chain(0, *[(a, b, length / pieces)] * pieces), [f], ALUMINIUM)
    for mode, passed in zip(found.modes[0], found.transmission[0].diagonal(), strict=True):
        m, n, ratio = mode.across, mode.up, (mode.cutoff_ghz / f) ** 2
        if mode.tm:
            shape = (m**2 * b**3 + n**2 * a**3) / (m**2 * b**2 * a + n**2 * a**3)
        else:
            on_n = 1 if n else 0.5
            mixed = b / a * (m**2 * a * b + n**2 * a**2) / (m**2 * b**2 + n**2 * a**2)
            shape = (1 + b / a) * ratio + (1 - ratio) * mixed
            if not m * n:
                shape = (on_n * (1 + 2 * b / a * ratio)) if m else (b / a / 2 + ratio)
        alpha = 2 * ALUMINIUM.impedance(f).real * shape / (b * np.sqrt(1 - ratio))
        key = (m, n) if pieces > 1 else mode.name
        ours[key] -= np.log(abs(passed))
        textbook[key] += alpha * length
    assert ours == pytest.approx(textbook, rel=0.03 if pieces > 1 else 0.002)


@pytest.mark.parametrize("channel", [TWO_RUNS, CUT_OFF, IRISES, TALL])
def test_power_is_conserved_and_s_is_symmetric(channel):
    found = mode_response(channel, [12.0, 19.0, 25.0], None, Accuracy.DRAFT)
    cutoffs = np.array([mode.cutoff_ghz for modes in found.modes for mode in modes])
    live = (cutoffs < found.frequencies_ghz[:, None])[:, None] * np.eye(len(cutoffs))
    assert abs(found.s.conj().mT @ found.s - live).max() < 1e-8
    assert abs(found.s - found.s.mT).max() < 1e-8


def test_one_width_agrees_with_the_planar_solver_for_te10_and_te20():
    """TE20 sees the outline that TE10 would at half the width. Both share the junctions' meshes."""
    channel, f = reference_channel("table4_lowpass_milled"), np.linspace(16.2, 19, 5)
    found = mode_response(channel, f)
    for index, share in ((0, 1.0), (1, 0.5)):
        d = replace(channel.dimensions, width_mm=share * 19.05)
        places = np.array([index, len(found.modes[0]) + index])
        own = found.s[:, places[:, None], places]
        assert abs(abs(own) - abs(sweep(d, channel.cutter_radius_mm, f))).max() < 3e-4


def test_wall_loss_agrees_with_the_planar_solver():
    """The local loss fades toward cut-off, which costs 2% at the foot of the band."""
    channel, f = reference_channel("table4_lowpass_milled"), np.linspace(10.7, 14, 6)
    lost = [
        1 - (abs(solve(channel, f, ALUMINIUM, Accuracy.FINE)[:, :, 0]) ** 2).sum(axis=1)
        for solve in (te10_response, channel_response)
    ]
    assert lost[0] == pytest.approx(lost[1], rel=0.03)


def test_steps_in_line_agree_with_the_transformer_solver():
    f = np.array([11.0, 13.0, 14.5])
    whole = transformer_response(IRISES.sections[0], IRISES.sections, 1.0, f)
    assert abs(channel_response(IRISES, f) - whole).max() < 0.01


def test_a_run_below_cutoff_attenuates_by_its_closed_form():
    f = np.array([10.7, 12.75])
    longer = [CUT_OFF.with_lengths({3: length}) for length in (40.0, 60.0)]
    short, long = (abs(channel_response(channel, f)[:, 1, 0]) for channel in longer)
    decay = np.sqrt((np.pi / 10.85) ** 2 - wavenumber(f) ** 2)
    assert np.log(short / long) == pytest.approx(20 * decay, rel=1e-4)


@pytest.mark.parametrize("walls", [None, ALUMINIUM])
def test_nothing_happens_at_a_runs_cutoff(walls):
    """The two families' poles cancel there, so S and the loss lie on a line through it."""
    f = cutoff_ghz(10.85) * (1 + np.array([-2e-4, -1e-6, 0, 1e-5, 2e-4]))
    s = channel_response(CUT_OFF, f, walls, Accuracy.DRAFT)
    line = s[0] + (s[-1] - s[0]) * ((f - f[0]) / (f[-1] - f[0]))[:, None, None]
    assert abs(s - line).max() < 2e-4


@pytest.mark.parametrize("channel", [short_lead_channel(), TWO_RUNS])
def test_nothing_passes_below_the_ports_cutoff(channel):
    f = np.array([5.0, cutoff_ghz(19.05), 11.0])
    s, by = channel_sensitivity(channel, f, Accuracy.DRAFT)
    assert (s[:2] == -np.eye(2)).all()
    assert not by[:, :2].any()
    assert channel_response(channel, f)[2] == pytest.approx(channel_response(channel, [11.0])[0])


def test_a_narrow_filter_of_one_width_is_solved_on_both_sides_of_its_cutoff():
    sections = (PORT, (12, 4, 14), Bend(90, 1, 1), (12, 4, 3), Bend(-90, 1, 1), (12, 4, 14), PORT)
    whole = chain(0.5, *sections)
    with_transformers = Channel(whole.sections, whole.joints, 0.5, (1, 1))
    f = np.array([10.0, 12.45, 12.55, 14.0])
    assert abs(channel_response(with_transformers, f) - channel_response(whole, f)).max() < 0.003


def test_the_field_at_the_faces_agrees_with_that_of_one_width():
    """A width changed by a micrometre sends the same part to the other solver."""
    channel = short_lead_channel().with_lengths({0: 4.0, -1: 4.0})
    first, *rest = channel.sections
    split = (replace(first, width_mm=19.051, length_mm=1.0), replace(first, length_mm=3.0), *rest)
    mixed = Channel(split, (TWO_RUNS.joints[0], *channel.joints), channel.cutter_radius_mm)
    for one, other in zip(*(face_fields(c, (10.7, 11.7)) for c in (channel, mixed)), strict=True):
        assert other.evanescent_db == pytest.approx(one.evanescent_db, abs=0.3)


def test_too_many_modes_are_refused_with_the_highest_frequency_that_is_not():
    with pytest.raises(
        InputError, match=r"reaches 1e\+06 GHz, but above 5\d.* 40 modes"
    ) as refusal:
        mode_response(TWO_RUNS, [11, 1e6])
    allowed = float(str(refusal.value).split("End it at ")[1].split()[0])
    counts = [len(propagating_modes(19.05, 9.525, f)) for f in (allowed, 1.003 * allowed)]
    assert counts[0] <= MOST_MODES < counts[1]
