"""Names, labels and index names in LaTeX. Whatever a user's string holds, it stays text."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from alakazam.core.names import ACCENTS, GREEK, PRIME, normal_name, split_number

# Omicron, and the capitals that look Latin, have no command in LaTeX.
_CAPITALS = ("Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega")
_COMMANDS = {letter: word for word, letter in GREEK.items() if word in _CAPITALS or word.islower()}
del _COMMANDS["ο"]
_COMMANDS |= {"ϕ": "varphi", "ϵ": "varepsilon", "ϑ": "vartheta", "ϱ": "varrho", "ϖ": "varpi", "ϰ": "varkappa"}
_COMMANDS |= {"ℓ": "ell", "ħ": "hbar", "ℏ": "hbar", "∂": "partial", "∇": "nabla", "□": "Box", "∞": "infty"}
_COMMANDS |= {"±": "pm", "∓": "mp", "†": "dagger", "⋆": "star", "⊥": "perp", "∥": "parallel", "ℵ": "aleph"}

_ACCENTS = {mark: word for word, mark in ACCENTS.items()}
_ACCENTS |= {"\u0308": "ddot", "\u030c": "check", "\u20d7": "vec", "\u0301": "acute", "\u0300": "grave"}
_ACCENTS |= {"\u0306": "breve", "\u030a": "mathring"}
_WIDE_ACCENTS = {"bar": "overline", "hat": "widehat", "tilde": "widetilde"}

#: A word in a letter's Unicode name -> its alphabet
_ALPHABETS = {
    "SCRIPT": "mathcal",
    "DOUBLE-STRUCK": "mathbb",
    "FRAKTUR": "mathfrak",
    "BLACK-LETTER": "mathfrak",
    "SANS-SERIF": "mathsf",
    "BOLD": "mathbf",
}

# These are all math-mode escapes: MathJax and KaTeX disagree on what a backslash means inside \text.
_ESCAPES = {character: "\\" + character for character in "&%$#_{} "}
_ESCAPES |= {"\\": r"{\backslash}", "^": r"{\wedge}", "~": r"{\sim}", "'": r"{\prime}", PRIME: r"{\prime}"}

_BARE_LABEL = re.compile(r"[0-9]+|\([0-9]+(,[0-9]+)*\)")
_WORDS = re.compile(r"[A-Za-z0-9]+( [A-Za-z0-9]+)*")
_SUBSCRIPTED = re.compile(r"([^_]+)_(?:\{([^{}_]+)\}|([^{}_]+))|([^\W\d_]+)([0-9]+)")


def _letter(character: str) -> str | None:
    """A character that is a symbol of its own in a formula."""
    if character.isascii():
        return character if character.isalpha() else None
    if character in _COMMANDS:
        return "\\" + _COMMANDS[character]
    plain = unicodedata.normalize("NFKC", character)
    if plain.isascii() and plain.isalnum() and unicodedata.decomposition(character).startswith("<font>"):
        words = unicodedata.name(character).split()
        return next((rf"\{font}{{{plain}}}" for word, font in _ALPHABETS.items() if word in words), None)
    return None


def _escaped(character: str) -> str:
    if character in _ESCAPES:
        return _ESCAPES[character]
    if character.isascii() and character.isalnum():
        return character
    if not character.isprintable() or unicodedata.combining(character):
        return rf"\text{{U+{ord(character):04X}}}"
    if character.isascii():
        return f"{{{character}}}"
    letter = _letter(character)
    return rf"\text{{{character}}}" if letter is None else f"{{{letter}}}"


def _literal(text: str) -> str:
    """`text` character by character, each with its accents."""
    pieces: list[str] = []
    for character in _decomposed(text):
        if character in _ACCENTS and pieces:
            pieces[-1] = rf"\{_ACCENTS[character]}{{{pieces[-1]}}}"
        else:
            pieces.append(_escaped(character))
    return "".join(pieces)


def _decomposed(text: str) -> str:
    """`text` with the accents that LaTeX has split from their letters."""
    splits = ((character, unicodedata.normalize("NFD", character)) for character in text)
    return "".join(split if set(split[1:]) <= _ACCENTS.keys() else character for character, split in splits)


def words_latex(text: str) -> str:
    """Any string, upright."""
    return rf"\text{{{text}}}" if _WORDS.fullmatch(text) else rf"\mathrm{{{_literal(text)}}}"


@lru_cache(maxsize=4096)
def label_latex(label: str) -> str:
    """A label: digits as they are, and anything else upright, so that it is not taken for indices."""
    return label if _BARE_LABEL.fullmatch(label) else words_latex(label)


@lru_cache(maxsize=4096)
def name_parts(name: str, font: str = "mathrm") -> tuple[str, str, str]:
    """A name's letter with its accents, its primes and its subscript number. A longer name is set in `font`."""
    stem = name.rstrip("'" + PRIME) or name
    primes = len(name) - len(stem)
    stem, number = split_number(stem)
    unprimed = stem.rstrip("'" + PRIME) or stem
    primes += len(stem) - len(unprimed)
    accented = _decomposed(unprimed)
    base = accented.rstrip("".join(_ACCENTS)) or accented
    if len(base) == 2 and base[0] == "δ" and font == "mathrm" and base[1].isalpha() and _letter(base[1]):  # a variation
        varied, marks, digits = name_parts(name[1:])
        return rf"\delta {varied}", marks, digits
    letter = _letter(base) if len(base) == 1 else None
    written = letter or rf"\{font}{{{_literal(base)}}}"
    for mark in accented[len(base) :]:
        accent = _ACCENTS[mark]
        written = rf"\{accent if letter else _WIDE_ACCENTS.get(accent, accent)}{{{written}}}"
    return written, "'" * primes, "" if number is None else str(number)


def name_latex(name: str, font: str = "mathrm") -> str:
    """A name that stands alone."""
    letter, primes, number = name_parts(name, font)
    return letter + primes + (number and f"_{{{number}}}")


@lru_cache(maxsize=4096)
def index_name_latex(name: str) -> str:
    """The name of an index or a wildcard, or a lightcone direction."""
    if name in ("+", "-"):
        return name
    if len(name) > 1 and name.startswith("?"):
        return "{?}" + index_name_latex(name[1:])
    return name_latex(name, "mathit")


@lru_cache(maxsize=4096)
def symbol_latex(name: str) -> str:
    """The name of a SymPy symbol or function, where "alpha" is α, and "m_1" and "m1" are m₁."""
    if match := _SUBSCRIPTED.fullmatch(name):
        letter, primes, number = name_parts(_spelled(match[1] or match[4]))
        script = _spelled(match[2] or match[3] or match[5])
        if not number:
            is_letter = len(script) == 1 and script.isalpha()
            return f"{letter}{primes}_{{{name_latex(script) if is_letter else label_latex(script)}}}"
    return name_latex(_spelled(name))


def _spelled(word: str) -> str:
    special = {"hbar": "ħ", "lamda": "λ", "": " "} | {command: c for c, command in _COMMANDS.items() if c.isalpha()}
    return special.get(word.removeprefix("\\")) or normal_name(word)
