"""Whole designs: what the spec fixes is kept, and what it leaves open makes a part to order."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from meander_cad.solver.response import channel_response, transmission_zero_near
from meander_cad.solver.search import design_part

import meander_cad
from meander_cad.designing.housing import SpecHousing
from meander_cad.designing.specification import specification_for
from meander_cad.solver import geometry
from meander_cad.spec import parse_spec
from tests.designing.whole import (
    BANDPASS,
    LOWPASS,
    amended,
    designed,
    example,
    is_in_line,
)

NOMINAL = {"tolerance_mm": 0}


@pytest.mark.parametrize(
    ("name", "tolerance_mm", "most_mm", "most_g"),
    [
        ("ku_band", 0.025, 24, 50),
        pytest.param("q_band_yield", 0.02, 50, 30, marks=pytest.mark.slow),
    ],
)
def test_a_bare_requirement_gives_a_short_light_part_in_line(name, tolerance_mm, most_mm, most_g):
    design, channel = designed(example(name))
    summary = design.summary()
    assert is_in_line(channel)
    assert summary["length_mm"] == pytest.approx(geometry.ports(channel)[1].centre_mm[0], abs=1e-3)
    assert summary["length_mm"] <= most_mm and summary["mass_g"] <= most_g
    assert summary["yield"]["tolerance_mm"] == tolerance_mm and summary["yield"]["yield"] >= 0.9
    assert design.estimate_yield(samples=300, seed=7)["interval"][1] >= 0.9
    rows = summary["neighbouring_orders"]
    assert len(rows) > 1 and [row["length_mm"] for row in rows if row["chosen"]] == [
        round(summary["length_mm"], 2)
    ]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "most_mm"), [("ku_band", 15), ("q_band", 28)])
def test_the_body_at_nominal_dimensions_beats_the_paper(name, most_mm):
    """The paper's bodies are 29.3 and 37.6 mm long."""
    design, _ = designed(amended(example(name), design={"minimise": "body"}, machining=NOMINAL))
    assert design.body_length_mm <= most_mm


@pytest.mark.slow
def test_the_papers_ku_band_filter_keeps_its_choices_and_its_zeros():
    _, channel = designed(amended(example("ku_band_paper"), machining=NOMINAL))
    d = channel.dimensions
    assert (d.width_mm, d.heights_mm[0], d.turns) == (19.05, 7, "+--++--++--+")
    assert channel.transformer_in[-1].height_mm == pytest.approx(9.525)
    for zero in (13.75, 15):
        assert transmission_zero_near(channel, zero, 0.1) is not None


@pytest.mark.slow
def test_two_close_zeros_both_land_without_a_high_order():
    spec = amended(example("ku_band"), guide={"zeros_ghz": [13.9, 14.4]}, machining=NOMINAL)
    design, channel = designed(spec)
    assert design.order <= 9
    for zero in (13.9, 14.4):
        assert transmission_zero_near(channel, zero, 0.1) is not None


@pytest.mark.slow
def test_the_papers_q_band_filter_keeps_its_choices():
    d = designed(amended(example("q_band_paper"), machining=NOMINAL))[1].dimensions
    assert (d.width_mm, d.heights_mm[0], d.turns) == (4.65, 1.4, "-++--++--++--+")
    assert set(d.flats_in_mm + d.flats_out_mm) == {0.5}
    assert max(d.heights_mm) <= 3.389
    assert min(d.heights_mm) > 0.51  # a chamfer's leg of microns would be a sliver


def test_the_margin_is_adjustable_and_the_result_repeats_with_any_executor():
    spec = amended(BANDPASS, filter={"margin_db": 4}, machining=NOMINAL)
    with ProcessPoolExecutor(1, get_context("spawn")) as executor:
        (design, alone), (_, shared) = designed(spec), designed(spec, executor)
    assert alone == shared
    assert 3.95 < min(margin["margin_db"] for margin in design.summary()["margins"]) < 4.5


@pytest.mark.slow
def test_the_leads_are_as_long_as_asked():
    ports = {"waveguide": "WR90", "min_lead_mm": 15}
    spec = amended(LOWPASS | {"guide": {}}, ports=ports, prototype={"order": 3}, machining=NOMINAL)
    leads = [port["lead_mm"] for port in designed(spec)[0].summary()["ports"]]
    assert leads == pytest.approx([15, 15], abs=0.01) and min(leads) >= 15


@pytest.mark.parametrize("base", [BANDPASS, LOWPASS], ids=["bandpass", "lowpass"])
@pytest.mark.parametrize(
    "prototype",
    [
        {"family": "butterworth", "order": 7},
        pytest.param({"family": "zolotarev", "order": 7}, marks=pytest.mark.slow),
        pytest.param({"family": "chained", "seed_orders": [3, 3]}, marks=pytest.mark.slow),
    ],
    ids=["butterworth", "zolotarev", "chained"],
)
def test_a_family_keeps_its_character(base, prototype):
    """The pass-band follows the prototype to a tenth of the largest reflection allowed."""
    spec = parse_spec(base | {"prototype": prototype}).as_new_design()
    part = design_part(specification_for(spec), SpecHousing(spec)).part
    frequencies = np.linspace(9.2, 10.2, 201)
    found = abs(channel_response(part.channel, frequencies)[:, 0, 0])
    ideal = abs(part.form.candidate.prototype.response(frequencies)[:, 0, 0])
    assert part.meets_mask and abs(found - ideal).max() < 0.0126


def test_even_chebyshev_has_unequal_ends():
    _, channel = designed(BANDPASS | {"prototype": {"family": "chebyshev", "order": 4}})
    assert abs(channel.dimensions.heights_mm[-1] / channel.dimensions.heights_mm[0] - 1) > 0.02


@pytest.mark.slow
def test_a_users_own_impedances_set_the_heights():
    z = [1, 0.45, 2.9, 0.3, 2.9, 0.45, 1]
    heights = np.array(
        designed(BANDPASS | {"prototype": {"impedances": z}})[1].dimensions.heights_mm
    )
    assert heights / heights[0] == pytest.approx(z, rel=0.3)


@pytest.mark.parametrize(
    ("layout", "bends_deg"),
    [({"turns": "inline"}, set()), ({"turns": "+0--0+"}, {90}), ({"angles_deg": 45}, {45})],
    ids=["inline", "mixed", "oblique"],
)
def test_steps_and_oblique_bends_are_designed_too(layout, bends_deg):
    spec = amended(BANDPASS, layout=layout, prototype={"order": 5}, machining=NOMINAL)
    design, channel = designed(spec)
    assert design.order == 5 and {abs(angle) for angle in channel.angles_deg if angle} == bends_deg
    assert layout.get("turns") in (None, "inline", channel.dimensions.turns)


def test_turns_that_leave_the_axis_are_warned_of():
    design, channel = designed(amended(BANDPASS, layout={"turns": "+-+-+-"}, machining=NOMINAL))
    aside = abs(geometry.ports(channel)[1].centre_mm[1])
    (warning,) = (text for text in design.summary()["warnings"] if "straight run" in text)
    assert f"{aside:.2f} mm off" in warning and "layout.turns" in warning


def test_turns_that_cross_are_refused():
    with pytest.raises(meander_cad.InputError, match=r"section \d+ and section \d+"):
        designed(BANDPASS | {"layout": {"turns": "++++++"}})


@pytest.mark.slow
def test_the_usual_cutter_is_kept_where_it_serves():
    design, channel = designed(example("published/c_transmit_reject"))
    summary = design.summary()
    assert is_in_line(channel) and summary["length_mm"] <= 90 and summary["mass_g"] <= 550
    assert not [text for text in summary["warnings"] if "ordinary milling" in text]
    assert not [choice for choice in summary["choices"] if "Finer" in choice["why"]]
