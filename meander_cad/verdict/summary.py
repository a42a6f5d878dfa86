"""summary.json, which docs/output.md describes."""

from collections import Counter
from typing import Any

from meander_cad.housing import LightHousing
from meander_cad.solver import geometry
from meander_cad.verdict import modes
from meander_cad.verdict.json_values import json_value
from meander_cad.verdict.result import Result
from meander_cad.verdict.studies import yield_summary


def summarise(result: Result) -> dict[str, Any]:
    """Plain values that JSON can hold. This needs no solids."""
    spec, channel, walls = result.spec, result.channel, result.spec.walls()
    d, flange, waveguide = channel.dimensions, spec.flange(), spec.waveguide()
    thinnest = geometry.thin_walls(channel, 2 * max(*d.heights_mm, *d.lengths_mm[1:-1]))[:1]
    return {
        "format_version": spec.format_version,
        "name": result.name,
        "meets_spec": not result.misses,
        "misses": list(result.misses),
        "remedies": list(result.remedies),
        "warnings": list(result.warnings),
        "margins": [
            {
                "quantity": m.limit.quantity,
                "band_ghz": list(m.limit.band_ghz),
                "required_db": m.limit.required_db,
                "achieved_db": m.achieved_db,
                "at_ghz": m.at_ghz,
                "margin_db": m.margin_db,
                "modes": m.limit.modes,
                "between": json_value(m.between),
            }
            for m in result.margins
        ],
        "zeros": [{"asked_ghz": a, "found_ghz": f} for a, f in result.zeros_ghz.items()],
        "insertion_loss_db": result.insertion_loss_db,
        "order": d.order,
        "turns": d.turns,
        "width_mm": min(channel.widths_mm),
        "widths_mm": list(channel.widths_mm),
        "length_mm": round(geometry.length_mm(channel), 6),
        "body_length_mm": round(geometry.body_length_mm(channel), 6),
        "block_size_mm": [round(size, 6) for size in result.block.size_mm],
        "mass_g": result.mass_g,
        "housing": _housing(result),
        "least_gap_mm": round(geometry.least_gap_mm(channel), 6),
        "thinnest_wall_mm": round(thinnest[0].thickness_mm, 6) if thinnest else None,
        "cutter_radius_mm": channel.cutter_radius_mm,
        "material": spec.machining.material,
        "plating": spec.machining.plating.model_dump() if spec.machining.plating else None,
        "conductivity_s_per_m": walls.conductivity_s_per_m if walls else None,
        "roughness_um": walls.roughness_um if walls else 0.0,
        "waveguide": waveguide.name if waveguide else None,
        "flange": flange.name if flange else None,
        "ports": [
            {
                "centre_mm": [*port.centre_mm, 0.0],
                "outward": [*port.outward, 0.0],
                "width_mm": port.width_mm,
                "height_mm": port.height_mm,
                "lead_mm": channel.sections[end].length_mm,
                "evanescent_db": round(result.face_fields[end].evanescent_db, 1),
                "plain_guide_mm": result.face_fields[end].plain_guide_mm,
            }
            for end, port in zip((0, -1), result.outline.ports, strict=True)
        ],
        "choices": json_value(result.choices),
        "neighbouring_orders": json_value(result.alternatives),
        "port_modes": modes.port_names(result.mode_sweep) if result.mode_sweep else None,
        "spurious": json_value(result.spurious),
        "power": json_value(result.power),
        "power_margin": json_value(result.power_margin),
        "temperature": json_value(result.temperature),
        "needed_tolerance": json_value(result.needed_tolerance),
        "yield": yield_summary(result.yield_study) if result.yield_study else None,
    }


def _housing(result: Result) -> dict[str, Any]:
    block = result.block
    light = block if isinstance(block, LightHousing) else None
    mounting = [hole for hole in block.holes if hole.kind == "mounting" and hole.half == "bottom"]
    return {
        "style": "light" if light else "block",
        "wall_mm": light.wall_mm if light else None,
        "corner_radius_mm": light.corner_radius_mm if light else None,
        "plate_thickness_mm": light.plates[0].thickness_mm if light else None,
        "fasteners": dict(Counter(hole.fastener for hole in block.holes if hole.fastener)),
        "mounting_screw": mounting[0].for_screw if mounting else None,
        "mounting_holes_mm": [[round(v, 6) + 0.0 for v in h.position_mm[:2]] for h in mounting],
    }


def headline(summary: dict[str, Any]) -> str:
    """Length, mass, loss and yield, as far as they are known."""
    figures = [f"{summary['length_mm']:.2f} mm flange to flange"]
    if summary["mass_g"] is not None:
        figures.append(f"{summary['mass_g']:.1f} g")
    if summary["insertion_loss_db"] is not None:
        ideal = "" if summary["conductivity_s_per_m"] else " with lossless walls"
        figures.append(f"loss {summary['insertion_loss_db']:.2f} dB{ideal}")
    if study := summary["yield"]:
        figures.append(f"yield {study['yield']:.0%} at ±{1000 * study['tolerance_mm']:.3g} µm")
    return ", ".join(figures)
