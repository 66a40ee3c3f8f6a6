"""What can go wrong with a file."""

from __future__ import annotations

from alakazam.core.errors import AlakazamError


class InvalidFile(AlakazamError, ValueError):
    """Saved data is truncated, edited, too new or malformed, or needs a class that is not defined.

    >>> try:
    ...     from_json("[]")
    ... except InvalidFile as error:
    ...     print(error)
    cannot load this text: it was not written by Alakazam, as it lacks "format": "alakazam"
    """


class InaccessibleFile(AlakazamError, OSError):
    """The operating system refused to read or write a file."""


class MissingFile(InaccessibleFile, FileNotFoundError):
    """A file, or the folder to put it in, does not exist."""
