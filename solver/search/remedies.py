"""After a miss: what ideal lines say is in the way, and relaxed specs that were then met."""

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from itertools import islice

from threadpoolctl import threadpool_limits

from ..synthesis import Prototype, PrototypeChoices, Specification, stock_diameter_mm
from ..work import Progress
from .candidate import HousingRules
from .choices import Choices, best_ideal_lines
from .finishing import finish
from .ladder import Ladder
from .part import Part
from .settings import SETTINGS

_MOST_TRIED = 3


@dataclass(frozen=True)
class Obstacles:
    """The best ideal lines within the least gap that was tried, and with any gap at all.

    ``relaxed`` holds a finished part that meets the mask for each relaxed spec that had one.
    """

    gap_mm: float
    within_gap: Prototype
    with_any_gap: Prototype
    relaxed: tuple[Part, ...]


def find_obstacles(
    missed: Part,
    gap_mm: float,
    housing: HousingRules,
    executor: Executor | None,
    progress: Progress,
) -> Obstacles:
    """Each relaxed spec gets a short search for nominal dimensions, with no route."""
    spec, relaxed = missed.form.spec, []
    with threadpool_limits(1):
        for other in islice(_relaxed_specs(replace(spec, tolerance_mm=0.0), gap_mm), _MOST_TRIED):
            progress("Trying what would meet the mask")
            ladder = Ladder(Choices(other, other.machining(), routed=False), housing)
            parts = ladder.climb((SETTINGS.remedy_work, 0), executor, progress)
            part = finish(housing, parts[0]) if parts and parts[0].margin_db > -1 else None
            if part and part.meets_mask and not part.loss_excess:
                relaxed.append(part)
                break
        return Obstacles(
            gap_mm,
            best_ideal_lines(spec, gap_mm),
            best_ideal_lines(spec, gap_mm / 30),
            tuple(relaxed),
        )


def _relaxed_specs(spec: Specification, gap_mm: float) -> Iterator[Specification]:
    """The likeliest first: a free order, a free guide and prototype, then ever finer gaps."""
    free = replace(spec, prototype=PrototypeChoices(), turns=None, angles_deg=())
    if spec.order:
        yield replace(
            free, prototype=replace(spec.prototype, order=None, impedances=(), seed_orders=())
        )
    free = replace(
        free,
        input_height_mm=None,
        flat_mm=None,
        zeros_ghz=(),
        width_mm=None if spec.port else spec.width_mm,
    )
    in_reach = best_ideal_lines(free, gap_mm).margin_db > 0
    if free != spec and in_reach:
        yield free
    # A gap is worth trying where ideal lines of a moderate order come near the mask with it.
    base = spec if not spec.order else free
    for share in (0.7, 0.5, 0.35, 0.25, 0.15):
        gap = float(f"{share * gap_mm:.2g}")
        moderate = replace(base, prototype=replace(base.prototype, order=21))
        if best_ideal_lines(moderate, gap).margin_db > 0:
            radius = min(stock_diameter_mm(gap / 1.04) / 2, spec.machining().cutter_radius_mm)
            wall = min(spec.machining().min_wall_mm, spec.machining(2).min_wall_mm)
            yield replace(base, min_gap_mm=gap, cutter_radius_mm=radius, min_wall_mm=wall)
