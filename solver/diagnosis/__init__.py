"""Fit the errors that a mill makes to a measured response."""

from .causes import USUAL_UNCERTAINTY, FittedCauses, FittedError, diagnose
from .part import MilledPart, compensated, systematic_effects
from .series import Series

__all__ = [
    "USUAL_UNCERTAINTY",
    "FittedCauses",
    "FittedError",
    "MilledPart",
    "Series",
    "compensated",
    "diagnose",
    "systematic_effects",
]
