"""Decoding of text files, in the encodings that editors and spreadsheets use."""

from __future__ import annotations

import codecs

from ..model.errors import InputError

MAX_BYTES = 2 * 1024 * 1024
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def check_size(data: bytes) -> None:
    if len(data) > MAX_BYTES:
        raise InputError("the file is larger than 2 MB")


def decode(data: bytes) -> str:
    """Detect a file's encoding and decode it. Binary and empty files raise an InputError."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("the file is a workbook or an archive; save the sheet as CSV")
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data.count(0) > len(data) / 4:  # UTF-16 without a byte order mark
        encoding = "utf-16-be" if data[0::2].count(0) > data[1::2].count(0) else "utf-16-le"
    # Bits and keys are ASCII, so a legacy code page can garble only titles and labels.
    text = data.decode(encoding, errors="replace").replace("\ufeff", "").rstrip("\x1a")
    if "\0" in text:
        raise InputError("the file is not a text file")
    if not text.strip():
        raise InputError("the file is empty")
    return text
