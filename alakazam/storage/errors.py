"""What can go wrong with a file."""

from __future__ import annotations

from alakazam.core.errors import AlakazamError, DeclarationConflict


class InvalidFile(AlakazamError, ValueError):
    """Saved data is truncated, edited, too new or malformed, or needs a class that is not defined.

    >>> try:
    ...     from_json("[]")
    ... except InvalidFile as error:
    ...     print(error)
    cannot load this text: it was not written by Alakazam, as it lacks "format": "alakazam"
    """


def conflict(what: str) -> DeclarationConflict:
    return DeclarationConflict(
        f"it conflicts with this workspace, which declares {what} differently. "
        "Load it inside `with Workspace():`, after clear_global(), or with header=False"
    )


class InaccessibleFile(AlakazamError, OSError):
    """The operating system refused to read or write a file."""


class MissingFile(InaccessibleFile, FileNotFoundError):
    """A file, or the folder to put it in, does not exist."""
