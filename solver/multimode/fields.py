"""The field of the TE10 wave along a channel of several widths, one run at a time.

The whole channel's solution gives the TE10 voltage and current at both ends of each run, and those
drive the run's own planar problem. What a step in width adds in higher modes is left out.
"""

from dataclasses import replace
from functools import cached_property
from math import pi

import numpy as np

from ..arrays import Complex, Real
from ..field import Accuracy, FieldSamples
from ..field.samples import INSIDE, Grid, in_place, on_guide, on_junction, triangulated
from ..geometry import Channel, Dimensions, in_plan, placements
from ..guide import FREE_SPACE_OHM, wavenumber
from .chain import Medium, both_chains
from .network import Network

_LEAD_MODES = 8


class RunField:
    """One run's lossless field for 1 W entering the channel's port 1.

    ``first`` is the number of its first section as in ``heights_mm``, and ``origin`` and
    ``heading`` place it in the channel's frame, as x + jy. ``ends`` is (2, 2, frequencies): the
    voltages, then the entering currents, at its two ends.
    """

    def __init__(self, channel: Channel, run: range, frequencies_ghz: Real, ends: Complex) -> None:
        self.frequencies, self.radius = frequencies_ghz, channel.cutter_radius_mm
        self.dimensions, self.first = channel.run(run), run[0] - channel.body.start
        placed = placements(in_plan(channel))[run[0]]
        self.origin, self.heading = complex(*placed.start_mm), complex(*placed.direction)
        k, cutoff = wavenumber(frequencies_ghz), (pi / self.dimensions.width_mm) ** 2
        self.square = np.where(abs(k**2 - cutoff) < 1e-6 * cutoff, 1e-6 * cutoff, k**2 - cutoff)
        self.solved = d = _with_a_junction(self.dimensions)
        self._chain = both_chains(
            d,
            self.radius,
            float(k.max()),
            Accuracy.FINE,
            (False, False),
            lossy=False,
        )[0]
        driven = np.broadcast_to(np.arange(_LEAD_MODES) == 0, (len(k), 2, _LEAD_MODES))
        green, fields = self._chain.solve(Medium.lossless(self.square), driven, with_fields=True)
        roots = np.sqrt([d.heights_mm[0], d.heights_mm[-1]]) * [1, -1]
        ports, square = slice(None, None, _LEAD_MODES), self.square[:, None, None]
        admittance = -square * np.outer(roots, roots) * green[:, ports, ports]
        # Matching waves, not voltages, keeps clear of the resonances of a run with shorted ends.
        waves = (ends[1] + 1j * k * ends[0]).T[..., None]
        volts = np.linalg.solve(admittance + 1j * k[:, None, None] * np.eye(2), waves)
        watt = np.sqrt(4 * FREE_SPACE_OHM * k / d.width_mm)[:, None]
        self._unknowns = (watt * (fields[..., ports] @ (roots[:, None] * volts))[..., 0]).T

    def samples(self, points_across: int) -> FieldSamples:
        """The field on triangles, in the channel's frame."""
        chain, d, grids = self._chain, self.solved, list[Grid]()
        placed, n = placements(d), chain.rung.space.size
        for i, junction in enumerate(chain.junctions):
            rungs = self._unknowns[_LEAD_MODES + 2 * n * i :][: 2 * n]
            eigenvalues, coupling = junction.poles
            inner = coupling @ rungs * self.square / (eigenvalues[:, None] - self.square)
            unknowns = junction.frame @ np.concatenate([inner, rungs])
            grids += on_junction(d, placed, i, junction.condensed, unknowns, points_across)
        for i, (gamma, onward, back) in enumerate(self._waves):
            height, length = d.heights_mm[i], chain.lengths[i]
            if length > INSIDE**2 * height:
                grid = on_guide(chain.rung, height, length, gamma, onward, back, points_across)
                along = complex(*placed[i].direction)
                start = complex(*placed[i].start_mm) + (0.5j * height + self._behind(i)) * along
                grids.append(in_place(grid, start, along, 1j * along))
        frame = self.origin, self.heading, 1j * self.heading
        return triangulated(self.frequencies, [in_place(grid, *frame) for grid in grids])

    def gap_voltages(self) -> Real:
        """The greatest peak voltage across each section (sections, frequencies)."""
        d, found = self.solved, []
        for i, waves in enumerate(self._waves):
            gamma, onward, back = (each[:, 0] for each in waves)
            x = np.linspace(0, d.lengths_mm[i], 129)[:, None] - self._behind(i)
            slope = back * np.exp(gamma * (x - self._chain.lengths[i])) - onward * np.exp(
                -gamma * x
            )
            found.append(d.heights_mm[i] * abs(gamma * slope).max(axis=0))
        return np.array(found) if d is self.dimensions else np.max(found, axis=0, keepdims=True)

    def _behind(self, section: int) -> float:
        """How far the mesh of the junction before a section reaches into it."""
        if not section:
            return 0.0
        junction = self._chain.junctions[section - 1]
        return junction.condensed.mesh.depths[not junction.from_taller].real

    @cached_property
    def _waves(self) -> list[tuple[Complex, Complex, Complex]]:
        """For each section, what ``on_guide`` takes: γ, and the waves that leave its two ends."""
        chain, count = self._chain, _LEAD_MODES
        rungs = self._unknowns[count:-count].reshape(-1, chain.rung.space.size, len(self.square))
        signs = np.sign((chain.amplitudes * chain.rung.amplitudes).sum(axis=1))
        nodes = [self._unknowns[:count], *(chain.amplitudes @ rungs), self._unknowns[-count:]]
        found = []
        for i, (near, far) in enumerate(zip(nodes[::2], nodes[1::2], strict=True)):
            gamma = np.sqrt(chain.decay_squared(i, self.square) + 0j)
            across = np.exp(-gamma * chain.lengths[i])
            near, far = (
                np.hstack([own.T, (other.T * across)[:, count:]]) if len(own) == count else own.T
                for own, other in ((near, far), (far, near))
            )
            scale = signs / (1 - across**2)
            found.append((gamma, (near - far * across) * scale, (far - near * across) * scale))
        return found


def run_fields(channel: Channel, frequencies_ghz: Real) -> list[RunField]:
    """Every run's field, at frequencies above the cut-off of port 1."""
    band = float(frequencies_ghz.min()), float(frequencies_ghz.max())
    network = Network(channel, band, None, Accuracy.NORMAL, odd=True, te10_only=True)
    ends = network.run_ends(frequencies_ghz)
    return [
        RunField(channel, run, frequencies_ghz, own)
        for run, own in zip(channel.runs, ends, strict=True)
    ]


def _with_a_junction(d: Dimensions) -> Dimensions:
    """A run of one section as two halves, since a chain needs a junction."""
    if d.angles_deg:
        return d
    halves = replace(d, heights_mm=d.heights_mm * 2, lengths_mm=(d.lengths_mm[0] / 2,) * 2)
    return replace(halves, flats_in_mm=(0.0,), flats_out_mm=(0.0,), angles_deg=(0.0,))
