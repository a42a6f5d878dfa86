"""From a file, text or mapping to a checked ``Spec``, or to one error that lists every fault."""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from os import PathLike
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from meander_cad.files.text import read_text
from meander_cad.solver import errors

from .checks import cross_check
from .faults import BadValue, Fault, KeyPath, dotted, shown
from .limits import MAX_FILE_BYTES, MAX_PROBLEMS
from .model import Spec
from .source import ParsedText, read_source
from .spelling import folded_key
from .table import Table, all_tables


def read_spec(path: str | PathLike[str]) -> Spec:
    """Read a spec, a dimension file or a saved design. Raises ``InputError``."""
    return parse_spec(read_text(path, MAX_FILE_BYTES), origin=str(path))


def parse_spec(given: str | Mapping[str, Any], origin: str = "The spec") -> Spec:
    """Check TOML text, or a mapping of the same shape. ``origin`` names it in the error."""
    if isinstance(given, str):
        if len(given) > MAX_FILE_BYTES:
            raise errors.InputError(f"{origin} is over {MAX_FILE_BYTES} characters. Shorten it.")
        source = read_source(given.replace("\r\n", "\n").replace("\r", "\n"))
    else:
        source = ParsedText(dict(given))
    faults = source.faults
    try:
        spec: Spec | None = Spec.model_validate(source.data)
        damaged = [fault.path for fault in faults]
    except ValidationError as error:
        found = list(_field_faults(error.errors()[: MAX_PROBLEMS + 1], faults))
        # A newer file's other keys may well be right for its version.
        newer = [fault for fault in found if fault.path == ("format_version",)]
        faults = newer or faults + found
        damaged = [fault.path for fault in faults]
        spec = None if newer else _valid_part(source.data)
    if spec is not None:
        tables = {table for path in damaged for table in _tables_hit(path)}
        faults += [p for p in cross_check(spec) if not tables.intersection(p.lacks)]
    if faults or spec is None:
        raise errors.InputError(_message(origin, faults, source))
    return spec


def checked_spec(spec: Spec) -> Spec:
    """Check a spec in full, even one that was made by a pydantic method that checks nothing."""
    return parse_spec(_keys(spec))


def table_error(table: type[Table], keys: Mapping[str, Any], error: ValidationError) -> Exception:
    """The ``InputError`` for a table that was made from keywords, worded as for a file."""
    if issubclass(table, Spec):
        try:
            parse_spec(keys)
        except errors.InputError as worded:
            return worded
    path = next(at for at, known in all_tables(Spec).items() if issubclass(table, known))
    details = error.errors()[: MAX_PROBLEMS + 1]
    for detail in details:
        detail["loc"] = (*path, *detail["loc"])
    return errors.InputError(_message("The spec", list(_field_faults(details, [])), ParsedText({})))


def _keys(value: Any) -> Any:
    """A table as the mapping that describes it."""
    if isinstance(value, Table):
        return {key: _keys(inner) for key, inner in vars(value).items()}
    return [_keys(inner) for inner in value] if isinstance(value, list | tuple) else value


def _tables_hit(path: KeyPath) -> list[str | int]:
    """The tables that a fault may have emptied: any, if it is not inside a known one."""
    return [path[0]] if path and path[0] in Spec.model_fields else list(Spec.model_fields)


def _field_faults(details: list[ErrorDetails], unread: list[Fault]) -> Iterator[Fault]:
    explained = {fault.path for fault in unread}
    for detail in sorted(details, key=lambda detail: detail["type"] == "missing"):
        path, cause = detail["loc"], detail.get("ctx", {}).get("error")
        if detail["type"] == "extra_forbidden":
            nearest, text = _unknown_key(path)
            explained.add((*path[:-1], nearest))
            yield Fault(path, text)
        elif detail["type"] == "missing":
            if path not in explained:
                field = all_tables(Spec)[_table_path(path)].model_fields[str(path[-1])]
                yield Fault(path, f"{dotted(path)} is missing. Add it. {field.description}")
        elif isinstance(cause, BadValue):
            yield Fault(path, f"{dotted(path) or 'The file'} {cause}")
        else:
            yield Fault(path, str(cause or f"{dotted(path)}: {detail['msg']}."))


def _table_path(path: KeyPath) -> tuple[str, ...]:
    return tuple(part for part in path[:-1] if isinstance(part, str))


def _unknown_key(path: KeyPath) -> tuple[str, str]:
    """The key that was probably meant, if there is one, and the message."""
    key, tables = str(path[-1]), all_tables(Spec)
    known = list(tables[_table_path(path)].model_fields)
    start = f"{shown(dotted(path))} is not a known key."
    homes = [f"[{dotted(at)}]" for at in tables if len(at) == 1 and key in tables[at].model_fields]
    if homes:
        return "", f"{start} Move it under {' or '.join(homes)}."
    if key in Spec.model_fields and (key,) not in tables:
        return "", f"{start} Move it above the first table."
    longer = [name for name in known if name.startswith(f"{key}_")]
    for nearest in longer or get_close_matches(key[:100], known, 1):
        return nearest, f"{start} Did you mean {nearest}?"
    return "", f"{start} The keys here are {', '.join(known)}."


def _valid_part(given: Mapping[str, Any]) -> Spec | None:
    """The spec without its faulty keys, so that the rest can still be checked together."""
    data = _editable(given)
    for _ in range(4 * MAX_PROBLEMS):
        try:
            return Spec.model_validate(data)
        except ValidationError as error:
            detail = error.errors()[0]
        path = detail["loc"]
        # No cross-check reads these levels, so any valid one keeps their bands in view.
        level = path[:1] == ("filter",) and path[-1] in ("return_loss_db", "rejection_db")
        level = level and detail["type"] != "extra_forbidden"
        if detail["type"] == "missing" and not level:
            path = path[:-1]
        while path and isinstance(path[-1], int):
            path = path[:-1]
        if not path:
            break
        table = data
        for part in path[:-1]:
            # One entry may stand without its list.
            table = table if isinstance(part, int) and isinstance(table, dict) else table[part]
        table[path[-1]] = 20 if level else None
    return None


def _editable(value: Any, depth: int = 5) -> Any:
    if depth and isinstance(value, Mapping):
        return {folded_key(key): _editable(inner, depth - 1) for key, inner in value.items()}
    if depth and isinstance(value, list | tuple):
        return [_editable(inner, depth - 1) for inner in value]
    return value


def _message(origin: str, faults: list[Fault], source: ParsedText) -> str:
    placed = sorted(
        ((fault.line or source.line_of(fault.path) or 0, fault.text) for fault in faults),
        key=lambda pair: pair[0],
    )
    lines = [f"line {line}: {text}" if line else text for line, text in placed[:MAX_PROBLEMS]]
    if len(lines) == 1:
        return f"{origin}{',' if placed[0][0] else ':'} {lines[0]}"
    count = f"over {MAX_PROBLEMS}" if len(placed) > MAX_PROBLEMS else len(placed)
    return "\n  ".join([f"{origin} has {count} problems:", *lines])
