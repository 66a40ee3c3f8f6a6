"""The Python variables that a cell makes, and how they are spelled."""

from __future__ import annotations

import keyword
import re
import unicodedata
from collections.abc import Iterator, MutableMapping
from contextlib import contextmanager
from typing import Any

import sympy
from sympy.core.function import UndefinedFunction

from alakazam.core.expressions import Tensorial
from alakazam.core.indices import Index
from alakazam.core.names import PRIME, split_number
from alakazam.core.workspace import current_workspace
from alakazam.notation.letters import ACCENT_MARKS, VARIANTS
from alakazam.notation.scope import Labels

_ACCENT_WORDS = {mark: word for word, mark in reversed(ACCENT_MARKS.items())}
_SIGN_WORDS = {"∂": "partial", "∇": "nabla", "□": "Box", PRIME: "prime", "+": "plus", "-": "minus"}
_ALPHABET_WORDS = {"SCRIPT": "cal", "DOUBLE-STRUCK": "bb", "FRAKTUR": "frak", "BLACK-LETTER": "frak", "BOLD": "bf"}
_ABSENT = object()


def variable_names(name: str, labels: Labels = ()) -> list[str]:
    r"""The variables for a name in a cell: `\bar\psi` is ψbar and ψ̄, `k_1` is k_1, `\mathcal{L}` is L and calL."""
    stem, number = split_number(name)
    suffix = "".join("_" + text for text in [*([] if number is None else [str(number)]), *(l.text for l in labels)])
    worded = "".join(_ACCENT_WORDS.get(character, character) for character in unicodedata.normalize("NFD", stem))
    spellings = [_identifier(spelling + suffix) for spelling in (worded, stem, _unfolded(worded))]
    return [s for s in dict.fromkeys(spellings) if s.isidentifier() and not keyword.iskeyword(s)]


def _identifier(text: str) -> str:
    text = "".join(_SIGN_WORDS.get(character, character) for character in text)
    return re.sub(r"[^\w\u0300-\u036f\u20d7]+", "_", unicodedata.normalize("NFKC", text)).replace("__", "_").rstrip("_")


def _unfolded(name: str) -> str:
    """A spelling of its own for a letter that Python takes for another."""
    variants = {letter: word for word, letter in VARIANTS.items()}
    words = unicodedata.name(name[0], "").split()
    alphabet = next((prefix for word, prefix in _ALPHABET_WORDS.items() if word in words), "")
    return variants.get(name[0], alphabet + name[0]) + name[1:]


class Variables:
    """A notebook's namespace, which a failed cell leaves as it was."""

    def __init__(self, namespace: MutableMapping[str, Any]) -> None:
        self.namespace = namespace
        self._before: dict[str, Any] = {}

    @contextmanager
    def transaction(self) -> Iterator[None]:
        try:
            yield
        except BaseException:
            for variable, value in self._before.items():
                if value is _ABSENT:
                    self.namespace.pop(variable, None)
                else:
                    self.namespace[variable] = value
            raise

    def bind(self, name: str, labels: Labels, value: Any) -> None:
        """Make the variables for a name. A tensor or symbol beats an index, and L beats ℒ; otherwise the later wins."""
        workspace = current_workspace()
        is_folded = unicodedata.normalize("NFKC", name[0]) != name[0]
        for place, variable in enumerate(variables := variable_names(name, labels)):
            old = self.namespace.get(variable, _ABSENT)
            if isinstance(value, Index) and isinstance(old, (Tensorial, sympy.Symbol, UndefinedFunction)):
                continue
            owner = (
                workspace.table("variables").get(variable, (getattr(old, "name", name),))[0]
                if old is not _ABSENT
                else name
            )
            if (
                is_folded
                and place < len(variables) - 1
                and owner != name
                and unicodedata.is_normalized("NFKC", str(owner))
            ):
                continue
            self._before.setdefault(variable, old)
            self.namespace[variable] = value
            if isinstance(value, (Tensorial, sympy.Expr, UndefinedFunction)):
                workspace.record("variables", variable, (name, labels))
            else:
                workspace.forget("variables", variable)
