"""Put shapes of the filter on the site, with the fewest plain bends in its leads.

A frame is the plain bends before and after the filter. Its free lengths are the two leads and the
run behind each plain bend. For each frame, shapes with the right heading are tried with sampled
lengths, two of which are solved for port 2's position. The best then have their lengths set exactly
by a linear programme. Frames with more bends are tried only while they could still be cheaper.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np

from ..arrays import Real
from ..geometry import Channel, in_plan
from .boxes import lay_out
from .clearances import Clearances
from .junctions import Core
from .layout import LinearLayout
from .shapes import Shapes
from .site import Site, heading_error_deg

_PLAIN_BEND = 1.5
_SIZE, _RUN, _TURNED, _STRAIN, _PREFERRED = 1.0, 0.5, 0.3, 1.5, 0.15
# For each radian of strain that the optimiser cannot be expected to mend, or will not be asked to.
_BEYOND, _MISSED = 20.0, 1.0
# The optimiser can move the far end of a filter of order N by about this × √N radians of guide.
_GIVE = 0.35
# The core is already as short as can be, so it is this much harder to squeeze than to skew.
_SQUEEZE = 4.0
# The risk of a run of no length behind a plain bend.
_CROWDED = 2.0
_SAMPLES, _SOLVED, _KEPT = 4000, 20, 12


@dataclass(frozen=True)
class Frame:
    """The signed angles of the plain bends before the filter, and after it."""

    before_deg: tuple[float, ...]
    after_deg: tuple[float, ...]

    @property
    def count(self) -> int:
        return len(self.before_deg) + len(self.after_deg)


@dataclass(frozen=True)
class Route:
    """A channel placed but not yet tuned. ``strain_mm`` is what it still misses the site by."""

    channel: Channel
    frame: Frame
    risk: float
    strain_mm: float
    cost: float


@dataclass(frozen=True)
class Approach:
    """``caution`` multiplies the cost of changing the core, and ``stretch`` the strain allowed.

    ``nearest`` is for when no route is to be had: strain is then left as it is, at a price.
    """

    caution: float = 1.0
    stretch: float = 1.0
    nearest: bool = False


class Placer:
    """Places one core on the site."""

    def __init__(self, core: Core, site: Site, approach: Approach) -> None:
        self.core, self.site = core, site
        self.caution, self.nearest = approach.caution, approach.nearest
        channel, wall = core.channel, core.limits.min_wall_mm
        self.plan = in_plan(channel)
        self.leads = len(channel.transformer_in) + 1, len(channel.transformer_out) + 1
        self.clearances = Clearances(site, wall, self.leads)
        self.least_lead_mm = max(
            2 * core.radius_mm + wall, site.least_margin_mm + 0.01, core.spec.min_lead_mm
        )
        self.give_mm = approach.stretch * _GIVE * core.dimensions.order**0.5 * core.radian_mm
        path = sum(self.plan.lengths_mm) + sum(self.plan.heights_mm) / 2
        self.scale_mm = max(path, sum(map(abs, site.position_mm or ())))

    def routes(
        self, shapes: Shapes, counts: tuple[int, ...], plain_deg: tuple[float, ...]
    ) -> list[Route]:
        """The cheapest routes with any of ``counts`` plain bends of these angles."""
        found: list[Route] = []
        for count in counts:
            floor = _PLAIN_BEND * count + 0.5 * _SIZE
            if len(found) >= 3 and found[2].cost < floor:
                break
            frames = list(self._frames(shapes, count, plain_deg))
            samples = max(40, _SAMPLES // max(1, len(frames)))
            tried = [row for frame in frames for row in self._sampled(*frame, samples)]
            for _, frame, shape, lengths in sorted(tried, key=lambda row: row[0])[:_SOLVED]:
                found += self._solved(frame, shape, lengths)
            found.sort(key=lambda route: round(route.cost, 6))
        return found[:_KEPT]

    def forced(self, route: Route) -> Channel:
        """The route with port 2 as near to its place as can be, whatever else that breaks."""
        free = self._free(route.frame)
        least = np.full(len(free), self.least_lead_mm)
        return LinearLayout(route.channel, self.clearances, free).slid(least, least, firm=True)

    def half_waves(self, route: Route) -> tuple[int, ...]:
        """The sections of the route that are half a wave longer than the core's."""
        first, own = len(route.frame.before_deg) + 1, self.core.dimensions.lengths_mm[1:-1]
        growth = np.subtract(route.channel.dimensions.lengths_mm[first : first + len(own)], own)
        grown = (growth > 2.8 * self.core.radian_mm) & (not self.core.coupled_bends)
        return tuple((first + np.flatnonzero(grown)).tolist())

    def _free(self, frame: Frame) -> list[int]:
        """The pieces whose lengths are free: a lead, the runs of the plain bends, a lead."""
        (first, last), count = self.leads, len(self.plan.lengths_mm) + frame.count
        before = range(first, first + len(frame.before_deg))
        return [0, *before, *range(count - last - len(frame.after_deg), count - last), count - 1]

    def _frames(
        self, shapes: Shapes, count: int, plain_deg: tuple[float, ...]
    ) -> Iterator[tuple[Frame, Shapes]]:
        """Each frame, with the shapes that give it the right heading. One bend may be oblique."""
        headings, wanted = shapes.angles_deg.sum(axis=1), self.site.heading_deg
        order = (
            np.argsort(shapes.risk.round(6), kind="stable") if count else np.arange(len(headings))
        )
        for angles in product(plain_deg, repeat=count):
            if sum(abs(angle) not in (0, abs(plain_deg[0])) for angle in angles) > 1:
                continue
            rows = order
            if wanted is not None:
                rows = order[heading_error_deg(headings[order] + sum(angles), wanted) < 1e-6]
            if len(rows):
                chosen = shapes.pick(rows[: 2000 // 6**count + 2])
                yield from ((Frame(angles[:k], angles[k:]), chosen) for k in range(count + 1))

    def _chains(self, frame: Frame, shapes: Shapes) -> tuple[Real, Real, Real, list[int]]:
        """Heights, lengths and angles from port to port, and which lengths are free."""
        plan, (first, last), rows = self.plan, self.leads, len(shapes.risk)
        before, after = len(frame.before_deg), len(frame.after_deg)
        repeats = np.ones(len(plan.heights_mm), int)
        repeats[[first - 1, -last]] += before, after
        heights = np.repeat(plan.heights_mm, repeats)
        lengths = np.tile(np.repeat(plan.lengths_mm, repeats), (rows, 1))
        start, stop = first + before, len(heights) - last - after
        lengths[:, start:stop] = shapes.lengths_mm[:, 1:-1]
        free = self._free(frame)
        runs = free[1:-1]
        # A run as long as it is high lets the bend's evanescent modes die away.
        lengths[:, runs] = np.maximum(heights[runs], self.least_lead_mm)
        outside = (0.0,) * (first - 1) + frame.before_deg, frame.after_deg + (0.0,) * (last - 1)
        head, tail = (np.tile(angles, (rows, 1)) for angles in outside)
        angles = np.hstack([head, shapes.angles_deg, tail])
        return heights[None], lengths, angles, free

    def _sampled(
        self, frame: Frame, shapes: Shapes, samples: int
    ) -> list[tuple[float, Frame, Shapes, Real]]:
        """The most promising few shapes for a frame: each one's cost, and lengths to start from."""
        site, count = self.site, len(shapes.risk)
        rows = np.tile(np.arange(count), max(2, min(40, samples // count)))
        heights, lengths, angles, free = self._chains(frame, shapes.pick(rows))
        random = np.random.default_rng(0)
        sizes = [*(site.position_mm or ()), *(v for box in site.keep_outs_mm for v in box)]
        low = 0.5 * self.core.radian_mm
        high = 1.5 * max([self.scale_mm, *(min(abs(v), 20 * self.scale_mm) for v in sizes)])
        extra = low * (high / low) ** random.random((len(rows), len(free)))
        extra *= (random.random(extra.shape) < 0.5) & (np.arange(len(rows)) >= count)[:, None]
        if site.position_mm:
            boxes, ends = lay_out(heights, lengths, angles)
            ways = boxes.direction[:, free]
            pairs = np.array(list(combinations(range(len(free)), 2)))
            pair = pairs[random.integers(len(pairs), size=len(rows))]
            two = np.take_along_axis(ways, pair, axis=1)
            off = complex(*site.position_mm) - ends - (extra * ways).sum(axis=1)
            inverse = np.linalg.pinv(np.stack([two.real, two.imag], axis=1), rcond=1e-9)
            change = np.einsum("rij,jr->ri", inverse, [off.real, off.imag])
            extra[np.arange(len(rows))[:, None], pair] += change
        lengths[:, free] = np.maximum(lengths[:, free] + extra, self.least_lead_mm)
        known = range(self.leads[0] + len(frame.before_deg), free[-1 - len(frame.after_deg)])
        every = self.clearances.of(heights, lengths, angles, known)
        strain, unmet = np.zeros((2, len(rows)))
        for gaps in every:
            if gaps.preferred:
                unmet += gaps.shortfall_mm
            else:  # the linear programme will take up much of all but the sideways error
                strain += gaps.shortfall_mm * (1 if gaps.name == "sideways" else 0.5)
        cost = self._cost(heights, lengths, angles, free, shapes.risk[rows], strain, unmet)
        order = np.argsort(cost.round(6), kind="stable")
        firsts = np.sort(np.unique(rows[order], return_index=True)[1])
        chosen = order[firsts[: 3 if frame.count > 1 else _SOLVED]]
        return [(round(cost[i], 6), frame, shapes.pick(rows[[i]]), lengths[i]) for i in chosen]

    def _solved(self, frame: Frame, shape: Shapes, start_mm: Real) -> list[Route]:
        """The route with its best free lengths, unless it runs into itself or falls far short."""
        heights, usual, angles, free = self._chains(frame, shape)
        channel = self._channel(frame, heights[0], start_mm, angles[0])
        least = np.maximum(self.least_lead_mm, 0.5 * usual[0, free])
        least[[0, -1]] = self.least_lead_mm
        for _ in range(2):
            channel = LinearLayout(channel, self.clearances, free).slid(least, usual[0, free])
        layout = LinearLayout(channel, self.clearances, [])
        missed, unmet = layout.shortfalls_mm(), layout.shortfalls_mm(preferred=True)
        if "walls" in missed and (shape.risk[0] or frame.count):
            return []
        missed.pop("walls", None)
        lengths, strain = np.array([in_plan(channel).lengths_mm]), sum(missed.values())
        gives = ("sideways", "along") if self.nearest else ("sideways",)
        felt = sum(value * (1 if name in gives else _SQUEEZE) for name, value in missed.items())
        if felt > self.give_mm and not self.nearest:
            return []
        crowded = np.maximum(1 - lengths[0, free[1:-1]] / usual[0, free[1:-1]], 0).sum()
        risk, preferred = shape.risk + _CROWDED * crowded, np.array([sum(unmet.values())])
        cost = self._cost(heights, lengths, angles, free, risk, np.array([felt]), preferred)
        return [Route(channel, frame, float(risk[0]), strain, float(cost[0]))]

    def _cost(
        self,
        heights: Real,
        lengths: Real,
        angles: Real,
        free: list[int],
        risk: Real,
        strain_mm: Real,
        unmet_mm: Real,
    ) -> Real:
        radian, site = self.core.radian_mm, self.site
        size = _SIZE * lay_out(heights, lengths, angles)[0].extents().sum(axis=1)
        size += _RUN * lengths[:, free].sum(axis=1)
        cost = _PLAIN_BEND * (len(free) - 2) + size / self.scale_mm + _PREFERRED * unmet_mm / radian
        cost += self.caution * risk
        if self.nearest:
            cost += _MISSED * strain_mm / radian
        else:
            beyond = _BEYOND * np.maximum(strain_mm - self.give_mm, 0) / radian
            cost += self.caution * (_STRAIN * np.minimum(strain_mm / self.give_mm, 1) + beyond)
        if site.heading_deg is None and site.position_mm is None:
            cost += _TURNED * heading_error_deg(angles.sum(axis=1), 0) / 90
        return cost

    def _channel(self, frame: Frame, heights: Real, lengths: Real, angles: Real) -> Channel:
        core, (first, last) = self.core, self.leads
        body = slice(first - 1, len(heights) - last + 1)
        turns = angles[body.start : body.stop - 1].tolist()
        own = turns[len(frame.before_deg) : len(turns) - len(frame.after_deg)]
        before, after = (
            [(core.plain_flat_mm(core.dimensions.heights_mm[end], abs(a)),) * 2 for a in plain]
            for end, plain in ((0, frame.before_deg), (-1, frame.after_deg))
        )
        inner = [core.exchange(i, abs(angle)).flats_mm for i, angle in enumerate(own)]
        flats_in, flats_out = zip(*before, *inner, *after, strict=True)
        widths = core.dimensions.widths_mm
        dimensions = replace(
            core.dimensions,
            widths_mm=widths and (*widths[:1] * len(before), *widths, *widths[-1:] * len(after)),
            heights_mm=tuple(heights[body].tolist()),
            lengths_mm=tuple(lengths[body].tolist()),
            flats_in_mm=flats_in,
            flats_out_mm=flats_out,
            angles_deg=tuple(turns),
        )
        channel = core.channel
        entry, leave = (
            (*sections[:-1], replace(sections[-1], length_mm=float(lead))) if sections else ()
            for sections, lead in (
                (channel.transformer_in, lengths[0]),
                (channel.transformer_out, lengths[-1]),
            )
        )
        return Channel.of(dimensions, core.radius_mm, entry, leave)
