"""``compare``: whether measured or simulated data proves every limit."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from meander_cad.checks import comparison
from meander_cad.checks.comparison.compare import LimitComparison
from meander_cad.files import TouchstoneData

from .axes import given_or_new
from .inputs import FilePath
from .margins import Margin, public_margin
from .measurements import Data, folder_path, measurements
from .part import Design, result_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class LimitCheck:
    """What the data proves about one limit of the mask.

    Attributes
    ----------
    name : str
        The quantity and its band, in words.
    verdict : str
        ``"met"``, ``"missed"``, or ``"not proved"`` if the data cannot tell.
    designed : Margin or None
        The design's own worst point in the TE10 mode, if its sweep covers the band.
    measured : Margin or None
        The worst point of the data, if it has one in the band.
    on_noise_floor : bool
        Whether that point is only a peak of the analyser's noise.
    doubts : tuple of str
        A sentence for each reason why the limit is not shown to hold across its whole band.

    Examples
    --------
    >>> rejection = mc.compare(design, design.network((10, 12), 201)).limits[1]
    >>> rejection.name, rejection.verdict
    ('rejection, 13.75 to 14.5 GHz', 'not proved')
    """

    name: str
    verdict: Literal["met", "missed", "not proved"]
    designed: Margin | None
    measured: Margin | None
    on_noise_floor: bool
    doubts: tuple[str, ...]


@dataclass(frozen=True)
class Comparison:
    """Data laid over a design and its mask. Printing it gives the command's table.

    Attributes
    ----------
    passes : bool
        Whether there is data, and it proves every limit.
    limits : tuple of LimitCheck
        One for each limit, in the order of ``Design.margins``.
    shift_ghz : float or None
        By how much the measured skirts lie above the design's, in GHz. It is None if the data
        shows no skirt.
    warnings : tuple of str
        What is amiss with the data, such as a term that was not measured.

    Examples
    --------
    >>> print(mc.compare(design, design.network()))
    Limit ...
    Frequency shift: +0.0 MHz.
    The data meets the requirement.
    """

    passes: bool
    limits: tuple[LimitCheck, ...]
    shift_ghz: float | None
    warnings: tuple[str, ...]
    _found: comparison.MaskComparison = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self._found.table()

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the data, dashed, over the design and its mask.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, on a new pyplot figure.

        Returns
        -------
        matplotlib.axes.Axes
            The axis, with GHz along x and decibels along y.

        Examples
        --------
        >>> ax = mc.compare(design, design.network()).plot()
        """
        from meander_cad.export.plots.overlay import draw_overlay

        ax = given_or_new(ax)
        draw_overlay(ax, self._found)
        return ax


def compare(design: Design | FilePath, data: Data, *, turned: Data = ()) -> Comparison:
    """Check that measured or simulated data proves every limit, as ``meander-cad compare`` does.

    Parameters
    ----------
    design : Design or path
        The part, or its output folder with ``response.s2p`` in it. Nothing is written there.
    data : path, skrf.Network, or a list of them
        Touchstone files, tables or networks, all of one part and not renormalised. Together they
        must cover each band. A one-port gives S11 alone.
    turned : path, skrf.Network, or a list of them, optional
        Data that was measured with the part turned round.

    Returns
    -------
    Comparison
        A miss raises nothing, so check ``passes``.

    Raises
    ------
    InputError
        If the folder or the data cannot be read.

    Examples
    --------
    >>> design.network((10, 15), 501).write_touchstone("vna.s2p")
    >>> found = mc.compare(design, "vna.s2p")
    >>> found.passes, [limit.verdict for limit in found.limits]
    (True, ['met', 'met'])
    """
    files = measurements(data, turned)
    if isinstance(design, Design):
        sweep = result_of(design).sweep
        response = TouchstoneData(sweep.frequencies_ghz, sweep.s)
        found = comparison.compare_design(design.spec, response, *files)
    else:
        found = comparison.compare_folder(folder_path(design), *files)
    limits = tuple(map(_limit_check, found.limits))
    return Comparison(found.passes, limits, found.shift_ghz, found.warnings, found)


def _limit_check(row: LimitComparison) -> LimitCheck:
    evidence = row.evidence
    return LimitCheck(
        row.name,
        "met" if row.verdict == "met" else "missed" if evidence.missed else "not proved",
        public_margin(row.design) if row.design else None,
        public_margin(evidence.worst) if evidence.worst else None,
        bool(evidence.on_floor),
        evidence.doubts,
    )
