"""The client's side of a sharded expression: which tasks each operation becomes.

Every part is the result of a task and none is scattered, so Dask can compute again whatever a dead worker held.
"""

from __future__ import annotations

import dataclasses
import operator
import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from alakazam.algebra.simplify import simplified_terms
from alakazam.cluster import tasks
from alakazam.cluster.tasks import Block, Report
from alakazam.cluster.transport import ClusterError, check_running, dumps, fetch, library, loads, own_client, submit
from alakazam.core import arithmetic, coefficients
from alakazam.core.display import Immutable, text
from alakazam.core.errors import FreeIndexMismatch, InvalidArgument
from alakazam.core.expressions import (
    Summand,
    TensorExpression,
    Tensorial,
    as_tensorial,
    from_distinct,
    from_summands,
)
from alakazam.core.heads import Head, check_claims
from alakazam.core.limits import check_terms, limits
from alakazam.core.progress import track
from alakazam.core.workspace import current_workspace

#: The most terms that a task is given to rewrite, and about how many one collects after a shuffle.
_TASK_TERMS = 20_000
_BUCKET_TERMS = 100_000


class _Part(NamedTuple):
    future: Any
    report: Report


def shard(expression: Any, client: Any = None) -> ShardedExpression:
    """The expression spread over the workers of a `dask.distributed.Client`.

    With no client, a cluster is started on this machine's loopback interface, and kept for later calls.

    >>> A = Tensor("A", μ)
    >>> (shard(A) * A[-μ]).simplify().gather()  # doctest: +SKIP
    A_{μ} A^{μ}
    """
    if isinstance(expression, ShardedExpression) and client in (None, expression.client):
        return expression
    summands = as_tensorial(expression).summands
    client = own_client() if client is None else client
    if not isinstance(client, library("distributed").Client) or client.asynchronous:
        raise InvalidArgument(f"shard takes a blocking dask.distributed.Client, not a {type(client).__name__}")
    parts = []
    for start in range(0, len(summands), _TASK_TERMS):
        data, report = tasks.packed(from_distinct(summands[start : start + _TASK_TERMS]))
        parts.append(_Part(submit(client, operator.getitem, (data,), 0), report))
    return ShardedExpression(client, parts, is_merged=True)


class ShardedExpression(Immutable):
    """A sum whose terms live on a cluster. `shard` makes one.

    Each operation runs at once, under the current workspace and limits, and returns a new one.

    >>> (shard(Tensor("a") + Tensor("b")) * (Tensor("a") - Tensor("b"))).simplify().count()  # doctest: +SKIP
    2
    """

    __slots__ = ("_is_merged", "_parts", "client")
    __array_ufunc__ = None  # so that NumPy numbers defer to our operators
    #: The Dask client that holds it.
    client: Any
    _parts: tuple[_Part, ...]
    #: Whether no term is in two parts.
    _is_merged: bool

    def __init__(self, client: Any, parts: Iterable[_Part], *, is_merged: bool = False) -> None:
        held = tuple(part for part in parts if part.report.size)
        _check_summable([part.report for part in held])
        object.__setattr__(self, "client", client)
        object.__setattr__(self, "_parts", held)
        object.__setattr__(self, "_is_merged", is_merged or len(held) < 2)

    def map(self, function: Callable[..., Any], *args: Any, **options: Any) -> ShardedExpression:
        """`function(part, *args, **options)` on each part. It must be linear: f(a + b) = f(a) + f(b)."""
        if not callable(function):
            raise InvalidArgument(f"map takes a function of an expression, not a {type(function).__name__}")
        blocks = self._blocks(self._task_size(self._size))
        return ShardedExpression(
            self.client, self._run("map", tasks.rewrite, [(b,) for b in blocks], function, args, options)
        )

    def simplify(self) -> ShardedExpression:
        """`simplify` on the workers, with equal terms brought together by a hash of their canonical form."""
        return self._shuffled("simplify", simplified_terms)

    def count(self) -> int:
        """The number of summands that `gather` would give."""
        return self._size if self._is_merged else self._shuffled("count", tasks.spelled_terms)._size

    def gather(self) -> TensorExpression:
        """The whole expression, in this process."""
        check_terms(self._size, "gathering this expression")
        summands: list[Summand] = []
        for part in track(self._parts, "gather"):
            summands += tasks.unpacked([(fetch(self.client, part.future), 0, part.report.size)])
        return from_distinct(summands) if self._is_merged else from_summands(summands)

    def __mul__(self, other: Any) -> ShardedExpression:
        return self._times(self._beside(other)) if _is_operand(other) else NotImplemented

    def __rmul__(self, other: Any) -> ShardedExpression:
        return self._beside(other)._times(self) if _is_operand(other) else NotImplemented

    def __truediv__(self, other: Any) -> ShardedExpression:
        return self * as_tensorial(other) ** -1

    def __add__(self, other: Any) -> ShardedExpression:
        if not _is_operand(other):
            return NotImplemented
        return ShardedExpression(self.client, self._parts + self._beside(other)._parts)

    __radd__ = __add__

    def __neg__(self) -> ShardedExpression:
        return self * -1

    def __sub__(self, other: Any) -> ShardedExpression:
        return self + -other if _is_operand(other) else NotImplemented

    def __rsub__(self, other: Any) -> ShardedExpression:
        return -self + other if _is_operand(other) else NotImplemented

    def __reduce__(self) -> Any:
        raise InvalidArgument("a sharded expression cannot be sent to a worker or pickled; gather() it first")

    @property
    def _size(self) -> int:
        return sum(part.report.size for part in self._parts)

    @property
    def _workers(self) -> int:
        check_running(self.client)
        return max(len(self.client.nthreads()), 1)

    def _task_size(self, terms: int) -> int:
        """Few enough terms to give every worker some tasks."""
        return min(max(-(-terms // (4 * self._workers)), 1), _TASK_TERMS)

    def _beside(self, other: Any) -> ShardedExpression:
        if isinstance(other, ShardedExpression) and other.client is not self.client:
            raise InvalidArgument("these sharded expressions belong to different clients; gather() one of them")
        return shard(other, self.client)

    def _blocks(self, size: int) -> list[Block]:
        """Its terms in order, `size` to a block."""
        blocks: list[Block] = []
        room = 0
        for future, report in self._parts:
            start = 0
            while start < report.size:
                if not room:
                    blocks.append([])
                    room = size
                taken = min(room, report.size - start)
                blocks[-1].append((future, start, start + taken))
                start, room = start + taken, room - taken
        return blocks

    def _times(self, other: ShardedExpression) -> ShardedExpression:
        size = self._task_size(self._size * other._size)
        width = max(min(size, other._size), 1)
        columns = other._blocks(width)
        pairs = [(rows, column) for rows in self._blocks(size // width) for column in columns]
        return ShardedExpression(self.client, self._run("multiplying", tasks.multiply, pairs))

    def _shuffled(self, description: str, keyed: Callable[[Tensorial], dict[Any, Summand]]) -> ShardedExpression:
        count = max(self._workers, -(-self._size // _BUCKET_TERMS))
        blocks = self._blocks(self._task_size(self._size))
        splits = self._run(description, tasks.split, [(block,) for block in blocks], keyed, count)
        splits = [split for split in splits if split.report.size]
        _check_colours([split.report for split in splits])
        buckets = [
            ([submit(self.client, operator.getitem, split.future, bucket) for split in splits],)
            for bucket in range(count if splits else 0)
        ]
        return ShardedExpression(self.client, self._run("collecting terms", tasks.merge, buckets), is_merged=True)

    def _run(self, description: str, task: Any, inputs: Sequence[tuple[Any, ...]], *shared: Any) -> list[_Part]:
        """`task(*input, *shared)` on the workers, for each input. Returns when all are done."""
        client = self.client
        sent = dumps((current_workspace(), dataclasses.asdict(limits), task, shared))
        futures = [submit(client, operator.getitem, (sent,), 0)]
        try:
            outputs = []
            for arguments in inputs:
                both = submit(client, tasks.perform, futures[0], *arguments)
                outputs.append([submit(client, operator.getitem, both, half) for half in (0, 1)])
                futures += [both, *outputs[-1]]
            parts = [_Part(data, loads(fetch(client, report))) for data, report in track(outputs, description)]
        except BaseException:
            if client.status == "running":
                client.cancel(futures)
            raise
        for message, category in dict.fromkeys(warning for part in parts for warning in part.report.warned):
            warnings.warn(message, category, stacklevel=3)
        return parts


@text.register
def _(value: ShardedExpression) -> str:
    return f"<sharded expression of {'' if value._is_merged else 'at most '}{value._size:,} terms>"


def _is_operand(value: object) -> bool:
    return isinstance(value, (ShardedExpression, Tensorial)) or coefficients.is_coefficient(value)


def _check_summable(reports: Sequence[Report]) -> None:
    check_claims({claim for report in reports for claim in report.claims})
    for report in reports:
        if report.free != reports[0].free:
            first, other = arithmetic.describe_indices(reports[0].free), arithmetic.describe_indices(report.free)
            raise FreeIndexMismatch(
                f"terms with different free indices cannot be added: one has {first}, the other has {other}"
            )


def _check_colours(reports: Sequence[Report]) -> None:
    """Workers that have met different definitions of one class would not agree on which terms are equal."""
    seen: dict[Head, int] = {}
    for report in reports:
        for head, colour in report.colours.items():
            if seen.setdefault(head, colour) != colour:
                raise ClusterError(
                    f"some workers remember an earlier definition of {head.name} or its class; "
                    "call client.restart() and shard the expression again"
                )
