"""Solve a complex system with the factors of its real part, which cost a quarter as much.

The system is (A + w·W + F·y·Fᵀ)·h = f. The walls' term is small and the ports' is of low rank, so
Galerkin's method on A⁻¹f is nearly right. A⁻¹ then turns each residual into further directions,
until the answer stops moving.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from meander_cad.solver import arrays

MOST_ROUNDS = 60
SETTLED = 1e-5  # the last change in an amplitude, relative to the largest

Operator = Callable[[arrays.Real], arrays.Real]


@dataclass(frozen=True)
class LinearSystem:
    """The parts of the finite-element system at one frequency.

    Each operator acts on the rows of an array.
    """

    inverse: Operator  # A⁻¹
    wall: Operator | None  # W
    wall_factor: complex  # w
    modes: Any  # Fᵀ, a sparse array (modes, unknowns)
    loads: arrays.Complex  # y


def driven_amplitudes(system: LinearSystem, driven: list[int]) -> arrays.Complex:
    """Fᵀh for the ``driven`` modes, when each in turn is the source f."""
    residuals = sources = system.modes[driven].toarray()
    basis = images = on_walls = np.empty((0, sources.shape[1]))  # q, A·q and W·q
    answer = np.zeros((len(driven), len(driven)), dtype=complex)
    for _ in range(MOST_ROUNDS):
        image = _directions(residuals, images)
        new = system.inverse(image)
        basis, images = np.vstack([basis, new]), np.vstack([images, image])
        on_walls = np.vstack([on_walls, system.wall(new) if system.wall else 0 * new])
        on_ports = system.modes @ basis.T
        reduced = images @ basis.T + system.wall_factor * (on_walls @ basis.T)
        reduced += (on_ports.T * system.loads) @ on_ports
        weights = np.linalg.solve(reduced, on_ports[driven].T)
        before, answer = answer, on_ports[driven] @ weights
        residuals = sources - weights.T @ images - system.wall_factor * weights.T @ on_walls
        residuals -= (system.modes.T @ (system.loads[:, None] * (on_ports @ weights))).T
        settled = abs(answer - before).max() < SETTLED * abs(answer).max()
        if settled or np.linalg.norm(residuals) < 1e-8 * np.linalg.norm(sources):
            return answer
    raise ArithmeticError("The 3-D solution did not settle.")


def _directions(residuals: arrays.Complex, known: arrays.Real) -> arrays.Real:
    """Orthonormal real rows that span what is new in the residuals."""
    rows = np.vstack([residuals.real, residuals.imag])
    for _ in range(2):
        rows = rows - (rows @ known.T) @ known
    _, strengths, directions = np.linalg.svd(rows, full_matrices=False)
    return directions[strengths >= 1e-3 * strengths[0]]
