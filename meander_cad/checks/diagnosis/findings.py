"""Read a part's measurements, and fit the machining errors."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from meander_cad.checks.comparison import Measurements, Trace, read_traces, trace_warnings
from meander_cad.files import TouchstoneData
from meander_cad.solver import diagnosis, errors, geometry
from meander_cad.spec import Spec, limits
from meander_cad.verdict.result import Result
from meander_cad.verdict.span import lowest_ghz

FEWEST_VALUES = 20
_MOST_FREQUENCIES = 600
# The guide must stay above its cut-off at any width that the fit tries.
_ABOVE_CUTOFF = 1.025


@dataclass(frozen=True, eq=False)
class Findings:
    """A part's measurements, and the machining errors that were fitted to them.

    ``design`` is the response of the part as drawn.
    """

    spec: Spec
    design: TouchstoneData
    traces: tuple[Trace, ...]
    fitted: diagnosis.FittedCauses
    warnings: tuple[str, ...]


def diagnose_design(
    result: Result,
    files: Measurements,
    turned: Measurements = (),
    uncertainty: float | None = None,
    progress: Callable[[str], None] = lambda message: None,
) -> Findings:
    """Fit the errors of a saved design. The files in ``turned`` had the part turned round."""
    uncertainty = diagnosis.USUAL_UNCERTAINTY if uncertainty is None else uncertainty
    if not 0 < uncertainty <= 0.1:
        raise errors.InputError(
            f"uncertainty is {uncertainty:g}, but must be above 0 and at most 0.1. Give it as a "
            "linear error in S, such as 0.005 for −46 dB."
        )
    design = TouchstoneData(result.sweep.frequencies_ghz, result.sweep.s)
    traces = read_traces(design, files, turned)
    series = _series(result.channel, design, traces)
    found = diagnosis.diagnose(result.channel, result.spec.walls(), series, uncertainty, progress)
    return Findings(result.spec, design, tuple(traces), found, trace_warnings(design, traces))


def _series(
    channel: geometry.Channel, design: TouchstoneData, traces: Sequence[Trace]
) -> list[diagnosis.Series]:
    """Each measured term within the design's sweep, thinned evenly if the sweeps are long."""
    cutoff = lowest_ghz(channel)
    low = _ABOVE_CUTOFF * cutoff
    high = min(1.1 * design.frequencies_ghz[-1], limits.MAX_OVER_CUTOFF * cutoff)
    width_mm = min(channel.sections[0].width_mm, channel.sections[-1].width_mm)
    sweeps = {trace.frequencies_ghz.tobytes(): trace.frequencies_ghz for trace in traces}.values()
    stride = 1 + sum(((f >= low) & (f <= high)).sum() for f in sweeps) // _MOST_FREQUENCIES
    series = []
    for trace in traces:
        for term in np.ndindex(2, 2):
            at, values = trace.frequencies_ghz, trace.s[:, term[0], term[1]]
            kept = np.flatnonzero((at >= low) & (at <= high) & ~np.isnan(values))
            kept = kept[np.unique(at[kept], return_index=True)[1]]
            kept = kept[:: min(stride, 1 + len(kept) // 50)]
            if len(kept) > 1:
                series.append(
                    diagnosis.Series((term[0], term[1]), at[kept], values[kept], width_mm)
                )
    if (count := sum(len(each.values) for each in series)) < FEWEST_VALUES:
        raise errors.InputError(
            f"The data has {count} usable values from {low:.4g} to {high:.4g} GHz, but a "
            f"diagnosis needs {FEWEST_VALUES}. Sweep across the pass-band and its edges."
        )
    return series
