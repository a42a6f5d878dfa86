"""Flange patterns. A position is (along a, along b): the guide's broad and narrow sides."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from math import cos, dist, hypot, isfinite, radians, sin
from typing import Literal

from meander_cad.solver import errors

from .csv_rows import table_rows
from .screws import Screw, screw_named

Position = tuple[float, float]

_SOURCES = {
    "catalogues": "public transcriptions of the Spinner and Flann catalogues",
    "S": "a public transcription of Spinner's TD-00077",
    "F": "a public transcription of Flann's flange data",
    "K": "dimensioned drawings in a public repository",
    "P": "a public model for 3-D printing",
    "W": "one web preview",
}


@dataclass(frozen=True)
class FlangePattern:
    """The flange that mates with a port.

    ``outer_mm`` is its size along a and b; both are the diameter of a round one. ``clearance_mm``
    is the mating flange's screw hole, or None where that hole is tapped. ``waveguides`` is empty
    for a user's own pattern. ``cautions`` are sentences on how far the pattern can be trusted.
    ``since`` is the first version of the file format that knew the flange.
    """

    name: str
    shape: Literal["rectangular", "round"]
    outer_mm: Position
    screws_mm: tuple[Position, ...]
    screw: Screw
    clearance_mm: float | None
    dowels_mm: tuple[Position, ...] = ()
    dowel_hole_mm: float = 0.0
    waveguides: tuple[str, ...] = ()
    source: str = "as given by the designer"
    other_names: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    since: int = 1


@cache
def all_flanges() -> tuple[FlangePattern, ...]:
    return tuple(_from_row(row) for row in table_rows("flanges.csv"))


def flange_named(name: str, waveguide_name: str | None = None) -> FlangePattern:
    """The flange called ``UBR120``, ``ubr 120``, ``UG-383/U``, ``CPR229G`` or the like.

    A name with several rows gives the row for ``waveguide_name``, or else its first.
    """
    rows = [f for f in all_flanges() if _key(name) in map(_key, (f.name, *f.other_names))]
    if rows:
        return next((f for f in rows if waveguide_name in f.waveguides), rows[0])
    choices = ", ".join(f"{f.name} ({', '.join(f.waveguides)})" for f in all_flanges())
    raise errors.InputError(
        f"flange is {name!r}, which is not a known flange. Use one of {choices}, "
        "or give your own pattern."
    )


def default_flange(waveguide_name: str, version: int | None = None) -> FlangePattern | None:
    """The usual flange of a guide such as ``WR75``, or None if none is known.

    With a ``version`` of the file format, only the flanges that it knew are considered.
    """
    known = (f for f in all_flanges() if version is None or f.since <= version)
    return next((f for f in known if _key(waveguide_name) in f.waveguides), None)


def custom_flange(
    *,
    outer_mm: float | Position,
    screws_mm: Sequence[Position],
    screw: str,
    name: str = "custom",
    shape: Literal["rectangular", "round"] = "rectangular",
    clearance_mm: float | None = None,
    dowels_mm: Sequence[Position] = (),
    dowel_hole_mm: float = 0.0,
) -> FlangePattern:
    """A user's own pattern. Every hole is listed, from the centre of the port."""
    thread = screw_named(screw)
    outer = (outer_mm, outer_mm) if isinstance(outer_mm, int | float) else outer_mm
    flange = FlangePattern(
        name,
        shape,
        (float(outer[0]), float(outer[1])),
        tuple((float(a), float(b)) for a, b in screws_mm),
        thread,
        thread.clearance_mm if clearance_mm is None else clearance_mm,
        tuple((float(a), float(b)) for a, b in dowels_mm),
        dowel_hole_mm,
    )
    _check_sizes(flange)
    _check_holes(flange)
    return flange


def _check_sizes(flange: FlangePattern) -> None:
    size_a, size_b = flange.outer_mm
    if not all(isfinite(size) and size > 0 for size in flange.outer_mm):
        raise errors.InputError(f"The flange's outer_mm is {flange.outer_mm}. Give positive sizes.")
    if flange.shape == "round" and size_a != size_b:
        raise errors.InputError(
            f"The flange is round, but outer_mm is {flange.outer_mm}. Give its diameter alone."
        )
    if flange.clearance_mm is not None and not flange.clearance_mm >= flange.screw.major_mm:
        raise errors.InputError(
            f"The flange's clearance_mm is {flange.clearance_mm:g}, but a {flange.screw.name} "
            f"screw needs at least {flange.screw.major_mm:g}. Raise it or use a smaller screw."
        )
    if flange.dowels_mm and not flange.dowel_hole_mm > 0:
        raise errors.InputError("The flange has dowels_mm, so give a positive dowel_hole_mm too.")


def _check_holes(flange: FlangePattern) -> None:
    size_a, size_b = flange.outer_mm
    holes = [(at, flange.screw.major_mm / 2) for at in flange.screws_mm]
    holes += [(at, flange.dowel_hole_mm / 2) for at in flange.dowels_mm]
    for (a, b), radius in holes:
        if flange.shape == "round":
            inside = hypot(a, b) + radius < size_a / 2
        else:
            inside = abs(a) + radius < size_a / 2 and abs(b) + radius < size_b / 2
        if not inside:
            raise errors.InputError(
                f"The flange's hole at [{a:g}, {b:g}] is not inside its outer_mm of {size_a:g} by "
                f"{size_b:g}. Positions run from the port's centre; move it or raise outer_mm."
            )
    for (first, r1), (second, r2) in combinations(holes, 2):
        if dist(first, second) <= r1 + r2:
            raise errors.InputError(
                f"The flange's holes at {list(first)} and {list(second)} meet. "
                f"Put them more than {r1 + r2:g} mm apart."
            )


def _from_row(row: dict[str, str]) -> FlangePattern:
    dowels: tuple[Position, ...] = ()
    if row["shape"] == "round":
        circle, angle = float(row["circle_mm"]), float(row["screw_angle_deg"])
        screws, dowels = _on_circle(circle, angle), _on_circle(circle, angle + 45)
    else:
        screws = _mirrored(row["holes_ab_mm"])
    name, sources = row["name"], row["sources"].split()
    source = " and ".join(_SOURCES[letter] for letter in sources)
    cautions = [f"Flange {name}: {row['caution']}"] if row["caution"] else []
    if len(sources) == 1 and sources != ["catalogues"]:
        cautions.append(
            f"Flange {name} has only one source, {source}. Check it against the mating flange."
        )
    return FlangePattern(
        name,
        "round" if row["shape"] == "round" else "rectangular",
        (float(row["outer_a_mm"]), float(row["outer_b_mm"])),
        screws,
        screw_named(row["screw"]),
        float(row["mating_mm"]) if row["mating_mm"] else None,
        dowels,
        float(row["dowel_hole_mm"] or 0),
        tuple(row["waveguides"].split()),
        f"from {source}, not from the standards",
        tuple(row["other_names"].split()),
        tuple(cautions),
        int(row["since"]),
    )


def _mirrored(pairs: str) -> tuple[Position, ...]:
    """Each pair of a list such as ``27.18 26.67;0 26.67``, mirrored about both axes."""
    holes = (
        (i * float(a) + 0.0, j * float(b) + 0.0)
        for a, b in map(str.split, pairs.split(";"))
        for i, j in ((1, 1), (-1, 1), (-1, -1), (1, -1))
    )
    return tuple(dict.fromkeys(holes))


def _on_circle(diameter_mm: float, first_deg: float) -> tuple[Position, ...]:
    angles = (radians(first_deg + 90 * i) for i in range(4))
    return tuple(
        (round(diameter_mm / 2 * cos(t), 9) + 0.0, round(diameter_mm / 2 * sin(t), 9) + 0.0)
        for t in angles
    )


def _key(name: str) -> str:
    return re.sub(r"/\s*U\s*$|[^A-Z0-9]", "", name.upper())
