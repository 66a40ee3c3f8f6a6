"""The pieces of a product that no index and no matrix chain joins to the rest."""

from __future__ import annotations

from collections.abc import Sequence

from alakazam.core.chains import split_chains
from alakazam.core.tensors import TensorBase


def scalar_pieces(factors: Sequence[TensorBase]) -> list[list[int]]:
    """The positions of each connected piece that is a commuting scalar, and so may stand anywhere."""
    pieces = [[position] for position in range(len(factors))]

    def join(first: int, second: int) -> None:
        kept, absorbed = pieces[first], pieces[second]
        if kept is not absorbed:
            kept += absorbed
            for position in absorbed:
                pieces[position] = kept

    waiting: dict[str, int] = {}
    has_matrices = False
    for position, factor in enumerate(factors):
        has_matrices = has_matrices or bool(factor.spaces)
        for index in factor.indices:
            if index.is_summable:
                partner = waiting.pop(index.name, None)
                if partner is None:
                    waiting[index.name] = position
                else:
                    join(partner, position)
    closed, left_open = split_chains(factors) if has_matrices else ([], [])
    for chain in closed:
        for position in chain[1:]:
            join(chain[0], position)
    unfinished = {pieces[position][0] for position in (*waiting.values(), *left_open)}
    return [
        sorted(piece)
        for position, piece in enumerate(pieces)
        if piece[0] == position and position not in unfinished and not sum([factors[k].grading for k in piece]) % 2
    ]
