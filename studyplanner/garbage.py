"""Tunes Python's garbage collector so that it does not keep scanning objects that stay alive."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


def freeze_loaded_modules() -> None:
    """Exempts all that a started server has loaded from garbage collection, and collects less often."""
    gc.freeze()
    gc.set_threshold(20_000)


@contextmanager
def collecting_rarely() -> Iterator[None]:
    """Collects so rarely that a command reads a whole catalogue without it. A long search still does."""
    before = gc.get_threshold()
    gc.set_threshold(300_000, 1, 1)
    try:
        yield
    finally:
        gc.set_threshold(*before)
