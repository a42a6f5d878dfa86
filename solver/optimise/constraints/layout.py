"""Where the channel may lie: room for its walls and flanges, and its route."""

import numpy as np

from ...routing import LinearLayout
from ..problem import Constraint, Evaluation
from ..sqp import HARD, HARD_SLACK, Rows


class Placed(Constraint):
    """The named gaps of a layout, which are linear in the dimensions.

    A gap that is now short by more than ``most_mm`` need only grow by that much. Taken up all at
    once, it would tear the filter out of its tuning.
    """

    def __init__(
        self, layout: LinearLayout, names: list[str], radian_mm: float, most_mm: float
    ) -> None:
        self.start, self.radian_mm = layout.vector, radian_mm
        parts = [(np.zeros(0), np.zeros((0, len(self.start))))]
        for name in names:
            values, jacobian = layout.nearest(name, within_mm=3 * radian_mm)
            parts.append((values + max(0.0, -values.min(initial=0) - most_mm), jacobian))
        self.values, self.jacobian = (np.concatenate(column) for column in zip(*parts, strict=True))

    def rows(self, evaluation: Evaluation) -> Rows:
        """The gaps, in units that keep the optimiser's own slack under a micron."""
        unit = min(self.radian_mm, 1e-3 / HARD_SLACK)
        values = self.values + self.jacobian @ (evaluation.vector - self.start)
        return Rows(values / unit, self.jacobian / unit, HARD)
