"""How much power a channel can carry: peak fields, breakdown in air, and multipactor."""

from .emission import COPPER, SILVER, EmissionCurve, emission_of
from .handling import Gap, Power, power_handling
from .limits import Environment, allowed_voltage_v
from .rating import Rating
from .tracking import Growth, Multipactor, track_multipactor

__all__ = [
    "COPPER",
    "SILVER",
    "EmissionCurve",
    "Environment",
    "Gap",
    "Growth",
    "Multipactor",
    "Power",
    "Rating",
    "allowed_voltage_v",
    "emission_of",
    "power_handling",
    "track_multipactor",
]
