"""Reading a span of the source as a whole formula."""

from __future__ import annotations

import re
from collections.abc import Sequence

from alakazam.core.errors import AlakazamError
from alakazam.core.expressions import Tensorial, narrowest
from alakazam.core.fresh import take_index
from alakazam.core.heads import check_claims
from alakazam.notation.commands import MANGLED, mangled
from alakazam.notation.reader import Reader
from alakazam.notation.scope import Scope
from alakazam.notation.source import Source, room_for_nesting
from alakazam.notation.syntax import Number, only_item
from alakazam.notation.vectors import Certainty, as_vector, one_set, written_names

#: Longer text is not parsed a second time to see whether it is a vector, nor is a call, which would run twice.
_LONGEST_VECTOR = 2_000
_CALL = re.compile(r"(?<![\\\w])[^\W\d][\w.]{2,}\(")


def read_formula(
    source: Source,
    scope: Scope,
    start: int = 0,
    end: int | None = None,
    *,
    is_compact: bool = False,
    is_pattern: bool = False,
) -> Tensorial:
    """The expression in `source.text[start:end]`. In a pattern, a derivative may act on a constant."""
    text = source.text[start:end]
    if match := MANGLED.search(text):
        raise source.error(start + match.start(), *mangled(match[0]))
    with room_for_nesting():
        try:
            value = Reader(source, scope, is_pattern).read(text, start, is_compact)
            check_claims(value._claims)
            return narrowest(value)
        except AlakazamError as error:
            raise source.locate(error, start + len(text) - len(text.lstrip())) from None


def read_vectors(source: Source, scope: Scope, spans: Sequence[tuple[int, int]]) -> list[Tensorial] | None:
    """The formulas with one upper index, if the first is a vector that is written without any, as p + q is."""
    if any(end - start > _LONGEST_VECTOR or _CALL.search(source.text, start, end) for start, end in spans):
        return None
    reader = Reader(source, scope)
    try:
        trees = [reader.parse(source.text[start:end], start) for start, end in spans]
        vector = as_vector(reader, trees[0])
    except AlakazamError:
        return None  # reading it in the usual way finds the mistake
    if vector.certainty != Certainty.SURE or not vector.is_declared:
        return None
    index = take_index(one_set(reader, vector.sets, spans[0][0]), written_names(reader, trees))
    return [narrowest(reader.sum(tree, None if isinstance(only_item(tree), Number) else index)) for tree in trees]
