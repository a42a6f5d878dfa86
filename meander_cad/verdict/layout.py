"""Judge a spec, and a finished part, against [layout]. Nothing here solves a field."""

from math import atan2, degrees, dist

from meander_cad.housing import Block, check_housing
from meander_cad.solver import errors, geometry
from meander_cad.spec import Spec, signed_angles

POSITION_WITHIN_MM = 0.01
_HEADING_WITHIN_DEG = 1e-3


def is_routed(spec: Spec) -> bool:
    """Whether [layout] asks for anything that the router must find."""
    layout = spec.layout
    given = layout.exit_position_mm or layout.max_size_mm or layout.keep_out_mm
    return bool(given) or layout.exit_heading_deg is not None


def layout_misses(spec: Spec, channel: geometry.Channel, block: Block) -> list[str]:
    """How port 2 and the block miss [layout], ``block.violations`` included."""
    size = spec.layout.max_size_mm or ()
    found = [*exit_misses(spec, channel), *block.violations]
    if len(size) == 3 and block.thickness_mm > size[2] + 1e-6:
        found.append(
            f"The block needs {block.thickness_mm:.2f} mm along z, "
            f"{block.thickness_mm - size[2]:.3f} mm more than max_size_mm allows. The guide's "
            "width, the flange and the screws set that, and no route changes it."
        )
    return found


def exit_misses(spec: Spec, channel: geometry.Channel) -> list[str]:
    """How port 2 misses its position and its heading."""
    layout, port, found = spec.layout, geometry.ports(channel)[1], []
    heading = exit_heading_deg(channel)
    if layout.exit_heading_deg is not None and not _same(heading, layout.exit_heading_deg):
        found.append(
            f"Port 2 leaves at {heading:g}°, but exit_heading_deg is {layout.exit_heading_deg:g}."
        )
    wanted = layout.exit_position_mm
    if wanted and (error := dist(port.centre_mm, wanted)) > POSITION_WITHIN_MM:
        x, y = (round(value, 3) + 0.0 for value in port.centre_mm)
        found.append(
            f"Port 2 is at [{x:g}, {y:g}], {error:.3f} mm from exit_position_mm, "
            f"[{wanted[0]:g}, {wanted[1]:g}]."
        )
    return found


def exit_heading_deg(channel: geometry.Channel) -> float:
    """Where the wave leaves, above −180 and up to 180."""
    x, y = geometry.ports(channel)[1].outward
    return round(degrees(atan2(y + 0.0, x)), 6)


def check_layout(spec: Spec) -> None:
    """Raise ``InputError`` if [layout] or [housing] cannot be met, whatever the filter."""
    check_housing(spec)
    layout = spec.layout
    if layout.exit_heading_deg is not None:
        _check_heading(spec, layout.exit_heading_deg)
    position = layout.exit_position_mm
    if position and not any(position):
        raise errors.InputError(
            "exit_position_mm is [0, 0], which is port 1's centre. Move port 2 away from it."
        )
    for axis, at, limit in zip("xy", position or (), layout.max_size_mm or (), strict=False):
        if abs(at) > limit:
            raise errors.InputError(
                f"exit_position_mm puts the ports {abs(at):g} mm apart along {axis}, but "
                f"max_size_mm allows {limit:g}. Move the exit nearer or allow a larger block."
            )


def _check_heading(spec: Spec, wanted: float) -> None:
    layout, order = spec.layout, spec.fixed_order()
    turns, sizes = layout.turns, layout.angles_deg
    start = f"exit_heading_deg is {wanted:g}, but"
    if turns == "inline" or (turns and order):
        angles = signed_angles(turns, sizes, order or 1)
        if not _same(sum(angles), wanted):
            bends = [angle for angle in angles if angle]
            square = bends and set(map(abs, bends)) == {90} and wanted % 180 == 90
            why = " An even number of right angles cannot give 90°." if square else ""
            raise errors.InputError(
                f'{start} turns "{turns}" leave at {(sum(angles) + 180) % 360 - 180:g}°.'
                f"{why if len(bends) % 2 == 0 else ''} Remove turns so that the router chooses "
                "them, or change turns, angles_deg or the heading."
            )
    elif isinstance(sizes, tuple):
        if not _can_reach(sizes, wanted):
            bends = [size for size in sizes if size]
            even = set(bends) == {90} and len(bends) % 2 == 0 and wanted % 180 == 90
            raise errors.InputError(
                f"{start} no choice of left and right makes angles_deg add up to that."
                f"{' An even number of right angles cannot give 90°.' if even else ''} Remove "
                "angles_deg, or change one of them (0 is an in-line step)."
            )
    elif sizes and not any(_same(k * sizes, wanted) for k in range(-360, 361)):
        raise errors.InputError(
            f"{start} bends of angles_deg = {sizes:g} cannot add up to that. Remove angles_deg, "
            "and the router makes one bend oblique."
        )


def _can_reach(sizes_deg: tuple[float, ...], wanted_deg: float) -> bool:
    """Whether some choice of left and right makes bends of these sizes add up to the heading.

    Past some thousands of distinct headings the answer is left to the search.
    """
    headings = {0.0}
    for size in sizes_deg:
        headings = {round((h + sign * size) % 360, 6) for h in headings for sign in (1, -1)}
        if len(headings) > 20_000:
            return True
    return any(_same(heading, wanted_deg) for heading in headings)


def _same(first_deg: float, second_deg: float) -> bool:
    return abs((first_deg - second_deg + 180) % 360 - 180) < _HEADING_WITHIN_DEG
