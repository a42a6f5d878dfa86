"""Channels of several widths, and every mode of any channel."""

from .faces import face_modes
from .fields import RunField, run_fields
from .modes import MOST_MODES, Mode, check_guide_modes, highest_ghz, propagating_modes
from .response import ModeResponse, ModeSolver, te10_response, te10_sensitivity
from .survey import Peaks, mode_survey, surveyed_span, transmission_peaks

__all__ = [
    "MOST_MODES",
    "Mode",
    "ModeResponse",
    "ModeSolver",
    "Peaks",
    "RunField",
    "check_guide_modes",
    "face_modes",
    "highest_ghz",
    "mode_survey",
    "propagating_modes",
    "run_fields",
    "surveyed_span",
    "te10_response",
    "te10_sensitivity",
    "transmission_peaks",
]
