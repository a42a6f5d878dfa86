"""The fit's own arithmetic, on a part small enough for the quick tests.

The data here come from the product's solver, so these show nothing about that solver's accuracy.
"""

import numpy as np
import pytest
from meander_cad.solver.diagnosis import Series, compensated, diagnose
from meander_cad.solver.diagnosis.part import systematic_effects

from meander_cad.solver import geometry, guide, response
from tests.diagnosis.bench import noise

CAVITY = geometry.Channel.of(
    geometry.Dimensions(4.65, (0.5, 2.0, 0.5), (3.0, 5.0, 3.0), (0.2, 0.2), (0.2, 0.2), (90, -90))
)
GHZ = np.linspace(36, 44, 41)
METAL = guide.Walls(3.6e7)


def fitted(s, uncertainty):
    s = s + 0.01 * noise(s.shape, np.random.default_rng(0))
    series = [Series(term, GHZ, s[:, *term], 4.65) for term in ((0, 0), (1, 0))]
    return diagnose(CAVITY, METAL, series, uncertainty)


def test_twice_the_loss_is_a_quarter_of_the_conductivity():
    found = fitted(response.channel_response(CAVITY, GHZ, guide.Walls(0.9e7)), 1e-4)
    assert found.systematic[3].value == pytest.approx(0.9e7, rel=0.1)


def test_a_misfit_beyond_the_uncertainty_names_no_cause():
    """A ripple of 0.5% in S21 is 0.002 r.m.s., and no single point strays far enough to tell."""
    s = response.channel_response(CAVITY, GHZ, METAL)
    s[:, 1, 0] *= 1 + 0.005 * np.sin(3 * GHZ)
    found = fitted(s, 1e-3)
    assert "r.m.s. in S, but the measurement's uncertainty is 0.001" in found.unexplained
    assert found.systematic == ()


def test_the_same_errors_turn_the_compensated_drawing_into_the_part():
    """The drawing is rounded to 0.1 µm."""
    drawn = compensated(CAVITY, 0.02, -0.03)
    assert drawn.dimensions.width_mm == pytest.approx(4.68)
    assert drawn.dimensions.heights_mm == pytest.approx((0.46, 1.96, 0.46))
    milled = drawn.vector() + np.array([0.02, -0.03]) @ systematic_effects(drawn)
    assert milled == pytest.approx(CAVITY.vector(), abs=1e-3)
