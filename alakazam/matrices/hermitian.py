"""Hermitian forms, which pair an index set with its complex conjugate."""

from __future__ import annotations

from alakazam.algebra.hooks import simplification_rule
from alakazam.components.hooks import ComponentError, Explicit, Setting, components_of
from alakazam.core.errors import InvalidMetricIndices
from alakazam.core.expressions import Summand, Tensorial, TensorTerm, from_factors
from alakazam.core.indices import Index
from alakazam.core.metrics import delta
from alakazam.core.tensors import TensorBase
from alakazam.matrices.conjugation import conjugate_factor
from alakazam.matrices.reality import conjugate_index


class HermMetricBase(TensorBase):
    """The base of Hermitian forms, such as a Kähler metric. With upper indices a form is its own inverse.

    Its slots are of two conjugate sets, which have no metric of their own.

    >>> class Kaehler(HermMetricBase):
    ...     pass
    >>> holomorphic = IndexSet("holomorphic", 3, metric=None)
    >>> i, j = holomorphic.indices("i j")
    >>> (k,) = IndexSet("antiholomorphic", 3, metric=None, conjugate=holomorphic).indices("kbar")
    >>> simplify(Kaehler("h", i, k) * Kaehler("h", -j, -k))
    δ^{i}_{j}
    """

    __slots__ = ()
    fixed_grading = 0
    default_field = "complex"

    def check_slots(self, indices: tuple[Index, ...]) -> None:
        if len(indices) != 2 or indices[0].is_upper != indices[1].is_upper:
            raise InvalidMetricIndices("a Hermitian form takes two indices at one level")
        first, second = (index.index_set for index in indices)
        if not any(index.is_wildcard for index in indices) and (
            first is second or first.conjugate is not second or first.metric or second.metric
        ):
            raise InvalidMetricIndices(
                "a Hermitian form takes an index of one set and an index of its conjugate set; "
                "declare both with metric=None, and pair them with conjugates"
            )


@simplification_rule(HermMetricBase)
def _contract_with_inverse(term: TensorTerm) -> list[Summand] | None:
    forms = [(place, factor) for place, factor in enumerate(term.factors) if isinstance(factor, HermMetricBase)]
    for place, form in forms:
        for other_place, other in forms:
            for slot in (0, 1):
                summed = form.indices[slot]
                if other.head is form.head and summed.is_summable and other.indices[slot] is summed.flipped:
                    # h^{i k̄} h_{j k̄} = δ^i_j
                    rest = [factor for k, factor in enumerate(term.factors) if k not in (place, other_place)]
                    return [(1, from_factors((delta(form.indices[1 - slot], other.indices[1 - slot]), *rest)))]
    return None


@conjugate_factor.register
def _hermitian(form: HermMetricBase) -> Tensorial:
    # (h_{i j̄})* = h_{j ī}
    return form.with_indices(tuple(map(conjugate_index, reversed(form.indices))))


@components_of(HermMetricBase)
def _unit_form(form: HermMetricBase, setting: Setting) -> Explicit:
    if form.depends:
        raise ComponentError(f"{form.name} depends on coordinates, and only a constant Hermitian form has components")
    size = setting.dimension(form.indices[0].index_set)
    return Explicit([[int(row == column) for column in range(size)] for row in range(size)], form.indices[0].is_upper)
