"""Peak fields and gap voltages across a band, and the powers that they allow."""

from dataclasses import dataclass
from math import pi, radians, tan

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree
from threadpoolctl import threadpool_limits

from ..arrays import Complex, Real
from ..errors import InputError
from ..field import FieldSamples
from ..geometry import Channel, Dimensions, Point, placements
from ..geometry.checks import reaches
from ..guide import cutoff_ghz
from ..requirement import Band
from .driven import DrivenRun, driven_runs
from .emission import SILVER, EmissionCurve
from .limits import AIR_V_PER_MM, plate_threshold_v

# The field is read no nearer to a sharp corner than this share of the gap beside it.
STANDOFF = 0.1
_FREQUENCIES = 21


@dataclass(frozen=True)
class Gap:
    """A section, counted as in ``heights_mm``, with its middle at ``at_mm``.

    ``voltage_v`` is its greatest peak voltage for 1 W, found at ``at_ghz``. ``multipactor_w`` is
    the least power, in the band, that brings it to the parallel-plate bound.
    """

    section: int
    at_mm: Point
    gap_mm: float
    voltage_v: float
    at_ghz: float
    multipactor_w: float
    multipactor_ghz: float


@dataclass(frozen=True)
class Power:
    """Peak values for 1 W entering port 1; they grow as the root of the power.

    ``fields_v_per_mm`` and ``voltages_v`` are the greatest in the channel at each of
    ``frequencies_ghz``. ``gaps`` runs along the channel.
    """

    frequencies_ghz: tuple[float, ...]
    fields_v_per_mm: tuple[float, ...]
    voltages_v: tuple[float, ...]
    gaps: tuple[Gap, ...]
    peak_field_v_per_mm: float
    peak_at_mm: Point
    peak_at_ghz: float
    air_breakdown_w: float
    multipactor_w: float
    multipactor_gap: Gap
    emission: EmissionCurve


def power_handling(channel: Channel, band_ghz: Band, emission: EmissionCurve = SILVER) -> Power:
    """The fields across the band, the breakdown power in air, and the bound on multipactor."""
    check_propagates(channel, band_ghz[0])
    # Stored energy peaks at the edges of a pass-band, so the samples crowd there.
    shares = (1 - np.cos(np.linspace(0, pi, _FREQUENCIES))) / 2
    frequencies = np.unique(band_ghz[0] + (band_ghz[1] - band_ghz[0]) * shares)
    with threadpool_limits(1):
        runs = driven_runs(channel, frequencies)
        voltages = [driven.gap_voltages() for driven in runs]
        read = [_clear_fields(driven) for driven in runs]
    points, fields = np.vstack([at for at, _ in read]), np.hstack([own for _, own in read])
    frequency, point = np.unravel_index(fields.argmax(), fields.shape)
    x, y = points[point].tolist()
    gaps = tuple(
        g for pair in zip(runs, voltages, strict=True) for g in gaps_along(*pair, emission)
    )
    worst = min(gaps, key=lambda gap: gap.multipactor_w)
    return Power(
        tuple(frequencies.tolist()),
        tuple(fields.max(axis=1).tolist()),
        tuple(np.vstack(voltages).max(axis=0).tolist()),
        gaps,
        float(fields.max()),
        (x, y),
        float(frequencies[frequency]),
        float((AIR_V_PER_MM / fields.max()) ** 2),
        worst.multipactor_w,
        worst,
        emission,
    )


def check_propagates(channel: Channel, frequency_ghz: float) -> None:
    """Raise ``InputError`` unless the frequency is above the cut-off of what must carry it."""
    cutoff = cutoff_ghz(channel.carrying_width_mm)
    if not cutoff < frequency_ghz < np.inf:
        raise InputError(
            f"The frequency is {frequency_ghz:g} GHz, but the channel carries no power below its "
            f"cut-off of {cutoff:.4g} GHz. Choose a frequency in the pass-band."
        )


def gaps_along(driven: DrivenRun, voltages: Real, emission: EmissionCurve) -> tuple[Gap, ...]:
    """Each section at its worst frequency."""
    d, frequencies, gaps = driven.dimensions, driven.frequencies, []
    for i, (placed, height) in enumerate(zip(placements(d), d.heights_mm, strict=True)):
        middle = (
            driven.origin
            + driven.heading * (complex(*placed.start_mm) + complex(*placed.end_mm)) / 2
        )
        allowed = plate_threshold_v(frequencies, height, emission)
        watts = (allowed / np.maximum(voltages[i], 1e-12)) ** 2
        gaps.append(
            Gap(
                i + driven.first,
                (middle.real, middle.imag),
                height,
                float(voltages[i].max()),
                float(frequencies[voltages[i].argmax()]),
                float(watts.min()),
                float(frequencies[watts.argmin()]),
            )
        )
    return tuple(gaps)


def _clear_fields(driven: DrivenRun) -> tuple[Real, Real]:
    """The points at which a run's field may be read, and its peak there (frequencies, points)."""
    samples = driven.samples(round(1 / STANDOFF) + 1)
    clear = np.intersect1d(_clear_of_corners(driven, samples.points_mm), _off_slivers(samples))
    return samples.points_mm[clear], _peak(samples.electric_v_per_mm[:, clear])


def _peak(electric: Complex) -> Real:
    """The greatest |E| in a cycle: the long half-axis of the ellipse that the phasor traces."""
    return np.sqrt(((abs(electric) ** 2).sum(axis=-1) + abs((electric**2).sum(axis=-1))) / 2)


def _clear_of_corners(driven: DrivenRun, points_mm: Real) -> NDArray[np.intp]:
    """The indices of the points that lie at least the stand-off from every sharp corner."""
    corners, gaps = np.transpose(_sharp_corners(driven.solved))
    corners = corners * driven.heading + driven.origin
    near = KDTree(points_mm).query_ball_point(
        np.column_stack([corners.real, corners.imag]), 0.999 * STANDOFF * gaps.real
    )
    return np.setdiff1d(np.arange(len(points_mm)), np.concatenate(near))


def _off_slivers(samples: FieldSamples) -> NDArray[np.intp]:
    """The points of triangles with some thickness. Across a sliver the gradient is noise."""
    a, b, c = (samples.points_mm @ [1, 1j])[samples.triangles].T
    longest = abs(np.array([b - a, c - b, a - c])).max(axis=0)
    return np.unique(samples.triangles[((b - a).conj() * (c - a)).imag > 1e-3 * longest**2])


def _sharp_corners(d: Dimensions) -> list[tuple[complex, float]]:
    """Each corner that juts into the channel, as x + jy, with the lower height beside it."""
    placed, found = placements(d), []
    for i, (angle, (_, _, stepped)) in enumerate(zip(d.angles_deg, reaches(d, 0.0), strict=True)):
        falls = d.heights_mm[i] > d.heights_mm[i + 1]
        lower, height = placed[i + falls], d.heights_mm[i + falls]
        centre, along = complex(*(lower.start_mm if falls else lower.end_mm)), lower.direction
        inward = (-0.5j if angle < 0 else 0.5j) * height * complex(*along)
        found.append((centre + inward, height))
        if stepped:
            beyond = (-height if falls else height) * tan(radians(abs(angle))) * complex(*along)
            found.append((centre - inward + beyond, height))
    return found
