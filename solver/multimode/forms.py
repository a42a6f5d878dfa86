"""How a chain's form changes with each dimension, between two fields. The loss is held constant."""

import numpy as np

from ..arrays import Complex, Indices, Real
from ..geometry import Slots
from ..transformer.modes import Mask
from .chain import FamilyChain, line_loads


def chain_forms(
    chain: FamilyChain, square: Complex, driven: Mask, left: Complex, right: Complex, least: Real
) -> Complex:
    """leftᵀ·(∂A/∂p)·right as (slots, batch), where slot 0 is β² and the rest are as in ``Slots``.

    The fields are (unknowns, batch). A link is passed over where the product of the fields' sizes
    is under ``least``. What the meshes take of a port's section is left to ``extra_lengths``.
    """
    d, n, count = chain.dimensions, chain.rung.space.size, driven.shape[2]
    slots, last = Slots(d.order), len(chain.junctions)
    forms, left_over = np.zeros((slots.size, len(square)), complex), _left_over(chain)
    edges = np.cumsum([0, count, *[n] * 2 * last, count])
    sizes = [np.add.reduceat(abs(field), edges[:-1]) for field in (left, right)]
    matters = (sizes[0][:-1] + sizes[0][1:]) * (sizes[1][:-1] + sizes[1][1:]) > least
    for link, wanted in enumerate(matters):
        at, i = np.flatnonzero(wanted), link // 2
        if not len(at):
            continue
        fields = [field[edges[link] : edges[link + 2], at] for field in (left, right)]
        if link % 2:
            changes = _junction(chain, i, square[at], fields)
            forms[np.ix_(np.r_[_own_slots(chain, i), 0], at)] += changes
            continue
        by_height, by_length, by_square = _straight(chain, i, square[at], driven[at], fields)
        forms[slots.heights[i], at] += by_height
        forms[0, at] += by_square
        if not (i in (0, last) and chain.is_port[i > 0]):
            moved = np.flatnonzero(left_over[i])
            forms[np.ix_(moved, at)] += left_over[i, moved, None] * by_length
    return forms


def extra_lengths(chain: FamilyChain) -> Real:
    """The derivatives (2, slots) of ``FamilyChain.extra``."""
    return _left_over(chain)[[0, -1]] * np.array(chain.is_port)[:, None]


def _left_over(chain: FamilyChain) -> Real:
    """How what the meshes leave of each section changes with each dimension."""
    slots = Slots(chain.dimensions.order)
    left_over = np.eye(slots.size)[slots.lengths]
    for i, junction in enumerate(chain.junctions):
        depths = junction.condensed.derivatives[1][:, :: -1 if junction.from_taller else 1]
        left_over[i : i + 2, _own_slots(chain, i)] -= depths.T
    return left_over


def _own_slots(chain: FamilyChain, i: int) -> Indices:
    """Those of a junction's four lengths."""
    slots = Slots(chain.dimensions.order)
    own = np.array([*slots.heights[i : i + 2], slots.flats_out[i], slots.flats_in[i]])
    return own[[1, 0, 3, 2]] if chain.junctions[i].from_taller else own


def _junction(chain: FamilyChain, i: int, square: Complex, fields: list[Complex]) -> Complex:
    """The derivatives of one junction's form: in its four lengths, then in β²."""
    junction = chain.junctions[i]
    eigenvalues, coupling = junction.poles
    ringing = square / (eigenvalues[:, None] - square)
    left, right = (
        _times(junction.frame, np.concatenate([_times(coupling, rungs) * ringing, rungs]))
        for rungs in fields
    )
    stack = np.concatenate([*junction.condensed.derivatives[0], junction.condensed.pencil[1:]])
    pushed = _times(stack.reshape(-1, len(right)), right).reshape(9, *right.shape)
    products = np.einsum("ib,pib->pb", left, pushed)
    return np.vstack([products[:4] - square * products[4:8], -products[8]])


def _straight(
    chain: FamilyChain, section: int, square: Complex, driven: Mask, fields: list[Complex]
) -> Complex:
    """The derivatives of one section's form in its height, its length and β².

    The formulas are those of ``field.straight``.
    """
    height, length = chain.dimensions.heights_mm[section], chain.lengths[section]
    n, count, amplitudes = chain.rung.space.size, driven.shape[2], chain.amplitudes
    decay = chain.decay_squared(section, square.real).T
    found = np.zeros((3, len(square)), complex)
    if 0 < section < len(chain.junctions):
        ends = [(_times(amplitudes, u[:n]), _times(amplitudes, u[n:])) for u in fields]
    else:
        parts = [(u[n:], u[:n]) if section else (u[:count], u[count:]) for u in fields]
        ends = [(plane, _times(amplitudes, rung)) for plane, rung in parts]
        left, right = (np.concatenate([plane, rung[count:]]) for plane, rung in ends)
        endless = left * right / np.sqrt(decay + 0j)
        endless[:count] *= ~driven[:, int(section > 0)].T
        found[2] = -height / 2 * endless.sum(axis=0)
        found[0] = 2 * square / height * found[2]
        ends = [(plane, rung[:count]) for plane, rung in ends]
        decay = decay[:count]
    for sign, load in zip((1, -1), line_loads(decay, length), strict=True):
        left, right = (near + sign * far for near, far in ends)
        product, by_length = left * right / 2, (decay - load**2) / 2
        by_decay = ((load + length * by_length) / decay * product).sum(axis=0) / 2
        by_length = (by_length * product).sum(axis=0)
        found += [
            -length * by_length - 2 * square * by_decay,
            height * by_length,
            -height * by_decay,
        ]
    return found


def _times(matrix: Real, fields: Complex) -> Complex:
    """A real matrix times complex columns, as one real product."""
    return (matrix @ np.ascontiguousarray(fields).view(float)).view(complex)
