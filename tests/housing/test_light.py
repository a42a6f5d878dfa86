"""The light housing: its solids, its screws, its mounting, its marks and its refusals."""

import re
from random import Random

import numpy as np
import pytest
import shapely

from meander_cad import housing
from meander_cad.solver import errors, geometry
from meander_cad.spec import parse_spec
from meander_cad.standards.flanges import all_flanges
from meander_cad.verdict.layout import check_layout
from tests.housing import block_checks
from tests.housing.light_checks import Half, assert_light_housing
from tests.housing.sample_channels import (
    c_band,
    light,
    q_band,
    random_route,
    routed,
    short_ku_band,
    spec_for,
)

OPTIONS = ({}, {}, {"mounting": "holes"}, {"mounting": "feet"}, {"marking": "engraved"})
slow = pytest.mark.slow


def centres(block, kind):
    return np.array(
        [h.position_mm[:2] for h in block.holes if (h.kind, h.half) == (kind, "bottom")]
    )


def test_the_short_ku_band_part_with_feet_and_engraving():
    result = light("WR75", short_ku_band(), name="KU-7 $x$", mounting="feet", marking="engraved")
    assert result.block.violations == result.block.warnings == result.marking[1] == ()
    assert_light_housing(result)
    assert result.mass_g < 50
    bottom = Half("bottom", result.solids.half_bottom, result.block)
    feet = centres(result.block, "mounting")
    line, z = bottom.crossings(feet + np.array([2.5, 0]))
    assert len(feet) == 4 and np.sort(z[np.argsort(line)].reshape(4, 2))[:, 1] == pytest.approx(
        19.05
    )
    assert [mark.text for mark in result.marking[0]] == ["1", "2", "KU-7 $x$"]
    for mark, plate in zip(result.marking[0], result.block.plates, strict=False):
        assert plate.plan.buffer(-1).covers(mark.letters)


@slow
def test_a_q_band_part_with_round_flanges_and_mounting_holes():
    result = light("WR22", routed("WR22", (90, -90, 0, -35)), mounting="holes")
    assert result.block.violations == result.block.warnings == ()
    assert len(centres(result.block, "mounting")) == 4
    assert_light_housing(result)


@slow
@pytest.mark.parametrize("seed", range(100, 110))
def test_random_routes(seed):
    """A route that has a sound block has a sound light housing too, unless a port is shut in."""
    guide, channel = random_route(seed)
    keys = Random(seed).choice([*OPTIONS, {"wall_mm": 2.5}, {"plate_mm": 12}])
    result = light(guide, channel, name="F-1", **keys)
    if result.block.is_fallback:
        assert "a block is shown" in result.block.violations[-1]
        block = light(guide, channel, style="block").block
        assert block.violations or any("Port" in text for text in block.warnings)
    else:
        assert_light_housing(result)


@slow
@pytest.mark.parametrize("flange", all_flanges(), ids=lambda f: f"{f.name}-{f.waveguides[0]}")
def test_every_flange_gets_its_own_outline_and_all_its_holes(flange):
    guide = flange.waveguides[0]
    result = light(guide, routed(guide, "+--+"), flange=flange.name)
    block = result.block
    assert (block.violations, block.warnings) == ((), flange.cautions)
    block_checks.assert_flanges_fit(result.outline, block)
    plate = block.plates[0]
    assert (2 * plate.height_mm, 2 * plate.half_width_mm) == pytest.approx(flange.outer_mm)
    threads = [hole.thread_depth_mm for hole in block.holes if hole.kind == "flange_screw"]
    assert min(threads) >= 1.5 * flange.screw.major_mm - 0.25
    if flange.name in ("CPR229", "UBR260", "CMR137", "UG-387-45"):
        assert_light_housing(result)


@pytest.mark.parametrize(
    ("guide", "channel", "half_turn"),
    [
        ("WR75", short_ku_band(1.0), False),
        ("WR22", q_band(), True),
        ("WR137", routed("WR137", "+--+"), False),
        ("WR28", routed("WR28", "+-+-"), True),
    ],
)
def test_screws_are_close_and_as_symmetric_as_the_channel(guide, channel, half_turn):
    result = light(guide, channel)
    block, screws = result.block, centres(result.block, "tapped")
    end = np.array(result.outline.ports[1].centre_mm)
    images = end - screws if half_turn else np.c_[end[0] - screws[:, 0], screws[:, 1]]
    assert np.linalg.norm(screws[:, None] - images, axis=2).min(axis=1).max() < 0.01
    air = block_checks.pocket_plans(result.outline)[0][0]
    screw = next(hole for hole in block.holes if hole.kind == "tapped").thread_mm
    assert len(screws) >= 4 and block.well_clamped
    assert shapely.distance(air, shapely.points(screws)).max() < block.wall_mm + 2.6 * screw


def test_a_dowels_boss_leaves_the_outside_symmetric():
    """To the 0.002 mm of the chords that stand for arcs."""
    result = light("WR229", c_band(), wall_mm=3)
    block, length = result.block, result.outline.ports[1].centre_mm[0]
    plates = shapely.union_all([plate.plan for plate in block.plates])
    assert not shapely.contains_xy(plates, *centres(block, "dowel").T).any()
    mirrored = shapely.transform(block.plan, lambda xy: xy * (-1, 1) + (length, 0))
    assert block.plan.hausdorff_distance(mirrored) < 0.005


def test_the_usual_wall_follows_the_deepest_pocket_between_the_plates():
    """The port's own 29 mm of depth counts only once its lead leaves the plate."""
    short, long = (light("WR229", c_band(lead), leads=False) for lead in (3.3, 12))
    assert (short.block.wall_mm, long.block.wall_mm) == (2.1, 3.0)
    for result in (short, long):
        assert housing.milling_warnings(result.channel, result.block) == []
    assert short.block.violations == () and short.mass_g < 550


@pytest.mark.parametrize("plate", [6.5, 18])
def test_the_plates_are_as_thick_as_asked_and_the_threads_follow(plate):
    block = light("WR229", c_band(), plate_mm=plate).block
    threads = {(hole.through, hole.thread_depth_mm) for hole in block.holes if hole.port}
    assert [each.thickness_mm for each in block.plates] == [plate, plate]
    assert threads == ({(True, 6.5)} if plate == 6.5 else {(False, 9.5)})
    assert block.violations == ()


@slow
@pytest.mark.parametrize(("keys", "most_g"), [({}, 550), ({"plate_mm": 6.5}, 350)])
def test_the_c_band_part(keys, most_g):
    result = light("WR229", c_band(), **keys)
    assert_light_housing(result)
    assert result.solids.mass_g(2.7) < most_g


@pytest.mark.parametrize(
    ("keys", "why"),
    [
        ({"plate_mm": 3.9}, "UBR120's M4 screws need plates 4 mm"),
        ({"plate_mm": 4, "wall_mm": 4}, "a wall of 4 mm needs plates 4.5 mm"),
        ({"plate_mm": 4, "mounting": "feet"}, "feet for M3 screws need plates 6.1 mm"),
    ],
)
def test_a_plate_too_thin_is_refused_before_any_design(keys, why):
    with pytest.raises(errors.InputError, match=rf"housing.plate_mm is .*{why} thick. Raise"):
        check_layout(spec_for("WR75", short_ku_band(), **keys))


def test_the_land_alone_touches():
    """On the solid it is under 60% of the split face, and it runs all along the channel."""
    result = light("WR22", q_band())
    half = Half("top", result.solids.half_top, result.block)
    land, face = half.section(0.05), half.section(0.15)
    assert half.levels[:2].tolist() == [0, 0.1] and land.area < 0.6 * face.area
    assert land.covers(
        shapely.LineString(geometry.polyline(result.outline.left_wall))
        .buffer(0.9, single_sided=True)
        .difference(block_checks.pocket_plans(result.outline)[0][0].buffer(0.02))
        .intersection(shapely.box(0.01, -99, result.outline.ports[1].centre_mm[0] - 0.01, 99))
    )
    assert result.mass_g < 45


@pytest.mark.parametrize("keys", [{}, {"mounting": "feet"}, {"style": "block"}])
def test_the_least_length_is_enough_and_the_leads_grow_no_further(keys):
    channel = short_ku_band(0.2)
    spec = spec_for("WR75", channel, **keys)
    needs = housing.allowances(spec, channel.sections[0])
    fitted = housing.with_leads(spec, channel)
    length = geometry.ports(fitted)[1].centre_mm[0]
    assert fitted.sections[1:-1] == channel.sections[1:-1]
    assert length == pytest.approx(needs.least_length_mm, abs=0.5)
    assert length < (24.5 if "style" in keys else 21.3)
    exact = fitted.sections[0].length_mm + (needs.least_length_mm - length) / 2
    block = housing.plan_housing(
        spec, geometry.outline(channel.with_lengths({0: exact, -1: exact}))
    )
    assert block.violations == block.warnings == ()


def test_a_hole_zone_is_where_the_channel_starts_to_cost_a_hole_its_depth():
    channel = routed("WR22", "+--++--+")
    spec = spec_for("WR22", channel)
    zone = housing.allowances(spec, channel.sections[0]).holes[0]
    outline = geometry.outline(housing.with_leads(spec, channel))
    air = block_checks.pocket_plans(outline)[0][0]
    beside = shapely.box(0, zone.offset_mm - zone.half_mm, 99, zone.offset_mm + zone.half_mm)
    assert zone.above_width_mm == 0
    assert air.intersection(beside).bounds[0] == pytest.approx(zone.depth_mm, abs=0.002)


def test_keep_outs_and_a_size_limit_move_the_bosses():
    channel = routed("WR75", "+--+")
    free = light("WR75", channel).block
    top = max(centres(free, "tapped"), key=lambda at: at[1])
    box = [top[0] - 2, top[1] - 0.5, top[0] + 2, top[1] + 20]
    kept = light("WR75", channel, layout={"keep_out_mm": [box]}).block
    assert kept.violations == () and kept.well_clamped
    assert (
        kept.plan.intersection(shapely.box(*box)).area
        < 1e-4
        < free.plan.intersection(shapely.box(*box)).area
    )
    size = [free.size_mm[0], free.size_mm[1] - 3]
    small = light("WR75", channel, layout={"max_size_mm": size}).block
    assert small.violations == () and small.size_mm[1] <= size[1]
    (fault, *_) = light("WR75", channel, layout={"max_size_mm": [size[0], 30]}).block.violations
    assert "more than max_size_mm allows" in fault


def test_a_foot_in_a_keep_out_is_named_and_the_part_is_still_made():
    layout = {"keep_out_mm": [[0, 21, 8, 40]]}
    result = light("WR75", short_ku_band(), mounting="feet", layout=layout)
    (fault,) = result.misses
    assert re.match(r"The foot at \[3\.\d, 22\.\d\] lies in the keep-out \[0, 21, 8, 40\]", fault)
    assert len(result.block.feet) == 3


@slow
def test_the_users_own_mounting_holes_are_kept_or_moved_by_advice_that_works():
    channel, wanted = routed("WR75", "+--+"), [[20, -18], [45, -25], [20, 0]]
    block = light("WR75", channel, mounting="holes", mounting_holes_mm=wanted).block
    assert centres(block, "mounting").tolist() == wanted[:2]
    (fault,) = block.violations
    assert "[20, 0], which leaves less than the 1 mm wall to the channel" in fault
    wanted[2] = [float(v) for v in re.search(r"place is \[(.+), (.+)\]", fault).groups()]
    result = light("WR75", channel, mounting="holes", mounting_holes_mm=wanted, mounting_screw="M3")
    assert result.block.violations == () and len(centres(result.block, "mounting")) == 3
    assert_light_housing(result)


@pytest.mark.parametrize(
    ("name", "why"), [("滤波器", "the font"), ("x" * 61, "1 to 60"), ("W" * 60, "no lid has room")]
)
def test_a_name_that_cannot_be_engraved_is_warned_of(name, why):
    marks, (warning,) = light("WR75", short_ku_band(), name=name, marking="engraved").marking
    assert [mark.text for mark in marks] == ["1", "2"] and why in warning


def test_a_route_that_shuts_in_a_port_falls_back_on_a_block():
    result = light("WR75", routed("WR75", "+++0", lead=0.1), leads=False)
    assert result.block.is_fallback and "a block is shown" in result.misses[-1]


def test_a_wall_too_thin_for_its_screws_is_refused_before_any_design():
    given = {
        "filter": {"kind": "lowpass", "passband_ghz": [4.5, 4.8], "return_loss_db": 20},
        "ports": {"waveguide": "WR229"},
    }
    with pytest.raises(errors.InputError, match=r"housing.wall_mm is 0.8.*M4.*1 mm. Raise"):
        check_layout(parse_spec(given | {"housing": {"wall_mm": 0.8}}))
    result = light("WR229", routed("WR229", "+-"), wall_mm=1)
    warnings = housing.milling_warnings(result.channel, result.block)
    assert any("29.1 times its thickness" in text for text in warnings)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"style": "block", "mounting": "feet"}, 'mounting needs style = "light"'),
        ({"style": "lite"}, "Did you mean 'light'"),
        ({"mounting_screw": "M3"}, "mounting_screw needs mounting"),
        ({"mounting": "feet", "mounting_holes_mm": [[0, 30]]}, 'needs mounting = "holes"'),
        ({"mounting": "holes", "mounting_holes_mm": [[5, 30]]}, "inside the keep-out"),
        ({"wall_mm": 0}, "from 0.1 to 50"),
    ],
)
def test_keys_that_contradict_are_refused(keys, message):
    with pytest.raises(errors.InputError, match=message):
        spec_for("WR75", short_ku_band(), layout={"keep_out_mm": [[0, 21, 8, 40]]}, **keys)


def test_a_blocks_volume_needs_no_solids_either():
    result = light("WR22", routed("WR22", "+-"), style="block")
    assert result.mass_g == pytest.approx(result.solids.mass_g(2.7), rel=1e-6)
