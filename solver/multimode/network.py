"""A whole channel in the modes of one symmetry about the split plane: runs, joined by steps.

With T the voltages at the ports for unit currents, S = 2·√(yᵢyⱼ)·T − 1. T is stationary in the
fields, so a change in the dimensions changes it by −vᵢᵀ·δY·vⱼ, and needs no new solution.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import pi

import numpy as np

from ..arrays import Complex, Indices, Real
from ..field import Accuracy
from ..field.patches import Numbers
from ..geometry import Channel, Section, Slots
from ..guide import Walls, cutoff_ghz, wavenumber
from ..transformer import cascade
from .accessible import accessible, feel_corners
from .line import NUDGE, Line, Loaded
from .modes import Mode, Plane, propagating_modes, skin
from .planar import Planar
from .step import WidthStep, step_bases, step_stairs

_QUICK = replace(cascade.QUICK, for_ledges=16)
_STEPS = {
    Accuracy.DRAFT: _QUICK,
    Accuracy.NORMAL: _QUICK,
    Accuracy.FINE: cascade.Truncation(
        across_width=8, across_height=9, samples=4, nepers=5.0, for_ledges=24
    ),
    Accuracy.FINEST: cascade.Truncation(
        across_width=12, across_height=14, samples=5, nepers=7.0, for_ledges=40
    ),
}
# A part of the field whose share in an entry of S is below this is left out of its derivatives.
_NEGLIGIBLE = 1e-5


@dataclass(frozen=True)
class _SolvedNetwork:
    """``volts`` has each run's voltages (frequencies, modes, drives)."""

    s: Complex
    scales: Complex
    loads: list[Loaded]
    volts: list[Complex]


class Network:
    """The modes with an ``odd`` or an even number of half-waves across the width, within a band.

    ``modes`` has those of each port that propagate at the top of the band, and S has them in that
    order. With ``te10_only`` a channel with no bend leaves out those that are odd up the height.
    Given ``faces``, it is those modes that are solved for, on the very faces of the ports.
    """

    def __init__(
        self,
        channel: Channel,
        band_ghz: tuple[float, float],
        walls: Walls | None,
        accuracy: Accuracy,
        *,
        odd: bool,
        te10_only: bool = False,
        with_derivatives: bool = False,
        faces: Plane | None = None,
    ) -> None:
        self.channel, self.walls = channel, walls
        sections, runs, radius = channel.sections, channel.runs, channel.cutter_radius_mm
        low, top = (wavenumber(band_ghz) ** 2).tolist()
        span, fineness = (min(low, 0.99 * top), top), _STEPS[accuracy]
        ups = [0] if te10_only and not any(channel.angles_deg) else [0, 1]
        self.ports = sections[0], sections[-1]
        self.modes = []
        for port in self.ports:
            reach = max(band_ghz[1], te10_only * 1.01 * cutoff_ghz(port.width_mm))
            every = propagating_modes(port.width_mm, port.height_mm, reach)
            self.modes.append([m for m in every if m.across % 2 == odd and m.up % 2 in ups])
        self.port_planes = [faces or _plane(modes) for modes in self.modes]

        stairs = [
            step_stairs(sections[r[0] - 1], sections[r[0]], radius, fineness) for r in runs[1:]
        ]
        lengths = np.array([section.length_mm for section in sections], float)
        for run, (staircase, _) in zip(runs[1:], stairs, strict=True):
            lengths[run[0] - 1 : run[0] + 1] += staircase.planes_mm[0, [0, -1]] * [1, -1]
        plain = channel.with_lengths(dict(enumerate(lengths.tolist())))
        samples = fineness.samples + int(4 * radius * (span[1] ** 0.5 - span[0] ** 0.5))
        self.steps = []
        for before, after, (staircase, nudges) in zip(runs, runs[1:], stairs, strict=False):
            bases = step_bases(staircase, top, fineness, [(int(odd), up) for up in ups])
            wider = after if sections[after[0]].width_mm > sections[before[0]].width_mm else before
            cornered = wider if staircase.shift_mm[0] and fineness is not _QUICK else None
            kept = []
            for modes in (basis.functions for basis in bases):
                near, far = (
                    accessible(plain, run, modes, top, fineness.nepers)
                    | (feel_corners(sections[run[0]], modes, top) & (own is cornered))
                    | np.isin(Plane.of([modes]).keys, faces.keys if faces else [])
                    for run, own in ((before[::-1], before), (after, after))
                )
                kept.append((modes.where(near), modes.where(far)))
            self.steps.append(
                WidthStep(
                    staircase,
                    nudges,
                    bases,
                    kept,
                    span,
                    samples,
                    lossy=bool(walls),
                    with_variants=with_derivatives,
                )
            )
        planes = [
            self.port_planes[0],
            *(p for s in self.steps for p in s.planes),
            self.port_planes[1],
        ]
        self.runs: list[Line | Planar] = []
        for i, run in enumerate(runs):
            ends = planes[2 * i], planes[2 * i + 1]
            is_port = (False, False) if faces else (i == 0, i == len(runs) - 1)
            self.runs.append(
                Planar(
                    plain.run(run),
                    radius,
                    ends,
                    is_port,
                    span,
                    accuracy,
                    lossy=bool(walls),
                )
                if len(run) > 1
                else Line(plain.sections[run[0]], ends, is_port)
            )

    def scattering(self, frequencies_ghz: Real) -> Complex:
        """S (frequencies, modes, modes), port 1's modes first. A mode below cut-off has zeros."""
        return self._solve(frequencies_ghz, with_fields=False).s

    def run_ends(self, frequencies_ghz: Real) -> list[Complex]:
        """For each run, the TE10 voltages and entering currents (2, 2, frequencies) at its ends.

        They are for a unit wave entering port 1, and are carried to the sections' own ends.
        """
        solved = self._solve(frequencies_ghz, with_fields=False)
        k2, found = wavenumber(frequencies_ghz) ** 2, []
        for i, (run, own) in enumerate(zip(self.channel.runs, self.runs, strict=True)):
            volts = solved.volts[i][..., :1] * 2 * solved.scales[:, None, :1]
            places = [0, len(own.planes[0])]
            v, current = (x[:, places, 0].T for x in (volts, solved.loads[i].admittance @ volts))
            taken = [
                self.steps[i - 1].stairs.planes_mm[0, -1] if i else 0.0,
                -self.steps[i].stairs.planes_mm[0, 0] if i < len(self.steps) else 0.0,
            ]
            gamma = np.sqrt((pi / self.channel.sections[run[0]].width_mm) ** 2 - k2 + 1e-30j)
            turn = np.outer(own.extra + taken, gamma)
            cosh, sinh = np.cosh(turn), np.sinh(turn)
            found.append(
                np.array([v * cosh + current * sinh / gamma, current * cosh + v * gamma * sinh])
            )
        return found

    def face_voltages(self, frequencies_ghz: Real) -> tuple[Complex, Complex]:
        """Each face's voltages (frequencies, modes, 2), for a unit TE10 wave into each port."""
        solved, count = self._solve(frequencies_ghz, with_fields=False), len(self.port_planes[0])
        drives = 2 * solved.scales[:, None, [0, count]]
        first, last = solved.volts[0][:, :count], solved.volts[-1][:, -count:]
        return first[..., [0, count]] * drives, last[..., [0, count]] * drives

    def derivatives(
        self, frequencies_ghz: Real, choose: Callable[[Complex], Indices]
    ) -> tuple[Complex, Complex]:
        """The entries (frequencies, count) of S that ``choose`` picks, and their derivatives.

        It gives their rows and columns, as (2, frequencies, count).
        """
        solved = self._solve(frequencies_ghz, with_fields=True)
        k2 = wavenumber(frequencies_ghz) ** 2
        entries, f = choose(solved.s), np.arange(len(k2))[:, None]
        scale = 2 * solved.scales[f, entries[0]] * solved.scales[f, entries[1]]
        s, same = solved.s[f, entries[0], entries[1]], entries[0] == entries[1]
        least = _NEGLIGIBLE * np.where(same, 1, abs(s)) / np.maximum(abs(scale), 1e-30)
        least[scale == 0] = np.inf
        volts = [
            tuple(np.take_along_axis(v, at[:, None], axis=2) for at in entries)
            for v in solved.volts
        ]
        p, runs = self.channel.parameters, self.channel.runs
        forms = np.zeros((p.size, *s.shape), complex)
        depth = skin(self.walls, frequencies_ghz)
        places = [self._places(run) for run in runs]
        for place, load, (left, right) in zip(places, solved.loads, volts, strict=True):
            forms += np.tensordot(place, load.forms(left, right, least), (0, 0))
        for i, step in enumerate(self.steps):
            before, after = len(step.planes[0]), len(step.planes[1])
            near, far = solved.loads[i].admittance, solved.loads[i + 1].admittance
            pairs = list(zip(volts[i], volts[i + 1], strict=True))
            on_step = [np.concatenate([a[:, -before:], b[:, :after]], 1) for a, b in pairs]
            amps = [
                -np.concatenate([near[:, -before:] @ a, far[:, :after] @ b], 1) for a, b in pairs
            ]
            forms[self._step_sizes(i)] += step.forms(
                k2, (on_step[0], on_step[1]), (amps[0], amps[1])
            )

        by, first = np.zeros_like(forms), 0
        for end, (port, plane) in enumerate(zip(self.ports, self.port_planes, strict=True)):
            on_port = [
                v[:, v.shape[1] - len(plane) :] if end else v[:, : len(plane)] for v in volts[-end]
            ]
            (gamma, own), run = self._port_waves(end, port, k2, depth), self.runs[-end]
            mine = np.zeros((2, *solved.scales.shape), complex)
            mine[0, :, first : first + len(plane)] = gamma
            moved = run.extra_lengths()[end] @ places[-end]
            by -= moved[:, None, None] * s * mine[0][f, entries].sum(axis=0)
            for key, slot in (
                ("width_mm", p.widths[runs[-end][0]]),
                ("height_mm", p.heights[-end]),
            ):
                nudge = NUDGE * getattr(port, key)
                nudged = replace(port, **{key: getattr(port, key) + nudge})
                new_gamma, new_own = self._port_waves(end, nudged, k2, depth)
                change = (new_own - own) / nudge
                forms[slot] += np.einsum("fm,fmc->fc", change, on_port[0] * on_port[1])
                mine[:, :, first : first + len(plane)] = new_gamma - gamma, change / own / 2
                by[slot] -= s * mine[0][f, entries].sum(axis=0) * run.extra[end] / nudge
                delay = self._delays(k2, depth)[f, entries[0]] ** 2 * (scale != 0)
                by[slot] += (s + same * delay) * mine[1][f, entries].sum(axis=0)
            first += len(plane)
        by -= scale * forms
        # A step's staircase takes its length from the sections beside it.
        for i, step in enumerate(self.steps):
            planes = step.stairs.planes_mm[:, [0, -1]] * [1, -1]
            beside = by[p.lengths[runs[i][-1] : runs[i][-1] + 2]]
            jacobian = (planes[1:] - planes[0]) / step.nudges[:, None]
            by[self._step_sizes(i)] += np.tensordot(jacobian, beside, 1)
        return s, by

    def _solve(self, frequencies_ghz: Real, *, with_fields: bool) -> _SolvedNetwork:
        """Eliminate the planes from port 1 onward, then go back for the voltages."""
        k2, depth = wavenumber(frequencies_ghz) ** 2, skin(self.walls, frequencies_ghz)
        loads = [run.load(k2, depth, with_fields=with_fields) for run in self.runs]
        ports = [self._port_waves(end, self.ports[end], k2, depth)[1] for end in (0, 1)]
        first, last = (np.eye(port.shape[1]) for port in ports)
        behind: Numbers = ports[0][:, :, None] * first
        sources: Numbers = first
        eliminated = []
        for run, load, step in zip(self.runs, loads, [None, *self.steps], strict=True):
            y, near = load.admittance, len(run.planes[0])
            if step is None:
                system = behind + y[:, :near, :near]
                right = [y[:, :near, near:], np.broadcast_to(sources, behind.shape)]
            else:
                p, q = step.relation(k2, depth)
                q_behind, q_ahead = q[..., :-near], q[..., -near:]
                ahead = q_ahead @ y[:, :near]
                system = p + np.concatenate([q_behind @ behind, ahead[..., :near]], axis=2)
                right = [ahead[..., near:], q_behind @ sources]
            solved = np.linalg.solve(system, np.concatenate(right, axis=2))
            passed = y[:, near:, :near] @ solved[:, solved.shape[1] - near :]
            far = y.shape[1] - near
            behind, sources = y[:, near:, near:] - passed[..., :far], -passed[..., far:]
            eliminated.append(solved)
        drives = np.concatenate([sources, np.broadcast_to(last, behind.shape)], axis=2)
        at_port_2: Numbers = np.linalg.solve(behind + ports[1][:, :, None] * last, drives)
        ahead, volts = at_port_2, []
        for run, solved in zip(self.runs[::-1], eliminated[::-1], strict=True):
            node, far = -solved[..., : ahead.shape[1]] @ ahead, ahead.shape[1]
            node[..., : len(first)] += solved[..., far:]
            split = node.shape[1] - len(run.planes[0])
            volts.append(np.concatenate([node[:, split:], ahead], axis=1))
            ahead = node[:, :split]
        own = np.hstack(ports)
        delays = self._delays(k2, depth) * (own.imag > 0)
        scales = np.sqrt(own) * delays
        s = 2 * scales[:, :, None] * scales[:, None] * np.concatenate([node, at_port_2], axis=1)
        return _SolvedNetwork(
            s - delays[:, :, None] ** 2 * np.eye(own.shape[1]), scales, loads, volts[::-1]
        )

    def _port_waves(
        self, end: int, port: Section, k2: Real, depth: Complex
    ) -> tuple[Complex, Complex]:
        """γ in the part's own metal, and the admittance of the perfect guide beyond it."""
        gamma, own = self.port_planes[end].waves(port, k2, 0 * depth)
        if depth.any():
            gamma = self.port_planes[end].waves(port, k2, depth)[0]
        return gamma * (own.imag > 0), own

    def _delays(self, k2: Real, depth: Complex) -> Complex:
        """What each port's waves are multiplied by in the length that its run leaves over."""
        exponents = [
            self._port_waves(end, self.ports[end], k2, depth)[0] * self.runs[-end].extra[end]
            for end in (0, 1)
        ]
        return np.exp(-np.hstack(exponents))

    def _places(self, run: range) -> Real:
        """The matrix that takes a run's ``Slots`` to ``Channel.vector``."""
        p, slots = self.channel.parameters, Slots(len(run) - 2)
        places = np.zeros((slots.size, p.size))
        places[0, p.widths[run[0]]] = 1
        places[slots.heights, p.heights[run]] = places[slots.lengths, p.lengths[run]] = 1
        mine = np.flatnonzero((p.bends >= run[0]) & (p.bends < run[-1]))
        own = p.bends[mine] - run[0]
        places[slots.flats_in[own], p.flats_in[mine]] = 1
        places[slots.flats_out[own], p.flats_out[mine]] = 1
        return places

    def _step_sizes(self, step: int) -> list[int]:
        p, (before, after) = self.channel.parameters, self.channel.runs[step : step + 2]
        return [p.widths[before[0]], p.heights[before[-1]], p.widths[after[0]], p.heights[after[0]]]


def _plane(modes: list[Mode]) -> Plane:
    across, up, tm = np.array([(m.across, m.up, m.tm) for m in modes], int).reshape(-1, 3).T
    return Plane(across, up, tm == 1)
