"""The higher modes that a channel of one width sends out through its two end planes."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Complex, Real
from ..geometry.dimensions import Dimensions
from ..guide import phase_constant
from .cascade import solve_chain
from .model import Model
from .resolution import Accuracy
from .sweep import without_level_steps


@dataclass(frozen=True)
class EndModes:
    """The lossless field at the outer ends of the first and the last length.

    ``amplitudes`` is (ends, frequencies, modes, drives), for a unit TE10 wave entering each end in
    turn. The square of one is the mode's reactive power over the incident power. In a guide of
    height b, a mode decays with γ² = (``phases``/b)² − β²; the first has the phase π.
    """

    s: Complex
    amplitudes: Complex
    phases: Real


def end_modes(dimensions: Dimensions, radius_mm: float, frequencies_ghz: Real) -> EndModes:
    """Expand the field on the two end rungs in the leads' modes, and carry each to its end."""
    d = without_level_steps(dimensions)
    beta = phase_constant(frequencies_ghz, d.width_mm)
    if not d.angles_deg:
        line: Complex = np.multiply.outer(np.exp(-1j * beta * d.lengths_mm[0]), 1 - np.eye(2))
        return EndModes(line, np.zeros((2, len(beta), 1, 2), complex), np.array([np.pi]))
    # A rung beyond an end would have to be carried backward, which magnifies its errors.
    model = Model(
        d, radius_mm, frequencies_ghz.max(), Accuracy.DRAFT, use_symmetry=False, within_leads=True
    )
    solved = solve_chain(model.chain(frequencies_ghz), with_fields=True)
    s, delay = model.scattering(frequencies_ghz, solved.impedance)
    roots = np.sqrt([d.heights_mm[0], d.heights_mm[-1]])
    inverse = model.port_scaling(beta, solved.impedance)[1]
    # ψ has the opposite sign to E in a wave that travels toward port 1.
    flux = 2j * beta[:, None, None] * roots[:, None] * inverse * (delay * [1, -1])[:, None]

    rung = model.resolution.rung
    n = rung.space.size
    on_rungs = solved.fields[0][-2 * n : -n], solved.fields[-1][-n:]
    amplitudes = []
    gammas = np.sqrt(model.straights.decay_squared(beta**2)[[0, -1], 1:].mT + 0j)
    for gamma, field, root, lead in zip(gammas, on_rungs, roots, model.leads, strict=True):
        carried = root * np.sqrt(gamma / beta[:, None]) * np.exp(-gamma * max(lead, 0.0))
        on_rung = np.einsum("mi,icf,fcd->fmd", rung.amplitudes[1:], field, flux)
        amplitudes.append(carried[..., None] * on_rung)
    return EndModes(s, np.array(amplitudes), np.sqrt(rung.cutoffs[1:]))
