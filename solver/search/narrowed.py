"""The choices for a filter whose lower stop-band is cut off by a narrow run."""

from math import inf

from ..geometry import Channel
from ..guide import LIGHT_MM_GHZ
from ..synthesis import (
    Prototype,
    bandpass_mapping,
    cut_off_run,
    graded_bandpass,
    tallest_section_mm,
)
from .candidate import Candidate
from .choices import DiscreteChoice, SeveralWidths
from .part import Part


class Narrowed(SeveralWidths):
    """A high-pass, whose order counts its narrow run and the matching sections on both sides.

    The choices of ``prototype`` put the run's cut-off at each of ``shares`` of the way from the
    stop-band to the pass-band. ``turns`` is 0 for a folded run and 1 for a straight one.
    """

    shares: tuple[float, ...] = (0.75, 0.88, 0.55)
    first_order, highest_order, folds = 3, 13, True

    def candidate(self, choice: DiscreteChoice) -> Candidate | None:
        spec, folds = self.spec, self.folds and self.spec.turns is None
        fits = max(1, self.first_order - 4) <= choice.order <= self.highest_order
        if choice.width or choice.ends or choice.turns > folds or not fits:
            return None
        if choice.prototype >= len(self.shares):
            return None
        start = self.seed(choice.order | 1, self.shares[choice.prototype])
        mapping = bandpass_mapping(spec.widest_mm, spec.requirement.passband_ghz)
        lines = Prototype((1.0,) * len(start.sections), mapping, tallest_section_mm(spec), inf)
        # Every section carries the pass-band, however the errors fall.
        least = LIGHT_MM_GHZ / (2 * 0.997 * spec.requirement.passband_ghz[0]) + spec.tolerance_mm
        return Candidate(
            self.limits,
            lines,
            start.angles_deg,
            0,
            (least, spec.widest_mm),
            in_line=not self.routed,
            start=start,
            sketch="fold" if folds and not choice.turns else "straight",
        )

    def seed(self, order: int, share: float) -> Channel:
        return cut_off_run(self.spec, self.limits, order, share)

    def could_beat(self, best: Part, choice: DiscreteChoice) -> bool:
        site = best.form.site
        return site is not None and best.length_mm > 1.05 * site.least_length_mm


class Graded(Narrowed):
    """A band-pass whose sections each have their own width."""

    shares = (0.97, 0.9)
    first_order, highest_order, folds = 7, 21, False

    def seed(self, order: int, share: float) -> Channel:
        return graded_bandpass(self.spec, self.limits, order, share)
