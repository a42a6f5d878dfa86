"""Results as the plain values that JSON can hold."""

from dataclasses import fields, is_dataclass
from math import isfinite
from typing import Any

import numpy as np


def json_value(value: Any) -> Any:
    """Dictionaries, lists and numbers that JSON can hold. What is not finite becomes None."""
    if is_dataclass(value):
        return {field.name: json_value(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, tuple | list | np.ndarray):
        return [json_value(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not isfinite(value) else value
