"""A sheet for one half: its split face, a side view and its holes."""

from itertools import groupby

import numpy as np
import shapely

from meander_cad.housing import Block, Hole, LightHousing
from meander_cad.housing.holes import Half
from meander_cad.housing.light.sizes import RELIEF_MM
from meander_cad.housing.offset import polygon_of
from meander_cad.solver import arrays, geometry

from ..hole_notes import callout, tags
from ..job import millimetres as mm
from .column import Column
from .sheet import Sheet
from .view import View, draw_pockets, draw_polygon, label_ports, scale_to_fit

_MOST_ORDINATES = 24
_LAND = "#f6e3b4"


def half_sheets(half: Half, outline: geometry.Outline, block: Block) -> Column:
    """The half's sheets, in a column that more notes can be added to."""
    left, bottom, right, top = block.plan.bounds
    length, breadth, thickness = block.size_mm
    scale = scale_to_fit((length, breadth + thickness / 2), (200, 170))
    sheet = Sheet(f"{half.capitalize()} half", scale)
    # The two views, with 36 mm between them for dimensions, are centred on the sheet.
    level = 167 + (thickness / 2 * scale + 36) / 2
    view = View(scale, ((left + right) / 2, (bottom + top) / 2), (146, level), half == "top")
    side = "−z, so that y runs down" if half == "top" else "+z"
    sheet.text((16, 279), f"{sheet.title}: split face, seen from {side}", 10, weight="bold")

    if isinstance(block, LightHousing):
        draw_polygon(sheet, view, polygon_of(block.land), _LAND, "thin")
        for plan in (block.layers[0].plan, *(foot.plan for foot in block.feet if half == "bottom")):
            draw_polygon(sheet, view, plan, None)
    else:
        draw_polygon(sheet, view, block.plan, None)
    draw_pockets(sheet, view, outline)
    label_ports(sheet, view, outline)
    holes = {hole: tag for hole, tag in tags(block.holes).items() if hole.half in (half, "both")}
    for hole, tag in holes.items():
        if hole.axis[2]:
            draw_vertical_hole(sheet, view, hole, tag)
        else:
            shape = hole.track.buffer(hole.diameter_mm / 2, cap_style="flat")
            sheet.line(view(shape.exterior.coords), "outline" if hole.half == "both" else "hidden")
    dimension_profile(sheet, view, outline, block)
    _side_view(sheet, view, outline, block, half, level - breadth * scale / 2 - 36)

    column = Column(sheet)
    _hole_table(column, {hole: tag for hole, tag in holes.items() if hole.axis[2]})
    if isinstance(block, LightHousing):
        column.heading("Land")
        column.item(
            "",
            "The halves touch only on the tinted land. Cut the rest of the split face back by "
            f"{mm(RELIEF_MM)}. The land's inside corners are R{mm(block.land_radius_mm)}. "
            "The outer profile is on the sheet named Outside.",
            0,
        )
        return column
    column.heading("Profile corners")
    corners = shapely.get_coordinates(block.plan.exterior)[:-1]
    column.table(("x", "y"), [(f"{x + 1e-9:.3f}", f"{y + 1e-9:.3f}") for x, y in corners], 3)
    return column


def draw_vertical_hole(sheet: Sheet, view: View, hole: Hole, tag: str) -> None:
    centre, scale = view(hole.position_mm[:2]), view.scale
    sheet.circle(centre, hole.diameter_mm / 2 * scale)
    if hole.thread:
        sheet.circle(centre, hole.thread_mm / 2 * scale, "thin", turns=0.75)
    if hole.counterbore_mm:
        sheet.circle(centre, hole.counterbore_mm / 2 * scale, "hidden")
    radius = hole.radius_mm * scale
    if hole.diameter_mm * scale > 1.6 * len(tag) + 1:
        sheet.text(centre, tag, 6.5, "center")
        return
    for arm in np.eye(2) * (radius + 0.8):
        sheet.line([centre - arm, centre + arm], "thin")
    sheet.text(centre + 0.7 * radius + (0.3, 1), tag, 6 if radius > 1.5 else 4)


def dimension_profile(
    sheet: Sheet,
    view: View,
    outline: geometry.Outline,
    block: Block,
    more: arrays.Real | None = None,
) -> None:
    """Overall sizes, and running dimensions from port 1 to the ports, corners and ``more``."""
    corners = shapely.get_coordinates(block.plan.exterior)
    (left, bottom), (right, top) = view(corners).min(axis=0), view(corners).max(axis=0)
    sheet.dimension((left, top), (right, top), 9, mm(block.size_mm[0]))
    sheet.dimension((right, bottom), (right, top), -17, mm(block.size_mm[1]))
    inside = shapely.Polygon(view(corners)).buffer(-0.01)
    if len(corners) > _MOST_ORDINATES:
        corners = np.reshape(block.plan.bounds, (2, 2))
    points = np.vstack([[port.centre_mm for port in outline.ports], corners])
    points = points if more is None else np.vstack([points, more])
    for axis, base in ((0, bottom - 2), (1, left - 6)):
        marks: dict[str, tuple[float, float, str]] = {}
        for point, paper in zip(points, view(points), strict=True):
            label, start = mm(point[axis]), paper[1 - axis]
            foot = (base, paper[1]) if axis else (paper[0], base)
            if inside.intersects(shapely.LineString([paper, foot])):
                start = base + 1  # A leader through the part would read as an edge.
            if label not in marks or start < marks[label][1]:
                marks[label] = paper[axis], start, label
        sheet.ordinates(axis, list(marks.values()), base)


def _side_view(
    sheet: Sheet, view: View, outline: geometry.Outline, block: Block, half: Half, top: float
) -> None:
    corners = view(shapely.get_coordinates(block.plan.exterior))
    left, right = corners[:, 0].min(), corners[:, 0].max()
    bottom = top - block.thickness_mm / 2 * view.scale
    if isinstance(block, LightHousing):
        side = View(view.scale, (view.centre_mm[0], 0), (view.at_mm[0], top), flipped=True)
        draw_polygon(sheet, side, _silhouette(block, half), None)
    else:
        sheet.box(left, bottom, right, top)
        plan = shapely.Polygon(corners)
        for x, y in corners:
            if not plan.intersects(shapely.LineString([(x, y - 1e-3), (x, 0)])):
                sheet.line([(x, bottom), (x, top)])
    for pocket in outline.pockets:
        xs = view(geometry.polyline(pocket.contour))[:, 0]
        sheet.box(xs.min(), top - pocket.width_mm / 2 * view.scale, xs.max(), top, "hidden")
    sheet.dimension((right, bottom), (right, top), -17, mm(block.thickness_mm / 2))
    depths = sorted({pocket.width_mm / 2 for pocket in outline.pockets})
    marks = [(top - depth * view.scale, left, mm(depth, 4)) for depth in (0, *depths)]
    sheet.ordinates(1, marks, left - 2)
    caption = "Side view, split face up, with pocket depths; holes omitted"
    sheet.text(((left + right) / 2, bottom - 5), caption, ha="center")


def _silhouette(housing: LightHousing, half: Half) -> shapely.Polygon:
    """A light half seen along y, as (x, distance from the split plane)."""
    shapes = [
        shapely.box(part.bounds[0] - 1e-4, 0, part.bounds[2] + 1e-4, height)
        for plan, height in housing.levels()
        for part in shapely.get_parts(plan)
    ]
    for plate in housing.plates:
        (x, _), (c, s) = plate.end.port.centre_mm, plate.end.port.outward
        t, z = geometry.polyline(plate.outline(half), 0.01).T
        faces = [np.c_[x - s * t - c * back, z] for back in (0, plate.thickness_mm)]
        shapes.append(
            shapely.multipoints(np.vstack([*faces, *(f * (1, 0) for f in faces)])).convex_hull
        )
    for foot in housing.feet if half == "bottom" else ():
        left, _, right, _ = foot.plan.bounds
        shapes.append(shapely.box(left, -foot.top_mm, right, -foot.base_mm))
    return shapely.union_all(shapes)


def _hole_table(column: Column, holes: dict[Hole, str]) -> None:
    column.heading("Holes square to the split face")
    list_callouts(column, holes)
    rows = [(tag, *(f"{v + 0.0:.2f}" for v in hole.position_mm[:2])) for hole, tag in holes.items()]
    column.table(("Hole", "x", "y"), rows, 3)
    column.item("", "The holes in the port faces are on the sheet of that name.", 0)


def list_callouts(column: Column, holes: dict[Hole, str]) -> None:
    """One line for each run of like holes: their tags, how many, and how to make them."""
    for words, run in groupby(holes, callout):
        first, *rest = (holes[hole] for hole in run)
        column.item(f"{first}–{rest[-1]}" if rest else first, f"{1 + len(rest)} × {words}", 16)
