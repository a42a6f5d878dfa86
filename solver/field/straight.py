"""Straight guide in closed form, as seen from the rungs at its ends.

A mode with γ² = q = cutoff/b² − β², and the amplitudes u and v at the two ends of a section of
height b and length l, adds to the energy form

    (b/2)·[γ·tanh(γl/2)·(u + v)² + γ·coth(γl/2)·(u − v)²],

whatever the length; an endless guide adds b·γ·u². The low modes are evaluated at each frequency.
The high ones hardly change with it, so their sum is interpolated in β² from three values.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Complex, Real
from .patches import Numbers
from .resolution import Resolution

_NODES = (1 - np.cos(np.pi * np.array([1, 3, 5]) / 6)) / 2
_TO_LAGRANGE = np.linalg.inv(np.vander(_NODES)).T
_POWERS = np.array([[2], [1], [0]])
_ALL = slice(None)


@dataclass(frozen=True)
class Loss:
    """The weights, at each frequency, of ∫ψ² ds, ∫(∂ψ/∂s)² ds and ∫|∇ψ|² dA in the energy form."""

    value: Complex
    slope: Complex
    area: Complex


class Straights:
    """The straight guides of a chain, each with an even load and an odd one on its rungs.

    The first and the last are the endless guides beyond the ports, less their TE10 modes; their
    two loads are the same. ``lengths`` are those of the sections between them.
    """

    def __init__(self, heights: Real, lengths: Real, resolution: Resolution) -> None:
        self.heights, self.lengths, self.resolution = heights, lengths, resolution
        self._height, self._length = heights[:, None, None], lengths[:, None, None]
        tallest = resolution.beta * heights.max()
        self._low_modes = max(2, int(resolution.rung.cutoffs.searchsorted(12 * tallest**2)))

    def terms(self) -> Real:
        """The fixed matrices (guides, 2, k, n, n) of the even and the odd load on a rung."""
        amplitudes, low = self.resolution.rung.amplitudes, self._low_modes
        high = self._loads(_NODES * self.resolution.beta**2, slice(low, None))
        singles = amplitudes[:, :, None] * amplitudes[:, None]
        found = np.empty((len(high), 2, low + len(_NODES), *singles.shape[1:]))
        lumps = high.mT @ singles[low:].reshape(len(singles) - low, -1)
        found[:, :, :low] = singles[:low]
        found[:, :, low:] = lumps.reshape(*lumps.shape[:3], *singles.shape[1:])
        return found

    def weights(self, square: Real, loss: Loss | None = None) -> Numbers:
        """The weights (guides, 2, k, frequencies) of ``terms`` at each β²."""
        low = self._loads(square, slice(self._low_modes), loss)
        found = np.empty((len(low), 2, self._low_modes + len(_NODES), len(square)), low.dtype)
        found[:, :, : self._low_modes] = low
        found[:, :, self._low_modes :] = (
            _TO_LAGRANGE @ (square / self.resolution.beta**2) ** _POWERS
        )
        return found

    def pole_factors(self, square: Real, loss: Loss | None) -> Complex:
        """cosh(γl/2) and sinh(γl/2)/γ of each section's TE10 wave: (sections, 2, frequencies).

        They vanish at the poles of its even and of its odd load.
        """
        q = self.decay_squared(square, slice(1))[1:-1]
        gamma = self._lossy_decay(q, square, loss)[0] if loss else np.sqrt(q + 0j)
        half = gamma * self._length / 2
        return np.concatenate([np.cosh(half), np.sinh(half) / gamma], axis=1)

    def decay_squared(self, square: Real, modes: slice = _ALL) -> Real:
        """The modes' q (guides, modes, frequencies), kept just off zero."""
        scaled = self.resolution.rung.cutoffs[modes, None] - square * self._height**2
        scaled[abs(scaled) < 1e-10] = 1e-10
        return scaled / self._height**2

    def derivatives(self, square: Real, ends: Numbers) -> Numbers:
        """The lossless form's derivatives in each guide's height, in its length and in β².

        ``ends`` holds two fields (guides, loads, n, 2, frequencies) as each load sees them, and
        the result is (3, guides, 2, 2, frequencies). For either load b·e, ∂e/∂l = (q − e²)/2 and
        ∂e/∂q = (e + l·∂e/∂l)/(2q).
        """
        height, q = self._height[:, None], self.decay_squared(square)[:, None]
        load = self._loads(square, _ALL) / height
        by_length = (q - load**2) / 2
        by_length[[0, -1]] = 0
        lengths = np.concatenate([[0], self.lengths, [0]])[:, None, None, None]
        by_q = (load + lengths * by_length) / (2 * q)
        jacobian = np.array([load - 2 * (q + square) * by_q, height * by_length, -height * by_q])
        amplitudes = self.resolution.rung.amplitudes @ ends.reshape(*ends.shape[:3], -1)
        amplitudes = amplitudes.reshape(len(ends), -1, 2, len(square))
        first, second = amplitudes[:, :, 0], amplitudes[:, :, 1]
        jacobian = jacobian.reshape(3, len(ends), -1, len(square))
        own, mutual, other = (
            np.einsum("pgmf,gmf->pgf", jacobian, product)
            for product in (first * first, first * second, second * second)
        )
        return np.array([[own, mutual], [mutual, other]]).transpose(2, 3, 0, 1, 4)

    def _loads(self, square: Real, modes: slice, loss: Loss | None = None) -> Numbers:
        """b·γ·tanh(γl/2) and b·γ·coth(γl/2), as (guides, 2, modes, frequencies)."""
        q = self.decay_squared(square, modes)
        ports, inner = q[:: len(q) - 1], q[1:-1]
        if not modes.start:  # a port's TE10 mode is no load
            ports[:, 0] = 0
        beyond = np.sqrt(ports + 0j if ports.min() < 0 else ports)
        if loss:
            gamma, stiff = self._lossy_decay(inner, square, loss)
            tanh = np.tanh(gamma * self._length / 2)
            both: Numbers = stiff * gamma * np.array([tanh, 1 / tanh])
        else:
            size, waves = np.sqrt(abs(inner)), inner < 0
            half = size * (self._length / 2)
            ratio = np.tanh(half)
            if waves.any():
                # A whole number of half waves is a pole of one or the other: step 1e-9 rad aside.
                tangent, least = np.tan(half[waves]), np.minimum(1e-9, ratio[waves])
                ratio[waves] = np.copysign(np.maximum(abs(tangent), least).clip(max=1e9), tangent)
            both = np.array([np.copysign(size, inner) * ratio, size / ratio])
        found = np.empty((len(q), 2, *q.shape[1:]), np.result_type(beyond, both))
        found[:: len(q) - 1], found[1:-1] = beyond[:, None], both.swapaxes(0, 1)
        return found * self._height[:, None]

    def _lossy_decay(self, q: Real, square: Real, loss: Loss) -> tuple[Complex, Complex]:
        """Each cosine mode's own complex γ in each section, and the factor on its load.

        The modes' coupling by the walls is left out.
        """
        on_walls = np.where(np.arange(q.shape[1]) == 0, 2, 4)[:, None] / self._height[1:-1]
        stiff = 1 + loss.area + loss.slope * on_walls
        return np.sqrt((q + loss.area * (q + square) + loss.value * on_walls) / stiff), stiff
