"""Where a 3-D solver's wave ports go, and how many modes each needs.

A wave port absorbs only the modes that it lists. So plain guide, a *feed*, is added in front of
each face until the evanescent modes have died away, and is then de-embedded. Whatever still
reaches the port, because it propagates or because the feed has no room, is listed as a mode.
"""

from cmath import sqrt
from dataclasses import dataclass
from itertools import product
from math import ceil, dist, hypot, log, pi

from shapely import Polygon

from meander_cad.solver import geometry, guide

Point = tuple[float, float, float]

# A mode that decays by this much on its way to the port returns from it below 1e-3.
_NEPERS = log(1e3) / 2
_LONGEST_FEED_WIDTHS = 2.0
HFSS_MODES = 25  # it allows no more
CST_MODES = 60  # all that can propagate in a band that is solved here, and some to spare


@dataclass(frozen=True)
class WavePort:
    """A port ``feed_mm`` in front of the air body's face, whose centre is ``face``.

    ``line`` is the direction of E, from the right wall to the left as seen going from port 1 to
    port 2. ``side`` is ``xmin`` for a port that feeds toward +x, and so on; None if it is oblique.
    ``cap`` is a short step out of the air, the thickness of a metal plate behind the port, and
    ``feed`` the step from the port back to the face. ``feed_plan`` and ``sleeve_plan`` are the
    corners in plan of the feed, and of that much metal round it. Above ``complete_ghz`` a mode
    propagates that is not among the ``modes`` listed.
    """

    number: int
    face: Point
    centre: Point
    line: tuple[Point, Point]
    corners: tuple[Point, ...]
    side: str | None
    cap: Point
    modes: int
    complete_ghz: float
    feed_mm: float
    feed: Point
    feed_plan: tuple[geometry.Point, ...]
    sleeve_plan: tuple[geometry.Point, ...]
    width_mm: float
    sleeve_width_mm: float


def wave_ports(
    outline: geometry.Outline,
    highest_ghz: float,
    *,
    all_modes: bool = False,
    most: int = HFSS_MODES,
) -> tuple[WavePort, ...]:
    """Both ports, for a sweep that ends at ``highest_ghz``, with at ``most`` so many modes each.

    With ``all_modes`` the part is driven in both symmetries, and so excites every mode.
    """
    k = float(guide.wavenumber(highest_ghz))
    ends = outline.placements[0], outline.placements[-1]
    leads = [dist(end.start_mm, end.end_mm) for end in ends]
    needed = [
        _feed_mm(port, lead, k, all_modes) for port, lead in zip(outline.ports, leads, strict=True)
    ]
    feeds = _shortened_to_fit(outline, needed)
    return tuple(
        _wave_port(number, port, feed, _mode_count(port, lead + feed, k, all_modes, most))
        for number, port, lead, feed in zip((1, 2), outline.ports, leads, feeds, strict=True)
    )


def _modes(port: geometry.Port, all_modes: bool) -> list[tuple[float, bool]]:
    """Each TE and TM mode's cut-off wavenumber, rising, and whether the part can excite it.

    The part is symmetric about z = 0, so TE10 excites only odd orders across the width.
    """
    return sorted(
        (pi * hypot(m / port.width_mm, n / port.height_mm), all_modes or m % 2 == 1)
        for m, n in product(range(CST_MODES + 2), repeat=2)
        for _ in range((m > 0) + (n > 0))
    )


def _feed_mm(port: geometry.Port, lead_mm: float, k: float, all_modes: bool) -> float:
    """The length that the slowest evanescent mode needs. One too near its cut-off is listed."""
    needs = [
        _NEPERS / sqrt(cutoff**2 - k**2).real - lead_mm
        for cutoff, excited in _modes(port, all_modes)
        if excited and cutoff > k
    ]
    need = max((mm for mm in needs if mm <= _LONGEST_FEED_WIDTHS * port.width_mm), default=0.0)
    # A feed far thinner than the guide would only be a sliver in the mesh.
    return ceil(1000 * max(need, port.height_mm / 4)) / 1000 if need > 0 else 0.0


def _mode_count(port: geometry.Port, plain_mm: float, k: float, all_modes: bool, most: int) -> int:
    """How many modes the port must list.

    Solvers take modes in order of cut-off, so this counts up to the last one that matters.
    """
    modes = _modes(port, all_modes)
    last = max(
        cutoff
        for cutoff, excited in modes
        if cutoff <= k or (excited and sqrt(cutoff**2 - k**2).real * plain_mm < 0.999 * _NEPERS)
    )
    # Modes of one cut-off come in no fixed order, so all of them are listed or none.
    limit = min(last * (1 + 1e-6), modes[most][0] * (1 - 1e-6))
    return sum(cutoff < limit for cutoff, _ in modes)


def _shortened_to_fit(outline: geometry.Outline, feeds_mm: list[float]) -> list[float]:
    """Shorten the feeds until their metal is clear of the channel and of each other."""
    body = Polygon(geometry.polyline(outline.pockets[0].contour)).buffer(0)
    feeds = list(feeds_mm)
    while True:
        room = [
            Polygon(_plan(port, feed, 2 * _metal_mm(port), start_mm=_metal_mm(port) / 10))
            for port, feed in zip(outline.ports, feeds, strict=True)
        ]
        blocked = [i for i in (0, 1) if feeds[i] and room[i].intersects(body)]
        if not blocked and room[0].intersects(room[1]):
            # The one that runs into the other's side gives way, or else the longer.
            faces = [Polygon(_plan(port, 0.0, 2 * _metal_mm(port))) for port in outline.ports]
            blocked = [i for i in (0, 1) if feeds[i] and room[i].intersects(faces[1 - i])]
            blocked = blocked or [i for i in (0, 1) if feeds[i] and feeds[i] == max(feeds)]
        if not blocked:
            return feeds
        for i in blocked:
            shorter = round(0.9 * feeds[i], 3)
            feeds[i] = shorter if outline.ports[i].height_mm / 20 < shorter < feeds[i] else 0.0


def _metal_mm(port: geometry.Port) -> float:
    return min(port.width_mm, port.height_mm) / 50


def _plan(
    port: geometry.Port, length_mm: float, margin_mm: float, start_mm: float = 0.0
) -> tuple[geometry.Point, ...]:
    """The anticlockwise corners of a feed, with a margin beside it and beyond its end."""
    far, half = length_mm + margin_mm, port.height_mm / 2 + margin_mm
    corners = (complex(start_mm, -half), complex(far, -half), complex(far, half))
    placed = (
        complex(*port.centre_mm) + complex(*port.outward) * corner
        for corner in (*corners, complex(start_mm, half))
    )
    return tuple(_rounded(z.real, z.imag, 0)[:2] for z in placed)


def _wave_port(number: int, port: geometry.Port, feed_mm: float, modes: int) -> WavePort:
    nx, ny = port.outward
    x, y = port.centre_mm[0] + feed_mm * nx, port.centre_mm[1] + feed_mm * ny
    reach = port.height_mm / 2 * (-1 if number == 1 else 1)  # The wave enters against port 1's.

    def on_port(leftward: int, upward: int) -> Point:
        across = leftward * reach
        return _rounded(x - ny * across, y + nx * across, upward * port.width_mm / 2)

    sides = {(-1.0, 0.0): "xmin", (1.0, 0.0): "xmax", (0.0, -1.0): "ymin", (0.0, 1.0): "ymax"}
    metal = _metal_mm(port)
    return WavePort(
        number=number,
        face=_rounded(*port.centre_mm, 0),
        centre=on_port(0, 0),
        line=(on_port(-1, 0), on_port(1, 0)),
        corners=(on_port(-1, -1), on_port(1, -1), on_port(1, 1), on_port(-1, 1)),
        side=sides.get((round(nx, 9), round(ny, 9))),
        cap=_rounded(nx * metal, ny * metal, 0),
        modes=modes,
        complete_ghz=_modes(port, True)[modes][0] * guide.LIGHT_MM_GHZ / (2 * pi),
        feed_mm=feed_mm,
        feed=_rounded(-nx * feed_mm, -ny * feed_mm, 0),
        feed_plan=_plan(port, feed_mm, 0.0),
        sleeve_plan=_plan(port, feed_mm, metal),
        width_mm=port.width_mm,
        sleeve_width_mm=port.width_mm + 2 * metal,
    )


def _rounded(x: float, y: float, z: float) -> Point:
    """A point rounded to a picometre, as plain floats with no negative zero."""
    return round(float(x), 9) + 0.0, round(float(y), 9) + 0.0, round(float(z), 9) + 0.0
