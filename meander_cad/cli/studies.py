"""The commands that ask whether the real part will work: yield and multipactor."""

import json
from pathlib import Path
from typing import Annotated

import typer

from .parts import DimensionFile
from .terminal import presenter, say_misses, workers, working

Seed = Annotated[int, typer.Option(help="The same seed gives the same result.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON in place of text.")]
Picture = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="OUT.png", help="Also write a picture.")
]


def estimate_yield(
    file: DimensionFile,
    tolerance_mm: Annotated[
        float | None,
        typer.Option(metavar="T", help="Errors lie within ±T. By default, the file's."),
    ] = None,
    samples: Annotated[int, typer.Option(metavar="N", help="How many parts to try.")] = 1000,
    model: Annotated[
        str | None,
        typer.Option(help="independent (the default), or mill: cutter, depth and walls."),
    ] = None,
    seed: Seed = 0,
    as_json: AsJson = False,
    output: Picture = None,
) -> None:
    """Estimate the share of parts that pass."""
    from meander_cad.files.staging import check_file_writable, staged_file
    from meander_cad.spec import read_spec

    spec = read_spec(file)
    if output:
        check_file_writable(output, [file])
    with working() as progress, workers() as executor:
        from meander_cad.verdict import judging, studies

        study = studies.study_yield(spec, tolerance_mm, samples, seed, model, executor, progress)
    if output:
        from meander_cad.export.plots.spread import write_spread

        with staged_file(output) as path:
            write_spread(path, study)
    if as_json:
        print(json.dumps(studies.yield_summary(study), indent=2))
    else:
        presenter().say_yield(study)
    if misses := judging.yield_misses(spec, study):
        say_misses(misses)
        raise typer.Exit(1)


def multipactor(
    file: DimensionFile,
    frequency: Annotated[
        float | None,
        typer.Option("--frequency", "-f", metavar="GHZ", help="By default, the pass-band's top."),
    ] = None,
    seed: Seed = 0,
    as_json: AsJson = False,
    output: Picture = None,
) -> None:
    """Estimate the multipactor threshold by tracking electrons."""
    from meander_cad.files.staging import check_file_writable, staged_file
    from meander_cad.spec import read_spec
    from meander_cad.verdict import studies
    from meander_cad.verdict.json_values import json_value

    spec = read_spec(file)
    if output:
        check_file_writable(output, [file])
    with working() as progress:
        found = studies.study_multipactor(spec, frequency, seed, progress)
    if output:
        from meander_cad.export.plots.multipactor import write_multipactor

        with staged_file(output) as path:
            write_multipactor(path, spec.channel(), found)
    if as_json:
        print(json.dumps(json_value(found), indent=2))
        return
    threshold = f"above {_watts(found.runs[-1].power_w)}, the most that was tried"
    if found.threshold_w is not None:
        threshold = f"about {_watts(found.threshold_w)}, in section {found.section}"
    print(
        f"Multipactor at {found.frequency_ghz:g} GHz: {threshold}.\n"
        f"The parallel-plate bound is {_watts(found.plate_bound.multipactor_w)}, in section "
        f"{found.plate_bound.section}. Secondary emission: {found.emission.source}.\n"
        "This is an estimate, not a qualification."
    )


def _watts(power_w: float) -> str:
    """A power in watts to three significant figures, without an exponent."""
    return f"{float(f'{power_w:.3g}'):.12g} W"
