"""Turning the bytes of a user's file into text, however their editor saved it."""

from __future__ import annotations

import codecs

from alakazam.core.errors import ParseError

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32-LE"),
    (codecs.BOM_UTF32_BE, "UTF-32-BE"),
    (codecs.BOM_UTF8, "UTF-8"),
    (codecs.BOM_UTF16_LE, "UTF-16-LE"),
    (codecs.BOM_UTF16_BE, "UTF-16-BE"),
)
_SAMPLE_BYTES = 4096
_REMEDY = "Save it as UTF-8 text."


def decode_text(data: bytes, source: str) -> str:
    r"""The text of UTF-8, UTF-16 or UTF-32 `data`, without a byte-order mark and with `\n` ending its lines.

    A legacy code page cannot be told from another, so it is refused. `source` names the file in errors.

    >>> decode_text("A_μ\r\n".encode("utf-16"), "field.txt")
    'A_μ\n'
    """
    encoding, body = _encoding_of(data)
    try:
        text = body.decode(encoding)
    except UnicodeDecodeError as error:
        line = _with_newlines(body[: error.start].decode(encoding)).count("\n") + 1
        if error.reason in ("unexpected end of data", "truncated data"):
            cause = f"{source} stops in the middle of a character on line {line}: it is truncated, or not {encoding}."
        else:
            cause = f"{source} is not {encoding} text: line {line} has the byte 0x{body[error.start]:02X}."
        raise ParseError(cause, remedy=_REMEDY) from None
    if "\0" in text:
        raise ParseError(f"{source} is not a text file: it holds null bytes.", remedy=_REMEDY)
    return _with_newlines(text).lstrip("\ufeff")


def _encoding_of(data: bytes) -> tuple[str, bytes]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding, data[len(mark) :]
    # UTF-16 with no mark: the high byte of every ASCII character is zero, and UTF-8 text has no zeros.
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > max(len(sample) // 8, 4 * min(even, odd)):
        return ("UTF-16-BE" if even > odd else "UTF-16-LE"), data
    return "UTF-8", data


def _with_newlines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")
