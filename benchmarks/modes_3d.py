"""The multimode solver against NGSolve in 3-D, on the exported air body with every port mode.

python -m benchmarks.modes_3d           compare with the stored 3-D results
python -m benchmarks.modes_3d --solve   solve them again first, which takes about ten minutes
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time

import numpy as np
from meander_cad.solver.field import Accuracy
from meander_cad.solver.multimode import mode_survey
from meander_cad.solver.response import channel_sensitivity
from threadpoolctl import threadpool_limits

from benchmarks.caches import forget_junctions
from tests.mixed_channels import (
    ALUMINIUM,
    IN_3D,
    SOLVED_IN_3D,
    TWO_RUNS,
    differences,
    in_3d,
    mode_response,
    solved_in_3d,
    transmission_sensitivity,
)


def main():
    print("| channel | GHz | modes | most in \\|S\\| | transmissions over −70 dB | most in dB |")
    print("| --- | --- | --- | --- | --- | --- |")
    for name, (channel, frequencies) in IN_3D.items():
        if "--solve" in sys.argv:
            with TemporaryDirectory() as folder:
                sizes = in_3d(channel, frequencies, Path(folder))
            rows = np.column_stack([frequencies, sizes.reshape(len(sizes), -1)])
            note = "GHz, then |S| row by row. NGSolve, order 4, by benchmarks/modes_3d.py."
            np.savetxt(SOLVED_IN_3D / f"{name}.txt", rows, "%.6g", header=note)
        found = mode_response(channel, frequencies, ALUMINIUM)
        for f, size, decibels in zip(
            frequencies, *differences(found, solved_in_3d(name)), strict=True
        ):
            count = sum(mode.cutoff_ghz < f for mode in found.modes[0])
            print(
                f"| {name} | {f:g} | {count} | {size:.4f} | {len(decibels)} | "
                f"{decibels.max(initial=0):.2f} |",
                flush=True,
            )
    passband, stopband = np.linspace(10.7, 11.7, 30), np.linspace(13.75, 24, 60)
    for what, task in {
        "TE10 and its derivatives, 30 points to 11.7 GHz": lambda: channel_sensitivity(
            TWO_RUNS, passband, Accuracy.DRAFT
        ),
        "all modes and derivatives, 60 points to 24 GHz": lambda: transmission_sensitivity(
            TWO_RUNS, stopband, ALUMINIUM, Accuracy.DRAFT
        ),
        "the verdict's sweep, 13.75 to 24 GHz": lambda: mode_survey(
            TWO_RUNS, (13.75, 24), ALUMINIUM
        ),
    }.items():
        forget_junctions()
        with threadpool_limits(1):
            start = process_time()
            task()
        print(f"two_runs, {what}: {process_time() - start:.2f} s")


if __name__ == "__main__":
    main()
