"""A channel of one width as a chain: condensed junctions, and straight sections in closed form.

With H_z = ψ(x, y)·cos(πz/a), the field obeys ∇²ψ + β²ψ = 0 with ∂ψ/∂n = 0 on the metal: it makes
the form ∫(|∇ψ|² − β²ψ²) dA stationary. Walls of surface impedance Zs add to it, with κ = π/a,

    j·(Zs/η)/k·[β²·∫ψ² ds + (κ/β)²·(∫(∂ψ/∂s)² ds + (4/a)·∫|∇ψ|² dA)],

the last term being the two side walls.
"""

from dataclasses import dataclass
from functools import cached_property
from math import pi

import numpy as np
from numpy.typing import NDArray

from ..arrays import Complex, Real
from ..geometry.dimensions import Dimensions
from ..guide import (
    Walls,
    phase_constant,
    through_leads,
    wall_admittance,
    wall_propagation,
    wavenumber,
)
from .cascade import Chain, Link
from .condensed import Condensed, condense
from .mesh import THINNEST
from .patches import Numbers
from .resolution import Accuracy
from .sharing import choose_resolution, share_sections, sites_of
from .straight import Loss, Straights

# A shortcut need follow the full chain no more closely than the best mesh follows the field.
_CLOSEST = 2e-5


@dataclass(frozen=True)
class Piece:
    """A junction in its place. ``order`` sorts its basis into inside, near rung, far rung."""

    condensed: Condensed
    from_taller: bool
    order: Numbers

    @cached_property
    def inner_modes(self) -> tuple[Real, Real]:
        """Each inner mode's eigenvalue μ, and its coupling m (modes, 2n) to the two rungs."""
        count = len(self.order) - 2 * self.condensed.resolution.rung.space.size
        stiffness, mass = self.condensed.pencil
        return stiffness.diagonal()[:count], mass[:count, self.order[count:]]

    def terms(self) -> Real:
        """The lossless matrices on the rungs alone: K − β²M − Σ m·mᵀ·β⁴/(μ − β²)."""
        coupling = self.inner_modes[1]
        rungs = self.order[len(coupling) :]
        poles = coupling[:, :, None] * coupling[:, None]
        return np.concatenate([self.condensed.pencil[:, rungs[:, None], rungs], poles])

    def weights(self, square: Real) -> Real:
        """The weights of ``terms`` at each β²."""
        eigenvalues = self.inner_modes[0][:, None]
        found = np.empty((2 + len(eigenvalues), len(square)))
        found[0], found[1], found[2:] = 1, -square, square**2 / (square - eigenvalues)
        return found

    def lossy_terms(self) -> Real:
        """K, M and the two wall integrals. Loss couples the inner modes, so they stay unknowns."""
        terms = np.concatenate([self.condensed.pencil, self.condensed.walls])
        return terms[:, self.order[:, None], self.order]

    def unknowns(self, rungs: Numbers, square: Real) -> Numbers:
        """A lossless field (unknowns, ..., frequencies) in the basis, from its two rungs."""
        eigenvalues, coupling = self.inner_modes
        inner = (
            np.tensordot(coupling, rungs, 1).T
            * (square[:, None] / (eigenvalues - square[:, None]))[:, None]
        )
        return np.concatenate([inner.T, rungs])[np.argsort(self.order)]

    @property
    def depths(self) -> tuple[float, float]:
        """How far its mesh reaches into the sections before and after it."""
        low, high = self.condensed.mesh.depths
        return (high.real, low.real) if self.from_taller else (low.real, high.real)


class Model:
    """The chain for frequencies up to ``highest_ghz``; half of it if the channel is symmetric.

    ``pieces[i]`` is junction i. ``straights`` holds the first port's guide, what the meshes leave
    of each section that follows a piece, and the last port's guide. An end junction's mesh may
    reach past the port unless it is ``within_leads``.
    """

    def __init__(
        self,
        dimensions: Dimensions,
        radius_mm: float,
        highest_ghz: float,
        accuracy: Accuracy,
        walls: Walls | None = None,
        *,
        use_symmetry: bool = True,
        within_leads: bool = False,
    ) -> None:
        self.dimensions, self.walls = dimensions, walls
        self.halved = use_symmetry and is_symmetric(dimensions)
        rooms = share_sections(dimensions, radius_mm, walls is not None, within_leads=within_leads)
        beta = float(phase_constant(highest_ghz, dimensions.width_mm))
        self.resolution = choose_resolution(dimensions, rooms, beta, accuracy)
        n, count = self.resolution.rung.space.size, dimensions.order + 1
        count //= 2 if self.halved else 1
        self.pieces = []
        sites = sites_of(dimensions, radius_mm, rooms[:count])
        for i, condensed in enumerate(condense(sites, self.resolution)):
            order = np.arange(condensed.pencil.shape[1])
            from_taller = dimensions.heights_mm[i] > dimensions.heights_mm[i + 1]
            if from_taller:
                order[-2 * n : -n] += n
                order[-n:] -= n
            self.pieces.append(Piece(condensed, from_taller, order))
        depths = [depth for piece in self.pieces for depth in piece.depths]
        depths += depths[::-1] if self.halved else []
        left = dimensions.lengths_mm - np.reshape([0, *depths, 0], (-1, 2)).sum(axis=1)
        self.leads = left[[0, -1]]
        first, *inner, last = dimensions.heights_mm
        heights = np.array([first, *inner[:count], last])
        lengths = np.maximum(left[1:-1][:count], THINNEST * heights[1:-1])
        self.straights = Straights(heights, lengths, self.resolution)

    def chain(self, frequencies_ghz: Real) -> Chain:
        """The system at these frequencies."""
        n, loads = self.resolution.rung.space.size, self.straights.terms()
        # The even load acts on the sum of a section's two rungs, and the odd on their difference.
        signs = np.ones((len(loads) - 2, 2, 1, 2 * n))
        signs[:, 0, 0, n:], signs[:, 1, 0, n:] = self.flips, -self.flips
        joined = np.tile(loads[1:-1], (2, 2)) * (signs[..., None] * signs[..., None, :] / 2)
        stacks = [loads[0, 0]]
        for i, piece in enumerate(self.pieces):
            stacks.append(piece.lossy_terms() if self.walls else piece.terms())
            if i + 1 < len(self.pieces):
                stacks.append(joined[i].reshape(-1, 2 * n, 2 * n))
        if self.halved:
            seen = self.middle_masks[:, :, None]
            stacks += list((loads[-2] * seen[..., None] * seen[..., None, :]).reshape(2, -1, n, n))
        else:
            stacks.append(loads[-1, 0])
        near, *rest = (
            Link(terms, weights, max(0, terms.shape[1] - 2 * n))
            for terms, weights in zip(stacks, self.weights(frequencies_ghz), strict=True)
        )
        count = 2 * len(self.pieces) - 1
        return Chain(near, rest[:count], rest[count:])

    def weights(self, frequencies_ghz: Real) -> list[Numbers]:
        """All that depends on frequency, in the order of ``Chain.weighted``."""
        square, loss = self._medium(frequencies_ghz)
        lossy = np.array([1 + loss.area, -square, loss.value, loss.slope]) if loss else None
        loads = self.straights.weights(square, loss)
        weights = [loads[0, 0]]
        for piece, load in zip(self.pieces, loads[1:], strict=False):
            own = piece.weights(square) if lossy is None else lossy
            weights += [own, load.reshape(-1, len(square))]
        return [*weights, weights[-1]] if self.halved else [*weights[:-1], loads[-1, 0]]

    def log_pole_factors(self, frequencies_ghz: Real) -> Complex:
        """The logarithm (far loads, frequencies) of a product that vanishes at the chain's poles.

        Those are its junctions' inner modes, and whole numbers of half waves in its sections.
        """
        square, loss = self._medium(frequencies_ghz)
        sections = np.log(self.straights.pole_factors(square, loss))
        shared = sections[: len(self.pieces) - 1].sum(axis=(0, 1))
        if not loss:
            eigenvalues = np.concatenate([piece.inner_modes[0] for piece in self.pieces])
            factors = 1 - square / eigenvalues[:, None]
            shared += np.log(abs(factors)).sum(axis=0) + 1j * pi * (factors < 0).sum(axis=0)
        return shared + (sections[-1] if self.halved else np.zeros((1, 1)))

    @cached_property
    def flips(self) -> Real:
        """The signs (sections, n) that measure a section's far rung as its near one is measured.

        A junction's rungs are measured from its inner wall, which an opposite turn swaps.
        """
        right = np.array(self.dimensions.angles_deg) < 0
        swapped = (right[:-1] != right[1:])[: len(self.straights.lengths), None]
        return np.where(swapped, self.resolution.rung.parity, 1.0)

    @property
    def middle_masks(self) -> Real:
        """Which of the middle rung's unknowns each load acts on, in a halved chain: (2, 2, n).

        The first index is the even or the odd field, and the second the even or the odd load.
        """
        same, opposed = (1 + self.flips[-1]) / 2, (1 - self.flips[-1]) / 2
        return np.array([[same, opposed], [opposed, same]])

    def scattering(self, frequencies_ghz: Real, impedance: Numbers) -> tuple[Complex, Complex]:
        """S at the reference planes, and the wave (frequencies, 2) that each lead multiplies by."""
        return self.at_ports(frequencies_ghz, self.on_rungs(frequencies_ghz, impedance))

    def port_scaling(self, beta: Real, impedance: Numbers) -> tuple[Complex, Complex]:
        """The factors jβ·√(bᵢbⱼ) that turn Z into the z of ``on_rungs``, and (z + 1)⁻¹."""
        heights = self.straights.heights[[0, -1]]
        scale = 1j * beta[:, None, None] * np.sqrt(np.outer(heights, heights))
        return scale, np.linalg.inv(scale * impedance + np.eye(2))

    def on_rungs(self, frequencies_ghz: Real, impedance: Numbers) -> Complex:
        """S (..., frequencies, 2, 2) on the end rungs.

        There z = jβ·√(bᵢbⱼ)·Z, and ψ scatters by 1 − 2·(z + 1)⁻¹. E reflects with the opposite
        sign.
        """
        first, *_, last = self.dimensions.heights_mm
        scale = 1j * phase_constant(frequencies_ghz, self.dimensions.width_mm)
        near = first * scale * impedance[..., 0, 0] + 1
        far = last * scale * impedance[..., 1, 1] + 1
        mutual = (first * last) ** 0.5 * scale * impedance[..., 0, 1]
        twice = 2 / (near * far - mutual * mutual)
        through = twice * mutual
        s = np.array([[twice * far - 1, through], [through, twice * near - 1]])
        return s.transpose(*range(2, s.ndim), 0, 1)

    def at_ports(self, frequencies_ghz: Real, s: Complex) -> tuple[Complex, Complex]:
        """``scattering``, from S on the end rungs."""
        d = self.dimensions
        gamma, admittance = np.array([1j * phase_constant(frequencies_ghz, d.width_mm)] * 2), None
        if self.walls:
            leads = [(frequencies_ghz, d.width_mm, d.heights_mm[i], self.walls) for i in (0, -1)]
            gamma += [wall_propagation(*lead) for lead in leads]
            admittance = np.array([wall_admittance(*lead) for lead in leads]).T
        delay = np.exp(-gamma * self.leads[:, None]).T
        return through_leads(s, delay, admittance), delay

    def agree(self, s: Complex, other: Complex) -> NDArray[np.bool_]:
        """Whether two responses agree at each frequency, to this model's accuracy."""
        allowed = max(self.resolution.error, _CLOSEST) * np.minimum(1, 30 * abs(s) + 1e-4)
        return np.asarray(np.all(abs(s - other) <= allowed, axis=(1, 2)))

    def _medium(self, frequencies_ghz: Real) -> tuple[Real, Loss | None]:
        """β² at each frequency, and the walls' loss if they have any."""
        width = self.dimensions.width_mm
        square = phase_constant(frequencies_ghz, width) ** 2
        if not self.walls:
            return square, None
        scale = 1j * self.walls.impedance(frequencies_ghz) / wavenumber(frequencies_ghz)
        slope = scale * (pi / width) ** 2 / square
        return square, Loss(scale * square, slope, slope * 4 / width)


def is_symmetric(d: Dimensions) -> bool:
    """Whether the channel is its own mirror image, or its own half turn, about a middle section."""
    return (
        d.order % 2 == 1
        and d.heights_mm == d.heights_mm[::-1]
        and d.lengths_mm[1:-1] == d.lengths_mm[-2:0:-1]
        and d.flats_in_mm == d.flats_out_mm[::-1]
        and d.angles_deg[::-1] in (d.angles_deg, tuple(-angle for angle in d.angles_deg))
    )
