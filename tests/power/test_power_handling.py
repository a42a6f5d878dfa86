"""Fields per watt and the parallel-plate bound, against closed forms and conservation."""

import numpy as np
import pytest
from meander_cad.solver.power.driven import Driven
from meander_cad.solver.power.emission import CHARGE_TO_MASS, resonance_line_v, speed
from scipy.integrate import solve_ivp

from meander_cad.solver import errors, geometry, guide, power, response
from tests.housing.sample_channels import ported, random_route, reference


def line(heights, lengths, width=19.05):
    zeros = (0.0,) * (len(heights) - 1)
    return geometry.Channel.of(geometry.Dimensions(width, heights, lengths, zeros, zeros, zeros))


def wave_v(frequency, width, height):
    """The peak voltage of a 1 W wave, from P = a·b·E²/(4·Z)."""
    impedance = guide.FREE_SPACE_OHM * guide.wavenumber(frequency)
    return np.sqrt(4 * impedance / guide.phase_constant(frequency, width) * height / width)


def test_a_plain_guide_has_the_closed_form():
    found = power.power_handling(line((9.525, 9.5251), (10.0, 10.0)), (10.0, 15.0))
    exact = wave_v(np.array(found.frequencies_ghz), 19.05, 9.525)
    np.testing.assert_allclose(found.voltages_v, exact, rtol=5e-5)
    np.testing.assert_allclose(found.fields_v_per_mm, exact / 9.525, rtol=2e-3)
    assert found.air_breakdown_w == pytest.approx((3000 * 9.525 / exact[0]) ** 2, rel=4e-3)
    assert found.peak_at_ghz == 10.0


@pytest.mark.parametrize("steps", [(), ((16.0, 5.0, 30.0), (19.05, 9.525, 5.0))])
def test_the_standing_wave_in_a_lead_follows_from_s(steps):
    """|V| peaks at (1 + |Γ|)·|a| and carries (1 − |Γ|²)·|a|², with or without steps in width.

    So the two ends of the standing wave multiply to the power that gets through. The quick model
    of a transformer is good to about 1%.
    """
    channel = ported(line((4.0, 2.0, 6.0), (60.0, 7.0, 60.0), 15.0), *steps)
    driven = Driven(channel, np.array([12.0]))
    through = abs(response.channel_response(channel, [12.0])[0, 1, 0]) ** 2
    samples, voltages = driven.samples(21), driven.gap_voltages()[:, 0]
    x = samples.points_mm[:, 0] - driven.origin.real
    for section, height, (low, high) in ((0, 4.0, (0, 45)), (2, 6.0, (85, 127))):
        size = height * abs(samples.electric_v_per_mm[0, (x > low) & (x < high), 1])
        assert voltages[section] == pytest.approx(size.max(), rel=3e-3)
        assert size.max() * size.min() == pytest.approx(
            through * wave_v(12.0, 15.0, height) ** 2, rel=0.02
        )


def test_table_4_is_worst_in_its_narrowest_gaps_at_the_top_of_the_band():
    """The paper says that its fields peak at 11.7 GHz."""
    found = power.power_handling(reference("table4_lowpass_milled"), (10.7, 11.7))
    assert found.peak_at_ghz == pytest.approx(11.7)
    assert found.multipactor_gap.gap_mm == 3.224
    mean = max(gap.voltage_v / gap.gap_mm for gap in found.gaps)
    assert mean < found.peak_field_v_per_mm < 1.5 * mean


@pytest.mark.parametrize("seed", [0, 2, 3])
def test_no_corner_of_any_route_is_read_at_its_singularity(seed):
    """A point on a corner would read three times the gap's field or more."""
    channel = random_route(seed)[1]
    cutoff = guide.cutoff_ghz(channel.dimensions.width_mm)
    found = power.power_handling(channel, (1.3 * cutoff, 1.3 * cutoff))
    assert 0.9 < found.peak_field_v_per_mm / max(g.voltage_v / g.gap_mm for g in found.gaps) < 1.7


def test_the_least_gap_for_a_power_in_air_has_the_closed_form():
    """The voltage goes as the root of the height, and the heights tried are 3.2% apart."""
    allowed_v_per_mm = power.allowed_voltage_v(1.0, 10.0, "air")
    exact = 1e5 * (wave_v(10.0, 19.05, 1.0) / allowed_v_per_mm) ** 2
    assert power.Rating(1e5).least_gap_mm(19.05, (10.0, 12.0)) == pytest.approx(exact, rel=0.032)


def test_below_cut_off_is_refused():
    with pytest.raises(errors.InputError, match=r"cut-off of 7\.869"):
        power.power_handling(line((9.0, 8.0), (5.0, 5.0)), (7.0, 11.0))


@pytest.mark.parametrize("order", [1, 3, 9])
def test_the_bound_touches_each_classical_resonance_zone(order):
    """Crossing in n half cycles takes V = (m/e)·ωd·(ωd − nπ·v₀)/(nπ·cos φ + 2·sin φ).

    Where that zone meets the bound, Newton's law must bring an electron across in time and at the
    first crossover. Elsewhere in it, no electron that fast needs less than the bound.
    """
    v0, v1 = speed(power.SILVER.secondary_ev), speed(30.0)
    omega = order * np.pi * (v0 + v1) / 2  # for a gap of 1 mm
    bound = resonance_line_v(omega / (2 * np.pi), power.SILVER)
    flight = solve_ivp(
        lambda t, y: [y[1], CHARGE_TO_MASS * bound * np.sin(omega * t)],
        (0, order * np.pi / omega),
        [0, v0],
        rtol=1e-10,
        atol=1e-12,
    )
    np.testing.assert_allclose(flight.y[:, -1], [1.0, v1], rtol=1e-7)
    w, phase = omega * np.linspace(0.9, 2, 111)[:, None], np.linspace(0, 1.5, 200)
    volts = w * (w - order * np.pi * v0) / (order * np.pi * np.cos(phase) + 2 * np.sin(phase))
    fast = v0 + 2 * volts * np.cos(phase) / w >= v1
    ratio = volts / CHARGE_TO_MASS / resonance_line_v(w / (2 * np.pi), power.SILVER)
    assert ratio[fast].min() == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    "metal", [power.SILVER, power.COPPER, power.EmissionCurve(1.2, 90, 400, 0.2)]
)
def test_the_emission_curve_passes_through_its_figures(metal):
    at = metal.yield_at([0.0, metal.first_crossover_ev, metal.peak_energy_ev])
    np.testing.assert_allclose(at, [metal.low_energy_yield, 1, metal.max_yield], rtol=1e-9)
    assert metal.yield_at(np.linspace(0, 5000, 5001)).max() <= metal.max_yield + 1e-12


def test_borrowed_figures_say_so_and_impossible_ones_are_refused():
    assert power.emission_of("copper") == power.COPPER
    assert (power.COPPER.first_crossover_ev, power.COPPER.max_yield) == (19, 2.48)
    assert "for tracking, copper's yields" in power.emission_of("gold").source
    assert power.emission_of("brass").source.endswith("since there are none for brass")
    with pytest.raises(errors.InputError, match="max_yield above"):
        power.EmissionCurve(0.9, 30.0, 165.0)
