"""Machining errors: what they do to the response, the tolerance that a part needs, its yield."""

from .batch import check_tolerance, largest_tolerance_mm
from .forecast import Forecast, forecast_yield
from .linear import Influence, ratios
from .machining import ErrorModel, error_sources
from .needed import NeededTolerance, needed_tolerance
from .product import Product
from .study import (
    MOST_SAMPLES,
    Failures,
    Spread,
    YieldStudy,
    estimate_yield,
    study_parts,
    wilson_interval,
)

__all__ = [
    "MOST_SAMPLES",
    "ErrorModel",
    "Failures",
    "Forecast",
    "Influence",
    "NeededTolerance",
    "Product",
    "Spread",
    "YieldStudy",
    "check_tolerance",
    "error_sources",
    "estimate_yield",
    "forecast_yield",
    "largest_tolerance_mm",
    "needed_tolerance",
    "ratios",
    "study_parts",
    "wilson_interval",
]
