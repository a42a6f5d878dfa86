"""What a filter must do, and how far a response is from doing it."""

from dataclasses import dataclass, replace
from math import log
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Complex, Real

Band = tuple[float, float]
NEPER_DB = 20 / log(10)
# How near a requested transmission zero must land.
ZERO_WITHIN_GHZ = 0.1
Quantity = Literal["return_loss", "rejection", "insertion_loss"]
# TE10 to TE10, or from every propagating mode of one port into every one of the other.
WhichModes = Literal["TE10", "all"]


@dataclass(frozen=True)
class Stopband:
    band_ghz: Band
    rejection_db: float
    modes: WhichModes = "TE10"


@dataclass(frozen=True)
class Limit:
    """One line of the mask. Insertion loss stays below its level; the others stay above."""

    quantity: Quantity
    band_ghz: Band
    required_db: float
    modes: WhichModes = "TE10"

    def values_db(self, s: Complex) -> Real:
        """The quantity at each frequency of ``s`` (n, 2, 2); return loss at the worse port."""
        if self.quantity == "return_loss":
            return loss_db(np.maximum(abs(s[:, 0, 0]), abs(s[:, 1, 1])))
        return loss_db(s[:, 1, 0])

    def margin_db(self, value_db: Real) -> Real:
        """By how much each value passes; negative where it fails."""
        excess = value_db - self.required_db
        return -excess if self.quantity == "insertion_loss" else excess


@dataclass(frozen=True)
class Margin:
    """The worst point of a response under one limit.

    Under a limit on all modes, ``between`` names those of ports 1 and 2 that pass the most.
    """

    limit: Limit
    achieved_db: float
    at_ghz: float
    margin_db: float
    between: tuple[str, str] | None = None


@dataclass(frozen=True)
class Requirement:
    kind: Literal["lowpass", "bandpass", "highpass"]
    passband_ghz: Band
    return_loss_db: float
    stopbands: tuple[Stopband, ...] = ()
    insertion_loss_db: float | None = None

    @property
    def limits(self) -> tuple[Limit, ...]:
        """The mask: return loss, each stop-band, then insertion loss if it is limited."""
        limits = [Limit("return_loss", self.passband_ghz, self.return_loss_db)]
        limits += [Limit("rejection", s.band_ghz, s.rejection_db, s.modes) for s in self.stopbands]
        if self.insertion_loss_db is not None:
            limits.append(Limit("insertion_loss", self.passband_ghz, self.insertion_loss_db))
        return tuple(limits)

    @property
    def te10_part(self) -> "Requirement":
        """This requirement without the stop-bands that are judged in all modes."""
        return replace(self, stopbands=tuple(s for s in self.stopbands if s.modes == "TE10"))

    @property
    def span_ghz(self) -> Band:
        """The lowest band edge and the highest."""
        edges = [edge for limit in self.limits for edge in limit.band_ghz]
        return min(edges), max(edges)

    def margins(self, frequencies_ghz: Real, s: Complex) -> tuple[Margin, ...]:
        """The worst TE10 sample under each limit. One with no sample in its band is left out."""
        found = []
        for limit in self.limits:
            low, high = limit.band_ghz[0] * (1 - 1e-12), limit.band_ghz[1] * (1 + 1e-12)
            inside = (frequencies_ghz >= low) & (frequencies_ghz <= high)
            if inside.any():
                values = limit.values_db(s[inside])
                margins = limit.margin_db(values)
                worst = int(np.argmin(margins))
                at = float(frequencies_ghz[inside][worst])
                found.append(Margin(limit, float(values[worst]), at, float(margins[worst])))
        return tuple(found)


def loss_db(s: ArrayLike) -> Real:
    """−20·log10|s|, at most 400 dB so that a null stays finite."""
    return -20 * np.log10(np.maximum(np.abs(s), 1e-20))
