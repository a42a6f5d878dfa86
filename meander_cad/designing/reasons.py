"""What the designer chose for each key that the spec left open, and why."""

from meander_cad.solver import geometry, guide, search, synthesis
from meander_cad.spec import Spec
from meander_cad.verdict.choices import Choice

from . import routes

_SMALLEST = {"length": "shortest part", "body": "shortest body", "loss": "part of least loss"}


def assumptions(given: Spec, specification: synthesis.Specification) -> list[Choice]:
    """The margin, the tolerance and the yield, where the spec leaves them out."""
    found = []
    if given.filter and given.filter.margin_db is None:
        why = "Aimed for beyond each limit; filter.margin_db sets it."
        found.append(Choice("margin_db", f"{specification.margin_db:g}", why))
    if given.machining.tolerance_mm is None:
        why = "Assumed, as usual for this guide; machining.tolerance_mm sets it, and 0 is nominal."
        found.append(Choice("tolerance_mm", f"{specification.tolerance_mm:g}", why))
    if specification.tolerance_mm and specification.target_yield is None:
        why = "Assumed, so falling short is only a warning; machining.target_yield sets it."
        found.append(Choice("target_yield", f"{specification.wanted_yield:g}", why))
    return found


def search_choices(outcome: search.Outcome) -> list[Choice]:
    """The choices of the search."""
    part, spec = outcome.part, outcome.part.form.spec
    d, found = part.channel.dimensions, []
    if outcome.routed:
        found.append(Choice("turns", d.turns, routes.describe_route(part.channel, outcome.routed)))
    if not part.channel.filter_has_one_width:
        limits = part.form.candidate.limits
        return [*found, _widths(part), *_milling(spec, limits, outcome.with_usual_limits)]
    if not (outcome.routed or spec.order):
        best = "comes nearest to all that is asked"
        best = f"gives the {_SMALLEST[spec.minimise]} that does all" if part.does_all else best
        found.append(Choice("order", f"{d.order}", f"Of the orders tried, it {best}."))
    if not spec.width_mm:
        found.append(Choice("width_mm", f"{d.width_mm:g}", _why_this_width(spec, d.width_mm)))
    if not spec.input_height_mm:
        found.append(
            Choice("input_height_mm", f"{d.heights_mm[0]:g}", "Tuned with the other dimensions.")
        )
    found += _prototype(spec, part.form.candidate, "The start of the tuning.")
    if spec.requirement.kind == "lowpass" and not spec.zeros_ghz and any(d.angles_deg):
        why = "The pairs of like bends put their zeros where the mask gains most."
        found.append(Choice("zeros_ghz", "free", why))
    found += _milling(spec, part.form.candidate.limits, outcome.with_usual_limits)
    return found + _transformers(
        part.channel, "Tuned with the filter; of the ends tried, the best."
    )


def synthesis_choices(
    spec: synthesis.Specification, candidate: search.Candidate, channel: geometry.Channel
) -> list[Choice]:
    """The choices of the paper's synthesis alone."""
    d, found = channel.dimensions, []
    if not channel.filter_has_one_width:
        why = "A run below cut-off, between quarter-wave sections."
        return [Choice("widths_mm", _listed(channel), why), *_milling(spec, candidate.limits, None)]
    if not spec.order:
        why = "The lowest with ports in line at which ideal lines have the margin, if any has."
        found.append(Choice("order", f"{d.order}", why))
    if not spec.width_mm:
        found.append(Choice("width_mm", f"{d.width_mm:g}", "That of the prototype."))
    if not spec.input_height_mm:
        why = "It puts the prototype's heights between the least gap and the greatest height."
        found.append(Choice("input_height_mm", f"{d.heights_mm[0]:g}", why))
    found += _prototype(spec, candidate, "The prototype that the bends follow.")
    found += _milling(spec, candidate.limits, None)
    return found + _transformers(channel, "Designed apart from the filter.")


def _widths(part: search.Part) -> Choice:
    channel, mask = part.channel, part.form.spec.requirement
    cutoff, whys = guide.cutoff_ghz(min(channel.widths_mm)), []
    if part.form.candidate.each_run:
        whys.append("Each run stops the higher modes that the others let by.")
    if any(band.band_ghz[0] < cutoff for band in mask.stopbands):
        whys.append(f"The narrowest run is cut off below {cutoff:.4g} GHz.")
    why = " ".join(whys) or "Narrow sections raise the impedance, which eases the heights."
    return Choice("widths_mm", _listed(channel), why)


def _listed(channel: geometry.Channel) -> str:
    return ", ".join(f"{width:g}" for width in sorted(set(channel.widths_mm), reverse=True))


def _why_this_width(spec: synthesis.Specification, width_mm: float) -> str:
    if width_mm == spec.widest_mm:
        return "The port's own, which needs no steps in width."
    if spec.cover_width_mm:
        return "Narrower than the port, so that every mode is either rejected or cut off."
    mode, cut_off_mm = search.cut_off_width(spec) or (0, 0.0)
    if width_mm <= cut_off_mm + 1e-4:
        return f"Narrower than the port, so that TE{mode}0 is cut off in the stop-band."
    return "Narrower than the port; of the widths tried, it gives the best part."


def _prototype(
    spec: synthesis.Specification, candidate: search.Candidate, why: str
) -> list[Choice]:
    given, found = spec.prototype, []
    if not (given.family or given.impedances):
        found.append(Choice("family", "chebyshev", why))
    if spec.requirement.kind == "lowpass" and not given.max_rejection_ghz:
        deepest = candidate.prototype.mapping.quarter_wave_ghz
        found.append(Choice("max_rejection_ghz", f"{deepest:.4g}", "The prototype's f0."))
    return found


def _milling(
    spec: synthesis.Specification, limits: synthesis.MachiningLimits, usual: search.Part | None
) -> list[Choice]:
    """The machining limits that were chosen, where the spec leaves them open.

    ``usual`` is the best that the usual cutter and wall gave, if finer ones were taken.
    """
    found, ordinary = [], spec.machining()
    for key in ("cutter_radius_mm", "min_gap_mm", "min_wall_mm"):
        value, usually = getattr(limits, key), getattr(ordinary, key)
        why = (
            "Room for the cutter." if key == "min_gap_mm" else "Ordinary for this depth of pocket."
        )
        if value < usually:
            tried = "no part could be cut"
            if usual and usual.margin_db < 0:
                tried = f"the best part found missed the mask by {-usual.margin_db:.1f} dB"
            why = f"Finer than the usual {usually:g} mm, with which {tried}."
        if getattr(spec, key) is None:
            found.append(Choice(key, f"{value:g}", why))
    return found


def _transformers(channel: geometry.Channel, why: str) -> list[Choice]:
    steps = max(len(channel.transformer_in), len(channel.transformer_out))
    return [Choice("transformers", f"{steps - 1} inner section(s)", why)] if steps else []
