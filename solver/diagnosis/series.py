"""One measured term, and its residual against a model whose port phases are unknown."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Complex, Real
from ..guide import phase_constant

_FEWEST_FOR_PHASE = 12
# A step this many times longer than the steps beside it is a gap between two segments.
_GAP = 4.0


@dataclass(frozen=True, eq=False)
class Series:
    """The ``values`` of the entry ``term`` of S, at rising frequencies.

    With no ``phase``, only magnitudes are fitted. Otherwise the model is turned by that phase, and
    by whatever further mix of 1, f, β and 1/β fits best. Those cover any reference plane, any sign
    convention and any cable's delay. ``noise`` is the scatter of one real number.
    """

    term: tuple[int, int]
    frequencies_ghz: Real
    values: Complex
    port_width_mm: float
    phase: Real | None = None
    noise: float = 0.0

    @property
    def has_phase(self) -> bool:
        return len(self.values) >= _FEWEST_FOR_PHASE and bool(self.values.imag.any())

    @cached_property
    def _phase_basis(self) -> Real:
        f, beta = self.frequencies_ghz, phase_constant(self.frequencies_ghz, self.port_width_mm)
        return np.linalg.qr(np.column_stack([np.ones_like(f), f, beta, 1 / beta]))[0]

    def aligned(self, model: Complex) -> "Series":
        """This series with the phase of the guide or cable that best lays the model on the data."""
        if not self.has_phase:
            return self
        product, best, phase = self.values * model.conj(), -1.0, np.zeros(len(model))
        beta = phase_constant(self.frequencies_ghz, self.port_width_mm)
        for axis in (beta - beta[0], self.frequencies_ghz - self.frequencies_ghz[0]):
            most = np.pi / max(np.median(np.diff(axis)), axis[-1] / 2000)
            slopes = np.arange(-most, most, 1 / axis[-1])
            sums = np.exp(-1j * np.outer(slopes, axis)) @ product
            if abs(sums[i := abs(sums).argmax()]) > best:
                best, phase = abs(sums[i]), slopes[i] * axis + np.angle(sums[i])
        return replace(self, phase=phase)

    def residual(self, model: Complex) -> Real:
        """The model less the data, (1, n) in magnitude or (2, n) along and across the model."""
        if self.phase is None:
            return (self._with_noise(model) - abs(self.values))[None]
        basis, size = self._phase_basis, abs(model)
        turned = self.values * np.exp(-1j * (self.phase + np.angle(model)))
        weight = np.sqrt(size * abs(self.values))
        for _ in range(4):
            step = np.linalg.lstsq(weight[:, None] * basis, weight * np.angle(turned), rcond=1e-6)
            turned = turned * np.exp(-1j * basis @ step[0])
        return np.array([size - turned.real, -turned.imag])

    def jacobian(self, model: Complex, by: Complex) -> Real:
        """The Jacobian of the flat ``residual``, from the model's derivatives (parameters, n)."""
        along = by * np.exp(-1j * np.angle(model))
        if self.phase is None:
            return (along.real * abs(model) / self._with_noise(model)).T
        turns = abs(model)[:, None] * self._phase_basis
        across = along.imag.T - turns @ np.linalg.lstsq(turns, along.imag.T, rcond=1e-6)[0]
        return np.vstack([along.real.T, across])

    def segments(self, values: NDArray[Any]) -> list[NDArray[Any]]:
        """An array (..., frequencies), split wherever the sweep leaves a stretch out."""
        steps = np.diff(self.frequencies_ghz)
        beside = np.maximum(np.r_[0, steps[:-1]], np.r_[steps[1:], 0])
        return np.split(values, 1 + np.flatnonzero(steps > _GAP * beside), axis=-1)

    def details(self, least: float) -> int:
        """How many real numbers it takes to describe the values to within ``least``.

        A wave of amplitude A along the sweep gives their m × n Hankel matrix a singular value of
        A·√(mn), whatever the cable's delay. Noise gives none above about √m + √n times its size.
        Each segment of the sweep is counted alone, since a jump across a gap is no detail.
        """
        values = abs(self.values) if self.phase is None else self.values
        waves = 0
        for segment in self.segments(values):
            hankel = np.lib.stride_tricks.sliding_window_view(segment, (len(segment) + 1) // 2)
            m, n = np.sqrt(hankel.shape)
            level = max(least * m * n, 3 * self.noise * (m + n))
            waves += int((np.linalg.svd(hankel, compute_uv=False) > level).sum())
        return waves * (2 if self.phase is None else 4)

    def _with_noise(self, model: Complex) -> Real:
        """The mean magnitude that is read: noise alone reads √(π/2) times its scatter."""
        return np.sqrt(abs(model) ** 2 + np.pi / 2 * self.noise**2 + 1e-24)
