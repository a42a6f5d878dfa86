"""Every file of a part with several widths, read back."""

import json
import re
import shutil
from dataclasses import replace

import numpy as np
import pytest
from meander_cad.solver.geometry import outline, polyline
from meander_cad.solver.multimode import propagating_modes
from meander_cad.solver.requirement import loss_db
from shapely import Polygon
from skrf.io.touchstone import Touchstone

import meander_cad
from meander_cad.export.simulators import ScriptJob, write_cst, write_hfss
from meander_cad.files.touchstone import read_multiport, write_multiport
from meander_cad.verdict.modes import write_modes
from meander_cad.verdict.result import Result
from tests.mixed_channels import (
    CUT_OFF,
    HIGHPASS,
    IRISES,
    TALL,
    TWO_RUNS,
    leaky_spec,
    mode_response,
)


def test_scikit_rf_reads_the_multimode_file_and_finds_the_verdict_in_it(tmp_path):
    result = Result(leaky_spec("all"))
    write_modes(tmp_path, result.mode_sweep, "part", result.spec.walls())
    read = Touchstone(tmp_path / "modes.s10p")
    assert read.port_names[:3] + read.port_names[5:6] == ["1:TE10", "1:TE20", "1:TE01", "2:TE10"]
    f, s = read.f / 1e9, read.s
    margin = result.margins[1]
    inside = (f >= margin.limit.band_ghz[0]) & (f <= margin.limit.band_ghz[1])
    assert loss_db(abs(s[inside, 5:, :5]).max()) == pytest.approx(margin.achieved_db, abs=1e-5)
    again = mode_response(result.channel, f[-2:], result.spec.walls())
    assert abs(again.s - s[-2:]).max() < 0.01


@pytest.mark.parametrize("channel", [TWO_RUNS, CUT_OFF, IRISES, TALL])
def test_every_pocket_can_be_cut_from_the_split_plane_by_the_one_cutter(channel):
    """Each lies within the shallower ones, and is swept by a disc that stays inside it."""
    shape, radius = outline(channel), 0.995 * channel.cutter_radius_mm
    # A cutter runs on past a port's face, so the corners there stay square.
    faces = [Polygon([p.centre_mm] * 4).centroid.buffer(0.75 * p.height_mm) for p in shape.ports]
    plans = [(p.width_mm, Polygon(polyline(p.contour, 1e-4))) for p in shape.pockets]
    for width, plan in plans:
        uncut = plan - plan.buffer(-radius, 64).buffer(radius + 2e-3, 64) - faces[0] - faces[1]
        assert uncut.area < 1e-6
        shallower = [other for less, other in plans if less < width]
        assert all(
            o.buffer(1e-3).contains(plan) for o in shallower if o.intersection(plan).area > 1
        )


@pytest.mark.parametrize(("top_ghz", "complete"), [(24.0, True), (48.0, False)])
def test_the_scripts_list_every_mode_and_adapt_where_they_count(tmp_path, top_ghz, complete):
    bands = ((10.7, 11.7), (4.0, 9.0), (13.75, top_ghz))
    job = ScriptJob("part", outline(TWO_RUNS), bands, all_modes_ghz=bands[2:])
    needed = len(propagating_modes(19.05, 9.525, job.sweep_ghz[1]))
    macro, script = (write(tmp_path, job)[0].read_text() for write in (write_cst, write_hfss))
    assert job.sweep_ghz[0] > 7.869
    assert min(map(int, re.findall(r'NumberOfModes "+(\d+)', macro))) >= needed
    assert re.search(rf'13\.75"+, "+{top_ghz:g}"+, "+5"+, "+Equidistant"+, "+True', macro)
    assert (min(map(int, re.findall(r'"modes": (\d+)', script))) >= needed) == complete
    assert ("Trust the" not in script) == complete
    assert f"ADAPTIVE_GHZ = [10.7, {top_ghz:g}]" in script


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    made = tmp_path_factory.mktemp("widths") / "part"
    spec = leaky_spec("all")
    spec = spec.with_channel(
        replace(spec.channel().with_lengths({0: 10.0, -1: 10.0}), outside=(0, 1))
    )
    meander_cad.load(spec.model_dump(exclude_none=True)).write(made)
    return made


@pytest.mark.slow
def test_the_files_hold_every_width(folder):
    import cadquery
    import ezdxf

    channel = meander_cad.load(folder / "design.toml")._result.channel
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    assert summary["widths_mm"] == [section.width_mm for section in TWO_RUNS.sections[:-1]]
    assert summary["margins"][1]["between"] == ["TE20", "TE20"]
    air, top = (
        cadquery.importers.importStep(str(folder / f"{n}.step")).val() for n in ("air", "half_top")
    )
    shape = outline(channel)
    shallow, *deep = (Polygon(polyline(p.contour, 1e-5)).area for p in shape.pockets)
    assert air.Volume() == pytest.approx(15.2 * shallow + (19.05 - 15.2) * sum(deep), rel=1e-5)
    assert air.intersect(top).Volume() < 1e-6
    layers = " ".join(layer.dxf.name for layer in ezdxf.readfile(folder / "outline.dxf").layers)
    assert re.search(r"7.6", layers)
    assert re.search(r"9.525", layers)
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert 'id="transmissions"' in page
    assert '"name":"TE01"' in page
    assert "15.2000" in page


@pytest.mark.slow
def test_verify_passes_every_mode_and_catches_a_wrong_one(folder, tmp_path):
    pytest.importorskip("ngsolve")
    from meander_cad.checks.verify import verify_folder

    found = verify_folder(folder, frequencies_ghz=[20.5])
    assert found.agrees, found.table()
    assert found.mode_rows[0].compared > 5
    path = shutil.copytree(folder, tmp_path / "wrong") / "modes.s10p"
    f, s = read_multiport(path, 10)
    s[:, 6, 1] /= 1.3
    write_multiport(path, f, s, [])
    found = verify_folder(path.parent, frequencies_ghz=[20.5], order=3)
    assert "does NOT agree in its higher modes" in found.verdict


@pytest.mark.slow
def test_verify_agrees_with_a_high_pass_on_both_sides_of_its_cutoff(tmp_path):
    pytest.importorskip("ngsolve")
    from meander_cad.checks.verify import verify_folder

    meander_cad.load(HIGHPASS).write(tmp_path / "part", ["touchstone", "step"])
    found = verify_folder(tmp_path / "part", frequencies_ghz=np.array([12.75, 14.2]))
    assert found.agrees, found.table()
