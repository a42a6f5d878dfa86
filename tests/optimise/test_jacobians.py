"""Each constraint's Jacobian against central differences of its own rows, on Table II.

The mesh changes a little between the two solves, and second derivatives come from the product of
local responses, which leaves out the coupling of close bends. The tolerances allow for each.
"""

from types import SimpleNamespace

import numpy as np
import pytest
from meander_cad.solver.field import Accuracy
from meander_cad.solver.geometry import Channel, Dimensions
from meander_cad.solver.guide import Walls
from meander_cad.solver.optimise import (
    Bounds,
    Dissipation,
    Evaluation,
    Samples,
    Variables,
    constraints,
)
from meander_cad.solver.power import Rating
from meander_cad.solver.requirement import NEPER_DB, Requirement, Stopband
from meander_cad.solver.synthesis import MachiningLimits

from tests.references import reference_channel

WANTED = Requirement("bandpass", (37.5, 42.5), 20.0, (Stopband((47.0, 50.0), 65.0),))
CHANNEL = reference_channel("table2_bandpass_milled")
SAMPLES = Samples.of(CHANNEL, WANTED)


def solved(step=0.0):
    p, direction = (
        CHANNEL.parameters,
        np.random.default_rng(0).standard_normal(len(CHANNEL.vector())),
    )
    direction[p.widths] = 0
    channel = CHANNEL.resized(CHANNEL.vector() + step * direction)
    frequencies = np.unique(SAMPLES.frequencies_ghz)
    return Evaluation(channel, SAMPLES, frequencies, Accuracy.NORMAL), direction


def power(environment):
    rating = Rating(100.0, environment)
    return lambda start: constraints.PowerLimit(start, rating, WANTED.passband_ghz, 0.0, 1.0)


def loss(start):
    return constraints.LossLimit(Dissipation(start, Walls(3.5e7), Accuracy.NORMAL), 1.0, 1.0)


def yields(start):
    return constraints.Yield(start, (0.02, "independent"), 2.0, (1, 0), None, symmetric=True)


@pytest.mark.parametrize(
    ("make", "within"),
    [
        pytest.param(lambda start: constraints.Mask(1.0, 1.0), 0.01, id="mask"),
        pytest.param(loss, 0.1, id="loss"),
        pytest.param(yields, 0.1, id="yield"),
        pytest.param(power("air"), 0.1, id="air"),
        pytest.param(power("vacuum"), 0.1, id="vacuum"),
    ],
)
def test_the_jacobian_agrees_with_differences(make, within):
    start, direction = solved()
    constraint = make(start)
    up, down = (constraint.rows(solved(step)[0]).values for step in (1e-5, -1e-5))
    expected = (up - down) / 2e-5
    error = constraint.rows(start).jacobian @ direction - expected
    assert np.linalg.norm(error) < within * np.linalg.norm(expected)


@pytest.mark.parametrize("environment", ["air", "vacuum"])
def test_the_least_row_of_power_is_the_verdicts_margin(environment):
    start, _ = solved()
    headroom = Rating(100.0, environment).headroom(CHANNEL, WANTED.passband_ghz)
    assert power(environment)(start).rows(start).least == pytest.approx(min(headroom.values()))


def test_the_least_row_of_the_mask_is_the_verdicts_margin_less_that_asked():
    """The rows bound |S11/S21| and not |S11|, which differ by about 0.04 dB at 20 dB."""
    start, _ = solved()
    margins = WANTED.margins(SAMPLES.frequencies_ghz, start.at(SAMPLES.frequencies_ghz)[0])
    least_db = NEPER_DB * constraints.Mask(1.5, 1.0).rows(start).least
    assert least_db == pytest.approx(min(m.margin_db for m in margins) - 1.5, abs=0.05)


def test_the_variables_jacobian_agrees_with_differences():
    """Every dimension is at most quadratic in x, so central differences are exact."""
    bounds = Bounds(MachiningLimits(0.1, 0.2, 0.1), 4.0, (4.5, 4.8))
    variables = Variables(CHANNEL, bounds, 1.5)
    x, step = variables.start, 1e-3 * np.random.default_rng(0).standard_normal(len(variables.start))
    up, down = (variables.at(x + each)[0].vector() for each in (step, -step))
    assert variables.at(x)[1] @ step == pytest.approx((up - down) / 2, abs=1e-12)


def test_lower_heights_raise_a_resonance_as_its_row_says():
    """The row takes one power of the height for any cavity, which is good to a fifth here."""
    flats = angles = (0.0, 0.0)
    start, lower = (
        Channel.of(Dimensions(19.05, (3.0, height, 3.0), (9.0, 20.0, 9.0), flats, flats, angles))
        for height in (9.0, 8.8)
    )
    wanted = Requirement("lowpass", (10.7, 11.7), 20.0, (Stopband((14.0, 18.5), 30.0),))
    before, after = (constraints.Resonances(each, wanted, 1.0) for each in (start, lower))
    at_start, at_lower = (SimpleNamespace(channel=c, vector=c.vector()) for c in (start, lower))
    true = after.rows(at_lower).least - before.rows(at_start).least
    predicted = before.rows(at_lower).least - before.rows(at_start).least
    assert not before.clear and predicted == pytest.approx(true, rel=0.2)
