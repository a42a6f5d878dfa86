"""Search the routes of a filter that was first designed as if there were none.

Routes are found from geometry alone, and only the best are tuned. First comes the cheapest route
for the smallest filter. Safer ways follow: a filter with more to spare, and routes that leave the
filter's own junctions alone.
"""

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import islice
from math import inf

import numpy as np

from ..errors import InputError
from ..geometry import Channel
from ..routing import (
    Approach,
    Conflicts,
    Core,
    Frame,
    Options,
    Placer,
    Route,
    Shapes,
    port_conflicts,
    search_shapes,
)
from ..synthesis import Specification
from ..work import Progress, side_by_side
from .candidate import Candidate, HousingRules
from .choices import Choices
from .finishing import finish
from .formulation import Formulation
from .ladder import Ladder
from .matching import matched
from .part import Part, by_rank
from .settings import SETTINGS
from .trial import site_for, try_candidate

_CAUTIOUS = 30.0
# A filter changed by more than this is tuned only when all else has failed. It is less where zeros
# are requested, since one exchanged pair of like bends loses a zero.
_RISKY, _RISKY_TO_ZEROS = 5.0, 1.5
# The most risk that is worth taking for a route that will miss in any case.
_MILD = 1.9
_MOST_TUNED = 8


@dataclass(frozen=True)
class Routed:
    """How a part was laid along its route.

    ``core`` is the filter before routing, ``frame`` holds the plain bends in its leads, and
    ``half_waves`` the sections that grew by half a wave. For a miss, ``forced`` is the same route
    with port 2 as near to its place as the free lengths can take it, whatever that breaks.
    """

    core: Channel
    frame: Frame
    half_waves: tuple[int, ...]
    forced: Channel | None


@dataclass(frozen=True)
class _Attempt:
    """How the filter's order differs from the best one's, its plain bends, and how to place it."""

    change: int
    counts: tuple[int, ...]
    approach: Approach = Approach()  # noqa: RUF009 (it is frozen)
    most_risk: float = inf


class Router:
    """Routes the parts of a ladder that has been climbed."""

    def __init__(
        self, ladder: Ladder, housing: HousingRules, executor: Executor | None, progress: Progress
    ) -> None:
        self.ladder, self.housing = ladder, housing
        self.executor, self.progress = executor, progress
        self.spec, self.first = ladder.spec, ladder.best
        self.core, self.shapes = cache(self._core), cache(self._shapes)
        self.options = Options(self.spec, site_for(housing, self._with_ends(self.first)))
        self.found: list[tuple[Part, Routed]] = []

    def run(self) -> list[tuple[Part, Routed]]:
        """The finished parts, best first: routes that keep the layout, or else the nearest."""
        site = self.options.site
        headings = (0, 90, 180, 270) if site.heading_deg is None else (site.heading_deg,)
        blocked = all(port_conflicts(site, heading) != Conflicts() for heading in headings)
        routes = islice(
            self._routes(), 0 if blocked else _MOST_TUNED if self.first.meets_mask else 2
        )
        while not self._is_done() and (pair := list(islice(routes, 2))):
            self._tune(pair)
        for route in self._nearest():
            if any(
                part.margin_db >= min(0, self.first.margin_db - 3) and part.feasible
                for part, _ in self.found
            ):
                break
            self._tune([route])
        return sorted(self.found, key=lambda entry: entry[0].rank)

    def _is_done(self) -> bool:
        """Whether a route does all that the filter did unrouted, or the work is used up."""
        kept = [part for part, _ in self.found if part.meets_mask and not part.layout_misses]
        budget = SETTINGS.finding_work * (1 if kept else 2)
        spent = sum(part.work for part, _ in self.found) > budget
        return spent or any(part.rank.shortfalls <= self.first.rank.shortfalls for part in kept)

    def _tune(self, routes: list[tuple[Route, Placer, Part]]) -> None:
        self.progress(
            f"Tuning the route {' and '.join(r.channel.dimensions.turns for r, _, _ in routes)}"
        )
        candidates = [
            replace(
                source.form.candidate,
                angles_deg=route.channel.dimensions.angles_deg,
                steps=len(route.channel.transformer_in) if self.spec.port else None,
                start=route.channel,
                zeros_last=False,
                keeps_strain=placer.nearest,
                sketch=None,
                factor=source.form.factor,
            )
            for route, placer, source in routes
        ]
        run = partial(_finished_route, self.spec, self.housing)
        for part, (route, placer, _) in zip(
            side_by_side(run, candidates, self.executor), routes, strict=True
        ):
            if part:
                forced = placer.forced(route) if part.layout_misses else None
                routed = Routed(placer.core.channel, route.frame, placer.half_waves(route), forced)
                self.found.append((part, routed))

    def _attempts(self) -> list[_Attempt]:
        first = _Attempt(0, self.options.plain_counts)
        last = replace(first, approach=Approach(stretch=4))
        if not self.first.channel.filter_has_one_width:
            return [first, last]
        if not self.spec.order:
            careful = replace(first, approach=Approach(_CAUTIOUS))
            higher = [replace(way, change=change) for change in (2, 4) for way in (first, careful)]
            return [first, careful, *higher, last]
        wary = replace(first, approach=Approach(3.0))
        found = [
            replace(way, most_risk=_RISKY_TO_ZEROS if self.spec.zeros_ghz else _RISKY)
            for way in (first, wary)
        ]
        # Where nothing else fixes the junctions, plain bends may be some of the given order's.
        if self.options.turns_free and not self.spec.follows_prototype(self.spec.order):
            found += [replace(wary, change=-n, counts=(n,)) for n in (2, 4)]
        return [*found, wary, first, last]

    def _routes(self) -> Iterator[tuple[Route, Placer, Part]]:
        """Routes worth tuning, each with other turns than those before it."""
        seen: set[tuple[float, ...]] = set()
        for attempt in self._attempts():
            # A higher order is of use only if some route was found, but fell short.
            if (attempt.change > 0 and not seen) or not (made := self.core(attempt.change)):
                continue
            core, source = made
            placer = Placer(core, site_for(self.housing, core.channel), attempt.approach)
            routes = [
                route
                for route in placer.routes(
                    self.shapes(core), attempt.counts, self.options.plain_deg
                )
                if route.risk < attempt.most_risk
                and route.channel.dimensions.angles_deg not in seen
            ]
            if route := next(
                filter(self._fits, routes), routes[0] if routes and not seen else None
            ):
                angles = route.channel.dimensions.angles_deg
                seen.update((angles, tuple(-angle for angle in angles)))
                yield route, placer, source

    def _fits(self, route: Route) -> bool:
        """Whether the real block can be made, or may be once the route is tuned."""
        try:
            return bool(route.strain_mm) or not self.housing.fit(route.channel)[1]
        except InputError:  # the arcs of an exchanged junction do not fit yet
            return True

    def _nearest(self) -> Iterator[tuple[Route, Placer, Part]]:
        """The route that misses least; failing that, one that changes the filter less."""
        if any(part.meets_mask for part, _ in self.found):
            return
        starts = dict.fromkeys((a.change, a.counts) for a in self._attempts() if a.change <= 0)
        seen = set()
        for caution, any_heading in ((1, False), (_CAUTIOUS, False), (_CAUTIOUS**2, True)):
            placed = []
            for change, counts in starts:
                if made := self.core(change):
                    core, source = made
                    site, shapes = site_for(self.housing, core.channel), self.shapes(core)
                    site = replace(site, heading_deg=None) if any_heading else site
                    placer = Placer(core, site, Approach(caution, nearest=True))
                    mild = shapes.pick(np.flatnonzero(shapes.risk < shapes.risk.min() + _MILD))
                    placed += [
                        (r, placer, source)
                        for r in placer.routes(mild, counts, self.options.plain_deg)
                    ]
            best = min(placed, key=lambda entry: entry[0].cost, default=None)
            if best and best[0].channel not in seen:
                seen.add(best[0].channel)
                yield best

    def _shapes(self, core: Core) -> Shapes:
        self.progress(f"Searching the turns of order {core.dimensions.order}")
        return search_shapes(core, self.options.choices(core), self.options.site)

    def _core(self, change: int) -> tuple[Core, Part] | None:
        """The filter whose order differs from the best one's by this, if it comes near the mask."""
        order, limits = self.first.order + change, self.ladder.choices.limits
        parts = [
            part
            for part in self.ladder.parts.values()
            if part.order == order and (part.meets_mask or not change)
        ]
        if not parts and self.ladder.choices.lowest_order <= order <= SETTINGS.highest_order:
            spec = replace(self.spec, prototype=replace(self.spec.prototype, order=order))
            ladder = Ladder(Choices(spec, limits, routed=True), None)
            parts = ladder.climb((2 * SETTINGS.bettering_work, 0), self.executor, self.progress)
        best = min(parts, key=by_rank, default=None)
        # Tuning it with its plain bends may make up a small miss.
        if best is None or (change and best.margin_db < -SETTINGS.near_db):
            return None
        return Core(self._with_ends(best), self.spec, limits), best

    def _with_ends(self, part: Part) -> Channel:
        """The part's channel, so well matched to its ports that any bends may come between."""
        channel, wanted, candidate = part.channel, self.spec.requirement, part.form.candidate
        if self.spec.port and channel.filter_has_one_width:
            reflection = 10 ** (-wanted.return_loss_db / 20) / 2
            channel = matched(
                channel, self.spec.port, wanted.passband_ghz, reflection, candidate.limits
            )
        return Formulation(self.spec, candidate, None).with_leads(channel)


def _finished_route(
    spec: Specification, housing: HousingRules, candidate: Candidate
) -> Part | None:
    part = try_candidate(spec, housing, candidate)
    return part and finish(housing, part)
