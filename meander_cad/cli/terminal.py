"""What the commands say, and the second process that they may use.

A terminal gets Rich's progress and colours. A pipe or a file gets plain lines, without Rich.
"""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from importlib import import_module
from types import SimpleNamespace
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from .plain import PlainResults

_STARTED = time.monotonic()
_QUIET_S = 5.0
_last = SimpleNamespace(said=_STARTED, step="")


def is_terminal(stream: TextIO | None) -> bool:
    """Whether someone is watching this stream on a terminal that can move its cursor."""
    capable = os.environ.get("TERM", "").lower() not in ("dumb", "unknown")
    return stream is not None and stream.isatty() and capable


def presenter() -> "PlainResults":
    """What prints a result on standard output: as tables for a terminal, or else as plain lines."""
    if is_terminal(sys.stdout):
        from .tables import TabledResults

        return TabledResults()
    from .plain import PlainResults

    return PlainResults()


@contextmanager
def working(*, never_silent: bool = False) -> Iterator[Callable[[str], None]]:
    """The function to tell of each long step. Print nothing else until this has been left."""
    if is_terminal(sys.stderr):
        from .live import live_progress

        with live_progress(_STARTED) as tell:
            yield tell
    else:
        with _still_working() if never_silent else nullcontext():
            yield progress


def progress(message: str) -> None:
    """One line on standard error, with the seconds since the command began.

    A count, which follows a colon, is given no more than once in two seconds.
    """
    now, step = time.monotonic(), message.partition(":")[0]
    if step != _last.step or now - _last.said > 2:
        _last.said, _last.step = now, step
        print(f"[{now - _STARTED:5.1f} s] {message}", file=sys.stderr, flush=True)


@contextmanager
def _still_working() -> Iterator[None]:
    """Say that the work goes on, whenever a step has taken some seconds."""
    done = threading.Event()

    def watch() -> None:
        while not done.wait(1.0):
            if time.monotonic() - _last.said > _QUIET_S:
                progress("Still working")

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        done.set()


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say_problem("Warning:", f" {warning}", "yellow")


def say_problem(heading: str, rest: str, colour: str = "red") -> None:
    """A message on standard error. On a terminal its heading stands out."""
    if is_terminal(sys.stderr):
        from .screen import Screen

        Screen(sys.stderr).say(rest, heading=heading, style=f"bold {colour}")
    else:
        print(heading + rest, file=sys.stderr)


def say_misses(misses: Iterable[str], remedies: Iterable[str] = ()) -> None:
    """Print the misses and their remedies on standard error, as the command is about to fail."""
    lines = ["", *(f"  {miss}" for miss in misses)]
    if listed := [f"  - {remedy}" for remedy in remedies]:
        lines += ["To meet it, do one or more of these:", *listed]
    say_problem("The spec is NOT met.", "\n".join(lines))


@contextmanager
def workers() -> Iterator["Executor | None"]:
    """A process for each of the machine's other cores, if it has any, and at most eight."""
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import active_children, get_context

    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    if cores < 2:
        yield None
        return
    executor = ProcessPoolExecutor(min(8, cores - 1), get_context("spawn"), _prepare_worker)
    try:
        executor.submit(int)  # starts a process, which loads the solver while this one does
        yield executor
    finally:
        executor.shutdown(wait=False, cancel_futures=True)
        for child in active_children():
            child.terminate()


def _prepare_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    import_module("meander_cad.solver.search")
