"""A sheet for the outside of a light housing: its levels, its marks and its set-ups."""

import numpy as np
import shapely
from shapely.ops import polylabel

from meander_cad.housing import LightHousing
from meander_cad.housing.light.sizes import ENGRAVING_MM, RELIEF_MM
from meander_cad.solver import geometry
from meander_cad.standards.cutters import tool_for_corner_mm

from ..hole_notes import tags
from ..job import WorkshopJob
from ..job import millimetres as mm
from .column import Column
from .halves import dimension_profile, draw_vertical_hole
from .sheet import Sheet
from .view import View, draw_polygon, label_ports, scale_to_fit


def outside_sheets(
    outline: geometry.Outline, housing: LightHousing, job: WorkshopJob
) -> list[Sheet]:
    left, bottom, right, top = housing.plan.bounds
    scale = scale_to_fit(housing.size_mm[:2], (200, 175))
    sheet = Sheet("Outside", scale)
    title = "Outside, halves assembled, seen from +z; paler is higher"
    sheet.text((16, 279), title, 10, weight="bold")
    view = View(scale, ((left + right) / 2, (bottom + top) / 2), (146, 170))
    for foot in housing.feet:
        draw_polygon(sheet, view, foot.plan, "0.7")
    levels = housing.levels()
    for number, (plan, _) in enumerate(levels, 1):
        draw_polygon(sheet, view, plan, f"{0.76 + 0.2 * number / len(levels):.3f}")
    for plate in housing.plates:
        draw_polygon(sheet, view, plate.plan, "white")
    channel = geometry.polyline(outline.pockets[0].contour, 0.01 / scale)
    sheet.line(view(channel), "hidden")

    seen = {
        hole: tag
        for hole, tag in tags(housing.holes).items()
        if hole.axis[2] and hole.through and (hole.half == "top" or hole.position_mm[2] < 0)
    }
    for hole, tag in seen.items():
        draw_polygon(
            sheet, view, shapely.Point(hole.position_mm[:2]).buffer(hole.radius_mm), "white"
        )
        draw_vertical_hole(sheet, view, hole, tag)
    for mark in job.marks:
        draw_polygon(sheet, view, mark.letters, "black" if mark.half == "top" else None, "thin")
    _label_levels(sheet, view, housing, job)
    label_ports(sheet, view, outline)
    corners = [shapely.get_coordinates(plate.plan) for plate in housing.plates]
    dimension_profile(sheet, view, outline, housing, np.vstack(corners))

    column = Column(sheet)
    _level_notes(column, housing)
    _set_ups(column, housing, job)
    _marking_notes(column, job)
    return column.sheets


def _label_levels(sheet: Sheet, view: View, housing: LightHousing, job: WorkshopJob) -> None:
    """Each level's letter, in the most open place on it."""
    holes = [h for h in housing.holes if h.axis[2] and h.through]
    taken = shapely.union_all(
        [
            *(shapely.Point(hole.position_mm[:2]).buffer(1.2 * hole.radius_mm) for hole in holes),
            *(mark.letters.envelope for mark in job.marks),
        ]
    )
    levels = housing.levels()
    for i, (plan, _) in enumerate(levels):
        free = plan.difference(shapely.union_all([taken, *(p for p, _ in levels[i + 1 :])]))
        if free.area > 1e-3:
            best = polylabel(max(shapely.get_parts(free), key=lambda p: p.area), 0.05)
            sheet.text(
                view(best.coords[0]), _letter(i), 8, "center", color="#0030a0", weight="bold"
            )


def _letter(index: int) -> str:
    return chr(ord("A") + index) if index < 26 else f"A{index}"


def _level_notes(column: Column, housing: LightHousing) -> None:
    column.heading("Levels, from the split plane, alike in both halves")
    rows = [(_letter(i), mm(height)) for i, (_, height) in enumerate(housing.levels())]
    column.table(("Level", "Height"), [*rows, ("Plates", mm(housing.plates[0].height_mm))], 3)
    notes = [
        f"The least wall outside the channel and round the holes is {mm(housing.wall_mm)}, except "
        "where the flange's own pattern leaves less.",
        f"The plates are {mm(housing.plates[0].thickness_mm)} thick.",
        f"Inside corners of the outside are {corner_callout(housing.corner_radius_mm)}. Floors "
        "meet walls sharply, and nothing is undercut.",
    ]
    if housing.feet:
        foot = housing.feet[0]
        notes.append(
            f"The feet belong to the bottom half. They are {mm(foot.top_mm - foot.base_mm)} thick, "
            f"and stand on z = {mm(foot.base_mm)}."
        )
    elif mounting := [hole for hole in housing.holes if hole.kind == "mounting"]:
        proud = housing.plates[0].height_mm - mounting[0].depth_mm
        notes += [
            f"The plates stand {mm(proud)} beyond the mounting holes' bosses: on a flat panel, "
            "use spacers at least that long."
        ] * (proud > 0)
    for note in notes:
        column.item("•", note, 4)


def corner_callout(radius_mm: float) -> str:
    """A corner's radius, with a stock cutter that is small enough to sweep it."""
    tool = tool_for_corner_mm(radius_mm)
    return f"R{mm(radius_mm)}" + (f"; a Ø{mm(tool)} end mill is suggested" if tool else "")


def _set_ups(column: Column, housing: LightHousing, job: WorkshopJob) -> None:
    column.heading("Set-ups on a three-axis mill")
    feet = " On the bottom half, also the tops of the feet and their holes." * bool(housing.feet)
    steps = (
        f"Each half, split face up: face it, mill the channel, relieve all but the land by "
        f"{mm(RELIEF_MM)}, and make the upright holes.{feet}",
        "Each half, turned over and located by its holes: mill the levels and the outer profile."
        + " Engrave the marks." * job.engraved,
        "Halves assembled, port 1 up: face the plate, mill its outline, and drill and tap it.",
        "The same with port 2 up.",
    )
    for number, step in enumerate(steps, 1):
        column.item(f"{number}.", step)


def _marking_notes(column: Column, job: WorkshopJob) -> None:
    column.heading("Marking")
    how = f"Engraved {mm(ENGRAVING_MM)} deep" if job.engraved else "Mark by laser or ink"
    state = "as in the STEP files" if job.engraved else "the STEP files do not have the marks"
    column.item("", f"{how}, where shown; {state}.", 0)
    for mark in job.marks:
        side = "top half" if mark.half == "top" else "bottom half, read from below"
        column.item("•", f'"{mark.text}", {mm(mark.height_mm)} high, on the {side}.', 4)
    if len(job.marks) < 3:
        column.item("•", "What is not shown has no room on the lids: put it on a label.", 4)
