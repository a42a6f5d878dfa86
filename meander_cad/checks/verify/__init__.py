"""Independent checks by NGSolve. They share no field code with the solver."""

from .comparison import FrequencyRow, SolverComparison
from .folder import verify_folder

__all__ = [
    "FrequencyRow",
    "SolverComparison",
    "verify_folder",
]
