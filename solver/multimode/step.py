"""A milled step in width, between the accessible modes on its two sides.

The step is v = Z·(i + y·v) for the currents i that enter it, where y is the load that
``transformer.junction`` gives each mode. Z is smooth, and is interpolated across the sweep.
"""

import numpy as np
from numpy.polynomial import chebyshev

from ..arrays import Complex, Real
from ..field.patches import Numbers
from ..geometry import Section
from ..transformer.cascade import HEADROOM, Truncation, aperture_basis
from ..transformer.fillets import Staircase, staircase
from ..transformer.junction import Basis, solved_step
from ..transformer.modes import Modes, Symmetry
from .corners import corner_impedance
from .modes import Plane
from .risers import wall_integral

_NUDGE = 1e-6  # of a dimension, for its derivative


def step_stairs(
    before: Section, after: Section, radius_mm: float, accuracy: Truncation
) -> tuple[Staircase, Real]:
    """The staircase, then again with each width and height nudged; and those four nudges."""
    sizes = np.array([before.width_mm, before.height_mm, after.width_mm, after.height_mm])
    # Each nudge makes the step larger, so that no slice of it changes sides.
    larger = np.where(sizes[:2] > sizes[2:], 1, -1)
    nudges = _NUDGE * sizes * np.r_[larger, -larger]
    variants = sizes + np.vstack([np.zeros(4), np.diag(nudges)])
    return staircase(variants[:, :2], variants[:, 2:], radius_mm, accuracy.across_height), nudges


def step_bases(
    stairs: Staircase, top_k2: float, accuracy: Truncation, symmetries: list[Symmetry]
) -> list[Basis]:
    sizes, least = stairs.sizes_mm[0, [0, -1]], HEADROOM * top_k2**0.5
    return [aperture_basis(sizes, least, accuracy, symmetry) for symmetry in symmetries]


class WidthStep:
    """``kept`` has, for each basis, the accessible modes before and after the step."""

    def __init__(
        self,
        stairs: Staircase,
        nudges: Real,
        bases: list[Basis],
        kept: list[tuple[Modes, Modes]],
        span: tuple[float, float],
        samples: int,
        *,
        lossy: bool,
        with_variants: bool,
    ) -> None:
        self.stairs, self.nudges, self.kept = stairs, nudges, kept
        self.least_cutoff = bases[0].least_cutoff
        self.planes = Plane.of([pair[0] for pair in kept]), Plane.of([pair[1] for pair in kept])
        self.middle, self.half = (span[0] + span[1]) / 2, (span[1] - span[0]) / 2
        nodes = chebyshev.chebpts1(samples)
        self.to_nodes = np.linalg.inv(chebyshev.chebvander(nodes, samples - 1))
        k2, count = self.middle + self.half * nodes, 5 if with_variants else 1
        solved = stairs.of(list(range(count)))
        self.tm = np.concatenate([plane.tm for plane in self.planes])
        # Between TM modes Z goes as 1/k², so it is k²·Z that is kept there.
        self.z = np.zeros((count, samples, len(self.tm), len(self.tm)))
        self.walls = np.zeros(self.z.shape[1:])
        self.corners = np.zeros((count, 2, *self.z.shape[2:]))
        before, after = solved.sizes_mm[:, 0], solved.sizes_mm[:, -1]
        wider = int(after[0, 0] > before[0, 0])
        starts = [0, len(self.planes[0])]
        for basis, pair in zip(bases, kept, strict=True):
            places = [start + np.arange(len(m)) for start, m in zip(starts, pair, strict=True)]
            starts = [start + len(modes) for start, modes in zip(starts, pair, strict=True)]
            both = np.concatenate(places)
            self.z[..., both[:, None], both], fields = solved_step(solved, basis, pair, k2)
            self.corners[..., places[wider][:, None], places[wider]] = corner_impedance(
                before, after, pair[wider], solved.shift_mm
            )
            if lossy:
                self.walls[:, both[:, None], both] = wall_integral(solved, basis, pair, k2, fields)
        self.z *= np.where(np.outer(self.tm, self.tm), k2[:, None, None], 1.0)

    def relation(self, k2: Real, depth: Complex) -> tuple[Numbers, Numbers]:
        """P and Q (frequencies, modes, modes) of P·v = Q·i."""
        z: Numbers = np.tensordot(self._weights(k2), self.z[0], 1)
        z /= np.where(np.outer(self.tm, self.tm), k2[:, None, None], 1.0)
        if depth.any():
            z = z + depth[:, None, None] * np.tensordot(self._weights(k2), self.walls, 1)
        p = np.eye(len(self.tm)) - z * self._loads(k2)[0][:, None]
        own = np.flatnonzero(self.corners[0].any(axis=(0, 1)))  # the wider side's modes
        z[:, :, own] += p[:, :, own] @ self._in_series(k2)[:, own[:, None], own]
        return p, z

    def _in_series(self, k2: Real) -> Real:
        """The impedance of the pocket's corners."""
        return self.corners[0, 0] + self.corners[0, 1] / k2[:, None, None]

    def forms(
        self,
        k2: Real,
        volts: tuple[Complex, Complex],
        amps: tuple[Complex, Complex],
    ) -> Complex:
        """The form's derivatives in the width and the height before the step, then after it."""
        loads, series = self._loads(k2), self._in_series(k2)
        volts = volts[0] - series @ amps[0], volts[1] - series @ amps[1]
        left, right = (i + loads[0][..., None] * v for v, i in zip(volts, amps, strict=True))
        change, tm = self.z[1:] - self.z[0], self.tm
        found = np.einsum("vfm,fmc->vfc", loads[0] - loads[1:], volts[0] * volts[1])
        moved = np.tensordot(self.corners[1:] - self.corners[0], amps[1], (3, 1))
        constant, electric = np.einsum("fmc,vkmfc->kvfc", amps[0], moved)
        found -= constant + electric / k2[:, None]
        for part, rows, scale in (
            (change * ~np.outer(tm, tm), slice(None), np.ones_like(k2)),
            (change[..., tm, :][..., tm], tm, k2),
        ):
            columns = np.ascontiguousarray(right[:, rows].swapaxes(0, 1))
            size, shape = len(columns), (*part.shape[:3], *columns.shape[1:])
            if size:
                pushed = part.reshape(-1, size) @ columns.reshape(size, -1).view(float)
                products = np.einsum(
                    "fmc,vsmfc->vsfc", left[:, rows], pushed.view(complex).reshape(shape)
                )
                found -= np.einsum("vsfc,fs->vfc", products, self._weights(k2) / scale[:, None])
        return found / self.nudges[:, None, None]

    def _weights(self, k2: Real) -> Real:
        place = (k2 - self.middle) / self.half
        return chebyshev.chebvander(place, len(self.to_nodes) - 1) @ self.to_nodes

    def _loads(self, k2: Real) -> Real:
        """y (variants, frequencies, modes)."""
        sizes = self.stairs.sizes_mm[: len(self.z)]
        loads = [
            pair[side].reference_admittance(sizes[:, -side], k2, self.least_cutoff)
            for side in (0, 1)
            for pair in self.kept
        ]
        return np.concatenate(loads, axis=2)
