"""A saved design and all that follows from it. Each part is worked out when first asked for."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from meander_cad import housing
from meander_cad.housing.marks import Mark, place_marks
from meander_cad.housing.plating import check_plating
from meander_cad.solver import (
    geometry,
    multimode,
    power,
    requirement,
    response,
    spurious,
    synthesis,
    tolerance,
)
from meander_cad.spec import Spec
from meander_cad.verdict import conditions, judging, modes
from meander_cad.verdict.choices import Alternative, Choice
from meander_cad.verdict.layout import layout_misses
from meander_cad.verdict.simulation import Sweep
from meander_cad.verdict.span import default_band_ghz
from meander_cad.verdict.studies import emission_for, study_yield

if TYPE_CHECKING:
    from meander_cad.housing.solids import Solids

# Inside the class, two properties hide these modules' names.
_Power = power.Power
_Spurious = spurious.Spurious


@dataclass(frozen=True)
class Result:
    """A saved design, with its verdict, its housing and its studies.

    ``spec`` holds the dimensions, so the verdict and every file come from what is saved. The other
    fields are the designer's account, and are empty for given dimensions. ``causes`` stand first
    among any misses, and ``cautions`` among the warnings.
    """

    spec: Spec
    choices: tuple[Choice, ...] = ()
    alternatives: tuple[Alternative, ...] = ()
    remedies: tuple[str, ...] = ()
    known_study: tolerance.YieldStudy | None = None
    causes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    is_designed: bool = False
    notices: tuple[str, ...] = ()  # for whoever cuts the part, in every file that can carry them

    @property
    def name(self) -> str:
        return self.spec.name or "filter"

    @cached_property
    def channel(self) -> geometry.Channel:
        return judging.solvable_channel(self.spec)

    @cached_property
    def outline(self) -> geometry.Outline:
        return geometry.outline(self.channel)

    @cached_property
    def block(self) -> housing.Block:
        if self.plating_mm:
            check_plating(self.channel, self.plating_mm)
        return housing.plan_housing(self.spec, self.outline)

    @property
    def plating_mm(self) -> float:
        """The plating's thickness, or 0 for bare metal."""
        plating = self.spec.machining.plating
        return plating.thickness_um / 1000 if plating else 0.0

    @cached_property
    def marking(self) -> tuple[tuple[Mark, ...], tuple[str, ...]]:
        """The name and the port numbers on a light housing, and why any of them has no place."""
        if not isinstance(self.block, housing.LightHousing):
            return (), ()
        return place_marks(self.block, self.name)

    @property
    def is_engraved(self) -> bool:
        return bool(self.spec.housing and self.spec.housing.marking == "engraved")

    @cached_property
    def solids(self) -> "Solids":
        from meander_cad.housing.solids import build_solids

        return build_solids(self.outline, self.block, self.marking[0] if self.is_engraved else ())

    @cached_property
    def solids_as_cut(self) -> "Solids":
        """The halves with the allowance for plating; for bare metal, the finished ones."""
        from meander_cad.housing.solids import build_as_cut

        if not self.plating_mm:
            return self.solids
        marks = self.marking[0] if self.is_engraved else ()
        return build_as_cut(self.outline, self.block, self.plating_mm, marks)

    @cached_property
    def mass_g(self) -> float | None:
        """The mass of both halves, if the material is known. This needs no solids."""
        return housing.mass_g(self.spec, self.outline, self.block)

    @cached_property
    def margins(self) -> tuple[requirement.Margin, ...]:
        mask = self.spec.requirement()
        return response.assess(self.channel, mask, self.spec.walls()) if mask else ()

    @cached_property
    def zeros_ghz(self) -> dict[float, float | None]:
        return judging.found_zeros(self.spec, self.channel)

    @cached_property
    def sweep(self) -> Sweep:
        """An even sweep, with each band's edges and worst point put in.

        Several widths are slow to solve, so a band that was judged in all modes keeps its samples.
        """
        points = 1601 if self.channel.filter_has_one_width else 401
        even = np.linspace(*default_band_ghz(self.spec, self.channel), points)
        key_ghz = np.array([f for m in self.margins for f in (*m.limit.band_ghz, m.at_ghz)])
        frequencies, walls = np.unique(np.r_[even, key_ghz].round(7)), self.spec.walls()
        known = [m.limit.band_ghz for m in self.margins if m.limit.modes == "all"]
        known = [] if self.channel.filter_has_one_width else known
        return Sweep(*modes.te10_sweep(self.channel, frequencies, known, walls), walls)

    @cached_property
    def mode_sweep(self) -> multimode.ModeResponse | None:
        """Every mode of the ports, if a stop-band asks for that or the widths differ."""
        span = default_band_ghz(self.spec, self.channel)
        return modes.mode_sweep(self.channel, self.spec.requirement(), span, self.spec.walls())

    @property
    def insertion_loss_db(self) -> float | None:
        """The most loss across the pass-band, mismatch included."""
        if (mask := self.spec.requirement()) is None:
            return None
        low, high = mask.passband_ghz
        inside = (self.sweep.frequencies_ghz > low - 1e-6) & (
            self.sweep.frequencies_ghz < high + 1e-6
        )
        return float(requirement.loss_db(self.sweep.s[inside, 1, 0]).max())

    @cached_property
    def face_fields(self) -> tuple[response.FaceField, response.FaceField]:
        """The evanescent field at each port: across the pass-band, or else the whole sweep."""
        mask = self.spec.requirement()
        band = mask.passband_ghz if mask else default_band_ghz(self.spec, self.channel)
        return response.face_fields(self.channel, band)

    @cached_property
    def spurious(self) -> _Spurious:
        span = default_band_ghz(self.spec, self.channel)
        return spurious.spurious_modes(
            self.channel, self.spec.requirement(), span, self.spec.walls()
        )

    @cached_property
    def power(self) -> _Power | None:
        """The power handling across the pass-band, if the spec has one."""
        if (mask := self.spec.requirement()) is None:
            return None
        return power.power_handling(self.channel, mask.passband_ghz, emission_for(self.spec))

    @cached_property
    def temperature(self) -> conditions.Temperature | None:
        """The mask over ``temperature_c``, if the spec gives a range."""
        return conditions.judge_temperature(self.spec, self.channel)

    @cached_property
    def power_margin(self) -> conditions.PowerMargin | None:
        """The margin over ``power_w``, if the spec gives a power."""
        if conditions.rated_power_w(self.spec) is None or self.power is None:
            return None
        return conditions.judge_power(self.spec, self.channel, self.power)

    @cached_property
    def needed_tolerance(self) -> tolerance.NeededTolerance | None:
        if (mask := conditions.requirement_in_use(self.spec)) is None:
            return None
        model = self.spec.machining.error_model or "independent"
        walls = conditions.walls_in_use(self.spec)
        return tolerance.needed_tolerance(self.channel, mask, walls, model)

    @cached_property
    def yield_study(self) -> tolerance.YieldStudy | None:
        """The yield at the spec's tolerance, if it has a requirement.

        A tolerance of 0 is studied only for a new design.
        """
        machining = self.spec.machining
        if self.known_study or not (
            self.spec.filter and (machining.tolerance_mm or self.is_designed)
        ):
            return self.known_study
        least_db = min(margin.margin_db for margin in self.margins)
        parts = tolerance.study_parts(machining.target_yield, least_db)
        return study_yield(self.spec, samples=parts)

    @cached_property
    def misses(self) -> tuple[str, ...]:
        """Each way in which the part fails its spec. If there are none, the spec is met."""
        found = judging.mask_misses(self.margins) + judging.zero_misses(self.zeros_ghz)
        found += conditions.temperature_misses(self.temperature)
        found += conditions.power_misses(self.power_margin)
        found += judging.yield_misses(self.spec, self.yield_study)
        found += layout_misses(self.spec, self.channel, self.block)
        return (*self.causes, *found) if found else ()

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        highest = default_band_ghz(self.spec, self.channel)[1]
        return (
            *self.notices,
            *self.cautions,
            *(() if self.misses else self._yield_warnings()),
            *judging.model_warnings(self.spec, self.channel, highest),
            *self.spurious.warnings,
            *conditions.plating_warnings(self.spec, self.channel),
            *self.block.warnings,
            *(self.marking[1] if self.is_engraved else ()),
            *housing.milling_warnings(self.channel, self.block),
        )

    def _yield_warnings(self) -> list[str]:
        study = self.yield_study
        if self.spec.machining.target_yield or not study or study.share >= synthesis.DEFAULT_YIELD:
            return []
        return [judging.low_yield(study, self.needed_tolerance)]
