"""The search over the discrete choices, by tuning whole parts on the coarse model.

From the best part so far it tries the neighbouring choices that could mend what that part lacks or,
if it lacks nothing, make it smaller. Each round starts two trials, which an executor may run side
by side. What is tried next depends on their results alone, so the executor never changes the
answer.
"""

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import replace
from functools import cached_property, partial
from itertools import islice
from math import ceil, log

import numpy as np

from ..work import Progress, side_by_side
from .candidate import Candidate, HousingRules
from .choices import Choices, DiscreteChoice
from .part import Part, by_rank
from .settings import SETTINGS
from .trial import try_candidate

# A choice, and the choice whose part it starts from; None starts from the paper's synthesis.
Move = tuple[DiscreteChoice, DiscreteChoice | None]
# No part has order 0. As a start, it asks for the synthesis with the zeros placed last.
_ZEROS_LAST = DiscreteChoice(0)


class Ladder:
    """One search, from order to order. ``parts`` holds the best part of each choice tried."""

    def __init__(self, choices: Choices, housing: HousingRules | None) -> None:
        self.choices, self.spec, self.housing = choices, choices.spec, housing
        self.parts: dict[DiscreteChoice, Part] = {}
        self.tried: set[Move] = set()
        self.work = 0.0

    def climb(
        self, budgets: tuple[float, float], executor: Executor | None, progress: Progress
    ) -> list[Part]:
        """The parts found, best first. The budgets are for finding one, then for bettering it."""
        finding, bettering = budgets
        while self.work < finding * self.patience and (jobs := list(islice(self._jobs(), 2))):
            orders = sorted({job.order for _, job in jobs})
            progress(f"Trying order {' and '.join(map(str, orders))}")
            run = partial(try_candidate, self.spec, self.housing)
            found = side_by_side(run, [job for _, job in jobs], executor)
            for (choice, _), part in zip(jobs, found, strict=True):
                if part:
                    self.work += part.work
                    self.parts[choice] = min(part, self.parts.get(choice, part), key=by_rank)
            best = min(self.parts.values(), key=by_rank, default=None)
            if best and not best.rank.misses_nominally:
                # What is left would give only a warning, unless a yield was asked for.
                times = 1 if best.does_all else 12 if self.spec.target_yield else 5
                finding = min(finding, self.work + times * bettering)
        return sorted(self.parts.values(), key=by_rank)

    @property
    def best(self) -> Part:
        return min(self.parts.values(), key=by_rank)

    @property
    def patience(self) -> float:
        """The share of its budget that the search deserves: less while every part is far off."""
        near = any(part.margin_db > -SETTINGS.far_db for part in self.parts.values())
        return 1.0 if near else 0.4

    def _jobs(self) -> Iterator[tuple[DiscreteChoice, Candidate]]:
        for choice, source in self._moves():
            candidate = None if (choice, source) in self.tried else self.choices.candidate(choice)
            if candidate is None:
                continue
            if source is not None and self.spec.zeros_ghz and source != choice:
                # Another order's filter would lose its zeros, so placing them last stands in.
                candidate, source = replace(candidate, zeros_last=True), choice._replace(order=0)
            elif source is not None:
                if source not in self.parts or not self._can_start(source, choice, candidate):
                    continue
                start = self.parts[source]
                own = start.form.candidate
                candidate = replace(
                    own,
                    prototype=candidate.prototype if source != choice else own.prototype,
                    angles_deg=(candidate if source != choice else own).angles_deg,
                    in_line=candidate.in_line,
                    off_axis=candidate.off_axis,
                    start=start.channel,
                    zeros_last=False,
                    factor=start.form.factor,
                )
            if (choice, source) not in self.tried:
                self.tried.add((choice, source))
                yield choice, candidate

    def _can_start(
        self, source: DiscreteChoice, choice: DiscreteChoice, candidate: Candidate
    ) -> bool:
        """Whether one choice's part can be stretched to another: its flats must suit the joints."""
        old, new = (
            np.abs(self.parts[source].form.candidate.angles_deg),
            np.abs(candidate.angles_deg),
        )
        alike = len({*old, *new}) == 1 and not self.spec.follows_prototype(choice.order)
        return source == choice or (alike and self.choices.stretches)

    def _moves(self) -> Iterator[Move]:
        if not self.parts:
            yield from self._first()
            return
        here = min(self.parts, key=lambda choice: self.parts[choice].rank)
        best = self.parts[here]
        if best.does_all:
            moves = self._smaller(here)
            yield from (move for move in moves if self.choices.could_beat(best, move[0]))
        else:
            yield from self._better(here, best)

    def _first(self) -> Iterator[Move]:
        """The likely order, beside a narrower guide if that needs a far lower one."""
        choices = self.choices
        first = DiscreteChoice(choices.likely_order(0))
        other = DiscreteChoice(choices.likely_order(min(1, len(choices.widths()) - 1)), width=1)
        yield first, None
        if self.spec.zeros_ghz:
            yield first, _ZEROS_LAST
        if self.narrower_is_steeper:
            yield other, None
        yield first._replace(order=first.order + choices.order_step), None
        yield from self._beside(first)

    @cached_property
    def narrower_is_steeper(self) -> bool:
        """Whether ideal lines need a much lower order at the second width than at the first."""
        choices, margin = self.choices, self.spec.margin_db - 12
        return len(choices.widths()) > 1 and (
            choices.ideal_order(margin, 1) <= choices.ideal_order(margin, 0) - 4
        )

    def _beside(self, here: DiscreteChoice) -> Iterator[Move]:
        """The other starts, ends, widths and turns of one order, a little of each at a time."""
        for i in range(4):
            for name in ("prototype", "ends", "width", "turns"):
                if i != getattr(here, name):
                    yield here._replace(**{name: i}), None

    def _smaller(self, here: DiscreteChoice) -> Iterator[Move]:
        step = self.choices.order_step
        below, lower, above = (
            here._replace(order=here.order + n, turns=0) for n in (-2, -step, step)
        )
        yield lower, None
        if not self.parts[here].converged:
            yield here, here
        if lower not in self.parts or self.parts[lower].margin_db > -SETTINGS.far_db:
            yield from ((below, here), (lower, here))
        yield from self._beside(here)
        yield above, None

    def _better(self, here: DiscreteChoice, best: Part) -> Iterator[Move]:
        """Climb by what the shortfall suggests, until more order stops helping."""
        step, spec, more = self.choices.order_step, self.spec, 2.0
        if not best.meets_mask:
            # The rejection grows about in proportion to the order.
            asked = max([30.0, *(each.rejection_db for each in spec.requirement.stopbands)])
            more = here.order * (asked / max(asked + best.margin_db, 0.6 * asked) - 1)
        elif not best.meets_yield:
            more = min(4.0, 3 * log(best.forecast.overrun))
        order = self.choices.natural(here.order + 2 * max(1, ceil(min(more, 12) / 2)))
        up, beside = here._replace(order=order, turns=0), list(self._beside(here))
        rank = best.rank
        needs_order = rank.mask or rank.loss_and_power or rank.margin or rank.any_yield
        if not best.converged and best.margin_db > -2 * SETTINGS.near_db:
            yield here, here
        if spec.zeros_ghz:  # whether the zeros land depends more on the start than the order
            yield from ((here, _ZEROS_LAST), (here._replace(order=here.order - step), here))
        if needs_order:
            yield up, None
            if self.narrower_is_steeper:
                yield up._replace(width=int(not here.width)), None
            yield up, here
        yield from beside[:4]
        if needs_order and not best.meets_mask:
            yield up._replace(order=up.order + step), None
        yield here._replace(order=here.order - step, turns=0), None
        yield from beside[4:]
