"""Yield by Monte Carlo, with full solves wherever the linearised response could be wrong.

The first parts are solved in full, which shows how wrong the linearised margins can be. Every other
part whose verdict an error of that size could change is then solved too. If one of those shows a
larger error, the test is repeated with that. Where the linearisation is poor, every part is solved.
"""

from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from ..arrays import Complex, Indices, Real
from ..errors import InputError
from ..field import Accuracy
from ..geometry import Channel, least_gap_mm
from ..guide import Walls
from ..requirement import Band, Limit, Requirement, loss_db
from ..synthesis import DEFAULT_YIELD
from ..work import Progress, side_by_side
from .batch import BLOCK, Batch, check_tolerance
from .linear import CLEAR_DB, SAFETY, Influence, Linearised, margin_errors_db, with_spikes_followed
from .machining import ErrorModel, error_sources
from .modes import mode_margins_db

MOST_SAMPLES = 1_000_000
_STUDY_PARTS, _MOST_STUDY_PARTS = 200, 4000
_FAR_MISS_DB, _FEW_PARTS = -6.0, 8
_PER_TASK = 4
_AT_95_PERCENT = 1.959963984540054
# This share of a limit's decibels is allowed for errors too rare for the first parts to show.
_ALLOWANCE = 0.005


@dataclass(frozen=True)
class _Effort:
    """How much of a study is solved in full.

    The ``first`` parts always are, and no more than ``most`` in all. ``density`` multiplies the
    optimiser's frequencies. With ``within_db``, a stop-band is solved only where the nominal part's
    rejection is that near to its least.
    """

    density: int
    first: int
    most: int = MOST_SAMPLES
    within_db: float | None = None

    def frequencies_ghz(self, linear: Linearised, requirement: Requirement) -> Real:
        if self.within_db is not None:
            return linear.near_limits_ghz(self.within_db)
        return np.union1d(linear.frequencies, np.linspace(*requirement.span_ghz, 161))


_ONE_WIDTH = _Effort(density=3, first=32)
# A part of several widths costs many times as much to solve.
_SEVERAL_WIDTHS = _Effort(density=2, first=16, most=48, within_db=10.0)


@dataclass(frozen=True)
class Failures:
    """How many parts fail one limit. A part may fail several."""

    limit: Limit
    count: int
    median_margin_db: float


@dataclass(frozen=True, eq=False)
class Spread:
    """The curves and margins from which a study is plotted.

    The losses (1 + parts, frequencies) are those of the nominal part and of the first random ones,
    all solved in full. ``margins_db`` (samples, limits) has every part's margins.
    """

    frequencies_ghz: Real
    return_loss_db: Real
    rejection_db: Real
    margins_db: Real


@dataclass(frozen=True)
class YieldStudy:
    """``share`` of the parts pass; ``interval`` is Wilson's, at 95%.

    ``shortcut_error_db`` is the most that a linearised margin differed from a full solve's.
    """

    share: float
    interval: Band
    passed: int
    samples: int
    tolerance_mm: float
    model: ErrorModel
    seed: int
    failures: tuple[Failures, ...]
    ranking: tuple[Influence, ...]
    full_solves: int
    shortcut_error_db: float
    spread: Spread = field(compare=False, repr=False)


def estimate_yield(
    channel: Channel,
    requirement: Requirement,
    tolerance_mm: float,
    *,
    samples: int = 1000,
    seed: int = 0,
    model: ErrorModel = "independent",
    walls: Walls | None = None,
    shortcut: bool = True,
    executor: Executor | None = None,
    progress: Progress = lambda message: None,
) -> YieldStudy:
    """The share of parts that meet every limit. Without ``shortcut`` all are solved in full."""
    _check_counts(samples, seed)
    check_tolerance(least_gap_mm(channel), channel.carrying_width_mm, requirement, tolerance_mm)
    # Errors move the draft model as they do the fine one, to about 1e-3 in S.
    accuracy = Accuracy.DRAFT if requirement.return_loss_db <= 30 else Accuracy.NORMAL
    batch = Batch(channel, error_sources(channel, model), tolerance_mm, seed, walls, accuracy)
    numbers = np.arange(samples)
    effort = _ONE_WIDTH if channel.filter_has_one_width else _SEVERAL_WIDTHS
    asked, requirement = requirement, with_spikes_followed(channel, requirement)
    plain = requirement.te10_part
    with threadpool_limits(1):
        linear = Linearised(channel, requirement, walls, effort.density)
        blocks = np.split(numbers, numbers[BLOCK::BLOCK])
        predicted = np.vstack([linear.margins_db(batch.changes(block)) for block in blocks])
        ranking = linear.ranking(batch.sources, batch.changes(np.arange(BLOCK)))
        shown = effort.frequencies_ghz(linear, requirement)
        nominal = batch.nominal(shown)
    progress(f"Solving the first {min(samples, effort.first)} parts")
    first = _responses(batch, numbers[: effort.first], shown, executor)
    te10 = np.array([limit.modes == "TE10" for limit in requirement.limits])
    every, predicted = predicted, predicted[:, te10]
    margins, solved = predicted.copy(), numbers < effort.first
    margins[solved] = _margins_db(plain, shown, first)
    allowance = [_ALLOWANCE * x.required_db if shortcut else np.inf for x in plain.limits]
    # The prediction holds the wall loss constant, so a limit on loss needs every doubt settled.
    most = effort.most if shortcut and not requirement.insertion_loss_db else samples
    while len(doubtful := _doubtful(predicted, margins, solved, allowance)) and solved.sum() < most:
        nearest = np.argsort(abs(predicted[doubtful].min(axis=1)), kind="stable")
        doubtful = np.sort(doubtful[nearest[: most - solved.sum()]])
        tasks = _tasks(doubtful)
        jobs = side_by_side(partial(_solve_margins, batch, plain, shown), tasks, executor)
        for i, (task, found) in enumerate(zip(tasks, jobs, strict=True)):
            margins[task], solved[task] = found, True
            if i % max(1, len(tasks) // 10) == 0:
                progress(f"Solving the parts near a limit: {i * _PER_TASK} of {len(doubtful)}")
    shortcut_error = float(abs(margin_errors_db(predicted[solved], margins[solved])).max())
    every[:, te10], margins = margins, every
    for column, limit in zip(margins.T, requirement.limits, strict=True):
        if limit.modes == "all":
            progress("Following the peaks of the other modes")
            column[:] = mode_margins_db(batch, limit, column, shortcut=shortcut, executor=executor)
    s = np.concatenate([nominal[None], first])
    reflection = np.maximum(abs(s[..., 0, 0]), abs(s[..., 1, 1]))
    passed = int((margins >= 0).all(axis=1).sum())
    return YieldStudy(
        passed / samples,
        wilson_interval(passed / samples, samples),
        passed,
        samples,
        tolerance_mm,
        model,
        seed,
        tuple(
            Failures(limit, int((column < 0).sum()), float(np.median(column)))
            for limit, column in zip(asked.limits, margins.T, strict=True)
        ),
        ranking,
        int(solved.sum()),
        shortcut_error,
        Spread(shown, loss_db(reflection), loss_db(s[..., 1, 0]), margins),
    )


def study_parts(target: float | None, margin_db: float = 0.0) -> int:
    """How many parts the study in a verdict takes: enough for twenty to fail at the target.

    A few will do where the nominal part, whose least margin is given, is far from its mask.
    """
    if margin_db < _FAR_MISS_DB:
        return _FEW_PARTS
    failing = 1 - (DEFAULT_YIELD if target is None else target)
    return min(_MOST_STUDY_PARTS, max(_STUDY_PARTS, round(20 / max(failing, 1e-9))))


def wilson_interval(share: float, samples: int, deviations: float = _AT_95_PERCENT) -> Band:
    """Wilson's interval for a yield. SciPy's takes longer to load than a small study takes."""
    z2 = deviations**2 / samples
    centre, half = share + z2 / 2, (z2 * share * (1 - share) + z2**2 / 4) ** 0.5
    low, high = (centre - half) / (1 + z2), (centre + half) / (1 + z2)
    return low if share > 0 else 0.0, high if share < 1 else 1.0


def _check_counts(samples: int, seed: int) -> None:
    if not 1 <= samples <= MOST_SAMPLES:
        raise InputError(
            f"samples is {samples}, but must be from 1 to {MOST_SAMPLES}. A thousand give the "
            "yield to about 3 points."
        )
    if seed < 0:
        raise InputError(f"seed is {seed}, but cannot be negative. Use 0 or more.")


def _tasks(numbers: Indices) -> list[Indices]:
    return np.split(numbers, range(_PER_TASK, len(numbers), _PER_TASK))


def _responses(
    batch: Batch, numbers: Indices, frequencies: Real, executor: Executor | None
) -> Complex:
    solve = partial(batch.solve, frequencies_ghz=frequencies)
    return np.concatenate(list(side_by_side(solve, _tasks(numbers), executor)))


def _solve_margins(
    batch: Batch, requirement: Requirement, frequencies: Real, numbers: Indices
) -> Real:
    return _margins_db(requirement, frequencies, batch.solve(numbers, frequencies))


def _margins_db(requirement: Requirement, frequencies: Real, responses: Complex) -> Real:
    return np.array([[m.margin_db for m in requirement.margins(frequencies, s)] for s in responses])


def _doubtful(
    predicted: Real, margins: Real, solved: NDArray[np.bool_], allowance_db: list[float]
) -> Indices:
    """The unsolved parts with a margin that the errors seen so far could carry across zero."""
    errors = margin_errors_db(predicted[solved], margins[solved])
    middle, reach = np.mean([errors.min(axis=0), errors.max(axis=0)], 0), np.ptp(errors, axis=0) / 2
    corrected = np.clip(predicted, -CLEAR_DB, CLEAR_DB) + middle
    near = abs(corrected) <= SAFETY * reach + allowance_db
    # Errors that are all alike have no range, but still change some verdicts.
    turned = (predicted >= 0) != (corrected >= 0)
    too_poor = reach > CLEAR_DB / 2
    return np.flatnonzero(~solved & np.any(near | turned | too_poor, axis=1))
