"""The holes for clamping screws and dowels, which both styles of housing drill alike."""

from meander_cad.standards.screws import DOWEL_LENGTHS_MM, Screw

from .holes import DRILL_POINT, Hole
from .sizes import round_up

DOWN = (0.0, 0.0, -1.0)


def screw_to_buy(screw: Screw, length_mm: int) -> str:
    """A clamping screw as the parts list names it."""
    return f"{screw.name} × {length_mm} socket-head cap screw"


def tapped_hole(
    x: float, y: float, screw: Screw, engaged_mm: float, metal_mm: float, wall_mm: float
) -> Hole:
    """The hole in the bottom half for a screw that enters it by ``engaged_mm``.

    It goes through the half, which is ``metal_mm`` thick, if a blind hole would leave no wall.
    """
    thread = round_up(engaged_mm + screw.pitch_mm, 0.5)
    depth = thread + round_up(2 * screw.pitch_mm, 0.5)
    through = depth + DRILL_POINT * screw.tap_drill_mm + wall_mm > metal_mm
    return Hole(
        "tapped",
        "bottom",
        (x, y, 0.0),
        DOWN,
        screw.tap_drill_mm,
        metal_mm if through else depth,
        through=through,
        thread=screw.name,
        thread_mm=screw.major_mm,
        thread_depth_mm=metal_mm if through else thread,
    )


def dowel_pins_mm(screw: Screw) -> list[float]:
    """The diameters of the two largest stock pins no thicker than this screw, the larger first."""
    return [pin for pin in DOWEL_LENGTHS_MM if pin <= screw.major_mm][:-3:-1]


def dowel_reach_mm(pin_mm: float) -> float:
    """How far from the split plane the drill's point goes in a blind dowel hole."""
    return _dowel_depth_mm(pin_mm) + DRILL_POINT * pin_mm


def dowel_holes(x: float, y: float, pin_mm: float, through_mm: float | None = None) -> list[Hole]:
    """A pin's hole in each half. They are blind, or go through metal ``through_mm`` thick."""
    at, through = (x, y, 0.0), through_mm is not None
    depth = through_mm or _dowel_depth_mm(pin_mm)
    name = f"Ø{pin_mm:g} × {DOWEL_LENGTHS_MM[pin_mm]} parallel pin"
    return [
        Hole("dowel", "top", at, (0, 0, 1), pin_mm, depth, through),
        Hole("dowel", "bottom", at, (0, 0, -1), pin_mm, depth, through, fastener=name),
    ]


def _dowel_depth_mm(pin_mm: float) -> float:
    return DOWEL_LENGTHS_MM[pin_mm] / 2 + 0.5
