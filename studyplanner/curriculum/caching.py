"""Caches what is worked out from a programme or a request, for exactly as long as that object lives."""

from collections.abc import Callable
from functools import cached_property, wraps
from typing import TypeVar

Owner = TypeVar("Owner")
Value = TypeVar("Value")


def cached_on_argument(compute: Callable[[Owner], Value]) -> Callable[[Owner], Value]:
    """Makes a function a cached property of its argument. `lru_cache` would hash a whole catalogue."""
    attribute = cached_property(compute)
    attribute.__set_name__(object, f"{compute.__module__}.{compute.__name__}")

    @wraps(compute)
    def cached(*arguments: Owner, **named: Owner) -> Value:
        (owner,) = (*arguments, *named.values())
        return attribute.__get__(owner)

    return cached
