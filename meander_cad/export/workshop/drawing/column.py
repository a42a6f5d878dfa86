"""Notes and tables that run down a sheet's right-hand column and on to further sheets."""

from collections.abc import Sequence
from itertools import accumulate
from textwrap import wrap

from .sheet import TEXT_PT, Sheet, printable

WIDTH_MM = 122.0
_LEFTS_MM = (16.0, 149.0, 282.0)
_TOP_MM, _BOTTOM_MM = 281.0, 52.0
_ROW_MM = 4.0
_LETTERS_PER_MM = 0.68


class Column:
    """The right-hand column of a sheet, which continues on further sheets.

    ``sheets`` starts as the one given, and grows when that is full.
    """

    def __init__(self, sheet: Sheet) -> None:
        self.sheets = [sheet]
        self._place, self._y = len(_LEFTS_MM) - 1, _TOP_MM

    def heading(self, words: str) -> None:
        self._y -= 3 * (self._y < _TOP_MM)
        self._make_room(4)
        self.sheets[-1].text(self._take_row(), words, TEXT_PT + 1, weight="bold")
        self._y -= 1

    def item(self, label: str, words: str, indent_mm: float = 6) -> None:
        """A paragraph with a hanging label."""
        for line in wrap(printable(words), int((WIDTH_MM - indent_mm) * _LETTERS_PER_MM)):
            self._make_room(1)
            x, y = self._take_row()
            if label:
                self.sheets[-1].text((x, y), label)
            self.sheets[-1].text((x + indent_mm, y), line)
            label = ""
        self._y -= 0.8

    def table(self, header: Sequence[str], rows: Sequence[Sequence[str]], across: int = 1) -> None:
        """Right-aligned cells. ``across`` copies of a narrow table stand side by side."""
        self._y -= 1
        width = WIDTH_MM / across
        weights = [max(map(len, cells)) + 2 for cells in zip(header, *rows, strict=True)]
        rights = [width * total / sum(weights) - 2 for total in accumulate(weights)]
        while rows:
            self._make_room(2)
            tall = min(int((self._y - _BOTTOM_MM) / _ROW_MM) - 1, -(-len(rows) // across))
            sheet, top = self.sheets[-1], self._y
            bottom = top - (tall + 1) * _ROW_MM
            for copy in range(across):
                part, rows = rows[:tall], rows[tall:]
                if not part:
                    break
                left = _LEFTS_MM[self._place] + copy * width
                sheet.box(left, bottom, left + width, top, "thin")
                sheet.line([(left, top - _ROW_MM), (left + width, top - _ROW_MM)], "thin")
                for i, cells in enumerate((header, *part)):
                    for right, cell in zip(rights, cells, strict=True):
                        sheet.text((left + right, top - (i + 0.5) * _ROW_MM), cell, 7, "right")
            self._y = bottom - 1

    def _take_row(self) -> tuple[float, float]:
        self._y -= _ROW_MM
        return _LEFTS_MM[self._place], self._y + _ROW_MM / 2

    def _make_room(self, rows: int) -> None:
        if self._y - rows * _ROW_MM < _BOTTOM_MM + 1e-6:
            self._place, self._y = (self._place + 1) % len(_LEFTS_MM), _TOP_MM
            if self._place == 0:
                self.sheets.append(Sheet(f"{self.sheets[0].title}, continued"))
