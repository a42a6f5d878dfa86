"""Evidence throughout: a prototype's exact response, altered in a known way."""

import numpy as np
import pytest
import skrf
from matplotlib.figure import Figure
from matplotlib.image import imread
from meander_cad.solver.errors import InputError
from meander_cad.solver.guide import phase_constant
from meander_cad.solver.prototype import Shape, impedances, line_response

from meander_cad.checks.comparison import Trace, compare_folder, compare_traces
from meander_cad.export.plots.overlay import write_overlay
from meander_cad.export.plots.response import draw_response
from meander_cad.files import TouchstoneData, write_touchstone
from meander_cad.spec import parse_spec

SPEC = """
filter.kind = "bandpass"
filter.passband_ghz = [37.5, 42.5]
filter.return_loss_db = 20
filter.stopbands = [
  { band_ghz = [34, 35], rejection_db = 60 }, { band_ghz = [47, 50], rejection_db = 60 },
]
guide.width_mm = 4.65
"""
WANTED = parse_spec(SPEC).requirement()
GHZ = np.linspace(33.5, 51, 1751)


def response(ghz):
    theta = np.pi * phase_constant(ghz, 4.65) / phase_constant(39.781, 4.65)
    return line_response(impedances(Shape("chebyshev", 13, 25, 0.6938)), theta)


def compare(ghz=GHZ, s=None, wanted=WANTED):
    measured = Trace("vna", ghz, response(ghz) if s is None else s)
    return compare_traces(wanted, TouchstoneData(GHZ, response(GHZ)), [measured])


def test_the_design_agrees_with_itself():
    comparison = compare()
    assert comparison.passes
    assert comparison.warnings == ()
    assert comparison.limits[0].evidence.worst.margin_db == pytest.approx(5, abs=1e-3)
    assert "25.00 dB (+5.00)" in comparison.table()
    assert "+0.0 MHz" in comparison.table()


@pytest.mark.parametrize("shift", [-0.9, -0.035, 0.2, 1.5])
def test_a_shift_is_found_through_loss_noise_and_delay(shift):
    """To 5 MHz, a sixth of the file's step."""
    ghz = np.linspace(34, 50, 534)
    noise = np.random.default_rng(3).normal(0, 1e-4, (len(ghz), 2, 2))
    s = response(ghz - shift) * 0.9 * np.exp(-0.7j * ghz)[:, None, None] + noise
    comparison = compare(ghz, s)
    assert comparison.shift_ghz == pytest.approx(shift, abs=0.005)
    assert not any("renormalised" in warning for warning in comparison.warnings)
    if abs(shift) > 0.5:
        assert "does not meet" in comparison.table()


def test_data_renormalised_by_scikit_rf_is_recognised():
    wave_ohm = 376.73 / np.sqrt(1 - (32.236 / GHZ) ** 2)
    network = skrf.Network(f=GHZ, f_unit="GHz", s=response(GHZ), z0=np.tile(wave_ohm, (2, 1)).T)
    network.renormalize(50)
    assert "looks renormalised to 50 Ω" in compare(s=network.s).warnings[0]


@pytest.mark.parametrize(
    ("ghz", "doubts"),
    [
        (np.linspace(37.5, 42.5, 201), [None, "no point", "no point"]),
        (np.linspace(34, 48, 1401), [None, None, "covers only 47 to 48"]),
        (np.linspace(34, 50, 17), ["covers only 38 to 42", "too far apart", "too far apart"]),
        (np.array([40.0]), ["covers only", "no point", "no point"]),
    ],
)
def test_data_that_cannot_prove_the_requirement(ghz, doubts):
    comparison = compare(ghz)
    assert not comparison.passes and "cannot prove" in comparison.table()
    for row, doubt in zip(comparison.limits, doubts, strict=True):
        assert (doubt in row.evidence.doubts[0]) if doubt else row.verdict == "met"


def test_the_pass_band_alone_gives_no_shift_and_no_requirement_no_verdict():
    comparison = compare(np.linspace(37.5, 42.5, 201), wanted=None)
    assert comparison.shift_ghz is None
    assert "no requirement" in comparison.table()


def test_a_folder_is_compared_and_drawn(tmp_path):
    write_touchstone(tmp_path / "vna.s2p", GHZ, response(GHZ - 0.1))
    with pytest.raises(InputError, match=r"no design\.toml"):
        compare_folder(tmp_path, [tmp_path / "vna.s2p"])
    (tmp_path / "design.toml").write_text(SPEC)
    write_touchstone(tmp_path / "response.s2p", GHZ, response(GHZ))
    comparison = compare_folder(tmp_path, [tmp_path / "vna.s2p"])
    assert comparison.shift_ghz == pytest.approx(0.1, abs=1e-3)
    write_overlay(tmp_path / "compare.png", comparison)
    assert imread(tmp_path / "compare.png")[..., :3].std() > 0.05


def test_the_mask_is_drawn_where_the_requirement_is():
    ax = Figure().subplots()
    draw_response(ax, GHZ, response(GHZ), WANTED)
    boxes = [shape.get_paths()[0].get_extents() for shape in ax.collections]
    shaded = [(box.x0, box.x1, box.y0) for box in boxes if box.height]
    assert shaded == [(37.5, 42.5, -20), (34, 35, -60), (47, 50, -60)]
    np.testing.assert_allclose(10 ** (ax.lines[0].get_ydata() / 20), abs(response(GHZ)[:, 1, 0]))
