"""A folder's transmissions between all modes, beside the 3-D solver's."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from meander_cad.files.touchstone import read_multiport
from meander_cad.solver import arrays, errors, requirement

from .spatial import PortMode

TOLERANCE_DB = 1.0
FLOOR_DB = 70.0  # transmissions weaker than this are not compared
# Either solver may misplace a spike by this share of its frequency, which is several of its widths.
SHIFT = 1e-3
ALLOWED = (
    f"Allowed: {TOLERANCE_DB:g} dB in every transmission above -{FLOOR_DB:g} dB, beyond the "
    f"mesh error and what a shift of {SHIFT:.1%} in frequency does."
)
_LINE = "{:>8} {:>8} {:>8}  {:<14}{:>5}{:>8}  {:7}  {}"
_NAME = re.compile(r"([12]):T([EM])(?:(\d)(\d)|(\d+),(\d+))")


@dataclass(frozen=True, eq=False)
class ModeFile:
    """The magnitudes of the transmissions in a folder's multimode Touchstone file.

    ``names`` and ``modes`` have a list for each port; ``sizes`` is (frequencies, out, in).
    """

    names: tuple[list[str], list[str]]
    modes: tuple[list[PortMode], list[PortMode]]
    frequencies_ghz: arrays.Real
    sizes: arrays.Real

    def near(self, frequency_ghz: float) -> arrays.Real:
        """The transmissions (samples, out, in) at this frequency, then within ``SHIFT`` of it."""
        f = self.frequencies_ghz
        places = np.interp(frequency_ghz * (1 + SHIFT * np.array([0, -1, 1])), f, np.arange(len(f)))
        below, share = places.astype(int), (places % 1)[:, None, None]
        between = (1 - share) * self.sizes[below] + share * self.sizes[np.ceil(places).astype(int)]
        return np.concatenate([between, self.sizes[abs(f / frequency_ghz - 1) < SHIFT]])


@dataclass(frozen=True, eq=False)
class ModeRow:
    """The transmissions between all modes at one frequency, from both solvers.

    ``ours`` is from ``ModeFile.near``; ``s_3d`` and ``errors`` are (out, in).
    """

    frequency_ghz: float
    reason: str
    names: tuple[list[str], list[str]]
    ours: arrays.Real
    s_3d: arrays.Real
    errors: arrays.Real

    @property
    def compared(self) -> int:
        return int((np.maximum(self.ours[0], self.s_3d) > 10 ** (-FLOOR_DB / 20)).sum())

    @property
    def difference_db(self) -> float:
        """The most by which a 3-D transmission, less the mesh's error, lies outside our range."""
        floor = 10 ** (-FLOOR_DB / 20)
        over = (self.s_3d - self.errors) / np.maximum(self.ours.max(axis=0), floor)
        under = self.ours.min(axis=0) / np.maximum(self.s_3d + self.errors, floor)
        return float(20 * np.log10(max(over.max(), under.max(), 1.0)))

    @property
    def agrees(self) -> bool:
        return self.difference_db <= TOLERANCE_DB

    def cells(self) -> tuple[str, ...]:
        """The frequency, both worst levels, their modes, the count, the difference, the verdict."""
        out, into = np.unravel_index(self.s_3d.argmax(), self.s_3d.shape)
        ours, s_3d = (-requirement.loss_db(sizes.max()) for sizes in (self.ours[0], self.s_3d))
        return (
            f"{self.frequency_ghz:.3f}",
            f"{ours:.2f}",
            f"{s_3d:.2f}",
            f"{self.names[0][into]} to {self.names[1][out]}",
            str(self.compared),
            f"{self.difference_db:.2f}",
            "ok" if self.agrees else "DIFFERS",
            self.reason,
        )


def mode_table(rows: Sequence[ModeRow]) -> list[str]:
    return [
        "",
        "           worst of all modes, dB          pairs    most",
        "     GHz     ours      3-D  in 3-D        compared   dB",
        *(_LINE.format(*row.cells()).rstrip() for row in rows),
        "",
        ALLOWED,
    ]


def read_modes(folder: Path, listed: Sequence[str]) -> ModeFile:
    """The multimode file whose ports summary.json lists as ``port_modes``."""
    path, matches = folder / f"modes.s{len(listed)}p", [_NAME.fullmatch(name) for name in listed]
    if not path.is_file() or not all(matches):
        raise errors.InputError(
            f"{folder} has no {path.name} with the port_modes that summary.json lists. "
            "Write it again with `meander-cad build`."
        )
    names: tuple[list[str], list[str]] = [], []
    modes: tuple[list[PortMode], list[PortMode]] = [], []
    for match in filter(None, matches):
        port, family, *counts = filter(None, match.groups())
        names[int(port) - 1].append(match[0][2:])
        modes[int(port) - 1].append((int(counts[0]), int(counts[1]), family == "M"))
    frequencies, s = read_multiport(path, len(listed))
    return ModeFile(names, modes, frequencies, np.abs(s[:, len(names[0]) :, : len(names[0])]))
