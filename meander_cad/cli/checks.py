"""The commands that put a part to the test: verify, compare and diagnose."""

import json
from pathlib import Path
from typing import Annotated

import typer

from meander_cad.solver import errors

from .terminal import presenter, warn, working

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="A folder from design or build.")]
Files = Annotated[
    list[Path],
    typer.Argument(metavar="FILE...", help="Touchstone files or tables, all of one part."),
]
Turned = Annotated[
    list[Path] | None,
    typer.Option(
        "--turned",
        metavar="FILE",
        help="A file measured with the part turned round; may be repeated.",
    ),
]


def verify(
    folder: Folder,
    frequency: Annotated[
        list[float] | None,
        typer.Option("--frequency", "-f", metavar="GHZ", help="Solve here; may be repeated."),
    ] = None,
    order: Annotated[int, typer.Option(help="The degree of the elements.")] = 4,
) -> None:
    """Solve air.step in 3-D with NGSolve, and compare."""
    from meander_cad.checks.verify import verify_folder

    with working() as progress:
        found = verify_folder(
            folder, frequencies_ghz=frequency or None, order=order, progress=progress
        )
    presenter().say_verification(found)
    if not found.agrees:
        raise typer.Exit(1)


def compare(
    folder: Folder,
    files: Files,
    turned: Turned = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="OUT.png",
            help="The picture; DIR/compare_FILE.png by default.",
        ),
    ] = None,
) -> None:
    """Check that measured or simulated data proves every limit."""
    from meander_cad.checks.comparison import compare_folder
    from meander_cad.export.plots.overlay import write_overlay
    from meander_cad.files.staging import check_file_writable, staged_file

    found = compare_folder(folder, files, turned or ())
    picture = output or folder / f"compare_{files[0].stem}.png"
    check_file_writable(picture, [*files, *(turned or ())])
    with staged_file(picture) as path:
        write_overlay(path, found)
    warn(found.warnings)
    presenter().say_comparison(found)
    print(f"The picture is {picture}.")
    if not found.passes:
        raise typer.Exit(1)


def diagnose(
    folder: Folder,
    files: Files,
    turned: Turned = None,
    uncertainty: Annotated[
        float | None,
        typer.Option(metavar="S", help="The measurement's own error in S; 0.005 by default."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="DIR2", help="Write a compensated design here."),
    ] = None,
    picture: Annotated[
        Path | None,
        typer.Option(metavar="OUT.png", help="The picture; DIR/diagnose_FILE.png by default."),
    ] = None,
) -> None:
    """Fit machining errors to a measurement, and say what the workshop got wrong."""
    from meander_cad.checks import diagnosis
    from meander_cad.checks.comparison import saved_file
    from meander_cad.export.folder import check_target, chosen_files, write_folder
    from meander_cad.export.plots.diagnosis import write_diagnosis
    from meander_cad.files.staging import check_file_writable, staged_file
    from meander_cad.spec import read_spec
    from meander_cad.verdict.result import Result

    result = Result(read_spec(saved_file(folder, "design.toml")))
    kinds = chosen_files(result.spec, None)
    picture = picture or folder / f"diagnose_{files[0].stem}.png"
    check_file_writable(picture, [*files, *(turned or ())])
    if output:
        if output.resolve() == folder.resolve():
            raise errors.InputError(
                f"-o is {output}, the folder of the part that was measured. Give another."
            )
        check_target(output, kinds)
    cut, written = None, [f"The picture is {picture}."]
    with working() as progress:
        findings = diagnosis.diagnose_design(result, files, turned or (), uncertainty, progress)
        if output and findings.fitted.unexplained:
            written.append("No compensated design was written.")
        elif output:
            cut = diagnosis.second_cut(findings)
            write_folder(cut.result, output, kinds, None, progress)
            written.append(f"The design in {output} is {cut.result.notices[0]}")
    with staged_file(picture) as path:
        write_diagnosis(path, findings)
    summary = diagnosis.findings_summary(findings, cut)
    warn(summary["warnings"])
    if as_json:
        print(json.dumps(summary, indent=2, allow_nan=False))
    else:
        presenter().say_diagnosis(findings, cut)
        print("\n".join(written))
    if findings.fitted.unexplained:
        raise typer.Exit(1)
