"""What the public functions take as a spec, and as a listener to their progress."""

from collections.abc import Callable, Mapping
from os import PathLike
from typing import Any

from meander_cad import spec
from meander_cad.solver import errors
from meander_cad.spec.faults import shown

FilePath = str | PathLike[str]
Source = spec.Spec | FilePath | Mapping[str, Any]
Progress = Callable[[str], object]
InputError = errors.InputError


def read_spec(source: Source) -> spec.Spec:
    """Read and check a spec, without solving anything.

    Parameters
    ----------
    source : Spec, path or mapping
        A TOML file, or a mapping with the same tables and keys. A ``Spec`` is checked again.

    Returns
    -------
    Spec
        Its values are in each key's own unit, whichever unit they were given in.

    Raises
    ------
    InputError
        If the file cannot be read or is not valid. One message lists every fault.

    Examples
    --------
    >>> spec = mc.read_spec("examples/ku_band.toml")
    >>> spec.ports.waveguide, spec.filter.stopbands[0].band_ghz
    ('WR75', (13.75, 14.5))
    """
    if isinstance(source, spec.Spec):
        return spec.checked_spec(source)
    if isinstance(source, Mapping):
        return spec.parse_spec(source)
    if isinstance(source, str | PathLike):
        return spec.read_spec(source)
    raise InputError(
        f"The spec is {shown(source)}, but must be a Spec, a mapping or the path of a TOML file."
    )


def listener(progress: Progress | None) -> Callable[[str], None]:
    """A function that passes each message on, if anyone is listening."""

    def tell(message: str) -> None:
        if progress is not None:
            progress(message)

    return tell
