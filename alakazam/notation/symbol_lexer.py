"""Where a name ends, and which scripts and coordinates belong to it."""

from __future__ import annotations

import re

from alakazam.core.errors import ParseError
from alakazam.core.names import GREEK, PRIME, SUBSCRIPT_DIGITS, normal_name, togglebar
from alakazam.notation import letters
from alakazam.notation.commands import FUNCTIONS, SIZE, TRACES
from alakazam.notation.letters import COMBINING, LETTER, SUPERSCRIPTS, after_spaces, argument, composed, read_name
from alakazam.notation.scope import Scope
from alakazam.notation.source import Source
from alakazam.notation.syntax import Script, Symbol

_WORD = re.compile(rf"{LETTER}(?:{LETTER}|[0-9{COMBINING}])*")
_RUN = re.compile(rf"(?:{LETTER}[{COMBINING}]*)+")
_IDENTIFIER = re.compile(rf"(?:{LETTER}|[0-9_{COMBINING}]){{1,200}}")
_FONT_GROUP = re.compile(r"\{\s*\\(rm|cal|bf)(?![A-Za-z])\s*([^{}]+)\}")
_CALL = re.compile(rf"\s*(?:{SIZE}|[(\[_^])")
_SCRIPT = re.compile(
    rf"""(?P<gap>\s*(?:\\[,!]\s*)*(?P<stagger>\{{\s*\}}\s*)?)
    (?: (?P<level>[_^])(?:\{{(?P<simple>[^{{}}\\]*(?:\\[A-Za-z][^{{}}\\]*)*)\}})?
      | (?P<primes>['′″]+) | (?P<dagger>†)
      | (?P<raised>[{SUPERSCRIPTS}]+) | (?P<lowered>[{SUBSCRIPT_DIGITS}]+)
      | (?P<indices>\\indices\s*(?=\{{)) )""",
    re.VERBOSE,
)
_PRIME = re.compile(r"\\prime(?![A-Za-z])|['′]")
_PRIMES = re.compile(rf"\s*(?:(?:{_PRIME.pattern})\s*(?:\\[,!]\s*)*)+")
_DIGITS = re.compile(r"[-−]?[0-9]+(?:\.[0-9]+)?")
_SIGNS = re.compile(rf"[-+−±∓]+(?!{LETTER}|[\\(0-9])|[-+−±∓]")
_CARRIES_SCRIPT = re.compile(r"[_^]")
_WITH_ARGUMENTS = {r"\underline": 1, r"\frac": 2, r"\tfrac": 2, r"\sqrt": 1}
_PARENTHESES = re.compile(rf"\s*(?:\\!)?(?:{SIZE}\s*)?\(([^()]{{1,200}}?)(?:{SIZE}\s*)?\)")
_PLAIN = str.maketrans(SUPERSCRIPTS + SUBSCRIPT_DIGITS, "0123456789+-0123456789")
_SHORTEST_WORD = 4


class SymbolLexer:
    """Reads one symbol of `text` from `position`. With `is_new`, a whole run of letters is its name."""

    def __init__(self, source: Source, scope: Scope, text: str, offset: int, *, is_new: bool = False) -> None:
        self.source, self.scope, self.text, self.offset, self.is_new = source, scope, text, offset, is_new
        self.position = 0
        self.product_until = 0

    def fail(self, position: int, cause: str, remedy: str | None = None) -> ParseError:
        return self.source.error(self.offset + position, cause, remedy)

    def name(self, *, declares_fields: bool = False) -> tuple[str, bool] | None:
        r"""The name that starts here, and whether it is upright. \delta\phi is one name if it is declared so."""
        named = self._single_name()
        if named and named[0] == "δ" and (declares_fields or not self.is_new):
            end, self.position = self.position, after_spaces(self.text, self.position)
            varied = self._single_name() if self.position < len(self.text) else None
            if varied and (
                declares_fields or any(map(self.scope.knows, ("δ" + varied[0], togglebar("δ" + varied[0]))))
            ):
                return "δ" + varied[0], False
            self.position = end
        return named

    def _single_name(self) -> tuple[str, bool] | None:
        text, start = self.text, self.position
        word = _WORD.match(text, start) if start >= self.product_until else None
        if word and len(word[0]) == 1 and word[0].isascii():
            self.position += 1
            return word[0], False
        if word and (whole := self._whole_word(word)):
            return whole, False
        if font := _FONT_GROUP.match(text, start):
            styled = read_name(rf"\{font[1]}{{{font[2]}}}", 0)
            named = styled and (styled[0], font.end(), styled[2])
        else:
            named = read_name(text, start)
        if not named:
            return None
        name, self.position, is_upright = named
        if text[start] != "\\":
            return self.scope.typed(name, is_new=self.is_new), is_upright
        return name if self.is_new else self.scope.spelled(name, text), is_upright

    def _whole_word(self, word: re.Match[str]) -> str | None:
        """A run of letters is a product, unless the whole run is a known name."""
        run: re.Match[str] = _RUN.match(self.text, word.start())  # type: ignore[assignment]
        for match in (word, run):
            typed = composed(match[0])
            if len(typed) == 1:
                return None
            is_call = (typed in FUNCTIONS or typed in TRACES) and _CALL.match(self.text, match.end())
            for name in (typed,) if typed in letters.LETTERS else (normal_name(typed), typed):
                if self.is_new or is_call or self.scope.knows(name):
                    self.position = match.end()
                    return name
        self.product_until = run.end()
        unknown = [c for c in run[0] if c.islower() and c.isascii() and not self.scope.knows(c)]
        if run[0] in GREEK or run[0] in FUNCTIONS or len(unknown) >= _SHORTEST_WORD:
            hint = rf"; did you mean \{run[0]}?" if run[0] in GREEK or run[0] in FUNCTIONS else ""
            message = f"{run[0][:40]} is not a known name, so it was read as a product of its letters{hint}"
            self.source.warn(self.offset + word.start(), message)
        return None

    def symbol(self, name: str, start: int, style: str = "") -> Symbol:
        """The symbol whose name has just been read."""
        scripts = self.scripts(name)
        coordinates: tuple[str, ...] = ()
        if (brackets := _PARENTHESES.match(self.text, self.position)) and (
            self.is_new or not self.scope.is_function(name)
        ):
            coordinates = self.scope.coordinate_names(brackets[1])
            if coordinates:
                self.position = brackets.end()
                scripts += self.scripts(name)
        for script in scripts:
            if script.text[0] == PRIME:
                name, scripts = primed(name, scripts)
                break
        return Symbol(name, scripts, self.offset + start, coordinates, style)

    def scripts(self, name: str) -> tuple[Script, ...]:
        """The scripts that stand here. Primes come as a script of `′`s."""
        text, found = self.text, []
        level = None
        while match := _SCRIPT.match(text, self.position):
            self.position = match.end()
            if match["indices"] is not None:
                found += self._staggered(name)
                continue
            if match["level"]:
                is_upper, inside, at = match["level"] == "^", match["simple"], match.start("simple")
                if inside is None:
                    inside, at = self._script_text(name, is_upper, match.start("level"))
                if is_upper and ("prime" in inside or inside[:1] in "'′") and (primes := _PRIMES.match(inside)):
                    found.append(Script(True, PRIME * len(_PRIME.findall(primes[0])), self.offset + at))
                    inside, at = inside[primes.end() :], at + primes.end()
            elif match["primes"]:
                is_upper, inside, at = True, PRIME * (len(match["primes"]) + match[0].count("″")), match.end("gap")
            else:
                is_upper, inside, at = not match["lowered"], match[0][len(match["gap"]) :], match.end("gap")
                inside = inside.translate(_PLAIN)
            if inside:
                is_stacked = level is not None and level != is_upper and not match["stagger"]
                found.append(Script(is_upper, inside, self.offset + at, is_stacked))
                level = level if inside[0] == PRIME else is_upper
        return tuple(found)

    def _staggered(self, name: str) -> list[Script]:
        r"""The scripts in \indices{^a_{bc}}."""
        given = argument(self.text, self.position)
        if given is None or r"\indices" in given[0]:
            raise self.fail(self.position, "this { is never closed", "add the closing brace")
        inner = SymbolLexer(self.source, self.scope, given[0].rstrip(), self.offset + given[1])
        scripts = inner.scripts(name)
        if inner.position < len(inner.text):
            raise inner.fail(inner.position, r"\indices holds only scripts", r"write \indices{^a_{bc}}")
        self.position = given[2]
        return [script._replace(is_stacked=False) for script in scripts]

    def _script_text(self, name: str, is_upper: bool, sign: int) -> tuple[str, int]:
        """A script that has nested braces, or none."""
        text = self.text
        start = after_spaces(text, self.position)
        given = argument(text, start)
        if text.startswith("{", start):
            if given is None:
                raise self.fail(start, "this { is never closed", "add the closing brace")
            self.position = given[2]
            return given[0], given[1]
        if given is None or given[0] in "_^,;)]|=&":
            raise self.fail(sign, f"this {text[sign]} has no script after it")
        self.position = self._unbraced_end(name, is_upper, start, given[2])
        return text[start : self.position], start

    def _unbraced_end(self, name: str, is_upper: bool, start: int, end: int) -> int:
        text, scope = self.text, self.scope
        if word := _IDENTIFIER.match(text, start):
            is_label = not is_upper and scope.has_label(name, composed(word[0]))
            if is_label or (self.is_new and "_" not in word[0]):
                return word.end()
            if (run := _RUN.match(text, start)) and len(run[0]) > 1 and scope.index(run[0]):
                return run.end()
        if digits := _DIGITS.match(text, start):
            return digits.end() if is_upper else self._run_end(digits.end())
        if signs := _SIGNS.match(text, start):
            return signs.end()
        if named := read_name(text, start):
            return self._run_end(named[1]) if scope.index(named[0]) and not named[2] else named[1]
        if text[start] == "?" and (named := read_name(text, start + 1)):
            return named[1]
        if text[start] in "([":
            raise self.fail(start, "a script with brackets needs braces", r"write it as in A_{[\mu\nu]} or x^{(n)}")
        for _ in range(_WITH_ARGUMENTS.get(text[start:end], 0)):
            given = argument(text, end)
            end = given[2] if given else end
        return end

    def _run_end(self, end: int) -> int:
        """An unbraced run goes on while its letters are indices, neither declared otherwise nor carrying scripts."""
        while (named := read_name(self.text, end)) and self.scope.index(named[0]) and not named[2]:
            name = named[0]
            if self.scope.knows(name):
                break
            if _CARRIES_SCRIPT.match(self.text, named[1]):
                if name not in "γδεη":
                    message = f"{name} carries a script, so it was read as a tensor and not as an index; use braces"
                    self.source.warn(self.offset + end, message)
                break
            end = named[1]
        return end


def primed(name: str, scripts: tuple[Script, ...]) -> tuple[str, tuple[Script, ...]]:
    """The name with the primes among its scripts, and the other scripts."""
    primes = [script for script in scripts if not script.text.strip(PRIME)]
    return name + "".join(script.text for script in primes), tuple(s for s in scripts if s.text.strip(PRIME))
