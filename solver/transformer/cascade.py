"""A run of milled steps and the guides between them, and its derivatives.

Each step is v = Z·i. The guides, less the loads that Z already holds, are an admittance Y, so
i = s − Y·v for the ports' source currents s. With T the TE10 voltages at the ports for unit
sources, S = 2j·√(β₁β₂)·T − 1. T is stationary in the fields, so a small change in the dimensions
changes it by iᵀ·δZ·i − vᵀ·δY·v and needs no new solution.
"""

from dataclasses import dataclass
from math import pi

import numpy as np
from numpy.polynomial import chebyshev

from .. import guide
from ..arrays import Complex, Real
from .fillets import THINNEST, Staircase, staircase
from .junction import Basis, impedance
from .modes import TE10_SYMMETRY, Mask, Modes, Symmetry, line_admittances
from .tridiagonal import solve_blocks

HEADROOM = 2.0  # modes that cut off below this many times the highest frequency are accessible
# A step of a share δ of the width leaves a ledge, which this many functions over δ resolve.
_FOR_A_LEDGE = 0.6
_LEAST_LEDGE = 0.003  # the least δ that is worth them
_BATCH_ENTRIES = 1_000_000  # of the steps' matrices, over the frequencies solved in one go


@dataclass(frozen=True)
class Truncation:
    """How finely a transformer is modelled."""

    across_width: int  # aperture functions, beyond those that the frequency calls for
    across_height: int
    samples: int  # of each step's Z, across the sweep
    nepers: float  # a mode that decays by more in a section does not reach the next step
    for_ledges: int = 0  # the most functions across the width, where a small step calls for more


FINE = Truncation(across_width=10, across_height=12, samples=4, nepers=6.0, for_ledges=24)
QUICK = Truncation(across_width=5, across_height=6, samples=3, nepers=4.0)


def scattering(
    runs_mm: Real,
    radius_mm: float,
    frequencies_ghz: Real,
    walls: guide.Walls | None,
    accuracy: Truncation,
) -> Complex:
    """S (variants, frequencies, 2, 2) of runs (variants, sections, 3) of width, height and length.

    The first variant is solved. The others must be very near it, and are right to first order.
    """
    return _solve(runs_mm, radius_mm, frequencies_ghz, walls, accuracy, np.inf)[0]


@dataclass(frozen=True)
class PortModes:
    """A lossless run's S, and the higher modes at the outer end of its last section.

    ``amplitudes`` is (frequencies, modes, drives), for a unit TE10 wave entering each end in turn.
    The square of one is the mode's reactive power over the incident power.
    """

    s: Complex
    amplitudes: Complex
    decay_per_mm: Real


def port_modes(run_mm: Real, radius_mm: float, frequencies_ghz: Real) -> PortModes:
    """Solve one run (sections, 3), keeping every mode of its last section that the basis has."""
    s, volts, modes, lengths = _solve(run_mm[None], radius_mm, frequencies_ghz, None, QUICK, 0.0)
    k2 = guide.wavenumber(frequencies_ghz) ** 2
    first, last = (modes[n].gamma(run_mm[None, n, :2], k2)[0] for n in (0, -1))
    driving = np.column_stack([first[:, 0], last[:, 0]])
    drives = 2 * np.sqrt(driving) * np.exp(-driving * lengths[[0, -1]])
    at_step = modes[-1].hybrid_amplitudes(volts[:, -len(modes[-1]) :], run_mm[-1, :2], k2)
    amplitudes = at_step * np.exp(-last * max(lengths[-1], 0.0))[..., None] * drives[:, None]
    return PortModes(s[0], amplitudes[:, 1:], last.real[:, 1:])


def _solve(
    runs_mm: Real,
    radius_mm: float,
    frequencies_ghz: Real,
    walls: guide.Walls | None,
    accuracy: Truncation,
    beyond_mm: float,
) -> tuple[Complex, Complex, list[Modes], Real]:
    """S; then the first variant's voltages at its last step, and each section's modes and length.

    The last section keeps the modes that reach ``beyond_mm`` along it.
    """
    k2 = guide.wavenumber(frequencies_ghz) ** 2
    sizes = runs_mm[..., :2]
    stairs = [
        staircase(sizes[:, n], sizes[:, n + 1], radius_mm, accuracy.across_height)
        for n in range(sizes.shape[1] - 1)
    ]
    lengths = runs_mm[..., 2].copy()  # of uniform guide, between the staircases
    for n, step in enumerate(stairs):
        lengths[:, n] += step.planes_mm[:, 0]
        lengths[:, n + 1] -= step.planes_mm[:, -1]
    basis = aperture_basis(sizes[0], HEADROOM * np.sqrt(k2.max()), accuracy)
    reaches = [np.inf, *lengths[0, 1:-1], beyond_mm]
    modes = [
        _accessible(basis, sizes[:1, n], reach, accuracy.nepers) for n, reach in enumerate(reaches)
    ]
    samples = accuracy.samples + int(4 * radius_mm * np.ptp(np.sqrt(k2)))
    steps = [
        _sampled(step, basis, (modes[n], modes[n + 1]), k2, samples)
        for n, step in enumerate(stairs)
    ]

    losses, lossy_admittances = _wall_effects(runs_mm[0], frequencies_ghz, walls)
    own, mutual, waves = [], [], []
    for n, kept in enumerate(modes):
        gamma = kept.gamma(sizes[:, n], k2)
        admittance = kept.admittance(gamma, k2)
        if 0 < n < len(stairs):
            exponent = gamma * np.maximum(lengths[:, n], THINNEST * sizes[:, n, 1])[:, None, None]
            exponent[..., 0] += losses[n]
            admittance[..., 0] *= lossy_admittances[n]
            admittance, across = line_admittances(admittance, exponent)
            mutual.append(across)
        else:
            waves.append((gamma[..., 0], gamma[..., 0] * lengths[:, n, None] + losses[n]))
        own.append(admittance - kept.reference_admittance(sizes[:, n], k2, basis.least_cutoff))

    voltages, at_last_step = _in_batches(steps, own, mutual)
    gamma, exponent = (np.stack(pair, axis=-1) for pair in zip(*waves, strict=True))
    root = np.sqrt(gamma)[..., None]
    s = 2 * root * root.mT * voltages - np.eye(2)
    s = guide.through_leads(s, np.exp(-exponent), lossy_admittances[[0, -1]].T if walls else None)
    return s, at_last_step, modes, lengths[0]


@dataclass(frozen=True)
class _Step:
    """Z (frequencies, n, n) of the first variant, and how it differs in the variants listed."""

    z: Real
    changed: list[int]
    change: Real


@dataclass(frozen=True)
class _SampledStep:
    """A step's Z at a few k², and ``weights`` (frequencies, samples) that interpolate it to ``k2``.

    ``z`` is (variants, samples, n²): the first variant's, then the changes in those listed. Where
    ``static`` is set, which is between TM modes, it holds k²·Z, since Z goes as 1/k² there.
    """

    z: Real
    changed: list[int]
    static: Mask
    weights: Real
    k2: Real

    def at(self, frequencies: slice) -> _Step:
        z, k2 = self.weights[frequencies] @ self.z, self.k2[frequencies]
        z = z.reshape(-1, len(k2), *self.static.shape)
        z /= np.where(self.static, k2[:, None, None], 1.0)
        return _Step(z[0], self.changed, z[1:])


def _in_batches(
    steps: list[_SampledStep], own: list[Complex], mutual: list[Complex]
) -> tuple[Complex, Complex]:
    """``_port_voltages``, a few frequencies at a time: a short section keeps many modes."""
    size = max(1, _BATCH_ENTRIES // sum(step.z[:, 0].size for step in steps))
    batches = [slice(start, start + size) for start in range(0, own[0].shape[1], size)]
    solved = [
        _port_voltages(
            [step.at(batch) for step in steps],
            [y[:, batch] for y in own],
            [y[:, batch] for y in mutual],
        )
        for batch in batches
    ]
    return np.concatenate([t for t, _ in solved], axis=1), np.concatenate([v for _, v in solved])


def _port_voltages(
    steps: list[_Step], own: list[Complex], mutual: list[Complex]
) -> tuple[Complex, Complex]:
    """T and the last step's voltages, from the sections' self and mutual admittances."""
    loads = [np.concatenate(own[n : n + 2], axis=-1) for n in range(len(steps))]
    splits = [y.shape[-1] for y in own]
    sources = [np.zeros((load.shape[-1], 2)) for load in loads]
    sources[0][0, 0] = sources[-1][splits[-2], 1] = 1.0
    z = [step.z for step in steps]
    volts = solve_blocks(
        [z[n + 1][..., : splits[n + 1]] * y[0][:, None] for n, y in enumerate(mutual)],
        [np.eye(len(s)) + zn * y[0][:, None] for zn, y, s in zip(z, loads, sources, strict=True)],
        [z[n][..., splits[n] :] * y[0][:, None] for n, y in enumerate(mutual)],
        [zn @ source for zn, source in zip(z, sources, strict=True)],
    )
    solved = np.stack([volts[0][:, 0], volts[-1][:, splits[-2]]], axis=1)
    result = np.repeat(solved[None], len(own[0]), axis=0)
    if len(result) == 1:
        return result, volts[-1]

    def change(y: Complex, left: Complex, right: Complex) -> Complex:
        products = (left[..., :, None] * right[..., None, :]).reshape(*left.shape[:2], 4)
        return ((y - y[0]).swapaxes(0, 1) @ products).swapaxes(0, 1).reshape(result.shape)

    amps = [s - y[0][..., None] * v for s, y, v in zip(sources, loads, volts, strict=True)]
    for n, y in enumerate(mutual):
        near, far = volts[n][:, splits[n] :], volts[n + 1][:, : splits[n + 1]]
        amps[n][:, splits[n] :] -= y[0][..., None] * far
        amps[n + 1][:, : splits[n + 1]] -= y[0][..., None] * near
        one_way = change(y, near, far)
        result -= one_way + one_way.mT
    for step, y, v, i in zip(steps, loads, volts, amps, strict=True):
        result -= change(y, v, v)
        result[step.changed] += i.mT @ (step.change @ i.view(float)).view(complex)
    return result, volts[-1]


def _sampled(
    stairs: Staircase, basis: Basis, ends: tuple[Modes, Modes], k2: Real, samples: int
) -> _SampledStep:
    """A step's Z at Chebyshev's points in the span of k²."""
    sizes = stairs.sizes_mm
    changed = np.flatnonzero((sizes != sizes[0]).any(axis=(1, 2))).tolist()
    distinct = stairs.of([0, *changed])
    middle, half = (k2.max() + k2.min()) / 2, max(np.ptp(k2) / 2, 1e-3 * k2.max())
    nodes = chebyshev.chebpts1(samples)
    at_nodes = middle + half * nodes
    weights = chebyshev.chebvander((k2 - middle) / half, samples - 1) @ np.linalg.inv(
        chebyshev.chebvander(nodes, samples - 1)
    )
    tm = np.concatenate([modes.tm for modes in ends])
    static = np.outer(tm, tm)
    z = impedance(distinct, basis, ends, at_nodes).reshape(len(changed) + 1, samples, -1)
    z[1:] -= z[0]
    z *= np.where(static.ravel(), at_nodes[:, None], 1.0)
    return _SampledStep(z, changed, static, weights, k2)


def aperture_basis(
    sizes: Real, least_cutoff: float, accuracy: Truncation, symmetry: Symmetry = TE10_SYMMETRY
) -> Basis:
    """Every low mode of the largest guide, then a cross: fine detail one way or the other.

    Where the width never changes, neither does the field's variation across it. Where it changes
    by little, the arm across the width is longer, to resolve the narrow ledge.
    """
    width, height = least_cutoff * sizes.max(axis=0) / pi
    low_i, low_j = int((width - symmetry[0]) // 2), int((height - symmetry[1]) // 2)
    i = np.maximum(np.arange(-low_i, accuracy.across_width), 0) / accuracy.across_width
    j = np.maximum(np.arange(-low_j, accuracy.across_height), 0) / accuracy.across_height
    kept = np.sqrt(i)[:, None] + np.sqrt(j) < 1.0001
    steps = abs(np.diff(np.log(sizes[:, 0])))
    if not steps.any():
        return Basis(kept[:1], least_cutoff, symmetry)
    least = steps[steps > _LEAST_LEDGE].min(initial=np.inf)
    wanted = min(accuracy.for_ledges, round(_FOR_A_LEDGE / least))
    finer = np.zeros((max(0, wanted - len(kept)), len(j)), bool)
    finer[:, 0] = True
    return Basis(np.vstack([kept, finer]), least_cutoff, symmetry)


def _accessible(basis: Basis, size: Real, length_mm: float, nepers: float) -> Modes:
    """The modes of a section that are near cut-off or reach its other end."""
    modes = basis.functions
    cutoffs = modes.cutoffs(size)[0, 0]
    return modes.where((cutoffs < 1.01 * basis.least_cutoff) | (cutoffs * length_mm < nepers))


def _wall_effects(
    run_mm: Real, frequencies_ghz: Real, walls: guide.Walls | None
) -> tuple[Complex, Complex]:
    """What the metal adds to the TE10 mode's γl, and multiplies its admittance by.

    Both are (sections, frequencies). A riser carries the taller section's axial current, so it adds
    the series part of that section's loss over its own height.
    """
    exponents = np.zeros((len(run_mm), len(frequencies_ghz)), dtype=complex)
    admittances = np.ones_like(exponents)
    if walls is None:
        return exponents, admittances
    for n, (width, height, length) in enumerate(run_mm):
        # A section below cut-off carries no wave for the perturbation to act on.
        live = frequencies_ghz > 1.001 * guide.cutoff_ghz(width)
        line = frequencies_ghz[live], width, height, walls
        risers = np.maximum(height - run_mm[max(n - 1, 0) : n + 2, 1], 0).sum() / 2
        exponents[n, live] = guide.wall_propagation(*line) * length
        exponents[n, live] += guide.series_propagation(*line) * risers
        admittances[n, live] = guide.wall_admittance(*line)
    return exponents, admittances
