"""Reading a file within a size limit, and replacing one atomically."""

from __future__ import annotations

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from alakazam.core.errors import InvalidArgument
from alakazam.storage.document import check_size
from alakazam.storage.errors import InaccessibleFile, MissingFile

_CHUNK = 1 << 20


def read_path(path: object) -> Path:
    """The file that a user means: a name with no suffix gains `.json`, unless it is a file as it stands."""
    name = os.fspath(path) if isinstance(path, (str, os.PathLike)) else None
    if not isinstance(name, str):
        raise InvalidArgument(f"the first argument is the file's path, not a {type(path).__name__}")
    if not name or "\0" in name:
        raise InvalidArgument(f"{name!r} is not a path")
    name = os.path.expanduser(name)
    if name.endswith(("/", os.sep)) or (os.path.isdir(name) and Path(name).name in ("", "..")):
        raise InvalidArgument(f"{name} is a folder; give the name of a file")
    is_complete = Path(name).suffix or (os.path.exists(name) and not os.path.isdir(name))
    return Path(name if is_complete else name + ".json")


@contextmanager
def _accessing(verb: str, path: Path) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise MissingFile(f"cannot {verb} {path}: there is no such {'file' if verb == 'load' else 'folder'}") from None
    except (OSError, UnicodeError) as error:
        raise InaccessibleFile(f"cannot {verb} {path}: {getattr(error, 'strerror', None) or error}") from None


def read_bytes(path: Path) -> bytes:
    with _accessing("load", path), open(path, "rb") as file:
        check_size(os.fstat(file.fileno()).st_size)
        data = bytearray()
        while chunk := file.read(_CHUNK):  # a pipe does not know its size
            data += chunk
            check_size(len(data))
    return bytes(data)


def write_atomically(path: Path, data: bytes) -> None:
    """Leave either the old file or the whole new one, whatever happens on the way."""
    with _accessing("save", path):
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            raise OSError("it is not an ordinary file")
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError("it is read-only")
        draft = target.with_name(f".alakazam-{secrets.token_hex(8)}.tmp")
        try:
            with open(draft, "xb") as file:
                if target.exists():
                    shutil.copymode(target, draft)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, target)
        finally:
            with suppress(OSError):
                draft.unlink()
