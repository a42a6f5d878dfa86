"""What the search takes for feasible, how it ranks parts, and which orders it tries."""

from dataclasses import replace
from itertools import pairwise

import pytest
from meander_cad.solver.field import Accuracy
from meander_cad.solver.search import Candidate, Part, synthesise_part
from meander_cad.solver.search.choices import Choices
from meander_cad.solver.search.finishing import finish
from meander_cad.solver.search.formulation import Formulation
from meander_cad.solver.search.part import NO_ERRORS, NO_YIELD
from meander_cad.solver.search.trial import is_feasible, site_for

from meander_cad.designing.housing import SpecHousing
from meander_cad.designing.specification import specification_for
from meander_cad.solver import geometry, requirement, synthesis
from meander_cad.spec import parse_spec
from tests.designing.whole import example
from tests.references import reference_channel

CHANNEL = reference_channel("table4_lowpass_milled")
SPEC = synthesis.Specification(
    requirement.Requirement("lowpass", (10.7, 11.7), 20.0), width_mm=19.05
)


def formulation(min_gap_mm=1.0, min_wall_mm=0.1, spec=SPEC, off_axis=False):
    limits = synthesis.MachiningLimits(CHANNEL.cutter_radius_mm, min_gap_mm, min_wall_mm)
    candidate = Candidate(limits, None, CHANNEL.angles_deg, None, off_axis=off_axis)
    return Formulation(spec, candidate, None)


def test_a_part_is_feasible_only_within_the_least_gap_and_wall():
    """Table IV's thinnest wall is 0.608 mm."""
    gap_mm = geometry.least_gap_mm(CHANNEL)
    assert is_feasible(formulation(gap_mm, 0.6), CHANNEL, Accuracy.DRAFT)
    assert not is_feasible(formulation(gap_mm + 0.01, 0.6), CHANNEL, Accuracy.DRAFT)
    assert not is_feasible(formulation(gap_mm, 0.62), CHANNEL, Accuracy.DRAFT)


@pytest.mark.parametrize("limit", ["min_gap_mm", "min_wall_mm"])
def test_a_trial_that_breaks_a_machining_limit_is_finished_within_it(limit):
    spec = parse_spec(example("ku_band"))
    wanted, housing = specification_for(spec), SpecHousing(spec)
    channel, candidate = synthesise_part(wanted)
    kept = replace(candidate.limits, min_gap_mm=geometry.least_gap_mm(channel))
    raised = replace(kept, **{limit: getattr(kept, limit) + 0.1})
    form = Formulation(wanted, replace(candidate, limits=raised), site_for(housing, channel))
    assert not is_feasible(form, channel, Accuracy.DRAFT)
    trial = Part(form, channel, -50.0, False, 0.0, 0.0, NO_YIELD, True, 30.0, 0.0, True)
    part = finish(housing, trial)
    assert part.feasible
    assert geometry.least_gap_mm(part.channel) >= raised.min_gap_mm
    assert not geometry.thin_walls(part.channel, raised.min_wall_mm)


def test_every_miss_ranks_after_every_warning_and_every_warning_after_any_size():
    good = Part(formulation(), CHANNEL, 2.0, True, 0.0, 0.0, NO_ERRORS, True, 30.0, 0.0, True)
    large = replace(good, size=3000.0)
    warned = [
        replace(good, clear=False),
        replace(good, margin_db=0.5),
        replace(good, forecast=NO_YIELD),
        replace(good, form=formulation(off_axis=True)),
    ]
    missed = [
        replace(good, form=formulation(spec=replace(SPEC, target_yield=0.9)), forecast=NO_YIELD),
        replace(good, power_excess=0.01),
        replace(good, loss_excess=0.02),
        replace(good, strain_mm=0.01),
        replace(good, layout_misses=("Port 2 is out of place.",)),
        replace(good, margin_db=-0.01),
        replace(good, feasible=False),
    ]
    assert all(a.rank < b.rank for a, b in pairwise([good, large, *warned, *missed]))
    assert large.does_all and not any(part.does_all or part.rank.misses for part in warned)
    assert all(part.rank.misses for part in missed)


@pytest.mark.parametrize("order", range(3, 12))
def test_the_natural_orders_of_a_low_pass_are_those_in_line(order):
    """Evidence: where a compact meander of equal sections ends."""
    natural = Choices(SPEC, SPEC.machining(), routed=False).natural(order)
    angles = geometry.right_angles(geometry.compact_turns(natural))
    sizes, flats = (2.0,) * (natural + 2), (0.5,) * (natural + 1)
    meander = geometry.Channel.of(geometry.Dimensions(19.05, sizes, sizes, flats, flats, angles))
    assert order <= natural < order + 4
    assert geometry.ports(meander)[1].centre_mm[1] == pytest.approx(0, abs=1e-9)
