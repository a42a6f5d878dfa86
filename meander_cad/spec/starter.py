"""The commented spec that ``meander-cad init`` writes."""

from string import Template

from meander_cad.files.templates import TEMPLATES
from meander_cad.solver import errors
from meander_cad.standards.waveguides import waveguide_named

from .faults import BadValue
from .spelling import normalised
from .values import KIND

# In multiples of the port's cut-off, so that every size of guide gets an equally easy filter.
_PASSBAND = {"lowpass": (1.36, 1.49), "bandpass": (1.43, 1.61), "highpass": (1.7, 1.85)}
_STOPBANDS = {
    "lowpass": [(1.76, 1.85)],
    "bandpass": [(1.29, 1.32), (1.79, 1.85)],
    "highpass": [(1.27, 1.45)],
}
# In multiples of its width.
_GAP = {"lowpass": 0.1, "bandpass": 0.07, "highpass": 0.1}
_CUTTER_RADIUS = 0.025
_WALL = 0.04


def starter_spec(waveguide: str, kind: str = "lowpass") -> str:
    """A modest requirement inside the guide's usual band, with the optional keys as comments."""
    port = waveguide_named(normalised(waveguide))
    try:
        kind = KIND(kind)
    except BadValue as refusal:
        raise errors.InputError(f"kind {refusal}") from None

    def band(edges: tuple[float, float]) -> str:
        return str([float(f"{edge * port.cutoff_ghz:.3g}") for edge in edges])

    def size(widths: float) -> float:
        return float(f"{widths * port.width_mm:.2g}")

    template = Template((TEMPLATES / "spec" / "starter.toml").read_text(encoding="utf-8"))
    return template.substitute(
        waveguide=port.name,
        guide=f"{port.width_mm:g} x {port.height_mm:g} mm, cut-off {port.cutoff_ghz:.4g} GHz",
        kind=kind,
        passband=band(_PASSBAND[kind]),
        stopbands="\n".join(
            f"  {{ band_ghz = {band(edges)}, rejection_db = 35 }}," for edges in _STOPBANDS[kind]
        ),
        cutter=size(_CUTTER_RADIUS),
        gap=size(_GAP[kind]),
        wall=size(_WALL),
        tolerance=size(0.001),
    )
