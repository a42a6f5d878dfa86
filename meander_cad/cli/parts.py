"""The commands that make a part or its response: design, build, simulate, init and check."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .terminal import presenter, say_misses, warn, workers, working

if TYPE_CHECKING:
    from meander_cad.verdict.result import Result

SpecFile = Annotated[Path, typer.Argument(metavar="SPEC", help="A requirement, in TOML.")]
DimensionFile = Annotated[
    Path, typer.Argument(metavar="FILE", help="A design.toml, or any file with [dimensions].")
]
Folder = Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to write.")]
Files = Annotated[
    str | None,
    typer.Option(
        metavar="KINDS",
        help="What to write beside design.toml and summary.json, with commas between: touchstone, "
        "picture, step, stl, dxf, drawing, report, cst, hfss; or none. All by default.",
    ),
]


def design(
    spec: SpecFile,
    output: Folder,
    files: Files = None,
    refine: Annotated[
        bool, typer.Option(help="With --no-refine, stop after the paper's synthesis.")
    ] = True,
) -> None:
    """Compute every dimension from a requirement, and write the part."""
    from meander_cad.spec import read_spec

    given = read_spec(spec)
    with working(never_silent=True) as progress, workers() as executor:
        from meander_cad.designing.pipeline import design_result
        from meander_cad.export.folder import check_target, chosen_files

        kinds = chosen_files(given, _kinds(files))
        check_target(output, kinds)
        result = design_result(given, refine, executor, progress)
    _deliver(result, output, kinds, spec)


def build(file: DimensionFile, output: Folder, files: Files = None) -> None:
    """Write the part from given dimensions, changing none of them."""
    from meander_cad.designing.pipeline import built_result
    from meander_cad.export.folder import check_target, chosen_files
    from meander_cad.spec import read_spec

    given = read_spec(file)
    kinds = chosen_files(given, _kinds(files))
    check_target(output, kinds)
    _deliver(built_result(given), output, kinds, file)


def simulate(
    file: DimensionFile,
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="OUT.s2p", help="The Touchstone file to write."),
    ],
    band: Annotated[
        tuple[float, float] | None,
        typer.Option(metavar="F1 F2", help="In GHz. By default, the requirement's bands."),
    ] = None,
    points: Annotated[int, typer.Option(metavar="N", help="Evenly spaced frequencies.")] = 1001,
    lossless: Annotated[bool, typer.Option("--lossless", help="Leave out the wall loss.")] = False,
) -> None:
    """Write the response of given dimensions."""
    from dataclasses import replace

    from meander_cad.files.staging import check_file_writable, staged_file
    from meander_cad.solver import response
    from meander_cad.spec import read_spec
    from meander_cad.verdict import judging
    from meander_cad.verdict.simulation import even_sweep

    spec = read_spec(file)
    check_file_writable(output, [file])
    sweep = even_sweep(spec, band, points, lossless)
    channel, mask, misses = spec.channel(), spec.requirement(), []
    if mask:
        mask = replace(mask, insertion_loss_db=None) if lossless else mask
        misses = judging.mask_misses(response.assess(channel, mask, sweep.walls))
    with staged_file(output) as path:
        sweep.write(path, spec.name)
    warn(judging.model_warnings(spec, channel, float(sweep.frequencies_ghz[-1])))
    if misses:
        say_misses(misses)
        raise typer.Exit(1)


def init(
    waveguide: Annotated[str, typer.Argument(help="WR650 to WR3, or the WG or IEC name.")] = "WR75",
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="SPEC", help="The file to write; filter.toml by default."
        ),
    ] = None,
    kind: Annotated[str, typer.Option(help="lowpass, bandpass or highpass.")] = "lowpass",
) -> None:
    """Write a commented spec to start from."""
    from meander_cad.files.staging import staged_file
    from meander_cad.solver import errors
    from meander_cad.spec import starter_spec

    text, target = starter_spec(waveguide, kind), output or Path("filter.toml")
    if target.exists():
        raise errors.InputError(
            f"{target} exists already. Name another file with -o, or remove it."
        )
    with staged_file(target) as path:
        path.write_text(text, encoding="utf-8")
    print(f"Wrote {target}. Edit it, then run: meander-cad design {target} -o out")


def check(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A spec or a dimension file.")],
) -> None:
    """Check a file at once, without solving anything."""
    from meander_cad.designing.checking import check_spec
    from meander_cad.spec import read_spec

    print(f"{file} is valid: {check_spec(read_spec(file))}")


def _kinds(files: str | None) -> list[str] | None:
    if files is None:
        return None
    return [kind for kind in files.lower().replace(",", " ").split() if kind != "none"]


def _deliver(result: "Result", folder: Path, kinds: list[str], source: Path) -> None:
    from meander_cad.export.folder import write_folder
    from meander_cad.verdict.summary import summarise

    with working(never_silent=True) as progress:
        write_folder(result, folder, kinds, source, progress)
    warn(result.warnings)
    presenter().say_summary(summarise(result))
    print(f"Files are in {folder}.", flush=True)
    if result.misses:
        say_misses(result.misses, result.remedies)
        raise typer.Exit(1)
