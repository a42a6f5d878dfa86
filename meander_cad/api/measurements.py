"""What the checks take as a part and as its measurements."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from meander_cad.checks.comparison import Measurements
from meander_cad.files import TouchstoneData
from meander_cad.files.measurement import network_measurement
from meander_cad.spec.faults import shown

from .inputs import FilePath, InputError

if TYPE_CHECKING:
    import skrf

Data: TypeAlias = "FilePath | skrf.Network | Iterable[FilePath | skrf.Network]"


def measurements(data: Data, turned: Data) -> tuple[Measurements, Measurements]:
    """Two lists of measurements: of the part the right way round, and of it turned round."""
    forward, backward = _listed(data, "data"), _listed(turned, "turned")
    if not forward and not backward:
        raise InputError("data is empty. Give at least one file or network.")
    return forward, backward


def folder_path(folder: object) -> Path:
    """The output folder that stands in for a design."""
    if not isinstance(folder, str | PathLike):
        raise InputError(
            f"design is {shown(folder)}, but must be a Design or the path of its output folder."
        )
    return Path(folder)


def _listed(data: Data, argument: str) -> Measurements:
    import skrf

    several = isinstance(data, Iterable) and not isinstance(data, str | skrf.Network)
    given: Any = data if several else [data]
    found: list[FilePath | tuple[str, TouchstoneData]] = []
    for number, each in enumerate(given, 1):
        if isinstance(each, skrf.Network):
            name = each.name or f"{argument} {number}"
            found.append((name, network_measurement(each, name)))
        elif isinstance(each, str | PathLike):
            found.append(each)
        else:
            raise InputError(
                f"{argument} has {shown(each)}, but must hold paths or scikit-rf networks."
            )
    return found
