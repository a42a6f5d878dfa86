"""How one response differs from another: a shift in frequency, or a wrong reference impedance.

Both go by magnitudes or by the file alone, so reference planes do not matter.
"""

from collections.abc import Sequence

import numpy as np

from meander_cad.files import TouchstoneData
from meander_cad.solver import arrays, requirement

from .terms import Trace

_SKIRT_DB = 40  # Below this a measurement may be noise.
_MOST_POINTS = 2000


def frequency_shift_ghz(design: TouchstoneData, traces: Sequence[Trace]) -> float | None:
    """By how much the measured skirts lie above the design's. None if the data shows no skirt.

    It is the shift that best lays one transmission curve, in decibels, on the other. A constant
    difference, such as the loss of an adapter, is allowed for.
    """
    frequencies = design.frequencies_ghz
    low, high = frequencies[0], frequencies[-1]
    at = np.concatenate([trace.frequencies_ghz for trace in traces])
    sizes = np.concatenate([trace.transmission for trace in traces])
    inside = np.flatnonzero((at >= low) & (at <= high) & ~np.isnan(sizes))
    inside = inside[:: 1 + len(inside) // _MOST_POINTS]
    if len(inside) < 5:
        return None
    at, measured_db = at[inside], requirement.loss_db(sizes[inside])
    designed_db = requirement.loss_db(design.s[:, 1, 0])
    if measured_db.min() > _SKIRT_DB / 2:  # Without the pass-band, a shift looks like a loss.
        return None
    measured_db, designed_db = (
        np.minimum(measured_db - measured_db.min(), _SKIRT_DB),
        designed_db - designed_db.min(),
    )
    # Points in the two bands alone fit any shift that keeps the skirt in the gap between them.
    if (
        ((measured_db > 3) & (measured_db < _SKIRT_DB)).sum() < 2
        or np.ptp(measured_db) < 6
        or np.ptp(designed_db) < 6
    ):
        return None

    def misfit(shift: float) -> float:
        moved = np.interp(at - shift, frequencies, designed_db)
        return float(np.var(np.minimum(moved, _SKIRT_DB) - measured_db))

    best, reach = 0.0, (high - low) / 4
    for _ in range(4):
        best = min(best + np.linspace(-reach, reach, 101), key=misfit)
        reach /= 40
    # A fit that explains little of the curve is of some other filter.
    return float(best) if misfit(best) < np.var(measured_db) / 2 else None


def hidden_port_impedance_ohm(design: TouchstoneData, measured: Trace) -> float | None:
    """The guide's own impedance, if the data looks renormalised from it to 50 Ω.

    Such data reflects strongly across the design's pass-band, yet is matched there again when
    referred to one other real impedance Z: S' = (S − Γ)(1 − ΓS)⁻¹ with Γ = (Z − 50)/(Z + 50).
    No such Z mends a filter that is merely detuned, whose reflection turns in phase.
    """
    matched = np.interp(
        measured.frequencies_ghz, design.frequencies_ghz, abs(design.s[:, 0, 0]), left=1, right=1
    )
    s = measured.s[(matched < 0.2) & ~np.isnan(measured.s).any(axis=(1, 2))]
    s = s[:: 1 + len(s) // 200]
    if len(s) < 5 or (before := _typical_reflection(s, 0.0)) < 0.25:
        return None
    ratios = np.geomspace(0.1, 100, 400)
    after = [_typical_reflection(s, (ratio - 1) / (ratio + 1)) for ratio in ratios]
    return float(50 * ratios[np.argmin(after)]) if min(after) < before / 2.5 else None


def _typical_reflection(s: arrays.Complex, gamma: float) -> float:
    """The median |S11| when both ports are referred to a load whose reflection is ``gamma``."""
    s11, s22, both = s[:, 0, 0], s[:, 1, 1], s[:, 0, 1] * s[:, 1, 0]
    above = (s11 - gamma) * (1 - gamma * s22) + gamma * both
    below = (1 - gamma * s11) * (1 - gamma * s22) - gamma**2 * both
    return float(np.median(abs(above) / np.maximum(abs(below), 1e-12)))
