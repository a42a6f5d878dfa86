"""The 3-D solver against closed forms and 2-D elements, and the transformer model against it."""

import numpy as np
import pytest

from benchmarks.peer import planar_response
from benchmarks.peer.spatial import solid_response
from meander_cad.solver import geometry, guide, response, transformer

pytestmark = pytest.mark.slow
Section = geometry.Section


def with_lead(s, start, frequencies):
    delay = np.exp(
        -1j * np.outer(guide.phase_constant(frequencies, start.width_mm), [1, 0]) * start.length_mm
    )
    return s * delay[:, :, None] * delay[:, None, :]


def test_wall_loss_of_a_straight_guide(straight_run, write_air):
    """The closed form is first order in Zs, which is 1e-4 here; the mesh leaves under 1%."""
    outline, walls = straight_run(Section(19.05, 9.525, 60), (), 0), guide.Walls(1.5e7, 0.5)
    s = solid_response(write_air(outline), outline.ports, [11.0], walls=walls)[0]
    gamma = 1j * guide.phase_constant(11, 19.05) + guide.wall_propagation(11, 19.05, 9.525, walls)
    assert -np.log(abs(s[1, 0])) == pytest.approx(60 * gamma.real, rel=0.01)
    assert abs(s[1, 0] - np.exp(-60 * gamma)) < 5e-4


def test_oblique_milled_bends_with_a_short_lead(write_air):
    """The 2-D elements are good to 1e-5, so this is the 3-D mesh's error. A port sees a corner."""
    bends = geometry.Dimensions(
        19.05, (5.0, 3.5, 7.0), (0.8, 2.0, 4.0), (2.0, 1.5), (1.5, 1.0), (-90.0, -50.0)
    )
    outline, frequencies = geometry.outline(geometry.Channel.of(bends, 0.8)), [10.5, 14.5]
    s = solid_response(write_air(outline), outline.ports, frequencies)
    assert abs(s - planar_response(outline, frequencies)).max() < 1e-3


@pytest.mark.parametrize(
    ("start", "inner", "radius"),
    [
        (Section(4.65, 1.4, 1.5), Section(5.0, 1.75, 2.4), 0.2),  # a riser just lower than the arc
        (Section(4.65, 3.3, 1.5), Section(5.3, 2.0, 1.4), 0.3),  # wider but lower
        (Section(7.5, 1.4, 1.5), Section(5.0, 2.0, 2.0), 0.5),  # narrower but taller
    ],
)
def test_transformer_model(straight_run, write_air, start, inner, radius):
    """Each method is within about 1e-3 of the truth, and they share nothing."""
    sections, frequencies = (inner, Section(5.69, 2.845, 1.5)), [36.0, 50.0]
    outline = straight_run(start, sections, radius)
    ours = transformer.transformer_response(start, sections, radius, frequencies)
    theirs = solid_response(write_air(outline), outline.ports, frequencies)
    assert abs(with_lead(ours, start, frequencies) - theirs).max() < 2e-3


def test_transformer_loss(straight_run, write_air):
    """Against impedance walls. The model knows only the TE10 wave's currents, hence 5%."""
    start, port, walls = Section(4.65, 1.4, 0.6), Section(5.69, 2.845, 3.0), guide.Walls(3.5e7)
    sections = (Section(4.9, 1.62, 2.4), Section(5.5, 2.35, 2.1), port)
    outline = straight_run(start, sections, 0.0)
    ours = transformer.transformer_response(start, sections, 0.0, [40.0], walls=walls)[0]
    theirs = solid_response(write_air(outline), outline.ports, [40.0], order=3, walls=walls)[0]
    in_lead = 2 * 0.6 * guide.wall_propagation(40.0, 4.65, 1.4, walls).real
    lost = [1 - (abs(s[:, 0]) ** 2).sum() for s in (ours, theirs)]
    assert lost[0] + in_lead == pytest.approx(lost[1], rel=0.05)


def test_loss_of_a_standing_wave_near_cut_off(write_air):
    """Most of the loss is then in shunt, so it depends on where the lead's voltage peaks."""
    bends = geometry.Dimensions(
        4.65, (1.4, 0.5, 1.4), (4.0, 5.0, 2.5), (0.1, 0.1), (0.1, 0.1), (90.0, -90.0)
    )
    steps = (Section(4.9, 1.62, 2.4), Section(5.69, 2.845, 2.0))
    channel, walls = geometry.Channel.of(bends, 0, steps), guide.Walls(3.5e7)
    outline, frequencies = geometry.outline(channel), [33.5, 35.0]
    theirs = solid_response(write_air(outline), outline.ports, frequencies, walls=walls)
    ours = response.channel_response(channel, frequencies, walls)
    lost = [1 - (abs(s) ** 2).sum(axis=1) for s in (ours, theirs)]
    assert lost[0] == pytest.approx(lost[1], rel=0.05)


@pytest.mark.parametrize("radius", [0.0, 1.0, 1.9])
def test_height_steps_against_2d_elements(straight_run, radius):
    """At one width the 2-D solver is exact to 1e-5; the model is meant to be within 1e-3."""
    start, frequencies = Section(19.05, 4.0, 3.0), np.linspace(8, 18, 6)
    sections = (Section(19.05, 4.9, 8.0), Section(19.05, 7.2, 4.0), Section(19.05, 9.525, 5.0))
    ours = transformer.transformer_response(start, sections, radius, frequencies)
    theirs = planar_response(straight_run(start, sections, radius), frequencies)
    assert abs(with_lead(ours, start, frequencies) - theirs).max() < 1e-3


@pytest.mark.parametrize(
    ("height", "before", "after"), [(4, 7, 5), (4, 2, 9.5), (7, 3, 3), (8, 4, 9.5)]
)
def test_least_lead_makes_a_cascade_right(height, before, after):
    """A bend and a step, solved together and apart, all by 2-D elements: the promised 2e-4."""
    import skrf

    frequencies = [10.0, 12.5, 15.0]
    lead = transformer.least_lead_mm(Section(19.05, height, 0), 15.0, 0.0)

    def solve(heights, lengths, angles):
        flats = (1.0,) * len(angles)
        channel = geometry.Channel.of(
            geometry.Dimensions(19.05, heights, lengths, flats, flats, angles)
        )
        s = planar_response(geometry.outline(channel), frequencies, order=6, grading=5)
        return skrf.Network(f=frequencies, s=s, f_unit="GHz")

    whole = solve((before, height, after), (1.0, lead, 1.0), (90.0, 0.0))
    bend = solve((before, height), (1.0, lead / 2), (90.0,))
    step = solve((height, after), (lead / 2, 1.0), (0.0,))
    assert abs(whole.s - (bend**step).s).max() < 2e-4
