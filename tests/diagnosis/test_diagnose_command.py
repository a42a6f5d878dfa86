"""``diagnose`` as a user runs it, on NGSolve's responses with −60 dB noise."""

import json

import numpy as np
import pytest
from matplotlib.image import imread

import meander_cad
from benchmarks.peer import planar_response
from meander_cad.files import read_touchstone, write_touchstone
from meander_cad.spec import read_spec
from tests.diagnosis.bench import DATA, measured
from tests.diagnosis.make_data import offset_outline
from tests.references import FAULTS, REFERENCE, short_lead_channel

MASK = """
[filter]
kind = "bandpass"
passband_ghz = [37.5, 42.5]
return_loss_db = 15

[output]
files = ["touchstone"]
"""


@pytest.fixture(scope="module")
def part(tmp_path_factory):
    """The folder of Table II, with a cutter radius of 0.2 mm."""
    folder = tmp_path_factory.mktemp("diagnosis")
    dimensions = (REFERENCE / "table2_bandpass_milled.toml").read_text(encoding="utf-8")
    (folder / "part.toml").write_text(dimensions + MASK, encoding="utf-8")
    meander_cad.load(folder / "part.toml").write(folder / "first")
    return folder / "first"


@pytest.fixture
def vna(tmp_path):
    """The measurement of that part with 20 µm too much off every wall, and 40 µm too narrow."""
    write_touchstone(tmp_path / "vna.s2p", *measured("milled_plus_20", -0.04))
    return tmp_path / "vna.s2p"


def test_the_json_has_each_error_with_its_interval(run, part, vna):
    code, out, _ = run("diagnose", part, vna, "--json")
    found = json.loads(out)
    assert code == 0 and found["explained"] and found["dimensions"] == []
    assert found["wall_offset_mm"] == pytest.approx(0.02, abs=0.003)
    assert found["width_error_mm"] == pytest.approx(-0.04, abs=0.003)
    low, high = found["systematic"][0]["interval"]
    assert low < 0.02 < high
    assert "too much metal" in found["advice"][0] and "too shallow" in found["advice"][1]
    assert float(found["advice"][0].partition(" µm")[0]) == pytest.approx(20, abs=3)
    assert imread(part / "diagnose_vna.png")[..., :3].std() > 0.05


@pytest.mark.slow
def test_the_same_mill_cuts_the_wanted_part_from_the_second_design(run, part, vna, tmp_path):
    """NGSolve solves the new drawing with the first part's errors put back in.

    0.01 in |S| is a return loss of 40 dB. It allows for the corners, which stay 20 µm too round.
    """
    pytest.importorskip("ngsolve")
    code, out, _ = run("diagnose", part, vna, "-o", tmp_path / "second")
    assert code == 0 and "COMPENSATED" in out and "Expected of a second cut" in out
    summary = json.loads((tmp_path / "second" / "summary.json").read_text(encoding="utf-8"))
    assert "COMPENSATED" in summary["name"] and "COMPENSATED" in " ".join(summary["warnings"])

    drawn = read_spec(tmp_path / "second" / "design.toml").channel()
    narrowed = drawn.vector() - 0.04 * np.isin(range(len(drawn.vector())), drawn.parameters.widths)
    wanted = read_touchstone(DATA / "milled_perfect.s2p")
    ghz, sizes = wanted.frequencies_ghz[30:125:12], abs(wanted.s[30:125:12])
    cut = planar_response(offset_outline(drawn.resized(narrowed), 0.02), ghz, order=4, grading=3)
    first = read_touchstone(vna)
    before = np.interp(ghz, first.frequencies_ghz, abs(first.s[:, 0, 0]))
    assert abs(abs(cut) - sizes).max() < 0.01 < 0.3 < abs(before - sizes[:, 0, 0]).max()


@pytest.mark.slow
def test_magnitudes_in_two_tables_show_a_perfect_part(run, part, tmp_path):
    ghz, s = measured("milled_perfect")
    for term, values in (("S11", s[:, 0, 0]), ("S21", s[:, 1, 0])):
        table = np.column_stack([ghz, 20 * np.log10(abs(values))])
        np.savetxt(tmp_path / f"{term}.csv", table, delimiter=",", header=f"Freq(GHz),{term}(dB)")
    code, out, _ = run("diagnose", part, tmp_path / "S11.csv", tmp_path / "S21.csv")
    assert code == 0 and "magnitudes alone" in out and "the part is as designed" in out
    assert "DIFFERS" not in out


@pytest.mark.slow
def test_unexplained_data_names_no_cause_and_writes_no_design(run, part, tmp_path):
    ghz, s = measured("milled_perfect")
    write_touchstone(tmp_path / "leak.s2p", ghz, s + 0.02 * (1 - np.eye(2)))
    code, out, _ = run("diagnose", part, tmp_path / "leak.s2p", "--json", "-o", tmp_path / "second")
    found = json.loads(out)
    assert code == 1 and not found["explained"] and "best fit" in found["unexplained_because"]
    assert found["wall_offset_mm"] is None and found["systematic"] == found["advice"] == []
    assert not (tmp_path / "second").exists() and (part / "diagnose_leak.png").exists()


@pytest.mark.slow
def test_two_flat_levels_are_not_blamed_on_dimensions(run, tmp_path):
    """This file's S11 is one number in each band, which enough free dimensions could imitate."""
    meander_cad.load(FAULTS / "measured_part.toml").write(tmp_path, ["touchstone"])
    code, out, _ = run("diagnose", tmp_path, FAULTS / "s11_only.s2p")
    assert code == 1 and "do NOT explain" in out and "µm" not in out


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ([FAULTS / "all_zero.s2p"], "has 0 usable values"),
        ([FAULTS / "time_sweep.s2p"], "time sweep"),
        ([DATA / "milled_perfect.s2p", "--uncertainty", "-46"], "uncertainty is -46"),
        ([DATA / "milled_perfect.s2p", "-o", None], "the folder of the part that was measured"),
    ],
)
def test_bad_input_gets_one_error(run, part, arguments, said):
    code, out, err = run("diagnose", part, *(each or part for each in arguments))
    assert (code, out) == (2, "") and said in err


@pytest.mark.slow
def test_a_second_cut_between_standard_ports_gains_no_transformers(run, tmp_path):
    """Its openings are no longer the waveguide's, which ``build`` would otherwise put right."""
    pytest.importorskip("ngsolve")
    data = read_spec(FAULTS / "measured_part.toml").with_channel(short_lead_channel())
    data = data.model_dump(exclude_none=True)
    data |= {"ports": {"waveguide": "WR75"}, "output": {"files": ["touchstone"]}}
    meander_cad.load(data).write(tmp_path / "first")
    wanted = read_spec(tmp_path / "first" / "design.toml").channel()
    ghz = np.linspace(10, 14.5, 46)
    made = planar_response(offset_outline(wanted, 0.04), ghz, order=4, grading=3)
    write_touchstone(tmp_path / "vna.s2p", ghz, made)
    assert (
        run("diagnose", tmp_path / "first", tmp_path / "vna.s2p", "-o", tmp_path / "second")[0] == 0
    )
    second = meander_cad.load(tmp_path / "second" / "design.toml")
    for port in second.summary()["ports"]:
        assert port["height_mm"] == pytest.approx(9.525 - 0.08, abs=0.006)
