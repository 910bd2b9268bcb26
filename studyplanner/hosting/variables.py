"""Reading environment variables. Settings import this, so it must stay light."""

import os
from typing import TypeVar, cast

import environ
from django.core.exceptions import ImproperlyConfigured

Value = TypeVar("Value", str, bool, int, float)


def variable(name: str, default: Value) -> Value:
    """django-environ's own readers take a value that starts with `$` for the name of another variable."""
    if name not in os.environ:
        return default
    try:
        return cast(Value, environ.Env.parse_value(os.environ[name], type(default)))
    except ValueError as error:
        raise ImproperlyConfigured(f"{name} must be a number such as {default}.") from error
