"""Text files, in the encodings and line endings that people save them in."""

import re
import stat
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from spanrisk.core.errors import InputError

MAX_TEXT_BYTES = 200_000_000
_EAST_ASIAN = ("cp932", "gb18030", "big5hkscs", "cp949")
WINDOWS_ENCODINGS = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "iso8859-9", *_EAST_ASIAN)
"""Western, Central European, Cyrillic, Greek and Turkish. Without ISO 8859-9 beside its superset
cp1254, chardet takes many short Turkish names for Icelandic."""
DOS_ENCODINGS = ("cp850", "cp852", "cp857", "cp866", *_EAST_ASIAN)
"""Western, Central European, Turkish and Cyrillic, as Windows writes the names inside a zip."""
_UNICODE = (
    *("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"),
    *("utf-32", "utf-32-le", "utf-32-be"),
)
_CONTEXT_BYTES = 6
_NOT_ASCII = re.compile(rb"[^\t-~](?:[\t-~]{0,14}+[^\t-~])*+")
_UNIT_SIGN = re.compile(rb"(?:[\xb0-\xb2\xb5](?<![^\t-~].)|\xb3(?<=[ -~][mt].))(?![^\t-~])")
_MOST_PASSAGES = 5_000
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")


class NotTextError(InputError):
    """A file is binary, or damaged."""


def read_bytes(path: Path | str, max_bytes: int = MAX_TEXT_BYTES) -> bytes:
    """The content of a user's file, or an InputError that says why it cannot be had."""
    try:
        status = Path(path).stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError.in_file(path, "is a folder, not a file")
        if status.st_size <= max_bytes:
            with Path(path).open("rb") as stream:
                content = stream.read(max_bytes + 1)  # a pipe does not tell its size
            if len(content) <= max_bytes:
                return content
    except (FileNotFoundError, NotADirectoryError):
        raise InputError.in_file(path, "no such file") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError.in_file(path, f"cannot be read: {reason}") from None
    raise InputError.in_file(path, f"is larger than the limit of {max_bytes / 1e6:g} MB")


def read_text(path: Path | str, max_bytes: int = MAX_TEXT_BYTES) -> str:
    return decode_text(read_bytes(path, max_bytes), path)


def decode_text(content: bytes, file: Path | str) -> str:
    """Decode a text file, and turn every line ending into a line feed."""
    # DOS ends a file with Ctrl-Z, and files that were joined keep their byte order marks.
    text = decode(content, file)[0].replace("\ufeff", "")
    if (end := text.find("\x1a")) >= 0 and not text[end:].strip("\x1a \t\r\n"):
        text = text[:end]
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        cause = f"is not a text file, or is damaged: it holds the byte {ord(control[0]):#04x}"
        raise NotTextError.in_file(file, cause, line)
    return text


def decode(
    content: bytes, file: Path | str, encodings: Sequence[str] = WINDOWS_ENCODINGS
) -> tuple[str, str]:
    """Return the text and its encoding, which chardet chooses among Unicode and `encodings`."""
    import chardet

    encoding = chardet.detect(
        _excerpt(content),
        include_encodings=(*_UNICODE, *encodings),
        empty_input_encoding=encodings[0],
        no_match_encoding=None,
        prefer_superset=True,
        compat_names=False,
    )["encoding"]
    with suppress(UnicodeDecodeError):
        if encoding:
            return content.decode(encoding), encoding
    cause = "is not a text file, or is damaged or in an unknown encoding; save it as UTF-8"
    raise NotTextError.in_file(file, cause)


def _excerpt(content: bytes) -> bytes:
    """Return the passages that are not ASCII, which alone can tell one encoding from another.

    chardet scores only the first 16 kB that it is given, and in a table the numbers and English
    headers would outweigh the few names. A lone °, ±, ², ³ or µ is left out: it belongs to a unit,
    but chardet would score it as a Polish or Ukrainian letter.
    """
    if content.isascii() and b"\0" not in content:  # the same result, without the slow search
        return b""
    passages: list[bytes] = []
    for found in _NOT_ASCII.finditer(content):
        start, stop = max(found.start() - _CONTEXT_BYTES, 0), found.end() + _CONTEXT_BYTES
        if _NOT_ASCII.search(passage := _UNIT_SIGN.sub(b"", content[start:stop])):
            # The space keeps a later passage from being taken for a binary file's signature.
            passages.append(b" " + passage if start else passage)
        if len(passages) == _MOST_PASSAGES:
            break
    return b"".join(passages)
