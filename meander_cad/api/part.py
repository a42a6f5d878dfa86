"""``Design``: a finished part, and all that can be asked of it."""

from collections.abc import Iterable
from concurrent.futures import Executor
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from meander_cad.export.folder import chosen_files, write_folder
from meander_cad.solver import geometry
from meander_cad.spec import Spec
from meander_cad.verdict import studies
from meander_cad.verdict.choices import Alternative, Choice
from meander_cad.verdict.json_values import json_value
from meander_cad.verdict.result import Result
from meander_cad.verdict.simulation import DEFAULT_POINTS, even_sweep
from meander_cad.verdict.summary import summarise

from .axes import given_or_new
from .dimensions import DimensionArrays, dimension_arrays
from .inputs import FilePath, Progress, listener
from .margins import Margin, public_margin
from .networks import as_network
from .yields import YieldEstimate, yield_estimate

if TYPE_CHECKING:
    import skrf
    from matplotlib.axes import Axes

    from meander_cad.housing.solids import Solids


class Design:
    """A filter whose every dimension is known. ``design`` and ``load`` make one.

    Each figure is worked out when it is first asked for, and then kept. In a notebook a design
    shows its verdict, its margins, its outline and its response. It can be pickled, but only
    ``design.toml`` is sure to open in a later release.

    Examples
    --------
    >>> design = mc.load("examples/saved/ku_band.toml")
    >>> print(f"{design.length_mm:.1f} mm, {design.insertion_loss_db:.1f} dB, {design.meets_spec}")
    22.7 mm, 0.1 dB, True
    """

    def __init__(self, result: Result) -> None:
        self._result = result

    def __repr__(self) -> str:
        return f"<Design of order {self.order}, body {self.body_length_mm:.2f} mm>"

    def _repr_html_(self) -> str:
        from .notebook import design_html

        return design_html(self._result)

    @property
    def spec(self) -> Spec:
        """The saved design: the requirement together with the dimensions.

        Examples
        --------
        >>> design.spec.name
        'Ku-band transmit-reject filter'
        """
        return self._result.spec

    @property
    def meets_spec(self) -> bool:
        """Whether the part, as milled and from flange to flange, does all that its spec asks.

        Examples
        --------
        >>> design.meets_spec
        True
        """
        return not self._result.misses

    @property
    def margins(self) -> tuple[Margin, ...]:
        """The worst point under each limit at 20 °C: return loss, each stop-band, then any loss.

        Examples
        --------
        >>> [(margin.quantity, margin.required_db) for margin in design.margins]
        [('return_loss', 20.0), ('rejection', 60.0)]
        """
        return tuple(map(public_margin, self._result.margins))

    @property
    def misses(self) -> tuple[str, ...]:
        """A sentence for each way in which the part fails its spec.

        They cover the mask, the temperature range, the power, zeros, the route and a target yield.

        Examples
        --------
        >>> harder = design.spec.replace(filter=design.spec.filter.replace(return_loss_db=30))
        >>> print(mc.load(harder).misses[0])
        Return loss is ... which misses the limit of 30 dB by ... dB.
        """
        return self._result.misses

    @property
    def remedies(self) -> tuple[str, ...]:
        """What to relax, if ``design`` missed the spec. A loaded design has none.

        Examples
        --------
        >>> design.remedies
        ()
        """
        return self._result.remedies

    @property
    def warnings(self) -> tuple[str, ...]:
        """What else to know before cutting the part, such as spurious modes or a low yield.

        Examples
        --------
        >>> list(design.warnings) == design.summary()["warnings"]
        True
        """
        return self._result.warnings

    @property
    def order(self) -> int:
        """N, the number of sections between the two end ones.

        Examples
        --------
        >>> design.order
        7
        """
        return self._result.channel.dimensions.order

    @property
    def dimensions(self) -> DimensionArrays:
        """Every width, height, length, flat and angle of the channel, as arrays.

        Examples
        --------
        >>> design.dimensions.heights_mm[:3].tolist()
        [9.525, 4.722, 7.8767]
        """
        return dimension_arrays(self._result.channel)

    @property
    def length_mm(self) -> float:
        """The distance between the two ports' centres, in mm.

        Examples
        --------
        >>> round(design.length_mm, 1)
        22.7
        """
        return float(geometry.length_mm(self._result.channel))

    @property
    def body_length_mm(self) -> float:
        """The extent along x from the first bend to the last, without leads or transformers, in mm.

        Examples
        --------
        >>> round(design.body_length_mm, 1)
        17.7
        """
        return geometry.body_length_mm(self._result.channel)

    @property
    def size_mm(self) -> tuple[float, float, float]:
        """The extent of the two halves together along x, y and z, in mm.

        Examples
        --------
        >>> round(design.size_mm[0], 1)
        22.7
        """
        x, y, z = map(float, self._result.block.size_mm)
        return x, y, z

    @property
    def mass_g(self) -> float | None:
        """The mass of both halves without screws, in grams. It is None if there is no material.

        Examples
        --------
        >>> 20 < design.mass_g < 100
        True
        """
        return self._result.mass_g

    @property
    def insertion_loss_db(self) -> float | None:
        """The most loss across the pass-band, mismatch included, in positive decibels.

        It is None if the spec has no pass-band. Without a metal the walls are lossless.

        Examples
        --------
        >>> round(design.insertion_loss_db, 1)
        0.1
        """
        return self._result.insertion_loss_db

    @property
    def expected_yield(self) -> YieldEstimate | None:
        """The yield at the spec's own tolerance, as in ``summary.json``.

        ``design`` always gives one. It is None for a loaded spec with no requirement or tolerance.

        Examples
        --------
        >>> design.expected_yield.tolerance_mm
        0.005
        """
        study = self._result.yield_study
        return yield_estimate(study) if study else None

    @property
    def choices(self) -> tuple[Choice, ...]:
        """What was assumed or chosen where the spec left it open, with the reasons.

        They are not saved in ``design.toml``, so a saved design has none when it is loaded.

        Examples
        --------
        >>> design.choices
        ()
        """
        return self._result.choices

    @property
    def alternatives(self) -> tuple[Alternative, ...]:
        """The finished parts that met the mask in the search, shortest first, this one among them.

        There are none if the search finished no other part, or if the design was loaded.

        Examples
        --------
        >>> design.alternatives
        ()
        """
        return self._result.alternatives

    def summary(self) -> dict[str, Any]:
        """All that ``summary.json`` holds, with spurious modes, power, temperature and the ports.

        Returns
        -------
        dict
            Plain values that JSON can hold, under the keys of that file.

        Examples
        --------
        >>> design.summary()["waveguide"]
        'WR75'
        """
        return summarise(self._result)

    def toml(self) -> str:
        """The text of ``design.toml``.

        Returns
        -------
        str
            The spec and the dimensions, which every command and every later release can read.

        Examples
        --------
        >>> design.toml().splitlines()[0]
        'format_version = 2'
        """
        return self.spec.toml()

    def network(
        self,
        band_ghz: tuple[float, float] | None = None,
        points: int = DEFAULT_POINTS,
        *,
        lossless: bool = False,
    ) -> "skrf.Network":
        """The response from flange to flange, at evenly spaced frequencies.

        Parameters
        ----------
        band_ghz : (float, float), optional
            The first and last frequency in GHz. By default, the requirement's bands with some room.
        points : int, optional
            The number of frequencies, at most 200,001.
        lossless : bool, optional
            Leave out the wall loss, even if the spec names a metal.

        Returns
        -------
        skrf.Network
            A two-port whose ``s`` has the shape (points, 2, 2), in TE10 power waves. Its ``z0`` of
            50 is only a label, so do not renormalise it.

        Examples
        --------
        >>> network = design.network((10, 15), 501)
        >>> print(network["14ghz"].s_db[0, 1, 0] < -60)
        True
        """
        return as_network(even_sweep(self.spec, band_ghz, points, lossless), self._result.name)

    def solids(self) -> "Solids":
        """The channel and the two halves as CadQuery solids.

        Returns
        -------
        Solids
            Its attributes ``air``, ``half_top`` and ``half_bottom`` are in one frame, in mm. Port
            1's centre is the origin, the wave enters along +x, and the halves meet at z = 0.

        Examples
        --------
        >>> round(design.solids().air.BoundingBox().zlen, 2)
        19.05
        """
        return self._result.solids

    def plot_outline(self, ax: "Axes | None" = None, *, housing: bool = True) -> "Axes":
        """Draw the channel to scale, as seen on the split plane.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, on a new pyplot figure.
        housing : bool, optional
            Draw the bottom half and its holes too.

        Returns
        -------
        matplotlib.axes.Axes
            The axis, with x and y in mm.

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> figure, (left, right) = plt.subplots(1, 2, layout="constrained")
        >>> ax = design.plot_outline(left)
        >>> ax = design.plot_outline(right, housing=False)
        """
        from meander_cad.export.plots.part import draw_outline

        ax = given_or_new(ax)
        draw_outline(ax, self._result, housing)
        return ax

    def plot_response(
        self,
        ax: "Axes | None" = None,
        *,
        band_ghz: tuple[float, float] | None = None,
        points: int = DEFAULT_POINTS,
        label: str = "",
    ) -> "Axes":
        """Draw |S21| and |S11| against the mask.

        Each further design on the same axis is drawn with other dashes.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, on a new pyplot figure.
        band_ghz : (float, float), optional
            The band to draw, in GHz. By default it is the sweep of ``response.s2p``, with the worst
            transmission between all modes if those were solved.
        points : int, optional
            The number of frequencies across ``band_ghz``, if that is given.
        label : str, optional
            Text to follow each curve's name in the legend.

        Returns
        -------
        matplotlib.axes.Axes
            The axis, with GHz along x and decibels along y.

        Examples
        --------
        >>> ax = design.plot_response(band_ghz=(10, 12.5), label="as designed")
        >>> ax.get_xlim() == (10, 12.5)
        True
        """
        from meander_cad.export.plots.part import draw_part_response
        from meander_cad.export.plots.response import draw_response

        sweep = None if band_ghz is None else even_sweep(self.spec, band_ghz, points, False)
        ax = given_or_new(ax)
        if sweep is None:
            draw_part_response(ax, self._result, label)
            return ax
        draw_response(ax, sweep.frequencies_ghz, sweep.s, self.spec.requirement(), label)
        if points > 1:
            ax.set_xlim(sweep.frequencies_ghz[0], sweep.frequencies_ghz[-1])
        return ax

    def study_yield(
        self,
        tolerance_mm: float | None = None,
        samples: int = studies.DEFAULT_SAMPLES,
        *,
        seed: int = 0,
        model: Literal["independent", "mill"] | None = None,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> YieldEstimate:
        """Estimate the share of machined parts that meet the mask, by Monte Carlo.

        Parameters
        ----------
        tolerance_mm : float, optional
            Each error lies within plus or minus this, in mm. By default, the spec's tolerance.
        samples : int, optional
            The number of parts to try.
        seed : int, optional
            The same seed gives the same result.
        model : {"independent", "mill"}, optional
            Errors on each dimension alone, or those of a mill. By default, the spec's model.
        executor : concurrent.futures.Executor, optional
            A pool of processes. It changes the time and never the result.
        progress : callable, optional
            Called with a sentence at each long step.

        Returns
        -------
        YieldEstimate
            The yield, its interval, and which errors matter most.

        Raises
        ------
        InputError
            If there is no requirement or no tolerance.

        Examples
        --------
        >>> study = design.study_yield(0.1, samples=10)
        >>> study.share < 0.9
        True
        """
        tell = listener(progress)
        return yield_estimate(
            studies.study_yield(self.spec, tolerance_mm, samples, seed, model, executor, tell)
        )

    def estimate_yield(
        self,
        tolerance_mm: float | None = None,
        samples: int = studies.DEFAULT_SAMPLES,
        *,
        seed: int = 0,
        model: Literal["independent", "mill"] | None = None,
        executor: Executor | None = None,
    ) -> dict[str, Any]:
        """The same study as ``study_yield``, as the dictionary that ``yield --json`` prints.

        Parameters
        ----------
        tolerance_mm : float, optional
            Each error lies within plus or minus this, in mm. By default, the spec's tolerance.
        samples, seed : int, optional
            As for ``study_yield``.
        model : {"independent", "mill"}, optional
            As for ``study_yield``.
        executor : concurrent.futures.Executor, optional
            As for ``study_yield``.

        Returns
        -------
        dict
            Plain values that JSON can hold. The yield is under ``"yield"``, from 0 to 1.

        Examples
        --------
        >>> design.estimate_yield(0.001, samples=10)["yield"]
        1.0
        """
        study = studies.study_yield(self.spec, tolerance_mm, samples, seed, model, executor)
        return studies.yield_summary(study)

    def track_multipactor(
        self, frequency_ghz: float | None = None, *, seed: int = 0
    ) -> dict[str, Any]:
        """Estimate the multipactor threshold by tracking electrons. It is not a qualification.

        Parameters
        ----------
        frequency_ghz : float, optional
            The frequency in GHz. By default, the top of the pass-band.
        seed : int, optional
            The same seed gives the same result.

        Returns
        -------
        dict
            What ``multipactor --json`` prints. ``"threshold_w"`` is the input power in watts, or
            None if no discharge grew at any power that was tried.

        Examples
        --------
        >>> design.track_multipactor()["threshold_w"] > 1000
        True
        """
        return json_value(studies.study_multipactor(self.spec, frequency_ghz, seed))

    def write(
        self,
        folder: FilePath,
        files: Iterable[str] | None = None,
        *,
        progress: Progress | None = None,
    ) -> None:
        """Write the output folder, whole or not at all.

        Parameters
        ----------
        folder : path
            Where to write. It is made if need be, and files that are not ours are left alone.
        files : iterable of str, optional
            What to write beside ``design.toml`` and ``summary.json``: any of ``"touchstone"``,
            ``"picture"``, ``"step"``, ``"stl"``, ``"dxf"``, ``"drawing"``, ``"report"``, ``"cst"``
            and ``"hfss"``. By default, those that the spec names, or else all.
        progress : callable, optional
            Called with a sentence at each long step.

        Examples
        --------
        >>> design.write("out", files=["touchstone"])
        >>> mc.load("out/design.toml").spec == design.spec
        True
        """
        kinds = chosen_files(self.spec, files)
        write_folder(self._result, Path(folder), kinds, None, listener(progress))


def result_of(design: Design) -> Result:
    """What lies behind a design, for the checks that take one."""
    return design._result
