"""Draw a yield study and a diagnosis of the paper's Table II: python -m docs.images.studies

The diagnosis is printed too. It is the example in bench.md.
"""

from pathlib import Path

import skrf
from matplotlib.figure import Figure

import meander_cad as mc
from benchmarks.yield_study import Q_BAND, TOLERANCE_MM, table_ii
from meander_cad.export.plots.spread import draw_spread
from meander_cad.solver import tolerance
from tests.diagnosis.bench import measured
from tests.references import REFERENCE


def spread() -> Figure:
    figure = Figure((8, 3.4), layout="constrained")
    study = tolerance.estimate_yield(table_ii(), Q_BAND, TOLERANCE_MM, samples=32)
    draw_spread(figure.add_subplot(), study)
    return figure


def diagnosis() -> Figure:
    """NGSolve's response with every wall 20 µm too far into the metal, and 40 µm too narrow."""
    figure = Figure((8, 3.8), layout="constrained")
    ghz, s = measured("milled_plus_20", -0.04)
    data = skrf.Network(frequency=skrf.Frequency.from_f(ghz, unit="GHz"), s=s)
    found = mc.diagnose(mc.load(REFERENCE / "table2_bandpass_milled.toml"), data)
    print(found)
    found.plot(figure.add_subplot())
    return figure


if __name__ == "__main__":
    for draw in (spread, diagnosis):
        draw().savefig(Path(__file__).with_name(f"{draw.__name__}.png"), dpi=90)
