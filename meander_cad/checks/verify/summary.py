"""Read from an output folder's summary.json what the 3-D solver must know of the part."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from meander_cad.checks.ports import PortPair
from meander_cad.files.text import read_text
from meander_cad.solver import errors, geometry, guide, requirement

MAX_SUMMARY_BYTES = 20_000_000


@dataclass(frozen=True)
class StatedPart:
    """A part as its summary describes it.

    ``without_lead`` holds the numbers of the ports that have no lead. ``port_modes`` names the
    ports of the multimode file, if there is one.
    """

    ports: PortPair
    without_lead: list[int]
    walls: guide.Walls | None
    margins: list[requirement.Margin]
    port_modes: list[str]
    has_several_widths: bool


def read_summary(path: Path) -> StatedPart:
    """What this summary.json says of its part. Raises ``InputError`` if it is damaged."""
    text = read_text(path, MAX_SUMMARY_BYTES)
    try:
        summary = json.loads(text)
        first, second = (
            geometry.Port(
                (float(port["centre_mm"][0]), float(port["centre_mm"][1])),
                (float(port["outward"][0]), float(port["outward"][1])),
                float(port["width_mm"]),
                float(port["height_mm"]),
            )
            for port in summary["ports"]
        )
        bare = [n for n, port in enumerate(summary["ports"], 1) if port.get("lead_mm") == 0]
        walls = None
        if conductivity := summary.get("conductivity_s_per_m"):
            walls = guide.Walls(float(conductivity), float(summary.get("roughness_um") or 0.0))
            if not 0 < walls.conductivity_s_per_m < np.inf:
                raise ValueError("conductivity_s_per_m is not positive")
        margins = [
            requirement.Margin(
                requirement.Limit(
                    m["quantity"],
                    (float(m["band_ghz"][0]), float(m["band_ghz"][1])),
                    m["required_db"],
                    m.get("modes", "TE10"),
                ),
                m["achieved_db"],
                float(m["at_ghz"]),
                float(m["margin_db"]),
            )
            for m in summary.get("margins") or ()
        ]
        port_modes = [str(name) for name in summary.get("port_modes") or ()]
        mixed = len(set(summary.get("widths_mm") or ())) > 1
    except (ValueError, KeyError, TypeError, IndexError, AttributeError) as error:
        raise errors.InputError(
            f"{path} is damaged ({type(error).__name__}: {error}). "
            "Write it again with `meander-cad build`."
        ) from error
    return StatedPart((first, second), bare, walls, margins, port_modes, mixed)
