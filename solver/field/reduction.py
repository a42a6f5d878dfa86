"""Reduce junctions' matrices to their rungs and a few inner modes.

The rungs' modes are extended inward as static fields. A few Krylov vectors, K⁻¹M applied to the
low ones and then again, carry what changes with frequency. Projecting K − β²M on both leaves about
thirty unknowns of several hundred (the method of Craig and Bampton, with Krylov vectors).

Every array has a first axis for the junctions, which share each NumPy call.
"""

from math import ceil, log10, pi
from typing import NamedTuple

import numpy as np

from ..arrays import Real
from .cholesky import Cholesky
from .forms import Form
from .resolution import Resolution

# Krylov vectors turn toward the lowest mode, so they are made orthogonal after this many steps.
_STEPS_UNCHECKED = 3
# An inner mode whose eigenvalue's reciprocal is below this share of the junction's area is rounding
# error, and is left empty.
_MASSLESS = 1e-11


class KrylovSize(NamedTuple):
    """How many of each rung's lowest modes start the vectors, and how many steps each takes."""

    modes: int
    steps: int

    @classmethod
    def for_height(cls, height_mm: float, resolution: Resolution) -> "KrylovSize":
        """Enough for junctions of guides up to this height."""
        half_waves, digits = resolution.beta * height_mm / pi, -log10(resolution.error)
        return cls(ceil(digits / 4 + half_waves), ceil(digits / 4 * (0.25 + 1.5 * half_waves)))


def reduced(stiffness: Real, mass: Form, n: int, wanted: KrylovSize) -> tuple[Real, Real]:
    """The bases (junctions, unknowns, m), and K and M in them (junctions, 2, m, m).

    The first and the last ``n`` unknowns are the rungs'. A basis has its inner modes first,
    and then the static fields of the two rungs.
    """
    (junctions, size, _), inside = stiffness.shape, slice(n, stiffness.shape[1] - n)
    loads = np.concatenate([stiffness[..., :n], stiffness[..., -n:]], axis=2)
    factor = Cholesky(stiffness[:, inside, inside])
    coupling = factor.forward(loads[:, inside])
    static, identity = np.empty((junctions, size, 2 * n)), np.eye(2 * n)
    static[:, :n], static[:, -n:] = identity[:n], identity[n:]
    static[:, inside] = -factor.backward(coupling)
    inertia = mass.times(static)

    low = min(n, wanted.modes)
    drive = inertia[:, inside, [*range(low), *range(n, n + low)]]
    krylov = _krylov(factor, mass, drive, wanted.steps, n)
    # K is the identity on these vectors, so M's eigenvalues are the reciprocals of the modes'.
    reciprocals, modes = np.linalg.eigh(krylov.mT @ mass.times(krylov))
    area = (static[..., 0] * inertia[..., 0] + static[..., n] * inertia[..., n]).sum(axis=1)
    least, count = _MASSLESS * area[:, None], modes.shape[2]
    eigenvalues = 1 / np.maximum(reciprocals, least)
    modes *= (np.sqrt(eigenvalues) * (reciprocals > least))[:, None]
    basis = np.concatenate([krylov @ modes, static], axis=2)

    pencil, inner = np.zeros((junctions, 2, count + 2 * n, count + 2 * n)), np.arange(count)
    pencil[:, 0, inner, inner], pencil[:, 1, inner, inner] = eigenvalues, 1
    on_rungs = np.concatenate([loads[:, :n], loads[:, -n:]], axis=1)
    pencil[:, 0, count:, count:] = on_rungs - coupling.mT @ coupling
    pencil[:, 1, :, count:] = basis.mT @ inertia
    pencil[:, 1, count:, :count] = pencil[:, 1, :count, count:].mT
    return basis, pencil


def _krylov(factor: Cholesky, mass: Form, drive: Real, steps: int, n: int) -> Real:
    """Vectors that span K⁻¹·drive, K⁻¹M times that, and so on for this many steps.

    They are orthonormal under K, and zero on the two rungs of ``n`` unknowns each.
    """

    def field(scaled: Real) -> Real:
        junctions, size, count = scaled.shape
        found = np.zeros((junctions, size + 2 * n, count))
        found[:, n:-n] = factor.backward(scaled)
        return found

    span = factor.forward(drive)
    for step in range(1, steps):
        if step % _STEPS_UNCHECKED == 0:
            span = np.linalg.qr(span)[0]
        pushed = mass.times(field(span[..., -drive.shape[2] :]))
        span = np.concatenate([span, factor.forward(pushed[:, n:-n])], axis=2)
    return field(np.linalg.qr(span)[0])
