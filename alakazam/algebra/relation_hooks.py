"""The hooks through which other packages add to the multi-term relations."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from alakazam.algebra.solver import RelationSource
from alakazam.core.expressions import Summand, Tensorial, TensorTerm
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import distribute, map_terms_deep, replace_factors, walk

Abbreviation = Callable[[Any], "Tensorial | None"]
Respelling = Callable[[Tensorial], Iterable[Tensorial]]
_Source = TypeVar("_Source", bound=RelationSource)
_Abbreviation = TypeVar("_Abbreviation", bound=Abbreviation)

_sources: list[tuple[tuple[type, ...], RelationSource]] = []
_abbreviations: list[tuple[tuple[type, ...], Abbreviation]] = []
_tied: list[type] = []
_respellings: list[Respelling] = []


def linear_relations(*triggers: type) -> Callable[[_Source], _Source]:
    """Register relations for terms that hold a factor of one of these classes, at any depth.

    The function gets a whole distributed term, with its abbreviations written out. It yields every relation that
    holds the term, each as summands that add up to zero; `slots.Layout` helps to permute indices through operators.
    Each relation is simplified, and the function is asked again about every term that this brings in.
    """

    def register(source: _Source) -> _Source:
        _sources.append((triggers, source))
        return source

    return register


def abbreviation(*triggers: type) -> Callable[[_Abbreviation], _Abbreviation]:
    """Register what a factor stands for, where `simplify` puts it for a contraction: Ricci for a trace of Riemann.

    The function gets the factor, and returns the contraction with the same free indices, or None. Dimension
    identities and registered relations are then found from the indices that the abbreviation hides, too.
    """

    def register(write_out: _Abbreviation) -> _Abbreviation:
        _abbreviations.append((triggers, write_out))
        return write_out

    return register


def further_forms(respell: Respelling) -> Respelling:
    """Register a function that yields other forms of what `cong` could not reduce to zero, for it to try in turn."""
    _respellings.append(respell)
    return respell


def other_forms(value: Tensorial) -> Iterator[Tensorial]:
    """What the registered functions give for an expression."""
    for respell in _respellings:
        yield from respell(value)


def tied_to_dimension(*classes: type) -> None:
    """Have `cong` use dimension identities on expressions that hold these classes, whose own algebra does."""
    _tied.extend(classes)


def is_tied_to_dimension(value: Tensorial) -> bool:
    """Whether it holds a factor of such a class, at any depth."""
    return any(isinstance(factor, tuple(_tied)) for factor in walk(value))


def written_out(term: TensorTerm) -> Sequence[TensorTerm]:
    """The distributed terms of what a term is without abbreviations."""
    if not _abbreviations or all(_meaning(factor) is None for factor in walk(term)):
        return (term,)
    return distribute(map_terms_deep(term, lambda product: replace_factors(product, _meaning))).terms


def _meaning(factor: TensorBase) -> Tensorial | None:
    meanings = (write_out(factor) for triggers, write_out in _abbreviations if isinstance(factor, triggers))
    return next((meaning for meaning in meanings if meaning is not None), None)


def registered_relations(term: TensorTerm) -> Iterator[Iterable[Summand]]:
    """What the registered functions give for a term."""
    for written in written_out(term) if _sources else ():
        for triggers, source in _sources:
            if any(isinstance(factor, triggers) for factor in walk(written)):
                yield from source(written)
