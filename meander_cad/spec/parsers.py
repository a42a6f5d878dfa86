"""Values as people type them. Each parser returns the clean value or raises ``BadValue``."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from difflib import get_close_matches
from numbers import Real
from typing import Any

from .faults import BadValue, shown
from .spelling import normalised, squeezed

DECIMAL_COMMA = "has a comma between digits. Write decimals with a point, and no thousands mark."

_NUMBER = re.compile(
    r"(?P<number>[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,3})?)(?:/(?P<over>[1-9]\d*))?"
    r"\s*(?P<unit>\D*)"
)


@dataclass(frozen=True)
class Number:
    """A number in ``unit``, or text with one of ``units``, each given by its size in ``unit``."""

    unit: str
    low: float
    high: float
    units: Mapping[str, str] = field(default_factory=dict, hash=False)
    whole: bool = False
    if_negative: str = ""
    if_large: str = ""

    def __call__(self, value: object) -> float:
        number = self._from_text(value) if isinstance(value, str) else value
        if isinstance(number, bool) or not isinstance(number, Real):
            raise BadValue(f"is {shown(value)}, but must be a number.")
        exact: Any = number  # Whole numbers may be too long for a float.
        if not self.low <= exact <= self.high:
            hint = self.if_negative if exact < 0 else self.if_large if exact > self.high else ""
            raise BadValue(f"is {shown(value)}, but must be {self.accepts}. {hint}".strip())
        if self.whole and exact % 1:
            raise BadValue(f"is {shown(value)}, but must be a whole number.")
        return int(exact) if self.whole else float(exact) + 0.0

    @property
    def accepts(self) -> str:
        span = f"from {self.low:g} to {self.high:g}" if self.low < self.high else f"{self.low:g}"
        return f"{span} {self.unit}".strip()

    def _from_text(self, text: str) -> float:
        typed = normalised(text).strip().lower()
        if re.search(r"\d,\d", typed):
            raise BadValue(f"is {shown(text)}, which {DECIMAL_COMMA}")
        match = _NUMBER.fullmatch(typed) if len(typed) < 100 else None
        if not match:
            raise BadValue(f"is {shown(text)}, but must be a number, {self.accepts}.")
        sizes = {"": "1", self.unit: "1", **self.units}
        size = {normalised(name).lower(): s for name, s in sizes.items()}.get(
            match["unit"].rstrip(".")
        )
        if size is None:
            known = ", ".join(name for name in sizes if name)
            remedy = f"Use one of {known}." if known else "Give the number alone."
            raise BadValue(f"is {shown(text)}, but {match['unit']!r} is not a unit of it. {remedy}")
        return float(Decimal(match["number"]) * Decimal(size) / Decimal(match["over"] or 1))


@dataclass(frozen=True)
class OneOf:
    """One of ``names``, in any case, with or without spaces and hyphens, or one of ``others``."""

    names: tuple[str, ...]
    others: Mapping[str, str] = field(default_factory=dict, hash=False)

    def __call__(self, value: object) -> str:
        typed = squeezed(value) if isinstance(value, str) else ""
        name = self.others.get(typed, typed)
        if name in self.names:
            return name
        nearest = "".join(f" Did you mean {n!r}?" for n in get_close_matches(typed, self.names, 1))
        raise BadValue(f"is {shown(value)}, but must be one of {', '.join(self.names)}.{nearest}")

    @property
    def accepts(self) -> str:
        return ", ".join(f"`{name}`" for name in self.names)


@dataclass(frozen=True)
class Entries:
    """A list of so many entries. Where one is enough, it may stand without its brackets."""

    fewest: int
    most: int
    form: str = ""

    def __call__(self, value: Any) -> tuple[Any, ...]:
        value = value.tolist() if hasattr(value, "tolist") else value
        if not isinstance(value, list | tuple):
            if self.fewest > 1 or (isinstance(value, str) and "," in value):
                raise BadValue(
                    f"is {shown(value)}, but must be {self.accepts}, in square brackets."
                )
            value = [value]
        if not self.fewest <= len(value) <= self.most:
            split = self.form and len(value) > self.most and all(type(v) is int for v in value)
            hint = " If those are decimal commas, write points." if split else ""
            raise BadValue(f"has {len(value)} entries, but must be {self.accepts}.{hint}")
        return tuple(value)

    @property
    def accepts(self) -> str:
        return self.form or f"a list of {self.fewest} to {self.most}"


def as_text(value: object) -> str:
    if not isinstance(value, str):
        raise BadValue(f"is {shown(value)}, but must be text in quotes.")
    return value
