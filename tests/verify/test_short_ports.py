"""Parts with a corner close behind the face, solved in 3-D with feeds that are then removed."""

import numpy as np
import pytest
from meander_cad.solver.geometry import Channel, Dimensions, Section, outline
from meander_cad.solver.guide import Walls
from meander_cad.solver.response import channel_response

import meander_cad
from benchmarks.peer.spatial import solid_response
from meander_cad.checks.verify import verify_folder
from meander_cad.checks.verify.body import read_body
from meander_cad.checks.verify.feeds import with_feeds
from tests.references import FAULTS, short_lead_channel

pytestmark = pytest.mark.slow


def test_a_filter_whose_first_bend_is_at_the_face(write_air, write_claims):
    channel, frequencies = short_lead_channel(), np.array([10.7, 11.7, 14.0])
    write_air(outline(channel))
    s = channel_response(channel, frequencies, Walls(3.5e7))
    folder = write_claims(outline(channel).ports, frequencies, s, conductivity_s_per_m=3.5e7)
    result = verify_folder(folder, frequencies_ghz=[11.7, 14.0])
    assert result.agrees, result.table()
    assert result.difference < 2e-3
    assert "Port 2 is short, so 2.38 mm" in result.table()


def test_a_step_in_width_a_cutters_radius_behind_the_face(write_air):
    """At 62 GHz the ports carry TE11 and TM11 as well, which the bend excites."""
    port = (Section(5.69, 2.845, 0.2),)
    bend = Dimensions(4.65, (1.4, 1.4), (3.0, 3.0), (0.5,), (0.5,), (60.0,))
    channel, walls = Channel.of(bend, 0.2, port, port), Walls(3.5e7)
    shape = outline(channel)
    theirs = solid_response(write_air(shape), shape.ports, [42.0, 62.0], walls=walls)
    assert abs(theirs - channel_response(channel, [42.0, 62.0], walls)).max() < 2e-3


def test_the_feeds_wall_loss_is_taken_off(write_air):
    """The metal is so poor that the feeds lose more than the guide between them, in closed form."""
    guide = Channel.of(Dimensions(4.65, (2, 2), (0.2, 0.2), (0,), (0,), (0,)))
    shape, walls = outline(guide), Walls(2e5)
    theirs = solid_response(write_air(shape), shape.ports, [42.0], walls=walls)
    ours = channel_response(guide, [42.0], walls)
    assert 1 - abs(ours[0, 1, 0]) > 1e-3
    assert abs(theirs[0, 1, 0] - ours[0, 1, 0]) < 2e-4


def test_a_port_with_no_length_of_its_own(tmp_path):
    meander_cad.load(FAULTS / "shim_no_bend.toml").write(tmp_path, ["step", "touchstone"])
    result = verify_folder(tmp_path, frequencies_ghz=[70])
    assert result.agrees, result.table()


def test_a_feed_stops_short_of_the_body(write_air):
    """Port 2 ends a spiral, and looks at the first section from 0.8 mm away."""
    turns = Dimensions(19.05, (4, 4, 4, 4), (30, 1.3, 6, 0.5), (1,) * 3, (1,) * 3, (90,) * 3)
    shape = outline(Channel.of(turns))
    solid = read_body(write_air(shape), shape.ports)
    fed = with_feeds(solid, shape.ports)
    assert fed.feeds_mm == (0.0, 0.5)
    assert fed.solid.mass == pytest.approx(solid.mass + 19.05 * 4 * 0.5)
