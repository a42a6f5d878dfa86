"""One A3 sheet, drawn in millimetres of paper: lines, lettering and dimensions."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from math import atan2, degrees
from typing import Any, Literal

import numpy as np
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont, get_font
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike

from meander_cad.solver import arrays

from ..job import one_line

WIDTH_MM, HEIGHT_MM = 420.0, 297.0
TEXT_PT = 7.5
_FONT = "DejaVu Sans"
Pen = Literal["outline", "thin", "hidden", "centre"]
_PENS: dict[Pen, dict[str, Any]] = {
    "outline": {"linewidths": 0.9, "colors": "black"},
    "thin": {"linewidths": 0.35, "colors": "black"},
    "hidden": {"linewidths": 0.4, "colors": "0.3", "linestyles": [(0, (7, 4))]},
    "centre": {"linewidths": 0.3, "colors": "0.3", "linestyles": [(0, (24, 5, 3, 5))]},
}


class Sheet:
    """One sheet. It collects its strokes, so that each pen becomes one object in the PDF."""

    def __init__(self, title: str, scale: float | None = None) -> None:
        self.title, self.scale = title, scale
        self._figure = Figure(figsize=(WIDTH_MM / 25.4, HEIGHT_MM / 25.4))
        self._paper = Affine2D().scale(1 / WIDTH_MM, 1 / HEIGHT_MM) + self._figure.transFigure
        self._strokes: dict[Pen, list[arrays.Real]] = defaultdict(list)
        self._fills: list[tuple[Path, str]] = []

    def line(self, points: ArrayLike, pen: Pen = "outline") -> None:
        self._strokes[pen].append(np.asarray(points, dtype=float))

    def box(
        self, left: float, bottom: float, right: float, top: float, pen: Pen = "outline"
    ) -> None:
        self.line([(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)], pen)

    def circle(
        self, centre: ArrayLike, radius: float, pen: Pen = "outline", turns: float = 1.0
    ) -> None:
        angles = np.linspace(0, 2 * np.pi * turns, int(24 + 12 * radius**0.5))
        self.line(np.add(centre, radius * np.column_stack([np.cos(angles), np.sin(angles)])), pen)

    def fill(self, points: ArrayLike, colour: str) -> None:
        self.fill_rings([points], colour)

    def fill_rings(self, rings: Sequence[ArrayLike], colour: str) -> None:
        """An outline and its windows, which must run the other way round."""
        closed = (np.asarray(ring, dtype=float) for ring in rings)
        paths = (Path(np.vstack([ring, ring[:1]]), closed=True) for ring in closed)
        self._fills.append((Path.make_compound_path(*paths), colour))

    def text(
        self, at: ArrayLike, words: str, size_pt: float = TEXT_PT, ha: str = "left", **style: Any
    ) -> None:
        """One line, centred in height on ``at``. It is never read as mathematics or TeX."""
        x, y = np.asarray(at, dtype=float)
        self._figure.text(
            x,
            y,
            printable(words),
            transform=self._paper,
            fontsize=size_pt,
            family=_FONT,
            ha=ha,
            va="center_baseline",
            rotation_mode="anchor",
            parse_math=False,
            **style,
        )

    def dimension(self, start: ArrayLike, end: ArrayLike, offset: float, label: str) -> None:
        """A linear dimension, ``offset`` to the left of the line from start to end."""
        ends = np.array([start, end], dtype=float)
        length = float(np.linalg.norm(ends[1] - ends[0]))
        along = (ends[1] - ends[0]) / length
        left = np.array([-along[1], along[0]])
        outward = left * np.sign(offset)
        tips = ends + left * offset
        tight = length < 7
        for point, tip, inward in zip(ends, tips, (along, -along), strict=True):
            self.line([point + outward, tip + 1.5 * outward], "thin")
            back = tip + inward * (-2.5 if tight else 2.5)
            self.fill([tip, back + 0.4 * left, back - 0.4 * left], "black")
        self.line(tips + np.outer([-4, 4], along) * tight, "thin")
        angle = 90 - (90 - degrees(atan2(along[1], along[0])) + 1e-6) % 180
        up = np.array([-np.sin(np.radians(angle)), np.cos(np.radians(angle))])
        blank = {"facecolor": "white", "linewidth": 0, "pad": 0.3}
        at = tips.mean(axis=0) + (3.2 * outward if tight else 2.3 * up)
        self.text(at, label, ha="center", rotation=angle, bbox=blank)

    def ordinates(self, axis: int, marks: Sequence[tuple[float, float, str]], base: float) -> None:
        """Running dimensions along x (axis 0) or y, written below or left of ``base``.

        Each mark is its place along the axis, where its leader starts across it, and its label.
        """
        marks = sorted(marks)
        places = _spread(np.array([mark[0] for mark in marks]), 3.2)
        for (along, across, label), place in zip(marks, places, strict=True):
            path = np.array(
                [(along, across - 1), (along, base - 3), (place, base - 6), (place, base - 7.5)]
            )
            self.line(path[:, ::-1] if axis else path, "thin")
            at = (base - 8.2, place) if axis else (place, base - 8.2)
            self.text(at, label, ha="right", rotation=0 if axis else 90)

    def finished(self) -> Figure:
        if self._fills:
            patches = [PathPatch(path) for path, _ in self._fills]
            colours = [colour for _, colour in self._fills]
            self._figure.add_artist(
                PatchCollection(
                    patches, facecolors=colours, edgecolors="none", transform=self._paper, zorder=0
                )
            )
        for pen, strokes in self._strokes.items():
            lines = LineCollection(strokes, transform=self._paper, zorder=1, **_PENS[pen])
            self._figure.add_artist(lines)
        return self._figure


def printable(words: str) -> str:
    """One line, with any character that the font lacks given by its Unicode number."""
    return "".join(c if ord(c) in _glyphs() else f"[U+{ord(c):04X}]" for c in one_line(words))


@cache
def _glyphs() -> frozenset[int]:
    return frozenset(get_font(findfont(_FONT)).get_charmap())


def _spread(places: arrays.Real, gap: float) -> arrays.Real:
    """Sorted places, moved little but at least ``gap`` apart."""
    steps = gap * np.arange(len(places))
    upward = np.maximum.accumulate(places - steps)
    downward = np.minimum.accumulate((places - steps)[::-1])[::-1]
    return (upward + downward) / 2 + steps
