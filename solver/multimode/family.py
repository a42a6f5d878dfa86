"""A chain solved for several harmonics across the width, at every frequency of a sweep.

Well below the chain's first resonance its response is smooth in β², so a harmonic that stays there
is interpolated from a few Chebyshev nodes. That is nearly all of them.
"""

from dataclasses import dataclass
from functools import cached_property
from math import acosh, ceil, log, pi

import numpy as np
from numpy.polynomial import chebyshev

from ..arrays import Complex, Real
from ..field.patches import Numbers
from ..transformer.modes import Mask
from .chain import FamilyChain, Medium

# The field with E along the width has no resonance below this share of the tallest guide's (π/b)².
_FIRST_CLAMPED = 0.8
_MOST_NODES = 9
_INTERPOLATED_TO = 1e-5


@dataclass(frozen=True)
class Solution:
    """The result of ``FamilyChain.solve``. With ``weights``, the ``fields`` are at the nodes."""

    green: Complex
    fields: Complex
    weights: Numbers | None = None

    def field(self, flux: Complex) -> Complex:
        """The field (unknowns, frequencies·columns) for fluxes (frequencies, modes, columns)."""
        count = self.fields.shape[1]
        if self.weights is None:
            return (self.fields @ flux).swapaxes(0, 1).reshape(count, -1)
        spread = self.weights.T[:, None, :, None] * flux.swapaxes(0, 1)
        stacked = self.fields.swapaxes(0, 1).reshape(count, -1)
        return stacked @ spread.reshape(stacked.shape[1], -1)


class Family:
    """``driven`` is (harmonics, 2, modes), and ``spans`` (harmonics, 2) bounds each one's β².

    A harmonic that is ``exact`` is never interpolated.
    """

    def __init__(self, chain: FamilyChain, driven: Mask, spans: Real, exact: Mask) -> None:
        self.chain, self.driven = chain, driven
        first = chain.clamped * _FIRST_CLAMPED * (pi / max(chain.dimensions.heights_mm)) ** 2
        self.middles, self.halves = spans.mean(axis=1), np.ptp(spans, axis=1) / 2
        # A resonance that lies this many half-spans from the middle fixes the rate of convergence.
        rates = [acosh(max(x, 1 + 1e-9)) for x in (first - self.middles) / self.halves]
        counts = np.array([max(3, ceil(-log(_INTERPOLATED_TO) / rate)) for rate in rates])
        self.counts = np.where(exact | (counts > _MOST_NODES), 0, counts)

    def solve(self, media: dict[int, Medium], *, with_fields: bool) -> dict[int, Solution]:
        """Each of these harmonics in its own batch of media."""
        found, direct = {}, [h for h in media if not self.counts[h]]
        if direct:
            columns = (
                [getattr(media[h], key) for h in direct] for key in ("square", "slope", "value")
            )
            square, slope, value = map(np.concatenate, columns)
            driven = np.repeat(self.driven[direct], len(square) // len(direct), axis=0)
            medium = Medium(square, slope, value, media[direct[0]].mean)
            solved = self.chain.solve(medium, driven, with_fields=with_fields)
            greens, fields = (np.split(each, len(direct)) for each in solved)
            found = dict(zip(direct, map(Solution, greens, fields), strict=True))
        for h in media.keys() - direct:
            green, nodal_fields, to_nodes = self._at_nodes[h]
            place = (media[h].square - self.middles[h]) / self.halves[h]
            weights = chebyshev.chebvander(place, len(green) - 1) @ to_nodes
            found[h] = Solution(np.tensordot(weights, green, 1), nodal_fields, weights)
        return found

    @cached_property
    def _at_nodes(self) -> dict[int, tuple[Numbers, Numbers, Numbers]]:
        smooth = np.flatnonzero(self.counts).tolist()
        nodes = [chebyshev.chebpts1(self.counts[h]) for h in smooth]
        squares = [self.middles[h] + self.halves[h] * x for h, x in zip(smooth, nodes, strict=True)]
        driven = np.repeat(self.driven, self.counts, axis=0)
        solved = self.chain.solve(
            Medium.lossless(np.concatenate(squares)), driven, with_fields=True
        )
        greens, fields = (np.split(each, np.cumsum(self.counts[smooth])[:-1]) for each in solved)
        to_nodes = [np.linalg.inv(chebyshev.chebvander(x, len(x) - 1)) for x in nodes]
        return dict(zip(smooth, zip(greens, fields, to_nodes, strict=True), strict=True))
