"""The one spelling of a name: Unicode in composed form, accents after their letter."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from alakazam.core.errors import InvalidArgument

_LOWER = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho"
_LOWER += " varsigma sigma tau upsilon phi chi psi omega"
#: LaTeX command (without its backslash) -> letter
GREEK = {word: chr(0x3B1 + k) for k, word in enumerate(_LOWER.split())}
GREEK |= {word.capitalize(): letter.upper() for word, letter in GREEK.items() if word != "varsigma"}

BAR = "\u0304"
#: LaTeX command, also usable as a suffix (αdot) -> combining character
ACCENTS = {"dot": "\u0307", "bar": BAR, "hat": "\u0302", "tilde": "\u0303"}
PRIME = "′"
SUBSCRIPT_DIGITS = "₀₁₂₃₄₅₆₇₈₉"
_TO_SUBSCRIPT = str.maketrans("0123456789", SUBSCRIPT_DIGITS)
_FROM_SUBSCRIPT = str.maketrans(SUBSCRIPT_DIGITS, "0123456789")

_ACCENT_WORDS = "|".join(ACCENTS)
_ACCENT_COMMAND = re.compile(rf"\\({_ACCENT_WORDS})\s*(?:\{{([^{{}}]+)\}}|(\\[A-Za-z]+|\w))")
_ACCENT_SUFFIX = re.compile(rf"([^\W\d_])({_ACCENT_WORDS})")
_NUMBERED = re.compile(r"(.+?)_(?:([0-9]+)|\{([0-9]+)\})")
_PLAIN_WORDS = re.compile(r"(?:[A-Za-zα-ω][0-9]*(?: |$))+")
_RESERVED = re.compile(r"[*?_{}\[\]^()∘\\\s,:]")


def normal_name(name: str) -> str:
    r"""The stored form of a name given as Unicode, as a LaTeX letter, or with an accent suffix.

    >>> normal_name(r"\dot\alpha") == normal_name("αdot") == "α\u0307"
    True
    """
    if not isinstance(name, str) or not name:
        raise InvalidArgument(f"a name must be a non-empty string, not {name!r}")
    return name if _is_plain(name) else _normal_name(name)


def _is_plain(name: str) -> bool:
    """Most names are short, and have nothing to normalise."""
    return name.isascii() and name.isalnum() and (len(name) < 4 or not name.isalpha())


@lru_cache(maxsize=4096)
def _normal_name(name: str) -> str:
    if match := _ACCENT_COMMAND.fullmatch(name):
        name = _normal_name(match[2] or match[3]) + ACCENTS[match[1]]
    elif match := _ACCENT_SUFFIX.fullmatch(name):
        name = match[1] + ACCENTS[match[2]]
    elif name.startswith("\\"):
        name = GREEK.get(name[1:], name)
    if len(name) > 1 and unicodedata.combining(name[0]):  # an accent typed before its letter
        name = name[1] + name[0] + name[2:]
    return unicodedata.normalize("NFC", name.replace("µ", "μ"))


def index_name(name: str) -> str:
    r"""The stored form of an index name, where `\mu_1` is `μ₁` and `\mu'` is `μ′`."""
    name = normal_name(name)
    return name if _is_plain(name) and name[0] > "9" else _index_name(name)


@lru_cache(maxsize=4096)
def _index_name(name: str) -> str:
    if name.endswith("'") and len(name) > 1:
        return index_name(name[:-1]) + PRIME
    if match := _NUMBERED.fullmatch(name):
        return numbered(index_name(match[1]), int(match[2] or match[3]))
    if _RESERVED.search(name) or name[0].isdigit():
        raise InvalidArgument(
            f"{name!r} cannot name an index: it may not start with a digit, "
            "nor hold a space, an unknown command or any of * ? _ ^ , : { } [ ] ( )"
        )
    return name


def numbered(name: str, number: int) -> str:
    """`name` with a subscript number: μ₁."""
    return name + str(number).translate(_TO_SUBSCRIPT)


def split_number(name: str) -> tuple[str, int | None]:
    """The inverse of `numbered`."""
    stem = name.rstrip(SUBSCRIPT_DIGITS)
    if not stem or stem == name:
        return name, None
    return stem, int(name[len(stem) :].translate(_FROM_SUBSCRIPT))


def expand_names(text: str) -> list[str]:
    """The index names in a list such as `"μ ν"`, `"a:f"` or `"αdot:γdot"`."""
    if _PLAIN_WORDS.fullmatch(text):
        return text.split()
    names: list[str] = []
    text = re.sub(rf"(\\(?:{_ACCENT_WORDS}))\s+", r"\1 ", re.sub(r"\s*:\s*", ":", text))
    text = re.sub(rf"(\\(?:{_ACCENT_WORDS})) (\\[A-Za-z]+|\w)", r"\1{\2}", text)
    for word in re.split(r"[\s,]+", text.strip()):
        first, colon, last = word.partition(":")
        if colon:
            names += _name_range(index_name(first), index_name(last))
        elif word:
            names.append(index_name(word))
    return names


def _name_range(first: str, last: str) -> list[str]:
    (stem, low), (last_stem, high) = split_number(first), split_number(last)
    if stem == last_stem and low is not None and high is not None and 0 <= high - low < 10_000:
        return [numbered(stem, number) for number in range(low, high + 1)]
    start, stop = unicodedata.normalize("NFD", first), unicodedata.normalize("NFD", last)
    letters = [chr(code) for code in range(ord(start[0]), ord(stop[0]) + 1)]
    if start[1:] != stop[1:] or not 0 < len(letters) < 60 or not all(c.isalpha() or c == "\u03a2" for c in letters):
        raise InvalidArgument(
            f"{first}:{last} is not a range: give two letters of one alphabet, in order, alike in accent"
        )
    # Final sigma and the gap under it are in the code chart but not in the alphabet.
    return [unicodedata.normalize("NFC", c + start[1:]) for c in letters if c not in "ς\u03a2"]


def isbarred(name: str) -> bool:
    """Whether a name carries a bar.

    >>> isbarred("ψbar"), isbarred("ψ")
    (True, False)
    """
    return BAR in unicodedata.normalize("NFD", normal_name(name))


def togglebar(name: str) -> str:
    """The name with its bar added or removed.

    >>> togglebar(togglebar("ψ"))
    'ψ'
    """
    letters = unicodedata.normalize("NFD", normal_name(name))
    return unicodedata.normalize("NFC", letters.replace(BAR, "", 1) if BAR in letters else letters + BAR)
