"""From a specification to first dimensions: prototypes, and the paper's synthesis."""

from .bends import matched_flats
from .highpass import cut_off_run, folded, graded_bandpass, lower_edge_ghz, tallest_section_mm
from .kinds import band_samples, kind_of
from .mapping import bandpass_mapping
from .pairs import assign_zeros
from .prototypes import Prototype
from .seeds import bare_filter, end_section, reordered, seed
from .specification import (
    DEFAULT_MARGIN_DB,
    DEFAULT_YIELD,
    MachiningLimits,
    PrototypeChoices,
    Specification,
    stock_diameter_mm,
    usual_tolerance_mm,
)
from .taper import MOST_SECTIONS, Taper
from .windows import Cover, cover_for, open_window_ghz

__all__ = [
    "DEFAULT_MARGIN_DB",
    "DEFAULT_YIELD",
    "MOST_SECTIONS",
    "Cover",
    "MachiningLimits",
    "Prototype",
    "PrototypeChoices",
    "Specification",
    "Taper",
    "assign_zeros",
    "band_samples",
    "bandpass_mapping",
    "bare_filter",
    "cover_for",
    "cut_off_run",
    "end_section",
    "folded",
    "graded_bandpass",
    "kind_of",
    "lower_edge_ghz",
    "matched_flats",
    "open_window_ghz",
    "reordered",
    "seed",
    "stock_diameter_mm",
    "tallest_section_mm",
    "usual_tolerance_mm",
]
