"""The folder that holds a local installation's data. The settings import this module, so keep it light."""

import os
import secrets
import sys
from functools import cache
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured


def find_data_folder(package: Path) -> Path:
    """Returns `STUDYPLANNER_DATA`, else a folder in the checkout, else one in the user's data directory."""
    if chosen := os.environ.get("STUDYPLANNER_DATA"):
        return Path(os.path.expanduser(chosen)).absolute()  # noqa: PTH111 (Path raises without a home)
    if (package.parent / "manage.py").exists():
        return package.parent / ".studyplanner"
    variable, usual = {
        "win32": ("LOCALAPPDATA", "~/AppData/Local"),
        "darwin": ("XDG_DATA_HOME", "~/Library/Application Support"),
    }.get(sys.platform, ("XDG_DATA_HOME", "~/.local/share"))
    return Path(os.environ.get(variable) or os.path.expanduser(usual), "studyplanner")  # noqa: PTH111


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(
            f"The data folder {folder} cannot be made: {error.strerror}. Set STUDYPLANNER_DATA to another."
        ) from error


@cache
def read_or_create_secret(path: Path, size: int = 48) -> str:
    """Returns the secret that the file holds, and generates the file on first use."""
    if not path.exists():
        make_folder(path.parent)
        # A server and a worker may start together. A hard link appears atomically, and the first wins.
        draft = path.with_name(f"{path.name}.{secrets.token_hex(4)}")
        draft.touch(mode=0o600)
        draft.write_text(secrets.token_urlsafe(size), encoding="utf-8")
        try:
            os.link(draft, path)
        except FileExistsError:
            pass
        except OSError:  # The file system has no links.
            draft.replace(path)
        draft.unlink(missing_ok=True)
    return path.read_text(encoding="utf-8").strip()
