"""The plan of the metal block and its holes, in two dimensions and without CAD."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import isfinite
from typing import TypeVar

import shapely
from shapely import Polygon

from meander_cad.solver import errors, geometry
from meander_cad.standards.flanges import FlangePattern

from .clamping import clamp
from .ends import Bounds, pocket_plan, to_port_frame
from .holes import Hole
from .ports import FittedPorts, fit_ports
from .profile import follow_route, trim
from .sizes import Sizes, round_up, size_choices

ENOUGH_SCREWS = 4
# The polygons that stand for arcs are this far out at most.
_SLACK_MM = 5e-3


@dataclass(frozen=True)
class Block:
    """Both halves together: ``plan`` extruded to ±``thickness_mm``/2, with its holes.

    ``violations`` says what breaks a keep-out, the size limit or a flange's room. A block that has
    some still encloses the channel and can be built, so that the nearest attempt can be shown.
    ``is_fallback`` says that it stands in for a light housing that could not be made.
    """

    plan: Polygon
    thickness_mm: float
    holes: tuple[Hole, ...]
    flange: FlangePattern | None = None
    warnings: tuple[str, ...] = ()
    violations: tuple[str, ...] = ()
    is_fallback: bool = False

    @property
    def size_mm(self) -> tuple[float, float, float]:
        left, bottom, right, top = self.plan.bounds
        return right - left, top - bottom, self.thickness_mm

    @property
    def screw_count(self) -> int:
        return _fastener_counts(self.holes)[0]

    @property
    def well_clamped(self) -> bool:
        return self.screw_count >= ENOUGH_SCREWS and _fastener_counts(self.holes)[1] == 2

    @property
    def lacks_feet(self) -> bool:
        return False


_Housing = TypeVar("_Housing", bound=Block)


def plan_block(
    outline: geometry.Outline,
    flange: FlangePattern | None,
    *,
    plain_face_mm: float = 0.0,
    keep_out_mm: Sequence[Bounds] = (),
    max_size_mm: tuple[float, float] | None = None,
    min_wall_mm: float = 0.0,
) -> Block:
    """Plan the block round an outline. What does not fit is reported, not raised.

    ``plain_face_mm`` is for a standard guide that has no known flange: the rim left round each
    port for the user to drill (see ``usual_plain_face_mm``). Keep-outs are rectangles
    (xmin, ymin, xmax, ymax), and ``max_size_mm`` limits the block's extent along x and y.
    """
    keep_outs = [rectangle(bounds) for bounds in keep_out_mm]
    choices = size_choices(outline.ports[0].width_mm, min_wall_mm)
    sizes = choices[0]
    ports = fit_ports(outline, flange, plain_face_mm, sizes)
    channel = pocket_plan(outline.pockets[0])
    openings = shapely.union_all(ports.openings)
    walled = channel.buffer(sizes.least_margin_mm - _SLACK_MM)
    core = shapely.union_all([walled, *(end.pad for end in ports.ends)]).difference(openings)
    half = _half_thickness_mm(outline, ports, sizes)

    # Where the screws do not fit, try smaller ones, and then a wider block.
    attempts, limited = [], False
    for widening, screws in [(w, choice) for w in (1, 1.8) for choice in choices]:
        if screws is sizes:
            body = follow_route(outline, ports.ends, widening * sizes.usual_margin_mm)
            body = body.difference(openings)
            plan = trim(body, core, keep_outs, max_size_mm, sizes.wall_mm)
            limited |= bool(keep_outs or max_size_mm) and plan.area < 0.999 * body.area
        holes = ports.holes + clamp(plan, channel, ports.ends, ports.holes, half, screws)
        attempts.append(Block(plan, 2 * half, holes))
        if attempts[-1].well_clamped:
            break
    best = max(
        attempts, key=lambda b: (_fastener_counts(b.holes)[1], min(b.screw_count, ENOUGH_SCREWS))
    )

    warnings = (*ports.warnings, *plain_face_warnings(flange, plain_face_mm))
    violations = (*ports.violations, *space_faults(best, core, channel, keep_outs, max_size_mm))
    block = Block(best.plan, 2 * half, best.holes, flange, warnings, violations)
    return with_clamping_checked(block, limited)


def face_span_mm(port: geometry.Port, block: Block) -> tuple[float, float]:
    """Where the flat face round the port starts and ends, from its centre."""
    plan = to_port_frame(block.plan, port).simplify(1e-6)
    half = port.height_mm / 2
    for ring in shapely.get_rings(shapely.get_parts(plan)):
        for (s0, t0), (s1, t1) in pairwise(ring.coords):
            if max(abs(s0), abs(s1)) < 1e-5 and t0 * t1 < 0:
                return min(t0, t1), max(t0, t1)
    return -half, half


def plain_face_warnings(flange: FlangePattern | None, plain_face_mm: float) -> list[str]:
    if flange is not None or not plain_face_mm:
        return []
    return [
        f"Each port has a plain face with a {plain_face_mm:g} mm rim, and no flange. Name one in "
        "ports.flange, or give your own pattern, to have it drilled."
    ]


def with_clamping_checked(block: _Housing, limited: bool) -> _Housing:
    """The housing, with a warning or a violation added if it has too few screws or dowels.

    ``limited`` says whether a keep-out or the size limit took some of its room.
    """
    screw_count, dowel_count = _fastener_counts(block.holes)
    if screw_count >= ENOUGH_SCREWS and dowel_count == 2:
        return block
    text = (
        f"The block has room for only {screw_count} of {ENOUGH_SCREWS} clamping screws and "
        f"{dowel_count} of 2 dowels. "
        + ("Allow it more space." if limited else "Lengthen the first and last sections.")
    )
    if limited and (screw_count < 2 or not dowel_count):
        return replace(block, violations=(*block.violations, text))
    return replace(block, warnings=(*block.warnings, text))


def _fastener_counts(holes: Sequence[Hole]) -> tuple[int, int]:
    """The numbers of clamping screws and of dowels."""
    kinds = [hole.kind for hole in holes if hole.half == "bottom"]
    return kinds.count("tapped"), kinds.count("dowel")


def _half_thickness_mm(outline: geometry.Outline, ports: FittedPorts, sizes: Sizes) -> float:
    """A half's thickness: enough for the port faces, and for a screw's head and its thread."""
    deepest = max(pocket.width_mm for pocket in outline.pockets) / 2
    cover = max(sizes.counterbore_depth_mm + sizes.wall_mm, sizes.least_margin_mm)
    thread = 2.5 * sizes.screw.major_mm + sizes.wall_mm
    face = max(end.face.half_a_mm for end in ports.ends)
    return max(round_up(max(deepest + cover, thread), 0.5), round_up(face, 0.05))


def rectangle(bounds: Bounds) -> Polygon:
    left, bottom, right, top = bounds
    if not (all(map(isfinite, bounds)) and left < right and bottom < top):
        raise errors.InputError(
            f"keep_out_mm has {list(bounds)}, which is not a rectangle. "
            "Give [xmin, ymin, xmax, ymax], each minimum below its maximum."
        )
    return shapely.box(*bounds)


def space_faults(
    block: Block,
    core: Polygon,
    channel: Polygon,
    keep_outs: Sequence[Polygon],
    max_size_mm: tuple[float, float] | None,
) -> list[str]:
    faults = []
    for axis, size, limit in zip("xy", block.size_mm, max_size_mm or (), strict=False):
        if size > limit + 1e-6:
            faults.append(
                f"The block needs {size:.2f} mm along {axis}, {size - limit:.3f} mm more than "
                f"max_size_mm allows."
            )
    for keep_out in keep_outs:
        reached = keep_out.intersection(core)
        if reached.area > 1e-6:
            left, bottom, right, top = reached.bounds
            what = "channel" if keep_out.intersects(channel) else "block"
            faults.append(
                f"The {what} reaches {min(right - left, top - bottom):.3f} mm into the keep-out "
                f"[{', '.join(f'{value:g}' for value in keep_out.bounds)}]."
            )
    return faults
