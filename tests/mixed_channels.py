"""Channels of several widths between WR75 ports. None is a design: each tries one thing."""

from pathlib import Path

import numpy as np
from meander_cad.solver.field import Accuracy
from meander_cad.solver.geometry import Bend, Channel, Section, Step, outline
from meander_cad.solver.guide import Walls
from meander_cad.solver.multimode import ModeSolver, propagating_modes
from meander_cad.solver.requirement import loss_db

from meander_cad.spec import parse_spec

HIGHPASS = Path(__file__).parent / "data" / "format_2" / "widths.toml"
ALUMINIUM = Walls(2.5e7)
SOLVED_IN_3D = Path(__file__).parent / "data" / "modes_3d"


def chain(radius_mm, *elements):
    """Sections as (width, height, length), with a step between any two that have no bend."""
    sections, joints = [], []
    for element in elements:
        if isinstance(element, Bend):
            joints.append(element)
            continue
        joints += [Step()] * (len(sections) - len(joints))
        sections.append(Section(*map(float, element)))
    return Channel(tuple(sections), tuple(joints), radius_mm)


PORT = (19.05, 9.525, 4)
# Two folded runs, with a bend 1.5 mm from the step between them.
TWO_RUNS = chain(
    0.5,
    *(PORT, (19.05, 5, 3), Bend(90, 2, 1.5), (19.05, 3, 1.5), Bend(-90, 1, 2), (19.05, 4.2, 2)),
    *((15.2, 3, 1.5), Bend(-90, 1.5, 2), (15.2, 4.5, 1.2), Bend(90, 2, 1), (15.2, 3, 2.5), PORT),
)
# A folded run that cuts off at 13.815 GHz.
CUT_OFF = chain(
    1.5,
    *(PORT, (13, 8, 6), (10.85, 6, 3), Bend(90, 2, 2), (10.85, 6, 4), Bend(-90, 2, 2)),
    *((10.85, 6, 3), (13, 8, 6), PORT),
)
# No bend, and steps in width alone, where the pockets' round corners matter most.
IRISES = chain(
    1.0, (19.05, 9.525, 5), (12, 9.525, 3), (17, 9.525, 8), (13, 5, 4), (19.05, 9.525, 5)
)
# Sections tall enough to carry the modes with E along the width round the bends.
TALL = chain(
    0.5,
    *((19.05, 9.525, 3), Bend(90, 4, 3), (19.05, 7, 2), (14, 8.2, 3), Bend(-90, 3, 2)),
    *((14, 6, 1.5), (17, 4, 2), Bend(45, 1, 1), (17, 4, 3), PORT),
)
# A cavity between two guides far below cut-off: one spike near 11.6 GHz, 2 MHz wide.
CAVITY = chain(0.5, PORT, (7, 5, 9), (19.05, 9.525, 16), (7, 5, 10), PORT)

IN_3D = {
    "two_runs": (TWO_RUNS, [11.0, 14.5, 17.0, 20.5, 23.9]),
    "cut_off": (CUT_OFF, [10.7, 13.815, 14.0, 14.5, 21.0]),
    "tall": (TALL, [12.0, 18.0, 27.0, 34.0]),
    "irises": (IRISES, [11.0, 14.0, 19.0, 25.0, 34.0]),
}


def mode_response(channel, frequencies_ghz, walls=None, accuracy=Accuracy.FINE):
    """S between all the modes that propagate in the ports at the highest of these frequencies."""
    f = np.array(frequencies_ghz, float)
    return ModeSolver(channel, (f.min(), f.max()), walls, accuracy).response(f)


def transmission_sensitivity(channel, f, walls=None, accuracy=Accuracy.NORMAL, count=1):
    solver = ModeSolver(channel, (f.min(), f.max()), walls, accuracy, with_derivatives=True)
    return solver.greatest(f, count)


def leaky_spec(modes, band_ghz=(20.3, 20.7)):
    """Two runs that stop TE10 in this band, and pass TE20."""
    stopband = {"band_ghz": list(band_ghz), "rejection_db": 3, "modes": modes}
    wanted = {"kind": "lowpass", "passband_ghz": [11, 11.5], "return_loss_db": 1}
    tables = {"ports": {"waveguide": "WR75"}, "machining": {"material": "aluminium"}}
    return parse_spec({"filter": wanted | {"stopbands": [stopband]}, **tables}).with_channel(
        TWO_RUNS
    )


def in_3d(channel, frequencies_ghz, folder, order=4):
    """|S| between every mode, by NGSolve on the exported solid, with aluminium walls."""
    from meander_cad.checks.verify import body, body_mesh, spatial
    from meander_cad.housing.solids import build_air

    shape, top = outline(channel), max(frequencies_ghz)
    build_air(shape).exportStep(str(folder / "air.step"))
    solid, ports = body.read_body(folder / "air.step", shape.ports), shape.ports
    mesh = body_mesh.mesh_body(solid, ports, top, body_mesh.SQUASH, halved=True, all_modes=True)
    modes = [
        [(m.across, m.up, m.tm) for m in propagating_modes(port.width_mm, port.height_mm, top)]
        for port in ports
    ]
    return spatial.solve_modes(mesh, ports, modes, np.array(frequencies_ghz), order, ALUMINIUM)


def solved_in_3d(name):
    rows = np.loadtxt(SOLVED_IN_3D / f"{name}.txt")[:, 1:]
    return rows.reshape(len(rows), round(rows.shape[1] ** 0.5), -1)


def differences(found, sizes):
    """At each frequency: the most in |S|, and those in dB of the transmissions above −70 dB.

    What a symmetry forbids is left out, since a mesh that lacks it lets about −65 dB through.
    """
    first = len(found.modes[0])
    ours, theirs = loss_db(found.transmission), loss_db(sizes[:, first:, :first])
    counted = (np.minimum(ours, theirs) < 70) & (found.transmission != 0)
    decibels = [abs(a - b)[mask] for a, b, mask in zip(ours, theirs, counted, strict=True)]
    return abs(abs(found.s) - sizes).max(axis=(1, 2)), decibels
