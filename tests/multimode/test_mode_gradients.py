"""Derivatives against central differences of the same solver.

The tolerance is that of the planar solver's own: a junction's basis is held while it moves.
"""

import numpy as np
import pytest
from meander_cad.solver.field import Accuracy
from meander_cad.solver.guide import Walls
from meander_cad.solver.multimode import transmission_peaks
from meander_cad.solver.response import channel_response, channel_sensitivity

from tests.mixed_channels import CAVITY, CUT_OFF, IRISES, TALL, TWO_RUNS, transmission_sensitivity

STEP_MM = 1e-5


def directions(channel):
    """A random move in each kind of dimension. The sections of a run keep one width."""
    rng, p = np.random.default_rng(0), channel.parameters
    moves = np.zeros((4, p.size))
    for run in channel.runs:
        moves[0, p.widths[run]] = rng.uniform(0.5, 1) * rng.choice([-1, 1])
    for move, group in zip(moves[1:], (p.heights, p.lengths, p.flats), strict=True):
        move[group] = rng.normal(size=len(group))
    return moves[moves.any(axis=1)]


def difference(solve, channel, move, step=STEP_MM):
    after, before = (solve(channel.resized(channel.vector() + x * move)) for x in (step, -step))
    return (after - before) / (2 * step)


@pytest.mark.parametrize("channel", [TWO_RUNS, CUT_OFF, IRISES, TALL])
def test_te10(channel):
    f = np.array([11.0, 13.9, 19.0])
    s, by = channel_sensitivity(channel, f)
    assert s == pytest.approx(channel_response(channel, f, None, Accuracy.NORMAL), abs=1e-9)
    for move in directions(channel):
        found = difference(lambda c: channel_response(c, f, None, Accuracy.NORMAL), channel, move)
        assert abs(np.tensordot(move, by, 1) - found).max() < 0.01 * abs(found).max()


@pytest.mark.parametrize("walls", [None, Walls(2.5e7)])
def test_the_greatest_transmissions_of_both_symmetries(walls):
    f = np.array([14.0, 18.5, 24.5])
    s, by = transmission_sensitivity(TALL, f, walls, count=3)
    assert (s != 0).sum(axis=2).tolist() == [[1, 0], [3, 3], [3, 3]]
    for move in directions(TALL):
        found = difference(lambda c: transmission_sensitivity(c, f, walls, count=3)[0], TALL, move)
        assert abs(np.tensordot(move, by, 1) - found).max() < 0.01 * abs(found).max()


def test_a_spikes_derivative_follows_it_as_it_moves():
    """A micrometre moves it by about its own width. The loss is held, which costs 0.3 dB a mm."""

    def peaks(channel):
        return transmission_peaks(channel, (11.0, 12.5), Walls(2.5e7))

    by = peaks(CAVITY).by_dimension[:, 0]
    for move in directions(CAVITY):
        found = difference(lambda c: peaks(c).rejection_db[0], CAVITY, move, 0.002)
        assert move @ by == pytest.approx(found, rel=0.05, abs=0.5)
