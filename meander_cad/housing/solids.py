"""The air and the two halves as CadQuery solids, extruded from the outline that was solved."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import cadquery as cq
import shapely
from shapely import Polygon

from meander_cad.solver import errors, geometry

from .block import Block, face_span_mm
from .ends import to_world
from .holes import Half, Hole, Vector
from .light import LightHousing, Plate
from .light.sizes import ENGRAVING_MM, RELIEF_MM
from .marks import Mark
from .offset import Region, polygon_of, signed_area_mm2
from .plating import pockets_as_cut


class SolidError(errors.InputError):
    """The CAD kernel gave something other than one valid solid, so the input cannot be used."""


@dataclass(frozen=True)
class Solids:
    """The air and the two halves, in the channel's frame. The top half lies above z = 0."""

    air: cq.Solid
    half_top: cq.Solid
    half_bottom: cq.Solid

    @property
    def volume_mm3(self) -> float:
        """The volume of the metal in both halves."""
        return float(self.half_top.Volume() + self.half_bottom.Volume())

    def mass_g(self, density_g_per_cm3: float) -> float:
        """The mass of both halves, without their screws."""
        return self.volume_mm3 * density_g_per_cm3 / 1000


def build_solids(outline: geometry.Outline, block: Block, marks: Sequence[Mark] = ()) -> Solids:
    """The finished part, with these marks engraved."""
    air = build_air(outline)
    return Solids(air, *_halves(block, marks, [air]))


def build_as_cut(
    outline: geometry.Outline, block: Block, plating_mm: float, marks: Sequence[Mark] = ()
) -> Solids:
    """The part before plating, in the frame of the finished one.

    The channel, the dowel holes, the split faces and the port faces give up the plating's
    thickness. The rest of the outside has no tolerance so fine, and is left at its size.
    """
    air = _union_of(pockets_as_cut(outline, plating_mm))
    holes = tuple(
        replace(hole, diameter_mm=hole.diameter_mm + 2 * plating_mm)
        if hole.kind in ("dowel", "flange_dowel")
        else hole
        for hole in block.holes
    )
    thick, envelope = block.thickness_mm, block.plan.envelope.buffer(1, join_style="mitre")
    skins = [_blank(envelope, -plating_mm, 2 * plating_mm)]
    for port in outline.ports:
        low, high = face_span_mm(port, block)
        face = to_world(shapely.box(-plating_mm, low - 1e-3, 1e-3, high + 1e-3), port)
        skins.append(_blank(face, -thick, 2 * thick))
    top, bottom = (
        one_solid(half.cut(*skins), "half as cut")
        for half in _halves(replace(block, holes=holes), marks, [air])
    )
    return Solids(air, top, bottom)


def build_air(outline: geometry.Outline) -> cq.Solid:
    """The union of the pockets. The arcs are in the outline, so no 3-D fillet is needed."""
    return _union_of(outline.pockets)


def _union_of(pockets: Sequence[geometry.Pocket]) -> cq.Solid:
    first, *deeper = (_prisms((p.contour,), -p.width_mm / 2, p.width_mm / 2)[0] for p in pockets)
    return one_solid(first.fuse(*deeper).clean() if deeper else first, "air")


def one_solid(shape: cq.Shape, name: str) -> cq.Solid:
    """The single valid solid that ``shape`` must be."""
    solids = shape.Solids()
    if len(solids) != 1:
        raise SolidError(f"The {name} came out as {len(solids)} solids, not one.")
    if not solids[0].isValid() or solids[0].Volume() <= 0:
        raise SolidError(f"The {name} is not a valid solid.")
    return solids[0]


def _halves(block: Block, marks: Sequence[Mark], voids: list[cq.Solid]) -> list[cq.Solid]:
    """The top half and the bottom half."""
    if isinstance(block, LightHousing):
        top = _light_blank(block, "top")
        bottom = _light_blank(block, "bottom") if block.feet else top.mirror("XY")
    else:
        height = block.thickness_mm / 2
        top, bottom = _blank(block.plan, 0, height), _blank(block.plan, -height, height)
    blanks: dict[Half, cq.Shape] = {"top": top, "bottom": bottom}
    halves = []
    for half, blank in blanks.items():
        drills = [_drill(hole) for hole in block.holes if hole.half in (half, "both")]
        letters = [solid for mark in marks if mark.half == half for solid in _engraving(mark)]
        halves.append(one_solid(blank.cut(*voids, *drills, *letters), f"{half} half"))
    return halves


def _light_blank(housing: LightHousing, half: Half) -> cq.Shape:
    """One half before its channel and holes: the land, the layers, the plates and the feet."""
    boxes = [_blank(plate.plan, 0, plate.height_mm) for plate in housing.plates]
    plates = shapely.union_all([plate.plan for plate in housing.plates])
    pieces: list[cq.Shape] = [*_prisms(housing.land, 0, RELIEF_MM)]
    below = RELIEF_MM
    for layer in housing.layers:
        if layer.plan.difference(plates).area > 1e-6:
            slab = cq.Compound.makeCompound(_prisms(layer.region, below, layer.height_mm))
            pieces += slab.cut(*boxes).Solids()
        below = layer.height_mm
    pieces += [_plate(plate, half) for plate in housing.plates]
    if half == "bottom":
        pieces += [_prisms((f.contour,), -f.top_mm, -f.base_mm)[0] for f in housing.feet]
    whole = pieces[0].fuse(*pieces[1:], glue=True).clean()
    return whole if half == "top" else whole.mirror("XY")


def _plate(plate: Plate, half: Half) -> cq.Solid:
    """A half's plate, standing above the split plane."""
    (x, y), (c, s) = plate.end.port.centre_mm, plate.end.port.outward
    wire = _wire(plate.outline(half), lambda t, z: (x - s * t, y + c * t, z))
    return cq.Solid.extrudeLinear(wire, [], (-c * plate.thickness_mm, -s * plate.thickness_mm, 0))


def _prisms(region: Region, low_mm: float, high_mm: float) -> list[cq.Solid]:
    """A solid for each piece of the region, between two values of z."""
    windows = [contour for contour in region if signed_area_mm2(contour) < 0]
    solids = []
    for contour in region:
        if contour not in windows:
            inside = [
                w for w in windows if polygon_of((contour,)).covers(shapely.Point(w[0].start))
            ]
            outer, *inner = (_wire(c, lambda x, y: (x, y, low_mm)) for c in (contour, *inside))
            solids.append(cq.Solid.extrudeLinear(outer, inner, (0, 0, high_mm - low_mm)))
    return solids


def _wire(contour: geometry.Contour, place: Callable[[float, float], Vector]) -> cq.Wire:
    return cq.Wire.assembleEdges(
        cq.Edge.makeThreePointArc(place(*edge.start), place(*edge.middle), place(*edge.end))
        if edge.sweep
        else cq.Edge.makeLine(place(*edge.start), place(*edge.end))
        for edge in contour
    )


def _engraving(mark: Mark) -> list[cq.Solid]:
    z = mark.level_mm - ENGRAVING_MM if mark.half == "top" else -mark.level_mm
    return [_blank(letter, z, ENGRAVING_MM) for letter in shapely.get_parts(mark.letters)]


def _blank(plan: Polygon, z: float, height_mm: float) -> cq.Solid:
    outer, *inner = (
        cq.Wire.makePolygon([(x, y, z) for x, y in ring.coords])
        for ring in (plan.exterior, *plan.interiors)
    )
    return cq.Solid.extrudeLinear(outer, inner, (0, 0, height_mm))


def _drill(hole: Hole) -> cq.Solid:
    """The hole as one turned solid with a flat bottom."""
    radius, bore = hole.diameter_mm / 2, hole.counterbore_mm / 2
    step = hole.counterbore_depth_mm
    mouth = [(bore, 0.0), (bore, step), (radius, step)] if bore else [(radius, 0.0)]
    section = [(0.0, 0.0), *mouth, (radius, hole.depth_mm), (0.0, hole.depth_mm)]
    origin, axis = cq.Vector(hole.position_mm), cq.Vector(hole.axis)
    # The seam of a level hole lies level, so that the split plane cuts along it.
    across = cq.Vector(1, 0, 0) if axis.z else cq.Vector(-axis.y, axis.x, 0)
    wire = cq.Wire.makePolygon([origin + across * r + axis * d for r, d in section], close=True)
    return cq.Solid.revolve(wire, [], 360, origin, origin + axis)
