"""Tune one candidate on the coarse model, from its first dimensions to a whole part."""

from dataclasses import replace
from math import ceil

import numpy as np
from threadpoolctl import threadpool_limits

from ..errors import InputError
from ..field import Accuracy
from ..geometry import Channel, body_length_mm, check_channel, least_gap_mm, ports, thin_walls
from ..optimise.constraints import Resonances, Yield
from ..requirement import ZERO_WITHIN_GHZ, loss_db
from ..response import channel_response, transmission_zero_near
from ..routing import Site
from ..synthesis import Specification
from ..tolerance import Forecast, forecast_yield
from .candidate import Candidate, HousingRules
from .cascade import margin_below_db
from .choices import cut_off_width
from .formulation import STRAIN_STEP, Formulation
from .part import NO_ERRORS, NO_YIELD, Part, by_rank, yield_aim
from .settings import SETTINGS
from .sketching import sketched
from .tuning import Tuned, tune


def try_candidate(
    spec: Specification, housing: HousingRules | None, candidate: Candidate
) -> Part | None:
    """First the mask alone is reached, and then the whole problem is solved from there.

    None comes back if the candidate has no shape that can be solved.
    """
    with threadpool_limits(1):
        try:
            channel = candidate.first_channel(spec)
            site = None
            if housing:
                site = replace(site_for(housing, channel), in_line=candidate.in_line)
            form = Formulation(spec, candidate, site)
            return _tuned_part(form, form.with_leads(channel))
        except (InputError, np.linalg.LinAlgError):
            return None


def site_for(housing: HousingRules, channel: Channel) -> Site:
    """The site for the taller of this channel's ports."""
    first, *_, last = channel.sections
    return housing.site(max(first, last, key=lambda port: port.height_mm))


def _tuned_part(form: Formulation, channel: Channel) -> Part:
    spec, work = form.spec, 0.0
    if form.candidate.sketch:
        form, sketch = sketched(form, channel)
        channel, work = form.with_leads(sketch.channel), sketch.work
        if sketch.margin_db < -SETTINGS.near_db / 2:
            return assessed(form, tune(form, channel, 1, whole=False), work)
    if form.candidate.cut_off_mm:
        # Both of its parts have been tuned, and tuning them together gains only a few percent.
        as_joined = assessed(form, tune(form, channel, 1), work)
        if as_joined.does_all:
            return as_joined
        if not as_joined.strain_mm:
            tuned = _improved(form, channel, as_joined.work)
            return replace(min(tuned, as_joined, key=by_rank), work=tuned.work)
    if form.candidate.each_run and not form.strain_mm(channel):
        return _improved(form, channel, work)  # its parts were tuned before they were joined
    if form.candidate.zeros_last:
        free = tune(
            replace(form, spec=replace(spec, zeros_ghz=())),
            channel,
            SETTINGS.first_evaluations,
            whole=False,
        )
        channel, work = free.channel, free.work
    strain = 0 if form.candidate.keeps_strain else form.strain_mm(channel) / form.radian_mm
    for _ in range(min(12, ceil(strain / STRAIN_STEP) - 1)):
        nearer = tune(form, channel, SETTINGS.later_evaluations // 2, whole=False)
        channel, work = nearer.channel, work + nearer.work
    found = tune(form, channel, SETTINGS.first_evaluations, whole=False)
    if found.margin_db < -SETTINGS.near_db * 2:
        return assessed(form, found, work + found.work)
    return _improved(form, found.channel, work + found.work)


def _improved(form: Formulation, channel: Channel, work: float) -> Part:
    """The whole problem, and once more where the forecast then shows that it was set wrong."""
    found = tune(form, channel, SETTINGS.main_evaluations)
    part = assessed(form, found, work + found.work)
    binds = not found.holds("yield", -0.02) and part.form.factor < 0.97 * form.factor
    near = part.margin_db > -SETTINGS.near_db / 2 and found.holds("yield", 0.15)
    if near and (binds or not part.does_all):
        # Each tuning solves the fields in the gaps afresh, so more of them help with power.
        for _ in range(3 if form.spec.rating else 1):
            found = tune(part.form, part.channel, SETTINGS.later_evaluations, warm=True)
            again = assessed(part.form, found, part.work + found.work)
            part = again if again.rank < part.rank else replace(part, work=again.work)
            if part is not again or not part.power_excess:
                break
    return part


def assessed(form: Formulation, found: Tuned, work: float) -> Part:
    """The tuned channel as a part, on the model that it was tuned on."""
    spec, channel, accuracy = form.spec, found.channel, found.problem.accuracy
    assert accuracy  # a part on the model of lines is never ranked
    if form.candidate.cut_off_mm:
        found = replace(found, margin_db=min(found.margin_db, margin_below_db(spec, channel)))
    forecast = NO_YIELD if spec.tolerance_mm else NO_ERRORS
    if isinstance(limit := found.problem.constraints.get("yield"), Yield) and found.margin_db > 0:
        forecast = yield_forecast(form, channel, SETTINGS.trial_parts, accuracy)
        factor = limit.factor_for(found.problem.solved(channel), forecast.overrun)
        form = form.with_factor(factor)
    loss = insertion_loss_db(spec, channel, accuracy)
    return Part(
        form,
        channel,
        found.margin_db,
        is_feasible(form, channel, accuracy),
        form.strain_mm(channel),
        loss_excess(spec, loss),
        forecast,
        found.margin_db > -SETTINGS.near_db and is_clear(spec, channel),
        size_of(form, channel, loss),
        work,
        found.converged,
        power_excess=power_excess(spec, channel) if found.margin_db > -SETTINGS.near_db else 0.0,
    )


def loss_excess(spec: Specification, loss_db: float) -> float:
    """The share by which this insertion loss is over the spec's limit, or 0."""
    return max(0.0, loss_db / (spec.requirement.insertion_loss_db or np.inf) - 1)


def power_excess(spec: Specification, channel: Channel) -> float:
    """ln(rated power / discharge power) of the weakest gap, or 0 if every gap stands the power."""
    if spec.rating is None:
        return 0.0
    return max(0.0, -min(spec.rating.headroom(channel, spec.requirement.passband_ghz).values()))


def yield_forecast(form: Formulation, channel: Channel, parts: int, accuracy: Accuracy) -> Forecast:
    spec = form.spec
    if not spec.tolerance_mm:
        return NO_ERRORS
    errors = spec.tolerance_mm, spec.error_model, yield_aim(spec)
    return forecast_yield(channel, form.wanted, spec.walls, *errors, parts, accuracy)


def insertion_loss_db(spec: Specification, channel: Channel, accuracy: Accuracy) -> float:
    """The greatest loss in the pass-band, if the spec limits or minimises it, and otherwise 0."""
    if not (spec.requirement.insertion_loss_db or spec.minimise == "loss"):
        return 0.0
    frequencies = np.linspace(*spec.requirement.passband_ghz, 79)
    return float(
        loss_db(channel_response(channel, frequencies, spec.walls, accuracy)[:, 1, 0]).max()
    )


def can_be_milled(form: Formulation, channel: Channel) -> bool:
    """Whether the channel keeps the machining limits."""
    limits = form.candidate.limits
    try:
        check_channel(channel)
    except InputError:
        return False
    wide_enough = least_gap_mm(channel) >= limits.min_gap_mm
    return wide_enough and not thin_walls(channel, limits.min_wall_mm - 1e-6)


def is_feasible(form: Formulation, channel: Channel, accuracy: Accuracy) -> bool:
    """Whether the channel can be milled, and has each zero that is asked for."""
    reach = 0.9 * ZERO_WITHIN_GHZ
    return can_be_milled(form, channel) and all(
        transmission_zero_near(channel, f, reach, accuracy) for f in set(form.spec.zeros_ghz)
    )


def is_clear(spec: Specification, channel: Channel) -> bool:
    """Whether no resonance lies in a band, and the width cuts off any mode that it could."""
    if not channel.filter_has_one_width:
        return True
    narrow_enough = channel.dimensions.width_mm <= (cut_off_width(spec) or (0, np.inf))[1] + 1e-4
    return narrow_enough and Resonances(channel, spec.requirement, 0.0).clear


def size_of(form: Formulation, channel: Channel, loss_db: float) -> float:
    """What the spec asks to be least. The path stands in where the exit has turned away."""
    if form.spec.minimise == "loss":
        return loss_db
    if form.turns_away(channel):
        return sum(section.length_mm + section.height_mm / 2 for section in channel.sections)
    length = ports(channel)[1].centre_mm[0]
    return body_length_mm(channel) + 0.03 * length if form.minimises_body else length
