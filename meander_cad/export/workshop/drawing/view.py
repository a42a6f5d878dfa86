"""Place millimetres of the part on the paper, at a standard scale."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike

from meander_cad.solver import arrays, geometry

from .sheet import Pen, Sheet

_SCALES = (50, 20, 10, 8, 5, 4, 3, 2.5, 2, 1.5, 1)
_REDUCTIONS = (1.5, 2, 2.5, 3, 4, 5, 8, 10, 20, 50, 100, 200, 500)


@dataclass(frozen=True)
class View:
    """The mapping from points of the part to points on the paper.

    ``centre_mm`` of the part lands on ``at_mm`` of the paper. A flipped view has y downward.
    """

    scale: float
    centre_mm: geometry.Point
    at_mm: geometry.Point
    flipped: bool = False

    def __call__(self, points: ArrayLike) -> arrays.Real:
        factors = self.scale * np.array([1, -1 if self.flipped else 1])
        return (np.asarray(points, dtype=float) - self.centre_mm) * factors + self.at_mm


def scale_to_fit(size_mm: geometry.Point, room_mm: geometry.Point) -> float:
    most = min(room / size for size, room in zip(size_mm, room_mm, strict=True))
    return next((s for s in (*_SCALES, *(1 / r for r in _REDUCTIONS)) if s <= most), most)


def scale_label(scale: float) -> str:
    return f"{scale:g}:1" if scale >= 1 else f"1:{1 / scale:.4g}"


def draw_polygon(
    sheet: Sheet, view: View, shape: shapely.Polygon, colour: str | None, pen: Pen = "outline"
) -> None:
    """Every part of a polygon with its windows, filled unless ``colour`` is None."""
    for part in shapely.get_parts(shape):
        rings = [view(r.coords) for r in shapely.get_rings(shapely.geometry.polygon.orient(part))]
        if colour:
            sheet.fill_rings(rings, colour)
        for ring in rings:
            sheet.line(ring, pen)


def draw_pockets(sheet: Sheet, view: View, outline: geometry.Outline) -> None:
    """The channel, darker where it is deeper."""
    widths = sorted({pocket.width_mm for pocket in outline.pockets})
    for pocket in outline.pockets:
        points = view(geometry.polyline(pocket.contour, 0.01 / view.scale))
        sheet.fill(points, f"{0.9 - 0.3 * widths.index(pocket.width_mm) / len(widths):.3f}")
        sheet.line(points, "outline" if pocket is outline.pockets[0] else "thin")


def label_ports(sheet: Sheet, view: View, outline: geometry.Outline) -> None:
    for number, port in enumerate(outline.ports, 1):
        centre = view(port.centre_mm)
        outward = (view(np.add(port.centre_mm, port.outward)) - centre) / view.scale
        sideways = abs(outward[0]) > 0.5
        ha = ("left" if outward[0] > 0 else "right") if sideways else "center"
        # Off the port's axis, along which a running dimension's leader may pass.
        at = centre + outward * (2 if sideways else 3.5) + ((0, 2.5) if sideways else (6, 0))
        sheet.text(at, f"Port {number}", 7, ha, weight="bold")
