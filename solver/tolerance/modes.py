"""What errors do to a stop-band that must hold in every mode.

Errors move a spike by many times its width, so fixed frequencies would lose it. Each peak of the
nominal part is followed instead: to first order, and by a full solve near the peaks for each part
that first order leaves in doubt, up to 12 of those nearest to the limit.
"""

from concurrent.futures import Executor
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from ..arrays import Indices, Real
from ..field import Accuracy
from ..multimode import mode_survey
from ..requirement import Limit, loss_db
from ..work import side_by_side
from .batch import Batch
from .linear import FOLLOWED_DB, SAFETY, limit_peaks, margin_errors_db

_FIRST, _MOST_SOLVED = 4, 12
_LEAST_DOUBT_DB = 0.2


def mode_margins_db(
    batch: Batch, limit: Limit, predicted: Real, *, shortcut: bool, executor: Executor | None
) -> Real:
    """Each part's margin, from that ``predicted``. Without ``shortcut`` all are swept in full."""
    if shortcut and abs(predicted).min() > FOLLOWED_DB:
        return predicted
    near = (
        limit_peaks(batch.channel, limit, batch.walls).frequencies_ghz.tolist()
        if shortcut
        else None
    )
    margins, solved = predicted.copy(), np.zeros(len(predicted), bool)
    # The parts nearest to the limit show how far first order strays where that matters.
    nearest = np.argsort(abs(predicted))[: _MOST_SOLVED if shortcut else None]
    doubtful = nearest[: _FIRST if shortcut else None]
    while len(doubtful):
        solve = partial(_margin_db, batch, limit, near)
        margins[doubtful] = list(side_by_side(solve, list(doubtful[:, None]), executor))
        solved[doubtful] = True
        reach = max(_LEAST_DOUBT_DB, SAFETY * abs(margin_errors_db(predicted, margins)).max())
        doubtful = nearest[~solved[nearest] & (abs(predicted[nearest]) < reach)]
    return margins


def _margin_db(batch: Batch, limit: Limit, near_ghz: list[float] | None, number: Indices) -> float:
    with threadpool_limits(1):
        part = batch.parts(number)[0]
        found = mode_survey(part, limit.band_ghz, batch.walls, Accuracy.DRAFT, near_ghz=near_ghz)
    return float(loss_db(found.worst.max())) - limit.required_db
