"""A small part with steps in height and width: as designed, and altered on purpose."""

import json
import sys
from dataclasses import replace

import numpy as np
import pytest

from meander_cad.checks.verify import FrequencyRow, SolverComparison, verify_folder
from meander_cad.checks.verify.feeds import BodyWithFeeds
from meander_cad.checks.verify.sampling import key_samples
from meander_cad.checks.verify.summary import read_summary
from meander_cad.solver import errors, geometry, guide, requirement, transformer

START = geometry.Section(4.65, 1.4, 3.0)
SECTIONS = (geometry.Section(4.65, 2.0, 2.5), geometry.Section(5.69, 2.845, 2.0))
SWEEP = np.linspace(36, 44, 5)
WALLS = guide.Walls(3.5e7, 0.3)


@pytest.fixture
def outline(straight_run):
    return straight_run(START, SECTIONS, 0.2)


@pytest.fixture
def folder(outline, write_claims):
    s = transformer.transformer_response(START, (START, *SECTIONS), 0.2, SWEEP, walls=WALLS)
    return write_claims(outline.ports, SWEEP, s, conductivity_s_per_m=3.5e7, roughness_um=0.3)


@pytest.mark.slow
def test_the_part_as_designed_agrees(folder, outline, write_air):
    """Both solvers are good to about 1e-3, and the mesh's estimate must be of that size too."""
    write_air(outline)
    said = []
    result = verify_folder(folder, progress=said.append)
    assert result.agrees, result.table()
    assert result.difference < 2e-3
    assert 1e-5 < result.mesh_error < 3e-3
    assert "Solving 44 GHz at order 4" in said


@pytest.mark.slow
def test_a_section_forty_micrometres_too_high_fails(folder, straight_run, write_air):
    write_air(straight_run(START, (replace(SECTIONS[0], height_mm=2.04), SECTIONS[1]), 0.2))
    result = verify_folder(folder, frequencies_ghz=[40])
    assert not result.agrees
    assert not result.faults
    assert "DIFFERS" in result.table()


@pytest.mark.slow
@pytest.mark.parametrize("lopsided", [False, True])
def test_a_dent_fails(folder, outline, write_air, lopsided):
    """A ball is no stack of prisms, so this also takes the mesher's other path."""
    import cadquery as cq

    ball = cq.Workplane(origin=(1.5, 0.9, 0.8 * lopsided)).sphere(0.6).val()
    write_air(outline, lambda solid: solid.cut(ball))
    result = verify_folder(folder, frequencies_ghz=[40], order=3)
    assert not result.agrees
    assert result.difference > 0.02
    assert ("not symmetric" in result.table()) == lopsided


@pytest.mark.slow
@pytest.mark.parametrize("change", [{"length_mm": 2.01}, {"height_mm": 2.855}, {"width_mm": 5.68}])
def test_a_port_that_is_not_as_stated_fails(folder, straight_run, write_air, change):
    write_air(straight_run(START, (SECTIONS[0], replace(SECTIONS[1], **change)), 0.2))
    result = verify_folder(folder)
    assert not result.agrees
    assert "face for port 2" in result.table()


@pytest.mark.slow
def test_an_unreadable_step_is_bad_input(folder):
    (folder / "air.step").write_text("not a solid", encoding="utf-8")
    with pytest.raises(errors.InputError, match="STEP"):
        verify_folder(folder)


@pytest.mark.slow
def test_an_edge_too_short_to_mesh_is_refused(folder, outline, write_air):
    import cadquery as cq

    write_air(
        outline,
        lambda solid: solid.cut(cq.Workplane(origin=(1.5, 1.2 - 2e-5, 0)).box(1, 1, 9).val()),
    )
    with pytest.raises(errors.InputError, match=r"2\.0e-05 mm long"):
        verify_folder(folder)


def test_a_port_without_a_lead_is_known_by_its_number(folder):
    file = folder / "summary.json"
    summary = json.loads(file.read_text(encoding="utf-8"))
    summary["ports"][0]["lead_mm"], summary["ports"][1]["lead_mm"] = 3.0, 0.0
    file.write_text(json.dumps(summary), encoding="utf-8")
    assert read_summary(file).without_lead == [2]


def test_a_guide_that_is_all_feed_is_a_through_once_the_feeds_are_taken_off(straight_run):
    """Closed form: 3 mm of plain guide transmits exp(−3jβ)."""
    ports = straight_run(START, (START,), 0.0).ports
    through = np.array([[0, 1], [1, 0]])
    s = np.exp(-3j * guide.phase_constant(SWEEP, START.width_mm))[:, None, None] * through
    assert (
        abs(BodyWithFeeds(None, ports, (1.0, 2.0)).at_faces(s, SWEEP, None) - through).max() < 1e-12
    )


def test_bad_input_is_named(folder, monkeypatch):
    with pytest.raises(errors.InputError, match=r"no air\.step"):
        verify_folder(folder)
    (folder / "air.step").touch()
    with pytest.raises(errors.InputError, match="from 36 to 44 GHz"):
        verify_folder(folder, frequencies_ghz=[50])
    with pytest.raises(errors.InputError, match="order is 1"):
        verify_folder(folder, order=1)
    monkeypatch.setitem(sys.modules, "ngsolve", None)
    with pytest.raises(errors.InputError, match=r"meander-cad\[verify\]"):
        verify_folder(folder)
    (folder / "summary.json").write_text('{"ports": []}', encoding="utf-8")
    with pytest.raises(errors.InputError, match="damaged"):
        verify_folder(folder)


@pytest.mark.parametrize(
    ("ours", "theirs", "mesh_error", "agrees"),
    [
        (3e-4, 3.05e-4, 0, True),
        (3e-4, 3.6e-4, 0, False),  # 1.6 dB less rejection, though S differs by next to nothing
        (1e-6, 5e-6, 0, True),  # beside a null
        (0.9, 0.91, 0, False),
        (0.9, 0.9, 0.05, False),  # too coarse to tell
    ],
)
def test_the_verdict(ours, theirs, mesh_error, agrees):
    matrices = (np.array([[0.1, s21], [s21, 0.1]]) for s21 in (ours, theirs))
    result = SolverComparison((FrequencyRow(12.0, "", *matrices, np.full((2, 2), mesh_error)),))
    assert result.agrees == agrees
    assert ("NOT" in result.table()) != agrees


def test_the_key_frequencies():
    """A Butterworth low-pass of order 8 with its corner at 12 GHz, which is 20 dB down at 16."""
    f = np.linspace(8, 24, 161)
    s = np.zeros((len(f), 2, 2), dtype=complex)
    s[:, 1, 0] = (1 + (f / 12) ** 16) ** -0.5
    s[:, 0, 0] = np.sqrt(1 - abs(s[:, 1, 0]) ** 2)
    mask = requirement.Requirement("lowpass", (8.5, 9.0), 20, (requirement.Stopband((20, 24), 30),))
    assert f[list(key_samples(f, s, mask.margins(f, s)))] == pytest.approx([8.5, 9, 16, 20])
    assert f[list(key_samples(f, s, []))] == pytest.approx([8, 9.2, 10.4, 16, 24])


def test_a_spike_is_compared_on_its_flank():
    """A resonance at 22 GHz with a Q of 2000, whose flank hardly changes if it moves by 0.02%."""

    def response(f, resonance_ghz):
        s = np.zeros((len(f), 2, 2), dtype=complex)
        s[:, 1, 0] = 0.01 / (1 + 4000j * (f / resonance_ghz - 1))
        return s

    f = np.linspace(20, 24, 2001)
    s, moved = response(f, 22), response(f, 22.0044)
    mask = requirement.Requirement("lowpass", (8.5, 9.0), 20, (requirement.Stopband((20, 24), 30),))
    (margin,) = mask.margins(f, s)
    ((index, reason),) = key_samples(f, s, [margin]).items()
    assert margin.at_ghz == 22 and reason == "beside the worst spike"
    assert abs(moved[index, 1, 0] / s[index, 1, 0]) == pytest.approx(1, abs=0.02)
    assert abs(f[index] - 22) < 0.5
