"""The evanescent field at each port's face, and the plain guide that a neighbouring bend needs.

Higher mode m has the amplitude aₘ at the face, scaled so that |aₘ|² is its reactive power over the
power of the incident TE10 wave. A length l further out, the field's level is

    A(l)² = Σ |aₘ|²·exp(−2γₘl).

A neighbour with a field of its own, of level B at its own plane, is then no longer joined by TE10
alone: by reciprocity S changes by at most 2·A(l)·B, to first order.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Complex, Real
from ..field import end_modes
from ..geometry import Channel, Section
from ..guide import wavenumber
from ..multimode import face_modes
from ..transformer import transformer_port_modes

# An E-plane bend, mitred or square, has a level B of about 0.5, so this changes S by about 0.01.
HARMLESS_DB = -40.0
FLOOR_DB = -120.0
_POINTS = 31
_STEP_MM = 0.1


@dataclass(frozen=True)
class FaceField:
    """The higher modes at a face, at their worst across a band and whichever port is driven.

    ``plain_guide_mm`` is the length of the port's guide over which the field falls to
    ``HARMLESS_DB``. It is None if a higher mode propagates there above that level.
    """

    evanescent_db: float
    plain_guide_mm: float | None


def face_fields(channel: Channel, band_ghz: tuple[float, float]) -> tuple[FaceField, FaceField]:
    """The higher modes at the faces of ports 1 and 2, with lossless walls."""
    frequencies = np.linspace(*band_ghz, _POINTS)
    if not channel.filter_has_one_width:
        first, last = (_face_field(*face) for face in face_modes(channel, frequencies))
        return first, last
    radius, planar = channel.cutter_radius_mm, channel.planar
    inner = end_modes(channel.run(planar), radius, frequencies)
    # Each runs outward from the last section of the planar problem.
    runs = channel.sections[planar.start :: -1], channel.sections[planar.stop - 1 :]
    solved = {
        run: transformer_port_modes(run[0], run[1:], radius, frequencies)
        for run in set(runs)
        if len(run) > 1
    }

    # The TE10 waves (frequencies, ends, drives) that enter and leave the planar problem.
    through = np.broadcast_to(1 - np.eye(2), inner.s.shape)
    outer = np.stack([solved[run].s if run in solved else through for run in runs], axis=1)
    entering = np.linalg.solve(
        np.eye(2) - outer[:, :, 0, :1] * inner.s, outer[:, :, 0, 1:] * np.eye(2)
    )
    leaving = inner.s @ entering

    found = []
    for end, run in enumerate(runs):
        # A transformer's steps are taken to pass the filter's higher modes without reflection.
        decays = [_decay(section, inner.phases, frequencies) for section in run]
        amplitudes, decay = inner.amplitudes[end] @ entering, decays[-1]
        for section, rate in zip(run[1:], decays[1:], strict=True):
            amplitudes *= np.exp(-rate * section.length_mm)[..., None]
        if steps := solved.get(run):
            arriving = np.stack([leaving[:, end], np.tile(np.eye(2)[end], (_POINTS, 1))], axis=1)
            amplitudes = np.concatenate([amplitudes, steps.amplitudes @ arriving], axis=1)
            decay = np.concatenate([decay, steps.decay_per_mm], axis=1)
        found.append(_face_field(amplitudes, decay))
    return found[0], found[1]


def _decay(section: Section, phases: Real, frequencies_ghz: Real) -> Real:
    """Nepers a millimetre (frequencies, modes) of the planar modes, or 0 where they propagate."""
    square = wavenumber(frequencies_ghz)[:, None] ** 2 - (np.pi / section.width_mm) ** 2
    return np.sqrt(np.maximum((phases / section.height_mm) ** 2 - square, 0.0))


def _face_field(amplitudes: Complex, decay_per_mm: Real) -> FaceField:
    """``amplitudes`` is (frequencies, modes, drives), and ``decay_per_mm`` its first two axes."""
    powers = abs(amplitudes) ** 2

    def level_db(length_mm: float) -> float:
        left = np.einsum("fmd,fm->fd", powers, np.exp(-2 * decay_per_mm * length_mm))
        return float(10 * np.log10(max(left.max(), 10 ** (FLOOR_DB / 10))))

    too_short, enough = -1, 2**20  # in steps; the second is longer than any bench
    if level_db(enough * _STEP_MM) > HARMLESS_DB:
        return FaceField(level_db(0.0), None)
    while enough - too_short > 1:
        middle = (too_short + enough) // 2
        if level_db(middle * _STEP_MM) > HARMLESS_DB:
            too_short = middle
        else:
            enough = middle
    return FaceField(level_db(0.0), round(enough * _STEP_MM, 1))
