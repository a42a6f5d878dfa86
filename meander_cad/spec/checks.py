"""Keys that are each valid, but not together."""

from collections.abc import Iterator

from meander_cad.solver import errors

from .band_checks import band_faults
from .condition_checks import condition_faults
from .faults import Fault, KeyPath, dotted, shown
from .housing_checks import housing_faults
from .limits import MAX_ORDER
from .model import Spec
from .turns import TURN_WORDS, Magnitudes, spelt_out


def cross_check(spec: Spec) -> Iterator[Fault]:
    for check in (_absent, band_faults, _flange, _gaps, _emission, _family, _route, _dimensions):
        yield from check(spec)
    yield from housing_faults(spec)
    yield from condition_faults(spec)


def _absent(spec: Spec) -> Iterator[Fault]:
    if spec.dimensions is None:
        if spec.filter is None:
            text = "There is nothing to work on. Give a [filter] to design, or [dimensions]."
            yield Fault((), text, ("filter", "dimensions"))
        elif spec.ports is None and spec.guide.width_mm is None:
            text = 'The guide has no size. Give [ports] with waveguide = "WR..", or guide.width_mm.'
            yield Fault(("filter",), text, ("ports", "guide", "dimensions"))
        if spec.transformers.input or spec.transformers.output:
            text = "[transformers] has no filter to join. Give [dimensions] too, or remove it."
            yield Fault(("transformers",), text, ("dimensions",))
    machining, metal = spec.machining, "machining.material or conductivity_s_per_m"
    insertion_loss = spec.filter.insertion_loss_db if spec.filter else None
    for path, value, other, needs in (
        (("filter", "insertion_loss_db"), insertion_loss, spec.walls(), metal),
        (("machining", "roughness_um"), machining.roughness_um, spec.walls(), metal),
        (("design", "minimise"), spec.design.minimise == "loss", spec.walls(), metal),
    ):
        if value and other is None:
            text = f"{dotted(path)} means nothing without {needs}. Give that too."
            yield Fault(path, text, ("machining",))


def _flange(spec: Spec) -> Iterator[Fault]:
    path, port = ("ports", "flange"), spec.waveguide()
    try:
        flange = spec.flange()
    except errors.InputError as error:
        yield Fault(path, str(error))
        return
    if flange is None or port is None:
        return
    if flange.waveguides and port.name not in flange.waveguides:
        yield Fault(
            path,
            f"ports.flange is {flange.name}, which fits {' and '.join(flange.waveguides)}, not "
            f"{port.name}. Leave it out, or give your own pattern.",
        )
    elif flange.outer_mm[0] <= port.width_mm or flange.outer_mm[1] <= port.height_mm:
        yield Fault(
            (*path, "outer_mm"),
            f"The flange's outer_mm, {shown(flange.outer_mm)}, does not cover {port.name}'s "
            f"opening of {port.width_mm:g} by {port.height_mm:g} mm. Raise it.",
        )


def _gaps(spec: Spec) -> Iterator[Fault]:
    radius, gap = spec.machining.cutter_radius_mm or 0, spec.machining.min_gap_mm
    height, port = spec.guide.input_height_mm, spec.waveguide()
    openings: list[tuple[KeyPath, str, float | None]] = [
        (("machining", "min_gap_mm"), "machining.min_gap_mm", gap),
        (("guide", "input_height_mm"), "guide.input_height_mm", height),
    ]
    if port:
        openings.append((("ports", "waveguide"), f"{port.name}'s height", port.height_mm))
    for path, name, size in openings:
        if size is None:
            continue
        if size < 2 * radius:
            yield Fault(
                path,
                f"{name} is {size:g} mm, but a cutter of radius {radius:g} mm needs a gap of "
                f"{2 * radius:g}. Raise the gap or use a smaller cutter_radius_mm.",
            )
        elif gap and size < gap:
            text = f"{name} is {size:g} mm, below min_gap_mm, {gap:g}. Lower min_gap_mm to fit it."
            yield Fault(path, text)
    if height and (flat := spec.guide.flat_mm or 0) > height:
        yield Fault(
            ("guide", "flat_mm"),
            f"guide.flat_mm is {flat:g}, but a flat is at most its section's height, and "
            f"input_height_mm is {height:g}. Lower the flat.",
        )


def _emission(spec: Spec) -> Iterator[Fault]:
    if (table := spec.machining.secondary_emission) is None:
        return
    for key, valid, limit in (
        ("max_yield", table.max_yield > 1, "above 1, or there is no crossover"),
        (
            "first_crossover_ev",
            table.first_crossover_ev < table.peak_energy_ev,
            f"below peak_energy_ev, {table.peak_energy_ev:g}",
        ),
        ("low_energy_yield", (table.low_energy_yield or 0) <= 1, "at most 1"),
    ):
        if not valid:
            path = ("machining", "secondary_emission", key)
            yield Fault(path, f"{dotted(path)} is {getattr(table, key):g}, but must be {limit}.")


def _family(spec: Spec) -> Iterator[Fault]:
    prototype = spec.prototype
    for key, family in (("zolotarev_edge", "zolotarev"), ("seed_orders", "chained")):
        if getattr(prototype, key) is not None and prototype.family != family:
            text = f'prototype.{key} needs family = "{family}". Write that, or remove the key.'
            yield Fault(("prototype", key), text, ("prototype",))
    if prototype.impedances and prototype.family:
        text = "prototype.impedances takes the place of a family. Remove family or impedances."
        yield Fault(("prototype", "impedances"), text)


def _route(spec: Spec) -> Iterator[Fault]:
    layout, orders = spec.layout, spec.stated_orders()
    first, order = next(iter(orders), ()), spec.fixed_order()
    rule = "Order N has N + 1 turns and angles, N + 2 impedances, and seeds that add up to N."
    for path, implied in orders.items():
        start = f"{dotted(path)} makes the order {implied}, but"
        if implied != order:
            yield Fault(path, f"{start} {dotted(first)} makes it {order}. {rule} Change one.")
        elif not 1 <= implied <= MAX_ORDER:
            yield Fault(path, f"{start} it must be from 1 to {MAX_ORDER}. {rule}")
    if layout.turns and order is not None and len(set(orders.values())) == 1:
        yield from _angles("layout", spelt_out(layout.turns, order), layout.angles_deg)
    for index, box in enumerate(layout.keep_out_mm or ()):
        for port, at in (("port 1", (0.0, 0.0)), ("port 2", layout.exit_position_mm)):
            if at and box[0] < at[0] < box[2] and box[1] < at[1] < box[3]:
                text = f"The keep-out {shown(box)} covers {port} at {shown(at)}. Move it clear."
                yield Fault(("layout", "keep_out_mm", index), text)


def _angles(table: str, turns: str, angles_deg: Magnitudes) -> Iterator[Fault]:
    if isinstance(angles_deg, tuple):
        for index, (turn, angle) in enumerate(zip(turns, angles_deg, strict=True)):
            if (turn == "0") != (angle == 0):
                path = (table, "angles_deg", index)
                yield Fault(
                    path,
                    f"{dotted(path)} is {angle:g}, but turns has {turn!r} there. "
                    "Give 0 for each step and more than 0 for each bend.",
                )


def _widths(spec: Spec) -> Iterator[Fault]:
    if (table := spec.dimensions) is None:
        return
    if table.width_mm and table.widths_mm:
        text = "dimensions has both width_mm and widths_mm, but takes only one. Remove the other."
        yield Fault(("dimensions", "widths_mm"), text)
    elif not table.each_width_mm:
        text = "dimensions.width_mm is missing. Give the width a, or widths_mm for each section."
        yield Fault(("dimensions", "width_mm"), text, ("dimensions",))
    elif len(set(table.each_width_mm)) > 1 and (port := spec.waveguide()):
        for end, steps in ((0, spec.transformers.input), (-1, spec.transformers.output)):
            width, height = table.each_width_mm[end], table.heights_mm[end]
            if not steps and abs(width - port.width_mm) + abs(height - port.height_mm) > 1e-3:
                yield Fault(
                    ("dimensions", "widths_mm"),
                    f"The filter ends in {width:g} × {height:g} mm at port {1 - end}, but "
                    f"{port.name} is {port.width_mm:g} × {port.height_mm:g} mm, and no transformer "
                    "is designed for given widths_mm. End it in that size, or give [transformers].",
                )


def _dimensions(spec: Spec) -> Iterator[Fault]:
    if (table := spec.dimensions) is None:
        return
    yield from _widths(spec)
    sections, fits, per_section = len(table.heights_mm), True, ("widths_mm", "lengths_mm")
    for key in ("widths_mm", "lengths_mm", "flats_in_mm", "flats_out_mm", "turns", "angles_deg"):
        value = getattr(table, key)
        needed, each = (sections, "section") if key in per_section else (sections - 1, "junction")
        if isinstance(value, tuple | str) and value not in TURN_WORDS and len(value) != needed:
            fits = False
            yield Fault(
                ("dimensions", key),
                f"dimensions.{key} has {len(value)} entries, but the {sections} heights_mm need "
                f"{needed}. Give one for each {each}.",
            )
    turns = spelt_out(table.turns, sections - 2)
    if fits:
        yield from _angles("dimensions", turns, table.angles_deg)
    for key in ("flats_in_mm", "flats_out_mm"):
        if getattr(table, key) is None and turns.strip("0"):
            yield Fault(
                ("dimensions", key),
                f"dimensions.{key} is missing, but turns has bends. Give {sections - 1} flats: 0 "
                "for a full chamfer, or the section's height for none.",
                ("dimensions",),
            )
