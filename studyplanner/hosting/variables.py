"""Reads environment variables. The settings import this module, so keep it light."""

import os
from typing import TypeVar, cast

import environ
from django.core.exceptions import ImproperlyConfigured

Value = TypeVar("Value", str, bool, int, float)


def variable(name: str, default: Value) -> Value:
    """Reads an environment variable. The value `$NAME` stands for the variable NAME if that is set.

    Otherwise the value stays as it is written, whereas django-environ would drop it.
    """
    if (text := os.environ.get(name)) is None:
        return default
    if text.startswith("$") and (other := text.lstrip("$")) in os.environ:
        return variable(other, default)
    try:
        return cast(Value, environ.Env.parse_value(text, type(default)))
    except ValueError as error:
        raise ImproperlyConfigured(f"{name} must be a number such as {default}.") from error
