"""Design one seed's spec, export it, and check the files without our own field solver."""

import tempfile
import time
import traceback
from dataclasses import dataclass, field
from pathlib import Path

import cadquery
import numpy as np

import meander_cad
from benchmarks.peer import fast_response
from meander_cad.api.part import result_of
from meander_cad.checks.verify import verify_folder
from meander_cad.checks.verify.sampling import off_spike
from meander_cad.solver import geometry, guide, requirement

from .specs import random_spec

SOLIDS = ("air", "half_top", "half_bottom")
POINTS = 201
MOST_AT_ORDER_5 = 12_000  # tetrahedra; more would need some 10 GB


@dataclass
class Outcome:
    """What became of one spec: its ``verdict`` is met, missed, refused or crashed.

    ``faults`` lists all that the checks found wrong. ``margin_db`` is NGSolve's worst margin, and
    ``difference`` its largest difference from our response in complex S.
    """

    seed: int
    verdict: str = "crashed"
    said: str = ""
    order: int = 0
    valid_solids: bool = False
    in_3d: bool = False
    margin_db: float | None = None
    difference: float | None = None
    faults: list[str] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)


def check(seed: int) -> Outcome:
    outcome, started = Outcome(seed), time.process_time()

    def lap(name: str) -> None:
        spent = time.process_time() - started - sum(outcome.seconds.values())
        outcome.seconds[name] = round(spent, 1)

    try:
        try:
            design = meander_cad.design(random_spec(seed))
        except meander_cad.InputError as error:
            outcome.verdict, outcome.said = "refused", str(error)
            return outcome
        outcome.verdict, outcome.order = "met" if design.meets_spec else "missed", design.order
        outcome.said = " ".join(design.misses)
        lap("design")
        with tempfile.TemporaryDirectory() as scratch:
            design.write(folder := Path(scratch, "part"), ("touchstone", "step"))
            outcome.faults += [f"{name}.step is not valid" for name in _invalid_solids(folder)]
            outcome.valid_solids = not outcome.faults
            lap("export")
            if design.meets_spec:
                _solve_again(design, folder, outcome)
                lap("NGSolve")
    except Exception:
        outcome.faults.append(traceback.format_exc())
    return outcome


def _invalid_solids(folder: Path) -> list[str]:
    """The STEP files that do not read back as one valid solid."""
    read = {name: cadquery.importers.importStep(str(folder / f"{name}.step")) for name in SOLIDS}
    return [
        name
        for name, shape in read.items()
        if shape.solids().size() != 1 or not shape.solids().val().isValid()
    ]


def _solve_again(design: meander_cad.Design, folder: Path, outcome: Outcome) -> None:
    """Hold NGSolve's own S-parameters against the mask, with no allowance for its error."""
    wanted, outline = design.spec.requirement(), result_of(design).outline
    assert wanted is not None
    outcome.in_3d = len(outline.pockets) > 1
    if outcome.in_3d:
        outcome.margin_db, outcome.difference = _in_3d(design, wanted, folder, outcome.faults)
    else:
        outcome.margin_db, outcome.difference = _in_2d(design, wanted, outline)
    if outcome.margin_db < 0:
        outcome.faults.append(f"NGSolve misses the mask by {-outcome.margin_db:.3f} dB")


def _in_2d(
    design: meander_cad.Design, wanted: requirement.Requirement, outline: geometry.Outline
) -> tuple[float, float]:
    """The worst margin and difference in dense lossless sweeps of an outline of one width.

    A coarse model is tried first, and finer ones while the two solvers differ.
    """
    margins, differences = [], []
    for limit in wanted.limits:
        ours = meander_cad.simulate(design.spec, limit.band_ghz, POINTS, lossless=True)
        for order, points in ((6, 2), (7, 4), (8, 6)):
            s = fast_response(
                outline, ours.f / 1e9, order=order, grading=4, points=points, moments=10
            )
            if abs(s - ours.s).max() < 5e-4:
                break
        margins.append(limit.margin_db(limit.values_db(s)).min())
        differences.append(abs(s - ours.s).max())
    return float(min(margins)), float(max(differences))


def _in_3d(
    design: meander_cad.Design, wanted: requirement.Requirement, folder: Path, faults: list[str]
) -> tuple[float, float]:
    """The same from air.step, with loss, where the pass-band and the stop-bands are tightest.

    A coarse mesh is tried first, and finer ones while that finds fault.
    """
    rising = sorted(result_of(design).margins, key=lambda margin: margin.margin_db)
    # No wave enters below the ports' cut-off.
    cutoff_ghz = guide.cutoff_ghz(result_of(design).outline.ports[0].width_mm)
    tightest = {
        margin.limit.quantity == "rejection": margin.at_ghz
        for margin in reversed(rising)
        if margin.at_ghz > cutoff_ghz
    }
    sweep = result_of(design).sweep
    nearest = [int(abs(sweep.frequencies_ghz - each).argmin()) for each in tightest.values()]
    chosen = sweep.frequencies_ghz[[off_spike(sweep.frequencies_ghz, sweep.s, i) for i in nearest]]
    for order in (3, 4, 5):
        found = verify_folder(folder, frequencies_ghz=chosen, order=order)
        frequencies = np.array([row.frequency_ghz for row in found.rows])
        s = np.array([row.s_3d for row in found.rows])
        margins = [margin.margin_db for margin in wanted.margins(frequencies, s)]
        margins += [
            float(requirement.loss_db(row.s_3d.max())) - limit.required_db
            for row in found.mode_rows
            for limit in wanted.limits
            if limit.modes == "all" and limit.band_ghz[0] <= row.frequency_ghz <= limit.band_ghz[1]
        ]
        if (found.agrees and min(margins) > 0) or (order == 4 and found.elements > MOST_AT_ORDER_5):
            break
    if not found.agrees:
        faults.append(found.table())
    return min(margins), found.difference
