"""One family of planar fields along a run, seen from the modes on the run's two end planes.

The family with H along the width is ψ, whose slope is zero on the metal. That with E along the
width is φ, which is itself zero there ("clamped"). Each makes ∫(|∇u|² − β²u²) dA stationary, for
any β², positive or not. The chain's nodes are the near plane, each junction's two rungs, and the
far plane, all measured from the left wall. Its links are straight guide and junctions in turn.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from math import pi

import numpy as np

from ..arrays import Real
from ..field.condensed import Condensed, condense
from ..field.mesh import THINNEST
from ..field.patches import Numbers
from ..field.resolution import Accuracy, Resolution
from ..field.sharing import choose_resolution, share_sections, sites_of
from ..field.spaces import Rung, clamped_rung
from ..geometry import Dimensions
from ..transformer.modes import Mask


@dataclass(frozen=True)
class Medium:
    """A batch of problems: each has its β², and its loss beyond what a complex β² holds.

    ``slope`` weighs the current that a gradient of the field drives in the outline's walls, and
    ``value`` that which ψ itself drives. ``mean`` is the walls' share, per mm, that is in β²
    already.
    """

    square: Numbers
    slope: Numbers
    value: Numbers
    mean: float = 0.0

    @classmethod
    def lossless(cls, square: Real) -> "Medium":
        return cls(square, 0 * square, 0 * square)


@dataclass(frozen=True)
class PlacedJunction:
    """A junction in its place. ``frame`` maps inside, near rung and far rung to its own basis."""

    condensed: Condensed
    from_taller: bool
    frame: Real
    inner: int

    @cached_property
    def pencil(self) -> Real:
        return self.frame.T @ self.condensed.pencil @ self.frame

    @cached_property
    def walls(self) -> Real:
        """∫ψ² ds and ∫(∂ψ/∂s)² ds on the metal."""
        return self.frame.T @ self.condensed.walls @ self.frame

    @cached_property
    def poles(self) -> tuple[Real, Real]:
        """Each inner mode's eigenvalue, and its coupling to the two rungs."""
        return self.pencil[0].diagonal()[: self.inner], self.pencil[1, : self.inner, self.inner :]

    @cached_property
    def terms(self) -> Real:
        coupling = self.poles[1]
        rungs = self.pencil[:, self.inner :, self.inner :]
        return np.concatenate([rungs, coupling[:, :, None] * coupling[:, None]])


class FamilyChain:
    """The chain of these ``condensed`` junctions. A mesh may reach past an end that ``is_port``.

    ``lengths`` is what the meshes leave of each section. ``extra`` is what a port's section has
    beyond the chain, which is negative where the mesh reaches past the face.
    """

    def __init__(
        self,
        d: Dimensions,
        resolution: Resolution,
        condensed: list[Condensed],
        is_port: tuple[bool, bool],
        *,
        clamped: bool,
    ) -> None:
        self.dimensions, self.resolution = d, resolution
        self.clamped, self.is_port = clamped, is_port
        self.rung = clamped_rung(resolution.rung)[1] if clamped else resolution.rung
        self.amplitudes = _signed_amplitudes(self.rung, clamped)
        heights, left = np.array([d.heights_mm, d.lengths_mm], float)
        n, self.junctions = self.rung.space.size, []
        for i, (angle, own) in enumerate(zip(d.angles_deg, condensed, strict=True)):
            way, inner = -1 if heights[i] > heights[i + 1] else 1, own.pencil.shape[1] - 2 * n
            order = np.r_[:inner, inner + np.roll(np.arange(2 * n), n * (way < 0))]
            signs = np.r_[np.ones(inner), np.tile(self.rung.parity ** (angle < 0), 2)]
            self.junctions.append(
                PlacedJunction(own, way < 0, np.eye(len(order))[:, order] * signs, inner)
            )
            left[i : i + 2] -= np.real(own.mesh.depths)[::way]
        least = np.full(len(left), THINNEST)
        least[[0, -1]] = np.where(is_port, 0.01, THINNEST)
        self.lengths = np.maximum(left, least * heights)
        self.extra = (left - self.lengths)[[0, -1]] * is_port

    def wall_share(self) -> float:
        """∫(∂ψ/∂s)² ds over ∫|∇ψ|² dA for a TEn0 wave at its cut-off: 2/b in straight guide."""
        heights = np.array(self.dimensions.heights_mm)
        stored, lost = (self.lengths / heights).sum(), (2 * self.lengths / heights**2).sum()
        for junction in self.junctions:
            stiffness = junction.terms[0, 1:, 1:]
            flux = np.eye(len(stiffness))[len(stiffness) // 2]
            field = np.linalg.solve(stiffness, flux)
            stored += field @ flux
            lost += field @ junction.walls[1, -len(field) :, -len(field) :] @ field
        return float(lost / stored)

    def solve(self, medium: Medium, driven: Mask, *, with_fields: bool) -> tuple[Numbers, Numbers]:
        """The amplitudes (batch, 2·modes, 2·modes) on the end planes for a unit flux in each mode.

        ``driven`` is (batch, 2, modes); the other modes run on into endless guide. Also, if asked
        for, the unknowns (batch, unknowns, 2·modes) of every node in turn.
        """
        count, heights = driven.shape[2], self.dimensions.heights_mm
        decays = np.array(
            [self.decay_squared(-end, medium.square)[:, : count + 1] for end in (0, 1)]
        )
        decays[..., :count] *= ~driven.swapaxes(0, 1)
        if (decays.real < 0).any():  # a wave escapes, so the system is complex even without loss
            medium, decays = replace(medium, square=medium.square + 0j), decays + 0j
        loads = [
            heights[-end] * np.sqrt(decays[end, :, :count, None]) * np.eye(count) for end in (0, 1)
        ]
        load = loads[0]
        flux: Numbers = np.broadcast_to(np.eye(count), load.shape)
        near, steps = np.zeros_like(load), []
        for link in range(2 * len(self.junctions) + 1):
            first, mutual, second = (
                self._junction(link // 2, medium)
                if link % 2
                else self._straight(link // 2, medium, count)
            )
            size = mutual.shape[2]
            step = np.linalg.solve(load + first, np.concatenate([mutual, flux], axis=2))
            near += flux.mT @ step[..., size:]
            passed = mutual.mT @ step
            load, flux = second - passed[..., :size], -passed[..., size:]
            if with_fields:
                steps.append(step)
        far = np.linalg.inv(load + loads[1])
        across = far @ flux
        green = np.block([[near + flux.mT @ across, across.mT], [across, far]])
        fields = [green[:, count:]]
        for step in reversed(steps):
            field = -step[..., :-count] @ fields[-1]
            field[..., :count] += step[..., -count:]
            fields.append(field)
        return green, np.concatenate(fields[::-1], axis=1)

    def decay_squared(self, section: int, square: Numbers) -> Numbers:
        """γ² (batch, modes) in a section, kept just off zero."""
        height = self.dimensions.heights_mm[section]
        decay = self.rung.cutoffs / height**2 - square[:, None]
        return np.where(abs(decay) * height**2 < 1e-12, 1e-12 / height**2, decay)

    def _straight(self, section: int, medium: Medium, count: int) -> tuple[Numbers, ...]:
        """The near, mutual and far blocks of a section. A lead has ``count`` modes on its plane."""
        height, amplitudes = self.dimensions.heights_mm[section], self.amplitudes
        plain = decay = self.decay_squared(section, medium.square)
        along: Numbers | float = 1.0
        if medium.mean:
            cutoffs, slope = self.rung.cutoffs / height**2, medium.slope[:, None]
            on_walls = np.where(cutoffs > 0, 4, 2) / height
            along = 1 + slope * (on_walls * (not self.clamped) - medium.mean)
            decay = plain + slope * cutoffs * (on_walls * self.clamped - medium.mean)
            decay = (decay - (medium.value * medium.square)[:, None] * on_walls) / along
        even, odd = (height / 2 * along * each for each in line_loads(decay, self.lengths[section]))
        own, mutual, singles = even + odd, even - odd, _singles(self.rung, self.clamped)
        if 0 < section < len(self.junctions):
            own = _weighted(own, singles)
            return own, _weighted(mutual, singles), own
        own[:, count:] = height * np.sqrt(plain[:, count:])
        on_plane = own[:, :count, None] * np.eye(count)
        joined, on_rung = mutual[:, :count, None] * amplitudes[:count], _weighted(own, singles)
        return (on_rung, joined.mT, on_plane) if section else (on_plane, joined, on_rung)

    def _junction(self, index: int, medium: Medium) -> tuple[Numbers, ...]:
        """K − β²M − Σ m·mᵀ·β⁴/(μ − β²) on the two rungs, and the walls."""
        junction, n = self.junctions[index], self.rung.space.size
        square, slope = medium.square, medium.slope
        if medium.mean and not self.clamped:  # loss couples the inner modes
            weights = [1 - slope * medium.mean, -square, -medium.value * square, slope]
            terms, i = np.concatenate([junction.pencil, junction.walls]), junction.inner
            full = _weighted(np.column_stack(weights), terms)
            whole = full[:, i:, i:] - full[:, i:, :i] @ np.linalg.solve(
                full[:, :i, :i], full[:, :i, i:]
            )
        else:  # a clamped field loses as it would in the taller guide
            high = junction.condensed.junction.high.real
            on_walls = 4 / high / np.maximum(square.real * (high / pi) ** 2, 1)
            stiff = 1 + slope * (on_walls - medium.mean)
            poles = square[:, None] ** 2 / (square[:, None] - stiff[:, None] * junction.poles[0])
            whole = _weighted(np.column_stack([stiff, -square, poles]), junction.terms)
        return whole[:, :n, :n], whole[:, :n, n:], whole[:, n:, n:]


def both_chains(
    d: Dimensions,
    radius_mm: float,
    beta: float,
    accuracy: Accuracy,
    is_port: tuple[bool, bool],
    *,
    lossy: bool,
) -> tuple[FamilyChain, FamilyChain]:
    """A run's free chain and its clamped one, on the same meshes, for β up to ``beta``."""
    lengths = list(d.lengths_mm)
    for end in (0, -1):
        lengths[end] = 10 * d.heights_mm[end] if is_port[end] else lengths[end]
    spaced = replace(d, lengths_mm=tuple(lengths))
    rooms = share_sections(spaced, radius_mm, lossy, within_leads=True)
    resolution = choose_resolution(spaced, rooms, beta, accuracy)
    sites = sites_of(d, radius_mm, rooms)
    free, clamped = condense(sites, resolution), condense(sites, resolution, clamped=True)
    return (
        FamilyChain(d, resolution, free, is_port, clamped=False),
        FamilyChain(d, resolution, clamped, is_port, clamped=True),
    )


def line_loads(decay: Numbers, length_mm: float) -> tuple[Numbers, Numbers]:
    """γ·tanh(γl/2) and γ·coth(γl/2) from γ². They are real where that is."""
    if np.iscomplexobj(decay):
        gamma = np.sqrt(decay)
        ratio = np.tanh(gamma * (length_mm / 2))
        return gamma * ratio, gamma / ratio
    size, waves = np.sqrt(abs(decay)), decay < 0
    ratio = np.tanh(size * (length_mm / 2))
    ratio[waves] = np.tan(size[waves] * (length_mm / 2))
    return np.copysign(size, decay) * ratio, size / ratio


def _weighted(weights: Numbers, terms: Real) -> Numbers:
    """Σ weights (batch, k) · terms (k, n, n)."""
    return (weights @ terms.reshape(len(terms), -1)).reshape(-1, *terms.shape[1:])


@cache
def _signed_amplitudes(rung: Rung, clamped: bool) -> Real:
    """The rung's amplitudes, with each mode given the sign that it has in ``transformer.modes``."""
    t = np.linspace(0.01, 0.99, 99)
    up = np.arange(len(rung.cutoffs)) + clamped
    phase = pi * np.outer(t - 0.5, up) - pi / 2 * (up % 2 + clamped)
    signs = np.where((rung.modes_at(t)[0] * np.cos(phase)).sum(axis=0) < 0, -1, 1)
    return signs[:, None] * rung.amplitudes


@cache
def _singles(rung: Rung, clamped: bool) -> Real:
    amplitudes = _signed_amplitudes(rung, clamped)
    return amplitudes[:, :, None] * amplitudes[:, None]
