"""A spec in the solver's terms."""

from meander_cad.solver import errors, geometry, power, synthesis, tolerance
from meander_cad.spec import Spec
from meander_cad.verdict import conditions, studies


def specification_for(spec: Spec) -> synthesis.Specification:
    """What the designer is told. Dimensions in the spec play no part."""
    requirement = conditions.requirement_in_use(spec)
    if spec.filter is None or requirement is None:
        raise errors.InputError(
            "[filter] is missing, and design needs a requirement. Add one, or use build or "
            "simulate for a file that holds only dimensions."
        )
    if requirement.kind == "highpass":
        _check_highpass(spec)
    guide, machining, layout = spec.guide, spec.machining, spec.layout
    port, width = None, guide.width_mm
    if waveguide := spec.waveguide():
        port = geometry.Section(waveguide.width_mm, waveguide.height_mm, waveguide.height_mm)
    elif width is None and spec.dimensions:
        width = spec.dimensions.each_width_mm[0]
    widths = [each for each in (port and port.width_mm, width) if each]
    gap = min(guide.input_height_mm or widths[0], port.height_mm if port else widths[0] / 2)
    errors_mm = machining.tolerance_mm
    if errors_mm is None:
        most = tolerance.largest_tolerance_mm(gap, min(widths), requirement)[0]
        errors_mm = min(synthesis.usual_tolerance_mm(widths[0]), float(f"{0.9 * most:.2g}"))
    tolerance.check_tolerance(gap, min(widths), requirement, errors_mm)
    margin, angles = spec.filter.margin_db, layout.angles_deg or ()
    rating = None
    if watts := conditions.rated_power_w(spec):
        rating = power.Rating(watts, spec.filter.environment or "air", studies.emission_for(spec))
    return synthesis.Specification(
        requirement,
        synthesis.DEFAULT_MARGIN_DB if margin is None else margin,
        port,
        conditions.walls_in_use(spec),
        machining.cutter_radius_mm,
        machining.min_gap_mm,
        machining.min_wall_mm,
        synthesis.PrototypeChoices(**spec.prototype.model_dump(exclude_none=True)),
        width,
        guide.input_height_mm,
        guide.flat_mm,
        guide.zeros_ghz or (),
        layout.turns,
        angles if isinstance(angles, tuple) else (angles,),
        errors_mm,
        machining.error_model or "independent",
        machining.target_yield,
        spec.design.minimise or "length",
        (spec.ports and spec.ports.min_lead_mm) or 0.0,
        rating,
    )


def _check_highpass(spec: Spec) -> None:
    """Refuse the keys that shape a meander of stepped heights."""
    guide, layout = spec.guide, spec.layout
    given = {
        "[prototype]": spec.prototype.model_dump(exclude_none=True),
        "guide.width_mm": spec.ports and guide.width_mm,
        "guide.input_height_mm": spec.ports and guide.input_height_mm,
        "guide.flat_mm": guide.flat_mm is not None,
        "layout.angles_deg": layout.angles_deg,
        "layout.turns": layout.turns not in (None, "inline"),
    }
    if key := next((key for key, value in given.items() if value), None):
        other = ', or write "inline" for a straight run' * (key == "layout.turns")
        raise errors.InputError(
            f"{key} is given, but design chooses the whole shape of a high-pass filter, which is "
            f"a run below cut-off. Remove it{other}."
        )


def with_tolerance(spec: Spec, tolerance_mm: float) -> Spec:
    """The spec with the tolerance written in, so that the saved design says what it is for."""
    machining = spec.machining.model_copy(update={"tolerance_mm": tolerance_mm})
    return spec.model_copy(update={"machining": machining})
