r"""What TeX does before it reads a formula: it drops comments and expands `\newcommand` and `\def` macros."""

from __future__ import annotations

import re
from typing import NamedTuple

from alakazam.core.errors import LimitExceeded
from alakazam.core.workspace import current_workspace
from alakazam.notation.letters import argument
from alakazam.notation.source import MAX_DEPTH, Source, check_length

_DEFINERS = "newcommand|renewcommand|providecommand|DeclareMathOperator|def|let"
_UNPRINTED = r"\\(?:label|tag\*?)\s*\{[^{}]*\}|\\(?:nonumber|notag)(?![A-Za-z])"
_SPECIAL = r'(?P<unprinted>[{comments}][^\n]*|{unprinted})|"[^"\n]*"|\\(?P<command>[A-Za-z]+)|\\.'
_NEEDS_WORK = re.compile(rf"[%#]|\\(?:{_DEFINERS}|label|tag|nonumber|notag)(?![A-Za-z])")
_COMMAND = re.compile(r"\\(?:(?P<command>[A-Za-z]+)|.)", re.DOTALL)
_DEFINED = re.compile(r"\*?\s*(?:\{\s*\\([A-Za-z]+)\s*\}|\\([A-Za-z]+))\s*=?")
_SIGNATURE = re.compile(r"\s*\[([0-9])\](?:\s*\[([^\]\n]*)\])?|((?:\s*#[1-9])*)")
_OPTIONAL = re.compile(r"\s*\[([^\]\n]*)\]")
_PARAMETER = re.compile(r"\\.|#([1-9])")
_ENDS_IN_COMMAND = re.compile(r"\\[A-Za-z]+\Z")
_MAX_EXPANSIONS = 100_000


class Macro(NamedTuple):
    """A macro's number of parameters, the default of an optional first one, and its body."""

    parameters: int
    default: str | None
    body: str


def prepare(original: str, *, is_cell: bool = False) -> Source:
    """The text ready to be read. In a cell `#` starts a comment too, and macros are kept for later cells."""
    source = Source(original)
    macros = {name: Macro(*macro) for name, macro in current_workspace().table("macros").items()}
    if macros or _NEEDS_WORK.search(original):
        _Expander(source, macros, is_cell).run()
    return source


class _Expander:
    def __init__(self, source: Source, macros: dict[str, Macro], is_cell: bool) -> None:
        self.source, self.macros, self.is_cell = source, macros, is_cell
        self.special = re.compile(_SPECIAL.format(comments="%#" if is_cell else "%", unprinted=_UNPRINTED))
        self.characters = 0
        self.expansions = 0

    def run(self) -> None:
        text, source = self.source.original, self.source
        pieces: list[str] = []
        anchors = list(source.anchors)
        copied = position = length = 0
        last = ""
        while match := self.special.search(text, position):
            start, position = match.span()
            command = match["command"]
            if match["unprinted"]:
                # A no-break space tells a line that held a comment from an empty one.
                replacement = "\xa0"
            elif command and re.fullmatch(_DEFINERS, command):
                replacement, position = "", self._define(command, start, position)
            elif command in self.macros:
                self.expansions = 0
                replacement, position = self._expand_one(command, text, position, start, 1)
            else:
                continue
            if replacement[:1].isalpha() and _ENDS_IN_COMMAND.search(text[max(start - 100, copied) : start] or last):
                replacement = " " + replacement
            pieces += [text[copied:start], replacement]
            last = replacement[-100:]
            length += start - copied
            anchors += [(length, start, False), (length + len(replacement), position, True)]
            length += len(replacement)
            copied = position
        source.text, source.anchors = "".join([*pieces, text[copied:]]), anchors
        check_length(len(source.text))

    def _define(self, definer: str, start: int, position: int) -> int:
        text = self.source.original
        named = _DEFINED.match(text, position)
        signature = named and _SIGNATURE.match(text, named.end())
        body = signature and argument(text, signature.end())
        if not named or not signature or not body:
            raise self.source.error(
                start, rf"this \{definer} is incomplete", r"write it as \newcommand{\name}[2]{… #1 … #2}"
            )
        name = named[1] or named[2]
        parameters = int(signature[1] or signature[3].count("#"))
        words = re.sub(r"(?<!\\)%[^\n]*", "", body[0]).replace("\n", " ")
        if any(int(number[1] or 0) > parameters for number in _PARAMETER.finditer(words)):
            raise self.source.error(
                body[1], rf"\{name} uses a parameter that it does not have", "declare it, as in [1]"
            )
        macro = Macro(parameters, signature[2], rf"\operatorname{{{words}}}" if "Operator" in definer else words)
        if definer != "providecommand" or name not in self.macros:
            self.macros[name] = macro
            if self.is_cell:
                current_workspace().record("macros", name, tuple(macro))
        return body[2]

    def _expand_one(self, name: str, text: str, position: int, origin: int, depth: int) -> tuple[str, int]:
        """The full expansion of one use of a macro, and where its arguments end."""
        self.expansions += 1
        if depth > MAX_DEPTH or self.expansions > _MAX_EXPANSIONS:
            raise self.source.locate(LimitExceeded(rf"the macro \{name} does not stop expanding"), origin)
        macro, arguments = self.macros[name], []
        if macro.default is not None:
            optional = _OPTIONAL.match(text, position)
            arguments.append(optional[1] if optional else macro.default)
            position = optional.end() if optional else position
        while len(arguments) < macro.parameters:
            given = argument(text, position)
            if given is None:
                raise self.source.error(origin, rf"\{name} needs {macro.parameters} arguments")
            arguments.append(given[0])
            position = given[2]
        self.characters += len(macro.body) + macro.body.count("#") * max(map(len, arguments), default=0)
        check_length(self.characters)
        body = _PARAMETER.sub(lambda use: _filled(use, arguments), macro.body)
        # A macro that ends in another hands it the arguments that follow.
        last = _ENDS_IN_COMMAND.search(body[-100:])
        if last and last[0][1:] in self.macros:
            rest, position = self._expand_one(last[0][1:], text, position, origin, depth + 1)
            return _joined(self._expand_all(body[: -len(last[0])], origin, depth), rest), position
        body = self._expand_all(body, origin, depth)
        is_glued = text[position : position + 1].isalpha()
        return body + " " * (is_glued and bool(_ENDS_IN_COMMAND.search(body[-100:]))), position

    def _expand_all(self, text: str, origin: int, depth: int) -> str:
        pieces, copied, position = [], 0, 0
        while match := _COMMAND.search(text, position):
            position = match.end()
            if match["command"] in self.macros:
                replacement, position = self._expand_one(match["command"], text, position, origin, depth + 1)
                pieces.append(_joined(text[copied : match.start()], replacement))
                copied = position
        return "".join([*pieces, text[copied:]])


def _filled(use: re.Match[str], arguments: list[str]) -> str:
    """What stands in a body for `#1`, kept apart from a command before it and from letters after it."""
    if not use[1]:
        return use[0]
    given, body = arguments[int(use[1]) - 1], use.string
    before = _ENDS_IN_COMMAND.search(body[max(use.start() - 100, 0) : use.start()]) and given[:1].isalpha()
    after = _ENDS_IN_COMMAND.search(given[-100:]) and not body.startswith(("}", "_", "^"), use.end())
    return " " * bool(before) + given + " " * bool(after)


def _joined(first: str, second: str) -> str:
    return first + " " * bool(second[:1].isalpha() and _ENDS_IN_COMMAND.search(first[-100:])) + second
