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

from ..arrays import Real
from ..geometry.junction import STEP
from .assembly import Gather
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
    """A stack of symmetric matrices: Σₖ along[:, :, k] ⊗ across[k] on the first unknowns, and
    each of ``blocks`` on the coefficients that its ``Gather`` reads.

    ``along`` is (stack, a, k, a), ``across`` is (k, n, n), and a block is (stack, m, m).
    """

    along: Real
    across: Real
    blocks: list[tuple[Gather, Real]]

    @classmethod
    def of_blocks(cls, blocks: list[tuple[Gather, Real]]) -> "Form":
        return cls(np.zeros((len(blocks[0][1]), 0, 0, 0)), np.zeros((0, 0, 0)), blocks)

    def times(self, vectors: Real) -> Real:
        """The first matrix of the stack times ``vectors`` (unknowns, columns)."""
        found = self._products_times(vectors)[0]
        if self.blocks:
            found = np.concatenate([found, np.zeros_like(vectors[len(found) :])])
        for gather, block in self.blocks:
            pushed = block[0] @ gather.local(vectors)
            found[gather.index] += pushed if gather.mix is None else gather.mix.T @ pushed
        return found

    def on(self, basis: Real) -> Real:
        """The stack projected on the columns of ``basis``."""
        pushed = self._products_times(basis)
        found = basis[: pushed.shape[1]].T @ pushed
        for gather, block in self.blocks:
            local = gather.local(basis)
            found += local.T @ (block @ local)
        return found

    def full(self, size: int) -> Real:
        """The first matrix of the stack, written out over ``size`` unknowns."""
        (a, k, _), n = self.along.shape[1:], self.across.shape[1]
        products = self.along[0].swapaxes(1, 2).reshape(a * a, k) @ self.across.reshape(k, n * n)
        found = products.reshape(a, a, n, n).swapaxes(1, 2).reshape(a * n, a * n)
        if size > a * n:
            found, chain = np.zeros((size, size)), found
            found[: a * n, : a * n] = chain
        for gather, block in self.blocks:
            gather.add(block[0], found)
        return found

    def _products_times(self, vectors: Real) -> Real:
        (stack, a, k, _), n, count = self.along.shape, self.across.shape[1], vectors.shape[1]
        across = self.across[:, None] @ vectors[: a * n].reshape(a, n, count)
        both = self.along.reshape(stack * a, k * a) @ across.reshape(k * a, n * count)
        return both.reshape(stack, a * n, count)


def stiffness_and_mass(meshes: list[Mesh], gathers: list[Gather]) -> tuple[Form, Form]:
    """∫|∇ψ|² dA and ∫ψ² dA, each a stack with one matrix for each mesh.

    Given one mesh, these are its own. Given several, each with a complex step in one dimension,
    they are the derivatives.
    """
    chain, patches = meshes[0].chain, meshes[0].patches
    shapes = [patch.shape for patch in chain] + ["ruled"] * (len(patches) - len(chain))
    ruled = [i for i, shape in enumerate(shapes) if shape == "ruled"]
    blocks = []
    if ruled:
        every = [mesh.patches for mesh in meshes]
        weights = metrics([[own[i] for i in ruled] for own in every])
        blocks = [
            (gathers[i], matrices(patches[i], own)) for i, own in zip(ruled, weights, strict=True)
        ]
    stiff_blocks, mass_blocks = ([(gather, both[i]) for gather, both in blocks] for i in (0, 1))
    if len(ruled) == len(patches):
        return Form.of_blocks(stiff_blocks), Form.of_blocks(mass_blocks)
    table = _chain_table(tuple((patch.shape, patch.along) for patch in chain))
    weights_along = _weights_along(meshes, table)[table.weights, :, None]
    along = (table.left * weights_along @ table.right).transpose(1, 2, 0, 3)
    across, split = _across(chain[0].across, table.terms), table.weights.index(_MASS)
    return (
        Form(along[:, :, :split].copy(), across[:split], stiff_blocks),
        Form(along[:, :, split:].copy(), across[split:], mass_blocks),
    )


class _ChainTable(NamedTuple):
    """The functions along a whole chain, at the nodes of all its patches in turn.

    For each of ``terms``, ``left`` (terms, 1, a, nodes) holds its first function times the
    quadrature weights, in the patches that have the term; ``right`` holds its second function.
    """

    nodes: Real
    counts: list[int]
    terms: tuple[_Term, ...]
    weights: list[int]
    left: Real
    right: Real


@lru_cache(maxsize=256)
def _chain_table(patches: tuple[tuple[PatchShape, Space], ...]) -> _ChainTable:
    shapes, spaces = zip(*patches, strict=True)
    counts = [len(space.nodes) for space in spaces]
    functions = np.zeros((2, sum(counts), sum(space.size - 1 for space in spaces) + 1))
    node = first = 0
    for space, count in zip(spaces, counts, strict=True):
        functions[:, node : node + count, first : first + space.size] = space.table
        node, first = node + count, first + space.size - 1
    terms = tuple(term for term in _TERMS if term.shape in shapes)
    present = np.repeat([[term.shape == own for own in shapes] for term in terms], counts, 1)
    weights = present * np.concatenate([space.weights for space in spaces])
    left, right = functions[np.transpose([term.along for term in terms])][:, :, None]
    nodes = np.concatenate([space.nodes for space in spaces])
    left = np.ascontiguousarray(left.mT * weights[:, None, None])
    return _ChainTable(nodes, counts, terms, [term.weight for term in terms], left, right)


@cache
def _across(space: Space, terms: tuple[_Term, ...]) -> Real:
    """Each term's matrix across the chain."""
    return np.array(
        [
            space.table[first].T * (space.weights * space.nodes**power) @ space.table[second]
            for _, _, power, _, (first, second) in terms
        ]
    )


def _weights_along(meshes: list[Mesh], table: _ChainTable) -> Real:
    """The four weights (4, meshes, nodes) on the outer wall, ρ = 1; or their derivatives."""
    numbers = np.array([[patch.numbers for patch in mesh.chain] for mesh in meshes])
    numbers = (numbers.real if len(meshes) == 1 else numbers).transpose(2, 0, 1)
    points, tangents = rungs(numbers.repeat(table.counts, axis=2), table.nodes)
    (wx, wy), (vx, vy) = points[:, 1] - points[:, 0], tangents[:, 1]
    area = wx * vy - wy * vx
    weights = np.array([vx * vx + vy * vy, -wx * vx - wy * vy, wx * wx + wy * wy, area * area])
    weights /= np.where(area.real < 0, -area, area)
    return weights if len(meshes) == 1 else weights.imag / STEP
