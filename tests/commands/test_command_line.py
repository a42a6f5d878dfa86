"""The commands as users run them."""

import json
import subprocess
import sys
import tomllib

import numpy as np
import pytest
import skrf

from meander_cad.export import folder
from meander_cad.files.touchstone import read_touchstone
from meander_cad.spec import starter_spec
from tests.api.parts import stepped_spec
from tests.references import EXAMPLES, REFERENCE, ROOT, reference_response

EASY = """
name = "easy"
[filter]
kind = "lowpass"
passband_ghz = [10.7, 11.7]
return_loss_db = 18
stopbands = [{ band_ghz = [14, 14.5], rejection_db = 10 }]
[guide]
width_mm = 19.05
[machining]
cutter_radius_mm = 0.5
material = "copper"
[prototype]
order = 3
"""
TABLE_2 = REFERENCE / "table2_bandpass.toml"
Q_BAND = (EXAMPLES / "q_band.toml").read_text(encoding="utf-8").split("[ports]")[0]


def written(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def contents(directory):
    return {p.relative_to(directory): p.read_bytes() for p in directory.rglob("*") if p.is_file()}


def summary_of(directory):
    return json.loads((directory / "summary.json").read_text(encoding="utf-8"))


def test_design_writes_every_file_and_build_repeats_it(run, tmp_path):
    first, second = tmp_path / "déjà vu", tmp_path / "again"
    code, out, err = run("design", written(tmp_path / "a spec.toml", EASY), "-o", first)
    assert (code, "meets its spec" in out, "Trying order 3" in err) == (0, True, True)
    names = {str(path.as_posix()) for path in contents(first)}
    assert names >= {
        *(
            "design.toml",
            "summary.json",
            "response.s2p",
            "overview.png",
            "air.step",
            "assembly.step",
        ),
        *("half_top.step", "half_bottom.step", "half_top.stl", "half_bottom.stl", "outline.dxf"),
        *("drawing.pdf", "report.html", "cst/filter.bas", "hfss/pyaedt_filter.py"),
    }
    summary = summary_of(first)
    assert (summary["meets_spec"], summary["order"]) == (True, 3)
    assert summary["ports"][0]["centre_mm"] == [0, 0, 0]
    assert summary["needed_tolerance"]["for_50_percent_mm"] > 0
    assert summary["power"]["multipactor_w"] > 0

    assert run("build", first / "design.toml", "-o", second, "--files", "touchstone,step")[0] == 0
    for name in ("design.toml", "response.s2p", "air.step", "half_top.step"):
        assert (first / name).read_bytes() == (second / name).read_bytes(), name
    assert not (second / "report.html").exists()

    code, out, _ = run("compare", first, second / "response.s2p")
    assert (code, (first / "compare_response.png").exists()) == (0, True)


def test_a_requirement_that_cannot_be_met_exits_1_and_is_marked(run, tmp_path):
    spec = written(tmp_path / "s.toml", EASY.replace("rejection_db = 10", "rejection_db = 90"))
    code, _, err = run("design", spec, "-o", tmp_path / "out", "--files", "none")
    assert code == 1
    assert "misses the limit of 90 dB by" in err
    assert "No filter was found" in err and "The order binds" in err and "ask for" not in err
    assert summary_of(tmp_path / "out")["meets_spec"] is False
    assert (
        (tmp_path / "out" / "design.toml").read_text(encoding="utf-8").startswith("# DOES NOT MEET")
    )


@pytest.mark.slow
def test_no_refine_gives_the_papers_table(run, tmp_path):
    text = (EXAMPLES / "q_band_paper.toml").read_text(encoding="utf-8")
    spec = written(
        tmp_path / "s.toml", text.replace("cutter_radius_mm = 0.2", "cutter_radius_mm = 0")
    )
    run("design", spec, "-o", tmp_path / "out", "--no-refine", "--files", "none")
    found, table = (
        tomllib.loads(path.read_text(encoding="utf-8"))["dimensions"]
        for path in (tmp_path / "out" / "design.toml", TABLE_2)
    )
    assert found["heights_mm"] == pytest.approx(table["heights_mm"], abs=0.02)
    assert found["lengths_mm"][1:-1] == pytest.approx(table["lengths_mm"][1:-1], abs=0.02)


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        ("[10.7, 11.7]", "[6, 7]", "cut-off"),
        ("[14, 14.5]", "[11, 11.5]", "pass-band"),
        ("material", "min_gap_mm = 0.6\nmaterial", "min_gap_mm"),
        ("return_loss_db", "retrun_loss_db", "return_loss_db"),
        ("order = 3", '[layout]\nturns = "++++++"', "section"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(run, tmp_path, before, after, words):
    code, out, err = run(
        "design", written(tmp_path / "s.toml", EASY.replace(before, after)), "-o", tmp_path / "out"
    )
    assert (code, out, words in err, "Traceback" in err) == (2, "", True, False)
    assert [path.name for path in tmp_path.iterdir()] == ["s.toml"]


@pytest.mark.parametrize(
    ("fault", "expected"), [(KeyboardInterrupt(), 130), (OSError(28, "No space left"), 2)]
)
def test_a_failed_run_leaves_earlier_results_and_strangers_whole(
    run, tmp_path, monkeypatch, fault, expected
):
    out = tmp_path / "out"
    assert (
        run("build", REFERENCE / "table1_zero_14ghz.toml", "-o", out, "--files", "touchstone,dxf")[
            0
        ]
        == 0
    )
    written(out / "notes.txt", "mine")
    before = contents(out)

    def fail(*_):
        raise fault

    monkeypatch.setitem(folder._WRITERS, "dxf", (fail, ("outline.dxf",)))
    assert run("build", TABLE_2, "-o", out, "--files", "touchstone,dxf")[0] == expected
    assert contents(out) == before


def test_simulate_matches_the_reference_and_loads_in_scikit_rf(run, tmp_path):
    frequencies, expected = reference_response("table2_bandpass")
    out = tmp_path / "t.s2p"
    assert run("simulate", TABLE_2, "-o", out, "--band", 33, 51, "--points", len(frequencies)) == (
        0,
        "",
        "",
    )
    network = skrf.Network(str(out))
    assert network.f == pytest.approx(frequencies * 1e9)
    assert abs(network.s - expected).max() < 2e-3


def test_simulate_has_loss_unless_told_not_to_and_judges_a_requirement(run, tmp_path):
    text = Q_BAND + TABLE_2.read_text(encoding="utf-8") + '[machining]\nmaterial = "brass"\n'
    file, out, power = written(tmp_path / "d.toml", text), tmp_path / "t.s2p", []
    for flags in ((), ("--lossless",)):
        assert run("simulate", file, "-o", out, "--band", 40, 40, "--points", 1, *flags)[0] == 0
        power.append(np.sum(abs(read_touchstone(out).s[0, :, 0]) ** 2))
    assert power[0] < 0.95
    assert power[1] == pytest.approx(1)
    written(file, text.replace("return_loss_db = 20", "return_loss_db = 30"))
    code, _, err = run("simulate", file, "-o", out)
    assert (code, "Return loss" in err) == (1, True)


@pytest.mark.parametrize(
    "flags",
    [
        ("--band", 20, 40),
        ("--band", 45, 40),
        ("--band", "nan", 40),
        ("--band", 4e10, 5e10),
        ("--points", 0),
        ("--points", 10**9),
    ],
)
def test_simulate_refuses_a_bad_sweep(run, tmp_path, flags):
    code, _, err = run("simulate", TABLE_2, "-o", tmp_path / "t.s2p", *flags)
    assert (code, err.startswith("Error: "), list(tmp_path.iterdir())) == (2, True, [])


def test_build_adds_transformers_and_changes_no_dimension(run, tmp_path):
    text = (REFERENCE / "table4_lowpass_milled.toml").read_text(encoding="utf-8")
    file = written(tmp_path / "d.toml", text + '[ports]\nwaveguide = "WR75"\n')
    assert run("build", file, "-o", tmp_path / "out", "--files", "none")[0] == 0
    saved = tomllib.loads((tmp_path / "out" / "design.toml").read_text(encoding="utf-8"))
    assert saved["dimensions"] == tomllib.loads(text)["dimensions"]
    assert summary_of(tmp_path / "out")["ports"][1]["height_mm"] == pytest.approx(9.525)


def test_yield_of_table_2_is_about_30_percent(run, tmp_path):
    file = written(tmp_path / "d.toml", Q_BAND + TABLE_2.read_text(encoding="utf-8"))
    picture = tmp_path / "spread.png"
    code, out, _ = run(
        "yield", file, "--tolerance-mm", 0.02, "--samples", 300, "--json", "-o", picture
    )
    assert (code, picture.exists()) == (0, True)
    assert json.loads(out)["yield"] == pytest.approx(0.30, abs=0.08)  # three standard errors
    assert run("yield", TABLE_2, "--tolerance-mm", 0.02)[0] == 2


def test_simulate_judges_the_loss_unless_it_is_left_out(run, tmp_path):
    spec = stepped_spec(machining={"material": "brass"})
    spec = spec.replace(filter=spec.filter.replace(insertion_loss_db=0.1))
    command = "simulate", written(tmp_path / "d.toml", spec.toml()), "-o", tmp_path / "t.s2p"
    code, _, err = run(*command, "--points", 3)
    assert (code, "Insertion loss" in err) == (1, True)
    assert run(*command, "--points", 3, "--lossless")[0] == 0


def test_a_yield_under_its_target_exits_1(run, tmp_path):
    spec = stepped_spec(20, machining={"tolerance_mm": 0.02, "target_yield": 0.9})
    code, _, err = run("yield", written(tmp_path / "d.toml", spec.toml()), "--samples", 4)
    assert (code, "misses target_yield of 90.0%" in err) == (1, True)


def test_init_writes_a_spec_that_check_accepts_and_never_overwrites(run, tmp_path):
    spec = tmp_path / "new.toml"
    assert run("init", "wr 90", "-o", spec, "--kind", "bandpass")[0] == 0
    code, out, _ = run("check", spec)
    assert (code, "bandpass requirement" in out) == (0, True)
    before = spec.read_bytes()
    assert (run("init", "-o", spec)[0], spec.read_bytes()) == (2, before)


@pytest.mark.parametrize(
    ("added", "said"),
    [
        ("[prototype]\norder = 5", "[prototype] is given"),
        ("tolerance_mm = 5", "tolerance"),
        ("[layout]\nexit_position_mm = [0, 0]", "which is port 1's centre"),
    ],
)
def test_check_refuses_what_design_would(run, tmp_path, added, said):
    spec = written(tmp_path / "s.toml", starter_spec("WR75", "highpass") + added)
    code, out, err = run("check", spec)
    assert (code, out, said in err) == (2, "", True)


@pytest.mark.parametrize("command", ["simulate", "yield", "multipactor"])
def test_no_command_writes_over_its_input(run, tmp_path, command):
    text = TABLE_2.read_text(encoding="utf-8")
    file = written(tmp_path / "d.toml", text)
    code, _, err = run(command, file, "-o", file)
    assert (code, "the input itself" in err, file.read_text(encoding="utf-8")) == (2, True, text)


@pytest.mark.parametrize(
    ("arguments", "heavy"),
    [
        (["--help"], {"numpy", "pydantic", "rich"}),
        (
            ["simulate", str(TABLE_2), "-o", "t.s2p"],
            {"cadquery", "matplotlib", "skrf", "shapely", "scipy"},
        ),
    ],
)
def test_quick_commands_load_nothing_heavy(tmp_path, arguments, heavy):
    script = (
        f"import sys; sys.path.insert(0, {str(ROOT)!r}); from meander_cad.cli import main\n"
        "try: main()\nexcept SystemExit as e: print(e.code or 0, *sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments], cwd=tmp_path, capture_output=True, text=True
    )
    code, *loaded = done.stdout.splitlines()[-1].split()
    assert (code, heavy & set(loaded)) == ("0", set())
