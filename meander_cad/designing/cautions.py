"""Warnings about a part that the designer chose: it meets the mask, but may not be wanted."""

from math import pi

from meander_cad.solver import geometry, guide, synthesis
from meander_cad.spec import Spec
from meander_cad.verdict.layout import POSITION_WITHIN_MM, exit_heading_deg, is_routed

# Beyond either of these, another family of filter is likely to do better.
_MOST_LOSS_DB = 3.0
_MOST_WAVELENGTHS = 10.0


def off_axis(spec: Spec, channel: geometry.Channel) -> tuple[str, ...]:
    """A warning if the ports are not in line, though [layout] asks for no route."""
    aside, heading = abs(geometry.ports(channel)[1].centre_mm[1]), exit_heading_deg(channel)
    if is_routed(spec) or (aside <= POSITION_WITHIN_MM and not heading):
        return ()
    where = f"leaves at {heading:g}°" if heading else f"is {aside:.2f} mm off port 1's axis"
    keys = [".".join(key) for key in spec.stated_orders()]
    keys += [f"layout.{key}" for key in ("turns", "angles_deg") if getattr(spec.layout, key)]
    cause = ""
    if fixed := " and ".join(dict.fromkeys(keys)):
        cause = f" The spec fixes {fixed}, and with that no better part was found in line."
    return (f"Port 2 {where}, so the part will not bolt into a straight run.{cause}",)


def ill_suited(
    channel: geometry.Channel, spec: synthesis.Specification, loss_db: float | None
) -> tuple[str, ...]:
    """A warning if the part is too long or too lossy to be worth ordering.

    ``loss_db`` is None if the mask is missed anyway.
    """
    mask, length = spec.requirement, geometry.length_mm(channel)
    low, high = mask.passband_ghz
    beta = float(guide.phase_constant((low + high) / 2, channel.sections[0].width_mm))
    waves = length * beta / (2 * pi)
    lossy = loss_db and loss_db > (mask.insertion_loss_db or _MOST_LOSS_DB)
    if loss_db is None or not (mask.stopbands and (lossy or waves > _MOST_WAVELENGTHS)):
        return ()
    if lossy and mask.insertion_loss_db and waves <= _MOST_WAVELENGTHS:
        return ()  # The verdict has that miss.
    guard = min(max(a - high, low - b) for a, b in (each.band_ghz for each in mask.stopbands))
    return (
        f"This family of filter suits the requirement badly: the part is {length:.0f} mm long, "
        f"{waves:.1f} guide wavelengths, and loses {loss_db:.2f} dB. The pass-band is "
        f"{200 * (high - low) / (high + low):.1f}% wide and the nearest stop-band is only "
        f"{200 * guard / (high + low):.1f}% of its centre frequency away, which took order "
        f"{channel.dimensions.order} and gaps down to {geometry.least_gap_mm(channel):.2f} mm. "
        "Stepped lines have no resonant cavities; consider a coupled-cavity filter.",
    )
