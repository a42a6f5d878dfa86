"""Plotly figures as plain values.

Plotly reads tags in its strings, so no text of the user's ever goes into a figure.
"""

from collections.abc import Iterable, Sequence
from math import isfinite
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from meander_cad.export.style import REFLECTION, TRANSMISSION

Json = dict[str, Any]

BLUE, ORANGE = TRANSMISSION, REFLECTION
RED, GREY, INK = "#b3261e", "#7b8794", "#1b2430"
FREQUENCY = "Frequency (GHz)"


def figure(traces: Iterable[Json], x: Json, y: Json, **layout: Any) -> Json:
    return {"data": list(traces), "layout": {"xaxis": x, "yaxis": y, **layout}}


def axis(title: str, span: Sequence[float] | None = None, **more: Any) -> Json:
    limits = {} if span is None else {"range": [float(edge) for edge in span]}
    return {"title": {"text": title}, **limits, **more}


def numbers(values: ArrayLike, digits: int = 4) -> list[float | None]:
    """The values, rounded for the page. What is not finite becomes a break in the line."""
    rounded = np.round(np.asarray(values, dtype=float), digits)
    return [v if isfinite(v) else None for v in rounded.tolist()]


def curve(name: str, x: ArrayLike, y: ArrayLike, colour: str, **more: Any) -> Json:
    line = {"color": colour, "width": 1.8, **more.pop("line", {})}
    points = {"x": numbers(x, 7), "y": numbers(y, 5)}
    return {"name": name, **points, "mode": "lines", "line": line, **more}


def shaded(band: Sequence[float], colour: str) -> Json:
    """A layout shape behind the whole height of the plot."""
    place = {"x0": float(band[0]), "x1": float(band[1]), "y0": 0, "y1": 1, "yref": "paper"}
    style = {"layer": "below", "fillcolor": colour + "20", "line": {"width": 0}}
    return {"type": "rect", **place, **style}


def strokes(lines: Iterable[ArrayLike], colour: str, fill: str | None = None, **more: Any) -> Json:
    """Separate polylines (n, 2) as one trace that has no legend and ignores the pointer."""
    x, y = np.vstack([np.empty((0, 2)), *(np.vstack([p, [np.nan] * 2]) for p in lines)]).T
    filled = {"fill": "toself", "fillcolor": fill} if fill else {}
    quiet = {"hoverinfo": "skip", "showlegend": False, "line": {"width": 1}}
    return curve("", x, y, colour, **{**quiet, **filled, **more})
