"""Keeps Python's collector of cycles from walking, again and again, objects that all stay alive."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


def freeze_loaded_modules() -> None:
    """For a server that has started. Collections leave out what exists now, and become less frequent."""
    gc.freeze()
    gc.set_threshold(20_000)


@contextmanager
def collecting_rarely() -> Iterator[None]:
    """For a command. A university's catalogue is read without a collection, but a long search has some."""
    before = gc.get_threshold()
    gc.set_threshold(300_000, 1, 1)
    try:
        yield
    finally:
        gc.set_threshold(*before)
