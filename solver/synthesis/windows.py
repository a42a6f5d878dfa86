"""Which widths stop every mode, after Levy.

In a run of one width, TEn0 responds as TE10 does at the same β. So each mode has a window, from its
cut-off until its β reaches that of the run's stop-band, which no choice of heights can close. Runs
whose windows do not overlap close each other's. A step in width mixes the modes of one symmetry, so
a run stops a symmetry only if it stops every mode of it.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ..arrays import Real
from ..guide import LIGHT_MM_GHZ, cutoff_ghz
from ..requirement import Requirement, Stopband
from .specification import Specification, widths_between

# A mode is cut off well enough at this share of its cut-off frequency.
_CUT_OFF = 0.97
# Another run is worth having where one fewer would need a stop-band nearer the pass-band than this.
_EASY_EDGE = 1.2
_LEAST_EDGE = 1.03
# The pass-band lies at least this many times as high as any run's cut-off.
_ABOVE_CUT_OFF = 1.06
_WIDTHS, _MOST_RUNS = 24, 3


@dataclass(frozen=True)
class Cover:
    """The runs' widths, widest first, and what each must reject of TE10 to stop the other modes."""

    widths_mm: tuple[float, ...]
    stopband: Stopband


def cover_for(spec: Specification) -> Cover | None:
    """The fewest and widest runs that close every window, or None where no window needs closing.

    None also comes back if no widths that the spec leaves free can close them.
    """
    wanted = spec.requirement
    top, bands = wanted.passband_ghz[1], _upper_all_mode_bands(wanted)
    if not bands or max(each.band_ghz[1] for each in bands) < 2 * cutoff_ghz(spec.port_width_mm):
        return None
    frequencies = np.concatenate([np.linspace(*each.band_ghz, 400) for each in bands])
    least = LIGHT_MM_GHZ * _ABOVE_CUT_OFF / (2 * wanted.passband_ghz[0])
    least = spec.width_mm or min(spec.narrowest_mm, least + 2 * spec.tolerance_mm)
    widths = np.array(widths_between(least, spec.widest_mm, _WIDTHS)[::-1])
    edges = [_edges_ghz(width, frequencies) for width in widths]
    own = min(each.band_ghz[0] for each in wanted.stopbands if each.band_ghz[0] > top)
    best: tuple[float, tuple[int, ...]] = 0.0, (0,)
    for count in range(1, 1 + (_MOST_RUNS if spec.may_vary_width else 1)):
        for runs in combinations(range(len(widths)), count):
            edge = float(np.max([edges[i] for i in runs], axis=0).min())
            best = (edge, runs) if edge > 1.01 * best[0] else best
            if edge >= min(own, _EASY_EDGE * top):
                return _cover(widths[list(runs)], edge, bands)
    return _cover(widths[list(best[1])], best[0], bands) if best[0] > _LEAST_EDGE * top else None


def open_window_ghz(spec: Specification) -> float | None:
    """Where the widest run first lets a higher mode by, if no cover closes every window."""
    if cover_for(spec):
        return None
    top, bands = spec.requirement.passband_ghz[1], _upper_all_mode_bands(spec.judged_by)
    if not bands:
        return None
    frequencies = np.concatenate([np.linspace(*each.band_ghz, 400) for each in bands])
    edges = _edges_ghz(spec.widest_mm, frequencies)
    passes = ((edges > 0) & (edges <= top)).any(axis=0)
    return float(frequencies[passes].min()) if passes.any() else None


def _upper_all_mode_bands(wanted: Requirement) -> list[Stopband]:
    top = wanted.passband_ghz[1]
    return [each for each in wanted.stopbands if each.modes == "all" and each.band_ghz[0] > top]


def _cover(widths_mm: Real, edge_ghz: float, bands: list[Stopband]) -> Cover:
    band = edge_ghz, max(each.band_ghz[1] for each in bands)
    rejection = max(each.rejection_db for each in bands)
    return Cover(tuple(widths_mm.tolist()), Stopband(band, rejection))


def _edges_ghz(width_mm: float, frequencies_ghz: Real) -> Real:
    """For the odd and even modes at each frequency, the least at which TE10 has one of their β.

    It is 0 where a mode is at its cut-off, and infinite where all are well cut off.
    """
    cutoff = cutoff_ghz(width_mm)
    n = np.arange(1, 2 * int(frequencies_ghz.max() / cutoff / 2) + 5)[:, None]
    squared = frequencies_ghz**2 - (n * cutoff) ** 2
    alike = np.sqrt(np.maximum(squared, 0) + cutoff**2) * (squared > 0)
    alike[frequencies_ghz < _CUT_OFF * n * cutoff] = np.inf
    return np.array([alike[::2].min(axis=0), alike[1::2].min(axis=0)])
