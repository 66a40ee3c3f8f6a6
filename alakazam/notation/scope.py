"""What names mean: the workspace's declarations and definitions, and a notebook's variables."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import sympy
from sympy.core.function import UndefinedFunction

from alakazam.core.coordinates import Coordinate
from alakazam.core.expressions import Tensorial, as_tensorial
from alakazam.core.heads import Label
from alakazam.core.indices import Index, IndexSet
from alakazam.core.matrices import BraBase, KetBase
from alakazam.core.names import ACCENTS, PRIME, split_number
from alakazam.core.tensors import Tensor, TensorBase
from alakazam.core.workspace import current_workspace
from alakazam.notation.letters import LETTERS, TWINS, VARIANTS, composed, read_name, symbol_spellings, written_as

Labels = tuple[Label, ...]
_ACCENT_SUFFIX = re.compile(rf"(.)({'|'.join(ACCENTS)})")
_VARIANT_LETTERS = frozenset(VARIANTS.values())
#: Each letter that has two shapes, as a command
_COMMANDS = {letter: re.compile(rf"\\{word}(?![A-Za-z])") for word, letter in LETTERS.items() if letter in TWINS}
#: Given a name and the span of the source that it starts, the value of that call and its end; None if it is no call.
#: The name `_` asks for the last value shown.
Caller = Callable[[str, int, int], "tuple[Tensorial, int] | None"]


class Entry(NamedTuple):
    """One meaning of a name."""

    labels: Labels
    #: The set and the declared level of each slot.
    slots: tuple[tuple[IndexSet, bool], ...]
    #: A tensor, an expression that the name stands for, a SymPy expression or function, or None if `build` is given.
    value: Any
    #: For an expression, the free index that each slot replaces; None for anything else.
    indices: tuple[Index, ...] | None = None
    #: Builds a built-in tensor from its indices.
    build: Callable[..., Tensorial] | None = None
    #: False for an expression whose slots have no evident order.
    is_ordered: bool = True

    @property
    def key(self) -> tuple[Any, ...]:
        sets = tuple([index_set.name for index_set, _ in self.slots])
        return frozenset(self.labels), sets + sign_key(self.indices or ())


def sign_key(indices: tuple[Index, ...]) -> tuple[str, ...]:
    """What tells a name defined as T_{++} from one defined as T_{--}."""
    return tuple(["_^"[index.is_upper] + index.name for index in indices if index.index_set.lightcone])


def slots_of(indices: tuple[Index, ...]) -> tuple[tuple[IndexSet, bool], ...]:
    return tuple([(index.index_set, index.is_upper) for index in indices])


def tensor_entry(tensor: TensorBase) -> tuple[str, Entry]:
    """The name that a formula writes for a tensor, and its entry."""
    name, number = written_as(tensor.name)
    return name, Entry(number + tensor.labels, slots_of(tensor.indices), tensor)


class Scope:
    """A reading of the current workspace, and of `variables` if given. It does not follow later changes."""

    def __init__(self, variables: Mapping[str, Any] | None = None, call: Caller | None = None) -> None:
        workspace = current_workspace()
        self.call = call
        self.indices: Mapping[str, Index] = workspace.table("indices")
        self.sets: list[IndexSet] = list(workspace.table("index_sets").values())
        self.coordinates: dict[str, Coordinate] = {
            composed(name).replace("'", PRIME): value for name, value in workspace.table("coordinates").items()
        }
        self.states: dict[tuple[str, str], list[Entry]] = {}
        self._entries: dict[str, dict[Any, Entry]] = {}
        seen = {name: value for name, value in (variables or {}).items() if _is_seen(name, value)}
        # Each of these overrides those before it.
        for index_set in self.sets:
            for symbol in getattr(index_set.dimension, "free_symbols", ()):
                self._add_by_own_name(symbol)
        owners = workspace.table("variables")
        for variable, (name, labels) in owners.items():  # a cell's a = 2, which Python has since made 3
            number = (variables or {}).get(variable)
            if type(number) in (int, Fraction) and (name, labels, ()) in workspace.table("definitions"):
                seen[variable] = as_tensorial(number)
        self._owners = {variable: owners[variable][0] for variable in seen if variable in owners}
        from_python = [value for variable, value in seen.items() if variable not in owners]
        for value in (*from_python, *workspace.table("symbols").values(), *workspace.table("tensors").values()):
            self._add_by_own_name(value)
        for key, (indices, value) in workspace.table("definitions").items():
            if key not in workspace.table("tensors") and (
                key[1:] != ((), ()) or key[0] not in workspace.table("symbols")
            ):
                self._add(key[0], Entry(key[1], slots_of(indices), value, indices))
        changed = {v: value for v, value in seen.items() if v not in owners or not self._holds(owners[v][0], value)}
        for variable, value in changed.items():
            self._add_variable(variable, value, owners.get(variable))

    def _holds(self, name: str, value: Any) -> bool:
        return any(entry.value is value for entry in self.entries(name))

    def _add(self, name: str, entry: Entry) -> None:
        self._entries.setdefault(name, {})[entry.key] = entry

    def _add_if_unknown(self, name: str, entry: Entry) -> None:
        if entry.value.depends or type(entry.value) is not Tensor:
            self._entries.setdefault(name, {}).setdefault(entry.key, entry)

    def _add_by_own_name(self, value: Any) -> None:
        if isinstance(value, (sympy.Symbol, UndefinedFunction)) and value.name:
            for name, labels in symbol_spellings(value.name):
                self._add(name, Entry(labels, (), value))
        elif isinstance(value, (BraBase, KetBase)):
            name, entry = tensor_entry(value)
            self.states.setdefault((str(value.kind), name), []).insert(0, entry)
        elif isinstance(value, TensorBase) and not value.operands:
            self._add(*tensor_entry(value))

    def _add_variable(self, variable: str, value: Any, owner: tuple[str, Labels] | None) -> None:
        """`owner` is the name in a cell that the variable was made for, which Python may spell otherwise."""
        stem, _, label = variable.partition("_")
        name, labels = owner or (_unsuffixed(stem), (Label(label),) if label else ())
        current = [entry for entry in self.entries(name) if entry.labels == labels]
        if not isinstance(value, Tensorial):
            return self._add(name, Entry(labels, (), value))
        if isinstance(value, TensorBase) and not value.operands and not isinstance(value, (BraBase, KetBase)):
            own_name, entry = tensor_entry(value)
            if own_name == name and (entry.labels == labels or not labels):
                return self._add(name, entry)
            if owner is not None:
                self._add_if_unknown(own_name, entry)
        free = value.free_indices
        defined = [entry.indices for entry in current if entry.indices and set(entry.indices) == set(free)]
        is_ordered = bool(defined) or value.is_tensor or list(free) == sorted(free, key=lambda i: i.sort_key)
        free = defined[0] if defined else free
        self._add(name, Entry(labels, slots_of(free), value, free, None, is_ordered))

    def entries(self, name: str) -> list[Entry]:
        """Every meaning of a name."""
        return list(self._entries[name].values()) if name in self._entries else []

    def names(self) -> list[str]:
        """The names of everything but indices."""
        return [*self._entries, *self.coordinates]

    def knows(self, name: str) -> bool:
        """Whether the name is that of anything but an index."""
        return name in self._entries or name in self.coordinates

    def is_scalar(self, name: str) -> bool:
        """Whether the bare name is a known scalar."""
        return (frozenset(), ()) in self._entries.get(name, ())

    def is_number(self, name: str) -> bool:
        """Whether the name is that of a coefficient, with any labels."""
        values = [entry.value for entry in self.entries(name) if not entry.slots]
        return any(isinstance(v, sympy.Expr) or (isinstance(v, Tensorial) and v.is_const) for v in values)

    def is_word(self, letters: str) -> bool:
        """Whether a run of letters holds too many unknown ones to be meant as a product."""
        return sum(not self.knows(letter) for letter in letters) > 2

    def owner_of(self, variable: str) -> str | None:
        """The other name that a cell made this variable for: ℒ for L."""
        owner = self._owners.get(variable, variable)
        return owner if owner != variable and len(variable) == 1 else None

    def is_function(self, name: str) -> bool:
        return any(isinstance(entry.value, UndefinedFunction) for entry in self.entries(name.rstrip(PRIME)))

    def has_label(self, name: str, text: str) -> bool:
        return any(label.text == text for entry in self.entries(name) for label in entry.labels)

    def typed(self, name: str, *, is_new: bool = False) -> str:
        r"""A Unicode name. As in Python, ϕ is φ and ϵ is ε, unless \varphi or \varepsilon has been declared."""
        twin = _twin(name)
        if twin is None or (self.knows(name) and not is_new):
            return name
        return twin if name[0] in _VARIANT_LETTERS or (self.knows(twin) and not is_new) else name

    def spelled(self, name: str, formula: str) -> str:
        r"""A name made by a command. \varphi stands for \phi if only that is declared and the two do not meet."""
        twin = _twin(name)
        if twin is None or self.knows(name) or not self.knows(twin):
            return name
        return name if _uses_command(formula, unicodedata.normalize("NFD", twin)[0]) else twin

    def index(self, name: str) -> Index | None:
        """The upper index of this name. μ₁ and μ′ belong to the set of μ."""
        index = self.indices.get(name)
        if index is not None or len(name) > 100:
            return index
        name = _unsuffixed(composed(name))
        index = self.indices.get(name) or self.indices.get(_twin(name) or "")
        if index is not None:
            return index
        stem = name[:-1] if name.endswith(PRIME) else split_number(name)[0]
        if stem == name or not stem:
            return None
        relative = self.index(stem) or next((i for n, i in self.indices.items() if split_number(n)[0] == stem), None)
        return relative and relative.index_set.named(name)

    def coordinate_names(self, text: str) -> tuple[str, ...]:
        """The coordinates that `text` lists, or nothing if it holds anything else."""
        names = []
        for part in text.split(","):
            part = part.replace(r"\,", "").strip()
            unprimed = part.rstrip("'" + PRIME)
            named = read_name(unprimed, 0)
            stem = named[0] if named and named[1] == len(unprimed) else _unsuffixed(composed(unprimed))
            name = stem + PRIME * (len(part) - len(unprimed))
            name = name if name in self.coordinates else _twin(name) or name
            if name not in self.coordinates:
                return ()
            names.append(name)
        return tuple(names)


def _twin(name: str) -> str | None:
    return TWINS[name[0]] + name[1:] if name[:1] in TWINS else None


@lru_cache(maxsize=8)
def _uses_command(formula: str, letter: str) -> bool:
    return bool(_COMMANDS[letter].search(formula))


def _unsuffixed(name: str) -> str:
    """ψ̄ for ψbar."""
    match = _ACCENT_SUFFIX.fullmatch(name)
    return composed(match[1] + ACCENTS[match[2]]) if match else name


def _is_seen(variable: object, value: object) -> bool:
    """Tensors, expressions, SymPy expressions and undefined functions, but not what `from sympy import *` brings."""
    if not isinstance(variable, str) or not variable or variable.startswith("_"):
        return False
    if isinstance(value, sympy.Expr):
        is_scalar = not value.is_Matrix and not isinstance(value, sympy.Lambda)
        return is_scalar and vars(sympy).get(variable) is not value and bool(value.is_commutative)
    return isinstance(value, (Tensorial, UndefinedFunction))


def workspace_scope() -> Scope:
    """The scope of the current workspace alone."""
    cache = current_workspace().cache
    if Scope not in cache:
        cache[Scope] = Scope()
    return cache[Scope]  # type: ignore[no-any-return]
