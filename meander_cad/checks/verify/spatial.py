"""Maxwell's equations in a STEP air body, by edge elements in 3-D.

The unknown is the magnetic field h, so a perfect conductor is the natural boundary:

    ∫ curl h·curl v − k²h·v  +  jk·Zs ∮walls h·v  +  Σ y·(∮port h·hₘ)(∮port v·hₘ)  =  sources,

with y = −k²/γ for a port's TE modes hₘ and y = γ for its TM modes, so that the guide beyond goes on
for ever. With T the TE10 amplitudes for unit sources, h scatters as 2√(y₁y₂)·T − 1.
"""

from collections.abc import Callable, Sequence
from math import pi
from typing import Any

import numpy as np

from meander_cad.checks.ports import PortPair
from meander_cad.solver import arrays, geometry, guide

from .body_mesh import BodyMesh
from .optional import load_ngsolve
from .subspace import LinearSystem, Operator, driven_amplitudes

# Half-waves across the width and up the height, and whether the mode is TM.
PortMode = tuple[int, int, bool]
TE10 = (1, 0, False)


def solve_body(
    body: BodyMesh,
    ports: PortPair,
    frequencies_ghz: arrays.Real,
    order: int,
    walls: guide.Walls | None,
    starting: Callable[[float], None] = lambda frequency_ghz: None,
) -> arrays.Complex:
    """The scattering matrices on a given mesh. ``starting`` hears of each frequency in turn."""
    with load_ngsolve().TaskManager():
        s = _solve(body, ports, frequencies_ghz, order, walls, starting, [[TE10], [TE10]])
    return s * [[-1, 1], [1, -1]]  # E reflects with the opposite sign to h


def solve_modes(
    body: BodyMesh,
    ports: PortPair,
    modes: Sequence[Sequence[PortMode]],
    frequencies_ghz: arrays.Real,
    order: int,
    walls: guide.Walls | None,
    starting: Callable[[float], None] = lambda frequency_ghz: None,
) -> arrays.Real:
    """|S| (frequencies, modes, modes) between each port's ``modes``, port 1's first.

    It is zero for a mode below its cut-off. Half a body is solved once for each symmetry.
    """
    parity = np.array([mode[0] % 2 * body.halved for own in modes for mode in own])
    sizes = np.zeros((len(frequencies_ghz), len(parity), len(parity)))
    for odd in np.unique(parity):
        chosen = [[mode for mode in own if mode[0] % 2 * body.halved == odd] for own in modes]
        places = np.flatnonzero(parity == odd)
        with load_ngsolve().TaskManager():
            s = _solve(body, ports, frequencies_ghz, order, walls, starting, chosen)
        sizes[:, places[:, None], places] = abs(s)
    return sizes


def _solve(
    body: BodyMesh,
    ports: PortPair,
    frequencies_ghz: arrays.Real,
    order: int,
    walls: guide.Walls | None,
    starting: Callable[[float], None],
    wanted: Sequence[Sequence[PortMode]],
) -> arrays.Complex:
    """How h scatters among the ``wanted`` modes. In half a body they are all of one symmetry."""
    ngsolve = load_ngsolve()
    from scipy.sparse import csr_array, vstack

    k = guide.wavenumber(frequencies_ghz)
    odd = any(mode[0] % 2 for own in wanted for mode in own)
    space = ngsolve.HCurl(body.mesh, order=order, type1=True, dirichlet="mirror" if odd else "")
    matrices = _matrices(space, lossy=walls is not None)

    rows, loads, driven = list[Any](), list[arrays.Complex](), list[int]()
    for number, port in enumerate(ports, 1):
        own = [m for m in _port_modes(port, k.max()) if not body.halved or m[0] % 2 == odd]
        driven += [len(rows) + own.index(mode) for mode in wanted[number - 1]]
        for m, n, is_tm in own:
            rows.append(
                csr_array(_mode_load(space, body, f"port{number}", port, m, n, is_tm)[None])
            )
            cutoff = pi * np.hypot(m / port.width_mm, n / port.height_mm)
            gamma = np.sqrt(cutoff**2 - k**2 * (1 - 1e-12j))
            loads.append(gamma if is_tm else -(k**2) / gamma)

    modes = vstack(rows, format="csr")

    wall = _operator(matrices[2], space) if walls else None
    shifted, factors = matrices[0].CreateMatrix(), None
    s = np.zeros((len(k), len(driven), len(driven)), dtype=complex)
    for i, y in enumerate(np.array(loads).T):
        starting(float(frequencies_ghz[i]))
        shifted.AsVector().data = matrices[0].AsVector() - float(k[i] ** 2) * matrices[1].AsVector()
        if factors is None:
            factors = shifted.Inverse(space.FreeDofs(), inverse="sparsecholesky")
        else:
            factors.Update()
        on_walls = 1j * k[i] * complex(walls.impedance(frequencies_ghz[i])) if walls else 0j
        system = LinearSystem(_operator(factors, space), wall, on_walls, modes, y)
        live = np.flatnonzero(y[driven].imag > abs(y[driven].real))
        if len(live):
            sources = np.array(driven)[live].tolist()
            root = np.sqrt(y[sources])
            scattered = 2 * np.outer(root, root) * driven_amplitudes(system, sources)
            s[i, live[:, None], live] = scattered - np.eye(len(live))
    return s


def _matrices(space: Any, *, lossy: bool) -> list[Any]:
    """K, M and, if ``lossy``, the walls' W."""
    ngsolve = load_ngsolve()
    h, v = space.TnT()
    forms = [ngsolve.curl(h) * ngsolve.curl(v) * ngsolve.dx, h * v * ngsolve.dx]
    if lossy:
        forms.append(h.Trace() * v.Trace() * ngsolve.ds("wall"))
    return [
        ngsolve.BilinearForm(space, symmetric=True, symmetric_storage=True, check_unused=False)
        .Add(form)
        .Assemble()
        .mat
        for form in forms
    ]


def _operator(matrix: Any, space: Any) -> Operator:
    """The matrix as a function of NumPy vectors."""
    ngsolve = load_ngsolve()
    given, found = (ngsolve.BaseVector(space.ndof) for _ in range(2))

    free = np.array(space.FreeDofs())

    def apply(rows: arrays.Real) -> arrays.Real:
        results = np.empty_like(rows)
        for row, result in zip(rows, results, strict=True):
            given.FV().NumPy()[:] = row
            found.data = matrix * given
            result[:] = found.FV().NumPy() * free
        return results

    return apply


def _port_modes(port: geometry.Port, k: float) -> list[PortMode]:
    """The modes that a port absorbs: all that propagate, and a few more each way."""
    most_m, most_n = (int(k * size / pi) + 4 for size in (port.width_mm, port.height_mm))
    return [
        (m, n, is_tm)
        for m in range(most_m + 1)
        for n in range(most_n + 1)
        for is_tm in (False, True)
        if (m and n) or ((m or n) and not is_tm)
    ]


def _mode_load(
    space: Any, body: BodyMesh, name: str, port: geometry.Port, m: int, n: int, is_tm: bool
) -> arrays.Real:
    """The integrals of the shape functions against a port mode's transverse h, of unit norm."""
    ngsolve = load_ngsolve()
    (x, y), (out_x, out_y) = port.centre_mm, port.outward
    p, q = m * pi / port.width_mm, n * pi / port.height_mm
    across = p * (ngsolve.z + port.width_mm / 2)
    up = q * ((ngsolve.y - y) * out_x - (ngsolve.x - x) * out_y + port.height_mm / 2)
    along_z, in_plan = (q, -p) if is_tm else (p, q)
    along_z *= ngsolve.sin(across) * ngsolve.cos(up)
    in_plan *= ngsolve.cos(across) * ngsolve.sin(up)
    area = port.width_mm * port.height_mm / (2 if body.halved else 1)
    norm = np.hypot(p, q) * np.sqrt(area / (4 if m and n else 2))
    mode = ngsolve.CF((-out_y * in_plan, out_x * in_plan, along_z)) / norm
    form = mode * space.TestFunction().Trace() * ngsolve.ds(name, bonus_intorder=10)
    load = ngsolve.LinearForm(space).Add(form).Assemble().vec
    ngsolve.Projector(space.FreeDofs(), True).Project(load)
    return load.FV().NumPy().copy()
