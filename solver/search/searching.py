"""Which forms of filter to search for a specification, and with which cutters."""

from concurrent.futures import Executor
from dataclasses import dataclass, replace
from itertools import accumulate

from ..errors import InputError
from ..geometry import Channel, check_walls
from ..guide import phase_constant
from ..synthesis import Cover, Specification, cover_for
from ..work import Progress
from .candidate import Candidate, HousingRules
from .cascade import Cascade, behind_cut_off, deepened, of_runs, run_specs, split_at_cut_off
from .choices import Choices, DiscreteChoice, best_ideal_lines
from .ladder import Ladder
from .narrowed import Graded, Narrowed
from .settings import SETTINGS

# A band-pass passes again below about this share of its central β.
_LOW_PASS_SHARE = 0.2
# The most times that a cut-off run is designed, each time to reject more.
_CUT_OFF_RUNS = 3


@dataclass(frozen=True)
class Search:
    """Searches each form of filter that suits a spec. ``housing`` is None if routing follows."""

    housing: HousingRules | None
    executor: Executor | None
    progress: Progress

    def ladders(self, spec: Specification) -> list[Ladder]:
        """Every search made: of a meander of one width, and of other forms where it will not do."""
        wanted = spec.requirement
        if wanted.kind == "highpass":
            return [self._climbed_once(Narrowed, spec)]
        _check_turns(spec)
        below = [band for band in wanted.stopbands if band.band_ghz[0] < wanted.passband_ghz[0]]
        if below and spec.may_vary_width and _has_low_pass_response(spec):
            return self._cut_off(spec, len(below))
        cover = cover_for(spec)
        if cover and len(cover.widths_mm) > 1:
            return [self._in_runs(spec, cover)]
        if cover:
            spec = spec.tuned_for((*wanted.stopbands, replace(cover.stopband, modes="all")))
            return self._one_width(replace(spec, cover_width_mm=cover.widths_mm[0]))
        if wanted.kind == "lowpass" or not spec.may_vary_width:
            return self._one_width(spec)
        ladders = self._one_width(spec, finer=False)
        all_below = 0 < len(below) == len(wanted.stopbands)
        for form in (Narrowed, Graded) if all_below else (Graded,):
            if not any(each.parts and not each.best.rank.misses for each in ladders):
                self.progress("Trying sections of several widths")
                ladders.append(self._climbed_once(form, spec, SETTINGS.run_work / 2))
        if not any(each.parts and each.best.meets_mask for each in ladders):
            ladders += self._one_width(spec, SETTINGS.all_work - ladders[0].work, usual=False)
        return ladders

    def _in_runs(self, spec: Specification, cover: Cover) -> Ladder:
        runs = []
        for number, own in enumerate(run_specs(spec, cover), 1):
            self.progress(f"Designing run {number} alone, {own.width_mm:g} mm wide")
            runs.append(best_of(self._one_width(own, SETTINGS.run_work, bettering=0)).best)
        return self._joined(spec, of_runs(spec, runs, cover))

    def _cut_off(self, spec: Specification, below: int) -> list[Ladder]:
        if below == len(spec.requirement.stopbands):
            return [self._climbed_once(Narrowed, spec)]
        highpass, rest = split_at_cut_off(spec)
        self.progress("Designing the filter for all but the lowest band")
        others, unhoused = best_of(self.ladders(rest)).best, replace(self, housing=None)
        for _ in range(_CUT_OFF_RUNS if others.meets_mask else 1):
            self.progress("Designing the run that cuts off the lowest band")
            ladder = unhoused._climbed_once(Narrowed, highpass, SETTINGS.bettering_work)
            joined = behind_cut_off(best_of([ladder]).best, others)
            if (deeper := deepened(highpass, spec, joined.first_channel(spec))) is None:
                break
            highpass = deeper
        return [self._joined(spec, [joined])]

    def _joined(self, spec: Specification, candidates: list[Candidate]) -> Ladder:
        self.progress("Tuning them as one part")
        ladder = Ladder(Cascade(spec, candidates, routed=self.housing is None), self.housing)
        ladder.climb((SETTINGS.bettering_work, 0), self.executor, self.progress)
        return ladder

    def _climbed_once(
        self, form: type[Choices], spec: Specification, work: float = SETTINGS.finding_work
    ) -> Ladder:
        ladder = Ladder(form(spec, spec.machining(), routed=self.housing is None), self.housing)
        ladder.climb((work, SETTINGS.bettering_work), self.executor, self.progress)
        return ladder

    def _one_width(
        self,
        spec: Specification,
        work: float = SETTINGS.all_work,
        *,
        usual: bool = True,
        finer: bool = True,
        bettering: float = SETTINGS.bettering_work,
    ) -> list[Ladder]:
        """A search with the usual cutter and wall, and then with finer ones until the mask is met.

        A finer cutter is passed over while ideal lines say that a still finer one is needed.
        """
        options = list(dict.fromkeys(spec.machining(n) for n in (1, 2, 4, 8)))
        ladders: list[Ladder] = []
        for limits in options[0 if usual else 1 : None if finer else 1]:
            in_reach = best_ideal_lines(spec, limits.min_gap_mm).margin_db > spec.margin_db - 10
            if limits != options[0] and not in_reach and limits != options[-1]:
                continue
            if limits != options[0]:
                self.progress(
                    f"Trying a cutter of radius {limits.cutter_radius_mm:g} mm "
                    f"and walls of {limits.min_wall_mm:g} mm"
                )
            ladders.append(Ladder(Choices(spec, limits, routed=self.housing is None), self.housing))
            finding = min(work, SETTINGS.finding_work * (1 if in_reach else 0.4))
            parts = ladders[-1].climb((finding, bettering), self.executor, self.progress)
            work -= ladders[-1].work
            if (parts and parts[0].meets_mask) or work <= 0:
                break
        return ladders


def _has_low_pass_response(spec: Specification) -> bool:
    """Whether a stop-band reaches down to where any filter of the port's width passes again."""
    wanted = spec.requirement
    lowest, centre = phase_constant(
        [wanted.span_ghz[0], sum(wanted.passband_ghz) / 2], spec.widest_mm
    )
    return wanted.kind == "lowpass" or bool(lowest < _LOW_PASS_SHARE * centre)


def best_of(ladders: list[Ladder]) -> Ladder:
    """The search with the best part. A finer cutter counts only if it comes near the mask."""
    tried = [(each.best, each) for each in ladders if each.parts]
    if not tried:
        raise InputError(
            "No filter with the given [guide], [machining] and turns has a shape that can be cut. "
            "Leave some of those keys open."
        )
    near = [entry for entry in tried if entry[0].margin_db > -SETTINGS.near_db]
    return min(near or tried[:1], key=lambda entry: entry[0].rank)[1]


def _check_turns(spec: Specification) -> None:
    """Refuse a given sequence that crosses itself as first synthesised.

    A wall that is only thin is left to the optimiser.
    """
    if not spec.order:
        return
    limits = spec.machining()
    candidate = Choices(spec, limits, routed=True).candidate(DiscreteChoice(spec.order))
    # A route that never turns back cannot cross itself.
    if candidate and max(map(abs, accumulate(candidate.angles_deg))) > 90:
        d = candidate.first_channel(spec).dimensions
        lengths = tuple(max(length, limits.min_wall_mm) for length in d.lengths_mm)
        check_walls(Channel.of(replace(d, lengths_mm=lengths)), allow_touching=False)
