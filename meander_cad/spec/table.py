"""What every table of the input has in common."""

import re
from collections.abc import Iterator, Mapping
from inspect import Parameter, Signature, cleandoc
from typing import TYPE_CHECKING, Any, Self, dataclass_transform, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic.fields import FieldInfo

from .faults import BadValue, shown
from .parsers import Entries, Number, OneOf
from .spelling import folded_key


def required(description: str) -> Any:
    return Field(description=description)


def optional(description: str, default: object = None) -> Any:
    return Field(default, description=description)


@dataclass_transform(kw_only_default=True, frozen_default=True, field_specifiers=(required,))
class Table(BaseModel, frozen=True):
    """A frozen table that refuses unknown keys and takes known ones in any case.

    A value of None means that the key is left out.
    """

    model_config = ConfigDict(extra="forbid", defer_build=True)

    if not TYPE_CHECKING:  # An editor makes each table's signature from its fields.

        def __init__(self, /, **keys: Any) -> None:
            try:
                super().__init__(**keys)
            except ValidationError as error:
                from .reading import table_error

                raise table_error(type(self), keys, error) from None
            self._check_together()

        # Without this mark pydantic would call it for every table inside a file too.
        __init__.__pydantic_base_init__ = True

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        """List the keys in the docstring and in the signature, for ``help`` and for notebooks."""
        head, *sections = re.split(r"\n\n(?=\w+\n-+\n)", cleandoc(cls.__doc__ or ""))
        cls.__doc__ = "\n\n".join([head, _parameters(cls), *sections])
        cls.__signature__ = Signature(
            [
                Parameter(
                    key,
                    Parameter.KEYWORD_ONLY,
                    default=Parameter.empty if field.is_required() else field.default,
                )
                for key, field in cls.model_fields.items()
            ]
        )

    def __repr_args__(self) -> Iterator[tuple[str, Any]]:
        fields = type(self).model_fields
        return ((k, v) for k, v in self if k in fields and v != fields[k].default)

    def _check_together(self) -> None:
        """Raise ``InputError`` for keys that are each valid, but not together."""

    def replace(self, **changes: Any) -> Self:
        """A copy with some keys changed, checked like a new one. Every table has this method.

        Parameters
        ----------
        **changes : any
            The new values, by key. None leaves a key out.

        Returns
        -------
        Spec or table
            The copy, of the same class.

        Examples
        --------
        >>> spec = design.spec
        >>> finer = spec.replace(machining=spec.machining.replace(tolerance_mm=0.01))
        >>> finer.machining.tolerance_mm
        0.01
        """
        return type(self)(**(dict(self) | {folded_key(k): v for k, v in changes.items()}))

    @model_validator(mode="before")
    @classmethod
    def _fold_keys(cls, value: object) -> object:
        if isinstance(value, cls):
            return value
        if not isinstance(value, Mapping):
            raise BadValue(
                f"is {shown(value)}, but must be a table with the keys "
                f"{', '.join(cls.model_fields)}."
            )
        keys = [folded_key(key) for key in value]
        if len(set(keys)) < len(keys):
            twice = next(key for key in keys if keys.count(key) > 1)
            raise BadValue(f"has {twice} twice, spelt in two ways. Remove one.")
        return {key: v for key, v in zip(keys, value.values(), strict=True) if v is not None}


def parts_of(annotation: Any) -> Iterator[Any]:
    """A type, and all the types and validators inside it."""
    yield annotation
    for argument in get_args(annotation):
        yield from parts_of(argument)


def all_tables(
    table: type[Table], path: tuple[str, ...] = ()
) -> dict[tuple[str, ...], type[Table]]:
    """A table and those inside it, by their paths."""
    found = {path: table}
    for key, field in table.model_fields.items():
        for part in parts_of(field.annotation):
            if isinstance(part, type) and issubclass(part, Table):
                found |= all_tables(part, (*path, key))
    return found


def accepts(field: FieldInfo) -> str:
    """What the field's validators take: the shape of its lists first, then their entries."""
    parts = [*field.metadata, *parts_of(field.annotation)]
    parsers = [getattr(part, "func", None) for part in parts]
    shapes = sorted((p for p in parsers if isinstance(p, Entries)), key=lambda p: bool(p.form))
    entries = [p for p in parsers if isinstance(p, Number | OneOf)]
    return "; each ".join(dict.fromkeys(parser.accepts for parser in (*shapes, *entries)))


def _parameters(table: type[Table]) -> str:
    """The section of a docstring that lists a table's keys, with their units and ranges."""
    lines = ["Parameters", "----------"]
    for key, field in table.model_fields.items():
        inner = [
            part
            for part in parts_of(field.annotation)
            if isinstance(part, type) and issubclass(part, Table)
        ]
        kinds = [f"tables.{each.__name__}" for each in inner]
        if str in parts_of(field.annotation):
            kinds.insert(0, "str")
        takes = "; each ".join(filter(None, [accepts(field), " or ".join(kinds)]))
        meaning = field.description or " ".join(str(each.__doc__).split("\n")[0] for each in inner)
        lines.append(
            f"{key} : {takes or 'float or list'}{'' if field.is_required() else ', optional'}"
        )
        lines.append(f"    {meaning}")
    return "\n".join(lines)
