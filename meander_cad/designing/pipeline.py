"""The steps of ``design``, and the completion of given dimensions for ``build``."""

from concurrent.futures import Executor
from dataclasses import replace

from meander_cad import housing
from meander_cad.solver import geometry, guide, requirement, search, synthesis, work
from meander_cad.spec import Spec
from meander_cad.verdict.choices import Alternative, Choice
from meander_cad.verdict.layout import check_layout
from meander_cad.verdict.result import Result

from . import cautions, reasons, remedies, routes
from .housing import SpecHousing
from .specification import specification_for, with_tolerance

# Transformers for a file with no requirement are matched as if it asked for this.
_RETURN_LOSS_DB = 15.0


def design_result(
    spec: Spec, refine: bool, executor: Executor | None, progress: work.Progress
) -> Result:
    """Choose every dimension that the spec leaves open."""
    given = spec.as_new_design()
    specification = specification_for(given)
    check_layout(given)
    if given.dimensions:
        progress("Designing afresh from the requirement; build keeps the file's [dimensions]")
    spec = with_tolerance(given, specification.tolerance_mm)
    if not refine:
        return _unrefined(given, spec, specification)
    enclosure = SpecHousing(spec)
    outcome = search.design_part(specification, enclosure, executor, progress)
    part = outcome.part
    causes, fixes = remedies.causes_and_remedies(outcome, enclosure, executor, progress)
    if outcome.routed and part.layout_misses:
        causes += (routes.why_blocked(enclosure, part.channel, outcome.routed),)
    return Result(
        spec.with_channel(part.channel),
        (*reasons.assumptions(given, specification), *reasons.search_choices(outcome)),
        _alternatives(enclosure, outcome),
        fixes,
        outcome.study,
        causes,
        (
            *cautions.off_axis(given, part.channel),
            *cautions.ill_suited(
                part.channel, specification, part.loss_db if part.meets_mask else None
            ),
        ),
    )


def built_result(spec: Spec) -> Result:
    """The given dimensions, with transformers added if [ports] needs some and none are given."""
    channel, waveguide = spec.channel(), spec.waveguide()
    if waveguide is None or any(channel.outside) or not channel.filter_has_one_width:
        return Result(spec)
    port = geometry.Section(waveguide.width_mm, waveguide.height_mm, waveguide.height_mm)
    geometry.check_channel(channel)
    low = max(waveguide.band_ghz[0], 1.15 * guide.cutoff_ghz(channel.dimensions.width_mm))
    band = low, max(waveguide.band_ghz[1], 1.1 * low)
    mask = spec.requirement() or requirement.Requirement("bandpass", band, _RETURN_LOSS_DB)
    limits = synthesis.MachiningLimits(
        channel.cutter_radius_mm, geometry.least_gap_mm(channel), spec.machining.min_wall_mm or 1e-3
    )
    completed = search.matched_apart(channel, port, mask, limits)
    if housing.with_leads(spec, completed) == channel:
        return Result(spec)
    ends = completed.transformer_in or (port,), completed.transformer_out or (port,)
    completed = geometry.Channel.of(channel.dimensions, channel.cutter_radius_mm, *ends)
    added = f"Added to reach {waveguide.name}; the filter's own dimensions are as given."
    return Result(
        spec.with_channel(housing.with_leads(spec, completed)),
        (Choice("transformers", "designed apart", added),),
    )


def _unrefined(given: Spec, spec: Spec, specification: synthesis.Specification) -> Result:
    channel, candidate = search.synthesise_part(specification)
    channel = housing.with_leads(spec, channel)
    result = Result(
        spec.with_channel(channel),
        (
            *reasons.assumptions(given, specification),
            *reasons.synthesis_choices(specification, candidate, channel),
        ),
        cautions=cautions.off_axis(given, channel),
        is_designed=True,
    )
    missed = any(margin.margin_db < 0 for margin in result.margins)
    cause = "Refinement is off, so this is the synthesis alone: nothing was tuned."
    return replace(result, causes=(cause,)) if missed else result


def _alternatives(enclosure: SpecHousing, outcome: search.Outcome) -> tuple[Alternative, ...]:
    """The chosen part among the other finished ones, shortest first, if there are any."""
    rows = []
    for part in (outcome.part, *outcome.alternatives) if outcome.alternatives else ():
        chosen, outline = part is outcome.part, geometry.outline(part.channel)
        mass = housing.mass_g(
            enclosure.spec, outline, housing.plan_housing(enclosure.spec, outline)
        )
        rows.append(
            Alternative(
                part.order,
                round(part.body_mm, 2),
                round(part.margin_db, 1),
                round(part.length_mm, 2),
                mass and round(mass, 1),
                round(part.loss_db, 3),
                round(outcome.study.share if chosen else part.forecast.share, 3),
                chosen,
            )
        )
    return tuple(sorted(rows, key=lambda row: row.length_mm))
