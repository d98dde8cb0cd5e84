"""The one way in for users' files: whatever compression, encoding and line ends they were saved with."""

import codecs
import os
import re
import sys
import warnings
from pathlib import Path

from birdsim.errors import InputError, InputWarning
from birdsim.files.unpacking import unpacked

StrPath = str | os.PathLike[str]

MAX_BYTES = 64 * 2**20  # after decompression

_SAMPLE = 256  # bytes
_EMPTY = b"", codecs.BOM_UTF8, codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE
_LATIN = re.compile("[\x01-\xff]")
_DOS_END_OF_FILE = "\x1a"


def display_name(path: StrPath) -> str:
    """How messages call this input."""
    return "<stdin>" if os.fspath(path) == "-" else os.fspath(path)


def read_text(path: StrPath) -> str:
    """The text of a file, or of standard input for `-`, with `\\n` line ends. Raises `InputError`.

    Text that is not Unicode is read as Windows-1252, with an `InputWarning`.
    """
    return text_in(read_bytes(path), display_name(path))


def read_bytes(path: StrPath) -> bytes:
    """The content of a file, or of standard input for `-`, as it is. Raises `InputError`."""
    name = display_name(path)
    if not name:
        raise InputError("the name of the file is empty")
    try:
        if os.fspath(path) == "-":
            if sys.stdin is None:
                raise InputError("it is closed")
            data = sys.stdin.buffer.read(MAX_BYTES + 1)
        else:
            with Path(path).open("rb") as file:
                data = file.read(MAX_BYTES + 1)
    except IsADirectoryError:
        raise InputError(f"{name}: this is a folder; name a file in it") from None
    except OSError as error:
        raise InputError(f"{name}: cannot read it: {error.strerror}") from None
    except ValueError as error:  # a name that no file can have
        raise InputError(f"{name}: cannot read it: {error}") from None
    return _bounded(data, name)


def text_in(data: bytes, name: str) -> str:
    """As `read_text`, for the content of a file called `name`."""
    try:
        data = unpacked(data, MAX_BYTES + 1)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    text = _decode(_bounded(data, name), name)
    del data  # each step below may copy the text
    text = text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)
    text = text.replace("\r\n", "\n")
    return text.replace("\r", "\n")


def _bounded(data: bytes, name: str) -> bytes:
    if len(data) > MAX_BYTES:
        raise InputError(f"{name}: holds more than {MAX_BYTES // 2**20} MiB, the limit for an input")
    return data


def _decode(data: bytes, name: str) -> str:
    from bs4 import UnicodeDammit  # slow to import, and most importers of this module read nothing

    if b"\0" not in data:  # then a mark of UTF-16 stands over narrow text, or over none
        data = data.removeprefix(codecs.BOM_UTF16_LE).removeprefix(codecs.BOM_UTF16_BE)
    if data in _EMPTY:  # the library logs a complaint about these
        return ""
    # Latin-1 takes any bytes, so the library never comes to its own guesses, which read `¬x` as `Â¬x`.
    read = UnicodeDammit(data, user_encodings=[_unicode_form(data[:_SAMPLE]), "windows-1252", "latin-1"])
    text, encoding = read.unicode_markup or "", read.original_encoding or "utf-8"
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"{name}, line {line}: this is binary data, or truncated text; "
            "unpack an archive, and save a document as plain text"
        )
    if not encoding.startswith("utf"):
        message = f"{name}: this is not Unicode, so it is read as {encoding.title()}; save it as UTF-8"
        warnings.warn(message, InputWarning, stacklevel=4)
    return text


def _unicode_form(head: bytes) -> str:
    """For text without a byte-order mark: UTF-8, unless half of it is Latin-1 in a wider form.

    `json.detect_encoding` looks at the first character alone, and so misreads a formula that opens with ∀.
    """
    texts = {form: head.decode(form, "replace") for form in ("utf-32le", "utf-32be", "utf-16le", "utf-16be")}
    return next((form for form, text in texts.items() if 2 * len(_LATIN.findall(text)) >= len(text)), "utf-8")
