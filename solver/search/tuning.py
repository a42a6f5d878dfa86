"""Run the optimiser on one channel, without letting a resonance slip between its samples."""

from dataclasses import dataclass
from functools import cache
from itertools import repeat
from math import inf, pi

import numpy as np

from ..field import Accuracy
from ..geometry import Channel, in_plan
from ..geometry.checks import reaches
from ..guide import phase_constant
from ..optimise import Point, Problem, Samples, minimise
from ..optimise.constraints import alone, filtering_runs
from ..requirement import NEPER_DB, Requirement
from ..response import survey
from .formulation import Formulation
from .settings import SETTINGS


@dataclass(frozen=True)
class Tuned:
    """The best channel seen, its problem and its point there, its least margin, and the work.

    It has ``converged`` if the optimiser stopped before its evaluations were used up.
    """

    channel: Channel
    problem: Problem
    point: Point
    margin_db: float
    work: float
    converged: bool

    def holds(self, name: str, within: float = 0.0) -> bool:
        """Whether the constraint of this name holds, if there is one."""
        return name not in self.point.groups or self.point.groups[name].least >= -within


def tune(
    form: Formulation,
    channel: Channel,
    evaluations: int,
    accuracy: Accuracy | None = Accuracy.DRAFT,
    samples: Samples | None = None,
    *,
    whole: bool = True,
    warm: bool = False,
) -> Tuned:
    """The channel after the optimiser. Unless ``whole``, it stops as soon as the mask is met.

    An optimiser that sees only samples will gladly slip a resonance between them. So the result is
    swept densely, and if it has a spike the search goes back to its last design without one, and
    on from there with more samples and a dense sweep before each step is taken.
    """
    wanted = form.wanted
    cost = evaluation_cost(channel, wanted) if accuracy else len(channel.sections)
    runs = max(1, len(filtering_runs(channel)))
    evaluations = min(evaluations, max(4, int(runs * SETTINGS.tuning_work / cost)))
    problem = form.problem(channel, samples or Samples.of(channel, wanted), accuracy, whole=whole)
    v, aim_db = problem.variables, form.spec.margin_db + form.spare_db
    path, used = minimise(
        problem.evaluate, v.start, v.lower, v.upper, evaluations, until_met=not whole, warm=warm
    )

    @cache
    def spike_db(x: bytes) -> float:
        here = v.at(np.frombuffer(x))[0]
        if of_runs := form.wanted_of_runs:
            runs = [alone(here, run) for run in filtering_runs(here)]
            grids = (Samples.of(run, of_runs, density=2) for run in runs)
            return min(map(_hidden_margin_db, runs, repeat(of_runs), grids, repeat(Accuracy.DRAFT)))
        if accuracy is None or not here.filter_has_one_width:
            return inf
        return _hidden_margin_db(here, wanted, problem.samples, accuracy)

    def margin_db(point: Point) -> float:
        masks = (rows for name, rows in point.groups.items() if name in ("mask", "runs"))
        return aim_db + NEPER_DB * min(
            float((m.values * np.asarray(m.nepers)).min()) for m in masks
        )

    def clearance_db(point: Point) -> float:
        return spike_db(point.x.tobytes()) - min(aim_db, margin_db(point))

    best, converged = path[-1], used < evaluations
    # In a cascade the other runs add to the rejection at a spike of one.
    clear_db = 0.0 if form.wanted_of_runs else SETTINGS.spike_db
    if margin_db(best) > -SETTINGS.far_db and clearance_db(best) < clear_db:
        # A start that is nearer than that to a spike may stay so, while it still meets the mask.
        least = min(clear_db, max(0.0, clearance_db(path[0]) - 1))
        earlier = [*path[:: -max(1, len(path) // 5)], path[0]]
        if clean := next((point for point in earlier if clearance_db(point) >= least), None):
            resampled = samples is None and not form.wanted_of_runs
            if resampled:
                denser = Samples.of(channel, wanted, density=3)
                problem = form.problem(v.at(clean.x)[0], denser, accuracy, whole=whole)
                v = problem.variables
                spike_db.cache_clear()
            path, more = minimise(
                problem.evaluate,
                v.start if resampled else clean.x,
                v.lower,
                v.upper,
                (evaluations + 1) // 2,
                until_met=not whole,
                veto=lambda point: clearance_db(point) < least,
            )
            best, used = path[-1], used + 2 * more
    margin = margin_db(best)
    if margin > -SETTINGS.far_db:
        margin = min(margin, spike_db(best.x.tobytes()))
    return Tuned(v.at(best.x)[0], problem, best, margin, (used + 3) * cost, converged)


def within_limits(form: Formulation, channel: Channel) -> Channel:
    """A channel nearby that keeps the machining limits, whatever that does to its response.

    Far from the mask, the optimiser may gain more by breaking a limit than that costs it.
    """
    tuning = form.problem(channel, Samples.of(channel, form.wanted), Accuracy.DRAFT, whole=False)
    v, named = tuning.variables, tuning.constraints
    shape = {name: each for name, each in named.items() if name in ("milling", "layout")}
    problem = Problem(v, tuning.samples, [], shape, Accuracy.DRAFT)
    path, _ = minimise(problem.evaluate, v.start, v.lower, v.upper, SETTINGS.later_evaluations)
    return v.at(path[-1].x)[0]


def evaluation_cost(channel: Channel, wanted: Requirement) -> float:
    """About the milliseconds that one step of the optimiser takes on an ordinary core."""
    if not channel.filter_has_one_width:
        samples = len(Samples.of(channel, wanted).frequencies_ghz)
        return (4.0 * len(channel.joints) + 10.0 * len(channel.runs)) * (1 + samples / 60)
    d = channel.run(channel.planar)
    steps = sum(stepped for _, _, stepped in reaches(d, 0.0))
    halved = d.heights_mm == d.heights_mm[::-1]
    beta = float(phase_constant(wanted.span_ghz[1], d.width_mm))
    overmoded = max(1.0, beta * max(d.heights_mm) / pi) ** 2
    ends = 3 * (in_plan(channel).order - d.order)
    return (
        (4 + d.order + 0.04 * d.order**2 + 2.5 * steps + ends) * (1 if halved else 2.2) * overmoded
    )


def _hidden_margin_db(
    channel: Channel, wanted: Requirement, samples: Samples, accuracy: Accuracy
) -> float:
    """The least margin where a dense sweep stands 3 dB above the samples to each side."""
    limits = [limit for limit in wanted.limits if limit.quantity == "rejection"]
    if not limits:
        return inf
    planar = Channel.of(channel.run(channel.planar), channel.cutter_radius_mm)
    frequencies, s = survey(planar, limits, None, accuracy)
    sampled, least = np.unique(samples.frequencies_ghz), inf
    after = np.clip(np.searchsorted(sampled, frequencies), 1, len(sampled) - 1)
    for limit in limits:
        margins = limit.margin_db(limit.values_db(s))
        at_samples = np.interp(sampled, frequencies, margins)
        hidden = margins < np.minimum(at_samples[after - 1], at_samples[after]) - 3
        inside = (frequencies >= limit.band_ghz[0]) & (frequencies <= limit.band_ghz[1])
        least = min(least, float(margins[hidden & inside].min(initial=inf)))
    return least
