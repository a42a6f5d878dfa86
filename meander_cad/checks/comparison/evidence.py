"""What measured points prove about one line of the mask."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from meander_cad.files import TouchstoneData
from meander_cad.solver import arrays, requirement

from .terms import TERMS, Trace, is_noise

_FEWEST_STEPS_IN_BAND = 10
# Samples that would miss the design's worst value by less than this are as good as continuous.
_UNSEEN_DB = 0.1
# Each group of terms must be measured across the band; within a group, any one will do.
_NEEDED: dict[str, dict[str, tuple[str, ...]]] = {
    "return_loss": {"port 1's return loss (S11)": ("S11",), "port 2's return loss (S22)": ("S22",)},
    "rejection": {"the rejection (S21 or S12)": ("S21", "S12")},
    "insertion_loss": {"the insertion loss (S21 or S12)": ("S21", "S12")},
}


@dataclass(frozen=True)
class LimitEvidence:
    """What the measured points show about one limit of the mask.

    ``worst`` is the worst measured value. If it is ``on_floor``, it is only the noise's peak. Each
    of ``doubts`` is a sentence that says why the limit is not shown to hold across its band.
    """

    worst: requirement.Margin | None
    on_floor: bool
    doubts: tuple[str, ...]

    @property
    def missed(self) -> bool:
        return self.worst is not None and self.worst.margin_db < 0 and not self.on_floor


def judge_limit(
    limit: requirement.Limit,
    traces: Sequence[Trace],
    design: TouchstoneData,
    second_mode_ghz: float = 0.0,
) -> LimitEvidence:
    """Every measured value counts against the limit, and all the files together must cover it."""
    # Below the ports' cut-off the design transmits nothing, and nothing can be measured.
    carried = design.frequencies_ghz[design.s[:, 1, 0] != 0]
    if limit.quantity == "rejection" and len(carried) and design.s[0, 1, 0] == 0:
        if limit.band_ghz[1] <= carried[0]:
            return LimitEvidence(None, False, ())
        limit = replace(
            limit, band_ghz=(max(limit.band_ghz[0], float(carried[0])), limit.band_ghz[1])
        )
    found: list[tuple[requirement.Margin, bool]] = []
    sampled: dict[str, list[arrays.Real]] = {}
    for subject, terms in _NEEDED[limit.quantity].items():
        sampled[subject] = [np.empty(0)]
        for trace in traces:
            for term in terms:
                at, sizes = _in_band(limit, trace.frequencies_ghz, np.abs(trace.s[:, *TERMS[term]]))
                if len(at):
                    sampled[subject].append(at)
                    found.append(_worst(limit, at, sizes))
    # A real miss comes before a noise floor that hides the answer.
    worst, on_floor = min(
        found,
        key=lambda pair: (pair[1] or pair[0].margin_db >= 0, pair[0].margin_db),
        default=(None, False),
    )
    doubts = []
    low, high = limit.band_ghz
    for subject, parts in sampled.items():
        margin_db = worst.margin_db if worst else 0.0
        if why := _gap(limit, np.unique(np.concatenate(parts)), design, margin_db):
            doubts.append(f"From {low:g} to {high:g} GHz, {subject} is not proved: {why}.")
    if worst and on_floor and worst.margin_db < 0:
        doubts.append(
            f"From {low:g} to {high:g} GHz, the rejection is proved only down to the noise floor, "
            f"which peaks at {worst.achieved_db:.1f} dB. Lower the floor by {-worst.margin_db:.1f} "
            "dB or more, with a narrower IF bandwidth, averaging or more power."
        )
    if limit.modes == "all" and high > second_mode_ghz:
        doubts.append(
            f"From {low:g} to {high:g} GHz, the rejection of all modes is not proved: above "
            f"{second_mode_ghz:.4g} GHz the ports carry modes that a two-port does not show."
        )
    return LimitEvidence(worst, on_floor, tuple(doubts))


def _in_band(
    limit: requirement.Limit, frequencies_ghz: arrays.Real, sizes: arrays.Real
) -> tuple[arrays.Real, arrays.Real]:
    """The measured points in the band, and its edges where they lie between two close points."""
    low, high = limit.band_ghz
    at, sizes = frequencies_ghz[~np.isnan(sizes)], sizes[~np.isnan(sizes)]
    for edge in (low, high):
        at = np.where(abs(at - edge) < 1e-7 * edge, edge, at)
        i = int(np.searchsorted(at, edge))
        if 0 < i < len(at) and edge < at[i] <= at[i - 1] + _widest_step_ghz(limit):
            size = np.exp(np.interp(edge, at[i - 1 : i + 1], np.log(sizes[i - 1 : i + 1])))
            at, sizes = np.insert(at, i, edge), np.insert(sizes, i, size)
    inside = (at >= low) & (at <= high)
    return at[inside], sizes[inside]


def _widest_step_ghz(limit: requirement.Limit) -> float:
    return (limit.band_ghz[1] - limit.band_ghz[0]) / _FEWEST_STEPS_IN_BAND * (1 + 1e-6)


def _worst(
    limit: requirement.Limit, at: arrays.Real, sizes: arrays.Real
) -> tuple[requirement.Margin, bool]:
    """The worst point, and whether it is noise."""
    values_db = requirement.loss_db(sizes)
    margins_db = limit.margin_db(values_db)
    i = int(margins_db.argmin())
    margin = requirement.Margin(limit, float(values_db[i]), float(at[i]), float(margins_db[i]))
    # No analyser's floor is as high as −20 dB: that is a response too coarsely sampled.
    return margin, limit.quantity == "rejection" and sizes[i] < 0.1 and is_noise(sizes, i)


def _gap(
    limit: requirement.Limit, at: arrays.Real, design: TouchstoneData, margin_db: float
) -> str | None:
    """Why these frequencies do not cover the band, if they do not."""
    if not len(at):
        return "the data has no point in the band"
    if at[0] > limit.band_ghz[0] or at[-1] < limit.band_ghz[1]:
        return f"the data covers only {at[0]:g} to {at[-1]:g} GHz"
    step = np.diff(at).max(initial=0.0)
    sparse = f"the data has points too far apart, by up to {step * 1e3:.4g} MHz"
    if step > _widest_step_ghz(limit):
        return sparse
    # How much of the design's own worst value would these samples have missed?
    frequencies, margins = design.frequencies_ghz, limit.margin_db(limit.values_db(design.s))
    inside = (frequencies >= at[0]) & (frequencies <= at[-1])
    unseen = np.interp(at, frequencies, margins).min() - margins[inside].min(initial=np.inf)
    return sparse if 0 <= margin_db < unseen and unseen > _UNSEEN_DB else None
