"""The LaTeX commands and signs that a formula may hold, and what to say of those that it may not."""

from __future__ import annotations

import re
from difflib import get_close_matches

import sympy

from alakazam.notation.letters import ACCENT_MARKS, ALPHABETS, LETTERS, UPRIGHT

_SYMPY_NAMES = "sin cos tan cot sec csc sinh cosh tanh coth sech csch exp log asin acos atan asinh acosh atanh"
FUNCTIONS = {name: getattr(sympy, name) for name in _SYMPY_NAMES.split()}
FUNCTIONS |= {"arc" + name[1:]: f for name, f in FUNCTIONS.items() if name[0] == "a"}
FUNCTIONS |= {"ln": sympy.log, "sqrt": sympy.sqrt, "erf": sympy.erf, "sign": sympy.sign}
TRACES = {"tr", "Tr", "str", "Str", "STr"}
PARTS = {"Re", "Im"}

FRACTIONS = {"frac", "dfrac", "tfrac", "cfrac", "nicefrac", "sfrac"}
SLASHES = {"slashed", "not", "cancel", "fsl"}
JOINERS = {"*": "*", "×": "*", "∗": "*", r"\times": "*", r"\ast": "*", "/": "/", "∘": "∘", r"\circ": "∘"}
JOINERS |= dict.fromkeys(("·", "⋅", "∙", r"\cdot", r"\cdotp"), "·")
SIGNS = {"+": "+", "-": "-", "−": "-", "–": "-"}
#: A brace that prints is "⦃", to tell it from one that only groups.
OPENERS = {"(": "(", "[": "[", "{": "{", r"\{": "⦃", r"\lbrace": "⦃", r"\lbrack": "[", r"\lvert": "|"}
CLOSERS = {")": ")", "]": "]", "}": "}", r"\}": "⦄", r"\rbrace": "⦄", r"\rbrack": "]", r"\rvert": "|"}
PAIRS = {"()", "[]", "{}", "⦃⦄", "||", "[⦄"}

SIZE = r"\\(?:left|right|middle|[bB]igg?[lrm]?)(?![A-Za-z])"
ENVIRONMENTS = "equation|align|aligned|alignat|flalign|eqnarray|gather|gathered|multline|split|displaymath|math|dmath"
ENVIRONMENTS += "|subequations"
#: What leaves no trace in a formula's meaning.
UNSEEN = re.compile(
    rf"""(?:[\s~&$\u200b-\u200d\u2060-\u2062\ufeff]+
    |\\\\\*?(?:\[-?[0-9.]+\s*[a-z]{{2}}\])?
    |\\[,;:!>\s\[\]()]
    |{SIZE}\s*\.
    |\\(?:q?quad|displaystyle|textstyle|nonumber|notag|allowbreak|limits|nolimits|en(?:space|skip)
        |(?:neg)?(?:thin|med|thick)space)(?![A-Za-z])
    |\\(?:[hv]?phantom|[hm]space\*?|label|(?:text)?color)\s*\{{(?:[^{{}}]|\{{[^{{}}]*\}})*\}}
    |\\(?:begin|end)\s*\{{(?:{ENVIRONMENTS})\*?\}}(?:(?<=at\}})\{{[0-9]\}}|(?<=at\*\}})\{{[0-9]\}})?
    |\{{\s*\}}(?![_^])
    )*""",
    re.VERBOSE,
)

_INTEGRAL = ("an integral sign cannot be read", "write the integrand alone")
_SUM = ("a sum or product sign cannot be read", "repeated indices are summed without it; write out any other sum")
_BOTH_SIGNS = ("± stands for two formulas", "write each of them; in a script it is a lightcone index")
_DOTS = ("dots stand for terms that are not given", "write the terms out, or leave the dots out")
_EQUATION = ("a formula cannot hold a relation", "name one side with =, make a rule with ->, or subtract the sides")
_WEDGE = ("∧ is not part of the notation", "use wedge(a, b), or antisymmetrise the indices with [ ]")
_TWO_WAY = ("a derivative that acts to the left cannot be read", r"write it out, as in A \partial B - (\partial A) B")
_REFUSED = {
    **dict.fromkeys((r"\int", r"\oint", r"\iint", "∫"), _INTEGRAL),
    **dict.fromkeys((r"\sum", r"\prod", "∑", "∏"), _SUM),
    **dict.fromkeys((r"\pm", r"\mp", "±", "∓"), _BOTH_SIGNS),
    **dict.fromkeys((r"\dots", r"\ldots", r"\cdots", "…", "⋯"), _DOTS),
    **dict.fromkeys(("=", "<", ">", "≡", "→", r"\equiv", r"\approx", r"\simeq", r"\sim", r"\to"), _EQUATION),
    **dict.fromkeys((r"\wedge", "∧"), _WEDGE),
    **dict.fromkeys((r"\overleftrightarrow", r"\overleftarrow", r"\stackrel", r"\overset"), _TWO_WAY),
    **dict.fromkeys((r"\star", "⋆"), ("the Hodge star is not part of the notation", "use star(F), or write out ε")),
    r"\otimes": ("⊗ is not part of the notation", "multiply the factors: matrices of different spaces commute"),
    r"\det": ("a determinant cannot be read", r"after a geometry statement, \sqrt{-g} is the volume element"),
    r"\begin": ("this environment cannot be read", "paste the formula from equation, align, gather or the like"),
    **dict.fromkeys((r"\leftrightarrow", "↔"), ("an exchange of indices needs round brackets", "write (μ ↔ ν)")),
    r"\prime": ("this prime could belong to the name or to the index", r"write A'^\mu or A^{\mu'}"),
    r"\underbrace": ("an annotation cannot be read", "keep only what stands over the brace"),
    r"\infty": ("a coefficient must be finite", None),
    "!": ("only a whole number can have a factorial", None),
    ".": ("a full stop can only end a formula", r"for a dot product write \cdot"),
    ";": ("a semicolon cannot separate formulas", "put each on a line of its own"),
    '"': ("a string cannot be part of a formula", 'the compact notation is written T"…", on one line'),
}
KNOWN_COMMANDS = [
    *LETTERS,
    *ACCENT_MARKS,
    *ALPHABETS,
    *UPRIGHT,
    *FUNCTIONS,
    *FRACTIONS,
    *SLASHES,
    "cdot",
    "dagger",
    "left",
]
KNOWN_COMMANDS += ["right", "times", "langle", "rangle"]
_ESCAPED_BY_PYTHON = {"\a": "a", "\b": "b", "\f": "f", "\v": "v", "\r": "r", "\t": "t", "\n": "n"}
#: What is left of \frac, \nu, \rho and the like in a Python string that is not raw.
MANGLED = re.compile(
    "[\a\b\f\v]|\r(?:ho|ight|angle)|\t(?:au|heta|ilde|ext|imes|frac)|\nabla|(?<=[_^{])\nu|(?<=\\\\mu)\nu"
)


def mangled(text: str) -> tuple[str, str]:
    """The cause and the remedy for a match of `MANGLED`."""
    return rf"Python turned \{_ESCAPED_BY_PYTHON[text[0]]} into a control character", 'use a raw string: r"…"'


def refusal(sign: str) -> tuple[str, str | None]:
    """The cause and a remedy for a command or character that cannot be read."""
    if sign in _REFUSED:
        return _REFUSED[sign]
    word = sign[1:]
    if not sign.startswith("\\") or not word.isalpha():
        return f"the character {sign!r} cannot be read here", None
    if word in KNOWN_COMMANDS or word == "mathit":
        return f"{sign} cannot be read here: it needs one letter or name after it", None
    if glued := max((name for name in LETTERS if word.startswith(name)), key=len, default=None):
        return f"unknown command {sign}", rf"did you mean \{glued} {word[len(glued) :]}?"
    close = get_close_matches(word[:40], KNOWN_COMMANDS, n=1, cutoff=0.7)
    return f"unknown command {sign}", rf"did you mean \{close[0]}?" if close else r"define it with \newcommand"
