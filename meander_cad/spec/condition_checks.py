"""Keys for temperature and power that mean nothing without another key."""

from collections.abc import Iterator

from .faults import Fault
from .model import Spec


def condition_faults(spec: Spec) -> Iterator[Fault]:
    if (table := spec.filter) is None:
        return
    if table.temperature_c and spec.machining.material is None:
        text = (
            "filter.temperature_c needs machining.material, whose expansion moves the response. "
            "Give that too."
        )
        yield Fault(("filter", "temperature_c"), text, ("machining",))
    if table.power_margin_db is not None and table.power_w is None:
        text = "filter.power_margin_db means nothing without filter.power_w. Give that too."
        yield Fault(("filter", "power_margin_db"), text, ("filter",))
