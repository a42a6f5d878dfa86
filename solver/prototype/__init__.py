"""Stepped-impedance prototypes: N equal lines between two ports, with an all-pole response."""

from .extraction import impedances
from .lines import line_response
from .shape import Family, Shape, characteristic

__all__ = ["Family", "Shape", "characteristic", "impedances", "line_response"]
