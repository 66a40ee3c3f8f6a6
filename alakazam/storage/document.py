"""The JSON text of a file: its envelope, version and checksum, and its layout on the page."""

from __future__ import annotations

import hashlib
import json
from typing import NoReturn

from alakazam.core.errors import LimitExceeded
from alakazam.core.limits import limits
from alakazam.storage.errors import InvalidFile
from alakazam.storage.schema import Node, brief, expect_fields

FORMAT = "alakazam"
VERSION = 1
_REQUIRED = ("format", "version", "checksum", "index_sets", "coordinates", "tensors")
_WIDTH = 110
_BYTES_PER_TERM = 50
_inline = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


def largest_size() -> int:
    """The most bytes in a file, which grows with `limits.terms`."""
    return max(10_000_000, _BYTES_PER_TERM * limits.terms)


def check_size(size: int) -> None:
    if size > largest_size():
        raise LimitExceeded(
            f"it is longer than {largest_size():,} bytes, which is the limit; "
            "to raise it, set alakazam.limits.terms to a larger number"
        )


def write_document(content: dict[str, Node]) -> str:
    """The text of a file with this content."""
    envelope = {"format": FORMAT, "version": VERSION}
    text = _layout(envelope | {"checksum": _checksum(envelope | content)} | content, "") + "\n"
    data = text.encode(errors="backslashreplace")  # a lone surrogate becomes its JSON escape
    check_size(len(data))
    return data.decode()


def read_document(text: str) -> dict[str, Node]:
    """The content of a file that is whole, unedited and of a version that we know."""
    check_size(len(text))
    document = _parse(text)
    if type(document) is not dict or document.get("format") != FORMAT:
        raise InvalidFile(f'it was not written by Alakazam, as it lacks "format": "{FORMAT}"')
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise InvalidFile(f"its format version must be an integer from 1 up, not {brief(version)}")
    if version > VERSION:
        raise InvalidFile(
            f"it is too new: its format version is {brief(version)}, and this Alakazam reads up to {VERSION}. "
            "Upgrade alakazam-cas"
        )
    checksum = document.get("checksum", "")
    if checksum is not None and checksum != _checksum({k: v for k, v in document.items() if k != "checksum"}):
        raise InvalidFile(
            "it was edited or damaged after it was saved: its checksum does not match. "
            'If you edited it on purpose, set "checksum" to null'
        )
    return expect_fields(document, "it", _REQUIRED, ["header", "value"])


def _checksum(content: Node) -> str:
    """Of the content, so that spacing, escapes and the order of keys do not matter."""
    text = json.dumps(content, sort_keys=True, separators=(",", ":"), check_circular=False)
    return "sha256:" + hashlib.sha256(text.encode()).hexdigest()


def _parse(text: str) -> Node:
    if not text or text.isspace():
        raise InvalidFile("it is empty")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats, parse_constant=_refuse_constant)
    except json.JSONDecodeError as error:
        on_last_line = "\n" not in text[error.pos :].rstrip()
        if on_last_line and text.lstrip().startswith("{") and text.count("{") > text.count("}"):
            raise InvalidFile(f"it is truncated: it stops on line {error.lineno}, before its JSON ends") from None
        raise InvalidFile(f"it is not valid JSON: {error.msg} (line {error.lineno}, column {error.colno})") from None


def _without_repeats(pairs: list[tuple[str, Node]]) -> dict[str, Node]:
    fields: dict[str, Node] = {}
    for key, value in pairs:
        if key in fields:
            raise InvalidFile(f"it has the key {brief(key)} twice in one object")
        fields[key] = value
    return fields


def _refuse_constant(name: str) -> NoReturn:
    raise InvalidFile(f"it holds {name}, which is not a finite number")


def _layout(node: Node, indent: str) -> str:
    """JSON with one term or one entry a line, so that it reads well and a diff is short."""
    inner = indent + " " if len(indent) < 40 else indent
    if type(node) is dict:
        if len(node) == 1:
            [(key, value)] = node.items()
            return f"{{{_inline(key)}: {_layout(value, indent)}}}"
        opening, closing = "{}"
        parts = [f"{_inline(key)}: {_layout(value, inner)}" for key, value in node.items()]
    elif type(node) is list and any(type(item) in (list, dict) for item in node):
        opening, closing = "[]"
        parts = [_layout(item, inner) for item in node]
    else:
        return _inline(node)
    if sum(map(len, parts)) + 2 * len(parts) + len(indent) <= _WIDTH and not any("\n" in part for part in parts):
        return opening + ", ".join(parts) + closing
    return f"{opening}\n{inner}" + f",\n{inner}".join(parts) + f"\n{indent}{closing}"
