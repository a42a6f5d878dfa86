"""Draw the studies of the paper's Tables II and IV: python -m docs.images.studies [NAME ...]

The diagnosis is printed too. It is the example in bench.md.
"""

import sys
from pathlib import Path

import numpy as np
import skrf
from matplotlib.figure import Figure

import meander_cad as mc
from benchmarks.yield_study import Q_BAND, TOLERANCE_MM, table_ii
from meander_cad.export.plots.spread import draw_spread
from meander_cad.solver import field, geometry, guide, requirement, response, tolerance
from meander_cad.spec import read_spec
from meander_cad.verdict import studies
from meander_cad.verdict.result import Result
from tests.diagnosis.bench import measured
from tests.references import EXAMPLES, REFERENCE

TABLE_IV = read_spec(EXAMPLES / "paper" / "table4_in_silver.toml")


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


def modes() -> Figure:
    """TEn0 is rejected as TE10 is at the same phase constant."""
    figure = Figure((8, 3.2), layout="constrained")
    ax = figure.add_subplot(xlabel="Frequency (GHz)", ylabel="|S21| (dB)", xlim=(7, 21))
    channel = Result(TABLE_IV).channel
    cutoff = guide.cutoff_ghz(channel.dimensions.width_mm)
    ghz = np.linspace(1.001 * cutoff, 21, 1400)
    level = -requirement.loss_db(response.channel_response(channel, ghz)[:, 1, 0])
    for n in (1, 2):
        ax.plot(np.sqrt(ghz**2 + (n**2 - 1) * cutoff**2), level, color=f"C{n - 1}")
        ax.axvline(n * cutoff, color=f"C{n - 1}", linestyle=":")
        ax.text(n * cutoff + 0.15, 4, f"TE{n}0 passes", color=f"C{n - 1}")
    ax.axvspan(*TABLE_IV.filter.stopbands[0].band_ghz, color="0.9")
    ax.text(14.15, -30, "stop-band", rotation=90, ha="center", va="center")
    ax.set_ylim(-80, 12)
    return figure


def multipactor() -> Figure:
    """The field for 1 W at the top of the pass-band, and the electrons' impacts."""
    figure = Figure((9, 3), layout="constrained")
    strength, impacts = figure.subplots(1, 2, sharey=True)
    channel, ghz = Result(TABLE_IV).channel, TABLE_IV.filter.passband_ghz[1]
    samples = field.sample_field(channel.dimensions, channel.cutter_radius_mm, np.array([ghz]), 13)
    values = np.linalg.norm(samples.electric_v_per_mm[0], axis=1)
    # The field at a sharp corner is unbounded, so the highest samples do not set the scale.
    top = np.quantile(values, 0.9)
    colours = strength.tripcolor(
        *samples.points_mm.T, samples.triangles, values, shading="gouraud", vmin=0, vmax=top
    )
    figure.colorbar(colours, ax=strength, label="V/mm", extend="max", shrink=0.7)
    found = studies.study_multipactor(TABLE_IV, ghz, 0, lambda message: None)
    print(f"The multipactor threshold is {found.threshold_w:.0f} W.")
    impacts.scatter(*np.transpose(found.impacts_mm), s=8, color="C3", alpha=0.4, linewidths=0)
    walls = geometry.polyline(geometry.outline(channel).pockets[0].contour)
    for ax, title in ((strength, "|E| for 1 W"), (impacts, "Impacts just above the threshold")):
        ax.fill(*walls.T, fill=False, edgecolor="0.15", linewidth=0.8)
        ax.set(aspect="equal", title=title, xlabel="x (mm)")
    strength.set_ylabel("y (mm)")
    return figure


if __name__ == "__main__":
    for draw in (spread, diagnosis, modes, multipactor):
        if draw.__name__ in sys.argv[1:] or not sys.argv[1:]:
            draw().savefig(Path(__file__).with_name(f"{draw.__name__}.png"), dpi=90)
