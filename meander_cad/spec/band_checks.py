"""Frequencies that contradict each other, the guide or the kind of filter."""

import re
from collections.abc import Iterator

from meander_cad.solver import errors, guide, multimode
from meander_cad.standards.waveguides import all_waveguides

from .faults import Fault, KeyPath, dotted, shown
from .limits import MAX_OVER_CUTOFF
from .model import Spec
from .turns import spelt_out


def band_faults(spec: Spec) -> Iterator[Fault]:
    yield from _cutoff(spec)
    yield from _stopbands(spec)
    yield from _mode_count(spec)
    yield from _prototype_bands(spec)
    yield from _zeros(spec)


def _frequencies(spec: Spec) -> dict[KeyPath, tuple[float, ...]]:
    stated: dict[KeyPath, tuple[float, ...]] = {}
    if spec.filter:
        stated["filter", "passband_ghz"] = spec.filter.passband_ghz
        for index, stopband in enumerate(spec.filter.stopbands):
            stated["filter", "stopbands", index, "band_ghz"] = stopband.band_ghz
    for key in ("band_ghz", "cutoff_ghz", "max_rejection_ghz"):
        if value := getattr(spec.prototype, key):
            stated["prototype", key] = value if isinstance(value, tuple) else (value,)
    if spec.guide.zeros_ghz:
        stated["guide", "zeros_ghz"] = spec.guide.zeros_ghz
    return stated


def _widths(spec: Spec) -> dict[str, float]:
    widths = {}
    if port := spec.waveguide():
        widths[port.name] = port.width_mm
    if spec.guide.width_mm:
        widths[f"guide.width_mm = {spec.guide.width_mm:g}"] = spec.guide.width_mm
    given = spec.dimensions.each_width_mm if spec.dimensions else ()
    ends = spec.transformers.input, spec.transformers.output
    if len(set(given)) > 1:  # a run may be below cut-off by design, so only the ports count
        for end, steps in zip((0, -1), ends, strict=True):
            width = steps[-1].width_mm if steps else given[end]
            widths[f"port {1 - end}'s width of {width:g} mm"] = width
        return widths
    if given:
        widths[f"dimensions.width_mm = {given[0]:g}"] = given[0]
    for section in ends[0] + ends[1]:
        widths[f"the transformer's width_mm = {section.width_mm:g}"] = section.width_mm
    return widths


def _cutoff(spec: Spec) -> Iterator[Fault]:
    if not (widths := _widths(spec)):
        return
    narrowest, widest = min(widths, key=widths.__getitem__), max(widths, key=widths.__getitem__)
    highest, lowest = guide.cutoff_ghz(widths[narrowest]), guide.cutoff_ghz(widths[widest])
    for path, values in _frequencies(spec).items():
        low, high = min(values), max(values)
        if low <= highest and "stopbands" not in path:
            suited = [w.name for w in all_waveguides() if w.band_ghz[0] <= low < w.band_ghz[1]]
            example = f", such as {suited[-1]}" if suited else ""
            yield Fault(
                path,
                f"{dotted(path)} reaches down to {low:g} GHz, but {narrowest} is below cut-off up "
                f"to {highest:.5g} GHz. Raise the frequency, or use a guide wider than "
                f"{guide.LIGHT_MM_GHZ / (2 * low):.4g} mm{example}.",
            )
        elif high > MAX_OVER_CUTOFF * lowest:
            yield Fault(
                path,
                f"{dotted(path)} reaches {high:g} GHz, over {MAX_OVER_CUTOFF} times the cut-off of "
                f'{widest}, {lowest:.5g} GHz. If it is in megahertz, write "{high:g} MHz"; '
                "otherwise use a smaller guide.",
            )


def _stopbands(spec: Spec) -> Iterator[Fault]:
    if spec.filter is None:
        return
    low, high = passband = spec.filter.passband_ghz
    for index, stopband in enumerate(spec.filter.stopbands):
        path, band = ("filter", "stopbands", index, "band_ghz"), stopband.band_ghz
        start = f"The stop-band {shown(band)} GHz"
        if band[0] <= high and band[1] >= low:
            how = "touches" if band[0] == high or band[1] == low else "overlaps"
            yield Fault(
                path,
                f"{start} {how} the pass-band {shown(passband)} GHz. Move {dotted(path)} or "
                "passband_ghz to leave a gap between them.",
            )
        elif band[1] < low and spec.filter.kind == "lowpass":
            yield Fault(
                path,
                f"{start} lies below the pass-band, where a low-pass filter rejects nothing. "
                f'Write kind = "bandpass", or remove {dotted(path[:3])}.',
            )
        elif band[0] > high and spec.filter.kind == "highpass":
            yield Fault(
                path,
                f"{start} lies above the pass-band, where a high-pass filter rejects nothing. "
                f'Write kind = "bandpass", or remove {dotted(path[:3])}.',
            )


def _mode_count(spec: Spec) -> Iterator[Fault]:
    """The bands in which every mode must be solved for, against the most that can be."""
    if spec.filter is None:
        return
    port, table, sizes = spec.waveguide(), spec.dimensions, set[tuple[float, float]]()
    if port:
        sizes.add((port.width_mm, port.height_mm))
    elif width := spec.guide.width_mm:
        sizes.add((width, spec.guide.input_height_mm or width / 2))
    if table:
        sizes |= set(zip(table.each_width_mm, table.heights_mm, strict=False))
    sizes |= {(s.width_mm, s.height_mm) for s in spec.transformers.input + spec.transformers.output}
    every = [s.modes == "all" for s in spec.filter.stopbands]
    mixed = spec.filter.kind == "highpass" or (table and len(set(table.each_width_mm)) > 1)
    if not (mixed or any(every)):
        return
    for path, values in _frequencies(spec).items():
        try:
            for size in sorted(sizes, reverse=True) if path[0] == "filter" else ():
                multimode.check_guide_modes(*size, max(values), dotted(path))
        except errors.InputError as error:
            yield Fault(path, str(error))


def _prototype_bands(spec: Spec) -> Iterator[Fault]:
    if spec.filter is None:
        return
    prototype = spec.prototype
    keys = {"lowpass": ["cutoff_ghz", "max_rejection_ghz"], "bandpass": ["band_ghz"]}
    own = keys.pop(spec.filter.kind, [])
    for other_kind, other_keys in keys.items():
        for key in other_keys:
            if getattr(prototype, key) is not None:
                yield Fault(
                    ("prototype", key),
                    f"prototype.{key} is for a {other_kind} filter, but kind is "
                    f"{spec.filter.kind}. "
                    + (f"Remove it, or give {' and '.join(own)}." if own else "Remove it."),
                )
    top = max(prototype.cutoff_ghz or 0, spec.filter.passband_ghz[1])
    if spec.filter.kind == "lowpass" and (prototype.max_rejection_ghz or 2 * top) <= top:
        yield Fault(
            ("prototype", "max_rejection_ghz"),
            f"prototype.max_rejection_ghz is {prototype.max_rejection_ghz:g}, but must be above "
            f"the pass-band and cutoff_ghz, which reach {top:g} GHz. Raise it.",
        )


def _zeros(spec: Spec) -> Iterator[Fault]:
    path, zeros = ("guide", "zeros_ghz"), spec.guide.zeros_ghz
    if not zeros or spec.filter is None:
        return
    if spec.filter.kind == "bandpass":
        yield Fault(
            path,
            "guide.zeros_ghz is for a low-pass filter: a band-pass one's bends are too far apart "
            "to make transmission zeros. Remove it.",
        )
        return
    if spec.filter.kind == "highpass":
        yield Fault(
            path, "guide.zeros_ghz is for a low-pass filter, but kind is highpass. Remove it."
        )
        return
    if min(zeros) <= (top := spec.filter.passband_ghz[1]):
        yield Fault(
            path,
            f"guide.zeros_ghz has {min(zeros):g} GHz, but a zero must lie above the pass-band, "
            f"which ends at {top:g} GHz. Raise it or remove it.",
        )
    order = spec.fixed_order()
    if order is None and spec.layout.turns != "inline":
        return
    # An open route may put like bends side by side throughout.
    turns = spelt_out(spec.layout.turns or "+" * ((order or 0) + 1), order or 0)
    if len(zeros) > (pairs := len(re.findall(r"\+\+|--", turns))):
        yield Fault(
            path,
            f"guide.zeros_ghz asks for {len(zeros)} zeros, but each needs its own pair of like "
            f"bends (++ or --), and this order and layout have {pairs}. Ask for fewer, raise the "
            "order or change layout.turns.",
        )
