"""Names in LaTeX: letters, alphabets, accents and upright words, and the Unicode that each is stored as."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from alakazam.core.heads import Label
from alakazam.core.names import ACCENTS, BAR, GREEK, PRIME, normal_name, split_number

SLASH = "\u0338"
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
COMBINING = "\u0300-\u036f\u20d7"
#: One letter of any alphabet, as a regular expression.
LETTER = rf"(?:[^\W\d_{SUPERSCRIPTS}₀-₉¼-¾⅐-⅞]|[∂∇□𝟙])"

VARIANTS = {"varphi": "ϕ", "varepsilon": "ϵ", "vartheta": "ϑ", "varrho": "ϱ", "varpi": "ϖ", "varkappa": "ϰ"}
LETTERS = GREEK | VARIANTS | {"ell": "ℓ", "hbar": "ħ", "hslash": "ħ", "aleph": "ℵ", "imath": "i", "jmath": "j"}
LETTERS |= {"partial": "∂", "nabla": "∇", "Box": "□", "square": "□", "openone": "𝟙"}
LETTERS |= {"var" + word: letter for word, letter in GREEK.items() if word[0].isupper()}
#: Two shapes of one letter. Each stands for the other unless both are in use.
TWINS = {"ϕ": "φ", "φ": "ϕ", "ϵ": "ε", "ε": "ϵ", "ϑ": "θ", "θ": "ϑ", "ϱ": "ρ", "ρ": "ϱ"}

ACCENT_MARKS = ACCENTS | {"ddot": "\u0308", "check": "\u030c", "vec": "\u20d7", "acute": "\u0301", "grave": "\u0300"}
ACCENT_MARKS |= {"breve": "\u0306", "mathring": "\u030a"}
ACCENT_MARKS |= {"overline": BAR, "widebar": BAR, "widehat": ACCENTS["hat"], "widetilde": ACCENTS["tilde"]}
#: The accents that are time derivatives, with their orders.
DOTS = {ACCENT_MARKS["dot"]: 1, ACCENT_MARKS["ddot"]: 2}

#: Command -> the words for its alphabet in Unicode's names
ALPHABETS = dict.fromkeys(("mathcal", "mathscr", "cal"), "SCRIPT") | {"mathfrak": "FRAKTUR", "mathsf": "SANS-SERIF"}
ALPHABETS |= dict.fromkeys(("mathbb", "mathds", "mathbbm"), "DOUBLE-STRUCK")
ALPHABETS |= dict.fromkeys(("mathbf", "boldsymbol", "bm", "bf"), "BOLD")
UPRIGHT = {"mathrm", "text", "textrm", "textnormal", "textit", "textsc", "textup", "mbox", "operatorname", "rm"}

_ESCAPED = {"backslash": "\\", "wedge": "^", "sim": "~", "prime": "'", "textbackslash": "\\", "pm": "±", "mp": "∓"}
_ESCAPED |= {"dagger": "†", "star": "⋆", "perp": "⊥", "parallel": "∥", "infty": "∞"}
_ESCAPED |= dict.fromkeys(("rm", "it", "tiny", "scriptsize", "scriptscriptstyle", "!"), "") | dict.fromkeys(",;:", " ")

_SPACES = re.compile(r"\s*")
_COMMAND = re.compile(r"\\([A-Za-z]+|.)", re.DOTALL)
_ACCENTED = re.compile(rf"{LETTER}[{COMBINING}]*")
_BRACES = re.compile(r"\\.|[{}]", re.DOTALL)
_DIGIT = re.compile("[0-9]")
_SUBSCRIPTED = re.compile(r"([^_]+)_\{?(.+?)\}?|([^\W\d_]+)([0-9]+)")
_MAX_DECORATIONS = 8


def after_spaces(text: str, start: int) -> int:
    """The first position from `start` on that is not white space."""
    return _SPACES.match(text, start).end()  # type: ignore[union-attr]


def closing_brace(text: str, start: int) -> int | None:
    """The position of the brace that closes the one at `start`."""
    depth = 0
    for match in _BRACES.finditer(text, start):
        depth += (match[0] == "{") - (match[0] == "}")
        if not depth:
            return match.start()
    return None


def argument(text: str, start: int) -> tuple[str, int, int] | None:
    """A command's argument, as TeX takes it: its text, where that starts, and where reading goes on."""
    start = after_spaces(text, start)
    if start == len(text) or text[start] == "}":
        return None
    if text[start] == "{":
        end = closing_brace(text, start)
        return None if end is None else (text[start + 1 : end], start + 1, end + 1)
    match = _COMMAND.match(text, start) or _ACCENTED.match(text, start)
    end = match.end() if match else start + 1
    return text[start:end], start, end


@lru_cache(maxsize=4096)
def composed(name: str) -> str:
    """The stored form of a name typed in Unicode."""
    return unicodedata.normalize("NFC", name.replace("µ", "μ").replace("ℏ", "ħ").replace("\u0305", BAR))


def unarrowed(name: str) -> str:
    """The name without what marks a vector of space: an arrow, or bold type."""
    is_bold = "BOLD" in unicodedata.name(name[0], "")
    return (unicodedata.normalize("NFKC", name[0]) + name[1:] if is_bold else name).replace(ACCENT_MARKS["vec"], "")


def _styled(letter: str, alphabet: str) -> str | None:
    """A letter or digit in a mathematical alphabet."""
    if letter in "1I" and alphabet == "DOUBLE-STRUCK":
        return "𝟙"
    plain = re.sub("^(LATIN|GREEK) | LETTER", "", unicodedata.name(letter, ""))
    older = "BLACK-LETTER" if alphabet == "FRAKTUR" else alphabet  # ℒ, ℝ and ℜ came before the full alphabets
    for description in (f"MATHEMATICAL {alphabet} {plain}", f"{older} {plain}"):
        try:
            return unicodedata.lookup(description)
        except KeyError:
            continue
    return None


def read_name(text: str, start: int, depth: int = 0) -> tuple[str, int, bool] | None:
    """The one letter or upright word at `start`, with its accents: its name, its end, and whether it is upright."""
    if match := _ACCENTED.match(text, start):
        return composed(match[0]), match.end(), False
    match = _COMMAND.match(text, start)
    if match is None or depth > _MAX_DECORATIONS:
        return None
    command = match[1]
    if command in LETTERS:
        return LETTERS[command], match.end(), False
    if command in UPRIGHT or command == "mathit":
        given = argument(text, match.end())
        words = given and literal_text(given[0], depth + 1)
        return (words, given[2], command != "mathit") if given and words else None
    if command not in ACCENT_MARKS and command not in ALPHABETS:
        return None
    inner = _argument_name(text, match.end(), depth + 1)
    if inner is None:
        return None
    name, end, is_upright = inner
    if command in ACCENT_MARKS:
        return composed(name + ACCENT_MARKS[command]), end, is_upright
    letters = unicodedata.normalize("NFD", name)
    styled = "𝟙" if name == "1" else _styled(letters[0], ALPHABETS[command])
    return styled and (composed(styled + letters[1:]), end, False) or None  # noqa: RUF021


def _argument_name(text: str, start: int, depth: int) -> tuple[str, int, bool] | None:
    start = after_spaces(text, start)
    if _DIGIT.match(text, start):
        return text[start], start + 1, False
    if not text.startswith("{", start):
        return read_name(text, start, depth)
    inner = _argument_name(text, start + 1, depth + 1) if depth <= _MAX_DECORATIONS else None
    end = inner and after_spaces(text, inner[1])
    return (inner[0], end + 1, inner[2]) if inner and end and text.startswith("}", end) else None


def literal_text(text: str, depth: int = 0) -> str | None:
    r"""What the inside of `\text{…}` or `\mathrm{…}` prints, or None if it holds an unknown command."""
    pieces, position, text = [], 0, text.strip() if not text.endswith("\\ ") else text.lstrip()
    while position < len(text):
        match = _COMMAND.match(text, position)
        if match is None:
            pieces.append("" if text[position] in "{}" else text[position])
            position += 1
        elif match[1] in _ESCAPED or not match[1].isalpha():
            pieces.append(_ESCAPED.get(match[1], match[1]))
            position = after_spaces(text, match.end()) if match[1].isalpha() else match.end()
        elif inner := read_name(text, position, depth):
            pieces.append(re.sub(r"\AU\+([0-9A-F]{4,5})\Z", lambda code: chr(int(code[1], 16)), inner[0]))
            position = inner[1]
        else:
            return None
    return composed("".join(pieces))


@lru_cache(maxsize=4096)
def written_as(name: str) -> tuple[str, tuple[Label, ...]]:
    """The name and labels that a formula writes for a tensor's stored name, such as k₁ or A'."""
    name = composed(name).replace("'", PRIME)
    unprimed = name.rstrip(PRIME) or name
    stem, number = split_number(unprimed) if len(unprimed) < 100 else (unprimed, None)
    return stem + name[len(unprimed) :], () if number is None else (Label(str(number)),)


@lru_cache(maxsize=4096)
def symbol_spellings(name: str) -> tuple[tuple[str, tuple[Label, ...]], ...]:
    """The names and labels that stand for a SymPy name: "alpha" is α, and "m_1" and "m1" are m₁."""
    spellings = [written_as(name), written_as(_spelled_out(name))]
    if match := _SUBSCRIPTED.fullmatch(name):
        script = match[2] or match[4]
        stem = written_as(_spelled_out(match[1] or match[3]))[0]
        spellings += [(stem, (Label(text),)) for text in (script, _spelled_out(script))]
    return tuple(dict.fromkeys(spellings))


def _spelled_out(word: str) -> str:
    return "λ" if word == "lamda" else LETTERS.get(word.removeprefix("\\")) or (word and normal_name(word))
