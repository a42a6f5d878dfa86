"""The worst transmission in any mode, against brute force; and tolerance studies that use it."""

import numpy as np
import pytest
from meander_cad.solver.field import Accuracy
from meander_cad.solver.geometry import Channel, Section, Step
from meander_cad.solver.multimode import mode_survey
from meander_cad.solver.requirement import Requirement, Stopband, loss_db
from meander_cad.solver.response import assess, channel_response, channel_sensitivity
from meander_cad.solver.tolerance import Product, estimate_yield, forecast_yield
from meander_cad.solver.tolerance.machining import error_sources

from tests.mixed_channels import ALUMINIUM, CAVITY, CUT_OFF, TWO_RUNS, mode_response
from tests.references import reference_channel


@pytest.mark.parametrize("low_ghz", [9.0, 9.01, 9.02])
def test_a_spike_is_found_wherever_it_falls_between_the_samples(low_ghz):
    found = mode_survey(CAVITY, (low_ghz, 13.0), ALUMINIUM, Accuracy.DRAFT)
    at = found.frequencies_ghz[found.worst.argmax()]
    close = np.r_[low_ghz, at + np.linspace(-0.004, 0.004, 161), 13.0]
    brute = mode_response(CAVITY, close, ALUMINIUM, Accuracy.DRAFT).worst
    assert brute.max() > 10 * brute[[0, -1]].max()
    assert loss_db(found.worst.max()) == pytest.approx(loss_db(brute.max()), abs=0.1)


def test_only_a_limit_on_all_modes_sees_te20_pass_a_low_pass():
    channel = reference_channel("table4_lowpass_milled")
    bands = tuple(Stopband((15.5, 17.0), 10.0, modes) for modes in ("TE10", "all"))
    wanted = Requirement("lowpass", (10.7, 11.7), 10.0, bands)
    _, te10, every = assess(channel, wanted, ALUMINIUM, Accuracy.DRAFT)
    assert te10.margin_db > 0
    assert every.achieved_db < 1
    assert every.between == ("TE20", "TE20")


@pytest.mark.parametrize(("channel", "f"), [(TWO_RUNS, [11.0, 12.0]), (CUT_OFF, [14.0, 14.5])])
def test_the_product_follows_parts_of_several_widths(channel, f):
    """It is exact to first order, and second order is a few per cent of that at ±30 µm."""
    f, sources = np.array(f), error_sources(channel, "mill")
    errors = np.random.default_rng(1).uniform(-0.03, 0.03, (6, len(sources.names)))
    changes = errors @ sources.effects
    product = Product(channel, f, *channel_sensitivity(channel, f))
    parts = [channel.resized(channel.vector() + change) for change in changes]
    s = np.array([channel_response(part, f, None, Accuracy.NORMAL) for part in parts])
    true = s[..., 0, 0] / s[..., 1, 0]
    assert abs(product.ratios(changes) - true).max() < 0.05 * abs(product.column[0] - true).max()


@pytest.mark.slow
def test_the_yield_under_a_spike_is_that_of_full_sweeps():
    """The limit is set at the nominal spike, so that errors decide each part."""
    level = float(loss_db(mode_survey(CAVITY, (11.0, 12.5), ALUMINIUM, Accuracy.DRAFT).worst.max()))
    stopbands = (Stopband((5.0, 12.5), level, "all"),)
    wanted = Requirement("highpass", (23.0, 23.2), 0.01, stopbands)
    quick, full = (
        estimate_yield(CAVITY, wanted, 0.05, samples=24, walls=ALUMINIUM, shortcut=shortcut)
        for shortcut in (True, False)
    )
    assert 4 < full.passed < 20
    assert abs(quick.passed - full.passed) <= 1


@pytest.mark.slow
def test_a_limit_on_loss_near_cutoff_is_judged_as_by_full_solves():
    """There the loss hangs on the width, which the linear prediction leaves out."""
    narrow, port = Section(10.9, 5.0, 30.0), Section(13.0, 5.0, 4.0)
    channel, band = Channel((port, narrow, port), (Step(), Step())), (14.2, 14.21)
    nominal_db = loss_db(channel_response(channel, band, ALUMINIUM)[:, 1, 0]).max()
    wanted = Requirement("highpass", band, 0.01, insertion_loss_db=float(nominal_db))
    quick, full = (
        estimate_yield(channel, wanted, 0.002, samples=100, walls=ALUMINIUM, shortcut=shortcut)
        for shortcut in (True, False)
    )
    assert 20 < full.passed < 80 and quick.passed == full.passed


@pytest.mark.slow
def test_a_te10_spike_before_a_cut_off_run_moves_with_errors_and_does_not_grow():
    """One band ends on the spike, where a sample then lies. Another is wholly cut off."""
    found = mode_survey(CAVITY, (11.0, 12.5), ALUMINIUM, Accuracy.DRAFT)
    at, level = found.frequencies_ghz[found.worst.argmax()], float(loss_db(found.worst.max()))
    bands = Stopband((5.0, 7.0), 40), Stopband((11.0, at), level - 3), Stopband((24, 24.1), 0.001)
    wanted = Requirement("bandpass", (23.0, 23.2), 0.01, bands)
    study = estimate_yield(CAVITY, wanted, 0.05, samples=100, walls=ALUMINIUM)
    assert [failures.limit for failures in study.failures] == list(wanted.limits)
    assert [failures.count for failures in study.failures[1:3]] == [0, 0]
    assert (
        forecast_yield(CAVITY, wanted, ALUMINIUM, 0.05, "mill", 0.9, 100, Accuracy.DRAFT).share == 1
    )
