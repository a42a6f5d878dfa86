"""TOML text as people type it: tidied, read statement by statement, with the line of each key.

``tomllib`` does the parsing. It stops at the first fault and keeps no positions, so the text is
first cut into statements here.
"""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .faults import Fault, KeyPath, shown
from .limits import MAX_NESTING, MAX_PROBLEMS, MAX_STATEMENTS
from .parsers import DECIMAL_COMMA
from .spelling import folded_key, normalised

# A quote that is never closed takes the rest of its line, or of the file, so scanning is linear.
_TOKEN = re.compile(
    r"""(?P<string>"{3}(?:[^\\]|\\[\s\S]?)*?(?:"{3,5}|\Z)|'{3}[\s\S]*?(?:'{3,5}|\Z)
        |"(?:[^"\\\n]|\\.)*+"|'[^'\n]*')
    |(?:[“”„«]|"(?=[^"\n]*[”»]))(?P<curly>[^“”„«»"\n]*)[“”»"]|[‘’‚'](?P<single>[^‘’‚'\n]*)[‘’']
    |(?P<skip>[\#＃].*|^```.*|\x1a)
    |[\n\[\]{},=]|[^\n\[\]{},=\#"'“”„«‘’‚]+|.+""",
    re.VERBOSE | re.MULTILINE,
)
_HEADER = re.compile(r"\s*\[\[?\s*[A-Za-z][\w .-]*\]\]?\s*(#.*)?")
_ASSIGNMENT = re.compile(r"\s*[\w.-]+\s*=")


class _Token(NamedTuple):
    text: str
    line: int


@dataclass
class ParsedText:
    """The values of the statements that could be read, and what is wrong with the others."""

    data: dict[str, Any] = field(default_factory=dict)
    lines: dict[KeyPath, int] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)

    def line_of(self, path: KeyPath) -> int | None:
        """The line of the key, or else of the nearest table round it."""
        return next(filter(None, (self.lines.get(path[:n]) for n in range(len(path), 0, -1))), None)


def read_source(text: str) -> ParsedText:
    source = ParsedText()
    good: list[tuple[int, str]] = []
    table: KeyPath = ()
    entries: dict[KeyPath, int] = {}
    lost_header = False
    for count, tokens in enumerate(_statements(text)):
        if count == MAX_STATEMENTS:
            source.faults = [Fault((), f"It has over {count} keys. Is it the right file?")]
            return source
        statement, line = "".join(token.text for token in tokens).strip(), tokens[0].line
        if statement.startswith("["):
            table = path = _key_path(statement.strip("[] "))
            if statement.startswith("[["):
                entries[path] = entries.get(path, -1) + 1
                table = (*path, entries[path])
            source.lines[table] = line
        else:
            path = (*table, *_key_path(statement.partition("=")[0]))
        fault = _statement_fault(statement, path)
        if statement.startswith("["):
            lost_header = fault is not None
        if fault:
            source.faults.append(Fault(path, fault, line=line))
            if len(source.faults) > MAX_PROBLEMS:
                break
        elif not lost_header:
            good.append((line, statement))
            for key, first_line in _key_lines(tokens, table):
                source.lines.setdefault(key, first_line)
    _join(good, source)
    return source


def _statements(text: str) -> Iterator[list[_Token]]:
    """Runs of tokens up to a line end outside brackets, or up to where a bracket was left open."""
    lines = text.split("\n")
    tokens: list[_Token] = []
    brackets: list[str] = []
    line = 1
    for match in _TOKEN.finditer(text + "\n"):
        quoted = match["curly"] if match["single"] is None else match["single"]
        token = match["string"] or (normalised(match[0]) if quoted is None else f'"{quoted}"')
        if token in ("[", "{"):
            brackets.append(token)
        elif token in ("]", "}"):
            del brackets[-1:]
        if token == "\n":
            ahead = lines[line] if line < len(lines) else "[end]"
            if _HEADER.fullmatch(ahead) or (brackets[-1:] == ["["] and _ASSIGNMENT.match(ahead)):
                brackets = []
        if token == "\n" and not brackets:
            if tokens:
                yield tokens
            tokens = []
        elif not match["skip"] and (tokens or token.strip()):
            # TOML 1.0 keeps an inline table on one line; people do not.
            tokens.append(_Token(" " if token == "\n" and brackets[-1] == "{" else token, line))
        line += match[0].count("\n")
    if tokens:
        yield tokens


def _key_path(key: str) -> KeyPath:
    return tuple(folded_key(part.strip().strip("\"'")) for part in key.split("."))


def _key_lines(tokens: list[_Token], table: KeyPath) -> Iterator[tuple[KeyPath, int]]:
    """The lines of every key and list entry in one valid statement; its own comes first."""
    if tokens[0].text == "[":
        return
    around: list[KeyPath] = []
    path, typed = table, ""
    for text, line in tokens:
        if text == "=":
            path = (*(around[-1] if around else table), *_key_path(typed))
        elif text in ("[", "{"):
            yield path, line
            around.append(path)
            path = (*path, 0) if text == "[" else path
        elif text in ("]", "}"):
            path = around.pop()
        elif text == "," and isinstance(index := path[-1], int):
            path = (*path[:-1], index + 1)
        elif text.strip() and text != "," and len(path) > len(around[-1] if around else table):
            yield path, line
        typed = "" if text in ("=", "{", ",") else typed + text


def _statement_fault(statement: str, path: KeyPath) -> str | None:
    """Why one statement cannot be read, or why it may not mean what it says."""
    start, bare = shown(statement), _TOKEN.sub(lambda m: '""' if m["string"] else m[0], statement)
    if bare.count("[") + bare.count("{") > bare.count("]") + bare.count("}"):
        return f"{start} opens a bracket that is never closed. Close it."
    if len(path) > MAX_NESTING or _depth(bare) > MAX_NESTING:
        return f"{start} is nested more than {MAX_NESTING} deep. No key needs that."
    try:
        tomllib.loads(statement)
    except ValueError as error:
        return f"{start} {_cause(bare[:5000], error)}"
    for entries in re.findall(r"\[([\d\s,+-]*)\]", bare):
        if re.search(r"\d,\d", entries) and re.search(r",\s+\S", entries):
            return f"{start} {DECIMAL_COMMA} Between entries, put a space after every comma."
    return None


def _depth(text: str) -> int:
    depth = deepest = 0
    for bracket in re.findall(r"[][{}]", text):
        depth += 1 if bracket in "[{" else -1
        deepest = max(deepest, depth)
    return deepest


def _cause(bare: str, error: ValueError) -> str:
    key, equals, value = (part.strip() for part in bare.partition("="))
    if not equals:
        return "is neither `key = value` nor a [table]. Start a comment with #."
    if not value:
        return f"has no value. Give one, or remove {key}."
    if re.search("[\"'“”‘’]", value.replace('""', "")) or "Unterminated" in str(error):
        return "opens a quote that is never closed. Close it."
    if re.search(r"\d,\d", value):
        return DECIMAL_COMMA
    if re.search(r"(?<!\d)\.\d|\d\.(?!\d)", value):
        return "needs a digit on each side of the point, as in 0.5."
    if re.search(r"(^|[\[,=])\s*([\d.]+ *[^\W\de_]|[^\W\d]+\w*+(?!\s*=)|[-+]{2})", value):
        return 'needs quotes round its text and round a number with a unit: "WR75", "8 mil".'
    return f"is not valid TOML: {_reason(error)}."


def _reason(error: ValueError) -> str:
    return re.sub(r"\s*\(at .*\)$", "", str(error))[:200]


def _join(statements: list[tuple[int, str]], source: ParsedText) -> None:
    """Read the statements together. What can still fail is a key or table that comes twice."""
    while len(source.faults) <= MAX_PROBLEMS:
        try:
            source.data = tomllib.loads("".join(text + "\n" for _, text in statements))
        except tomllib.TOMLDecodeError as error:
            owners = [n for n, (_, text) in enumerate(statements) for _ in text.split("\n")]
            place = re.search(r"at line (\d+), column \d+\)$", str(error))
            line, text = statements.pop(owners[int(place[1]) - 1] if place else -1)
            fault = f"{shown(text)} is given twice. Keep one."
            source.faults.append(Fault((), fault, line=line))
        else:
            return
