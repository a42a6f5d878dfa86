"""The frequencies at which the optimiser sees the mask."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arrays import Complex, Real
from ..geometry import Channel
from ..requirement import Requirement
from ..synthesis import band_samples, kind_of
from ..tolerance import ratios

# A spurious band sets in so steeply that it is kept this far beyond a stop-band's edge.
_BEYOND_EDGE = 1.005


@dataclass(frozen=True, eq=False)
class Samples:
    """Frequencies under the mask, the pass-band's first, and what is required at each.

    The optimiser bounds the ratio S11/S21 where ``passing``, and its inverse elsewhere. Far from
    the mask that does not saturate, as reflection or transmission alone does. Each row of
    ``offsets`` corrects the ratio toward a better model.
    """

    frequencies_ghz: Real
    passing: NDArray[np.bool_]
    required_db: Real
    offsets: Complex

    @classmethod
    def of(
        cls, channel: Channel, wanted: Requirement, extra_ghz: ArrayLike = (), density: int = 1
    ) -> "Samples":
        """Samples enough for this channel's ripples, and those of ``extra_ghz`` in a band."""
        extra, bands = np.asarray(extra_ghz, float), band_samples(channel, wanted, density)
        for i, band in enumerate(bands):
            beyond = [_BEYOND_EDGE * band[-1]] * (i > 0 and kind_of(wanted).coupled_bends)
            bands[i] = np.unique(np.r_[band, extra[(band[0] < extra) & (extra < band[-1])], beyond])
        counts = [len(band) for band in bands]
        required = [wanted.return_loss_db, *(each.rejection_db for each in wanted.stopbands)]
        return cls(
            np.concatenate(bands),
            np.arange(sum(counts)) < counts[0],
            np.repeat(required, counts),
            np.zeros((1, sum(counts)), complex),
        )

    @property
    def passband_ghz(self) -> Real:
        return self.frequencies_ghz[self.passing]

    def levels(self, margin_db: float = 0.0) -> Real:
        """The greatest ratio that has this margin."""
        return np.maximum(1e-9, 10 ** ((self.required_db + margin_db) / 10) - 1) ** -0.5

    def corrected(self, model: Complex, truths: list[Complex]) -> "Samples":
        """These samples, with offsets that turn the model's S into each true S, lossy or not."""
        offsets, nothing = [], np.zeros((0, *model.shape), complex)
        for s in truths:
            reflection = np.maximum(abs(s[:, 0, 0]), abs(s[:, 1, 1]))
            size = np.where(self.passing, reflection, abs(s[:, 1, 0]))
            size = size / np.sqrt(np.maximum(1 - size**2, 1e-12))
            true, own = (ratios(each, nothing, self.passing)[0] for each in (s, model))
            offsets.append(size * np.exp(1j * np.angle(true)) - own)
        return replace(self, offsets=np.array(offsets))
