"""The multipactor threshold, by tracking electrons at rising powers and then bisecting."""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil, log, log10, sqrt

import numpy as np
from threadpoolctl import threadpool_limits

from ..errors import InputError
from ..geometry import Channel, Point, placements
from ..work import Progress
from .driven import DrivenRun, driven_runs
from .emission import SILVER, EmissionCurve, speed
from .handling import Gap, check_propagates, gaps_along
from .raster import Raster
from .swarm import Chamber, Electrons

_CLIMBS = 10
_BISECTIONS = 3
# A run lasts this many crossings of the likeliest gap, at a typical speed.
_CROSSINGS = 14
_MOST_STEPS = 12_000
# A population that has changed by this many powers of ten has given its answer.
_DECIDED = 3.0
_IMPACTS_KEPT = 400


@dataclass(frozen=True)
class Growth:
    """One run: log₁₀ of the population at equal times up to ``duration_ns``, from 0 at the start.

    ``rate_per_ns`` is the slope of its natural logarithm, after the first third.
    """

    power_w: float
    rate_per_ns: float
    duration_ns: float
    decades: tuple[float, ...]


@dataclass(frozen=True)
class Multipactor:
    """An estimate, not a qualification. Runs are in order of power.

    ``threshold_w`` is None if nothing grew up to the last run's power. ``impacts_mm`` shows where
    the discharge lives just above the threshold, and ``section`` is the nearest to most of them.
    """

    frequency_ghz: float
    threshold_w: float | None
    plate_bound: Gap
    runs: tuple[Growth, ...]
    section: int | None
    impacts_mm: tuple[Point, ...]
    emission: EmissionCurve
    electrons: int
    seed: int


@dataclass(frozen=True)
class _Run:
    growth: Growth
    survivors: Electrons
    impacts: list[complex]


def track_multipactor(
    channel: Channel,
    frequency_ghz: float,
    emission: EmissionCurve = SILVER,
    *,
    seed: int = 0,
    electrons: int = 1500,
    progress: Progress = lambda message: None,
) -> Multipactor:
    """Double the power from the parallel-plate bound until electrons multiply, then bisect.

    In a filter of several widths, they are tracked in the run that has the least bound.
    """
    check_propagates(channel, frequency_ghz)
    if not 100 <= electrons <= 1_000_000 or seed < 0:
        raise InputError(
            f"electrons is {electrons} and seed is {seed}. Use from 100 to 1000000 electrons, and "
            "a seed of 0 or more."
        )
    with threadpool_limits(1):
        found = [
            (gap, driven)
            for driven in driven_runs(channel, np.array([frequency_ghz]))
            for gap in gaps_along(driven, driven.gap_voltages(), emission)
        ]
        bound, driven = min(found, key=lambda pair: pair[0].multipactor_w)
        raster = Raster(driven)
    typical = float(speed(emission.first_crossover_ev)) / 2
    crossing = max(0.5, bound.gap_mm * frequency_ghz / typical)  # in cycles
    per_cycle = int(np.clip(48 / sqrt(crossing), 10, 48))
    steps = min(_MOST_STEPS, ceil(max(30, _CROSSINGS * crossing) * per_cycle))
    width, square = driven.dimensions.width_mm, float(driven.square[0])
    chamber = Chamber(raster, width, frequency_ghz, square, emission, per_cycle)
    random, runs = np.random.default_rng(seed), list[Growth]()

    def attempt(power_w: float, start: Electrons) -> _Run:
        progress(f"Tracking electrons at {power_w:.4g} W")
        run = _run(chamber, start, power_w, steps, random)
        runs.append(run.growth)
        return run

    threshold, impacts = None, list[complex]()
    for doublings in range(_CLIMBS + 1):
        run = attempt(bound.multipactor_w * 2**doublings, chamber.seeds(electrons, random))
        if run.growth.rate_per_ns > 0:
            threshold, impacts = _bisect(attempt, run, electrons, random)
            break
    return Multipactor(
        frequency_ghz,
        threshold,
        bound,
        tuple(sorted(runs, key=lambda growth: growth.power_w)),
        _busiest_section(driven, impacts),
        tuple((point.real, point.imag) for point in impacts),
        emission,
        electrons,
        seed,
    )


def _bisect(
    attempt: Callable[[float, Electrons], _Run],
    above: _Run,
    electrons: int,
    random: np.random.Generator,
) -> tuple[float, list[complex]]:
    """Each run starts from the last discharge, which is already where it grows best.

    That may keep it alive where fresh seeds died, so the search first goes down until it fails.
    """
    for _ in range(_CLIMBS):
        run = attempt(above.growth.power_w / 1.6, above.survivors.drawn(electrons, random))
        if run.growth.rate_per_ns <= 0:
            break
        above = run
    else:
        return above.growth.power_w, above.impacts
    below = run.growth
    for _ in range(_BISECTIONS):
        power = sqrt(above.growth.power_w * below.power_w)
        run = attempt(power, above.survivors.drawn(electrons, random))
        above, below = (run, below) if run.growth.rate_per_ns > 0 else (above, run.growth)
    share = below.rate_per_ns / (below.rate_per_ns - above.growth.rate_per_ns)
    return below.power_w * (above.growth.power_w / below.power_w) ** share, above.impacts


def _run(
    chamber: Chamber, swarm: Electrons, power_w: float, steps: int, random: np.random.Generator
) -> _Run:
    """The swarm is redrawn sixty times, to keep its size and even out its weights."""
    count, stride, decades = len(swarm.weight), ceil(steps / 60), [0.0]
    impacts: list[complex] = []
    while len(decades) <= 60 and (len(decades) <= 20 or abs(decades[-1]) < _DECIDED):
        for _ in range(stride):
            impacts += chamber.advance(swarm, power_w, random).tolist()
        impacts = impacts[-_IMPACTS_KEPT:]
        decades.append(decades[-1] + log10(max(swarm.weight.mean(), 1e-30)))
        if not swarm.weight.any():
            break
        swarm = swarm.drawn(count, random)
    times = np.arange(len(decades)) * stride / (chamber.steps_per_cycle * chamber.frequency_ghz)
    settled = slice(len(decades) // 3, None)
    rate = log(10) * float(np.polyfit(times[settled], decades[settled], 1)[0])
    return _Run(Growth(power_w, rate, float(times[-1]), tuple(decades)), swarm, impacts)


def _busiest_section(driven: DrivenRun, impacts: list[complex]) -> int | None:
    """The section nearest to the most impacts. A bend's corner counts to its lower section."""
    if not impacts:
        return None
    d, distances = driven.dimensions, []
    bends = np.abs(d.angles_deg) / 90
    before, after = np.r_[0, bends * d.heights_mm[:-1]], np.r_[bends * d.heights_mm[1:], 0]
    for i, (placed, height) in enumerate(zip(placements(d), d.heights_mm, strict=True)):
        start = driven.origin + driven.heading * complex(*placed.start_mm)
        local = (np.array(impacts) - start) / (driven.heading * complex(*placed.direction))
        along = np.maximum(-before[i] - local.real, local.real - d.lengths_mm[i] - after[i])
        outside = np.maximum([along, abs(local.imag) - height / 2], 0)
        distances.append(np.hypot(*outside) + 0.05 * height)
    return int(np.bincount(np.argmin(distances, axis=0)).argmax()) + driven.first
