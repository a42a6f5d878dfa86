"""First dimensions for the optimiser: from a prototype, or from a filter of another order."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..field import Accuracy
from ..geometry import Channel, Dimensions, Section
from .bends import fixed_flats, joined, matched_flats, synthesise
from .kinds import kind_of
from .pairs import fit_pairs
from .prototypes import Prototype
from .specification import MachiningLimits, Specification
from .taper import Taper


def end_section(spec: Specification, limits: MachiningLimits, prototype: Prototype) -> Section:
    """The guide in which the prototype would best end, were there no port to reach."""
    z, gap = np.array(prototype.impedances), limits.min_gap_mm
    least, most = 1.02 * gap * z[0] / z.min(), prototype.max_height_mm * z[0] / z.max()
    height = kind_of(spec.requirement).input_height_mm(least, most)
    height = min(height, prototype.max_height_mm, spec.port.height_mm if spec.port else height)
    height = spec.input_height_mm or max(float(height), 1.01 * gap, 1.1 * (spec.flat_mm or 0))
    return Section(prototype.mapping.width_mm, height, 0.0)


def bare_filter(
    spec: Specification,
    limits: MachiningLimits,
    prototype: Prototype,
    angles_deg: tuple[float, ...],
    height_mm: float,
    accuracy: Accuracy = Accuracy.DRAFT,
    *,
    pairs: bool = False,
) -> Channel:
    """The paper's synthesis from this input height. Each end has its bend's share of a line.

    With ``pairs``, or where zeros are asked for, close pairs of like bends are fitted as one.
    """
    flats = matched_flats if spec.flat_mm is None else fixed_flats(spec.flat_mm)
    mapping, radius = prototype.mapping, limits.cutter_radius_mm
    bends = synthesise(
        prototype.impedances, mapping, height_mm, angles_deg, flats, radius, accuracy
    )
    if kind_of(spec.requirement).coupled_bends and (pairs or spec.zeros_ghz):
        bends = fit_pairs(bends, prototype, spec.zeros_ghz, limits, spec.flat_mm is None)
    d = joined(bends, mapping.width_mm)
    ends = bends[0].lengths_mm[0], bends[-1].lengths_mm[1]
    d = replace(d, lengths_mm=(ends[0], *(max(n, 0.0) for n in d.lengths_mm[1:-1]), ends[1]))
    if spec.flat_mm is not None:
        flat = (spec.flat_mm,) * len(angles_deg)
        d = replace(d, flats_in_mm=flat, flats_out_mm=flat)
    return Channel.of(d, radius)


def seed(
    spec: Specification,
    limits: MachiningLimits,
    prototype: Prototype,
    angles_deg: tuple[float, ...],
    steps: int | None,
) -> Channel:
    """A whole channel from the prototype, with this many steps between each end and its port.

    With ``steps`` None the filter is bare. With 0 the port's guide enters the first bend, and the
    filter's own heights taper to it. With steps, the filter's end section is the transformer's
    first quarter wave, unless the spec fixes that section's height or the response of the filter
    alone.
    """
    end, port, z = end_section(spec, limits, prototype), spec.port, np.array(prototype.impedances)
    order = len(z) - 2
    if port is None or steps is None:
        return bare_filter(spec, limits, prototype, angles_deg, end.height_mm)
    if steps and (spec.input_height_mm or spec.follows_prototype(order)):
        bare = bare_filter(spec, limits, prototype, angles_deg, end.height_mm)
        return _with_transformers(bare, port, spec.requirement.passband_ghz, steps - 1)
    outer: list[Section] = []
    if steps:
        widths = [end.width_mm] + [port.width_mm] * (steps - 1)
        first, *outer = [*Taper(end, port, spec.requirement.passband_ghz).sections(widths), port]
        first = replace(first, height_mm=min(first.height_mm, prototype.max_height_mm))
        z[[0, -1]] = z[0] * first.height_mm / end.height_mm
    else:
        first = port
        inward = np.minimum(np.arange(order + 2), np.arange(order + 2)[::-1]) / (order + 1)
        z = z * (port.height_mm / end.height_mm) ** (1 - 2 * inward) ** 2
        z[1:-1] = np.minimum(z[1:-1], z[0] * prototype.max_height_mm / port.height_mm)
        z[-1] = z[0]
    tapered = replace(prototype, shape=tuple(z.tolist()))
    d = bare_filter(spec, limits, tapered, angles_deg, first.height_mm).dimensions
    # A bend's share of a line reaches half a line beyond the plane of the step that it stands for.
    extra = first.length_mm - prototype.mapping.line_mm / 2 if steps else 0.0
    d = replace(
        d,
        heights_mm=(first.height_mm, *d.heights_mm[1:-1], first.height_mm),
        lengths_mm=(d.lengths_mm[0] + extra, *d.lengths_mm[1:-1], d.lengths_mm[-1] + extra),
    )
    return Channel.of(d, limits.cutter_radius_mm, outer, outer)


def _with_transformers(
    channel: Channel, port: Section, band_ghz: tuple[float, float], count: int
) -> Channel:
    """The filter with this many quarter-wave sections, at the port's width, before each port."""
    d = channel.dimensions
    ends = (Section(d.width_mm, d.heights_mm[i], 0.0) for i in (0, -1))
    first, last = (
        [*Taper(end, port, band_ghz).sections([port.width_mm] * count), port] for end in ends
    )
    return Channel.of(d, channel.cutter_radius_mm, first, last)


def reordered(channel: Channel, angles_deg: tuple[float, ...]) -> Channel:
    """A symmetric filter with its middle sections repeated or dropped, to suit these junctions."""
    d, order = channel.dimensions, len(angles_deg) - 1
    middle, new_middle = (d.order + 1) // 2, (order + 1) // 2
    sections = [i if i <= middle else middle - (i - middle) % 2 for i in range(new_middle + 1)]
    sections += sections[-2::-1]
    # Going outward through a junction is meeting it from the other side.
    flats = [
        (d.flats_in_mm[a], d.flats_out_mm[a]) if a < b else (d.flats_out_mm[b], d.flats_in_mm[b])
        for a, b in pairwise(sections)
    ]
    heights, lengths = (tuple(each[i] for i in sections) for each in (d.heights_mm, d.lengths_mm))
    flats_in, flats_out = zip(*flats, strict=True)
    return Channel.of(
        Dimensions(d.width_mm, heights, lengths, flats_in, flats_out, angles_deg),
        channel.cutter_radius_mm,
        channel.transformer_in,
        channel.transformer_out,
    )
