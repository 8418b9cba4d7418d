"""Reads a text file in whatever encoding an editor or spreadsheet chose."""

import codecs
import io
import re
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

from turret_guidance.errors import InputError, shown

MAX_LINE = 2**20
"""Characters."""
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LEGACY_NAME = "Windows-1252"
_LEGACY = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_COMMENT = re.compile(r"(^|\s)#.*")


class TextFile:
    """A file's bytes, decoded a line at a time and as often as needed, with plain newlines.

    Bytes that are not UTF-8 are read as Windows-1252.
    """

    def __init__(
        self, path: Path, max_bytes: int, warn: Callable[[str], None] | None = None
    ) -> None:
        """`warn` hears of every guess at the encoding.

        Without it, there is a `UnicodeWarning` if the guess could change more than a # comment.
        """
        self.path = path
        try:
            with path.open("rb") as file:
                self._data = file.read(max_bytes + 1)
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}") from None
        if len(self._data) > max_bytes:
            raise InputError(f"{path}: the file may be at most {max_bytes // 2**20} MiB")
        self._encoding, self._guess = _find_encoding(self._data)
        if any("\0" in piece for piece in self.pieces()):
            raise InputError(f"{path}: this is not a text file")
        if self._guess:
            self._tell_of_guess(warn)

    def pieces(self) -> Iterator[str]:
        """The lines with their newlines, and a very long one in several parts."""
        stream = io.TextIOWrapper(io.BytesIO(self._data), self._encoding, "surrogateescape")
        while piece := stream.readline(MAX_LINE):
            if self._guess == _LEGACY_NAME and not piece.isascii():
                piece = piece.translate(_LEGACY)
            yield piece.lstrip("\ufeff").rstrip("\x1a")

    def lines(self) -> Iterator[str]:
        """The lines with their newlines. One that is too long is refused."""
        for number, piece in enumerate(self.pieces(), 1):
            if len(piece) >= MAX_LINE:
                raise InputError(f"{self.path}, line {number}: has over {MAX_LINE:,} characters")
            yield piece

    def _tell_of_guess(self, warn: Callable[[str], None] | None) -> None:
        """Quote the first line that another encoding would have changed, for the user to judge."""
        examples = (
            f", line {number} is {shown(line.strip())}"
            for number, line in enumerate(self.pieces(), 1)
            if not line.isascii() and not _COMMENT.sub("", line).isascii()
        )
        example = next(examples, "")
        message = f"{self.path} is not UTF-8, so its encoding is a guess: read as {self._guess}"
        message += f"{example}; if that is wrong, save it as UTF-8"
        if warn is not None:
            warn(message)
        elif example:
            warnings.warn(message, UnicodeWarning, stacklevel=1)


def read_text(path: Path, max_bytes: int, warn: Callable[[str], None] | None = None) -> str:
    """The whole of a small `TextFile`."""
    return "".join(TextFile(path, max_bytes, warn).pieces())


def _find_encoding(data: bytes) -> tuple[str, str]:
    """The codec, and the encoding's name if it is a guess."""
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    encoding, guess = marked or "utf-8", ""
    if marked is None and b"\0" in data[:2]:
        encoding, guess = "utf-16-le" if data[0] else "utf-16-be", "UTF-16"
    stream = io.TextIOWrapper(io.BytesIO(data), encoding)
    try:
        while stream.read(io.DEFAULT_BUFFER_SIZE):
            pass
    except UnicodeDecodeError:
        return "utf-8", _LEGACY_NAME
    return encoding, guess
