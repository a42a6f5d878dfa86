"""Cholesky's method by blocks, for a matrix whose rows reach only a short way from the diagonal.

SciPy has banded and triangular solvers, but takes longer to load than a simulation takes to run.
"""

from itertools import pairwise

import numpy as np

from ..arrays import Real

# Inverting a block costs the cube of this, and each block costs a few NumPy calls in every solve.
_BLOCK = 40


class Cholesky:
    """The factor L of a positive definite ``matrix`` = L·Lᵀ, which is overwritten.

    L⁻¹ is kept as one step for each block of unknowns: the inverse W of the block's own factor,
    and below it −C·W, where C is the rest of the block's columns of L, as far as they reach.
    """

    def __init__(self, matrix: Real) -> None:
        size = len(matrix)
        count = -(-size // _BLOCK)
        self._steps: list[tuple[int, int, int, Real]] = []
        for start, stop in pairwise(size * i // max(count, 1) for i in range(count + 1)):
            inverse = np.linalg.inv(np.linalg.cholesky(matrix[start:stop, start:stop]))
            reach = stop
            if stop < size:
                reach = start + 1 + int(matrix[start:stop, start:].any(axis=0).nonzero()[0][-1])
                coupling = inverse @ matrix[start:stop, stop:reach]
                matrix[stop:reach, stop:reach] -= coupling.T @ coupling
                inverse = np.concatenate([inverse, -coupling.T @ inverse])
            self._steps.append((start, stop, reach, inverse))

    def forward(self, vectors: Real) -> Real:
        """L⁻¹·vectors."""
        found = vectors.copy()
        for start, stop, reach, step in self._steps:
            pushed = step @ found[start:stop]
            found[start:stop] = 0
            found[start:reach] += pushed
        return found

    def backward(self, vectors: Real) -> Real:
        """L⁻ᵀ·vectors."""
        found = vectors.copy()
        for start, stop, reach, step in reversed(self._steps):
            found[start:stop] = step.T @ found[start:reach]
        return found
