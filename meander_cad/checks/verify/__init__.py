"""Independent checks by NGSolve. They share no field code with the solver."""

from .comparison import Row, Verification
from .folder import verify_folder

__all__ = [
    "Row",
    "Verification",
    "verify_folder",
]
