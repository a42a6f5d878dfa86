"""Which values in a file were really measured.

An analyser fills the terms that it did not measure with zeros, a fixed level or a copy of another
term, and reads only noise where nothing is connected. Taken as data, all of these pass a mask.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import log, sqrt

import numpy as np
from numpy.typing import NDArray

from meander_cad.checks.text import listed
from meander_cad.files import TouchstoneData
from meander_cad.solver import arrays, requirement

TERMS = {"S11": (0, 0), "S21": (1, 0), "S12": (0, 1), "S22": (1, 1)}
# No measurement this deep repeats itself exactly.
_FILLER_DB = {"reflection": 60.0, "transmission": 100.0}
_BETTER_THAN_DESIGN_DB = 3.0
# A term whose greatest value lies this far below the design's is not of the filter.
_ABSENT_DB = {"reflection": 30.0, "transmission": 10.0}


@dataclass(frozen=True, eq=False)
class Trace:
    """One file's data. ``s`` is (n, 2, 2) at rising frequencies, and NaN where not measured."""

    name: str
    frequencies_ghz: arrays.Real
    s: arrays.Complex
    warnings: tuple[str, ...] = ()

    @property
    def transmission(self) -> arrays.Real:
        """|S21|, or |S12| where that stands in for it."""
        return abs(np.where(np.isnan(self.s[:, 1, 0]), self.s[:, 0, 1], self.s[:, 1, 0]))


def measured_terms(name: str, data: TouchstoneData, design: TouchstoneData) -> Trace:
    """The data with NaN in place of whatever was not measured, and a warning for each such term."""
    frequencies, s, warnings = data.frequencies_ghz, data.s.copy(), list(data.warnings)
    expected = {term: _design_size(design, at, frequencies) for term, at in TERMS.items()}
    reasons: dict[str, list[str]] = {}
    for term, (i, j) in TERMS.items():
        kind = "reflection" if i == j else "transmission"
        if np.isnan(s[:, i, j]).all():
            reasons.setdefault("not in the file", []).append(term)
        for reason, unmeasured in _unmeasured(data.s, (i, j), kind, expected[term], design):
            if dropped := int((unmeasured & ~np.isnan(s[:, i, j])).sum()):
                s[unmeasured, i, j] = np.nan
                where = "" if dropped == len(s) else f" at {dropped} of {len(s)} points"
                reasons.setdefault(reason + where, []).append(term)
    warnings += [
        f"{listed(terms)} {'were' if terms[1:] else 'was'} not measured ({reason})."
        for reason, terms in reasons.items()
    ]
    if np.array_equal(s[:, 0, 0], s[:, 1, 1]) and noise_level(np.abs(s[:, 0, 0]), 6) > 3e-4:
        warnings.append("S22 equals S11 exactly, noise included. Check that it is not a copy.")
    if len(s) > 2 and (steady := [t for t, at in TERMS.items() if (s[:, *at] == s[0, *at]).all()]):
        warnings.append(f"There is only one value of {listed(steady)}. Check that it is no filler.")
    return Trace(name, frequencies, s, tuple(warnings))


def noise_level(sizes: arrays.Real, order: int = 2) -> float:
    """The standard deviation of the scatter about a smooth curve, or 0 if there are few points."""
    if len(sizes) < order + 6:
        return 0.0
    gain = np.linalg.norm(np.diff(np.eye(order + 1), order, axis=0))
    return float(1.4826 * np.median(abs(np.diff(sizes, order))) / gain)


def is_noise(sizes: arrays.Real, index: int) -> bool:
    """Whether this magnitude is no more than the noise about it would reach alone.

    The magnitude of noise with the r.m.s. value σ scatters by 0.463·σ, and exceeds σ·√x in a share
    exp(−x) of its samples.
    """
    near = sizes[max(index - 50, 0) : index + 51]
    return bool(sizes[index] < noise_level(near) / 0.463 * sqrt(log(len(sizes)) + 6))


def _design_size(design: TouchstoneData, at: tuple[int, int], ghz: arrays.Real) -> arrays.Real:
    sizes = abs(design.s[:, at[0], at[1]])
    return np.interp(ghz, design.frequencies_ghz, sizes, left=np.nan, right=np.nan)


def _unmeasured(
    s: arrays.Complex, at: tuple[int, int], kind: str, expected: arrays.Real, design: TouchstoneData
) -> Iterator[tuple[str, NDArray[np.bool_]]]:
    """Each reason to set values of one term aside, with the points that it holds for."""
    values, everywhere = s[:, at[0], at[1]], np.ones(len(s), bool)
    loss_db, known = requirement.loss_db(values), ~np.isnan(expected)
    yield "filled with zeros", values == 0

    # A level that merely recurs in rounded data is no filler, so it must fill a run of three.
    level = loss_db.round(9)
    run = (np.diff(level, prepend=np.nan) == 0) & (np.diff(level, append=np.nan) == 0)
    deep = level >= _FILLER_DB[kind]
    if kind == "transmission":
        # Beside live reflections, a shallower level is a filler too if it flatters the design.
        live = (np.diff(abs(s[:, [0, 1], [0, 1]]), axis=0, prepend=np.nan) ** 2 > 0).any(axis=1)
        too_good = (
            level > requirement.loss_db(np.where(known, expected, 0)) + _BETTER_THAN_DESIGN_DB
        )
        deep |= live & too_good & (level >= _FILLER_DB["reflection"])
    fixed = np.isin(level, level[run]) & deep
    yield "filled with a fixed level", fixed | ((level == level.round()) & (level >= 150))
    if len(s) > 2 and (values == values[0]).all():
        varies = known.any() and expected[known].max() > 0.7 and expected[known].min() < 0.2
        if varies or values[0] == 1:
            yield "filled with a fixed level", everywhere

    # Where the design sends most of the power, a filter shows some of it, however detuned.
    strong = known & (expected > (0.7 if kind == "transmission" else 0.0)) & ~np.isnan(values)
    if strong.any():
        reflected = np.fmax(abs(s[strong, 0, 0]), abs(s[strong, 1, 1]))
        detuned = kind == "transmission" and (reflected > 0.7).mean() > 0.5
        shortfall = np.nanmin(loss_db) - requirement.loss_db(expected[strong].max())
        if shortfall > _ABSENT_DB[kind] and not detuned:
            yield f"always {_ABSENT_DB[kind]:g} dB or more below the design's", everywhere

    symmetric = abs(design.s[:, 0, 0] - design.s[:, 1, 1]).max() < 0.02
    if at == (1, 1) and not symmetric and values.imag.any():
        yield "a copy of S11", everywhere & np.array_equal(values, s[:, 0, 0])
