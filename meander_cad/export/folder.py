"""Write a result's files into a folder, whole or not at all."""

import json
from collections.abc import Callable, Iterable
from pathlib import Path

from meander_cad.export import simulators, workshop
from meander_cad.files.staging import check_folder_writable, staged_folder
from meander_cad.solver import errors
from meander_cad.spec import OUTPUT_FILES, Spec, spec_text
from meander_cad.verdict.modes import write_modes
from meander_cad.verdict.result import Result
from meander_cad.verdict.summary import summarise

_ALWAYS = ("design.toml", "summary.json")
_MISSED = "DOES NOT MEET ITS SPEC."


def chosen_files(spec: Spec, files: Iterable[str] | None) -> list[str]:
    """The kinds of file to write: those named, or else the spec's, or else all."""
    files = [files] if isinstance(files, str) else files
    asked = spec.output.files if files is None else tuple(files)
    kinds = set(OUTPUT_FILES if asked is None else asked)
    if unknown := sorted(kinds - set(OUTPUT_FILES)):
        raise errors.InputError(
            f"files has {unknown[0]!r}, but the choices are {', '.join(OUTPUT_FILES)}."
        )
    if kinds & {"cst", "hfss"}:  # their scripts import air.step
        kinds.add("step")
    return [kind for kind in OUTPUT_FILES if kind in kinds]


def check_target(folder: Path, kinds: list[str]) -> None:
    """Raise now, before any long work, if the files could not be written."""
    check_folder_writable(folder, [*_ALWAYS, *(n for kind in kinds for n in _WRITERS[kind][1])])


def write_folder(
    result: Result,
    folder: Path,
    kinds: list[str],
    source: Path | None,
    progress: Callable[[str], None],
) -> None:
    """Write these kinds of file for a result.

    ``source`` is the input file, which may be the design.toml that is about to be replaced.
    """
    progress("Judging the part: margins, spurious modes, power and tolerance")
    summary = summarise(result)
    if {"step", "stl", "drawing", "report"} & set(kinds):
        progress("Building the solids")
        _ = result.solids
    if "step" in kinds and result.plating_mm:
        progress("Building the halves as cut, before plating")
        _ = result.solids_as_cut
    with staged_folder(folder, source, progress) as stage:
        marks = [_MISSED, *result.misses] if result.misses else []
        marks[:0] = result.notices
        text = "".join(f"# {workshop.job.one_line(line)}\n" for line in marks) + spec_text(
            result.spec
        )
        (stage / "design.toml").write_text(text, encoding="utf-8")
        text = json.dumps(summary, indent=2, allow_nan=False)
        (stage / "summary.json").write_text(text + "\n", encoding="utf-8")
        for kind in kinds:
            write, names = _WRITERS[kind]
            progress(f"Writing {', '.join(names)}")
            write(stage, result)


def _touchstone(folder: Path, result: Result) -> None:
    result.sweep.write(folder / "response.s2p", result.name)
    if result.mode_sweep:
        write_modes(folder, result.mode_sweep, result.name, result.spec.walls())


def _picture(folder: Path, result: Result) -> None:
    from .plots.overview import write_overview

    write_overview(folder / "overview.png", result)


def _step(folder: Path, result: Result) -> None:
    from meander_cad.export.workshop.step import write_assembly, write_step

    for name in ("air", "half_top", "half_bottom"):
        write_step(folder / f"{name}.step", getattr(result.solids, name), name)
    write_assembly(folder / "assembly.step", result.solids, result.name)
    for name in ("half_top", "half_bottom") if result.plating_mm else ():
        solid = getattr(result.solids_as_cut, name)
        write_step(folder / f"{name}_as_cut.step", solid, f"{name}_as_cut")


def _stl(folder: Path, result: Result) -> None:
    from meander_cad.export.workshop.mesh import write_stl

    for name in ("half_top", "half_bottom"):
        write_stl(folder / f"{name}.stl", getattr(result.solids, name))


def _dxf(folder: Path, result: Result) -> None:
    from meander_cad.export.workshop.dxf import write_dxf

    write_dxf(folder / "outline.dxf", result.outline, result.block, result.name, result.marking[0])


def _drawing(folder: Path, result: Result) -> None:
    from meander_cad.export.workshop.drawing import write_drawing

    machining, waveguide = result.spec.machining, result.spec.waveguide()
    job = workshop.WorkshopJob(
        result.name,
        machining.material,
        machining.tolerance_mm,
        waveguide.name if waveguide else None,
        machining.roughness_um,
        result.mass_g,
        (*result.notices, *(f"{_MISSED} {miss}" for miss in result.misses[:1])),
        (machining.plating.metal, machining.plating.thickness_um) if machining.plating else None,
        result.marking[0],
        result.is_engraved,
    )
    write_drawing(folder / "drawing.pdf", result.channel, result.outline, result.block, job)


def _report(folder: Path, result: Result) -> None:
    from meander_cad.export.report import write_report

    write_report(folder / "report.html", result)


def _cst(folder: Path, result: Result) -> None:
    simulators.write_cst(folder, _simulator_job(result))


def _hfss(folder: Path, result: Result) -> None:
    simulators.write_hfss(folder, _simulator_job(result))


def _simulator_job(result: Result) -> simulators.ScriptJob:
    mask, walls, swept = (
        result.spec.requirement(),
        result.spec.walls(),
        result.sweep.frequencies_ghz,
    )
    bands = (
        [limit.band_ghz for limit in mask.limits] if mask else [(float(swept[0]), float(swept[-1]))]
    )
    return simulators.ScriptJob(
        result.name,
        result.outline,
        tuple(dict.fromkeys(bands)),
        walls.conductivity_s_per_m if walls else None,
        walls.roughness_um if walls else 0.0,
        max(limit.required_db for limit in mask.limits) if mask else 0.0,
        tuple(s.band_ghz for s in (mask.stopbands if mask else ()) if s.modes == "all"),
    )


_WRITERS: dict[str, tuple[Callable[[Path, Result], None], tuple[str, ...]]] = {
    "touchstone": (_touchstone, ("response.s2p",)),
    "picture": (_picture, ("overview.png",)),
    "step": (_step, ("air.step", "half_top.step", "half_bottom.step", "assembly.step")),
    "stl": (_stl, ("half_top.stl", "half_bottom.stl")),
    "dxf": (_dxf, ("outline.dxf",)),
    "drawing": (_drawing, ("drawing.pdf",)),
    "report": (_report, ("report.html",)),
    "cst": (_cst, ("cst/filter.bas",)),
    "hfss": (_hfss, ("hfss/pyaedt_filter.py", "hfss/native_filter.py")),
}
