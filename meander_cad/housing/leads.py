"""Lengthen the ends of a channel until its flanges and screws fit."""

from collections.abc import Callable
from functools import cache

import numpy as np

from meander_cad.solver import arrays, errors, geometry
from meander_cad.standards.flanges import FlangePattern

from .block import Block
from .ends import PortEnd, bounds_within, pocket_plan
from .ports import FittedPorts, fit_ports
from .sizes import Sizes, round_up

_STEP_MM = 0.001


def lengthened_to_fit(
    channel: geometry.Channel,
    flange: FlangePattern | None,
    plain_face_mm: float,
    sizes: Sizes,
    min_wall_mm: float,
    plan: Callable[[geometry.Outline], Block],
) -> geometry.Channel:
    """The channel with its two outermost sections just long enough for what ``plan`` makes."""
    given = geometry.outline(channel)
    start = fit_ports(given, flange, plain_face_mm, sizes)
    room = np.array([_room_mm(end, min_wall_mm) for end in start.ends])

    @cache
    def lengthened(first: float, last: float) -> tuple[geometry.Outline, FittedPorts] | None:
        if not (first or last):
            return given, start
        if first > room[0] or last > room[1]:
            return None
        try:
            shape = geometry.outline(_lengthened(channel, np.array([first, last])))
            pocket_plan(shape.pockets[0])
        except errors.InputError:  # The longer leads cross.
            return None
        return shape, fit_ports(shape, flange, plain_face_mm, sizes)

    def ports_fit(extra: arrays.Real) -> bool:
        found = lengthened(*extra)
        return found is not None and not found[1].clash and max(found[1].shortfalls_mm) < _STEP_MM

    @cache
    def planned(first: float, last: float) -> Block | None:
        found = lengthened(first, last)
        if found is None or (fitted and not ports_fit(np.array([first, last]))):
            return None
        return plan(found[0])

    def screws_fit(extra: arrays.Real) -> bool:
        block = planned(*extra)
        return block is not None and block.well_clamped and not block.is_fallback

    def feet_fit(extra: arrays.Real) -> bool:
        block = planned(*extra)
        return block is not None and not block.lacks_feet and screws_fit(extra)

    extra = np.array(start.shortfalls_mm)
    extra[(extra < _STEP_MM) | (extra > room)] = 0
    if lengthened(*extra) is None:
        return channel
    face = start.ends[0].face
    reach = 2 * (face.half_b_mm + face.depth_mm + sizes.usual_margin_mm)
    if not ports_fit(extra):
        best = None
        for way in np.array([(1.0, 1.0), (1.0, 0.0), (0.0, 1.0)]):
            # Both leads grow alike, unless one alone does with clearly less.
            if best is None or ports_fit(extra + way * (0.995 * (best - extra).sum() - 0.005)):
                found = _least(ports_fit, extra, way, reach, _STEP_MM)
                if found is not None and (best is None or found.sum() < best.sum()):
                    best = found
        extra = extra if best is None else best
    fitted = ports_fit(extra)
    for fits in (screws_fit, feet_fit):
        if not fits(extra):
            longer = _least(fits, extra, np.ones(2), reach, 0.25)
            extra = extra if longer is None else longer
    return _lengthened(channel, extra)


def _least(
    fits: Callable[[arrays.Real], bool],
    start: arrays.Real,
    along: arrays.Real,
    reach_mm: float,
    step_mm: float,
) -> arrays.Real | None:
    """The first point that fits on a line from ``start``: a coarse scan, then bisection."""
    low = 0.0
    for high in reach_mm * np.array([0.1, 0.25, 0.5, 1]):
        if fits(start + high * along):
            while high - low > step_mm:
                middle = (low + high) / 2
                low, high = (low, middle) if fits(start + middle * along) else (middle, high)
            return start + high * along
        low = high
    return None


def _room_mm(end: PortEnd, min_wall_mm: float) -> float:
    """How far a lead can grow before it comes within the thinnest wall of the channel."""
    half = end.port.height_mm / 2 + max(min_wall_mm - 1e-6, 1e-6)
    found = bounds_within(end.pockets[0][0], 1e-6, -half, end.far_mm, half)
    return max(found[0] - min_wall_mm, 0) if found else np.inf


def _lengthened(channel: geometry.Channel, extra_mm: arrays.Real) -> geometry.Channel:
    longer = {
        end: round_up(channel.sections[end].length_mm + extra, _STEP_MM)
        for end, extra in zip((0, -1), extra_mm.tolist(), strict=True)
        if extra
    }
    return channel.with_lengths(longer)
