"""The commands together, and the one place where errors become messages and exit codes."""

import io
import os
import sys
from typing import Annotated

import typer

from meander_cad.solver import errors

from . import checks, freecad, parts, studies
from .terminal import say_problem

app = typer.Typer(
    help="Meandered waveguide filters, from a requirement to two millable halves.\n\n"
    "Exit 0: done, and any requirement is met. Exit 1: it is not met. Exit 2: bad input.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(parts.init)
app.command()(parts.check)
app.command()(parts.design)
app.command()(parts.build)
app.command()(parts.simulate)
app.command("yield")(studies.estimate_yield)
app.command()(studies.multipactor)
app.command()(checks.verify)
app.command()(checks.compare)
app.command()(checks.diagnose)
freecad.register(app)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"meander-cad {version('meander-cad')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show it and exit."),
    ] = False,
) -> None:
    """Holds the options that belong to no command."""


def main() -> None:
    # The matrices are small, so BLAS's threads only fight the solver's second process.
    for name in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(name, "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="meander-cad")
    except (errors.InputError, OSError) as error:
        say_problem("Error:", f" {error}")
        sys.exit(2)
