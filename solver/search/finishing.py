"""Finish a trial: round it, house it, judge it on the fine model, and polish it if need be."""

from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from ..arrays import Complex, Real
from ..errors import InputError
from ..field import Accuracy
from ..geometry import Channel
from ..multimode import mode_survey
from ..optimise import Samples
from ..requirement import Requirement, loss_db
from ..response import channel_response, channel_sensitivity, mode_margin, survey
from .candidate import HousingRules
from .part import NO_YIELD, Part, by_rank
from .settings import SETTINGS
from .trial import (
    assessed,
    can_be_milled,
    is_feasible,
    loss_excess,
    power_excess,
    size_of,
    yield_forecast,
)
from .tuning import tune, within_limits

_ROUNDS = 3


def finish(housing: HousingRules, part: Part, *, polish: bool = True) -> Part | None:
    """The part as it would be saved, or None if it cannot be cut.

    Each round of polish samples the fine sweep's peaks too, and corrects the model by what it
    differs from the fine one, both with wall loss and without: the real walls' conductivity is
    never quite known, and their reactance detunes a filter a little.
    """
    with threadpool_limits(1):
        try:
            best, peaks = _judged(housing, part)
        except InputError:
            return None
        before, latest, spec = part, best, part.form.spec
        for attempt in range(_ROUNDS if polish and part.margin_db > -SETTINGS.near_db else 0):
            if not best.needs_polish or (
                attempt
                and best.rank.shortfalls <= part.rank.shortfalls
                and best.forecast.overrun > 1.1
            ):
                break
            form = replace(latest.form, spare_db=(2 + attempt) * SETTINGS.slack_db)
            in_modes = min((m.margin_db for m in latest.margins if m.between), default=np.inf)
            if in_modes < spec.margin_db - SETTINGS.slack_db:
                more_db = min(spec.margin_db - in_modes + 1, 2 * SETTINGS.near_db)
                form = replace(form, for_modes_db=form.for_modes_db + more_db)
            if 0 < latest.forecast.overrun < 1.2 and before.forecast.overrun < 1.2:
                form = form.with_factor(
                    form.factor * latest.forecast.overrun / before.forecast.overrun
                )
            samples = Samples.of(latest.channel, form.wanted, peaks[-120:])
            frequencies = samples.frequencies_ghz
            truths = [
                channel_response(latest.channel, frequencies, m)
                for m in dict.fromkeys([spec.walls, None])
            ]
            samples = samples.corrected(channel_sensitivity(latest.channel, frequencies)[0], truths)
            try:
                found = tune(
                    form,
                    latest.channel,
                    SETTINGS.later_evaluations,
                    Accuracy.NORMAL,
                    samples,
                    warm=True,
                )
                before = assessed(form, found, part.work)
                latest, more = _judged(housing, before)
            except (InputError, np.linalg.LinAlgError):
                break
            best, peaks = min(best, latest, key=by_rank), np.r_[peaks, more]
        return best


def retuned(housing: HousingRules, part: Part, scale: float, *, polish: bool = True) -> Part | None:
    """The part tuned for errors this many times as great, and finished for the real ones."""
    spec, form = part.form.spec, part.form
    with threadpool_limits(1):
        other = replace(form, spec=replace(spec, tolerance_mm=scale * spec.tolerance_mm))
        found = tune(other, part.channel, 3 * SETTINGS.later_evaluations // 2, warm=scale > 1)
        return finish(housing, assessed(form, found, part.work), polish=polish)


def rounded(channel: Channel) -> Channel:
    """The channel rounded to 0.1 µm, except in dimensions that have at most six decimals."""
    vector, p = channel.vector(), channel.parameters
    given = abs(vector - vector.round(6)) < 1e-12
    vector = np.where(given, vector.round(6), vector.round(4))
    square = np.tile(np.abs(channel.angles_deg)[p.bends] == 90, 2)
    vector[p.flats[square]] = np.minimum(vector[p.flats], vector[p.beside_flats])[square]
    return channel.resized(vector)


def _judged(housing: HousingRules, part: Part) -> tuple[Part, Real]:
    """The part's verdict on exactly the dimensions that would be saved, and its nearest peaks."""
    form, spec, wanted = part.form, part.form.spec, part.form.wanted
    channel = part.channel
    if not can_be_milled(form, channel):
        channel = within_limits(form, channel)
    channel, misses = housing.fit(rounded(form.with_leads(channel) if form.is_routed else channel))
    # Perfect walls are tried too, unless the part is far from its mask in any case.
    metals = dict.fromkeys([spec.walls, None if part.margin_db > -SETTINGS.near_db else spec.walls])
    # Where widths differ, only wall loss bounds the spikes of a stop-band.
    lossless = wanted.limits[: None if channel.filter_has_one_width else 1]
    surveys = [survey(channel, wanted.limits if m is spec.walls else lossless, m) for m in metals]
    # Other modes are judged with wall loss alone, and by what the spec asked.
    own = [b for b in wanted.stopbands if b in spec.judged_by.stopbands or b.modes == "TE10"]
    verdicts = [replace(wanted, stopbands=tuple(own)).margins(*swept) for swept in surveys]
    verdicts[0] += tuple(
        mode_margin(limit, mode_survey(channel, limit.band_ghz, spec.walls))
        for limit in spec.judged_by.limits
        if limit.modes == "all"
    )
    margin = min(
        m.margin_db for each in verdicts for m in each if m.limit.quantity != "insertion_loss"
    )
    frequencies, s = surveys[0]
    passing = (frequencies >= wanted.passband_ghz[0]) & (frequencies <= wanted.passband_ghz[1])
    loss = float(loss_db(s[passing, 1, 0]).max())
    by_volume = form.is_routed and spec.minimise == "length"
    finished = replace(
        part,
        channel=channel,
        margin_db=margin,
        feasible=is_feasible(form, channel, Accuracy.FINE),
        strain_mm=form.strain_mm(channel) if misses or not form.is_routed else 0.0,
        loss_excess=loss_excess(spec, loss),
        forecast=yield_forecast(form, channel, SETTINGS.final_parts, Accuracy.NORMAL)
        if margin > 0
        else NO_YIELD,
        size=housing.volume_mm3(channel) if by_volume else size_of(form, channel, loss),
        margins=verdicts[0],
        loss_db=loss,
        layout_misses=tuple(misses),
        power_excess=power_excess(spec, channel),
    )
    return finished, np.concatenate([_peaks(wanted, *swept) for swept in surveys])


def _peaks(requirement: Requirement, frequencies: Real, s: Complex) -> Real:
    """Where each band comes locally nearest to its limit, within a few decibels of its nearest."""
    found = []
    for limit in requirement.limits[: 1 + len(requirement.stopbands)]:
        inside = (frequencies >= limit.band_ghz[0]) & (frequencies <= limit.band_ghz[1])
        values = limit.values_db(s[inside])
        dips = (values[1:-1] < values[:-2]) & (values[1:-1] <= values[2:])
        dips &= values[1:-1] < values.min(initial=np.inf) + 4
        found.append(frequencies[inside][1:-1][dips][:50])
    return np.concatenate(found)
