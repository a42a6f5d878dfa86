"""Metals for the walls."""

import re
from dataclasses import dataclass
from functools import cache

from meander_cad.solver import errors

from .csv_rows import table_rows


@dataclass(frozen=True)
class Material:
    """A metal and its constants.

    ``surface`` is the metal whose multipactor figures apply, if any do.
    """

    name: str
    other_names: tuple[str, ...]
    conductivity_s_per_m: float
    density_g_per_cm3: float
    expansion_per_k: float
    surface: str | None
    source: str


@cache
def all_materials() -> tuple[Material, ...]:
    return tuple(
        Material(
            row["name"],
            tuple(row["other_names"].split()),
            float(row["conductivity_s_per_m"]),
            float(row["density_g_per_cm3"]),
            float(row["expansion_ppm_per_k"]) / 1e6,
            row["surface"] or None,
            row["source"],
        )
        for row in table_rows("materials.csv")
    )


def material_named(name: str) -> Material:
    """The metal called ``aluminium``, ``Aluminum``, ``Al``, ``Al 6061 T6`` or the like."""
    for material in all_materials():
        if _key(name) in map(_key, (material.name, *material.other_names)):
            return material
    choices = ", ".join(material.name for material in all_materials())
    raise errors.InputError(
        f"material is {name!r}, which is not a known metal. Use one of {choices}, "
        "or give conductivity_s_per_m."
    )


def _key(name: str) -> str:
    """A name without its case, spaces or hyphens, or the word before an alloy's number."""
    squeezed = re.sub(r"[\s_.-]", "", name.casefold())
    return re.sub(r"^(?:aluminium|aluminum|alu|al|aa|enaw)(?=\d)", "", squeezed)
