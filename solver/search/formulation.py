"""A candidate and a specification as one problem for the optimiser."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..field import Accuracy
from ..geometry import Channel, ports
from ..guide import phase_constant
from ..optimise import (
    Bounds,
    Constraint,
    Dissipation,
    Evaluation,
    Objective,
    Problem,
    Samples,
    Variables,
    constraints,
    least_lengths_mm,
    objectives,
)
from ..requirement import NEPER_DB, Requirement
from ..routing import Clearances, LinearLayout, Site
from ..synthesis import Specification, assign_zeros, band_samples, kind_of
from .candidate import Candidate
from .settings import SETTINGS

# A shortfall in the layout is taken up by at most this many radians of guide in one tuning.
STRAIN_STEP = 0.25


@dataclass(frozen=True)
class Formulation:
    """A spec, a candidate and a site, from which the optimiser's problems are made.

    ``site`` is None for a filter that will be placed later.
    ``spare_db`` is aimed for beyond the margin, and ``for_modes_db`` beyond that in a stop-band of
    all modes, since the optimiser sees TE10 alone.
    """

    spec: Specification
    candidate: Candidate
    site: Site | None
    spare_db: float = SETTINGS.slack_db
    for_modes_db: float = 0.0

    @cached_property
    def wanted(self) -> Requirement:
        """The mask on the whole part's TE10. In a cascade the runs see to most of the stop-band."""
        wanted, each_run, bands = self.spec.requirement, self.candidate.each_run, []
        for band in wanted.stopbands:
            low, high = band.band_ghz
            if each_run is None:
                more = self.for_modes_db * (band.modes == "all")
                bands.append(replace(band, rejection_db=band.rejection_db + more))
            elif low < each_run.band_ghz[0] or high > each_run.band_ghz[1]:
                top = min(high, each_run.band_ghz[0]) if high <= each_run.band_ghz[1] else high
                bands.append(replace(band, band_ghz=(low, top)))
        return replace(wanted, stopbands=tuple(bands))

    @property
    def wanted_of_runs(self) -> Requirement | None:
        """What each run of a cascade must reject by itself."""
        if (band := self.candidate.each_run) is None:
            return None
        band = replace(band, rejection_db=band.rejection_db + self.for_modes_db)
        return Requirement("lowpass", self.wanted.passband_ghz, 20.0, (band,))

    @cached_property
    def radian_mm(self) -> float:
        width = self.candidate.prototype.mapping.width_mm
        return 1 / float(phase_constant(self.spec.requirement.passband_ghz[1], width))

    @property
    def factor(self) -> float:
        return self.candidate.factor

    def with_factor(self, factor: float) -> "Formulation":
        return replace(self, candidate=replace(self.candidate, factor=min(4.0, max(0.3, factor))))

    @property
    def is_routed(self) -> bool:
        return self.site is not None and self.site.is_routed

    @property
    def minimises_body(self) -> bool:
        """Whether the size that counts is the body's length, and not that from flange to flange."""
        return self.spec.minimise == "body" or self.site is None

    def turns_away(self, channel: Channel) -> bool:
        """Whether port 2 may face away from port 1's axis, so that no length measures the part."""
        return self.is_routed or ports(channel)[1].outward[0] < 1 - 1e-9

    @cached_property
    def bounds(self) -> Bounds:
        spec, candidate = self.spec, self.candidate
        angles, zeros = candidate.angles_deg, {}
        if spec.zeros_ghz and not self.is_routed:
            zeros = assign_zeros(spec.zeros_ghz, angles)
        turns_alike = angles[::-1] in (angles, tuple(-angle for angle in angles))
        return Bounds(
            candidate.limits,
            candidate.prototype.max_height_mm,
            candidate.widths_mm,
            free_ports=not spec.port or candidate.steps is None,
            free_ends=not spec.input_height_mm,
            free_flats=spec.flat_mm is None,
            symmetric=not candidate.each_run
            and (turns_alike or not kind_of(spec.requirement).coupled_bends)
            and all(zeros.get(len(angles) - i) == zero for i, zero in zeros.items()),
            equal_leads=not self.is_routed,
            min_lead_mm=spec.min_lead_mm,
            cut_off_mm=candidate.cut_off_mm,
        )

    def layout(self, channel: Channel, free: list[int] | None = None) -> LinearLayout | None:
        if self.site is None:
            return None
        leads = channel.outside[0] + 1, channel.outside[1] + 1
        return LinearLayout(
            channel, Clearances(self.site, self.candidate.limits.min_wall_mm, leads), free
        )

    def strain_mm(self, channel: Channel) -> float:
        """By how much the channel misses its site, in all."""
        layout = self.layout(channel, [])
        return sum(layout.shortfalls_mm().values()) if layout else 0.0

    def with_leads(self, channel: Channel) -> Channel:
        """The channel with no section too short, and with the leads that suit the site best."""
        least = least_lengths_mm(channel, self.bounds)
        for i in {channel.body[0], channel.body[-1]} - {0, len(least) - 1}:
            least[i] = max(
                least[i],
                constraints.least_end_mm(channel, channel.sections[i], self.spec.requirement),
            )
        lengths = np.maximum([section.length_mm for section in channel.sections], least)
        channel = channel.with_lengths(dict(enumerate(lengths.tolist())))
        if layout := self.layout(channel, [0, -1]):
            leads = least[[0, -1]]
            channel = layout.slid(leads, leads, preferred=self.is_routed)
            if not (channel.filter_has_one_width or self.is_routed) and self.strain_mm(channel):
                # A folded run cannot be tuned out of a flange hole's way, so it stands behind it.
                far = self.site.face.depth_mm if self.site else 0.0
                layout = self.layout(channel.with_lengths({0: far, -1: far}), [0, -1]) or layout
                channel = layout.slid(leads, leads, preferred=False)
        if not self.is_routed and channel.sections[1:-1] == channel.sections[-2:0:-1]:
            lead = (channel.sections[0].length_mm + channel.sections[-1].length_mm) / 2
            channel = channel.with_lengths({0: lead, -1: lead})
        return channel

    def problem(
        self, channel: Channel, samples: Samples, accuracy: Accuracy | None, *, whole: bool = True
    ) -> Problem:
        """The problem that starts from this channel.

        Unless ``whole``, it leaves out loss, power, yield and resonances, which make sense only
        near the mask.
        """
        spec, wanted, radian = self.spec, self.spec.requirement, self.radian_mm
        layout, bounds = self.layout(channel), self.bounds
        if self.candidate.each_run:
            bounds = replace(bounds, mirrored=tuple(constraints.symmetric_runs(channel)))
        variables = Variables(channel, bounds, radian)
        if layout and variables.tied and self._twins_block_the_exit(layout, variables):
            variables = Variables(channel, replace(bounds, symmetric=False), radian)
        channel, by_x = variables.at(variables.start)
        start = Evaluation(channel, samples, np.unique(samples.frequencies_ghz), accuracy)
        variables.balance(start.effects(by_x))
        for_yield = whole and spec.tolerance_mm > 0
        follows = spec.follows_prototype(len(self.candidate.prototype.impedances) - 2)
        reward = 0.0 if follows or not whole else SETTINGS.spare_reward
        margin, give = spec.margin_db + self.spare_db, 1 if whole else 4
        named: dict[str, Constraint] = {
            "mask": constraints.Mask(margin, 1.0, 0.0 if for_yield else reward, give),
            "milling": constraints.Milling(variables, bounds),
            "end sections": constraints.EndSections(wanted, radian),
        }
        if of_runs := self.wanted_of_runs:
            named["runs"] = constraints.RunRejection(channel, of_runs, margin, 1.0, give)
        if layout:
            step = 0.0 if self.candidate.keeps_strain else STRAIN_STEP * radian
            named["layout"] = constraints.Placed(layout, layout.required, radian, step)
        if spec.zeros_ghz:
            together = self.candidate.zeros_last
            named["zeros"] = constraints.Zeros(
                spec.zeros_ghz, SETTINGS.zeros_weight, together=together
            )
        if response := self._response(channel, variables, follows):
            named["prototype"] = response
        # A response that is asked for by name comes before the size and the yield.
        scale = 0.15 if follows else 1.0 if whole else 0.5
        aims = [(scale * SETTINGS.size_weight * w, size) for w, size in self._sizes(channel)]
        if not whole:
            return Problem(variables, samples, aims, named, accuracy)

        loss = None
        if spec.walls and (wanted.insertion_loss_db or spec.minimise == "loss"):
            dissipation = Dissipation(start, spec.walls, accuracy)
            if wanted.insertion_loss_db:
                limit = wanted.insertion_loss_db * self._usable_share_of_loss(channel)
                named["loss"] = constraints.LossLimit(dissipation, limit, SETTINGS.loss_weight)
                loss = dissipation, limit
            if spec.minimise == "loss":
                aims = [(0.05 * weight, size) for weight, size in aims]
                aims.append((scale * SETTINGS.size_weight, objectives.WorstLoss(dissipation)))
        if spec.rating and accuracy:
            spare = 2 * SETTINGS.power_spare_db / NEPER_DB
            named["power"] = constraints.PowerLimit(
                start, spec.rating, wanted.passband_ghz, spare, SETTINGS.power_weight
            )
        if for_yield:
            weights = scale * SETTINGS.yield_weight, reward
            named["yield"] = constraints.Yield(
                start,
                (spec.tolerance_mm, spec.error_model),
                self.factor,
                weights,
                loss,
                symmetric=bool(variables.tied),
            )
        if channel.filter_has_one_width:
            named["resonances"] = constraints.Resonances(channel, wanted, SETTINGS.resonance_weight)
        return Problem(variables, samples, aims, named, accuracy)

    def _usable_share_of_loss(self, channel: Channel) -> float:
        """The share of the limit on loss that is left when machining errors have had theirs."""
        growth_per_mm = 1 / min(channel.dimensions.heights_mm)
        if not channel.filter_has_one_width:  # near cut-off the width counts too
            width = min(channel.widths_mm)
            beta = float(phase_constant(self.spec.requirement.passband_ghz[0], width))
            growth_per_mm += (np.pi / width / beta) ** 2 / width
        return max(0.5, 0.99 - self.spec.tolerance_mm * growth_per_mm)

    def _sizes(self, channel: Channel) -> list[tuple[float, Objective]]:
        """The size to make least, and a little of the path so that no section grows for nothing."""
        path = 0.02, objectives.path(channel)
        if self.turns_away(channel):
            margin = self.site.usual_margin_mm if self.site else self.radian_mm
            across = objectives.extents(channel, margin)
            return [(0.1, path[1]), *((0.5, size) for size in across)]
        if self.minimises_body:
            return [(1.0, objectives.body(channel)), (0.03, objectives.length(channel)), path]
        return [(1.0, objectives.length(channel)), path]

    def _response(self, channel: Channel, variables: Variables, follows: bool) -> Constraint | None:
        choices, wanted = self.spec.prototype, self.spec.requirement
        if follows:
            prototype = self.candidate.prototype
            return constraints.PrototypeShape(
                prototype,
                bool(variables.tied),
                self.spec.margin_db,
                0.04,
                SETTINGS.prototype_weight,
            )
        if not (choices.band_ghz or choices.cutoff_ghz or choices.return_loss_db):
            return None
        low, high = wanted.passband_ghz
        edges = choices.band_ghz or (low, choices.cutoff_ghz or high)
        wider = replace(wanted, passband_ghz=(min(low, edges[0]), max(high, edges[1])))
        level = choices.return_loss_db or wanted.return_loss_db + self.spec.margin_db
        return constraints.PrototypeBand(
            band_samples(channel, wider)[0], level, SETTINGS.prototype_weight
        )

    @staticmethod
    def _twins_block_the_exit(layout: LinearLayout, variables: Variables) -> bool:
        """Whether port 2 must move sideways, which dimensions that move in pairs cannot do."""
        if "sideways" not in layout.shortfalls_mm():
            return False
        jacobian = layout.nearest("sideways", np.inf)[1]
        paired = abs(jacobian @ variables.spread).sum()
        return bool(paired < 0.5 * (abs(jacobian) @ abs(variables.spread)).sum())
