"""The picture that ``compare`` writes."""

from collections.abc import Sequence
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np

from meander_cad.checks.comparison import MaskComparison, Trace
from meander_cad.solver import arrays, requirement

from .response import draw_response

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MEASURED_COLOURS = {"S21": "#0b2545", "S11": "#7a2e00", "S22": "#7b3294"}
# A step this many times longer than the steps beside it is a gap between two sweeps.
_GAP = 4.0


def write_overlay(path: str | PathLike[str], comparison: MaskComparison) -> None:
    """A PNG of the measured response, dashed, over the design and its mask."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 5.5), dpi=130, layout="constrained")
    draw_overlay(figure.subplots(), comparison)
    figure.savefig(path, format="png")


def draw_overlay(ax: "Axes", comparison: MaskComparison) -> None:
    design = comparison.design
    draw_response(ax, design.frequencies_ghz, design.s, comparison.requirement, "design")
    draw_traces(ax, comparison.traces)


def draw_traces(ax: "Axes", traces: Sequence[Trace]) -> None:
    """What was measured and nothing between, on axes that keep their span."""
    span, labelled = ax.get_xlim(), set()
    for trace in traces:
        curves = {"S21": trace.transmission, "S11": trace.s[:, 0, 0], "S22": trace.s[:, 1, 1]}
        for term, values in curves.items():
            known = ~np.isnan(values)
            if known.any():
                ax.plot(
                    *with_gaps(trace.frequencies_ghz[known], -requirement.loss_db(values[known])),
                    color=MEASURED_COLOURS[term],
                    linewidth=1.0,
                    linestyle="--",
                    marker="." if known.sum() < 60 else "",
                    label="" if term in labelled else f"|{term}| measured",
                )
                labelled.add(term)
    ax.set_xlim(span)
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=5, frameon=False, fontsize="small")


def with_gaps(frequencies_ghz: arrays.Real, values: arrays.Real) -> tuple[arrays.Real, arrays.Real]:
    """The points with NaN put in wherever the sweep leaves a stretch out, which breaks the line."""
    if len(values) < 3:
        return frequencies_ghz, values
    steps = np.diff(frequencies_ghz)
    beside = np.maximum(np.r_[0, steps[:-1]], np.r_[steps[1:], 0])
    gaps = 1 + np.flatnonzero((steps > _GAP * beside) & (beside > 0))
    return np.insert(frequencies_ghz, gaps, np.nan), np.insert(values, gaps, np.nan)
