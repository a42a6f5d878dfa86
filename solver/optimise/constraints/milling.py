"""What keeps a channel millable, beside the bounds on each dimension alone."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...arrays import Real
from ...geometry import Channel, in_plan
from ...geometry.junction import STEP, Junction, junction_at, outer_wall, throat
from ..problem import Constraint, Evaluation
from ..sqp import HARD, HARD_SLACK, Rows
from ..variables import ROUNDING_MM, Bounds, Variables, spare_length_mm

# The least that the cutter's arc leaves of a flat, in radians of guide. Less would be a sliver.
_LEAST_FLAT = 0.003


@dataclass(frozen=True)
class Milling(Constraint):
    """Each chamfer's gap, and room for each arc that the cutter leaves.

    An arc stays on its own flat where the flats are free, and otherwise in the section beside it.
    """

    variables: Variables
    bounds: Bounds

    def rows(self, evaluation: Evaluation) -> Rows:
        channel, radian = evaluation.channel, self.variables.radian_mm
        plan, p, limits = in_plan(channel), channel.parameters, self.bounds.limits
        count = (plan.order + 1) // 2 + 1 if self.variables.tied else plan.order + 1
        found = joint_sizes(channel, count)
        angles = np.abs(plan.angles_deg[:count])
        found[:, 0, -1] -= limits.min_gap_mm + ROUNDING_MM / 2
        lengths = np.eye(p.size + 1)[p.lengths]
        lengths[:, -1] = evaluation.vector[p.lengths] - spare_length_mm(channel)
        inner, after, before = lengths[1:count], found[:-1, 2], found[1:, 1]
        parts = [found[angles > 0, 0], lengths[:1] + found[:1, 1], lengths[-1:] + found[-1:, 2]]
        parts[-1] = lengths[-1:] + found[:1, 1] if self.variables.tied else parts[-1]
        on_flats = (angles == 90) & self.bounds.free_flats
        reaching = ~(on_flats[:-1] & on_flats[1:])
        parts += [(inner + arcs)[reaching] for arcs in (after, before, after + before)]
        found[:, 1:, -1] -= _LEAST_FLAT * radian
        table = np.vstack([*parts, found[on_flats, 1:].reshape(-1, p.size + 1)]) / radian
        return Rows(table[:, -1] - HARD_SLACK, table[:, :-1], HARD)


def joint_sizes(channel: Channel, count: int) -> Real:
    """For each of the first joints: its gap, and what its arcs leave before and after it.

    The last axis holds the derivatives in ``Channel.vector``, and then the value.
    """
    plan, p = in_plan(channel), channel.parameters
    found = np.zeros((count, 3, p.size + 1))
    for i in range(count):
        junction, from_taller = junction_at(plan, i, channel.cutter_radius_mm)
        table = _junction_table(junction)
        table = table[[0, 2, 1]][:, [1, 0, 3, 2, 4]] if from_taller else table
        found[i][:, [*p.heights[i : i + 2], -1]] = table[:, [0, 1, 4]]
        if plan.angles_deg[i]:
            bend = np.searchsorted(p.bends, i)
            found[i][:, [p.flats_out[bend], p.flats_in[bend]]] = table[:, 2:4]
    return found


@lru_cache(maxsize=64)
def _junction_table(junction: Junction) -> Real:
    """The throat, the entry and the exit, with derivatives in the junction's four lengths."""
    moved = [junction.nudged(i) for i in range(4)]
    shapes = [outer_wall(each) for each in moved]
    values = np.array(
        [[throat(j), s.entry, s.exit] for j, s in zip(moved, shapes, strict=True)], complex
    ).T
    return np.column_stack([values.imag / STEP, values[:, 0].real])
