"""The modes that a guide carries, their names, and how many of them the solver takes."""

from dataclasses import dataclass
from functools import cached_property
from math import hypot, pi

import numpy as np

from ..arrays import Complex, Indices, Real
from ..errors import InputError
from ..field.patches import Numbers
from ..geometry import Channel, Section
from ..guide import LIGHT_MM_GHZ, Walls, wavenumber
from ..transformer.modes import Mask, Modes

# A standard guide carries 40 modes at about four times the top of its band.
MOST_MODES = 40


@dataclass(frozen=True)
class Mode:
    """A mode of a rectangular guide, by its half-waves across the width and up the height."""

    across: int
    up: int
    tm: bool
    cutoff_ghz: float

    @property
    def name(self) -> str:
        comma = "," if max(self.across, self.up) > 9 else ""
        return f"{'TM' if self.tm else 'TE'}{self.across}{comma}{self.up}"


def propagating_modes(width_mm: float, height_mm: float, frequency_ghz: float) -> tuple[Mode, ...]:
    """The modes that cut off below this frequency: TE10, then the rest in order of cut-off."""
    most = 2 * frequency_ghz / LIGHT_MM_GHZ
    modes = [
        Mode(across, up, tm, LIGHT_MM_GHZ / 2 * hypot(across / width_mm, up / height_mm))
        for up in range(int(most * height_mm) + 1)
        for across in range(int(most * width_mm) + 1)
        for tm in (False, True)
        if (across * up if tm else across + up)
    ]
    modes.sort(key=lambda mode: (mode.name != "TE10", round(mode.cutoff_ghz, 9)))
    return tuple(mode for mode in modes if mode.cutoff_ghz < frequency_ghz)


def highest_ghz(width_mm: float, height_mm: float) -> float:
    """The frequency up to which a guide carries no more than ``MOST_MODES``."""
    top = LIGHT_MM_GHZ / 2 / max(width_mm, height_mm)
    while len(modes := propagating_modes(width_mm, height_mm, top)) <= MOST_MODES:
        top *= 1.5
    return sorted(mode.cutoff_ghz for mode in modes)[MOST_MODES]


def check_mode_count(channel: Channel, top_ghz: float, key: str = "The sweep") -> None:
    """Raise ``InputError`` if a section carries more than ``MOST_MODES`` at this frequency."""
    for width, height in sorted({(s.width_mm, s.height_mm) for s in channel.sections})[::-1]:
        check_guide_modes(width, height, top_ghz, key)


def check_guide_modes(width_mm: float, height_mm: float, top_ghz: float, key: str) -> None:
    """Raise ``InputError`` if a guide carries too many modes. ``key`` names what asks for them."""
    across, up = (2 * top_ghz / LIGHT_MM_GHZ * size for size in (width_mm, height_mm))
    if 2 * across * up + across + up > MOST_MODES and top_ghz > (
        most := highest_ghz(width_mm, height_mm)
    ):
        raise InputError(
            f"{key} reaches {top_ghz:g} GHz, but above {most:.4g} GHz a guide of {width_mm:g} × "
            f"{height_mm:g} mm carries more than the {MOST_MODES} modes that can be solved "
            f"together. End it at {0.999 * most:.4g} GHz or below."
        )


def skin(walls: Walls | None, frequencies_ghz: Real) -> Complex:
    """Zs/(jωμ) in millimetres: the complex depth by which the metal seems to recede."""
    if walls is None:
        return np.zeros(len(frequencies_ghz), complex)
    return walls.impedance(frequencies_ghz) / (1j * wavenumber(frequencies_ghz))


@dataclass(frozen=True, eq=False)
class Plane:
    """The modes in which the field is known on one cross-section, as in ``transformer.modes``."""

    across: Indices
    up: Indices
    tm: Mask

    @classmethod
    def of(cls, groups: list[Modes]) -> "Plane":
        across, up = np.hstack([group.half_waves for group in groups])
        return cls(across, up, np.concatenate([group.tm for group in groups]))

    def __len__(self) -> int:
        return len(self.tm)

    @cached_property
    def keys(self) -> Indices:
        """A number for each mode that is the same on every plane."""
        return (self.across * 4096 + self.up) * 2 + self.tm

    def wavenumbers(self, section: Section) -> tuple[Real, Real]:
        return self.across * pi / section.width_mm, self.up * pi / section.height_mm

    def on_walls(self, section: Section) -> tuple[Real, Real]:
        """∮|H|² round the walls over ∫|H|² across the guide: transverse, and axial for TE."""
        p, q = self.wavenumbers(section)
        sides = np.where(self.across, 4, 2) / section.width_mm
        broad = np.where(self.up, 4, 2) / section.height_mm
        on_broad = np.where(self.tm, q**2, p**2) / (p**2 + q**2)
        return on_broad * broad + (1 - on_broad) * sides, (sides + broad) * ~self.tm

    def waves(self, section: Section, k2: Real, depth: Numbers) -> tuple[Complex, Complex]:
        """Each mode's γ and its admittance times jωμ, both (frequencies, modes).

        The walls, with the ``skin`` depth, act as a permeability: one for the transverse magnetic
        field and one for the axial, each from that field's share on the walls. This holds through
        cut-off. What the walls pass between a TE mode and its TM partner is left out.
        """
        square, k2 = np.hypot(*self.wavenumbers(section)) ** 2, k2[:, None]
        transverse, axial = (1 + depth[:, None] * share for share in self.on_walls(section))
        axial = np.where(self.tm, transverse, axial)
        decay = transverse * (square / axial - k2)
        decay = np.where(abs(decay) < 1e-12 * k2, 1e-12 * k2, decay)
        gamma = np.sqrt(decay.real + 1j * abs(decay.imag))
        return gamma, np.where(self.tm, -k2 / gamma, gamma / transverse)
