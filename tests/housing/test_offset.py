"""The exact offsets, against closed forms and against Shapely's polygons."""

from math import pi

import numpy as np
import pytest
import shapely

from meander_cad.housing.offset import Footprint, grown, polygon_of, rounded, signed_area_mm2


def area(region):
    return sum(map(signed_area_mm2, region))


def test_an_inside_corner_gains_its_fillet_and_edges_in_line_are_fused():
    """The two bars share parts of two sides. A fillet adds (1 − π/4)·r²."""
    bars = [Footprint.of(shapely.box(0, 0, 10, 2)), Footprint.of(shapely.box(0, 0, 2, 10))]
    (contour,), _ = rounded(bars, 3, 1)
    assert signed_area_mm2(contour) == pytest.approx(36 + 9 * (1 - pi / 4), rel=1e-12)
    (arc,) = (edge for edge in contour if edge.sweep)
    assert (len(contour), arc.radius, arc.centre) == (7, pytest.approx(3), pytest.approx((5, 5)))


def test_growing_a_convex_shape_follows_steiners_formula():
    bar = Footprint.round([(0, 0), (4, 3)], 1)
    (contour,), _ = rounded([bar], 2, 1)
    assert area(grown(contour, 0.005)) == pytest.approx(10 * 1.005 + pi * 1.005**2, rel=1e-12)


@pytest.mark.parametrize(("side", "windows"), [(20, 1), (6, 0)])
def test_a_window_stays_only_if_the_cutter_has_room(side, windows):
    corners = [(0, 0), (side, 0), (side, side), (0, side)]
    frame = [Footprint.round([corners[i - 1], corners[i]], 1) for i in range(4)]
    region, _ = rounded(frame, 2, 1)
    inside = windows * ((side - 2) ** 2 - 4 * (4 - pi))
    assert area(region) == pytest.approx(side**2 + 4 * side + pi - inside, rel=1e-12)


@pytest.mark.parametrize("apart", [4.6, 5.6])
def test_two_discs_are_never_joined_by_a_thin_or_crossed_web(apart):
    region, _ = rounded([Footprint.round([(x, 0)], 1) for x in (0, apart)], 2, 1)
    waist = polygon_of(region).intersection(shapely.LineString([(apart / 2, -5), (apart / 2, 5)]))
    assert len(region) == 1 and waist.length >= 1


@pytest.mark.parametrize("seed", range(10))
def test_random_shapes_agree_with_shapely(seed):
    """Its chords stray under 0.002 mm. On a coarse grid, many edges coincide or touch."""
    random = np.random.default_rng(seed)
    points = np.cumsum(random.integers(-6, 7, (8, 2)), axis=0).tolist()
    radii = random.choice([1.0, 1.5, 2.0], 7)
    shapes = [Footprint.round(points[i : i + 2], radii[i]) for i in range(7)]
    region, used = rounded(shapes, 2, 1)
    lines = [shapely.LineString([s.contour[0].start, s.contour[0].end]) for s in used]
    wide = shapely.union_all(
        [line.buffer(s.radius_mm + 2, 64) for line, s in zip(lines, used, strict=True)]
    )
    windows = [ring for ring in wide.interiors if shapely.Polygon(ring).area > 4]
    closed = shapely.Polygon(wide.exterior, windows).buffer(-2, 64)
    assert polygon_of(region).boundary.hausdorff_distance(closed.boundary) < 0.03
