"""Read the files that a comparison or a diagnosis starts from."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from meander_cad.files import TouchstoneData, read_measurement
from meander_cad.solver import errors

from .differences import hidden_port_impedance_ohm
from .terms import Trace, measured_terms

# Each is the path of a file, or a name with data that is already in memory.
Measurements = Sequence[str | PathLike[str] | tuple[str, TouchstoneData]]


def saved_file(folder: str | PathLike[str], name: str) -> Path:
    """The path of a file that an output folder must have."""
    if not Path(folder, name).is_file():
        raise errors.InputError(
            f"{folder} has no {name}. Give a folder that `design` or `build` wrote, with "
            "touchstone among its files."
        )
    return Path(folder, name)


def read_traces(
    design: TouchstoneData, files: Measurements, turned: Measurements = ()
) -> list[Trace]:
    """What each file really measured, with its ports numbered as the design's are."""
    traces = []
    for step, given in ((1, files), (-1, turned)):
        for each in given:
            name, data = (
                each if isinstance(each, tuple) else (Path(each).name, read_measurement(each))
            )
            data = replace(data, s=data.s[:, ::step, ::step])
            traces.append(measured_terms(name, data, design))
    return traces


def trace_warnings(design: TouchstoneData, traces: Sequence[Trace]) -> tuple[str, ...]:
    """What is amiss with each file, after its name."""
    warnings = []
    for trace in traces:
        found = list(trace.warnings)
        if ohms := hidden_port_impedance_ohm(design, trace):
            found.append(
                f"The data looks renormalised to 50 Ω: it is matched only when referred to about "
                f"{ohms:.0f} Ω. Its margins mean nothing. Export it again with renormalisation off."
            )
        warnings += [f"{trace.name}: {warning}" for warning in found]
    return tuple(warnings)
