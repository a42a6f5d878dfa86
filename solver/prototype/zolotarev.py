"""Roots of the Zolotarev polynomials, which ripple between ±1 on edge ≤ |x| ≤ 1."""

import numpy as np

from ..arrays import Real


def zolotarev_roots(order: int, edge: float) -> Real:
    """The squares y of the positive roots, ascending.

    An even polynomial is Chebyshev's of half the degree in y, moved onto [edge², 1]. An odd one
    is √y·∏(y − y_k); Newton's method on its roots makes every peak as high as the value at 1.
    If the edge lies below the first peak of Chebyshev's polynomial, that one is the answer.
    """
    count = order // 2
    if order % 2 and edge <= np.sin(np.pi / (2 * order)):
        return np.sin(np.pi * np.arange(1, count + 1) / order) ** 2
    low = edge**2
    roots = low + (1 - low) * np.sin(np.pi * (np.arange(count) + 0.5) / max(2 * count, 1)) ** 2
    if order % 2 == 0 or count == 0:
        return roots
    for _ in range(50):
        peaks = np.concatenate([[low], _peaks_between(roots), [1.0]])
        offsets = peaks[:, None] - roots
        levels = np.log(peaks) / 2 + np.log(abs(offsets)).sum(axis=1)
        # A peak's level does not change, to first order, as the peak itself moves.
        slopes = 1 / offsets[-1] - 1 / offsets[:-1]
        step = np.linalg.solve(slopes, levels[-1] - levels[:-1])
        room = np.where(step > 0, peaks[1:] - roots, roots - peaks[:-1])
        reach = np.max(abs(step) / room)
        roots = roots + step / max(1.0, 2 * reach)
        if reach < 1e-7:  # The error after a Newton step is its square.
            break
    return roots


def _peaks_between(roots: Real) -> Real:
    """The peaks of |P| between neighbouring roots, where 1/(2y) + Σ 1/(y − y_k) = 0.

    Those points are the eigenvalues of diag(0, y_1, ...) confined to the plane normal to the square
    roots of the weights (1/2, 1, 1, ...). The lowest two are 0, from projecting, and the hump.
    """
    normal = np.sqrt(np.concatenate([[0.5], np.ones(len(roots))]) / (len(roots) + 0.5))
    projector = np.eye(len(normal)) - np.outer(normal, normal)
    return np.linalg.eigvalsh(projector * np.concatenate([[0.0], roots]) @ projector)[2:]
