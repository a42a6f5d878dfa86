"""Plan the light housing round an outline, in two dimensions and without CAD."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import shapely
from shapely import Polygon

from meander_cad.solver import geometry
from meander_cad.standards.flanges import FlangePattern

from ..block import plain_face_warnings, rectangle, space_faults, with_clamping_checked
from ..ends import Bounds, pocket_plan
from ..holes import Hole
from ..offset import Footprint
from ..ports import FittedPorts, fit_ports
from ..profile import window
from . import plates as flanges
from .body import Extrusion, bosses, land_of, layers_of, walls
from .fastening import Fastening, fasten
from .model import Foot, Layer, LightHousing, Plate
from .sites import BossSpace
from .sizes import ENGRAVING_MM, LEAST_CORNER_MM, LightSizes, boss_height_mm, corner_radii_mm
from .webs import webs

# Areas below this are the rounding of shapes that only touch.
_TOUCH_MM2 = 1e-4


@dataclass(frozen=True)
class LightOptions:
    """What the spec asks of the housing.

    ``mounting_mm`` is None for no mounting holes, and empty to have them placed.
    """

    sizes: LightSizes
    flange: FlangePattern | None
    plain_face_mm: float = 0.0
    keep_out_mm: tuple[Bounds, ...] = ()
    max_size_mm: tuple[float, float] | None = None
    mounting_mm: tuple[geometry.Point, ...] | None = None
    engraved: bool = False


@lru_cache(maxsize=16)
def plan_light(outline: geometry.Outline, options: LightOptions) -> LightHousing | None:
    """The housing, with what does not fit reported in it.

    The inside corners shrink if their usual radius reaches a keep-out. The result is None if even
    the smallest puts metal before a port's face. A search asks for one plan several times over,
    for its leads, its faults and its size, so the latest plans are kept.
    """
    sizes = options.sizes
    ports = fit_ports(outline, options.flange, options.plain_face_mm, sizes)
    lid = sizes.wall_mm + ENGRAVING_MM * options.engraved
    # A small guide's body is one flat plate, as high as its screws need.
    body = walls(outline, ports.ends, sizes.wall_mm, lid, boss_height_mm(sizes.screw))
    height = max(ports.ends[0].face.half_a_mm, *(extrusion.height_mm for extrusion in body))
    planner = _Planner(outline, options, ports, body, pocket_plan(outline.pockets[0]))
    usual, *smaller = corner_radii_mm(height)
    nearest = None
    radii = usual, *smaller[::-2][::-1]
    for radius, clearance in [(usual, 0.0), *zip(radii, radii, strict=True)]:
        housing = planner.housing(radius, clearance)
        if planner.is_feasible(housing):
            if all(housing.plan.intersection(k).area < _TOUCH_MM2 for k in planner.keep_outs):
                return housing
            nearest = nearest or housing
    return nearest


@dataclass(frozen=True)
class _Planner:
    """What stays the same from one attempt to the next."""

    outline: geometry.Outline
    options: LightOptions
    ports: FittedPorts
    walls: list[Extrusion]
    channel: Polygon

    @cached_property
    def keep_outs(self) -> list[Polygon]:
        return [rectangle(bounds) for bounds in self.options.keep_out_mm]

    @cached_property
    def paths(self) -> Polygon:
        """Where the mating flanges come in."""
        both = zip(self.ports.ends, self.ports.openings, strict=True)
        return shapely.union_all([end.strip(0, end.far_mm).intersection(way) for end, way in both])

    def is_feasible(self, housing: LightHousing) -> bool:
        """Whether it is one piece that encloses the channel and leaves both faces open."""
        plan = housing.layers[0].plan
        return bool(
            plan.geom_type == "Polygon"
            and self.channel.difference(plan).area < _TOUCH_MM2
            and plan.intersection(self.paths).area < _TOUCH_MM2
        )

    def housing(self, radius_mm: float, clearance_mm: float) -> LightHousing:
        """The housing with this corner radius, its bosses ``clearance_mm`` clear of obstacles."""
        options, wall = self.options, self.options.sizes.wall_mm
        lid = max(extrusion.height_mm for extrusion in self.walls)
        thickness = options.sizes.plate_mm(options.flange, options.plain_face_mm)
        screws = options.sizes.screw, options.sizes.smaller
        tallest = max(boss_height_mm(screw, lid) for screw in screws)
        first, second = (
            flanges.plate_for(end, options.flange, thickness, tallest, radius_mm)
            for end in self.ports.ends
        )
        owner = {hole: first if hole.port == 1 else second for hole in self.ports.holes}
        shallow = {h for h, plate in owner.items() if flanges.stays_in_plate(h, plate, wall)}
        blind: dict[Hole, Extrusion] = {}

        def blocked(layers: Sequence[Layer]) -> dict[Hole, Extrusion]:
            """The holes that can no longer go through their plate, each with the boss it needs."""
            return {
                hole: flanges.boss_behind(hole, plate, wall, lid)
                for hole, plate in owner.items()
                if hole not in shallow and hole not in blind
                if not flanges.comes_out_clear(hole, plate, layers)
            }

        while True:
            extrusions = [*self.walls, *blind.values()]
            extrusions += [
                Extrusion(Footprint.of(plate.plan), plate.height_mm) for plate in (first, second)
            ]
            layers = layers_of(extrusions, radius_mm, wall)
            if not (more := blocked(layers)):
                space = self._boss_space(layers, (first, second), {*shallow, *blind}, clearance_mm)
                space = self._clear_of_feet(space, tallest, radius_mm)
                fastening = fasten(space, options.sizes, lid, options.mounting_mm)
                layers, vertical = self._with_bosses(extrusions, space, fastening, radius_mm)
                if not (more := blocked(layers)):
                    break
            blind |= more

        level = {
            hole: hole if hole in shallow or hole in blind else flanges.drilled_through(hole, plate)
            for hole, plate in owner.items()
        }
        pads = self._pads(owner, blind, fastening)
        housing = self._assembled(layers, (first, second), pads, radius_mm, fastening)
        return self._judged(replace(housing, holes=(*level.values(), *vertical, *housing.holes)))

    def _boss_space(
        self,
        layers: tuple[Layer, ...],
        plates: tuple[Plate, Plate],
        blind: set[Hole],
        clearance_mm: float,
    ) -> BossSpace:
        options, body = self.options, layers[0].plan
        own = shapely.union_all([body, *(foot.plan for foot, _, _ in self._feet(plates))])
        holes = shapely.multipoints(options.mounting_mm) if options.mounting_mm else Polygon()
        room = own.union(holes).envelope.buffer(
            3 * options.sizes.usual_margin_mm, join_style="mitre"
        )
        if options.max_size_mm:
            usual = room.difference(shapely.union_all(self.ports.openings)).bounds
            limit = shapely.box(*window(usual, own.bounds, options.max_size_mm))
            room = room.intersection(limit)
        barred = shapely.union_all([*self.keep_outs, self.paths]).buffer(clearance_mm)
        allowed = room.difference(shapely.union_all([barred, *self.ports.openings]))
        return BossSpace(
            self.outline,
            self.channel,
            layers,
            plates,
            self.ports.holes,
            frozenset(blind),
            allowed,
            options.sizes.wall_mm,
        )

    def _clear_of_feet(self, space: BossSpace, boss_mm: float, radius_mm: float) -> BossSpace:
        """The space less the feet, and less the room that a cutter needs between foot and boss."""
        zones = [
            foot.plan.buffer(flanges.foot_gap_mm(foot, boss_mm, radius_mm) + 0.5)
            for foot, _, _ in self._feet(space.plates)
        ]
        return replace(space, allowed=space.allowed.difference(shapely.union_all(zones)))

    def _with_bosses(
        self, extrusions: list[Extrusion], space: BossSpace, fastening: Fastening, radius_mm: float
    ) -> tuple[tuple[Layer, ...], list[Hole]]:
        """The finished layers and the vertical holes."""
        sizes, height = self.options.sizes, fastening.clamping.height_mm
        holes, own = fastening.holes(sizes), fastening.bosses(space, sizes)
        added = [
            *bosses(own, space.layers[0].plan, height, sizes.wall_mm),
            *webs(own, space, height, radius_mm),
        ]
        # A flange hole's boss that is nearly as high as the screws' is made level with them.
        level = [
            replace(extrusion, height_mm=height)
            if extrusion not in self.walls and 0 < height - extrusion.height_mm < sizes.wall_mm
            else extrusion
            for extrusion in extrusions
        ]
        return layers_of([*level, *added], radius_mm, sizes.wall_mm), [hole for hole, _ in holes]

    def _pads(
        self, owner: dict[Hole, Plate], blind: dict[Hole, Extrusion], fastening: Fastening
    ) -> list[Footprint]:
        """The extra land round the holes that lie in the split plane, and under mounting screws."""
        sizes = self.options.sizes
        split = [
            hole for hole in owner if abs(hole.position_mm[2]) < hole.radius_mm + sizes.wall_mm
        ]
        boss = sizes.boss_radius_mm(sizes.mounting_screw)
        return [
            *(flanges.pad_round(hole, owner[hole], sizes.wall_mm) for hole in split),
            *(blind[hole].shape for hole in split if hole in blind),
            *(Footprint.round([(z.real, z.imag)], boss) for z in fastening.mounting),
        ]

    def _feet(self, plates: Sequence[Plate]) -> list[tuple[Foot, Hole, Plate]]:
        sizes = self.options.sizes
        return [
            (*f, plate) for plate in plates if sizes.foot_mm for f in flanges.feet_of(plate, sizes)
        ]

    def _assembled(
        self,
        layers: tuple[Layer, ...],
        plates: tuple[Plate, Plate],
        pads: list[Footprint],
        radius_mm: float,
        fastening: Fastening,
    ) -> LightHousing:
        """The housing with its land, its plates' shoulders and those feet that have room."""
        options, wall = self.options, self.options.sizes.wall_mm
        feet: dict[Foot, Hole] = {}
        faults, warnings = list(fastening.faults), []
        if not fastening.close:
            warnings.append("The clamping screws have no room by the channel, so they stand off.")
        elif not fastening.balanced:
            warnings.append("The clamping screws have no room to be as symmetric as the channel.")
        blocked = False
        for foot, hole, plate in self._feet(plates):
            place = "The foot at [{:.1f}, {:.1f}]".format(*hole.position_mm)
            others = shapely.union_all([self.paths, *(f.plan.buffer(radius_mm) for f in feet)])
            if hit := [k for k in self.keep_outs if k.intersection(foot.plan).area > _TOUCH_MM2]:
                box = ", ".join(f"{value:g}" for value in hit[0].bounds)
                faults.append(
                    f"{place} lies in the keep-out [{box}], so it is left out. Move the keep-out, "
                    'or use housing.mounting = "holes".'
                )
            elif flanges.foot_is_reachable(foot, plate, layers, others, radius_mm):
                feet[foot] = hole
            else:
                blocked = True
                warnings.append(f"{place} is left out, since the part or a flange is in its way.")
        if blocked and len(feet) < 3:
            faults.append(
                f"housing.mounting asks for feet, but only {len(feet)} of 4 have room, and the "
                'part needs 3 to stand. Use mounting = "holes".'
            )
        first, second = (
            replace(flanges.with_shoulders(plate, layers, radius_mm), on_feet=bool(feet))
            for plate in plates
        )
        # The feet only touch the plates, so the union is made with a hair of overlap.
        lugs = (foot.plan.buffer(1e-7, join_style="mitre") for foot in feet)
        return LightHousing(
            shapely.union_all([layers[0].plan, *lugs]),
            2 * layers[-1].height_mm,
            tuple(feet.values()),
            options.flange,
            (*self.ports.warnings, *warnings),
            (*self.ports.violations, *faults),
            layers=layers,
            land=land_of(self.walls, plates, pads, LEAST_CORNER_MM, wall),
            plates=(first, second),
            feet=tuple(feet),
            feet_wanted=len(self._feet(plates)),
            wall_mm=wall,
            corner_radius_mm=radius_mm,
            land_radius_mm=LEAST_CORNER_MM,
            screws_are_ideal=fastening.close and fastening.balanced,
        )

    def _judged(self, housing: LightHousing) -> LightHousing:
        options = self.options
        faults = space_faults(
            housing, housing.plan, self.channel, self.keep_outs, options.max_size_mm
        )
        warnings = plain_face_warnings(options.flange, options.plain_face_mm)
        housing = replace(
            housing,
            warnings=(*housing.warnings, *warnings),
            violations=(*housing.violations, *faults),
        )
        return with_clamping_checked(housing, bool(self.keep_outs or options.max_size_mm))
