"""One type for specs, dimension files and saved designs, and its values in the solver's terms."""

from dataclasses import asdict
from typing import Annotated

from pydantic import BeforeValidator

from meander_cad.solver import errors, geometry, guide, requirement
from meander_cad.standards.flanges import FlangePattern, default_flange, flange_named
from meander_cad.standards.materials import Material, material_named
from meander_cad.standards.waveguides import Waveguide, waveguide_named

from . import tables
from .limits import FORMAT_VERSION
from .parsers import Number
from .table import Table, optional
from .turns import TURN_WORDS, magnitudes, signed_angles
from .values import Name
from .writing import spec_text

# Inside the class, a key and a method hide these modules' names.
_Walls = guide.Walls
_Requirement = requirement.Requirement

VERSION = Number(
    "",
    1,
    FORMAT_VERSION,
    whole=True,
    if_large="A newer meander-cad wrote this file: upgrade to read it.",
)


class Spec(Table):
    """A requirement, a set of dimensions, or both: all that an input file can hold.

    Each keyword is a table or a key of the file. A spec is checked when it is made, and cannot be
    changed afterwards: ``replace`` gives a changed copy.

    Raises
    ------
    InputError
        If a value is out of range, or values do not go together. The words are those for a file.

    Examples
    --------
    >>> spec = mc.Spec(
    ...     filter=tables.Filter(kind="lowpass", passband_ghz=(10.7, 11.7), return_loss_db=20),
    ...     ports=tables.Ports(waveguide="WR75"),
    ... )
    >>> spec.filter.passband_ghz
    (10.7, 11.7)
    """

    format_version: Annotated[int, BeforeValidator(VERSION)] = optional(
        "The version of this format; 1 if left out. A newer one is refused.", 1
    )
    name: Name | None = optional("The part's name, for the drawing, the report and the scripts.")
    filter: tables.Filter | None = None
    ports: tables.Ports | None = None
    machining: tables.Machining = tables.Machining()
    design: tables.Design = tables.Design()
    prototype: tables.Prototype = tables.Prototype()
    guide: tables.Guide = tables.Guide()
    layout: tables.Layout = tables.Layout()
    housing: tables.Housing | None = None
    dimensions: tables.Dimensions | None = None
    transformers: tables.Transformers = tables.Transformers()
    output: tables.Output = tables.Output()

    def _check_together(self) -> None:
        from .reading import checked_spec

        checked_spec(self)

    def toml(self) -> str:
        """The spec as the text of an input file, which reads back as an equal spec.

        Returns
        -------
        str
            TOML with only the keys that were given.

        Examples
        --------
        >>> 'waveguide = "WR75"' in design.spec.toml()
        True
        """
        return spec_text(self)

    def requirement(self) -> _Requirement | None:
        """What [filter] asks for."""
        if (table := self.filter) is None:
            return None
        stopbands = tuple(
            requirement.Stopband(s.band_ghz, s.rejection_db, s.modes or "TE10")
            for s in table.stopbands
        )
        return requirement.Requirement(
            table.kind, table.passband_ghz, table.return_loss_db, stopbands, table.insertion_loss_db
        )

    def waveguide(self) -> Waveguide | None:
        return None if self.ports is None else waveguide_named(self.ports.waveguide)

    def flange(self) -> FlangePattern | None:
        """None for a plain face: no [ports], ``flange = "none"``, or a guide with no known one."""
        if self.ports is None or self.ports.flange == "none":
            return None
        if self.ports.flange is None:
            return default_flange(self.ports.waveguide, 1 if self._is_version_1_part() else None)
        given, port = self.ports.flange, self.ports.waveguide
        return flange_named(given, port) if isinstance(given, str) else given.flange()

    def housing_style(self) -> str:
        """``light`` or ``block``."""
        if self._is_version_1_part():
            return "block"
        return (self.housing and self.housing.style) or "light"

    def _is_version_1_part(self) -> bool:
        """Whether these are dimensions that must build the block that version 1 built."""
        return self.format_version == 1 and self.dimensions is not None and self.housing is None

    def as_new_design(self) -> "Spec":
        """This spec with today's housing and flange written in, where it leaves them open.

        ``design`` starts from this, so that what it saves builds alike in every later release.
        """
        current = self.model_copy(update={"format_version": FORMAT_VERSION})
        data = current.model_dump(exclude_none=True)
        data.setdefault("housing", {})["style"] = current.housing_style()
        if self.ports is not None:
            flange = current.flange()
            data["ports"].setdefault("flange", flange.name if flange else "none")
        return Spec.model_validate(data)

    def material(self) -> Material | None:
        return None if self.machining.material is None else material_named(self.machining.material)

    def surface(self) -> Material | None:
        """The metal that the wave meets: the plating if there is one."""
        plating = self.machining.plating
        return material_named(plating.metal) if plating else self.material()

    def walls(self) -> _Walls | None:
        """None for lossless walls. A given conductivity replaces the surface's."""
        material = self.surface()
        conductivity = self.machining.conductivity_s_per_m
        if conductivity is None:
            if material is None:
                return None
            conductivity = material.conductivity_s_per_m
        return guide.Walls(conductivity, self.machining.roughness_um or 0.0)

    def stated_orders(self) -> dict[tuple[str, str], int]:
        """The order that each key of [prototype] and [layout] implies. A valid spec's agree."""
        prototype, turns, angles = self.prototype, self.layout.turns, self.layout.angles_deg
        orders = {
            ("prototype", "order"): prototype.order,
            ("prototype", "impedances"): prototype.impedances and len(prototype.impedances) - 2,
            ("prototype", "seed_orders"): prototype.seed_orders and sum(prototype.seed_orders),
            ("layout", "turns"): len(turns) - 1 if turns and turns not in TURN_WORDS else None,
            ("layout", "angles_deg"): len(angles) - 1 if isinstance(angles, tuple) else None,
        }
        return {key: order for key, order in orders.items() if isinstance(order, int)}

    def fixed_order(self) -> int | None:
        """The order, if it is given or follows from the length of a list or of ``layout.turns``."""
        return next(iter(self.stated_orders().values()), None)

    def channel(self) -> geometry.Channel:
        """What [dimensions] and [transformers] describe; without a cutter, corners are sharp."""
        if (table := self.dimensions) is None:
            raise errors.InputError(
                "The file has no [dimensions]. Run `meander-cad design` on it first, and use the "
                "design.toml that it writes."
            )
        order = len(table.heights_mm) - 2
        no_flats = (0.0,) * (order + 1)
        dimensions = geometry.Dimensions(
            table.each_width_mm[0],
            table.heights_mm,
            table.lengths_mm,
            table.flats_in_mm or no_flats,
            table.flats_out_mm or no_flats,
            signed_angles(table.turns, table.angles_deg, order),
            table.each_width_mm if len(set(table.each_width_mm)) > 1 else (),
        )
        before, after = (
            tuple(geometry.Section(**section.model_dump()) for section in sections)
            for sections in (self.transformers.input, self.transformers.output)
        )
        return geometry.Channel.of(
            dimensions, self.machining.cutter_radius_mm or 0.0, before, after
        )

    def with_channel(self, channel: geometry.Channel) -> "Spec":
        """The saved design: this spec with the channel's dimensions, transformers and cutter."""
        dimensions = channel.dimensions
        data = (self if self.dimensions else self.as_new_design()).model_dump(exclude_none=True)
        data["dimensions"] = asdict(dimensions) | {
            "turns": dimensions.turns,
            "angles_deg": magnitudes(dimensions.angles_deg),
        }
        del data["dimensions"]["widths_mm" if channel.filter_has_one_width else "width_mm"]
        data["transformers"] = {
            "input": [asdict(section) for section in channel.transformer_in],
            "output": [asdict(section) for section in channel.transformer_out],
        }
        if channel.cutter_radius_mm != (self.machining.cutter_radius_mm or 0):
            data["machining"]["cutter_radius_mm"] = channel.cutter_radius_mm
        return Spec.model_validate(data)
