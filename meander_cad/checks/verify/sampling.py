"""Which of a response's frequencies tell the most."""

from collections.abc import Sequence

import numpy as np

from meander_cad.solver import arrays, requirement

MOST = 6
# A spike falls by 3 dB within this share of its frequency, to each side.
_SPIKE = 0.002
# The shares of its frequency between which a spike's flank is sampled.
_FLANK = (0.005, 0.02)


def key_samples(
    frequencies_ghz: arrays.Real, s: arrays.Complex, margins: Sequence[requirement.Margin]
) -> dict[int, str]:
    """Indices into the sweep, with the reason for each.

    The pass-band's edges move with every dimension, and the worst points decide the verdict.
    Without a requirement, the pass-band is wherever the return loss exceeds 10 dB.
    """

    def nearest(frequency_ghz: float) -> int:
        return int(abs(frequencies_ghz - frequency_ghz).argmin())

    loss_db = requirement.loss_db(s[:, 1, 0])
    wanted: list[tuple[int, str]] = []
    for margin in sorted(margins, key=lambda m: (m.limit.quantity != "return_loss", m.margin_db)):
        if margin.limit.quantity == "return_loss":
            wanted += [(nearest(edge), "pass-band edge") for edge in margin.limit.band_ghz]
        worst = nearest(margin.at_ghz)
        if (beside := off_spike(frequencies_ghz, s, worst)) != worst:
            wanted.append((beside, "beside the worst spike"))
        else:
            wanted.append((worst, f"worst {margin.limit.quantity.replace('_', ' ')}"))
    if not margins:
        passing = np.flatnonzero(abs(s[:, 0, 0]) ** 2 < 0.1)
        if len(passing):
            wanted += [(int(passing[n]), "pass-band edge") for n in (0, -1)]
            wanted.append((int(passing[len(passing) // 2]), "pass-band"))
        wanted += [(0, "end of the sweep"), (len(s) - 1, "end of the sweep")]
    skirt = int(abs(loss_db - 20).argmin())
    if abs(loss_db[skirt] - 20) < 15:
        wanted.insert(min(len(wanted), MOST - 1), (skirt, "skirt"))
    chosen: dict[int, str] = {}
    for index, reason in wanted:
        if len(chosen) < MOST:
            chosen.setdefault(index, reason)
    return dict(sorted(chosen.items()))


def off_spike(frequencies_ghz: arrays.Real, s: arrays.Complex, index: int) -> int:
    """This index or, if it is on a spike in |S21|, that of the flattest place nearby.

    Two solvers put a narrow resonance at slightly different frequencies, so they cannot be
    compared at its peak.
    """
    loss_db, at = requirement.loss_db(s[:, 1, 0]), frequencies_ghz[index]
    sides = np.interp([at * (1 - _SPIKE), at * (1 + _SPIKE)], frequencies_ghz, loss_db)
    away = abs(frequencies_ghz / at - 1)
    flank = np.flatnonzero((away > _FLANK[0]) & (away < _FLANK[1]))
    if sides.min() < loss_db[index] + 3 or not len(flank):
        return index
    # A null is flat too, at its very bottom, so the slopes to both neighbours count.
    slopes = np.pad(abs(np.diff(loss_db) / np.diff(frequencies_ghz)), 1, "edge")
    return int(flank[np.maximum(slopes[:-1], slopes[1:])[flank].argmin()])
