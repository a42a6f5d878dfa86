"""The response to small errors, from one solve and its derivatives.

What is expanded is the complex ratio S11/S21 in the pass-band and its inverse in a stop-band. It
is an element of the transfer matrix, so it stays nearly linear where S or decibels do not.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from math import ceil, log, pi

import numpy as np
from numpy.typing import NDArray

from ..arrays import Complex, Real
from ..field import Accuracy
from ..geometry import Channel
from ..guide import Walls, cutoff_ghz, wavenumber
from ..multimode import Peaks, transmission_peaks
from ..requirement import Limit, Requirement
from ..response import channel_response, channel_sensitivity
from ..synthesis import band_samples
from .machining import Sources
from .product import Product

# A margin beyond this settles a part's verdict, so errors of the prediction there do not count.
CLEAR_DB = 2.0
# The prediction is trusted to within this many times the errors that full solves have shown.
SAFETY = 1.3
# Peaks that clear a limit on all modes by more than this are not followed.
FOLLOWED_DB = 10.0


@dataclass(frozen=True)
class Influence:
    """A source of error, and its share of the variance of the least margin."""

    name: str
    share: float


def _mask_frequencies(channel: Channel, requirement: Requirement, density: int) -> list[Real]:
    """For each limit, ``density`` times as many frequencies as the optimiser takes."""
    grids, every = [], np.unique(np.concatenate(_coarse_samples(channel, requirement)))
    for limit in requirement.limits:
        coarse = every[(every >= limit.band_ghz[0]) & (every <= limit.band_ghz[1])]
        steps = np.arange(density * (len(coarse) - 1) + 1) / density
        grids.append(np.interp(steps, np.arange(len(coarse)), coarse))
    return grids


def _coarse_samples(channel: Channel, requirement: Requirement) -> list[Real]:
    """The optimiser's frequencies if one β serves every band, or else others across each band."""
    lowest = cutoff_ghz(channel.carrying_width_mm)
    if (
        channel.filter_has_one_width
        and requirement.span_ghz[0] > lowest
        and requirement.kind != "highpass"
    ):
        return band_samples(channel, requirement)
    path, found = sum(s.length_mm + 0.6 * s.height_mm for s in channel.sections[1:-1]), []
    for limit in requirement.limits:
        low, high = limit.band_ghz
        count = 11 + ceil(4 * np.ptp(wavenumber(limit.band_ghz)) * path / pi)
        count = min(120, count + len(channel.sections) * (limit.quantity != "rejection"))
        found.append(np.interp(-np.cos(np.linspace(0, pi, count)), [-1, 1], [low, high]))
    return found


def ratios(s: Complex, by: Complex, passing: NDArray[np.bool_]) -> tuple[Complex, Complex]:
    """S11/S21 where ``passing``, else its inverse, with derivatives (dimensions, samples)."""
    index, row = np.arange(len(s)), np.where(passing, 0, 1)
    bottom = s[index, 1 - row, 0]
    bottom = np.where(abs(bottom) < 1e-15, 1e-15, bottom)
    value = s[index, row, 0] / bottom
    return value, (by[:, index, row, 0] - value * by[:, index, 1 - row, 0]) / bottom


def margin_errors_db(predicted: Real, true: Real) -> Real:
    """The true margins less the predicted ones, each counted only up to ``CLEAR_DB``."""
    return np.clip(true, -CLEAR_DB, CLEAR_DB) - np.clip(predicted, -CLEAR_DB, CLEAR_DB)


def with_spikes_followed(channel: Channel, requirement: Requirement) -> Requirement:
    """The same limits, with each stop-band that a cut-off run rejects marked as in all modes.

    The guide between that run and the filter resonates, and only such a limit has its peaks
    followed. Below the pass-band the ports carry TE10 alone, so the limit means the same.
    """
    if channel.filter_has_one_width or all(
        band.band_ghz[1] < requirement.passband_ghz[0] for band in requirement.stopbands
    ):
        return requirement
    cutoff = cutoff_ghz(min(channel.widths_mm))
    bands = (
        replace(band, modes="all") if band.band_ghz[0] < cutoff else band
        for band in requirement.stopbands
    )
    return replace(requirement, stopbands=tuple(bands))


@lru_cache(maxsize=8)
def limit_peaks(channel: Channel, limit: Limit, walls: Walls | None) -> Peaks:
    """The nominal part's peaks that errors could carry over the limit."""
    down_to = limit.required_db + FOLLOWED_DB
    return transmission_peaks(channel, limit.band_ghz, walls, Accuracy.DRAFT, down_to_db=down_to)


class Linearised:
    """A row for each frequency of each limit, which passes while |value + change·jacobian| ≤ 1.

    Wall loss is taken as that of the nominal part: it helps the return loss, and leaves less of an
    insertion-loss limit for mismatch. A limit on all modes has a row for each peak instead.
    """

    def __init__(
        self,
        channel: Channel,
        requirement: Requirement,
        walls: Walls | None,
        density: int,
        accuracy: Accuracy = Accuracy.NORMAL,
    ) -> None:
        requirement = with_spikes_followed(channel, requirement)
        limits = requirement.te10_part.limits
        grids = _mask_frequencies(channel, requirement.te10_part, density)
        self.starts = np.cumsum([0, *map(len, grids)])
        self.frequencies, rows = np.unique(np.concatenate(grids), return_inverse=True)
        self._grids = grids
        nominal = channel_response(channel, self.frequencies, walls, accuracy)
        s, by = channel_sensitivity(channel, self.frequencies, accuracy)
        quantity = np.repeat([limit.quantity for limit in limits], np.diff(self.starts))
        required = np.repeat([limit.required_db for limit in limits], np.diff(self.starts))
        lost_db = -10 * np.log10((abs(nominal[rows, :, 0]) ** 2).sum(axis=1))
        self.needed_db = np.maximum(required - np.where(quantity == "rejection", 0, lost_db), 1e-9)
        self.sign = np.where(quantity == "insertion_loss", 1, -1)
        self.level = (10 ** (self.needed_db / 10) - 1) ** (self.sign / 2)
        value, jacobian = ratios(s[rows], by[:, rows], quantity != "rejection")
        # The derivatives come with the quick transformer model; the size is the fine one's.
        size = abs(ratios(nominal[rows], by[:0, rows], quantity != "rejection")[0])
        self.value = size * np.exp(1j * np.angle(value)) / self.level
        self.jacobian = jacobian / self.level
        # In a stop-band the product's factors are huge and cancel, and first order does better.
        self.passing = quantity != "rejection"
        at = rows[self.passing]
        self.product = Product(channel, self.frequencies[at], s[at], by[:, at])
        every = [limit.modes == "all" for limit in requirement.limits]
        self.columns = np.argsort(np.argsort(every, kind="stable"))
        for limit in requirement.limits:
            if limit.modes == "all":
                self._add_peaks(limit_peaks(channel, limit, walls), limit.required_db)

    def _add_peaks(self, peaks: Peaks, required_db: float) -> None:
        """A row for each peak, and one that always passes in case there is no peak."""
        rejection = np.r_[np.maximum(peaks.rejection_db, 1e-9), 400.0]
        level, count = (10 ** (required_db / 10) - 1) ** -0.5, len(rejection)
        value = (10 ** (rejection / 10) - 1) ** -0.5 / level
        jacobian = -np.pad(peaks.by_dimension, ((0, 0), (0, 1))) * value * log(10) / 20
        self.value, self.jacobian = np.r_[self.value, value], np.hstack([self.jacobian, jacobian])
        self.needed_db, self.sign, self.level, self.passing = (
            np.r_[rows, [new] * count]
            for rows, new in (
                (self.needed_db, required_db),
                (self.sign, -1),
                (self.level, level),
                (self.passing, False),
            )
        )
        self.starts = np.r_[self.starts, len(self.value)]

    def near_limits_ghz(self, within_db: float) -> Real:
        """The pass-band's frequencies, and each stop-band's that are this near to its worst."""
        found = []
        for grid, start in zip(self._grids, self.starts, strict=False):
            size = abs(self.value[start : start + len(grid)])
            found.append(grid[self.passing[start] | (size >= size.max() / 10 ** (within_db / 20))])
        return np.unique(np.concatenate(found))

    def moved(self, changes: Real) -> Complex:
        """What the changes (parts, dimensions) add to each row."""
        return (changes @ np.ascontiguousarray(self.jacobian).view(float)).view(complex)

    def sizes(self, changes: Real) -> Real:
        """The size of each row (parts, rows), with the product's terms in the pass-band."""
        moved, both = self.moved(changes), self.product.ratios(np.vstack([0 * changes[0], changes]))
        moved[:, self.passing] = (both[1:] - both[0]) / self.level[self.passing]
        return abs(self.value + moved)

    def margins_db(self, changes: Real) -> Real:
        """The least margins (parts, limits)."""
        ratio = np.maximum(self.sizes(changes) * self.level, 1e-20)
        margins = self.sign * (self.needed_db - 10 * np.log10(1 + ratio ** (2 * self.sign)))
        return np.minimum.reduceat(margins, self.starts[:-1], axis=1)[:, self.columns]

    def ranking(self, sources: Sources, changes: Real) -> tuple[Influence, ...]:
        """The sources by their mean square effect on each part's worst row, greatest first."""
        values = self.value + self.moved(changes)
        worst = abs(values).argmax(axis=1)
        direction = np.exp(-1j * np.angle(values[np.arange(len(values)), worst]))
        squares = (((sources.effects @ self.jacobian)[:, worst] * direction).real ** 2).sum(axis=1)
        shares = squares / max(squares.sum(), 1e-300)
        order = np.argsort(-shares, kind="stable")
        return tuple(Influence(sources.names[i], float(shares[i])) for i in order)
