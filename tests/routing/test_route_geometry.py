"""The router's rectangles, search and linear limits, against the exact outline and Shapely."""

from dataclasses import replace
from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from meander_cad.solver.field import sweep
from meander_cad.solver.optimise.constraints import Placed
from meander_cad.solver.requirement import Requirement
from meander_cad.solver.routing import Clearances, LinearLayout, PortFace, Site, port_conflicts
from meander_cad.solver.routing.boxes import Boxes, gaps, lay_out
from meander_cad.solver.routing.junctions import Core
from meander_cad.solver.routing.shapes import TurnOptions, search_shapes
from meander_cad.solver.routing.site import heading_error_deg
from meander_cad.solver.search import synthesise_part

from meander_cad.solver import geometry, synthesis
from tests.references import changed

SITE = Site(PortFace(3.0, 1.5), 1.5, 5.0)


@pytest.fixture(scope="module")
def core():
    """A Q-band band-pass of order 7, as synthesised."""
    spec = synthesis.Specification(
        Requirement("bandpass", (37.5, 42.5), 20.0),
        cutter_radius_mm=0.1,
        min_wall_mm=0.5,
        prototype=synthesis.PrototypeChoices(order=7),
        width_mm=4.65,
    )
    return Core(synthesise_part(spec)[0], spec, spec.machining())


def polygons(boxes):
    corners = np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])[:, None]
    local = corners.real * boxes.along[0] + 1j * corners.imag * boxes.across[0]
    points = (boxes.centre[0] + local * boxes.direction[0]).T
    return shapely.polygons(np.stack([points.real, points.imag], axis=2))


@pytest.mark.parametrize("seed", range(20))
def test_the_rectangles_cover_the_channel_and_end_at_port_2(seed):
    random = np.random.default_rng(seed)
    heights, lengths = random.uniform(1, 4, 5), random.uniform(9, 12, 5)
    angles = random.choice([90, 0, 20, 65], 4) * np.array([1, -1, -1, 1])
    lists = (heights, lengths, np.full(4, 0.2), np.full(4, 0.2), angles)
    channel = geometry.Channel.of(geometry.Dimensions(9, *(tuple(v.tolist()) for v in lists)))
    boxes, end = lay_out(heights[None], lengths[None], angles[None])
    outline = geometry.outline(channel)
    assert end[0] == pytest.approx(complex(*outline.ports[1].centre_mm), abs=1e-9)
    air = shapely.Polygon(geometry.polyline(outline.pockets[0].contour))
    cover = shapely.union_all(shapely.buffer(polygons(boxes), 1e-9))
    assert air.difference(cover).area < 1e-9
    assert cover.area < 1.25 * air.area


def test_gaps_tell_overlap_exactly_and_never_exceed_the_distance():
    random = np.random.default_rng(0)

    def scattered():
        x, y, angle, along, across = random.uniform(0.2, 6, (5, 1, 500))
        return Boxes(x + 1j * y, np.exp(1j * angle), along / 3, across / 3)

    first, second = scattered(), scattered()
    gap = gaps(first, second).max(axis=0)[0]
    distance = shapely.distance(polygons(first), polygons(second))
    assert np.array_equal(gap > 0, distance > 0) and 100 < (gap > 0).sum() < 400
    assert (gap <= distance + 1e-12).all()


def test_the_search_keeps_the_sequences_that_enumeration_does(core):
    """All 256 fit in the beam, so only the pruning is tested. Full corners lose a few more."""
    shapes = search_shapes(core, TurnOptions(((90.0, -90.0),) * 8), SITE)
    d = core.dimensions
    lengths = (0.01, *d.lengths_mm[1:-1], 0.01)
    feasible = {
        angles
        for angles in product((90.0, -90.0), repeat=8)
        if not geometry.thin_walls(
            geometry.Channel.of(replace(d, lengths_mm=lengths, angles_deg=angles)), 0.5
        )
    }
    kept = set(map(tuple, shapes.angles_deg.tolist()))
    assert len(kept - feasible) <= 0.05 * len(kept) and len(kept) > 0.85 * len(feasible)
    assert len(feasible) < 200
    assert shapes.risk[shapes.angles_deg.tolist().index(list(d.angles_deg))] == 0


@pytest.mark.parametrize("size_deg", [0.0, 35.0])
def test_an_exchanged_junction_keeps_the_phases(core, size_deg):
    """The shifts come from the coarse model, whose phases are good to about 0.02 rad."""
    d, exchange = core.dimensions, core.exchange(2, size_deg)

    def alone(flats, shifts, angle):
        lengths = tuple(3 + shift for shift in shifts)
        bend = geometry.Dimensions(4.65, d.heights_mm[2:4], lengths, flats[:1], flats[1:], (angle,))
        return sweep(bend, 0.1, [core.middle_ghz])[0, :, 0]

    own = alone((d.flats_in_mm[2], d.flats_out_mm[2]), (0, 0), 90.0)
    assert abs(np.angle(alone(exchange.flats_mm, exchange.shifts_mm, size_deg) / own)).max() < 0.02
    assert abs(np.angle(alone(exchange.flats_mm, (0, 0), size_deg) / own)).max() > 0.1


def test_a_plain_bend_is_matched(core):
    flat = core.plain_flat_mm(2.0, 90.0)
    bend = geometry.Dimensions(4.65, (2.0, 2.0), (0, 0), (flat,), (flat,), (90.0,))
    assert abs(sweep(bend, 0.1, np.linspace(37.5, 42.5, 9))[:, 0, 0]).max() < 0.02


def test_the_leads_slide_the_filter_clear_of_a_keep_out(core):
    channel = core.channel
    sideways = geometry.ports(channel)[1].centre_mm[1]
    keep_out = (-10, 4, 30, 40)
    site = replace(SITE, position_mm=(90, sideways), keep_outs_mm=(keep_out,))
    lengths = (30, *channel.dimensions.lengths_mm[1:])
    start = changed(channel, lengths_mm=lengths)
    slid = LinearLayout(start, Clearances(site, 0.5, (1, 1)), [0, -1]).slid(np.ones(2), np.ones(2))
    outline = geometry.outline(slid)
    assert outline.ports[1].centre_mm == pytest.approx((90, sideways), abs=1e-4)
    air = shapely.Polygon(geometry.polyline(outline.pockets[0].contour))
    assert air.distance(shapely.box(*keep_out)) > SITE.least_margin_mm


def test_the_constraint_holds_port_2_to_its_line(core):
    channel = core.channel
    site = replace(SITE, position_mm=(60, geometry.ports(channel)[1].centre_mm[1]))
    clearances = Clearances(site, 0.5, (1, 1))
    channel = LinearLayout(channel, clearances, [0, -1]).slid(np.full(2, 8), np.full(2, 8))
    placed = Placed(LinearLayout(channel, clearances), ["sideways"], core.radian_mm, 1.0)

    def lengthened(*sections):
        vector = channel.vector()
        vector[channel.parameters.lengths[list(sections)]] += 0.01
        return placed.rows(SimpleNamespace(vector=vector)).least

    # Sections 1 and 3 run opposite ways across the axis, and section 2 runs along it.
    assert lengthened(1) < -1e-3 < -1e-9 < min(lengthened(2), lengthened(1, 3))


def test_the_ports_own_conflicts_are_measured():
    site = replace(SITE, position_mm=(0, 4), keep_outs_mm=((1, -9, 5, -2.75),))
    conflicts = port_conflicts(site, 180)
    assert conflicts.flanges_mm == pytest.approx(2)
    assert conflicts.keep_outs_mm == ((1, (1, -9, 5, -2.75), 0.25),)
    assert port_conflicts(replace(SITE, position_mm=(0, 6)), 180).flanges_mm == 0


@pytest.mark.parametrize(("min_wall_mm", "short_mm"), [(0.9, 0), (1.25, 0.25)])
def test_a_hook_that_comes_back_toward_its_lead_keeps_a_wall(min_wall_mm, short_mm):
    """Closed form: the last section ends 1 mm from the side of the first."""
    heights, lengths = np.ones((1, 4)), np.array([[20.0, 5.0, 5.0, 4.0]])
    found = Clearances(SITE, min_wall_mm, (1, 1)).of(heights, lengths, np.full((1, 3), 90.0))
    (walls,) = (each for each in found if each.name == "walls")
    assert walls.shortfall_mm == pytest.approx([short_mm])


def test_headings_are_compared_round_the_circle():
    assert heading_error_deg([-90, 630, 0, 90, 280], 270).tolist() == [0, 0, 90, 180, 10]
