"""``diagnose``: the machining errors that explain a measurement."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from meander_cad.checks import diagnosis
from meander_cad.checks.comparison import saved_file
from meander_cad.solver import diagnosis as fitting
from meander_cad.verdict.result import Result

from .axes import given_or_new
from .inputs import FilePath, InputError, Progress, listener, read_spec
from .margins import Margin, public_margin
from .measurements import Data, folder_path, measurements
from .part import Design, result_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Estimate:
    """One fitted machining error.

    Attributes
    ----------
    name : str
        What was fitted. Lengths are in mm, and the conductivity is in S/m.
    value : float
        The best estimate. A conductivity is infinite if the data shows no loss.
    interval : (float, float)
        Its 95% confidence interval.
    designed : float
        Its value in a perfect part.
    determined : bool
        Whether the data narrowed it at all. If not, ignore the value.
    significant : bool
        Whether it is determined, and lies three standard deviations from the design.
    confounded_with : tuple of str
        The other errors that would fit about as well.

    Examples
    --------
    >>> error = diagnosis.width_error
    >>> error.name, round(error.value, 2), error.significant
    ('width_error_mm', 0.05, True)
    """

    name: str
    value: float
    interval: tuple[float, float]
    designed: float
    determined: bool
    significant: bool
    confounded_with: tuple[str, ...]


@dataclass(frozen=True)
class Compensation:
    """A drawing from which the same mill, with the same errors, cuts the part that was wanted.

    Attributes
    ----------
    design : Design
        The part as drawn, marked as compensated in every file. Its own verdict is of the drawing,
        and not of what that mill will cut.
    expected_margins : tuple of Margin
        The margins that are expected of the part as that mill will cut it.
    warnings : tuple of str
        Where the correction could not be made in full.

    Examples
    --------
    >>> all(margin.margin_db > 0 for margin in diagnosis.compensate().expected_margins)
    True
    """

    design: Design
    expected_margins: tuple[Margin, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Diagnosis:
    """The simplest machining errors that explain a measurement. Printing it gives the table.

    If nothing explains the data, no cause is named: the four systematic errors are then None.

    Attributes
    ----------
    explained : bool
        Whether machining errors explain the data.
    unexplained_because : str or None
        Why they do not.
    wall_offset : Estimate or None
        In mm, positive where too much metal was taken from every wall of the outline.
    width_error : Estimate or None
        In mm, positive if the guide is too wide.
    corner_radius : Estimate or None
        The radius in the corners as cut, in mm.
    conductivity : Estimate or None
        The walls' effective conductivity, in S/m.
    dimensions : tuple of Estimate
        Further errors in single dimensions, in mm.
    scatter_mm : float or None
        The r.m.s. error of the dimensions in mm, if the fit needs errors in many of them.
    used_phase : bool
        Whether the fit used the phases as well as the magnitudes.
    misfit : float
        The r.m.s. difference in S that the fit leaves, beyond the noise.
    noise : float
        The r.m.s. noise of the data in S.
    advice : tuple of str
        What to tell the workshop, in sentences.
    warnings : tuple of str
        What is amiss with the data.

    Examples
    --------
    >>> diagnosis.explained, diagnosis.wall_offset.significant
    (True, False)
    """

    explained: bool
    unexplained_because: str | None
    wall_offset: Estimate | None
    width_error: Estimate | None
    corner_radius: Estimate | None
    conductivity: Estimate | None
    dimensions: tuple[Estimate, ...]
    scatter_mm: float | None
    used_phase: bool
    misfit: float
    noise: float
    advice: tuple[str, ...]
    warnings: tuple[str, ...]
    _findings: diagnosis.Findings = field(repr=False, compare=False)

    def __str__(self) -> str:
        return diagnosis.findings_text(self._findings)

    def summary(self) -> dict[str, Any]:
        """What ``diagnose --json`` prints.

        Returns
        -------
        dict
            Plain values that JSON can hold.

        Examples
        --------
        >>> round(diagnosis.summary()["width_error_mm"], 2)
        0.05
        """
        return diagnosis.findings_summary(self._findings)

    def compensate(self) -> Compensation:
        """Take the wall offset and the error in width off the drawing, for a second cut.

        Returns
        -------
        Compensation
            The new drawing, and what is expected of it. Write it with ``.design.write``.

        Raises
        ------
        InputError
            If machining errors do not explain the data.

        Examples
        --------
        >>> print(diagnosis.compensate().design.dimensions.widths_mm[1].round(2))
        19.0
        """
        if not self.explained:
            raise InputError(
                "There is nothing to compensate for, since machining errors do not explain this "
                f"measurement: {self.unexplained_because}."
            )
        cut = diagnosis.second_cut(self._findings)
        margins = tuple(map(public_margin, cut.margins))
        return Compensation(Design(cut.result), margins, cut.warnings)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the design, the fitted model and the data.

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
        >>> ax = diagnosis.plot()
        """
        from meander_cad.export.plots.diagnosis import draw_fit

        ax = given_or_new(ax)
        draw_fit(ax, self._findings)
        return ax


def diagnose(
    design: Design | FilePath,
    data: Data,
    *,
    turned: Data = (),
    uncertainty: float | None = None,
    progress: Progress | None = None,
) -> Diagnosis:
    """Fit machining errors to a measurement, as ``meander-cad diagnose`` does.

    Parameters
    ----------
    design : Design or path
        The part as drawn, or its output folder. Nothing is written there.
    data : path, skrf.Network, or a list of them
        Touchstone files, tables or networks, all of one part. Sweep across the pass-band and its
        edges. The reference planes need not be at the faces.
    turned : path, skrf.Network, or a list of them, optional
        Data that was measured with the part turned round.
    uncertainty : float, optional
        The measurement's own error in S, as a linear ratio of at most 0.1. By default it is 0.005,
        which is −46 dB.
    progress : callable, optional
        Called with a sentence at each long step.

    Returns
    -------
    Diagnosis
        Data that no errors explain raises nothing, so check ``explained``.

    Raises
    ------
    InputError
        If the folder or the data cannot be read, or there are too few points.

    Examples
    --------
    A part that is 0.05 mm too wide stands in for the measurement here.

    >>> too_wide = design.spec.dimensions.replace(width_mm=19.1)
    >>> measured = mc.simulate(design.spec.replace(dimensions=too_wide), (10, 14), 81)
    >>> diagnosis = mc.diagnose(design, measured)
    >>> print(diagnosis.advice[0])
    The guide is ... µm too wide: its pockets are ... µm too deep, as the mean of the two halves.
    """
    files = measurements(data, turned)
    if isinstance(design, Design):
        result = result_of(design)
    else:
        result = Result(read_spec(saved_file(folder_path(design), "design.toml")))
    findings = diagnosis.diagnose_design(result, *files, uncertainty, listener(progress))
    found = findings.fitted
    offset, width, radius, metal = (
        map(_estimate, found.systematic) if found.systematic else [None] * 4
    )
    return Diagnosis(
        found.unexplained is None,
        found.unexplained,
        offset,
        width,
        radius,
        metal,
        tuple(map(_estimate, found.singles)),
        found.scatter_mm,
        found.used_phase,
        found.misfit,
        found.noise,
        tuple(diagnosis.findings_summary(findings)["advice"]),
        findings.warnings,
        findings,
    )


def _estimate(each: fitting.FittedError) -> Estimate:
    return Estimate(
        each.name,
        float(each.value),
        (float(each.interval[0]), float(each.interval[1])),
        float(each.designed),
        bool(each.determined),
        bool(each.significant),
        each.confounded,
    )
