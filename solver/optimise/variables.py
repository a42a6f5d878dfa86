"""Which dimensions the optimiser may move, and how far."""

from dataclasses import dataclass, replace
from math import inf

import numpy as np

from ..arrays import Real
from ..field.model import is_symmetric
from ..geometry import Channel, in_plan
from ..synthesis import MachiningLimits

# Keeps a limit true after dimensions are rounded to 0.1 µm.
ROUNDING_MM = 3e-4
# The shortest edge that meshers take, as a share of the port's width.
_SHORTEST_WALL = 2e-5
# A flat's greatest share of its height. A smaller chamfer is a sliver, on which meshers fail.
_MOST_FLAT = 0.97
_LONGEST_STEP = 2.0
_WIDTH_REACH = 0.45


@dataclass(frozen=True)
class Bounds:
    """The machining limits, and what the spec leaves free.

    ``width_mm`` is the range of the filter's width, or None to keep it. With ``free_ports`` the
    outermost sections may change their height, and with ``free_ends`` the filter's own end
    sections. A ``symmetric`` channel stays so, though its leads may differ unless ``equal_leads``.
    No section narrower than ``cut_off_mm`` gets shorter. Each of the ``mirrored`` ranges of
    sections stays symmetric in itself.
    """

    limits: MachiningLimits
    max_height_mm: float
    width_mm: tuple[float, float] | None = None
    free_ports: bool = False
    free_ends: bool = True
    free_flats: bool = True
    symmetric: bool = True
    equal_leads: bool = True
    min_lead_mm: float = 0.0
    cut_off_mm: float = 0.0
    mirrored: tuple[range, ...] = ()


class Variables:
    """A scaled vector x for the free dimensions of a channel.

    A unit step means about the same in each: a height doubles, a length grows by ``radian_mm``, and
    a flat is a share of its height. Twins in a symmetric channel are one variable, as are the
    widths of one run. Every height and length is linear in x, and so is the channel's layout.
    """

    def __init__(self, channel: Channel, bounds: Bounds, radian_mm: float) -> None:
        self.channel, self.radian_mm, p = channel, radian_mm, channel.parameters
        self.base, plan = channel.vector(), in_plan(channel)
        unsigned = replace(plan, angles_deg=tuple(map(abs, plan.angles_deg)))
        widths = self.base[p.widths]
        self.tied = bounds.symmetric and is_symmetric(unsigned) and (widths == widths[::-1]).all()
        twin = np.arange(p.size)
        if self.tied:
            lengths = p.lengths if bounds.equal_leads else p.lengths[1:-1]
            for group in (p.heights, lengths, p.flats):
                twin[group] = np.minimum(group, group[::-1])
        for run in bounds.mirrored:
            bends = np.isin(p.bends, run[:-1])
            for group in (p.heights[run], p.lengths[run[1:-1]], p.flats[np.tile(bends, 2)]):
                twin[group] = np.minimum(group, group[::-1])
        for run in channel.runs:
            first = min(run[0], len(widths) - run.stop) if self.tied else run[0]
            twin[p.widths[run]] = p.widths[first]
        if channel.filter_has_one_width:
            twin[p.widths[channel.planar]] = p.widths[channel.body.start]
        low, high = _ranges(channel, bounds)
        np.maximum.at(low, twin, low)
        np.minimum.at(high, twin, high)
        free = np.flatnonzero((twin == np.arange(p.size)) & (low < high))

        start, scales = self.base.copy(), np.full(p.size, radian_mm)
        start[p.flats] /= start[p.beside_flats]
        start = np.clip(start, low, high)
        scales[p.widths], scales[p.heights], scales[p.flats] = 0.2 * widths, start[p.heights], 1.0
        self.spread = (twin[:, None] == free) * scales[free]
        self.lower, self.start, self.upper = ((v / scales)[free] for v in (low, start, high))

    def balance(self, effects: Real) -> None:
        """Rescale x, so that variables with little effect per unit take longer steps."""
        longer = (
            np.clip(np.quantile(effects, 0.7) / (effects + 1e-12), 0.5, _LONGEST_STEP)
            if len(effects)
            else effects
        )
        self.spread = self.spread * longer
        self.lower, self.start, self.upper = (
            self.lower / longer,
            self.start / longer,
            self.upper / longer,
        )

    def at(self, x: Real) -> tuple[Channel, Real]:
        """The channel, and the Jacobian (dimensions, variables) of its vector."""
        p, moved = self.channel.parameters, self.spread.any(axis=1)
        vector, jacobian = np.where(moved, self.spread @ x, self.base), self.spread.copy()
        flats, beside = p.flats[moved[p.flats]], p.beside_flats[moved[p.flats]]
        jacobian[flats] *= vector[beside, None]
        jacobian[flats] += jacobian[beside] * vector[flats, None]
        vector[flats] *= vector[beside]
        return self.channel.resized(vector), jacobian


def least_lengths_mm(channel: Channel, bounds: Bounds) -> Real:
    """A wall's thickness between like bends and beside a step, and the leads that are asked for.

    A transformer's section also has room for the cutter at both ends, and is no mere groove.
    """
    limits, angles = bounds.limits, np.array(channel.angles_deg)
    walled = (abs(angles[:-1] + angles[1:]) > 100) | (angles[:-1] * angles[1:] == 0)
    least = limits.min_wall_mm * np.r_[angles[0] == 0, walled, angles[-1] == 0]
    for i, section in enumerate(channel.sections):
        if i in (0, len(least) - 1):
            least[i] = max(least[i], bounds.min_lead_mm, 1.1 * limits.cutter_radius_mm)
        elif i in channel.body and not channel.filter_has_one_width:
            if len({each.width_mm for each in channel.sections[i - 1 : i + 2]}) > 1:
                least[i] = max(least[i], limits.min_wall_mm, 2 * limits.cutter_radius_mm)
        elif i not in channel.body:
            least[i] = max(least[i], 2 * limits.cutter_radius_mm, 0.3 * section.height_mm)
    return least + spare_length_mm(channel)


def spare_length_mm(channel: Channel) -> float:
    """What a section keeps beyond its least length, and so the least wall left between two arcs.

    It outlasts rounding, and in a large guide it leaves no edge that is too short to mesh.
    """
    return ROUNDING_MM + _SHORTEST_WALL * channel.sections[0].width_mm


def _ranges(channel: Channel, bounds: Bounds) -> tuple[Real, Real]:
    """The least and greatest value of every dimension; for a flat, of its share."""
    p, now, body = channel.parameters, channel.vector(), channel.body
    low, high = now.copy(), now.copy()
    if bounds.width_mm and not channel.filter_has_one_width:
        # Each run keeps to its own side of its neighbours' widths, so that no step vanishes.
        for run in channel.runs[1:-1]:
            own, *beside = now[p.widths[[run[0], run[0] - 1, run.stop]]]
            limits = [own + _WIDTH_REACH * (each - own) for each in beside]
            low[p.widths[run]] = min(
                own, max([bounds.width_mm[0], *(w for w in limits if w < own)])
            )
            high[p.widths[run]] = max(
                own, min([bounds.width_mm[1], *(w for w in limits if w > own)])
            )
    elif bounds.width_mm:
        low[p.widths[channel.planar]], high[p.widths[channel.planar]] = bounds.width_mm
    lowest = bounds.limits.min_gap_mm + ROUNDING_MM
    if bounds.free_flats:
        low[p.flats], high[p.flats] = 0.0, _MOST_FLAT
    else:
        lowest = max(lowest, now[p.flats].max(initial=0) / _MOST_FLAT)
    heights = now[p.heights]
    low[p.heights] = lowest
    high[p.heights] = max(heights[0], heights[-1], bounds.max_height_mm)
    high[p.heights[body]] = max(bounds.max_height_mm, 1.2 * lowest)
    if not channel.filter_has_one_width:
        # Its transformers lie among its own sections, and may be as tall as the ports.
        high[p.heights[heights > 1.001 * high[p.heights]]] = heights.max()
    fixed = [] if bounds.free_ports else [0, -1]
    if not bounds.free_ends:
        fixed += [i for i in (body[0], body[-1]) if heights[i] == heights[body[0]]]
    low[p.heights[fixed]] = high[p.heights[fixed]] = heights[fixed]
    low[p.lengths], high[p.lengths] = least_lengths_mm(channel, bounds), inf
    kept = p.lengths[now[p.widths] < bounds.cut_off_mm]
    low[kept] = np.maximum(low[kept], now[kept])
    return low, high
