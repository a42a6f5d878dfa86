"""Transformers designed apart from a filter: for given dimensions, and before routing."""

from dataclasses import replace

import numpy as np

from ..field import Accuracy
from ..geometry import Channel, Section, Step
from ..guide import phase_constant
from ..optimise import Bounds, Problem, Samples, Variables, constraints, minimise, objectives
from ..requirement import Band, Requirement
from ..synthesis import MOST_SECTIONS, MachiningLimits, Taper
from ..transformer import transformer_response
from .settings import SETTINGS


def matched(
    channel: Channel, port: Section, band_ghz: Band, reflection: float, limits: MachiningLimits
) -> Channel:
    """The filter, unchanged, with a transformer at each end that differs from the port."""
    d, designed = channel.dimensions, {}
    for height in {d.heights_mm[0], d.heights_mm[-1]}:
        end = Section(d.width_mm, height, 0.0)
        same = (end.width_mm, height) == (port.width_mm, port.height_mm)
        designed[height] = (
            () if same else design_transformer(end, port, band_ghz, reflection, limits)
        )
    ends = designed[d.heights_mm[0]], designed[d.heights_mm[-1]]
    return Channel.of(d, channel.cutter_radius_mm, *ends)


def matched_apart(
    channel: Channel, port: Section, wanted: Requirement, limits: MachiningLimits
) -> Channel:
    """The filter with transformers so well matched that the two need no tuning together."""
    reflection = 10 ** (-wanted.return_loss_db / 20) / 6
    return matched(channel, port, wanted.passband_ghz, reflection, limits)


def design_transformer(
    end: Section, port: Section, band_ghz: Band, reflection: float, limits: MachiningLimits
) -> tuple[Section, ...]:
    """The fewest sections, and then ``port``, that keep |S11| within ``reflection``.

    If no number will do, the best attempt is returned.
    """
    taper, attempts = Taper(end, port, band_ghz), []
    # The steps' reactances rarely gain much on ideal lines.
    for count in range(taper.sections_for(2 * max(reflection, 1e-3)), MOST_SECTIONS + 1):
        sections = _tuned(taper, count, reflection, limits) if count else (port,)
        dense = np.linspace(*band_ghz, 16 * count + 17)
        worst = abs(
            transformer_response(end, sections, limits.cutter_radius_mm, dense)[:, 0, 0]
        ).max()
        attempts.append((worst, sections))
        if worst <= reflection or (len(attempts) > 2 and worst > 0.9 * attempts[-3][0]):
            break
    return min(attempts, key=lambda attempt: attempt[0])[1]


def _tuned(
    taper: Taper, count: int, reflection: float, limits: MachiningLimits
) -> tuple[Section, ...]:
    """The taper tuned as a channel of its own, whose filter is a length of the end's guide."""
    end = replace(taper.end, length_mm=taper.end.height_mm)
    port, radius = taper.port, limits.cutter_radius_mm
    inner = [
        replace(s, length_mm=s.length_mm * (3 if s.length_mm < 1.4 * radius else 1))
        for s in taper.sections([port.width_mm] * count)
    ]
    channel = Channel((end, end, *inner, port), (Step(),) * (count + 2), radius, (0, count + 1))
    tallest = 1.25 * max(end.height_mm, port.height_mm)
    bounds = Bounds(limits, tallest, free_ends=False, symmetric=False)
    variables = Variables(
        channel, bounds, 1 / float(phase_constant(taper.band_ghz[1], port.width_mm))
    )
    wanted = Requirement("bandpass", taper.band_ghz, -20 * np.log10(max(reflection, 1e-4)))
    named = {
        "mask": constraints.Mask(1.0, 1.0, SETTINGS.spare_reward),
        "milling": constraints.Milling(variables, bounds),
    }
    aims = [(SETTINGS.spare_reward, objectives.path(channel))]
    problem = Problem(variables, Samples.of(channel, wanted), aims, named, Accuracy.NORMAL)
    limits_of_x = variables.lower, variables.upper
    best = minimise(
        problem.evaluate, variables.start, *limits_of_x, SETTINGS.main_evaluations, until_met=True
    )[0][-1]
    return (*variables.at(best.x)[0].transformer_out[:-1], port)
