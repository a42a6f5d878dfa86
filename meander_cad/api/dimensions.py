"""A part's dimensions as arrays."""

from dataclasses import astuple, dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meander_cad.solver import geometry


@dataclass(frozen=True, eq=False)
class DimensionArrays:
    """Every dimension of the channel, from port 1 to port 2, in read-only arrays.

    A filter of order N has N + 2 sections, and N + 1 junctions between them. Junction i joins
    section i to section i + 1. To change a dimension, load a changed spec, as in the example.

    Attributes
    ----------
    widths_mm : ndarray, shape (N + 2,)
        Each section's width a in mm, even if they are all alike.
    heights_mm : ndarray, shape (N + 2,)
        Each section's height b in mm.
    lengths_mm : ndarray, shape (N + 2,)
        Each section's length l between inner corners, in mm.
    flats_in_mm : ndarray, shape (N + 1,)
        The flat that each chamfer leaves parallel to the height before its bend, in mm.
    flats_out_mm : ndarray, shape (N + 1,)
        The flat parallel to the height after each bend, in mm.
    angles_deg : ndarray, shape (N + 1,)
        Each junction's angle in degrees: positive to the left, and 0 for an in-line step.
    turns : str
        The same junctions as ``+`` (left), ``-`` (right) and ``0`` (a step).
    transformer_in_mm : ndarray, shape (sections, 3)
        The width, height and length of each section from the filter outward to port 1, in mm. It
        has no rows if the filter ends at the port.
    transformer_out_mm : ndarray, shape (sections, 3)
        The same from the filter outward to port 2.
    cutter_radius_mm : float
        The radius that the end mill leaves in the corners, in mm.

    Examples
    --------
    >>> sizes = design.dimensions
    >>> sizes.heights_mm.shape, sizes.turns
    ((9,), '+--++--+')
    >>> longer = design.spec.dimensions.replace(lengths_mm=sizes.lengths_mm + 0.5)
    >>> mc.load(design.spec.replace(dimensions=longer)).meets_spec
    False
    """

    widths_mm: NDArray[np.float64]
    heights_mm: NDArray[np.float64]
    lengths_mm: NDArray[np.float64]
    flats_in_mm: NDArray[np.float64]
    flats_out_mm: NDArray[np.float64]
    angles_deg: NDArray[np.float64]
    turns: str
    transformer_in_mm: NDArray[np.float64]
    transformer_out_mm: NDArray[np.float64]
    cutter_radius_mm: float


def dimension_arrays(channel: geometry.Channel) -> DimensionArrays:
    own = channel.dimensions
    before, after = (
        _read_only([astuple(section) for section in sections]).reshape(-1, 3)
        for sections in (channel.transformer_in, channel.transformer_out)
    )
    return DimensionArrays(
        _read_only(channel.widths_mm),
        _read_only(own.heights_mm),
        _read_only(own.lengths_mm),
        _read_only(own.flats_in_mm),
        _read_only(own.flats_out_mm),
        _read_only(own.angles_deg),
        own.turns,
        before,
        after,
        channel.cutter_radius_mm,
    )


def _read_only(values: ArrayLike) -> NDArray[np.float64]:
    """The values as an array that cannot be changed.

    Writing to such an array raises, where it would otherwise seem to change the part.
    """
    array = np.array(values, float)
    array.flags.writeable = False
    return array
