"""The stiffness and the mass of a junction's mesh, kept as sums of Kronecker products.

In a fan and in a rectangle, each weight of ``patches`` is a function of t times a power of ρ:

                ψ_ρ²    ψ_ρ·ψ_t    ψ_t²    ψ²
    fan          ρ         1        1/ρ     ρ
    rectangle    1         –         1      1

So all such patches of a chain together give at most eight products of a matrix along the chain
with a fixed matrix across it. Every other patch has a full matrix of its own.
"""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Real
from ..geometry.junction import STEP
from .assembly import Gather, number_unknowns
from .mesh import Mesh
from .patches import PatchShape, matrices, metrics, rungs
from .spaces import Space


class _Term(NamedTuple):
    """Which patches have it, its weight's place in ``metrics``, that weight's power of ρ, and
    whether each of its two functions is differentiated along the chain and across it."""

    shape: PatchShape
    weight: int
    power: int
    along: tuple[int, int]
    across: tuple[int, int]


_MASS = 3
_TERMS = (
    _Term("fan", 0, 1, (0, 0), (1, 1)),
    _Term("fan", 1, 0, (0, 1), (1, 0)),
    _Term("fan", 1, 0, (1, 0), (0, 1)),
    _Term("fan", 2, -1, (1, 1), (0, 0)),
    _Term("rectangle", 0, 0, (0, 0), (1, 1)),
    _Term("rectangle", 2, 0, (1, 1), (0, 0)),
    _Term("fan", _MASS, 1, (0, 0), (0, 0)),
    _Term("rectangle", _MASS, 0, (0, 0), (0, 0)),
)


@dataclass(frozen=True)
class Form:
    """For each of some junctions, a stack of symmetric matrices: Σₖ along[..., k, :] ⊗ across[k]
    on the first unknowns, and each of ``blocks`` on the coefficients that its ``Gather`` reads.

    ``along`` is (junctions, stack, a, k, a), ``across`` is (k, n, n), and a block is
    (stack, m, m). A form with blocks is of one junction.
    """

    along: Real
    across: Real
    blocks: list[tuple[Gather, Real]]

    @classmethod
    def of_blocks(cls, blocks: list[tuple[Gather, Real]]) -> "Form":
        return cls(np.zeros((1, len(blocks[0][1]), 0, 0, 0)), np.zeros((0, 0, 0)), blocks)

    def times(self, vectors: Real) -> Real:
        """Each stack's first matrix times ``vectors`` (junctions, unknowns, columns)."""
        found = self._products_times(vectors)[:, 0]
        if self.blocks:
            found = np.concatenate([found, np.zeros_like(vectors[:, found.shape[1] :])], axis=1)
        for gather, block in self.blocks:
            pushed = block[0] @ gather.local(vectors[0])
            found[0, gather.index] += pushed if gather.mix is None else gather.mix.T @ pushed
        return found

    def on(self, basis: Real) -> Real:
        """Each stack projected on the columns of its ``basis`` (junctions, unknowns, columns)."""
        pushed = self._products_times(basis)
        found = basis[:, None, : pushed.shape[2]].mT @ pushed
        for gather, block in self.blocks:
            local = gather.local(basis[0])
            found[0] += local.T @ (block @ local)
        return found

    def full(self, size: int) -> Real:
        """Each stack's first matrix, written out over ``size`` unknowns."""
        junctions, a, n = len(self.along), self.along.shape[2], self.across.shape[1]
        found = self.along[:, 0, :, None].mT @ self.across.swapaxes(0, 1)
        found = found.reshape(junctions, a * n, a * n)
        if size > a * n:
            found, chain = np.zeros((junctions, size, size)), found
            found[:, : a * n, : a * n] = chain
        for gather, block in self.blocks:
            gather.add(block[0], found[0])
        return found

    def _products_times(self, vectors: Real) -> Real:
        (junctions, stack, a, k, _), n = self.along.shape, self.across.shape[1]
        count = vectors.shape[2]
        across = self.across[:, None] @ vectors[:, : a * n].reshape(junctions, 1, a, n, count)
        along = self.along.reshape(junctions, stack * a, k * a)
        both = along @ across.reshape(junctions, k * a, n * count)
        return both.reshape(junctions, stack, a * n, count)


def is_separable(mesh: Mesh) -> bool:
    """Whether a mesh is a chain of fans and rectangles alone, whose forms have no blocks."""
    return not mesh.lanes and all(patch.shape != "ruled" for patch in mesh.chain)


def stiffness_and_mass(meshes: list[list[Mesh]]) -> tuple[Form, Form]:
    """∫|∇ψ|² dA and ∫ψ² dA of one junction, or of several that are separable.

    Given one mesh of each junction, these are its own. Given several, each with a complex step in
    one dimension, the stack holds the derivatives. A chain shorter than the longest is padded
    before its last rung, with unknowns whose rows are zero.
    """
    blocks = [] if is_separable(meshes[0][0]) else _blocks(meshes[0])
    stiff_blocks, mass_blocks = ([(gather, both[i]) for gather, both in blocks] for i in (0, 1))
    if len(blocks) == len(meshes[0][0].patches):
        return Form.of_blocks(stiff_blocks), Form.of_blocks(mass_blocks)
    table = _chain_table(tuple(tuple((p.shape, p.along) for p in own[0].chain) for own in meshes))
    which = [term.weight for term in table.terms]
    weights = _weights_along(meshes, table)[which][..., table.places].transpose(2, 1, 0, 3)
    left, right = table.functions[np.array([term.along for term in table.terms]).T].swapaxes(1, 2)
    along = (left.mT[:, None] * (weights * table.shares)[..., None, :]) @ right[:, None]
    along, split = along.swapaxes(2, 3), which.index(_MASS)
    across = _across(meshes[0][0].chain[0].across, table.terms)
    return (
        Form(along[:, :, :, :split].copy(), across[:split], stiff_blocks),
        Form(along[:, :, :, split:].copy(), across[split:], mass_blocks),
    )


def _blocks(meshes: list[Mesh]) -> list[tuple[Gather, Real]]:
    """The full stiffness and mass of each patch of one junction that is not separable."""
    chain, patches, gathers = meshes[0].chain, meshes[0].patches, number_unknowns(meshes[0])
    ruled = [i for i, patch in enumerate(patches) if i >= len(chain) or patch.shape == "ruled"]
    weights = metrics([[mesh.patches[i] for i in ruled] for mesh in meshes])
    return [(gathers[i], matrices(patches[i], own)) for i, own in zip(ruled, weights, strict=True)]


class _ChainTable(NamedTuple):
    """The functions along some chains, at the quadrature nodes of each one's patches in turn.

    ``nodes`` runs through all the chains, with ``counts`` of them in each patch. The other arrays
    have a row of nodes for each chain, padded to the longest: ``places`` indexes ``nodes``,
    ``functions`` (2, chains, nodes, a) holds values and slopes, and ``shares`` (chains, 1, terms,
    nodes) holds the quadrature weights in the patches that have each of ``terms``.
    """

    nodes: Real
    counts: NDArray[np.intp]
    places: NDArray[np.intp]
    functions: Real
    terms: tuple[_Term, ...]
    shares: Real


@lru_cache(maxsize=128)
def _chain_table(chains: tuple[tuple[tuple[PatchShape, Space], ...], ...]) -> _ChainTable:
    shapes, spaces = zip(*(patch for chain in chains for patch in chain), strict=True)
    terms = tuple(term for term in _TERMS if term.shape in shapes)
    longest = max(sum(len(space.nodes) for _, space in chain) for chain in chains)
    size = max(sum(space.size - 1 for _, space in chain) for chain in chains) + 1
    places, done = np.zeros((len(chains), longest), np.intp), 0
    functions, shares = np.zeros((2, *places.shape, size)), np.zeros((2, *places.shape))
    for i, chain in enumerate(chains):
        node = first = 0
        for shape, space in chain:
            own = slice(node, node + len(space.nodes))
            functions[:, i, own, first : first + space.size] = space.table
            if shape != "ruled":
                shares[int(shape == "fan"), i, own] = space.weights
            node, first = own.stop, first + space.size - 1
        functions[:, i, :, [first, -1]] = functions[:, i, :, [-1, first]]
        places[i, :node], done = np.arange(done, done + node), done + node
    nodes = np.concatenate([space.nodes for space in spaces])
    counts = np.array([len(space.nodes) for space in spaces])
    shares = shares[[int(term.shape == "fan") for term in terms]].swapaxes(0, 1)[:, None]
    return _ChainTable(nodes, counts, places, functions, terms, shares)


@cache
def _across(space: Space, terms: tuple[_Term, ...]) -> Real:
    """Each term's matrix across the chain."""
    return np.array(
        [
            space.table[first].T * (space.weights * space.nodes**power) @ space.table[second]
            for _, _, power, _, (first, second) in terms
        ]
    )


def _weights_along(meshes: list[list[Mesh]], table: _ChainTable) -> Real:
    """The four weights (4, stack, nodes) on the outer wall, ρ = 1; or their derivatives."""
    stack = zip(*meshes, strict=True)
    numbers = np.array([[p.numbers for mesh in own for p in mesh.chain] for own in stack], complex)
    nudged = len(numbers) > 1
    numbers = (numbers if nudged else numbers.real).transpose(2, 0, 1)
    points, tangents = rungs(numbers.repeat(table.counts, axis=2), table.nodes)
    (wx, wy), (vx, vy) = points[:, 1] - points[:, 0], tangents[:, 1]
    area = wx * vy - wy * vx
    weights = np.array([vx * vx + vy * vy, -wx * vx - wy * vy, wx * wx + wy * wy, area * area])
    weights /= np.where(area.real < 0, -area, area)
    return weights.imag / STEP if nudged else weights
