"""The split plane with its dimensions: the whole block, and the filter close up."""

from typing import Any

import numpy as np
import shapely

from meander_cad.export.plots.metal import shaded_plan
from meander_cad.solver import arrays, geometry
from meander_cad.verdict.result import Result

from .chart import GREY, INK, Json, axis, figure, numbers, strokes

# A view opens on this many sections at most; the rest are a drag away.
_SECTIONS_IN_VIEW = 17


def plan_figure(traces: list[Json], view_mm: arrays.Real, room: float, **layout: Any) -> Json:
    """A figure of the split plane, to scale.

    It opens on the points ``view_mm``, with a border that is the share ``room`` of their size.
    """
    pad = room * np.ptp(view_mm, axis=0).max()
    x, y = np.transpose([view_mm.min(axis=0) - pad, view_mm.max(axis=0) + pad])
    plain = {"showgrid": False, "zeroline": False}
    return figure(
        traces,
        axis("x (mm)", x, **plain),
        axis("y (mm)", y, scaleanchor="x", **plain),
        **{"showlegend": False, "hovermode": "closest", **layout},
    )


def pocket_traces(outline: geometry.Outline) -> list[Json]:
    """A filled trace for each pocket, darker where it is deeper."""
    return [strokes([geometry.polyline(p.contour)], INK, "#2b7bba4d") for p in outline.pockets]


def filter_placements(result: Result) -> tuple[geometry.Placement, ...]:
    """Where sections 0 to N + 1 lie, in the part's frame."""
    first = len(result.channel.transformer_in)
    return result.outline.placements[first : first + result.channel.dimensions.order + 2]


def body_points(result: Result, most_sections: int | None = None) -> arrays.Real:
    """The ends of the planes that bound each junction."""
    placed, heights = filter_placements(result), result.channel.dimensions.heights_mm
    planes = [
        _across(centre, placed[i].direction, heights[i])
        for j in range(len(placed[:most_sections]) - 1)
        for i, centre in ((j, placed[j].end_mm), (j + 1, placed[j + 1].start_mm))
    ]
    return np.vstack(planes)


def block_figure(result: Result) -> Json:
    block, outline = result.block, result.outline
    rim = np.array(block.plan.exterior.coords)
    turn = np.exp(1j * np.linspace(0, 2 * np.pi, 33))
    holes = [
        hole.position_mm[:2] + hole.radius_mm * np.c_[turn.real, turn.imag]
        for hole in block.holes
        if hole.port is None and hole.half == "bottom"
    ]
    metal = []
    for shape, colour in shaded_plan(outline, block):
        parts = shapely.get_parts(shape)
        metal.append(strokes([np.array(part.exterior.coords) for part in parts], GREY, colour))
        if windows := [np.array(ring.coords) for part in parts for ring in part.interiors]:
            metal.append(strokes(windows, GREY, "white"))
    keep_outs = [
        [(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)]
        for x0, y0, x1, y1 in result.spec.layout.keep_out_mm or ()
    ]
    (left, bottom), (right, top) = rim.min(axis=0), rim.max(axis=0)
    step = 0.04 * np.ptp(rim, axis=0).max()
    start = min(body_points(result)[:, 0])
    body = geometry.body_length_mm(result.channel)
    spans = [
        ((left, top + step), (right, top + step), f"{right - left:.2f}"),
        ((right + 2 * step, bottom), (right + 2 * step, top), f"{top - bottom:.2f}"),
        ((start, bottom - step), (start + body, bottom - step), f"body {body:.2f}"),
    ]
    traces = [
        *metal,
        strokes(holes, GREY, "white"),
        strokes(keep_outs, "#b3261e", "#b3261e1a"),
        *pocket_traces(outline),
        _arrows([np.array(span[:2]) for span in spans], INK),
    ]
    labels = [
        _label(np.add(a, b) / 2, text, textangle=-90 if a[0] == b[0] else 0) for a, b, text in spans
    ]
    for number, port in enumerate(outline.ports, 1):
        at = np.add(port.centre_mm, 0.8 * step * np.array(port.outward))
        upright = abs(port.outward[0]) < 0.7
        labels.append(_label(at, f"port {number}", textangle=0 if upright else -90))
    return plan_figure(traces, rim, 0.11, annotations=labels)


def filter_figure(result: Result) -> Json:
    """Each section's height as an arrow across it, with its length beside it."""
    d, placed = result.channel.dimensions, filter_placements(result)
    arrows, labels = [], []
    for i, (p, b, length) in enumerate(zip(placed, d.heights_mm, d.lengths_mm, strict=True)):
        inset = min(length / 2, b / 2) if i in (0, d.order + 1) else length / 2
        along = np.array(p.direction)
        centre = p.start_mm + inset * along if i else p.end_mm - inset * along
        arrows.append(_across(centre, p.direction, b))
        text = f"<i>b</i><sub>{i}</sub> {b:.2f}<br><i>l</i><sub>{i}</sub> {length:.2f}"
        labels.append(_label(centre, text, font={"size": 10}, name=f"section {i}"))
    planes = [
        _across(c, p.direction, b)
        for p, b in zip(placed, d.heights_mm, strict=True)
        for c in (p.start_mm, p.end_mm)
    ]
    traces = [
        *pocket_traces(result.outline),
        strokes(planes, GREY, line={"width": 0.7, "dash": "dot"}),
        _arrows(arrows, INK),
    ]
    view = np.vstack([body_points(result, _SECTIONS_IN_VIEW), *arrows[:_SECTIONS_IN_VIEW]])
    whole = d.order + 2 <= _SECTIONS_IN_VIEW
    return plan_figure(traces, view, 0.05, annotations=labels, dragmode="zoom" if whole else "pan")


def _across(
    centre: arrays.Real | geometry.Point, along: geometry.Point, size: float
) -> arrays.Real:
    return np.array(centre) + np.outer([-0.5, 0.5], [-along[1], along[0]]) * size


def _arrows(spans: list[arrays.Real], colour: str) -> Json:
    """Lines (2, 2) with a head at each end."""
    trace = strokes(spans, colour, mode="lines+markers")
    headings = [np.degrees(np.arctan2(*(b - a))) for a, b in spans]
    angles = [(angle + turn + 180) % 360 - 180 for angle in headings for turn in (180, 0, 0)]
    return {**trace, "marker": {"symbol": "arrow", "size": 7, "angle": numbers(angles, 1)}}


def _label(at: arrays.Real, text: str, **more: Any) -> Json:
    x, y = numbers(at)
    return {"x": x, "y": y, "text": text, "showarrow": False, "bgcolor": "#ffffffd9", **more}
