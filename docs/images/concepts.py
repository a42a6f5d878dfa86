"""Draw the pictures that explain a concept: python docs/images/concepts.py"""

from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from meander_cad.export.plots.part import draw_outline
from meander_cad.solver import geometry, guide, prototype, requirement, response
from meander_cad.spec import read_spec, tables
from meander_cad.verdict.result import Result

HERE = Path(__file__).parent
DATA = HERE.parents[1] / "tests" / "data"
Q_BAND = DATA / "format_1" / "design_q_band.toml"
TABLE_I = DATA / "reference" / "table1_zero_14ghz.toml"
AIR, INK = "#bcd7ee", "0.15"


def draw_channel(ax: Axes, channel: geometry.Channel) -> geometry.Outline:
    outline = geometry.outline(channel)
    ax.fill(*geometry.polyline(outline.pockets[0].contour).T, color=AIR, edgecolor=INK)
    ax.set_aspect("equal")
    ax.axis("off")
    return outline


def dimension(ax: Axes, start: complex, end: complex, text: str, offset: complex) -> None:
    ends = (start.real, start.imag), (end.real, end.imag)
    ax.annotate("", *ends, arrowprops={"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0})
    middle = (start + end) / 2 + offset
    ax.text(middle.real, middle.imag, text, ha="center", va="center")


def label(ax: Axes, text: str, point: geometry.Point, text_at: geometry.Point) -> None:
    arrow = {"arrowstyle": "->", "color": INK, "shrinkB": 0}
    ax.annotate(text, point, text_at, arrowprops=arrow, ha="center", va="center")


def middle_of(section: geometry.Placement) -> geometry.Point:
    (x0, y0), (x1, y1) = section.start_mm, section.end_mm
    return (x0 + x1) / 2, (y0 + y1) / 2


def channel() -> Figure:
    """The manual's name for each piece of a channel."""
    figure = Figure((6.4, 3.8), layout="constrained")
    ax = figure.add_subplot()
    heights, lengths = (3.0, 2.0, 3.6, 1.4, 4.0, 1.4, 3.6, 2.0, 3.0), (3, 3, 1, 6, 1, 6, 1, 3, 3)
    flats, angles = (1.0,) * 8, geometry.right_angles("+--++--+")
    ends = [geometry.Section(20, 4.4, 3.5), geometry.Section(20, 6, 3)]
    sizes = geometry.Dimensions(20, heights, lengths, flats, flats, angles)
    whole = geometry.Channel.of(sizes, 0.4, ends, ends)
    length, body = geometry.length_mm(whole), geometry.body_length_mm(whole)
    placed = draw_channel(ax, whole).placements
    start = placed[2].end_mm[0]
    dimension(ax, start - 7.2j, start + body - 7.2j, "body", 0.6j)
    dimension(ax, -8.8j, length - 8.8j, "length", 0.6j)
    for x, name in ((0, "port 1"), (length, "port 2")):
        ax.plot([x, x], [-3, 3], color="C3", linewidth=3)
        ax.text(x, -4, name, color="C3", ha="center", va="center")
    label(ax, "lead", middle_of(placed[0]), (1, 6.5))
    label(ax, "transformer", middle_of(placed[1]), (5, 8.5))
    label(ax, "end section", middle_of(placed[2]), (5.5, -5.6))
    label(ax, "bend", (start + 0.7, 6), (start - 1.5, 10.3))
    label(ax, "two like bends", (start + 7.3, 7), (start + 7.3, 10.8))
    label(ax, "wall", (start + 7.3, -1), (start + body + 2, -5.6))
    label(ax, "section", middle_of(placed[9]), (start + body + 3.5, 7.5))
    label(ax, "step", (placed[-1].start_mm[0], 2.4), (length - 2, 6.5))
    ax.set(xlim=(-2, length + 2), ylim=(-9.3, 11.8))
    return figure


def bend() -> Figure:
    """The lower guide's axis is y = 0, and the inner corner I is at (5, 2)."""
    figure = Figure((5.6, 4.4), layout="constrained")
    ax = figure.add_subplot()
    sizes = geometry.Dimensions(20, (4, 6), (5, 3), (1.2,), (2.4,), (90,))
    draw_channel(ax, geometry.Channel.of(sizes, 0.7))
    ax.plot([5, 5, 11], [-2, 2, 2], ":", color=INK)
    ax.plot([5, 7.4, 11, 11], [-2, -2, 0.8, 2], "--", color="C3", linewidth=0.8)
    for start, end, text, offset in (
        (1.2 - 2j, 1.2 + 2j, "height in", 1.3),
        (5 + 4.2j, 11 + 4.2j, "height out", -0.45j),
        (-2.6j, 5 - 2.6j, "length in", -0.5j),
        (5 - 2.6j, 7.4 - 2.6j, "flat out", -0.5j),
        (11.6 + 0.8j, 11.6 + 2j, "flat in", 1.1),
        (11.6 + 2j, 11.6 + 5j, "length out", 1.5),
    ):
        dimension(ax, start, end, text, offset)
    for x, y, name in ((4.6, 2.4, "I"), (7.7, -2.25, "P"), (11.2, 0.35, "Q")):
        ax.text(x, y, name, weight="bold", ha="center", va="center")
    ax.set(xlim=(-0.3, 14.6), ylim=(-3.7, 5.3))
    return figure


def oblique() -> Figure:
    figure = Figure((7.4, 2.8), layout="constrained")
    cases = ((4, 5), 55, "55°: a chamfer, as at 90°"), ((3, 6), 25, "25°: the outer wall steps")
    for ax, (heights, angle, title) in zip(figure.subplots(1, 2), cases, strict=True):
        sizes = geometry.Dimensions(20, heights, (4, 3), (0.5,), (0.5,), (angle,))
        first, second = draw_channel(ax, geometry.Channel.of(sizes, 0.3)).placements
        inner = np.array([4, heights[0] / 2])
        outer = [2 * np.array(middle) - inner for middle in (first.end_mm, second.start_mm)]
        ax.plot(*np.transpose([outer[0], inner, outer[1]]), ":", color=INK)
        ax.text(inner[0] - 0.6, inner[1] + 0.3, "I", weight="bold")
        ax.set(title=title, xlim=(-0.3, 10.5), ylim=(-4.6, 4.8))
    return figure


def zero() -> Figure:
    """The paper's pair of like bends for 14 GHz, and the same pair with one bend turned over."""
    figure = Figure((8.6, 3), layout="constrained")
    *plans, curves = figure.subplots(1, 3, width_ratios=[1, 1, 2.2])
    like = Result(read_spec(TABLE_I)).channel.dimensions
    like = replace(like, lengths_mm=(6, like.lengths_mm[1], 6))
    ghz = np.linspace(10, 15.5, 551)
    for ax, angles, name, colour in zip(
        plans, ((-90, -90), (-90, 90)), ("like bends", "opposite bends"), ("C0", "C1"), strict=True
    ):
        pair = geometry.Channel.of(replace(like, angles_deg=angles), 0)
        draw_channel(ax, pair)
        ax.set(xlim=(-0.5, 22.5), ylim=(-10, 7))
        ax.set_title(name, color=colour)
        s21 = response.channel_response(pair, ghz)[:, 1, 0]
        curves.plot(ghz, -requirement.loss_db(s21), color=colour)
    label(curves, "transmission zero", (13.9, -35), (11.8, -35))
    curves.set(xlabel="Frequency (GHz)", ylabel="|S21| (dB)", xlim=ghz[[0, -1]], ylim=(-50, 2))
    return figure


def prototypes() -> Figure:
    """Order 7, with 20 dB of return loss at θc."""
    figure = Figure((9, 3.2), layout="constrained")
    whole, passband = figure.subplots(1, 2)
    cutoff, theta = 0.8, np.linspace(1e-3, 1.5 * np.pi, 4000)
    shapes = (
        prototype.Shape("chebyshev", 7, 20, cutoff),
        prototype.Shape("butterworth", 7, 20, cutoff),
        prototype.Shape("zolotarev", 7, 20, cutoff, zolotarev_edge=0.45),
        prototype.Shape("chained", 7, 20, cutoff, seed_orders=(3, 4)),
    )
    for shape in shapes:
        squared = prototype.characteristic(shape, theta) ** 2
        whole.plot(np.degrees(theta), -10 * np.log10(1 + squared))
        reflected_db = 10 * np.log10(squared / (1 + squared))
        passband.plot(
            np.sin(theta[:1000]) / np.sin(cutoff), reflected_db[:1000], label=shape.family
        )
    whole.text(3, 2, "low-pass")
    whole.text(180, 2, "band-pass", ha="center")
    whole.set(xlabel="θ (degrees)", ylabel="|S21| (dB)", xlim=(0, 270), ylim=(-35, 6))
    whole.set_xticks(range(0, 271, 45))
    passband.set(xlabel="x = sin θ / sin θc", ylabel="|S11| (dB)", xlim=(0, 1.2), ylim=(-50, 0))
    figure.legend(loc="outside upper center", ncols=4, frameon=False)
    return figure


def turns() -> Figure:
    figure = Figure((9, 2.8), layout="constrained")
    sequences = "+--++--+", "00000000", "+-+-+-+-", "+0--0+0+"
    for ax, sequence in zip(figure.subplots(1, 4), sequences, strict=True):
        heights = (3.0, 1.5) * 4 + (3.0,)
        flats = tuple(0.8 * (turn != "0") for turn in sequence)
        angles = geometry.right_angles(sequence)
        sizes = geometry.Dimensions(20, heights, (4.0,) * 9, flats, flats, angles)
        draw_channel(ax, geometry.Channel.of(sizes, 0.3))
        ax.set_anchor("N")
        ax.set_title(f'turns = "{sequence}"', family="monospace", size=10)
    return figure


def windows() -> Figure:
    """TEn0 passes from its cut-off until its β is that of TE10 at the stop-band's edge."""
    figure = Figure((8, 2.4), layout="constrained")
    ax = figure.add_subplot(xlabel="Frequency (GHz)", xlim=(7, 26), ylim=(1.6, -0.9))
    edge, widths = 13.75, (19.05, 14.9)
    ax.axvspan(edge, 24, color="0.92")
    ax.text(18.9, -0.6, "stop-band: no two windows overlap", ha="center")
    for row, width in enumerate(widths):
        cutoff = guide.cutoff_ghz(width)
        for n in (1, 2, 3):
            low, high = n * cutoff, min(26, np.sqrt(edge**2 + (n**2 - 1) * cutoff**2))
            if low < high:
                ax.barh(row, high - low, 0.55, low, color="C0" if n == 1 else "C3")
                ax.text((low + high) / 2, row, f"TE{n}0", color="white", ha="center", va="center")
    ax.set_yticks([0, 1], [f"{width:g} mm run passes" for width in widths])
    return figure


def transformer() -> Figure:
    """A filter's end section, two steps and the port's guide, from above and from the side."""
    figure = Figure((8.6, 3.4), layout="constrained")
    plan, side = figure.subplots(1, 2)
    sizes = geometry.Dimensions(4.6, (1.2, 1.2), (1.5, 1.5), (0,), (0,), (0,))
    steps = [geometry.Section(5.1, 2.0, 2.5), geometry.Section(5.7, 2.8, 2.5)]
    whole = geometry.Channel.of(sizes, 0.2, (), steps)
    outline = draw_channel(plan, whole)
    for pocket, colour in zip(outline.pockets[1:], ("#93bde0", "#6aa3d2"), strict=True):
        plan.fill(*geometry.polyline(pocket.contour).T, facecolor=colour, edgecolor=INK)
    corners = [
        (x, section.width_mm / 2)
        for section, placed in zip(whole.sections, outline.placements, strict=True)
        for x in (placed.start_mm[0], placed.end_mm[0])
    ]
    side.fill(*np.vstack([corners, np.multiply(corners, (1, -1))[::-1]]).T, fc=AIR, ec=INK)
    side.plot([-0.3, 8.3], [0, 0], "-.", color="C3", linewidth=1)
    side.text(4.2, 0.15, "split plane", color="C3", ha="center")
    dimension(side, 0.5 - 2.3j, 0.5 + 2.3j, "width a", 0.85 - 1j)
    dimension(side, 6 + 0j, 6 + 2.85j, "pocket\ndepth", 0.85)
    dimension(plan, 0.5 - 0.6j, 0.5 + 0.6j, "height b", 0.95)
    label(plan, "cutter's radius", (3.05, 0.95), (1.8, 2.2))
    label(plan, "riser", (5.5, 1.1), (4.8, 2.2))
    for x, name in ((1.5, "filter"), (4.25, "transformer"), (6.75, "port's guide")):
        plan.text(x, -2.1, name, ha="center")
    for ax, title in ((plan, "On the split plane: darker is deeper"), (side, "From the side")):
        ax.set(aspect="equal", xlim=(-0.4, 8.4), ylim=(-3, 3), title=title)
        ax.axis("off")
    return figure


def housing() -> Figure:
    """The bottom half of a light housing with feet, seen from the split plane."""
    figure = Figure((6.4, 4.8), layout="constrained")
    ax = figure.add_subplot()
    result = Result(read_spec(Q_BAND).replace(housing=tables.Housing(mounting="feet")))
    draw_outline(ax, result)
    for text, point, text_at in (
        ("foot", (4.6, 17.3), (11, 18)),
        ("flange plate", (4.5, 11.5), (13.5, 13.5)),
        ("dowel", (2, 3.5), (-5, 7)),
        ("port 1", (0, 0), (-5.5, 0)),
        ("land (yellow)", (20, 2.2), (22, 9.5)),
        ("clamping screw, in a boss", (30.1, 4.1), (37, 14)),
        ("relief (grey)", (21.3, -11), (17, -19)),
        ("channel", (36, -7.8), (31, -19)),
    ):
        label(ax, text, point, text_at)
    ax.set_xlim(-9, 55)
    ax.axis("off")
    return figure


def route() -> Figure:
    """A saved design of examples/routed_keep_out.toml, with the keys that ask for its route."""
    figure = Figure((8, 3.6), layout="constrained")
    ax = figure.add_subplot()
    result = Result(read_spec(HERE / "route.toml"))
    draw_outline(ax, result)
    ((left, bottom, right, top),) = result.spec.layout.keep_out_mm or ()
    box = Rectangle((left, bottom), right - left, top - bottom, fc="#f6dcdc", ec="C3", hatch="//")
    ax.add_patch(box)
    port = result.outline.ports[1]
    centre, outward = np.array(port.centre_mm), np.array(port.outward)
    for start, end in (((-10, 0), (0, 0)), (centre, centre + 12 * outward)):
        ax.annotate("", end, start, arrowprops={"arrowstyle": "-|>", "color": "C3", "lw": 2})
    ax.text(-6, 2, "port 1", ha="center")
    ax.text(right + 1, -19, "keep_out_mm", color="C3")
    label(ax, "exit_position_mm", port.centre_mm, (97, 3))
    ax.text(94, -15, "exit_heading_deg", ha="center")
    ax.set(xlim=(-12, 110), ylim=(-23, 27))
    return figure


if __name__ == "__main__":
    pictures = channel, bend, oblique, zero, prototypes, turns, windows, transformer, housing, route
    for draw in pictures:
        draw().savefig(HERE / f"{draw.__name__}.png", dpi=100)
