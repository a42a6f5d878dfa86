"""A part's outline and its response, each on a given axis."""

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path as PlotPath

from meander_cad.solver import geometry, requirement
from meander_cad.verdict.result import Result

from .metal import shaded_plan
from .response import draw_response


def draw_outline(ax: Axes, result: Result, housing: bool = True) -> None:
    """The channel seen from the split plane, to scale, with or without the metal round it."""
    if housing:
        _draw_housing(ax, result)
    for pocket in result.outline.pockets:
        ax.fill(*geometry.polyline(pocket.contour).T, fc="#2b7bba", ec="#123", lw=0.6, alpha=0.6)
    ax.set(aspect="equal", xlabel="x (mm)", ylabel="y (mm)")


def draw_part_response(ax: Axes, result: Result, label: str = "") -> None:
    """The response against the mask, with the worst of all modes if those were solved."""
    if every := result.mode_sweep:
        worst = -requirement.loss_db(every.worst)
        ax.plot(every.frequencies_ghz, worst, color="#7b8794", lw=1, label="worst of all modes")
    sweep = result.sweep
    draw_response(ax, sweep.frequencies_ghz, sweep.s, result.spec.requirement(), label)


def _draw_housing(ax: Axes, result: Result) -> None:
    for shape, colour in shaded_plan(result.outline, result.block):
        for part in shapely.get_parts(shape):
            rings = shapely.get_rings(shapely.geometry.polygon.orient(part))
            outline = PlotPath.make_compound_path(*(PlotPath(r.coords, closed=True) for r in rings))
            ax.add_patch(PathPatch(outline, fc=colour, ec="#7b8794", lw=0.8))
    for hole in result.block.holes:
        if hole.port is None:
            angle = np.linspace(0, 2 * np.pi, 40)
            ring = hole.position_mm[:2] + hole.radius_mm * np.c_[np.cos(angle), np.sin(angle)]
            ax.fill(*ring.T, fc="white", ec="#7b8794", lw=0.6)
