"""Whole routed designs, judged afresh from their saved dimensions and with Shapely."""

import tomllib
from math import cos, dist, radians, sin

import numpy as np
import pytest
import shapely

from meander_cad.designing.pipeline import design_result
from meander_cad.solver import geometry
from meander_cad.spec import parse_spec, read_spec, spec_text
from meander_cad.verdict.result import Result
from tests.housing import block_checks
from tests.references import EXAMPLES

GAP_MM, WALL_MM = 2.2, 0.8


def small(kind, layout, ports=False, **tables):
    """Requirements that a low order meets, so that the tests are quick."""
    stopbands = {"lowpass": [[14, 15]], "bandpass": [[8.0, 8.3], [13, 13.5]]}[kind]
    wanted = {
        "kind": kind,
        "passband_ghz": [9.8, 10.6],
        "return_loss_db": 20,
        "stopbands": [{"band_ghz": band, "rejection_db": 18} for band in stopbands],
    }
    size = {"ports": {"waveguide": "WR90"}} if ports else {"guide": {"width_mm": 22.86}}
    machining = {"cutter_radius_mm": 1, "min_gap_mm": GAP_MM, "min_wall_mm": WALL_MM}
    machining["tolerance_mm"] = 0
    given = {"filter": wanted, "machining": machining, "layout": layout}
    return parse_spec(given | {"housing": {"style": "block"}} | size | tables)


def route(spec):
    routed = design_result(spec, True, None, lambda message: None)
    return routed, Result(parse_spec(tomllib.loads(spec_text(routed.spec))))


def assert_buildable(spec, routed, result):
    channel, machining = result.channel, spec.machining
    assert channel == routed.channel and result.margins == routed.margins
    assert min(margin.margin_db for margin in result.margins) >= 0
    assert geometry.least_gap_mm(channel) >= machining.min_gap_mm
    assert not geometry.thin_walls(channel, machining.min_wall_mm)
    block_checks.assert_encloses_channel(result.outline, result.block)
    block_checks.assert_holes_are_clear(result.outline, result.block)


def assert_routed(spec):
    routed, result = route(spec)
    assert routed.misses == () and result.misses == ()
    assert_buildable(spec, routed, result)
    layout, port = spec.layout, result.outline.ports[1]
    if layout.exit_position_mm:
        assert dist(port.centre_mm, layout.exit_position_mm) <= 0.01
    if layout.exit_heading_deg is not None:
        heading = radians(layout.exit_heading_deg)
        assert port.outward == pytest.approx((cos(heading), sin(heading)), abs=1e-9)
    for bounds in layout.keep_out_mm or ():
        assert result.block.plan.intersection(shapely.box(*bounds)).area < 1e-6
    for size, limit in zip(result.block.size_mm, layout.max_size_mm or (), strict=False):
        assert size <= limit + 1e-6
    if result.block.flange:
        block_checks.assert_flanges_fit(result.outline, result.block)
    return routed, result


def test_a_low_pass_keeps_its_core_and_turns_the_corner_with_one_plain_bend():
    routed, result = assert_routed(
        small("lowpass", {"exit_heading_deg": 90, "exit_position_mm": [50, 40]})
    )
    assert "Plain bends" in " ".join(choice.why for choice in routed.choices)
    assert result.channel.dimensions.order % 2 == 0


@pytest.mark.slow
def test_a_given_order_is_kept():
    layout = {"exit_heading_deg": 0, "exit_position_mm": [120, 30]}
    _, result = assert_routed(small("bandpass", layout, prototype={"order": 5}))
    assert result.channel.dimensions.order == 5


@pytest.mark.slow
def test_the_same_spec_gives_the_same_route():
    layout = {"exit_position_mm": [150, 0], "keep_out_mm": [[60, -20, 80, 20]]}
    spec = small("bandpass", layout)
    assert route(spec)[0].channel == assert_routed(spec)[0].channel


@pytest.mark.slow
def test_flanges_that_overlap_give_the_nearest_route_and_the_reason():
    layout = {"exit_heading_deg": 180, "exit_position_mm": [0, 30]}
    spec = small("lowpass", layout, ports=True, prototype={"order": 7})
    routed, result = route(spec)
    assert_buildable(spec, routed, result)
    assert "from exit_position_mm" in routed.misses[-1]
    assert "in each other's way by 11.40 mm" in routed.misses[0]  # UBR100 is 41.4 mm across
    assert result.block.violations == ()


@pytest.mark.slow
def test_a_block_that_cannot_fit_says_what_size_would():
    routed, result = route(small("lowpass", {"max_size_mm": [5, 60], "exit_heading_deg": 0}))
    assert "along x" in routed.misses[-1] and "needs max_size_mm" in routed.misses[0]
    enough = [result.block.size_mm[0] + 1, 60]
    assert_routed(small("lowpass", {"max_size_mm": enough, "exit_heading_deg": 0}))


@pytest.mark.slow
def test_given_turns_are_kept_while_the_dimensions_move_port_2():
    layout = {"turns": "+--++--+", "exit_position_mm": [130, 2.5]}
    _, result = assert_routed(small("bandpass", layout))
    assert result.channel.dimensions.turns == "+--++--+"


@pytest.mark.slow
def test_the_example_with_a_keep_out():
    assert_routed(read_spec(EXAMPLES / "routed_keep_out.toml"))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(5))
def test_random_routes_are_met_and_give_valid_solids(seed):
    """Port 2 is well clear of port 1 and of a post between them, so a route always exists."""
    random = np.random.default_rng(seed)
    heading = (0, 90, 180, -90, float(random.uniform(-170, 170)))[seed % 5]
    x, y = random.uniform(120, 200), random.choice([-1, 1]) * random.uniform(90, 160)
    layout = {"exit_heading_deg": heading, "exit_position_mm": [float(x), float(y)]}
    if seed % 3 == 0:
        layout["keep_out_mm"] = [[float(v) for v in (x / 2 - 8, y / 2 - 8, x / 2 + 8, y / 2 + 8)]]
    _, result = assert_routed(small(("lowpass", "bandpass")[seed % 2], layout, seed % 4 < 2))
    solids = result.solids
    block_checks.assert_solids_match_plan(
        result.outline, result.block, solids.air, solids.half_top, solids.half_bottom
    )
