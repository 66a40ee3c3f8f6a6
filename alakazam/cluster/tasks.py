"""What runs on the workers. Terms travel and rest as pickled parts, which are compact and whose size Dask knows."""

from __future__ import annotations

import threading
import warnings
import zlib
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from alakazam.cluster.transport import dumps, loads
from alakazam.core import coefficients
from alakazam.core.expressions import (
    Summand,
    Tensorial,
    as_tensorial,
    from_distinct,
    from_factors,
    from_summands,
)
from alakazam.core.heads import Claims, Head
from alakazam.core.indices import Index
from alakazam.core.limits import limits
from alakazam.core.tensors import TensorBase

# Limits and warning filters belong to the whole process, so a worker's threads take turns.
_one_task_at_a_time = threading.Lock()

#: Runs of terms, each a part (a future on the client, bytes on a worker) with a start and a stop.
Block = list[tuple[Any, int, int]]


class Report(NamedTuple):
    """What the client learns of a task's result, which stays on the worker."""

    size: int
    free: frozenset[Index]
    claims: Claims
    #: The integers that stand for its heads in canonical forms.
    colours: dict[Head, int]
    warned: Sequence[tuple[str, type[Warning]]] = ()


def perform(sent: bytes, *arguments: Any) -> tuple[Any, bytes]:
    with _one_task_at_a_time, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        workspace, sizes, task, shared = loads(sent)
        for name, size in sizes.items():
            setattr(limits, name, size)
        with workspace:
            data, report = task(*arguments, *shared)
        warned = list(dict.fromkeys((str(warning.message), warning.category) for warning in caught))
        return data, dumps(report._replace(warned=warned))


def rewrite(block: Block, function: Any, args: tuple[Any, ...], options: dict[str, Any]) -> tuple[bytes, Report]:
    return packed(as_tensorial(function(from_summands(unpacked(block)), *args, **options)))


def multiply(left: Block, right: Block) -> tuple[bytes, Report]:
    return packed(from_summands(unpacked(left)) * from_summands(unpacked(right)))


def split(block: Block, keyed: Callable[[Tensorial], dict[Any, Summand]], count: int) -> tuple[list[bytes], Report]:
    terms = keyed(from_summands(unpacked(block)))
    buckets: list[list[Any]] = [[] for _ in range(count)]
    for key, row in zip(terms, _rows(terms.values()), strict=True):
        # Python's own hash of text differs from process to process.
        buckets[zlib.crc32(repr(key).encode()) % count].append((key, row))
    return [dumps(bucket) for bucket in buckets], _report(from_distinct(terms.values()))


def merge(pieces: list[bytes]) -> tuple[bytes, Report]:
    groups: dict[Hashable, list[Any]] = {}
    for piece in pieces:
        for key, (coefficient, factors) in loads(piece):
            groups.setdefault(key, [factors]).append(coefficient)
    totals = ((group[1] if len(group) == 2 else coefficients.total(group[1:]), group[0]) for group in groups.values())
    return packed(from_distinct((total, from_factors(factors)) for total, factors in totals if total != 0))


def spelled_terms(expression: Tensorial) -> dict[Any, Summand]:
    return {_spelling(term.factors): (coefficient, term) for coefficient, term in expression.summands}


def _spelling(factors: Sequence[TensorBase]) -> tuple[Any, ...]:
    """As `arithmetic.spelling`, but with the same `repr` in every process."""
    return tuple(
        (
            factor.head.colour,
            *[index.colour for index in factor.indices],
            *[tuple((c, _spelling(term.factors)) for c, term in operand.summands) for operand in factor.operands],
        )
        for factor in factors
    )


def _rows(summands: Iterable[Summand]) -> Iterator[tuple[Any, tuple[TensorBase, ...]]]:
    """Coefficients and factors, in which equal tensors are one object, so that each is pickled once."""
    share = {}.setdefault  # type: ignore[var-annotated]
    for coefficient, term in summands:
        yield coefficient, tuple([f if f.operands else share((f.head, f.indices), f) for f in term.factors])


def packed(expression: Tensorial) -> tuple[bytes, Report]:
    return dumps(list(_rows(expression.summands))), _report(expression)


def _report(expression: Tensorial) -> Report:
    claims = expression._claims
    colours = {claim: claim.colour for claim in claims if isinstance(claim, Head)}
    return Report(len(expression.summands), frozenset(expression.free_indices), claims, colours)


def unpacked(block: Block) -> list[Summand]:
    return [(c, from_factors(factors)) for data, start, stop in block for c, factors in loads(data)[start:stop]]
