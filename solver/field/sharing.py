"""How neighbouring junctions share the section between them, and what resolution that needs."""

from math import ceil

import numpy as np

from ..geometry.checks import reaches
from ..geometry.dimensions import Dimensions
from ..geometry.junction import junction_at
from .mesh import THINNEST, JunctionSite, Room
from .resolution import Accuracy, Resolution, wave_degree

# How much further a mesh goes into a section if there is room, as a share of its height: behind a
# step, so that the last rung sees a smooth field; and with lossy walls, so that it holds the
# corner's currents.
_BEHIND_STEP = 0.4
_FOR_LOSS = 0.3
# In a section shorter than this share of its height, each junction feels the other's corner.
_CROWDED = 0.25
_HIGHEST_DEGREE = 44


def share_sections(
    d: Dimensions, radius_mm: float, lossy: bool, *, within_leads: bool = False
) -> list[tuple[Room, Room]]:
    """Each junction's room in the sections before and after it."""
    reach, wanted = reaches(d, radius_mm), _FOR_LOSS if lossy else 0.0
    rooms: list[Room] = []
    for i, (height, length) in enumerate(zip(d.heights_mm, d.lengths_mm, strict=True)):
        needs, extras = [], []
        for j, end, neighbour in ((i - 1, 1, i - 1), (i, 0, i + 1)):
            if 0 <= j <= d.order:
                rising = d.heights_mm[neighbour] <= height
                needs.append(reach[j][end])
                extras.append(height * (_BEHIND_STEP if reach[j][2] and rising else wanted))
        corners = [np.inf] * len(needs)
        alike = len(needs) == 2 and d.angles_deg[i - 1] * d.angles_deg[i] > 0
        if len(needs) == 2 and length < _CROWDED * height:
            corners = [height if alike else 2.0 ** np.floor(np.log2(length + 1e-4 * height))] * 2
        spare = length - sum(needs) if len(needs) == 2 else np.inf
        if len(needs) == 1 and within_leads:
            spare = max(length - needs[0], 0.0)
        if spare < -THINNEST * height:
            for need in reversed(needs):
                begins = length - need if need else None
                inner, outer = (None, begins) if alike else (begins, None)
                rooms.append(Room(length / 2, inner, outer, corners[0]))
            continue
        scale = min(1.0, max(0.0, spare) / sum(extras)) if any(extras) else 0.0
        for need, extra, corner in zip(needs, extras, corners, strict=True):
            depth = need + extra * scale if extra else None
            rooms.append(Room(depth, corner=height if need and corner == np.inf else corner))
    return list(zip(rooms[::2], rooms[1::2], strict=True))


def sites_of(d: Dimensions, radius_mm: float, rooms: list[tuple[Room, Room]]) -> list[JunctionSite]:
    """Each junction from its lower guide to its taller one, with its rooms in that order."""
    placed = (junction_at(d, i, radius_mm) for i in range(len(rooms)))
    return [
        JunctionSite(junction, (after, before) if from_taller else (before, after))
        for (junction, from_taller), (before, after) in zip(placed, rooms, strict=True)
    ]


def choose_resolution(
    d: Dimensions, rooms: list[tuple[Room, Room]], beta: float, accuracy: Accuracy
) -> Resolution:
    """Raise the degree across for tall sections, and for a rung that lies close behind a step."""
    degree, shifts, nearby, error = accuracy.value
    if any(room != Room() for pair in rooms for room in pair):
        shifts += nearby
    needed = wave_degree(beta * max(d.heights_mm), error)
    square = all(abs(angle) == 90 for angle in d.angles_deg)
    for i, (_, _, stepped) in enumerate([] if square else reaches(d, 0.0)):
        if stepped:
            low, high = sorted(d.heights_mm[i : i + 2])
            depth = rooms[i][int(d.heights_mm[i] <= d.heights_mm[i + 1])].depth or 0.0
            nearness = _BEHIND_STEP * high / max(depth, THINNEST * high)
            if high > low * (1 + 1e-3):
                most = min(_HIGHEST_DEGREE, 2 * degree * (degree - 1))
                needed = max(needed, min(most, ceil(degree * nearness**0.7 - 0.01)))
    return Resolution(max(degree, needed), shifts, error, float(f"{beta * 1.05:.2g}"))
