"""A drilled hole."""

from dataclasses import dataclass
from typing import Literal

from shapely import LineString

Vector = tuple[float, float, float]
Half = Literal["top", "bottom"]
HoleKind = Literal["clearance", "tapped", "dowel", "flange_screw", "flange_dowel", "mounting"]

# A 118° drill point reaches this many diameters beyond the hole's depth.
DRILL_POINT = 0.3


@dataclass(frozen=True)
class Hole:
    """A hole that starts at ``position_mm`` and runs ``depth_mm`` along the unit vector ``axis``.

    A threaded hole has the diameter of its tap drill. A hole that the split plane cuts lengthwise
    is in ``both`` halves. ``fastener`` names the screw or pin to buy for it, if any. A hole
    in a port's face has that ``port``'s number. A mounting hole is ``for_screw`` of that name.
    """

    kind: HoleKind
    half: Half | Literal["both"]
    position_mm: Vector
    axis: Vector
    diameter_mm: float
    depth_mm: float
    through: bool = False
    thread: str = ""
    thread_mm: float = 0.0
    thread_depth_mm: float = 0.0
    counterbore_mm: float = 0.0
    counterbore_depth_mm: float = 0.0
    fastener: str = ""
    port: int | None = None
    for_screw: str = ""

    @property
    def radius_mm(self) -> float:
        """The hole's radius, measured over the thread if there is one."""
        return max(self.diameter_mm, self.thread_mm) / 2

    @property
    def track(self) -> LineString:
        """The hole's axis, seen along z."""
        (x, y, _), (dx, dy, _) = self.position_mm, self.axis
        return LineString([(x, y), (x + dx * self.depth_mm, y + dy * self.depth_mm)])
