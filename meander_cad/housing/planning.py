"""The housing that a spec asks for: its plan, its leads, its mass and the room that it needs."""

from dataclasses import dataclass, replace
from functools import partial

from meander_cad.solver import geometry
from meander_cad.spec import Spec

from .block import Block, plan_block
from .holes import DRILL_POINT
from .leads import lengthened_to_fit
from .light import LightOptions, LightSizes, light_sizes, plan_light
from .light.body import open_width_mm
from .light.sizes import LEAST_CORNER_MM
from .sizes import Sizes, flange_dowel_depth_mm, size_choices, usual_plain_face_mm
from .volume import volume_mm3


@dataclass(frozen=True)
class HoleZone:
    """Where a flange's hole keeps the channel out, with the wall that it needs.

    It reaches ``depth_mm`` behind the face, and ``half_mm`` to each side of a line ``offset_mm``
    from the port's axis, on both sides of that axis. Only a run of the channel wider than
    ``above_width_mm`` can meet it.
    """

    offset_mm: float
    half_mm: float
    depth_mm: float
    above_width_mm: float


@dataclass(frozen=True)
class Allowances:
    """What the housing needs round the channel, as plain numbers in the split plane.

    Each port's face reaches ``face_half_mm`` to each side, with metal ``face_depth_mm`` deep behind
    it. The channel has at least ``least_margin_mm`` of metal outside it, and ``usual_margin_mm``
    where there are screws. Ports in line are at least ``least_length_mm`` apart.
    """

    face_half_mm: float
    face_depth_mm: float
    holes: tuple[HoleZone, ...]
    least_margin_mm: float
    usual_margin_mm: float
    least_length_mm: float


def plan_housing(spec: Spec, outline: geometry.Outline) -> Block:
    """The spec's housing round an outline. What does not fit is reported in it, not raised."""
    flange, block = spec.flange(), _plan(spec, outline, limited=True)
    return replace(block, warnings=(*block.warnings, *(flange.cautions if flange else ())))


def with_leads(spec: Spec, channel: geometry.Channel) -> geometry.Channel:
    """The channel with its two outermost sections just long enough for the spec's housing.

    Neither is ever shortened, and [layout] plays no part. Where no length helps, as when two
    flanges side by side overlap, ``plan_housing`` reports what remains.
    """
    return lengthened_to_fit(
        channel,
        spec.flange(),
        _plain_face_mm(spec),
        _sizes(spec, channel.sections[0].width_mm),
        spec.machining.min_wall_mm or 0.0,
        partial(_plan, spec, limited=False),
    )


def allowances(spec: Spec, port: geometry.Section) -> Allowances:
    """What the spec's housing needs for ports of this cross-section."""
    flange, plain, sizes = spec.flange(), _plain_face_mm(spec), _sizes(spec, port.width_mm)
    face, wall = sizes.face(flange, port.width_mm, port.height_mm, plain), sizes.wall_mm
    zones = set()
    if flange:
        screw, pin = flange.screw, flange.dowel_hole_mm
        for positions, across, drill, depth in (
            (
                flange.screws_mm,
                screw.major_mm,
                screw.tap_drill_mm,
                sizes.flange_thread_mm(screw)[1],
            ),
            (flange.dowels_mm, pin, pin, flange_dowel_depth_mm(flange)),
        ):
            half, deep = across / 2 + wall, depth + DRILL_POINT * drill + wall
            zones |= {
                HoleZone(abs(b), half, deep, max(2 * (abs(a) - half), 0)) for a, b in positions
            }
    fillet = LEAST_CORNER_MM if isinstance(sizes, LightSizes) else 0.0
    return Allowances(
        face.half_b_mm,
        face.depth_mm,
        tuple(sorted(zones, key=lambda zone: (zone.above_width_mm, zone.offset_mm))),
        sizes.least_margin_mm + fillet,
        sizes.usual_margin_mm,
        sizes.least_length_mm(flange, plain),
    )


def mass_g(spec: Spec, outline: geometry.Outline, block: Block) -> float | None:
    """The mass of both halves without screws, pins or plating, if the material is known.

    No CAD is used.
    """
    material = spec.material()
    return volume_mm3(outline, block) * material.density_g_per_cm3 / 1000 if material else None


def check_housing(spec: Spec) -> None:
    """Raise ``InputError`` if no filter could have the housing that the spec asks for."""
    port = spec.waveguide()
    given = spec.dimensions.each_width_mm[0] if spec.dimensions else spec.guide.width_mm
    if width := port.width_mm if port else given:
        _sizes(spec, width)


def _plan(spec: Spec, outline: geometry.Outline, limited: bool) -> Block:
    """The spec's style of housing, or a block if a light one cannot be made.

    ``limited`` says whether the keep-outs and the size limit apply.
    """
    flange, plain, table = spec.flange(), _plain_face_mm(spec), spec.housing
    size = spec.layout.max_size_mm if limited else None
    limit = (size[0], size[1]) if size else None
    keep_outs = (spec.layout.keep_out_mm or ()) if limited else ()
    sizes = _sizes(spec, outline.ports[0].width_mm)
    if isinstance(sizes, LightSizes):
        buried = sizes.plate_mm(flange, plain) - sizes.wall_mm
        sizes = _light_sizes(spec, outline.ports[0].width_mm, open_width_mm(outline, buried))
        holes = (table.mounting_holes_mm or ()) if table and table.mounting == "holes" else None
        engraved = bool(table and table.marking == "engraved")
        options = LightOptions(sizes, flange, plain, keep_outs, limit, holes, engraved)
        if housing := plan_light(outline, options):
            return housing
    block = plan_block(
        outline,
        flange,
        plain_face_mm=plain,
        keep_out_mm=keep_outs,
        max_size_mm=limit,
        min_wall_mm=spec.machining.min_wall_mm or 0.0,
    )
    if not isinstance(sizes, LightSizes):
        return block
    fault = (
        "The light housing cannot enclose this route and leave both ports' faces clear, so a "
        "block is shown in its place."
    )
    remedy = "" if block.violations else ' To accept it, write housing.style = "block".'
    return replace(block, violations=(*block.violations, fault + remedy), is_fallback=True)


def _sizes(spec: Spec, port_width_mm: float) -> Sizes:
    """The screws and walls for any channel between ports of this width.

    A narrow channel may get a thinner wall in its plan.
    """
    if spec.housing_style() == "block":
        return size_choices(port_width_mm, spec.machining.min_wall_mm or 0.0)[0]
    return _light_sizes(spec, port_width_mm, port_width_mm)


def _light_sizes(spec: Spec, port_width_mm: float, open_mm: float) -> LightSizes:
    least, table = spec.machining.min_wall_mm or 0.0, spec.housing
    if table is None:
        return light_sizes(port_width_mm, least, open_width_mm=open_mm)
    feet = table.mounting == "feet"
    sizes = light_sizes(port_width_mm, least, table.wall_mm, table.mounting_screw, feet, open_mm)
    return sizes.with_plates(table.plate_mm, spec.flange()) if table.plate_mm else sizes


def _plain_face_mm(spec: Spec) -> float:
    """The rim of a standard guide's face where it has no flange; otherwise 0."""
    waveguide = spec.waveguide()
    return usual_plain_face_mm(waveguide.width_mm) if waveguide and not spec.flange() else 0.0
