"""Packs and unpacks ZIP files in memory, within limits on their size."""

import io
import posixpath
import unicodedata
import zipfile
import zlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

from studyplanner.curriculum.formats.values import MAX_BYTES
from studyplanner.diagnostics import InputError
from studyplanner.files import check_size, refusal, too_large
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

MAX_FILES = 1000
ENDINGS = (".yaml", ".yml", ".json", ".csv", ".tsv", ".xlsx")
_ENCRYPTED = 0x1


@dataclass(frozen=True)
class ArchiveLimits:
    """The endings of the files to read from a ZIP or a folder, and how large the files may be."""

    endings: tuple[str, ...]
    file_bytes: int
    """The largest size of one file, and of the ZIP itself."""
    total_bytes: int


OWN_FORMATS = ArchiveLimits(ENDINGS, MAX_BYTES, 50 * 2**20)


def is_archive(content: bytes, name: str) -> bool:
    """Tells whether the file is a ZIP. A workbook is not counted as one, though it is packed as a ZIP."""
    return name.lower().endswith(".zip") or (
        content.startswith(b"PK\3\4") and b"[Content_Types].xml" not in content and b"mimetype" not in content
    )


def is_wanted(path: str, limits: ArchiveLimits = OWN_FORMATS) -> bool:
    """Tells whether the file has a wanted ending, and is no hidden or temporary file of macOS or Office."""
    is_litter = any(part.startswith((".", "~$")) or part == "__MACOSX" for part in path.split("/"))
    return path.lower().endswith(limits.endings) and not is_litter


def tidy_path(path: str) -> str:
    """Returns the path with forward slashes and composed accents, and with `.` and `..` resolved."""
    return posixpath.normpath(unicodedata.normalize("NFC", path).replace("\\", "/"))


def check_totals(sizes: Mapping[str, int], name: str, limits: ArchiveLimits = OWN_FORMATS) -> None:
    """Refuses a ZIP or a folder whose files are too many or too large."""
    if len(sizes) > MAX_FILES:
        raise refusal(name, _("has more than the limit of %s files") % figure(MAX_FILES))
    if sum(sizes.values()) > limits.total_bytes:
        raise refusal(name, _("holds more than the limit of %s MB") % (limits.total_bytes // 2**20))
    for path, size in sizes.items():
        if size > limits.file_bytes:
            raise refusal(name, too_large(limits.file_bytes), path)


def unpack(content: bytes, name: str, limits: ArchiveLimits = OWN_FORMATS) -> dict[str, bytes]:
    """Returns the contents of the ZIP's files that have one of the wanted endings, keyed by path."""
    check_size(content, name, limits.file_bytes)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            entries = {_decode_entry_path(entry): entry for entry in archive.infolist()}
            wanted = [path for path in entries if is_wanted(path, limits)]
            check_totals({path: entries[path].file_size for path in wanted}, name, limits)
            return {path: _read_entry(archive, entries[path], name) for path in sorted(wanted)}
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, ValueError) as error:
        raise refusal(name, _("is not a ZIP file, or is damaged")) from error


def pack(files: Mapping[str, bytes]) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, content in files.items():
            archive.writestr(path, content)
    return output.getvalue()


def _decode_entry_path(entry: zipfile.ZipInfo) -> str:
    """macOS writes names in UTF-8 and Windows in a DOS code page, and neither marks which it uses."""
    name = entry.filename
    with suppress(UnicodeError):
        name = name.encode("cp437").decode()
    return tidy_path(f"/{name}").lstrip("/")


def _read_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, name: str) -> bytes:
    """Reads one file. Other methods than Deflate are refused, as they could unpack past the stated size."""
    if entry.flag_bits & _ENCRYPTED:
        raise refusal(name, _("has a password; pack it again without one"))
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise refusal(name, _("is packed by an unusual method; pack it again with Deflate"))
    with archive.open(entry) as file:
        return file.read(entry.file_size + 1)
