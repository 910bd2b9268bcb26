"""Reads data classes back from the JSON in which the site has stored them."""

from collections.abc import Callable
from functools import cache
from typing import Any


@cache
def json_reader(data_class: type) -> Callable[[object], Any]:
    # Pydantic is imported late, because a plain `plan` command does not need it.
    from pydantic import TypeAdapter

    return TypeAdapter(data_class).validate_python
