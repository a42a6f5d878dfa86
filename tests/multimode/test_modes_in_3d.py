"""Against NGSolve on the exported solids, with wall loss and every mode of both ports.

The tolerances are the solver's promise: 0.01 in |S| where the ports carry one mode, and 1 dB in
every transmission down to −70 dB. benchmarks/modes_3d.py writes the stored results.
"""

import pytest

import meander_cad
from tests.mixed_channels import (
    ALUMINIUM,
    IN_3D,
    TWO_RUNS,
    differences,
    in_3d,
    mode_response,
    solved_in_3d,
)


@pytest.mark.parametrize(
    "name", ["two_runs", "cut_off", pytest.param("tall", marks=pytest.mark.slow)]
)
def test_stored_results(name):
    channel, frequencies = IN_3D[name]
    found = mode_response(channel, frequencies, ALUMINIUM)
    sizes, decibels = differences(found, solved_in_3d(name))
    assert sizes[found.frequencies_ghz < found.modes[0][1].cutoff_ghz].max() < 0.01
    assert max(each.max() for each in decibels) < 1


def test_the_loss_of_a_run_near_its_cutoff():
    """At cut-off and just above, where the loss has no first-order formula."""
    channel, frequencies = IN_3D["cut_off"]
    ours, theirs = abs(mode_response(channel, frequencies, ALUMINIUM).s), solved_in_3d("cut_off")
    lost = [1 - (sizes[1:4, :, 0] ** 2).sum(axis=1) for sizes in (ours, theirs)]
    assert lost[0] == pytest.approx(lost[1], rel=0.1)


def test_a_small_step_in_width_near_cutoff():
    """A high-pass whose width steps by 3%. NGSolve's S is from `verify --order 5`, good to 5e-4."""
    spec = {
        "ports": {"waveguide": "WR42"},
        "machining": {
            "cutter_radius_mm": 0.231,
            "material": "brass",
            "plating": {"metal": "silver", "thickness_um": 5.0},
        },
        "dimensions": {
            "widths_mm": [10.668, 7.3821, 7.162, 7.3821, 10.668],
            "heights_mm": [4.318, 0.4854, 6.4008, 0.4854, 4.318],
            "lengths_mm": [6.3027, 1.4048, 2.1849, 1.4048, 6.3027],
            "flats_in_mm": [0.0] * 4,
            "flats_out_mm": [0.0] * 4,
            "turns": "0000",
        },
    }
    ours = meander_cad.simulate(spec, (21.004, 21.733), 2).s[0, :, 0]
    assert ours == pytest.approx([-0.1392 + 0.0594j, 0.4194 + 0.8800j], abs=0.005)


@pytest.mark.slow
def test_a_fresh_solve(tmp_path):
    pytest.importorskip("ngsolve")
    found = mode_response(TWO_RUNS, [19.0], ALUMINIUM)
    sizes, decibels = differences(found, in_3d(TWO_RUNS, [19.0], tmp_path))
    assert sizes.max() < 0.01
    assert len(decibels[0]) > 5
    assert decibels[0].max() < 1
