"""The mirrors and the half turn that leave a channel unchanged."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from meander_cad.solver import arrays, geometry

# A channel counts as symmetric if its image strays no further than this from it.
_WITHIN_MM = 0.05


@dataclass(frozen=True)
class Symmetry:
    """A half turn about ``centre``, or a mirror through it along the unit vector ``axis``."""

    centre: complex
    axis: complex | None

    def __call__(self, points: arrays.Complex) -> arrays.Complex:
        offsets = points - self.centre
        return self.centre + (-offsets if self.axis is None else self.axis**2 * offsets.conj())

    def image(self, shape: Polygon) -> Polygon:
        def moved(xy: arrays.Real) -> arrays.Real:
            points = self(xy @ np.array([1, 1j]))
            return np.column_stack([points.real, points.imag])

        return shapely.transform(shape, moved)


def symmetries(channel: Polygon, ports: tuple[geometry.Port, geometry.Port]) -> list[Symmetry]:
    """The symmetries that exchange the ports, and the mirror along a straight filter's axis."""
    first, second = (complex(*port.centre_mm) for port in ports)
    centre, along = (first + second) / 2, (second - first) / max(abs(second - first), 1e-9)
    generous = channel.buffer(_WITHIN_MM, quad_segs=2)
    candidates = (Symmetry(centre, axis) for axis in (1j * along, along, None))
    return [each for each in candidates if generous.covers(each.image(channel))]
