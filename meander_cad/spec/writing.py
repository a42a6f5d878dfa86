"""A ``Spec`` as TOML that people can read and edit."""

from textwrap import fill
from typing import TYPE_CHECKING, Any

import tomli_w

if TYPE_CHECKING:
    from .model import Spec

_COLUMNS = 100


def spec_text(spec: "Spec") -> str:
    """The keys that were given or set, as TOML. ``parse_spec`` reads back the very same spec."""
    given = {"format_version": spec.format_version} | spec.model_dump(exclude_defaults=True)
    return "\n".join(_table(given, ())) + "\n"


def _table(table: dict[str, Any], path: tuple[str, ...]) -> list[str]:
    lines = ["", f"[{'.'.join(path)}]"] if path else []
    lines += [_assignment(key, v) for key, v in table.items() if not isinstance(v, dict)]
    for key, inner in table.items():
        if isinstance(inner, dict):
            lines += _table(inner, (*path, key))
    return lines


def _assignment(key: str, value: Any) -> str:
    line = f"{key} = {_inline(value)}"
    if len(line) <= _COLUMNS or not isinstance(value, tuple):
        return line
    entries = [f"{_inline(entry)}," for entry in value]
    if isinstance(value[0], dict | tuple):
        body = "\n".join(f"  {entry}" for entry in entries)
    else:
        body = fill(
            " ".join(entries),
            _COLUMNS,
            initial_indent="  ",
            subsequent_indent="  ",
            break_on_hyphens=False,
        )
    return f"{key} = [\n{body}\n]"


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {_inline(inner)}' for key, inner in value.items())} }}"
    if isinstance(value, tuple):
        return f"[{', '.join(map(_inline, value))}]"
    return tomli_w.dumps({"v": value})[len("v = ") : -1]
