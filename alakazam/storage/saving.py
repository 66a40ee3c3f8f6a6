"""Saving and loading, to files and to text."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from alakazam.core.errors import AlakazamError, DeclarationConflict, InvalidArgument, LimitExceeded, ParseError
from alakazam.core.workspace import Workspace, current_workspace
from alakazam.storage.decoding import decode_text
from alakazam.storage.disk import read_bytes, read_path, write_atomically
from alakazam.storage.document import check_size, read_document, write_document
from alakazam.storage.errors import InaccessibleFile, InvalidFile
from alakazam.storage.header import check_tables, merge_tables
from alakazam.storage.reading import Reader
from alakazam.storage.schema import Node, expect, room_to_nest
from alakazam.storage.writing import Writer

_NO_VALUE = object()


def save(path: str | os.PathLike[str], obj: Any, header: bool = True) -> None:
    """Write an expression, or a list or dict of them, to a JSON file. The file is replaced whole or not at all.

    With `header`, the workspace's declarations and rules go along. A name with no suffix gains `.json`.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save(f"{folder}/current", {"J": 2 * Tensor("A", μ)})
    ...     load(f"{folder}/current.json")
    {'J': 2 A^{μ}}
    """
    target = read_path(path)
    write_atomically(target, _write(obj, header).encode())


def load(path: str | os.PathLike[str], header: bool = True) -> Any:
    """What `save` wrote. Loading imports nothing, runs nothing that the file names, and changes nothing if it fails.

    The file's declarations and rules are added to the workspace, unless `header=False`.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save(f"{folder}/A.json", Tensor("A", μ))
    ...     load(f"{folder}/A.json")
    A^{μ}
    """
    source = read_path(path)
    with _loading(str(source)):
        return _read_value(read_document(decode_text(read_bytes(source), "it")), header)


def to_json(obj: Any, header: bool = True) -> str:
    """The text that `save` would write.

    >>> '"A ^μ"' in to_json(Tensor("A", μ))
    True
    """
    return _write(obj, header)


def from_json(text: str | bytes, header: bool = True) -> Any:
    """As `load`, from the text of a file.

    >>> from_json(to_json([Tensor("A", μ) / 2]))
    [1/2 A^{μ}]
    """
    if not isinstance(text, (str, bytes, bytearray)):
        raise InvalidArgument(f"from_json takes JSON text, not a {type(text).__name__}; for a file, use load")
    with _loading("this text"):
        check_size(len(text))
        text = text.lstrip("\ufeff") if isinstance(text, str) else decode_text(bytes(text), "it")
        return _read_value(read_document(text), header)


def save_header(path: str | os.PathLike[str]) -> None:
    """Write the workspace's declarations, rules and global properties, with no expression.

    >>> import os, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_header(f"{folder}/conventions")
    ...     os.listdir(folder)
    ['conventions.json']
    """
    target = read_path(path)
    write_atomically(target, _write(_NO_VALUE, header=True).encode())


def load_header(path: str | os.PathLike[str]) -> None:
    """Add the declarations, rules and global properties of a saved file to the workspace.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_header(f"{folder}/conventions")
    ...     clear_global()
    ...     load_header(f"{folder}/conventions")
    >>> get_index("μ") is μ
    True
    """
    source = read_path(path)
    with _loading(str(source)):
        content = read_document(decode_text(read_bytes(source), "it"))
        if "header" not in content:
            raise InvalidFile("it has no header, as it was saved with header=False")
        content.pop("value", None)
        _read(content, header=True)


def _write(obj: Any, header: bool) -> str:
    _check_flag(header)
    writer = Writer()
    with room_to_nest():
        content: dict[str, Node] = dict(writer.definitions)
        value = {} if obj is _NO_VALUE else {"value": writer.value(obj)}
        if header:
            tables = sorted(current_workspace().snapshot().items())
            content["header"] = {name: writer.pairs(entries) for name, entries in tables}
        content |= value
        # Reading it back now means that no result is ever lost to a file that will not load.
        with _explained("cannot save this, as it would not load again"), Workspace():
            _read(content, header=True)
        return write_document(content)


def _read_value(content: dict[str, Node], header: bool) -> Any:
    _check_flag(header)
    if "value" not in content:
        raise InvalidFile("it holds only a header; read that with load_header")
    return _read(content, header)


def _read(content: dict[str, Node], header: bool) -> Any:
    with current_workspace().transaction():
        reader = Reader(content)
        defined = reader.definitions()
        if header:
            saved = expect(content.get("header", {}), dict, "its header")
            tables = {name: reader.pairs(entries) for name, entries in saved.items()}
            check_tables(tables)
            merge_tables(tables, defined)
        return reader.value(content.get("value"))


def _check_flag(header: object) -> None:
    if not isinstance(header, int):
        raise InvalidArgument(f"header is True or False, not a {type(header).__name__}")


@contextmanager
def _loading(source: str) -> Iterator[None]:
    with _explained(f"cannot load {source}"), room_to_nest():
        yield


@contextmanager
def _explained(context: str) -> Iterator[None]:
    """Say which file is at fault, and let no error out but our own."""
    try:
        yield
    except (InaccessibleFile, RecursionError):
        raise
    except (LimitExceeded, DeclarationConflict) as error:
        raise type(error)(f"{context}: {error}") from None
    except ParseError as error:
        raise InvalidFile(f"{context}: {error.cause} {error.remedy or ''}".rstrip()) from None
    except AlakazamError as error:
        raise InvalidFile(f"{context}: {error}") from None
    except MemoryError:
        raise LimitExceeded(f"{context}: it needs more memory than there is") from None
    except Exception as error:  # SymPy, or a type's own code, met values that it was not written for
        raise InvalidFile(f"{context}: it is malformed ({type(error).__name__}: {str(error)[:200]})") from error
