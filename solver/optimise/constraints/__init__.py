"""The constraints, one to a file. Any mix of them makes a problem."""

from .end_sections import EndSections, least_end_mm
from .layout import Placed
from .loss import LossLimit
from .mask import Mask
from .milling import Milling
from .modes import Resonances
from .power import PowerLimit
from .response import PrototypeBand, PrototypeShape
from .runs import RunRejection, alone, filtering_runs, symmetric_runs
from .yields import Yield
from .zeros import Zeros

__all__ = [
    "EndSections",
    "LossLimit",
    "Mask",
    "Milling",
    "Placed",
    "PowerLimit",
    "PrototypeBand",
    "PrototypeShape",
    "Resonances",
    "RunRejection",
    "Yield",
    "Zeros",
    "alone",
    "filtering_runs",
    "least_end_mm",
    "symmetric_runs",
]
