"""Our sweep beside NGSolve's fast sweep, at equal accuracy; and its growth with the order.

python -m benchmarks.sweep [--3d]

Both solvers run on one thread, set-up included. Within 2e-3 of the reference in complex S, each
takes its quickest setting. Within 2e-4 ours is the public ``simulate``, which has no settings.
"""

import argparse
import os
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path

os.environ.update(OPENBLAS_NUM_THREADS="1", NGS_NUM_THREADS="1")

import numpy as np

import meander_cad
from benchmarks.caches import forget_junctions
from benchmarks.peer import fast_response
from meander_cad.files.touchstone import read_touchstone
from meander_cad.solver import arrays, field, geometry
from meander_cad.spec import read_spec

REFERENCE = Path(__file__).parents[1] / "tests" / "data" / "reference"
POINTS = 1001
Solver = Callable[[arrays.Real], arrays.Complex]


def timed(solve: Solver, frequencies: arrays.Real) -> tuple[float, arrays.Complex]:
    forget_junctions()
    started = time.process_time()
    s = solve(frequencies)
    return time.process_time() - started, s


def quickest(solvers: dict[str, Solver], name: str, within: float) -> tuple[str, float]:
    """The quickest setting that is accurate enough, and its error. They are listed coarse first."""
    reference, passed = read_touchstone(REFERENCE / f"{name}.s2p"), []
    for setting, solve in solvers.items():
        seconds, s = timed(solve, reference.frequencies_ghz)
        if (error := abs(s - reference.s).max()) < within:
            again = (timed(solve, reference.frequencies_ghz)[0] for _ in range(2))
            passed.append((min(seconds, *again), setting, error))
        if len(passed) == 6:
            break
    return min(passed)[1:]


def peer_settings(outline: geometry.Outline, name: str, within: float) -> dict[str, Solver]:
    """Each mesh that is accurate enough with a generous basis, with ever larger bases."""
    reference, found = read_touchstone(REFERENCE / f"{name}.s2p"), {}
    for order in range(3, 8):
        for layers in range(2, 7):
            solve = partial(fast_response, outline, order=order, grading=layers)
            s = solve(reference.frequencies_ghz, points=4, moments=12)
            if abs(s - reference.s).max() < within:
                for points, moments in sorted(product((1, 2, 3, 4), (4, 6, 8, 12)), key=np.prod):
                    each = partial(solve, points=points, moments=moments)
                    if abs(each(reference.frequencies_ghz) - reference.s).max() < within:
                        found[f"order {order}, {layers} layers, {points}×{moments} moments"] = each
                        break
                break
    return found


def side_by_side(name: str, within: float) -> None:
    path = REFERENCE / f"{name}.toml"
    channel, reference = read_spec(path).channel(), read_touchstone(path.with_suffix(".s2p"))
    band = tuple(reference.frequencies_ghz[[0, -1]].tolist())
    frequencies = np.linspace(*band, POINTS)
    ours: dict[str, Solver] = {
        level.name.lower(): partial(field.sweep, channel.dimensions, 0.0, accuracy=level)
        for level in list(field.Accuracy)[:2]
    }
    if within < 1e-3:
        ours = {"simulate": lambda f: meander_cad.simulate(path, band, len(f), lossless=True).s}
    theirs = peer_settings(geometry.outline(channel), name, within)
    print(f"{name}, within {within:g}")
    picked = [quickest(solvers, name, within) for solvers in (ours, theirs)]
    # The two take turns, so that a change in the machine's speed falls on both.
    rounds = [
        [
            np.median([timed(solvers[setting], frequencies)[0] for _ in range(repeats)])
            for solvers, (setting, _), repeats in zip((ours, theirs), picked, (15, 3), strict=True)
        ]
        for _ in range(3)
    ]
    times = np.median(rounds, axis=0)
    for label, seconds, (setting, error) in zip(("ours", "NGSolve"), times, picked, strict=True):
        print(f"  {label}: {seconds:.4f} s for {POINTS} points, error {error:.1e} ({setting})")
    print(f"  ratio: {times[1] / times[0]:.1f}")


def in_3d(name: str) -> None:
    from benchmarks.peer.spatial import solid_response
    from meander_cad.export.workshop.step import write_step
    from meander_cad.housing.solids import build_air

    outline = geometry.outline(read_spec(REFERENCE / f"{name}.toml").channel())
    reference = read_touchstone(REFERENCE / f"{name}.s2p")
    picks = len(reference.s) * np.array([3, 4]) // 10
    with tempfile.TemporaryDirectory() as folder:
        write_step(air := Path(folder) / "air.step", build_air(outline), "air")
        solve = partial(solid_response, air, outline.ports)
        seconds, s = timed(solve, reference.frequencies_ghz[picks])
    error = abs(s - reference.s[picks]).max()
    print(f"  NGSolve 3-D: {seconds:8.1f} s for {len(picks)} points, error {error:.1e}")


def growth() -> None:
    """Table II's middle sections repeated, and jittered so that no two junctions are alike."""
    print("Growth with the order, 1001 points")
    frequencies, rng = np.linspace(33, 51, POINTS), np.random.default_rng(0)
    for order in (13, 26, 65, 130):
        heights = np.resize([3.322, 0.546], order + 2) + rng.uniform(0, 1e-3, order + 2)
        lengths, flats = np.resize([5.552, 5.326], order + 2), (0.5,) * (order + 1)
        angles = geometry.right_angles(geometry.compact_turns(order))
        d = geometry.Dimensions(
            4.65, tuple(heights.tolist()), tuple(lengths.tolist()), flats, flats, angles
        )
        solve = partial(field.sweep, d, 0.0, accuracy=field.Accuracy.NORMAL)
        seconds = np.median([timed(solve, frequencies)[0] for _ in range(5)])
        tracemalloc.start()
        timed(solve, frequencies)
        megabytes = tracemalloc.get_traced_memory()[1] / 1e6
        print(f"  order {order:3d}: {seconds:6.3f} s, {megabytes:5.1f} MB")
        tracemalloc.stop()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--3d", dest="solid", action="store_true", help="time 3-D solves too")
    options = parser.parse_args()
    growth()
    for table in ("table2_bandpass", "table4_lowpass"):
        for within in (2e-3, 2e-4):
            side_by_side(table, within)
        if options.solid:
            in_3d(table)
