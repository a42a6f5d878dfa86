"""Whether given dimensions do what their spec asks, in sentences."""

from typing import TYPE_CHECKING

from meander_cad.solver import errors, geometry, requirement, response
from meander_cad.spec import Spec

if TYPE_CHECKING:
    from meander_cad.solver import tolerance

QUANTITIES = {
    "return_loss": "Return loss",
    "rejection": "Rejection",
    "insertion_loss": "Insertion loss",
}


def solvable_channel(spec: Spec) -> geometry.Channel:
    """The spec's channel. Raises ``InputError`` if it cannot exist or breaks [machining]."""
    channel, machining = spec.channel(), spec.machining
    geometry.check_channel(channel)
    gap = geometry.least_gap_mm(channel)
    if machining.min_gap_mm and gap < machining.min_gap_mm - 1e-6:
        raise errors.InputError(
            f"min_gap_mm is {machining.min_gap_mm:g}, but the narrowest gap, in heights_mm or "
            f"between an inner corner and its chamfer, is {gap:.4g} mm. Allow taller sections or "
            "longer flats, or lower min_gap_mm."
        )
    if machining.min_wall_mm:
        geometry.check_walls(channel, allow_touching=True, min_wall_mm=machining.min_wall_mm)
    return channel


def limit_name(limit: requirement.Limit) -> str:
    return QUANTITIES[limit.quantity] + (" of all modes" if limit.modes == "all" else "")


def mask_misses(margins: tuple[requirement.Margin, ...]) -> list[str]:
    """The limits that fail, the worst first."""
    return [
        f"{QUANTITIES[m.limit.quantity]} is {m.achieved_db:.2f} dB at {m.at_ghz:.6g} GHz"
        + (", from {} to {}".format(*m.between) if m.between else "")
        + f", which misses the limit of {m.limit.required_db:g} dB by {-m.margin_db:.3g} dB."
        for m in sorted(margins, key=lambda m: m.margin_db)
        if m.margin_db < 0
    ]


def found_zeros(spec: Spec, channel: geometry.Channel) -> dict[float, float | None]:
    """The transmission zero nearest to each one that was asked for, if there is one close by."""
    return {
        zero: response.transmission_zero_near(channel, zero, 3 * requirement.ZERO_WITHIN_GHZ)
        for zero in dict.fromkeys(spec.guide.zeros_ghz or ())
    }


def zero_misses(zeros: dict[float, float | None]) -> list[str]:
    return [
        f"zeros_ghz asks for {asked:g} GHz, but no zero lies within "
        f"{requirement.ZERO_WITHIN_GHZ:g} GHz of it"
        + ("." if found is None else f"; the nearest is at {found:.3f} GHz.")
        for asked, found in zeros.items()
        if found is None or abs(found - asked) > requirement.ZERO_WITHIN_GHZ
    ]


def yield_misses(spec: Spec, study: "tolerance.YieldStudy | None") -> list[str]:
    target = spec.machining.target_yield
    if target is None or study is None or study.share >= target:
        return []
    return [f"The yield is {study.share:.1%}, which misses target_yield of {target:.1%}."]


def low_yield(study: "tolerance.YieldStudy", needed: "tolerance.NeededTolerance | None") -> str:
    """The warning for a yield under the usual aim, where the spec sets no target."""
    tighter = needed and needed.for_90_percent_mm
    # The estimate is of first order, and is left out where the study contradicts it.
    um = float(f"{1000 * tighter:.2g}") if tighter and tighter < study.tolerance_mm else None
    return (
        f"Expect a yield of {study.share:.0%} at ±{1000 * study.tolerance_mm:.3g} µm, under the "
        "usual aim of 90%."
    ) + (f" This part reaches 90% at about ±{um:g} µm." if um else "")


def model_warnings(spec: Spec, channel: geometry.Channel, highest_ghz: float) -> list[str]:
    """Where the response may not be what a reader of the file expects."""
    warnings = [
        f"lengths_mm[{index}] is under {need:.3g} mm, so the transformer and the junction beside "
        "it couple through modes that the response leaves out. Lengthen it, or check with verify."
        for index, need in response.short_leads(channel, highest_ghz)
    ]
    first, *_, last = channel.sections
    port = spec.waveguide()
    if port and any(
        abs(end.width_mm - port.width_mm) + abs(end.height_mm - port.height_mm) > 1e-3
        for end in (first, last)
    ):
        warnings.append(
            f"The channel does not end in {port.name}, so the response is that between guides of "
            "its own end sizes. build adds transformers to a file that has none."
        )
    return warnings
