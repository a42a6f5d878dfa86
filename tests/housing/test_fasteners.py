"""The holes for a clamping screw, against the rules that the manual states."""

import numpy as np

from meander_cad.housing.holes import DRILL_POINT
from meander_cad.housing.light.screws import screw_holes
from meander_cad.housing.light.sizes import RELIEF_MM
from meander_cad.standards.screws import all_screws

WALL_MM = 1.5


def test_a_screw_engages_one_and_a_half_diameters_and_a_blind_hole_keeps_its_wall():
    through = set()
    for screw in all_screws():
        for height_mm in np.arange(2, 6, 0.1) * screw.major_mm:
            clearance, tapped = screw_holes(0j, screw, height_mm, WALL_MM)
            below_mm = int(clearance.fastener.split("× ")[1].split()[0]) - height_mm
            assert below_mm - RELIEF_MM > 1.5 * screw.major_mm - 1e-5
            if not tapped.through:
                assert below_mm < tapped.thread_depth_mm < tapped.depth_mm
                assert tapped.depth_mm + DRILL_POINT * tapped.diameter_mm <= height_mm - WALL_MM
            through.add(tapped.through)
    assert through == {True, False}
