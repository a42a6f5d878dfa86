"""A design drawn so that the same mill, with the same errors, cuts the part that was wanted."""

from dataclasses import dataclass, replace
from math import floor

import numpy as np

from meander_cad.solver import diagnosis, geometry, requirement
from meander_cad.spec import Spec, limits
from meander_cad.verdict.result import Result

from .findings import Findings

MARK = "COMPENSATED"


@dataclass(frozen=True)
class SecondCut:
    """A design that makes up for the fitted machining errors.

    ``result`` is the part as drawn, and ``margins`` are those expected of it as cut.
    """

    result: Result
    margins: tuple[requirement.Margin, ...]
    warnings: tuple[str, ...]


def second_cut(findings: Findings) -> SecondCut:
    """Take the wall offset and the error in width off the drawing. Other errors are left."""
    spec, fitted = findings.spec, findings.fitted.part()
    offset, width, *_ = (estimate.value for estimate in findings.fitted.systematic)
    intended = spec.channel()
    drawn = diagnosis.compensated(intended, offset, width)

    change = np.array([offset, width]) @ diagnosis.systematic_effects(drawn)
    cut, frequencies = (
        replace(fitted, drawn=drawn, change_mm=change),
        findings.design.frequencies_ghz,
    )
    s = cut.between_guides(cut.response(frequencies), frequencies, intended)
    mask = spec.requirement()
    margins = mask.margins(frequencies, s) if mask else ()

    warnings = []
    if (left_mm := abs(drawn.vector() + change - intended.vector()).max()) > 5e-4:
        warnings.append(
            "Some lengths or flats are at their limits and cannot take the whole correction, so up "
            f"to {1000 * left_mm:.0f} µm of error stays. The expected margins include it."
        )
    note = (
        f"{MARK} for a mill that offsets every wall by {offset:+.4f} mm and the width by "
        f"{width:+.4f} mm. Cut it only with the set-up of the first part, uncorrected. The "
        "response and the verdict are of the part as drawn, not as that mill will cut it."
    )
    return SecondCut(Result(_saved(spec, drawn), notices=(note,)), margins, tuple(warnings))


def _saved(spec: Spec, drawn: geometry.Channel) -> Spec:
    """The spec with this channel, a marked name, and machining limits that admit it."""
    if spec.ports and drawn.outside == (0, 0):
        drawn = _with_port_sections(drawn)
    data = spec.model_dump(exclude_none=True)
    data["name"] = f"{MARK} {(spec.name or 'filter').removeprefix(f'{MARK} ')}"[
        : limits.MAX_NAME_CHARACTERS
    ]
    machining = data["machining"]
    thinnest = geometry.thin_walls(drawn, spec.machining.min_wall_mm or 0.0)[:1]
    for key, least_mm in (
        ("min_gap_mm", geometry.least_gap_mm(drawn)),
        ("min_wall_mm", thinnest[0].thickness_mm if thinnest else np.inf),
    ):
        if machining.get(key, 0) > least_mm:
            machining[key] = max(
                floor(1e4 * least_mm) / 1e4, 2 * drawn.cutter_radius_mm * (key == "min_gap_mm")
            )
    machining["cutter_radius_mm"] = drawn.cutter_radius_mm
    return Spec.model_validate(data).with_channel(drawn)


def _with_port_sections(channel: geometry.Channel) -> geometry.Channel:
    """The same shape, with the outer part of each lead listed under [transformers].

    The openings are no longer the waveguide's, and ``build`` adds transformers to such a file
    unless it has some.
    """
    ends = [channel.sections[end] for end in (0, -1)]
    spare = [max(end.length_mm - channel.cutter_radius_mm, 0.0) / 2 for end in ends]
    inner = channel.with_lengths(
        {0: ends[0].length_mm - spare[0], -1: ends[1].length_mm - spare[1]}
    )
    before, after = ([replace(end, length_mm=mm)] for end, mm in zip(ends, spare, strict=True))
    return geometry.Channel.of(inner.dimensions, channel.cutter_radius_mm, before, after)
