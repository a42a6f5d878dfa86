"""After a miss: what is in the way, and only those remedies that the program has established."""

from concurrent.futures import Executor
from math import ceil, floor, isfinite

from meander_cad.solver import search, synthesis, work

_KEYS = {
    "prototype": "[prototype]",
    "turns": "layout.turns",
    "angles_deg": "layout.angles_deg",
    "width_mm": "guide.width_mm",
    "input_height_mm": "guide.input_height_mm",
    "flat_mm": "guide.flat_mm",
    "zeros_ghz": "guide.zeros_ghz",
}


def causes_and_remedies(
    outcome: search.Outcome,
    housing: search.HousingRules,
    executor: Executor | None,
    progress: work.Progress,
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The causes of any miss of the mask or the yield, and the remedies."""
    part, spec = outcome.part, outcome.part.form.spec
    near = part.margin_db > -search.SETTINGS.near_db
    remedies = _lesser_limits(part) if near else []
    if part.meets_mask and part.power_excess:
        cause = "None of the parts tried met the mask with gaps open far enough for the power."
        return (cause,), (*remedies, *_for_yield(outcome))
    if part.meets_mask:
        return (), (*remedies, *_for_yield(outcome))
    if outcome.unrouted and outcome.unrouted.meets_mask:
        return ("Without [layout], the mask was met.",), (*remedies, "remove or relax [layout]")
    start = "No filter was found that comes near the requirement; the files hold the best attempt."
    every = any(band.modes == "all" for band in spec.judged_by.stopbands)
    if every or not part.channel.filter_has_one_width:
        # Ideal lines of one width say nothing of these.
        return (*[start] * (not near), *_open_window(spec)), tuple(remedies)
    found = search.find_obstacles(part, outcome.least_gap_mm, housing, executor, progress)
    remedies = [*(_relaxation(spec, other) for other in found.relaxed), *remedies]
    if near:
        return (), tuple(remedies)
    return (f"{start} {_binding_limit(spec, found)}",), tuple(remedies)


def _open_window(spec: synthesis.Specification) -> list[str]:
    """Where a higher mode passes whatever the heights are, at every width that is left free."""
    if (ghz := synthesis.open_window_ghz(spec)) is None:
        return []
    widths = (
        "no choice of up to three widths that carry the pass-band"
        if spec.may_vary_width and not spec.width_mm
        else "the spec's [guide], [prototype] or turns keep the filter to one width, and none"
    )
    return [
        f"Each higher mode has a window just above its cut-off: {widths} closes them all. At "
        f"{spec.widest_mm:g} mm the first in a stop-band is at {ghz:.4g} GHz."
    ]


def _lesser_limits(part: search.Part) -> list[str]:
    """The limits that this very part meets, in place of those that it narrowly misses."""
    asks = []
    for margin in (each for each in part.margins if each.margin_db < 0):
        limit, achieved = margin.limit, margin.achieved_db
        if limit.quantity == "insertion_loss":
            asks.append(f"insertion_loss_db of {ceil(100 * achieved) / 100:g}")
        elif achieved < limit.required_db / 2:
            return []
        else:
            band = " at {:g} to {:g} GHz".format(*limit.band_ghz) * (limit.quantity == "rejection")
            asks.append(f"{limit.quantity}_db of {floor(10 * achieved) / 10:g}{band}")
    return [f"ask for {' and '.join(asks)}, which this part gives"] if asks else []


def _for_yield(outcome: search.Outcome) -> list[str]:
    spec, share = outcome.part.form.spec, outcome.study.share
    overrun = outcome.part.forecast.overrun
    if spec.target_yield is None or share >= spec.target_yield or not isfinite(overrun):
        return []
    remedies = [f"lower target_yield to {floor(100 * share) / 100:g}"] if share >= 0.5 else []
    if overrun > 1:
        tolerance = spec.tolerance_mm / overrun
        remedies.append(
            f"hold a tolerance_mm of {tolerance:.2g}, where the forecast reaches the target"
        )
    return remedies


def _relaxation(spec: synthesis.Specification, part: search.Part) -> str:
    """How the spec of a part that met the mask differs from the user's."""
    other, changes = part.form.spec, []
    if freed := [key for name, key in _KEYS.items() if getattr(spec, name) != getattr(other, name)]:
        freed = ["prototype.order"] if _only_the_order(spec, other, freed) else freed
        changes.append(f"leave out {' and '.join(freed)}")
    limits = [
        key for key in ("min_gap_mm", "cutter_radius_mm", "min_wall_mm") if getattr(other, key)
    ]
    if any(getattr(spec, key) != getattr(other, key) for key in limits):
        changes.append("set " + ", ".join(f"{key} = {getattr(other, key):g}" for key in limits))
    return (
        f"{', and '.join(changes)}: order {part.order} then met the mask at nominal dimensions, "
        f"in {part.length_mm:.1f} mm with ports in line"
    )


def _only_the_order(
    spec: synthesis.Specification, other: synthesis.Specification, freed: list[str]
) -> bool:
    given, left = vars(spec.prototype), vars(other.prototype)
    return freed == ["[prototype]"] and {**given, "order": None} == left


def _binding_limit(spec: synthesis.Specification, found: search.Obstacles) -> str:
    """A sentence on which limit prevents the mask from being met, judged by ideal lines.

    Ideal lines are the most that stepped heights can do without transmission zeros.
    """
    within, unbounded = found.within_gap, found.with_any_gap
    order = f"order {spec.order}" if spec.order else f"order {search.SETTINGS.highest_order}"
    if unbounded.margin_db < 0:
        binds = "The order binds" if spec.order else "The stop-bands' edges bind"
        return (
            f"{binds}: ideal lines of {order} miss the rejection by {-unbounded.margin_db:.1f} dB, "
            "however narrow their gaps."
        )
    heights = (
        f"no gap is under {found.gap_mm:g} mm, and no section over {within.max_height_mm:.3g} mm, "
        f"where a second mode would come in below {spec.requirement.span_ghz[1]:g} GHz"
    )
    if within.margin_db < 0:
        return (
            f"The range of heights binds: {heights}. Within that range, ideal lines of {order} "
            f"miss the rejection by {-within.margin_db:.1f} dB."
        )
    return (
        f"Ideal lines of {order} would meet it, but none of the parts tried with real junctions "
        f"did, where {heights}."
    )
