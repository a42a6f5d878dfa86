"""Check an output folder: solve its ``air.step`` in 3-D and compare with its ``response.s2p``."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meander_cad.checks.ports import PortPair, second_mode_cutoff_ghz
from meander_cad.files.touchstone import TouchstoneData, read_touchstone
from meander_cad.solver import arrays, errors, guide, requirement

from .body import WrongBodyError, is_symmetric, read_body
from .body_mesh import SQUASH, mesh_body
from .comparison import MIXED_TOLERANCES, TOLERANCE, TOLERANCE_DB, FrequencyRow, SolverComparison
from .feeds import BodyWithFeeds, with_feeds
from .modes import ModeFile, ModeRow, read_modes
from .optional import load_ngsolve
from .sampling import key_samples
from .spatial import solve_body, solve_modes
from .summary import read_summary

ORDERS = range(2, 8)
_MOST_MODE_SAMPLES = 4


def verify_folder(
    folder: Path,
    *,
    frequencies_ghz: ArrayLike | None = None,
    order: int = 4,
    progress: Callable[[str], None] | None = None,
) -> SolverComparison:
    """Compare at a few key frequencies, or at the samples nearest to those given.

    The body is solved at ``order`` and again at one less, which measures the mesh's own error.
    """
    say = progress or (lambda message: None)
    if order not in ORDERS:
        raise errors.InputError(
            f"order is {order}, but must be from {ORDERS[0]} to {ORDERS[-1]}. Use 4 if in doubt."
        )
    for name in ("air.step", "summary.json", "response.s2p"):
        if not (folder / name).is_file():
            raise errors.InputError(
                f"{folder} has no {name}. Give a folder written by `meander-cad design` or `build`."
            )
    stated = read_summary(folder / "summary.json")
    ports, walls, margins = stated.ports, stated.walls, stated.margins
    mixed = stated.has_several_widths
    response = read_touchstone(folder / "response.s2p")
    # No wave enters below a port's cut-off, so there is nothing there to solve.
    carried = response.frequencies_ghz > max(guide.cutoff_ghz(port.width_mm) for port in ports)
    if carried.any():
        response = TouchstoneData(response.frequencies_ghz[carried], response.s[carried])
    mode_file = read_modes(folder, stated.port_modes) if stated.port_modes else None
    if frequencies_ghz is None:
        te10 = [margin for margin in margins if margin.limit.modes == "TE10"]
        samples = key_samples(response.frequencies_ghz, response.s, te10)
    else:
        samples = _nearest_samples(response.frequencies_ghz, frequencies_ghz)
    frequencies = response.frequencies_ghz[list(samples)]
    mode_samples = _mode_samples(margins, ports, None if frequencies_ghz is None else frequencies)

    load_ngsolve()
    say("Meshing air.step")
    try:
        solid = read_body(folder / "air.step", ports, stated.without_lead)
        fed = with_feeds(solid, ports)
    except WrongBodyError as fault:
        return SolverComparison((), (str(fault),))
    symmetric = is_symmetric(solid)
    faults = () if symmetric else ("air.step is not symmetric about the split plane z = 0.",)
    if faults:  # the verdict is settled, and the whole body costs several times the half
        order = min(order, 3)
    body = mesh_body(
        fed.solid,
        fed.ports,
        frequencies.max(),
        SQUASH if symmetric else SQUASH / 5,
        halved=symmetric,
        all_modes=mixed and frequencies.max() > 3 * guide.cutoff_ghz(ports[0].width_mm),
    )

    def solve(degree: int) -> arrays.Complex:
        def starting(frequency_ghz: float) -> None:
            say(f"Solving {frequency_ghz:g} GHz at order {degree}")

        s = solve_body(body, fed.ports, frequencies, degree, walls, starting)
        return fed.at_faces(s, frequencies, walls)

    coarser, s_3d = solve(order - 1), solve(order)
    mesh_errors, tolerances = _mesh_error(coarser, s_3d, order), (TOLERANCE, TOLERANCE_DB)
    rows = tuple(
        FrequencyRow(
            float(frequencies[n]),
            reason,
            response.s[index],
            s_3d[n],
            mesh_errors[n],
            MIXED_TOLERANCES if mixed else tolerances,
        )
        for n, (index, reason) in enumerate(samples.items())
    )
    mode_rows: tuple[ModeRow, ...] = ()
    if mode_file and symmetric and mode_samples:
        mode_rows = _mode_rows(fed, mode_file, mode_samples, order, walls, say)
    return SolverComparison(rows, faults, order, body.mesh.ne, fed.feeds_mm, mode_rows)


def _mesh_error(coarser: NDArray[Any], finer: NDArray[Any], order: int) -> arrays.Real:
    """An estimate of the error in ``finer``, from how far it moved since the order below.

    Up to order 4 each step cuts the error more than fivefold; then the inner edges slow it.
    """
    return abs(finer - coarser) / (4 if order <= 4 else 1)


def _mode_samples(
    margins: list[requirement.Margin], ports: PortPair, asked_ghz: arrays.Real | None
) -> dict[float, str]:
    """Where all modes are compared: as asked, or at each such stop-band's worst point and top."""
    found = dict.fromkeys([] if asked_ghz is None else asked_ghz.tolist(), "")
    for margin in sorted(margins, key=lambda margin: margin.margin_db):
        if asked_ghz is None and margin.limit.modes == "all" and len(found) < _MOST_MODE_SAMPLES:
            found.setdefault(margin.at_ghz, "worst rejection")
            found.setdefault(margin.limit.band_ghz[1], "top of the stop-band")
    second = second_mode_cutoff_ghz(ports)
    return {frequency: why for frequency, why in sorted(found.items()) if frequency > second}


def _mode_rows(
    fed: BodyWithFeeds,
    mode_file: ModeFile,
    samples: dict[float, str],
    order: int,
    walls: guide.Walls | None,
    say: Callable[[str], None],
) -> tuple[ModeRow, ...]:
    say("Meshing air.step for all modes")
    body = mesh_body(fed.solid, fed.ports, max(samples), SQUASH, halved=True, all_modes=True)

    def solve(degree: int) -> arrays.Real:
        def starting(frequency_ghz: float) -> None:
            say(f"Solving {frequency_ghz:g} GHz in all modes at order {degree}")

        f, first = np.array(list(samples)), len(mode_file.modes[0])
        sizes = solve_modes(body, fed.ports, mode_file.modes, f, degree, walls, starting)
        return sizes[:, first:, :first]

    coarser, s_3d = solve(order - 1), solve(order)
    mesh_errors = _mesh_error(coarser, s_3d, order)
    return tuple(
        ModeRow(
            frequency, reason, mode_file.names, mode_file.near(frequency), s_3d[n], mesh_errors[n]
        )
        for n, (frequency, reason) in enumerate(samples.items())
    )


def _nearest_samples(sweep_ghz: arrays.Real, wanted_ghz: ArrayLike) -> dict[int, str]:
    wanted = np.sort(np.atleast_1d(np.asarray(wanted_ghz, dtype=float)))
    low, high = sweep_ghz[0], sweep_ghz[-1]
    if not len(wanted) or not ((wanted >= low - 1e-9) & (wanted <= high + 1e-9)).all():
        raise errors.InputError(
            f"The frequencies are {wanted.tolist()} GHz, but response.s2p runs from {low:g} to "
            f"{high:g} GHz. Choose one or more in that range."
        )
    return {int(abs(sweep_ghz - frequency).argmin()): "" for frequency in wanted}
