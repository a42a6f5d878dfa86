"""``verify``: the exported solid, solved again in 3-D by NGSolve."""

from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .inputs import FilePath, Progress, listener
from .measurements import folder_path
from .part import Design


@dataclass(frozen=True)
class ModeCheck:
    """The transmissions between all modes at one frequency, beside the 3-D solver's.

    Attributes
    ----------
    frequency_ghz : float
        The frequency in GHz.
    pairs : int
        The number of pairs of modes that transmit enough to be compared.
    difference_db : float
        The largest difference among them in decibels, beyond the mesh's own error.
    agrees : bool
        Whether that is within what is allowed.

    Examples
    --------
    A filter of one width that is judged in the TE10 mode has none.

    >>> verification.modes
    ()
    """

    frequency_ghz: float
    pairs: int
    difference_db: float
    agrees: bool


@dataclass(frozen=True, eq=False)
class Verification:
    """Our response beside the 3-D solver's at F frequencies. Printing it gives the table.

    Attributes
    ----------
    agrees : bool
        Whether the solid is valid, the two agree everywhere, and the mesh is fine enough to tell.
    verdict : str
        The same in a sentence, with what to do if they do not.
    faults : tuple of str
        What is wrong with the solid itself. After some faults nothing is solved, and F is 0.
    frequencies_ghz : ndarray, shape (F,)
        The frequencies in GHz.
    s : ndarray of complex, shape (F, 2, 2)
        Our S-parameters, as in ``response.s2p``.
    s_3d : ndarray of complex, shape (F, 2, 2)
        The 3-D solver's, at the same reference planes.
    difference : ndarray, shape (F,)
        The largest difference in complex S at each frequency.
    mesh_error : ndarray, shape (F,)
        The estimated error of the 3-D mesh in complex S, at each frequency.
    modes : tuple of ModeCheck
        The comparison in the higher modes, for a part that is solved in all of them.

    Examples
    --------
    >>> verification.s_3d.shape
    (1, 2, 2)
    >>> print(verification.difference.max() < 0.01)
    True
    """

    agrees: bool
    verdict: str
    faults: tuple[str, ...]
    frequencies_ghz: NDArray[np.float64]
    s: NDArray[np.complex128] = field(repr=False)
    s_3d: NDArray[np.complex128] = field(repr=False)
    difference: NDArray[np.float64]
    mesh_error: NDArray[np.float64]
    modes: tuple[ModeCheck, ...]
    _table: str = field(repr=False)

    def __str__(self) -> str:
        return self._table


def verify(
    design: Design | FilePath,
    frequencies_ghz: ArrayLike | None = None,
    *,
    order: int = 4,
    progress: Progress | None = None,
) -> Verification:
    """Solve the exported solid in 3-D with NGSolve and compare, as ``meander-cad verify`` does.

    This needs the ``verify`` extra: ``pip install "meander-cad[verify]"``.

    Parameters
    ----------
    design : Design or path
        The part, or its output folder with ``air.step`` and ``response.s2p`` in it. A ``Design`` is
        exported to a temporary folder, so what is solved is always the STEP file.
    frequencies_ghz : float or array of float, optional
        Where to solve, in GHz. Each is moved to the nearest sample of ``response.s2p``. By default,
        a few frequencies at which an error would show most.
    order : int, optional
        The degree of the finite elements, from 2 to 7.
    progress : callable, optional
        Called with a sentence at each long step.

    Returns
    -------
    Verification
        A disagreement raises nothing, so check ``agrees``.

    Raises
    ------
    InputError
        If NGSolve is not installed, a file is missing, or a frequency is outside the sweep.

    Examples
    --------
    >>> verification = mc.verify(design, [11.2])
    >>> verification.agrees
    True
    """
    from meander_cad.checks.verify import verify_folder
    from meander_cad.checks.verify.optional import load_ngsolve

    tell = listener(progress)
    if isinstance(design, Design):
        load_ngsolve()
        with TemporaryDirectory() as scratch:
            folder = Path(scratch, "part")
            design.write(folder, ("touchstone", "step"), progress=tell)
            return verify(folder, frequencies_ghz, order=order, progress=tell)
    found = verify_folder(
        folder_path(design), frequencies_ghz=frequencies_ghz, order=order, progress=tell
    )
    return Verification(
        found.agrees,
        found.verdict,
        found.faults,
        np.array([row.frequency_ghz for row in found.rows]),
        np.array([row.ours for row in found.rows], complex).reshape(-1, 2, 2),
        np.array([row.s_3d for row in found.rows], complex).reshape(-1, 2, 2),
        np.array([row.difference for row in found.rows]),
        np.array([row.mesh_error for row in found.rows]),
        tuple(
            ModeCheck(row.frequency_ghz, row.compared, row.difference_db, row.agrees)
            for row in found.mode_rows
        ),
        found.table(),
    )
