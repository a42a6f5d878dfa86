"""The paper's synthesis alone, with transformers designed apart: nothing is tuned together."""

from threadpoolctl import threadpool_limits

from ..field import Accuracy
from ..geometry import Channel
from ..synthesis import Specification, bare_filter, end_section
from .candidate import Candidate
from .choices import Choices, DiscreteChoice
from .finishing import rounded
from .formulation import Formulation
from .matching import matched_apart
from .narrowed import Narrowed


def synthesise_part(spec: Specification) -> tuple[Channel, Candidate]:
    """The channel, with leads yet to be fitted to its housing, and what it was made from."""
    spec, limits = spec.above_cutoff(), spec.machining()
    if spec.requirement.kind == "highpass":
        run = Narrowed(spec, limits, routed=False).candidate(DiscreteChoice(Narrowed.first_order))
        assert run  # the first order is always on offer
        return rounded(run.first_channel(spec)), run
    choices = Choices(spec, limits, routed=False)
    order = spec.order or choices.natural(choices.ideal_order(spec.margin_db))
    # A sequence that is in line only once it is tuned comes first, and is passed over here.
    turns = (
        len(choices.turns(order)) - 1
        if spec.order and (order % 2 == 0 or choices.natural(order) != order)
        else 0
    )
    candidate = choices.candidate(DiscreteChoice(order, turns))
    assert candidate  # every order has its last resort
    with threadpool_limits(1):
        height, wanted = end_section(spec, limits, candidate.prototype).height_mm, spec.requirement
        channel = bare_filter(
            spec,
            limits,
            candidate.prototype,
            candidate.angles_deg,
            height,
            Accuracy.FINE,
            pairs=True,
        )
        if spec.port:
            channel = matched_apart(channel, spec.port, wanted, limits)
        ended = Formulation(spec, candidate, None).with_leads(channel)
        inner = {i: channel.sections[i].length_mm for i in channel.body[1:-1]}
        return rounded(ended.with_lengths(inner)), candidate
