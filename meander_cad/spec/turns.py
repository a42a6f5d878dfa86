"""Between ``turns`` with ``angles_deg``, as a file has them, and signed angles."""

import re

from meander_cad.solver import geometry

from .faults import BadValue, shown
from .limits import MAX_ORDER
from .parsers import as_text
from .spelling import normalised, squeezed

TURN_WORDS = ("compact", "inline")

Magnitudes = float | tuple[float, ...] | None


def parse_turns(value: object) -> str:
    """Typed turns as ``compact``, ``inline`` or a string of ``+``, ``-`` and ``0``."""
    if isinstance(value, list | tuple):
        value = "".join(str(turn) for turn in value)
    text = as_text(value)
    if squeezed(text) in TURN_WORDS:
        return squeezed(text)
    if "\u2014" in text:
        raise BadValue(
            f"is {shown(text)}, whose long dash may be one turn or two. Type - for each."
        )
    turns = re.sub(r"[\s,]", "", normalised(text))
    if not re.fullmatch(r"[-+0]+", turns):
        raise BadValue(
            f"is {shown(text)}, but must be compact, inline, or a string of + (left), - (right) "
            "and 0 (an in-line step)."
        )
    if len(turns) > MAX_ORDER + 1:
        raise BadValue(f"has {len(turns)} junctions, but the limit is {MAX_ORDER + 1}.")
    return turns


def spelt_out(turns: str, order: int) -> str:
    """One character for each junction of a filter of this order."""
    return {"compact": geometry.compact_turns(order), "inline": "0" * (order + 1)}.get(turns, turns)


def signed_angles(turns: str, angles_deg: Magnitudes, order: int) -> tuple[float, ...]:
    """Each junction's angle, positive to the left. Bends are right angles unless given."""
    if not isinstance(angles_deg, tuple):
        angles_deg = (angles_deg or 90.0,) * (order + 1)
    return tuple(
        {"+": size, "-": -size, "0": 0.0}[turn]
        for turn, size in zip(spelt_out(turns, order), angles_deg, strict=True)
    )


def magnitudes(signed_deg: tuple[float, ...]) -> Magnitudes:
    """The shortest ``angles_deg`` that gives these angles back."""
    sizes = {abs(angle) for angle in signed_deg if angle}
    if sizes <= {90}:
        return None
    return sizes.pop() if len(sizes) == 1 else tuple(abs(angle) for angle in signed_deg)
