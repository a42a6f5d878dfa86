"""The conditions of use, temperature and power, in the solver's terms and in the verdict."""

from dataclasses import dataclass
from math import log10, pi, sqrt

from meander_cad.solver import geometry, guide, power, requirement, response, thermal
from meander_cad.spec import Spec
from meander_cad.verdict import judging
from meander_cad.verdict.span import check_frequencies, default_band_ghz

DEFAULT_POWER_MARGIN_DB = 6.0
# Under this many skin depths of plating, the metal below carries enough current to matter.
_SKIN_DEPTHS = 3


@dataclass(frozen=True)
class TemperatureMargin:
    """The worst that one limit of the mask fares anywhere in the range of temperature."""

    quantity: requirement.Quantity
    band_ghz: requirement.Band
    required_db: float
    achieved_db: float
    margin_db: float


@dataclass(frozen=True)
class Temperature:
    """The margins over a range of temperature.

    ``drift_mhz`` is how far the top of the pass-band moves across the whole range.
    """

    range_c: tuple[float, float]
    expansion_ppm_per_k: float
    drift_mhz: float
    margins: tuple[TemperatureMargin, ...]


@dataclass(frozen=True)
class PowerMargin:
    """The margin between the spec's power and a discharge.

    ``limit_w`` is the estimated power of a discharge; ``margin_db`` is it over ``power_w``.
    """

    power_w: float
    environment: power.Environment
    limit_w: float
    required_db: float
    margin_db: float


def requirement_in_use(spec: Spec) -> requirement.Requirement | None:
    """The mask to meet at 20 °C: the spec's, with its bands widened for ``temperature_c``."""
    mask, material = spec.requirement(), spec.material()
    if mask and material and spec.filter and spec.filter.temperature_c:
        return thermal.over_temperature(mask, material.expansion_per_k, spec.filter.temperature_c)
    return mask


def walls_in_use(spec: Spec) -> guide.Walls | None:
    """The walls at the top of ``temperature_c``, where they lose most."""
    walls = spec.walls()
    if walls and spec.filter and spec.filter.temperature_c:
        return thermal.walls_when_hot(walls, spec.filter.temperature_c[1])
    return walls


def rated_power_w(spec: Spec) -> float | None:
    """``power_w`` raised by its margin: no gap may discharge below this."""
    if spec.filter is None or spec.filter.power_w is None:
        return None
    return spec.filter.power_w * 10 ** (_power_margin_db(spec) / 10)


def judge_temperature(spec: Spec, channel: geometry.Channel) -> Temperature | None:
    mask, widened, material = spec.requirement(), requirement_in_use(spec), spec.material()
    if not (mask and widened and material and spec.filter and spec.filter.temperature_c):
        return None
    check_frequencies(channel, *widened.span_ghz, widened)
    found = response.assess(channel, widened, walls_in_use(spec))
    margins = tuple(
        TemperatureMargin(own.quantity, own.band_ghz, own.required_db, m.achieved_db, m.margin_db)
        for own, m in zip(mask.limits, found, strict=True)
    )
    low, high = spec.filter.temperature_c
    drift = 1e3 * mask.passband_ghz[1] * material.expansion_per_k * (high - low)
    return Temperature((low, high), round(1e6 * material.expansion_per_k, 6), drift, margins)


def judge_power(spec: Spec, channel: geometry.Channel, at_20_c: power.Power) -> PowerMargin | None:
    """The margin across the pass-band, and over the range of temperature if there is one."""
    table, widened = spec.filter, requirement_in_use(spec)
    if table is None or widened is None or table.power_w is None:
        return None
    found = at_20_c
    if table.temperature_c:
        found = power.power_handling(channel, widened.passband_ghz, at_20_c.emission)
    environment = table.environment or "air"
    limit = found.air_breakdown_w if environment == "air" else found.multipactor_w
    margin = 10 * log10(limit / table.power_w)
    return PowerMargin(table.power_w, environment, limit, _power_margin_db(spec), margin)


def temperature_misses(found: Temperature | None) -> list[str]:
    """The limits that fail somewhere in the range, the worst first."""
    if found is None:
        return []
    return [
        "From {:g} to {:g} °C, ".format(*found.range_c)
        + "{} at {:g} to {:g} GHz".format(judging.QUANTITIES[m.quantity].lower(), *m.band_ghz)
        + f" reaches {m.achieved_db:.2f} dB, which misses the limit of {m.required_db:g} dB by "
        f"{-m.margin_db:.3g} dB."
        for m in sorted(found.margins, key=lambda m: m.margin_db)
        if m.margin_db < 0
    ]


def power_misses(found: PowerMargin | None) -> list[str]:
    if found is None or found.margin_db >= found.required_db:
        return []
    what = "Breakdown in air" if found.environment == "air" else "The multipactor bound"
    allowed = found.limit_w / 10 ** (found.required_db / 10)
    return [
        f"{what} is estimated at {found.limit_w:.0f} W, a margin of {found.margin_db:.2f} dB over "
        f"power_w of {found.power_w:g} W, but power_margin_db is {found.required_db:g}. With that "
        f"margin the part carries {allowed:.4g} W."
    ]


def plating_warnings(spec: Spec, channel: geometry.Channel) -> list[str]:
    """A plating so thin that the loss, which is worked out for the plating alone, is in doubt."""
    plating, walls, mask = spec.machining.plating, spec.walls(), spec.requirement()
    if plating is None or walls is None:
        return []
    ghz = mask.passband_ghz[0] if mask else default_band_ghz(spec, channel)[0]
    skin_um = 1e6 / sqrt(pi * ghz * 1e9 * guide.MU0_H_PER_M * walls.conductivity_s_per_m)
    if plating.thickness_um >= _SKIN_DEPTHS * skin_um:
        return []
    return [
        f"The plating is {plating.thickness_um / skin_um:.1f} skin depths thick at {ghz:g} GHz, "
        "but the loss is worked out as if it carried all the current. Raise thickness_um to "
        f"{_SKIN_DEPTHS * skin_um + 0.05:.1f}, which is {_SKIN_DEPTHS} skin depths."
    ]


def _power_margin_db(spec: Spec) -> float:
    given = spec.filter.power_margin_db if spec.filter else None
    return DEFAULT_POWER_MARGIN_DB if given is None else given
