"""The real housing, as the search asks about it."""

from dataclasses import dataclass

from meander_cad import housing
from meander_cad.solver import geometry, routing
from meander_cad.spec import Spec
from meander_cad.verdict.layout import exit_misses


@dataclass(frozen=True)
class SpecHousing:
    """The housing that a spec asks for, round any channel."""

    spec: Spec

    def site(self, port: geometry.Section) -> routing.Site:
        """The layout, and what the housing needs round ports of this size."""
        layout, needs = self.spec.layout, housing.allowances(self.spec, port)
        holes = {(z.offset_mm, z.half_mm) for z in needs.holes if z.above_width_mm < port.width_mm}
        size = layout.max_size_mm
        return routing.Site(
            routing.PortFace(needs.face_half_mm, needs.face_depth_mm, tuple(sorted(holes))),
            needs.least_margin_mm,
            needs.usual_margin_mm,
            needs.least_length_mm,
            layout.exit_heading_deg,
            layout.exit_position_mm,
            (size[0], size[1]) if size else None,
            layout.keep_out_mm or (),
        )

    def fit(self, channel: geometry.Channel) -> tuple[geometry.Channel, list[str]]:
        """The channel and its misses, with longer leads if its screws need them and they fit."""
        judged = []
        for each in dict.fromkeys((housing.with_leads(self.spec, channel), channel)):
            misses = [*exit_misses(self.spec, each), *self.block(each).violations]
            if not misses:
                return each, misses
            judged.append((each, misses))
        return min(reversed(judged), key=lambda entry: len(entry[1]))

    def volume_mm3(self, channel: geometry.Channel) -> float:
        """The volume of the box round the housing."""
        x, y, z = self.block(channel).size_mm
        return x * y * z

    def block(self, channel: geometry.Channel) -> housing.Block:
        return housing.plan_housing(self.spec, geometry.outline(channel))
