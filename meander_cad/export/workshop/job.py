"""What the workshop is told besides the geometry."""

import unicodedata
from dataclasses import dataclass

from meander_cad.housing.marks import Mark


@dataclass(frozen=True)
class WorkshopJob:
    """The name, metal, finish and notes that go on the drawing.

    ``tolerance_mm`` is that of the channel. ``remarks`` join the drawing's cautions. ``plating`` is
    its metal and its thickness in micrometres. ``marks`` are shown on the drawing, and are in the
    solids too if ``engraved``.
    """

    part_name: str = "filter"
    material: str | None = None
    tolerance_mm: float | None = None
    waveguide: str | None = None
    roughness_um: float | None = None
    mass_g: float | None = None
    remarks: tuple[str, ...] = ()
    plating: tuple[str, float] | None = None
    marks: tuple[Mark, ...] = ()
    engraved: bool = False


def one_line(text: str) -> str:
    """A user's text with each run of line breaks, tabs and control characters as one space."""
    shown = (" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in text)
    return " ".join("".join(shown).split())


def millimetres(value: float, decimals: int = 3) -> str:
    """A length without trailing zeros, and never minus zero."""
    return f"{round(value, decimals) + 0.0:.{decimals}f}".rstrip("0").rstrip(".")
