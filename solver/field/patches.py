"""Finite elements on ruled patches.

A patch is swept by a straight rung whose ends follow two curves: x(ρ, t) = (1 − ρ)·L(t) + ρ·R(t).
With w = ∂x/∂ρ, v = ∂x/∂t and J = |w × v|,

    ∫|∇ψ|² dA = ∬ (|v|²·ψ_ρ² − 2·(w·v)·ψ_ρ·ψ_t + |w|²·ψ_t²)/J dρ dt,    ∫ψ² dA = ∬ J·ψ² dρ dt.

The field is a sum of products of a function of t and a function of ρ, so each integral is two
small matrix products. Where L is a single point the patch is a fan about it.
"""

from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Real
from ..geometry.junction import STEP, Curve
from .spaces import Space

Numbers = NDArray[Any]
PatchShape = Literal["fan", "rectangle", "ruled"]
CORNER = Curve(0.0, 0.0, 0.0, 0.0)
_CUSP = 1e-3


class Patch(NamedTuple):
    """``warp`` spaces the rungs as sinh τ over that range of τ, which suits a wall seen obliquely.

    ``metal`` tells whether the sides ρ = 0, ρ = 1 and t = 1 are walls.
    """

    left: Curve
    right: Curve
    across: Space
    along: Space
    metal: tuple[bool, bool, bool]
    warp: tuple[complex, complex] = (0.0, 1e-6)

    @property
    def numbers(self) -> tuple[complex, ...]:
        return (*self.left, *self.right, *self.warp)

    @property
    def shape(self) -> PatchShape:
        """The shape of a patch in a chain, where two straight walls are always parallel."""
        if self.left == CORNER:
            return "fan"
        return "ruled" if self.left.sweep or self.right.sweep else "rectangle"


def rungs(numbers: Numbers, t: Real) -> tuple[Numbers, Numbers]:
    """The points on both curves and their derivatives in t: (2 axes, 2 curves, shapes, t) each.

    ``numbers`` is (12, shapes, 1) or, with a shape for every t, (12, shapes, t).
    """
    first, extent, (low, high) = numbers[10], numbers[11] - numbers[10], np.sinh(numbers[10:])
    tau, span = first + extent * t, high - low
    u, rate = (np.sinh(tau) - low) / span, np.cosh(tau) * extent / span
    curves = numbers[:10].reshape(2, 5, *numbers.shape[1:]).swapaxes(0, 1)
    start, chord = curves[:2], curves[2:4] - curves[:2]
    if not curves[4].any():
        return start + u * chord, rate * chord
    half, (x0, y0), (dx, dy) = curves[4] / 2 + 1e-9, start, chord
    scale = 1 / np.sin(half)
    # An arc's chord from its start is the whole chord, shortened and turned back by half·(1 − u).
    shrink, back = np.sin(half * u) * scale, half * (u - 1)
    c, s = shrink * np.cos(back), shrink * np.sin(back)
    points = np.array([x0 + c * dx - s * dy, y0 + s * dx + c * dy])
    speed, heading = half * scale * rate, half * (2 * u - 1)
    c, s = speed * np.cos(heading), speed * np.sin(heading)
    return points, np.array([c * dx - s * dy, s * dx + c * dy])


def metrics(shapes: list[list[Patch]]) -> list[Real]:
    """For each patch, the weights (4, shapes, t, ρ) of ψ_ρ², ψ_ρ·ψ_t, ψ_t² and ψ².

    Given one shape of a mesh, these are its own. Given several, each with a complex step in one
    dimension, they are the derivatives.
    """
    patches = shapes[0]
    counts = [len(patch.along.nodes) for patch in patches]
    numbers = np.array([[patch.numbers for patch in shape] for shape in shapes]).transpose(2, 0, 1)
    numbers = np.repeat(numbers.real if len(shapes) == 1 else numbers, counts, axis=2)
    points, tangents = rungs(numbers, np.concatenate([patch.along.nodes for patch in patches]))
    (wx, wy), (vx, vy) = points[:, 1] - points[:, 0], tangents[:, 0]
    dx, dy = tangents[:, 1] - tangents[:, 0]
    zero = np.zeros_like(wx)
    # |v|², −w·v, |w|² and w × v as polynomials in ρ.
    polynomials = np.array(
        [
            [vx * vx + vy * vy, 2 * (vx * dx + vy * dy), dx * dx + dy * dy],
            [-wx * vx - wy * vy, -wx * dx - wy * dy, zero],
            [wx * wx + wy * wy, zero, zero],
            [wx * vy - wy * vx, wx * dy - wy * dx, zero],
        ]
    ).transpose(0, 2, 3, 1)
    found, start = [], 0
    for patch, count in zip(patches, counts, strict=True):
        mine = polynomials[:, :, start : start + count]
        start += count
        powers = np.vander(patch.across.nodes, 3, increasing=True).T
        weights = mine[:, :1].real @ powers
        sign = np.sign(weights[3, 0, count // 2, -1])
        # Where a wall meets a rung at a cusp J vanishes, and rounding may give it either sign.
        size = abs(weights[3])
        np.copyto(weights[3], sign * size, where=size < _CUSP * size.max())
        weights[:3] /= weights[3]
        if len(shapes) > 1:
            change = mine.imag @ powers / STEP
            change[:3] = (change[:3] - weights[:3] * change[3]) / weights[3]
            weights = change
        found.append(weights * sign)
    return found


def matrices(patch: Patch, weights: Real) -> Real:
    """Stiffness and mass (2, shapes, unknowns, unknowns), with the index across running fastest."""
    across, along = patch.across, patch.along
    shapes, n, m = weights.shape[1], along.size, across.size
    rows = weights[[0, 1, 1, 2]] @ across.products[::-1, None]
    stiffness = along.products.reshape(-1, n * n).T @ rows.swapaxes(0, 1).reshape(shapes, -1, m * m)
    mass = along.products[0].T @ (weights[3] @ across.products[0])
    both = np.empty((2, shapes, n, m, n, m))
    both[0] = stiffness.reshape(shapes, n, n, m, m).swapaxes(2, 3)
    both[1] = mass.reshape(shapes, n, n, m, m).swapaxes(2, 3)
    return both.reshape(2, shapes, n * m, n * m)


def wall_integrals(patches: list[Patch], bases: list[Real]) -> Real:
    """∫ψ² ds and ∫(∂ψ/∂s)² ds over the patches' metal sides: (2, fields, fields).

    Each of ``bases`` holds its patch's coefficients (unknowns, fields).
    """
    counts = [len(patch.along.nodes) for patch in patches]
    numbers = np.array([patch.numbers for patch in patches], complex).real.T.repeat(counts, axis=1)
    tangents = rungs(numbers[:, None], np.concatenate([patch.along.nodes for patch in patches]))[1]
    speeds, start = np.hypot(*tangents)[:, 0], 0
    # For each wall: the space along it, the fields' coefficients there, and ds/dt at its nodes.
    walls: list[tuple[Space, Real, Real]] = []
    for patch, basis, count in zip(patches, bases, counts, strict=True):
        across, along = patch.across, patch.along
        table = basis.reshape(along.size, across.size, -1)
        for side in (0, 1):
            if patch.metal[side]:
                walls.append(
                    (along, across.ends[side] @ table, speeds[side, start : start + count])
                )
        start += count
        length = np.hypot(*np.subtract(patch.right[2:4], patch.left[2:4]).real) * patch.metal[2]
        if length > 1e-9:
            at_end = along.ends[1] @ table.swapaxes(0, 1)
            walls.append((across, at_end, np.full(len(across.nodes), length)))
    speed = np.concatenate([speed for _, _, speed in walls])
    weights = np.concatenate([space.weights for space, _, _ in walls]) * [speed, 1 / speed]
    on_walls = np.concatenate([space.table @ trace for space, trace, _ in walls], axis=1)
    return (on_walls.mT * weights[:, None]) @ on_walls
