"""Designs that vary the width: high-passes, every mode stopped, and no low-pass response."""

import numpy as np
import pytest

import meander_cad
from meander_cad.designing.specification import specification_for
from meander_cad.solver import field, geometry, guide, response, synthesis
from meander_cad.spec import parse_spec
from meander_cad.standards.waveguides import waveguide_named
from tests.designing.whole import amended, benchmark_case, example, is_in_line, saved
from tests.mixed_channels import mode_response

HARMONIC = example("ku_harmonic")


def wanted(spec):
    return specification_for(parse_spec(spec).as_new_design())


def windows_ghz(width_mm, edge_ghz):
    """Closed form: TEn0 passes from its cut-off until its β is that of TE10 at the edge."""
    cutoff = guide.cutoff_ghz(width_mm)
    return {n: (n * cutoff, np.sqrt(edge_ghz**2 + (n**2 - 1) * cutoff**2)) for n in (2, 3, 4)}


def test_the_windows_of_two_runs_do_not_overlap():
    cover = synthesis.cover_for(wanted(HARMONIC))
    wide, narrow = (windows_ghz(a, cover.stopband.band_ghz[0]) for a in cover.widths_mm)
    assert cover.widths_mm[0] == 19.05 and cover.stopband.band_ghz[0] >= 13.75
    assert wide[2][1] < narrow[2][0] and narrow[2][1] < wide[4][0] and narrow[3][0] > 24


def test_one_width_is_taken_where_it_cuts_the_mode_off():
    cover = synthesis.cover_for(wanted(benchmark_case("wr90_te20", "widths")))
    (width,) = cover.widths_mm
    assert guide.cutoff_ghz(width, 2) > 14.5 and guide.cutoff_ghz(width) < 9


def test_a_given_width_leaves_a_window_open_at_the_cutoff_of_te20():
    assert synthesis.open_window_ghz(wanted(HARMONIC)) is None
    given = wanted(amended(HARMONIC, guide={"width_mm": 19.05}))
    assert synthesis.open_window_ghz(given) == pytest.approx(guide.cutoff_ghz(19.05, 2), rel=2e-3)


@pytest.mark.parametrize("waveguide", ["WR62", "WR15"])
def test_the_widest_filter_has_exactly_the_width_of_its_port(waveguide):
    """These are 15.7988 and 3.7592 mm wide. A width rounded to microns would leave a sliver."""
    port_mm = waveguide_named(waveguide).width_mm
    low, high, stop, top = (n * guide.cutoff_ghz(port_mm) for n in (1.4, 1.5, 1.9, 3.0))
    stopband = {"band_ghz": [stop, top], "rejection_db": 30, "modes": "all"}
    mask = {"kind": "bandpass", "passband_ghz": [low, high], "stopbands": [stopband]}
    spec = wanted({"filter": mask | {"return_loss_db": 20}, "ports": {"waveguide": waveguide}})
    tried = synthesis.kind_of(spec.requirement).prototypes(spec, port_mm / 20, 7, (port_mm,) * 2)
    assert {prototype.mapping.width_mm for prototype in tried} == {port_mm}
    assert synthesis.cover_for(spec).widths_mm[0] == port_mm


def test_the_model_of_lines_follows_the_full_wave_solver():
    """It leaves out the cutter and how steps disturb each other, and is only a start for tuning."""
    spec = wanted(example("ku_receive_reject"))
    channel = synthesis.cut_off_run(spec, spec.machining(4), 3, 0.75)
    frequencies = np.array([12.0, 12.75, 14.0, 14.25, 14.5])
    lines, by = response.line_sensitivity(channel, frequencies)
    full = response.channel_response(channel, frequencies, None, field.Accuracy.NORMAL)
    assert abs(abs(lines[2:, 0, 0]) - abs(full[2:, 0, 0])).max() < 0.1
    assert abs(np.log10(abs(lines[:2, 1, 0] / full[:2, 1, 0]))).max() < 1 / 20
    step = 1e-6 * np.random.default_rng(0).standard_normal(len(by))
    moved = response.line_sensitivity(channel.resized(channel.vector() + step), frequencies)[0]
    np.testing.assert_allclose(moved - lines, np.tensordot(step, by, 1), atol=1e-8)


@pytest.mark.parametrize(
    ("table", "keys", "named"),
    [
        ("prototype", {"order": 5}, r"\[prototype\]"),
        ("guide", {"width_mm": 11}, "guide.width_mm"),
        ("layout", {"turns": "compact"}, 'layout.turns.*"inline"'),
    ],
)
def test_a_high_pass_refuses_the_keys_of_a_meander(table, keys, named):
    with pytest.raises(meander_cad.InputError, match=named):
        meander_cad.design(amended(example("ku_receive_reject"), **{table: keys}))


def assert_meets(design):
    """On an even sweep of the saved file, which the designer's own surveys did not choose."""
    assert design.misses == ()
    file = saved(design)
    channel, requirement = file.channel(), file.requirement()
    frequencies = np.concatenate([np.linspace(*each.band_ghz, 41) for each in requirement.limits])
    s = response.channel_response(channel, frequencies, file.walls())
    assert min(m.margin_db for m in requirement.te10_part.margins(frequencies, s)) > 0
    assert geometry.outline(channel) and not channel.filter_has_one_width
    return channel


@pytest.mark.slow
def test_a_receive_reject_filter_is_a_short_folded_run_below_cutoff():
    design = meander_cad.design(example("ku_receive_reject"))
    channel = assert_meets(design)
    assert is_in_line(channel) and design.length_mm <= 50 and any(channel.angles_deg)
    assert 12.75 < guide.cutoff_ghz(min(channel.widths_mm)) < 14
    assert design.insertion_loss_db <= 0.2 and design.summary()["yield"]["yield"] >= 0.9
    assert design.solids().half_top.isValid()


@pytest.mark.slow
def test_a_high_pass_follows_its_route():
    spec = amended(benchmark_case("wr90_highpass_corner", "widths"), machining={"tolerance_mm": 0})
    port = geometry.ports(assert_meets(meander_cad.design(spec)))[1]
    assert port.outward == pytest.approx((0, 1)) and port.centre_mm == pytest.approx(
        (90, 50), abs=0.01
    )


@pytest.mark.slow
def test_a_cut_off_run_is_deepened_until_no_spike_gets_by(monkeypatch):
    """With no allowance for the resonances before it, the first run is too short."""
    monkeypatch.setattr("meander_cad.solver.search.cascade._FOR_RESONANCES_DB", -15.0)
    spec = amended(benchmark_case("wr90_bandpass_from_dc", "widths"), machining={"tolerance_mm": 0})
    said = []
    assert_meets(meander_cad.design(spec, progress=said.append))
    assert said.count("Designing the run that cuts off the lowest band") > 1


@pytest.mark.slow
def test_two_runs_stop_every_mode():
    spec = amended(HARMONIC, machining={"tolerance_mm": 0})
    design = meander_cad.design(spec)
    assert design.meets_spec and design.length_mm <= 90
    file = saved(design)
    assert is_in_line(file.channel())
    # Across both windows of TE20, which a filter of one width passes at 0 dB.
    swept = mode_response(
        file.channel(), np.linspace(15.8, 23, 37), file.walls(), field.Accuracy.NORMAL
    )
    assert swept.worst.max() < 10 ** (-50 / 20)
