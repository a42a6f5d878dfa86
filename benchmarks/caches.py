"""Empty the solver's caches, so that a timed solve starts from its dimensions."""

from meander_cad.solver.field import assembly, condensed, forms
from meander_cad.solver.geometry import junction


def forget_junctions() -> None:
    """What stays is the same for every channel: the function spaces and their quadrature."""
    for cached in (
        junction.outer_wall,
        assembly._number_lanes,
        forms._chain_table,
        condensed._mesh,
        condensed._assembled,
        condensed._nudged,
        condensed._condensed,
    ):
        cached.cache_clear()
