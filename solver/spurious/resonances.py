"""Resonances with E along the width: ∇²ψ + k²ψ = 0 on the outline, with ψ = 0 on the metal.

The field solver's junction meshes, and rectangles in the same spaces between them, are each
reduced to their rungs and a few inner vectors (Craig and Bampton). The chain of these is one small
dense eigenproblem, which loses none of the equal eigenvalues that a symmetric filter has.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from math import ceil, pi, sqrt

import numpy as np
from scipy.linalg import eigh

from ..arrays import Real
from ..field import Accuracy
from ..field.clamped import clamp
from ..field.forms import stiffness_and_mass
from ..field.mesh import THINNEST, JunctionSite, Mesh, mesh_junction
from ..field.patches import Patch
from ..field.resolution import Resolution, wave_degree
from ..field.sharing import choose_resolution, share_sections, sites_of
from ..field.spaces import clamped_rung, nodal
from ..geometry import Dimensions, Point, placements
from ..geometry.junction import Curve
from ..guide import LIGHT_MM_GHZ, wavenumber
from ..requirement import Band

_LEAD_HEIGHTS = 6.0
# A section below cut-off is shortened to this many nepers, which nothing crosses.
_OPAQUE = 7.0


@dataclass(frozen=True)
class Resonance:
    """``section`` holds most of its energy, and is counted as in ``heights_mm``; a transformer's
    sections go on below 0 and beyond N + 1. ``at_mm`` is that section's middle.

    ``band_ghz`` is the specified band in which it falls, if any.
    """

    frequency_ghz: float
    section: int
    at_mm: Point
    band_ghz: Band | None = None


@dataclass(frozen=True)
class _Link:
    """K and M over the near rung, the inside and the far rung, within one section."""

    pencil: Real
    section: int


def resonances(
    d: Dimensions,
    radius_mm: float,
    top_ghz: float,
    first: int = 0,
    accuracy: Accuracy = Accuracy.NORMAL,
) -> list[tuple[Resonance, Real]]:
    """Every resonance below ``top_ghz``, with each section's share of its energy.

    The first section is numbered ``first``.

    The ports' guides go on for six heights. Above their cut-off a field that lies mostly in them
    is a travelling wave, not a resonance, and is left out.
    """
    k = float(wavenumber(top_ghz))
    links, n = _chain(d, radius_mm, k, accuracy)
    starts = np.cumsum([0, *(link.pencil.shape[1] - n for link in links)])
    spans = [slice(start, end + n) for start, end in pairwise(starts)]
    pencil = np.zeros((2, starts[-1] + n, starts[-1] + n))
    for link, span in zip(links, spans, strict=True):
        pencil[:, span, span] += link.pencil
    # Inverted, so that the stiffness, which is the better conditioned, is what is factorised.
    inverse, fields = eigh(*pencil[::-1, n:-n, n:-n], subset_by_value=(1 / k**2, np.inf))
    fields = np.pad(fields, ((n, n), (0, 0)))
    energy = np.zeros((d.order + 2, len(inverse)))
    for link, span in zip(links, spans, strict=True):
        energy[link.section] += np.sum(fields[span] * (link.pencil[1] @ fields[span]), axis=0)
    placed, found = placements(d), []
    for square, shares in zip(1 / inverse[::-1], (energy / inverse).T[::-1], strict=True):
        escaping = sum(shares[i] for i in (0, -1) if square > (pi / d.heights_mm[i]) ** 2)
        if escaping < 0.5:
            section = int(shares.argmax())
            x, y = np.mean([placed[section].start_mm, placed[section].end_mm], axis=0).tolist()
            frequency = sqrt(square) * LIGHT_MM_GHZ / (2 * pi)
            found.append((Resonance(frequency, section + first, (x, y)), shares))
    return found


def _chain(
    d: Dimensions, radius_mm: float, k: float, accuracy: Accuracy
) -> tuple[list[_Link], int]:
    """The links from port to port with rungs measured from the left wall, and a rung's size."""
    rooms = share_sections(d, radius_mm, lossy=False)
    resolution = choose_resolution(d, rooms, k, accuracy)
    parity = clamped_rung(resolution.rung)[1].parity
    n, links, taken = len(parity), [], 0.0
    reduced: dict[JunctionSite, tuple[Real, Real]] = {}
    for i, (junction, shares) in enumerate(sites_of(d, radius_mm, rooms)):
        # A step in width alone has no riser to mesh, so it is given the least one.
        junction = junction._replace(high=max(junction.high.real, junction.low.real * 1.00001))
        site, from_taller = JunctionSite(junction, shares), d.heights_mm[i] > d.heights_mm[i + 1]
        if site not in reduced:
            mesh = mesh_junction(site, resolution)
            reduced[site] = _reduce(mesh, resolution), np.real(mesh.depths)
        pencil, depths = reduced[site]
        order, signs = np.arange(pencil.shape[1]), np.ones(pencil.shape[1])
        if from_taller:
            order, depths = np.r_[order[-n:], order[n:-n], order[:n]], depths[::-1]
        if d.angles_deg[i] < 0:
            signs[:n] = signs[-n:] = parity
        length = d.lengths_mm[i] - taken - depths[0] if i else _LEAD_HEIGHTS * d.heights_mm[0]
        links += _straight(i, d.heights_mm[i], length, resolution)
        turned = pencil[:, order[:, None], order] * np.outer(signs, signs)
        links.append(_Link(turned, i + (not from_taller)))
        taken = depths[1]
    last = d.heights_mm[-1]
    return links + _straight(d.order + 1, last, _LEAD_HEIGHTS * last, resolution), n


def _straight(section: int, height: float, length: float, resolution: Resolution) -> list[_Link]:
    decay = sqrt(max(0.0, (pi / height) ** 2 - resolution.beta**2))
    length = max(min(length, _OPAQUE / decay if decay else length), THINNEST * height)
    count = ceil(length / min(4 * height, 4 * pi / resolution.beta))
    return [_Link(_rectangle(height, float(length) / count, resolution), section)] * count


@lru_cache(maxsize=64)
def _rectangle(height: float, length: float, resolution: Resolution) -> Real:
    degree = 2 + wave_degree(length * max(resolution.beta, pi / height), resolution.error)
    shifts = resolution.shifts[:1] if length > 0.01 * height else ()
    left, right = Curve(0, 0, length, 0), Curve(0, -height, length, -height)
    along = nodal(degree, shifts, shifts)
    patch = Patch(left, right, resolution.rung.space, along, (True, True, False))
    return _reduce(Mesh([patch], (0, 0)), resolution)


def _reduce(mesh: Mesh, resolution: Resolution) -> Real:
    """K and M (2, n, n) on the static fields of both rungs and on what the inside adds to them."""
    kept, forms = clamp(mesh, mesh.size, stiffness_and_mass([[mesh]]), resolution.rung)
    stiffness, mass = pencil = np.array([form.full(kept.shape[1])[0] for form in forms])
    n = resolution.rung.space.size - 2
    count, inside = len(mass), slice(n, len(mass) - n)
    static = np.eye(count)[:, np.r_[:n, count - n : count]]
    if count == 2 * n:
        return pencil
    inverse, modes = eigh(mass[inside, inside], stiffness[inside, inside])
    static[inside] = -modes @ (modes.T @ stiffness[inside] @ static)
    low = inverse > 1 / (1.5 * resolution.beta) ** 2
    # The modes left out matter only through their static answer to the rungs' inertia.
    rest = modes[:, ~low].T @ mass[inside] @ static
    directions, strengths, _ = np.linalg.svd(rest * resolution.beta**2, full_matrices=False)
    extra = modes[:, ~low] @ directions[:, strengths > 10 * resolution.error]
    inner = np.pad(np.hstack([modes[:, low], extra]), ((n, n), (0, 0)))
    basis = np.hstack([static[:, :n], inner, static[:, n:]])
    return basis.T @ pencil @ basis
