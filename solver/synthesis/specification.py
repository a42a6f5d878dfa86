"""Everything that a spec tells the designer. What is None is the designer's to choose."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from math import floor, log10
from typing import Literal

from ..geometry import Section
from ..guide import LIGHT_MM_GHZ, Walls, cutoff_ghz
from ..power import Rating
from ..prototype import Family
from ..requirement import Band, Requirement, Stopband

DEFAULT_MARGIN_DB = 1.0
DEFAULT_YIELD = 0.9


@dataclass(frozen=True)
class MachiningLimits:
    """The cutter's radius, and the least gap and wall that may be cut."""

    cutter_radius_mm: float
    min_gap_mm: float
    min_wall_mm: float


@dataclass(frozen=True)
class PrototypeChoices:
    """What the spec fixes of the prototype."""

    family: Family | None = None
    order: int | None = None
    return_loss_db: float | None = None
    band_ghz: Band | None = None
    cutoff_ghz: float | None = None
    max_rejection_ghz: float | None = None
    zolotarev_edge: float | None = None
    seed_orders: tuple[int, ...] = ()
    impedances: tuple[float, ...] = ()


@dataclass(frozen=True)
class Specification:
    """``port`` is the guide at both flanges; without one, ``width_mm`` is given.

    ``turns`` is "compact", "inline" or a string of +, - and 0. ``angles_deg`` holds one size for
    every bend, or one for each junction. A ``tolerance_mm`` of 0 asks for nominal dimensions.
    ``asked`` is the requirement that a part is judged by, where it is tuned for another.
    ``cover_width_mm`` is the one width that was found to stop every mode.
    """

    requirement: Requirement
    margin_db: float = DEFAULT_MARGIN_DB
    port: Section | None = None
    walls: Walls | None = None
    cutter_radius_mm: float | None = None
    min_gap_mm: float | None = None
    min_wall_mm: float | None = None
    prototype: PrototypeChoices = field(default_factory=PrototypeChoices)
    width_mm: float | None = None
    input_height_mm: float | None = None
    flat_mm: float | None = None
    zeros_ghz: tuple[float, ...] = ()
    turns: str | None = None
    angles_deg: tuple[float, ...] = ()
    tolerance_mm: float = 0.0
    error_model: Literal["independent", "mill"] = "independent"
    target_yield: float | None = None
    minimise: Literal["length", "body", "loss"] = "length"
    min_lead_mm: float = 0.0
    rating: Rating | None = None
    asked: Requirement | None = None
    cover_width_mm: float | None = None

    @property
    def judged_by(self) -> Requirement:
        return self.asked or self.requirement

    def tuned_for(self, stopbands: Iterable[Stopband]) -> "Specification":
        """This spec with other stop-bands to tune for, and the same requirement to be judged by."""
        requirement = replace(self.requirement, stopbands=tuple(stopbands))
        return replace(self, requirement=requirement, asked=self.judged_by)

    def above_cutoff(self) -> "Specification":
        """This spec without those parts of its stop-bands where no wave can enter the ports."""
        lowest = 1.002 * cutoff_ghz(self.port_width_mm)
        return self.tuned_for(
            replace(band, band_ghz=(max(lowest, band.band_ghz[0]), band.band_ghz[1]))
            for band in self.requirement.stopbands
            if band.band_ghz[1] > lowest
        )

    @property
    def widest_mm(self) -> float:
        """The width that is given, or else the port's."""
        return self.width_mm or (self.port.width_mm if self.port else 0.0)

    @property
    def port_width_mm(self) -> float:
        """The width at the flanges: the port's, or else the one that is given."""
        return self.port.width_mm if self.port else self.widest_mm

    @property
    def narrowest_mm(self) -> float:
        """The least width: every band stays clear of cut-off, and the pass-band well clear."""
        wanted = self.requirement
        cutoff = min(wanted.span_ghz[0] / 1.03, wanted.passband_ghz[0] / 1.12)
        least = LIGHT_MM_GHZ / (2 * cutoff) + 2 * self.tolerance_mm
        return self.width_mm or min(self.widest_mm, least)

    @property
    def order(self) -> int | None:
        """The order, if anything in the spec fixes it."""
        given = (
            self.prototype.order,
            len(self.prototype.impedances[2:]),
            sum(self.prototype.seed_orders),
            0 if self.turns in (None, "compact", "inline") else len(self.turns or "") - 1,
            len(self.angles_deg[1:]),
        )
        return next((order for order in given if order), None)

    @property
    def may_vary_width(self) -> bool:
        """Whether the spec leaves the shape open enough for a filter of several widths."""
        given = self.order, self.angles_deg, self.input_height_mm, self.port and self.width_mm
        return not (
            any(given) or self.follows_prototype(1) or self.zeros_ghz or self.turns == "compact"
        )

    @property
    def wanted_yield(self) -> float:
        return DEFAULT_YIELD if self.target_yield is None else self.target_yield

    def follows_prototype(self, order: int) -> bool:
        """Whether a response is asked for other than the equal ripple that a minimax gives."""
        family = self.prototype.family
        asked = family is not None and (family != "chebyshev" or order % 2 == 0)
        return asked or bool(self.prototype.impedances)

    def angles(self, turns: str) -> tuple[float, ...]:
        """The signed angle of each junction of these turns, at the sizes that the spec gives."""
        sizes = self.angles_deg or (90.0,)
        sizes = sizes * len(turns) if len(sizes) == 1 else sizes
        return tuple(("-0+".index(t) - 1) * size for t, size in zip(turns, sizes, strict=True))

    def machining(self, fineness: float = 1.0) -> MachiningLimits:
        """The given limits, and for the rest ordinary milling, or ``fineness`` times finer.

        An ordinary cutter is the largest stock size up to 27% of the deepest pocket's depth, and an
        ordinary wall a tenth as thick as it is high. No gap is under four times the tolerance.
        """
        depth = max(self.widest_mm, self.port_width_mm) / 2
        radius = self.cutter_radius_mm
        if radius is None:
            wanted = 1.34 * depth / 5 / (1 if self.min_gap_mm else fineness)
            room = min(self.min_gap_mm or depth, self.input_height_mm or depth)
            radius = stock_diameter_mm(min(wanted, room / 1.05)) / 2
        gap = self.min_gap_mm
        if gap is None:
            gap = max(2.1 * radius, 0.0 if radius else depth / 5 / fineness)
            gap = min(round(gap, 4), self.input_height_mm or gap)
        wall = self.min_wall_mm
        if wall is None:
            wall = float(f"{1.05 * depth / 10 / min(fineness, 2):.2g}")
        return MachiningLimits(radius, max(gap, 2 * radius, 4 * self.tolerance_mm), max(wall, 1e-3))


def usual_tolerance_mm(port_width_mm: float) -> float:
    """What an ordinary workshop holds: 0.2% of the guide's width, from 5 to 25 µm."""
    return round(min(0.025, max(0.005, 0.002 * port_width_mm)), 4)


def stock_diameter_mm(at_most_mm: float) -> float:
    """The largest usual end mill no wider than this."""
    decade = 10.0 ** floor(log10(at_most_mm))
    sizes = (round(size * decade, 6) for size in (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8))
    return max(size for size in sizes if size <= at_most_mm * (1 + 1e-9))


def widths_between(least_mm: float, most_mm: float, count: int) -> list[float]:
    """Rising widths to try, in whole microns. The last is exact, since it may be the port's."""
    inner = {round(least_mm + (most_mm - least_mm) * i / (count - 1), 3) for i in range(count - 1)}
    return [*sorted(width for width in inner if width < most_mm - 1e-3), most_mm]
