"""Socket-head cap screws and the holes that they need."""

import re
from dataclasses import dataclass
from functools import cache

from meander_cad.solver import errors

from .csv_rows import table_rows

SCREW_LENGTHS_MM = (3, 4, 5, 6, 8, 10, 12, 16, *range(20, 70, 5), *range(70, 301, 10))
# Parallel pins: the length used for each diameter.
DOWEL_LENGTHS_MM = {1.0: 4, 1.5: 5, 2.0: 6, 2.5: 8, 3.0: 10, 4.0: 12, 5.0: 16, 6.0: 20, 8.0: 24}


@dataclass(frozen=True)
class Screw:
    """A thread, its head and their holes."""

    name: str
    major_mm: float
    pitch_mm: float
    tap_drill_mm: float
    clearance_mm: float
    head_mm: float
    head_height_mm: float
    counterbore_mm: float


@cache
def all_screws() -> tuple[Screw, ...]:
    """Metric screws from small to large, then inch screws."""
    return tuple(
        Screw(row.pop("name"), **{key: float(value) for key, value in row.items()})
        for row in table_rows("screws.csv")
    )


def screw_named(name: str) -> Screw:
    """The screw called ``M4``, ``4-40``, ``#4-40 UNC`` or the like."""
    for screw in all_screws():
        if _key(screw.name) == _key(name):
            return screw
    choices = ", ".join(screw.name for screw in all_screws())
    raise errors.InputError(
        f"screw is {name!r}, which is not a known thread. Use one of {choices}."
    )


def _key(name: str) -> str:
    return re.sub(r"UN[CF]|[^A-Z0-9./]", "", name.upper())
