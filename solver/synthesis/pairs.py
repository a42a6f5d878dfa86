"""Low-pass pairs of like bends: walls thick enough to stand, and transmission zeros on request.

Two bends of one sign, close together, couple through their evanescent modes as well as through the
TE10 mode, and the two paths cancel at one frequency. Each pair is solved alone: its middle height,
its lengths and its flats are fitted to the prototype's two steps at the cut-off frequency and, if
it is given a zero, to S21 = 0 there.
"""

from collections import Counter
from functools import lru_cache

import numpy as np
from scipy.optimize import least_squares

from ..arrays import Real
from ..errors import InputError
from ..field import Accuracy, sensitivity
from ..field.model import is_symmetric
from ..geometry import Dimensions, Slots
from ..prototype import line_response
from .bends import SolvedBend, joined
from .prototypes import Prototype
from .specification import MachiningLimits


def like_pairs(angles_deg: tuple[float, ...]) -> list[int]:
    """The sections that lie between two like bends, sharing no bend, from the middle outward."""
    found: list[int] = []
    for i in range(1, len(angles_deg)):
        if angles_deg[i - 1] * angles_deg[i] > 0 and i - 1 not in found:
            found.append(i)
    return sorted(found, key=lambda i: abs(2 * i - len(angles_deg)))


def assign_zeros(zeros_ghz: tuple[float, ...], angles_deg: tuple[float, ...]) -> dict[int, float]:
    """A section for each zero, the lowest nearest the middle. Twins share one if there is room."""
    pairs, last = like_pairs(angles_deg), len(angles_deg)
    if len(zeros_ghz) > len(pairs):
        raise InputError(
            f"zeros_ghz lists {len(zeros_ghz)} zeros, but order {last - 1} with these turns has "
            f"{len(pairs)} pairs of like bends, and each makes one. Ask for fewer zeros, raise the "
            'order, or use turns = "compact".'
        )
    groups = [sorted({i, last - i} & set(pairs)) for i in pairs if 2 * i <= last]
    assigned: dict[int, float] = {}
    for zero, count in sorted(
        Counter(zeros_ghz).items(), key=lambda item: (1 - item[1] % 2, item[0])
    ):
        while count > 0 and groups:
            # An even count would waste the lone middle pair, so it takes twins while there are any.
            group = groups.pop(int(count % 2 == 0 and len(groups[0]) == 1 and len(groups) > 1))
            assigned.update(dict.fromkeys(group, zero))
            count -= len(group)
        if count > 0:
            return dict(zip(pairs, sorted(zeros_ghz), strict=False))
    return assigned


def fit_pairs(
    bends: list[SolvedBend],
    prototype: Prototype,
    zeros_ghz: tuple[float, ...],
    limits: MachiningLimits,
    free_flats: bool,
) -> list[SolvedBend]:
    """Refit every pair of like bends, so that it has its zero and no negative length."""
    bends, last = list(bends), len(bends)
    whole = joined(bends, prototype.mapping.width_mm)
    zeros = assign_zeros(zeros_ghz, whole.angles_deg)
    mirrored = is_symmetric(whole) and all(zeros.get(last - i) == f for i, f in zeros.items())
    for i in sorted(like_pairs(whole.angles_deg)):
        if not (mirrored and 2 * i > last):
            pair = joined(bends[i - 1 : i + 1], whole.width_mm)
            pair = _fit(pair, prototype, i, zeros.get(i), limits, free_flats)
            first, middle, end = pair.lengths_mm
            for k, lengths in enumerate(((first, middle / 2), (middle / 2, end))):
                heights = pair.heights_mm[k], pair.heights_mm[k + 1]
                flats = pair.flats_in_mm[k], pair.flats_out_mm[k]
                bends[i - 1 + k] = SolvedBend(heights, lengths, flats, pair.angles_deg[k])
    if mirrored:
        bends[last // 2 :] = [
            bends[last - 1 - i].mirrored(bends[i].angle_deg) for i in range(last // 2, last)
        ]
    return bends


def _fit(
    pair: Dimensions,
    prototype: Prototype,
    section: int,
    zero_ghz: float | None,
    limits: MachiningLimits,
    free_flats: bool,
) -> Dimensions:
    """x is the middle height, the three lengths, and the four flats as shares of their heights."""
    mapping, slots, base = prototype.mapping, Slots(1), pair.as_vector()
    radius = limits.cutter_radius_mm
    theta = mapping.angle([mapping.reference_ghz])
    wanted = line_response(prototype.impedances[section - 1 : section + 2], theta)[0]
    wanted = wanted * np.exp(-1j * theta)
    frequencies = [mapping.reference_ghz, *([zero_ghz] if zero_ghz else [])]
    flats, under = np.r_[slots.flats_in, slots.flats_out], slots.heights[[0, 1, 1, 2]]
    free = np.r_[slots.heights[1], slots.lengths, flats[: 4 * free_flats]]

    def dimensions(x: Real) -> tuple[Dimensions, Real]:
        vector, jacobian = base.copy(), np.eye(slots.size)[:, free]
        vector[free] = x
        if free_flats:
            jacobian[flats] = (
                jacobian[flats] * vector[under, None] + jacobian[under] * vector[flats, None]
            )
            vector[flats] *= vector[under]
        return pair.with_vector(vector), jacobian

    @lru_cache(maxsize=1)
    def misfit(x: tuple[float, ...]) -> tuple[Real, Real]:
        moved, jacobian = dimensions(np.array(x))
        found = sensitivity(moved, radius, frequencies, Accuracy.DRAFT)
        both = np.concatenate([found.s[None], np.tensordot(jacobian.T, found.by_dimension, 1)])
        both[0, 0] -= wanted
        rows = np.hstack([both[:, 0].reshape(-1, 4), 5 * both[:, 1:, 1, 0]])
        rows = np.hstack([rows.real, rows.imag])
        return rows[0], rows[1:].T

    least = max(limits.min_gap_mm, 0.0 if free_flats else max(base[flats]))
    shares = np.minimum(0.9, np.maximum(0.5 * radius, 0.02 * base[under]) / base[under])
    low = np.r_[least, 0, limits.min_wall_mm, 0, shares][: len(free)]
    high = np.r_[max(prototype.max_height_mm, 1.01 * least), [np.inf] * 3, [0.98] * 4][: len(free)]
    start = base.copy()
    start[flats] /= base[under]
    if zero_ghz:  # the zero falls with the wall's thickness, so come at it from a thin wall
        start[slots.lengths[1]] = 0
    solution = least_squares(
        lambda x: misfit(tuple(x))[0],
        np.clip(start[free], low + 1e-3 * least, high - 1e-3),
        lambda x: misfit(tuple(x))[1],
        (low, high),
        x_scale=np.r_[[mapping.line_mm] * 4, [1.0] * 4][: len(free)],
        ftol=1e-2,
        gtol=1e-4,
        max_nfev=20,
    )
    return dimensions(solution.x)[0]
