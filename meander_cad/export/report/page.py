"""Fill the page's template from a result."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from meander_cad.export.style import significant, watts
from meander_cad.files.templates import TEMPLATES
from meander_cad.spec import spec_text
from meander_cad.verdict import judging
from meander_cad.verdict.result import Result
from meander_cad.verdict.summary import summarise

from .curves import passband_figures, response_figure, spread_figures
from .fields import field_views
from .halves import half_meshes
from .modes import spurious_figures
from .plan import block_figure, filter_figure
from .power import power_figures
from .transmissions import transmission_figures


def write_report(path: Path, result: Result) -> None:
    """One file that holds its own scripts, styles and pictures."""
    fields = field_views(result)
    figures = {
        "response": response_figure(result),
        **passband_figures(result),
        **transmission_figures(result),
        "block": block_figure(result),
        "filter": filter_figure(result),
        **{f"field-{i}": view.figure for i, view in enumerate(fields)},
        **spurious_figures(result),
        **power_figures(result),
        **spread_figures(result),
    }
    page = _environment().get_template("page.html.jinja")
    text = page.render(
        summary=summarise(result),
        result=result,
        quantities=judging.QUANTITIES,
        fields=fields,
        figures=figures,
        one_width=result.channel.has_one_width,
        mixed=not result.channel.filter_has_one_width,
        design_text=spec_text(result.spec),
        data={"figures": figures, "halves": half_meshes(result)},
        plotly=get_plotlyjs(),
    )
    path.write_text(text, encoding="utf-8", newline="\n")


def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES / "report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters |= {
        "fixed": _fixed,
        "band": lambda edges: "{:g}–{:g}".format(*edges),
        "microns": lambda size_mm: f"±{significant(1000 * size_mm)} µm",
        "watts": watts,
    }
    return environment


def _fixed(value: float, digits: int = 2) -> str:
    return f"{value:z.{digits}f}".replace("-", "−")
