"""The value of a product: quotients, dot products, and what each derivative acts on."""

from __future__ import annotations

from math import prod
from typing import TYPE_CHECKING, Any, NamedTuple

from alakazam.calculus.constancy import annihilates
from alakazam.calculus.definitions import definitions
from alakazam.core import arithmetic, scopes
from alakazam.core.application import act_on
from alakazam.core.brackets import LieBracketBase
from alakazam.core.errors import AlakazamError, ParseError
from alakazam.core.expressions import Tensorial, from_summands
from alakazam.core.fresh import take_index
from alakazam.core.indices import Index
from alakazam.core.limits import check_factors, check_terms
from alakazam.core.operators import DerivativeBase
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import map_terms, replace_factors, walk
from alakazam.notation.doubts import check_neighbours
from alakazam.notation.functions import is_call, read_call
from alakazam.notation.syntax import Group, Joiner, Node, Scripted, Symbol, Term, unbraced
from alakazam.notation.vectors import find_dots, written_names

if TYPE_CHECKING:
    from alakazam.notation.reader import Reader

_SHORT_PRODUCT = 16


class Factor(NamedTuple):
    value: Tensorial
    node: Node
    #: Whether it holds an operator that still lacks its operand.
    is_open: bool
    #: Whether ∘ keeps it from acting on what follows.
    is_inert: bool = False
    #: How many operators have been stacked in it.
    depth: int = 0


def is_open(value: Tensorial) -> bool:
    """Whether the value holds an operator that lacks its operand."""
    return any(factor.is_operator and not factor.operands for factor in walk(value))


def read_product(reader: Reader, term: Term, implicit: Index | None) -> Tensorial:
    """The term without its sign. `implicit` goes to the one vector in it that has no index."""
    check_factors(len(term.items), "this product")
    sign, factors = _read_factors(reader, term, _unwritten_indices(reader, term, implicit))
    _check_indices(reader, factors)
    done: list[Factor] = []  # from the right
    for factor in reversed(factors):
        if factor.is_open and not factor.is_inert and done and not done[-1].is_open:
            try:
                factor = _act(reader, factor, done)
            except AlakazamError as error:
                raise reader.source.locate(error, factor.node.offset) from None
        done.append(factor)
    values = [factor.value for factor in reversed(done)]
    check_terms(prod([len(value.summands) for value in values]), "this product")
    return _multiply(values) if sign == 1 else -_multiply(values)


def _multiply(values: list[Tensorial]) -> Tensorial:
    if len(values) <= _SHORT_PRODUCT:
        return arithmetic.product(values) if len(values) > 1 else values[0]
    middle = len(values) // 2  # each multiplication looks through both sides, so a long row is halved
    return arithmetic.multiply(_multiply(values[:middle]), _multiply(values[middle:]))


def _unwritten_indices(reader: Reader, term: Term, implicit: Index | None) -> dict[int, Index]:
    if implicit is None and not any(isinstance(item, Joiner) and item.sign == "·" for item in term.items):
        return {}
    dots = find_dots(reader, term)
    used = written_names(reader, term.items)
    indices = {}
    if implicit is not None:
        if dots.place is None:
            raise ParseError("this term must hold exactly one vector without its index", remedy="write the indices")
        indices[dots.place] = implicit
        used.add(implicit.name)
    for left, right, index_set in sorted(dots.pairs, key=lambda pair: pair[0]):
        first = term.items[left]
        is_derivative = isinstance(first, Symbol) and first.name in "∂∇"
        indices[left] = take_index(index_set, used).at(not is_derivative)
        indices[right] = indices[left].flipped
    return indices


def _read_factors(reader: Reader, term: Term, unwritten: dict[int, Index]) -> tuple[int, list[Factor]]:
    items, factors = term.items, list[Factor]()
    place, sign, slash = 0, 1, None
    while place < len(items):
        item, start = items[place], place
        if isinstance(item, Joiner):
            sign *= -1 if item.sign == "-" else 1
            slash = item if item.sign == "/" else None
            if item.sign == "∘":
                factors[-1] = factors[-1]._replace(is_inert=True)
            place += 1
            continue
        try:
            if is_call(reader, item):
                value, place = read_call(reader, items, place)
            else:
                value, place = reader.item(item, unwritten.get(place)), place + 1
                if isinstance(item, Symbol) and place < len(items) and not is_open(value):
                    check_neighbours(reader, item, items[place], is_vector=place in unwritten)
            if slash is not None:
                _check_divisor(reader, slash, items[place] if place < len(items) else None, start in unwritten)
                value, slash = arithmetic.power(value, -1), None
        except AlakazamError as error:
            raise reader.source.locate(error, item.offset) from None
        factors.append(Factor(value, item, is_open(value)))
    return sign, factors


def _check_divisor(reader: Reader, slash: Joiner, following: Node | None, is_dotted: bool) -> None:
    is_tight = (
        following is not None and not isinstance(following, Joiner) and not reader.follows_a_gap(following.offset)
    )
    if is_tight or is_dotted:
        raise reader.source.error(
            slash.offset,
            "a/bc could be (a/b) c or a/(bc)",
            r"put a space before c for the first, brackets round bc for the second, or use \frac",
        )


def _check_indices(reader: Reader, factors: list[Factor]) -> None:
    """An index written three times, or twice at one level, is an error with its caret on the last of them."""
    rows = [f.value.indices if isinstance(f.value, TensorBase) else f.value.free_indices for f in factors]
    try:
        scopes.check_written(index for row in rows for index in row)
    except AlakazamError:
        seen: dict[str, list[Index]] = {}
        located = [(index, factor.node) for row, factor in zip(rows, factors, strict=True) for index in row]
        for index, _ in located:
            seen.setdefault(index.name, []).append(index)
        counts = dict.fromkeys(seen, 0)
        is_overused = any(len(uses) > 2 and uses[0].is_summable for uses in seen.values())
        for index, node in located:
            counts[index.name] += 1
            if counts[index.name] == (3 if is_overused else 2):
                try:
                    scopes.check_written(seen[index.name])
                except AlakazamError as error:
                    raise reader.source.locate(error, reader.index_offset(node, index)) from None
        raise


def _act(reader: Reader, operator: Factor, following: list[Factor]) -> Factor:
    """Let an operator act on the next factor. A bracket reaches past constants to the next that varies."""
    derivatives = [f for f in walk(operator.value) if isinstance(f, DerivativeBase) and not f.operands]
    taken = [following.pop()]
    if _is_bracket(operator.node):
        while following and not following[-1].is_open and _is_constant(taken[-1], derivatives):
            taken.append(following.pop())
    last = taken[-1]
    if derivatives:
        for factor in taken:
            reader.check_declared(factor.value, factor.node.offset)
        is_meant = _is_bracket(last.node) and not _runs_on(reader, following, derivatives)
        if not is_meant and _is_constant(last, derivatives) and not reader.is_pattern(last.value):
            raise reader.source.error(
                last.node.offset,
                "a derivative acts on the next factor alone, and this one is constant",
                "put brackets round what it acts on, move the constant to its left, or declare the factor with (x)",
            )
        if not _is_bracket(last.node) and _varies_elsewhere(last.value, derivatives):
            names = ", ".join(sorted({coordinate.name for derivative in derivatives for coordinate in derivative.wrt}))
            raise reader.source.error(
                last.node.offset,
                f"a derivative acts on the next factor alone, and this one does not depend on {names}",
                f"put brackets round what it acts on, or declare the factor with {names} among its coordinates",
            )
    reader.source.check_depth(last.depth + 1, operator.node.offset)
    value = act_on(_written_out(operator.value), _multiply([factor.value for factor in taken]))
    return Factor(value, operator.node, False, False, last.depth + 1)


def _runs_on(reader: Reader, following: list[Factor], derivatives: list[Any]) -> bool:
    """Whether something that varies comes next, as the ψ of ∂_μ (1 + γ₅) ψ does."""
    if not following or reader.follows_a_gap(following[-1].node.offset, is_typeset=True):
        return False
    return any(not _is_constant(factor, derivatives) for factor in following)


def _is_bracket(node: Node) -> bool:
    node = node.base if isinstance(node, Scripted) and not isinstance(unbraced(node.base), Symbol) else node
    return isinstance(node, Group)


def _is_constant(factor: Factor, derivatives: list[Any]) -> bool:
    if factor.depth or factor.value.depends:
        return False
    known = definitions()
    tensors = [inner for term in factor.value.terms for inner in term.factors]
    return all(annihilates(derivative, tensor, known) for derivative in derivatives for tensor in tensors)


def _varies_elsewhere(value: Tensorial, derivatives: list[Any]) -> bool:
    """Whether it is a field of other coordinates alone, as φ(x) is for ∂_t. An odd ∂ may well be meant to remove it."""
    if (
        not isinstance(value, TensorBase)
        or value.is_operator
        or not value.depends
        or any(d.grading for d in derivatives)
    ):
        return False
    is_apart = not any(coordinate in value.depends for derivative in derivatives for coordinate in derivative.wrt)
    return is_apart and all(annihilates(derivative, value, definitions()) for derivative in derivatives)


def _written_out(operators: Tensorial) -> Tensorial:
    """[∇_a, ∇_b] acts as ∇_a ∇_b - ∇_b ∇_a."""

    def expand(factor: TensorBase) -> Tensorial | None:
        if not isinstance(factor, LieBracketBase) or not is_open(factor):
            return None
        first, second = map(_written_out, factor.operands)
        return first * second + factor.operand_exchange_sign * (second * first)

    if not any(isinstance(factor, LieBracketBase) for term in operators.terms for factor in term.factors):
        return operators
    return from_summands(map_terms(operators, lambda term: replace_factors(term, expand)).summands)
