"""What the optimiser's bounds leave of a channel that is pressed against them."""

from math import dist

import pytest
from meander_cad.solver.geometry import Channel, Section, Step, outline
from meander_cad.solver.optimise import Bounds, least_lengths_mm
from meander_cad.solver.synthesis import MachiningLimits


@pytest.mark.parametrize("width", [5.69, 47.55, 165.1])
def test_the_shortest_pocket_between_two_steps_has_no_edge_too_short_to_mesh(width):
    """Its arcs all but meet. ``verify`` refuses an edge under 2e-5 of the port's width."""
    radius = round(width / 30, 2)
    sections = tuple(
        Section(wide * width, high * width, width)
        for wide, high in ((1, 0.5), (0.8, 0.3), (1, 0.5), (0.8, 0.3), (1, 0.5))
    )
    channel = Channel(sections, (Step(),) * 4, radius)
    least = least_lengths_mm(channel, Bounds(MachiningLimits(radius, 2 * radius, 0.01), width))
    pockets = outline(channel.with_lengths({2: round(least[2], 4)})).pockets
    shortest = min(dist(edge.start, edge.end) for pocket in pockets for edge in pocket.contour)
    assert 2e-5 * width < shortest < 1e-3 * width
