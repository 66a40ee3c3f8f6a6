"""Tab completion in `%%tensor` cells: statement words, declared names, and functions after `|>`."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from IPython.core.completer import CompletionContext, SimpleCompletion, context_matcher
from IPython.core.getipython import get_ipython

import alakazam
from alakazam.core.expressions import Tensorial
from alakazam.notation.commands import KNOWN_COMMANDS
from alakazam.notation.scope import Scope
from alakazam.printing.letters import name_latex
from kernel_ext.statements import KEYWORDS
from kernel_ext.values import METHODS, REWRITERS

_IN_CELL = re.compile(r"\s*%%tensor\b.*\n")
_IN_LINE = re.compile(r"\s*(?:\w+\s*=\s*)?%tensor\s")
_AFTER_PIPE = re.compile(r"\|>\s*([\w.]*)\Z")
_AFTER_IN = re.compile(r"\s*(?:indices|coordinate)\s.*\sin\s+(\w*)\Z")
_FRAGMENT = re.compile(r"(?:\\[A-Za-z]*|(?<![^\W\d_])[^\W\d_]\w*|)\Z")
_DECLARED_IN_CELL = re.compile(r"^\s*([^\W\d]\w*)\s*=|^\s*[a-z]{5,} ((?:(?! in | with ).)*)", re.MULTILINE)
_NAME = re.compile(r"\\[A-Za-z]+|[^\W\d_][^\W_]*")


def completions(line: str, cell: str, variables: Mapping[str, Any]) -> tuple[str, list[tuple[str, str]]]:
    """The fragment at the end of `line`, and each completion of it with its kind."""
    line = line[-500:]
    if piped := _AFTER_PIPE.search(line):
        fragment, options = piped[1], [(name, "function") for name in _functions(piped[1], variables)]
    elif member := _AFTER_IN.match(line):
        fragment, options = member[1], [(index_set.name, "instance") for index_set in Scope().sets]
    else:
        fragment = _FRAGMENT.search(line)[0]  # type: ignore[index]
        options = [(name, "instance") for name in _names(cell, variables)]
        options += [(word, "keyword") for word in KEYWORDS] if line.strip() == fragment else []
        options += [("\\" + command, "text") for command in sorted(KNOWN_COMMANDS)] if fragment[:1] == "\\" else []
    kinds: dict[str, str] = {}
    for name, kind in options:
        if name.startswith(fragment):
            kinds.setdefault(name, kind)
    return fragment, list(kinds.items())


def _functions(fragment: str, variables: Mapping[str, Any]) -> list[str]:
    owner, dot, _ = fragment.rpartition(".")
    if dot:
        value = variables.get(owner)
        return [f"{owner}.{name}" for name in dir(value) if name[0] != "_" and callable(getattr(value, name, None))]
    public = {name: getattr(alakazam, name) for name in alakazam.__all__}
    own = {n: v for n, v in variables.items() if n[0] != "_" and getattr(v, "__module__", None) == "__main__"}
    functions = [
        name for name, value in (public | own).items() if callable(value) and not isinstance(value, (type, Tensorial))
    ]
    return sorted({*functions, *METHODS, *REWRITERS})


def _names(cell: str, variables: Mapping[str, Any]) -> list[str]:
    """What is declared, by the notebook or by lines of this cell that have not yet run."""
    scope = Scope(variables)
    known = [*scope.names(), *scope.indices]
    spelled = [name_latex(name) for name in known if len(name) == 1 and not name.isascii()]
    rules = [name for name, value in variables.items() if isinstance(value, alakazam.Rule) and name[0] != "_"]
    labelled = [name for name, value in variables.items() if isinstance(value, Tensorial) and name[0] != "_"]
    typed = [
        n for named, listed in _DECLARED_IN_CELL.findall(cell) for n in ([named] if named else _NAME.findall(listed))
    ]
    return sorted({*(name for name in known if name[0] != "√"), *spelled, *rules, *labelled, *typed})


@context_matcher(priority=100, identifier="alakazam.tensor")  # type: ignore[untyped-decorator, unused-ignore]
def complete_in_cell(context: CompletionContext) -> Any:
    """IPython's matcher. Inside `%%tensor` it hides Python's own completions."""
    line = context.text_until_cursor
    one_line = _IN_LINE.match(line)
    if not one_line and not (_IN_CELL.match(context.full_text) and not line.lstrip().startswith("%%")):
        return {"completions": []}
    variables = get_ipython().user_ns  # type: ignore[no-untyped-call, union-attr, unused-ignore]
    fragment, found = completions(line[one_line.end() :] if one_line else line, context.full_text, variables)
    if fragment[:1] == "\\" and found[:1] and any(name == fragment for name, _ in found):
        return {"completions": []}  # a finished \mu is left to IPython, which turns it into μ
    return {
        "completions": [SimpleCompletion(name, type=kind) for name, kind in found],
        "matched_fragment": fragment,
        "suppress": True,
        "ordered": True,
    }
