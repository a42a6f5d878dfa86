"""The picture that ``yield`` writes: the spread of responses, of margins, and what causes it."""

from os import PathLike
from typing import TYPE_CHECKING

import numpy as np

from meander_cad.export.style import REFLECTION, TRANSMISSION
from meander_cad.solver import tolerance

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PASS, _FAIL = "#3a8a5c", "#b83a3a"
_RANKED = 10


def write_spread(path: str | PathLike[str], study: tolerance.YieldStudy) -> None:
    """A PNG of a yield study."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 8), dpi=120, layout="constrained")
    axes = figure.subplot_mosaic([["s", "s"], ["margins", "ranking"]], height_ratios=[3, 2])
    draw_spread(axes["s"], study)
    _draw_margins(axes["margins"], study)
    _draw_ranking(axes["ranking"], study)
    low, high = study.interval
    figure.suptitle(
        f"Yield {study.share:.1%} (95% interval {low:.1%} to {high:.1%}): {study.samples} parts, "
        f"{study.model} errors within ±{study.tolerance_mm:g} mm"
    )
    figure.savefig(path, format="png")


def draw_spread(ax: "Axes", study: tolerance.YieldStudy) -> None:
    spread, limits = study.spread, [failures.limit for failures in study.failures]
    # No line is drawn across frequencies that were not solved.
    steps = np.diff(spread.frequencies_ghz)
    gaps = 1 + np.flatnonzero(steps > max(5 * np.median(steps), steps.sum() / 50))
    frequencies = np.insert(spread.frequencies_ghz, gaps, np.nan)
    for name, losses, colour in (
        ("|S21|", spread.rejection_db, TRANSMISSION),
        ("|S11|, worse port", spread.return_loss_db, REFLECTION),
    ):
        curves = -np.insert(losses, gaps, np.nan, axis=1)
        ax.plot(frequencies, curves[1:].T, color=colour, linewidth=0.5, alpha=0.25)
        ax.plot(frequencies, curves[0], color=colour, linewidth=1.6, label=name)
    for limit in limits:
        ax.hlines(-limit.required_db, *limit.band_ghz, color="black", linewidth=1.4)
    floor = -max(limit.required_db for limit in limits) - 20
    ax.set(xlabel="Frequency (GHz)", ylabel="Magnitude (dB)", ylim=(floor, 3))
    ax.set_title(f"The nominal part and {len(spread.rejection_db) - 1} random ones", loc="left")
    ax.margins(x=0)
    ax.grid(color="0.88", linewidth=0.6)
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False, borderaxespad=0)


def _draw_margins(ax: "Axes", study: tolerance.YieldStudy) -> None:
    least = study.spread.margins_db.min(axis=1)
    width = max(float(np.ptp(least)), 0.01) / 40
    edges = width * np.arange(np.floor(least.min() / width), np.floor(least.max() / width) + 2)
    counts = np.histogram(least, edges)[0]
    colours = [_PASS if edge >= 0 else _FAIL for edge in edges[:-1]]
    ax.bar(edges[:-1], counts, width, align="edge", color=colours)
    ax.axvline(0, color="black", linewidth=1)
    ax.set(xlabel="Least margin (dB)", ylabel="Parts")
    ax.set_title(f"{study.samples - study.passed} fail, {study.passed} pass", loc="left")


def _draw_ranking(ax: "Axes", study: tolerance.YieldStudy) -> None:
    ranked = study.ranking[:_RANKED][::-1]
    ax.barh([r.name for r in ranked], [100 * r.share for r in ranked], color=TRANSMISSION)
    ax.set_xlabel("Share of the margin's variance (%)")
    ax.set_title("What matters most", loc="left")
