"""`T"…"` and `LT"…"` in ordinary cells."""

from __future__ import annotations

import re
import sys

from alakazam.core.errors import AlakazamError
from alakazam.core.expressions import Tensorial
from alakazam.notation.parsing import read_text
from kernel_ext.magics import without_traceback

# Comments and other strings are matched too, so that nothing inside them is taken for a literal.
# Python's own tokenizer will not do: from 3.14 on it reads T"…" as a template string.
_COMMENT_OR_STRING = re.compile(
    r"""\#[^\n]*
    |(?P<prefix>(?<![\w."'])L?T)?
     (?P<quote>\"\"\"|''')(?P<long>(?:\\.|[^\\])*?)(?P=quote)
    |(?P<short_prefix>(?<![\w."'])L?T)?
     (?P<mark>["'])(?P<short>(?:\\.|[^\\\n])*?)(?P=mark)""",
    re.VERBOSE | re.DOTALL,
)


def rewrite_literals(lines: list[str]) -> list[str]:
    """Turn each literal into a call that needs no name in the user's namespace. Lines keep their numbers."""
    code = "".join(lines)
    if 'T"' not in code and "T'" not in code:
        return lines
    return _COMMENT_OR_STRING.sub(_as_call, code).splitlines(keepends=True)


def _as_call(match: re.Match[str]) -> str:
    prefix = match["prefix"] or match["short_prefix"]
    if prefix is None:
        return match[0]
    function = f"__import__('importlib').import_module({__name__!r}).literal"
    return f"{function}(r{match[0][len(prefix) :]}, {prefix == 'T'})"


def literal(text: str, is_compact: bool) -> Tensorial:
    """The value of a literal, which sees the variables where it stands as a `%%tensor` cell does."""
    frame = sys._getframe(1)
    variables = {**frame.f_globals, **frame.f_locals}
    try:
        return read_text(text, variables, is_compact=is_compact)
    except AlakazamError as error:
        raise without_traceback(error) from None
