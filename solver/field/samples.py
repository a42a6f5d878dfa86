"""The field itself, on triangles that cover the channel."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arrays import Complex, Real
from ..geometry.dimensions import Dimensions
from ..geometry.shapes import Placement
from ..geometry.walls import placements
from ..guide import FREE_SPACE_OHM, phase_constant, wavenumber
from .cascade import solve_chain
from .condensed import Condensed
from .model import Model
from .patches import Patch, rungs
from .resolution import Accuracy
from .spaces import Rung

# A sharp corner's field is unbounded, so points on a border take the value this share inside it.
INSIDE = 0.005
Grid = tuple[Complex, Complex, Complex]


@dataclass(frozen=True)
class FieldSamples:
    """Peak values in the split plane, for 1 W entering port 1, with lossless walls.

    The electric field is E = ẑ × ∇V·cos(πz/a), so the voltage across a straight gap of height b is
    b·|E|, and H_z = β²·V·cos(πz/a)/(jωμ). Patches do not share points along their borders.
    """

    frequencies_ghz: Real
    points_mm: Real  # (points, 2)
    triangles: NDArray[np.intp]  # (triangles, 3)
    potential_v: Complex  # V, (frequencies, points)
    electric_v_per_mm: Complex  # E, (frequencies, points, 2)


def sample_field(
    dimensions: Dimensions, radius_mm: float, frequencies_ghz: ArrayLike, points_across: int = 13
) -> FieldSamples:
    """The field of a channel of one width, with this many points from wall to wall."""
    frequencies = np.asarray(frequencies_ghz, dtype=float)
    model = Model(dimensions, radius_mm, frequencies.max(), Accuracy.FINE, use_symmetry=False)
    solved = solve_chain(model.chain(frequencies), with_fields=True)
    beta = phase_constant(frequencies, dimensions.width_mm)
    roots = np.sqrt([dimensions.heights_mm[0], dimensions.heights_mm[-1]])
    inverse = model.port_scaling(beta, solved.impedance)[1]
    watt = np.sqrt(4 * FREE_SPACE_OHM * wavenumber(frequencies) / (dimensions.width_mm * beta**3))
    incident = watt * np.exp(-1j * beta * model.leads[0])
    flux = 2j * beta * incident * (roots * inverse[:, :, 0]).T
    fields = [np.einsum("icf,cf->if", field, flux) for field in solved.fields]

    placed, n = placements(dimensions), model.resolution.rung.space.size
    parity = model.resolution.rung.parity[:, None]
    grids: list[Grid] = []
    ends: list[Complex] = []  # each rung, measured from the left wall
    for i, piece in enumerate(model.pieces):
        field = fields[2 * i]
        flip = parity if dimensions.angles_deg[i] < 0 else 1
        ends += [flip * field[-2 * n : -n], flip * field[-n:]]
        unknowns = piece.unknowns(field[:, None], beta**2)[:, 0]
        grids += on_junction(dimensions, placed, i, piece.condensed, unknowns, points_across)
    rung, lengths = (
        model.resolution.rung,
        [model.leads[0], *model.straights.lengths, model.leads[1]],
    )
    gammas = np.sqrt(model.straights.decay_squared(beta**2) + 0j).mT
    leads = {0: (ends[0], incident / roots[0]), len(lengths) - 1: (ends[-1], 0 * incident)}
    for i, (height, length) in enumerate(zip(dimensions.heights_mm, lengths, strict=True)):
        if length > 1e-4 * height:
            across = np.exp(-gammas[i] * length)
            if i in leads:
                waves = _waves_in_lead(rung, across, *leads[i])
            else:
                waves = _waves_in_section(rung, across, *ends[2 * i - 1 : 2 * i + 1])
            grid = on_guide(rung, height, length, gammas[i], *waves, points_across)
            along = complex(*placed[i].direction)
            start = complex(*placed[i].start_mm) + 0.5j * height * along
            depth = model.pieces[i - 1].depths[1] if i else length
            grids.append(in_place(grid, start + depth * along, along if i else -along, 1j * along))
    return triangulated(frequencies, grids)


def on_junction(
    d: Dimensions,
    placed: tuple[Placement, ...],
    index: int,
    condensed: Condensed,
    unknowns: Complex,
    count: int,
) -> list[Grid]:
    """A junction's patches in their place, from its field (basis, frequencies)."""
    from_taller = d.heights_mm[index] > d.heights_mm[index + 1]
    lower = placed[index + from_taller]
    along = complex(*lower.direction)
    inward = 1j * along * (-1 if d.angles_deg[index] < 0 else 1)
    centre = complex(*(lower.start_mm if from_taller else lower.end_mm))
    corner = centre + inward * d.heights_mm[index + from_taller] / 2
    frame, values = (corner, -along if from_taller else along, inward), condensed.basis @ unknowns
    return [
        in_place(_on_patch(patch, gather.local(values), count), *frame)
        for patch, gather in zip(condensed.mesh.patches, condensed.gathers, strict=True)
    ]


def _on_patch(patch: Patch, coefficients: Complex, count: int) -> Grid:
    """Points x + jy (t, ρ), V (frequencies, t, ρ) and its gradient (2, frequencies, t, ρ)."""
    rho = np.linspace(0, 1, count)
    t = np.linspace(0, 1, min(count, 2 * patch.along.size - 1))
    inner_rho, inner_t = (np.clip(v, INSIDE, 1 - INSIDE) for v in (rho, t))
    numbers = np.real(patch.numbers)[:, None, None]
    left, right = np.tensordot([1, 1j], rungs(numbers, t)[0], 1)[:, 0, :, None]
    points, tangents = (np.tensordot([1, 1j], a, 1)[:, 0, :, None] for a in rungs(numbers, inner_t))
    w, v = points[1] - points[0], tangents[0] + inner_rho * (tangents[1] - tangents[0])
    (a, a_slope), (b, b_slope) = patch.along.at(inner_t), patch.across.at(inner_rho)
    table = coefficients.T.reshape(-1, patch.along.size, patch.across.size)
    by_rho, by_t = a @ table @ b_slope.T, a_slope @ table @ b.T
    gradient = np.array([v.imag * by_rho - w.imag * by_t, w.real * by_t - v.real * by_rho])
    return left + rho * (right - left), a @ table @ b.T, gradient / (w.conjugate() * v).imag


def _waves_in_lead(
    rung: Rung, across: Complex, field: Complex, arriving: Complex
) -> tuple[Complex, Complex]:
    """The waves that leave a lead's rung and its port, from the field and the TE10 wave there.

    ``across`` is what the lead's length multiplies each mode by.
    """
    onward, back = (rung.amplitudes @ field).T, np.zeros_like(across)
    onward[:, 0] -= arriving
    back[:, 0] = arriving / across[:, 0]
    return onward, back


def _waves_in_section(
    rung: Rung, across: Complex, near: Complex, far: Complex
) -> tuple[Complex, Complex]:
    """The waves that leave each end of a section, from the fields on its two rungs."""
    near, far = (rung.amplitudes @ near).T, (rung.amplitudes @ far).T
    return (near - far * across) / (1 - across**2), (far - near * across) / (1 - across**2)


def on_guide(
    rung: Rung,
    height: float,
    length: float,
    gamma: Complex,
    onward: Complex,
    back: Complex,
    count: int,
) -> Grid:
    """A straight guide's grid, from the waves (frequencies, modes) that leave each of its ends.

    The grid runs from the near end, with the left wall at y = 0.
    """
    steps = min(400, int(length * max(count / height / 2, 2 * abs(gamma[:, 0]).max())) + 3)
    x, margin = np.linspace(0, length, steps), min(INSIDE * height, length / 2)
    inner_x, gamma = np.clip(x, margin, length - margin)[:, None], gamma[:, None]
    onward = onward[:, None] * np.exp(-gamma * inner_x)
    back = back[:, None] * np.exp(-gamma * (length - inner_x))
    rho = np.linspace(0, 1, count)
    values, slopes = rung.modes_at(np.clip(rho, INSIDE, 1 - INSIDE))
    total = onward + back
    gradient = np.array([gamma * (back - onward) @ values.T, -total @ slopes.T / height])
    return x[:, None] - 1j * height * rho, total @ values.T, gradient


def in_place(grid: Grid, origin: complex, x: complex, y: complex) -> Grid:
    """The grid with its origin moved, and its axes turned to these unit vectors."""
    points, potential, gradient = grid
    turned = np.tensordot([[x.real, y.real], [x.imag, y.imag]], gradient, 1)
    return origin + points.real * x + points.imag * y, potential, turned


def triangulated(frequencies: Real, grids: list[Grid]) -> FieldSamples:
    """The grids as one set of anticlockwise triangles, with E from the potential's gradient."""
    quads, first = [], 0
    for points, _, _ in grids:
        index = first + np.arange(points.size).reshape(points.shape)
        corners = [index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]]
        quads.append(np.reshape(corners, (4, -1)).T)
        first += points.size
    points = np.concatenate([grid[0].ravel() for grid in grids])
    triangles = np.concatenate(quads)[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3)
    a, b, c = points[triangles].T
    area = ((b - a).conjugate() * (c - a)).imag
    triangles = np.where(area[:, None] < 0, triangles[:, ::-1], triangles)[abs(area) > 1e-14]
    count = len(frequencies)
    potential = np.concatenate([grid[1].reshape(count, -1) for grid in grids], axis=1)
    by_x, by_y = np.concatenate([grid[2].reshape(2, count, -1) for grid in grids], axis=2)
    electric = np.stack([-by_y, by_x], axis=2)
    xy = np.column_stack([points.real, points.imag])
    return FieldSamples(frequencies, xy, triangles, potential, electric)
