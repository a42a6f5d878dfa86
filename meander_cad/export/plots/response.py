"""A response against its mask."""

from math import ceil
from typing import TYPE_CHECKING

import numpy as np

from meander_cad.export.style import REFLECTION, TRANSMISSION
from meander_cad.solver import arrays, requirement

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TOP_DB = 3.0
_DASHES = ("-", "--", ":", "-.")


def draw_response(
    ax: "Axes",
    frequencies_ghz: arrays.Real,
    s: arrays.Complex,
    mask: requirement.Requirement | None = None,
    label: str = "",
) -> None:
    """|S21| and |S11| in decibels, with the regions that each must avoid shaded in its colour.

    A further response on the same axis has dashes of its own.
    """
    colours = TRANSMISSION, REFLECTION
    earlier = sum(line.get_gid() == "S21" for line in ax.lines)
    suffix = " " + label.replace("$", r"\$") if label else ""  # A label is text, not a formula.
    for name, values, colour in zip(("S21", "S11"), (s[:, 1, 0], s[:, 0, 0]), colours, strict=True):
        ax.plot(
            frequencies_ghz,
            -requirement.loss_db(values),
            color=colour,
            linewidth=1.6,
            linestyle=_DASHES[earlier % len(_DASHES)],
            gid=name,
            marker="." if len(frequencies_ghz) < 40 else "",
            label=f"|{name}|{suffix}",
        )
    _draw_frame(ax, s, mask)
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, frameon=False, fontsize="small")


def _draw_frame(ax: "Axes", s: arrays.Complex, mask: requirement.Requirement | None) -> None:
    limits = mask.limits if mask else ()
    if limits:
        depth = max(limit.required_db for limit in limits) + 30
    else:
        depth = float(np.clip(requirement.loss_db(s[:, 1, 0]).max() + 10, 50, 100))
    floor = -10.0 * ceil(depth / 10)
    for limit in limits:
        colour = REFLECTION if limit.quantity == "return_loss" else TRANSMISSION
        level = -limit.required_db
        ax.hlines(level, *limit.band_ghz, color=colour, linewidth=1.2, alpha=0.6)
        if limit.quantity != "insertion_loss":  # Shading below that one would hide |S11|'s mask.
            ax.fill_between(limit.band_ghz, level, _TOP_DB, color=colour, alpha=0.15, linewidth=0)
    ax.margins(x=0)
    ax.set(xlabel="Frequency (GHz)", ylabel="Magnitude (dB)", ylim=(floor, _TOP_DB))
    ax.grid(color="0.88", linewidth=0.6)
    ax.set_axisbelow(True)
