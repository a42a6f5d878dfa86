"""Put the sheets together, with the notes and a title block on each."""

from collections import Counter
from io import BytesIO
from pathlib import Path

from matplotlib import style
from matplotlib.backends.backend_pdf import PdfPages

from meander_cad.housing import Block, LightHousing
from meander_cad.housing.milling import milling_warnings
from meander_cad.solver import geometry
from meander_cad.standards.cutters import tool_for_corner_mm

from ..job import WorkshopJob, one_line
from ..job import millimetres as mm
from .channel import channel_sheets
from .column import Column
from .faces import face_sheets
from .halves import half_sheets
from .outside import corner_callout, outside_sheets
from .sheet import HEIGHT_MM, WIDTH_MM, Sheet, printable
from .view import scale_label

_BORDER_MM, _TITLE_LEFT_MM, _TITLE_TOP_MM = 10.0, 230.0, 46.0


def write_drawing(
    path: Path, channel: geometry.Channel, outline: geometry.Outline, block: Block, job: WorkshopJob
) -> None:
    """Write the PDF. ``outline`` is that of ``channel``, which supplies the table of sections."""
    with style.context(["default", {"pdf.fonttype": 42}]):
        bottom = half_sheets("bottom", outline, block)
        _notes(bottom, channel, block, job)
        sheets = [
            *bottom.sheets,
            *half_sheets("top", outline, block).sheets,
            *(outside_sheets(outline, block, job) if isinstance(block, LightHousing) else ()),
            *face_sheets(outline, block, job),
            *channel_sheets(channel, outline),
        ]
        content = BytesIO()
        about = {"Title": one_line(job.part_name), "Creator": "meander-cad", "CreationDate": None}
        with PdfPages(content, metadata=about) as pages:
            for number, sheet in enumerate(sheets, 1):
                _title_block(sheet, f"{number} of {len(sheets)}", channel, block, job)
                _general_notes(sheet, channel, block, job)
                pages.savefig(sheet.finished())
    path.write_bytes(content.getvalue())


def _notes(column: Column, channel: geometry.Channel, block: Block, job: WorkshopJob) -> None:
    column.heading("Parts for one filter")
    column.item("1 ×", "bottom half (half_bottom.step)", 10)
    column.item("1 ×", "top half (half_top.step)", 10)
    for name, count in Counter(hole.fastener for hole in block.holes if hole.fastener).items():
        column.item(f"{count} ×", name, 10)
    if not isinstance(block, LightHousing):
        column.item("", f'Mark the outside "{job.part_name[:80]}", and 1 and 2 by the ports.', 0)
    depth = max(section.width_mm for section in channel.sections) / 2
    if tool := tool_for_corner_mm(channel.cutter_radius_mm):
        column.heading("The channel's corners")
        column.item(
            "",
            f"Sweep each to R{mm(channel.cutter_radius_mm)}; a cutter of that very radius would "
            f"chatter. The suggested Ø{mm(tool)} must reach {mm(depth, 2)} deep, which is "
            f"{depth / tool:.1f} times its diameter.",
            0,
        )
    if job.material == "aluminium":
        column.heading("Material")
        loss = (
            "" if job.plating else " The loss was worked out for the pure metal, and will be more."
        )
        column.item("", f"The design names no alloy: agree one, such as 6061-T6.{loss}", 0)
    if job.plating:
        metal, thickness = job.plating
        column.heading("Plating")
        column.item(
            "",
            f"Plate with {metal}, {thickness:g} µm thick, any undercoat included. Cut the halves "
            "from half_top_as_cut.step and half_bottom_as_cut.step: they give up that much on the "
            "channel, the dowel holes, and the split and port faces. This drawing shows the part "
            "after plating.",
            0,
        )
    cautions = [*job.remarks, *block.violations, *block.warnings, *milling_warnings(channel, block)]
    if cautions:
        column.heading("Take care")
    for caution in dict.fromkeys(cautions):
        column.item("•", caution, 4)


def _general_notes(sheet: Sheet, channel: geometry.Channel, block: Block, job: WorkshopJob) -> None:
    radius = channel.cutter_radius_mm
    corners = f"part of the design: {corner_callout(radius)}" if radius else "sharp"
    finish = f"{job.roughness_um:g} µm r.m.s. or better" if job.roughness_um else "Ra 0.8 or better"
    notes = (
        "Dimensions are in millimetres, from port 1's centre. The STEP files define the shape.",
        f"The channel's concave corners are {corners}. Its floor meets its walls sharply.",
        "Do not break the channel's edges; remove burrs only. Break outer edges 0.2 at most.",
        f"Channel and split faces: {finish}. Split and port faces flat within 0.01. "
        "Sizes apply after any plating.",
        "Dowel holes, and the channel from them, are placed to the channel's tolerance. "
        "All else is to ISO 2768-m.",
        "Hole depths are to the full diameter; a 118° drill point may go beyond.",
        "Keep the land free of scratches and dents: it alone closes the channel."
        if isinstance(block, LightHousing)
        else "Concave corners of the outer profile may be rounded where clear of the flanges.",
    )
    for i, note in enumerate(notes):
        sheet.text((_BORDER_MM + 4, _TITLE_TOP_MM - 4.5 * (i + 1)), f"{i + 1}. {note}")


def _title_block(
    sheet: Sheet, page: str, channel: geometry.Channel, block: Block, job: WorkshopJob
) -> None:
    right, radius = WIDTH_MM - _BORDER_MM, channel.cutter_radius_mm
    sheet.box(_BORDER_MM, _BORDER_MM, right, HEIGHT_MM - _BORDER_MM)
    sheet.line([(_BORDER_MM, _TITLE_TOP_MM), (right, _TITLE_TOP_MM)])
    mass = f", {job.mass_g:.0f} g" if job.mass_g else ""
    plated = f", {job.plating[0]} plated" if job.plating else ""
    rows = (
        (("Part", job.part_name, 115), ("Sheet title", sheet.title, 65)),
        (
            ("Material", (job.material or "to be agreed") + plated, 55),
            (
                "Channel tolerance",
                f"±{job.tolerance_mm:g} mm" if job.tolerance_mm else "to be agreed",
                30,
            ),
            ("Channel corners", f"R{mm(radius)}" if radius else "sharp", 30),
            ("Assembled size", " × ".join(mm(size, 2) for size in block.size_mm) + mass, 65),
        ),
        (
            ("Ports", ", ".join(filter(None, _port_names(block, job))) or "plain faces", 55),
            ("Units", "mm", 30),
            ("Scale on A3", scale_label(sheet.scale) if sheet.scale else "none", 30),
            ("Projection", "third angle", 35),
            ("Sheet", page, 30),
        ),
    )
    for i, row in enumerate(rows):
        left, top = _TITLE_LEFT_MM, _TITLE_TOP_MM - 12 * i
        for label, value, width in row:
            sheet.box(left, top - 12, left + width, top)
            sheet.text((left + 1.5, top - 2.5), label, 5.5, color="0.3")
            sheet.text((left + 1.5, top - 7.8), *_fitted(value, width - 3, 9 if i else 12))
            left += width


def _port_names(block: Block, job: WorkshopJob) -> tuple[str | None, str | None]:
    return job.waveguide, block.flange.name if block.flange else None


def _fitted(words: str, width_mm: float, size_pt: float) -> tuple[str, float]:
    """Smaller lettering for long words, cut short if 6 points is still too large."""
    words, points_by_letters = printable(words), width_mm / 0.215
    most = int(points_by_letters / 6)
    words = words if len(words) <= most else words[: most - 1] + "…"
    return words, min(size_pt, points_by_letters / max(len(words), 1))
