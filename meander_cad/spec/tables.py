"""The tables of the input. Their docstrings and descriptions become the manual's reference."""

from collections.abc import Mapping, Sequence
from typing import Annotated

from pydantic import BeforeValidator

from meander_cad.standards import flanges

from . import limits
from . import values as v
from .parsers import Entries, as_text
from .spelling import squeezed
from .table import Table, optional, required

_Holes = Annotated[tuple[v.Position, ...], BeforeValidator(Entries(0, limits.MAX_FLANGE_HOLES))]


class Stopband(Table):
    """One band to reject.

    Examples
    --------
    >>> tables.Stopband(band_ghz=(13.75, 14.5), rejection_db=60, modes="all").band_ghz
    (13.75, 14.5)
    """

    band_ghz: v.Band = required("Its edges.")
    rejection_db: v.Rejection = required("The least attenuation across it.")
    modes: v.Modes | None = optional(
        "With `all`, the rejection must hold between every propagating mode of one port and every "
        "one of the other. `TE10` if left out."
    )


class Filter(Table):
    """The requirement. The pass-band lies above the ports' cut-off; a stop-band may reach below.

    Examples
    --------
    >>> stopband = tables.Stopband(band_ghz=(13.75, 14.5), rejection_db=60)
    >>> mask = tables.Filter(
    ...     kind="lowpass", passband_ghz=(10.7, 11.7), return_loss_db=20, stopbands=[stopband]
    ... )
    >>> mask.stopbands[0].rejection_db
    60.0
    """

    kind: v.Kind = required(
        "`lowpass` rejects above the pass-band, `highpass` below it, and `bandpass` on both sides."
    )
    passband_ghz: v.Band = required("The band to pass.")
    return_loss_db: v.ReturnLoss = required("The least return loss across it, at both ports.")
    stopbands: Annotated[Sequence[Stopband], BeforeValidator(Entries(0, limits.MAX_STOPBANDS))] = (
        optional("The bands to reject.", ())
    )
    insertion_loss_db: v.InsertionLoss | None = optional(
        "The greatest loss allowed in the pass-band. It needs a material or a conductivity."
    )
    margin_db: v.Margin | None = optional(
        "By how much the design should beat the return loss and each rejection; 1 dB if left out."
    )
    temperature_c: v.Temperatures | None = optional(
        "The mask must hold over this range. It needs a material. If left out, only at 20 °C."
    )
    power_w: v.Watts | None = optional("The peak power to carry, anywhere in the pass-band.")
    environment: v.Environment | None = optional(
        "What limits the power: breakdown in `air` at sea level, or multipactor in `vacuum`. "
        "`air` if left out."
    )
    power_margin_db: v.Margin | None = optional(
        "By how much the estimated discharge power must exceed `power_w`; 6 dB if left out."
    )


class Flange(Table):
    """Your own flange. Positions are [along the width, along the height] from the port's centre.

    Examples
    --------
    >>> corners = (13, 14), (-13, 14), (-13, -14), (13, -14)
    >>> flange = tables.Flange(outer_mm=(38, 38), screw="M4", screws_mm=corners)
    >>> tables.Ports(waveguide="WR75", flange=flange).flange.screw
    'M4'
    """

    name: v.Name | None = optional("The flange's name on the drawing.")
    shape: v.FlangeShape | None = optional("Rectangular if left out.")
    outer_mm: Annotated[
        tuple[v.Size, ...], BeforeValidator(Entries(1, 2, "one size or a pair"))
    ] = required("The side or diameter, or the sizes along the width and the height.")
    screw: v.ScrewName = required("The thread, such as `M4` or `4-40`.")
    screws_mm: _Holes = required("The position of every screw.")
    clearance_mm: v.Size | None = optional("The diameter of the mating flange's screw holes.")
    dowels_mm: _Holes | None = optional("The position of every dowel hole.")
    dowel_hole_mm: v.Size | None = optional("The diameter of the dowel holes.")

    def flange(self) -> flanges.FlangePattern:
        given = self.model_dump(exclude_none=True)
        given["outer_mm"] = self.outer_mm[0], self.outer_mm[-1]
        return flanges.custom_flange(**given)


def _flange(value: object) -> str | Flange:
    if isinstance(value, Mapping | Flange):
        return Flange.model_validate(value)
    if value is False or squeezed(as_text(value)) == "none":
        return "none"
    return v.standard_name(flanges.flange_named, value)


class Ports(Table):
    """The guide and flange at both ports. Without this table there is no transformer or flange.

    Examples
    --------
    >>> tables.Ports(waveguide="WG17", flange="UBR120")
    Ports(waveguide='WR75', flange='UBR120')
    """

    waveguide: v.WaveguideName = required("`WR650` to `WR3`, or the WG or IEC name.")
    flange: Annotated[str | Flange, BeforeValidator(_flange)] | None = optional(
        "A standard flange's name, `none` for a plain face, or a table with your own pattern. If "
        "left out, the guide's usual flange."
    )
    min_lead_mm: v.Length | None = optional(
        "The least length of the port's guide that `design` keeps behind each flange face. If left "
        "out, only what the flange's holes and the wall need."
    )


class Design(Table):
    """What `design` aims for.

    Examples
    --------
    >>> tables.Design(minimise="loss")
    Design(minimise='loss')
    """

    minimise: v.Objective | None = optional(
        "`length` is from flange to flange, or the housing's volume for a routed part. `body` is "
        "the paper's length, from the first bend to the last. `loss` is the insertion loss, and "
        "needs a metal. `length` if left out."
    )


class Emission(Table):
    """Secondary emission of the walls, for the multipactor estimate.

    Examples
    --------
    >>> walls = tables.Emission(max_yield=2.2, first_crossover_ev=30, peak_energy_ev=165)
    >>> tables.Machining(secondary_emission=walls).secondary_emission.max_yield
    2.2
    """

    max_yield: v.EmissionYield = required("The most electrons released by one impact; above 1.")
    first_crossover_ev: v.Energy = required("The impact energy at which the yield rises to 1.")
    peak_energy_ev: v.Energy = required("The impact energy at which the yield is greatest.")
    low_energy_yield: v.EmissionYield | None = optional("The yield of slow electrons; up to 1.")


class Plating(Table):
    """A coat over the whole part. The dimensions are those after plating.

    Examples
    --------
    >>> tables.Plating(metal="silver", thickness_um=5)
    Plating(metal='silver', thickness_um=5.0)
    """

    metal: v.MaterialName = required(
        "The coat's metal, which sets the loss and the multipactor figures."
    )
    thickness_um: v.PlatingThickness = required(
        "The coat's thickness, which the `as_cut` STEP files allow for."
    )


class Machining(Table):
    """What the workshop can cut, and from what. Without a metal the walls are lossless.

    Examples
    --------
    >>> tables.Machining(material="6061-T6", cutter_radius_mm="1/32 in")
    Machining(cutter_radius_mm=0.79375, material='6061-T6')
    """

    cutter_radius_mm: v.SizeOrZero | None = optional("The end mill's radius; 0 for sharp corners.")
    min_gap_mm: v.Size | None = optional("The narrowest gap allowed between the channel's walls.")
    min_wall_mm: v.SizeOrZero | None = optional(
        "The thinnest wall allowed between two folds of the channel."
    )
    material: v.MaterialName | None = optional(
        "The metal. Plain `aluminium` is the pure metal: name the alloy for a real part's loss."
    )
    plating: Plating | None = optional("A table, described below. If left out, the metal is bare.")
    conductivity_s_per_m: v.Conductivity | None = optional(
        "The walls' conductivity. It replaces the material's and the plating's."
    )
    roughness_um: v.Roughness | None = optional("The walls' r.m.s. roughness. It needs a metal.")
    tolerance_mm: v.Tolerance | None = optional(
        "Each machining error lies within ± this; 0 ignores errors. If left out, `design` takes "
        "0.2% of the port's width, but from 0.005 to 0.025 mm."
    )
    target_yield: v.Share | None = optional(
        "The share of machined parts that must pass. If left out, `design` aims for 0.9, and "
        "falling short of that is a warning and not a miss."
    )
    error_model: v.ErrorModel | None = optional(
        "`independent` gives each dimension its own error. `mill` puts the errors in the cutter's "
        "size, each pocket's depth and each wall's position. `independent` if left out."
    )
    secondary_emission: Emission | None = optional(
        "A table, described below. It replaces the metal's own figures."
    )


class Prototype(Table):
    """The stepped-impedance prototype from which the design starts.

    Examples
    --------
    >>> tables.Prototype(family="chebyshev", order=11)
    Prototype(family='chebyshev', order=11)
    """

    family: v.Family | None = optional("The shape of its response.")
    order: v.Order | None = optional("N, the number of sections between the end ones.")
    return_loss_db: v.ReturnLoss | None = optional(
        "The prototype's return loss at the edge of its pass-band."
    )
    band_ghz: v.Band | None = optional("Band-pass only: its pass-band.")
    cutoff_ghz: v.Frequency | None = optional("Low-pass only: the top of its pass-band.")
    max_rejection_ghz: v.Frequency | None = optional(
        "Low-pass only: the frequency of greatest rejection, where each line is a quarter-wave."
    )
    zolotarev_edge: v.ZolotarevEdge | None = optional(
        "Zolotarev only: where the equal ripple starts, as sin θ / sin θc; 1 is the band's edge."
    )
    seed_orders: (
        Annotated[tuple[v.Order, ...], BeforeValidator(Entries(1, limits.MAX_ORDER))] | None
    ) = optional("Chained only: the orders of the Chebyshev factors, which add up to N.")
    impedances: (
        Annotated[tuple[v.Impedance, ...], BeforeValidator(Entries(3, limits.MAX_ORDER + 2))] | None
    ) = optional("Your own N + 2 impedances, ends included, in place of a family.")


class Guide(Table):
    """The filter's own guide.

    Examples
    --------
    >>> tables.Guide(width_mm=19.05, zeros_ghz=(13.75, 15))
    Guide(width_mm=19.05, zeros_ghz=(13.75, 15.0))
    """

    width_mm: v.Size | None = optional("Its width a. Needed if there is no `[ports]`.")
    input_height_mm: v.Size | None = optional("The height b0 of its first section.")
    flat_mm: v.SizeOrZero | None = optional("Gives every flat of every bend this length.")
    zeros_ghz: (
        Annotated[tuple[v.Frequency, ...], BeforeValidator(Entries(0, limits.MAX_ORDER))] | None
    ) = optional("Low-pass only: transmission zeros, each made by a pair of like bends.")


_TURNS = (
    "`compact`, `inline`, or a string of N + 1 characters: `+` (left), `-` (right) or `0` (an "
    "in-line step)."
)
_ANGLES = (
    "One angle above 0 and up to 90 for every bend, or a list with one for each junction and 0 "
    "for each step."
)


class Layout(Table):
    """The route. Port 1's centre is the origin, and the wave enters along +x.

    Examples
    --------
    >>> tables.Layout(exit_position_mm=(60, 40), exit_heading_deg=90)
    Layout(exit_position_mm=(60.0, 40.0), exit_heading_deg=90.0)
    """

    turns: v.Turns | None = optional(_TURNS)
    angles_deg: v.Angles | None = optional(_ANGLES)
    exit_position_mm: v.Position | None = optional("Port 2's centre, [x, y].")
    exit_heading_deg: v.Heading | None = optional(
        "The wave's direction at port 2, anticlockwise from +x."
    )
    max_size_mm: (
        Annotated[tuple[v.Extent, ...], BeforeValidator(Entries(2, 3, "[x, y] or [x, y, z]"))]
        | None
    ) = optional("The housing's greatest size.")
    keep_out_mm: (
        Annotated[tuple[v.Box, ...], BeforeValidator(Entries(0, limits.MAX_KEEP_OUTS))] | None
    ) = optional("Rectangles that the housing must stay out of.")


_Flats = Annotated[tuple[v.SizeOrZero, ...], v.PER_JUNCTION]


class Dimensions(Table):
    """A filter of order N. This table alone is enough for `simulate` and `build`.

    Examples
    --------
    >>> steps = tables.Dimensions(
    ...     width_mm=19.05, heights_mm=(9.5, 4, 9.5), lengths_mm=(5, 8, 5), turns="inline"
    ... )
    >>> mc.load(mc.Spec(dimensions=steps)).length_mm
    18.0
    """

    width_mm: v.Size | None = optional("The width a. Give this or `widths_mm`.")
    widths_mm: Annotated[tuple[v.Size, ...], v.PER_SECTION] | None = optional(
        "The N + 2 widths, where they differ. The width may change at a step, but not at a bend."
    )
    heights_mm: Annotated[tuple[v.Size, ...], v.PER_SECTION] = required("The N + 2 heights b.")
    lengths_mm: Annotated[tuple[v.Length, ...], v.PER_SECTION] = required(
        "The N + 2 lengths l, between inner corners."
    )
    flats_in_mm: _Flats | None = optional(
        "The N + 1 flats d_in, each parallel to its bend's input height. Needed if there is a bend."
    )
    flats_out_mm: _Flats | None = optional(
        "The N + 1 flats d_out, each parallel to its bend's output height."
    )
    turns: v.Turns = required(_TURNS)
    angles_deg: v.Angles | None = optional(f"{_ANGLES} 90 if left out.")

    @property
    def each_width_mm(self) -> tuple[float, ...]:
        """One for each section, whichever key gives them."""
        return self.widths_mm or ((self.width_mm,) * len(self.heights_mm) if self.width_mm else ())


class Section(Table):
    """A length of uniform guide.

    Examples
    --------
    >>> tables.Section(width_mm=19.05, height_mm=9.525, length_mm=10).height_mm
    9.525
    """

    width_mm: v.Size = required("Its width.")
    height_mm: v.Size = required("Its height.")
    length_mm: v.Length = required("Its length.")


_Sections = Annotated[
    tuple[Section, ...], BeforeValidator(Entries(0, limits.MAX_TRANSFORMER_SECTIONS))
]


class Transformers(Table):
    """The steps between `[dimensions]` and the ports, as `design` saves them.

    Examples
    --------
    >>> port = tables.Section(width_mm=19.05, height_mm=9.525, length_mm=10)
    >>> len(tables.Transformers(input=(port,), output=(port,)).output)
    1
    """

    input: _Sections = optional(
        "The sections from the filter outward; the last is port 1's guide.", ()
    )
    output: _Sections = optional(
        "The sections from the filter outward; the last is port 2's guide.", ()
    )


class Housing(Table):
    """The metal round the channel. Every key but `style` needs the light housing.

    Examples
    --------
    >>> tables.Housing(style="light", mounting="feet")
    Housing(style='light', mounting='feet')
    """

    style: v.Style | None = optional(
        "`light` if left out. A version 1 file with `[dimensions]` and no `[housing]` is a `block`."
    )
    wall_mm: v.Wall | None = optional(
        "The least wall outside the channel and round each hole. If left out, a twentieth of the "
        "guide's width between the plates, at least 1 mm and at least `min_wall_mm`."
    )
    plate_mm: v.Wall | None = optional(
        "The flange plates' thickness, at least one diameter of the flange's screws. If left out, "
        "1.5 diameters."
    )
    mounting: v.Mounting | None = optional(
        "`holes` run through both halves; `feet` stand out from the bottom half's flange plates."
    )
    mounting_screw: v.ScrewName | None = optional(
        "The screw for those holes or feet. If left out, one size above the clamping screws."
    )
    mounting_holes_mm: (
        Annotated[tuple[v.Position, ...], BeforeValidator(Entries(1, limits.MAX_MOUNTING_HOLES))]
        | None
    ) = optional("Where the `holes` go, each [x, y]. If left out, four are placed for you.")
    marking: v.Marking | None = optional(
        "The name and the port numbers are shown on the `drawing`, or `engraved` in the solids too."
    )


class Output(Table):
    """Which files to write beside `design.toml` and `summary.json`.

    Examples
    --------
    >>> tables.Output(files=("step", "drawing"))
    Output(files=('step', 'drawing'))
    """

    files: Annotated[tuple[v.OutputFile, ...], BeforeValidator(Entries(0, 50))] | None = optional(
        "All of them if left out."
    )
