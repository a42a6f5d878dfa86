"""Solve a chain of small systems at many frequencies at once.

Each link joins two rungs, and its matrix is a weighted sum of fixed ones. Block elimination runs
down the chain, with one NumPy call for all the frequencies of each link, so the cost is linear in
the number of links.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Real
from .patches import Numbers


class Link(NamedTuple):
    """The matrix Σ terms[k]·weights[k], over the unknowns inside, on the near rung, on the far one.

    ``terms`` is (k, n, n) and ``weights`` is (k, frequencies). ``inner`` unknowns are inside.
    """

    terms: Real
    weights: Numbers
    inner: int = 0


@dataclass(frozen=True)
class Chain:
    """``near`` and ``far`` load the two end rungs, and have those rungs' unknowns alone.

    With two far loads the chain is half of a symmetric one, and they are its even and odd loads.
    """

    near: Link
    links: list[Link]
    far: list[Link]

    def weighted(self, weights: list[Numbers]) -> "Chain":
        """The same chain with other weights: the near load's, the links', then the far loads'."""
        parts = zip((self.near, *self.links, *self.far), weights, strict=True)
        near, *rest = (Link(link.terms, new, link.inner) for link, new in parts)
        return Chain(near, rest[: len(self.links)], rest[len(self.links) :])


@dataclass(frozen=True)
class Solved:
    """Two fields at each frequency, driven by a unit flux in a rung's first unknown.

    ``impedance`` is (frequencies, 2, 2): that unknown at each end, for the flux at each end.
    ``fields`` has an array (unknowns, 2, frequencies) for each link, if they were asked for.
    ``log_determinants`` (far loads, frequencies) is the complex logarithm of the determinant of
    the chain with each far load, if that was asked for.
    """

    impedance: Numbers
    fields: list[Numbers]
    log_determinants: Numbers


def solve_chain(chain: Chain, *, with_fields: bool, with_determinants: bool = False) -> Solved:
    """The two fields are those driven from each end or, for half a chain, the even and the odd."""
    kind = np.result_type(*(link.weights for link in (chain.near, *chain.links, *chain.far)))
    # A last row and column carry the drive, so that their corner gathers minus the impedance.
    state, n = _matrix(chain.near, 1, kind), chain.near.terms.shape[1]
    state[:, 0, n] = 1
    steps, pivots = [], []
    for link in chain.links:
        front, done = _matrix(link, 1, kind), link.inner + n
        front[:, link.inner : done, link.inner : done] += state[:, :n, :n]
        front[:, link.inner : done, -1] = state[:, :n, n]
        front[:, -1, -1] = state[:, n, n]
        state, step = _eliminated(front, done)
        n = state.shape[1] - 1
        if with_fields:
            steps.append(step)
        if with_determinants:
            pivots.append(np.linalg.slogdet(front[:, :done, :done]))

    # The last rung has one more row and column, for the drive at its own end.
    front = np.array([_matrix(load, 2, kind) for load in chain.far])
    front[..., : n + 1, : n + 1] += state
    front[..., 0, -1] = 1
    state, step = _eliminated(front, n)
    if len(chain.far) == 1:
        impedance, rung, driven = -state[0], step[0], [1, 0]
    else:
        even, odd = -state[..., 0, 0]
        impedance = (np.array([[even + odd, even - odd], [even - odd, even + odd]]) / 2).T
        rung, driven = step[..., 0].transpose(1, 2, 0), [1, 1]

    fields: list[Numbers] = []
    for link, step in zip(reversed(chain.links), reversed(steps), strict=False):
        inside = step[..., -1:] * driven - step[..., :-1] @ rung
        fields.append(np.concatenate([inside, rung], axis=1).transpose(1, 2, 0))
        rung = inside[:, link.inner :]
    logarithms = np.empty((0, len(impedance)), complex)
    if with_determinants:
        signs, sizes = np.linalg.slogdet(front[..., :n, :n])
        signs, sizes = (
            signs * np.prod([sign for sign, _ in pivots], axis=0),
            sizes + np.sum([size for _, size in pivots], axis=0),
        )
        logarithms = sizes + 1j * np.angle(signs)
    return Solved(impedance, fields[::-1], logarithms)


def _eliminated(front: Numbers, count: int) -> tuple[Numbers, Numbers]:
    """What is left of symmetric matrices once their first ``count`` unknowns are eliminated, and
    minus those unknowns for a unit value of each later one. The lower left block is not read.
    """
    coupling = front[..., :count, count:]
    step = np.linalg.solve(front[..., :count, :count], coupling)
    return front[..., count:, count:] - coupling.mT @ step, step


def _matrix(link: Link, extra: int, kind: np.dtype) -> Numbers:
    """A link's matrices (frequencies, n, n), with ``extra`` more rows and columns of zeros."""
    count, size, _ = link.terms.shape
    terms = np.zeros((count, size + extra, size + extra), kind)
    terms[:, :size, :size] = link.terms
    return (link.weights.T @ terms.reshape(count, -1)).reshape(-1, *terms.shape[1:])
