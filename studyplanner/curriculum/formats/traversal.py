"""Walks the data of a programme file, without reading it as a programme."""

from collections.abc import Iterable, Iterator
from typing import Any


def areas_in(areas: Iterable[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    for area in areas:
        yield area
        yield from areas_in(area.get("parts", ()))


def listed_codes(areas: Iterable[dict[str, Any]]) -> list[str]:
    return [code for area in areas_in(areas) for code in area.get("courses", ())]


def texts_in(data: object) -> Iterator[str]:
    if isinstance(data, str):
        yield data
    elif isinstance(data, dict | list):
        for value in data.values() if isinstance(data, dict) else data:
            yield from texts_in(value)
