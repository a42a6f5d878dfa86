"""Secondary emission from the walls, and the voltage that it needs between parallel plates."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import pi

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import lambertw

from ..arrays import Real
from ..errors import InputError

# e/m for an electron, in (mm/ns)² per volt.
CHARGE_TO_MASS = 0.175882001076
_RISING, _FALLING = 0.56, 0.25


@dataclass(frozen=True)
class EmissionCurve:
    """Electrons out for each one in. ``source`` says, for a report, whose figures these are.

    ``table`` names the metal whose tabulated thresholds bound multipactor, if one does.
    """

    max_yield: float
    first_crossover_ev: float
    peak_energy_ev: float
    low_energy_yield: float = 0.5
    source: str = "the given figures"
    table: str | None = None

    def __post_init__(self) -> None:
        ordered = 0 < self.first_crossover_ev < self.peak_energy_ev
        if not (ordered and 0 <= self.low_energy_yield <= 1 < self.max_yield):
            raise InputError(
                f"secondary_emission has the yields {self.low_energy_yield:g} and "
                f"{self.max_yield:g}, and the energies {self.first_crossover_ev:g} and "
                f"{self.peak_energy_ev:g} eV. Give low_energy_yield from 0 to 1, max_yield above "
                "1, and first_crossover_ev between 0 and peak_energy_ev."
            )

    @property
    def secondary_ev(self) -> float:
        """The most probable energy T of a secondary; their energies follow E·exp(−E/T)."""
        return min(2.0, self.first_crossover_ev / 10)

    @cached_property
    def _onset_ev(self) -> float:
        """The E₀ that puts the first crossover where it is given."""
        v = -lambertw(-(self.max_yield ** (-1 / _RISING)) / np.e).real
        return float((self.first_crossover_ev - v * self.peak_energy_ev) / (1 - v))

    def yield_at(self, energy_ev: ArrayLike, angle_rad: ArrayLike = 0.0) -> Real:
        """Vaughan's curve, δ = δmax·(v·e^(1−v))^k with v = (E − E₀)/(Emax − E₀).

        k is 0.56 below the peak and 0.25 above it; beyond v = 3.6, δ = 1.125·δmax/v^0.35. An
        impact at θ from the normal raises δmax and Emax by θ²/2π. Slow electrons keep
        ``low_energy_yield``.
        """
        oblique = 1 + np.square(angle_rad) / (2 * pi)
        v = (np.asarray(energy_ev) - self._onset_ev) / (
            self.peak_energy_ev * oblique - self._onset_ev
        )
        v = np.maximum(v, 1e-12)
        hump = (v * np.exp(1 - v)) ** np.where(v < 1, _RISING, _FALLING)
        curve = self.max_yield * oblique * np.where(v > 3.6, 1.125 / v**0.35, hump)
        # A low, broad curve has its E₀ below zero, and is drawn down to the yield at rest.
        low, share = self.low_energy_yield, np.asarray(energy_ev) / self.first_crossover_ev
        ceiling = np.where(share < 1, low + (1 - low) * np.sqrt(share), np.inf)
        return np.where(v < 1, np.clip(curve, low, ceiling), curve)


SILVER = EmissionCurve(2.22, 30.0, 165.0, source="silver", table="silver")
COPPER = EmissionCurve(2.48, 19.0, 232.0, 0.8, source="copper", table="copper")


def emission_of(metal: str | None) -> EmissionCurve:
    """The figures for a surface. One without its own borrows the most cautious, and says so."""
    if metal in ("silver", "copper"):
        return SILVER if metal == "silver" else COPPER
    if metal in ("aluminium", "gold"):
        source = f"{metal}'s thresholds for the bound; for tracking, copper's yields"
        return replace(COPPER, source=source, table=metal)
    why = f"there are none for {metal}" if metal else "no metal is named"
    source = f"aluminium's thresholds and copper's yields, since {why}"
    return replace(COPPER, source=source, table="aluminium")


def speed(energy_ev: ArrayLike) -> Real:
    """The speed in mm/ns of an electron with this energy."""
    return np.sqrt(2 * CHARGE_TO_MASS * np.asarray(energy_ev))


def resonance_line_v(ghz_mm: ArrayLike, emission: EmissionCurve) -> Real:
    """The least peak voltage for resonant multipactor between plates, at a frequency times gap.

    An electron that leaves at the speed v₀ and the phase φ, and crosses in an odd number of half
    cycles, strikes at v₀ + 2·(e/m)·V·cos φ/(ωd). To reach the first crossover's speed v₁ takes
    V ≥ (m/e)·ωd·(v₁ − v₀)/2: the line that touches every classical resonance zone from below.
    """
    gain = speed(emission.first_crossover_ev) - speed(emission.secondary_ev)
    return pi * np.asarray(ghz_mm) * gain / CHARGE_TO_MASS
