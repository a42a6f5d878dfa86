"""Fit both port faces and their flange holes to a channel, and say what does not fit."""

from dataclasses import dataclass

from shapely import Polygon

from meander_cad.solver import geometry
from meander_cad.standards.flanges import FlangePattern

from .ends import PortEnd, face_shortfall_mm, find_ends, flange_overlap_mm, intrusion_mm, opening
from .flange_holes import Drilling, drill_flanges
from .holes import Hole
from .sizes import Sizes, round_up

_NO_DRILLING = Drilling((), 0, 0, 0, 0.0)


@dataclass(frozen=True)
class FittedPorts:
    """Both port faces with their flange holes, and what does not fit.

    ``shortfalls_mm`` is the extra lead that each face and its holes need to clear the channel.
    ``clash`` is true when the two flanges, or their holes, are in each other's way.
    """

    ends: tuple[PortEnd, PortEnd]
    openings: tuple[Polygon, Polygon]
    holes: tuple[Hole, ...]
    shortfalls_mm: tuple[float, ...]
    clash: bool
    warnings: tuple[str, ...]
    violations: tuple[str, ...]


def fit_ports(
    outline: geometry.Outline, flange: FlangePattern | None, plain_face_mm: float, sizes: Sizes
) -> FittedPorts:
    ends = first, second = find_ends(outline, flange, plain_face_mm, sizes)
    openings = opening(first, second, sizes), opening(second, first, sizes)
    drillings = drill_flanges(ends, openings, flange, sizes) if flange else [_NO_DRILLING] * 2
    warnings: list[str] = []
    violations: list[str] = []
    shortfalls = []
    for end, other, drilling in zip(ends, ends[::-1], drillings, strict=True):
        behind = face_shortfall_mm(end, other, sizes)
        shortfalls.append(max(behind, drilling.shortfall_mm))
        name, remedy = f"Port {end.number}", _remedy(end, shortfalls[-1])
        intrusion = intrusion_mm(end, sizes)
        if end.ahead_mm is not None:
            (violations if end.face.reserved else warnings).append(
                f"{name} looks straight at the filter, {end.ahead_mm:.2f} mm away, so no guide "
                "can reach it. Change the turns."
            )
        elif intrusion > 1e-3 and end.face.reserved:
            violations.append(
                f"{name}: the filter stands {intrusion:.2f} mm into the path of the mating "
                f"flange. {remedy}"
            )
        elif intrusion > 1e-3:
            warnings.append(f"{name} lies in a recess, with the filter close beside it. {remedy}")
        elif 1e-3 < behind <= sizes.least_margin_mm + 1e-6:
            warnings.append(
                f"{name}: only {abs(sizes.least_margin_mm - behind):.3f} mm of metal lies "
                f"between its face and the channel. {remedy}"
            )
        if drilling.fouled:
            violations.append(
                f"{name}: {drilling.fouled} of the flange's holes fall on the {end.port.width_mm:g}"
                f" by {end.port.height_mm:g} mm guide itself. Use a flange made for this guide."
            )
        if drilling.blocked:
            violations.append(
                f"{name}: {drilling.blocked} of the flange's holes have no room. {remedy}"
            )
        if drilling.shortened:
            warnings.append(
                f"{name}: {drilling.shortened} of the flange's holes are shallower than usual, "
                f"so use short screws and pins. {remedy}"
            )
    overlap = flange_overlap_mm(first, second, sizes) if first.face.reserved else 0.0
    if overlap > 1e-3:
        violations.append(
            f"The two flanges overlap by {overlap:.2f} mm. Each is "
            f"{2 * first.face.half_b_mm:.2f} mm across; move the ports further apart."
        )
    return FittedPorts(
        ends,
        openings,
        tuple(hole for drilling in drillings for hole in drilling.holes),
        tuple(shortfalls),
        overlap > 1e-3 or any(d.blocked or d.shortened for d in drillings),
        tuple(warnings),
        tuple(violations),
    )


def _remedy(end: PortEnd, shortfall_mm: float) -> str:
    which = "first" if end.number == 1 else "last"
    where = f"its outermost section (the transformer's last, or else the {which} of lengths_mm)"
    if shortfall_mm < 1e-3:
        return f"The other port is too near: lengthen {where} by up to {end.face.depth_mm:.1f} mm."
    needed = round_up(end.lead_mm + shortfall_mm, 0.001)
    return f"Lengthen {where} from {end.lead_mm:.3f} to {needed:.3f} mm."
