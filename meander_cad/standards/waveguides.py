"""Standard rectangular waveguides, by their EIA (WR), British (WG) and IEC (R) names."""

import re
from dataclasses import dataclass
from functools import cache

from meander_cad.solver import errors, guide

from .csv_rows import table_rows


@dataclass(frozen=True)
class Waveguide:
    """Inner sizes, and the band in which the guide is usually used."""

    name: str
    wg_name: str
    iec_name: str
    width_mm: float
    height_mm: float
    band_ghz: tuple[float, float]

    @property
    def cutoff_ghz(self) -> float:
        return guide.cutoff_ghz(self.width_mm)


@cache
def all_waveguides() -> tuple[Waveguide, ...]:
    """The standard waveguides, from the largest to the smallest."""
    return tuple(
        Waveguide(
            row["name"],
            row["wg_name"],
            row["iec_name"],
            round(float(row["width_in"]) * 25.4, 9),
            round(float(row["height_in"]) * 25.4, 9),
            (float(row["low_ghz"]), float(row["high_ghz"])),
        )
        for row in table_rows("waveguides.csv")
    )


def waveguide_named(name: str) -> Waveguide:
    """The guide called ``WR75``, ``wr 75``, ``WR-75``, ``WG17``, ``R120`` or the like."""
    key = re.sub(r"[\s_\-\u2010-\u2015\u2212]", "", name.upper()).rstrip(".")
    key = re.sub(r"^(?:EIA|IEC|RCSC)?(WR|WG|R)0*", r"\1", key)
    key = {"WR6.5": "WR6", "WR5.1": "WR5", "WR4.3": "WR4", "WR3.4": "WR3"}.get(key, key)
    for waveguide in all_waveguides():
        if key in (waveguide.name, waveguide.wg_name, waveguide.iec_name):
            return waveguide
    choices = ", ".join(waveguide.name for waveguide in all_waveguides())
    raise errors.InputError(
        f"waveguide is {name!r}, which is not a known size. Use one of {choices}, or its WG or "
        "IEC name. For another size, leave out [ports] and give guide.width_mm."
    )
