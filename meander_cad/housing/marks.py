"""Where the part's name and the port numbers go on a light housing, and their lettering."""

from dataclasses import dataclass
from functools import reduce
from math import atan2, degrees

import numpy as np
import shapely
from shapely import Polygon, affinity

from meander_cad.solver import geometry

from .holes import Half
from .light import LightHousing
from .light.sizes import ENGRAVING_MM

# The heights of capital letters to try, as shares of the greatest, and the least worth cutting.
_SHARES = (1.0, 0.8, 0.6, 0.45, 0.33, 0.25)
LEAST_HEIGHT_MM = 0.8
_MOST_LETTERS = 60


@dataclass(frozen=True)
class Mark:
    """Lettering on a level outer face, ``level_mm`` from the split plane. It reads from outside."""

    text: str
    half: Half
    level_mm: float
    height_mm: float
    letters: Polygon


def place_marks(housing: LightHousing, name: str) -> tuple[tuple[Mark, ...], tuple[str, ...]]:
    """The marks that have room, and a warning for each that has none.

    The numbers go on the top half, each as near its plate's middle as it fits. The name goes
    wherever it can be largest, on the top half if that is as good.
    """
    first, second = (plate.plan.centroid.coords[0] for plate in housing.plates)
    middle = housing.layers[0].plan.centroid.coords[0]
    marks: list[Mark] = []
    warnings = []
    for text, near in (("1", first), ("2", second), (name, middle)):
        letters = _lettering(text)
        found = None if letters is None else _fitted(housing, text, letters, near, marks)
        if found:
            marks.append(found)
        elif letters is None:
            warnings.append(
                f"The name is not engraved: it must be 1 to {_MOST_LETTERS} characters that the "
                "font, DejaVu Sans, has. Change name, or use a label."
            )
        else:
            what = f"Port {text}'s number" if len(marks) + len(warnings) < 2 else "The name"
            warnings.append(
                f"{what} is not engraved: no lid has room for it in letters {LEAST_HEIGHT_MM:g} mm "
                "high. Shorten name, or use a label."
            )
    return tuple(marks), tuple(warnings)


def _lettering(text: str) -> Polygon | None:
    """The text's outline, centred, with capitals 1 high. None if the font cannot show it."""
    from matplotlib.font_manager import FontProperties, findfont, get_font
    from matplotlib.path import Path
    from matplotlib.textpath import text_to_path

    font, text = FontProperties(family="DejaVu Sans", weight="bold"), " ".join(text.split())
    known = get_font(findfont(font)).get_charmap()
    if not 0 < len(text) <= _MOST_LETTERS or any(ord(c) not in known for c in text):
        return None
    points, codes = text_to_path.get_text_path(font, text, ismath=False)
    if not len(points):
        return None
    rings = [Polygon(ring).buffer(0) for ring in Path(points, codes).to_polygons()]
    capital = 0.73 * text_to_path.FONT_SCALE
    shape = reduce(shapely.symmetric_difference, rings).simplify(0.012 * capital)
    x, y = shape.envelope.centroid.coords[0]
    return affinity.scale(
        affinity.translate(shape, -x, -y), 1 / capital, 1 / capital, origin=(0, 0)
    )


def _fitted(
    housing: LightHousing, text: str, letters: Polygon, near: geometry.Point, taken: list[Mark]
) -> Mark | None:
    port = housing.plates[1].end.port
    tallest = float(np.clip(0.15 * port.width_mm, 2, 8))
    exit_deg = round(degrees(atan2(*port.outward[::-1])) % 90, 6)
    halves: tuple[Half, ...] = ("top", "bottom")
    lids = [(half, *lid) for half in halves for lid in _lids(housing, half, taken)]
    for height in sorted({max(round(tallest * s, 1), LEAST_HEIGHT_MM) for s in _SHARES})[::-1]:
        found = []
        for half, level, lid in lids:
            for angle in dict.fromkeys((0.0, 90.0, exit_deg, exit_deg - 90)):
                # The bottom half is read from below, turned over about the x axis.
                shape = affinity.scale(letters, height, height * (1 if half == "top" else -1))
                shape = affinity.rotate(shape, angle, origin=(0, 0))
                if at := _nearest_place(lid, shape.convex_hull, near, height / 2):
                    cost = np.hypot(*np.subtract(at, near)) + height * bool(angle)
                    mark = Mark(text, half, level, height, affinity.translate(shape, *at))
                    found.append((half == "bottom", cost, mark))
        if found:
            return min(found, key=lambda entry: entry[:2])[2]
    return None


def _lids(housing: LightHousing, half: Half, taken: list[Mark]) -> list[tuple[float, Polygon]]:
    """Each level's open face, and each plate's flat top, less edges, screws and marks."""
    vertical = [hole for hole in housing.holes if hole.axis[2] and hole.half == half]
    blocked = shapely.union_all(
        [
            *(shapely.Point(h.position_mm[:2]).buffer(1.7 * h.radius_mm) for h in vertical),
            *(mark.letters.envelope.buffer(1) for mark in taken if mark.half == half),
        ]
    )
    levels = housing.levels()
    above = [*(plan for plan, _ in levels[1:]), Polygon()]
    faces = [(z, plan.difference(over)) for (plan, z), over in zip(levels, above, strict=False)]
    for plate in housing.plates:
        if (flat := plate.half_width_mm - plate.corner_mm) > 0:
            # Lettering stays off a flange's hole that runs just under the surface.
            deep = plate.height_mm - housing.wall_mm - ENGRAVING_MM
            shallow = [
                hole.track.buffer(hole.radius_mm)
                for hole in housing.holes
                if hole.port and abs(hole.position_mm[2]) + hole.radius_mm > deep
            ]
            top = plate.end.strip(-plate.thickness_mm, 0, flat)
            faces.append((plate.height_mm, top.difference(shapely.union_all(shallow))))
    return [(z, face.difference(blocked).buffer(-0.3)) for z, face in faces]


def _nearest_place(
    lid: Polygon, shape: Polygon, near: geometry.Point, step_mm: float
) -> geometry.Point | None:
    """The point nearest to ``near`` at which a shape, centred on the origin, lies on the lid."""
    if lid.area < shape.area:
        return None
    low, high = np.reshape(lid.bounds, (2, 2))
    step = max(step_mm, float(np.sqrt((high - low).prod() / 20_000)))
    x, y = (
        centre + step * np.arange(np.floor((a - centre) / step), (b - centre) / step)
        for a, b, centre in zip(low, high, near, strict=True)
    )
    points = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
    corners = shapely.get_coordinates(shape.oriented_envelope)
    shapely.prepare(lid)
    for corner in corners[:-1]:
        points = points[shapely.contains_xy(lid, *(points + corner).T)]
    points = points[shapely.covers(lid, shapely.polygons(points[:, None] + corners))]
    if not len(points):
        return None
    best = points[np.hypot(*(points - near).T).argmin()]
    return float(best[0]), float(best[1])
