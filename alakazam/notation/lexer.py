"""LaTeX into tokens, and tokens into a tree. A name and its scripts are one token, which keeps parsing fast."""

from __future__ import annotations

import re
import unicodedata
from fractions import Fraction
from math import factorial
from typing import Any

from alakazam.core.limits import exceeded, limits
from alakazam.notation import commands, letters, syntax
from alakazam.notation.commands import CLOSERS, FUNCTIONS, OPENERS, PARTS, SIZE, TRACES, UNSEEN
from alakazam.notation.letters import SLASH, after_spaces, argument, read_name
from alakazam.notation.scope import Scope
from alakazam.notation.source import Source
from alakazam.notation.symbol_lexer import SymbolLexer
from alakazam.notation.syntax import Computed, Exchange, Function, Number, Quoted, Sum, Symbol, Token

_SIGN = re.compile(rf"({SIZE}\s*)?(\\[A-Za-z]+|\\.|.)", re.DOTALL)
_NUMBER = re.compile(r"([0-9]+(?:\.[0-9]+)?|\.[0-9]+)(!*)")
_SCIENTIFIC = re.compile(r"[eE][-+]?[0-9]")
_QUOTED = re.compile(r'(L?)T"([^"\n]*)"')
_CONJUGATE = re.compile(
    r"(?:\{\s*\\rm\s*|\\(?:text|textrm|mathrm|mbox|textit)\s*\{\s*|(?P<bare>))"
    r"[hHcC]\.(?:\\[, ]|[ ~])?[cC]\b\.?(?(bare)|\s*\})"
)
_DIRAC_END = re.compile(rf"(?:{SIZE}\s*)?(\||\\[lr]?vert\b|\\mid\b|\\rangle\b|⟩|\\langle\b|⟨)")
_STARTS_SCRIPT = re.compile(r"[_^'′†⁰¹²³⁴⁵⁶⁷⁸⁹⁻]|\{\s*\}[_^]")
_BACKSPACE = r"(?:\s*(?:\\!|\\negthinspace\b))"
_KERN = r"\s*\\(?:[hm]space\*?\s*\{\s*-[^{}]*\}|(?:m?kern|hskip)\s*-[0-9.]+\s*[a-z]{2})"
#: A stroke that is moved back onto its letter, as in p\!\!\!/, or has its letter moved onto it.
_STROKE_AFTER = re.compile(rf"(?:{_BACKSPACE}{{2,}}|{_KERN})\s*(?:/|\\slash\b|\{{/\}})")
_STROKE_BEFORE = re.compile(rf"(?:/|\\slash\b)(?:{_BACKSPACE}{{2,}}|{_KERN})|\\rlap\s*(?:/|\{{/\}})")
_EXCHANGE = re.compile(rf"(?:{SIZE}\s*)?\(([^()]{{1,100}}?(?:↔|leftrightarrow)[^()]{{1,100}}?)(?:{SIZE}\s*)?\)")
_CALLED = re.compile(r"[^\W\d]\w{2,60}(?:\.[^\W\d]\w{0,60}){0,3}(?=\()")
_EQUATION_NUMBER = re.compile(r"\([A-Z]?\.?[0-9][0-9.]*[a-z]?\)[\s.,]*(?:\Z|\\\\|\\end|\$|\\\])")
_WIDE_GAP = re.compile(r"(?:\\q?quad|\\hfill|\\eqno)\s*\Z")
_LAST_VALUE = re.compile(r"(?<![^\s(\[{+*/-])_(?=[\s)\]}+*/^]|-\s|\Z)")
_LINE_BREAK = re.compile(r"\\\\|\n")
_BARS = {"|", r"\vert", r"\mid", r"\lvert", r"\rvert"}
_VISIBLE = {"⦃": r"\{", "⦄": r"\}"}
_LARGEST_FACTORIAL = 1000


def parse_formula(source: Source, scope: Scope, text: str, offset: int, depth: int = 0) -> Sum:
    """The tree of the LaTeX in `text`, which stands at `offset` in the source."""
    tokens = Lexer(source, scope, text, offset, depth).run()
    if tokens and tokens[-1].type == "_COMMA":
        tokens.pop()
    if not tokens:
        raise source.error(offset, "a formula is missing here")
    tree, misfit = syntax.parse_tokens(syntax.load_grammar(__package__, "latex.lark", syntax.TreeBuilder), tokens)
    if misfit is not None:
        raise source.error(misfit.offset, *_explain(misfit))
    return tree  # type: ignore[no-any-return]


def _explain(misfit: Token) -> tuple[str, str | None]:
    if misfit.type == "$END":
        return "the formula ends after this, where more was expected", None
    if misfit.type == "SCRIPTS":
        return "this script has nothing to stand on", "write it after a name or a bracket"
    if misfit.type == "_COMMA":
        return "a comma cannot stand here", "it separates the two sides of [A, B]; a decimal point is written 0.5"
    if misfit.type == "JOINER" and misfit.value == "*":
        return "a factor is missing before this", "a power is written with ^, and a conjugate with ^*"
    return "a term is missing before this", None


def exact_number(source: Source, digits: str, offset: int) -> Any:
    """A whole number or a decimal, exactly."""
    if len(digits) > min(limits.digits, 4_000):
        raise source.locate(exceeded("this number", f"{len(digits):,} digits", "digits"), offset)
    return Fraction(digits) if "." in digits else int(digits)


class Lexer(SymbolLexer):
    """Reads `text` from left to right into `tokens`."""

    def __init__(self, source: Source, scope: Scope, text: str, offset: int, depth: int = 0) -> None:
        super().__init__(source, scope, text, offset)
        self.depth = depth
        self.tokens: list[Token] = []
        #: Each open bracket, with the number of arguments that its command still lacks once it closes.
        self.open: list[tuple[Token, int]] = []
        self.wanted = 0

    def run(self) -> list[Token]:
        text, skip = self.text, UNSEEN.match
        self.source.check_depth(self.depth, self.offset)
        while (start := skip(text, self.position).end()) < len(text):  # type: ignore[union-attr]
            self.position = start
            if self.wanted and text[start] != "{":
                self._lone_argument(start)
            elif not self._name(start):
                self._sign(start)
        if self.open:
            opener = self.open[-1][0]
            shown = _VISIBLE.get(opener.value, opener.value)
            raise self.source.error(opener.offset, f"this {shown} is never closed", "add the closing bracket")
        return self.tokens

    def _emit(self, kind: str, value: Any, start: int) -> None:
        self.tokens.append(Token(kind, value, self.offset + start))

    def _emit_symbol(self, symbol: Symbol) -> None:
        if SLASH in symbol.name:
            self._emit_slashed(symbol)
        elif self.tokens and self.tokens[-1].type == "SYMBOLS":
            self.tokens[-1].value.append(symbol)
        else:
            self.tokens.append(Token("SYMBOLS", [symbol], symbol.offset))

    def _emit_slashed(self, symbol: Symbol) -> None:
        bare = symbol._replace(name=symbol.name.replace(SLASH, ""), scripts=())
        parts = [("COMMAND", "slashed"), ("OPEN", "{"), ("SYMBOLS", [bare]), ("CLOSE", "}")]
        parts += [("SCRIPTS", symbol.scripts)] if symbol.scripts else []
        self.tokens += [Token(kind, value, symbol.offset) for kind, value in parts]

    def _name(self, start: int) -> bool:
        """Read a name with its scripts, if one starts here."""
        text = self.text
        if text[start] in "TL" and (quoted := _QUOTED.match(text, start)):
            self._emit("WHOLE", Quoted(not quoted[1], quoted[2], self.offset + quoted.start(2)), start)
            self.position = quoted.end()
            return True
        if text[start] in "hHcC{\\" and (conjugate := _CONJUGATE.match(text, start)):
            self._emit_symbol(Symbol("h.c.", (), self.offset + start))
            self.position = conjugate.end()
            return True
        if start >= self.product_until and (called := _CALLED.match(text, start)) and self._python_call(called):
            return True
        named = self.name()
        if named is None:
            return False
        name, is_upright = named
        is_function = len(name) > 1 and (name in FUNCTIONS or name in TRACES or (is_upright and name in PARTS))
        if is_function and not self.scope.knows(name):
            self._emit("FUNCTION", Function(name, self.scripts(name), self.offset + start), start)
            return True
        symbol = self.symbol(name, start, "upright" if is_upright else "")
        if stroke := _STROKE_AFTER.match(text, self.position):
            self.position = stroke.end()
            symbol = symbol._replace(name=symbol.name + SLASH, scripts=symbol.scripts + self.scripts(name))
        self._emit_symbol(symbol)
        return True

    def _python_call(self, word: re.Match[str]) -> bool:
        """Read simplify(…) and the like, which only a cell can run."""
        name, start = word[0], self.offset + word.start()
        if name in FUNCTIONS or name in TRACES or self.scope.knows(name):
            return False
        called = self.scope.call(name, start, self.offset + len(self.text)) if self.scope.call else None
        if called is not None:
            self._emit("WHOLE", Computed(called[0], start), word.start())
            self.position = called[1] - self.offset
        elif len(name) > 3 and name.isascii() and name.islower() and self.scope.is_word(name):
            remedy = "for a product, put spaces between the letters; a Python function can be called only in a cell"
            raise self.source.error(start, f"{name} is not a known function", remedy)
        return called is not None

    def _lone_argument(self, start: int) -> None:
        r"""The argument of a command that has no braces round it, as in \frac12."""
        self.wanted -= 1
        self._emit("OPEN", "{", start)
        if self.text[start] in "0123456789":
            self._emit("NUMBER", Number(int(self.text[start]), self.offset + start), start)
            self.position += 1
        elif named := read_name(self.text, start):
            self._emit_symbol(Symbol(self.scope.spelled(named[0], self.text), (), self.offset + start))
            self.position = named[1]
        else:
            raise self.fail(start, "the command before this needs an argument", "put it in braces")
        self._emit("CLOSE", "}", start)

    def _sign(self, start: int) -> None:
        text = self.text
        if number := _NUMBER.match(text, start):
            return self._number(number)
        if _LAST_VALUE.match(text, start) and (last := self.scope.call and self.scope.call("_", 0, 0)):
            self.position += 1
            return self._emit("WHOLE", Computed(last[0], self.offset + start), start)
        if _STARTS_SCRIPT.match(text, start):
            scripts = self.scripts("")
            return self._emit("SCRIPTS", scripts, start) if scripts else None
        match: Any = _SIGN.match(text, start)
        size, sign, self.position = match[1] or "", match[2], match.end()
        if sign in commands.SIGNS:
            self._operator("SIGN", commands.SIGNS[sign], start)
        elif stroke := _STROKE_BEFORE.match(text, start):
            self.position = stroke.end()
            self._expect("COMMAND", "slashed", 1, start)
        elif sign in commands.JOINERS:
            self._operator("JOINER", commands.JOINERS[sign], start)
        elif sign == "(" and (exchange := _EXCHANGE.match(text, start)):
            self._emit("WHOLE", Exchange(exchange[1], self.offset + start), start)
            self.position = exchange.end()
        elif sign == "(" and _EQUATION_NUMBER.match(text, start) and _WIDE_GAP.search(text[max(start - 20, 0) : start]):
            raise self.fail(start, "this could be the number of the equation or a factor", r"leave it out, or use \tag")
        elif sign in _BARS:
            self._bar(size + sign, start)
        elif sign in OPENERS:
            self._open(OPENERS[sign], start)
        elif sign in CLOSERS:
            self._close(CLOSERS[sign], start)
        elif sign == ",":
            self._emit("_COMMA", sign, start)
        elif sign in (r"\langle", "⟨"):
            self._bra(start)
        elif sign == "?" and (named := read_name(text, self.position + text.startswith("?", self.position))):
            self.position = named[1]
            self._emit_symbol(self.symbol("?" * text.count("?", start, named[1]) + named[0], start))
        elif len(sign) == 1 and unicodedata.decomposition(sign).startswith("<fraction>") and sign != "⅟":
            value = Fraction(unicodedata.normalize("NFKC", sign).replace("⁄", "/"))
            self._emit("NUMBER", Number(value, self.offset + start), start)
        elif sign not in ".;" or UNSEEN.match(text, self.position).end() < len(text):  # type: ignore[union-attr]
            self._command(sign, match.start(2))

    def _operator(self, kind: str, sign: str, start: int) -> None:
        """Some journals write an operator on both sides of a line break."""
        last = self.tokens[-1] if self.tokens else None
        if last and last[:2] == (kind, sign) and _LINE_BREAK.search(self.text, last.offset - self.offset, start):
            if sign == "-":
                raise self.fail(start, "this - could repeat the one that ends the line above, or cancel it", "keep one")
            return
        self._emit(kind, sign, start)

    def _number(self, match: re.Match[str]) -> None:
        start = match.start()
        value = exact_number(self.source, match[1], self.offset + start)
        self.position = match.end()
        if self.tokens and self.tokens[-1].type == "NUMBER":
            raise self.fail(start, "two numbers stand side by side", r"write one number, or put \times between them")
        if _SCIENTIFIC.match(self.text, self.position):
            raise self.fail(self.position, "this could be a power of ten or a product", r"write \times 10^{…}")
        if match[2]:
            if len(match[2]) > 1 or not isinstance(value, int) or value > _LARGEST_FACTORIAL:
                raise self.fail(start, f"only a whole number up to {_LARGEST_FACTORIAL} can have a single factorial")
            value = factorial(value)
        self._emit("NUMBER", Number(value, self.offset + start), start)

    def _command(self, sign: str, start: int) -> None:
        word = sign[1:] if sign.startswith("\\") else "sqrt" if sign == "√" else ""
        following = after_spaces(self.text, self.position)
        if sign == "√" and not self.text.startswith("{", following):
            self._emit("FUNCTION", Function("sqrt", (), self.offset + start), start)
        elif word == "sqrt" and self.text.startswith("[", following):
            self._emit("ROOT", "root", start)
            self.position, self.wanted = following + 1, 2
            self._open("[", following)
        elif word == "sqrt":
            self._expect("SQRT", "sqrt", 1, start)
        elif word in commands.FRACTIONS:
            self._expect("FRAC", "frac", 2, start)
        elif word in commands.SLASHES:
            self._expect("COMMAND", "slashed", 1, start)
        elif word in letters.ACCENT_MARKS or word in ("mathord", "abs"):
            self._expect("COMMAND", word, 1, start)
        elif word == "boxed":
            self._expect("COMMAND", "mathord", 1, start)
        elif word in FUNCTIONS or word in TRACES or word in PARTS:
            self._emit("FUNCTION", Function(word, self.scripts(word), self.offset + start), start)
        elif word == "over":
            self._emit("OVER", word, start)
        elif word in ("bra", "ket", "braket"):
            self._dirac_command(word, start)
        elif word == "rm" and (name := re.compile(r"\s*([A-Za-z]+)").match(self.text, self.position)):
            raise self.fail(start, r"\rm needs braces round it", rf"write \mathrm{{{name[1]}}}")
        else:
            raise self.fail(start, *commands.refusal(sign))

    def _expect(self, kind: str, name: str, arguments: int, start: int) -> None:
        self._emit(kind, name, start)
        self.wanted = arguments

    def _open(self, bracket: str, start: int) -> None:
        self._emit("OPEN", bracket, start)
        self.open.append((self.tokens[-1], max(self.wanted - 1, 0)))
        self.wanted = 0
        self.source.check_depth(self.depth + len(self.open), self.offset + start)

    def _close(self, bracket: str, start: int) -> None:
        shown = _VISIBLE.get(bracket, bracket)
        if not self.open:
            raise self.fail(start, f"this {shown} closes nothing")
        opener, self.wanted = self.open.pop()
        if opener.value + bracket not in commands.PAIRS:
            cause = f"this {_VISIBLE.get(opener.value, opener.value)} is not closed before the next {shown}"
            raise self.source.error(opener.offset, cause, "add the closing bracket")
        self._emit("CLOSE", bracket, start)

    def _bar(self, written: str, start: int) -> None:
        """A bar starts a ket, or else opens or closes a modulus."""
        if self._ket(start):
            return
        is_open = bool(self.open) and self.open[-1][0].value == "|" and self.tokens[-1].type not in ("OPEN", "SIGN")
        if written.startswith((r"\right", r"\rvert")) or (is_open and not written.startswith((r"\left", r"\lvert"))):
            self._close("|", start)
        else:
            self._open("|", start)

    def _ket(self, start: int) -> bool:
        end = _DIRAC_END.search(self.text, self.position)
        if end is None or end[1] not in (r"\rangle", "⟩"):
            return False
        self._state("ket", self.text[self.position : end.start()], self.position, start)
        self.position = end.end()
        return True

    def _bra(self, start: int) -> None:
        end = _DIRAC_END.search(self.text, self.position)
        if end is None or end[1] not in _BARS:
            raise self.fail(start, "this bra has no bar to end it", r"write \langle a | … | b \rangle")
        self._state("bra", self.text[self.position : end.start()], self.position, start)
        self.position = end.end()
        self._ket(end.start())

    def _dirac_command(self, word: str, start: int) -> None:
        r"""\bra{a}, \ket{b}, \braket{a|b} and \braket{a}{b}."""
        given = argument(self.text, self.position)
        if given is None:
            raise self.fail(start, rf"\{word} needs an argument in braces")
        inside, at, self.position = given
        if word != "braket":
            self._state(word, inside, at, start)
        elif "|" in inside:
            inner = Lexer(self.source, self.scope, f"⟨{inside}⟩", self.offset + at - 1, self.depth + 1)
            self.tokens += inner.run()
        else:
            self._state("bra", inside, at, start)
            self._dirac_command("ket", at)

    def _state(self, style: str, inside: str, at: int, start: int) -> None:
        """A bra or a ket: a name with scripts, or any other text taken as its name."""
        inner = SymbolLexer(self.source, self.scope, inside.rstrip(), self.offset + at)
        inner.position = first = after_spaces(inside, 0)
        named = inner.name()
        symbol = named and inner.symbol(named[0], first, style)
        if not symbol or inner.position < len(inner.text):
            name = letters.literal_text(inside)
            if not name:
                raise self.fail(start, f"this {style} needs a name", "write a letter, a number or a word in it")
            symbol = Symbol("".join(name.split()), (), self.offset + start, (), style)
        self.tokens.append(Token("WHOLE", symbol, symbol.offset))
