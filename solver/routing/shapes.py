"""A beam search over the turns of a filter's own junctions.

Sequences grow one junction at a time. One that runs into itself is dropped with all that would
follow from it. Of those that end in the same cell with the same heading only the cheapest goes on,
and the cells grow until the beam fits, so that it keeps the long and the bent shapes as well as
the compact ones. The work is polynomial in the order where the sequences number 3^(N+1).
"""

from dataclasses import dataclass
from math import pi

import numpy as np
from numpy.typing import NDArray

from ..arrays import Complex, Real
from .boxes import gaps, lay_out
from .junctions import Core
from .site import Site

_WIDTH = 2000
# Costs, on the scale on which a plain bend in a lead costs 1.5 (see ``placing``).
_RECOUPLED, _EXCHANGED = 0.8, 0.3
# Both are multiplied by this where the bends lie close enough to make zeros.
_COUPLED = 3.5
_MISMATCH = 2.0
_HALF_WAVE = 2.0
_SPREAD = 0.5
_OVERSIZE = 5.0


@dataclass(frozen=True)
class TurnOptions:
    """The signed angles open to each junction, and whether a line may grow by half a wave."""

    angles_deg: tuple[tuple[float, ...], ...]
    half_waves: bool = False


@dataclass(frozen=True)
class Shapes:
    """Filters, one to a row. ``risk`` is how far each one's response may be from the core's."""

    angles_deg: Real
    lengths_mm: Real
    risk: Real
    extents_mm: Real

    def pick(self, rows: NDArray[np.intp]) -> "Shapes":
        return Shapes(*(values[rows] for values in vars(self).values()))


def search_shapes(core: Core, choices: TurnOptions, site: Site) -> Shapes:
    """A varied set of layouts of the core that keep clear of themselves, the cheapest first."""
    d, wall = core.dimensions, core.limits.min_wall_mm
    heights = np.array([d.heights_mm])
    scale = sum(d.lengths_mm[1:-1]) + sum(d.heights_mm)
    fixed = all(len(angles) == 1 for angles in choices.angles_deg)
    shapes = Shapes(np.zeros((1, 0)), np.zeros((1, 1)), np.zeros(1), np.zeros((1, 2)))
    for i in range(d.order + 1):
        shapes = _grown(core, choices, shapes, i)
        boxes, ends = lay_out(heights[:, : i + 2], shapes.lengths_mm, shapes.angles_deg)
        shapes = Shapes(shapes.angles_deg, shapes.lengths_mm, shapes.risk, boxes.extents())
        clear = np.ones(len(ends), bool)
        if i >= 3 and not fixed:
            apart = gaps(boxes.pick([i]), boxes.pick(slice(i - 2))).max(axis=0)
            clear = apart.min(axis=1) > wall - 1e-6
        cost = shapes.risk + _SPREAD * shapes.extents_mm.sum(axis=1) / scale
        if site.size_mm:
            room = np.sort(site.size_mm) - 2 * site.least_margin_mm
            cost += _OVERSIZE * np.maximum(np.sort(shapes.extents_mm) - room, 0).sum(1) / scale
        rows = np.flatnonzero(clear)
        rows = rows[np.argsort(cost[rows].round(9), kind="stable")]
        headings = shapes.angles_deg[rows].sum(axis=1)
        if i < d.order:
            rows = rows[_varied(ends[rows], headings, 0.25 * core.radian_mm)]
        shapes = shapes.pick(rows)
    return shapes


def _grown(core: Core, choices: TurnOptions, shapes: Shapes, index: int) -> Shapes:
    """Every sequence with each choice for junction ``index``, and the section after it."""
    d, scale = core.dimensions, _COUPLED if core.coupled_bends else 1.0
    own = d.angles_deg[index]
    inner = index < d.order
    extras = (0.0, pi * core.radian_mm) if choices.half_waves and inner else (0.0,)
    exchanges = {size: core.exchange(index, size) for size in map(abs, choices.angles_deg[index])}
    grown = []
    for angle in choices.angles_deg[index]:
        exchange = exchanges[abs(angle)]
        lengths = shapes.lengths_mm.copy()
        risk = shapes.risk + (abs(angle) != abs(own)) * (
            scale * _EXCHANGED + _MISMATCH * exchange.mismatch
        )
        if index:
            previous = shapes.angles_deg[:, -1]
            like = np.sin(np.radians(previous)) * np.sin(np.radians(angle))
            was = np.prod(np.sin(np.radians(d.angles_deg[index - 1 : index + 1])))
            risk += scale * _RECOUPLED * core.coupling[index] * abs(like - was) / 2
            wanted = lengths[:, -1] + exchange.shifts_mm[0]
            lengths[:, -1] = np.maximum(wanted, _shortest_mm(core, previous, angle, index))
            risk += (lengths[:, -1] - wanted) / core.radian_mm
        angles = np.column_stack([shapes.angles_deg, np.full(len(risk), angle)])
        for extra in extras:
            after = inner * (d.lengths_mm[index + 1] + exchange.shifts_mm[1] + extra)
            longer = np.column_stack([lengths, np.full(len(risk), after)])
            grown.append((angles, longer, risk + _HALF_WAVE * bool(extra), shapes.extents_mm))
    return Shapes(*(np.concatenate(column) for column in zip(*grown, strict=True)))


def _shortest_mm(core: Core, before_deg: Real, after_deg: float, section: int) -> Real:
    """A wall between like bends, and room for the cutter beside a junction that has changed."""
    own = np.abs(core.dimensions.angles_deg[section - 1 : section + 1])
    changed = (abs(before_deg) != own[0]) | (abs(after_deg) != own[1])
    walled = changed | (abs(before_deg + after_deg) > 100)
    return np.maximum(walled * core.limits.min_wall_mm, changed * 2 * core.radius_mm)


def _varied(ends: Complex, headings_deg: Real, cell_mm: float) -> NDArray[np.intp]:
    """The cheapest few rows, and the cheapest of each heading and cell. Rows come by cost."""
    if len(ends) <= _WIDTH:
        return np.arange(len(ends))
    heading = np.unique((headings_deg % 360).round(6), return_inverse=True)[1]
    while True:
        x, y = ((values / cell_mm).round().astype(np.int64) for values in (ends.real, ends.imag))
        firsts = np.unique((heading * 2**20 + x) * 2**20 + y, return_index=True)[1]
        if len(firsts) <= 0.8 * _WIDTH:
            return np.union1d(firsts, np.arange(_WIDTH // 5))
        cell_mm *= 1.2
