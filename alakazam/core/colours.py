"""Integers that stand for interned objects: the same in every process, and never shared."""

from __future__ import annotations

from hashlib import blake2b

_taken: set[int] = set()


def new_colour(description: str) -> int:
    """A multiple of 8 below 2^50, drawn from `description`. The bits above and below are left for variants."""
    colour = int.from_bytes(blake2b(description.encode(errors="replace"), digest_size=8).digest(), "big") >> 17 << 3
    while colour in _taken:  # only a class defined twice, or a collision of the hash
        colour += 8
    _taken.add(colour)
    return colour
