"""Least squares between a milled part's response and the measured series.

The unknowns are the six of ``SYSTEMATIC``, then any single dimensions. Each has a wide Gaussian
prior, so one that the data does not fix keeps a wide interval. Residuals are part noise and part
a smooth misfit. A smooth misfit does not average away, so it is weighted as though each series
held only as many independent points as the filter has sections.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Complex, Real
from ..field import Accuracy
from ..geometry import Channel, least_gap_mm
from ..guide import Walls
from ..response import channel_sensitivity
from ..tolerance.machining import error_sources
from .part import MilledPart, systematic_effects
from .series import Series

# The loss is a multiple of the design's. The last two are ``between_guides``'s shares: 1 on a
# bench, and 0 in a simulation whose ports follow the part.
SYSTEMATIC = OFFSET, WIDTH, RADIUS_SQUARED, LOSS, HEIGHT_STEP, WIDTH_STEP = range(6)
# No error is sought beyond this share of the guide's width.
_LARGEST_SHARE = 0.02
# The loss of a design with no metal is measured against aluminium's.
_ALUMINIUM = Walls(3.5e7)


class PartModel:
    """A channel's response at the measured frequencies, as a function of the unknowns."""

    def __init__(self, channel: Channel, walls: Walls | None, frequencies_ghz: Real) -> None:
        self.channel, self.walls = channel, walls or _ALUMINIUM
        self.frequencies_ghz = frequencies_ghz
        self.effects = systematic_effects(channel)
        sources = error_sources(channel, "independent")
        single = [not name.startswith("width_mm") for name in sources.names]
        self.names = [name for name, kept in zip(sources.names, single, strict=True) if kept]
        self.single_effects = sources.effects[single]
        self.largest_mm = _LARGEST_SHARE * channel.dimensions.width_mm
        gap, radius = least_gap_mm(channel), channel.cutter_radius_mm
        offset, square = min(self.largest_mm, gap / 4), max(gap / 2, 1.1 * radius) ** 2
        self.nominal = np.array([0, 0, radius**2, 1.0 if walls else 0.01, 1, 1])
        self.lower = np.array([-offset, -self.largest_mm, 0, 1e-3, -1, -1])
        self.upper = np.array([offset, self.largest_mm, square, 30, 2, 2])
        self.spread = np.array([offset, self.largest_mm, square / 2, 5, 1, 1])
        # Air and a few kelvin scale every dimension by about this, so no estimate is sharper.
        blur = 1.5e-4 * channel.dimensions.width_mm
        self.sharpest = np.array([blur, blur, 0.01 * square, 0.02])
        # The solver's own error in S; see docs/validation.md.
        self.error = 2e-4 if channel.has_one_width else 7e-4

    def part(self, x: Real, singles: Sequence[int] = ()) -> MilledPart:
        change = x[:2] @ self.effects + x[len(SYSTEMATIC) :] @ self.single_effects[list(singles)]
        metal = replace(
            self.walls, conductivity_s_per_m=self.walls.conductivity_s_per_m / x[LOSS] ** 2
        )
        return MilledPart(self.channel, change, float(x[RADIUS_SQUARED]) ** 0.5, metal)

    def response(self, x: Real, singles: Sequence[int], own: Complex | None = None) -> Complex:
        """S on the bench. ``own`` is the part's own response, if that is already known."""
        part = self.part(x, singles)
        own = part.response(self.frequencies_ghz) if own is None else own
        shares = x[HEIGHT_STEP], x[WIDTH_STEP]
        return part.between_guides(own, self.frequencies_ghz, self.channel, shares)

    def by_systematic(self, x: Real, singles: Sequence[int], own: Complex) -> Complex:
        """Derivatives by differences, since the solver's own leave out the loss and the radius."""
        s, found = self.response(x, singles, own), []
        for i, step in enumerate(self.spread * [0.004, 0.004, 0.04, 0.004, 0.01, 0.01]):
            step = -step if i == RADIUS_SQUARED and x[i] > self.upper[i] / 2 else step
            moved = x + step * np.eye(len(x))[i]
            found.append((self.response(moved, singles, own if i > LOSS else None) - s) / step)
        return np.array(found)

    def by_singles(self, x: Real, singles: Sequence[int], own: Complex) -> Complex:
        """Each single dimension's derivative: the lossless one, scaled by the power kept."""
        near = self.part(x, singles).nearest()
        by = channel_sensitivity(near, self.frequencies_ghz, Accuracy.NORMAL)[1]
        kept = np.sqrt((abs(own) ** 2).sum(axis=(1, 2)) / 2)
        return np.tensordot(self.single_effects, by, 1) * kept[:, None, None]


@dataclass(frozen=True, eq=False)
class Fit:
    """The unknowns ``x``, with the single dimensions ``singles`` free within ``scatter_mm``.

    ``unseen`` is a smooth error in S that the data may hold without its showing as a misfit.
    """

    model: PartModel
    series: tuple[Series, ...]
    x: Real
    singles: tuple[int, ...] = ()
    scatter_mm: float = 0.0
    unseen: float = 0.0

    @cached_property
    def own(self) -> Complex:
        return self.model.part(self.x, self.singles).response(self.model.frequencies_ghz)

    @cached_property
    def s(self) -> Complex:
        return self.model.response(self.x, self.singles, self.own)

    def at(self, series: Series, s: Complex) -> Complex:
        """One series' term and frequencies, from an array (..., frequencies, 2, 2)."""
        where = np.searchsorted(self.model.frequencies_ghz, series.frequencies_ghz)
        return s[..., where, series.term[0], series.term[1]]

    @cached_property
    def residuals(self) -> list[Real]:
        return [each.residual(self.at(each, self.s)) for each in self.series]

    @cached_property
    def misfit(self) -> float:
        """The r.m.s. of what neighbouring residuals share, which noise does not cause."""
        products = np.concatenate([(r[:, 1:] * r[:, :-1]).sum(axis=0) for r in self.residuals])
        return float(np.sqrt(max(products.sum(), 0.0) / max(len(products), 1)))

    @cached_property
    def noises(self) -> list[float]:
        """Each series' scatter in one real number, from the fourth differences of its residuals.

        Those pass noise with 70 times its variance, and little of a ripple.
        """
        found = []
        for each, residual in zip(self.series, self.residuals, strict=True):
            rough = np.hstack([np.diff(part, 4) for part in each.segments(residual)]) / 70**0.5
            found.append(float(np.sqrt(np.mean((rough if rough.size else residual) ** 2))))
        return found

    @cached_property
    def deviations(self) -> list[float]:
        """What each series' residuals are divided by."""
        smooth = max(self.misfit, self.model.error, self.unseen)
        sections = len(self.model.channel.sections)
        return [
            float(np.hypot(noise, smooth * max(1.0, r.shape[1] / sections) ** 0.5))
            for noise, r in zip(self.noises, self.residuals, strict=True)
        ]

    @property
    def prior(self) -> tuple[Real, Real]:
        """Each unknown's mean and standard deviation before the measurement."""
        singles = np.ones(len(self.singles))
        means = np.r_[self.model.nominal, 0 * singles]
        return means, np.r_[self.model.spread, self.scatter_mm * singles]

    @cached_property
    def by_singles(self) -> Complex:
        return self.model.by_singles(self.x, self.singles, self.own)

    @cached_property
    def by_unknowns(self) -> Complex:
        by = self.model.by_systematic(self.x, self.singles, self.own)
        return np.concatenate([by, self.by_singles[list(self.singles)]]) if self.singles else by

    def weighted(self, deviations: list[float]) -> Real:
        """Every residual over its deviation, and then the priors'."""
        mean, spread = self.prior
        parts = [r.ravel() / size for r, size in zip(self.residuals, deviations, strict=True)]
        return np.concatenate([*parts, (self.x - mean) / spread])

    def data_jacobian(self, by: Complex, deviations: list[float]) -> Real:
        """The Jacobian of the data's weighted residuals, from derivatives of S."""
        return np.vstack(
            [
                each.jacobian(self.at(each, self.s), self.at(each, by)) / size
                for each, size in zip(self.series, deviations, strict=True)
            ]
        )

    def jacobian(self, deviations: list[float]) -> Real:
        """The Jacobian of the weighted residuals, the priors' included, in the unknowns."""
        return np.vstack(
            [self.data_jacobian(self.by_unknowns, deviations), np.diag(1 / self.prior[1])]
        )

    @cached_property
    def covariance(self) -> Real:
        spread = self.prior[1]
        scaled = self.jacobian(self.deviations) * spread
        return np.linalg.inv(scaled.T @ scaled) * np.outer(spread, spread)

    @property
    def fixed_unknowns(self) -> float:
        """How many of the unknowns the data has fixed, rather than their priors."""
        return float(np.sum(1 - self.covariance.diagonal() / self.prior[1] ** 2))

    def step(self, deviations: list[float]) -> tuple[Real, float]:
        """The Gauss–Newton step within the bounds, and the fall in χ² that it promises."""
        from scipy.optimize import lsq_linear

        spread, far = self.prior[1], np.full(len(self.singles), 3 * self.model.largest_mm)
        lower, upper = np.r_[self.model.lower, -far], np.r_[self.model.upper, far]
        residual = self.weighted(deviations)
        q, r = np.linalg.qr(self.jacobian(deviations) * spread)
        bounds = (lower - self.x) / spread, (upper - self.x) / spread
        found = lsq_linear(r, -q.T @ residual, bounds, method="bvls")
        step = np.clip(self.x + found.x * spread, lower, upper) - self.x
        return step, float(np.sum((q.T @ residual) ** 2) - 2 * found.cost)

    def solved(self, most_steps: int = 12) -> "Fit":
        """Step until χ² has less than 0.1 to fall, weighting afresh each time."""
        fit = self
        for _ in range(most_steps):
            deviations = fit.deviations
            step, promised = fit.step(deviations)
            if promised < 0.1:
                break
            before = np.sum(fit.weighted(deviations) ** 2)
            trials = (replace(fit, x=fit.x + step / 3**n) for n in range(3))
            better = next((t for t in trials if np.sum(t.weighted(deviations) ** 2) < before), None)
            if better is None:
                break
            fit = better
        return fit
