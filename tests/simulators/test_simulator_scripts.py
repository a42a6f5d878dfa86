"""What can be checked without CST and HFSS.

The Python scripts are run against stand-ins that record each call, and the macro's history
commands are read back.
"""

import ast
import re
import sys
from dataclasses import replace
from unittest.mock import ANY, MagicMock, create_autospec

import numpy as np
import pytest
from meander_cad.solver.guide import Walls, wall_propagation

import meander_cad
from meander_cad.export.simulators import ScriptJob, write_cst
from tests.references import FAULTS
from tests.simulators.stand_ins import (
    history,
    imported_box,
    job_for,
    numbers,
    run_native,
    run_pyaedt,
    values,
    written,
)

HOSTILE = "a\"b'c\\\r\nEnd Sub\nimport os # <air> {{ 1 }} {% x %} é Ω 😀 \x00'''" + '"' * 900


@pytest.mark.parametrize("conductivity", [None, 3.5e7])
def test_pyaedt_script(tmp_path, monkeypatch, conductivity):
    folder = written(tmp_path, job_for(conductivity=conductivity, roughness=0.8))
    hfss = run_pyaedt(folder, monkeypatch)
    assert hfss.modeler.model_units == "mm"
    assert hfss.modeler.import_3d_cad.call_args.args == (str(folder / "air.step"),)
    materials = [call.args for call in hfss.assign_material.call_args_list]
    assert materials == [
        ("Body_7", "vacuum"),
        ("Feed1", "vacuum"),
        ("Cap1", "pec"),
        ("Feed2", "vacuum"),
        ("Cap2", "pec"),
    ]
    if conductivity:
        hfss.assign_finite_conductivity.assert_called_once_with(
            [10, 12], conductivity=3.5e7, roughness=ANY, name="Walls"
        )
    else:
        hfss.assign_perfect_e.assert_called_once_with([10, 12], name="Walls")
    ports = [(call.args[0], call.kwargs["renormalize"]) for call in hfss.wave_port.call_args_list]
    assert ports == [(21, False), (22, False)]
    _, unit, low, high = hfss.create_linear_count_sweep.call_args.args
    assert (unit, low, high) == ("GHz", 10.51, 14.69)
    assert hfss.export_touchstone.call_args.kwargs == {"renormalization": False}


@pytest.mark.parametrize("conductivity", [None, 3.5e7])
def test_native_script(tmp_path, monkeypatch, conductivity):
    folder = written(tmp_path, job_for(conductivity=conductivity, roughness=0.8))
    _, editor, module = run_native(folder, monkeypatch)
    assert values(editor.SetModelUnits.call_args.args, "Units") == ["mm"]
    assert values(editor.Import.call_args.args, "SourceFile") == [str(folder / "air.step")]
    assert values(editor.GetFaceByPosition.call_args_list[0].args, "BodyName") == ["Body_7"]
    walls = (module.AssignFiniteCond if conductivity else module.AssignPerfectE).call_args.args
    assert values(walls, "Faces") == [[10, 12]]
    if conductivity:
        assert values(walls, "Conductivity") == ["35000000"]
    ports = [call.args for call in module.AssignWavePort.call_args_list]
    assert values(ports, "Faces") == [[21], [22]]
    assert values(ports, "RenormImp") == []
    sweep = module.InsertFrequencySweep.call_args.args
    assert values(sweep, "RangeStart") + values(sweep, "RangeEnd") == ["10.51GHz", "14.69GHz"]
    assert module.ExportNetworkData.call_args.args[5] is False
    tree = ast.parse((folder / "hfss" / "native_filter.py").read_text(encoding="ascii"))
    not_in_ironpython = ast.JoinedStr | ast.AnnAssign | ast.NamedExpr | ast.Starred
    assert not any(isinstance(node, not_in_ironpython) for node in ast.walk(tree))


def test_cst_macro(tmp_path):
    (file,) = write_cst(tmp_path, job_for(roughness=0.8))
    steps, macro = history(tmp_path), file.read_bytes().decode("ascii")
    assert macro.count("\n") == macro.count("\r\n")
    since_2023 = 'SetUnit "Length", "mm"', 'SetUnit "Frequency", "GHz"'
    for command in (*since_2023, 'Geometry "mm"', 'Frequency "GHz"'):
        assert f"Units.{command}" in steps["define units"]
    assert list(numbers(steps["define frequency range"], "FrequencyRange")) == [10.51, 14.69]
    metal = steps["define background and boundaries"]
    smooth = Walls(numbers(metal, "Sigma")[0]).impedance(11.2)
    assert smooth.real == pytest.approx(Walls(3.5e7, 0.8).impedance(11.2).real)
    assert '.AutoNormImpedance "False"' in steps["define the solver"]
    assert ".Renormalize False" in macro
    for commands in steps.values():
        assert commands.count("With ") == commands.count("End With")
    # Only the export may bypass the history list.
    assert re.findall(r"^ *With (\w+)", macro, re.MULTILINE) == ["TOUCHSTONE"]
    write_cst(tmp_path, job_for(conductivity=None))
    assert '.Type "Pec"' in history(tmp_path)["define background and boundaries"]


@pytest.mark.parametrize("roughness_um", [0.0, 0.02, 0.1, 3.0])
def test_hfss_is_given_the_roughness_that_loses_as_much(tmp_path, monkeypatch, roughness_um):
    """An inch of WR1.5, whose sweep of 433 to 826 GHz is the widest that a script is given.

    With 0.1 µm we find 2.79 dB at 500 GHz, and HFSS 3.04 dB in scikit-rf's example.
    """
    text = (FAULTS / "rough_line.toml").read_text(encoding="utf-8")
    (tmp_path / "line.toml").write_text(text.replace("0.1", str(roughness_um)), encoding="utf-8")
    meander_cad.load(tmp_path / "line.toml").write(tmp_path / "out", ["hfss"])
    ours_db, smooth_db = (
        8.686 * 25.4 * wall_propagation(500, 0.381, 0.1905, Walls(3.8e7, rough)).real
        for rough in (roughness_um, 0.0)
    )

    def groiss_db(text):
        skin_um, height_um = 1e6 / np.sqrt(np.pi * 500e9 * 4e-7 * np.pi * 3.8e7), float(text[:-2])
        return smooth_db * (1 + (height_um and np.exp(-((skin_um / 2 / height_um) ** 1.6))))

    assert groiss_db("0.1um") == pytest.approx(3.04, abs=0.02)
    # The sweep passes the cut-offs of TE20 and TE01, so the stand-ins' export is of six modes.
    (tmp_path / "out" / "hfss" / "hfss.s6p").write_text("0 " * 73, encoding="ascii")
    hfss, (*_, module) = (run(tmp_path / "out", monkeypatch) for run in (run_pyaedt, run_native))
    given = hfss.assign_finite_conductivity.call_args.kwargs["roughness"]
    assert values(module.AssignFiniteCond.call_args.args, "Roughness") == [given]
    assert groiss_db(given) == pytest.approx(ours_db, rel=0.012)


def test_the_macro_is_accurate_enough_and_stops_at_a_refused_step(tmp_path):
    (file,) = write_cst(tmp_path, replace(job_for(), deepest_db=80))
    steps, macro = history(tmp_path), file.read_text(encoding="ascii")
    assert numbers(steps["define the solver"], "MaxDeltaS") == [0.005]
    for command in ("SetSweepThreshold", "SweepErrorThreshold"):
        assert numbers(steps["tighten the sweep"], command) == [1e-5]
    assert '.Version "11.0"' in steps["import air.step"]
    assert "MacroDir" not in macro
    assert macro.count("AddToHistory") == macro.count("done = AddToHistory(") == 1
    calls = [line.strip() for line in macro.splitlines() if 'Commit("' in line]
    assert all(re.fullmatch(r'If Not Commit\(".*"\) Then Exit Sub', call) for call in calls)


@pytest.mark.parametrize("scale", [1, 0.001, 0.1, 25.4])
def test_a_body_imported_in_the_wrong_unit_stops_every_script(tmp_path, monkeypatch, scale):
    folder = written(tmp_path, job_for("oblique"))
    macro = (folder / "cst" / "filter.bas").read_text(encoding="ascii")
    box = dict(zip(("x0", "y0", "z0", "x1", "y1", "z1"), imported_box(folder, scale), strict=True))
    checks = re.findall(r"If Abs\((\w+) - \((.*)\)\) > (.*) Then fits = False", macro)
    fits = all(abs(float(box[name]) - float(at)) <= float(slack) for name, at, slack in checks)
    assert (len(checks), fits) == (6, scale == 1)
    assert macro.index("If Not HasTheRightSize() Then Exit Sub") < macro.index("FDSolver.Start")
    for run in (run_pyaedt, run_native) if scale != 1 else ():
        with pytest.raises(RuntimeError, match="bounding box"):
            run(folder, monkeypatch, scale=scale)


@pytest.mark.parametrize(
    ("version", "kind"), [("2021.1.0", "DrivenModal"), ("2021.2.0", "HFSS Modal Network")]
)
def test_the_solution_type_has_its_versions_name(tmp_path, monkeypatch, version, kind):
    desktop = MagicMock()
    desktop.GetVersion.return_value = version
    run_native(written(tmp_path, job_for()), monkeypatch, desktop)
    desktop.NewProject().InsertDesign.assert_called_once_with("HFSS", "filter", kind, "")


def test_a_script_that_cannot_find_itself_says_what_to_set(tmp_path, monkeypatch):
    script = written(tmp_path, job_for()) / "hfss" / "native_filter.py"
    monkeypatch.setitem(sys.modules, "ScriptEnv", MagicMock())
    with pytest.raises(OSError, match="Set HERE"):
        exec(script.read_text(encoding="ascii"), {})


def test_the_sweep_stays_above_cut_off():
    job = ScriptJob("filter", job_for().outline, ((8.9, 9.0), (15, 25)))
    assert 8.818 < job.sweep_ghz[0] <= 8.9


def test_a_hostile_name_stays_text(tmp_path, monkeypatch):
    folder = written(tmp_path, job_for(name=HOSTILE))
    run_pyaedt(folder, monkeypatch).edit_notes.assert_called_once_with(HOSTILE)
    run_native(folder, monkeypatch)[0].EditNotes.assert_called_once_with(HOSTILE)
    lines = (folder / "cst" / "filter.bas").read_text(encoding="ascii").split("\n")
    (tame,) = write_cst(tmp_path, job_for(name=""))
    start, name = "    text = text & ", b""
    assert [line for line in lines if not line.startswith(start)] == tame.read_text().split("\n")
    assert max(map(len, lines)) < 1023
    for piece in (line.removeprefix(start) for line in lines if line.startswith(start)):
        text, code = re.fullmatch(r'"((?:[^"]|"")*)"|ChrW\((-?\d+)\)', piece).groups()
        if text:
            name += text.replace('""', '"').encode("utf-16-le")
        else:
            name += int(code).to_bytes(2, "little", signed=True)
    assert name.decode("utf-16-le") == HOSTILE


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")  # PyAEDT's own, on import.
@pytest.mark.parametrize("conductivity", [None, 3.5e7])
def test_every_pyaedt_call_binds_to_the_real_signature(tmp_path, monkeypatch, conductivity):
    """A stand-in made from the real class refuses an unknown method or argument."""
    from ansys.aedt.core import Hfss
    from ansys.aedt.core.modeler.modeler_3d import Modeler3D
    from ansys.aedt.core.modules.setup_templates import HFSSDrivenDefault, SetupKeys
    from ansys.aedt.core.modules.solve_setup import SetupHFSS

    stand_in = create_autospec(Hfss)
    stand_in.return_value.modeler = create_autospec(Modeler3D, instance=True, spec_set=True)
    stand_in.return_value.create_setup.return_value = create_autospec(SetupHFSS, instance=True)
    hfss = run_pyaedt(written(tmp_path, job_for(conductivity=conductivity)), monkeypatch, stand_in)
    settings = dict(hfss.create_setup.call_args.kwargs)
    assert settings.pop("setup_type") in SetupKeys.SetupNames
    assert set(settings) - {"name"} <= set(HFSSDrivenDefault)
    hfss.export_touchstone.assert_called_once()
    with pytest.raises(TypeError):
        hfss.wave_port(11, renormalise=False)
