"""overview.png: the outline in its housing, above the response and its mask."""

from pathlib import Path

from matplotlib.figure import Figure

from meander_cad.export.plots.part import draw_outline, draw_part_response
from meander_cad.export.workshop.drawing.sheet import printable
from meander_cad.verdict.result import Result
from meander_cad.verdict.summary import headline, summarise


def write_overview(path: Path, result: Result) -> None:
    figure = Figure(figsize=(9, 8.5), layout="constrained")
    plan, curve = figure.subplots(2, 1)
    draw_outline(plan, result)
    draw_part_response(curve, result)
    mask = result.spec.requirement()
    verdict = (
        "DOES NOT MEET ITS SPEC" if result.misses else "meets its spec" if mask else "as given"
    )
    title = f"{printable(result.name[:50])}: {verdict}\n{headline(summarise(result))}"
    figure.suptitle(title, color="#b3261e" if result.misses else "black", parse_math=False)
    figure.savefig(path, dpi=110)
