"""Rebuild frozen dataclasses from the dictionaries and lists that JSON gives back, checking every type."""

from dataclasses import is_dataclass
from types import NoneType, UnionType
from typing import Any, Literal, get_args, get_origin, get_type_hints


def from_plain(kind: Any, value: Any, place: str = "settings") -> Any:
    """``value`` as a ``kind``, or a ValueError that names its ``place``.

    A field that is absent takes its default, which is how a file from before that field opens.
    """
    origin, parts = get_origin(kind), get_args(kind)
    if origin is UnionType:
        present = next(part for part in parts if part is not NoneType)
        return None if value is None and NoneType in parts else from_plain(present, value, place)
    if isinstance(kind, type) and is_dataclass(kind) and isinstance(value, dict):
        hints = get_type_hints(kind)
        if unknown := value.keys() - hints.keys():
            raise ValueError(f"{place} has an unknown entry, {min(unknown)}")
        return kind(**{name: from_plain(hints[name], item, f"{place}.{name}") for name, item in value.items()})
    if origin is tuple and isinstance(value, list):
        kinds = parts[:1] * len(value) if parts[-1] is Ellipsis else parts
        if len(kinds) == len(value):
            return tuple(from_plain(part, item, place) for part, item in zip(kinds, value, strict=True))
    if type(value) is kind or (origin is Literal and value in parts):
        return value
    if kind is float and type(value) is int:
        return float(value)
    raise ValueError(f"{place} holds {value!r:.40}")
