"""Plain guide added in front of a short port, and taken off its S-parameters again.

A port absorbs only its lowest few modes. A corner close behind the face excites many more, so the
body is lengthened until they have died away.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from meander_cad.checks.ports import PortPair
from meander_cad.solver import arrays, geometry, guide

from .body import PORT_TOLERANCE_MM, WrongBodyError

# Over this share of the port's height, the first mode left out, already weak, returns 40 dB weaker.
PLAIN_SHARE = 0.25
_HALVINGS = 4


@dataclass(frozen=True)
class BodyWithFeeds:
    """The body with its feeds, the ports at their outer ends, and each feed's length."""

    solid: Any
    ports: PortPair
    feeds_mm: tuple[float, float]

    def at_faces(
        self, s: arrays.Complex, frequencies_ghz: arrays.Real, walls: guide.Walls | None
    ) -> arrays.Complex:
        """S (frequencies, 2, 2) without the feeds, whose walls are of the part's own metal."""
        lines = [(frequencies_ghz, port.width_mm, port.height_mm) for port in self.ports]
        gamma = 1j * np.column_stack([guide.phase_constant(*line[:2]) for line in lines])
        admittance = None
        if walls:
            gamma += np.column_stack([guide.wall_propagation(*line, walls) for line in lines])
            admittance = np.column_stack([guide.wall_admittance(*line, walls) for line in lines])
        return guide.through_leads(s, np.exp(gamma * self.feeds_mm), admittance)


def with_feeds(solid: Any, ports: PortPair) -> BodyWithFeeds:
    """Lengthen each short port, as far as the body and the other port's feed leave room."""
    moved, feeds = [], []
    for number, (port, other) in enumerate(zip(ports, ports[::-1], strict=True), 1):
        feed = 0.0 if _is_plain(solid, port) else _room_mm(solid, port, other)
        if feed:
            solids = (solid + _guide(port, 0.0, feed)).solids
            if len(solids) != 1:
                raise WrongBodyError(f"The air body does not reach the face of port {number}.")
            solid = solids[0]
        x, y = np.add(port.centre_mm, np.multiply(feed, port.outward)).tolist()
        moved.append(replace(port, centre_mm=(x, y)))
        feeds.append(feed)
    return BodyWithFeeds(solid, (moved[0], moved[1]), (feeds[0], feeds[1]))


def _is_plain(solid: Any, port: geometry.Port) -> bool:
    """Whether the body fills the port's guide behind the face, and nothing beside it."""
    depth = PLAIN_SHARE * port.height_mm
    full = depth * port.width_mm * port.height_mm
    return all(
        abs(_shared_mm3(solid, _guide(port, -depth, 0.0, margin)) / full - 1) < 1e-6
        for margin in (0.0, port.height_mm / 100)
    )


def _room_mm(solid: Any, port: geometry.Port, other: geometry.Port) -> float:
    """The longest feed, of a few tried, that touches neither the body nor the other port."""
    margin = port.height_mm / 100
    for length in PLAIN_SHARE * port.height_mm / 2.0 ** np.arange(_HALVINGS):
        room = _guide(port, PORT_TOLERANCE_MM, length + margin, margin)
        if not _shared_mm3(solid, room) and not _shared_mm3(_guide(other, 0.0, margin), room):
            return float(length)
    return 0.0


def _shared_mm3(one: Any, other: Any) -> float:
    return float(sum(piece.mass for piece in (one * other).solids))


def _guide(port: geometry.Port, start_mm: float, end_mm: float, margin_mm: float = 0.0) -> Any:
    """The port's cross-section, grown by a margin, between two distances in front of its face."""
    from netgen import occ

    y, z = port.height_mm / 2 + margin_mm, port.width_mm / 2 + margin_mm
    heading = float(np.degrees(np.arctan2(port.outward[1], port.outward[0])))
    box = occ.Box((float(start_mm), -y, -z), (float(end_mm), y, z))
    return box.Rotate(occ.Axis((0, 0, 0), occ.Z), heading).Move((*port.centre_mm, 0))
