"""A run of one width with junctions in it, between the modes on its two end planes.

At one width the harmonics across it do not mix. For that with p = nπ/a and β² = k² − p², let e and
φ be a plane's amplitudes of E along the height and along the width, in the mode with q = mπ/b. Then

    vᵀ·Y·v = −fᵀ·N·f/β² + (k²/β²)·φᵀ·D·φ,        f = ±(β²·e − p·q·φ),

where N takes the flux of the family with H along the width to its amplitudes, and D takes the
amplitudes of that with E along the width to its flux. At β² = 0 the two families are one static
field and the terms' poles cancel. What the meshes leave of that pole is measured and taken off.

The walls act as a permeability 1/ν on the field in the plane, which keeps the cancellation: p
becomes νp, k² becomes νk² and β² becomes k² − νp². That is exact for the side walls, and holds the
mean of the outline's. What each place loses beyond the mean is added in the chain. It would spoil
the cancellation, so it fades out near a harmonic's cut-off.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import pi

import numpy as np

from ..arrays import Complex, Indices, Real
from ..field import Accuracy
from ..field.patches import Numbers
from ..geometry import Dimensions, Section, Slots
from .chain import Medium, both_chains
from .family import Family, Solution
from .forms import chain_forms, extra_lengths
from .line import NUDGE, Loaded
from .modes import Plane

# A harmonic is solved at every frequency if it cuts off below this many times the highest.
_LIVE = 1.3
# The shares of p² within which β² is kept off zero, and over which the local loss fades.
_OFF_CUTOFF, _FADE = 1e-5, 0.1


@dataclass(frozen=True)
class _Harmonic:
    """The planes' modes with one n. ``e`` and ``phi`` take their voltages to those amplitudes.

    Each amplitude has its ``end`` and its ``q``, and ``places`` in each family's chain; φ has only
    those that are ``varied`` up the height.
    """

    p: float
    modes: Indices
    e: Real
    phi: Real
    end: Indices
    q: Real
    places: tuple[Indices, Indices]
    varied: Indices


@dataclass(frozen=True)
class _SolvedHarmonic:
    """One harmonic across a sweep. ``square`` and ``nu`` are (frequencies, 1, 1)."""

    square: Numbers
    nu: Numbers
    solutions: list[Solution | None]
    n: Complex
    d: Complex


class Planar:
    """The run for k² within ``span``. ``extra`` is as in ``FamilyChain``."""

    def __init__(
        self,
        d: Dimensions,
        radius_mm: float,
        planes: tuple[Plane, Plane],
        is_port: tuple[bool, bool],
        span: tuple[float, float],
        accuracy: Accuracy,
        *,
        lossy: bool,
    ) -> None:
        self.dimensions, self.planes = d, planes
        free, clamped = both_chains(
            d,
            radius_mm,
            span[1] ** 0.5,
            accuracy,
            is_port,
            lossy=lossy,
        )
        self.extra, self.mean = free.extra, free.wall_share() if lossy else 0.0
        self.heights = np.array([d.heights_mm[0], d.heights_mm[-1]])
        self.ends = np.repeat([0, 1], [len(plane) for plane in planes])
        across, up, tm = (
            np.concatenate([getattr(plane, key) for plane in planes])
            for key in ("across", "up", "tm")
        )
        # A mode finer than the rungs is taken to pass into the junction without reflection.
        self.held = up < free.resolution.degree
        count, orders = max(2, up[self.held].max(initial=0) + 1), np.unique(across[self.held])
        driven = np.zeros((len(orders), 2, count), bool)
        self.harmonics = []
        for h, order in enumerate(orders):
            modes = np.flatnonzero(self.held & (across == order))
            driven[h, self.ends[modes], up[modes]] = True
            end, m = np.nonzero(driven[h])
            p, q = order * pi / d.width_mm, m * pi / self.heights[end]
            same = (end[:, None] == self.ends[modes]) & (m[:, None] == up[modes])
            cos, sin = (np.array([p + 0 * q, q]) / np.hypot(p, q))[..., None]
            e, phi = same * np.where(tm[modes], sin, cos), same * np.where(tm[modes], -cos, sin)
            varied = np.flatnonzero(m)
            places = end * count + m, (end * (count - 1) + m - 1)[varied]
            self.harmonics.append(_Harmonic(p, modes, e, phi, end, q, places, varied))
        squares = (orders * pi / d.width_mm) ** 2
        self.live = (orders > 0) & ((squares < _LIVE**2 * span[1]) | (orders <= 2))
        spans = np.array(span) - squares[:, None]
        through_zero = np.column_stack([np.minimum(spans[:, 0], 0), np.maximum(spans[:, 1], 0)])
        spans = np.where(self.live[:, None], through_zero, spans)
        self.families = (
            Family(free, driven, spans, self.live),
            Family(clamped, driven[..., 1:], spans, np.zeros_like(self.live)),
        )

    def extra_lengths(self) -> Real:
        return extra_lengths(self.families[0].chain)

    def load(self, k2: Real, depth: Complex, *, with_fields: bool) -> Loaded:
        for p2 in (harmonic.p**2 for harmonic in self.harmonics):
            k2 = np.where(abs(k2 - p2) < _OFF_CUTOFF * p2, (1 + _OFF_CUTOFF) * p2, k2)
        solved = self._solve(k2, depth, with_fields)
        endless = self._endless(self.dimensions.width_mm, self.heights, k2)
        admittance = endless[:, :, None] * np.eye(len(self.held))
        for harmonic, each, residue in zip(self.harmonics, solved, self._residues, strict=True):
            flux, phi = self._flux(harmonic, each, harmonic.e, harmonic.phi), harmonic.phi
            phi = phi[harmonic.varied]
            clamped = each.nu * (k2[:, None, None] * each.d - each.nu * harmonic.p**2 * residue)
            block = (phi.T @ clamped @ phi - flux.mT @ each.n @ flux) / each.square
            admittance[:, harmonic.modes[:, None], harmonic.modes] = block

        def forms(left: Complex, right: Complex, least: Real) -> Complex:
            found = self._inner_forms(solved, k2, left, right, least)
            slots = [0, *Slots(self.dimensions.order).heights[[0, -1]]]
            sizes = np.r_[self.dimensions.width_mm, self.heights]
            for slot, size, unit in zip(slots, sizes, np.eye(3), strict=True):
                nudged = sizes * (1 + NUDGE * unit)
                change = (self._endless(nudged[0], nudged[1:], k2) - endless) / (NUDGE * size)
                found[slot] += np.einsum("fm,fmc->fc", change, left * right)
            for h, each in enumerate(solved):
                found[slots] += self._outer_forms(h, each, k2, left, right)
            return found

        return Loaded(admittance, forms)

    def _endless(self, width_mm: float, heights_mm: Real, k2: Real) -> Complex:
        """The admittances of the modes that are not ``held``."""
        pairs = zip(self.planes, heights_mm, strict=True)
        own = [plane.waves(Section(width_mm, b, 0), k2, 0j * k2)[1] for plane, b in pairs]
        return np.hstack(own) * ~self.held

    def _solve(self, k2: Real, depth: Numbers, with_fields: bool) -> list[_SolvedHarmonic]:
        media: tuple[dict[int, Medium], ...] = {}, {}
        constants, depth = [], depth if self.mean else depth.real
        for h, harmonic in enumerate(self.harmonics):
            p2, lossy = harmonic.p**2, depth * (self.live[h] or not harmonic.p)
            plain = k2 - p2
            nu = 1 / (1 + lossy * ((4 if p2 else 2) / self.dimensions.width_mm + self.mean))
            square, local = plain + (1 - nu) * p2, -lossy * plain / (plain**2 + (_FADE * p2) ** 2)
            if p2:
                media[0][h] = Medium(square, local * p2, lossy, self.mean)
            if len(harmonic.varied):
                media[1][h] = Medium(square / nu, local * k2, 0 * lossy, self.mean)
            constants.append((square[:, None, None], nu[:, None, None]))
        both = [
            f.solve(m, with_fields=with_fields) for f, m in zip(self.families, media, strict=True)
        ]
        solved = []
        for h, (square, nu) in enumerate(constants):
            solutions = [each.get(h) for each in both]
            solved.append(
                _SolvedHarmonic(square, nu, solutions, *self._maps(h, solutions, len(k2)))
            )
        return solved

    def _maps(
        self, h: int, solutions: list[Solution | None], count: int
    ) -> tuple[Numbers, Numbers]:
        """N and D, for modes of unit norm."""
        harmonic = self.harmonics[h]
        roots, maps = np.sqrt(self.heights[harmonic.end]), []
        for solution, at, root in zip(
            solutions, harmonic.places, (roots, roots[harmonic.varied]), strict=True
        ):
            none = np.zeros((count, len(at), len(at)))
            maps.append(
                solution.green[:, at[:, None], at] * np.outer(root, root) if solution else none
            )
        return maps[0], np.linalg.inv(maps[1])

    @cached_property
    def _residues(self) -> list[Real]:
        """D − q·N·q at β² = 0, which exact fields would make zero."""
        wanted = [h for h, each in enumerate(self.harmonics) if self.live[h] and len(each.varied)]
        static = dict.fromkeys(
            wanted, Medium.lossless(np.array([-1e-10 / self.heights.min() ** 2]))
        )
        both = [family.solve(static, with_fields=False) for family in self.families]
        residues = [np.zeros((len(each.varied),) * 2) for each in self.harmonics]
        for h in wanted:
            harmonic, (n, d) = self.harmonics[h], self._maps(h, [each[h] for each in both], 1)
            q = harmonic.q * (1 - 2 * harmonic.end)
            residues[h] = (d[0] - (n[0] * np.outer(q, q))[np.ix_(*[harmonic.varied] * 2)]).real
        return residues

    @staticmethod
    def _flux(harmonic: _Harmonic, solved: _SolvedHarmonic, e: Numbers, phi: Numbers) -> Complex:
        """f. It is measured round the run, so its sign differs at the two ends."""
        flux = solved.square * e - solved.nu * harmonic.p * harmonic.q[:, None] * phi
        return (1 - 2 * harmonic.end)[:, None] * flux

    def _inner_forms(
        self, solved: list[_SolvedHarmonic], k2: Real, left: Complex, right: Complex, least: Real
    ) -> Complex:
        """What comes of the change in N and D themselves."""
        found = np.zeros((Slots(self.dimensions.order).size, *least.shape), complex)
        for kind, family in enumerate(self.families):
            present, squares, weights = [], [], []
            fields: tuple[list[Complex], list[Complex]] = [], []
            for h, (harmonic, each) in enumerate(zip(self.harmonics, solved, strict=True)):
                if (solution := each.solutions[kind]) is None:
                    continue
                roots, varied = np.sqrt(self.heights[harmonic.end])[:, None], harmonic.varied
                for volts, columns in zip((left, right), fields, strict=True):
                    e, phi = (
                        part @ volts[:, harmonic.modes] for part in (harmonic.e, harmonic.phi)
                    )
                    flux = np.zeros((len(k2), solution.green.shape[1], least.shape[1]), complex)
                    flux[:, harmonic.places[kind]] = (
                        roots[varied] * (each.d @ phi[:, varied])
                        if kind
                        else roots * self._flux(harmonic, each, e, phi)
                    )
                    columns.append(solution.field(flux))
                square, nu = each.square[:, 0], each.nu[:, 0]
                present.append(h)
                squares.append(np.broadcast_to(square / nu**kind, least.shape))
                weights.append((nu * k2[:, None]) ** kind / square)
            if present:
                weight, driven = np.array(weights), np.repeat(family.driven[present], least.size, 0)
                forms = chain_forms(
                    family.chain,
                    np.ravel(squares),
                    driven,
                    np.hstack(fields[0]),
                    np.hstack(fields[1]),
                    (least / abs(weight)).ravel(),
                ).reshape(len(found), len(present), *least.shape)
                by_width = [
                    2 * self.harmonics[h].p ** 2 / self.dimensions.width_mm for h in present
                ]
                forms[0] *= np.array(by_width)[:, None, None]
                found += (forms * weight).sum(axis=1)
        return found

    def _outer_forms(
        self, h: int, each: _SolvedHarmonic, k2: Real, left: Complex, right: Complex
    ) -> Complex:
        """The form's derivatives in the width and the two end heights, at fixed amplitudes."""
        harmonic, width = self.harmonics[h], self.dimensions.width_mm
        p, q, varied = harmonic.p, harmonic.q[:, None], harmonic.varied
        pairs = [
            [part @ volts[:, harmonic.modes] for part in (harmonic.e, harmonic.phi)]
            for volts in (left, right)
        ]
        fluxes = [self._flux(harmonic, each, e, phi) for e, phi in pairs]
        pulls = [np.zeros_like(flux) for flux in fluxes]
        static = each.nu**2 * p**2 * self._residues[h]
        for pull, (_, phi) in zip(pulls, pairs, strict=True):
            pull[:, varied] = (each.nu * k2[:, None, None] * each.d - static) @ phi[:, varied]
        by_square, turn = 2 * each.nu * p**2 / width, p * q / (p**2 + q**2)
        by_width = by_height = 0j * fluxes[0]
        for (e, phi), flux, other, pull in zip(
            pairs, fluxes, fluxes[::-1], pulls[::-1], strict=True
        ):
            pushed = -each.n @ other
            # A mode's two amplitudes turn into each other as the guide changes shape.
            turned = turn * (pushed * self._flux(harmonic, each, -phi, e) + pull * e)
            on_phi = pushed * self._flux(harmonic, each, 0 * e, phi)
            on_e = pushed * self._flux(harmonic, replace(each, square=by_square), e, 0 * phi)
            whole = pushed * flux + pull * phi
            by_width = (
                by_width + (turned - on_phi) / width + on_e - whole * by_square / each.square / 2
            )
            by_height = by_height + (pushed * flux - pull * phi) / 2 - turned - on_phi
        by_width[:, varied] += (
            2 / width * pairs[0][1][:, varied] * (static @ pairs[1][1][:, varied])
        )
        ends = [by_height[:, harmonic.end == end].sum(axis=1) / self.heights[end] for end in (0, 1)]
        return np.array([by_width.sum(axis=1), *ends]) / each.square[:, 0]
