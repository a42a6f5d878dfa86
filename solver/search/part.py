"""A whole part as the search knows it, and how two parts are ranked."""

from dataclasses import dataclass
from math import inf, log
from typing import NamedTuple

from ..geometry import Channel, body_length_mm, length_mm
from ..requirement import Margin
from ..synthesis import Specification
from ..tolerance import Forecast, study_parts, wilson_interval
from .formulation import Formulation
from .settings import SETTINGS


class Rank(NamedTuple):
    """How a part falls short, the gravest first, and then its size. Ranks compare as tuples.

    Lower is better, and every entry but ``size`` is 0 in a part that does all that is asked.
    """

    mask: float
    layout: float
    loss_and_power: float
    asked_yield: bool
    off_axis: bool
    any_yield: bool
    margin: float
    resonance: bool
    size: float

    @property
    def shortfalls(self) -> tuple[float, ...]:
        """Every entry but the size."""
        return self[:-1]

    @property
    def misses_nominally(self) -> bool:
        """Whether the part misses its spec even with no machining errors."""
        return bool(self.mask or self.layout or self.loss_and_power)

    @property
    def misses(self) -> bool:
        """Whether the part misses its spec. Its other shortfalls give only warnings."""
        return self.misses_nominally or self.asked_yield


@dataclass(frozen=True)
class Part:
    """A tuned channel from flange to flange, and how it stands against all that is asked.

    ``margin_db`` is the least in return loss or rejection, and ``loss_excess`` the share by which
    the insertion loss is over its limit. ``power_excess`` is ln(rated power / discharge power), if
    positive. A ``feasible`` part can be milled and has its zeros, and a ``clear`` one has no
    resonance in a band. ``size`` is what the spec asks to be least. ``margins`` is the fine model's
    verdict, which only a finished part has.
    """

    form: Formulation
    channel: Channel
    margin_db: float
    feasible: bool
    strain_mm: float
    loss_excess: float
    forecast: Forecast
    clear: bool
    size: float
    work: float
    converged: bool
    loss_db: float = 0.0
    margins: tuple[Margin, ...] = ()
    layout_misses: tuple[str, ...] = ()
    power_excess: float = 0.0

    @property
    def order(self) -> int:
        return self.channel.dimensions.order

    @property
    def length_mm(self) -> float:
        return length_mm(self.channel)

    @property
    def body_mm(self) -> float:
        return body_length_mm(self.channel)

    @property
    def shortfall_db(self) -> float:
        """How far the least margin is under the one that is asked for."""
        short = self.form.spec.margin_db - self.margin_db
        return short if short > SETTINGS.slack_db else 0.0

    @property
    def meets_mask(self) -> bool:
        return self.feasible and self.margin_db >= 0

    @property
    def meets_yield(self) -> bool:
        """A forecast's own scatter is let pass; the aim has more than that in hand."""
        return self.forecast.overrun < 1.015

    @property
    def does_all(self) -> bool:
        return not any(self.rank.shortfalls)

    @property
    def is_quick_to_tune(self) -> bool:
        """Whether tuning is worth its time for less than a miss. Several widths take too long."""
        return self.channel.filter_has_one_width

    @property
    def needs_polish(self) -> bool:
        return not self.does_all if self.is_quick_to_tune else self.rank.misses

    @property
    def rank(self) -> Rank:
        missed_db = max(0.0, -self.margin_db) + SETTINGS.far_db / 2 * (not self.feasible)
        # Where the yield is out of reach, a part that stands 1% more error may be 2% longer.
        excess = 0.0 if self.meets_yield else log(min(self.forecast.overrun, 1e3))
        return Rank(
            mask=missed_db and missed_db + 0.2 * self.order,
            layout=self.strain_mm + bool(self.layout_misses),
            loss_and_power=self.loss_excess + self.power_excess,
            asked_yield=self.form.spec.target_yield is not None and not self.meets_yield,
            off_axis=self.form.candidate.off_axis,
            any_yield=not self.meets_yield,
            margin=round(self.shortfall_db) + bool(self.shortfall_db),
            resonance=not self.clear,
            size=log(self.size) + 2 * excess + 0.002 * self.order,
        )


def by_rank(part: Part) -> Rank:
    """The key that sorts the best part first."""
    return part.rank


NO_ERRORS, NO_YIELD = Forecast(1.0, 0.0), Forecast(0.0, inf)


def yield_aim(spec: Specification) -> float:
    """The true yield at which 99 studies in 100 reach the target: Wilson's bound."""
    target = spec.wanted_yield
    return min(0.999, wilson_interval(target, study_parts(target), deviations=2.33)[1])
