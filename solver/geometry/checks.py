"""Refuse a channel that cannot exist, saying which dimension to change."""

from dataclasses import replace

from ..errors import InputError
from .channel import Channel
from .clearance import thin_walls
from .dimensions import Dimensions
from .junction import junction_at, outer_wall, throat
from .walls import SHORTEST_EDGE_MM, cutter_does_not_fit, in_plan, wall

_ROUNDING_MM = 1e-9


def check_channel(channel: Channel) -> None:
    """Raise ``InputError`` unless the channel can be solved.

    This asks less than ``outline``: a wall may have no thickness, and a cutter's arc may reach
    past a port into the guide beyond.
    """
    check_sizes(channel)
    check_walls(channel, allow_touching=True)
    plan, radius = in_plan(channel), channel.cutter_radius_mm
    if not radius:  # the walls above were laid with sharp corners
        return
    first, *inner, last = plan.lengths_mm
    padded = replace(plan, lengths_mm=(first + radius, *inner, last + radius))
    for side in (1, -1):
        wall(padded, radius, side, -len(channel.transformer_in))


def check_sizes(channel: Channel) -> None:
    """Flats within their walls, and room for the cutter in every gap and beside every step."""
    d, radius = channel.dimensions, channel.cutter_radius_mm
    for i, angle in enumerate(d.angles_deg):
        for key, flat, j in (
            ("flats_in_mm", d.flats_in_mm[i], i),
            ("flats_out_mm", d.flats_out_mm[i], i + 1),
        ):
            if abs(angle) == 90 and flat > d.heights_mm[j] + _ROUNDING_MM:
                raise InputError(
                    f"{key}[{i}] is {flat:g}, but cannot exceed heights_mm[{j}], which is "
                    f"{d.heights_mm[j]:g}. Use {d.heights_mm[j]:g} for a bend with no chamfer."
                )
    _check_widths(channel)
    gap = least_gap_mm(channel)
    if gap < 2 * radius - _ROUNDING_MM:
        raise InputError(
            f"cutter_radius_mm is {radius:g}, but the narrowest gap, in heights_mm or between an "
            f"inner corner and its chamfer, is {gap:.4g} mm. Use a radius of at most "
            f"{gap / 2:.4g} mm or widen the gap."
        )
    plan = in_plan(channel)
    reach = reaches(plan, radius)
    for i in range(1, plan.order + 1):
        (_, start, stepped_start), (end, _, stepped_end) = reach[i - 1 : i + 1]
        shortfall = start + end - plan.lengths_mm[i]
        if (stepped_start or stepped_end) and shortfall > SHORTEST_EDGE_MM:
            section = i - len(channel.transformer_in)
            section = section if section <= d.order + 1 else -1
            raise cutter_does_not_fit(section, plan.lengths_mm[i], shortfall, radius)


def _check_widths(channel: Channel) -> None:
    """A filter's width changes only at steps, and each deeper pocket has room for its corners."""
    if channel.filter_has_one_width:
        return
    widths, first = channel.widths_mm, channel.body.start
    for i, angle in enumerate(channel.dimensions.angles_deg):
        if angle and widths[i] != widths[i + 1]:
            raise InputError(
                f"widths_mm[{i}] is {widths[i]:g} and widths_mm[{i + 1}] is {widths[i + 1]:g}, but "
                "the junction between them is a bend, which has one width. Make them equal, and "
                "change the width at a step: a 0 in turns."
            )
    for i, need in enumerate(room_for_corners_mm(channel)):
        length = channel.sections[i].length_mm
        if need - length > SHORTEST_EDGE_MM:
            number = i - first if i in channel.body else -1
            raise cutter_does_not_fit(number, length, need - length, channel.cutter_radius_mm)


def room_for_corners_mm(channel: Channel) -> list[float]:
    """The least length of each section beside a step in width, and 0 for the others.

    A wider section is a deeper pocket, whose corners take the cutter's radius at that end.
    """
    sections, radius = channel.sections, channel.cutter_radius_mm
    needs, stepped = [0.0] * len(sections), set[int]()
    for i, reach in enumerate(reaches(in_plan(channel), radius)):
        for own, other, arc in ((i, i + 1, reach[0]), (i + 1, i, reach[1])):
            wider = sections[own].width_mm > sections[other].width_mm
            needs[own] += max(arc, radius * wider)
            stepped |= {own} if sections[own].width_mm != sections[other].width_mm else set()
    return [need * (i in stepped) for i, need in enumerate(needs)]


def check_walls(channel: Channel, *, allow_touching: bool, min_wall_mm: float = 0.0) -> None:
    """No crossing, and no wall thinner than ``min_wall_mm``."""
    limit = -SHORTEST_EDGE_MM if allow_touching else 1e-4
    for found in thin_walls(channel, max(limit, min_wall_mm - 1e-6 if min_wall_mm else limit)):
        names = " and ".join(_name(channel, section) for section in found.sections)
        if found.thickness_mm < -SHORTEST_EDGE_MM:
            raise InputError(
                f"The outline crosses itself: {names} overlap with turns "
                f'"{channel.dimensions.turns}". Choose other turns, or lengthen the sections '
                "between them."
            )
        need = f"min_wall_mm is {min_wall_mm:g}" if min_wall_mm else "a part needs some metal there"
        raise InputError(
            f"The wall between {names} is {found.thickness_mm:.4g} mm thick, but {need}. "
            "Choose other turns, or lengthen the sections between them in lengths_mm."
        )


def least_gap_mm(channel: Channel) -> float:
    """The narrowest place between the two walls."""
    plan = in_plan(channel)
    return min(throat(junction_at(plan, i, 0)[0]).real for i in range(plan.order + 1))


def reaches(dimensions: Dimensions, radius_mm: float) -> list[tuple[float, float, bool]]:
    """How far each junction's arcs reach into the sections before and after it; is it stepped?"""
    found = []
    for i in range(dimensions.order + 1):
        junction, from_taller = junction_at(dimensions, i, radius_mm)
        shape = outer_wall(junction)
        low, high = max(0.0, -shape.entry.real), max(0.0, -shape.exit.real)
        found.append((high, low, shape.stepped) if from_taller else (low, high, shape.stepped))
    return found


def _name(channel: Channel, section: int) -> str:
    if section < 0:
        return "the input transformer"
    if section > channel.dimensions.order + 1:
        return "the output transformer"
    return f"section {section}"
