"""The field solver against references, closed forms and its own laws."""

from dataclasses import replace

import numpy as np
import pytest
from meander_cad.solver.field import Accuracy, sample_field, sweep
from meander_cad.solver.geometry import Dimensions, least_gap_mm
from meander_cad.solver.guide import FREE_SPACE_OHM, Walls, cutoff_ghz, phase_constant, wavenumber
from meander_cad.solver.requirement import loss_db
from meander_cad.solver.response import channel_response, transmission_zero_near

from tests.references import NAMES, changed, random_channel, reference_channel, reference_response

KU = np.array([9.0, 11.0, 13.0, 15.0])
ANY_ANGLE = (90, -90, 0, 45, -30, 10, -70)


def step(before, after, lengths=(0.0, 0.0)):
    return Dimensions(19.05, (before, after), lengths, (0.0,), (0.0,), (0.0,))


@pytest.mark.parametrize("accuracy", [Accuracy.NORMAL, Accuracy.FINE])
@pytest.mark.parametrize("name", NAMES)
def test_every_reference_at_every_frequency(name, accuracy):
    """The requirement is 2e-3; the references themselves are good to 1e-4 or better."""
    frequencies, expected = reference_response(name)
    found = channel_response(reference_channel(name), frequencies, accuracy=accuracy)
    assert abs(found - expected).max() < (1e-3 if accuracy is Accuracy.NORMAL else 3e-4)


@pytest.mark.parametrize("name", NAMES)
def test_transmission_is_right_down_to_minus_100_db(name):
    frequencies, expected = reference_response(name)
    found = channel_response(reference_channel(name), frequencies)[:, 1, 0]
    above = loss_db(expected[:, 1, 0]) < 105
    assert abs(found / expected[:, 1, 0] - 1)[above].max() < 5e-3  # 0.04 dB and 0.3°


@pytest.mark.parametrize("name", ["table2_bandpass_milled", "table4_lowpass"])
def test_each_accuracy_gains_on_the_last(name):
    """Each level adds a few functions a rung, so a steady factor is exponential convergence."""
    frequencies, expected = reference_response(name)
    channel = reference_channel(name)
    errors = [
        abs(channel_response(channel, frequencies, accuracy=a) - expected).max() for a in Accuracy
    ]
    assert errors[0] > 2.5 * errors[1] > 10 * errors[2]
    assert errors[3] < 1e-4


@pytest.mark.parametrize("seed", range(8))
def test_power_is_kept_and_the_reversed_channel_swaps_the_ports(seed):
    channel = random_channel(seed, ANY_ANGLE, order=3)
    d = channel.dimensions
    s = channel_response(channel, KU, accuracy=Accuracy.NORMAL)
    assert abs(s.conj().swapaxes(1, 2) @ s - np.eye(2)).max() < 1e-7
    assert abs(s[:, 0, 1] - s[:, 1, 0]).max() < 1e-9
    lists = d.heights_mm, d.lengths_mm, d.flats_out_mm, d.flats_in_mm, [-a for a in d.angles_deg]
    back = Dimensions(d.width_mm, *(tuple(values[::-1]) for values in lists))
    assert (
        abs(sweep(back, channel.cutter_radius_mm, KU, Accuracy.NORMAL)[:, ::-1, ::-1] - s).max()
        < 1e-6
    )


@pytest.mark.parametrize("name", ["table2_bandpass", "table4_lowpass_milled"])
def test_the_reduced_and_halved_sweep_equals_whole_direct_solves(name):
    channel, (frequencies, _) = reference_channel(name), reference_response(name)
    dense = np.linspace(frequencies[0], frequencies[-1], 1001)
    first, *rest = channel.dimensions.heights_mm
    lopsided = changed(channel, heights_mm=(first + 1e-11, *rest))
    direct = channel_response(lopsided, dense[::25])
    assert abs(channel_response(channel, dense)[::25] - direct).max() < 1e-5


@pytest.mark.parametrize("hair", [0.0, 1e-9], ids=["level", "meshed"])
@pytest.mark.parametrize("length", [0.0, 0.003, 40.0, 5000.0])
def test_a_plain_guide_only_delays(length, hair):
    d = Dimensions(
        19.05, (5.0, 5.0 + hair, 5.0), (0.0, length, 0.0), (0.0,) * 2, (0.0,) * 2, (0.0,) * 2
    )
    s = sweep(d, 0.0, KU)
    assert abs(s[:, 1, 0] - np.exp(-1j * phase_constant(KU, 19.05) * length)).max() < 1e-4
    assert abs(s[:, 0, 0]).max() < 1e-4


@pytest.mark.parametrize("ratio", [0.15, 0.4, 0.8])
def test_a_step_has_marcuvitzs_susceptance(ratio):
    """Waveguide Handbook, section 5.26, which claims 1%."""
    b, x = 9.0, 9.0 * phase_constant(KU, 19.05) / (2 * np.pi)
    q, c = (1 + ratio) / (1 - ratio), (4 * ratio / (1 - ratio**2)) ** 2
    roots = np.sqrt(1 - x**2), np.sqrt(1 - (ratio * x) ** 2)
    a = q ** (2 * ratio) * (1 + roots[0]) / (1 - roots[0]) - (1 + 3 * ratio**2) / (1 - ratio**2)
    a1 = q ** (2 / ratio) * (1 + roots[1]) / (1 - roots[1]) + (3 + ratio**2) / (1 - ratio**2)
    last = ((5 * ratio**2 - 1) / (1 - ratio**2) + 4 / 3 * ratio**2 * c / a) ** 2
    static = np.log((1 - ratio**2) / (4 * ratio) * q ** ((ratio + 1 / ratio) / 2))
    expected = (
        2
        * x
        * (static + 2 * (a + a1 + 2 * c) / (a * a1 - c**2) + (x / 4) ** 2 * last / q ** (4 * ratio))
    )
    reflection = sweep(step(b, ratio * b), 0.0, KU)[:, 0, 0]
    admittance = (1 - reflection) / (1 + reflection)
    assert reflection.real.max() < 0
    assert admittance.real == pytest.approx(1 / ratio, rel=1e-4)
    assert admittance.imag == pytest.approx(expected, rel=0.01)


def test_the_papers_bends_reflect_as_it_says():
    """Table II at f_π and Table III at f_c, as an independent solver gives them to three places."""
    for name, frequency, expected in (
        ("table2_bandpass", 39.781, [0.201, 0.469, 0.637, 0.704, 0.729, 0.739, 0.741]),
        ("table3_lowpass", 11.85, [0.115, 0.251, 0.378, 0.463, 0.505, 0.523]),
    ):
        d = reference_channel(name).dimensions
        for i, size in enumerate(expected):
            flats = d.flats_in_mm[i : i + 1], d.flats_out_mm[i : i + 1]
            alone = Dimensions(d.width_mm, d.heights_mm[i : i + 2], (0, 0), *flats, (90.0,))
            assert abs(sweep(alone, 0.0, [frequency])[0, 0, 0]) == pytest.approx(size, abs=7e-4)


@pytest.mark.parametrize("zero", [13, 14, 15])
def test_table_1_has_its_zeros(zero):
    found = transmission_zero_near(reference_channel(f"table1_zero_{zero}ghz"), zero, 0.5)
    assert found == pytest.approx(zero, abs=0.05)


@pytest.mark.parametrize(
    ("name", "band", "return_loss"),
    [
        ("table2_bandpass", (37.5, 42.5), 23.6),
        ("table2_bandpass_milled", (37.5, 42.5), 22.1),
        ("table4_lowpass", (10.7, 11.7), 16.1),
        ("table4_lowpass_milled", (10.7, 11.7), 15.3),
    ],
)
def test_the_papers_filters_have_the_independent_return_loss(name, band, return_loss):
    s = channel_response(reference_channel(name), np.linspace(*band, 501))
    assert loss_db(s[:, 0, 0]).min() == pytest.approx(return_loss, abs=0.1)


def test_a_misprint_explains_table_4():
    channel = reference_channel("table4_lowpass")
    lengths = [0.35 if i in (2, 10) else x for i, x in enumerate(channel.dimensions.lengths_mm)]
    s = channel_response(changed(channel, lengths_mm=tuple(lengths)), np.linspace(10.7, 11.7, 201))
    assert loss_db(s[:, 0, 0]).min() == pytest.approx(25.8, abs=0.5)


@pytest.mark.parametrize(
    ("lengths", "hair"),
    [((0.0, 1.0, 0.0), 0), ((3.0, 9.0, 2.0), 1e-9), ((1.0, 20_000.0, 1.0), 1e-9)],
)
def test_a_plain_guides_loss_is_the_closed_form(lengths, hair):
    """Pozar, Microwave Engineering, the TE10 conductor attenuation; the requirement is 1%."""
    a, b, k, beta = 19.05, 9.525, wavenumber(KU), phase_constant(KU, 19.05)
    resistance = np.sqrt(np.pi * KU * 1e9 * 4e-7 * np.pi / 3.5e7)
    alpha = resistance * (2 * b * np.pi**2 + a**3 * k**2) / (a**3 * b * beta * k * FREE_SPACE_OHM)
    d = Dimensions(a, (b, b + hair, b), lengths, (0.0,) * 2, (0.0,) * 2, (0.0,) * 2)
    s = sweep(d, 0.0, KU, Accuracy.NORMAL, Walls(3.5e7))
    assert -np.log(abs(s[:, 1, 0])) == pytest.approx(alpha * sum(lengths), rel=2e-3)


@pytest.mark.parametrize("lead", [0.0, 0.3, 8.0])
def test_lossy_leads_make_no_power_near_cut_off(lead):
    d = Dimensions(19.05, (6, 1, 4), (lead, 9, lead), (0.5, 0.5), (0.5, 0.5), (90, -90))
    frequencies = cutoff_ghz(19.05) * (1 + np.geomspace(0.01, 0.5, 40))
    s = sweep(d, 0.0, frequencies, Accuracy.FINE, Walls(1e7))
    assert np.linalg.svd(s, compute_uv=False).max() < 1


def test_the_ku_band_filter_loses_under_a_tenth_of_a_decibel_and_more_when_rough():
    """The paper measured under 0.1 dB in aluminium. Roughness at most doubles the loss."""
    channel, frequencies = reference_channel("table4_lowpass_milled"), np.linspace(10.7, 11.7, 101)
    smooth, rough = (
        1
        - (abs(channel_response(channel, frequencies, Walls(3.5e7, um))[:, :, 0]) ** 2).sum(axis=1)
        for um in (0.0, 20.0)
    )
    assert 0.02 < -10 * np.log10(1 - smooth.max()) < 0.1
    assert rough / smooth == pytest.approx(2, abs=0.03)


def test_the_sampled_field_of_a_plain_guide_carries_one_watt():
    """P = E²·a·b/(4Z), with the wave impedance Z = η·k/β."""
    found = sample_field(step(5.0, 5.0, (8.0, 8.0)), 0.0, [11.0])
    impedance = FREE_SPACE_OHM * wavenumber(11.0) / phase_constant(11.0, 19.05)
    size = np.linalg.norm(found.electric_v_per_mm[0], axis=1)
    assert np.median(size) == pytest.approx(np.sqrt(4 * impedance / (19.05 * 5)), rel=1e-3)


@pytest.mark.parametrize(
    ("rise", "length", "radius", "accuracy"),
    [(1e-7, 0.5, 0.3, "NORMAL"), (3e-5, 4, 1.4, "NORMAL"), (1e-4, 20, 0.3, "FINE")],
)
def test_a_milled_step_far_lower_than_the_cutter_reflects_no_more_than_its_height(
    rise, length, radius, accuracy
):
    """Its arc meets the wall at a cusp. Each of the two steps reflects half the relative rise."""
    d = Dimensions(19.05, (3, 3 * (1 + rise), 3), (1, length, 1), (0, 0), (0, 0), (0.0, 0.0))
    assert abs(sweep(d, radius, KU, Accuracy[accuracy])[:, 0, 0]).max() < rise + 1e-5


def test_tiny_changes_at_the_edges_of_the_geometry_change_little():
    """Where the mesh changes its form: no flat, no chamfer, no length, an arc at a plane."""
    base = reference_channel("table1_zero_14ghz")
    for radius, at, near in (
        (0.0, {"flats_in_mm": (0.0, 0.0)}, {"flats_in_mm": (1e-4, 1e-4)}),
        (0.0, {"flats_in_mm": (4.229, 2.0)}, {"flats_in_mm": (4.2289, 2.0)}),
        (0.0, {"lengths_mm": (0.0, 0.0, 0.0)}, {"lengths_mm": (0.0, 1e-5, 0.0)}),
        (1.0, {"flats_out_mm": (0.0, 0.0)}, {"flats_out_mm": (1e-4, 1e-4)}),
    ):
        pair = [replace(changed(base, **values), cutter_radius_mm=radius) for values in (at, near)]
        assert least_gap_mm(pair[0]) > 2 * radius
        assert abs(channel_response(pair[0], KU) - channel_response(pair[1], KU)).max() < 5e-4


@pytest.mark.parametrize(("skin_depths", "factor"), [(0.5, 1.2143), (2, 1.8875)])
def test_roughness_raises_the_resistance_by_hammerstads_factor(skin_depths, factor):
    """Copper's skin depth is 0.6609 µm at 10 GHz, and K = 1 + (2/π)·atan(1.4·(Δ/δ)²)."""
    smooth, rough = (Walls(5.8e7, um).impedance(10) for um in (0, 0.6609 * skin_depths))
    assert rough.real / smooth.real == pytest.approx(factor, abs=1e-4)
    assert rough.imag == pytest.approx(smooth.imag)
