"""The search over order, turns, ends and cutter, which ranks finished parts."""

from .candidate import Candidate, HousingRules
from .choices import cut_off_width
from .design import Outcome, design_part
from .finishing import rounded
from .matching import design_transformer, matched_apart
from .part import Part
from .remedies import Obstacles, find_obstacles
from .routes import Routed
from .settings import SETTINGS
from .unrefined import synthesise_part

__all__ = [
    "SETTINGS",
    "Candidate",
    "HousingRules",
    "Obstacles",
    "Outcome",
    "Part",
    "Routed",
    "cut_off_width",
    "design_part",
    "design_transformer",
    "find_obstacles",
    "matched_apart",
    "rounded",
    "synthesise_part",
]
