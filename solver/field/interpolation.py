"""The response of an electrically short chain, from Chebyshev series in β or β².

The impedance has a pole at every resonance, however narrow. But by Cramer's rule it is a cofactor
over the chain's determinant, and both of those are smooth once the links' own poles are multiplied
out. So a few dozen solves fix them everywhere, and no resonance can hide between the samples.
A symmetric chain has one determinant for its even field and one for its odd field, and each of
those needs half the terms.
"""

from math import ceil, log10, pi

import numpy as np
from numpy.typing import NDArray

from ..arrays import Complex, Real
from ..guide import frequency_at, phase_constant
from .cascade import solve_chain
from .model import Model
from .patches import Numbers

_MOST_TERMS = 80
_MOST_DOUBTFUL = 40


def interpolated(model: Model, frequencies: Real) -> tuple[Complex, NDArray[np.bool_]] | None:
    """S at rising frequencies, and which of them need solving directly; None if too many do."""
    d = model.dimensions
    beta = phase_constant(frequencies, d.width_mm)
    middle, half = (beta[-1] + beta[0]) / 2, (beta[-1] - beta[0]) / 2
    # The series converge too slowly near the cut-off of a second mode or, with loss, of the first.
    singular = beta[-1] * max(d.heights_mm) > pi or (model.walls and half > 0.5 * middle)
    if singular or half < 1e-9 * middle:
        return None
    # A wave that turns through φ to each side of the middle needs about φ terms, and a few more
    # for each digit.
    phase = half * (sum(d.lengths_mm[1:-1]) + sum(d.heights_mm) / 2) / (1 + model.halved)
    spare = 13 - log10(model.resolution.error)
    for count in (ceil(1.25 * phase + spare), ceil(1.5 * phase + 2 * spare)):
        if count > _MOST_TERMS:
            break
        s, strayed = model.on_rungs(frequencies, _impedances(model, beta, count))
        doubtful = ~model.agree(s, strayed)
        if doubtful.sum() <= _MOST_DOUBTFUL:
            return model.at_ports(frequencies, s)[0], doubtful
    return None


def _impedances(model: Model, beta: Real, count: int) -> Numbers:
    """The impedance at each β from series of ``count`` terms, and the same disturbed by the
    series' likely error: (2, frequencies, 2, 2).
    """
    # Loss is singular at the cut-off, which lies further from the band in β than in β².
    power = 1 if model.walls else 2
    variable = beta**power
    middle, half = (variable[-1] + variable[0]) / 2, (variable[-1] - variable[0]) / 2
    angles = pi * (np.arange(count) + 0.5) / count
    nodes, places = np.cos(angles), (variable - middle) / half
    samples = frequency_at((middle + half * nodes) ** (1 / power), model.dimensions.width_mm)
    solved = solve_chain(model.chain(samples), with_fields=False, with_determinants=True)
    logarithms = solved.log_determinants + model.log_pole_factors(samples)
    determinants = np.exp(logarithms - logarithms.real.max(axis=1, keepdims=True))
    (near, mutual), (_, far) = solved.impedance.transpose(1, 2, 0)
    if not model.walls:
        determinants = determinants.real
    if model.halved:
        even, odd = determinants
        # Deep in a stop-band the mutual impedance is a tiny difference, so it has its own series.
        values = [(near + mutual) * even, (near - mutual) * odd, mutual * even * odd, even, odd]
    else:
        whole = determinants[0]
        values = [near * whole, far * whole, mutual * whole, whole]
    series = values @ np.cos(np.outer(angles, np.arange(count)))
    series[:, 0] /= 2
    # The error is taken as the last terms, falling on at half the rate that they show.
    before, last = abs(series[:, -4:]).reshape(-1, 2, 2).max(axis=2).T + 1e-300
    error = 3 * last * np.sqrt(np.minimum(1, last / before))
    # Its direction is unknown, so each sum takes its own.
    turns = np.exp(1j * np.arange(1, len(series) + 1))
    sums = (series @ _chebyshev(places, count))[:, None] + np.outer(error * turns, [0, 1])[
        ..., None
    ]
    if model.halved:
        even, odd = 1 / sums[3:]
        near = far = (sums[0] * even + sums[1] * odd) / 2
        mutual = sums[2] * even * odd * (count / 2)
    else:
        near, far, mutual = sums[:3] * (1 / sums[3])
    return np.array([[near, mutual], [mutual, far]]).transpose(2, 3, 0, 1)


def _chebyshev(x: Real, count: int) -> Real:
    """The first polynomials (count, points), doubled in number by T(m + k) = 2·Tm·Tk − T(m − k)."""
    found, m = np.empty((count, len(x))), 1
    found[0], found[1] = 1, x
    while m + 1 < count:
        k = min(m, count - 1 - m)
        found[m + 1 : m + k + 1] = 2 * found[m] * found[1 : k + 1] - found[m - k : m][::-1]
        m += k
    return found
