"""All that the site asks of a chain of rectangles, as gaps that must not be negative."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ..arrays import Complex, Real
from .boxes import Boxes, gaps, lay_out
from .site import PortFace, Rectangle, Site

# Left beside a limit of the user's, for the rounding and the chords that stand for arcs.
_SPARE_MM = 0.02
# Beyond any part, yet near enough to leave the gaps their digits.
_FAR_MM = 3e4
# Each port's centre and outward direction.
Ports = tuple[tuple[Complex, Complex], tuple[Complex, Complex]]


@dataclass(frozen=True)
class Gaps:
    """``sizes_mm`` is (ways, channels, rows). A row holds if any of its ways is not negative.

    ``price`` is the cost of each millimetre by which the worst row falls short. Gaps that are only
    ``preferred`` may fall short in a feasible route.
    """

    name: str
    sizes_mm: Real
    price: float
    preferred: bool = False

    @property
    def shortfall_mm(self) -> Real:
        return -self.sizes_mm.max(axis=0).min(axis=1, initial=0)


@dataclass(frozen=True)
class Clearances:
    """The site, the thinnest wall, and how many pieces of the chain make up each port's lead."""

    site: Site
    min_wall_mm: float
    lead_pieces: tuple[int, int]

    def of(
        self, heights: Real, lengths: Real, angles_deg: Real, known: range = range(0)
    ) -> list[Gaps]:
        """What these chains must keep. The pieces in ``known`` are clear of each other."""
        site = self.site
        boxes, end = lay_out(heights, lengths, angles_deg)
        out = boxes.direction[:, -1]
        ports = (np.zeros_like(end), -np.ones_like(end)), (end, out)
        pads = _pads(site.face, ports)
        found = [
            Gaps("walls", self._walls(boxes, known), 1000),
            Gaps("ports", self._ports(boxes, ports), 200),
            Gaps("open faces", self._before(boxes, ports, site.usual_margin_mm), 2.5, True),
        ]
        if np.allclose(out, 1):
            apart = [abs(end.real) - site.least_length_mm, abs(end.imag) - 2 * site.face.half_mm]
            found.append(Gaps("flange holes", np.array(apart)[:, :, None], 200))
        if site.position_mm:
            off = (end - complex(*site.position_mm)) * out.conj()
            for name, error in (("along", off.real), ("sideways", off.imag)):
                found.append(Gaps(name, np.column_stack([error, -error])[None], 30))
        elif site.in_line:
            found.append(Gaps("sideways", np.column_stack([end.imag, -end.imag])[None], 30))
        elif np.allclose(out, -1):
            found.append(Gaps("flush", np.column_stack([end.real, -end.real])[None], 3, True))
        metal = Boxes.joined([_walled(boxes, site.least_margin_mm + _SPARE_MM), pads])
        for number, keep_out in enumerate(map(_rectangle, site.keep_outs_mm)):
            roomy = _walled(boxes, site.usual_margin_mm).pick(slice(1, -1))
            found.append(Gaps(f"keep-out {number}", gaps(metal, keep_out), 100))
            found.append(Gaps(f"screws {number}", gaps(roomy, keep_out), 2.5, True))
        for name, axis, size in zip("xy", (1 + 0j, 1j), site.size_mm or (), strict=False):
            spans = metal.reach(axis)[:, :, None] + metal.reach(-axis)[:, None, :]
            found.append(Gaps(f"size {name}", size - spans.reshape(1, len(end), -1), 100))
        return found

    def _walls(self, boxes: Boxes, known: range) -> Real:
        """The walls between pieces three or more apart. Nearer ones' walls are bounded lengths."""
        count, (first, last) = boxes.centre.shape[1], self.lead_pieces
        i, j = np.triu_indices(count, 3)
        one_lead = (j < first) | (i >= count - last)
        keep = ~one_lead & ~((i >= known.start) & (j < known.stop))
        return gaps(boxes.pick(i[keep]), boxes.pick(j[keep])) - self.min_wall_mm

    def _ports(self, boxes: Boxes, ports: Ports) -> Real:
        """Nothing stands before a face or in a hole's way, and the two flanges keep apart."""
        face, least = self.site.face, self.site.least_margin_mm + _SPARE_MM
        sideways = np.array([0, _SPARE_MM, 0, _SPARE_MM])[:, None, None]
        found = [_between_flanges(face, ports) - sideways, self._before(boxes, ports, least)]
        for port, rest in zip(ports, self._beyond_leads(boxes), strict=True):
            for (offset, half), side in product(face.holes_mm, (1j, -1j)):
                hole = _at(port[0] + side * offset * port[1], port[1], -face.depth_mm, 0, half)
                found.append(gaps(rest, hole))
        return np.concatenate(found, axis=2)

    def _before(self, boxes: Boxes, ports: Ports, margin_mm: float) -> Real:
        """The channel keeps this far from the space before each face."""
        half = self.site.face.half_mm + margin_mm
        pairs = zip(ports, self._beyond_leads(boxes), strict=True)
        found = [gaps(rest, _at(*port, -margin_mm, _FAR_MM, half)) for port, rest in pairs]
        return np.concatenate(found, axis=2)

    def _beyond_leads(self, boxes: Boxes) -> tuple[Boxes, Boxes]:
        first, last = self.lead_pieces
        return boxes.pick(slice(first, None)), boxes.pick(slice(-last))


@dataclass(frozen=True)
class Conflicts:
    """What the two port faces alone break, in mm, so that no channel between them can help.

    ``keep_outs_mm`` has the port's number, the keep-out and the depth of each overlap.
    """

    flanges_mm: float = 0.0
    keep_outs_mm: tuple[tuple[int, Rectangle, float], ...] = ()


def port_conflicts(site: Site, heading_deg: float) -> Conflicts:
    """The conflicts of port 1 and, if its position is given, of port 2 with this heading."""
    second = complex(*site.position_mm) if site.position_mm else 2 * _FAR_MM * (1 + 1j)
    out = np.exp(1j * np.radians([heading_deg])).round(14)
    ports = (np.zeros(1, complex), -np.ones(1, complex)), (np.array([second]), out)
    overlaps = [
        (k + 1, bounds, -float(gap))
        for bounds in site.keep_outs_mm
        for k, gap in enumerate(gaps(_pads(site.face, ports), _rectangle(bounds)).max(axis=0)[0])
        if gap < -1e-3 and (k == 0 or site.position_mm)
    ]
    flanges = -float(_between_flanges(site.face, ports).max(axis=0).min())
    return Conflicts(flanges if flanges > 1e-3 else 0.0, tuple(overlaps))


def _pads(face: PortFace, ports: Ports) -> Boxes:
    return Boxes.joined([_at(*port, -face.depth_mm, 0, face.half_mm) for port in ports])


def _between_flanges(face: PortFace, ports: Ports) -> Real:
    """A mating flange stands about half its size proud, and no face lies before the other."""
    found = [gaps(*(_at(*port, 0, face.half_mm, face.half_mm) for port in ports))]
    for k, port in enumerate(ports):
        found.append(gaps(_pads(face, ports).pick([1 - k]), _at(*port, 0, _FAR_MM, face.half_mm)))
    return np.concatenate(found, axis=2)


def _rectangle(bounds: Rectangle) -> Boxes:
    left, bottom, right, top = bounds
    centre = complex(left + right, bottom + top) / 2
    parts = (centre, 1 + 0j, (right - left) / 2, (top - bottom) / 2)
    return Boxes(*(np.full((1, 1), part) for part in parts))


def _at(origin: Complex, out: Complex, start_mm: float, end_mm: float, half_mm: float) -> Boxes:
    """A rectangle on a port's axis, between two distances from its face."""
    centre, ones = (origin + out * (start_mm + end_mm) / 2)[:, None], np.ones((len(origin), 1))
    return Boxes(centre, out[:, None], ones * (end_mm - start_mm) / 2, ones * half_mm)


def _walled(boxes: Boxes, margin_mm: float) -> Boxes:
    """The rectangles with metal added all round, except before the two ports."""
    grown = boxes.grown(margin_mm)
    centre, along = grown.centre.copy(), grown.along.copy()
    centre[:, [0, -1]] += boxes.direction[:, [0, -1]] * [margin_mm / 2, -margin_mm / 2]
    along[:, [0, -1]] -= margin_mm / 2
    return Boxes(centre, grown.direction, along, grown.across)
