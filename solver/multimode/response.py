"""The scattering between every propagating mode of the two ports, and its derivatives."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ..arrays import Complex, Indices, Real
from ..field import Accuracy
from ..geometry import Channel
from ..guide import Walls
from .modes import Mode, check_mode_count, propagating_modes
from .network import Network

_AT_ONCE = 96  # frequencies solved together, which bounds the memory


@dataclass(frozen=True, eq=False)
class ModeResponse:
    """``s`` is (frequencies, modes, modes): port 1's ``modes``, then port 2's, TE10 first in each.

    A mode's row and column are zero where it is below its cut-off.
    """

    frequencies_ghz: Real
    modes: tuple[tuple[Mode, ...], tuple[Mode, ...]]
    s: Complex

    @property
    def transmission(self) -> Complex:
        """(frequencies, port 2's modes, port 1's modes)."""
        return self.s[:, len(self.modes[0]) :, : len(self.modes[0])]

    @property
    def worst(self) -> Real:
        """The greatest size of any transmission, at each frequency."""
        return np.asarray(abs(self.transmission).max(axis=(1, 2), initial=0.0))

    def worst_pair(self, index: int) -> tuple[Mode, Mode]:
        """The modes of ports 1 and 2 between which most passes at the frequency with this index."""
        out, into = divmod(int(abs(self.transmission[index]).argmax()), len(self.modes[0]))
        return self.modes[0][into], self.modes[1][out]


class ModeSolver:
    """A channel prepared for any frequencies within a band."""

    def __init__(
        self,
        channel: Channel,
        band_ghz: tuple[float, float],
        walls: Walls | None,
        accuracy: Accuracy,
        *,
        with_derivatives: bool = False,
    ) -> None:
        check_mode_count(channel, band_ghz[1])
        first, last = (
            propagating_modes(port.width_mm, port.height_mm, band_ghz[1])
            for port in (channel.sections[0], channel.sections[-1])
        )
        self.channel, self.walls, self.modes = channel, walls, (first, last)
        parity = np.array([mode.across % 2 for mode in first + last], int)
        # Each symmetry about the split plane, and the places that its modes have in S.
        self.networks = [
            (
                Network(
                    channel, band_ghz, walls, accuracy, odd=odd, with_derivatives=with_derivatives
                ),
                np.flatnonzero(parity == odd),
            )
            for odd in (True, False)
            if (parity == odd).any()
        ]

    def response(self, frequencies_ghz: Real) -> ModeResponse:
        count = sum(map(len, self.modes))
        s = np.zeros((len(frequencies_ghz), count, count), complex)
        for network, places in self.networks:
            parts = [network.scattering(part) for part in _batches(frequencies_ghz)]
            s[:, places[:, None], places] = np.concatenate(parts)
        return ModeResponse(frequencies_ghz, self.modes, s)

    def greatest(self, frequencies_ghz: Real, count: int) -> tuple[Complex, Complex]:
        """The ``count`` greatest transmissions of each symmetry, and their derivatives.

        They are (frequencies, 2, count) and (dimensions, frequencies, 2, count): first the modes
        that are odd across the width, as TE10 is, then the even ones. Each is in falling order of
        size, and is zero where too few modes propagate. The derivatives hold the loss constant.
        """
        s = np.zeros((len(frequencies_ghz), 2, count), complex)
        by = np.zeros((self.channel.parameters.size, *s.shape), complex)
        for network, _ in self.networks:
            first, last = map(len, network.modes)
            if first and last:
                choose, side = partial(_greatest, first, count), 1 - network.modes[0][0].across % 2
                parts = [network.derivatives(part, choose) for part in _batches(frequencies_ghz)]
                own = slice(min(count, first * last))
                s[:, side, own] = np.concatenate([values for values, _ in parts])
                by[:, :, side, own] = np.concatenate([slopes for _, slopes in parts], axis=1)
        return s, by


def te10_response(
    channel: Channel, frequencies_ghz: Real, walls: Walls | None, accuracy: Accuracy
) -> Complex:
    """S (frequencies, 2, 2) of the TE10 mode, above the cut-off of at least one port."""
    network = _te10_network(channel, frequencies_ghz, walls, accuracy, with_derivatives=False)
    s = np.concatenate([network.scattering(part) for part in _batches(frequencies_ghz)])
    places = np.array([0, len(network.modes[0])])
    return s[:, places[:, None], places]


def te10_sensitivity(
    channel: Channel, frequencies_ghz: Real, accuracy: Accuracy
) -> tuple[Complex, Complex]:
    """The same without loss, and its derivatives (dimensions, frequencies, 2, 2)."""
    network = _te10_network(channel, frequencies_ghz, None, accuracy, with_derivatives=True)
    entries = len(network.modes[0]) * np.array([[[0, 1, 1]], [[0, 0, 1]]])
    parts = [
        network.derivatives(part, lambda s: np.repeat(entries, len(s), axis=1))
        for part in _batches(frequencies_ghz)
    ]
    s, by = (np.concatenate(column, axis=-2) for column in zip(*parts, strict=True))
    return s[..., [[0, 1], [1, 2]]], by[..., [[0, 1], [1, 2]]]


def _te10_network(
    channel: Channel,
    frequencies: Real,
    walls: Walls | None,
    accuracy: Accuracy,
    *,
    with_derivatives: bool,
) -> Network:
    band = float(frequencies.min()), float(frequencies.max())
    check_mode_count(channel, band[1])
    return Network(
        channel, band, walls, accuracy, odd=True, te10_only=True, with_derivatives=with_derivatives
    )


def _greatest(first: int, count: int, s: Complex) -> Indices:
    """The rows and columns of the greatest transmissions, where port 1 has ``first`` modes."""
    order = np.argsort(-abs(s[:, first:, :first]).reshape(len(s), -1), axis=1, kind="stable")
    return np.array([first + order[:, :count] // first, order[:, :count] % first])


def _batches(frequencies: Real) -> list[Real]:
    return np.array_split(frequencies, -(-len(frequencies) // _AT_ONCE))
