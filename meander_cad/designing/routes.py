"""A route in words: how it was laid, or what blocks it."""

from meander_cad.solver import errors, geometry, routing, search
from meander_cad.verdict.layout import exit_heading_deg, exit_misses

from .housing import SpecHousing


def describe_route(channel: geometry.Channel, routed: search.Routed) -> str:
    """Where the route ends, and each change that it made to the filter."""
    core, frame = routed.core.dimensions, routed.frame
    d, (x, y) = channel.dimensions, geometry.ports(channel)[1].centre_mm
    first = len(frame.before_deg)
    own = d.angles_deg[first : first + core.order + 1]
    leads = channel.sections[0].length_mm, channel.sections[-1].length_mm
    notes = [
        "The best found for a small part with few added bends. Port 2 is at "
        f"[{round(x, 3) + 0.0:g}, {round(y, 3) + 0.0:g}], heading "
        f"{exit_heading_deg(channel):g}°, with leads of {leads[0]:.3f} and {leads[1]:.3f} mm."
    ]
    if frame.count:
        notes.append(
            f"The filter itself has order {core.order}. Plain bends in its leads, {first} before "
            f"it and {len(frame.after_deg)} after, make the route and are tuned with it, so "
            f"[dimensions] has order {d.order}."
        )
    for i, (angle, was) in enumerate(zip(own, core.angles_deg, strict=True), first):
        if abs(angle) != abs(was):
            what = f"a bend of {abs(angle):g}°" if angle else "an in-line step"
            notes.append(f"Junction {i} is {what}, for the route.")
    for section in routed.half_waves:
        notes.append(f"Section {section} is half a wave longer than usual, to reach port 2.")
    return " ".join(notes)


def why_blocked(housing: SpecHousing, channel: geometry.Channel, routed: search.Routed) -> str:
    """What is in the way, and the layout that the nearest route does keep."""
    layout, block, ways = housing.spec.layout, housing.block(channel), []
    if exit_misses(housing.spec, channel):
        (x, y), heading = geometry.ports(channel)[1].centre_mm, exit_heading_deg(channel)
        if layout.exit_position_mm:
            ways.append(f"exit_position_mm = [{round(x, 2) + 0.0:g}, {round(y, 2) + 0.0:g}]")
        if layout.exit_heading_deg is not None and (heading - layout.exit_heading_deg) % 360:
            ways.append(f"exit_heading_deg = {heading:g}")
    size = layout.max_size_mm
    if size and any("max_size_mm" in text or "more space" in text for text in block.violations):
        x, y = (max(a, b + 0.05) for a, b in zip(size[:2], block.size_mm, strict=False))
        ways.append(f"max_size_mm of at least [{x:.1f}, {y:.1f}]")
    needs = f" It needs {' and '.join(ways)}." if ways else ""
    obstacle = _obstacle(housing, channel, routed)
    return f"No route was found, so this is the nearest.{obstacle}{needs}"


def _obstacle(housing: SpecHousing, channel: geometry.Channel, routed: search.Routed) -> str:
    """What the ports' own places break, or else what keeps port 2 from its place."""
    spec, site = housing.spec, housing.site(channel.sections[-1])
    heading = exit_heading_deg(channel) if site.heading_deg is None else site.heading_deg
    conflicts = routing.port_conflicts(site, heading)
    across = f"{2 * site.face.half_mm:.2f} mm across"
    texts = [
        f" Port {port}'s face, {across} and {site.face.depth_mm:.2f} deep, reaches {depth:.2f} mm "
        f"into the keep-out [{', '.join(f'{value:g}' for value in bounds)}]."
        for port, bounds, depth in conflicts.keep_outs_mm
    ]
    if conflicts.flanges_mm:
        texts.append(
            f" At exit_position_mm the ports' faces, each {across}, are in each other's way by "
            f"{conflicts.flanges_mm:.2f} mm."
        )
    if texts or routed.forced is None or not exit_misses(spec, channel):
        return "".join(texts)
    if exit_misses(spec, routed.forced):
        return " The filter's own size, with the bends allowed, keeps port 2 from its place."
    try:
        faults = housing.block(routed.forced).violations
    except errors.InputError:
        faults = ("The channel runs into itself.",)
    return f" With port 2 in its place: {' '.join(faults or ('A lead is too short.',))}"
