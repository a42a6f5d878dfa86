"""Cholesky's method by blocks, for a matrix whose rows reach only a short way from the diagonal.

SciPy has banded and triangular solvers, but takes longer to load than a simulation takes to run.
"""

from itertools import pairwise

import numpy as np

from ..arrays import Real

# Inverting a block costs the cube of this, and each block costs a few NumPy calls in every solve.
_BLOCK = 28


class Cholesky:
    """The factors L of a stack of positive definite ``matrices`` = L·Lᵀ, which are overwritten.

    L⁻¹ is kept as one step for each block of unknowns: the inverse W of the block's own factor,
    and below it −C·W, where C is the rest of the block's columns of L, as far as they reach.
    """

    def __init__(self, matrices: Real) -> None:
        size = matrices.shape[1]
        count = -(-size // _BLOCK)
        self._steps: list[tuple[int, int, int, Real]] = []
        for start, stop in pairwise(size * i // max(count, 1) for i in range(count + 1)):
            rows, reach = matrices[:, start:stop], stop
            step = np.linalg.inv(np.linalg.cholesky(rows[..., start:stop]))
            if stop < size:
                reach = start + 1 + int(np.flatnonzero(rows[..., start:].any(axis=(0, 1)))[-1])
                coupling = step @ rows[..., stop:reach]
                matrices[:, stop:reach, stop:reach] -= coupling.mT @ coupling
                step = np.concatenate([step, coupling.mT @ -step], axis=1)
            self._steps.append((start, stop, reach, step))

    def forward(self, vectors: Real) -> Real:
        """L⁻¹·vectors."""
        found = vectors.copy()
        for start, stop, reach, step in self._steps:
            pushed = step @ found[:, start:stop]
            found[:, start:stop] = 0
            found[:, start:reach] += pushed
        return found

    def backward(self, vectors: Real) -> Real:
        """L⁻ᵀ·vectors."""
        found = vectors.copy()
        for start, stop, reach, step in reversed(self._steps):
            found[:, start:stop] = step.mT @ found[:, start:reach]
        return found
