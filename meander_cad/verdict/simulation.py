"""The response of given dimensions over an even sweep."""

from dataclasses import dataclass
from math import isfinite
from pathlib import Path

import numpy as np

from meander_cad.files.touchstone import write_touchstone
from meander_cad.solver import arrays, errors, guide, response
from meander_cad.spec import Spec
from meander_cad.verdict import judging
from meander_cad.verdict.span import check_frequencies, default_band_ghz

DEFAULT_POINTS = 1001
MAX_POINTS = 200_001


@dataclass(frozen=True)
class Sweep:
    """A response: ``s`` is (frequencies, 2, 2). Without ``walls`` it is lossless."""

    frequencies_ghz: arrays.Real
    s: arrays.Complex
    walls: guide.Walls | None

    def write(self, path: Path, name: str | None) -> None:
        write_touchstone(path, self.frequencies_ghz, self.s, header(name, self.walls))


def header(name: str | None, walls: guide.Walls | None) -> list[str]:
    """The comments at the head of a Touchstone file."""
    loss = "Lossless walls."
    if walls:
        loss = (
            f"Walls of {walls.conductivity_s_per_m:g} S/m, "
            f"{walls.roughness_um:g} um r.m.s. roughness."
        )
    return [f"meander-cad: {name or 'filter'}", loss]


def even_sweep(
    spec: Spec, band_ghz: tuple[float, float] | None, points: int, lossless: bool
) -> Sweep:
    """The response from flange to flange, at evenly spaced frequencies.

    It has wall loss if the spec names a metal and ``lossless`` is false.
    """
    channel = judging.solvable_channel(spec)
    low, high = band_ghz or default_band_ghz(spec, channel)
    if not 1 <= points <= MAX_POINTS:
        raise errors.InputError(f"points is {points}, but must be from 1 to {MAX_POINTS}.")
    if not (isfinite(low) and isfinite(high) and (low < high or (low == high and points == 1))):
        raise errors.InputError(
            f"The band is {low:g} to {high:g} GHz, but must rise from one finite frequency to "
            "another. Give the lower edge first."
        )
    check_frequencies(channel, low, high, spec.requirement())
    frequencies, walls = np.linspace(low, high, points), None if lossless else spec.walls()
    return Sweep(frequencies, response.channel_response(channel, frequencies, walls), walls)
