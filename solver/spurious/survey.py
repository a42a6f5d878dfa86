"""Every spurious mode of a channel, set against the specified bands."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from threadpoolctl import threadpool_limits

from ..arrays import Real
from ..field import Accuracy
from ..geometry import Channel, in_plan
from ..guide import Walls, cutoff_ghz
from ..multimode import surveyed_span
from ..requirement import Band, Limit, Requirement
from .passbands import HigherMode, higher_modes, mixed_modes
from .resonances import Resonance, resonances

# No bend, not even a U-turn round a thin wall, resonates below this share of its guide's cut-off.
_LOWEST_SHARE = 0.75


@dataclass(frozen=True)
class Spurious:
    """What lies in ``span_ghz``.

    ``lowest_resonance_ghz`` may lie above the span; it is None when there is none near it.
    """

    span_ghz: Band
    modes: tuple[HigherMode, ...]
    resonances: tuple[Resonance, ...]
    lowest_resonance_ghz: float | None
    warnings: tuple[str, ...]


def spurious_modes(
    channel: Channel, requirement: Requirement | None, span_ghz: Band, walls: Walls | None = None
) -> Spurious:
    """The higher modes and resonances in the span, which is widened to hold every band.

    ``walls`` count only in a filter of several widths, where they set the height of each spike.
    """
    edges = (*span_ghz, *(requirement.span_ghz if requirement else ()))
    low, high = min(edges), max(edges)
    # A little above the tallest section's own cut-off there is nearly always a resonance.
    tallest = max(channel.dimensions.heights_mm)
    reach = max(high, min(2 * high, 1.25 * cutoff_ghz(tallest)))
    with threadpool_limits(1):
        if channel.filter_has_one_width:
            modes = _passing_modes(channel, requirement, high)
        else:
            stopbands = [s.band_ghz for s in requirement.stopbands] if requirement else []
            swept = surveyed_span(channel, (low, high), stopbands, walls)
            modes = mixed_modes(swept, _bands(requirement))
        found = _flagged_resonances(channel, requirement, reach)
    return Spurious(
        (low, high),
        modes,
        tuple(r for r in found if low <= r.frequency_ghz <= high),
        found[0].frequency_ghz if found else None,
        (
            *_mode_warnings(modes, _bands(requirement)),
            *_resonance_warnings(found, _bands(requirement)),
        ),
    )


def _passing_modes(
    channel: Channel, requirement: Requirement | None, top_ghz: float
) -> tuple[HigherMode, ...]:
    """TEn0 through the whole channel or, where the width steps, through the filter alone."""
    d = channel.run(channel.planar)
    return higher_modes(d, channel.cutter_radius_mm, _bands(requirement), top_ghz)


def _flagged_resonances(
    channel: Channel, requirement: Requirement | None, top_ghz: float
) -> list[Resonance]:
    """The resonances up to ``top_ghz``, each with the specified band in which it falls."""
    first, bands = -len(channel.transformer_in), [limit.band_ghz for limit in _bands(requirement)]
    return [
        replace(r, band_ghz=next((b for b in bands if b[0] <= r.frequency_ghz <= b[1]), None))
        for r, _ in resonances(in_plan(channel), channel.cutter_radius_mm, top_ghz, first)
    ]


@lru_cache(maxsize=2)
def trapped_resonances(channel: Channel, top_ghz: float) -> list[tuple[Resonance, Real]]:
    """The resonances in the filter's sections, each with every section's share of its energy."""
    d = channel.dimensions
    if top_ghz < _LOWEST_SHARE * cutoff_ghz(max(d.heights_mm)):
        return []
    # The steps beyond the filter are far from its cavities, and cost several times as much.
    found = resonances(d, channel.cutter_radius_mm, top_ghz, accuracy=Accuracy.DRAFT)
    return [(resonance, np.pad(shares, channel.outside)) for resonance, shares in found]


def _bands(requirement: Requirement | None) -> tuple[Limit, ...]:
    limits = requirement.limits if requirement else ()
    return tuple(limit for limit in limits if limit.quantity != "insertion_loss")


def _named(band_ghz: Band, is_stopband: bool) -> str:
    return f"the {'stop' if is_stopband else 'pass'}-band {band_ghz[0]:g}–{band_ghz[1]:g} GHz"


def _mode_warnings(modes: tuple[HigherMode, ...], limits: tuple[Limit, ...]) -> list[str]:
    """A stop-band that asks for all modes has its verdict instead."""
    judged = {(limit.band_ghz, limit.required_db) for limit in limits if limit.modes == "all"}
    return [
        f"{mode.name} propagates above {mode.cutoff_ghz:.2f} GHz and is rejected by only "
        f"{band.rejection_db:.1f} dB at {band.at_ghz:.2f} GHz, in "
        f"{_named(band.band_ghz, band.required_db is not None)}. Whatever excites it, such as a "
        "misaligned flange, gets through there. "
        + (
            "A narrower guide raises its cut-off."
            if band.required_db is None
            else 'Give that stop-band modes = "all" to have every mode rejected.'
        )
        for mode in modes
        for band in mode.bands
        if band.leaks and (band.band_ghz, band.required_db) not in judged
    ]


def _resonance_warnings(found: list[Resonance], limits: tuple[Limit, ...]) -> list[str]:
    sentences = []
    for limit in limits:
        if inside := [r.frequency_ghz for r in found if r.band_ghz == limit.band_ghz]:
            what = (
                f"A resonance with E along the width lies at {inside[0]:.2f} GHz"
                if len(inside) == 1
                else f"{len(inside)} resonances with E along the width lie from {inside[0]:.2f} "
                f"to {inside[-1]:.2f} GHz"
            )
            sentences.append(
                f"{what}, in {_named(limit.band_ghz, limit.quantity == 'rejection')}. Misaligned "
                "halves can excite such a resonance as a narrow spike. Lower heights raise it."
            )
    return sentences
