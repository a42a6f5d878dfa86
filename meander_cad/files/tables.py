"""Tables of S-parameters, as analysers, spreadsheets, CST and HFSS's reports save them.

A table has a header that names the frequency and then each column's term and form, such as
``Freq(Hz),S21(DB),S21(DEG)``. A file may hold several, one after another.
"""

import csv
import re
from dataclasses import dataclass, field

import numpy as np

from meander_cad.solver import arrays, errors

from .touchstone import NOT_A_FREQUENCY_SWEEP

_EXAMPLE = "such as Freq(Hz),S21(dB),S21(deg)"
_PORT = r"(?:port\s*)?(\d)(?::1|\(1\))?"
_TERM = re.compile(rf"(?<![a-z])s\s*[(\[]?\s*{_PORT}\s*,?\s*{_PORT}")
_NUMBER = re.compile(r"[-+]?(?:[.,]?\d|nan\b|inf)")
_FORMS = {
    "other": "delay|gd|ohms?",
    "rad": "rad|radians?",
    "deg": "deg|degrees?|phase|c?ang|angle|arg",
    "re": "re|real",
    "im": "im|imag|imaginary",
    "swr": "v?swr",
    "db": "db|log|logmag|mlog",
    "mag": "mag|magnitude|abs|lin|linmag|mlin|linear",
}
_HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9, "thz": 1e12}
_Term = tuple[int, int]


@dataclass
class _RawTable:
    line: int
    names: list[str]
    separator: str
    rows: list[list[float]] = field(default_factory=list)


def is_table(text: str) -> bool:
    """Whether the text is no Touchstone file: it has a header of names, and no option line."""
    lines = [line.partition("!")[0].strip() for line in text.lower().split("\n", 500)[:500]]
    options = r"#(\s*([kmg]?hz|[syzgh]|ma|db|ri|r|[-+.\de]+)\b)+|\[version\].*"
    return not any(re.fullmatch(options, line) for line in lines) and any(map(_is_header, lines))


def parse_tables(text: str) -> tuple[arrays.Real, arrays.Complex]:
    """The frequencies in GHz and S (n, 2, 2), in the file's order. A missing value is NaN."""
    sweeps: list[tuple[arrays.Real, dict[tuple[_Term, str], arrays.Real]]] = []
    for table in _tables(text.lower()):
        frequencies_ghz, columns = _columns(table)
        # CST writes each curve, and each part of a curve, as a table of its own.
        for known, merged in sweeps:
            if np.array_equal(known, frequencies_ghz) and not merged.keys() & columns.keys():
                merged.update(columns)
                break
        else:
            sweeps.append((frequencies_ghz, columns))
    if not sweeps:
        raise errors.InputError("it has a header but no rows of numbers. Export it again.")
    ports = sorted({port for _, columns in sweeps for term, _ in columns for port in term})
    if len(ports) > 2:
        raise errors.InputError(f"it names {len(ports)} ports. Export the filter's two alone.")
    ports = [1, 2] if set(ports) <= {1, 2} else ports
    matrices = []
    for frequencies_ghz, columns in sweeps:
        s = np.full((len(frequencies_ghz), 2, 2), np.nan, complex)
        for term in {term for term, _ in columns}:
            parts = {form: values for (of, form), values in columns.items() if of == term}
            s[:, ports.index(term[0]), ports.index(term[1])] = _joined(term, parts)
        matrices.append(s)
    return np.concatenate([sweep[0] for sweep in sweeps]), np.concatenate(matrices)


def _is_header(line: str) -> bool:
    """Whether the line names what was swept and a trace, and is no row or list of parameters."""
    axis = re.match(r"[^=]*?(?<![a-z])(freq|stimulus|time|power|f\b|[kmgt]?hz\b)", line)
    unnamed = re.match(r'\W*freq[^,;\t]*[,;\t]\s*"?(formatted|trace|data)', line)
    return bool(axis and not _NUMBER.match(line) and (_TERM.search(line) or unnamed))


def _tables(text: str) -> list[_RawTable]:
    """The tables in the text, each with its header and its rows.

    Lines of words, such as titles and END, are passed over. No line of numbers is.
    """
    tables: list[_RawTable] = []
    for number, whole in enumerate(text.split("\n"), 1):
        line = whole.partition("!")[0].strip(" \x00\x1a")
        if _is_header(line.lstrip("\"',; \t")):
            tables.append(_header(number, line.lstrip("#% ")))
        elif tables and _is_row(tables[-1], line):
            tables[-1].rows.append(_row(tables[-1], number, line))
    return [table for table in tables if table.rows]


def _is_row(table: _RawTable, line: str) -> bool:
    """Whether the line starts with a number, or has a number in a full set of cells."""
    cells = [cell.strip("\"' ") for cell in line.split(table.separator.strip(" ") or None)]
    full = len(cells) >= len(table.names) and not line.startswith("# ")
    return bool(_NUMBER.match(line.lstrip("\"',; \t")) or (full and any(map(_NUMBER.match, cells))))


def _header(number: int, line: str) -> _RawTable:
    line = re.sub(r"(?<=abs),|(?<=arg),", " ", _TERM.sub(r"s\1\2", line))
    separator = next((mark for mark in ";\t,|" if mark in line.replace("|s", "")[:200]), " ")
    if separator in " |" and '"' not in line:
        # A new column starts at each word that names a term.
        return _RawTable(number, re.split(r"\s+(?=\S*s\d\d)", line), " ")
    return _RawTable(number, _cells(line, separator), separator)


def _cells(line: str, separator: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        cells = [line]
    return [cell.strip(" \t'") for cell in cells]


def _row(table: _RawTable, number: int, line: str) -> list[float]:
    apart = table.separator == " " or table.separator not in line
    cells = line.replace('"', "").split() if apart else _cells(line, table.separator)
    width = len(table.names)
    needed = max(i for i, name in enumerate(table.names) if name) + 1
    if len(cells) < needed or any(cells[width:]):
        raise errors.InputError(
            f"line {number} has {len(cells)} values, but the header on line {table.line} names "
            f"{needed}. Export it again, with one separator and a point in each decimal."
        )
    row = []
    for name, cell in zip(table.names, cells + [""] * width, strict=False):
        try:
            row.append(float(cell.replace(",", ".")) if cell else np.nan)
        except ValueError:
            if _TERM.search(name) or _is_frequency(name):
                raise errors.InputError(
                    f"line {number} has {cell[:30]!a} under {name[:30]!a}. Give a plain number."
                ) from None
            row.append(np.nan)
    return row


def _is_frequency(name: str) -> bool:
    return not _TERM.search(name) and bool(re.search(r"freq|\bf\b|\b[kmgt]?hz\b", name))


def _columns(table: _RawTable) -> tuple[arrays.Real, dict[tuple[_Term, str], arrays.Real]]:
    named = list(zip(table.names, np.array(table.rows).T, strict=True))
    axis = next(((name, values) for name, values in named if _is_frequency(name)), None)
    if axis is None:
        if any(re.search("time|power", name) for name in table.names):
            kind = "time" if any("time" in name for name in table.names) else "power"
            raise errors.InputError(NOT_A_FREQUENCY_SWEEP.format(kind=kind))
        raise errors.InputError(f"line {table.line} names no frequency. Give a header {_EXAMPLE}.")
    unit = re.search(r"(?<![a-z])[kmgt]?hz\b", axis[0])
    if not unit and not (axis[1] > 1e8).all():
        raise errors.InputError(
            f"line {table.line} gives the frequency no unit. Give a header {_EXAMPLE}."
        )
    columns: dict[tuple[_Term, str], arrays.Real] = {}
    for name, values in named:
        if term := _TERM.search(name):
            words = " ".join(re.findall("[a-z]+", name.replace(term[0], " ")))
            form = next((f for f, said in _FORMS.items() if re.search(rf"\b({said})\b", words)), "")
            # CST calls decibels "Magnitude" too, but a magnitude is never negative.
            if form in ("", "mag") and (values < 0).any():
                form = "db"
            if not form:
                raise errors.InputError(
                    f"line {table.line} does not say whether {term[0].upper()} is in dB or linear. "
                    f"Give a header {_EXAMPLE}."
                )
            key = (int(term[1]), int(term[2])), form
            if key in columns:
                raise errors.InputError(
                    f"line {table.line} names {term[0].upper()} twice in one form. Keep one trace, "
                    "or give each in a file of its own."
                )
            if form != "other" and not np.isnan(values).all():
                columns[key] = values
    if not columns:
        raise errors.InputError(
            f"line {table.line} names no S-parameter. Give a header {_EXAMPLE}."
        )
    return axis[1] * (_HERTZ[unit[0] if unit else "hz"] / 1e9), columns


def _joined(term: _Term, parts: dict[str, arrays.Real]) -> arrays.Complex:
    """One term from its columns. Without a phase, it is real and positive."""
    if "re" in parts and "im" in parts:
        return parts["re"] + 1j * parts["im"]
    if "db" in parts:
        size = 10 ** (parts["db"] / 20)
    elif "mag" in parts:
        size = parts["mag"]
    elif "swr" in parts:
        size = (parts["swr"] - 1) / (parts["swr"] + 1)
    else:
        raise errors.InputError(
            f"it has no magnitude of S{term[0]}{term[1]}. Export it in dB, or as both its real and "
            "imaginary parts."
        )
    return size * np.exp(1j * parts.get("rad", np.radians(parts.get("deg", 0.0))))
