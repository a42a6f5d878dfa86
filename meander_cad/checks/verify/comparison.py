"""Our response beside the 3-D solver's, and whether they agree."""

from dataclasses import dataclass

import numpy as np

from meander_cad.solver import arrays, requirement

from .modes import ModeRow, mode_table

TOLERANCE = (
    0.005  # in complex S: the filter's model is good to 2e-3, and each transformer's to 1e-3
)
TOLERANCE_DB = 0.3  # in transmission, which the above cannot judge in a stop-band
# The same two for a filter of several widths, whose steps are part of its resonances.
MIXED_TOLERANCES = (0.01, 1.0)
FLOOR = 1e-5  # −100 dB: transmissions that differ by less agree, as they must beside a null
COARSEST = 0.02  # a mesh with a greater error proves nothing
_LINE = "{:>8} {:>8} {:>8} {:>8} {:>8}  {} {}  {}  {:7}  {}"


@dataclass(frozen=True, eq=False)
class FrequencyRow:
    """The matrices (2, 2) at one frequency. ``errors`` estimates the mesh's error in each entry."""

    frequency_ghz: float
    reason: str
    ours: arrays.Complex
    s_3d: arrays.Complex
    errors: arrays.Real
    tolerances: tuple[float, float] = (TOLERANCE, TOLERANCE_DB)

    @property
    def difference(self) -> float:
        """The largest difference between the two solvers in any entry of complex S."""
        return float(abs(self.ours - self.s_3d).max())

    @property
    def difference_db(self) -> float:
        """How much more the 3-D solver transmits."""
        return float(requirement.loss_db(self.ours[1, 0]) - requirement.loss_db(self.s_3d[1, 0]))

    @property
    def mesh_error(self) -> float:
        return float(self.errors.max())

    @property
    def agrees(self) -> bool:
        ours, s_3d = abs(self.ours[1, 0]), abs(self.s_3d[1, 0])
        allowed = (10 ** (self.tolerances[1] / 20) - 1) * s_3d + self.errors[1, 0] + FLOOR
        return bool(
            self.difference <= self.tolerances[0] + self.mesh_error and abs(ours - s_3d) <= allowed
        )

    def cells(self) -> tuple[str, ...]:
        """The frequency, both |S11|, both |S21|, the differences, the error and the verdict."""
        levels = (-requirement.loss_db(s[n, 0]) for n in (0, 1) for s in (self.ours, self.s_3d))
        return (
            *(f"{value:.3f}" for value in (self.frequency_ghz, *levels)),
            f"{self.difference:.4f}",
            f"{self.difference_db:+.2f}",
            f"{self.mesh_error:.4f}",
            "ok" if self.agrees else "DIFFERS",
            self.reason,
        )


@dataclass(frozen=True)
class SolverComparison:
    """Our response beside the 3-D solver's, with a row for each frequency.

    ``faults`` are those of the solid itself. If one prevents solving, there are no rows.
    """

    rows: tuple[FrequencyRow, ...]
    faults: tuple[str, ...] = ()
    order: int = 0
    elements: int = 0
    feeds_mm: tuple[float, float] = (0.0, 0.0)
    mode_rows: tuple[ModeRow, ...] = ()

    @property
    def difference(self) -> float:
        return max((row.difference for row in self.rows), default=np.nan)

    @property
    def mesh_error(self) -> float:
        return max((row.mesh_error for row in self.rows), default=np.nan)

    @property
    def agrees(self) -> bool:
        rows_agree = bool(self.rows) and all(row.agrees for row in self.rows)
        rows_agree = rows_agree and all(row.agrees for row in self.mode_rows)
        return rows_agree and not self.faults and self.mesh_error <= COARSEST

    @property
    def verdict(self) -> str:
        if self.agrees:
            return (
                f"air.step agrees with response.s2p, within {self.difference:.4f} in complex S."
                + (" It agrees in every other mode too." if self.mode_rows else "")
            )
        if self.faults or any(not row.agrees for row in self.rows):
            return "air.step does NOT agree with response.s2p. Build the folder again before use."
        if any(not row.agrees for row in self.mode_rows):
            return "air.step does NOT agree in its higher modes. Build the folder again before use."
        return "NOT verified: the 3-D mesh is too coarse to tell. Raise the order."

    def table(self) -> str:
        """The whole result as plain text."""
        lines = []
        if self.rows:
            lines += [
                "              |S11| dB          |S21| dB       difference   mesh",
                "     GHz     ours     3-D     ours     3-D     in S   dB    error",
                *(_LINE.format(*row.cells()).rstrip() for row in self.rows),
                "",
                *self.notes(),
            ]
        lines += mode_table(self.mode_rows) if self.mode_rows else []
        return "\n".join([*lines, *self.faults, self.verdict])

    def notes(self) -> list[str]:
        """Lines on the mesh, the differences allowed and any added guide. There must be rows."""
        return [
            f"{self.elements} tetrahedra of order {self.order}. The mesh error is estimated "
            f"from the change since order {self.order - 1}.",
            "Allowed: {:g} in complex S and {:g} dB in |S21|, each plus the mesh error.".format(
                *self.rows[0].tolerances
            ),
            *(
                f"Port {number} is short, so {feed:.3g} mm of guide was added and de-embedded."
                for number, feed in enumerate(self.feeds_mm, 1)
                if feed
            ),
        ]
