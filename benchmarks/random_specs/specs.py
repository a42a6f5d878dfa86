"""Draw a spec from a seed. Most are such as an engineer would write, and some cannot be met."""

from typing import Any

import numpy as np

from meander_cad.standards.waveguides import all_waveguides

# Seeds take these in turn.
KINDS = (
    *("low-pass", "band-pass", "low-pass", "high-pass", "band-pass", "routed", "low-pass"),
    *("band-pass", "all modes", "low-pass", "high-pass", "band-pass", "low-pass", "routed"),
    *("low-pass", "band-pass", "high-pass", "low-pass", "band-pass from cut-off", "all modes"),
)
Tables = dict[str, dict[str, Any]]


def kind_of(seed: int) -> str:
    return KINDS[seed % len(KINDS)]


def random_spec(seed: int) -> Tables:
    """The spec as a mapping, for ``meander_cad.design``."""
    return _Draw(seed).spec()


class _Draw:
    """Frequencies are drawn as multiples of the guide's cut-off, and sizes of its width."""

    def __init__(self, seed: int) -> None:
        self.rng, self.kind = np.random.default_rng(seed), kind_of(seed)
        self.guide = self.pick(*all_waveguides())

    def spec(self) -> Tables:
        plain = self.kind in ("low-pass", "band-pass")
        spec = {"filter": self.filter(), "machining": self.machining(), "housing": self.housing()}
        if plain and self.chance(0.25):
            spec["guide"] = {"width_mm": self.size(0.95, 1.05)}
        else:
            spec["ports"] = {"waveguide": self.guide.name} | self.sometimes(0.15, flange="none")
        if self.kind == "routed":
            spec["layout"] = self.route()
        elif plain:
            spec["layout"] = self.sometimes(
                0.12, turns=self.pick("inline", "compact"), angles_deg=self.number(45, 85)
            )
            family = self.pick("chebyshev", "butterworth", "zolotarev", "chained")
            spec["prototype"] = self.sometimes(0.15, family=family)
        spec["design"] = self.sometimes(0.15, minimise=self.pick("body", "loss"))
        return {name: table for name, table in spec.items() if table}

    def filter(self) -> dict[str, Any]:
        uniform = self.rng.uniform
        kind = self.pick("low-pass", "band-pass") if self.kind == "routed" else self.kind
        low = uniform(1.25, 1.5) if kind in ("low-pass", "all modes") else uniform(1.45, 1.65)
        high = low + uniform(0.03, 0.15)
        above, below = high + uniform(0.15, 0.35), low - uniform(0.15, 0.3)
        bands = {
            "low-pass": [(above, above + uniform(0.05, 0.25))],
            "band-pass": [(below - uniform(0.02, 0.08), below), (above, above + 0.05)],
            "band-pass from cut-off": [(0.5, below), (above, above + 0.05)],
            "high-pass": [(uniform(0.5, 1.05), below)],
            "all modes": [(above + 0.2, max(above + 0.3, uniform(2.1, 2.5)))],
        }[kind]
        modes = {"modes": "all"} if kind == "all modes" else {}
        limits = self.sometimes(
            0.12,
            insertion_loss_db=self.number(0.08, 0.4) * (19.05 / self.guide.width_mm) ** 0.5,
            temperature_c=[self.pick(-40, 0), self.pick(50, 85)],
            power_w=self.number(0.5, 10) * self.guide.width_mm**2,
        )
        return {
            "kind": {"b": "bandpass", "h": "highpass"}.get(kind[0], "lowpass"),
            "passband_ghz": self.band(low, high),
            "return_loss_db": self.number(14, 24),
            "stopbands": [
                {"band_ghz": self.band(*band), "rejection_db": self.number(15, 50)} | modes
                for band in bands
            ],
            **limits,
            **(self.sometimes(0.3, environment="vacuum") if "power_w" in limits else {}),
        }

    def machining(self) -> dict[str, Any]:
        radius = self.size(0.02, 0.05)
        return (
            {"material": self.pick("aluminium", "brass", "copper")}
            | self.sometimes(
                0.3,
                cutter_radius_mm=radius,
                min_gap_mm=round(radius * self.rng.uniform(2.1, 3), 3),
                min_wall_mm=self.size(0.02, 0.08),
                tolerance_mm=self.size(0, 0.002),
            )
            | self.sometimes(
                0.1,
                target_yield=self.pick(0.8, 0.95),
                error_model="mill",
                plating={"metal": "silver", "thickness_um": 5},
                roughness_um=self.number(0.1, 1),
            )
        )

    def housing(self) -> dict[str, Any]:
        if self.chance(0.15):
            return {"style": "block"}
        return self.sometimes(0.15, mounting=self.pick("holes", "feet"), marking="engraved")

    def route(self) -> dict[str, Any]:
        """A corner, a U-turn or an offset, large enough for the flanges of a small guide."""
        unit = max(self.guide.width_mm, 10)
        x, y = (self.number(3.5, 6) * unit for _ in range(2))
        heading, position = self.pick((90, [x, y]), (180, [0, y]), (0, [1.5 * x, -y / 2]))
        return {"exit_heading_deg": heading, "exit_position_mm": position}

    def band(self, low: float, high: float) -> list[float]:
        return [round(edge * self.guide.cutoff_ghz, 3) for edge in (low, high)]

    def size(self, low: float, high: float) -> float:
        return round(self.rng.uniform(low, high) * self.guide.width_mm, 3)

    def number(self, low: float, high: float) -> float:
        return round(self.rng.uniform(low, high), 2)

    def chance(self, share: float) -> bool:
        return self.rng.random() < share

    def pick(self, *choices: Any) -> Any:
        return choices[self.rng.integers(len(choices))]

    def sometimes(self, share: float, **keys: Any) -> dict[str, Any]:
        return {key: value for key, value in keys.items() if self.chance(share)}
