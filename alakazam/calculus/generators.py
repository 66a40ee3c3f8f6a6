"""Generators of Lie algebras, which act on fields as derivatives do."""

from __future__ import annotations

from itertools import islice
from typing import Any

import sympy

from alakazam.core.coordinates import Coordinate, coordinate_from
from alakazam.core.errors import InvalidArgument
from alakazam.core.fresh import unused_indices
from alakazam.core.indices import IndexSet
from alakazam.core.metrics import declared_metric, set_metric
from alakazam.core.operators import DerivativeBase
from alakazam.core.tableaux import generate_antisymmetric_tableau
from alakazam.core.workspace import current_workspace
from alakazam.matrices.defining import add_commutator


class GeneratorDerivBase(DerivativeBase):
    """The base of generators, which obey the product rule but neither commute nor integrate by parts.

    >>> isinstance(LieGenerator("P", -μ, wrt=x), GeneratorDerivBase)
    True
    """

    __slots__ = ()


class LieGenerator(GeneratorDerivBase):
    """A generator, acting on the fields that depend on `wrt`. Register its commutators and its actions.

    >>> D, X = LieGenerator("D", wrt=x), Tensor("X", depends=x)
    >>> add_derivative_action(D(X), 2j * X)
    >>> derive(D(X**3))
    6 i X³
    """

    __slots__ = ()


def generate_conformal_algebra(space: Any = 4) -> tuple[LieGenerator, LieGenerator, LieGenerator, LieGenerator]:
    """The generators P_μ, M_μν, D and K_μ of the conformal algebra, with their commutators registered.

    `space` is a coordinate, an index set or a dimension. A declared set and coordinate that fit are used,
    and otherwise a Lorentzian spacetime and its coordinate x are made: see `P.indices` and `P.wrt`.

    >>> P, M, D, K = generate_conformal_algebra(4)
    >>> get_commutator(K, P[-ν])
    2 i η_{μν} D + 2 i M_{μν}
    """
    x = _coordinate_of(space)
    index_set = x.index_sets[0]
    metric = declared_metric(index_set)
    if index_set.flip_sign != 1 or (metric is not None and metric.depends):
        raise InvalidArgument(f"the conformal algebra needs a flat symmetric metric, which {index_set.name} has not")
    a, b, c, d = (-index for index in islice(unused_indices(index_set, ()), 4))
    P: Any = LieGenerator("P", a, wrt=x)
    M: Any = LieGenerator("M", a, b, wrt=x, tableaux=generate_antisymmetric_tableau([1, 2]))
    D, i, η = LieGenerator("D", wrt=x), sympy.I, set_metric
    K: Any = LieGenerator("K", a, wrt=x)
    brackets = [
        (M, M[c, d], i * (η(a, c) * M[b, d] - η(a, d) * M[b, c] - η(b, c) * M[a, d] + η(b, d) * M[a, c])),
        *[(M, V[c], i * (η(a, c) * V[b] - η(b, c) * V[a])) for V in (P, K)],
        (D, P, i * P),
        (D, K, -i * K),
        (K, P[b], 2 * i * (η(a, b) * D + M)),
        (D, M, 0),
        (D, D, 0),
        (P, P[b], 0),
        (K, K[b], 0),
    ]
    with current_workspace().transaction():
        for first, second, value in brackets:
            add_commutator(first, second, value)
    return P, M, D, K


def _coordinate_of(space: Any) -> Coordinate:
    if isinstance(space, Coordinate):
        if len(space.index_sets) != 1:
            raise InvalidArgument(f"the coordinate {space.name} must have one index")
        return space
    index_set = space if isinstance(space, IndexSet) else _set_of_dimension(space)
    declared = current_workspace().table("coordinates")
    fitting: list[Coordinate] = [c for c in declared.values() if c.index_sets == (index_set,)]
    if fitting:
        return min(fitting, key=lambda coordinate: coordinate.name != "x")
    return coordinate_from("x", (index_set,)) if "x" in declared else Coordinate("x", index_set)


def _set_of_dimension(dimension: Any) -> IndexSet:
    if isinstance(dimension, bool) or not isinstance(dimension, (int, sympy.Expr)):
        raise InvalidArgument(f"generate_conformal_algebra takes a dimension, a set or a coordinate, not {dimension!r}")
    workspace = current_workspace()
    sets = workspace.table("index_sets")
    with_coordinate = {c.index_sets for c in workspace.table("coordinates").values()}
    fitting: list[IndexSet] = [s for s in sets.values() if s.dimension == dimension and s.flip_sign == 1]
    if fitting:
        return min(fitting, key=lambda s: (s.name != "spacetime", (s,) not in with_coordinate))
    index_set = IndexSet("conformal" if "spacetime" in sets else "spacetime", dimension, signature="lorentzian")
    for name in "μνρσ":
        if name in workspace.table("indices"):
            index_set.named(name)  # the notation keeps reading this name as the index declared earlier
        else:
            index_set.indices(name)
    return index_set
