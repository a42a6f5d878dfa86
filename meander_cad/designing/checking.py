"""What can be said of a spec without solving a field."""

from meander_cad.solver import geometry
from meander_cad.spec import Spec
from meander_cad.verdict import judging
from meander_cad.verdict.layout import check_layout

from .specification import specification_for


def check_spec(spec: Spec) -> str:
    """What the file holds, in a sentence. Raises ``InputError`` if it cannot be used."""
    if spec.dimensions is None:  # Only design takes such a file, so its refusals apply.
        specification_for(spec.as_new_design())
    check_layout(spec)
    found = []
    if mask := spec.requirement():
        low, high = mask.passband_ghz
        count = len(mask.stopbands)
        found.append(
            f"a {mask.kind} requirement for {low:g} to {high:g} GHz with {count} "
            f"stop-band{'' if count == 1 else 's'}"
        )
    if spec.dimensions:
        channel = judging.solvable_channel(spec)
        length = geometry.body_length_mm(channel)
        found.append(f"dimensions of order {channel.dimensions.order}, body {length:.2f} mm")
    return "; ".join(found) + "."
