"""The frequencies over which a channel can be solved, and over which it is by default."""

from math import inf

from meander_cad.solver import errors, geometry, guide, multimode, requirement
from meander_cad.spec import Spec, limits


def lowest_ghz(channel: geometry.Channel) -> float:
    """The cut-off of the narrower port, or of a filter of one width that is narrower still."""
    first, *_, last = channel.sections
    own = channel.widths_mm[0] if channel.filter_has_one_width else inf
    return guide.cutoff_ghz(min(first.width_mm, last.width_mm, own))


def default_band_ghz(spec: Spec, channel: geometry.Channel) -> tuple[float, float]:
    """The mask's bands and zeros with some room to each side, or else the guide's useful band."""
    cutoff = lowest_ghz(channel)
    mask = spec.requirement()
    if mask is None:
        return round(1.1 * cutoff, 3), round(min(2.1 * cutoff, _highest_ghz(channel, mask)), 3)
    low, high = mask.span_ghz
    high = max((high, *(spec.guide.zeros_ghz or ())))
    room = max(0.08 * (high - low), 0.02 * high) if mask.stopbands else 0.3 * high
    top = max(high, round(min(high + room, _highest_ghz(channel, mask)), 3))
    return min(low, round(max(low - room, 1.02 * cutoff), 3)), top


def check_frequencies(
    channel: geometry.Channel,
    low: float,
    high: float,
    mask: requirement.Requirement | None = None,
) -> None:
    """Raise ``InputError`` unless the channel can be solved from ``low`` to ``high`` GHz.

    They may start below the cut-off only if a stop-band of ``mask`` does.
    """
    cutoff = lowest_ghz(channel)
    below = mask is not None and mask.span_ghz[0] <= cutoff * (1 + 1e-6)
    if not low > (0 if below else cutoff * (1 + 1e-6)):
        raise errors.InputError(
            f"The frequencies start at {low:g} GHz, but the guide is cut off below {cutoff:.4f} "
            "GHz. Start above that, or widen width_mm."
        )
    if high > limits.MAX_OVER_CUTOFF * cutoff:
        raise errors.InputError(
            f"The frequencies end at {high:g} GHz, but the limit is {limits.MAX_OVER_CUTOFF} "
            f"times the cut-off, {limits.MAX_OVER_CUTOFF * cutoff:.4g} GHz. Give it in gigahertz."
        )


def _highest_ghz(channel: geometry.Channel, mask: requirement.Requirement | None) -> float:
    """The highest frequency at which all modes can be solved, or infinity if they need not be."""
    every = mask and any(stopband.modes == "all" for stopband in mask.stopbands)
    if channel.filter_has_one_width and not every:
        return inf
    return 0.999 * min(multimode.highest_ghz(s.width_mm, s.height_mm) for s in channel.sections)
