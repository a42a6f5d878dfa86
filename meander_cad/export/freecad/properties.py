"""The keys of a spec that FreeCAD shows as properties, and edits of them merged back."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from meander_cad.solver import errors
from meander_cad.spec import Spec, parse_spec
from meander_cad.standards.materials import all_materials
from meander_cad.standards.waveguides import all_waveguides

NONE = "none"
_CUSTOM_FLANGE = "(as in Spec)"
_ALL_MODES = re.compile(r"[,;]?\s*\ball(\s+modes)?$", re.IGNORECASE)
_STOPBAND = re.compile(r"(.+?)\s*(?:to|[-–])\s*(.+?)\s*[,;:]\s+(.+)|(\S+?),?\s+(\S+?),?\s+(\S+)")


@dataclass(frozen=True)
class Property:
    """One key of a spec, as FreeCAD's property editor shows it.

    ``type`` is FreeCAD's. A key that is left out shows as 0, as no text or as ``none``.
    """

    name: str
    type: Literal["Float", "Length", "Integer", "String", "StringList", "Enumeration"]
    table: str
    key: str
    help: str
    choices: tuple[str, ...] = ()
    edge: int | None = None


PROPERTIES = (
    Property(
        "Kind",
        "Enumeration",
        "filter",
        "kind",
        "A low-pass rejects above the pass-band, a high-pass below, a band-pass on both sides",
        ("lowpass", "bandpass", "highpass"),
    ),
    Property("PassbandFrom", "Float", "filter", "passband_ghz", "Lower edge, in GHz", edge=0),
    Property("PassbandTo", "Float", "filter", "passband_ghz", "Upper edge, in GHz", edge=1),
    Property("ReturnLoss", "Float", "filter", "return_loss_db", "The least, in dB"),
    Property(
        "Stopbands",
        "StringList",
        "filter",
        "stopbands",
        'One a line: 13.75 to 14.5 GHz, 60 dB. Add ", all modes" to reject every mode',
    ),
    Property("InsertionLoss", "Float", "filter", "insertion_loss_db", "The most, in dB; 0 for any"),
    Property("FixedOrder", "Integer", "prototype", "order", "0 lets the program choose"),
    Property(
        "Waveguide",
        "Enumeration",
        "ports",
        "waveguide",
        "At both ports; with none, the part ends in its own cross-section",
        (NONE, *(waveguide.name for waveguide in all_waveguides())),
    ),
    Property("Flange", "String", "ports", "flange", "A name, or none; empty for the usual one"),
    Property("FixedWidth", "Length", "guide", "width_mm", "0 lets the program choose"),
    Property(
        "Material",
        "Enumeration",
        "machining",
        "material",
        "With none, the walls are lossless",
        (NONE, *(material.name for material in all_materials())),
    ),
    Property("CutterRadius", "Length", "machining", "cutter_radius_mm", "0 for sharp corners"),
    Property("MinGap", "Length", "machining", "min_gap_mm", "The narrowest gap; 0 for the default"),
    Property(
        "MinWall", "Length", "machining", "min_wall_mm", "The thinnest wall; 0 for the default"
    ),
    Property(
        "HousingStyle",
        "Enumeration",
        "housing",
        "style",
        "Flange plates and walls that follow the channel, or a solid block",
        ("light", "block"),
    ),
    Property("HousingWall", "Length", "housing", "wall_mm", "The least wall; 0 for the default"),
    Property(
        "FlangePlate", "Length", "housing", "plate_mm", "The plates' thickness; 0 for the default"
    ),
    Property(
        "Mounting",
        "Enumeration",
        "housing",
        "mounting",
        "Holes through both halves, or feet; for the light housing",
        (NONE, "holes", "feet"),
    ),
)


def property_values(spec: Spec) -> dict[str, Any]:
    """What each property shows for this spec."""
    data = spec.model_dump(exclude_none=True)
    data.setdefault("housing", {})["style"] = spec.housing_style()
    return {p.name: _shown(p, data.get(p.table, {}).get(p.key)) for p in PROPERTIES}


def edited_spec(spec: Spec | None, changes: Mapping[str, Any]) -> Spec:
    """The spec with these properties changed and every other key kept.

    Dimensions that came with a requirement no longer follow from it, so they go. Without a
    requirement there is nothing to design for, and they stay.
    """
    data = spec.model_dump(exclude_defaults=True) if spec else {}
    known = {p.name: p for p in PROPERTIES}
    for name, value in changes.items():
        if name not in known:
            raise errors.InputError(
                f"The macro sent the property {name}, which this meander-cad does not know. "
                "Run `meander-cad install-freecad` again, and restart FreeCAD."
            )
        _put(known[name], data.setdefault(known[name].table, {}), value)
    given = {key: value for key, value in data.get("housing", {}).items() if value is not None}
    if spec and spec.housing is None and given in ({}, {"style": spec.housing_style()}):
        data.pop("housing", None)
    if changes.get("Waveguide") == NONE:
        del data["ports"]
    elif "Waveguide" in changes and "Flange" not in changes:
        # A saved design names its flange, which need not fit the new guide.
        fits = old.waveguides if (old := spec.flange() if spec else None) else ()
        if fits and changes["Waveguide"] not in fits:
            data["ports"].pop("flange", None)
    if "Waveguide" in changes or "filter" in data:
        data.pop("transformers", None)
    if "filter" in data:
        data["filter"].setdefault("kind", "lowpass")
        dimensions = data.pop("dimensions", None)
        if dimensions and "ports" not in data and not data.get("guide", {}).get("width_mm"):
            data.setdefault("guide", {})["width_mm"] = (
                dimensions.get("width_mm") or dimensions["widths_mm"][0]
            )
    return parse_spec(data, "The requirement")


def _shown(p: Property, value: Any) -> Any:
    if p.key == "stopbands":
        return [
            "{} to {} GHz, {} dB".format(*s["band_ghz"], s["rejection_db"])
            + (", all modes" if s.get("modes") == "all" else "")
            for s in value or ()
        ]
    if value is None:
        return p.choices[0] if p.choices else "" if p.type == "String" else 0
    if isinstance(value, dict):
        return _CUSTOM_FLANGE
    return value if p.edge is None else value[p.edge]


def _put(p: Property, table: dict[str, Any], value: Any) -> None:
    """Set a property's key in its table.

    Values may be text, with units, which the spec's own parsers read.
    """
    if p.edge is not None:
        band = list(table.get(p.key, (0, 0)))
        band[p.edge] = value
        value = band
    elif p.key == "stopbands":
        value = [_stopband(line.strip()) for line in value if line.strip()]
    elif value == "" or (p.choices and value == NONE) or (value == 0 and p.name != "CutterRadius"):
        value = None
    table[p.key] = value


def _stopband(line: str) -> dict[str, Any]:
    band, every = _ALL_MODES.subn("", line[:200])
    if not (match := _STOPBAND.fullmatch(band)):
        raise errors.InputError(
            f"The stop-band {line[:60]!r} cannot be read. Write one a line, as in "
            "13.75 to 14.5 GHz, 60 dB."
        )
    low, high, rejection = filter(None, match.groups())
    return {"band_ghz": [low, high], "rejection_db": rejection} | (
        {"modes": "all"} if every else {}
    )
