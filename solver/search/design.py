"""From a specification to the best finished part that the search finds."""

from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from operator import call

from threadpoolctl import threadpool_limits

from ..errors import InputError
from ..geometry import Section
from ..synthesis import Specification
from ..tolerance import YieldStudy, estimate_yield, study_parts
from ..work import Progress, side_by_side
from .candidate import HousingRules
from .finishing import finish, retuned
from .part import Part, by_rank
from .routes import Routed, Router
from .searching import Search, best_of
from .settings import SETTINGS

_MOST_ALTERNATIVES = 2


@dataclass(frozen=True)
class Outcome:
    """The best part, other finished parts, and its yield on parts that the search never saw.

    ``least_gap_mm`` is the finest that was tried. ``with_usual_limits`` is the best trial with the
    usual cutter and wall, if finer ones were taken, and ``unrouted`` the best before any route.
    """

    part: Part
    alternatives: tuple[Part, ...]
    study: YieldStudy
    least_gap_mm: float
    routed: Routed | None = None
    with_usual_limits: Part | None = None
    unrouted: Part | None = None


def design_part(
    spec: Specification,
    housing: HousingRules,
    executor: Executor | None = None,
    progress: Progress = lambda message: None,
) -> Outcome:
    """The smallest part found that does all that the spec asks, or else the nearest to it."""
    with threadpool_limits(1):
        routed = housing.site(spec.port or Section(spec.widest_mm, spec.widest_mm / 2, 0)).is_routed
        ladders = Search(None if routed else housing, executor, progress).ladders(
            spec.above_cutoff()
        )
        ladder, route = best_of(ladders), None
        trials = sorted(ladder.parts.values(), key=by_rank)
        if routed and (found := Router(ladder, housing, executor, progress).run()):
            parts, route = [part for part, _ in found], found[0][1]
        else:
            parts = _finished(trials, housing, executor, progress)
        best, study = _studied(parts[0], housing, executor, progress)
        usual = (
            None
            if ladder.choices.limits == ladders[0].choices.limits
            else min(ladders[0].parts.values(), key=by_rank, default=None)
        )
        others = [p for p in parts[1:] if p.meets_mask and not (p.layout_misses or p.strain_mm)]
        return Outcome(
            best,
            tuple(others),
            study,
            min(each.choices.limits.min_gap_mm for each in ladders),
            route,
            usual,
            trials[0] if route else None,
        )


def _finished(
    trials: list[Part], housing: HousingRules, executor: Executor | None, progress: Progress
) -> list[Part]:
    """The best trial finished, and the others that trade its size against its yield; best first."""
    progress("Judging the best parts on the fine model")
    best = trials[0]
    jobs = [partial(finish, housing, best)]
    # Each part that is judged in every mode takes about as long as the search.
    te10_only = all(band.modes == "TE10" for band in best.form.spec.judged_by.stopbands)
    jobs += [
        partial(finish, housing, part, polish=False) for part in _trade_offs(trials) if te10_only
    ]
    if (
        best.meets_mask
        and best.is_quick_to_tune
        and te10_only
        and best.forecast.overrun > 0.8
        and not any(p.size < best.size and p.meets_mask for p in trials)
    ):
        jobs.append(partial(retuned, housing, best, 0.5, polish=False))
    parts = [part for part in side_by_side(call, jobs, executor) if part]
    # Should the fine model find the best one wanting, those next in rank are polished too.
    for trial in trials[1:4]:
        near = trial.margin_db > -SETTINGS.near_db
        if not parts or (
            near and trial.rank.shortfalls < min(part.rank.shortfalls for part in parts)
        ):
            parts += filter(None, [finish(housing, trial)])
    if not parts:
        raise InputError(
            f'With turns "{trials[0].channel.dimensions.turns}" the channel runs into itself. '
            "Choose other turns."
        )
    return sorted(parts, key=by_rank)


def _trade_offs(trials: list[Part]) -> list[Part]:
    """The best part that meets the mask at each other order, the nearest orders first."""
    best: dict[int, Part] = {}
    for part in trials:
        if part.meets_mask and not part.strain_mm:
            best.setdefault(part.order, part)
    best.pop(trials[0].order, None)
    return sorted(best.values(), key=lambda p: abs(p.order - trials[0].order))[:_MOST_ALTERNATIVES]


def _studied(
    part: Part, housing: HousingRules, executor: Executor | None, progress: Progress
) -> tuple[Part, YieldStudy]:
    """The part and its yield study. If the forecast was too hopeful, the part is tuned again."""
    spec = part.form.spec
    study = partial(
        estimate_yield,
        requirement=spec.judged_by,
        tolerance_mm=spec.tolerance_mm,
        samples=study_parts(spec.target_yield, part.margin_db),
        model=spec.error_model,
        walls=spec.walls,
        executor=executor,
        progress=progress,
    )
    found = study(part.channel)
    worth = part.is_quick_to_tune or spec.target_yield is not None
    if worth and spec.tolerance_mm and part.meets_yield and found.share < spec.wanted_yield:
        progress("Tuning for more yield")
        again = retuned(housing, part, 1.15 * max(1, 1 / part.forecast.overrun))
        if again and again.rank.shortfalls <= part.rank.shortfalls:
            second = study(again.channel)
            return (again, second) if second.share > found.share else (part, found)
    return part, found
