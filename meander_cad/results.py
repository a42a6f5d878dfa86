"""The types of what the functions and a ``Design`` give back.

They are frozen dataclasses. You never make one yourself: import them for type annotations.
"""

from meander_cad.api.comparison import Comparison, LimitCheck
from meander_cad.api.diagnosis import Compensation, Diagnosis, Estimate
from meander_cad.api.dimensions import DimensionArrays
from meander_cad.api.margins import Margin
from meander_cad.api.verification import ModeCheck, Verification
from meander_cad.api.yields import YieldEstimate
from meander_cad.verdict.choices import Alternative, Choice

__all__ = [
    "Alternative",
    "Choice",
    "Comparison",
    "Compensation",
    "Diagnosis",
    "DimensionArrays",
    "Estimate",
    "LimitCheck",
    "Margin",
    "ModeCheck",
    "Verification",
    "YieldEstimate",
]
