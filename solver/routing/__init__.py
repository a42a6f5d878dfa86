"""Where a channel may lie, and routes for a filter there. This is geometry: nothing is tuned."""

from .boxes import lay_out
from .clearances import Clearances, Conflicts, port_conflicts
from .junctions import Core
from .layout import LinearLayout
from .options import Options
from .placing import Approach, Frame, Placer, Route
from .shapes import Shapes, search_shapes
from .site import PortFace, Site

__all__ = [
    "Approach",
    "Clearances",
    "Conflicts",
    "Core",
    "Frame",
    "LinearLayout",
    "Options",
    "Placer",
    "PortFace",
    "Route",
    "Shapes",
    "Site",
    "lay_out",
    "port_conflicts",
    "search_shapes",
]
