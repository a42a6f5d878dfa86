"""What is wrong with a file, and where."""

from dataclasses import dataclass
from reprlib import Repr

KeyPath = tuple[str | int, ...]

_SHORT = Repr()
_SHORT.maxstring = 60


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with a spec, and the key that it concerns.

    ``text`` is whole sentences. ``lacks`` names the tables from which something is absent. Such a
    fault is not reported while one of those tables has a fault of its own.
    """

    path: KeyPath
    text: str
    lacks: tuple[str, ...] = ()
    line: int | None = None


class BadValue(ValueError):
    """Why a value cannot be used, worded to follow its key: "is −3, but ..."."""


def dotted(path: KeyPath) -> str:
    """A key's path as in ``filter.stopbands[2].band_ghz``. Entries count from 1, as people do."""
    return "".join(f"[{p + 1}]" if isinstance(p, int) else f".{p}" for p in path).lstrip(".")


def shown(value: object) -> str:
    """A value, short enough to quote in a message."""
    return _SHORT.repr(list(value) if isinstance(value, tuple) else value)
