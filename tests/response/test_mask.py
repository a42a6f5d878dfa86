"""The mask's margins, on responses whose decibels are exact."""

import numpy as np
import pytest
from meander_cad.solver.requirement import Requirement, Stopband


@pytest.mark.parametrize("worse_port", [0, 1])
def test_each_limit_is_judged_at_its_worst_sample_and_port(worse_port):
    wanted = Requirement("lowpass", (10, 11), 25, (Stopband((14, 15), 30),), insertion_loss_db=1)
    ghz = np.array([10, 11, 12, 14, 15.0])
    s = np.full((5, 2, 2), 0.01 + 0j)
    s[:, 1, 0] = 10 ** (-np.array([0.25, 0.1, 9, 60, 40]) / 20)
    s[:, worse_port, worse_port] = 0.01, 0.1, 1, 1, 1
    found = [(m.at_ghz, m.achieved_db, m.margin_db) for m in wanted.margins(ghz, s)]
    np.testing.assert_allclose(found, [(11, 20, -5), (15, 40, 10), (10, 0.25, 0.75)])
