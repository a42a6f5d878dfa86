"""Both shortcuts of a long sweep against direct solves of the same chain."""

from dataclasses import replace
from importlib import import_module

import numpy as np
import pytest
from meander_cad.solver.field import Accuracy, interpolation, sweep
from meander_cad.solver.field.cascade import solve_chain
from meander_cad.solver.field.interpolation import interpolated
from meander_cad.solver.field.model import Model
from meander_cad.solver.geometry import Dimensions
from meander_cad.solver.guide import Walls

from tests.references import random_channel, reference_channel


def direct(model, frequencies):
    solved = solve_chain(model.chain(frequencies), with_fields=False)
    return model.scattering(frequencies, solved.impedance)[0]


@pytest.mark.parametrize("walls", [None, Walls(3e7)], ids=["lossless", "lossy"])
@pytest.mark.parametrize("seed", range(4))
def test_interpolation_of_random_channels(seed, walls):
    """The series converge geometrically, so they leave far less than the mesh's 1e-4."""
    channel, frequencies = random_channel(seed, (90, -90, 0, 45)), np.linspace(10, 13, 90)
    model = Model(channel.dimensions, channel.cutter_radius_mm, 13, Accuracy.DRAFT, walls)
    s, doubtful = interpolated(model, frequencies)
    assert not doubtful.any()
    assert abs(s - direct(model, frequencies)).max() < 1e-6


def test_interpolation_finds_a_resonance_far_narrower_than_its_samples():
    """A cavity between quarter waves of low guide passes 6 MHz of a band of 3000."""
    heights, lengths = (9, 0.3, 9, 0.3, 9), (1, 9.7, 19.5, 9.7, 1)
    d = Dimensions(19.05, heights, lengths, (0.3,) * 4, (0.3,) * 4, (0.0,) * 4)
    model, frequencies = Model(d, 0.0, 12.5, Accuracy.DRAFT), np.linspace(9.5, 12.5, 1501)
    s, doubtful = interpolated(model, frequencies)
    passing = abs(s[:, 1, 0]) > 0.5**0.5
    assert 0 < passing.sum() < 5
    assert abs(s - direct(model, frequencies))[~doubtful | passing].max() < 1e-4


@pytest.mark.parametrize("walls", [None, Walls(3e7)], ids=["lossless", "lossy"])
def test_a_chain_too_long_to_interpolate_is_projected(walls):
    table = reference_channel("table2_bandpass").dimensions
    lengths = tuple(
        length + 60 * (i == 3) + 200 * (i == 6) for i, length in enumerate(table.lengths_mm)
    )
    d = replace(table, lengths_mm=lengths)
    model, frequencies = Model(d, 0.0, 51, Accuracy.NORMAL, walls), np.linspace(34, 51, 401)
    assert interpolated(model, frequencies) is None
    s = sweep(d, 0.0, frequencies, Accuracy.NORMAL, walls)
    assert abs(s[::5] - direct(model, frequencies[::5])).max() < 2e-4


@pytest.mark.parametrize("walls", [None, Walls(3e7)], ids=["lossless", "lossy"])
@pytest.mark.parametrize(
    ("name", "band"), [("table2_bandpass", (36, 51)), ("table4_lowpass", (10, 17))]
)
def test_a_symmetric_filter_is_interpolated_down_to_its_deepest_stopband(name, band, walls):
    """Its transmission is the difference of two series, so this is a share of that, not of 1."""
    model = Model(reference_channel(name).dimensions, 0.0, band[1], Accuracy.DRAFT, walls)
    frequencies = np.linspace(*band, 151)
    s, doubtful = interpolated(model, frequencies)
    exact = direct(model, frequencies)
    assert model.halved and doubtful.sum() < 10 and abs(exact[:, 1, 0]).min() < 1e-4
    assert abs(s - exact).max() < 1e-4
    assert (abs(s - exact) < 0.01 * abs(exact) + 3e-8)[~doubtful].all()


def test_series_that_are_too_short_are_doubted_wherever_they_are_wrong(monkeypatch):
    impedances = interpolation._impedances
    monkeypatch.setattr(interpolation, "_impedances", lambda m, beta, _: impedances(m, beta, 26))
    monkeypatch.setattr(interpolation, "_MOST_DOUBTFUL", 1000)
    model = Model(reference_channel("table2_bandpass").dimensions, 0.0, 51, Accuracy.DRAFT)
    frequencies = np.linspace(33, 51, 151)
    s, doubtful = interpolated(model, frequencies)
    wrong = ~model.agree(direct(model, frequencies), s)
    assert wrong.sum() > 10 and doubtful[wrong].all()


def test_a_projection_from_too_few_fields_is_caught_and_its_band_halved(monkeypatch):
    module = import_module("meander_cad.solver.field.sweep")
    monkeypatch.setattr(module, "interpolated", lambda *_: None)
    monkeypatch.setattr(module, "_SNAPSHOTS", 2)
    d, frequencies = random_channel(1).dimensions, np.linspace(9, 17, 120)
    s = sweep(d, 0.0, frequencies, Accuracy.FINE)
    assert abs(s - direct(Model(d, 0.0, 17, Accuracy.FINE), frequencies)).max() < 2e-5
