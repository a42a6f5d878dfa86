"""The worst transmission between any two modes across a band, narrow spikes included.

A resonance between two samples shows in the fourth difference of the samples round it, because its
skirt falls only as one over the distance. The walls' loss bounds how narrow it can be, and so how
far its peak can stand above that skirt. The sweep closes in wherever that bound could matter.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import ceil, log

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Indices, Real
from ..field import Accuracy
from ..geometry import Channel
from ..guide import Walls
from ..requirement import NEPER_DB, Band, loss_db
from .modes import skin
from .response import ModeResponse, ModeSolver

# As shares of the frequency: the first spacing, the half-width of the narrowest spike that is
# sought with perfect walls, and how far to each side of a known peak it is looked for again.
_SPACING, _NARROWEST, _NEARBY = 1 / 300, 1e-6, 0.006
_WITHIN = 0.01  # of a peak's height
_MOST_ROUNDS, _MOST_IN_A_ROUND = 12, 120


@dataclass(frozen=True, eq=False)
class Peaks:
    """The local maxima of the worst transmission, as rejections, from the least upward.

    ``by_dimension`` (dimensions, peaks) is in decibels per millimetre of ``Channel.vector``. It
    follows each peak as that moves in frequency.
    """

    frequencies_ghz: Real
    rejection_db: Real
    by_dimension: Real


def mode_survey(
    channel: Channel,
    band_ghz: Band,
    walls: Walls | None = None,
    accuracy: Accuracy = Accuracy.FINE,
    *,
    near_ghz: Sequence[float] | None = None,
) -> ModeResponse:
    """A sweep that holds the highest peak of the worst transmission in the band.

    With ``near_ghz`` it looks only within 0.6% of those frequencies.
    """
    near = None if near_ghz is None else tuple(near_ghz)
    return _kept_survey(channel, (band_ghz[0], band_ghz[1]), walls, accuracy, near)


@lru_cache(maxsize=6)  # the verdict, the warnings and the files all ask for the same ones
def _kept_survey(
    channel: Channel,
    band_ghz: Band,
    walls: Walls | None,
    accuracy: Accuracy,
    near_ghz: tuple[float, ...] | None,
) -> ModeResponse:
    solver = ModeSolver(channel, band_ghz, walls, accuracy)
    return _survey(solver, _first_grid(band_ghz, near_ghz), 0.0)


def surveyed_span(
    channel: Channel, span_ghz: Band, bands_ghz: Sequence[Band], walls: Walls | None
) -> ModeResponse:
    """One sweep of a span: the ``mode_survey`` of each band, and a quicker one of each gap."""
    parts, reached = [], span_ghz[0]
    for low, high in (*sorted(bands_ghz), (span_ghz[1], span_ghz[1])):
        if low < high:
            parts.append(mode_survey(channel, (low, high), walls))
        if reached < low:
            parts.append(mode_survey(channel, (reached, low), walls, Accuracy.NORMAL))
        reached = max(reached, high)
    # The modes at a lower frequency are the first of those at a higher one.
    modes = max(parts, key=lambda part: part.frequencies_ghz[-1]).modes
    count, filled = sum(map(len, modes)), []
    for part in parts:
        places = np.r_[: len(part.modes[0]), len(modes[0]) + np.arange(len(part.modes[1]))]
        filled.append(np.zeros((len(part.s), count, count), complex))
        filled[-1][:, places[:, None], places] = part.s
    f, first = np.unique(np.concatenate([p.frequencies_ghz for p in parts]), return_index=True)
    return ModeResponse(f, modes, np.concatenate(filled)[first])


def transmission_peaks(
    channel: Channel,
    band_ghz: Band,
    walls: Walls | None = None,
    accuracy: Accuracy = Accuracy.NORMAL,
    *,
    down_to_db: float = 0.0,
) -> Peaks:
    """The highest peak and all that are rejected by under ``down_to_db``, with their derivatives.

    A band's edge may be a peak.
    """
    solver = ModeSolver(channel, band_ghz, walls, accuracy, with_derivatives=True)
    found = _survey(solver, _first_grid(band_ghz, None), down_to_db)
    worst, f = found.worst, found.frequencies_ghz
    padded = np.pad(worst, 1)
    high = (worst >= min(worst.max(), 10 ** (-down_to_db / 20))) & (worst > 0)
    at = np.flatnonzero(high & (worst >= padded[:-2]) & (worst > padded[2:]))
    if not len(at):
        return Peaks(f[at], worst[at], np.zeros((channel.parameters.size, 0)))
    frequencies = _summits(solver, f, worst, at)
    s, by = solver.greatest(frequencies, 1)
    each, side = np.arange(len(at)), abs(s[..., 0]).argmax(axis=1)
    s, by = s[each, side, 0], by[:, each, side, 0]
    order = np.argsort(-abs(s))
    return Peaks(frequencies[order], loss_db(s)[order], -NEPER_DB * (by / s).real[:, order])


def _first_grid(band_ghz: Band, near_ghz: Sequence[float] | None) -> Real:
    low, high = band_ghz
    grid = np.geomspace(low, high, max(17, ceil(log(high / low) / _SPACING) + 1))
    if near_ghz is None or not len(near_ghz):
        return grid
    distance = abs(np.log(grid[:, None] / np.array(near_ghz))).min(axis=1)
    return grid[distance <= max(_NEARBY + _SPACING, np.sort(distance)[4])]


def _survey(solver: ModeSolver, grid: Real, down_to_db: float) -> ModeResponse:
    found = solver.response(grid)
    for _ in range(_MOST_ROUNDS):
        f, at = found.frequencies_ghz, _doubtful(solver, found, down_to_db)
        if not len(at):
            break
        more = solver.response((f[at] + np.outer([1 / 3, 2 / 3], f[at + 1] - f[at])).ravel())
        f, order = np.unique(np.r_[f, more.frequencies_ghz], return_index=True)
        found = ModeResponse(f, found.modes, np.concatenate([found.s, more.s])[order])
    return found


def _doubtful(solver: ModeSolver, found: ModeResponse, down_to_db: float) -> Indices:
    """The intervals in which a peak that matters could stand above the samples, likeliest first."""
    f, worst = found.frequencies_ghz, found.worst
    if len(f) < 5 or not worst.any():
        return np.zeros(0, int)
    gaps, differences = np.diff(f), found.transmission.reshape(len(f), -1)
    for order in range(1, 5):
        differences = order * np.diff(differences, axis=0) / (f[order:] - f[:-order])[:, None]
    rough = _beside(abs(differences).max(axis=1), 2) * gaps**4
    slopes = np.diff(worst) / gaps
    bulge = _beside(np.maximum(-np.diff(slopes) / (f[2:] - f[:-2]), 0), 1) * gaps**2 / 4
    largest = max(min(s.width_mm, s.height_mm) for s in solver.channel.sections)
    half_width = f[1:] * np.maximum(abs(skin(solver.walls, f[1:]).imag) / largest, _NARROWEST)
    seen = np.maximum(worst[1:], worst[:-1])
    bound = seen + bulge + rough * np.maximum(gaps / half_width, 1) / 8
    level = np.maximum(seen, min(worst.max(), 10 ** (-down_to_db / 20)))
    open_ = (
        (bound > (1 + _WITHIN) * level) & (gaps > half_width / 8) & (gaps < 1.5 * _SPACING * f[1:])
    )
    at = np.flatnonzero(open_)
    return at[np.argsort(-bound[at])[:_MOST_IN_A_ROUND]]


def _beside(values: Real, margin: int) -> Real:
    """For each interval, the greater of the values centred on its two ends."""
    return np.asarray(sliding_window_view(np.pad(values, margin, "edge"), 2).max(axis=1))


def _summits(solver: ModeSolver, f: Real, worst: Real, at: Indices) -> Real:
    """The very tops of the peaks at these samples. Near a resonance 1/|S|² is a parabola."""
    tops = f[at]
    inner = (at > 0) & (at < len(f) - 1)
    around = at[inner] + np.array([[-1], [0], [1]])
    if inner.any():
        top = _vertex(f[around], worst[around])
        points = top + np.diff(f[around], axis=0).min(axis=0) * np.array([[-0.05], [0], [0.05]])
        points = np.clip(points, f[0], f[-1])
        tops[inner] = _vertex(points, solver.response(points.ravel()).worst.reshape(3, -1))
    return tops


def _vertex(x: Real, sizes: Real) -> Real:
    """Where the parabola through three values of 1/size² is least, within their range."""
    slopes = np.diff(np.maximum(sizes, 1e-20) ** -2, axis=0) / np.maximum(np.diff(x, axis=0), 1e-12)
    share = slopes[0] / np.minimum(slopes[0] - slopes[1], -1e-30)
    return np.asarray(np.clip((x[0] + x[1] + share * (x[2] - x[0])) / 2, x[0], x[2]))
