"""A text file's bytes as UTF-8 with plain line ends, however it was saved."""

import codecs
import unicodedata
from contextvars import ContextVar
from pathlib import Path

from rmcore import limits
from rmcore.errors import InputError, Problem, quoted, warn

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


files_read: ContextVar[set[Path]] = ContextVar("files_read")
"""Where a command has set this, it gathers the inputs, so that no output replaces one."""


def read_bytes(path: Path) -> bytes:
    try:
        files_read.get(set()).add(path.resolve())
        if path.stat().st_size > limits.FILE_BYTES:
            raise InputError(Problem(f"is larger than {limits.FILE_BYTES >> 30} GiB", str(path)))
        return path.read_bytes()
    except OSError as error:
        raise InputError(Problem(f"cannot be read: {error.strerror}", str(path))) from None


def read_utf8(path: Path, encoding: str | None) -> bytes:
    data = read_bytes(path)
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(data)
    if encoding or not data.isascii():
        text = _decode(data, encoding, str(path)).lstrip("\ufeff")
        data = unicodedata.normalize("NFC", text).encode(errors="replace")
    if b"\0" in data:
        raise InputError(Problem("is not a text file; save it as CSV or xlsx", str(path)))
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.removesuffix(b"\x1a")


def _unmarked_utf16(data: bytes) -> str | None:
    """Mostly Latin text in UTF-16 has a zero in every other byte."""
    head = data[:400]
    for name, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return name
    return None


def _decode(data: bytes, encoding: str | None, file: str) -> str:
    attempts = [encoding] if encoding else ["utf-8", "cp1252"]
    line = None
    for attempt in attempts:
        try:
            text = data.decode(attempt)
        except UnicodeError as error:
            line = line or data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            continue
        if line and "\0" not in text:
            sample = text.split("\n", line)[line - 1].strip()
            message = (
                f"is not UTF-8, and was read as Windows-1252: {quoted(sample)}. "
                "If that looks wrong, give --encoding"
            )
            warn(Problem(message, file, row=line))
        return text
    message = f"is not valid {' or '.join(attempts)}; name its code page with --encoding"
    raise InputError(Problem(message, file, row=line))
