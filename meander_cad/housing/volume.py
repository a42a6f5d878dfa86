"""The metal in both halves, from the plan alone."""

from math import pi

import shapely

from meander_cad.solver import geometry

from .block import Block
from .holes import Hole
from .light import LightHousing
from .light.sizes import RELIEF_MM
from .offset import Region, polygon_of, signed_area_mm2


def volume_mm3(outline: geometry.Outline, block: Block) -> float:
    """The volume of both halves, without screws, pins or plating, and before any engraving."""
    widths = [0.0, *sorted({pocket.width_mm for pocket in outline.pockets})]
    air = sum(
        signed_area_mm2(p.contour) * (p.width_mm - widths[widths.index(p.width_mm) - 1])
        for p in outline.pockets
    )
    blank = _light_mm3(block) if isinstance(block, LightHousing) else _block_mm3(block)
    return blank - air - sum(map(_drilled_mm3, block.holes))


def _block_mm3(block: Block) -> float:
    return float(block.plan.area) * block.thickness_mm


def _light_mm3(housing: LightHousing) -> float:
    half, below = _area_mm2(housing.land) * RELIEF_MM, RELIEF_MM
    plates = sum(plate.plan.area for plate in housing.plates)
    for layer in housing.layers:
        half += (_area_mm2(layer.region) - plates) * (layer.height_mm - below)
        below = layer.height_mm
    # Where a hole passes through the relief, there is no metal for it to take.
    land = polygon_of(housing.land)
    for hole in housing.holes:
        if hole.axis[2] and 0 in (hole.position_mm[2], hole.position_mm[2] - hole.depth_mm):
            bore = shapely.Point(hole.position_mm[:2]).buffer(hole.diameter_mm / 2)
            half += bore.difference(land).area * RELIEF_MM / 2
    whole = 2 * half + sum(
        signed_area_mm2(f.contour) * (f.top_mm - f.base_mm) for f in housing.feet
    )
    for plate in housing.plates:
        whole += plate.thickness_mm * _area_mm2((plate.outline("top"), plate.outline("bottom")))
    return whole


def _area_mm2(region: Region) -> float:
    return sum(map(signed_area_mm2, region))


def _drilled_mm3(hole: Hole) -> float:
    bore = hole.counterbore_mm**2 * hole.counterbore_depth_mm
    return pi / 4 * (hole.diameter_mm**2 * (hole.depth_mm - hole.counterbore_depth_mm) + bore)
