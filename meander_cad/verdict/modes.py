"""Every mode's response across a result's span, for the multimode file and the report."""

from pathlib import Path

import numpy as np

from meander_cad.files.touchstone import write_multiport
from meander_cad.solver import arrays, geometry, guide, multimode, requirement, response
from meander_cad.verdict.simulation import header


def mode_sweep(
    channel: geometry.Channel,
    mask: requirement.Requirement | None,
    span_ghz: requirement.Band,
    walls: guide.Walls | None,
) -> multimode.ModeResponse | None:
    """The sweep where a stop-band asks for all modes, or several widths mix those of the ports.

    It holds the very samples from which the verdict on each such stop-band was taken.
    """
    stopbands = mask.stopbands if mask else ()
    if channel.filter_has_one_width and all(s.modes == "TE10" for s in stopbands):
        return None
    found = multimode.surveyed_span(channel, span_ghz, [s.band_ghz for s in stopbands], walls)
    return found if max(map(len, found.modes)) > 1 else None


def te10_sweep(
    channel: geometry.Channel,
    frequencies_ghz: arrays.Real,
    surveyed_ghz: list[requirement.Band],
    walls: guide.Walls | None,
) -> tuple[arrays.Real, arrays.Complex]:
    """Rising frequencies and S. In each surveyed band the survey's samples replace those given."""
    found, own = [], frequencies_ghz
    for low, high in surveyed_ghz:
        if low > guide.cutoff_ghz(channel.carrying_width_mm):
            survey = multimode.mode_survey(channel, (low, high), walls)
            te10 = np.array([0, len(survey.modes[0])])
            found.append((survey.frequencies_ghz, survey.s[:, te10[:, None], te10]))
            own = own[(own < low) | (own > high)]
    found.append((own, response.channel_response(channel, own, walls)))
    frequencies, s = (np.concatenate(column) for column in zip(*found, strict=True))
    frequencies, first = np.unique(frequencies.round(7), return_index=True)
    return frequencies, s[first]


def file_name(found: multimode.ModeResponse) -> str:
    return f"modes.s{found.s.shape[1]}p"


def port_names(found: multimode.ModeResponse) -> list[str]:
    """The names of the multimode file's ports, such as ``2:TE01``."""
    return [f"{port}:{mode.name}" for port, own in enumerate(found.modes, 1) for mode in own]


def write_modes(
    folder: Path, found: multimode.ModeResponse, name: str, walls: guide.Walls | None
) -> None:
    comments = [*header(name, walls), "A mode's entries are zero below its cut-off."]
    path = folder / file_name(found)
    write_multiport(path, found.frequencies_ghz, found.s, port_names(found), comments)
