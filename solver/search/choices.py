"""The discrete choices that a spec leaves open: the order, the turns, the width and the ends."""

from dataclasses import replace
from functools import cache
from itertools import accumulate
from math import floor, pi, radians, sin
from typing import NamedTuple

from ..geometry import compact_turns
from ..guide import LIGHT_MM_GHZ, cutoff_ghz, frequency_at, phase_constant
from ..synthesis import (
    MOST_SECTIONS,
    MachiningLimits,
    Prototype,
    Specification,
    Taper,
    end_section,
    kind_of,
)
from .candidate import Candidate
from .part import Part
from .settings import SETTINGS

# A filter that is narrower than its ports is so by at least this share: less is not worth a step.
LEAST_STEP = 0.015
# With more half waves than this across the port, a step in width takes too long to tune.
_MOST_ACROSS = 5


class DiscreteChoice(NamedTuple):
    """An order, and for the rest a place in each list of options; 0 is the likeliest."""

    order: int
    turns: int = 0
    width: int = 0
    prototype: int = 0
    ends: int = 0


class Choices:
    """The options for one spec and one set of machining limits.

    A filter that is to be ``routed`` need not be in line, and gets its transformers afterwards.
    If it ``stretches``, the part of one order can be the start for another.
    """

    stretches = True

    def __init__(self, spec: Specification, limits: MachiningLimits, *, routed: bool) -> None:
        self.spec, self.limits, self.routed = spec, limits, routed
        self.kind = kind_of(spec.requirement)
        self.prototypes = cache(self._prototypes)
        self.lowest_order = 2 * len(spec.zeros_ghz) + 1

    def candidate(self, choice: DiscreteChoice) -> Candidate | None:
        """The candidate that a choice stands for, or None if it is beyond the end of a list."""
        spec, order = self.spec, choice.order
        fits = order == spec.order or (
            not spec.order and self.lowest_order <= order <= SETTINGS.highest_order
        )
        if not fits or choice.width >= len(self.widths()):
            return None
        turns, prototypes = self.turns(order), self.prototypes(order, choice.width)
        if choice.turns >= len(turns) or choice.prototype >= len(prototypes):
            return None
        (pattern, in_line), prototype = turns[choice.turns], prototypes[choice.prototype]
        if choice.ends >= len(ends := self.ends(prototype, order)):
            return None
        least, most = self.widths()[choice.width]
        tuned = None
        if (
            least < most
            and prototype.mapping.width_mm < spec.widest_mm
            and not spec.follows_prototype(order)
        ):
            tuned = least, min(self.widths()[0][1], (1 - LEAST_STEP) * spec.widest_mm)
            tuned = least, max(tuned[1], prototype.mapping.width_mm)
        angles, steps, off_axis = spec.angles(pattern), ends[choice.ends], turns[0][1] > in_line
        return Candidate(self.limits, prototype, angles, steps, tuned, in_line, off_axis=off_axis)

    def turns(self, order: int) -> list[tuple[str, bool]]:
        """Each sequence, and whether it is to be held in line. The last resort is not."""
        spec, compact = self.spec, compact_turns(order)
        given = {"compact": compact, "inline": "0" * (order + 1), None: compact}
        own = given.get(spec.turns, spec.turns or "")
        if spec.turns is None and len(spec.angles_deg) > 1:
            signs = iter(compact)
            own = "".join(next(signs) if size else "0" for size in spec.angles_deg)
        if self.routed:
            return [(own, False)]
        if spec.turns is None and len(spec.angles_deg) < 2:
            odd = self.kind.in_line_turns(order - 1 + order % 2)
            # Steps cost several times as much to solve, which tells at a high order.
            odd = odd[::-1] if order > 23 and not self.kind.coupled_bends else odd
            patterns = odd if order % 2 else [f"{odd[-1]}0"]
            return [(each, True) for each in patterns] + [(own, False)] * bool(spec.order)
        headings = list(accumulate(spec.angles(own)))
        aside = abs(sum(sin(radians(heading)) for heading in headings))
        # Close bends can be tuned a run's length sideways, but lines of half a wave cannot.
        may = abs(headings[-1]) < 1e-9 and aside < (1.5 if self.kind.coupled_bends else 0.1)
        return [(own, True)] * may + [(own, False)] * bool(spec.order)

    def widths(self) -> list[tuple[float, float]]:
        """Ranges of the filter's width. One that cuts off a higher mode comes first."""
        least, most = self.spec.narrowest_mm, self.spec.widest_mm
        if self.spec.cover_width_mm:
            least = most = self.spec.cover_width_mm
        overmoded = self.spec.requirement.span_ghz[1] > _MOST_ACROSS * cutoff_ghz(most)
        if overmoded or least > (1 - 2 * LEAST_STEP) * most:
            return [(most, most)]
        found = [(most, most), (least, least + (most - least) / 5)]
        found = found if self.kind.coupled_bends else [(least, most), (most, most)]
        if cut_off := cut_off_width(self.spec):
            found.insert(0, (least, min(cut_off[1], (1 - LEAST_STEP) * most)))
        return found

    def ends(self, prototype: Prototype, order: int) -> list[int | None]:
        """How many steps lead to each port. With 0 the port's guide enters the first bend."""
        spec, port = self.spec, self.spec.port
        if port is None:
            return [None]
        end, wanted = end_section(spec, self.limits, prototype), spec.requirement
        single_mode = phase_constant(wanted.span_ghz[1], port.width_mm) * port.height_mm < 0.97 * pi
        fixed = spec.input_height_mm or spec.follows_prototype(order)
        # Close bends taper to the port in little length. Other filters must nearly fit it.
        least = 0.999 if fixed else 0.0 if self.kind.coupled_bends else 0.75
        direct = end.width_mm == port.width_mm and least <= end.height_mm / port.height_mm < 1.001
        if direct and fixed:
            return [0]
        first: list[int | None] = [0] * bool(direct and single_mode)
        if self.routed:
            return [*first, None]
        allowed = 10 ** (-(wanted.return_loss_db + spec.margin_db) / 20)
        # Tuning absorbs a mismatch beyond the limit, but not while it follows a prototype.
        reflection = allowed * (0.15 if spec.follows_prototype(order) else 1.5)
        steps = max(1, Taper(end, port, wanted.passband_ghz).sections_for(reflection) + bool(fixed))
        counts = [steps, steps + 1, steps - 1]
        if self.kind.coupled_bends and not fixed:
            counts = [1, steps, steps + 1]
        return [*first, *dict.fromkeys(n for n in counts if 1 <= n <= MOST_SECTIONS + 1)]

    def likely_order(self, width: int) -> int:
        """The order to try first: a little below ideal lines', or well below with added zeros."""
        spec = self.spec
        gains_zeros = (
            self.kind.coupled_bends and spec.turns != "inline" and not spec.prototype.family
        )
        ideal = self.ideal_order(spec.margin_db - 12, width)
        order = max(self.lowest_order, (int(0.55 * ideal) | 1) - 2) if gains_zeros else ideal
        return spec.order or self.natural(order)

    def ideal_order(self, margin_db: float, width: int = 0) -> int:
        """The order given, or the lowest odd one at which ideal lines have this margin, if any."""
        if self.spec.order:
            return self.spec.order
        orders = range(self.lowest_order, 2 * SETTINGS.highest_order, 2)
        margins = (max(each.margin_db for each in self.prototypes(n, width)) for n in orders)
        return next((n for n, m in zip(orders, margins, strict=True) if m > margin_db), 15)

    def natural(self, order: int) -> int:
        """This order or the next whose ports lie in line without being pulled there."""
        step = self.order_step
        highest = SETTINGS.highest_order - (SETTINGS.highest_order - 3) % step
        return min(highest, order + (3 - order) % step)

    @property
    def order_step(self) -> int:
        """The step between orders that are in line: for a compact meander, every other odd one."""
        meanders = self.spec.turns == "compact" or (
            self.spec.turns is None and self.kind.coupled_bends
        )
        return 4 if meanders and not self.routed else 2

    def could_beat(self, best: Part, choice: DiscreteChoice) -> bool:
        """Whether a choice's gaps, walls and lines leave it any room to be the smaller part."""
        candidate, spec = self.candidate(choice), self.spec
        if candidate is None or (best.form.candidate.in_line and not candidate.in_line):
            return False
        coupled, site = self.kind.coupled_bends, best.form.site
        if not coupled and candidate.prototype.margin_db < spec.margin_db - 20:
            return False
        if site and spec.minimise == "length" and best.size < 1.005 * site.least_length_mm:
            return choice.order <= best.order - self.order_step
        if spec.minimise == "loss" or choice.order < best.order:
            return True
        same_ends = candidate.steps == best.form.candidate.steps
        ends_mm = 0 if same_ends else best.length_mm - best.body_mm
        return candidate.least_body_mm(coupled) < 0.98 * best.body_mm + ends_mm

    def _prototypes(self, order: int, width: int) -> list[Prototype]:
        spec, widths = self.spec, self.widths()[width]
        gap = max(self.limits.min_gap_mm, spec.flat_mm or 0)
        if spec.rating:
            # The waves that stand in a low section about treble the power there.
            trebled = replace(spec.rating, power_w=3 * spec.rating.power_w)
            for_power = trebled.least_gap_mm(widths[1], spec.requirement.passband_ghz)
            gap = max(gap, min(for_power, 0.3 * widths[1]))
        return self.kind.prototypes(spec, gap, order, widths)


class SeveralWidths(Choices):
    """The base for a filter of several widths, whose first dimensions come from no prototype."""

    stretches = False
    order_step = 2
    first_order: int

    def likely_order(self, width: int) -> int:
        return self.first_order

    def widths(self) -> list[tuple[float, float]]:
        return [(self.spec.widest_mm, self.spec.widest_mm)]


def best_ideal_lines(spec: Specification, gap_mm: float) -> Prototype:
    """The prototype that rejects best above this gap, at the spec's order or the highest."""
    kind, order = kind_of(spec.requirement), spec.order or SETTINGS.highest_order
    widths = (spec.narrowest_mm, spec.widest_mm)
    return kind.best_within(spec, max(gap_mm, spec.flat_mm or 0), order, widths)


def cut_off_width(spec: Specification) -> tuple[int, float] | None:
    """The n of a TEn0 mode that could pass in a stop-band, and a width that is free to cut it off.

    TEn0 responds as TE10 does at the same β. So it is safe only where its β is one at which TE10
    must be rejected too.
    """
    wanted, found = spec.requirement, []
    above = [
        band.band_ghz for band in wanted.stopbands if band.band_ghz[0] > wanted.passband_ghz[1]
    ]
    for low, high in [] if spec.width_mm else above:
        rejected = phase_constant(min(above)[0], spec.widest_mm)
        for n in range(2, int(high / cutoff_ghz(spec.widest_mm)) + 1):
            width = floor(1000 * n * LIGHT_MM_GHZ / (2 * 1.01 * high)) / 1000
            if low < frequency_at(rejected, spec.widest_mm / n):
                found.append((width, n))
    width, n = min(found, default=(0.0, 0))
    return (n, width) if width >= spec.narrowest_mm else None
