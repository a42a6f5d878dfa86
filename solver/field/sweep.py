"""The response at many frequencies: interpolated where that converges, else from a reduced chain.

To reduce it, the chain is solved in full at a few frequencies. On each rung, and inside each
junction, those fields span only a few directions, and projecting every link on them leaves a chain
a third the size. The projection is local, so its cost is linear in the order. It is checked against
full solves at other frequencies, and a range that fails is halved.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Complex, Real
from ..geometry.dimensions import Dimensions
from ..guide import Walls, phase_constant, wall_propagation
from .cascade import Chain, Link, solve_chain
from .interpolation import interpolated
from .model import Model
from .patches import Numbers
from .resolution import Accuracy

_SNAPSHOTS = 8
_WORTH_REDUCING = 80
_AT_ONCE = 1024


def sweep(
    dimensions: Dimensions,
    radius_mm: float,
    frequencies_ghz: ArrayLike,
    accuracy: Accuracy = Accuracy.FINE,
    walls: Walls | None = None,
) -> Complex:
    """S (frequencies, 2, 2) of a channel of one width, above its cut-off."""
    frequencies = np.asarray(frequencies_ghz, dtype=float)
    dimensions = without_level_steps(dimensions)
    if not dimensions.angles_deg:
        return _plain_guide(dimensions, frequencies, walls)
    model = Model(dimensions, radius_mm, float(frequencies.max()), accuracy, walls)
    order = np.argsort(frequencies)
    s = np.empty((len(frequencies), 2, 2), complex)
    s[order] = _rising(model, frequencies[order])
    return s


def without_level_steps(d: Dimensions) -> Dimensions:
    """Sections in line and of one height are one section."""
    real = [
        i for i, angle in enumerate(d.angles_deg) if angle or d.heights_mm[i] != d.heights_mm[i + 1]
    ]
    starts = [0, *(i + 1 for i in real)]
    lengths = np.add.reduceat(d.lengths_mm, starts).tolist()
    flats_in, flats_out, angles = (
        tuple(values[i] for i in real) for values in (d.flats_in_mm, d.flats_out_mm, d.angles_deg)
    )
    heights = tuple(d.heights_mm[i] for i in starts)
    return Dimensions(d.width_mm, heights, tuple(lengths), flats_in, flats_out, angles)


def _plain_guide(d: Dimensions, frequencies: Real, walls: Walls | None) -> Complex:
    gamma = 1j * phase_constant(frequencies, d.width_mm).astype(complex)
    if walls:
        gamma = gamma + wall_propagation(frequencies, d.width_mm, d.heights_mm[0], walls)
    return np.exp(-gamma * d.lengths_mm[0])[:, None, None] * (1 - np.eye(2))


def _rising(model: Model, frequencies: Real) -> Complex:
    count = len(frequencies)
    if count < _WORTH_REDUCING:
        return _solve(model, model.chain(frequencies), frequencies)
    if found := interpolated(model, frequencies):
        s, doubtful = found
        if doubtful.any():
            s[doubtful] = _solve(model, model.chain(frequencies[doubtful]), frequencies[doubtful])
        return s
    return _by_projection(model, frequencies)


def _by_projection(model: Model, frequencies: Real) -> Complex:
    count = len(frequencies)
    # Even entries are the snapshots, and those between them the checks.
    picks = np.linspace(0, count - 1, 2 * _SNAPSHOTS - 1).round().astype(int)
    chain = model.chain(frequencies[picks])
    solved = solve_chain(chain, with_fields=True)
    full = model.scattering(frequencies[picks], solved.impedance)[0]
    error = model.resolution.error
    # A thin section ties its two rungs together, and magnifies what their bases do not share.
    thin = np.min(100 * model.straights.lengths / model.straights.heights[1:-1], initial=1.0)
    # A long filter rings more, and sums the errors of more links.
    tolerance = 0.1 * (min(error, 1e-4) * thin) ** 0.5 * (15 / max(15, model.dimensions.order)) ** 2
    reduced = _projected(chain, [f[:, :, ::2] for f in solved.fields], tolerance)

    def solve(part: Real) -> Complex:
        return _solve(model, reduced.weighted(model.weights(part)), part)

    if model.agree(full, solve(frequencies[picks])).all():
        parts = np.array_split(frequencies, -(-count // _AT_ONCE))
        return np.concatenate([solve(part) for part in parts])
    return np.concatenate([_rising(model, half) for half in np.array_split(frequencies, 2)])


def _solve(model: Model, chain: Chain, frequencies: Real) -> Complex:
    return model.scattering(frequencies, solve_chain(chain, with_fields=False).impedance)[0]


def _projected(chain: Chain, fields: list[Numbers], tolerance: float) -> Chain:
    """The chain on the directions that ``fields`` take, down to ``tolerance`` of their size."""
    n = chain.near.terms.shape[1]
    rungs, insides = [], []
    for link, field in zip(chain.links, fields, strict=True):
        snapshots = field.reshape(len(field), -1)
        # Measure each unknown by the energy that it holds, and each snapshot by its own size.
        size = np.linalg.norm(snapshots[link.inner :], axis=0) + 1e-300
        snapshots = snapshots / size
        if np.iscomplexobj(snapshots):
            snapshots = np.hstack([snapshots.real, snapshots.imag])
        energy = np.sqrt(np.diag(link.terms[0])[: link.inner])
        insides.append(_directions(snapshots[: link.inner], energy, tolerance))
        rungs.append(snapshots[link.inner : link.inner + n])
    rungs.append(snapshots[-n:])
    # The driven unknown stays as it is, first on each rung.
    energy = np.arange(2.0, n + 1)
    bases = [_beside(np.eye(1), _directions(rung[1:], energy, tolerance)) for rung in rungs]
    links = [
        _project(link, _beside(inside, near, far), inside.shape[1])
        for link, inside, near, far in zip(chain.links, insides, bases, bases[1:], strict=False)
    ]
    return Chain(_project(chain.near, bases[0]), links, [_project(f, bases[-1]) for f in chain.far])


def _directions(snapshots: Real, scale: Real, tolerance: float) -> Real:
    if not len(snapshots):
        return np.empty((0, 0))
    scaled = scale[:, None] * snapshots
    sizes, vectors = np.linalg.eigh(scaled @ scaled.T)
    return vectors[:, sizes > tolerance**2 * snapshots.shape[1]] / scale[:, None]


def _beside(*blocks: Real) -> Real:
    """A block-diagonal matrix."""
    joined = np.zeros((sum(b.shape[0] for b in blocks), sum(b.shape[1] for b in blocks)))
    row = column = 0
    for block in blocks:
        joined[row : row + block.shape[0], column : column + block.shape[1]] = block
        row, column = row + block.shape[0], column + block.shape[1]
    return joined


def _project(link: Link, basis: Real, inner: int = 0) -> Link:
    return Link(basis.T @ link.terms @ basis, link.weights, inner)
