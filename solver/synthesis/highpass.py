"""Filters that reject their lower band with a run below cut-off: first dimensions, on one axis."""

from dataclasses import replace
from math import pi

import numpy as np

from ..geometry import Bend, Channel, Section, Step
from ..guide import LIGHT_MM_GHZ, cutoff_ghz, phase_constant, wavenumber
from ..prototype import Shape, impedances
from ..response import width_overlap
from .bends import matched_flats
from .specification import MachiningLimits, Specification

_NEPER_DB = 8.686
# The path round a matched right-angle bend, in heights.
_BEND_PATH = 0.62


def lower_edge_ghz(spec: Specification) -> float:
    """The top of the stop-bands below the pass-band, or else the port's cut-off."""
    low = spec.requirement.passband_ghz[0]
    tops = [band.band_ghz[1] for band in spec.requirement.stopbands if band.band_ghz[1] < low]
    return max([cutoff_ghz(spec.widest_mm), *tops])


def _narrow_width_mm(spec: Specification, share: float) -> float:
    """The width whose cut-off lies this share of the way from the stop-band to the pass-band."""
    edge, low = lower_edge_ghz(spec), spec.requirement.passband_ghz[0]
    return LIGHT_MM_GHZ / (2 * (edge + share * (low - edge)))


def tallest_section_mm(spec: Specification) -> float:
    """The greatest height: under half a wave in every band, so E cannot lie along the width."""
    return min(0.96 * LIGHT_MM_GHZ / (2 * spec.requirement.span_ghz[1]), 0.6 * spec.widest_mm)


def cut_off_run(spec: Specification, limits: MachiningLimits, order: int, share: float) -> Channel:
    """One narrow run, as long as the rejection needs, between tapers of quarter-wave sections."""
    port, width, wanted = _port(spec), _narrow_width_mm(spec, share), spec.requirement
    length = width / 2
    for band in wanted.stopbands:
        decay = float(np.sqrt((pi / width) ** 2 - wavenumber(band.band_ghz[1]) ** 2))
        length = max(length, float(band.rejection_db + spec.margin_db - 3) / (_NEPER_DB * decay))
    low, high = wanted.passband_ghz
    matched_ghz = low + 0.25 * min(high - low, 0.2 * low)
    widths = _graded(port.width_mm, width, (order + 1) // 2, matched_ghz)
    half = [
        Section(a, port.height_mm, pi / 2 / float(phase_constant(matched_ghz, a))) for a in widths
    ]
    half[-1] = replace(half[-1], length_mm=length)
    return _mirrored([port, *half], limits)


def graded_bandpass(
    spec: Specification, limits: MachiningLimits, order: int, share: float
) -> Channel:
    """Half-wave lines, alternately wide and low, and narrow and tall.

    A narrow line has a high impedance of its own, which eases the range of heights. Its cut-off is
    ``share`` of the lowest frequency in any band.
    """
    port, wanted, count = _port(spec), spec.requirement, (order + 1) // 2
    middle_ghz = sum(wanted.passband_ghz) / 2
    lowest = min(wanted.span_ghz[0], 0.92 * wanted.passband_ghz[0])
    narrow = min(0.95 * port.width_mm, LIGHT_MM_GHZ / (2 * share * lowest))
    widths = [narrow if i % 2 else port.width_mm for i in range(count)]
    edges = np.array([phase_constant(wanted.passband_ghz, a) for a in widths])
    spread = pi * float(np.mean(np.diff(edges)[:, 0] / edges.sum(axis=1)))
    betas = np.r_[phase_constant(middle_ghz, port.width_mm), edges.mean(axis=1)]
    per_height = width_overlap(np.array(widths), port.width_mm) ** 2 * betas[0] / betas[1:]
    tallest, level = tallest_section_mm(spec), wanted.return_loss_db + spec.margin_db + 3
    for cutoff in np.linspace(min(1.05 * spread, 1.3), 1.3, 16):
        z = np.array(impedances(Shape("chebyshev", order, level, float(cutoff))))[1 : count + 1]
        heights = port.height_mm * (z if z[0] < 1 else 1 / z) / per_height
        if heights.max() / heights.min() < tallest / limits.min_gap_mm:
            break
    heights *= min(1.0, tallest / heights.max()) ** np.linspace(0.5, 1, count)
    heights = np.clip(heights, 1.01 * limits.min_gap_mm, tallest)
    half = map(Section, widths, heights.tolist(), (pi / betas[1:]).tolist())
    return _mirrored([port, *half], limits)


def folded(channel: Channel, limits: MachiningLimits) -> Channel | None:
    """The middle run led out sideways and back by four matched bends, if that shortens the part."""
    sections, i = channel.sections, len(channel.sections) // 2
    run, wall = sections[i], limits.min_wall_mm
    beside = max(wall, 2 * limits.cutter_radius_mm, 0.15 * run.height_mm)
    across = (run.length_mm - 2 * beside - wall - 4 * _BEND_PATH * run.height_mm) / 2
    if across < 0.5 * run.height_mm:
        return None
    flat = max(matched_flats(run.height_mm, run.height_mm, 90)[0], limits.cutter_radius_mm / 2)
    pieces = (replace(run, length_mm=each) for each in (beside, across, wall, across, beside))
    bends = (Bend(angle, flat, flat) for angle in (90.0, -90.0, -90.0, 90.0))
    return replace(
        channel,
        sections=(*sections[:i], *pieces, *sections[i + 1 :]),
        joints=(*channel.joints[:i], *bends, *channel.joints[i:]),
    )


def _port(spec: Specification) -> Section:
    height = spec.input_height_mm or spec.widest_mm / 2
    return spec.port or Section(spec.widest_mm, height, height)


def _graded(port_mm: float, width_mm: float, count: int, ghz: float) -> list[float]:
    """Widths from beside the port's down to this one, in equal ratios of β."""
    betas = np.geomspace(phase_constant(ghz, port_mm), phase_constant(ghz, width_mm), count + 1)
    return [*(pi / np.sqrt(wavenumber(ghz) ** 2 - betas[1:-1] ** 2)).tolist(), width_mm]


def _mirrored(half: list[Section], limits: MachiningLimits) -> Channel:
    """The symmetric in-line channel that has these sections, of which the last is its middle."""
    sections = (*half, *half[-2::-1])
    return Channel(sections, (Step(),) * (len(sections) - 1), limits.cutter_radius_mm)
