"""Fierz rearrangement of two Dirac bilinears."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import factorial
from typing import Any

from alakazam.algebra.simplify import simplify
from alakazam.core import scopes
from alakazam.core.chains import ANY_SPACE, graded_sign, split_chains
from alakazam.core.coefficients import Coefficient, reciprocal
from alakazam.core.errors import InvalidArgument
from alakazam.core.expressions import (
    Summand,
    TensorExpression,
    Tensorial,
    TensorTerm,
    as_tensorial,
    from_factors,
    from_summands,
)
from alakazam.core.fresh import take_index
from alakazam.core.indices import IndexSet
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import distribute, map_terms, walk
from alakazam.matrices.clifford.chains import Factors, find_chains
from alakazam.matrices.clifford.duality import dual, has_dual
from alakazam.matrices.clifford.family import Family, family_of
from alakazam.matrices.clifford.joining import join_a_chain
from alakazam.matrices.colour.tensors import algebra_on, is_colour_space
from alakazam.matrices.conjugation import dagger
from alakazam.matrices.gamma import declared_spacetime, spinor_indexset
from alakazam.matrices.lie import without_known_brackets
from alakazam.matrices.rewrites import exhaust

_SHAPES = ["row", "column", "row", "column"]


def fierz(expression: Any, order: Sequence[Any], spacetime: IndexSet | None = None) -> TensorExpression:
    """Rearrange each product of two bilinears so that its four spinors stand in `order`: barred, plain, barred, plain.

    The spinors may be odd or commuting. Terms that are already paired that way, or that hold other
    spinors, stay. Those that state a colour space too are rearranged in both.
    `spacetime` is needed only if neither the gamma matrices nor the declarations tell it.

    >>> a, b, c, d = Spinor("abar"), Spinor("b"), Spinor("cbar"), Spinor("d")
    >>> left = 1 - Gamma5(st)
    >>> e = a * Gamma(μ) * left * b * c * Gamma(-μ) * left * d
    >>> simplify(fierz(e, [a, d, c, b]) - a * Gamma(μ) * left * d * c * Gamma(-μ) * left * b)
    0
    """
    spinors = _read_order(order)
    value = distribute(without_known_brackets(expression))
    if value.summands and not any(any(_pairings(term.factors, spinors)) for term in value.terms):
        raise InvalidArgument(f"no term holds two bilinears of the spinors {', '.join(map(str, spinors))}")
    families = [family for factor in walk(value) if (family := family_of(factor)) and family.spaces]

    def rearrange(term: TensorTerm) -> list[Summand]:
        crossed = [(first, second) for first, second, crosses in _pairings(term.factors, spinors) if crosses]
        if not crossed:
            return [(1, term)]
        first, second = crossed[0]
        ends = [term.factors[place].spaces for place in (first[0], first[-1], second[0], second[-1])]
        colours = sorted(filter(is_colour_space, frozenset.intersection(*ends)), key=str)
        spaces = frozenset().union(*[term.factors[place].spaces for place in first + second]) - {ANY_SPACE, *colours}
        family = _dirac_family(spaces, families, spacetime)
        return list(exhaust(_exchanged(term.factors, first, second, family, colours), _to_basis, "fierz").summands)

    return map_terms(simplify(map_terms(value, rearrange, "fierz")), lambda term: _in_order(term, spinors))


def _read_order(order: Any) -> list[TensorBase]:
    is_list = isinstance(order, (list, tuple)) and all(isinstance(s, Tensorial) and s.is_tensor for s in order)
    spinors = [as_tensorial(spinor).as_tensor() for spinor in order] if is_list else []
    if [spinor.shape for spinor in spinors] == ["column"] * 4:  # the bars may be left out
        spinors[::2] = [dagger(spinor).as_tensor() for spinor in spinors[::2]]
    if [spinor.shape for spinor in spinors] != _SHAPES:
        raise InvalidArgument(f"fierz takes a list of four spinors, as in [ψbar, χ, λbar, φ], not {order!r}")
    return spinors


def _stands_for(factor: TensorBase, spinor: TensorBase) -> bool:
    """Whether the factor is this spinor, whatever its indices, or an operator acting on it."""
    heads = [inner.head for inner in walk(factor) if inner.shape != "square"]
    wanted = [inner.head for inner in walk(spinor) if inner.shape != "square"]
    return heads[-len(wanted) :] == wanted


def _pairings(factors: Factors, spinors: list[TensorBase]) -> Iterator[tuple[list[int], list[int], bool]]:
    """The pairs of bilinears that hold these spinors, and whether their columns must be exchanged.

    Those that have the very spinors given, indices and all, come first and alone.
    """
    closed = split_chains(factors)[0]
    pairs = [(first, second) for first in closed for second in closed if first is not second]
    for fits in (lambda factor, spinor: factor == spinor, _stands_for):
        found = [
            (first, second, crosses)
            for first, second in pairs
            for crosses, (one, other) in ((True, (second, first)), (False, (first, second)))
            if all(map(fits, [factors[place] for place in (first[0], one[-1], second[0], other[-1])], spinors))
        ]
        if found:
            yield from found
            return


def _dirac_family(spaces: frozenset[Any], families: list[Family], spacetime: IndexSet | None) -> Family:
    """The gamma matrices that span the space of these bilinears."""
    if spacetime is not None:
        spinor_indexset(spacetime)  # it checks the argument
    known = [f for f in families if spacetime in (None, f.index_set) and (not spaces or f.spaces == spaces)]
    if len(spaces) > 1 or len({family[:2] for family in known}) > 1 or any(map(is_colour_space, spaces)):
        raise InvalidArgument(
            "fierz needs two bilinears in one Dirac space, with no matrices of another between them; "
            "for colour, all four spinors must state both their spaces"
        )
    if not known:
        spacetime = spacetime or declared_spacetime("the spinors belong to, as in fierz(e, order, st)")
        known = [Family(spacetime, spaces or frozenset([spinor_indexset(spacetime)]))]
    family = known[0]
    for other in known:
        family = family.merged(other) or family
    if not isinstance(family.index_set.dimension, int):
        raise InvalidArgument(
            f"there is no Fierz identity in the symbolic dimension {family.index_set.dimension}: its basis has no end"
        )
    return family


def _exchanged(
    factors: Factors, first: list[int], second: list[int], family: Family, colours: list[IndexSet]
) -> TensorExpression:
    """(ā A b)(c̄ B d) = ± Σ (ā A Γ⁻¹ B d)(c̄ Γ b) / tr 1, over a basis Γ of the matrices."""
    others = [place for place in range(len(factors)) if place not in first and place not in second]
    opening, rest = [*others, *first[:-1]], [*second[1:], second[0]]
    sign = graded_sign(factors, [*opening, *rest, first[-1]])
    before = tuple([factors[place] for place in opening])
    middle = tuple([factors[place] for place in rest])
    used = scopes.used_names(factors)
    basis: list[tuple[Coefficient, Factors, Factors]] = [
        (Fraction(sign, family.size * count), matrix, inverse) for count, matrix, inverse in _basis(family, used)
    ]
    for algebra in map(algebra_on, colours):  # exchanging two colours is 1/N + 2 T^a ⊗ T^a
        generator = algebra.T[take_index(algebra.adjoint, used)]
        parts: list[tuple[Coefficient, Factors]] = [(reciprocal(algebra.N), ()), (2, (generator,))]
        basis = [(c * d, matrix + part, inverse + part) for c, matrix, inverse in basis for d, part in parts]
    last = factors[first[-1]]
    return from_summands(
        [(c, from_factors((*before, *inverse, *middle, *matrix, last))) for c, matrix, inverse in basis]
    )


def _basis(family: Family, used: set[str]) -> Iterator[tuple[int, Factors, Factors]]:
    """Each antisymmetric matrix, after the number of times that the sum counts it, and with its inverse."""
    dimension = family.index_set.dimension
    indices = tuple([take_index(family.index_set, used) for _ in range(dimension // 2)])
    for rank in range(len(indices) + 1):
        matrix = (family.gamma(indices[:rank]),) if rank else ()
        inverse = (family.gamma(tuple([index.flipped for index in reversed(indices[:rank])])),) if rank else ()
        yield factorial(rank), matrix, inverse
        if dimension % 2 == 0 and 2 * rank < dimension:
            yield factorial(rank), (*matrix, family.gamma5()), (family.gamma5(), *inverse)


def _to_basis(term: TensorTerm) -> list[Summand] | None:
    """Join the matrices and lower their ranks, keeping γ5 at half the dimension rather than bring in an ε."""
    if (result := join_a_chain(term)) is not None:
        return result
    chains = filter(has_dual, find_chains(term.factors))
    return next((dual(chain) for chain in chains if 2 * len(chain.blocks[0]) > chain.family.index_set.dimension), None)


def _in_order(term: TensorTerm, spinors: list[TensorBase]) -> list[Summand]:
    factors = term.factors
    for first, second, crosses in _pairings(factors, spinors):
        if not crosses:
            order = [place for place in range(len(factors)) if place not in first + second] + first + second
            return [(graded_sign(factors, order), from_factors(tuple([factors[place] for place in order])))]
    return [(1, term)]
