"""The response of a transformer. Port 1 is on the filter's side."""

from dataclasses import replace
from math import ceil, log, pi, sqrt

import numpy as np
from numpy.typing import ArrayLike

from .. import guide
from ..arrays import Complex, Real
from ..geometry import Section
from .cascade import FINE, QUICK, PortModes, port_modes, scattering

BATCH = 2048  # frequencies whose modes are worked out together, which bounds the memory
NUDGE = 1e-6  # of a dimension, for its derivative


def transformer_response(
    start: Section,
    sections: tuple[Section, ...],
    cutter_radius_mm: float,
    frequencies_ghz: ArrayLike,
    *,
    walls: guide.Walls | None = None,
    fine: bool = True,
) -> Complex:
    """The TE10 scattering matrices (n, 2, 2) of the sections that follow ``start``, as milled.

    Port 1's plane is the first step, and port 2's the outer end of the last section.
    """
    frequencies = np.atleast_1d(np.asarray(frequencies_ghz, dtype=float))
    run = _run(start, sections)[None]
    accuracy = FINE if fine else QUICK
    if fine and not np.ptp(run[..., 0]):  # one width needs so few modes that more come cheap
        accuracy = replace(FINE, across_height=20)
    batches = np.array_split(frequencies, ceil(len(frequencies) / BATCH))
    return np.vstack([scattering(run, cutter_radius_mm, f, walls, accuracy)[0] for f in batches])


def transformer_gradient(
    start: Section,
    sections: tuple[Section, ...],
    cutter_radius_mm: float,
    frequencies_ghz: ArrayLike,
    *,
    walls: guide.Walls | None = None,
) -> tuple[Complex, Complex]:
    """The response with ``fine=False``, and its derivatives (parameters, n, 2, 2) per mm.

    The parameters are the width and height of ``start``, then the width, height and length of
    each section but the last. The wall loss is held constant.
    """
    frequencies = np.atleast_1d(np.asarray(frequencies_ghz, dtype=float))
    run = _run(start, sections)
    free = [0, 1, *range(3, 3 * len(sections))]
    nudges = NUDGE * np.maximum(run, run[:, 1:2]).ravel()[free]
    runs = np.tile(run.ravel(), (len(free) + 1, 1))
    runs[np.arange(len(free)) + 1, free] += nudges
    s = scattering(runs.reshape(-1, *run.shape), cutter_radius_mm, frequencies, walls, QUICK)
    return s[0], (s[1:] - s[0]) / nudges[:, None, None, None]


def transformer_port_modes(
    start: Section, sections: tuple[Section, ...], cutter_radius_mm: float, frequencies_ghz: Real
) -> PortModes:
    """The response with ``fine=False``, and the higher modes that the steps send to port 2."""
    return port_modes(_run(start, sections), cutter_radius_mm, frequencies_ghz)


def least_lead_mm(start: Section, highest_ghz: float, cutter_radius_mm: float) -> float:
    """The length between the last bend and the first step that makes them independent to 2e-4.

    The bend's slowest evanescent mode, with γ² = (π/b)² − β², returns from the step weakened by
    exp(−2γl). Where that mode is near or above its cut-off no length is enough, and the result
    stops growing at about five heights.
    """
    beta = float(guide.phase_constant(highest_ghz, start.width_mm))
    cutoff = pi / start.height_mm
    gamma = sqrt(max(cutoff**2 - beta**2, (cutoff / 4) ** 2))
    return cutter_radius_mm + log(0.4 / 2e-4) / (2 * gamma)


def _run(start: Section, sections: tuple[Section, ...]) -> Real:
    """Rows of width, height and length. With no sections, the run is a through of no length."""
    first = (start.width_mm, start.height_mm, 0.0)
    return np.array(
        [first, *([(s.width_mm, s.height_mm, s.length_mm) for s in sections] or [first])]
    )
