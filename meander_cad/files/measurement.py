"""A measured or simulated response, from a Touchstone file, a table or a scikit-rf network."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from meander_cad.solver import arrays, errors

from .tables import is_table, parse_tables
from .touchstone import TouchstoneData, checked_data, parse_touchstone, read_data_text

if TYPE_CHECKING:
    import skrf

# An analyser writes 9.9e37 or 9.91e37 for a value that it does not have.
_NO_VALUE = 1e37


def read_measurement(path: str | PathLike[str]) -> TouchstoneData:
    """Whatever terms the file has, with NaN for the rest. Raises ``InputError``."""
    text = read_data_text(path)
    tabular = is_table(text)
    comments: list[str] = []
    try:
        with np.errstate(all="ignore"):
            if tabular:
                frequencies_ghz, s = parse_tables(text)
            else:
                frequencies_ghz, s, comments = parse_touchstone(text, Path(path).suffix)
        return _measured(frequencies_ghz, s, comments)
    except errors.InputError as error:
        kind = "table" if tabular else "Touchstone file"
        raise errors.InputError(f"{path} cannot be read as a {kind}: {error}") from None


def network_measurement(network: "skrf.Network", name: str) -> TouchstoneData:
    """The terms of a scikit-rf network, which is left as it is. A one-port fills S11 alone."""
    try:
        if not len(network.f):
            raise errors.InputError("it has no frequencies.")
        if (ports := network.nports) > 2:
            raise errors.InputError(f"it has {ports} ports. Give a subnetwork of the filter's two.")
        s = np.full((len(network.f), 2, 2), np.nan, complex)
        s[:, :ports, :ports] = network.s
        comments = [line.strip().lower() for line in (network.comments or "").splitlines()]
        return _measured(network.f / 1e9, s, comments)
    except errors.InputError as error:
        raise errors.InputError(f"The network {name!r} cannot be used: {error}") from None


def _measured(
    frequencies_ghz: arrays.Real, s: arrays.Complex, comments: list[str]
) -> TouchstoneData:
    with np.errstate(all="ignore"):
        s[~(abs(s) < _NO_VALUE)] = np.nan
    return checked_data(frequencies_ghz, s, comments)
