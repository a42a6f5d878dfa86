"""The field in a channel for 1 W entering its first flange."""

from dataclasses import replace
from math import pi

import numpy as np

from ..arrays import Complex, Real
from ..field import Accuracy, FieldSamples, sample_field
from ..field.cascade import solve_chain
from ..field.model import Model
from ..geometry import Channel, Section, in_plan, placements
from ..guide import FREE_SPACE_OHM, phase_constant, wavenumber
from ..multimode import RunField, run_fields
from ..transformer import transformer_response


class Driven:
    """The part of a channel that has one width: all of it, or else the filter.

    ``dimensions`` is that part, ``first`` the number of its first section as in ``heights_mm``,
    and ``origin`` where it starts, as x + jy. Transformers left out still shape the waves that
    arrive at the filter from both sides.
    """

    def __init__(self, channel: Channel, frequencies_ghz: Real) -> None:
        self.frequencies, self.radius = frequencies_ghz, channel.cutter_radius_mm
        whole = channel.has_one_width
        self.dimensions = d = in_plan(channel) if whole else channel.dimensions
        ahead = len(channel.transformer_in)
        self.first = -ahead if whole else 0
        self.origin = complex(*placements(in_plan(channel))[ahead + self.first].start_mm)
        self.beta = phase_constant(frequencies_ghz, d.width_mm)
        self.heading, self.solved, self.square = 1 + 0j, d, self.beta**2
        top = float(frequencies_ghz.max())
        self._model = Model(d, self.radius, top, Accuracy.FINE, use_symmetry=False)
        self._solved = solve_chain(self._model.chain(frequencies_ghz), with_fields=True)
        self._s, self._delay = self._model.scattering(frequencies_ghz, self._solved.impedance)
        ends = ((), ()) if whole else (channel.transformer_in, channel.transformer_out)
        near, far = (
            transformer_response(
                Section(d.width_mm, height, 0.0), sections, self.radius, frequencies_ghz, fine=False
            )
            if sections
            else np.array([[[0.0, 1.0], [1.0, 0.0]]])
            for height, sections in zip((d.heights_mm[0], d.heights_mm[-1]), ends, strict=True)
        )
        s = self._s
        returned = far[:, 0, 0] * s[:, 1, 0] / (1 - far[:, 0, 0] * s[:, 1, 1])
        entering = near[:, 0, 1] / (1 - near[:, 0, 0] * (s[:, 0, 0] + s[:, 0, 1] * returned))
        self._arriving = np.array([entering, entering * returned])

    def samples(self, points_across: int) -> FieldSamples:
        """The field on triangles, in the channel's frame.

        The walls are lossless, so the conjugate of the field from port 1 is a field too, and the
        two together make the one that comes from port 2.
        """
        found = sample_field(self.dimensions, self.radius, self.frequencies, points_across)
        through = np.where(self._s[:, 1, 0] == 0, 1, self._s[:, 1, 0])
        back = self._arriving[1] / through.conj()
        direct = self._arriving[0] - back * self._s[:, 0, 0].conj()
        potential, electric = (
            (direct * values.T - back * values.T.conj()).T
            for values in (found.potential_v, found.electric_v_per_mm)
        )
        points = found.points_mm + np.array([self.origin.real, self.origin.imag])
        return replace(found, points_mm=points, potential_v=potential, electric_v_per_mm=electric)

    def gap_voltages(self) -> Real:
        """The greatest peak voltage across each section (sections, frequencies).

        Only the TE10 wave has a voltage from wall to wall: U = b·∂V̄/∂x, where V̄ is the mean of
        the potential across the guide, and is the first unknown of each rung.
        """
        d, model, beta = self.dimensions, self._model, self.beta
        ends = np.array([[d.heights_mm[0]], [d.heights_mm[-1]]])
        # E reflects with the opposite sign to the potential, and enters port 2 reversed.
        inward = self._arriving * self._delay.T * [[1], [-1]]
        outward = np.einsum("fij,jf->if", self._s, self._arriving) / self._delay.T * [[-1], [1]]
        watt = np.sqrt(4 * FREE_SPACE_OHM * wavenumber(self.frequencies) / (d.width_mm * beta))
        flux: Complex = 1j * watt * np.sqrt(ends) * (inward - outward)
        n = model.resolution.rung.space.size
        means = np.array(
            [np.sum(field[[-2 * n, -n]] * flux, axis=1) for field in self._solved.fields[::2]]
        )
        # For each section: V̄ and U on one rung, and how far the section's start lies behind it.
        rungs = [(means[0, 0], -flux[0], model.leads[0])]
        for i, between in enumerate(model.straights.lengths):
            near, far, phase = means[i, 1], means[i + 1, 0], beta * between
            voltage = d.heights_mm[i + 1] * beta * (far - near * np.cos(phase)) / np.sin(phase)
            rungs.append((near, voltage, model.pieces[i].depths[1]))
        rungs.append((means[-1, 1], flux[1], model.pieces[-1].depths[1]))
        found = []
        for (mean, voltage, behind), b, length in zip(
            rungs, d.heights_mm, d.lengths_mm, strict=True
        ):
            phase = np.linspace(0, np.minimum(beta * length, pi), 65) - beta * behind
            found.append(abs(voltage * np.cos(phase) - b * beta * mean * np.sin(phase)).max(axis=0))
        return np.array(found)


DrivenRun = Driven | RunField


def driven_runs(channel: Channel, frequencies_ghz: Real) -> list[DrivenRun]:
    """The filter as one run or, where it has several widths, every run from port to port."""
    if channel.filter_has_one_width:
        return [Driven(channel, frequencies_ghz)]
    return [*run_fields(channel, frequencies_ghz)]
