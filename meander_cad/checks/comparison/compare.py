"""The margins of a design and of its measurement, side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike

import numpy as np

from meander_cad.checks.ports import second_mode_cutoff_ghz
from meander_cad.checks.text import aligned
from meander_cad.files import TouchstoneData, read_touchstone
from meander_cad.solver import geometry, requirement
from meander_cad.spec import Spec, read_spec

from .differences import frequency_shift_ghz
from .evidence import LimitEvidence, judge_limit
from .reading import Measurements, read_traces, saved_file, trace_warnings
from .terms import Trace

Requirement = requirement.Requirement  # A field below has the module's name.


@dataclass(frozen=True)
class LimitComparison:
    """One line of the mask: the design's worst point, and what the data proves."""

    limit: requirement.Limit
    design: requirement.Margin | None
    evidence: LimitEvidence

    @property
    def name(self) -> str:
        low, high = self.limit.band_ghz
        return f"{self.limit.quantity.replace('_', ' ')}, {low:g} to {high:g} GHz"

    @property
    def verdict(self) -> str:
        return "MISSED" if self.evidence.missed else "NOT PROVED" if self.evidence.doubts else "met"


@dataclass(frozen=True, eq=False)
class MaskComparison:
    """Measurements of one part, judged against its mask beside the design's response.

    ``shift_ghz`` is positive where the measured response lies above the design's.
    """

    requirement: Requirement | None
    design: TouchstoneData
    traces: tuple[Trace, ...]
    limits: tuple[LimitComparison, ...]
    shift_ghz: float | None
    warnings: tuple[str, ...]

    @property
    def is_empty(self) -> bool:
        """Whether no file holds a measured value."""
        return all(np.isnan(trace.s).all() for trace in self.traces)

    @property
    def passes(self) -> bool:
        """Whether there is data, and it proves every limit."""
        return not self.is_empty and all(row.verdict == "met" for row in self.limits)

    def table(self) -> str:
        """The margins, the shift and the verdict as plain text. Warnings are separate."""
        return "\n".join(
            [*(aligned(self.rows()) if self.limits else []), *self.notes(), self.verdict]
        )

    def rows(self) -> list[tuple[str, ...]]:
        """The table's headings, then its cells for each limit."""
        rows: list[tuple[str, ...]] = [
            ("Limit", "Required", "Design (margin)", "Measured (margin)", "")
        ]
        for row in self.limits:
            measured = _cell(row.evidence.worst) + (
                ", noise floor" if row.evidence.on_floor else ""
            )
            required = f"{row.limit.required_db:g} dB"
            rows.append((row.name, required, _cell(row.design), measured, row.verdict))
        return rows

    def notes(self) -> list[str]:
        """The shift in frequency, and why any limit is not proved."""
        if self.shift_ghz is None:
            shift = "Frequency shift: unknown, as the data shows none of the design's skirts."
        else:
            shift = f"Frequency shift: {round(self.shift_ghz * 1e3, 1) + 0.0:+.1f} MHz."
        return [shift, *(doubt for row in self.limits for doubt in row.evidence.doubts)]

    @property
    def verdict(self) -> str:
        if self.is_empty:
            return "Nothing was measured, so nothing is proved."
        if not self.limits:
            return "The design states no requirement."
        if any(row.evidence.missed for row in self.limits):
            return "The data does not meet the requirement."
        return f"The data {'meets' if self.passes else 'cannot prove'} the requirement."


def compare_traces(
    mask: Requirement | None,
    design: TouchstoneData,
    traces: Sequence[Trace],
    second_mode_ghz: float = 0.0,
) -> MaskComparison:
    """Lay the measurements of one part over the design's response.

    Below ``second_mode_ghz`` the ports carry TE10 alone.
    """
    margins = mask.margins(design.frequencies_ghz, design.s) if mask else ()
    ours = {margin.limit: margin for margin in margins}
    limits = [
        LimitComparison(limit, ours.get(limit), judge_limit(limit, traces, design, second_mode_ghz))
        for limit in (mask.limits if mask else ())
    ]
    shift = frequency_shift_ghz(design, traces)
    warnings = trace_warnings(design, traces)
    return MaskComparison(mask, design, tuple(traces), tuple(limits), shift, warnings)


def compare_folder(
    folder: str | PathLike[str], files: Measurements, turned: Measurements = ()
) -> MaskComparison:
    """Compare files with the design.toml and response.s2p in ``folder``.

    The files in ``turned`` were measured with the part turned round.
    """
    spec = read_spec(saved_file(folder, "design.toml"))
    return compare_design(spec, read_touchstone(saved_file(folder, "response.s2p")), files, turned)


def compare_design(
    spec: Spec, design: TouchstoneData, files: Measurements, turned: Measurements = ()
) -> MaskComparison:
    """Compare measurements with a spec's mask and with ``design``, its simulated response."""
    second = second_mode_cutoff_ghz(geometry.ports(spec.channel())) if spec.dimensions else 0.0
    return compare_traces(spec.requirement(), design, read_traces(design, files, turned), second)


def _cell(margin: requirement.Margin | None) -> str:
    if margin is None:
        return "no data"
    return f"{margin.achieved_db:.2f} dB ({margin.margin_db:+.2f}) at {margin.at_ghz:.5g} GHz"
