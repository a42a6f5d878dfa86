"""A diagnosis as sentences, and as JSON."""

from dataclasses import asdict
from math import isfinite
from typing import Any

from meander_cad.checks.text import aligned, listed
from meander_cad.solver import diagnosis, requirement

from .findings import Findings
from .second_cut import SecondCut

_BEST_METAL_S_PER_M = 6.3e7  # Silver.
_LABELS = {
    "wall_offset_mm": "wall offset",
    "width_error_mm": "width error",
    "corner_radius_mm": "corner radius",
    "conductivity_s_per_m": "conductivity",
}


def findings_summary(findings: Findings, cut: SecondCut | None = None) -> dict[str, Any]:
    """Plain values that JSON can hold. An unbounded or unknown one is None."""
    found = findings.fitted
    values = {each.name: _finite(each.value) for each in found.systematic}
    return {
        "explained": found.unexplained is None,
        "unexplained_because": found.unexplained,
        **{name: values.get(name) for name in _LABELS},
        "systematic": [_entry(each) for each in found.systematic],
        "dimensions": [_entry(each) for each in found.singles],
        "scatter_mm": found.scatter_mm,
        "used_phase": found.used_phase,
        "misfit": found.misfit,
        "noise": found.noise,
        "advice": _advice(found),
        "second_cut_margins": [
            {**asdict(m.limit), "achieved_db": m.achieved_db, "margin_db": m.margin_db}
            for m in cut.margins
        ]
        if cut
        else None,
        "warnings": [*findings.warnings, *(cut.warnings if cut else ())],
    }


def findings_text(findings: Findings, cut: SecondCut | None = None) -> str:
    """The estimates, what the data leaves open, and what to tell the workshop."""
    table = [] if findings.fitted.unexplained else aligned(findings_rows(findings))
    return "\n".join([*table, *findings_notes(findings, cut)])


def findings_rows(findings: Findings) -> list[tuple[str, ...]]:
    """The table's headings, then its cells for each estimate."""
    found = findings.fitted
    rows: list[tuple[str, ...]] = [("Error", "Estimate", "95% interval", "")]
    for each in (*found.systematic, *found.singles):
        low, high = (_shown(each.name, edge) for edge in each.interval)
        if each.determined:
            inside = each.interval[0] <= each.designed <= each.interval[1]
            verdict = "DIFFERS" if each.significant else "as designed" if inside else "may differ"
            rows.append(
                (_label(each.name), _shown(each.name, each.value), f"{low} to {high}", verdict)
            )
        else:
            rows.append((_label(each.name), "unknown", "", "the data does not fix it"))
    return rows


def findings_notes(findings: Findings, cut: SecondCut | None = None) -> list[str]:
    """The lines that follow the table, or that stand alone if nothing explains the data."""
    found = findings.fitted
    if found.unexplained:
        return [
            f"Machining errors do NOT explain this measurement: {found.unexplained}.",
            "No cause is named. The picture shows where the data and the best fit differ. If the "
            "calibration is a rough one, give its error as the uncertainty.",
        ]
    groups = {
        frozenset((each.name, *each.confounded)): [each.name, *each.confounded]
        for each in (*found.systematic, *found.singles)
        if each.confounded
    }
    lines = [
        f"The data cannot tell apart: {_some([*map(_label, names)])}."
        for group, names in groups.items()
        if not any(group < other for other in groups)
    ]
    misfit = f"a misfit of {found.misfit:.2g} in S" if found.misfit else "no misfit that shows"
    lines.append(
        f"The fit to the {'magnitudes and phases' if found.used_phase else 'magnitudes alone'} "
        f"leaves {misfit}, beside noise of {-float(requirement.loss_db(found.noise)):.0f} dB."
    )
    lines += _advice(found)
    if cut and cut.margins:
        lines.append("Expected of a second cut with the same systematic errors and no others:")
        lines += [
            f"  {m.limit.quantity.replace('_', ' ')}, {m.limit.band_ghz[0]:g} to "
            f"{m.limit.band_ghz[1]:g} GHz: {m.achieved_db:.2f} dB, margin {m.margin_db:+.2f}"
            for m in cut.margins
        ]
    return lines


def _advice(found: diagnosis.FittedCauses) -> list[str]:
    """One sentence for each error that the data establishes."""
    if found.unexplained:
        return []
    offset, width, radius, metal = found.systematic
    said = []
    if offset.significant:
        said.append(
            f"{_microns(offset.value)} too {'much' if offset.value > 0 else 'little'} metal was "
            "taken from every wall of the outline."
        )
    if width.significant:
        said.append(
            f"The guide is {_microns(width.value)} too {'wide' if width.value > 0 else 'narrow'}: "
            f"its pockets are {_microns(width.value / 2)} too "
            f"{'deep' if width.value > 0 else 'shallow'}, as the mean of the two halves."
        )
    if radius.significant:
        said.append(f"The corners' radius is {radius.value:.3f} mm, not {radius.designed:g}.")
    if metal.significant and isfinite(metal.designed) and metal.interval[0] > _BEST_METAL_S_PER_M:
        said.append("The loss is less than any metal gives. If this was measured, recalibrate.")
    elif metal.significant and isfinite(metal.designed) and isfinite(metal.value):
        said.append(
            f"The loss is {(metal.designed / metal.value) ** 0.5:.2f} times the design's. That "
            "includes any loss in the joints and in adapters."
        )
    for each in found.singles:
        if each.confounded:
            said.append(f"Measure {_some([each.name, *each.confounded])}: one or more is wrong.")
        else:
            size = "large" if each.value > 0 else "small"
            said.append(f"{each.name} is a further {_microns(each.value)} too {size}.")
    if found.scatter_mm:
        said.append(
            f"The fit needs errors in many dimensions, of about {_microns(found.scatter_mm)} r.m.s."
        )
    if said and found.is_featureless:
        said.append(
            "The data has little detail, so other causes could fit as well. Sweep across the "
            "pass-band and its edges before acting on this."
        )
    if said:
        return said
    if offset.determined and width.determined:
        return ["No error stands out: within these intervals, the part is as designed."]
    return ["This data cannot fix the dimensions. Sweep across the pass-band and its edges."]


def _some(names: list[str]) -> str:
    """The names as a phrase, cut short if they are many. The JSON has them all."""
    return listed(names if len(names) < 9 else [*names[:6], f"{len(names) - 6} others"])


def _label(name: str) -> str:
    return _LABELS.get(name, name)


def _microns(size_mm: float) -> str:
    return f"{1000 * abs(size_mm):.1f} µm"


def _shown(name: str, value: float) -> str:
    if name == "conductivity_s_per_m":
        return f"{float(f'{value / 1e6:.3g}'):g} MS/m" if isfinite(value) else "lossless"
    return f"{value:.3f} mm" if name == "corner_radius_mm" else f"{1000 * value:+z.1f} µm"


def _finite(value: float) -> float | None:
    return value if isfinite(value) else None


def _entry(estimate: diagnosis.FittedError) -> dict[str, Any]:
    return {
        "name": estimate.name,
        "value": _finite(estimate.value),
        "interval": [_finite(edge) for edge in estimate.interval],
        "designed": _finite(estimate.designed),
        "determined": estimate.determined,
        "significant": estimate.significant,
        "confounded_with": list(estimate.confounded),
    }
