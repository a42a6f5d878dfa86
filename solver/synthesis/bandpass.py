"""The band-pass filter: lines of one or more half waves."""

from dataclasses import replace
from math import pi

import numpy as np

from ..guide import frequency_at, phase_constant
from .kind import Kind
from .mapping import Mapping, bandpass_mapping, tallest_mm
from .prototypes import Prototype, least_cutoff_rad, prototype_for
from .specification import Specification, widths_between

_WIDEST_CUTOFF_RAD = 1.5
# Each further half wave in the lines must earn this much margin.
_HALF_WAVE_DB = 10.0


class Bandpass(Kind):
    coupled_bends = False

    def prototypes(
        self, spec: Specification, min_gap_mm: float, order: int, widths_mm: tuple[float, float]
    ) -> list[Prototype]:
        """The best two widths for lines of one, two and three half waves."""
        found, widths = [], widths_between(*widths_mm, 7)
        for half_waves in (1,) if spec.prototype.band_ghz else (1, 2, 3):
            options = [
                self._prototype(spec, order, mapping)
                for width in widths
                for mapping in self._mappings(spec, min_gap_mm, order, width, half_waves)
            ]
            options.sort(key=lambda each: -each.margin_db)
            others = [o for o in options if o.mapping.width_mm != options[0].mapping.width_mm]
            found += [(half_waves, each) for each in options[:1] + others[:1]]
        enough = spec.margin_db + _HALF_WAVE_DB
        found.sort(key=lambda item: _HALF_WAVE_DB * item[0] - min(item[1].margin_db, enough))
        return [each for _, each in found]

    def max_height_mm(self, spec: Specification, mapping: Mapping) -> float:
        """A height a little under the paper's equation 8, at which bends still act as steps."""
        top = spec.requirement.span_ghz[1]
        edge, highest = phase_constant([spec.requirement.passband_ghz[1], top], mapping.width_mm)
        return float(min(0.96 * tallest_mm(mapping, top), 0.95 * pi / highest, 0.65 * pi / edge))

    def input_height_mm(self, least_mm: float, most_mm: float) -> float:
        """The length is mostly in the lines, and height lowers the loss and eases tolerances."""
        return max(0.95 * most_mm, (least_mm * most_mm) ** 0.5)

    def passband_samples(self, order: int, edge_ratio: float) -> int:
        return 5 * order + 3

    def in_line_turns(self, order: int) -> list[str]:
        """Mirror-symmetric meanders whose runs across the part are one line, or two and a step.

        A run across the part adds little to its length. The meander lies to both sides of the
        ports' axis, so it is no broader than it must be.
        """
        half, found = (order + 1) // 2, []
        # Each half has some runs of two bends, and a step in any run but the first.
        for runs in range(-(-(half + 1) // 3), half // 2 + 1):
            steps = [0 < i <= half - 2 * runs for i in range(runs)]
            found.append(
                "".join(("+{}-", "-{}+")[i % 2].format("0" * n) for i, n in enumerate(steps))
            )
        return [first + first[::-1] for first in found or ["+0-" if half == 3 else "0"]]

    def _mappings(
        self, spec: Specification, min_gap_mm: float, order: int, width: float, half_waves: int
    ) -> list[Mapping]:
        """The pass-band itself or, where that needs too great a range of heights, wider bands."""
        if spec.prototype.band_ghz:
            return [bandpass_mapping(width, spec.prototype.band_ghz)]
        tight = bandpass_mapping(width, spec.requirement.passband_ghz, half_waves)
        if tight.cutoff_rad >= _WIDEST_CUTOFF_RAD:
            return [replace(tight, cutoff_rad=_WIDEST_CUTOFF_RAD)] if half_waves == 1 else []
        least = least_cutoff_rad(self._prototype(spec, order, tight), min_gap_mm)
        if least <= tight.cutoff_rad:
            return [tight]
        low, high = phase_constant(spec.requirement.passband_ghz, width).tolist()
        half = least / (half_waves * pi)
        centres = np.linspace(high / (1 + half), low / (1 - half), 7)
        bands = (frequency_at([c * (1 - half), c * (1 + half)], width).tolist() for c in centres)
        return [bandpass_mapping(width, (band[0], band[1]), half_waves) for band in bands]

    def _prototype(self, spec: Specification, order: int, mapping: Mapping) -> Prototype:
        """The middle of the band must pass, so a Zolotarev ripple starts close to it."""
        edge = 1.7 / (order + 2)
        return prototype_for(spec, order, mapping, self.max_height_mm(spec, mapping), edge)
