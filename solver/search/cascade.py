"""Filters of different widths in cascade, so that each stops what the others let by.

Each is first designed alone, which is quick. They are then joined, and tuned as one part.
"""

from dataclasses import replace

from ..field import Accuracy
from ..geometry import Channel, Section, Step
from ..requirement import Requirement, Stopband
from ..response import survey
from ..synthesis import (
    Cover,
    MachiningLimits,
    PrototypeChoices,
    Specification,
    lower_edge_ghz,
)
from .candidate import Candidate
from .choices import DiscreteChoice, SeveralWidths
from .matching import design_transformer
from .part import Part

# Each run is matched this much better than the whole must be.
_SPARE_DB = 3.0
# A cascade's transformers start with these shares of the reflection that the whole may have.
_TRANSFORMER_SHARES = (0.5, 1.2)
# A band-pass rejects by itself down to this share of its lower edge.
_HIGHEST_SPLIT = 0.87
# Resonances between a cut-off run and the filter let more through than the run would alone.
_FOR_RESONANCES_DB = 15.0


def run_specs(spec: Specification, cover: Cover) -> list[Specification]:
    """The widest run is the filter that was asked for, and the others are low-passes."""
    wanted, found = spec.requirement, []
    for i, width in enumerate(cover.widths_mm):
        own = [] if i else [replace(band, modes="TE10") for band in wanted.stopbands]
        requirement = replace(
            wanted,
            kind="lowpass" if i else wanted.kind,
            return_loss_db=wanted.return_loss_db + _SPARE_DB,
            stopbands=(*(b for b in own if not _is_within(b, cover)), cover.stopband),
            insertion_loss_db=None,
        )
        alone = replace(spec, requirement=requirement, asked=None, port=None, width_mm=width)
        alone = replace(alone, tolerance_mm=0.0, target_yield=None, minimise="body")
        found.append(replace(alone, prototype=PrototypeChoices(), zeros_ghz=()) if i else alone)
    return found


def _is_within(band: Stopband, cover: Cover) -> bool:
    low, high = cover.stopband.band_ghz
    return low <= band.band_ghz[0] and band.band_ghz[1] <= high


def split_at_cut_off(spec: Specification) -> tuple[Specification, Specification]:
    """A high-pass for the lowest frequencies to be stopped, and the filter for all the rest."""
    wanted = spec.requirement
    edge, low = lower_edge_ghz(spec), wanted.passband_ghz[0]
    split = edge if wanted.kind == "lowpass" else min(edge, _HIGHEST_SPLIT * low)
    below = [band for band in wanted.stopbands if band.band_ghz[0] < split]
    rest = [
        replace(band, band_ghz=(max(split, band.band_ghz[0]), band.band_ghz[1]))
        for band in wanted.stopbands
        if band.band_ghz[1] > split
    ]
    rejection = max(band.rejection_db for band in below) + _FOR_RESONANCES_DB
    stopped = Stopband((min(band.band_ghz[0] for band in below), split), rejection)
    matched = wanted.return_loss_db + 3 * _SPARE_DB
    highpass = Requirement("highpass", wanted.passband_ghz, matched, (stopped,))
    return (
        replace(
            spec,
            requirement=highpass,
            asked=None,
            target_yield=None,
            width_mm=None if spec.port else spec.width_mm,
            prototype=PrototypeChoices(),
            turns="inline" if spec.turns == "inline" else None,
        ),
        replace(spec, requirement=replace(wanted, stopbands=tuple(rest)), asked=None),
    )


def of_runs(spec: Specification, runs: list[Part], cover: Cover) -> list[Candidate]:
    """The runs joined, by short transformers and by better matched ones."""
    limits = min((run.form.candidate.limits for run in runs), key=lambda each: each.min_gap_mm)
    tallest = min(run.form.candidate.prototype.max_height_mm for run in runs)
    prototype = replace(runs[0].form.candidate.prototype, max_height_mm=tallest)
    allowed = 10 ** (-spec.requirement.return_loss_db / 20)
    channels = [run.channel for run in runs]
    starts = [_joined(channels, spec, limits, share * allowed) for share in _TRANSFORMER_SHARES]
    return [
        Candidate(limits, prototype, c.dimensions.angles_deg, 0, start=c, each_run=cover.stopband)
        for c in dict.fromkeys(starts)
    ]


def behind_cut_off(highpass: Part, rest: Part) -> Candidate:
    """The two parts joined at their ports. The tuning may not shorten the run that is cut off."""
    own, narrow = rest.form.candidate, highpass.channel
    first, *inner, _ = narrow.sections
    wall = max(own.limits.min_wall_mm, 2 * own.limits.cutter_radius_mm)
    *before, last = rest.channel.sections
    if rest.form.spec.port:
        sections = *before, replace(last, length_mm=wall), *inner, first
        joints = *rest.channel.joints, *narrow.joints
    else:
        sections = *before, replace(last, length_mm=wall), *narrow.sections
        joints = *rest.channel.joints, Step(), *narrow.joints
    start = Channel(sections, joints, own.limits.cutter_radius_mm)
    kept = 1.001 * min(narrow.widths_mm)
    fixed = replace(own, steps=0, widths_mm=None, zeros_last=False, cut_off_mm=kept)
    return replace(fixed, angles_deg=start.angles_deg, start=start)


def margin_below_db(spec: Specification, joined: Channel) -> float:
    """The least margin below the pass-band, from a dense sweep.

    The guide before a cut-off run resonates there, in spikes too narrow for the optimiser to see.
    """
    wanted = spec.requirement
    below = [limit for limit in wanted.limits if limit.band_ghz[1] < wanted.passband_ghz[0]]
    swept = survey(joined, below, spec.walls, Accuracy.DRAFT)
    return min(margin.margin_db for margin in wanted.margins(*swept) if margin.limit in below)


def deepened(highpass: Specification, spec: Specification, joined: Channel) -> Specification | None:
    """The high-pass with more rejection, or None if the joined part rejects enough."""
    margin_db = margin_below_db(spec, joined)
    if margin_db >= spec.margin_db:
        return None
    (band,) = highpass.requirement.stopbands
    band = replace(band, rejection_db=band.rejection_db + spec.margin_db - margin_db + _SPARE_DB)
    return replace(highpass, requirement=replace(highpass.requirement, stopbands=(band,)))


class Cascade(SeveralWidths):
    """Parts that have been joined already. The choice of ``ends`` picks one of them."""

    first_order = 1

    def __init__(self, spec: Specification, joined: list[Candidate], *, routed: bool) -> None:
        super().__init__(spec, joined[0].limits, routed=routed)
        self.joined = joined

    def candidate(self, choice: DiscreteChoice) -> Candidate | None:
        on_offer = DiscreteChoice(self.first_order, ends=choice.ends)
        if choice != on_offer or choice.ends >= len(self.joined):
            return None
        return replace(self.joined[choice.ends], in_line=not self.routed)

    def could_beat(self, best: Part, choice: DiscreteChoice) -> bool:
        return True


def _joined(
    runs: list[Channel], spec: Specification, limits: MachiningLimits, reflection: float
) -> Channel:
    """The runs end to end. Transformers with this reflection join them, and lead to the ports."""
    beside = max(limits.min_wall_mm, 2 * limits.cutter_radius_mm)
    runs = [run.with_lengths({0: beside, -1: beside}) for run in runs]

    def toward(end: Section, other: Section) -> tuple[Section, ...]:
        band = spec.requirement.passband_ghz
        return design_transformer(replace(end, length_mm=0.0), other, band, reflection, limits)

    sections, joints = list(runs[0].sections), list(runs[0].joints)
    for run in runs[1:]:
        between = toward(run.sections[0], sections[-1])[-2::-1]
        sections += [*between, *run.sections]
        joints += [*[Step()] * (len(between) + 1), *run.joints]
    entry, leave = (toward(sections[i], spec.port) if spec.port else () for i in (0, -1))
    return Channel(
        (*entry[::-1], *sections, *leave),
        (*[Step()] * len(entry), *joints, *[Step()] * len(leave)),
        limits.cutter_radius_mm,
    )
