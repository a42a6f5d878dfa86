"""Touchstone files: two-ports, and many-ports with a port for each mode.

Users' files go through scikit-rf's Touchstone reader alone: ``skrf.Network(path)`` would first
try to unpickle them. The reader acts on some comments, so it is given none. Its writer is not
used, since loading scikit-rf takes longer than a whole simulation.
"""

import io
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from meander_cad.solver import arrays, errors

from .text import read_text

MAX_TOUCHSTONE_BYTES = 100_000_000
MAX_MULTIPORT_BYTES = 400_000_000

NOT_A_FREQUENCY_SWEEP = "it is a {kind} sweep, at one frequency. Save a sweep of frequency instead."

_OPTIONS = (("ghz", "hz", "khz", "mhz"), ("s", "y", "z", "g", "h"), ("ma", "db", "ri"))
_CUT_SHORT = "its data is cut short or miscounted. Export it again."
_Line = tuple[int, str]


@dataclass(frozen=True, eq=False)
class TouchstoneData:
    """A two-port's response, with any warnings from reading it.

    ``s`` is (n, 2, 2), as the file has it, at frequencies that never fall.
    """

    frequencies_ghz: arrays.Real
    s: arrays.Complex
    warnings: tuple[str, ...] = ()


def write_touchstone(
    path: str | PathLike[str],
    frequencies_ghz: ArrayLike,
    s: ArrayLike,
    comments: Iterable[str] = (),
) -> None:
    """Write a version 1 file of real and imaginary parts, in ASCII. ``s`` is (n, 2, 2).

    The format needs a reference resistance; the 50 is a label, and nothing is renormalised.
    """
    columns = np.asarray(s, dtype=complex).transpose(0, 2, 1).reshape(-1, 4)  # 11, 21, 12, 22
    rows = np.column_stack([frequencies_ghz, np.ascontiguousarray(columns).view(float)])
    lines = [_comment(line) for comment in comments for line in comment.splitlines()]
    lines += ["! TE10 power waves, not renormalised: the 50 below is only a label."]
    lines += ["# GHz S RI R 50"]
    row_format = "%.12g" + " % .11e" * 8
    lines += [row_format % tuple(row) for row in rows.tolist()]
    Path(path).write_bytes("\n".join([*lines, ""]).encode("ascii"))


def write_multiport(
    path: str | PathLike[str],
    frequencies_ghz: arrays.Real,
    s: arrays.Complex,
    names: Iterable[str],
    comments: Iterable[str] = (),
) -> None:
    """Write a version 1 file of three ports or more, row by row with four entries to a line."""
    lines = [_comment(line) for comment in comments for line in comment.splitlines()]
    lines += ["! Power waves, not renormalised: the 50 below is only a label.", "# GHz S RI R 50"]
    lines += [f"! Port[{number}] = {name}" for number, name in enumerate(names, 1)]
    count = s.shape[1]
    row_format = "".join(" %.8g %.8g" * min(4, count - i) + "\n" for i in range(0, count, 4))
    with Path(path).open("w", encoding="ascii", newline="\n") as stream:
        stream.write("\n".join([*lines, ""]))
        for frequency, matrix in zip(frequencies_ghz.tolist(), s, strict=True):
            values = tuple((matrix.ravel().view(float) + 0.0).tolist())
            stream.write(f"{frequency:.12g}" + row_format * count % values)


def read_multiport(path: Path, count: int) -> tuple[arrays.Real, arrays.Complex]:
    """The frequencies and S of a file from ``write_multiport``. Raises ``InputError``."""
    lines = read_text(path, MAX_MULTIPORT_BYTES).splitlines()
    try:
        words = " ".join(line for line in lines if not line.startswith(("!", "#"))).split()
        rows = np.array(words, float).reshape(-1, 1 + 2 * count**2)
    except ValueError:
        rows = np.zeros((0, 1))
    if not len(rows) or not np.isfinite(rows).all():
        raise errors.InputError(f"{path} is damaged. Write it again with `meander-cad build`.")
    return rows[:, 0], (rows[:, 1::2] + 1j * rows[:, 2::2]).reshape(-1, count, count)


def _comment(text: str) -> str:
    """One line that no reader takes for a simulator's port impedances or port names."""
    text = re.sub(r"[^ -~]", lambda match: ascii(match[0])[1:-1], text).replace("!", ".")
    acted_on = re.match(r"\s*(gamma|port|terminal|modal|[-+.\d]|nan|inf)", text, re.IGNORECASE)
    return f"! {'> ' if acted_on else ''}{text}".rstrip()


def read_touchstone(path: str | PathLike[str]) -> TouchstoneData:
    """A whole two-port: version 1 or 2, RI, MA or DB, in any unit. Raises ``InputError``."""
    text = read_data_text(path)
    try:
        frequencies_ghz, s, comments = parse_touchstone(text, Path(path).suffix)
        if not np.isfinite(s).all():
            raise errors.InputError("it has values that are missing or not finite. Write it again.")
        return checked_data(frequencies_ghz, s, comments)
    except errors.InputError as error:
        raise errors.InputError(f"{path} cannot be read as a two-port file: {error}") from None


def read_data_text(path: str | PathLike[str]) -> str:
    """The file's text, with plain digits, spaces and minus signs."""
    text = unicodedata.normalize("NFKC", read_text(path, MAX_TOUCHSTONE_BYTES))
    return text.replace("\u2212", "-").replace("\u2013", "-").replace("\ufeff", "")


def parse_touchstone(text: str, suffix: str) -> tuple[arrays.Real, arrays.Complex, list[str]]:
    """The frequencies in GHz, S (n, 2, 2) and the comments. A one-port fills S11 alone."""
    lines, comments = _split(text)
    named = re.fullmatch(r"\.s(\d+)p", suffix.lower())
    stream: Any = io.StringIO(_for_reader(lines, named[1] if named else "2"))
    stream.name = "data.ts"
    from skrf.io.touchstone import Touchstone

    with np.errstate(all="ignore"):
        hertz, found = Touchstone(stream).get_sparameter_arrays()
    s = np.full((len(hertz), 2, 2), np.nan, complex)
    s[:, : found.shape[1], : found.shape[1]] = found
    return hertz / 1e9, s, comments


def checked_data(
    frequencies_ghz: arrays.Real, s: arrays.Complex, comments: list[str]
) -> TouchstoneData:
    """Sort a file's points, keeping any that repeat a frequency, and refuse impossible ones."""
    if not np.isfinite(frequencies_ghz).all():
        raise errors.InputError("a frequency is missing or not finite. Export it again.")
    low, high = frequencies_ghz.min(), frequencies_ghz.max()
    if len(s) > 2 and low == high:
        raise errors.InputError(NOT_A_FREQUENCY_SWEEP.format(kind="time or power"))
    if low < 0 or not 1e-2 < high < 1e4:
        raise errors.InputError(
            f"its frequencies run from {low:g} to {high:g} GHz. Check the unit in its header, and "
            "that it is not a time sweep."
        )
    if (abs(s) > 1e3).any():
        raise errors.InputError(
            "it has values far above 1. Check that its header names the right format: RI, MA or DB."
        )
    order = np.argsort(frequencies_ghz, kind="stable")
    return TouchstoneData(frequencies_ghz[order], s[order], tuple(_warnings(s, comments)))


def _split(text: str) -> tuple[list[_Line], list[str]]:
    """The numbered lines that carry data or keywords, and the comments, all in lower case."""
    lines, comments, skipping = [], [], False
    for number, line in enumerate(text.lower().split("\n"), 1):
        data, _, comment = line.partition("!")
        data = " ".join(data.strip("\x00\x1a").replace("]", "] ").split())
        if comment:
            comments.append(comment.strip())
        if data == "[end]":
            break
        skipping = skipping or data == "[begin information]"
        if data and not skipping:
            lines.append((number, data))
        skipping = skipping and data != "[end information]"
    return lines, comments


def _option_line(number: int, line: str) -> str:
    """The option line in the order that the reader needs.

    In a file its words may come in any order, or be left out.
    """
    resistance = re.search(r"\br((?: [-+.\de]+(?!\S))*)(?!\S)", line)
    words = line[1:].replace(resistance[0], " ").split() if resistance else line[1:].split()
    if words.count("s") > 1 or set(words) & {"sec", "seconds", "ms", "us", "μs", "ns", "ps"}:
        raise errors.InputError(NOT_A_FREQUENCY_SWEEP.format(kind="time"))
    if "dbm" in words:
        raise errors.InputError(NOT_A_FREQUENCY_SWEEP.format(kind="power"))
    if unknown := set(words).difference(*_OPTIONS):
        raise errors.InputError(
            f"line {number} has the unknown option {min(unknown)[:20]!r}. It should read like "
            "'# GHz S RI R 50'."
        )
    unit, parameter, form = (next((w for w in words if w in kind), kind[0]) for kind in _OPTIONS)
    if parameter != "s":
        raise errors.InputError(f"it holds {parameter.upper()}-parameters. Export S-parameters.")
    return f"# {unit} s {form} r 50"


def _for_reader(lines: list[_Line], ports: str) -> str:
    """The file as plain version 2, checked where the reader would misread it or give no line."""
    keywords = {
        line[1:].partition("]")[0]: line.partition("] ")[2] for _, line in lines if line[0] == "["
    }
    ports = keywords.get("number of ports", ports)
    if ports not in ("1", "2"):
        raise errors.InputError(f"it has {ports[:9]!a} ports. Export two, one mode each.")
    if "mixed-mode order" in keywords:
        raise errors.InputError("it has a [Mixed-Mode Order]. Export single-ended S-parameters.")
    form, order = (
        keywords.get("matrix format", "full"),
        keywords.get("two-port data order", "21_12"),
    )
    if form not in ("full", "lower", "upper"):
        raise errors.InputError("its [Matrix Format] is not Full, Lower or Upper.")
    if order not in ("12_21", "21_12"):
        raise errors.InputError("its [Two-Port Data Order] is not 12_21 or 21_12.")
    options, rows = _rows(lines, 3 if ports == "1" else 9 if form == "full" else 7, bool(keywords))
    if keywords.get("number of frequencies", str(len(rows))).lstrip("0") != str(len(rows)):
        raise errors.InputError(_CUT_SHORT)
    # A triangle has no order, and the reader fills one wrongly unless told 12_21.
    head = ["[Version] 2.0", options, f"[Number of Ports] {ports}", f"[Matrix Format] {form}"]
    head.append(f"[Two-Port Data Order] {order if form == 'full' else '12_21'}")
    data = (" ".join(map(repr, row)) for row in rows)
    return "\n".join([*head, "[Network Data]", *data, "[End]"])


def _rows(lines: list[_Line], width: int, has_keywords: bool) -> tuple[str, list[list[float]]]:
    """The option line, and each frequency's numbers, however they are wrapped."""
    options, rows, in_data = "", list[list[float]](), not has_keywords
    for index, (number, line) in enumerate(lines):
        if line[0] == "#":
            again = _option_line(number, line)
            if rows and again != options:
                raise errors.InputError(
                    f"line {number} changes the unit or the format. Give each sweep its own file."
                )
            options = options or again
        elif line[0] == "[":
            in_data = line == "[network data]"
        elif in_data:
            values = _numbers(number, line)
            if not options:
                raise errors.InputError(f"line {number} comes before any '# GHz S RI R 50' line.")
            if not rows or len(rows[-1]) == width:
                # Version 1's noise data has five numbers a line, from the last frequency or below.
                back = bool(rows) and not has_keywords and values[0] <= rows[-1][0]
                if back and all(len(lines[i][1].split()) == 5 for i in range(index, len(lines))):
                    break
                rows.append([])
            one_port = width > 3 and len(values) == 3 and not rows[-1] and not has_keywords
            rows[-1] += values
            if len(rows[-1]) > width or one_port:
                raise errors.InputError(
                    f"line {number} does not fit rows of a frequency and {width - 1} numbers."
                )
    if not rows:
        raise errors.InputError("it holds no data. Export it again.")
    if len(rows[-1]) < width:
        raise errors.InputError(_CUT_SHORT)
    return options, rows


def _numbers(number: int, line: str) -> list[float]:
    try:
        return [float(word) for word in line.split()]
    except ValueError:
        cause = (
            "has commas. Write decimals with a point, and spaces between numbers"
            if re.search(r"\d,\s*[-\d]", line)
            else "is neither numbers nor a comment, which starts with '!'"
        )
        raise errors.InputError(f"line {number}, {line[:40]!a}, {cause}.") from None


def _warnings(s: arrays.Complex, comments: list[str]) -> list[str]:
    warnings = []
    said = any(
        re.search(r"\brenormali[sz](ed|ing)\b", line) and not re.search(r"\b(not|no|non)\b", line)
        for line in comments
    )
    impedances = [line for line in comments if re.match(r"port impedance\s*\d", line)]
    if said or (impedances and all(re.match(r"\D*50(\.0*)?\s", line) for line in impedances)):
        warnings.append(
            "The file's comments say that it was renormalised to a fixed impedance such as 50 Ω, "
            "which ruins waveguide results. Export it again with renormalisation off."
        )
    if (peak := np.nan_to_num(abs(s)).max()) > 1.1:
        warnings.append(
            f"|S| reaches {peak:.3g}, but a filter has no gain. Check the calibration, and that "
            "the header names the right format."
        )
    return warnings
