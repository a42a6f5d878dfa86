"""One channel's clearances as linear inequalities: for sliding its leads, and for the optimiser.

Each pair of rectangles keeps the axis along which it is now furthest apart. That makes the free
space convex, so the best leads are a linear programme.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog

from ..arrays import Real
from ..geometry import Channel
from .clearances import Clearances, Gaps

_STEP_MM = 1e-3
_MOST_ROWS = 40
_FIRM = 1e4
PLACES_PORT = ("along", "sideways")


@dataclass(frozen=True)
class _Linear:
    """Some gaps as they now are, and their Jacobian in the dimensions that may move."""

    gaps: Gaps
    values: Real
    jacobian: Real


class LinearLayout:
    """A channel's gaps, linearised in all its heights and lengths, or in the ``free`` lengths."""

    def __init__(
        self, channel: Channel, clearances: Clearances, free: list[int] | None = None
    ) -> None:
        self.channel, self.vector, p = channel, channel.vector(), channel.parameters
        self.moved = np.r_[p.heights, p.lengths] if free is None else p.lengths[free]
        batch = np.tile(self.vector, (1 + len(self.moved), 1))
        batch[1 + np.arange(len(self.moved)), self.moved] += _STEP_MM
        angles = np.array([channel.angles_deg])
        self._linear = {}
        for gaps in clearances.of(batch[:, p.heights], batch[:, p.lengths], angles):
            way = gaps.sizes_mm[:, :1].round(7).argmax(axis=0, keepdims=True)
            values = np.take_along_axis(gaps.sizes_mm, way, axis=0)[0]
            jacobian = ((values[1:] - values[0]).T / _STEP_MM).round(7)
            self._linear[gaps.name] = _Linear(gaps, values[0], jacobian)

    @property
    def required(self) -> list[str]:
        """The names of the gaps that must hold."""
        return [name for name, each in self._linear.items() if not each.gaps.preferred]

    def shortfalls_mm(self, *, preferred: bool = False) -> dict[str, float]:
        """By how much each required gap, or each preferred one, falls short."""
        missed = {
            name: -float(each.values.min(initial=0))
            for name, each in self._linear.items()
            if each.gaps.preferred == preferred
        }
        return {name: value for name, value in missed.items() if value > 2e-3}

    def nearest(self, name: str, within_mm: float) -> tuple[Real, Real]:
        """The gaps of this name that are nearly closed, and their Jacobian in the whole vector."""
        values, jacobian = _strongest(self._linear[name].values, self._linear[name].jacobian)
        near = np.argsort(values, kind="stable")[:_MOST_ROWS]
        near = near[(values[near] < within_mm) & jacobian[near].any(axis=1)]
        whole = np.zeros((len(near), len(self.vector)))
        whole[:, self.moved] = jacobian[near]
        return values[near], whole

    def slid(
        self, least_mm: Real, usual_mm: Real, *, firm: bool = False, preferred: bool = True
    ) -> Channel:
        """The free lengths as short as the gaps allow, or as near to keeping them as can be.

        None goes below ``least_mm``, and only a gap takes one below ``usual_mm``. In a conflict
        port 2's position gives way, unless it is ``firm``. Without ``preferred``, only the gaps
        that are required count.
        """
        now, count = self.vector[self.moved], len(self.moved)
        groups = [
            (
                *_strongest(r.values, r.jacobian),
                _FIRM if firm and name in PLACES_PORT else r.gaps.price,
            )
            for name, r in self._linear.items()
            if preferred or not r.gaps.preferred
        ]
        groups += [((now - usual_mm)[[i]], np.eye(count)[[i]], 4.0) for i in range(count)]
        slack = np.repeat(np.eye(len(groups)), [len(group[0]) for group in groups], axis=0)
        values, jacobian = (np.concatenate([group[k] for group in groups]) for k in (0, 1))
        # Of equal routes, the one whose early lengths are short.
        prices = np.r_[1 - 1e-3 * np.arange(count), [group[2] for group in groups]]
        bounds = [(low, None) for low in np.r_[least_mm - now, np.zeros(len(groups))]]
        solution = linprog(prices, -np.hstack([jacobian, slack]), values, bounds=bounds)
        vector = self.vector.copy()
        if solution.success:
            vector[self.moved] = (now + solution.x[:count]).round(4)
        return self.channel.resized(vector)


def _strongest(values: Real, jacobian: Real) -> tuple[Real, Real]:
    """The rows without repeats: where slopes are the same, the one that binds first is kept."""
    order = np.argsort(values, kind="stable")
    keys = jacobian[order].round(5) @ np.sqrt(np.arange(2.0, 2 + jacobian.shape[1]) + np.pi)
    firsts = order[np.unique(keys.round(7), return_index=True)[1]]
    return values[firsts], jacobian[firsts]
