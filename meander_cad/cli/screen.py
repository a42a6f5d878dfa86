"""Text and tables on a terminal, through Rich. No text is ever read as markup."""

import re
from collections.abc import Container, Iterable, Sequence
from typing import TextIO

from rich import box
from rich.console import Console, JustifyMethod
from rich.table import Table
from rich.text import Text

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def literal(text: str, style: str = "") -> Text:
    """Text as it was typed, with any control character spelt out."""
    return Text(_CONTROL.sub(lambda match: ascii(match[0])[1:-1], text), style)


class Screen:
    """One stream that is known to be a terminal."""

    def __init__(self, stream: TextIO) -> None:
        self.console = Console(file=stream, markup=False, emoji=False, highlight=False)

    def say(self, text: str = "", *, heading: str = "", style: str = "") -> None:
        """Print text after a heading.

        ``style`` is the heading's. Lines break between words, unless a word is too long. Such a
        word is a path, which must copy whole, so then the terminal does the wrapping.
        """
        whole = Text.assemble(literal(heading, style), literal(text))
        too_long = any(len(word) > self.console.width for word in whole.plain.split())
        self.console.print(whole, soft_wrap=too_long)

    def table(
        self,
        headings: Sequence[str],
        rows: Iterable[Sequence[str | Text]],
        numbers: Container[int] = (),
    ) -> None:
        """The columns in ``numbers`` align right. In a narrow window, cells fold."""
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for place, heading in enumerate(headings):
            justify: JustifyMethod = "right" if place in numbers else "left"
            table.add_column(literal(heading), justify=justify, overflow="fold")
        for row in rows:
            table.add_row(*(cell if isinstance(cell, Text) else literal(cell) for cell in row))
        self.console.line()
        self.console.print(table)
        self.console.line()
