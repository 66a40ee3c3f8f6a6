"""Every error and warning that the package raises."""

from __future__ import annotations

import unicodedata


class AlakazamError(Exception):
    """The base of every error that Alakazam raises.

    >>> issubclass(OverusedIndices, AlakazamError)
    True
    """


class AlakazamWarning(UserWarning):
    """A result rests on a default or a guess that you may not have meant."""


class InvalidArgument(AlakazamError, ValueError, TypeError):
    """An argument has the wrong type or an impossible value."""


class MissingAttribute(AlakazamError, AttributeError):
    """An accessor was used on an object that does not have it, or was assigned to."""


class DeclarationConflict(AlakazamError):
    """One expression mixes two different declarations of the same name."""


class FreeIndexMismatch(AlakazamError):
    """Summands, or the two sides of a rule, do not carry the same free indices."""


class OverusedIndices(AlakazamError):
    """An index is written more than twice in one product."""


class SameLevelDummyError(AlakazamError):
    """An index is written twice at the same level."""


class OutOfIndices(AlakazamError):
    """A new index was asked of a set that has only fixed values, such as the lightcone set."""


class InvalidEpsilonIndices(AlakazamError):
    """An epsilon was given the wrong number, sets or levels of indices."""


class InvalidKroneckerIndices(AlakazamError):
    """A Kronecker delta was not given one upper and one lower index of one set."""


class InvalidMetricIndices(AlakazamError):
    """A metric was not given two indices of one set at one level, or the set has no such metric."""


class InvalidCommutatorDefinition(AlakazamError):
    """A commutator contradicts itself or another one."""


class InvalidDerivativeBasis(AlakazamError):
    """A derivative was given coordinates, an action or an expansion that it cannot use."""


class InvalidDifferentialForm(AlakazamError):
    """The object is not a differential form."""


class InvalidReplacementPattern(AlakazamError):
    """A pattern is malformed or empty, or its replacement uses a wildcard that it does not bind."""


class MixedWeightOperandTerms(AlakazamError):
    """An operand has no single weight, because its terms differ in it."""


class OperatorPrecedenceError(AlakazamError):
    """Operators were combined in an order that has no meaning."""


class LimitExceeded(AlakazamError):
    """The work would outgrow a limit. The message says which, and how to raise it."""


class ParseError(AlakazamError):
    """Text could not be read. Shows the line, a caret, the cause and a likely remedy."""

    def __init__(
        self, cause: str, source: str | None = None, offset: int | None = None, remedy: str | None = None
    ) -> None:
        super().__init__(cause, source, offset, remedy)
        self.cause, self.source, self.offset, self.remedy = cause, source, offset, remedy

    def __str__(self) -> str:
        lines = [self.cause] if self.remedy is None else [self.cause, self.remedy]
        if self.source is not None and self.offset is not None:
            lines.insert(0, point_at(self.source, self.offset))
        return "\n".join(lines)


def point_at(source: str, offset: int, width: int = 100) -> str:
    """The line of `source` that holds `offset`, with a caret under that character."""
    offset = max(0, min(offset, len(source)))
    start = source.rfind("\n", 0, offset) + 1
    end = source.find("\n", offset)
    before, after = source[start:offset], source[offset : len(source) if end < 0 else end]
    if len(before) > width:
        before = "…" + before[-width // 2 :]
    if len(after) > width:
        after = after[: width // 2] + "…"
    number = source.count("\n", 0, offset) + 1
    prefix = f"line {number}: "
    columns = sum(not unicodedata.combining(character) for character in before)
    return f"{prefix}{before}{after}".replace("\t", " ") + "\n" + " " * (len(prefix) + columns) + "^"
