"""Which angles the spec leaves open: at the filter's own junctions, and for plain bends."""

from dataclasses import dataclass

from ..synthesis import Specification
from .junctions import Core
from .shapes import TurnOptions
from .site import Site

_MOST_PLAIN_BENDS = 4
_MOST_ROUND_KEEP_OUTS = 6


@dataclass(frozen=True)
class Options:
    spec: Specification
    site: Site

    @property
    def turns_free(self) -> bool:
        """Whether any junction may be any bend, or a step."""
        return self.spec.turns is None and len(self.spec.angles_deg) < 2

    @property
    def bends_deg(self) -> tuple[float, ...]:
        """The usual bend to each side, then the two oblique angles that reach the heading."""
        size = max(self.spec.angles_deg, default=90.0)
        rest = round((self.site.heading_deg or 0) % 90, 9) % 90
        oblique = (rest, round(rest - 90, 9)) if rest and not self.spec.angles_deg else ()
        return size, -size, *oblique

    @property
    def plain_deg(self) -> tuple[float, ...]:
        """Where plain bends make up a given order, one that is not needed is a step instead."""
        return (*self.bends_deg, 0.0) if self.spec.order else self.bends_deg

    @property
    def plain_counts(self) -> tuple[int, ...]:
        """How many plain bends may be added. They are junctions, so a given order takes none."""
        if self.spec.order or self.spec.turns == "inline":
            return (0,)
        most = _MOST_ROUND_KEEP_OUTS if self.site.keep_outs_mm else _MOST_PLAIN_BENDS
        return tuple(range(most + 1))

    def choices(self, core: Core) -> TurnOptions:
        """Where no plain bend can be added, lines of half a wave may grow by as much instead.

        A filter of several widths keeps its junctions, and is routed by plain bends alone.
        """
        spec, angles = self.spec, []
        for own in core.dimensions.angles_deg:
            others = (*self.bends_deg, 0.0) if self.turns_free else (-own,) * (spec.turns is None)
            others = others if core.channel.filter_has_one_width else ()
            angles.append(tuple(dict.fromkeys((own, *others))))
        follows = spec.follows_prototype(core.dimensions.order)
        return TurnOptions(tuple(angles), bool(spec.order) and not (core.coupled_bends or follows))
