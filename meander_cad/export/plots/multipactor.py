"""The picture of a multipactor estimate: where the discharge lives, and how it grows."""

from os import PathLike
from typing import TYPE_CHECKING

import numpy as np

from meander_cad.export.style import watts
from meander_cad.solver import geometry, power

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GROWS, _DIES = "#b83a3a", "#1f5fa8"


def write_multipactor(
    path: str | PathLike[str], channel: geometry.Channel, found: power.Multipactor
) -> None:
    """A PNG of the impacts on the outline, the population in time, and growth against power."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 8), dpi=120, layout="constrained")
    axes = figure.subplot_mosaic([["place", "place"], ["time", "power"]])
    _draw_place(axes["place"], channel, found)
    _draw_populations(axes["time"], found)
    _draw_rates(axes["power"], found)
    verdict = (
        f"threshold about {watts(found.threshold_w, 2)}"
        if found.threshold_w
        else f"no growth up to {watts(found.runs[-1].power_w, 2)}"
    )
    figure.suptitle(
        f"Multipactor at {found.frequency_ghz:g} GHz: {verdict}. An estimate, not a qualification."
    )
    figure.savefig(path, format="png")


def _draw_place(ax: "Axes", channel: geometry.Channel, found: power.Multipactor) -> None:
    air = geometry.polyline(geometry.outline(channel).pockets[0].contour)
    ax.fill(*air.T, facecolor="#eaf1f8", edgecolor="0.25", linewidth=0.9)
    if found.impacts_mm:
        x, y = np.transpose(found.impacts_mm)
        ax.scatter(x, y, s=12, color=_GROWS, alpha=0.35, linewidths=0, zorder=3)
        ax.set_title("Impacts just above the threshold", loc="left")
    ax.set(xlabel="x (mm)", ylabel="y (mm)", aspect="equal", adjustable="datalim")


def _draw_populations(ax: "Axes", found: power.Multipactor) -> None:
    from matplotlib import colormaps

    colours = colormaps["viridis"](np.linspace(0, 0.9, len(found.runs)))
    for run, colour in zip(found.runs, colours, strict=True):
        times = np.linspace(0, run.duration_ns, len(run.decades))
        ax.semilogy(times, 10 ** np.array(run.decades), color=colour, label=watts(run.power_w, 2))
    ax.set(xlabel="Time (ns)", ylabel="Electrons for each at the start")
    ax.legend(fontsize="x-small", ncols=2, frameon=False)


def _draw_rates(ax: "Axes", found: power.Multipactor) -> None:
    powers, rates = np.transpose([(run.power_w, run.rate_per_ns) for run in found.runs])
    ax.semilogx(powers, rates, color="0.6", linewidth=1)
    ax.scatter(powers, rates, color=[_GROWS if rate > 0 else _DIES for rate in rates], zorder=3)
    ax.axhline(0, color="black", linewidth=0.8)
    bound = found.plate_bound.multipactor_w
    ax.axvline(bound, color=_DIES, linestyle=":", label=f"parallel-plate bound, {watts(bound, 2)}")
    if found.threshold_w:
        ax.axvline(found.threshold_w, color=_GROWS, linestyle="--", label="threshold")
    ax.tick_params(axis="x", which="minor", labelbottom=False)
    ax.set(xlabel="Input power (W)", ylabel="Growth rate (1/ns)")
    ax.legend(fontsize="small", loc="upper left")
