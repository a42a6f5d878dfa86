"""Results as tables with coloured verdicts, for a terminal."""

import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

from rich.text import Text

from .plain import MOST_INFLUENCES, PlainResults, Summary, band, words
from .screen import Screen, literal

if TYPE_CHECKING:
    from meander_cad.checks.comparison import MaskComparison
    from meander_cad.checks.diagnosis import Findings, SecondCut
    from meander_cad.checks.verify import SolverComparison
    from meander_cad.solver import tolerance

_GOOD, _BAD = "green", "bold red"
_VERDICTS = {
    **dict.fromkeys(["met", "ok", "as designed"], _GOOD),
    **dict.fromkeys(["MISSED", "DIFFERS"], _BAD),
    **dict.fromkeys(["NOT PROVED", "may differ"], "yellow"),
}
_SOLVED = "GHz", "S11 dB\nours", "\n3-D", "S21 dB\nours", "\n3-D", "ΔS", "ΔdB", "Mesh\nerror", ""
_MODES = "GHz", "Worst dB\nours", "\n3-D", "Worst pair", "Pairs", "Most\nΔdB", ""


class TabledResults(PlainResults):
    """Prints the same words and figures as ``PlainResults``, laid out for a terminal."""

    def __init__(self) -> None:
        self.screen = Screen(sys.stdout)

    def say_comparison(self, found: "MaskComparison") -> None:
        if found.limits:
            self._judged(*found.rows())
        self._lines(found.notes())
        self.verdict(found.verdict, found.passes)

    def say_verification(self, found: "SolverComparison") -> None:
        from meander_cad.checks.verify.modes import ALLOWED

        if found.rows:
            self._solved(_SOLVED, [row.cells() for row in found.rows], range(8))
            self._lines(found.notes())
        if found.mode_rows:
            self._solved(_MODES, [row.cells() for row in found.mode_rows], (0, 1, 2, 4, 5))
            self._lines([ALLOWED])
        self._lines(found.faults)
        self.verdict(found.verdict, found.agrees)

    def say_diagnosis(self, findings: "Findings", cut: "SecondCut | None") -> None:
        from meander_cad.checks.diagnosis import findings_notes, findings_rows

        notes = findings_notes(findings, cut)
        if findings.fitted.unexplained:
            self.verdict(notes.pop(0), False)
        else:
            self._judged(*findings_rows(findings))
        self._lines(notes)

    def line(self, text: str) -> None:
        self.screen.say(text)

    def verdict(self, text: str, is_good: bool) -> None:
        self.screen.say(heading=text, style=f"bold {_GOOD}" if is_good else _BAD)

    def margins(self, margins: list[Summary]) -> None:
        rows = [
            (
                words(m["quantity"]) + (", all modes" if m["modes"] == "all" else ""),
                band(m["band_ghz"]),
                f"{m['required_db']:g} dB",
                f"{m['achieved_db']:.2f} dB",
                literal(f"{m['margin_db']:+.2f} dB", _BAD if m["margin_db"] < 0 else _GOOD),
            )
            for m in margins
        ]
        self.screen.table(("Limit", "Band", "Required", "Worst", "Margin"), rows, (2, 3, 4))

    def choices(self, choices: list[Summary]) -> None:
        rows = [(each["key"], each["value"], each["why"]) for each in choices]
        self.screen.table(("Chosen", "Value", "Why"), rows)

    def alternatives(self, rows: list[Summary]) -> None:
        cells = [
            (
                str(row["order"]),
                f"{row['length_mm']:.2f} mm",
                "" if row["mass_g"] is None else f"{row['mass_g']:.1f} g",
                f"{row['insertion_loss_db']:.2f} dB",
                f"{row['expected_yield']:.0%}",
                f"{row['margin_db']:+.1f} dB",
                literal("chosen" if row["chosen"] else "", "bold"),
            )
            for row in rows
        ]
        self.screen.table(
            ("Order", "Length", "Mass", "Loss", "Yield", "Margin", ""), cells, range(6)
        )

    def failures(self, study: "tolerance.YieldStudy") -> None:
        rows = [
            (words(each.limit.quantity), band(each.limit.band_ghz), str(each.count))
            for each in study.failures
        ]
        self.screen.table(("Limit", "Band", "Parts that fail"), rows, (2,))

    def influences(self, study: "tolerance.YieldStudy") -> None:
        rows = [(each.name, f"{each.share:.1%}") for each in study.ranking[:MOST_INFLUENCES]]
        self.screen.table(("Error", "Share"), rows, (1,))

    def _judged(self, headings: Sequence[str], *rows: Sequence[str]) -> None:
        """A table whose last column is a verdict."""
        self.screen.table(headings, [(*cells, _coloured(verdict)) for *cells, verdict in rows])

    def _solved(
        self, headings: Sequence[str], rows: Sequence[Sequence[str]], numbers: Sequence[int]
    ) -> None:
        """A table whose rows end in a verdict and the reason for their frequency."""
        cells: list[Sequence[str | Text]] = [
            (*row, _coloured(verdict).append(f" {why}", "dim not bold default"))
            for *row, verdict, why in rows
        ]
        self.screen.table(headings, cells, numbers)

    def _lines(self, lines: Sequence[str]) -> None:
        for line in lines:
            self.line(line)


def _coloured(verdict: str) -> Text:
    return literal(verdict, _VERDICTS.get(verdict, ""))
