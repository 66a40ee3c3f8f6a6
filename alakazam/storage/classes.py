"""Naming classes in a file, and finding them again among those that the process has already defined."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, TypeVar

from alakazam.core.display import Printable
from alakazam.storage.errors import InvalidFile
from alakazam.storage.schema import Node, brief, expect, expect_fields

_Self = TypeVar("_Self", bound="SaveableBase")
_Instance = TypeVar("_Instance")


class SaveableBase:
    """Subclass it to let objects of your own be saved. By default their attributes are.

    >>> class Scheme(SaveableBase):
    ...     def __init__(self, loops):
    ...         self.loops = loops
    >>> from_json(to_json(Scheme(2))).loops
    2
    """

    def to_dict(self) -> dict[str, Any]:
        """What to save, by name. The values are anything that `save` takes."""
        return dict(vars(self))

    @classmethod
    def reconstruct(cls: type[_Self], fields: dict[str, Any]) -> _Self:
        """The object that `to_dict` gave these fields. They come from a file, so an override should check them."""
        return with_attributes(cls, fields)


def with_attributes(cls: type[_Instance], fields: dict[str, Any]) -> _Instance:
    """An instance with these attributes, made without running any of the class's code."""
    instance = object.__new__(cls)
    for name in fields:
        if not name.isidentifier() or name.startswith("__") or callable(getattr(cls, name, None)):
            raise InvalidFile(f"{brief(name)} cannot be an attribute of a {cls.__name__}")
    vars(instance).update(fields)
    return instance


def is_builtin(cls: type) -> bool:
    """Whether Alakazam defines the class."""
    return str(cls.__module__).partition(".")[0] in ("alakazam", "kernel_ext")


def is_record(cls: type) -> bool:
    return issubclass(cls, tuple) and isinstance(getattr(cls, "_fields", None), tuple)


def write_class(cls: type) -> Node:
    """Our own classes by bare name, which survives their moving. A user's also by what it builds on."""
    if is_builtin(cls):
        return _builtin_name(cls)
    return {"name": cls.__name__, "bases": _bases(cls), "defined_in": _place(cls)}


class ClassFinder:
    """Looks classes up among the subclasses of a few roots. It imports nothing."""

    def __init__(self) -> None:
        self._by_name: dict[tuple[type, ...], dict[str, list[type]]] = {}

    def record(self, node: Node, fields: set[str]) -> Any:
        """A NamedTuple that has these fields."""
        named: list[Any] = [cls for cls in self._named(node, (tuple,)) if is_record(cls)]
        fitting = [cls for cls in named if {*cls._fields} - {*cls._field_defaults} <= fields <= {*cls._fields}]
        if named and not fitting:
            raise InvalidFile(f"a {named[0].__name__} has the fields {', '.join(named[0]._fields)}")
        return _choose(node, fitting)

    def subclass(self, node: Node, base: type = Printable) -> Any:
        """A subclass of `base`: a tensor type, an algebra or something else that can be saved."""
        cls = _choose(node, self._named(node, (Printable, SaveableBase)))
        if not issubclass(cls, base):
            raise InvalidFile(f"{cls.__name__} is not a kind of {base.__name__}")
        return cls

    def _named(self, node: Node, roots: tuple[type, ...]) -> list[type]:
        if roots not in self._by_name:
            self._by_name[roots] = {}
            for cls in dict.fromkeys(cls for root in roots for cls in _descendants(root)):
                self._by_name[roots].setdefault(cls.__name__.lstrip("_"), []).append(cls)
        if type(node) is str:
            return [cls for cls in self._by_name[roots].get(node, ()) if is_builtin(cls)]
        name = expect(expect_fields(node, "a class", ["name", "bases"], ["defined_in"])["name"], str, "a class's name")
        namesakes = self._by_name[roots].get(name.lstrip("_"), ())
        return [cls for cls in namesakes if cls.__name__ == name and not is_builtin(cls)]


def _choose(node: Node, candidates: list[type]) -> type:
    if type(node) is str:
        if not candidates:
            raise InvalidFile(f"this version of Alakazam has no type {brief(node)}; a newer one may have written it")
        return candidates[-1]
    bases = [expect(base, str, "a base class") for base in expect(node["bases"], list, "a class's bases")]
    wanted = f"class {node['name']}({', '.join(bases)})"
    if not candidates:
        raise InvalidFile(f"it needs your {wanted}. Loading imports nothing, so define or import that class first")
    fitting = [cls for cls in candidates if _bases(cls) == bases]
    if not fitting:
        raise InvalidFile(f"it needs your {wanted}, but here that class builds on {', '.join(_bases(candidates[-1]))}")
    fitting = [cls for cls in fitting if _place(cls) == node.get("defined_in")] or fitting
    if len(places := sorted({_place(cls) for cls in fitting})) > 1:
        raise InvalidFile(f"it needs your {wanted}, which could be any of {', '.join(places)}")
    return fitting[-1]  # a cell that ran twice: the later definition stands


def _descendants(root: type) -> Iterator[type]:
    children: list[type] = type.__subclasses__(root)
    for cls in children:
        yield cls
        yield from _descendants(cls)


def _builtin_name(cls: type) -> str:
    return cls.__name__.lstrip("_")


def _place(cls: type) -> str:
    return f"{cls.__module__}.{cls.__qualname__}"


def _bases(cls: type) -> list[str]:
    """The nearest public classes of ours that a user's class builds on. They say which laws it obeys."""
    if is_record(cls):
        return ["NamedTuple"]
    ours = [base for base in cls.__mro__ if is_builtin(base) and not base.__name__.startswith("_")]
    return [base.__name__ for base in ours if not any(other is not base and issubclass(other, base) for other in ours)]
