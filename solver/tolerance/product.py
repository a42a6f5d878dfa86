"""The response to errors as a product of local ones, which stays true well beyond first order.

The transfer matrix T is a product along the channel. Errors in one section multiply it by about
exp(G), with G = δT·T⁻¹ from the exact derivatives, and these factors taken in the order of the
sections hold what errors in different places do to each other. So the second derivative in
dimensions i and j, with i nearer port 1, is Gᵢ·Gⱼ·T. An error in the width belongs to no one place,
but it only changes β, which is the same as scaling every dimension in the plane. In a filter
of several widths that would not hold at the steps, so there a width is local to its first section.
"""

from functools import cached_property
from math import pi

import numpy as np

from ..arrays import Complex, Real
from ..geometry import Channel
from ..guide import phase_constant

# A junction that reflects less than about the root of this has no place of its own.
_FAINT_STEP = 0.02


class Product:
    """A channel's transfer matrix T, as a product of one factor for each section's errors.

    It is made from the lossless S (frequencies, 2, 2) and its derivatives (dimensions, ...).
    ``column`` (2, frequencies) is T's last: S11/S21 and 1/S21. ``first`` holds its derivatives
    (2, dimensions, frequencies).
    """

    def __init__(self, channel: Channel, frequencies_ghz: Real, s: Complex, by: Complex) -> None:
        s11, s21 = s[:, :, 0].T
        (d11, _), (d21, d22) = by.transpose(2, 3, 0, 1)
        self.column = np.array([s11 / s21, 1 / s21])
        # G11 = −G22, G12 and G21 for T = [[−det S, S11], [−S22, 1]]/S21 and a reciprocal S.
        lower = -d22 / s21**2
        diagonal = d21 / s21 + s11 * lower
        self.generators = np.array([diagonal, d11 - 2 * s11 * d21 / s21 - s11**2 * lower, lower])
        self.first = _times(self.generators, self.column[:, None])

        self.parameters = p = channel.parameters
        self.vector, self.width = channel.vector(), p.widths[channel.body.start]
        # The dimensions that scale with β, and ∂ln β/∂a.
        self.scales = channel.filter_has_one_width
        self.in_plane = self.vector * np.isin(p.section, channel.planar) * self.scales
        self.in_plane[p.widths] = 0
        width_mm = self.vector[self.width]
        self.scaling = np.zeros(len(frequencies_ghz))
        if self.scales:
            self.scaling = (pi / phase_constant(frequencies_ghz, width_mm)) ** 2 / width_mm**3

    def ratios(self, changes: Real) -> Complex:
        """S11/S21 (parts, frequencies) after the changes (parts, dimensions)."""
        section, generators = self.parameters.section, self.generators.swapaxes(0, 1)
        scaled = self.scaling * generators * self.in_plane[:, None, None]
        # What scaling leaves out, the cutter's radius and the steps in width, is small.
        scaled[self.width] = generators[self.width] - scaled.sum(axis=0)
        top, bottom = self.column
        for i in range(section.max(), -1, -1):
            mine = np.flatnonzero((section == i) & (np.arange(len(section)) != self.width))
            local = np.concatenate([[scaled[section == i].sum(axis=0)], generators[mine]])
            flat = changes[:, [self.width, *mine]] @ local.reshape(len(local), -1).view(float)
            diagonal, upper, lower = flat.view(complex).reshape(len(changes), 3, -1).swapaxes(0, 1)
            keep = 1 + (diagonal**2 + upper * lower) / 2
            top, bottom = (
                (keep + diagonal) * top + upper * bottom,
                (keep - diagonal) * bottom + lower * top,
            )
        return top

    def second(self, weights: Complex | Real) -> Complex:
        """The derivatives (2, dimensions, frequencies) of Σ weightsⱼ·firstⱼ, at fixed weights.

        A height acts through its logarithm, and at both ends of its section: before the section's
        length and after it. The order of other factors in one section is taken both ways.
        """
        p, by_width = self.parameters, weights[self.width]
        own = weights.astype(complex)
        own[self.width] *= not self.scales
        local = own + by_width * self.scaling * self.in_plane[:, None]
        each = np.eye(len(p.widths))[:, p.section] @ (local * self.generators)
        before = np.cumsum(each, axis=1) - each / 2
        after = each.sum(axis=1, keepdims=True) - before
        found = _times(before[:, p.section], self.first)
        found += _times(self.generators, _times(after, self.column[:, None])[:, p.section])
        heights, lengths, column = p.heights, p.lengths, self.column[:, None]
        on_height, on_length = (
            _times(_commutator(self._between_ends, self.generators[:, i]), column)
            for i in (heights, lengths)
        )
        on_height -= self.first[:, heights] / self.vector[heights, None]
        found[:, heights] += local[heights] * on_height + local[lengths] * on_length
        found[:, lengths] += local[heights] * on_length
        if not self.scales:
            return found
        found += by_width * self.scaling * self.first * (self.in_plane > 0)[:, None]
        scaled = self.in_plane @ found + (own * self.first)[:, self.in_plane > 0].sum(axis=1)
        curving = 2 * self.scaling + 3 / self.vector[self.width]
        found[:, self.width] = (
            self.scaling * scaled - by_width * curving * self.first[:, self.width]
        )
        return found

    @cached_property
    def _between_ends(self) -> Complex:
        """Half of what a height's generator at its near end exceeds that at its far end by.

        The commutator of two neighbouring lengths' generators is, but for its size, the generator
        of the step in impedance between them.
        """
        lines = self.generators[:, self.parameters.lengths]
        heights = self.vector[self.parameters.heights]
        steps = _commutator(lines[:, :-1], lines[:, 1:]) * np.sign(np.diff(heights))[:, None]
        steps_size, lines_size = (abs(g[0] ** 2 + g[1] * g[2]) for g in (steps, lines))
        steps /= np.sqrt(steps_size + _FAINT_STEP * lines_size[1:] ** 2)
        ends = np.pad(steps, ((0, 0), (1, 1), (0, 0)))
        return (ends[:, :-1] + ends[:, 1:]) / (4 * heights[:, None])


def _commutator(a: Complex, b: Complex) -> Complex:
    return np.array(
        [
            a[1] * b[2] - a[2] * b[1],
            2 * (a[0] * b[1] - a[1] * b[0]),
            2 * (a[2] * b[0] - a[0] * b[2]),
        ]
    )


def _times(generators: Complex, column: Complex) -> Complex:
    diagonal, upper, lower = generators
    return np.array(
        [diagonal * column[0] + upper * column[1], lower * column[0] - diagonal * column[1]]
    )
