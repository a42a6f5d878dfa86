"""What a part's two ports can carry."""

from meander_cad.solver import geometry, guide

PortPair = tuple[geometry.Port, geometry.Port]


def second_mode_cutoff_ghz(ports: PortPair) -> float:
    """The lowest frequency at which either port carries TE20 or TE01 as well as TE10."""
    return min(guide.cutoff_ghz(max(port.width_mm / 2, port.height_mm)) for port in ports)
