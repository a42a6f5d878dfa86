"""What a 3-D solver needs to know beside air.step, in millimetres and gigahertz."""

from dataclasses import dataclass
from math import ceil, log

from meander_cad.solver import geometry, guide

Band = tuple[float, float]

_POINTS_IN_NARROWEST_BAND = 100
_CLEAR_OF_CUTOFF = 1.005


@dataclass(frozen=True)
class ScriptJob:
    """The part and the bands that a script for CST or HFSS sets up.

    ``bands_ghz`` starts with the pass-band, where the mesh adapts. Without a conductivity the walls
    are lossless. ``all_modes_ghz`` are the stop-bands in which every mode counts.
    """

    name: str
    outline: geometry.Outline
    bands_ghz: tuple[Band, ...]
    conductivity_s_per_m: float | None = None
    roughness_um: float = 0.0
    deepest_db: float = 0.0
    all_modes_ghz: tuple[Band, ...] = ()

    @property
    def cutoff_ghz(self) -> float:
        return guide.cutoff_ghz(min(port.width_mm for port in self.outline.ports))

    @property
    def open_bands_ghz(self) -> tuple[Band, ...]:
        """The pass-band, then as much of each stop-band as the ports can carry."""
        first, *rest = self.bands_ghz
        lowest = min(first[0], round(_CLEAR_OF_CUTOFF * self.cutoff_ghz, 6))
        return first, *((max(low, lowest), high) for low, high in rest if high > lowest)

    @property
    def adaptive_ghz(self) -> Band:
        """The pass-band and, so that the mesh suits the higher modes, any band where they count."""
        low, high = self.bands_ghz[0]
        return low, max((high, *(band[1] for band in self.all_modes_ghz)))

    @property
    def sweep_ghz(self) -> Band:
        """Every band and a little more, but clear of the ports' cut-off."""
        low, high = min(b[0] for b in self.open_bands_ghz), max(b[1] for b in self.bands_ghz)
        extra = (high - low) / 20
        return min(low, max(low - extra, (low + self.cutoff_ghz) / 2)), high + extra

    @property
    def box_mm(self) -> tuple[float, ...]:
        """The air body's least x, y and z, then its greatest."""
        plan = geometry.polyline(self.outline.pockets[0].contour)
        half = max(pocket.width_mm for pocket in self.outline.pockets) / 2
        corners = (*plan.min(axis=0), -half, *plan.max(axis=0), half)
        return tuple(round(float(value), 4) + 0.0 for value in corners)

    @property
    def sweep_error(self) -> float:
        """The error allowed in the interpolated S: at most a tenth of the mask's deepest level."""
        return min(1e-4, 0.1 * 10 ** (-self.deepest_db / 20))

    @property
    def points(self) -> int:
        low, high = self.sweep_ghz
        narrowest = min(top - bottom for bottom, top in self.bands_ghz)
        least = 10000 if self.all_modes_ghz else 1000  # spikes are narrow
        return 1 + min(
            max(least, ceil(_POINTS_IN_NARROWEST_BAND * (high - low) / narrowest)), 10000
        )

    @property
    def smooth_conductivity_s_per_m(self) -> float | None:
        """The conductivity at which smooth walls lose as much as ours, mid-way up the pass-band."""
        if self.conductivity_s_per_m is None:
            return None
        impedance = self._surface_impedance(self.conductivity_s_per_m)
        return self.conductivity_s_per_m * (impedance.imag / impedance.real) ** 2

    @property
    def groiss_roughness_um(self) -> float:
        """The roughness h at which HFSS loses as much as we do, mid-way up the pass-band.

        Its Groiss model multiplies the loss by 1 + exp(−(δ/2h)^1.6), where ours is Hammerstad's.
        """
        if self.conductivity_s_per_m is None:
            return 0.0
        impedance = self._surface_impedance(self.conductivity_s_per_m)
        excess = impedance.real / impedance.imag - 1
        skin_um = 1e6 / (impedance.imag * guide.FREE_SPACE_OHM * self.conductivity_s_per_m)
        return skin_um / 2 / (-log(excess)) ** (1 / 1.6) if excess > 1e-12 else 0.0

    def _surface_impedance(self, conductivity_s_per_m: float) -> complex:
        """The rough walls' impedance over that of free space, mid-way up the pass-band."""
        walls = guide.Walls(conductivity_s_per_m, self.roughness_um)
        return complex(walls.impedance(sum(self.bands_ghz[0]) / 2))
