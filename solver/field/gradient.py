"""Exact derivatives of the lossless response in every dimension.

The system A is symmetric, so the fields u that give the response are their own adjoints:
∂Z_ij/∂p = −u_iᵀ·(∂A/∂p)·u_j. No further system is solved.
"""

from dataclasses import dataclass
from math import pi

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Complex, Real
from ..geometry.dimensions import Dimensions, Slots
from ..guide import phase_constant
from .cascade import solve_chain
from .model import Model
from .patches import Numbers
from .resolution import Accuracy


@dataclass(frozen=True)
class Sensitivity:
    """S (frequencies, 2, 2), and its derivative per mm of ``Dimensions.as_vector``."""

    s: Complex
    by_dimension: Complex


def sensitivity(
    dimensions: Dimensions,
    radius_mm: float,
    frequencies_ghz: ArrayLike,
    accuracy: Accuracy = Accuracy.NORMAL,
) -> Sensitivity:
    """The response and its derivative in each dimension alone.

    Where the arcs of two bends overlap in one section, the derivatives leave out the overlap.
    """
    frequencies = np.asarray(frequencies_ghz, dtype=float)
    model = Model(dimensions, radius_mm, float(frequencies.max()), accuracy)
    solved = solve_chain(model.chain(frequencies), with_fields=True)
    beta = phase_constant(frequencies, dimensions.width_mm)
    forms, leads = _forms(model, solved.fields, beta**2)
    if model.halved:
        forms, leads = _both_halves(forms, leads, Slots(dimensions.order))
    by_impedance = -forms.transpose(0, 3, 1, 2)

    # Slot 0 stands for β² until the end. The rest follows Model.scattering.
    slots = Slots(dimensions.order)
    heights = np.array([dimensions.heights_mm[0], dimensions.heights_mm[-1]])
    by_impedance[0] += solved.impedance / (2 * beta**2)[:, None, None]
    for port, slot in enumerate(slots.heights[[0, -1]]):
        share = (np.eye(2)[port] + np.eye(2)[port][:, None]) / (2 * heights[port])
        by_impedance[slot] += solved.impedance * share
    s, delay = model.scattering(frequencies, solved.impedance)
    scale, inverse = model.port_scaling(beta, solved.impedance)
    left = inverse * (delay * [1, -1])[:, :, None]
    pairs = -2 * np.einsum("fik,fjl,fkl->fklij", left, left, scale).reshape(-1, 4, 4)
    by = (by_impedance.reshape(len(forms), -1, 4).swapaxes(0, 1) @ pairs).swapaxes(0, 1)
    phase = leads[:, None] * beta[:, None]
    phase[0] = model.leads / (2 * beta[:, None])
    by = by.reshape(-1, *s.shape) - 1j * s * (phase[..., None] + phase[..., None, :])
    by[0] *= 2 * pi**2 / dimensions.width_mm**3
    return Sensitivity(s, by)


def _both_halves(forms: Numbers, leads: Real, slots: Slots) -> tuple[Numbers, Real]:
    """A symmetric channel's forms and leads, from those of its first half's even and odd fields.

    In that half the fields from the two ports are (even ± odd)/2. A dimension in the other half
    does what its twin does, with the ports exchanged.
    """
    mix = np.array([[1, 1], [1, -1]]) / 2
    near = (np.kron(mix, mix) @ forms.reshape(len(forms), 4, -1)).reshape(forms.shape)
    twin, flats = np.zeros(slots.size, int), np.r_[slots.flats_in, slots.flats_out]
    for group in (slots.heights, slots.lengths, flats):
        twin[group] = group[::-1]
    return near + near[twin, ::-1, ::-1], np.column_stack([leads[:, 0], leads[twin, 0]])


def _forms(model: Model, fields: list[Numbers], square: Real) -> tuple[Numbers, Real]:
    """uᵀ·(∂A/∂p)·u as (slots, 2, 2, frequencies), and the leads' derivatives as (slots, 2)."""
    slots, n = Slots(model.dimensions.order), model.resolution.rung.space.size
    forms = np.zeros((slots.size, 2, 2, len(square)), fields[0].dtype)
    # How what the meshes leave of each section changes with each dimension.
    left_over = np.eye(slots.size)[slots.lengths]
    for i, piece in enumerate(model.pieces):
        pencil, depths = piece.condensed.derivatives
        mine = [slots.heights[i], slots.heights[i + 1], slots.flats_out[i], slots.flats_in[i]]
        if piece.from_taller:
            mine, depths = [mine[1], mine[0], mine[3], mine[2]], depths[:, ::-1]
        left_over[i : i + 2, mine] -= depths.T
        u = piece.unknowns(fields[2 * i], square)
        stack = np.concatenate([*pencil, piece.condensed.pencil[1:]])
        pushed = (stack.reshape(-1, len(u)) @ u.reshape(len(u), -1)).reshape(9, *u.shape)
        products = np.einsum("icf,pidf->pcdf", u, pushed)
        forms[mine] += products[:4] - square * products[4:8]
        forms[0] -= products[8]
    leads = left_over[[0, -1]].T
    if model.halved:
        middle = len(model.pieces)
        left_over[middle] = 2 * left_over[middle] - np.eye(slots.size)[slots.lengths[middle]]

    # Each straight guide's field, as its even load and its odd load see it.
    count = len(model.straights.lengths)
    ends = np.zeros((count + 2, 2, n, 2, len(square)), forms.dtype)
    ends[0, 0] = fields[0][-2 * n : -n]
    for i, (field, flip) in enumerate(zip(fields[1::2], model.flips, strict=False)):
        near, far = field[:n], field[n:] * flip[:, None, None]
        ends[i + 1] = (near + far) / 2**0.5, (near - far) / 2**0.5
    if model.halved:
        ends[-2] = model.middle_masks.transpose(1, 2, 0)[..., None] * fields[-1][-n:]
    else:
        ends[-1, 0] = fields[-1][-n:]
    by_height, by_length, by_square = model.straights.derivatives(square, ends)
    forms[slots.heights[[*range(count + 1), -1]]] += by_height
    forms[0] += by_square.sum(axis=0)
    return forms + np.tensordot(left_over[1 : count + 1].T, by_length[1:-1], 1), leads
