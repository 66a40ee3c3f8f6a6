"""The result of `verify`."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import sympy

from alakazam.core import display
from alakazam.core.indices import Index
from alakazam.core.tensors import TensorBase
from alakazam.printing.latex import displayed, to_latex


class Counterexample(NamedTuple):
    """One component on which two sides differ, for one draw of random values."""

    #: The value of each free index.
    indices: dict[Index, int]
    left: sympy.Expr
    right: sympy.Expr
    #: The values of the symbols and of the symbolic dimensions.
    symbols: dict[sympy.Symbol, sympy.Expr]
    #: The components of the commuting tensors; of a field, those at the point of comparison.
    values: dict[TensorBase, Any]
    #: The row and column of a matrix, counted from 1.
    entry: tuple[int, ...] = ()
    #: The numbers compared stand beside a product of this many Grassmann generators.
    generators: int = 0
    #: The prime that all the numbers are residues of, if the expression was too large for small integers.
    modulus: int | None = None


@dataclass(frozen=True, repr=False, eq=False)
class Verdict(display.Printable):
    """Truthy if the identity held in every trial, and otherwise falsy with a `counterexample`."""

    counterexample: Counterexample | None = None
    #: The values at which symbolic dimensions were tried.
    dimensions: tuple[dict[sympy.Symbol, sympy.Expr], ...] = field(default=())

    def __bool__(self) -> bool:
        return self.counterexample is None

    def __eq__(self, other: object) -> bool:
        return bool(self) == other if isinstance(other, bool) else self is other

    def __hash__(self) -> int:
        return hash(bool(self))


def _sentence(verdict: Verdict) -> list[Any]:
    """Words, and between them tuples that are read as equations."""
    example = verdict.counterexample
    if example is None:
        symbols = verdict.dimensions[0] if verdict.dimensions else {}
        tried = [(symbol, sympy.Tuple(*[trial[symbol] for trial in verdict.dimensions])) for symbol in symbols]
        return ["True", *[part for equation in tried for part in (", tried at ", equation)]]
    places = [*example.symbols.items(), *[(index.at(True), sympy.Integer(n)) for index, n in example.indices.items()]]
    words: list[Any] = ["False: on random components"]
    for count, place in enumerate(places):
        words += [", " if count else " with ", place]
    if example.entry:
        words.append(f", in the matrix entry {', '.join(map(str, example.entry))}")
    if example.generators:
        words.append(f", beside {example.generators} Grassmann generator{'s' * (example.generators > 1)}")
    words += [", the left side is ", (example.left,), " and the right side is ", (example.right,)]
    return words if example.modulus is None else [*words, f" (modulo {example.modulus})"]


def _shortened(value: Any) -> Any:
    return sympy.N(value, 12) if isinstance(value, sympy.Expr) and value.is_number and len(str(value)) > 60 else value


@display.text.register
def _(verdict: Verdict) -> str:
    def written(part: Any) -> str:
        return ", ".join(map(str, part)) if isinstance(part, sympy.Tuple) else str(_shortened(part))

    return "".join(part if isinstance(part, str) else " = ".join(map(written, part)) for part in _sentence(verdict))


@display.typeset.register
def _(verdict: Verdict) -> str:
    def written(part: Any) -> str:
        return ", ".join(map(to_latex, part)) if isinstance(part, sympy.Tuple) else to_latex(_shortened(part))

    parts = [rf"\text{{{p}}}" if isinstance(p, str) else " = ".join(map(written, p)) for p in _sentence(verdict)]
    return displayed(" ".join(parts))
