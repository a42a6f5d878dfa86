"""A power that a part must stand, and how each of its gaps fares against it."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Real
from ..geometry import Channel
from ..guide import FREE_SPACE_OHM, phase_constant, wavenumber
from ..requirement import Band
from .emission import SILVER, EmissionCurve
from .handling import power_handling
from .limits import Environment, allowed_voltage_v


@dataclass(frozen=True)
class Rating:
    """No gap may discharge below ``power_w``, which includes any margin."""

    power_w: float
    environment: Environment = "air"
    emission: EmissionCurve = SILVER

    def headroom(self, channel: Channel, band_ghz: Band) -> dict[int, float]:
        """ln(discharge power / ``power_w``) of each gap, by its place in the channel's sections.

        In air, the peak field anywhere is shared out in proportion to the gaps' mean fields.
        """
        found = power_handling(channel, band_ghz, self.emission)
        watts = np.array([gap.multipactor_w for gap in found.gaps])
        if self.environment == "air":
            fields = np.array([gap.voltage_v / gap.gap_mm for gap in found.gaps])
            watts = found.air_breakdown_w * (fields.max() / np.maximum(fields, 1e-12)) ** 2
        places = (gap.section + channel.body.start for gap in found.gaps)
        return dict(zip(places, np.log(watts / self.power_w).tolist(), strict=True))

    def least_gap_mm(self, width_mm: float, band_ghz: Band) -> float:
        """The least height of a plain guide that stands the power, up to half the width.

        A travelling wave's peak voltage is √(2PZ), with Z = 2·(b/a)·η·k/β.
        """
        heights: Real = np.geomspace(1e-3, 0.5, 200)[:, None] * width_mm
        edges = np.array(band_ghz)
        wave_ohm = FREE_SPACE_OHM * wavenumber(edges) / phase_constant(edges, width_mm)
        volts = np.sqrt(4 * self.power_w * heights / width_mm * wave_ohm)
        allowed = allowed_voltage_v(heights, edges, self.environment, self.emission)
        return float(heights[(volts > allowed).any(axis=1)].max(initial=0.0))
