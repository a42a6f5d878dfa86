"""Writes the input reference from the spec's models: ``python docs/input_page.py``."""

from pathlib import Path
from string import Template

from meander_cad.spec import limits
from meander_cad.spec.model import Spec
from meander_cad.spec.table import Table, accepts, all_tables
from meander_cad.spec.values import LENGTH_UNITS
from meander_cad.standards.materials import all_materials
from meander_cad.standards.waveguides import all_waveguides

PAGE = Path(__file__).with_name("input.md")


def input_reference() -> str:
    template = Template(PAGE.with_name("input_page.md.template").read_text(encoding="utf-8"))
    waveguides = (
        f"| {w.name} | {w.wg_name} | {w.iec_name} | {w.width_mm:g} × {w.height_mm:g} "
        f"| {w.cutoff_ghz:.4g} | {w.band_ghz[0]:g} to {w.band_ghz[1]:g} |"
        for w in all_waveguides()
    )
    materials = (
        f"| {m.name} | {m.conductivity_s_per_m / 1e6:g} | {m.density_g_per_cm3:g} "
        f"| {m.expansion_per_k * 1e6:g} | {m.source} |"
        for m in all_materials()
    )
    return template.substitute(
        vars(limits),
        tables="\n\n".join(_section(path, table) for path, table in all_tables(Spec).items()),
        length_units=", ".join(f"`{unit}`" for unit in LENGTH_UNITS),
        waveguides="\n".join(waveguides),
        materials="\n".join(materials),
    )


def _section(path: tuple[str, ...], table: type[Table]) -> str:
    name = ".".join(path)
    heading = {0: "## Top level", 1: f"## `[{name}]`"}.get(len(path), f"### `{name}`")
    rows = [
        f"| `{key}`{' (required)' * field.is_required()} | {accepts(field) or 'as described'} "
        f"| {field.description} |"
        for key, field in table.model_fields.items()
        if field.description
    ]
    head = [
        heading,
        "",
        str(table.__doc__).splitlines()[0] if path else "Keys before the first table.",
        "",
        "| key | values | meaning |",
        "| --- | --- | --- |",
    ]
    return "\n".join(head + rows)


if __name__ == "__main__":
    PAGE.write_text(input_reference(), encoding="utf-8", newline="\n")
