"""Saving and loading: versioned, readable JSON that is safe to open."""

from alakazam.storage.classes import SaveableBase
from alakazam.storage.errors import InvalidFile
from alakazam.storage.header import add_global_property
from alakazam.storage.saving import from_json, load, load_header, save, save_header, to_json

__all__ = [
    "InvalidFile",
    "SaveableBase",
    "add_global_property",
    "from_json",
    "load",
    "load_header",
    "save",
    "save_header",
    "to_json",
]
