"""A random curved metric, built from a frame so that its signature is right and √|g| is a polynomial."""

from __future__ import annotations

import numpy as np

from alakazam.components.jets import Field, Jets
from alakazam.components.monomials import UNIT, Order
from alakazam.components.values import Value
from alakazam.core.heads import Head


class RandomMetric:
    """g_{μν} = e^a_μ η_{ab} e^b_ν to one order. The frame e is triangular, which loses no generality."""

    def __init__(self, jets: Jets, head: Head, flat: Value, generators: int, order: Order) -> None:
        self.ring, self.flat, self.order = jets.ring, flat, order
        ring, size = jets.ring, flat.shape[0]
        drawn = jets.draw(Field(head, (0, 1), (size, size), head.depends, generators=generators), order)
        array = drawn.array * np.triu(np.ones((size, size), dtype=np.int64)).astype(drawn.array.dtype)
        diagonal = range(size), range(size)
        array[0][diagonal] = ring.numbers.positive(array[0][diagonal])
        #: e^a_μ, with μ first.
        self.coframe = drawn._replace(array=array)
        reciprocals = np.diag(np.array([ring.numbers.reciprocal(e) for e in array[0][diagonal]], dtype=array.dtype))
        #: e_a^μ, with μ first.
        self.frame = self._inverse(Value((0, 1), (UNIT,), reciprocals[None])).arranged((1, 0))._replace(labels=(0, 1))

    def _inverse(self, approximate: Value) -> Value:
        """Newton's iteration X ↦ X + (1 - X e) X, which ends because 1 - X e is nilpotent."""
        ring = self.ring
        identity = ring.integers((0, 1), np.eye(self.flat.shape[0]))
        while (
            error := ring.subtract(identity, ring.transform(self.coframe, 0, approximate, self.order)).pruned()
        ).monomials:
            approximate = ring.add(approximate, ring.transform(approximate, 0, error, self.order))
        return approximate

    def metric(self, is_upper: bool) -> Value:
        frame = self.frame if is_upper else self.coframe
        return self.ring.transform(self.ring.transform(self.flat, 0, frame, self.order), 1, frame, self.order)

    def volume(self, power: int) -> Value:
        """√|g| or its inverse: the determinant of a triangular matrix."""
        matrix = self.coframe if power > 0 else self.frame
        result = self.ring.integers((), 1)
        for place in range(matrix.shape[0]):
            result = self.ring.multiply(result, matrix.at(0, place).at(1, place), self.order)
        return result
