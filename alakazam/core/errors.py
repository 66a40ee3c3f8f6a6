"""Every error and warning that the package raises."""

from __future__ import annotations

import unicodedata


class AlakazamError(Exception):
    """The base of every error that Alakazam raises.

    >>> issubclass(OverusedIndices, AlakazamError)
    True
    """


class AlakazamWarning(UserWarning):
    """A result rests on a default or a guess that you may not have meant.

    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     IndexSet("space", 3).det
    -1
    >>> caught[0].category is AlakazamWarning
    True
    """


class InvalidArgument(AlakazamError, ValueError, TypeError):
    """An argument has the wrong type or an impossible value.

    >>> IndexSet("space", -3)
    Traceback (most recent call last):
    alakazam.core.errors.InvalidArgument: a dimension must be a positive integer or a SymPy symbol,...
    """


class MissingAttribute(AlakazamError, AttributeError):
    """An accessor was used on an object that does not have it, or was assigned to."""


class DeclarationConflict(AlakazamError):
    """One expression mixes two different declarations of the same name.

    >>> Tensor("F", μ, ν) + AntisymmetricTensor("F", μ, ν)
    Traceback (most recent call last):
    alakazam.core.errors.DeclarationConflict: this mixes two different declarations of the tensor F...
    """


class FreeIndexMismatch(AlakazamError):
    """Summands, or the two sides of a rule, do not carry the same free indices.

    >>> Tensor("A", μ) + Tensor("B", ν)
    Traceback (most recent call last):
    alakazam.core.errors.FreeIndexMismatch: terms with different free indices cannot be added...
    """


class OverusedIndices(AlakazamError):
    """An index is written more than twice in one product.

    >>> Tensor("A", μ, -μ, μ)
    Traceback (most recent call last):
    alakazam.core.errors.OverusedIndices: the index μ appears more than twice in one product...
    """


class SameLevelDummyError(AlakazamError):
    """An index is written twice at the same level.

    >>> Tensor("A", μ) * Tensor("B", μ)
    Traceback (most recent call last):
    alakazam.core.errors.SameLevelDummyError: the index μ appears twice as an upper index...
    """


class OutOfIndices(AlakazamError):
    """A new index was asked of a set that has only fixed values, such as the lightcone set.

    >>> get_unused_indices(zero(), IndexSet("lightcone"), 1)
    Traceback (most recent call last):
    alakazam.core.errors.OutOfIndices: lightcone is a lightcone set...
    """


class InvalidEpsilonIndices(AlakazamError):
    """An epsilon was given the wrong number, sets or levels of indices.

    >>> EpsilonTensor(μ, ν)
    Traceback (most recent call last):
    alakazam.core.errors.InvalidEpsilonIndices: an epsilon of spacetime has as many indices as its...
    """


class InvalidKroneckerIndices(AlakazamError):
    """A Kronecker delta was not given one upper and one lower index of one set.

    >>> KroneckerDelta(μ, ν)
    Traceback (most recent call last):
    alakazam.core.errors.InvalidKroneckerIndices: a Kronecker delta takes one upper and one lower index...
    """


class InvalidMetricIndices(AlakazamError):
    """A metric was not given two indices of one set at one level, or the set has no such metric.

    >>> Metric(μ, -ν)
    Traceback (most recent call last):
    alakazam.core.errors.InvalidMetricIndices: the indices of a Metric are at one level...
    """


class InvalidCommutatorDefinition(AlakazamError):
    """A commutator contradicts itself or another one.

    >>> add_commutator(Mat("A"), Mat("A"), 1)
    Traceback (most recent call last):
    alakazam.core.errors.InvalidCommutatorDefinition: [A, A] = 1 contradicts itself...
    """


class InvalidDerivativeBasis(AlakazamError):
    """A derivative was given coordinates, an action or an expansion that it cannot use.

    >>> add_derivative_action(Tensor("φ"), 1)
    Traceback (most recent call last):
    alakazam.core.errors.InvalidDerivativeBasis: the left side of add_derivative_action is one derivative,...
    """


class InvalidDifferentialForm(AlakazamError):
    """The object is not a differential form.

    >>> star(SymmetricTensor("S", -μ, -ν))
    Traceback (most recent call last):
    alakazam.core.errors.InvalidDifferentialForm: S_{μν} is no form...
    """


class InvalidReplacementPattern(AlakazamError):
    """A pattern is malformed or empty, or its replacement uses a wildcard that it does not bind.

    >>> replace_pattern(Tensor("A", μ), "A^{", 0)
    Traceback (most recent call last):
    alakazam.core.errors.InvalidReplacementPattern: the pattern 'A^{' cannot be read:...
    """


class MixedWeightOperandTerms(AlakazamError):
    """An operand has no single weight, because its terms differ in it.

    >>> Operator("O")(Tensor("φ", depends=x) + 1).weights
    Traceback (most recent call last):
    alakazam.core.errors.MixedWeightOperandTerms: the terms of φ + 1 differ in weight...
    """


class OperatorPrecedenceError(AlakazamError):
    """Operators were combined in an order that has no meaning.

    >>> Tensor("A")(Tensor("B"))
    Traceback (most recent call last):
    alakazam.core.errors.OperatorPrecedenceError: A cannot be applied...
    """


class LimitExceeded(AlakazamError):
    """The work would outgrow a limit. The message says which, and how to raise it.

    >>> Tensor("φ") ** 10**6
    Traceback (most recent call last):
    alakazam.core.errors.LimitExceeded: this power would need 1,000,000 factors, and the limit is...
    """


class ParseError(AlakazamError):
    """Text could not be read. Shows the line, a caret, the cause and a likely remedy.

    >>> LT("A_{")
    Traceback (most recent call last):
    alakazam.core.errors.ParseError: line 1...
    """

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
