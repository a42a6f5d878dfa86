"""The peak voltage that a gap stands: multipactor in vacuum, and breakdown in air."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Real
from .emission import SILVER, EmissionCurve, emission_of, resonance_line_v

Environment = Literal["air", "vacuum"]

# The customary peak strength of dry air at sea level, 30 kV/cm.
AIR_V_PER_MM = 3000.0
# The field a tenth of the gap from a sharp corner is typically 1.1 to 1.4 times the gap's mean.
CORNER_ENHANCEMENT = 1.4

# The least breakdown voltage between parallel plates, in peak volts, against frequency times gap
# in GHz·mm. Sampled from Table 5-1 of ECSS-E-ST-20-01C as transcribed in
# github.com/geer1895/rfauto; the standard itself was not at hand.
_METALS = ("aluminium", "copper", "silver", "gold")
_GHZ_MM, *_VOLTS = np.transpose(
    [
        (0.50, 27.0, 32.5, 38.3, 38.1),
        (0.59, 24.7, 28.8, 30.4, 31.6),
        (0.70, 23.8, 27.4, 28.5, 29.8),
        (0.82, 25.9, 28.7, 29.7, 30.6),
        (0.97, 31.5, 34.0, 35.2, 35.7),
        (1.21, 46.2, 49.0, 50.8, 50.8),
        (1.51, 70.5, 74.8, 77.2, 77.0),
        (1.99, 110.1, 120.9, 126.9, 127.0),
        (2.48, 133.7, 156.7, 170.6, 170.3),
        (2.77, 128.4, 154.3, 182.2, 181.3),
        (2.92, 129.6, 149.2, 167.6, 168.7),
        (3.09, 134.0, 150.6, 162.4, 163.6),
        (3.65, 156.6, 171.7, 181.4, 181.8),
        (5.08, 236.5, 262.5, 276.9, 277.2),
        (6.69, 298.3, 329.6, 353.4, 354.0),
        (10.41, 471.4, 521, 554, 555),
        (16.18, 742, 819, 874, 873),
        (26.59, 1254, 1385, 1483, 1478),
        (31.38, 1682, 1870, 1783, 1773),
        (35.04, 1875, 2089, 2019, 2006),
        (39.13, 1926, 2129, 2293, 2274),
        (51.57, 2654, 2941, 3191, 3150),
        (75.88, 4050, 4642, 5208, 5101),
        (100.00, 5782, 6624, 7440, 7254),
    ]
)


def allowed_voltage_v(
    gap_mm: ArrayLike,
    frequency_ghz: ArrayLike,
    environment: Environment,
    metal: str | EmissionCurve | None = None,
) -> Real:
    """The estimated peak voltage at which a gap discharges, with no margin. The arrays broadcast.

    ``metal`` is the surface's name or its emission figures, and matters only in vacuum. In air
    the result allows for the stronger field beside a sharp corner.
    """
    if environment == "air":
        gaps = np.multiply(gap_mm, np.ones_like(frequency_ghz, dtype=float))
        return AIR_V_PER_MM / CORNER_ENHANCEMENT * gaps
    emission = metal if isinstance(metal, EmissionCurve) else emission_of(metal)
    return plate_threshold_v(frequency_ghz, gap_mm, emission)


def plate_threshold_v(frequency_ghz: ArrayLike, gap_mm: ArrayLike, emission: EmissionCurve) -> Real:
    """The peak voltage below which multipactor between endless parallel plates dies out.

    A known metal has its column of the table. Given figures have their resonance line, lowered
    wherever silver's column lies under silver's own line.
    """
    product = np.multiply(frequency_ghz, gap_mm)
    if emission.table is not None:
        return _tabulated_v(product, emission.table)
    dip = _tabulated_v(product, "silver") / resonance_line_v(product, SILVER)
    return resonance_line_v(product, emission) * np.minimum(dip, 1)


def _tabulated_v(ghz_mm: Real, metal: str) -> Real:
    """Interpolated on log scales. Below the table it stays level, and above it is in proportion."""
    volts = _VOLTS[_METALS.index(metal)]
    inside = np.exp(np.interp(np.log(ghz_mm), np.log(_GHZ_MM), np.log(volts)))
    return inside * np.maximum(ghz_mm / _GHZ_MM[-1], 1)
