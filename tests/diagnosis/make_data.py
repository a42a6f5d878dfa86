"""Solve the milled parts of ``tests/data/diagnosis`` with NGSolve. It takes about ten minutes.

python -m tests.diagnosis.make_data [NAME ...]

The parts owe nothing to our model of a mill: each outline is offset edge by edge, as a drawing is.
"""

import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from meander_cad.solver.geometry import Edge, Pocket, outline
from meander_cad.solver.guide import Walls

from benchmarks.peer import planar_response
from benchmarks.peer.spatial import solid_response
from meander_cad.files import write_touchstone
from meander_cad.housing.solids import build_air
from meander_cad.spec import read_spec
from tests.diagnosis.bench import DATA
from tests.references import FAULTS, changed, reference_channel

FREQUENCIES_GHZ = np.linspace(35, 46, 161)
KU_GHZ = np.linspace(10, 14.5, 46)


def offset_wall(wall, leftward_mm):
    """Each edge moved along its normal. Lines that met at a corner still meet."""

    def normal(edge, end):
        chord = complex(*edge.end) - complex(*edge.start)
        return 1j * chord / abs(chord) * np.exp(0.5j * end * edge.sweep)

    before = [normal(wall[0], -1), *(normal(edge, 1) for edge in wall)]
    after = [*(normal(edge, -1) for edge in wall), normal(wall[-1], 1)]
    corners = [complex(*wall[0].start), *(complex(*edge.end) for edge in wall)]
    moved = [
        corner + leftward_mm * (a + b) / (1 + (a.conjugate() * b).real)
        for corner, a, b in zip(corners, before, after, strict=True)
    ]
    return tuple(
        Edge((start.real, start.imag), (end.real, end.imag), edge.sweep)
        for edge, start, end in zip(wall, moved, moved[1:], strict=False)
    )


def offset_outline(channel, offset_mm):
    """With every wall moved into the metal."""
    shape = outline(channel)
    return replace(
        shape,
        left_wall=offset_wall(shape.left_wall, offset_mm),
        right_wall=offset_wall(shape.right_wall, -offset_mm),
        ports=tuple(replace(p, height_mm=p.height_mm + 2 * offset_mm) for p in shape.ports),
    )


def parts():
    """Each name, with its channel and the offset of its walls."""
    sharp, milled = map(reference_channel, ("table2_bandpass", "table2_bandpass_milled"))
    d, rng = milled.dimensions, np.random.default_rng(0)
    one_long = tuple(d.lengths_mm + 0.04 * np.eye(15)[4])
    scattered = {
        key: tuple(getattr(d, key) + rng.normal(0, 0.008, len(getattr(d, key))))
        for key in ("heights_mm", "lengths_mm", "flats_in_mm", "flats_out_mm")
    }
    return {
        "sharp_perfect": (sharp, 0.0),
        "sharp_plus_20": (sharp, 0.02),
        "sharp_minus_20": (sharp, -0.02),
        "milled_perfect": (milled, 0.0),
        "milled_plus_20": (milled, 0.02),
        "milled_minus_8": (milled, -0.008),
        "milled_radius_260": (replace(milled, cutter_radius_mm=0.26), 0.0),
        "milled_plus_5_one_long": (changed(milled, lengths_mm=one_long), 0.005),
        "milled_scattered": (changed(milled, **scattered), 0.0),
    }


def lossy_response():
    """The Ku-band low-pass, 30 µm too wide, with walls 15 µm too deep and a metal of 15 MS/m."""
    shape = offset_outline(read_spec(FAULTS / "measured_part.toml").channel(), 0.015)
    right, left = shape.right_wall, tuple(edge.reversed() for edge in reversed(shape.left_wall))
    contour = (
        *right,
        Edge(right[-1].end, left[0].start),
        *left,
        Edge(left[-1].end, right[0].start),
    )
    ports = tuple(replace(port, width_mm=19.08) for port in shape.ports)
    air = build_air(replace(shape, pockets=(Pocket(contour, 19.08),)))
    with TemporaryDirectory() as folder:
        air.exportStep(str(step := Path(folder, "air.step")))
        return solid_response(step, ports, KU_GHZ, walls=Walls(1.5e7))


def main(names):
    source = "See tests/diagnosis/make_data.py."
    for name, part in parts().items():
        if name in names or not names:
            s = planar_response(offset_outline(*part), FREQUENCIES_GHZ, order=6, grading=6)
            note = f"Lossless, from NGSolve in 2-D at order 6. {source}"
            write_touchstone(DATA / f"{name}.s2p", FREQUENCIES_GHZ, s.round(6), [note])
    if "ku_lossy" in names or not names:
        note = f"From NGSolve in 3-D at order 4, with impedance walls. {source}"
        write_touchstone(DATA / "ku_lossy.s2p", KU_GHZ, lossy_response().round(6), [note])


if __name__ == "__main__":
    main(sys.argv[1:])
