"""A swarm of electrons in the field, in millimetres, nanoseconds and volts.

With c = cos(πz/a), the field is E = (Ex, Ey, 0)·c and, by Faraday's law,
B = (j/ω)·(−Ey·c′, Ex·c′, −β²·V·c). The magnetic force is small, but it is what drives electrons
toward the side walls. Vectors in the plane are complex numbers x + jy.

Each electron stands for ``weight`` real ones, and an impact multiplies that by the yield. Each has
its own clock, which stops at an impact, so that a secondary starts at exactly that phase.
"""

from dataclasses import dataclass, fields, replace
from math import pi, sqrt

import numpy as np
from numpy.typing import NDArray

from ..arrays import Complex, Real
from .emission import CHARGE_TO_MASS, EmissionCurve, speed
from .raster import Raster


@dataclass(frozen=True)
class Electrons:
    """``clock`` is exp(jωt). The arrays change in place as the electrons move."""

    place: Complex
    velocity: Complex
    z: Real
    z_velocity: Real
    clock: Complex
    weight: Real

    def drawn(self, count: int, random: np.random.Generator) -> "Electrons":
        """``count`` of equal weight, picked by their weights (systematic resampling)."""
        total = np.cumsum(self.weight)
        picks = np.searchsorted(total, (np.arange(count) + random.random()) / count * total[-1])
        picked = Electrons(*(getattr(self, f.name)[picks] for f in fields(self)))
        return replace(picked, weight=np.ones(count))


@dataclass(frozen=True)
class Chamber:
    """The channel at one frequency, with its walls' emission."""

    raster: Raster
    width_mm: float
    frequency_ghz: float
    beta_squared: float
    emission: EmissionCurve
    steps_per_cycle: int

    def seeds(self, count: int, random: np.random.Generator) -> Electrons:
        """Secondaries at every phase, from the walls, most of them where the field is strong."""
        place, normal = self.raster.on_walls(20 * count, random)
        z = random.uniform(-0.25, 0.25, len(place)) * self.width_mm
        strength = (abs(self.raster.fields(place)[:2]) ** 2).sum(axis=0)
        velocity, z_velocity = self._emitted(normal, random)
        clock = np.exp(2j * pi * random.random(len(place)))
        return Electrons(place, velocity, z, z_velocity, clock, strength).drawn(count, random)

    def advance(self, e: Electrons, power_w: float, random: np.random.Generator) -> Complex:
        """One step of drift, kick and drift. Returns the places of the impacts."""
        turn, step = 2 * pi / self.steps_per_cycle, 1 / (self.steps_per_cycle * self.frequency_ghz)
        omega, across = 2 * pi * self.frequency_ghz, pi / self.width_mm
        # The kick is the exact integral of a sinusoid over the step.
        kick = -CHARGE_TO_MASS * sqrt(power_w) * 2 * np.sin(turn / 2) / omega
        ex, ey, potential = self.raster.fields(e.place + e.velocity * (step / 2)) * (
            e.clock * (kick * np.exp(0.5j * turn))
        )
        phase = (across * e.z).astype(np.float32)
        c, slope = np.cos(phase), -across / omega * np.sin(phase)
        lagging = ex.imag + 1j * ey.imag
        push = c * (
            ex.real + 1j * ey.real - 1j * self.beta_squared / omega * potential.imag * e.velocity
        )
        push += slope * e.z_velocity * lagging
        z_push = -slope * (e.velocity.conj() * lagging).real

        node = self.raster.node(e.place)
        inward, offset = self.raster.normal.take(node).conj(), self.raster.offset.take(node)
        arrival = e.place + (e.velocity + push / 2) * step
        hit = np.flatnonzero((arrival * inward).real < offset)
        lost = self.raster.open.take(node[hit])
        e.weight[hit[lost]] = 0
        hit = hit[~lost]
        share = np.ones(len(arrival))
        share[hit] = _time_to_wall(
            (e.place[hit] * inward[hit]).real - offset[hit],
            (e.velocity[hit] * inward[hit]).real * step,
            (push[hit] * inward[hit]).real * step / 2,
        )
        e.place[:] += (e.velocity + push * (share / 2)) * (share * step)
        e.velocity[:] += push * share
        e.z[:] += (e.z_velocity + z_push / 2) * (share * step)
        e.z_velocity[:] += z_push * share
        e.clock[:] *= np.exp(1j * turn)
        e.clock[hit] *= np.exp(1j * turn * (share[hit] - 1))
        e.weight[abs(e.z) > self.width_mm / 2] = 0  # no field there can sustain them
        self._strike(e, hit, inward[hit].conj(), offset[hit], random)
        return e.place[hit[e.weight[hit] > 0]]

    def _strike(
        self,
        e: Electrons,
        hit: NDArray[np.intp],
        normal: Complex,
        offset: Real,
        random: np.random.Generator,
    ) -> None:
        square = abs(e.velocity[hit]) ** 2 + e.z_velocity[hit] ** 2
        cosine = abs((e.velocity[hit] * normal.conj()).real) / np.sqrt(square + 1e-30)
        energy = square / (2 * CHARGE_TO_MASS)
        e.weight[hit] *= self.emission.yield_at(energy, np.arccos(np.minimum(cosine, 1)))
        e.place[hit] += (offset - (e.place[hit] * normal.conj()).real) * normal
        e.velocity[hit], e.z_velocity[hit] = self._emitted(normal, random)

    def _emitted(self, normal: Complex, random: np.random.Generator) -> tuple[Complex, Real]:
        """The flux from a gas at the secondaries' temperature: E·exp(−E/T) and the cosine law."""
        thermal = speed(self.emission.secondary_ev / 2)
        along, sideways = thermal * random.standard_normal((2, len(normal)))
        return (random.rayleigh(thermal, len(normal)) + 1j * along) * normal, sideways


def _time_to_wall(distance: Real, rate: Real, bend: Real) -> Real:
    """The share f of a step at which distance + rate·f + bend·f² falls to zero."""
    distance = np.maximum(distance, 0)
    root = np.sqrt(np.maximum(rate**2 - 4 * bend * distance, 0))
    closing = 2 * distance / np.maximum(root - rate, 1e-30)
    return np.where(rate < 0, closing, (root + rate) / np.maximum(-2 * bend, 1e-30)).clip(0, 1)
