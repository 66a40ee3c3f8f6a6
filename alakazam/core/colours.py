"""Integers that stand for interned objects: the same in every process, and never shared."""

from __future__ import annotations

# A polynomial hash, whose products stay below 2^63.
_BASE = 65521
_PRIME = 140_737_488_355_213
_taken: set[int] = set()


def new_colour(description: str) -> int:
    """A multiple of 8 below 2^50, drawn from `description`. The bits above and below are left for variants."""
    digest = 1
    for letter in description:
        digest = (digest * _BASE + ord(letter)) % _PRIME
    for _ in range(4):  # so that the colours of a, b, c, … are in no progression, which the kernel's sums would miss
        digest = (digest ^ digest >> 19) * _BASE % _PRIME
    colour = digest << 3
    while colour in _taken:  # only a class defined twice, or a collision of the hash
        colour += 8
    _taken.add(colour)
    return colour
