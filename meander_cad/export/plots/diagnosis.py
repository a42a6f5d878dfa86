"""The picture that ``diagnose`` writes."""

from os import PathLike
from typing import TYPE_CHECKING

import numpy as np

from meander_cad.checks.diagnosis import Findings
from meander_cad.solver import requirement

from .overlay import MEASURED_COLOURS, draw_traces, with_gaps
from .response import draw_response

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def write_diagnosis(path: str | PathLike[str], findings: Findings) -> None:
    """A PNG of the design, the fitted model and the measurement, over what the fit leaves."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 7), dpi=130, layout="constrained")
    ax, below = figure.subplots(2, sharex=True, height_ratios=(3, 1))
    draw_fit(ax, findings)
    ax.set_xlabel("")
    found = findings.fitted
    for series, residual in zip(found.fit.series, found.fit.residuals, strict=True):
        level_db = -requirement.loss_db(np.linalg.norm(residual, axis=0))
        colour = MEASURED_COLOURS[f"S{max(series.term) + 1}{min(series.term) + 1}"]
        below.plot(*with_gaps(series.frequencies_ghz, level_db), color=colour, linewidth=0.7)
    below.set(xlabel="Frequency (GHz)", ylabel="|data − fit| (dB)", ylim=(-90, 0))
    below.grid(color="0.88", linewidth=0.6)
    if found.unexplained:
        figure.suptitle("Machining errors do NOT explain this measurement", color="#b00020")
    figure.savefig(path, format="png")


def draw_fit(ax: "Axes", findings: Findings) -> None:
    """The design, faint, under the fitted model and the measurement."""
    design, found = findings.design, findings.fitted
    earlier = len(ax.lines)
    draw_response(ax, design.frequencies_ghz, design.s, findings.spec.requirement(), "design")
    for line in ax.lines[earlier:]:
        line.set_alpha(0.45)
    used = found.fit.model.frequencies_ghz
    frequencies = np.linspace(used[0], used[-1], 1201)
    fitted = -requirement.loss_db(found.response(frequencies))
    ax.plot(frequencies, fitted[:, 1, 0], color="#35b779", linewidth=2.2, label="|S21| fitted")
    ax.plot(frequencies, fitted[:, 0, 0], color="#e6b800", linewidth=2.2, label="|S11| fitted")
    draw_traces(ax, findings.traces)
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, frameon=False, fontsize="small")
    spare = (used[-1] - used[0]) / 30
    ax.set_xlim(used[0] - spare, used[-1] + spare)
