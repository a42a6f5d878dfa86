"""The type of each kind of value, with its units and its range."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, get_args

from pydantic import AfterValidator, BeforeValidator, TypeAdapter

from meander_cad.files.text import UNREADABLE
from meander_cad.solver import errors
from meander_cad.standards.materials import material_named
from meander_cad.standards.screws import screw_named
from meander_cad.standards.waveguides import waveguide_named

from .faults import BadValue, shown
from .limits import MAX_NAME_CHARACTERS, MAX_ORDER
from .parsers import Entries, Number, OneOf, as_text
from .spelling import normalised
from .turns import parse_turns

LENGTH_UNITS = {
    **{"mm": "1", "cm": "10", "m": "1000", "um": "0.001", "µm": "0.001"},
    **{"in": "25.4", "inch": "25.4", "inches": "25.4", '"': "25.4"},
    **{"mil": "0.0254", "mils": "0.0254", "thou": "0.0254"},
}
_IN_MICRONS = {name: f"{size}e3" for name, size in LENGTH_UNITS.items()}
_DEGREES = {"°": "1", "degrees": "1"}
FREQUENCY = Number(
    "GHz",
    0.05,
    3000,
    {"Hz": "1e-9", "kHz": "1e-6", "MHz": "1e-3", "THz": "1e3"},
    if_large='It looks like hertz or megahertz: write gigahertz, or a unit, as in "11700 MHz".',
)
_LOSS = "Losses are written as positive decibels: 20 for an S-parameter of −20 dB."
_LINEAR = "Beyond that, one coefficient no longer describes the expansion."

Frequency = Annotated[float, BeforeValidator(FREQUENCY)]
Size = Annotated[float, BeforeValidator(Number("mm", 0.001, 3000, LENGTH_UNITS))]
SizeOrZero = Annotated[float, BeforeValidator(Number("mm", 0, 3000, LENGTH_UNITS))]
Length = Annotated[float, BeforeValidator(Number("mm", 0, 1e5, LENGTH_UNITS))]
Extent = Annotated[float, BeforeValidator(Number("mm", 0.1, 1e5, LENGTH_UNITS))]
Coordinate = Annotated[float, BeforeValidator(Number("mm", -1e5, 1e5, LENGTH_UNITS))]
Tolerance = Annotated[float, BeforeValidator(Number("mm", 0, 10, LENGTH_UNITS))]
Roughness = Annotated[float, BeforeValidator(Number("um", 0, 1000, _IN_MICRONS))]
ReturnLoss = Annotated[float, BeforeValidator(Number("dB", 0.1, 100, if_negative=_LOSS))]
Rejection = Annotated[float, BeforeValidator(Number("dB", 0.1, 300, if_negative=_LOSS))]
InsertionLoss = Annotated[float, BeforeValidator(Number("dB", 0.0001, 100, if_negative=_LOSS))]
Margin = Annotated[float, BeforeValidator(Number("dB", 0, 40))]
Conductivity = Annotated[float, BeforeValidator(Number("S/m", 1e4, 1e12, {"MS/m": "1e6"}))]
Share = Annotated[
    float, BeforeValidator(Number("", 0, 1, {"%": "0.01"}, if_large='Write 0.9 or "90%".'))
]
ZolotarevEdge = Annotated[float, BeforeValidator(Number("", 0, 0.99))]
Impedance = Annotated[float, BeforeValidator(Number("", 1e-4, 1e5))]
EmissionYield = Annotated[float, BeforeValidator(Number("", 0, 20))]
Energy = Annotated[float, BeforeValidator(Number("eV", 1, 1e4, {"keV": "1000"}))]
Temperature = Annotated[
    float,
    BeforeValidator(
        Number(
            "°C",
            -100,
            200,
            {"C": "1", "degC": "1"},
            if_negative=_LINEAR,
            if_large=f"Give degrees Celsius. {_LINEAR}",
        )
    ),
]
Watts = Annotated[float, BeforeValidator(Number("W", 0.001, 1e9, {"kW": "1e3"}))]
PlatingThickness = Annotated[float, BeforeValidator(Number("um", 0.1, 100, _IN_MICRONS))]
Wall = Annotated[float, BeforeValidator(Number("mm", 0.1, 50, LENGTH_UNITS))]
Order = Annotated[int, BeforeValidator(Number("", 1, MAX_ORDER, whole=True))]
Heading = Annotated[float, BeforeValidator(Number("deg", -360, 360, _DEGREES))]
Angle = Annotated[
    float,
    BeforeValidator(Number("deg", 0, 90, _DEGREES, if_negative="Its direction comes from turns.")),
]

_Kind = Literal["lowpass", "bandpass", "highpass"]
_Modes = Literal["TE10", "all"]
_Family = Literal["chebyshev", "butterworth", "zolotarev", "chained"]
_ErrorModel = Literal["independent", "mill"]
_Objective = Literal["length", "body", "loss"]
_FlangeShape = Literal["rectangular", "round"]
_Environment = Literal["air", "vacuum"]
_Style = Literal["light", "block"]
_Mounting = Literal["none", "holes", "feet"]
_Marking = Literal["drawing", "engraved"]
_File = Literal["touchstone", "picture", "step", "stl", "dxf", "drawing", "report", "cst", "hfss"]
OUTPUT_FILES: tuple[str, ...] = get_args(_File)

KIND = OneOf(get_args(_Kind), {"lpf": "lowpass", "bpf": "bandpass", "hpf": "highpass"})
_FAMILIES = {
    **dict.fromkeys(["chebychev", "tchebycheff", "tchebyshev", "chebyshov"], "chebyshev"),
    **{"maximallyflat": "butterworth", "chainedfunction": "chained"},
}
Kind = Annotated[_Kind, BeforeValidator(KIND)]
Modes = Annotated[
    _Modes, BeforeValidator(OneOf(get_args(_Modes), {"te10": "TE10", "every": "all"}))
]
Family = Annotated[_Family, BeforeValidator(OneOf(get_args(_Family), _FAMILIES))]
ErrorModel = Annotated[_ErrorModel, BeforeValidator(OneOf(get_args(_ErrorModel)))]
Objective = Annotated[_Objective, BeforeValidator(OneOf(get_args(_Objective)))]
FlangeShape = Annotated[
    _FlangeShape, BeforeValidator(OneOf(get_args(_FlangeShape), {"square": "rectangular"}))
]
Environment = Annotated[
    _Environment, BeforeValidator(OneOf(get_args(_Environment), {"space": "vacuum"}))
]
Style = Annotated[_Style, BeforeValidator(OneOf(get_args(_Style)))]
Mounting = Annotated[_Mounting, BeforeValidator(OneOf(get_args(_Mounting)))]
Marking = Annotated[_Marking, BeforeValidator(OneOf(get_args(_Marking), {"solid": "engraved"}))]
OutputFile = Annotated[
    _File,
    BeforeValidator(OneOf(OUTPUT_FILES, {"s2p": "touchstone", "png": "picture", "pdf": "drawing"})),
]


def _rising(band: tuple[float, float]) -> tuple[float, float]:
    if band[0] >= band[1]:
        raise BadValue(f"is {shown(band)}, but its first edge must be below its second.")
    return band


def _not_falling(span: tuple[float, float]) -> tuple[float, float]:
    if span[0] > span[1]:
        raise BadValue(f"is {shown(span)}, but must be [low, high]. Give the lower one first.")
    return span


def _has_area(box: tuple[float, ...]) -> tuple[float, ...]:
    if box[0] >= box[2] or box[1] >= box[3]:
        raise BadValue(
            f"is {shown(box)}, but must be [xmin, ymin, xmax, ymax], each min the lower."
        )
    return box


def _name(value: object) -> str:
    name = as_text(value)
    if len(name) > MAX_NAME_CHARACTERS:
        raise BadValue(f"has {len(name)} characters, over {MAX_NAME_CHARACTERS}. Shorten it.")
    if any(c == UNREADABLE or "\ud800" <= c <= "\udfff" for c in name):
        raise BadValue("is in a code page that cannot be told from others. Save the file as UTF-8.")
    return name


def standard_name(look_up: Callable[[str], Any], value: object) -> str:
    """The standard spelling of a waveguide's, a flange's, a screw's or a metal's name."""
    try:
        return look_up(normalised(as_text(value))).name
    except errors.InputError as error:
        # The message starts with the kind of thing, and the key is to stand in its place.
        raise BadValue(str(error).partition(" ")[2]) from None


def _material(value: object) -> str:
    """The metal's standard name. An alloy's number may stand without its quotes."""
    return standard_name(material_named, str(value) if type(value) is int else value)


def _angles(value: object) -> float | tuple[float, ...]:
    if isinstance(value, list | tuple) or getattr(value, "ndim", None):
        return TypeAdapter(_AngleList).validate_python(value)
    angle: float = TypeAdapter(Angle).validate_python(value)
    if angle == 0:
        raise BadValue('is 0, but a bend needs more. For steps alone write turns = "inline".')
    return angle


Band = Annotated[
    tuple[Frequency, Frequency],
    BeforeValidator(Entries(2, 2, "[low, high]")),
    AfterValidator(_rising),
]
Temperatures = Annotated[
    tuple[Temperature, Temperature],
    BeforeValidator(Entries(2, 2, "[low, high]")),
    AfterValidator(_not_falling),
]
Position = Annotated[tuple[Coordinate, Coordinate], BeforeValidator(Entries(2, 2, "a pair"))]
Box = Annotated[
    tuple[Coordinate, Coordinate, Coordinate, Coordinate],
    BeforeValidator(Entries(4, 4, "[xmin, ymin, xmax, ymax]")),
    AfterValidator(_has_area),
]
PER_SECTION = BeforeValidator(Entries(2, MAX_ORDER + 2))
PER_JUNCTION = BeforeValidator(Entries(1, MAX_ORDER + 1))
_AngleList = Annotated[tuple[Angle, ...], PER_JUNCTION]
Angles = Annotated[float | tuple[float, ...], BeforeValidator(_angles)]
Name = Annotated[str, BeforeValidator(_name)]
Turns = Annotated[str, BeforeValidator(parse_turns)]
WaveguideName = Annotated[str, BeforeValidator(lambda v: standard_name(waveguide_named, v))]
MaterialName = Annotated[str, BeforeValidator(_material)]
ScrewName = Annotated[str, BeforeValidator(lambda v: standard_name(screw_named, v))]
