"""One-dimensional function spaces on [0, 1], whose products span the field in a patch.

At a sharp metal corner the field goes as r^(2/3). Polynomials follow that badly, and grading a
mesh toward it costs many unknowns, so at an end where a corner can be, a space adds the functions
(t + s)^(2/3): with s = 0 for the corner itself, and with small shifts s for a corner close by.
Integrals use Gauss points mapped by t ∝ σ³ at both ends, which makes t^(2/3) a polynomial.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import legendre

from ..arrays import Real

Shifts = tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Space:
    """Functions given by ``mix`` on the raw ones: Legendre polynomials, then the powers."""

    degree: int
    at_start: Shifts
    at_end: Shifts
    nodes: Real
    weights: Real
    mix: Real

    @property
    def size(self) -> int:
        return self.mix.shape[1]

    def at(self, t: Real) -> tuple[Real, Real]:
        """Values and slopes (points, functions). A power's infinite slope is taken just inside."""
        values, slopes = ([table] for table in _legendre(t, self.degree))
        for shifts, r, sign in ((self.at_start, t, 1), (self.at_end, 1 - t, -1)):
            root = np.cbrt(r[:, None] + np.array(shifts))
            values.append(root**2)
            slopes.append(sign * 2 / 3 / np.maximum(root, 1e-5))
        return np.hstack(values) @ self.mix, np.hstack(slopes) @ self.mix

    @cached_property
    def table(self) -> Real:
        """Values and slopes (2, nodes, functions) at the quadrature nodes."""
        return np.array(self.at(self.nodes))

    @cached_property
    def ends(self) -> Real:
        """The values (2, functions) at 0 and at 1."""
        return self.at(np.array([0.0, 1.0]))[0]

    @cached_property
    def products(self) -> Real:
        """Weighted products (4, nodes, i·j): value·value, value·slope, slope·value, slope·slope."""
        pairs = [u[:, :, None] * v[:, None, :] for u in self.table for v in self.table]
        return np.reshape(pairs, (4, len(self.nodes), -1)) * self.weights[:, None]

    def fit(self, source: "Space", start: float, end: float) -> Real:
        """A nodal space's coefficients for ``source``'s functions on [start, end].

        The ends are kept and the slope is projected, so that the misfit has no low moments.
        """
        places = np.concatenate([[start, end], start + (end - start) * self.nodes])
        values, slopes = source.at(places)
        inner = (self.table[1][:, 1:-1].T * self.weights) @ slopes[2:] * (end - start)
        return np.vstack([values[0], inner, values[1]])


@dataclass(frozen=True, eq=False)
class Rung:
    """The space on a rung, and the modes of a straight guide of height 1 that it excites.

    Function 0 is the constant 1; the rest have no mean and are even or odd as ``parity`` says.
    Mode m is a polynomial in σ with the coefficients ``shapes[:, m]`` and a mean square of 1. It
    decays as exp(−x·√(cutoffs[m]/b² − β²)): the low modes are cosines with the cutoffs (mπ)², and
    the high ones stand for all the rest. ``amplitudes`` (modes, functions) expands in them.
    """

    space: Space
    parity: Real
    cutoffs: Real
    shapes: Real
    amplitudes: Real

    def modes_at(self, t: Real) -> tuple[Real, Real]:
        """The modes' values and slopes (points, modes), away from the walls."""
        table = np.linspace(0, 1, 2001)
        sigma = np.interp(t, _mapped(table)[0], table)
        values, slopes = _legendre(sigma, len(self.shapes) - 1)
        return values @ self.shapes, slopes @ self.shapes / _mapped(sigma)[1][:, None]


@cache
def nodal(degree: int, at_start: Shifts = (), at_end: Shifts = ()) -> Space:
    """The functions 1 − t, then bubbles whose slopes are orthonormal, then t."""
    raw = _raw(degree, at_start, at_end)
    lines = np.zeros((raw.size, 2))
    lines[:2] = [[0.5, 0.5], [-0.5, 0.5]]
    bubbles = np.eye(raw.size)[:, 2:] - lines @ raw.ends[:, 2:]
    return replace(raw, mix=np.hstack([lines[:, :1], _orthonormal(raw, bubbles), lines[:, 1:]]))


@cache
def rung_space(degree: int, shifts: Shifts) -> Rung:
    """Polynomials of this degree and corner functions at both walls, from smooth to rough."""
    raw = _raw(degree, shifts, shifts)
    identity = np.eye(raw.size)
    at_start, at_end = np.split(identity[:, degree + 1 :], 2, axis=1)
    values = raw.table[0] * np.sqrt(raw.weights)[:, None]
    mixes, roughness, parities = [identity[:, :1]], [np.zeros(1)], [np.ones(1)]
    for parity, first in ((1.0, 2), (-1.0, 1)):
        family = np.hstack([identity[:, first : degree + 1 : 2], at_start + parity * at_end])
        family[0] -= raw.weights @ raw.table[0] @ family
        family = _orthonormal(raw, family)
        _, sizes, turn = np.linalg.svd(values @ family, full_matrices=False)
        mixes.append(family @ turn.T / sizes)
        roughness.append(1 / sizes)
        parities.append(np.full(len(sizes), parity))
    order = np.argsort(np.concatenate(roughness), kind="stable")
    space = replace(raw, mix=np.hstack(mixes)[:, order])
    cutoffs, shapes, nodes, weighted = _guide_modes(16 + 3 * degree + 2 * len(shifts))
    amplitudes = weighted.T @ space.at(nodes)[0]
    return Rung(space, np.concatenate(parities)[order], cutoffs, shapes, amplitudes)


@cache
def clamped_rung(rung: Rung) -> tuple[Real, Rung]:
    """The part of a rung's space that vanishes at both walls: its coefficients, and it as a rung.

    Its functions run from smooth to rough, and its guide's modes are sines.
    """
    space, columns, roughness, parities = rung.space, [], [], []
    values = space.table[0] * np.sqrt(space.weights)[:, None]
    for parity in (1.0, -1.0):
        group = np.eye(space.size)[:, rung.parity == parity]
        family = _orthonormal(space, group @ np.linalg.svd(space.ends[:1] @ group)[2][1:].T)
        _, sizes, turn = np.linalg.svd(values @ family, full_matrices=False)
        columns.append(family @ turn.T / sizes)
        roughness.append(1 / sizes)
        parities.append(np.full(len(sizes), parity))
    order = np.argsort(np.concatenate(roughness), kind="stable")
    kept = np.hstack(columns)[:, order]
    clamped = replace(space, mix=space.mix @ kept)

    degree = len(rung.shapes) - 1
    sigma, weights = _gauss(degree + 12)
    nodes, rate = _mapped(sigma)
    values, slopes = _legendre(sigma, degree)
    bubbles = np.eye(degree + 1)[:, 2:] - np.eye(degree + 1)[:, :-2]
    _, triangle = np.linalg.qr(slopes @ bubbles * np.sqrt(weights / rate)[:, None])
    mix, weights = bubbles @ np.linalg.inv(triangle), weights * rate
    _, sizes, turn = np.linalg.svd(values @ mix * np.sqrt(weights)[:, None], full_matrices=False)
    sizes, turn = sizes[sizes > 1e-7], turn[sizes > 1e-7]
    shapes = mix @ turn.T / sizes
    amplitudes = (values @ shapes * weights[:, None]).T @ clamped.at(nodes)[0]
    return kept, Rung(clamped, np.concatenate(parities)[order], sizes**-2, shapes, amplitudes)


def _guide_modes(degree: int) -> tuple[Real, Real, Real, Real]:
    """Cutoffs, coefficients, quadrature nodes, and weighted values there."""
    sigma, weights = _gauss(degree + 12)
    nodes, rate = _mapped(sigma)
    values, slopes = _legendre(sigma, degree)
    _, triangle = np.linalg.qr(slopes[:, 1:] * np.sqrt(weights / rate)[:, None])
    mix = np.vstack([np.zeros(degree), np.linalg.inv(triangle)])
    weights = weights * rate
    mix[0] -= weights @ values @ mix
    _, sizes, turn = np.linalg.svd(values @ mix * np.sqrt(weights)[:, None], full_matrices=False)
    # Finer modes than this hold no energy that matters, and would hold rounding errors that do.
    sizes, turn = sizes[sizes > 1e-7], turn[sizes > 1e-7]
    shapes = np.column_stack([np.eye(degree + 1)[0], mix @ turn.T / sizes])
    return np.r_[0, sizes**-2], shapes, nodes, values @ shapes * weights[:, None]


def _raw(degree: int, at_start: Shifts, at_end: Shifts) -> Space:
    corners = max(len(at_start), len(at_end))
    nodes, weights = _gauss(3 * degree + 4 * corners + 4 if corners else degree + 2)
    if corners:
        nodes, rate = _mapped(nodes)
        weights = weights * rate
    size = degree + 1 + len(at_start) + len(at_end)
    return Space(degree, at_start, at_end, nodes, weights, np.eye(size))


@cache
def _gauss(count: int) -> tuple[Real, Real]:
    x, weights = legendre.leggauss(count)
    return ((x + 1) / 2).astype(float), weights / 2


def _mapped(sigma: Real) -> tuple[Real, Real]:
    """t(σ) and dt/dσ."""
    return sigma**3 * (10 - 15 * sigma + 6 * sigma**2), 30 * (sigma * (1 - sigma)) ** 2


def _legendre(t: Real, degree: int) -> tuple[Real, Real]:
    """Values and slopes of the Legendre polynomials on [0, 1]."""
    values = legendre.legvander(2 * t - 1, degree).astype(float, copy=False)
    j, k = np.ogrid[: degree + 1, : degree + 1]
    return values, values @ (2.0 * (2 * j + 1) * ((k > j) & ((k - j) % 2 == 1)))


def _orthonormal(raw: Space, mix: Real) -> Real:
    """The same span with orthonormal slopes, less any function that the others nearly hold."""
    slopes = raw.table[1] * np.sqrt(raw.weights)[:, None] @ mix
    lengths = np.linalg.norm(slopes, axis=0)
    _, sizes, turn = np.linalg.svd(slopes / lengths, full_matrices=False)
    keep = sizes > 1e-6
    return (mix / lengths) @ turn[keep].T / sizes[keep]
