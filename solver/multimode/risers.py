"""The wall loss of a step in width, to first order.

Its edges crowd the current, so every mode that the step is solved with counts: on the risers, and
on the walls of both guides over the short way that the mode takes to die.
"""

import numpy as np

from ..arrays import Real
from ..geometry import Section
from ..transformer.fillets import Staircase
from ..transformer.junction import Basis, kernel
from ..transformer.modes import Modes, overlaps
from .modes import Plane


def wall_integral(
    stairs: Staircase, basis: Basis, ends: tuple[Modes, Modes], k2: Real, fields: list[Real]
) -> Real:
    """∮hᵢ·hⱼ (frequencies, n, n) for unit currents in the accessible modes, as Z has them.

    ``fields`` are those on the first and the last aperture, from ``transformer.junction``.
    """
    sizes, count = stairs.sizes_mm[:1], sum(map(len, ends))
    total, first = np.zeros((len(k2), count, count)), 0
    for kept, field, (own, beside) in zip(ends, fields, ((0, 1), (-1, -2)), strict=True):
        size, aperture = sizes[:, own], np.minimum(sizes[:, own], sizes[:, beside])
        modes, weights = kernel(basis, size, aperture)
        volts = overlaps(basis.functions, aperture, modes, size)[0].T @ field[0]
        loads = (weights * modes.reference_admittance(size, k2, basis.least_cutoff))[0]
        accessible = Plane.of([modes]).keys[:, None] == Plane.of([kept]).keys
        amps = -loads[..., None] * volts
        amps[..., first : first + len(kept)] += accessible
        through = overlaps(modes, sizes.min(axis=1), modes, size)[0] @ amps
        total += amps.mT @ amps - through.mT @ through
        local = ~accessible.any(axis=1)
        total += _on_side_walls(modes.where(local), size, k2, volts[:, local], amps[:, local])
        # The staircase has taken this length from the guide, and is itself solved without loss.
        taken = stairs.planes_mm[0, own] * (1 if own else -1)
        transverse, axial = Plane.of([modes]).on_walls(Section(size[0, 0], size[0, 1], taken))
        for values, share in ((amps, transverse), (volts, axial * modes.cutoffs(size)[0, 0] ** 2)):
            total += taken * values.mT @ ((share * ~local)[:, None] * values)
        first += len(kept)
    return total


def _on_side_walls(modes: Modes, size: Real, k2: Real, volts: Real, amps: Real) -> Real:
    """∮hᵢ·hⱼ on the two side walls, where modes that differ only across the width add up."""
    (across, up), (p, q) = modes.half_waves, (each[0] for each in modes.wavenumbers(size))
    cutoff, gamma = np.hypot(p, q), modes.gamma(size, k2)[0].real
    at_wall = np.sqrt((1 + (across > 0)) / size[0, 0]) * np.cos(np.pi / 2 * (across - across % 2))
    axial = (at_wall * cutoff * ~modes.tm)[:, None] * volts
    upward = (at_wall * np.where(modes.tm, -p, q) / cutoff)[:, None] * amps
    reach = 2 * (up[:, None] == up) / (gamma[:, :, None] + gamma[:, None])
    return axial.mT @ reach @ axial + upward.mT @ reach @ upward
