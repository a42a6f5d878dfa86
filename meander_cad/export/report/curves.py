"""The response against its mask, and the loss and group delay across the pass-band."""

from math import ceil

import numpy as np

from meander_cad.solver import arrays, requirement, response
from meander_cad.verdict.result import Result
from meander_cad.verdict.span import lowest_ghz

from .chart import BLUE, FREQUENCY, GREY, ORANGE, RED, Json, axis, curve, figure, shaded, strokes

_TOP_DB = 3.0
_DETAIL_POINTS = 401
# The phase is differenced over this share of the frequency, so that it never wraps.
_DELAY_STEP = 1e-6


def response_figure(result: Result) -> Json:
    f, s = result.sweep.frequencies_ghz, result.sweep.s
    s11, s21, s22 = (-requirement.loss_db(s[:, i, j]) for i, j in ((0, 0), (1, 0), (1, 1)))
    traces = [curve("|S21|", f, s21, BLUE), curve("|S11|", f, s11, ORANGE)]
    if abs(abs(s[:, 0, 0]) - abs(s[:, 1, 1])).max() > 1e-4:
        traces.append(curve("|S22|", f, s22, ORANGE, line={"dash": "dot", "width": 1.2}))
    if missed := [m for m in result.margins if m.margin_db < 0]:
        at, levels = np.transpose([(m.at_ghz, -m.achieved_db) for m in missed])
        marker = {"symbol": "x", "size": 11, "color": RED}
        traces.append(curve("Misses the mask", at, levels, RED, mode="markers", marker=marker))
    return over_mask(result, traces, f)


def spread_figures(result: Result) -> dict[str, Json]:
    """The first random parts of the yield study, pale, behind the nominal one."""
    if result.yield_study is None:
        return {}
    spread, traces = result.yield_study.spread, []
    f = spread.frequencies_ghz
    for name, losses, colour in (
        ("|S21|", spread.rejection_db, BLUE),
        ("|S11| or |S22|", spread.return_loss_db, ORANGE),
    ):
        parts = strokes([np.c_[f, -loss.round(2)] for loss in losses[1:]], colour + "40")
        traces += [parts, curve(name, f, -losses[0], colour)]
    return {"spread": over_mask(result, traces, f)}


def passband_ghz(result: Result) -> requirement.Band:
    """The requirement's; or else the widest run within 0.5 dB of the best transmission."""
    if mask := result.spec.requirement():
        return mask.passband_ghz
    f, loss = result.sweep.frequencies_ghz, requirement.loss_db(result.sweep.s[:, 1, 0])
    runs = np.flatnonzero(np.diff(np.r_[0, loss < loss.min() + 0.5, 0])).reshape(-1, 2)
    first, after = runs[np.diff(runs).argmax()]
    return float(f[max(first - 1, 0)]), float(f[min(after, len(f) - 1)])


def passband_figures(result: Result) -> dict[str, Json]:
    """The loss, and the group delay τ = −dφ/dω of S21, over the pass-band and a little more."""
    low, high = passband_ghz(result)
    room = max(0.12 * (high - low), 1e-3 * high)
    start = max(low - room, (low + lowest_ghz(result.channel)) / 2)
    f = np.unique(np.r_[np.linspace(start, high + room, _DETAIL_POINTS), low, high].round(7))
    pairs = np.outer(f, [1, 1 + _DELAY_STEP])
    s = response.channel_response(result.channel, pairs.ravel(), result.sweep.walls)
    s21, beside = s[:, 1, 0].reshape(-1, 2).T
    delay_ns = np.angle(s21 * beside.conj()) / (2 * np.pi * _DELAY_STEP * f)
    inside, loss = (f > low - 1e-6) & (f < high + 1e-6), requirement.loss_db(s21)

    limits = [m.limit for m in result.margins if m.limit.quantity == "insertion_loss"]
    depth = 1.6 * max(loss[inside].max(), *(limit.required_db for limit in limits), 1e-3)
    losses = [*(_forbidden(limit, -depth) for limit in limits), curve("|S21|", f, -loss, BLUE)]
    delays = [curve("Group delay", f, delay_ns, BLUE)]
    x = axis(FREQUENCY, (f[0], f[-1]))
    layout = {"shapes": [shaded((low, high), GREY)], "hovermode": "x unified", "showlegend": False}
    return {
        "loss": figure(losses, x, axis("|S21| (dB)", (-depth, 0)), **layout),
        "delay": figure(delays, x, axis("Group delay (ns)", _around(delay_ns[inside])), **layout),
    }


def over_mask(
    result: Result,
    traces: list[Json],
    f: arrays.Real,
    limits: list[requirement.Limit] | None = None,
) -> Json:
    """The traces over these limits; by default those on return loss and rejection."""
    if limits is None:
        limits = [m.limit for m in result.margins if m.limit.quantity != "insertion_loss"]
    deepest = min(requirement.loss_db(result.sweep.s[:, 1, 0]).max() + 10, 120)
    depth = max((limit.required_db + 40 for limit in limits), default=max(deepest, 50))
    y = axis("Magnitude (dB)", (-10 * ceil(depth / 10), _TOP_DB))
    mask = [_forbidden(limit, _TOP_DB) for limit in limits]
    return figure([*mask, *traces], axis(FREQUENCY, (f[0], f[-1])), y, hovermode="x unified")


def _forbidden(limit: requirement.Limit, edge_db: float) -> Json:
    """The region that a curve must avoid, in that curve's colour."""
    colour = ORANGE if limit.quantity == "return_loss" else BLUE
    (low, high), level = limit.band_ghz, -limit.required_db
    box = [(low, edge_db), (low, level), (high, level), (high, edge_db)]
    return strokes([box], colour, fill=colour + "26")


def _around(values: arrays.Real) -> tuple[float, float]:
    room = max(0.35 * np.ptp(values), 0.01 * abs(values).max(), 1e-6)
    return values.min() - room, values.max() + room
