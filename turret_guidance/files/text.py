"""Reads a text file in whatever encoding an editor or spreadsheet chose."""

import codecs
import re
import warnings
from collections.abc import Callable
from pathlib import Path

from turret_guidance.errors import InputError, shown

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LEGACY = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_COMMENT = re.compile(r"(^|\s)#.*")


def read_text(path: Path, max_bytes: int, warn: Callable[[str], None] | None = None) -> str:
    """The text, with plain newlines. Bytes that are not UTF-8 are read as Windows-1252.

    `warn` hears of every guess at the encoding. Without it, there is a `UnicodeWarning` if the
    guess could have changed more than a # comment.
    """
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if len(data) > max_bytes:
        raise InputError(f"{path}: the file may be at most {max_bytes // 2**20} MiB")
    text, guess = _decode(data)
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file")
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if guess:
        example = _first_in_doubt(text)
        message = f"{path} is not UTF-8, so its encoding is a guess: read as {guess}{example}"
        message += "; if that is wrong, save it as UTF-8"
        if warn is not None:
            warn(message)
        elif example:
            warnings.warn(message, UnicodeWarning, stacklevel=1)
    return text


def _decode(data: bytes) -> tuple[str, str]:
    """The text, and the encoding's name if that was a guess."""
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    try:
        if marked is None and b"\0" in data[:2]:
            return data.decode("utf-16-le" if data[0] else "utf-16-be"), "UTF-16"
        return data.decode(marked or "utf-8"), ""
    except UnicodeDecodeError:
        return data.decode("utf-8", errors="surrogateescape").translate(_LEGACY), "Windows-1252"


def _first_in_doubt(text: str) -> str:
    """The first line that another encoding would have changed, for the user to judge."""
    for number, line in enumerate(text.split("\n"), 1):
        if not _COMMENT.sub("", line).isascii():
            return f", line {number} is {shown(line.strip())}"
    return ""
